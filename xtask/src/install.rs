//! Bundling the plugin, and putting it where hosts look.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::shell;

pub const CLAP: &str = "Patchpoint.clap";
pub const VST3: &str = "Patchpoint.vst3";

/// Builds both bundles for release, and returns their folder.
pub fn bundle() -> Result<PathBuf> {
    shell::build_release("--lib --bin patchpoint")?;
    bundle_built(&shell::target(), &[], false)
}

/// Bundles a release build that is in a build folder, and returns the bundles' folder.
pub fn bundle_built(folder: &Path, options: &[&str], is_universal: bool) -> Result<PathBuf> {
    let options = Vec::from_iter(["--release"].iter().chain(options).map(ToString::to_string));
    // The bundler looks for its `bundler.toml` in the working folder.
    let before = std::env::current_dir()?;
    std::env::set_current_dir(shell::root().join("xtask"))?;
    let bundled = nice_plug_xtask::bundle(folder, "patchpoint-plugin", &options, is_universal);
    std::env::set_current_dir(before)?;
    bundled.map(|()| folder.join("bundled"))
}

/// Where the CLAP and the VST3 go.
fn destinations(chosen: Option<&Path>) -> Result<[PathBuf; 2]> {
    let home = || dirs::home_dir().context("there is no home folder; name a folder instead");
    let folders = match chosen {
        Some(folder) => [folder.into(), folder.into()],
        None if cfg!(target_os = "macos") => [
            home()?.join("Library/Audio/Plug-Ins/CLAP"),
            home()?.join("Library/Audio/Plug-Ins/VST3"),
        ],
        None if cfg!(windows) => {
            let common = dirs::data_local_dir()
                .context("there is no LOCALAPPDATA folder")?
                .join("Programs")
                .join("Common");
            [common.join("CLAP"), common.join("VST3")]
        }
        None => [home()?.join(".clap"), home()?.join(".vst3")],
    };
    Ok([folders[0].join(CLAP), folders[1].join(VST3)])
}

pub fn install(to: Option<&Path>) -> Result<()> {
    let (destinations, bundled) = (destinations(to)?, bundle()?);
    for (name, destination) in [CLAP, VST3].into_iter().zip(&destinations) {
        copy(&bundled.join(name), destination)
            .with_context(|| format!("cannot install {}", destination.display()))?;
        println!("Installed {}", destination.display());
    }
    let mut demo = shell::built("play-demo")?;
    demo.arg(&destinations[0]).arg(shell::target().join("demo.wav"));
    shell::run(demo)
}

pub fn uninstall(from: Option<&Path>) -> Result<()> {
    for bundle in destinations(from)? {
        if bundle.exists() {
            let removed = if bundle.is_dir() {
                fs::remove_dir_all(&bundle)
            } else {
                fs::remove_file(&bundle)
            };
            removed.with_context(|| format!("cannot remove {}", bundle.display()))?;
            println!("Removed {}", bundle.display());
        } else {
            println!("There is no {}", bundle.display());
        }
    }
    Ok(())
}

fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|child| {
            child
                .map(|child| child.file_name())
                .map_err(Into::into)
                .and_then(|name| copy(&from.join(&name), &to.join(&name)))
        });
    }
    fs::create_dir_all(to.parent().unwrap_or(to))?;
    // Writing into a library that a running host has loaded would crash that host. A rename does not.
    let beside = to.with_extension("part");
    fs::copy(from, &beside)?;
    Ok(fs::rename(beside, to)?)
}
