//! Shape: an oscillator, whose level is the index, through a sum of Chebyshev polynomials.

use super::{ContourBindings, OperatorBindings, Stages, touch};
use crate::modules::envelope::Signal;
use crate::modules::{oscillator, shaper};
use crate::patch::{Binding, Formula, NoteValue};
use crate::sound::{EnvelopeParams, Param, Sound};
use crate::waves::Waveform;

pub(crate) struct ShaperBindings<'a> {
    pub drive: OperatorBindings,
    pub curve: Binding,
    pub index: ContourBindings<'a>,
}

pub(super) fn describe(_: &Sound, stages: Stages) {
    let peak = Formula::share(Param::ShapeIndex) * touch(Param::ShapeVelocity);
    let floor = peak * (1.0 - Formula::share(Param::ShapeEnvelope));
    let bindings = ShaperBindings {
        drive: OperatorBindings::playing(Waveform::SINE),
        curve: Formula::param(Param::ShapeCurve).into(),
        index: ContourBindings::adsr(EnvelopeParams::TONE, floor, peak),
    };
    bindings.add(stages);
}

impl ShaperBindings<'_> {
    pub fn add(&self, mut stages: Stages) {
        let pitch = stages.add_pitch(Signal::Pitch);
        let interpolates = stages.interpolates();
        let is_music_kit = stages.is_music_kit();
        let index = self.index.add(stages.patch, "index envelope", Signal::Level).id();
        let drive = self
            .drive
            .add(stages.patch, "drive")
            .wire(oscillator::AMPLITUDE, index)
            .wire(oscillator::PITCH, pitch)
            .bind(oscillator::INTERPOLATES, interpolates)
            .bind(oscillator::CROSSFADES, !is_music_kit)
            .id();
        let shaper = stages
            .patch
            .add("shaper", shaper::KIND)
            .wire(shaper::IN, drive)
            .wire(shaper::DRIVE, (!is_music_kit).then_some(index))
            .bind(shaper::CURVE, self.curve.clone())
            .bind(shaper::HERTZ, Formula::note(NoteValue::Hertz))
            .id();
        // The shaper knows the DC of a sine alone.
        if !is_music_kit && self.drive.waveform != Waveform::SINE.into() {
            stages.block_dc();
        }
        stages.finish(shaper, if is_music_kit { 1.0 } else { shaper::DRIVEN_LEVEL });
    }
}
