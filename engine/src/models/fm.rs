//! FM: a carrier and one or two modulators.
//!
//! The instrument modulates phase. True frequency modulation, which the Music Kit's patches keep,
//! goes out of tune as soon as a modulator has any DC, and in a cascade or with feedback it has.

use super::{ContourBindings, OperatorBindings, Stages, touch};
use crate::modules::envelope::Signal;
use crate::modules::{add, multiply, noise, oscillator};
use crate::patch::{Formula, ModuleId, NoteValue};
use crate::sound::Param::{self, *};
use crate::sound::{EnvelopeParams, Sound};
use crate::waves::Waveform;

/// Up to here, feedback gives a sawtooth. Beyond it, it breaks into noise.
const MAX_FEEDBACK_INDEX: f64 = 2.5;
const MAX_NOISE_RADIANS: f64 = 4.0;

/// Where the second modulator goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Routing {
    /// Into the first.
    Cascade,
    /// Into the carrier, beside the first.
    Parallel,
}

pub(crate) struct ModulatorBindings<'a> {
    pub operator: OperatorBindings,
    pub index: ContourBindings<'a>,
}

pub(crate) struct FmBindings<'a> {
    pub carrier: OperatorBindings,
    pub first: ModulatorBindings<'a>,
    pub second: Option<(Routing, ModulatorBindings<'a>)>,
    /// The index by which the modulator at the top of the chain modulates itself.
    pub feedback: Option<Formula>,
    /// Noise into the modulators at the top of the chain.
    pub noise: Option<ContourBindings<'a>>,
    /// Whether every operator [keeps step](keeps_step).
    pub is_in_step: bool,
}

/// Sines in step make an odd function, which has no DC. Anything else can put a sideband there.
pub(crate) fn keeps_step(waveform: &Waveform, ratio: f64, detune_hertz: f64) -> bool {
    waveform.is_sine() && detune_hertz == 0.0 && (2.0 * ratio).fract() == 0.0
}

#[derive(Clone, Copy)]
struct ModulatorParams {
    wave: Param,
    ratio: Param,
    detune: Param,
    index: Param,
    envelope: EnvelopeParams,
}

const FIRST: ModulatorParams = ModulatorParams {
    wave: Mod1Wave,
    ratio: Mod1Ratio,
    detune: Mod1Detune,
    index: Mod1Index,
    envelope: EnvelopeParams::TONE,
};
const SECOND: ModulatorParams = ModulatorParams {
    wave: Mod2Wave,
    ratio: Mod2Ratio,
    detune: Mod2Detune,
    index: Mod2Index,
    envelope: EnvelopeParams::TONE_2,
};

impl ModulatorParams {
    fn bindings(self) -> ModulatorBindings<'static> {
        let key_scale = (Formula::note(NoteValue::Octaves) * Formula::share(FmKeyScaling)).exp2();
        let index = Formula::param(self.index) * (touch(FmVelocity) * key_scale);
        ModulatorBindings {
            operator: OperatorBindings {
                detune_hertz: Formula::param(self.detune),
                ..operator(self.wave, self.ratio)
            },
            index: ContourBindings::adsr(self.envelope, 0.0, index),
        }
    }

    fn keeps_step(self, sound: &Sound) -> bool {
        keeps_step(&sound.waveform(self.wave), sound.number(self.ratio), sound.number(self.detune))
    }
}

fn operator(wave: Param, ratio: Param) -> OperatorBindings {
    OperatorBindings {
        ratio: Formula::param(ratio),
        ..OperatorBindings::playing(Formula::param(wave))
    }
}

pub(super) fn describe(sound: &Sound, stages: Stages) {
    let routing = sound.pick(FmRouting, [None, Some(Routing::Cascade), Some(Routing::Parallel)]);
    let noise = Formula::share(Noise);
    let bindings = FmBindings {
        carrier: operator(CarrierWave, CarrierRatio),
        first: FIRST.bindings(),
        second: routing.map(|routing| (routing, SECOND.bindings())),
        feedback: sound.is_on(FeedbackOn).then(|| MAX_FEEDBACK_INDEX * Formula::share(Feedback)),
        noise: sound
            .is_on(NoiseOn)
            .then(|| ContourBindings::constant(MAX_NOISE_RADIANS * (noise * noise * noise))),
        is_in_step: keeps_step(&sound.waveform(CarrierWave), sound.number(CarrierRatio), 0.0)
            && FIRST.keeps_step(sound)
            && (routing.is_none() || SECOND.keeps_step(sound)),
    };
    bindings.add(stages);
}

