//! A note's envelopes as a voice's contours.
//!
//! The Music Kit's envelopes run in absolute values, so a rearticulated one glides from wherever it
//! is. A contour runs a level from -2 to 2 within a range. To get the same glide, a later noteOn keeps
//! the range as it was and scales the points instead, as far as the levels allow.

use std::sync::Arc;

use super::catalogue::Family;
use super::defaults;
use super::parameters::{NoteParam, NoteValue};
use super::phrase::Phrase;
use crate::envelope::{Breakpoints, Envelope, Point};
use crate::voice::Contour;

/// The level of an envelope's highest point at the start of a phrase, and its bounds after that.
const FIRST_PEAK: f64 = 0.9;
const LOWEST_PEAK: f64 = 0.3;
const HIGHEST_PEAK: f64 = 1.99;

/// The parameters that give an envelope and its times.
struct EnvelopeParams {
    envelope: NoteParam,
    attack: NoteParam,
    release: NoteParam,
}

/// What an envelope moves.
#[derive(Clone, Copy)]
pub(super) enum Target {
    Amplitude,
    Frequency,
    Morph,
    FirstIndex,
    SecondIndex,
    Noise,
}

impl Target {
    pub const ALL: [Self; 6] = [
        Self::Amplitude,
        Self::Frequency,
        Self::Morph,
        Self::FirstIndex,
        Self::SecondIndex,
        Self::Noise,
    ];

    fn params(self) -> EnvelopeParams {
        use NoteParam::*;
        let (envelope, attack, release) = match self {
            Self::Amplitude => (AmpEnv, AmpAtt, AmpRel),
            Self::Frequency => (FreqEnv, FreqAtt, FreqRel),
            Self::Morph => (WaveformEnv, WaveformAtt, WaveformRel),
            Self::FirstIndex => (M1IndEnv, M1IndAtt, M1IndRel),
            Self::SecondIndex => (M2IndEnv, M2IndAtt, M2IndRel),
            Self::Noise => (NoiseAmpEnv, NoiseAmpAtt, NoiseAmpRel),
        };
        EnvelopeParams { envelope, attack, release }
    }
}

/// An envelope as it was at the last noteOn, with the factor that its levels are scaled by.
#[derive(Clone, Default)]
pub(super) struct ScaledEnvelope {
    scaled: Option<(Breakpoints, f64)>,
    /// The width of the contour's range.
    span: f64,
}

impl Phrase {
    /// The values where the envelope is 0 and where it is 1.
    fn range(&self, target: Target) -> (f64, f64) {
        match target {
            Target::Amplitude => (self.number_or(NoteParam::Amp0, 0.0), self.params.amplitude()),
            Target::Frequency => (self.number_or(NoteParam::Freq0, 0.0), self.params.hertz()),
            Target::Morph => (0.0, 1.0),
            Target::FirstIndex if self.patch.family() == Family::Shape => {
                let bright = self.number_or(NoteParam::Bright, defaults::INDEX_BRIGHTNESS);
                let from = self.number_or(NoteParam::M1Ind0, 0.0);
                let to = self.number_or(NoteParam::M1Ind1, defaults::SHAPE_INDEX);
                (bright * from, bright * to)
            }
            Target::FirstIndex => self.first_deviation_hertz(),
            Target::SecondIndex => self.second_deviation_hertz(),
            Target::Noise => (
                self.number_or(NoteParam::NoiseAmp0, 0.0),
                self.number_or(NoteParam::NoiseAmp1, 0.007),
            ),
        }
    }

    pub(super) fn scaled_envelope(&self, target: Target) -> ScaledEnvelope {
        let Some(NoteValue::Envelope(written)) = self.params.get(target.params().envelope) else {
            return ScaledEnvelope::default();
        };
        if self.patch.family() == Family::Simp {
            return ScaledEnvelope::default();
        }
        let (from, to) = self.range(target);
        let peak = written.points.iter().map(|point| point.level.abs()).fold(1e-9, f64::max);
        let kept = peak * (to - from) / self.envelopes[target as usize].span;
        let scaled_peak = match target {
            // These two span the whole of a signal's range already.
            Target::Morph => peak.min(HIGHEST_PEAK),
            Target::FirstIndex if self.patch.family() == Family::Shape => {
                peak.clamp(1.0, HIGHEST_PEAK)
            }
            _ if kept.is_finite() && kept > 0.0 => kept.clamp(LOWEST_PEAK, HIGHEST_PEAK),
            _ => FIRST_PEAK,
        };
        let factor = scaled_peak / peak;
        let scale = |point: &Point| Point { level: point.level * factor, ..*point };
        let shape = Breakpoints {
            points: Arc::from_iter(written.points.iter().map(scale)),
            stick: written.stick,
            attack_seconds: self.seconds(target.params().attack),
            release_seconds: None,
        };
        ScaledEnvelope { scaled: Some((shape, factor)), span: (to - from) / factor }
    }

    /// A target's contour, with its values multiplied by `gain`.
    pub(super) fn contour(&self, target: Target, gain: f64) -> Contour {
        let (from, to) = self.range(target);
        let Some((shape, factor)) = &self.envelopes[target as usize].scaled else {
            return Contour::constant(to * gain);
        };
        Contour {
            envelope: Envelope::Breakpoints(Breakpoints {
                release_seconds: self.seconds(target.params().release),
                ..shape.clone()
            }),
            from: from * gain,
            to: (from + (to - from) / factor) * gain,
        }
    }

    /// The frequency that the oscillators are set to, and that the pitch contour multiplies.
    pub(super) fn base_hertz(&self) -> f64 {
        let (from, to) = self.range(Target::Frequency);
        let hertz = match &self.envelopes[Target::Frequency as usize].scaled {
            Some((_, factor)) if self.flavor.has_pitch_envelope => {
                from.abs().max((from + FIRST_PEAK * (to - from) / factor).abs())
            }
            _ => to.abs(),
        };
        hertz.clamp(1e-3, self.rate_hz)
    }
}
