//! What pitch each key has.

mod scala;
mod standard;

pub use scala::{KeyboardMap, ScalaError, Scale};
pub use standard::{MidiTuning, Retuned};

const KEYS: usize = 128;

/// A frequency for each MIDI key. The default is equal temperament with A at 440 Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tuning {
    /// In semitones, such that 69 is 440 Hz. None for a key that is left silent.
    pitches: [Option<f64>; KEYS],
}

impl Default for Tuning {
    fn default() -> Self {
        Self { pitches: std::array::from_fn(|key| Some(key as f64)) }
    }
}

impl Tuning {
    /// From each key's frequency. A key whose frequency is no positive number is left silent.
    pub fn from_hertz(hertz: &[f64; KEYS]) -> Self {
        let pitch = |hertz: f64| 69.0 + 12.0 * (hertz / 440.0).log2();
        Self { pitches: hertz.map(|hertz| Some(pitch(hertz)).filter(|pitch| pitch.is_finite())) }
    }

    /// A key's frequency, unless it is left silent.
    pub fn hertz(&self, key: u8) -> Option<f64> {
        self.pitch(key).map(hertz_of)
    }

    /// The lowest key whose frequency is too high or too low to be a number, if there is one.
    pub fn overflowing_key(&self) -> Option<u8> {
        (0..KEYS as u8).find(|&key| self.hertz(key).is_some_and(|hertz| !hertz.is_normal()))
    }

    pub(crate) fn pitch(&self, key: u8) -> Option<f64> {
        *self.pitches.get(usize::from(key))?
    }
}

/// The frequency of a pitch in equal-tempered semitones, where 69 is 440 Hz.
pub(crate) fn hertz_of(pitch: f64) -> f64 {
    440.0 * ((pitch - 69.0) / 12.0).exp2()
}

/// The pitch from which keys are counted, in semitones.
pub(crate) const MIDDLE_C: f64 = 60.0;
