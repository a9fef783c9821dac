//! The editor's only way to the instrument: a mirror of the sound, never the engine.

mod history;
mod playing;
mod watching;

use std::sync::Arc;
use std::time::{Duration, Instant};

use patchpoint_engine::sound::{Param, Sound};
use patchpoint_engine::waves::Harmonics;
use patchpoint_presets::ScalaTuning;

use crate::link::EditorEnd;
use crate::parameters::Gesture;
use crate::project::{Origin, Project, View, playable_tuning};
use crate::shared::{Counts, Shared};
use history::{Edit, History, Step};
use playing::Hands;
use watching::Watch;

/// How long a host may take to send a value back.
const LONGEST_ECHO: Duration = Duration::from_secs(1);

/// Tells a host of a gesture, so that it can record automation.
pub type Host = Box<dyn FnMut(Param, Gesture) + Send>;

pub struct Proxy {
    shared: Arc<Shared>,
    link: EditorEnd,
    /// There is one while the editor is open.
    host: Option<Host>,
    project: Project,
    sound: Sound,
    counts: Counts,
    /// What the gesture in progress has replaced.
    gesture: Edit,
    /// The parameters that loads have lately changed, and when.
    lately_loaded: Vec<(Param, Instant)>,
    /// The learnt controllers, as of the last frame.
    bindings: Vec<(u8, Param)>,
    history: History,
    hands: Hands,
    watch: Watch,
}

impl Proxy {
    pub fn new(shared: Arc<Shared>, link: EditorEnd) -> Self {
        let (project, sound) = shared.mirror();
        Self {
            shared,
            link,
            host: None,
            project,
            sound,
            counts: Counts::default(),
            gesture: Edit::default(),
            lately_loaded: Vec::new(),
            bindings: Vec::new(),
            history: History::default(),
            hands: Hands::default(),
            watch: Watch::default(),
        }
    }

    pub fn open(&mut self, host: Host) {
        self.set_shown(true);
        self.refresh();
        self.host = Some(host);
    }

    /// A host may hide the window without closing it.
    pub fn set_shown(&mut self, is_shown: bool) {
        self.shared.meters.set_watched(is_shown);
        if is_shown {
            self.shared.wake_host();
        } else {
            self.let_go();
        }
    }

    /// Ends whatever the user was in the middle of.
    pub fn close(&mut self) {
        self.set_shown(false);
        self.shared.controllers.learn(None);
        self.host = None;
    }

    /// Ends the gesture and the notes, as if the user had taken both hands away.
    pub fn let_go(&mut self) {
        self.end_gesture(None);
        self.release_all();
    }

    /// Catches up with the host and the audio thread. Comes before each frame.
    pub fn refresh(&mut self) {
        let counts = self.shared.counts();
        let before = std::mem::replace(&mut self.counts, counts);
        if counts.presets != before.presets {
            let back = Step::Load(self.sound.into(), self.project.origin.clone());
            self.history.record(back, None);
        }
        (self.project, self.sound) = self.shared.mirror();
        let bindings = Vec::from_iter(self.shared.controllers.bindings());
        let has_learnt = std::mem::replace(&mut self.bindings, bindings) != self.bindings;
        let has_missed_a_load = counts.presets != before.presets && self.host.is_none();
        if counts.projects != before.projects || has_missed_a_load {
            // Undoing would mix another project or sound into this one.
            self.history = History::default();
        } else if has_learnt {
            self.mark_project_changed();
        }
        self.watch.receive(&mut self.link);
    }

    pub fn shared(&self) -> &Arc<Shared> {
        &self.shared
    }

