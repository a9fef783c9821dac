//! What an instance's threads have in common.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use nice_plug::prelude::{ParamPtr, Params};
use patchpoint_engine::sound::{Param, Sound};

use crate::learn::Controllers;
use crate::link::{Handover, MasterTuning, Meters, ProjectEnd};
use crate::parameters::{Parameters, Travels, travels_of};
use crate::program::Program;
use crate::project::{MidiSetup, Origin, Project, View};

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

/// How often the host has put another sound in place.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Counts {
    pub projects: u64,
    pub presets: u64,
}

/// All that a state holds besides the parameters.
pub struct Saved {
    pub project: Project,
    /// The learnt controllers.
    pub bindings: BTreeMap<u8, Param>,
    pub program: usize,
}

struct Stored {
    project: Project,
    link: ProjectEnd,
    master: Option<MasterTuning>,
    midi_replacements: u64,
    loads: u64,
    is_echoed: bool,
    counts: Counts,
}

impl Stored {
    fn hand_over(&mut self, mut sound: Sound) {
        sound.harmonics = self.project.harmonics;
        let Self { loads, is_echoed, midi_replacements, .. } = *self;
        let Project { tuning, midi_setup, .. } = self.project;
        let handover = Handover { sound, tuning, loads, is_echoed, midi_setup, midi_replacements };
        self.link.outbox.write(handover);
    }

    fn adopt(&mut self, origin: Origin, sound: &Sound) {
        self.project.origin = origin;
        self.project.harmonics = sound.harmonics;
        self.project.unread = None;
    }
}

pub struct Shared {
    pub parameters: Parameters,
    pub controllers: Controllers,
    pub meters: Meters,
    pub program: Program,
    /// Has a CLAP host wake the plugin, and then call its main thread.
    pub call_host: OnceLock<Box<dyn Fn() + Send + Sync>>,
    // The audio thread never takes these locks.
    stored: Mutex<Stored>,
    problems: Mutex<BTreeMap<Topic, String>>,
}

impl Shared {
    pub fn new(link: ProjectEnd) -> Self {
        let stored = Stored {
            project: Project::default(),
            link,
            master: None,
            midi_replacements: 0,
            loads: 0,
            is_echoed: false,
            counts: Counts::default(),
        };
        Self {
            parameters: Parameters::default(),
            controllers: Controllers::default(),
            meters: Meters::default(),
            program: Program::default(),
            call_host: OnceLock::new(),
            stored: stored.into(),
            problems: Mutex::default(),
        }
    }

    /// With what the audio thread has changed in it.
    fn stored(&self) -> MutexGuard<'_, Stored> {
        let mut guard = lock(&self.stored);
        let stored = &mut *guard;
        if let Some(origin) = self.program.take_unsettled() {
            let sound = origin.preset.sound;
            stored.adopt(origin, &sound);
            stored.counts.presets += 1;
        }
        if stored.link.received.updated() {
            let received = stored.link.received.read();
            stored.master = received.master;
            if received.midi_replacements == stored.midi_replacements {
                stored.project.midi_setup = received.midi_setup;
            }
        }
        guard
    }

    pub fn wake_host(&self) {
        self.call_host.get().into_iter().for_each(|call| call());
    }

    pub fn master_tuning(&self) -> Option<MasterTuning> {
        self.stored().master
    }

    pub fn view(&self) -> View {
        self.stored().project.view
    }

    /// A copy of the project, and its sound as the user has set it.
    pub fn mirror(&self) -> (Project, Sound) {
        let (project, sound, _) = self.mirror_with_travels();
        (project, sound)
    }

    /// Likewise, with the travels that the sound was worked out from, which the host holds.
    pub fn mirror_with_travels(&self) -> (Project, Sound, Travels) {
        let (stored, mut sound) = (self.stored(), Sound::default());
        let travels = self.parameters.travels();
        for (&param, travel) in Param::ALL.iter().zip(travels) {
            sound.set(param, param.spec().at_travel(travel));
        }
        sound.harmonics = stored.project.harmonics;
        (stored.project.clone(), sound, travels)
    }

    pub fn counts(&self) -> Counts {
        self.stored().counts
    }

    /// Changes the project. Sounding notes follow its partials.
    pub fn revise(&self, change: impl FnOnce(&mut Project)) {
        let mut stored = self.stored();
        stored.project.unread = None;
        change(&mut stored.project);
        stored.hand_over(self.modulated_sound());
    }

    pub fn hand_over_again(&self) {
        self.stored().hand_over(self.modulated_sound());
    }

    /// Changes what MIDI has set up.
    pub fn revise_midi_setup(&self, change: impl FnOnce(&mut MidiSetup)) {
        let mut stored = self.stored();
        change(&mut stored.project.midi_setup);
        stored.midi_replacements += 1;
        stored.hand_over(self.modulated_sound());
    }

    pub fn edit_view(&self, change: impl FnOnce(&mut View)) {
        change(&mut self.stored().project.view);
    }

    /// Puts a whole sound in place. The caller then tells the host of each parameter.
    pub fn load(&self, origin: Origin, sound: &Sound) {
        self.put_in_place(&mut self.stored(), origin, sound, true);
        self.wake_host();
    }

    /// Loads a preset that the host has chosen. The player's set-up stays.
    pub fn load_for_host(&self, origin: Origin) {
        let mut sound = origin.preset.sound;
        sound.keep_setup_of(&self.mirror().1);
        let mut stored = self.stored();
        self.put_in_place(&mut stored, origin, &sound, false);
        stored.counts.presets += 1;
        self.meters.announce();
    }

    fn put_in_place(&self, stored: &mut Stored, origin: Origin, sound: &Sound, is_echoed: bool) {
        self.program.follow(&origin);
        stored.adopt(origin, sound);
        stored.loads += 1;
        stored.is_echoed = is_echoed;
        if is_echoed {
            // From here on the audio thread is deaf to the parameters, so it takes none of them early.
            stored.hand_over(*sound);
            self.parameters.load(&travels_of(sound));
        } else {
            self.parameters.load(&travels_of(sound));
            stored.hand_over(self.modulated_sound());
        }
    }

    /// Puts a saved project in place of this one.
    pub fn restore(&self, saved: Saved, travels: &Travels) {
        let mut stored = self.stored();
        self.controllers.replace(&saved.bindings);
        self.parameters.load(travels);
        self.program.restore(saved.program, &saved.project.origin);
        stored.project = saved.project;
        stored.is_echoed = false;
        stored.loads += 1;
        stored.midi_replacements += 1;
        stored.counts.projects += 1;
        stored.hand_over(self.modulated_sound());
    }

    /// Keeps a state that cannot be read, to be saved again. Only a new instance does, since any other
    /// has a sound of its own to save.
    pub fn carry(&self, json: String) -> bool {
        let (project, sound) = self.mirror();
        let mut stored = self.stored();
        let is_new = stored.loads == 0
            && stored.counts.presets == 0
            && !project.origin.differs_from(&sound)
            && project.scala == Default::default();
        if is_new {
            stored.project.unread = Some(json.into());
        }
        is_new
    }

    /// It takes no lock.
    pub fn modulated_sound(&self) -> Sound {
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
