//! An instance with its editor open, a user's hands, and a library of its own.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use egui::{Key, Modifiers, PointerButton, Pos2, Rect, Vec2};
use egui_kittest::kittest::Queryable;
use egui_kittest::{Harness, Node};
use patchpoint_engine::sound::{Param, Sound};
use patchpoint_engine::{Event, Synth};
use patchpoint_measure::Signal;
use patchpoint_presets::{Library, Preset, factory};
use tempfile::TempDir;

use crate::audio_side::{AudioSide, Input};
use crate::editor::shelf::Picker;
use crate::editor::{Editor, theme};
use crate::guard::without_allocation;
use crate::parameters::Gesture;
use crate::project::View;
use crate::shared::Shared;
use crate::state;

const RATE_HZ: f32 = 48_000.0;
const BLOCK: usize = 256;
/// What the harness puts round the editor.
pub const MARGIN: f32 = 8.0;
const NOTE_SECONDS: f64 = 0.3;

pub struct Desk {
    pub harness: Harness<'static, Editor>,
    pub shared: Arc<Shared>,
    audio_side: AudioSide,
    folder: Arc<TempDir>,
    gestures: Arc<Mutex<Vec<(Param, Gesture)>>>,
    /// What the user chooses in a file dialog. Until there is something, it stays open.
    chosen: Arc<Mutex<Option<Vec<PathBuf>>>>,
}

pub fn preset(name: &str) -> &'static Preset {
    factory().iter().find(|preset| preset.about.name == name).unwrap()
}

/// What [`Desk::note`] should give, from the engine alone.
pub fn note_of(sound: &Sound) -> Signal {
    let mut synth = Synth::new(RATE_HZ.into());
    synth.load_sound(sound);
    synth.reset();
    let [mut left, mut right] =
        [(); 2].map(|()| vec![0.0; (NOTE_SECONDS * f64::from(RATE_HZ)) as usize]);
    synth.process(&mut left, &mut right, [(0, Event::note_on(0, 60, 100))]);
    Signal { samples: left, rate: RATE_HZ.into() }
}

impl Desk {
    pub fn new() -> Self {
        Self::over(tempfile::tempdir().unwrap().into(), None)
    }

    /// A new instance with the same library.
    pub fn another(&self) -> Self {
        Self::over(self.folder.clone(), None)
    }

    /// The saved project on another machine, which has none of the user's files.
    pub fn reopened(&self) -> Self {
        Self::over(tempfile::tempdir().unwrap().into(), Some(&state::save(&self.shared)))
    }

    fn over(folder: Arc<TempDir>, project: Option<&str>) -> Self {
        let (mut audio_side, proxy) = crate::instance();
        let shared = proxy.shared().clone();
        project.into_iter().for_each(|json| state::restore(&shared, json).unwrap());
        assert!(audio_side.activate(RATE_HZ, BLOCK));

        let (gestures, chosen) =
            (Arc::<Mutex<Vec<_>>>::default(), Arc::<Mutex<Option<_>>>::default());
        let (told, answer) = (gestures.clone(), chosen.clone());
        let picker: Picker = Arc::new(move |_, _| {
            let answer = answer.clone();
            Box::pin(std::future::poll_fn(move |_| {
                answer
                    .lock()
                    .unwrap()
                    .take()
                    .map_or(std::task::Poll::Pending, std::task::Poll::Ready)
            }))
        });
        let library = Library::new(folder.path().join("library"));
        let mut host =
            Some(Box::new(move |param, gesture| told.lock().unwrap().push((param, gesture))));
        let show = move |ui: &mut egui::Ui, editor: &mut Editor| {
            host.take().into_iter().for_each(|host| editor.open(ui.ctx(), host));
            editor.ui(ui);
        };
        let harness = Harness::builder()
            .with_size(Vec2::from(View::MIN_POINTS) + Vec2::splat(2.0 * MARGIN))
            .with_step_dt(1.0 / 60.0)
            .with_context_setup(theme::install)
            .allow_missing_glyphs()
            .build_ui_state(show, Editor { proxy, library, picker, open: None });
        let mut desk = Self { harness, shared, audio_side, folder, gestures, chosen };
        desk.wait_until("the scan", |desk| {
            !desk.harness.state().open.as_ref().unwrap().shelf.entries().is_empty()
        });
        desk
    }

    /// A file outside the library.
    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn library(&self) -> &Library {
        &self.harness.state().library
    }

    pub fn sound(&self) -> Sound {
        self.shared.mirror().1
    }

    /// What the host has been told since the last call.
    pub fn take_gestures(&self) -> Vec<(Param, Gesture)> {
        std::mem::take(&mut self.gestures.lock().unwrap())
    }

    /// Answers the file dialog.
    pub fn choose(&mut self, file: &Path) {
        *self.chosen.lock().unwrap() = Some(vec![file.into()]);
        self.settle();
    }

