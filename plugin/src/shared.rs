//! What an instance's threads have in common.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use nice_plug::prelude::{ParamPtr, Params};
use patchpoint_engine::sound::{Param, Sound};

use crate::learn::Controllers;
use crate::link::{Handover, Meters, Outbox};
use crate::parameters::{Parameters, Travels, travels_of};
use crate::project::{Origin, Project, View};

/// A panic under one of these locks leaves nothing half done that matters.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a standing problem is about. There is at most one of each kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    State,
    #[cfg(feature = "standalone")]
    Audio,
    #[cfg(feature = "standalone")]
    Midi,
}

struct Stored {
    project: Project,
    outbox: Outbox,
    loads: u64,
    is_echoed: bool,
    restorations: u64,
}

impl Stored {
    fn hand_over(&mut self, mut sound: Sound) {
        sound.harmonics = self.project.harmonics;
        let Self { loads, is_echoed, .. } = *self;
        self.outbox.write(Handover { sound, tuning: self.project.tuning, loads, is_echoed });
    }
}

pub struct Shared {
    pub parameters: Parameters,
    pub controllers: Controllers,
    pub meters: Meters,
    // The audio thread never takes these locks.
    stored: Mutex<Stored>,
    problems: Mutex<BTreeMap<Topic, String>>,
}

impl Shared {
    pub fn new(outbox: Outbox) -> Self {
        let stored = Stored {
            project: Project::default(),
            outbox,
            loads: 0,
            is_echoed: false,
            restorations: 0,
        };
        Self {
            parameters: Parameters::default(),
            controllers: Controllers::default(),
            meters: Meters::default(),
            stored: stored.into(),
            problems: Mutex::default(),
        }
    }

    /// A copy of the project, and its sound as the user has set it.
    pub fn mirror(&self) -> (Project, Sound) {
        let (project, sound, _) = self.mirror_with_travels();
        (project, sound)
    }

    /// Likewise, with the travels that the sound was worked out from, which the host holds.
    pub fn mirror_with_travels(&self) -> (Project, Sound, Travels) {
        let (stored, mut sound) = (lock(&self.stored), Sound::default());
        let travels = self.parameters.travels();
        for (&param, travel) in Param::ALL.iter().zip(travels) {
            sound.set(param, param.spec().at_travel(travel));
        }
        sound.harmonics = stored.project.harmonics;
        (stored.project.clone(), sound, travels)
    }

    /// How often the host has put another project in its place.
    pub fn restorations(&self) -> u64 {
        lock(&self.stored).restorations
    }

    /// Changes the project. Sounding notes follow its partials.
    pub fn revise(&self, change: impl FnOnce(&mut Project)) {
        let mut stored = lock(&self.stored);
        stored.project.unread = None;
        change(&mut stored.project);
        stored.hand_over(self.modulated_sound());
    }

    pub fn edit_view(&self, change: impl FnOnce(&mut View)) {
        change(&mut lock(&self.stored).project.view);
    }

    /// Puts a whole sound in place. The caller then tells the host of it.
    pub fn load(&self, origin: Origin, sound: &Sound) {
        let mut stored = lock(&self.stored);
        stored.project.origin = origin;
        stored.project.harmonics = sound.harmonics;
        stored.loads += 1;
        stored.is_echoed = true;
        stored.project.unread = None;
        stored.hand_over(*sound);
        self.parameters.load(&travels_of(sound));
    }

    /// Puts a saved project in place of this one.
    pub fn restore(&self, project: Project, bindings: &BTreeMap<u8, Param>, travels: &Travels) {
        let mut stored = lock(&self.stored);
        self.controllers.replace(bindings);
        self.parameters.load(travels);
        stored.project = project;
        stored.is_echoed = false;
        stored.loads += 1;
        stored.restorations += 1;
        stored.hand_over(self.modulated_sound());
    }

    /// Keeps a state that cannot be read, to be saved again. Only a new instance does, since any other
    /// has a sound of its own to save.
    pub fn carry(&self, json: String) -> bool {
        let (project, sound) = self.mirror();
        let mut stored = lock(&self.stored);
        let is_new = stored.loads == 0
            && !project.origin.differs_from(&sound)
            && project.scala == Default::default();
        if is_new {
            stored.project.unread = Some(json.into());
        }
        is_new
    }

    fn modulated_sound(&self) -> Sound {
        let mut sound = Sound::default();
        self.parameters.read_all(&mut sound);
        sound
    }

    /// Has the editor show a problem, now or when it opens, or takes that back.
    pub fn report(&self, topic: Topic, problem: Option<String>) {
        let mut problems = lock(&self.problems);
        match problem {
            Some(problem) => problems.insert(topic, problem),
            None => problems.remove(&topic),
        };
        self.meters.announce();
    }

    pub fn problems(&self) -> BTreeMap<Topic, String> {
        lock(&self.problems).clone()
    }
}

// SAFETY: the pointers lead into `parameters`, whose list is never changed, so they are valid for as
// long as `self` is. The framework's derive cannot make parameters from a table.
#[expect(unsafe_code, reason = "the trait is unsafe to implement")]
unsafe impl Params for Shared {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |&param: &Param| {
            (param.spec().id.into(), self.parameters.pointer(param), param.spec().group.into())
        };
        Param::ALL.iter().map(entry).collect()
    }
}