/// A modulator's place in the chain.
#[derive(Clone, Copy)]
struct Place {
    /// Those of its oscillator and of its envelope.
    names: [&'static str; 2],
    pitch: Option<ModuleId>,
    input: Option<ModuleId>,
    /// Whether that input is the noise.
    is_at_top: bool,
    feedback: Option<Formula>,
}

impl FmBindings<'_> {
    pub fn add(&self, mut stages: Stages) {
        let has_dc = !self.is_in_step || self.feedback.is_some() || self.noise.is_some();
        if has_dc && !stages.is_music_kit() {
            // Feedback brings DC from the first cycle on.
            let lowest_ratio = self.carrier.ratio.min(self.first.operator.ratio).min(1.0);
            let lowest_hertz = Formula::note(NoteValue::Hertz) * lowest_ratio;
            stages.block_dc_under(if self.feedback.is_some() { lowest_hertz } else { 0.0.into() });
        }
        let pitch = stages.add_pitch(Signal::Pitch);
        let modulation = self.add_modulators(&mut stages, pitch);
        if !stages.is_music_kit() {
            stages.leave_room_for_dc();
        }
        let level = stages.add_carrier_level();
        let interpolates = stages.interpolates();
        let is_true_fm = stages.is_music_kit();
        let carrier = self
            .carrier
            .add(stages.patch, "carrier")
            .wire(oscillator::AMPLITUDE, level)
            .wire(oscillator::PITCH, pitch)
            .wire(oscillator::IN, modulation)
            .bind(oscillator::INTERPOLATES, interpolates)
            .bind(oscillator::TRUE_FM, is_true_fm)
            .bind(oscillator::BLOCKS_DC, !has_dc)
            .id();
        stages.finish(carrier, 1.0);
    }

    /// Returns what modulates the carrier.
    fn add_modulators(&self, stages: &mut Stages, pitch: Option<ModuleId>) -> ModuleId {
        let first_place = Place {
            names: ["modulator 1", "index 1"],
            pitch,
            input: self.noise.as_ref().map(|level| add_noise(stages, level)),
            is_at_top: true,
            feedback: self.feedback,
        };
        let second_place = Place { names: ["modulator 2", "index 2"], ..first_place };
        match &self.second {
            None => self.first.add(stages, first_place),
            Some((Routing::Cascade, second)) => {
                let input = Some(second.add(stages, second_place));
                let place = Place { input, is_at_top: false, feedback: None, ..first_place };
                self.first.add(stages, place)
            }
            Some((Routing::Parallel, second)) => {
                let second = second.add(stages, Place { feedback: None, ..second_place });
                let first = self.first.add(stages, first_place);
                let sum = stages.patch.add("modulators", add::KIND);
                sum.wire(add::FIRST, first).wire(add::SECOND, second).id()
            }
        }
    }
}

impl ModulatorBindings<'_> {
    fn add(&self, stages: &mut Stages, place: Place) -> ModuleId {
        let [name, index_name] = place.names;
        let is_true_fm = stages.is_music_kit();
        let interpolates = stages.interpolates() && !is_true_fm;
        let index = if is_true_fm {
            self.index.times(self.operator.hertz()).add(stages.patch, index_name, Signal::Deviation)
        } else {
            self.index.add(stages.patch, index_name, Signal::Radians)
        };
        let index = index.id();
        let mut module = self
            .operator
            .add(stages.patch, name)
            .wire(oscillator::AMPLITUDE, index)
            .wire(oscillator::PITCH, place.pitch)
            .wire(oscillator::IN, place.input)
            .bind(oscillator::INTERPOLATES, interpolates)
            .bind(oscillator::CROSSFADES, !is_true_fm)
            .bind(oscillator::TRUE_FM, is_true_fm);
        // The Music Kit's noise is in hertz of the note's frequency.
        if is_true_fm && place.is_at_top {
            module = module.bind(oscillator::TRUE_FM_GAIN, self.operator.ratio);
        }
        if let Some(feedback) = place.feedback {
            module =
                module.bind(oscillator::FEEDBACK_ON, true).bind(oscillator::FEEDBACK, feedback);
        }
        module.id()
    }
}

fn add_noise(stages: &mut Stages, level: &ContourBindings) -> ModuleId {
    let is_true_fm = stages.is_music_kit();
    let signal = if is_true_fm { Signal::Deviation } else { Signal::NoiseRadians };
    let noise = stages.patch.add("noise", noise::KIND).bind(noise::STEPPED, is_true_fm).id();
    let level = level.add(stages.patch, "noise level", signal).id();
    let amplifier = stages.patch.add("noise amplifier", multiply::KIND);
    amplifier.wire(multiply::FIRST, noise).wire(multiply::SECOND, level).id()
}