    pub fn sound(&self) -> &Sound {
        &self.sound
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    pub fn is_edited(&self) -> bool {
        self.project.origin.differs_from(&self.sound)
    }

    /// Where a parameter's control stands, from 0 to 1.
    pub fn travel(&self, param: Param) -> f32 {
        param.spec().to_travel(self.sound.get(param))
    }

    /// Sets a parameter as part of the gesture in progress, which this may begin.
    pub fn set(&mut self, param: Param, value: f32) {
        let before = self.sound.get(param);
        if !self.gesture.values.iter().any(|&(moved, _)| moved == param) {
            self.gesture.values.push((param, before));
            self.tell(param, Gesture::Begin);
        }
        self.sound.set(param, value);
        if self.sound.get(param) != before {
            let travel = self.travel(param);
            self.shared.parameters.set_travel(param, travel);
            // A preset that still waits in the mailbox must not arrive without this.
            self.shared.revise(|_| {});
            self.tell(param, Gesture::Move(travel));
        }
    }

    /// Sets the drawn partials as part of the gesture in progress.
    pub fn draw(&mut self, harmonics: Harmonics) {
        self.gesture.harmonics.get_or_insert(self.sound.harmonics.into());
        self.sound.harmonics = harmonics;
        self.edit(|project| project.harmonics = harmonics);
    }

    /// Ends the gesture in progress and makes it a step to undo. Nudges by the wheel or the arrow keys
    /// give their time, and those that follow closely are one step.
    pub fn end_gesture(&mut self, nudge_seconds: Option<f64>) {
        let replaced = self.finish_edit();
        if replaced != Edit::default() {
            self.history.record(Step::Edit(replaced), nudge_seconds);
        }
    }

    /// Ends the host's gestures, and returns what has really been replaced.
    fn finish_edit(&mut self) -> Edit {
        let mut replaced = std::mem::take(&mut self.gesture);
        replaced.values.iter().for_each(|&(param, _)| self.tell(param, Gesture::End));
        replaced.values.retain(|&(param, value)| self.sound.get(param) != value);
        replaced.harmonics.take_if(|harmonics| **harmonics == self.sound.harmonics);
        if replaced.harmonics.is_some() && replaced.values.is_empty() {
            self.mark_project_changed();
        }
        replaced
    }

    /// Loads a preset as a whole. The tuning and the player's set-up stay.
    pub fn load(&mut self, origin: Origin) {
        if origin != self.project.origin || self.is_edited() {
            self.perform(Step::Load(origin.preset.sound.into(), origin));
        }
    }

    /// Takes another name or place for the sound, which has been saved or renamed.
    pub fn adopt(&mut self, origin: Origin) {
        self.edit(|project| project.origin = origin.clone());
    }

    pub fn tune(&mut self, scala: ScalaTuning) {
        self.shared.revise_midi_setup(|setup| setup.tuning = Default::default());
        self.perform(Step::Tune(scala.into()));
    }

    pub fn forget_midi_setup(&mut self) {
        self.shared.revise_midi_setup(|setup| *setup = Default::default());
        self.mark_project_changed();
    }

    pub fn change_view(&mut self, change: impl Fn(&mut View)) {
        change(&mut self.project.view);
        self.shared.edit_view(change);
    }

    pub fn can_undo(&self) -> bool {
        !self.history.past.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.history.future.is_empty()
    }

    pub fn undo(&mut self) {
        self.end_gesture(None);
        if let Some(step) = self.history.take_past() {
            let inverse = self.apply(step);
            self.history.future.push(inverse);
        }
    }

    pub fn redo(&mut self) {
        self.end_gesture(None);
        if let Some(step) = self.history.future.pop() {
            let inverse = self.apply(step);
            self.history.past.push_back(inverse);
        }
    }

    fn perform(&mut self, step: Step) {
        self.end_gesture(None);
        let inverse = self.apply(step);
        self.history.record(inverse, None);
    }

    /// Takes a step, and returns the one that leads back.
    fn apply(&mut self, step: Step) -> Step {
        match step {
            Step::Edit(edit) => {
                edit.values.into_iter().for_each(|(param, value)| self.set(param, value));
                edit.harmonics.into_iter().for_each(|harmonics| self.draw(*harmonics));
                Step::Edit(self.finish_edit())
            }
            Step::Load(mut sound, origin) => {
                let (before, origin_before) = (self.sound, self.project.origin.clone());
                sound.keep_setup_of(&before);
                self.shared.load(origin, &sound);
                (self.project, self.sound) = self.shared.mirror();
                self.tell_of_load(&before, &sound);
                Step::Load(before.into(), origin_before)
            }
            Step::Tune(scala) => {
                let before = self.project.scala.clone();
                // One file may be out of range without the other. Then both go.
                let (scala, tuning) =
                    playable_tuning(&scala).map(|tuning| (scala, tuning)).unwrap_or_default();
                self.edit(|project| (project.scala, project.tuning) = (scala.clone(), tuning));
                self.mark_project_changed();
                Step::Tune(before)
            }
        }
    }

    fn edit(&mut self, change: impl Fn(&mut Project)) {
        change(&mut self.project);
        self.shared.revise(change);
    }

    /// An echo of an earlier load can make a parameter seem unchanged, so those are told again too.
    fn tell_of_load(&mut self, before: &Sound, sound: &Sound) {
        let now = Instant::now();
        self.lately_loaded.retain(|&(_, then)| now - then < LONGEST_ECHO);
        let changed = Param::ALL.iter().filter(|&&param| sound.get(param) != before.get(param));
        self.lately_loaded.extend(changed.map(|&param| (param, now)));
        for &param in Param::ALL {
            if self.lately_loaded.iter().any(|&(loaded, _)| loaded == param) {
                self.tell_value(param, sound.get(param));
            }
        }
    }

    /// Has the host offer to save. The framework has no way to say so but a gesture.
    fn mark_project_changed(&mut self) {
        let param = Param::BendRange;
        if !self.gesture.values.iter().any(|&(held, _)| held == param) {
            self.tell_value(param, self.sound.get(param));
        }
    }

    fn tell_value(&mut self, param: Param, value: f32) {
        let travel = param.spec().to_travel(value);
        for gesture in [Gesture::Begin, Gesture::Move(travel), Gesture::End] {
            self.tell(param, gesture);
        }
    }

    fn tell(&mut self, param: Param, gesture: Gesture) {
        if let Some(host) = &mut self.host {
            host(param, gesture);
        }
    }
}
