//! The archive that users download.

mod archive;
mod licences;

use std::env::consts::{ARCH, OS};
use std::fs;
use std::process::Command;

use anyhow::Result;

use crate::cross::{self, Built};
use crate::{install, shell, standalone};

const PROGRAMS: [&str; 2] = ["patchpoint", "patchpoint-standalone"];

pub fn run(is_for_windows: bool) -> Result<()> {
    let (built, system, processor, target) = if is_for_windows && !cfg!(windows) {
        (cross::build_for_windows()?, "windows", "x86_64", cross::WINDOWS)
    } else if cfg!(target_os = "macos") {
        (build_universal()?, OS, "universal", cross::MACOS[0])
    } else {
        standalone::build()?;
        (
            Built { bundles: install::bundle()?, programs: shell::target().join("release") },
            OS,
            ARCH,
            "host-tuple",
        )
    };
    let folder = shell::target().join("dist");
    fs::create_dir_all(&folder)?;
    let notices = folder.join("LICENSE-THIRD-PARTY");
    fs::write(&notices, licences::notices(target)?)?;

    let is_windows = system == "windows";
    let mut contents = vec![notices];
    contents.extend([install::CLAP, install::VST3].map(|name| built.bundles.join(name)));
    contents.extend(
        PROGRAMS.map(|name| {
            built.programs.join(name).with_extension(if is_windows { "exe" } else { "" })
        }),
    );
    contents.extend(
        ["README.md", "LICENSE-MIT", "LICENSE-APACHE", "docs"].map(|name| shell::root().join(name)),
    );
    let name = format!("patchpoint-{}-{system}-{processor}", env!("CARGO_PKG_VERSION"));
    println!("Made {}", archive::write(&folder, &name, &contents, is_windows)?.display());
    Ok(())
}

/// For both of macOS's processors at once.
fn build_universal() -> Result<Built> {
    for target in cross::MACOS {
        shell::run(cross::cargo_for(target, &format!("build --release {}", cross::PRODUCT))?)?;
    }
    let programs = shell::target().join("universal");
    fs::create_dir_all(&programs)?;
    for name in PROGRAMS {
        let mut join = Command::new("lipo");
        join.args(
            cross::MACOS.map(|target| shell::target().join(target).join("release").join(name)),
        );
        join.args(["-create", "-output"]).arg(programs.join(name));
        shell::run(join)?;
    }
    Ok(Built { programs, bundles: install::bundle_built(&shell::target(), &[], true)? })
}