    pub fn close(&mut self) {
        self.harness.state_mut().close();
    }

    /// The left channel, with MIDI events at its start. It aborts at an allocation.
    pub fn play(&mut self, events: &[Event], seconds: f64) -> Signal {
        let (mut samples, mut events) =
            (vec![0.0; (seconds * f64::from(RATE_HZ)) as usize], events.iter());
        for left in samples.chunks_mut(BLOCK) {
            let right = &mut [0.0; BLOCK][..left.len()];
            without_allocation(|| {
                events.by_ref().for_each(|&event| self.audio_side.add(0, Input::Event(event)));
                self.audio_side.process(left, right);
            });
        }
        Signal { samples, rate: RATE_HZ.into() }
    }

    /// Middle C on the present sound, from a clean start.
    pub fn note(&mut self) -> Signal {
        // Longer than the audio side waits for a host's echoes.
        self.play(&[], 0.15);
        self.audio_side.reset();
        let note = self.play(&[Event::note_on(0, 60, 100)], NOTE_SECONDS);
        self.audio_side.reset();
        note
    }

    /// Whether all is exactly silent, once Init has had time to die away.
    pub fn falls_silent(&mut self) -> bool {
        self.play(&[], 1.0).span(0.8..1.0).peak() == 0.0
    }

    /// Draws the frames that the last input leads to.
    pub fn settle(&mut self) {
        self.harness.run_steps(3);
    }

    /// Lets enough time pass that the next click or nudge is one of its own.
    pub fn pause(&mut self) {
        self.harness.run_steps(45);
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, mut condition: impl FnMut(&mut Self) -> bool) {
        let start = Instant::now();
        while !condition(self) {
            assert!(start.elapsed() < Duration::from_secs(60), "waited in vain for {what}");
            std::thread::sleep(Duration::from_millis(5));
            self.harness.step();
        }
        self.settle();
    }

    /// Waits for something whose label has these words.
    #[track_caller]
    pub fn wait_for(&mut self, words: &str) {
        self.wait_until(words, |desk| {
            desk.harness.query_all_by_label_contains(words).next().is_some()
        });
    }

    pub fn shows(&self, label: &str) -> bool {
        self.harness.query_all_by_label(label).next().is_some()
    }

    #[track_caller]
    pub fn node<'a>(&'a self, label: &'a str) -> Node<'a> {
        let mut nodes = self.harness.query_all_by_label(label);
        let node = nodes.next().unwrap_or_else(|| panic!("nothing is labelled {label:?}"));
        assert!(nodes.next().is_none(), "several are labelled {label:?}");
        node
    }

    #[track_caller]
    pub fn rect(&self, label: &str) -> Rect {
        self.node(label).rect()
    }

    #[track_caller]
    pub fn click(&mut self, label: &str) {
        self.node(label).click();
        self.settle();
    }

    /// Chooses from a control's context menu.
    #[track_caller]
    pub fn menu(&mut self, label: &str, item: &str) {
        self.node(label).click_secondary();
        self.settle();
        self.click(item);
    }

    pub fn send(&mut self, event: egui::Event) {
        self.harness.event(event);
        self.settle();
    }

    pub fn press(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    /// Presses the key at a place on the keyboard, or lets it go. Its letter is another, as in Dvorak.
    pub fn set_key(&mut self, place: Key, pressed: bool) {
        let (physical_key, modifiers) = (Some(place), Modifiers::NONE);
        self.send(egui::Event::Key {
            key: Key::Q,
            physical_key,
            pressed,
            repeat: false,
            modifiers,
        });
    }

    /// Gives the audio side a MIDI message for its next block.
    pub fn send_midi(&mut self, bytes: &[u8]) {
        self.audio_side.add_midi(0, bytes);
    }

    pub fn type_text(&mut self, text: &str) {
        self.send(egui::Event::Text(text.into()));
    }

    pub fn set_button(&mut self, pos: Pos2, pressed: bool) {
        self.harness.hover_at(pos);
        self.send(egui::Event::PointerButton {
            pos,
            button: PointerButton::Primary,
            pressed,
            modifiers: Modifiers::NONE,
        });
    }

    pub fn drag(&mut self, from: Pos2, by: Vec2) {
        self.set_button(from, true);
        (1..=4).for_each(|step| self.harness.hover_at(from + by * step as f32 / 4.0));
        self.set_button(from + by, false);
    }

    /// Finds a preset on the Browse page, and loads it.
    #[track_caller]
    pub fn load(&mut self, name: &str) {
        self.click("Browse");
        if self.shows("Show all presets") {
            self.click("Show all presets");
        }
        self.click("Search");
        self.type_text(name);
        self.click(&format!("Load {name}"));
    }
}
