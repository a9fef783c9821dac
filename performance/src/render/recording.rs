//! The reverb on a WAV file.

use std::fs::File;
use std::io::BufReader;
use std::path::{Path, PathBuf};

use patchpoint_engine::effects::ReverbSettings;
use patchpoint_files::FileError;

use super::reverb::SegmentedReverb;
use super::trimmer::Trimmer;
use super::{Progress, Result, Summary, ensure_rate, report, thread_pool};
use crate::sink::{Frame, Sink};
use crate::wav::{WavError, WavReader};

const BLOCK_FRAMES: usize = 1 << 14;

/// A WAV file whose header has been read and checked.
pub struct Recording {
    path: PathBuf,
    reader: WavReader<BufReader<File>>,
}

impl Recording {
    /// Opens a file. An error names the file and the cause.
    pub fn open(path: &Path) -> Result<Self> {
        let reader = read_header(path).map_err(|cause| FileError::new(path, cause))?;
        ensure_rate(reader.rate_hz).map_err(|cause| FileError::new(path, cause))?;
        Ok(Self { path: path.into(), reader })
    }
}

fn read_header(path: &Path) -> std::result::Result<WavReader<BufReader<File>>, WavError> {
    let file = File::open(path)?;
    let file_bytes = file.metadata()?.len();
    WavReader::new(BufReader::new(file), file_bytes)
}

/// Adds reverberation to a recording, on so many `threads`, or with 0 on one for each core. The
/// result is stereo, at the same rate, and ends with the tail.
pub fn reverberate(
    recording: Recording,
    settings: ReverbSettings,
    threads: usize,
    sink: &mut dyn Sink,
    progress: Progress,
) -> Result<Summary> {
    let Recording { path, mut reader } = recording;
    let total_frames = reader.frames_left;
    let mut trimmer = Trimmer::begin(sink, reader.rate_hz, total_frames)?;
    thread_pool(threads)?.install(|| {
        let mut reverb = SegmentedReverb::new(reader.rate_hz, settings);
        let mut block = Vec::new();
        let mut deliver = |frames: &mut [Frame]| trimmer.write(frames);
        while reader.frames_left > 0 {
            block.clear();
            reader.read(BLOCK_FRAMES, &mut block).map_err(|cause| FileError::new(&path, cause))?;
            reverb.push(&block, &mut deliver)?;
            report(progress, total_frames - reader.frames_left, total_frames)?;
        }
        reverb.finish(&mut deliver)?;
        report(progress, 1, 1)
    })?;
    Ok(trimmer.summary())
}
