//! The messages of the MIDI Tuning Standard.

use patchpoint_engine::tuning::{MidiTuning, Retuned, Tuning};
use patchpoint_measure::key_hertz;

use super::*;

/// Key 61 and a half.
const PITCH: [u8; 3] = [61, 0x40, 0];
const NAME: [u8; 16] = *b"A name of 16    ";

fn message(timing: u8, form: u8, parts: &[&[u8]]) -> Vec<u8> {
    [&[0xF0, timing, 0x7F, 8, form][..], &parts.concat(), &[0xF7]].concat()
}

/// Each form, with the cents by which it moves middle C on the third channel.
fn every_form() -> [(Vec<u8>, f64); 8] {
    let dump = (0..128).flat_map(|key| if key == 60 { PITCH } else { [0x7F; 3] });
    let dump = Vec::from_iter(dump);
    let coarse = [[14].as_slice(), &[64; 11]].concat();
    let fine = [[0x60, 0].as_slice(), &[0x40, 0].repeat(11)].concat();
    [
        (message(0x7E, 1, &[&[0], &NAME, &dump, &[0]]), 150.0),
        (message(0x7F, 2, &[&[0, 1, 60], &PITCH]), 150.0),
        (message(0x7E, 4, &[&[1, 0], &NAME, &dump, &[0]]), 150.0),
        (message(0x7E, 5, &[&[1, 0], &NAME, &coarse, &[0]]), -50.0),
        (message(0x7E, 6, &[&[1, 0], &NAME, &fine, &[0]]), 50.0),
        (message(0x7F, 7, &[&[1, 0, 1, 60], &PITCH]), 150.0),
        (message(0x7F, 8, &[&[0, 0, 4], &coarse]), -50.0),
        (message(0x7E, 9, &[&[0, 0, 4], &fine]), 50.0),
    ]
}

fn cents(tuning: &MidiTuning, channel: u8, key: u8) -> f64 {
    1200.0 * (tuning.over(&Tuning::default(), channel).hertz(key).unwrap() / key_hertz(key)).log2()
}

#[test]
fn every_form_moves_its_key_and_no_other() {
    for (message, expected) in every_form() {
        let mut tuning = MidiTuning::default();
        let retuned = if message[1] == 0x7F { Retuned::AllNotes } else { Retuned::NextNotes };
        assert_eq!(tuning.receive(&message), Some(retuned));
        assert_near(cents(&tuning, 2, 60), expected, 1e-6);
        assert_near(cents(&tuning, 2, 61), 0.0, 1e-6);
        let has_channels = message[4] >= 8;
        assert_near(cents(&tuning, 3, 60), if has_channels { 0.0 } else { expected }, 1e-6);
    }
}

#[test]
fn a_message_that_is_cut_short_changes_nothing() {
    for (message, _) in every_form() {
        // The last two bytes may be the checksum and the end, which are not needed.
        for length in 0..message.len() - 2 {
            let mut tuning = MidiTuning::default();
            assert_eq!((tuning.receive(&message[..length]), tuning), (None, MidiTuning::default()));
        }
    }
}

#[test]
fn a_held_note_of_every_model_follows_a_new_tuning() {
    for model in ["FM", "Wave", "Pluck", "Shape", "Wind"] {
        let mut player = Player::new(&format!("model={model}"), RATE);
        player.play(&[(0.0, Event::note_on(0, 69, 100))], 0.2);
        let lower = Tuning::from_hertz(&std::array::from_fn(|key| key_hertz(key as u8) * 0.55));
        player.synth.ensemble_mut().set_tuning(&lower);
        player.synth.ensemble_mut().retune_sounding_notes();
        let heard = player.play(&[], 0.8).left().span(0.6..1.0);
        assert_near(heard.cents_from(0.55 * 440.0), 0.0, if model == "Wind" { 6.0 } else { 0.1 });
    }
}
