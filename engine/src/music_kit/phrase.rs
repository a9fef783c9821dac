//! A phrase: one voice's life, and the parameters that it has gathered.

use super::catalogue::{Family, Feature, MusicKitPatch};
use super::contours::{ScaledEnvelope, Target};
use super::parameters::{NoteParam, NoteParams, NoteValue};
use super::tables::Tables;

/// What a string hears only when it is plucked.
const PLUCKED_ONLY: [NoteParam; 5] = [
    NoteParam::Amp1,
    NoteParam::Bright,
    NoteParam::Velocity,
    NoteParam::VelocitySensitivity,
    NoteParam::PickNoise,
];

/// Which of a SynthPatch's optional unit generators a phrase has.
#[derive(Clone, Copy)]
pub(super) struct Flavor {
    pub has_periodic_vibrato: bool,
    pub has_random_vibrato: bool,
    pub has_pitch_envelope: bool,
    pub has_pick_noise: bool,
}

impl Flavor {
    fn choose(patch: MusicKitPatch, mentioned: &NoteParams, first: &NoteParams) -> Self {
        // A depth of 0 at the start drops that vibrato, except in Shapev.
        let keeps = |depth| {
            patch.has(Feature::Vibrato)
                && (patch.family() == Family::Shape || first.number(depth) != Some(0.0))
        };
        let mentions_periodic =
            mentioned.has(NoteParam::SvibAmp1) || mentioned.has(NoteParam::SvibAmp0);
        Self {
            has_periodic_vibrato: mentions_periodic && keeps(NoteParam::SvibAmp1),
            has_random_vibrato: mentioned.has(NoteParam::RvibAmp) && keeps(NoteParam::RvibAmp),
            has_pitch_envelope: mentioned.has(NoteParam::FreqEnv)
                && patch.family().takes_pitch_envelope(),
            has_pick_noise: mentioned.has(NoteParam::PickNoise),
        }
    }
}

/// The notes that share a tag, as a SynthPatch remembers them.
#[derive(Clone)]
pub struct Phrase {
    pub(super) patch: MusicKitPatch,
    pub(super) flavor: Flavor,
    pub(super) rate_hz: f64,
    pub(super) written_rate_hz: f64,
    pub(super) params: NoteParams,
    /// For a string, the parameters as they were at the last noteOn.
    pub(super) plucked: NoteParams,
    pub(super) envelopes: [ScaledEnvelope; Target::ALL.len()],
    pub(super) tables: Tables,
    pub(super) seed: u32,
}

impl Phrase {
    /// A phrase that has had no note yet. Its voice gets only the unit generators that a parameter
    /// in `mentioned` has a use for, and that `first` does not turn off. It runs at `rate_hz`, with
    /// the timbre that the Music Kit gave at `written_rate_hz`.
    pub fn new(
        patch: MusicKitPatch,
        mentioned: &NoteParams,
        first: &NoteParams,
        rate_hz: f64,
        written_rate_hz: f64,
    ) -> Self {
        Self {
            patch,
            flavor: Flavor::choose(patch, mentioned, first),
            rate_hz,
            written_rate_hz,
            params: NoteParams::default(),
            plucked: NoteParams::default(),
            envelopes: Default::default(),
            tables: Tables::default(),
            seed: 0,
        }
    }

    /// Takes a noteOn, the first or a later one, with a seed for its noise.
    pub fn articulate(&mut self, params: &NoteParams, seed: u32) {
        self.seed = seed;
        if self.patch.is_plucked() {
            self.params.set(NoteParam::PickNoise, NoteValue::Number(0.0));
            self.update(params);
            for param in PLUCKED_ONLY {
                if let Some(value) = self.params.get(param) {
                    self.plucked.set(param, value.clone());
                }
            }
        } else {
            self.update(params);
            self.envelopes = Target::ALL.map(|target| self.scaled_envelope(target));
        }
    }

    /// The SynthPatch that plays it.
    pub fn patch(&self) -> MusicKitPatch {
        self.patch
    }

    pub(super) fn update(&mut self, params: &NoteParams) {
        self.params.merge(params);
        self.tables.select(params, &self.params, self.patch);
    }

    /// A time, which cannot be negative.
    pub(super) fn seconds(&self, param: NoteParam) -> Option<f64> {
        self.params.number(param).map(|seconds| seconds.max(0.0))
    }

    pub(super) fn number_or(&self, param: NoteParam, default: f64) -> f64 {
        self.params.number_or(param, default)
    }
}
