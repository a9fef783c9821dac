//! The front for rendering: the command's options, and a WAV file as the sink.

use std::ops::ControlFlow;
use std::path::Path;

use anyhow::Result;
use patchpoint_engine::effects::ReverbSettings;
use patchpoint_engine::sound::Sound;
use patchpoint_performance::{
    self as performance, Error, Recording, RenderOptions, SampleFormat, WavWriter,
};

use crate::{Piece, to_anyhow};

/// Is told the share of the work that is done, and can stop it.
pub type Progress<'a> = &'a (dyn Fn(f64) -> ControlFlow<()> + Sync);

/// The size of a sample in the output.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Bits {
    /// 16-bit integers
    #[value(name = "16")]
    Sixteen,
    /// 24-bit integers
    #[value(name = "24")]
    TwentyFour,
    /// 32-bit floating point
    #[value(name = "32")]
    Float,
}

/// How a piece is played.
#[derive(Clone, Copy, Debug)]
pub struct Playing {
    /// Samples a second, from 8,000 to 192,000.
    pub rate_hz: u32,
    /// One sound for everything, in place of General MIDI's programs or a score's SynthPatches.
    pub preset: Option<Sound>,
    /// Whether the chips interpret their code. The output is the same.
    pub interpret: bool,
}

impl Default for Playing {
    fn default() -> Self {
        let RenderOptions { rate_hz, preset, interpret, .. } = RenderOptions::default();
        Self { rate_hz, preset, interpret }
    }
}

/// How the output is computed and stored.
#[derive(Clone, Copy, Debug)]
pub struct Output {
    /// The size of a sample.
    pub bits: Bits,
    /// Whether the peak is brought to -1 dBFS, in place of any limiter.
    pub normalize: bool,
    /// The number of threads, or 0 for one on each core. The output is the same.
    pub threads: usize,
}

impl Default for Output {
    fn default() -> Self {
        Self { bits: Bits::TwentyFour, normalize: false, threads: 0 }
    }
}

/// What has been written.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Summary {
    /// The note-ons that were read.
    pub notes: u64,
    /// The time of the last of them.
    pub last_note_on_seconds: f64,
    /// The length of the audio.
    pub seconds: f64,
    /// Its greatest magnitude before any clipping, where 1 is full scale.
    pub peak: f64,
    /// The voices that were taken from one note for another.
    pub stolen: u64,
    /// The notes that found no voice.
    pub dropped: u64,
}

/// Renders a piece to a WAV file. After a failure, whatever was at `path` is still there.
pub fn render(
    piece: &Piece,
    playing: &Playing,
    path: &Path,
    output: Output,
    progress: Progress,
) -> Result<Summary> {
    let mut options = RenderOptions::default();
    options.rate_hz = playing.rate_hz;
    options.preset = playing.preset;
    options.interpret = playing.interpret;
    options.limiter = !output.normalize;
    options.threads = output.threads;
    write_wav(path, output, |writer| performance::render(&piece.0, &options, writer, progress))
        .map_err(to_anyhow)
}

/// Adds reverberation to a WAV file. The result is stereo, at the same rate, and ends with the tail.
pub fn reverberate(
    input: &Path,
    settings: ReverbSettings,
    path: &Path,
    output: Output,
    progress: Progress,
) -> Result<Summary> {
    let recording = Recording::open(input).map_err(to_anyhow)?;
    let fill = |writer: &mut WavWriter| {
        performance::reverberate(recording, settings, output.threads, writer, progress)
    };
    write_wav(path, output, fill).map_err(to_anyhow)
}

fn write_wav(
    path: &Path,
    output: Output,
    fill: impl FnOnce(&mut WavWriter) -> Result<performance::Summary, Error>,
) -> Result<Summary, Error> {
    let format = match output.bits {
        Bits::Sixteen => SampleFormat::Int16,
        Bits::TwentyFour => SampleFormat::Int24,
        Bits::Float => SampleFormat::Float32,
    };
    let create = if output.normalize { WavWriter::create_normalized } else { WavWriter::create };
    let mut writer = create(path, format)?;
    let performance::Summary { notes, last_note_on_seconds, seconds, stolen, dropped, .. } =
        fill(&mut writer)?;
    let peak = writer.finish()?.into();
    Ok(Summary { notes, last_note_on_seconds, seconds, peak, stolen, dropped })
}
