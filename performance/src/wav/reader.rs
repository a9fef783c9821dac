//! Reads integer and floating-point WAV files as stereo.

use std::io::{self, Read, Seek};

use super::{FORMAT_FLOAT, FORMAT_PCM};
use crate::sink::Frame;

const FORMAT_EXTENSIBLE: u16 = 0xfffe;
/// A RIFF header, and the most that it can count.
const MAX_FILE_BYTES: u64 = 8 + u32::MAX as u64;
const MAX_CHANNELS: usize = 64;
const MAX_CHUNKS: usize = 4096;
/// A program that writes to a pipe cannot go back to fill in the length, and puts at least this.
const UNKNOWN_LENGTH: u64 = 0x7fff_0000;
const BLOCK_FRAMES: usize = 4096;
/// Far above any recording, and low enough that nothing made from it overflows.
const LOUDEST: f32 = 1e9;

#[derive(Debug, thiserror::Error)]
pub enum WavError {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("this is an RF64 file; convert it to plain WAV first")]
    Rf64,
    #[error("this is not a WAV file")]
    NotWav,
    #[error("the file is larger than the limit of 4 GiB")]
    TooLarge,
    #[error("the WAV file is cut short before its samples begin")]
    HeaderCutShort,
    #[error("the WAV file is cut short: it has {found_bytes} of {promised_bytes} bytes of samples")]
    SamplesCutShort { found_bytes: u64, promised_bytes: u64 },
    #[error("the WAV file has more than {MAX_CHUNKS} chunks before its samples")]
    TooManyChunks,
    #[error("the WAV file does not say what format its samples are in")]
    NoFormat,
    #[error("the WAV file has a damaged header, or more than {MAX_CHANNELS} channels")]
    BadChannels,
    #[error("its samples are compressed or of an odd size; convert it to plain PCM first")]
    UnknownSamples,
}

type Result<T> = std::result::Result<T, WavError>;
type Decoder = fn(&[u8], &mut Vec<f32>);

pub struct WavReader<R> {
    input: R,
    pub rate_hz: u32,
    pub frames_left: u64,
    channels: usize,
    frame_bytes: usize,
    decode: Decoder,
    bytes: Vec<u8>,
    samples: Vec<f32>,
}

fn decode<const N: usize>(bytes: &[u8], samples: &mut Vec<f32>, one: impl Fn([u8; N]) -> f32) {
    samples.extend(bytes.as_chunks().0.iter().map(|bytes| one(*bytes)));
}

fn integer(bytes: [u8; 4]) -> f32 {
    i32::from_le_bytes(bytes) as f32 / -(i32::MIN as f32)
}

fn bounded(sample: f32) -> f32 {
    if sample.is_finite() { sample.clamp(-LOUDEST, LOUDEST) } else { 0.0 }
}

fn decoder(format: u16, sample_bytes: usize) -> Result<Decoder> {
    Ok(match (format, sample_bytes) {
        (FORMAT_PCM, 1) => |from, to| decode(from, to, |[a]| integer([0, 0, 0, a ^ 0x80])),
        (FORMAT_PCM, 2) => |from, to| decode(from, to, |[a, b]| integer([0, 0, a, b])),
        (FORMAT_PCM, 3) => |from, to| decode(from, to, |[a, b, c]| integer([0, a, b, c])),
        (FORMAT_PCM, 4) => |from, to| decode(from, to, integer),
        (FORMAT_FLOAT, 4) => |from, to| decode(from, to, |word| bounded(f32::from_le_bytes(word))),
        (FORMAT_FLOAT, 8) => {
            |from, to| decode(from, to, |word| bounded(f64::from_le_bytes(word) as f32))
        }
        _ => return Err(WavError::UnknownSamples),
    })
}

fn header_bytes(input: &mut impl Read, count: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    input.take(count).read_to_end(&mut bytes)?;
    if bytes.len() as u64 != count {
        return Err(WavError::HeaderCutShort);
    }
    Ok(bytes)
}

fn word(bytes: &[u8]) -> u32 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u32::from(byte))
}

impl<R: Read + Seek> WavReader<R> {
    pub fn new(mut input: R, file_bytes: u64) -> Result<Self> {
        if file_bytes == 0 {
            return Err(WavError::Empty);
        }
        let riff = header_bytes(&mut input, file_bytes.min(12))?;
        if riff.starts_with(b"RF64") {
            return Err(WavError::Rf64);
        }
        if !(riff.starts_with(b"RIFF") && riff.ends_with(b"WAVE")) {
            return Err(WavError::NotWav);
        }
        if file_bytes > MAX_FILE_BYTES {
            return Err(WavError::TooLarge);
        }
        let mut position = 12;
        let mut format = Vec::new();
        for _ in 0..MAX_CHUNKS {
            let header = header_bytes(&mut input, 8)?;
            let length = u64::from(word(&header[4..]));
            position += 8;
            if header.starts_with(b"data") {
                let found_bytes = file_bytes.saturating_sub(position);
                if length > found_bytes && length < UNKNOWN_LENGTH {
                    return Err(WavError::SamplesCutShort { found_bytes, promised_bytes: length });
                }
                return Self::with_format(input, &format, length.min(found_bytes));
            }
            let mut chunk = input.by_ref().take(length.next_multiple_of(2));
            position += chunk.limit();
            if header.starts_with(b"fmt ") {
                format = header_bytes(&mut chunk, length.min(40))?;
            }
            let unread_bytes = chunk.limit() as i64;
            input.seek_relative(unread_bytes)?;
        }
        Err(WavError::TooManyChunks)
    }

    fn with_format(input: R, format: &[u8], data_bytes: u64) -> Result<Self> {
        if format.len() < 16 {
            return Err(WavError::NoFormat);
        }
        let tag = match (word(&format[..2]) as u16, format.get(24..26)) {
            (FORMAT_EXTENSIBLE, Some(inner)) => word(inner) as u16,
            (tag, _) => tag,
        };
        let channels = word(&format[2..4]) as usize;
        let frame_bytes = word(&format[12..14]) as usize;
        if !(1..=MAX_CHANNELS).contains(&channels) || !frame_bytes.is_multiple_of(channels) {
            return Err(WavError::BadChannels);
        }
        Ok(Self {
            decode: decoder(tag, frame_bytes / channels)?,
            input,
            rate_hz: word(&format[4..8]),
            frames_left: data_bytes / frame_bytes as u64,
            channels,
            frame_bytes,
            bytes: Vec::new(),
            samples: Vec::new(),
        })
    }

    /// Appends up to `count` frames. Mono goes to both sides, and channels past the second go
    /// equally to both.
    pub fn read(&mut self, mut count: usize, frames: &mut Vec<Frame>) -> Result<()> {
        while count > 0 && self.frames_left > 0 {
            let block = self.frames_left.min(count.min(BLOCK_FRAMES) as u64) as usize;
            self.bytes.resize(block * self.frame_bytes, 0);
            self.input.read_exact(&mut self.bytes)?;
            self.samples.clear();
            (self.decode)(&self.bytes, &mut self.samples);
            match self.channels {
                1 => frames.extend(self.samples.iter().map(|&sample| [sample; 2])),
                2 => frames.extend_from_slice(self.samples.as_chunks().0),
                _ => frames.extend(self.samples.chunks_exact(self.channels).map(|all| {
                    let rest = all[2..].iter().sum::<f32>() / 2.0;
                    [all[0] + rest, all[1] + rest]
                })),
            }
            count -= block;
            self.frames_left -= block as u64;
        }
        Ok(())
    }
}
