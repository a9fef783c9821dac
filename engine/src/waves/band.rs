//! The pitch that a table is made for, and how many harmonics that leaves room for.

use super::{Waveform, digest};

pub(super) const MIN_WORDS: usize = 256;
pub(super) const MAX_WORDS: usize = 2048;
const AUDIBLE_HZ: f64 = 20_000.0;
/// Leaves two semitones for bend and vibrato before a harmonic folds back into hearing.
const HIGHEST_SHARE_OF_RATE: f64 = 0.454;
/// A table will do while it has this share of the harmonics that there is room for.
const LEAST_SHARE_OF_HARMONICS: f64 = 0.78;
/// One with formants will do only this near its pitch, since they move with it.
const FORMANT_SLACK_SEMITONES: f64 = 0.75;

/// The frequencies that an oscillator is about to play at.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    pub hertz: f64,
    /// The highest that a pitch envelope or a vibrato takes it to.
    pub highest_hertz: f64,
    /// The most that the modulation of its phase adds to that, and the index of the modulation.
    pub deviation_hertz: f64,
    pub index: f64,
}

impl Reach {
    pub fn steady(hertz: f64) -> Self {
        Self { hertz, highest_hertz: hertz, deviation_hertz: 0.0, index: 0.0 }
    }

    /// The highest harmonic that has no sideband folding back into hearing.
    pub fn most_harmonics(self, sample_rate_hz: f64) -> usize {
        let room_hz = sample_rate_hz - AUDIBLE_HZ.min(HIGHEST_SHARE_OF_RATE * sample_rate_hz);
        let peak_hertz = (self.highest_hertz + self.deviation_hertz).max(1.0);
        let harmonics = room_hz / peak_hertz;
        if self.index <= 0.0 {
            return harmonics as usize;
        }
        // Sidebands go on past the deviation, and are 50 dB down after about so many more.
        let further_sidebands = 2.5 * (harmonics * self.index).cbrt();
        let further_hertz = further_sidebands * self.deviation_hertz / self.index;
        ((room_hz - further_hertz) / peak_hertz) as usize
    }
}

/// The pitch that a table is made for, to the nearest semitone, and its highest harmonic.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Band {
    key: i32,
    pub(super) harmonics: usize,
}

fn pitch_of(hertz: f64) -> f64 {
    69.0 + 12.0 * (hertz.max(8.0) / 440.0).log2()
}

impl Band {
    pub fn of(hertz: f64, sample_rate_hz: f64) -> Self {
        let key = pitch_of(hertz).round() as i32;
        let room_hz = AUDIBLE_HZ.min(HIGHEST_SHARE_OF_RATE * sample_rate_hz);
        Self { key, harmonics: ((room_hz / Self { key, harmonics: 0 }.hertz()) as usize).max(1) }
    }

    pub(super) fn hertz(self) -> f64 {
        440.0 * (f64::from(self.key - 69) / 12.0).exp2()
    }

    /// With no more than so many harmonics. Many are rounded down, so that notes share their tables.
    pub fn up_to(self, harmonics: usize) -> Self {
        if harmonics >= self.harmonics {
            return self;
        }
        let step = (harmonics / 16 + 1).next_power_of_two() / 2;
        Self { harmonics: (harmonics - harmonics % step.max(1)).max(1), ..self }
    }

    /// With no more harmonics than a table of this length holds.
    pub fn fitting(self, words: usize) -> Self {
        // Past a quarter of the length, interpolation would dull a harmonic and add its image.
        self.capped(if words == MIN_WORDS { words / 2 - 1 } else { words / 4 })
    }

    pub(super) fn capped(self, harmonics: usize) -> Self {
        Self { harmonics: self.harmonics.min(harmonics), ..self }
    }

    pub fn harmonics_of(self, waveform: &Waveform) -> usize {
        self.harmonics.min(waveform.highest_harmonic())
    }

    /// Whether a table that cannot be crossfaded should stay at `hertz`.
    pub fn serves(self, hertz: f64) -> bool {
        (LEAST_SHARE_OF_HARMONICS..1.17).contains(&(hertz.max(8.0) / self.hertz()))
    }

    /// Whether a table for this band is near enough to one for `other`, at `hertz`.
    pub fn will_do_for(self, other: Self, hertz: f64, waveform: &Waveform) -> bool {
        let share = self.harmonics_of(waveform) as f64 / other.harmonics_of(waveform) as f64;
        let is_near = (pitch_of(hertz) - f64::from(self.key)).abs() <= FORMANT_SLACK_SEMITONES;
        share >= LEAST_SHARE_OF_HARMONICS && (is_near || !waveform.has_formants())
    }

    pub fn gives_same_table(self, other: Self, waveform: &Waveform) -> bool {
        self.harmonics_of(waveform) == other.harmonics_of(waveform)
            && (self.key == other.key || !waveform.has_formants())
    }

    /// The shortest table in which linear interpolation keeps a sawtooth's images under -67 dB.
    pub fn words_for(self, waveform: &Waveform) -> usize {
        let harmonics = self.harmonics_of(waveform) as f64;
        ((42.0 * harmonics.powf(0.75)) as usize).next_power_of_two().clamp(2 * MIN_WORDS, MAX_WORDS)
    }

    /// What tells a table from all others. Most waveforms give the same one at many pitches.
    pub(super) fn table_key(self, waveform: &Waveform, words: usize) -> u64 {
        let key = waveform.has_formants().then_some(self.key);
        digest((waveform.digest(), words, self.harmonics_of(waveform), key))
    }
}
