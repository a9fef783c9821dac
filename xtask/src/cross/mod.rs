//! Building for other systems on Debian, and running what can be run there.

mod wine;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::{install, packages, shell};

pub const WINDOWS: &str = "x86_64-pc-windows-gnu";
pub const MACOS: [&str; 2] = ["aarch64-apple-darwin", "x86_64-apple-darwin"];
const ARM: &str = "aarch64-unknown-linux-gnu";
/// All that users get.
pub const PRODUCT: &str =
    "--package patchpoint --package patchpoint-plugin --features patchpoint-plugin/standalone";

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum System {
    /// Build, and run the command, both plugins and the editor under Wine
    Windows,
    /// Check that it compiles. Nothing can be linked or run
    Macos,
    /// Hold the recompiled code to the interpreter with NEON, under QEMU
    Arm,
}

pub fn run(system: System) -> Result<()> {
    match system {
        System::Windows => wine::check(&build_for_windows()?),
        System::Macos => shell::run(cargo_for(MACOS[0], &format!("check {PRODUCT}"))?),
        System::Arm => test_on_arm(),
    }
}

/// Cargo for a target, whose standard library this installs.
pub fn cargo_for(target: &str, arguments: &str) -> Result<Command> {
    let mut add = Command::new("rustup");
    add.args(["--quiet", "target", "add", target]);
    shell::run(add)?;
    Ok(shell::cargo(&format!("{arguments} --target {target}")))
}

/// Where a build has left its programs and its bundles.
pub struct Built {
    pub programs: PathBuf,
    pub bundles: PathBuf,
}

pub fn build_for_windows() -> Result<Built> {
    packages::ensure(&["gcc-mingw-w64-x86-64"]);
    let programs =
        "--bin patchpoint --bin patchpoint-standalone --bin play-demo --bin windows-editor";
    let arguments =
        format!("build --release {PRODUCT} --package patchpoint-hosts --lib {programs}");
    // In a folder of its own, since the bundles have the same names as Linux's.
    let (mut build, folder) = (cargo_for(WINDOWS, &arguments)?, shell::target().join("windows"));
    build.arg("--target-dir").arg(&folder);
    shell::run(build)?;
    let bundles = install::bundle_built(&folder, &["--target", WINDOWS], false)?;
    Ok(Built { programs: folder.join(WINDOWS).join("release"), bundles })
}

fn test_on_arm() -> Result<()> {
    packages::ensure(&["gcc-aarch64-linux-gnu", "libc6-dev-arm64-cross", "qemu-user"]);
    let mut test =
        cargo_for(ARM, "test --package patchpoint-unit-generators --test fast_equals_exact")?;
    test.env("CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER", "aarch64-linux-gnu-gcc");
    test.env(
        "CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER",
        "qemu-aarch64 -L /usr/aarch64-linux-gnu",
    );
    test.args(["--", "--nocapture"]).stderr(std::process::Stdio::inherit());
    let output = test.output().context("cannot run cargo")?;
    let said = String::from_utf8_lossy(&output.stdout);
    print!("{said}");
    ensure!(output.status.success(), "the test failed ({})", output.status);
    ensure!(said.contains("NEON"), "the test has not used NEON");
    Ok(())
}
