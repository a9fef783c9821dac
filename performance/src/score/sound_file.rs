//! A sound file as one cycle of a wave table.

use std::f64::consts::TAU;
use std::io::Cursor;
use std::sync::Arc;

use patchpoint_engine::waves::Partial;
use realfft::RealFftPlanner;

use super::MAX_CYCLE_SAMPLES;
use super::cause::CycleError;
use crate::wav::WavReader;

type Result<T> = std::result::Result<T, CycleError>;

const SND_16_BITS: usize = 3;

pub(super) fn partials(bytes: &[u8]) -> Result<Arc<[Partial]>> {
    let mut samples = if bytes.starts_with(b".snd") { snd(bytes)? } else { wav(bytes)? };
    if !samples.len().is_power_of_two() || !(4..=MAX_CYCLE_SAMPLES).contains(&samples.len()) {
        return Err(CycleError::Length);
    }
    let transform = RealFftPlanner::new().plan_fft_forward(samples.len());
    let mut spectrum = transform.make_output_vec();
    transform.process(&mut samples, &mut spectrum)?;
    let partial = |harmonic: usize| Partial {
        harmonic,
        amplitude: spectrum[harmonic].norm(),
        // The transform measures phase from a cosine.
        phase_cycles: spectrum[harmonic].arg() / TAU + 0.25,
    };
    Ok((1..(samples.len() / 2).min(super::MAX_HARMONIC)).map(partial).collect())
}

fn snd(bytes: &[u8]) -> Result<Vec<f64>> {
    let header: Vec<_> =
        bytes.as_chunks().0.iter().take(6).map(|word| u32::from_be_bytes(*word) as usize).collect();
    let [_, start, length, SND_16_BITS, _, 1] = header[..] else {
        return Err(CycleError::SndFormat);
    };
    let words = bytes.get(start..).unwrap_or_default().as_chunks().0.iter();
    let words = words.take((length / 2).min(MAX_CYCLE_SAMPLES + 1));
    Ok(words.map(|word| i16::from_be_bytes(*word).into()).collect())
}

fn wav(bytes: &[u8]) -> Result<Vec<f64>> {
    let mut frames = Vec::new();
    WavReader::new(Cursor::new(bytes), bytes.len() as u64)?
        .read(MAX_CYCLE_SAMPLES + 1, &mut frames)?;
    Ok(frames.iter().map(|[left, right]| f64::from(left + right)).collect())
}
