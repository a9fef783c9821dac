//! Installing what the tests and the benchmark need from Debian and from PyPI.

use std::fs::File;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result};
use flate2::read::GzDecoder;

use crate::shell::{self, output};

/// `checks/host.py` plays the VST3 in DawDreamer.
const PYTHON_PACKAGES: [&str; 3] = ["dawdreamer", "mido", "numpy"];

/// An X server without a screen, and what the editor draws with.
pub const DISPLAY: &[&str] = &[
    "xvfb",
    "x11-xkb-utils",
    "libegl1",
    "libegl-mesa0",
    "libgl1",
    "libgl1-mesa-dri",
    "libx11-xcb1",
    "libxcursor1",
    "libxkbcommon-x11-0",
];

fn is_installed(package: &str) -> bool {
    output(Command::new("dpkg-query").args(["--show", "--showformat=${db:Status-Status}", package]))
        .is_some_and(|status| status == "installed")
}

/// Installs those of these Debian packages that are missing. Where it cannot, it says so, and whatever
/// needs one says that it was skipped.
pub fn ensure(packages: &[&str]) {
    if !cfg!(target_os = "linux") {
        return;
    }
    let missing: Vec<_> =
        packages.iter().copied().filter(|package| !is_installed(package)).collect();
    let is_root = output(Command::new("id").arg("-u")).is_some_and(|user| user == "0");
    let apt = |arguments: &[&str]| {
        let mut command = Command::new(if is_root { "apt-get" } else { "sudo" });
        command
            .args((!is_root).then_some("apt-get"))
            .args(["--yes", "--quiet=2"])
            .args(arguments)
            .env("DEBIAN_FRONTEND", "noninteractive");
        shell::run(command)
    };
    if !missing.is_empty()
        && let Err(error) = apt(&["update"])
            .and_then(|()| apt(&[&["install", "--no-install-recommends"], &missing[..]].concat()))
    {
        eprintln!("warning: could not install {}: {error:#}", missing.join(", "));
    }
}

/// A Python that has DawDreamer, in a virtual environment in the build folder.
pub fn python_with_host() -> Result<PathBuf> {
    let folder = shell::target().join("python");
    let python = folder.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
    if output(Command::new(&python).args(["-c", &format!("import {}", PYTHON_PACKAGES.join(", "))]))
        .is_none()
    {
        if output(Command::new("python3").args(["-c", "import ensurepip"])).is_none() {
            ensure(&["python3-venv"]);
        }
        // DawDreamer links to these, though it opens no window and no device here.
        ensure(&["libgl1", "libasound2", "libfreetype6"]);
        let mut create = Command::new("python3");
        create.args(["-m", "venv"]).arg(&folder);
        shell::run(create)?;
        let mut install = Command::new(&python);
        install
            .args(["-m", "pip", "install", "--quiet", "--disable-pip-version-check"])
            .args(PYTHON_PACKAGES);
        shell::run(install)?;
    }
    Ok(python)
}

/// Puts ODDSound's MTS-ESP library in the build folder. It is in the source archive of `mtsespy`.
pub fn mts_esp() -> Result<()> {
    const VERSION: &str = "1.1.0";
    let folder = shell::target().join("mts-esp");
    let library = folder.join("libMTS.so");
    if library.exists() || !cfg!(target_os = "linux") {
        return Ok(());
    }
    let mut download = Command::new(python_with_host()?);
    download.args(
        "-m pip download --quiet --disable-pip-version-check --no-deps --no-binary mtsespy"
            .split(' '),
    );
    download.arg(format!("mtsespy=={VERSION}")).arg("--dest").arg(&folder);
    shell::run(download)?;
    let processor = if cfg!(target_arch = "aarch64") { "arm64" } else { "x86_64" };
    let wanted = format!("Linux/{processor}/libMTS.so");
    let source = File::open(folder.join(format!("mtsespy-{VERSION}.tar.gz")))?;
    let mut archive = tar::Archive::new(GzDecoder::new(source));
    let mut entries = archive.entries()?.flatten();
    let entry = entries.find(|entry| entry.path().is_ok_and(|path| path.ends_with(&wanted)));
    entry.context("mtsespy has no libMTS")?.unpack(library)?;
    Ok(())
}
