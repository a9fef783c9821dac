//! Pluck. Its filters were given per sample, so they are turned into times and frequencies at the rate
//! that the score was written for.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::defaults;
use super::parameters::NoteParam;
use super::phrase::Phrase;
use crate::envelope::{Breakpoints, Envelope, Point};
use crate::voice::{Contour, Pluck};

/// 60 dB as the Music Kit rounds it, which its decay times depend on. It is 6.9078 to more places.
const ROUNDED_NEPERS_IN_60_DB: f64 = 6.91;
/// The Music Kit's noise is flat. Plucking at the golden section is the nearest to that, since it
/// silences no harmonic.
const POSITION: f64 = 0.382;
const SHORTEST_SECONDS: f64 = 1e-5;

impl Phrase {
    fn release_seconds(&self) -> f64 {
        self.number_or(NoteParam::AmpRel, defaults::PLUCK_RELEASE_SECONDS).max(SHORTEST_SECONDS)
    }

    pub(super) fn pluck(&self, hertz: f64) -> Pluck {
        let sustain = self.number_or(NoteParam::Sustain, 0.0).clamp(0.0, 0.999);
        // What the two-point average in the loop takes from a frequency, in nepers a second.
        let filter_loss = |at_hertz: f64| {
            let sine = (PI * at_hertz / self.written_rate_hz).min(1.5).sin();
            -0.5 * hertz * (-(1.0 - sustain * sustain) * sine * sine).ln_1p()
        };
        let with_filter = |seconds: f64| {
            let added = if seconds > 0.0 { ROUNDED_NEPERS_IN_60_DB / seconds } else { 0.0 };
            ROUNDED_NEPERS_IN_60_DB / (added + filter_loss(hertz))
        };
        let bright =
            self.plucked.number_or(NoteParam::Bright, 0.5) * self.plucked.velocity_brightness();
        // The gain of the pluck's lowpass at the fundamental.
        let gain = (1.0 - 10f64.powf(-3.0 * bright.clamp(0.0, 0.999)) / 0.999).max(0.001);
        let least_scrape_seconds = if self.flavor.has_pick_noise { SHORTEST_SECONDS } else { 0.0 };
        Pluck {
            brightness_hertz: hertz * gain / (1.0 - gain * gain).sqrt(),
            decay_seconds: with_filter(self.number_or(NoteParam::Decay, 0.0)),
            treble_seconds: ROUNDED_NEPERS_IN_60_DB / filter_loss(Pluck::TREBLE_HZ),
            damped_seconds: with_filter(self.release_seconds()),
            noise: 1.0,
            position: POSITION,
            // The first period of the noise is in the string from the start.
            scrape_seconds: (self.plucked.number_or(NoteParam::PickNoise, 0.0) - 1.0 / hertz)
                .max(least_scrape_seconds),
        }
    }

    /// It stays level while the string is damped, and then ends the voice.
    pub(super) fn pluck_amplitude(&self, volume_gain: f64) -> Contour {
        let noise_gain = FRAC_1_SQRT_2 * (Pluck::NOISE_RATE_HZ / self.written_rate_hz).sqrt();
        let amplitude = self.plucked.amplitude();
        let point = |seconds| Point { seconds, level: 1.0, smoothing: 1.0 };
        Contour {
            envelope: Envelope::Breakpoints(Breakpoints {
                points: [point(0.0), point(self.release_seconds())].into(),
                stick: Some(0),
                attack_seconds: None,
                release_seconds: None,
            }),
            from: 0.0,
            to: amplitude * noise_gain * volume_gain,
        }
    }
}
