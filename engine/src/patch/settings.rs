//! Reading a module's settings through their bindings.

use super::binding::evaluate;
use super::description::{Bound, Constant, ModuleEntry};
use super::{Description, Input, ModuleId, NoteValues, Setting};
use crate::envelope::Envelope;
use crate::sound::Sound;
use crate::waves::Waveform;

/// A description, and all that its bindings can read.
#[derive(Clone, Copy)]
pub(crate) struct Values<'a> {
    pub patch: &'a Description,
    pub sound: &'a Sound,
    pub note: &'a NoteValues,
}

/// The settings of one module, as they are now.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub(super) module: &'a ModuleEntry,
    pub(super) values: Values<'a>,
}

impl<'a> Settings<'a> {
    pub fn note(&self) -> &'a NoteValues {
        self.values.note
    }

    pub fn is_wired(&self, input: &Input) -> bool {
        self.source(input).is_some()
    }

    pub(super) fn source(&self, input: &Input) -> Option<ModuleId> {
        debug_assert!(self.module.kind.has_input(input), "`{}` is another kind's", input.id);
        self.module.wires[input.index]
    }

    pub fn number(&self, setting: &Setting) -> f64 {
        let Bound::Steps { first, count } = self.bound(setting) else {
            return setting.spec.default.into();
        };
        let steps = &self.values.patch.steps[first.into()..][..count.into()];
        evaluate(steps, self.values.sound, self.values.note)
    }

    /// A percentage as a share of 1.
    pub fn share(&self, setting: &Setting) -> f64 {
        self.number(setting) / 100.0
    }

    pub fn is_on(&self, setting: &Setting) -> bool {
        self.number(setting) != 0.0
    }

    pub fn pick<T: Copy>(&self, setting: &Setting, choices: &[T]) -> T {
        choices[(self.number(setting) as usize).min(choices.len() - 1)]
    }

    pub fn waveform(&self, setting: &Setting) -> Waveform {
        match self.constant(setting) {
            Some(Constant::Waveform(waveform)) => waveform.clone(),
            _ => self.values.sound.waveform_at(self.number(setting) as usize),
        }
    }

    /// The envelope that a setting is bound to, unless it is bound to a formula.
    pub fn envelope(&self, setting: &Setting) -> Option<&'a Envelope> {
        match self.constant(setting) {
            Some(Constant::Envelope(envelope)) => Some(envelope),
            _ => None,
        }
    }

    fn constant(&self, setting: &Setting) -> Option<&'a Constant> {
        let Bound::Constant(index) = self.bound(setting) else { return None };
        Some(&self.values.patch.constants[usize::from(index)])
    }

    fn bound(&self, setting: &Setting) -> Bound {
        debug_assert!(
            self.module.kind.has_setting(setting),
            "`{}` is another kind's",
            setting.spec.id
        );
        self.module.bindings[setting.index]
    }
}
