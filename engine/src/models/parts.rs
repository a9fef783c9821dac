//! The bindings of the parts that several models have.

use crate::envelope::Envelope;
use crate::modules::envelope::{self, Signal};
use crate::modules::oscillator;
use crate::patch::{Binding, Description, Formula, ModuleEditor, NoteValue};
use crate::sound::{EnvelopeParams, Param};

/// 1 for the hardest note, and less for a soft one by as much as `sensitivity` says.
pub(crate) fn touch(sensitivity: Param) -> Formula {
    1.0 - Formula::share(sensitivity) * (1.0 - Formula::note(NoteValue::Velocity))
}

#[derive(Clone, Copy)]
pub(crate) enum ShapeBindings<'a> {
    /// An ADSR whose decay follows the key.
    Params(EnvelopeParams),
    /// A rise and a fall to 0, which the note-off does not hurry.
    RiseAndFall {
        attack: Param,
        decay: Param,
    },
    Fixed(&'a Envelope),
}

/// An envelope and the range that it moves in.
#[derive(Clone, Copy)]
pub(crate) struct ContourBindings<'a> {
    pub shape: ShapeBindings<'a>,
    pub from: Formula,
    pub to: Formula,
}

impl ContourBindings<'_> {
    pub fn adsr(params: EnvelopeParams, from: impl Into<Formula>, to: Formula) -> Self {
        Self { shape: ShapeBindings::Params(params), from: from.into(), to }
    }

    pub fn constant(value: Formula) -> Self {
        Self { shape: ShapeBindings::Fixed(&Envelope::Constant), from: 0.0.into(), to: value }
    }

    pub fn times(self, factor: Formula) -> Self {
        Self { from: self.from * factor, to: self.to * factor, ..self }
    }

    pub fn add<'p>(
        &self,
        patch: &'p mut Description,
        name: &str,
        signal: Signal,
    ) -> ModuleEditor<'p> {
        let module = patch
            .add(name, envelope::KIND)
            .bind(envelope::SIGNAL, signal)
            .bind(envelope::FROM, self.from)
            .bind(envelope::TO, self.to);
        let key_scale = Formula::note(NoteValue::DecayScale);
        match self.shape {
            ShapeBindings::Params(params) => module
                .bind(envelope::ATTACK, Formula::param(params.attack))
                .bind(envelope::DECAY, Formula::param(params.decay) * key_scale)
                .bind(envelope::SUSTAIN, Formula::param(params.sustain))
                .bind(envelope::RELEASE, Formula::param(params.release)),
            ShapeBindings::RiseAndFall { attack, decay } => module
                .bind(envelope::ATTACK, Formula::param(attack))
                .bind(envelope::DECAY, Formula::param(decay))
                .bind(envelope::SUSTAIN, 0.0)
                .bind(envelope::RELEASE, Formula::param(decay)),
            ShapeBindings::Fixed(shape) => module.bind(envelope::SHAPE, shape.clone()),
        }
    }
}

/// An oscillator that follows the note.
pub(crate) struct OperatorBindings {
    pub waveform: Binding,
    pub ratio: Formula,
    pub detune_hertz: Formula,
    pub phase_cycles: f64,
}

impl OperatorBindings {
    /// At the note's own frequency.
    pub fn playing(waveform: impl Into<Binding>) -> Self {
        Self {
            waveform: waveform.into(),
            ratio: 1.0.into(),
            detune_hertz: 0.0.into(),
            phase_cycles: 0.0,
        }
    }

    pub fn hertz(&self) -> Formula {
        Formula::note(NoteValue::Hertz) * self.ratio + self.detune_hertz
    }

    pub fn add<'p>(&self, patch: &'p mut Description, name: &str) -> ModuleEditor<'p> {
        patch
            .add(name, oscillator::KIND)
            .bind(oscillator::WAVEFORM, self.waveform.clone())
            .bind(oscillator::HERTZ, Formula::note(NoteValue::Hertz))
            .bind(oscillator::RATIO, self.ratio)
            .bind(oscillator::DETUNE, self.detune_hertz)
            .bind(oscillator::PHASE, self.phase_cycles)
    }
}
