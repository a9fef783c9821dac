//! `patchpoint render`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use patchpoint_performance::RATES_HZ;
use serde_json::json;

use super::{audio, ensure_distinct, preset_argument};
use crate::{Piece, Playing, Summary, render};

const EXAMPLES: &str = "Examples:
  patchpoint render --demo -o demo.wav
  patchpoint render song.mid -o song.wav
  patchpoint render song.mid -o piano.wav --preset 'Tine Piano' --normalize
  patchpoint render Gamelan.score -o gamelan.wav --rate 44100 --bits 16";

/// Render a MIDI file or a Music Kit score to a stereo WAV file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// A MIDI file or a score, under any extension
    #[arg(required_unless_present = "demo", conflicts_with = "demo")]
    input: Option<PathBuf>,
    /// Render the built-in piece
    #[arg(long)]
    demo: bool,
    /// Play everything with one sound: a name from `patchpoint presets`, or a preset file
    #[arg(long, value_name = "NAME|FILE")]
    preset: Option<String>,
    /// Samples a second
    #[arg(long, value_name = "HZ", default_value_t = Playing::default().rate_hz)]
    #[arg(value_parser = clap::value_parser!(u32).range(i64::from(*RATES_HZ.start())..=i64::from(*RATES_HZ.end())))]
    rate: u32,
    /// Interpret the DSP code, which is slower and gives the same output
    #[arg(long)]
    interpret: bool,
    #[command(flatten)]
    audio: audio::Arguments,
}

fn describe(summary: &Summary) -> (serde_json::Value, String) {
    let &Summary { notes, last_note_on_seconds, seconds, peak, stolen, dropped } = summary;
    if dropped > 0 {
        eprintln!("warning: {dropped} notes were dropped, since they found no voice");
    }
    if notes == 0 {
        eprintln!("warning: the piece has no notes");
    }
    let object = json!({
        "notes": notes, "last_note_on_s": last_note_on_seconds, "seconds": seconds,
        "peak": peak, "stolen": stolen, "dropped": dropped,
    });
    (object, format!("{notes} notes, {stolen} stolen, {dropped} dropped, "))
}

impl Arguments {
    pub fn run(self) -> Result<()> {
        let path = &self.audio.output;
        let inputs = self.input.as_deref().into_iter().chain(self.preset.as_deref().map(Path::new));
        inputs.into_iter().try_for_each(|input| ensure_distinct(input, path))?;
        let piece = self.input.as_deref().map_or_else(|| Ok(Piece::demo()), Piece::read)?;
        piece.printed().lines().for_each(|line| {
            eprintln!("{}", line.replace(|letter: char| letter.is_control() && letter != '\t', " "))
        });
        piece.warnings().iter().for_each(|warning| eprintln!("warning: {warning}"));
        let preset = self.preset.as_deref().map(preset_argument::find).transpose()?;
        let preset = preset.map(|preset| preset.sound);
        let playing = Playing { rate_hz: self.rate, preset, interpret: self.interpret };
        self.audio
            .run(|output, progress| render(&piece, &playing, path, output, progress), describe)
    }
}
