//! Turns a waveform into the words of a table, with no more harmonics than its pitch leaves room for.
//! A table takes some microseconds, so it is made on the audio thread when a chip first needs it.

use std::f64::consts::TAU;
use std::sync::Arc;

use realfft::num_complex::Complex;
use realfft::{ComplexToReal, RealFftPlanner};

use super::band::{MAX_WORDS, MIN_WORDS};
use super::{Band, Waveform, curves};

/// Tables of the same loudness, as far as their peaks allow. A sawtooth just reaches it.
const TARGET_RMS: f32 = 0.5;

pub(crate) struct TableMaker {
    /// For each length, shortest first.
    transforms: Vec<Arc<dyn ComplexToReal<f32>>>,
    spectrum: Vec<Complex<f32>>,
    scratch: Vec<Complex<f32>>,
    samples: Vec<f32>,
}

impl TableMaker {
    /// The length for a truncating oscillator, as in the Music Kit and the sine ROM.
    pub const TRUNCATING_WORDS: usize = MIN_WORDS;

    pub fn new() -> Self {
        let mut planner = RealFftPlanner::new();
        let transforms: Vec<_> = (MIN_WORDS.ilog2()..=MAX_WORDS.ilog2())
            .map(|power| planner.plan_fft_inverse(1 << power))
            .collect();
        let scratch =
            vec![
                Complex::ONE;
                transforms.iter().map(|transform| transform.get_scratch_len()).max().unwrap_or(0)
            ];
        Self {
            transforms,
            spectrum: vec![Complex::ONE; MAX_WORDS / 2 + 1],
            scratch,
            samples: vec![1.0; (MAX_WORDS + 1).max(2 * curves::WORDS)],
        }
    }

    /// The key of one cycle in `words` words, and a way to make it with its first word repeated.
    pub fn cycle<'a>(
        &'a mut self,
        waveform: &'a Waveform,
        band: Band,
        words: usize,
    ) -> (u64, impl FnOnce() -> Words<'a>) {
        let band = band.fitting(words);
        (band.table_key(waveform, words), move || {
            let spectrum = &mut self.spectrum[..=words / 2];
            spectrum.fill(Complex::ZERO);
            waveform.for_each_partial(band.hertz(), band.harmonics, |partial| {
                let radians = (TAU * partial.phase_cycles) as f32;
                let (sine, cosine) = if radians == 0.0 { (0.0, 1.0) } else { radians.sin_cos() };
                spectrum[partial.harmonic] = Complex::new(sine, -cosine) * partial.amplitude as f32;
            });
            let samples = &mut self.samples[..=words];
            let transform = &self.transforms[(words / MIN_WORDS).ilog2() as usize];
            // The lengths are right and both ends of the spectrum are zero, so this cannot fail.
            let _ =
                transform.process_with_scratch(spectrum, &mut samples[..words], &mut self.scratch);
            samples[words] = samples[0];
            let rms = (samples[..words].iter().map(|sample| sample * sample).sum::<f32>()
                / words as f32)
                .sqrt();
            let to_peak = waveform.is_sine() || matches!(waveform, Waveform::Partials(_));
            Words::scaled(samples, if to_peak { 0.0 } else { rms / TARGET_RMS })
        })
    }

    /// The key and the length of a waveshaper's curve, and a way to make it. A sine of full scale
    /// comes out of it with the waveform's harmonics, and silence as silence.
    ///
    /// `with_means`, it has half the level, and the mean of what comes out for a sine of each level
    /// follows it.
    pub fn curve<'a>(
        &'a mut self,
        waveform: &'a Waveform,
        band: Band,
        with_means: bool,
    ) -> (u64, usize, impl FnOnce() -> Words<'a>) {
        let band = band.for_curve();
        let words = if with_means { 2 * curves::WORDS } else { curves::WORDS };
        (band.table_key(waveform, words), words, move || {
            let samples = &mut self.samples[..words];
            let (curve, means) = samples.split_at_mut(curves::WORDS);
            curves::fill(curve, means, waveform, band);
            let mut words = Words::scaled(samples, 0.0);
            if with_means {
                words.gain *= 0.5;
            }
            words
        })
    }
}

/// The words of a table.
pub(crate) struct Words<'a> {
    samples: std::slice::Iter<'a, f32>,
    gain: f32,
}

impl<'a> Words<'a> {
    /// Divides by `full_scale`, or by the peak if that is more.
    fn scaled(samples: &'a [f32], full_scale: f32) -> Self {
        // Magnitudes sort as their bits do, and integers compare in vectors.
        let peak = samples.iter().fold(0, |peak, sample| sample.abs().to_bits().max(peak));
        let peak = f32::from_bits(peak).max(full_scale);
        Self { samples: samples.iter(), gain: if peak > 0.0 { 1.0 / peak } else { 0.0 } }
    }
}

impl Iterator for Words<'_> {
    type Item = i32;

    fn next(&mut self) -> Option<i32> {
        /// Adding this rounds to a word and leaves it in the low bits, which is quicker than a cast.
        const ROUNDER: f64 = (3 << 28) as f64;
        let rounded = f64::from(self.samples.next()? * self.gain) + ROUNDER;
        Some((rounded.to_bits() as i32).clamp(-0x80_0000, 0x7F_FFFF))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.samples.size_hint()
    }
}

impl ExactSizeIterator for Words<'_> {}
