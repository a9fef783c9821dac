//! An instance as a DAW holds it: audio running on its own thread, and an editor in a window.

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard};
use std::thread::JoinHandle;
use std::time::Duration;

use patchpoint_hosts::xvfb::{Desktop, Point, Xvfb};
use patchpoint_hosts::{Audio, Message, Plugin, Size, peak};

use crate::harness::{built, eventually, is_child, lack, pass_in_child_process};
use crate::{RATE, started};

/// Room for two editors side by side.
pub const SCREEN: Size = [2600, 900];
const BLOCK: usize = 256;
/// A quarter of a second.
const QUIET_BLOCKS: u64 = 47;
const LOGO: Point = [60, 26];
const NEXT_PRESET: Point = [192, 26];

/// Like [`crate::harness::isolated`], with a display of its own.
pub fn on_a_display(bundle: &str, test: fn(&Path)) {
    match built(bundle) {
        Some(bundle) if is_child() => test(&bundle),
        Some(_) if Xvfb::is_installed() => {
            let xvfb = Xvfb::start(SCREEN).unwrap();
            pass_in_child_process(&[("DISPLAY", xvfb.display().as_ref())]);
        }
        Some(_) => lack("Xvfb"),
        None => {}
    }
}

/// What the main thread and the audio thread share.
#[derive(Default)]
pub struct Track {
    /// For the next block.
    pub messages: Vec<Message>,
    /// A parameter that gets a new value in every block.
    pub automated: Option<u32>,
    pub blocks: u64,
    /// The count of blocks at the end of the last that was not silent.
    pub last_sounding: u64,
    pub is_asleep: bool,
    is_stopping: bool,
}

fn run(mut audio: Box<dyn Audio>, track: &Mutex<Track>) -> Box<dyn Audio> {
    while !track.lock().unwrap().is_stopping {
        let messages: Vec<_> = {
            let mut track = track.lock().unwrap();
            let ramp = (track.blocks % 100) as f64 / 100.0;
            let automation = track.automated.map(|id| Message::Value(id, ramp));
            track.messages.drain(..).chain(automation).map(|message| (0, message)).collect()
        };
        let peak = peak(&audio.process(BLOCK, &messages).unwrap());
        assert!(peak.is_finite());
        {
            let mut track = track.lock().unwrap();
            track.blocks += 1;
            track.is_asleep = audio.is_asleep();
            track.last_sounding = if peak > 0.0 { track.blocks } else { track.last_sounding };
        }
        std::thread::sleep(Duration::from_secs_f64(BLOCK as f64 / RATE / 2.0));
    }
    audio
}

pub struct Daw {
    pub plugin: Box<dyn Plugin>,
    pub desktop: Desktop,
    track: Arc<Mutex<Track>>,
    player: JoinHandle<Box<dyn Audio>>,
    /// Where on the screen its window opens.
    place: Point,
    pub window: Option<u32>,
    /// The last size that the editor has asked for.
    pub asked_size: Option<Size>,
}

impl Daw {
    pub fn new(bundle: &Path, place: Point) -> Self {
        let ((plugin, audio), track) = (started(bundle), Arc::<Mutex<Track>>::default());
        let player = std::thread::Builder::new().name("host audio".into()).spawn({
            let track = track.clone();
            move || run(audio, &track)
        });
        let player = player.unwrap();
        let desktop = Desktop::connect(&std::env::var("DISPLAY").unwrap()).unwrap();
        Self { plugin, desktop, track, player, place, window: None, asked_size: None }
    }

    /// Stops the audio, which must never have allocated, and destroys the instance.
    pub fn finish(mut self) {
        if self.window.is_some() {
            self.close();
        }
        self.track().is_stopping = true;
        self.plugin.deactivate(self.player.join().unwrap());
        assert_eq!(self.plugin.audio_allocations(), 0);
    }

    pub fn track(&self) -> MutexGuard<'_, Track> {
        self.track.lock().unwrap()
    }

    /// Runs the host's event loop until a condition holds.
    #[track_caller]
    pub fn wait_for(&mut self, what: &str, mut condition: impl FnMut(&mut Self) -> bool) {
        let has_come = eventually(|| {
            assert!(!self.player.is_finished(), "the audio thread has stopped");
            self.plugin.idle();
            if let Some(((size, is_granted), window)) =
                self.plugin.sizes().unwrap().take_asked().zip(self.window)
            {
                self.asked_size = Some(size);
                is_granted.then(|| self.desktop.resize(window, size).unwrap());
            }
            condition(self)
        });
        assert!(has_come, "waited in vain for {what}");
    }

    #[track_caller]
    pub fn wait_for_sound(&mut self) {
        let since = self.track().blocks;
        self.wait_for("sound", |daw| daw.track().last_sounding > since);
    }

    #[track_caller]
    pub fn wait_for_silence(&mut self) {
        let since = self.track().blocks;
        self.wait_for("silence", |daw| {
            let track = daw.track();
            track.blocks > track.last_sounding.max(since) + QUIET_BLOCKS
        });
    }

    /// Opens the editor in a window of the size that it asks for, and waits until it has drawn.
    pub fn open(&mut self) -> Size {
        let size = self.plugin.create_editor().unwrap();
        self.show(size);
        size
    }

    pub fn show(&mut self, size: Size) {
        let window = *self.window.insert(self.desktop.open_window(self.place, size).unwrap());
        self.plugin.show_editor(window).unwrap();
        self.wait_for_picture();
    }

    pub fn close(&mut self) {
        let window = self.window.take().unwrap();
        self.plugin.close_editor();
        assert!(
            self.desktop.children(window).unwrap().is_empty(),
            "the editor outlives its closing"
        );
        self.desktop.close_window(window).unwrap();
    }

    /// Drags the window's corner, and returns the size that it comes to.
    pub fn resize(&mut self, size: Size) -> Size {
        let size = self.plugin.resize_editor(size).unwrap();
        self.desktop.resize(self.window.unwrap(), size).unwrap();
        self.wait_for_picture();
        size
    }

    pub fn wait_for_picture(&mut self) {
        let window = self.window.unwrap();
        self.wait_for("the editor to fill its window and draw its keyboard", |daw| {
            let desktop = &daw.desktop;
            let fills = |&child: &u32| desktop.size(child).ok() == desktop.size(window).ok();
            desktop.children(window).unwrap().iter().any(fills)
                && desktop.white_key(window).unwrap().0
        });
    }

    /// Puts the mouse button down on a white key.
    pub fn press_key(&self) {
        self.desktop.press_white_key(self.window.unwrap()).unwrap();
    }

    pub fn click_logo(&self) {
        self.desktop.click(self.window.unwrap(), LOGO).unwrap();
    }

    /// Clicks on "next preset", and waits until the host would save another.
    pub fn next_preset(&mut self) {
        let before = self.preset();
        self.desktop.click(self.window.unwrap(), NEXT_PRESET).unwrap();
        self.wait_for("another preset", |daw| daw.preset() != before);
    }

    /// The text of the preset in its state.
    pub fn preset(&mut self) -> String {
        let document = patchpoint_hosts::state::document(&self.plugin.state().unwrap());
        document["preset"].as_str().unwrap().into()
    }
}
