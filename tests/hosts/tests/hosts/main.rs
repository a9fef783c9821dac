//! The built plugin in a CLAP host and a VST3 host. `cargo xtask test` builds what these tests load.

mod answers;
#[cfg(target_os = "linux")]
mod daw;
#[cfg(target_os = "linux")]
mod editor;
mod events;
mod harness;
#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod instances;
mod odd_blocks;
mod playing;
mod presets;
mod projects;
#[cfg(all(target_os = "linux", feature = "standalone"))]
mod standalone;
mod torture;
mod tuning;
#[cfg(target_os = "linux")]
mod window;

use std::path::Path;

use patchpoint_hosts::{Audio, Message, Plugin, Stereo, load};
use patchpoint_measure::Signal;

const RATE: f64 = 48_000.0;

fn started(bundle: &Path) -> (Box<dyn Plugin>, Box<dyn Audio>) {
    let mut plugin = load(bundle).unwrap();
    let audio = plugin.activate(RATE).unwrap();
    (plugin, audio)
}

fn left([samples, _]: Stereo) -> Signal {
    Signal { samples, rate: RATE }
}

/// Types values for parameters, and lets a block take them.
fn set(plugin: &mut dyn Plugin, audio: &mut dyn Audio, texts: &[(&str, &str)]) {
    let value = |&(name, text): &(&str, &str)| {
        let id = plugin.parameters()[name];
        Message::Value(id, plugin.typed(id, text).unwrap())
    };
    send(audio, &Vec::from_iter(texts.iter().map(value)));
}

/// An instance that plays a plain sine.
fn sine(bundle: &Path) -> (Box<dyn Plugin>, Box<dyn Audio>) {
    let (mut plugin, mut audio) = started(bundle);
    set(&mut *plugin, &mut *audio, &[("Mod 1 Index", "0")]);
    (plugin, audio)
}

/// A short block with these on its first sample.
fn send(audio: &mut dyn Audio, messages: &[Message]) {
    audio.process(64, &Vec::from_iter(messages.iter().map(|&message| (0, message)))).unwrap();
}

fn send_midi(audio: &mut dyn Audio, midi: &[[u8; 3]]) {
    send(audio, &Vec::from_iter(midi.iter().copied().map(Message::Midi)));
}

fn wait(audio: &mut dyn Audio, seconds: f64) -> Signal {
    left(audio.play(&[], (seconds * RATE) as usize, 480).unwrap())
}

/// It has to settle within 0.1 cent of so many semitones from 440 Hz.
#[track_caller]
fn assert_pitch(audio: &mut dyn Audio, semitones: f64) {
    let cents = wait(audio, 1.2).span(0.6..1.2).cents_from(440.0 * (semitones / 12.0).exp2());
    assert!(cents.abs() < 0.1, "{cents} cents from {semitones} semitones");
    println!("{cents:+.4} cents from {semitones} semitones");
}
