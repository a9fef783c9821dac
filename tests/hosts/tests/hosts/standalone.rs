//! The standalone in a real window, on a JACK server and ALSA devices that only the test has.

use std::fs;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex, mpsc};

use jack::contrib::ClosureProcessHandler;
use jack::{AudioIn, Client, ClientOptions, Control, MidiOut, RawMidi};
use patchpoint_hosts::state::{state_of, with_field};
use patchpoint_hosts::xvfb::{Desktop, Xvfb};
use patchpoint_measure::{Signal, key_hertz};
use patchpoint_presets::{Library, Preset};
use tempfile::TempDir;

use crate::RATE;
use crate::harness::{built, eventually, is_child, lack, pass_in_child_process};

/// A quarter of a second.
const STRETCH: usize = 12_000;

/// A process that is asked to stop when this goes.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        // A JACK server that is killed outright keeps its shared memory.
        let _ = Command::new("sh").args(["-c", &format!("kill {}", self.0.id())]).status();
        let _ = self.0.wait();
    }
}

struct Standalone {
    _process: Running,
    desktop: Desktop,
    window: u32,
    folder: TempDir,
}

impl Standalone {
    /// `alsa` is all of ALSA's configuration, so no real device is opened.
    fn start(program: &Path, alsa: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("alsa.conf"), alsa).unwrap();
        let mut command = Command::new(program);
        command.current_dir(&folder).env("ALSA_CONFIG_PATH", folder.path().join("alsa.conf"));
        command.stderr(fs::File::create(folder.path().join("stderr")).unwrap());
        let process = Running(command.spawn().unwrap());
        let desktop = Desktop::connect(&std::env::var("DISPLAY").unwrap()).unwrap();
        let is_drawn =
            |&window: &u32| desktop.white_key(window).is_ok_and(|(is_drawn, _)| is_drawn);
        let mut window = None;
        assert!(eventually(|| {
            window = desktop.children(desktop.root()).unwrap().into_iter().find(is_drawn);
            window.is_some()
        }));
        Self { _process: process, desktop, window: window.unwrap(), folder }
    }

    fn press_key(&self) {
        self.desktop.press_white_key(self.window).unwrap();
    }

    fn has_said(&self, words: &str) -> bool {
        fs::read_to_string(self.folder.path().join("stderr")).unwrap().contains(words)
    }
}

/// Runs a test with a display of its own, and with a name for a JACK server that is not yet running.
fn alone(test: fn(&Path)) {
    let has_jack = || Command::new("jackd").arg("--version").output().is_ok();
    match built("debug/patchpoint-standalone") {
        Some(program) if is_child() => test(&program),
        Some(_) if Xvfb::is_installed() && has_jack() => {
            let xvfb = Xvfb::start([1400, 900]).unwrap();
            let server = format!("patchpoint-test-{}", &xvfb.display()[1..]);
            pass_in_child_process(&[
                ("DISPLAY", xvfb.display().as_ref()),
                ("JACK_DEFAULT_SERVER", server.as_ref()),
            ]);
        }
        Some(_) => lack("Xvfb or jackd"),
        None => {}
    }
}

fn start_jack() -> (Running, Client) {
    let mut jackd = Command::new("jackd");
    jackd.args(["--name", &std::env::var("JACK_DEFAULT_SERVER").unwrap()]);
    // In step with its clients, so that a busy machine drops no block.
    jackd.args(
        "--no-realtime --sync --timeout 20000 -d dummy --rate 48000 --period 1024".split(' '),
    );
    let server = Running(jackd.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap());
    jack::set_logger(jack::LoggerType::None);
    let mut client = None;
    assert!(eventually(|| {
        client = Client::new("test", ClientOptions::NO_START_SERVER).ok();
        client.is_some()
    }));
    (server, client.unwrap().0)
}

#[test]
fn it_says_what_is_missing_and_then_plays_live_midi_and_the_mouse_on_jack() {
    alone(|program| {
        let standalone = Standalone::start(program, "");
        assert!(eventually(
            || standalone.has_said("no audio device") && standalone.has_said("No MIDI input")
        ));

        let (_server, client) = start_jack();
        let mut keys = client.register_port("keys", MidiOut::default()).unwrap();
        let (ear, keys_name) =
            (client.register_port("ear", AudioIn::default()).unwrap(), keys.name().unwrap());
        let (heard, (player, played)) =
            (Arc::new(Mutex::new(Vec::new())), mpsc::channel::<[u8; 3]>());
        let recording = heard.clone();
        let callback = ClosureProcessHandler::new(move |_, scope| {
            let mut writer = keys.writer(scope);
            played
                .try_iter()
                .for_each(|bytes| writer.write(&RawMidi { time: 0, bytes: &bytes }).unwrap());
            recording.lock().unwrap().extend_from_slice(ear.as_slice(scope));
            Control::Continue
        });
        let active = client.activate_async((), callback).unwrap();
        let client = active.as_client();
        assert!(eventually(|| client.connect_ports_by_name("Patchpoint:left", "test:ear").is_ok()));
        assert!(
            eventually(|| client.port_by_name(&keys_name).unwrap().connected_count() == Ok(1)),
            "it connects by itself"
        );

        let comes = |condition: &dyn Fn(Signal) -> bool| {
            heard.lock().unwrap().clear();
            eventually(|| {
                let last = heard.lock().unwrap().last_chunk::<STRETCH>().copied();
                last.is_some_and(|samples| {
                    condition(Signal { samples: samples.into(), rate: RATE })
                })
            })
        };
        let sounds = |key: u8| {
            comes(&|sound| sound.peak() > 0.01 && sound.cents_from(key_hertz(key)).abs() < 1.0)
        };
        let is_silent = || comes(&|sound| sound.peak() == 0.0);
        assert!(is_silent());
        player.send([0x90, 69, 100]).unwrap();
        assert!(sounds(69));
        player.send([0x80, 69, 0]).unwrap();
        assert!(is_silent());

        standalone.press_key();
        assert!(comes(&|sound| sound.peak() > 0.01));
        standalone.desktop.set_button(false).unwrap();
        assert!(is_silent());

        player.send([0x90, 50, 100]).unwrap();
        assert!(sounds(50));
        client.disconnect_ports_by_name(&keys_name, "Patchpoint:midi_in").unwrap();
        assert!(is_silent(), "a keyboard that is unplugged hangs no note");
    });
}

#[test]
fn without_jack_a_click_sounds_on_the_system_s_audio() {
    alone(|program| {
        // It passes on the first samples that are not silent, and drops the rest.
        let sink = "|tr -d '\\\\000' | (head -c 4096 >sound; cat >/dev/null)";
        let device =
            format!("pcm.default {{ type file slave.pcm {{ type null }} file \"{sink}\" }}");
        let standalone = Standalone::start(program, &device);
        let bytes =
            || fs::metadata(standalone.folder.path().join("sound")).map(|file| file.len()).ok();
        assert!(eventually(|| bytes() == Some(0)));
        standalone.press_key();
        assert!(eventually(|| bytes() == Some(4096)));
        assert!(!standalone.has_said("no audio device"));
    });
}

#[test]
fn a_size_from_a_larger_screen_does_not_strand_the_user() {
    alone(|program| {
        let view = serde_json::json!({"size_points": [3000, 2000], "scale": 2.0});
        let state = with_field(&state_of(&Preset::default()), "view", view);
        fs::write(Library::of_user().folder().join(".standalone.json"), state.to_string()).unwrap();
        let standalone = Standalone::start(program, "");
        assert_eq!(standalone.desktop.size(standalone.window).unwrap(), [1380, 790]);
    });
}
