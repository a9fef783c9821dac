//! Writes a stereo WAV file, which takes its place only when it is whole.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::{Path, PathBuf};

use patchpoint_files::{FileError, PendingFile};

use super::flusher::Flusher;
use super::{FORMAT_FLOAT, FORMAT_PCM, SampleFormat};
use crate::error::Error;
use crate::sink::{Frame, Sink, peak_of};

/// -1 dBFS, which leaves room for the peaks between samples.
const NORMAL_PEAK: f32 = 0.891_250_9;
const MAX_DATA_BYTES: u64 = u32::MAX as u64 - 64;
const BLOCK_BYTES: usize = 1 << 16;

/// A [`Sink`] that writes a stereo WAV file of one rendering. Until [`Self::finish`] succeeds,
/// whatever was at its path is still there, and dropping it leaves no trace.
pub struct WavWriter {
    path: PathBuf,
    output: PendingFile,
    flusher: Flusher,
    /// When normalizing, the samples wait here as floats until the peak is known.
    spool: Option<File>,
    format: SampleFormat,
    rate_hz: u32,
    frames: u64,
    /// Before any clipping.
    peak: f32,
    bytes: Vec<u8>,
}

impl WavWriter {
    /// Begins the file that is to become `path`.
    pub fn create(path: &Path, format: SampleFormat) -> Result<Self, Error> {
        let mut writer = Self {
            path: path.into(),
            output: PendingFile::create(path)?,
            flusher: Flusher::default(),
            spool: None,
            format,
            rate_hz: 0,
            frames: 0,
            peak: 0.0,
            bytes: Vec::new(),
        };
        // This keeps its room. The rate and the length are filled in at the end.
        writer.write_header().map_err(|cause| FileError::new(path, cause))?;
        Ok(writer)
    }

    /// The same for a file whose peak is brought to -1 dBFS.
    pub fn create_normalized(path: &Path, format: SampleFormat) -> Result<Self, Error> {
        let writer = Self::create(path, format)?;
        let folder = Path::new(".").join(path.parent().unwrap_or(path));
        let spool = tempfile::tempfile_in(folder).map_err(|cause| FileError::new(path, cause))?;
        Ok(Self { spool: Some(spool), ..writer })
    }

    /// Puts the file in its place. Returns its peak, after any normalizing and before any clipping.
    pub fn finish(mut self) -> Result<f32, Error> {
        self.complete().map_err(|cause| FileError::new(&self.path, cause))?;
        self.output.replace()?;
        Ok(self.peak)
    }

    fn complete(&mut self) -> io::Result<()> {
        if let Some(spool) = self.spool.take() {
            self.copy_normalized(spool)?;
        }
        self.write_header()?;
        self.flusher.wait()
    }

    fn data_bytes(&self, frames: u64) -> u64 {
        frames.saturating_mul(self.format.frame_bytes().into())
    }

    fn ensure_room(&self, frames: u64) -> Result<(), Error> {
        if self.data_bytes(frames) > MAX_DATA_BYTES {
            let cause = "a WAV file holds 4 GiB; lower --rate or --bits";
            return Err(FileError::new(&self.path, cause).into());
        }
        Ok(())
    }

    fn write_header(&mut self) -> io::Result<()> {
        let frame_bytes = self.format.frame_bytes();
        let is_float = self.format == SampleFormat::Float32;
        let chunk =
            |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
        let format = [
            &if is_float { FORMAT_FLOAT } else { FORMAT_PCM }.to_le_bytes()[..],
            &2_u16.to_le_bytes(),
            &self.rate_hz.to_le_bytes(),
            &self.rate_hz.saturating_mul(frame_bytes.into()).to_le_bytes(),
            &frame_bytes.to_le_bytes(),
            &(frame_bytes * 4).to_le_bytes(),
            // Every format but PCM has to give the length of its extension, and a count of frames.
            if is_float { &[0, 0] } else { &[] },
        ];
        let format = chunk(b"fmt ", &format.concat());
        let frames = self.frames as u32;
        let fact = if is_float { chunk(b"fact", &frames.to_le_bytes()) } else { Vec::new() };
        let data_bytes = self.data_bytes(self.frames) as u32;
        let body = [b"WAVE", &format[..], &fact, b"data", &data_bytes.to_le_bytes()].concat();
        let length = (body.len() as u32 + data_bytes).to_le_bytes();
        self.output.file().rewind()?;
        self.output.file().write_all(&[b"RIFF", &length[..], &body].concat())
    }

    fn append(&mut self, frames: &[Frame]) -> io::Result<()> {
        let (format, file) = match &mut self.spool {
            Some(spool) => (SampleFormat::Float32, spool),
            None => (self.format, self.output.file()),
        };
        for block in frames.chunks(BLOCK_BYTES / size_of::<Frame>()) {
            self.peak = self.peak.max(peak_of(block));
            format.encode(block.as_flattened(), &mut self.bytes);
            file.write_all(&self.bytes)?;
        }
        self.frames += frames.len() as u64;
        let data_bytes = self.data_bytes(self.frames);
        self.flusher.follow(self.output.file(), data_bytes)
    }

    fn copy_normalized(&mut self, mut spool: File) -> io::Result<()> {
        let gain = if self.peak.is_normal() { NORMAL_PEAK / self.peak } else { 1.0 };
        self.peak *= gain;
        spool.rewind()?;
        let mut block = Vec::new();
        while (&spool).take(BLOCK_BYTES as u64).read_to_end(&mut block)? > 0 {
            let words = block.as_chunks().0.iter();
            let samples: Vec<_> = words.map(|word| f32::from_le_bytes(*word) * gain).collect();
            self.format.encode(&samples, &mut self.bytes);
            self.output.file().write_all(&self.bytes)?;
            block.clear();
        }
        Ok(())
    }
}

impl Sink for WavWriter {
    fn begin(&mut self, rate_hz: u32, least_frames: u64) -> Result<(), Error> {
        self.rate_hz = rate_hz;
        self.ensure_room(least_frames)
    }

    fn write(&mut self, frames: &[Frame]) -> Result<(), Error> {
        self.ensure_room(self.frames + frames.len() as u64)?;
        self.append(frames).map_err(|cause| FileError::new(&self.path, cause).into())
    }
}
