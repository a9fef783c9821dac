//! The generic voice, which plays any description.

use arrayvec::ArrayVec;

use super::states::{SoundingModule, States};
use super::templates::Templates;
use super::{Context, Estimate, MAX_MODULES, Module, Settings, Start, Values};
use crate::instrument::{Stage, Wake};
use crate::orchestra::{Orchestra, Patch, Shortage, TICK};
use crate::template::PatchTemplate;
use crate::waves::TableMaker;

/// The least time between one round of [`Module::follow`] and the next.
const FOLLOW_SECONDS: f64 = 0.003;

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
    /// The first tick at which the modules may follow their inputs again, and whether one has to.
    follows_from: u64,
    has_to_follow: bool,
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
        let mut voice = Self { slots: ArrayVec::new(), follows_from: 0, has_to_follow: false };
        voice.put_off_following(stage.orchestra);
        let mut estimates = ArrayVec::<Estimate, MAX_MODULES>::new();
        let mut units_taken = 0;
        let started = values.patch.modules.iter().try_for_each(|module| {
            let settings = Settings { module, values };
            let mut start = Start {
                context: Context {
                    orchestra: stage.orchestra,
                    tables,
                    settings,
                    estimates: &estimates,
                },
                offset_samples,
                patch: stage.patch,
                units_taken: &mut units_taken,
            };
            let mut state = (module.kind.start)(&mut start)?;
            state.module().update(&mut start.context);
            let estimate = state.module().follow(&mut start.context);
            estimates.push(estimate);
            voice.has_to_follow |= state.module().has_to_follow();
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

    pub fn update(&mut self, stage: &mut Stage<Resources>, values: Values) {
        self.tell_and_update(stage, values, |_, _| {});
    }

    pub fn rearticulate(&mut self, stage: &mut Stage<Resources>, values: Values) {
        self.tell_and_update(stage, values, |module, context| module.rearticulate(context));
    }

    pub fn restrike(&mut self, stage: &mut Stage<Resources>, values: Values) {
        self.tell_and_update(stage, values, |module, context| module.restrike(context));
    }

    /// Whether any module [remembers](Module::remembers) its note.
    pub fn remembers(&self, shared: &mut Resources, patch: Patch) -> bool {
        self.slots.iter().any(|&slot| {
            shared
                .states
                .get(slot, patch)
                .is_some_and(|sounding| sounding.state.module().remembers())
        })
    }

    /// Whether [`Self::follow`] has to be called before this tick.
    pub fn follows_at(&self, now: u64) -> bool {
        self.has_to_follow && self.follows_from <= now
    }

    /// Has each module act on what it can tell of its inputs.
    pub fn follow(&mut self, stage: &mut Stage<Resources>, values: Values) {
        let mut estimates = ArrayVec::<Estimate, MAX_MODULES>::new();
        estimates.extend(values.patch.modules.iter().map(|_| Estimate::default()));
        self.put_off_following(stage.orchestra);
        self.visit(stage, values, |index, module, context| {
            let Context { orchestra, tables, settings, .. } = context;
            let mut context = Context { orchestra, tables, settings, estimates: &estimates };
            estimates[index] = module.follow(&mut context);
        });
    }

    pub fn release(&mut self, stage: &mut Stage<Resources>, values: Values) {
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
        let mut earliest = Wake::Never.or_at(self.has_to_follow.then_some(self.follows_from));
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

    fn put_off_following(&mut self, orchestra: &Orchestra) {
        let ticks = (FOLLOW_SECONDS * orchestra.sample_rate_hz() / TICK as f64).ceil();
        self.follows_from = orchestra.now() + ticks as u64;
    }

    fn tell_and_update(
        &mut self,
        stage: &mut Stage<Resources>,
        values: Values,
        tell: impl Fn(&mut dyn Module, &mut Context),
    ) {
        self.visit(stage, values, |_, module, mut context| {
            tell(module, &mut context);
            module.update(&mut context);
        });
    }

    /// Calls `each` with the modules that the description has, and their places in it.
    fn visit(
        &mut self,
        stage: &mut Stage<Resources>,
        values: Values,
        mut each: impl FnMut(usize, &mut dyn Module, Context),
    ) {
        let Resources { tables, states, .. } = &mut *stage.shared;
        let modules = &values.patch.modules;
        self.has_to_follow = false;
        for (old_place, &slot) in self.slots.iter().enumerate() {
            let Some(sounding) = states.get(slot, stage.patch) else { continue };
            let is_its = |&place: &usize| {
                let module = modules.get(place);
                module.is_some_and(|own| own.kind == sounding.kind && own.name == sounding.name)
            };
            // It is nearly always in its old place.
            let Some(place) = [old_place].into_iter().chain(0..modules.len()).find(is_its) else {
                continue;
            };
            let settings = Settings { module: &modules[place], values };
            let module = sounding.state.module();
            each(
                place,
                module,
                Context { orchestra: stage.orchestra, tables, settings, estimates: &[] },
            );
            self.has_to_follow |= module.has_to_follow();
        }
    }
}
