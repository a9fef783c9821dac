//! Wind: a pipe, and the breath that blows it.

use super::{ContourBindings, Stages};
use crate::modules::envelope::{self, Signal};
use crate::modules::noise;
use crate::modules::pipe::{self, Pipe};
use crate::patch::{Formula, NoteValue};
use crate::sound::{EnvelopeParams, Param, Sound};

/// The breath begins where the pipe is about to speak.
const FIRST_BREATH: f64 = 0.5;

pub(crate) struct WindBindings<'a> {
    pub pipe: Pipe,
    /// From 0 to 1.
    pub breath: ContourBindings<'a>,
    pub noise_percent: Formula,
    pub brightness_percent: Formula,
}

pub(super) fn describe(sound: &Sound, stages: Stages) {
    let peak = 0.6 + 0.4 * Formula::share(Param::WindBreath);
    let bindings = WindBindings {
        pipe: sound.pick(Param::WindPipe, Pipe::ALL),
        breath: ContourBindings::adsr(EnvelopeParams::TONE, FIRST_BREATH, peak),
        noise_percent: Formula::param(Param::WindNoise),
        brightness_percent: Formula::param(Param::WindBrightness),
    };
    bindings.add(stages);
}

impl WindBindings<'_> {
    pub fn add(&self, mut stages: Stages) {
        let pitch = stages.add_pitch(Signal::WaveguidePitch);
        let lowest_ratio = stages.lowest_pitch_ratio();
        let turbulence = stages.patch.add("turbulence", noise::KIND).id();
        let breath = self
            .breath
            .add(stages.patch, "breath envelope", Signal::Level)
            .bind(envelope::SCALE, self.pipe.full_breath())
            .id();
        let pipe = stages
            .patch
            .add("pipe", pipe::KIND)
            .wire(pipe::PITCH, pitch)
            .wire(pipe::BREATH, breath)
            .wire(pipe::TURBULENCE, turbulence)
            .bind(pipe::PIPE, self.pipe)
            .bind(pipe::HERTZ, Formula::note(NoteValue::Hertz))
            .bind(pipe::LOWEST_RATIO, lowest_ratio)
            .bind(pipe::NOISE, self.noise_percent)
            .bind(pipe::BRIGHTNESS, self.brightness_percent)
            .id();
        stages.block_dc_under(Formula::note(NoteValue::Hertz));
        stages.finish(pipe, pipe::LEVEL);
    }
}
