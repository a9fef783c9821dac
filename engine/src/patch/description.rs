//! Modules, wires and bindings.

use arrayvec::{ArrayString, ArrayVec};

use super::binding::Step;
use super::kind::{MAX_INPUTS, MAX_SETTINGS};
use super::{Binding, Input, ModuleKind, NoteValues, PatchError, Setting, Takes, Values};
use crate::envelope::Envelope;
use crate::sound::{ModSource, Sound};
use crate::template::{PatchGraph, PatchTemplate};
use crate::waves::Waveform;

/// The most modules in a patch.
pub const MAX_MODULES: usize = 128;
pub(super) const MAX_NAME_BYTES: usize = 28;
pub(super) const MAX_STEPS: usize = 1024;
pub(super) const MAX_CONSTANTS: usize = 32;

pub(super) type Name = ArrayString<MAX_NAME_BYTES>;

/// A module of a [`Description`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ModuleId(pub(super) u8);

/// Where a setting's binding is kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bound {
    Default,
    Steps { first: u16, count: u8 },
    Constant(u8),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Constant {
    Waveform(Waveform),
    Envelope(Envelope),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ModuleEntry {
    pub name: Name,
    pub kind: &'static ModuleKind,
    pub wires: [Option<ModuleId>; MAX_INPUTS],
    pub bindings: [Bound; MAX_SETTINGS],
}

/// One voice: its modules, the wires between them, and the bindings of their settings.
///
/// The first mistake in making it is kept, and [`Self::template`] reports it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Description {
    pub(super) modules: ArrayVec<ModuleEntry, MAX_MODULES>,
    pub(super) steps: ArrayVec<Step, MAX_STEPS>,
    pub(super) constants: ArrayVec<Constant, MAX_CONSTANTS>,
    /// The sources of modulation that its formulas read.
    sources: ArrayVec<ModSource, { ModSource::ALL.len() }>,
    pub(super) error: Option<PatchError>,
}

impl Description {
    /// Adds a module under a name of its own. Its settings begin at their defaults.
    pub fn add(&mut self, name: &str, kind: &'static ModuleKind) -> ModuleEditor<'_> {
        let id = ModuleId(self.modules.len() as u8);
        let name = Name::from(name).unwrap_or_else(|_| {
            self.fail(PatchError::LongName);
            Name::new()
        });
        if self.modules.iter().any(|module| module.name == name) {
            self.fail(PatchError::SameName(name));
        }
        let wires = [None; MAX_INPUTS];
        let bindings = [Bound::Default; MAX_SETTINGS];
        if self.modules.try_push(ModuleEntry { name, kind, wires, bindings }).is_err() {
            self.fail(PatchError::Size);
        }
        self.edit(id)
    }

    /// Goes back to a module, as a wire that closes a loop has to. Such a wire is one tick late.
    pub fn edit(&mut self, id: ModuleId) -> ModuleEditor<'_> {
        ModuleEditor { patch: self, id }
    }

    /// Each module's name and kind, in the order in which they were added.
    pub fn modules(&self) -> impl Iterator<Item = (&str, &'static ModuleKind)> {
        self.modules.iter().map(|module| (module.name.as_str(), module.kind))
    }

    /// Checks it, and derives the template that it has with this sound.
    pub fn template(&self, sound: &Sound) -> Result<PatchTemplate, PatchError> {
        let mut graph = PatchGraph::new();
        Values { patch: self, sound, note: &NoteValues::default() }.add_units(&mut graph)?;
        Ok(graph.build()?)
    }

    pub(crate) fn sources(&self) -> &[ModSource] {
        &self.sources
    }

    /// Whether any module holds its note's sound.
    pub(crate) fn rings(&self) -> bool {
        self.modules.iter().any(|module| (module.kind.rings)())
    }

    pub(crate) fn clear(&mut self) {
        self.modules.clear();
        self.steps.clear();
        self.constants.clear();
        self.sources.clear();
        self.error = None;
    }

    /// Touches only the memory that is in use, where an assignment would copy all of it.
    pub(crate) fn copy_from(&mut self, other: &Self) {
        self.modules.clone_from(&other.modules);
        self.steps.clone_from(&other.steps);
        self.constants.clone_from(&other.constants);
        self.sources.clone_from(&other.sources);
        self.error = other.error;
    }

    fn fail(&mut self, error: PatchError) {
        self.error.get_or_insert(error);
    }

    fn store_steps(&mut self, steps: &[Step]) -> Result<Bound, PatchError> {
        let first = self.steps.len() as u16;
        self.steps.try_extend_from_slice(steps).map_err(|_| PatchError::Size)?;
        for &step in steps {
            if let Step::Source(source) = step
                && !self.sources.contains(&source)
            {
                self.sources.push(source);
            }
        }
        Ok(Bound::Steps { first, count: steps.len() as u8 })
    }

    fn store_constant(&mut self, constant: Constant) -> Result<Bound, PatchError> {
        self.constants.try_push(constant).map_err(|_| PatchError::Size)?;
        Ok(Bound::Constant(self.constants.len() as u8 - 1))
    }

    fn bind(&mut self, id: ModuleId, setting: &Setting, to: Binding) -> Result<(), PatchError> {
        let index = usize::from(id.0);
        let ModuleEntry { name: module, kind, .. } =
            *self.modules.get(index).ok_or(PatchError::Size)?;
        let unsuited = PatchError::Binding { module, setting: setting.spec.id };
        let too_long = PatchError::Formula { module, setting: setting.spec.id };
        if !kind.has_setting(setting) {
            return Err(unsuited);
        }
        let bound = match (to, setting.takes) {
            (Binding::Formula(formula), _) => self.store_steps(formula.steps().ok_or(too_long)?),
            (Binding::Waveform(waveform), Takes::Waveform) => {
                self.store_constant(Constant::Waveform(waveform))
            }
            (Binding::Envelope(envelope), Takes::Envelope) => {
                self.store_constant(Constant::Envelope(envelope))
            }
            _ => Err(unsuited),
        };
        self.modules[index].bindings[setting.index] = bound?;
        Ok(())
    }

    fn wire(
        &mut self,
        id: ModuleId,
        input: &Input,
        from: Option<ModuleId>,
    ) -> Result<(), PatchError> {
        let module = self.modules.get_mut(usize::from(id.0)).ok_or(PatchError::Size)?;
        if !module.kind.has_input(input) {
            return Err(PatchError::Wire { module: module.name, input: input.id });
        }
        module.wires[input.index] = from;
        Ok(())
    }
}

/// Wires and binds one module.
pub struct ModuleEditor<'a> {
    patch: &'a mut Description,
    id: ModuleId,
}

impl ModuleEditor<'_> {
    /// Feeds an input from another module's output, or from none.
    pub fn wire(self, input: &Input, from: impl Into<Option<ModuleId>>) -> Self {
        if let Err(error) = self.patch.wire(self.id, input, from.into()) {
            self.patch.fail(error);
        }
        self
    }

    /// Feeds a setting.
    pub fn bind(self, setting: &Setting, to: impl Into<Binding>) -> Self {
        if let Err(error) = self.patch.bind(self.id, setting, to.into()) {
            self.patch.fail(error);
        }
        self
    }

    /// The module, for wiring it to others.
    pub fn id(self) -> ModuleId {
        self.id
    }
}
