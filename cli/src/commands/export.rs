//! `patchpoint export`.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use super::{ensure_distinct, preset_argument};

const EXTENSIONS: [&str; 2] = ["toml", "vstpreset"];

/// Write a preset to a file, for Patchpoint or for a VST3 host's own browser
#[derive(clap::Args)]
#[command(after_help = "Example:\n  patchpoint export Koto -o Koto.vstpreset")]
pub struct Arguments {
    /// A preset's name, or its file
    preset: String,
    /// A .toml or a .vstpreset file
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let extension = self.output.extension().unwrap_or_default();
        ensure!(
            EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known)),
            "{}: the name has to end in .toml or .vstpreset",
            self.output.display()
        );
        ensure_distinct(Path::new(&self.preset), &self.output)?;
        Ok(preset_argument::find(&self.preset)?.export(&self.output)?)
    }
}
