//! The built plugin in a CLAP host and a VST3 host. `cargo xtask test` builds what these tests load.

#[cfg(target_os = "linux")]
mod daw;
#[cfg(target_os = "linux")]
mod editor;
mod harness;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod instances;
mod odd_blocks;
mod playing;
mod projects;
#[cfg(all(target_os = "linux", feature = "standalone"))]
mod standalone;
mod torture;

use std::path::Path;

use patchpoint_hosts::{Audio, Plugin, Stereo, load};
use patchpoint_measure::Signal;

const RATE: f64 = 48_000.0;

fn started(bundle: &Path) -> (Box<dyn Plugin>, Box<dyn Audio>) {
    let mut plugin = load(bundle).unwrap();
    let audio = plugin.activate(RATE).unwrap();
    (plugin, audio)
}

fn left([samples, _]: Stereo) -> Signal {
    Signal { samples, rate: RATE }
}
