//! Blocks with no samples, without a stereo output, or with events out of place.

use std::path::Path;

use patchpoint_hosts::{Audio, Message, Stereo, peak};
use patchpoint_measure::key_hertz;

use crate::harness::{in_both_formats, isolated};
use crate::{left, started};

in_both_formats!(isolated:
    events_in_a_block_that_is_not_heard_act_at_the_start_of_the_next,
    a_long_bypass_hangs_no_note,
    events_out_of_place_are_played_inside_the_block,
    a_third_channel_and_an_empty_message_are_left_alone,
);

const ON: [u8; 3] = [0x90, 60, 100];
const OFF: [u8; 3] = [0x80, 60, 0];
const PEDAL_DOWN: [u8; 3] = [0xB0, 64, 127];
const PEDAL_UP: [u8; 3] = [0xB0, 64, 0];

/// Half a second after each of four messages, which `send` may take to deliver in its own way.
fn phrase(audio: &mut dyn Audio, send: impl Fn(&mut dyn Audio, [u8; 3]) -> bool) -> [Stereo; 4] {
    audio.reset();
    [ON, PEDAL_DOWN, OFF, PEDAL_UP].map(|midi| {
        let unsent = (!send(audio, midi)).then_some((0, midi));
        audio.play(unsent.as_slice(), 24_001, 512).unwrap()
    })
}

fn events_in_a_block_that_is_not_heard_act_at_the_start_of_the_next(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    let expected = phrase(&mut *audio, |_, _| false);
    assert!(expected[2][0][24_000] != 0.0 && expected[3][0][24_000] == 0.0);
    for (channels, samples) in [(2, 0), (0, 0), (0, 64), (1, 64)] {
        let heard = phrase(&mut *audio, |audio, midi| {
            let mut channels = vec![vec![0.0; samples]; channels];
            let messages = [(samples / 2, Message::Midi(midi))];
            audio.process_into(&mut channels, samples, &messages).is_ok()
        });
        assert!(heard == expected, "{channels} channels of {samples} samples");
    }
    plugin.deactivate(audio);
}

/// Some hosts bypass a plugin by giving it no output, so its time stands still while the song goes on.
fn a_long_bypass_hangs_no_note(bundle: &Path) {
    const BLOCKS: usize = 20_000;
    let (mut plugin, mut audio) = started(bundle);
    let key = |block: usize| 30 + (block * 7 % 60) as u8;
    audio.play(&[(0, [0x90, key(0), 100])], 512, 512).unwrap();
    for block in 0..BLOCKS {
        let midi =
            [[0x80, key(block), 0], [0x90, key(block + 1), 100], [0xE0, 0, 64 - block as u8 % 2]];
        audio.process_into(&mut [], 64, &midi.map(|midi| (0, Message::Midi(midi)))).unwrap();
    }
    let held = left(audio.play(&[(0, [0xE0, 0, 64])], 48_000, 512).unwrap()).span(0.6..1.0);
    assert!(held.cents_from(key_hertz(key(BLOCKS))).abs() < 1.0, "only the last note is held");
    audio.play(&[(0, [0x80, key(BLOCKS), 0])], 24_000, 512).unwrap();
    assert_eq!(peak(&audio.play(&[], 512, 512).unwrap()), 0.0);
    assert_eq!(plugin.audio_allocations(), 0);
    plugin.deactivate(audio);
}

fn events_out_of_place_are_played_inside_the_block(bundle: &Path) {
    const SAMPLES: usize = 64;
    let (mut plugin, mut audio) = started(bundle);
    let level = plugin.parameters()["Level"];
    for [first, second] in [[SAMPLES, SAMPLES], [SAMPLES + 9, 1000], [40, 3]] {
        assert!(peak(&audio.play(&[(0, ON)], 4096, 512).unwrap()) > 0.01);
        // Far longer than the block, to show any writing past its end.
        let mut sides = [vec![2.0; 2000], vec![2.0; 2000]];
        let messages = [(first, Message::Value(level, 0.8)), (second, Message::Midi(OFF))];
        audio.process_into(&mut sides, SAMPLES, &messages).unwrap();
        assert!(
            sides.iter().all(|side| side.iter().take_while(|s| s.abs() < 1.0).count() == SAMPLES)
        );
        assert!((plugin.travel(level).unwrap() - 0.8).abs() < 1e-6);
        audio.play(&[], 24_000, 512).unwrap();
        assert_eq!(peak(&audio.play(&[], 512, 512).unwrap()), 0.0, "at {first} and {second}");
    }
    plugin.deactivate(audio);
}

fn a_third_channel_and_an_empty_message_are_left_alone(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    let messages = [(0, Message::EmptySysEx), (5, Message::Midi(ON))];
    let mut channels = vec![vec![2.0; 512]; 3];
    audio.process_into(&mut channels, 512, &messages).unwrap();
    audio.reset();
    assert!(
        channels[..2] == audio.process(512, &messages[1..]).unwrap() && channels[2] == [2.0; 512]
    );
    plugin.deactivate(audio);
}
