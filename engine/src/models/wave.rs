//! Wave: one table, or a morph between two that run in step.

use super::{ContourBindings, OperatorBindings, Stages};
use crate::modules::envelope::Signal;
use crate::modules::{crossfade, oscillator};
use crate::patch::Formula;
use crate::sound::{EnvelopeParams, Param, Sound};

pub(crate) struct WaveBindings<'a> {
    pub first: OperatorBindings,
    /// A second table, and its share from 0 to 1.
    pub morph: Option<(OperatorBindings, ContourBindings<'a>)>,
}

pub(super) fn describe(sound: &Sound, stages: Stages) {
    let table = |wave| OperatorBindings::playing(Formula::param(wave));
    let morph = sound.is_on(Param::MorphOn).then(|| {
        let from = Formula::share(Param::Morph);
        let to = (from + Formula::share(Param::MorphEnvelope)).max(0.0).min(1.0);
        (table(Param::WaveB), ContourBindings::adsr(EnvelopeParams::TONE, from, to))
    });
    WaveBindings { first: table(Param::WaveA), morph }.add(stages);
}

impl WaveBindings<'_> {
    pub fn add(&self, mut stages: Stages) {
        let pitch = stages.add_pitch(Signal::Pitch);
        let level = stages.add_carrier_level();
        let interpolates = stages.interpolates();
        let crossfades = !stages.is_music_kit();
        let mut add_table = |table: &OperatorBindings, name| {
            table
                .add(stages.patch, name)
                .wire(oscillator::AMPLITUDE, level)
                .wire(oscillator::PITCH, pitch)
                .bind(oscillator::INTERPOLATES, interpolates)
                .bind(oscillator::CROSSFADES, crossfades)
                .id()
        };
        let mut signal = add_table(&self.first, "wave A");
        if let Some((second, share)) = &self.morph {
            let second = add_table(second, "wave B");
            let share = share.add(stages.patch, "morph envelope", Signal::Level).id();
            signal = stages
                .patch
                .add("morph", crossfade::KIND)
                .wire(crossfade::FIRST, signal)
                .wire(crossfade::SECOND, second)
                .wire(crossfade::SHARE, share)
                .id();
        }
        stages.finish(signal, 1.0);
    }
}
