//! Patchpoint without a host: the same editor and audio side, on JACK or the system's audio.

mod jack_audio;
mod keyboards;
mod memory;
mod midi_queue;
mod player;
mod system_audio;

use std::process::ExitCode;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use clap::Parser;

use crate::audio_side::AudioSide;
use crate::shared::{Shared, Topic};
use jack_audio::JackAudio;
use keyboards::Keyboards;
use player::{BorrowedPlayer, Player};
use system_audio::SystemAudio;

/// How often devices are looked for.
const ROUND: Duration = Duration::from_secs(1);
const NO_MIDI: &str = "No MIDI input was found. A keyboard is connected as soon as it is plugged in. \
    Until then, play with the mouse or the computer's keys.";

/// Plays Patchpoint on JACK if that is running, and otherwise on the system's audio. It connects to
/// every MIDI keyboard, and opens as it was left.
#[derive(Parser)]
#[command(name = "patchpoint-standalone", version)]
struct Options {
    /// Use the system's audio even if JACK is running
    #[arg(long)]
    no_jack: bool,
}

enum Audio {
    Jack(JackAudio),
    System(SystemAudio),
}

/// Tells the user of a problem once, when it begins.
struct ProblemReporter {
    topic: Topic,
    problem: Option<String>,
}

impl ProblemReporter {
    fn update(&mut self, shared: &Shared, problem: Option<String>) {
        if self.problem != problem {
            problem.iter().for_each(|problem| eprintln!("{problem}"));
            shared.report(self.topic, problem.clone());
            self.problem = problem;
        }
    }
}

/// Keeps audio and MIDI connected as devices come and go, until `closed` says that the window has gone.
fn keep_connected(
    audio_side: AudioSide,
    shared: &Shared,
    options: &Options,
    closed: &mpsc::Receiver<()>,
) {
    // ALSA would complain on the terminal at every look for a device.
    #[cfg(target_os = "linux")]
    let _complaints = alsa::Output::local_error_handler();
    let (mut keyboards, messages) = Keyboards::new();
    let (give_back, idle) = mpsc::channel();
    let _ = give_back.send(Player::new(audio_side, messages));
    let borrow = || {
        idle.try_recv()
            .map(|player| BorrowedPlayer::new(player, give_back.clone()))
            .map_err(|_| "the last device has not let go".to_string())
    };
    let mut of_audio = ProblemReporter { topic: Topic::Audio, problem: None };
    let mut of_midi = ProblemReporter { topic: Topic::Midi, problem: None };
    let (mut audio, mut memory) = (None, memory::Memory::new(shared));
    loop {
        audio.take_if(|audio: &mut Audio| match audio {
            Audio::Jack(jack) => jack.is_lost(),
            Audio::System(system) => system.is_lost(),
        });
        if audio.is_none() {
            let jack =
                (!options.no_jack).then(|| borrow().and_then(JackAudio::start).ok()).flatten();
            let started = jack
                .map(Audio::Jack)
                .map_or_else(|| borrow().and_then(SystemAudio::start).map(Audio::System), Ok);
            let problem = started.as_ref().err().map(|cause| {
                format!("There is no sound, as no audio device could be opened: {}. One is used as soon as it appears.", cause.trim_end_matches('.'))
            });
            of_audio.update(shared, problem);
            audio = started.ok();
        }
        let on_jack = match &mut audio {
            Some(Audio::Jack(jack)) => jack.connect_keyboards(),
            _ => jack_audio::Inputs::default(),
        };
        // Where JACK has the keyboards, listening to the system too would play each note twice.
        let on_system = keyboards.connect(!on_jack.has_hardware);
        of_midi.update(shared, (on_jack.connected + on_system == 0).then(|| NO_MIDI.into()));
        let is_closed = closed.recv_timeout(ROUND) != Err(RecvTimeoutError::Timeout);
        memory.keep(shared, is_closed);
        if is_closed {
            return;
        }
    }
}

/// Runs until the window is closed.
pub fn main() -> ExitCode {
    let (options, (audio_side, proxy)) = (Options::parse(), crate::instance());
    let shared = proxy.shared().clone();
    memory::recall(&shared);
    let shown = std::thread::scope(|scope| {
        let (_open, closed) = mpsc::channel();
        scope.spawn(move || keep_connected(audio_side, &shared, &options, &closed));
        crate::editor::run_alone(proxy)
    });
    match shown {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: the window could not be opened: {error}");
            ExitCode::FAILURE
        }
    }
}
