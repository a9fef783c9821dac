//! Waveforms, as spectra, and the tables that the chips play them from.

mod band;
mod curves;
mod tables;
mod timbres;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

pub(crate) use band::{Band, Reach};
pub(crate) use curves::WORDS as CURVE_WORDS;
pub(crate) use tables::TableMaker;
pub use timbres::Timbre;

/// The harmonics that a user can draw.
pub const DRAWN_HARMONICS: usize = 64;
/// Drawn levels are kept in thousandths, so that they are the same after being written as text.
const STEPS: f64 = 1000.0;

pub(crate) fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The levels of the first 64 harmonics, as a user has drawn them. The default is a sine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Harmonics {
    steps: [u16; DRAWN_HARMONICS],
    digest: u64,
}

impl Harmonics {
    /// From levels between 0 and 1, the fundamental's first. Those that are missing are 0.
    pub fn new(levels: &[f64]) -> Self {
        let steps = std::array::from_fn(|index| {
            levels.get(index).map_or(0, |level| (level.clamp(0.0, 1.0) * STEPS).round() as u16)
        });
        Self { steps, digest: digest(steps) }
    }

    /// The levels, the fundamental's first.
    pub fn levels(&self) -> [f64; DRAWN_HARMONICS] {
        self.steps.map(|steps| f64::from(steps) / STEPS)
    }
}

impl Default for Harmonics {
    fn default() -> Self {
        Self::new(&[1.0])
    }
}

/// One sinusoid of a waveform.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Partial {
    /// Its frequency as a multiple of the fundamental, from 1.
    pub harmonic: usize,
    /// Its level, relative to the others.
    pub amplitude: f64,
    /// Its phase. With 0 it is a sine.
    pub phase_cycles: f64,
}

/// Any harmonics at any phases, as a score gives them. The wave is scaled to a peak of 1.
#[derive(Clone, Debug, PartialEq)]
pub struct Partials {
    list: Arc<[Partial]>,
    digest: u64,
}

impl Partials {
    /// A caller that keeps a clone spares the audio thread the freeing of the list.
    pub fn new(list: impl IntoIterator<Item = Partial>) -> Self {
        let list: Arc<[Partial]> = list.into_iter().collect();
        let bits: Vec<_> = list
            .iter()
            .map(|partial| {
                (partial.harmonic, partial.amplitude.to_bits(), partial.phase_cycles.to_bits())
            })
            .collect();
        Self { list, digest: digest(bits) }
    }
}

/// What an oscillator plays, or the weights of a waveshaper's Chebyshev polynomials.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Waveform {
    /// A built-in timbre.
    Timbre(Timbre),
    /// A user's own.
    Drawn(Harmonics),
    /// A score's own.
    Partials(Partials),
}

impl Waveform {
    /// A sine.
    pub const SINE: Self = Self::Timbre(Timbre::SINE);

    /// Calls `each` with the partials up to the harmonic `highest`, for a fundamental of `hertz`.
    pub fn for_each_partial(&self, hertz: f64, highest: usize, mut each: impl FnMut(Partial)) {
        let harmonics = 1..=highest.min(self.highest_harmonic());
        match self {
            Self::Timbre(timbre) => {
                harmonics.for_each(|harmonic| each(timbre.partial(harmonic, hertz)))
            }
            Self::Drawn(drawn) => {
                harmonics.zip(drawn.levels()).for_each(|(harmonic, amplitude)| {
                    each(Partial { harmonic, amplitude, phase_cycles: 0.0 })
                })
            }
            Self::Partials(partials) => partials
                .list
                .iter()
                .copied()
                .filter(|partial| harmonics.contains(&partial.harmonic))
                .for_each(each),
        }
    }

    pub(crate) fn is_sine(&self) -> bool {
        matches!(self, Self::Timbre(Timbre::SINE))
    }

    fn has_formants(&self) -> bool {
        matches!(self, Self::Timbre(timbre) if timbre.has_formants())
    }

    /// How much steeper than a sine of its level it is, by its first harmonics.
    pub(crate) fn steepness(&self, hertz: f64) -> f64 {
        const HARMONICS: usize = 8;
        if self.is_sine() {
            return 1.0;
        }
        let mut power = 0.0;
        let mut slope_power = 0.0;
        self.for_each_partial(hertz, HARMONICS, |partial| {
            power += partial.amplitude.powi(2);
            slope_power += (partial.amplitude * partial.harmonic as f64).powi(2);
        });
        if power > 0.0 { (slope_power / power).sqrt() } else { self.lowest_harmonic() as f64 }
    }

    pub(crate) fn lowest_harmonic(&self) -> usize {
        match self {
            Self::Timbre(_) => 1,
            Self::Drawn(drawn) => {
                drawn.steps.iter().position(|&steps| steps > 0).map_or(1, |index| index + 1)
            }
            Self::Partials(partials) => {
                partials.list.iter().map(|partial| partial.harmonic).min().unwrap_or(1)
            }
        }
    }

    pub(crate) fn highest_harmonic(&self) -> usize {
        match self {
            Self::Timbre(timbre) => timbre.highest_harmonic(),
            Self::Drawn(drawn) => {
                drawn.steps.iter().rposition(|&steps| steps > 0).map_or(1, |index| index + 1)
            }
            Self::Partials(partials) => {
                partials.list.iter().map(|partial| partial.harmonic).max().unwrap_or(1)
            }
        }
    }

    /// Tells waveforms apart without reading them through.
    pub(crate) fn digest(&self) -> u64 {
        match self {
            Self::Timbre(timbre) => timbre.index() as u64,
            Self::Drawn(drawn) => drawn.digest,
            Self::Partials(partials) => partials.digest,
        }
    }
}
