//! Presets that stand for real instruments, against figures of the FluidR3_GM sound font.

use patchpoint_engine::{Event, Synth};
use patchpoint_measure::Signal;
use patchpoint_presets::factory;

use crate::take::{RATE, Take};

/// The first second of a note.
fn note(name: &str, key: u8, velocity: u8) -> Signal {
    let preset = factory().iter().find(|preset| preset.about.name == name).unwrap();
    let events = [(0.0, Event::note_on(0, key, velocity))];
    Take::new(&mut Synth::new(RATE), &preset.sound, &events, 1.0).mono()
}

/// White noise has -4 dB of its energy up there, and the sound font's crash and clap -27 and -20.
#[test]
fn cymbals_and_hands_are_not_white_noise() {
    for name in ["Crash", "Ride", "Open Hat", "Closed Hat", "Clap", "Shaker", "Tambourine"] {
        let share_db = note(name, 60, 100).share_above_db(14_000.0);
        assert!(share_db < -15.0, "{name}: {share_db}");
    }
}

/// The sound font's piano has -12 dB of its energy up there.
#[test]
fn the_pianos_are_not_muffled_and_brighten_with_the_touch() {
    for name in ["Concert Piano", "Saloon Piano"] {
        let [soft_db, firm_db] = [40, 100].map(|velocity| {
            let shares = [36, 48, 60].map(|key| note(name, key, velocity).share_above_db(2000.0));
            shares.iter().sum::<f64>() / 3.0
        });
        assert!((-20.0..-12.0).contains(&firm_db), "{name}: {firm_db}");
        assert!(soft_db < firm_db - 2.0, "{name}: {soft_db} and {firm_db}");
    }
}
