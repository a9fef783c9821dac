//! Everything that CI runs.

use std::process::Command;

use anyhow::Result;

use crate::shell::{self, cargo};
use crate::{install, packages, standalone};

pub fn run() -> Result<()> {
    // An independent assembler, and real songs.
    packages::ensure(&["a56", "openttd-openmsx"]);
    packages::ensure(packages::DISPLAY);
    let features = if standalone::can_build() { "--all-features" } else { "" };
    standalone::ensure_server();
    packages::mts_esp()?;
    for (subcommand, component) in [("fmt", "rustfmt"), ("clippy", "clippy")] {
        if shell::output(cargo(subcommand).arg("--version")).is_none() {
            let mut add = Command::new("rustup");
            add.args(["component", "add", component]);
            shell::run(add)?;
        }
    }
    shell::run(cargo("fmt --check"))?;
    shell::run(cargo(&format!("clippy --all-targets {features} -- -D warnings")))?;

    // The tests in `tests/hosts` load the release bundle and the debug library.
    let bundled = install::bundle()?;
    shell::run(cargo(&format!("build --workspace --all-targets {features}")))?;
    let mut test = cargo(&format!("test --workspace --no-fail-fast {features}"));
    test.env("PATCHPOINT_REQUIRE_BUILDS", "1");
    shell::run(test)?;

    let script = shell::root().join("../shared/checks/host.py");
    if !script.exists() {
        eprintln!("skipped: ../shared/checks/host.py is not there");
        return Ok(());
    }
    let mut check = Command::new(packages::python_with_host()?);
    check.arg(script).arg(bundled.join(install::VST3));
    shell::run(check)
}
