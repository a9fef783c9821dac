//! The generic voice, which plays any description.

use arrayvec::ArrayVec;

use super::states::{SoundingModule, States};
use super::templates::Templates;
use super::{Context, MAX_MODULES, Module, Settings, Start, Values};
use crate::instrument::{Stage, Wake};
use crate::orchestra::Shortage;
use crate::template::PatchTemplate;
use crate::waves::TableMaker;

/// What the voices of an instrument share. Only [`Self::new`] allocates.
pub(crate) struct Resources {
    tables: TableMaker,
    templates: Templates,
    states: States,
}

impl Resources {
    pub fn new() -> Self {
        Self { tables: TableMaker::new(), templates: Templates::new(), states: States::new() }
    }

    /// Forgets every voice.
    pub fn clear(&mut self) {
        self.states.clear();
    }

    /// The template that a note needs, unless its description is wrong.
    pub fn template(&mut self, values: Values) -> Option<PatchTemplate> {
        self.templates.get(values).cloned()
    }
}

/// One phrase on one description. It does not hold the description, so each call is given it.
///
/// The modules stay for the phrase. If it is given another description, each follows the module of
/// the same name and kind there, or else stays as it is.
pub(crate) struct PatchVoice {
    /// Where each module's state lies.
    slots: ArrayVec<u16, MAX_MODULES>,
}

impl PatchVoice {
    /// Starts on a patch of the template that these values have.
    pub fn start(
        stage: &mut Stage<Resources>,
        values: Values,
        offset_samples: usize,
    ) -> Result<Self, Shortage> {
        let Resources { tables, states, .. } = &mut *stage.shared;
        if !states.make_room(values.patch.modules.len(), stage.orchestra) {
            return Err(Shortage::Memory);
        }
        let mut voice = Self { slots: ArrayVec::new() };
        let mut units_taken = 0;
        let started = values.patch.modules.iter().try_for_each(|module| {
            let settings = Settings { module, values };
            let mut start = Start {
                context: Context { orchestra: stage.orchestra, tables, settings },
                offset_samples,
                patch: stage.patch,
                units_taken: &mut units_taken,
            };
            let mut state = (module.kind.start)(&mut start)?;
            state.module().update(&mut start.context);
            let sounding =
                SoundingModule { owner: stage.patch, name: module.name, kind: module.kind, state };
            voice.slots.push(states.insert(sounding));
            Ok(())
        });
        if let Err(shortage) = started {
            voice.end(stage);
            return Err(shortage);
        }
        Ok(voice)
    }

    pub fn update(&self, stage: &mut Stage<Resources>, values: Values) {
        self.tell_and_update(stage, values, |_, _| {});
    }

    pub fn rearticulate(&self, stage: &mut Stage<Resources>, values: Values) {
        self.tell_and_update(stage, values, |module, context| module.rearticulate(context));
    }

    pub fn release(&self, stage: &mut Stage<Resources>, values: Values) {
        self.tell_and_update(stage, values, |module, context| module.release(context));
    }

    pub fn preempt(&self, stage: &mut Stage<Resources>, fade_seconds: f64) {
        for &slot in &self.slots {
            if let Some(sounding) = stage.shared.states.get(slot, stage.patch) {
                sounding.state.module().preempt(stage.orchestra, fade_seconds);
            }
        }
    }

    pub fn wake(&self, stage: &mut Stage<Resources>) -> Wake {
        let mut earliest = Wake::Never;
        for &slot in &self.slots {
            let sounding = stage.shared.states.get(slot, stage.patch);
            let wake = sounding.map(|sounding| sounding.state.module().wake(stage.orchestra));
            earliest = match wake {
                Some(Wake::At(tick)) => earliest.or_at(Some(tick)),
                Some(Wake::Never) => earliest,
                Some(Wake::Finished) | None => Wake::Finished,
            };
        }
        earliest
    }

    pub fn end(&self, stage: &mut Stage<Resources>) {
        for &slot in &self.slots {
            if let Some(sounding) = stage.shared.states.get(slot, stage.patch) {
                sounding.state.module().end(stage.orchestra);
                stage.shared.states.remove(slot);
            }
        }
    }

    fn tell_and_update(
        &self,
        stage: &mut Stage<Resources>,
        values: Values,
        tell: impl Fn(&mut dyn Module, &mut Context),
    ) {
        let Resources { tables, states, .. } = &mut *stage.shared;
        let modules = &values.patch.modules;
        for (index, &slot) in self.slots.iter().enumerate() {
            let Some(sounding) = states.get(slot, stage.patch) else { continue };
            // It is nearly always in its old place.
            let mut candidates = modules.get(index).into_iter().chain(modules);
            let Some(module) = candidates
                .find(|module| module.kind == sounding.kind && module.name == sounding.name)
            else {
                continue;
            };
            let settings = Settings { module, values };
            let mut context = Context { orchestra: stage.orchestra, tables, settings };
            tell(sounding.state.module(), &mut context);
            sounding.state.module().update(&mut context);
        }
    }
}
