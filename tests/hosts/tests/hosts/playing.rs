//! Notes in, sound out.

use std::path::Path;

use clack_host::events::event_types::NoteExpressionType;
use midly::{MetaMessage, Smf, Timing, TrackEventKind};
use patchpoint_engine::{Event, Notes, Synth};
use patchpoint_hosts::state::document;
use patchpoint_hosts::{Message, Report, midi};

use crate::harness::*;
use crate::{RATE, left, set, started};

in_both_formats!(isolated:
    the_plugin_gives_the_engines_bits_and_reports_its_latency,
    a_typed_value_is_shown_with_its_unit_and_is_heard,
);

const SONGS: &str = "/usr/share/games/openttd/baseset/openmsx";

/// A MIDI file's channel messages, each at its sample.
fn song(bytes: &[u8]) -> Vec<(usize, [u8; 3])> {
    let smf = Smf::parse(bytes).unwrap();
    let Timing::Metrical(ticks_per_beat) = smf.header.timing else {
        panic!("the songs are in beats")
    };
    let timed = |track: &[midly::TrackEvent<'_>]| -> Vec<u64> {
        track
            .iter()
            .scan(0, |tick, event| Some((*tick += u64::from(event.delta.as_int()), *tick).1))
            .collect()
    };
    let mut events: Vec<_> =
        smf.tracks.iter().flat_map(|track| timed(track).into_iter().zip(track)).collect();
    events.sort_by_key(|&(tick, _)| tick);
    let (mut seconds, mut last_tick, mut seconds_per_beat, mut messages) =
        (0.0, 0, 0.5, Vec::new());
    for (tick, event) in events {
        seconds += (tick - std::mem::replace(&mut last_tick, tick)) as f64 * seconds_per_beat
            / f64::from(ticks_per_beat.as_int());
        match event.kind {
            TrackEventKind::Meta(MetaMessage::Tempo(microseconds)) => {
                seconds_per_beat = f64::from(microseconds.as_int()) / 1e6
            }
            TrackEventKind::Midi { channel, message } => {
                let mut bytes = Vec::new();
                midly::live::LiveEvent::Midi { channel, message }.write_std(&mut bytes).unwrap();
                messages.push((
                    (seconds * RATE) as usize,
                    [bytes[0], bytes[1], bytes.get(2).copied().unwrap_or(0)],
                ));
            }
            _ => {}
        }
    }
    messages
}

#[test]
fn real_songs_sound_end_in_exact_silence_and_allocate_nothing() {
    let Ok(folder) = std::fs::read_dir(SONGS) else {
        return skip("Debian's openttd-openmsx is not installed");
    };
    let Some(bundle) = release_bundle() else { return };
    let (mut plugin, mut audio) = started(&bundle);
    set(&mut *plugin, &mut *audio, &[("Program Change", "Off")]);
    let mut files: Vec<_> = folder
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|extension| extension == "mid"))
        .collect();
    files.sort();
    assert!(files.len() >= 30);
    for file in files.iter().step_by(3) {
        let messages = song(&std::fs::read(file).unwrap());
        let mut notes = messages
            .iter()
            .filter(|(_, bytes)| bytes[0] >> 4 == 9 && bytes[2] > 0)
            .map(|&(sample, _)| sample as f64 / RATE);
        let (first, last, end) =
            (notes.next().unwrap(), notes.next_back().unwrap(), messages[messages.len() - 1].0);
        let signal = left(audio.play(&messages, end + RATE as usize, 480).unwrap());
        let seconds: Vec<_> = (first as usize + 1..last as usize)
            .map(|second| signal.span(second as f64..second as f64 + 1.0).level_db())
            .collect();
        assert!(
            10 * seconds.iter().filter(|&&level| level > -60.0).count() > 9 * seconds.len()
                && signal.peak() <= 1.0,
            "{}",
            file.display()
        );
        assert!(
            signal.silent_from_seconds() < end as f64 / RATE + 0.5,
            "{} hangs a note",
            file.display()
        );
    }
    assert_eq!(plugin.audio_allocations(), 0);
    plugin.deactivate(audio);
}

#[test]
fn a_planted_allocation_is_caught() {
    const PLANT: &str = "PATCHPOINT_PLANT_ALLOCATION";
    if let Some(library) = std::env::var_os(PLANT) {
        let (mut plugin, mut audio) = started(library.as_ref());
        audio.play(&[], 2 * 64, 64).unwrap();
        audio.flush(&[]).unwrap();
        println!("counted {}", plugin.audio_allocations());
        return plugin.deactivate(audio);
    }
    let Some((release, debug)) = release_bundle().zip(debug_library()) else { return };
    let [release, debug] =
        [release, debug].map(|library| in_child_process(&[(PLANT, library.as_os_str())]));
    assert!(
        release.status.success() && String::from_utf8_lossy(&release.stdout).contains("counted 6"),
        "an allocation and a free for each block, and for the flush"
    );
    assert!(
        !debug.status.success()
            && String::from_utf8_lossy(&debug.stderr)
                .contains("memory allocation of 1 bytes failed")
    );
}

fn the_plugin_gives_the_engines_bits_and_reports_its_latency(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    let events = [
        (100, Event::note_on(0, 60, 90)),
        (3000, Event::bend(0, 8192)),
        (5003, Event::bend(0, 16_383)),
        (9000, Event::note_off(0, 60)),
    ];
    let mut expected = [vec![0.0; 24_000], vec![0.0; 24_000]];
    let [expected_left, expected_right] = &mut expected;
    Synth::new(RATE).process(expected_left, expected_right, events);
    let messages = events.map(|(sample, event)| (sample, midi(event).unwrap()));
    assert!(audio.play(&messages, 24_000, 333).unwrap() == expected);
    audio.reset();
    assert!(audio.play(&messages, 24_000, 64).unwrap() == expected, "after a reset, it is as new");
    assert_eq!(plugin.latency_samples(), 16);
    plugin.deactivate(audio);
}

#[test]
fn note_ids_expressions_polyphonic_modulation_and_note_ends() {
    let Some(bundle) = release_bundle() else { return };
    let (mut plugin, mut audio) = started(&bundle);
    let note = |id| Notes { channel: Some(0), key: Some(69), id: Some(id) };
    let messages = [
        (0, Message::NoteOn(note(1), 0.8)),
        (0, Message::NoteOn(note(2), 0.8)),
        (0, Message::NoteOn(note(3), 0.8)),
        (0, Message::Express(note(1), NoteExpressionType::Tuning, -7.0)),
        (0, Message::Modulate(plugin.parameters()["Pitch"], Some(2), -2.0 / 96.0)),
        (100, Message::Choke(note(3))),
    ];
    audio.process(4096, &messages).unwrap();
    let spectrum = left(audio.play(&[], 24_000, 512).unwrap()).spectrum();
    assert_eq!(
        [62, 67, 69].map(|key| spectrum.tone_db(patchpoint_measure::key_hertz(key)) > -50.0),
        [true, true, false]
    );

    audio.process(64, &[(0, Message::NoteOff(Notes { id: Some(2), ..Notes::default() }))]).unwrap();
    audio.play(&[], 24_000, 512).unwrap();
    assert_eq!(plugin.take_reports(), [note(3), note(2)].map(Report::NoteEnd));
    plugin.deactivate(audio);
}

#[test]
fn modulation_acts_on_its_sample_and_is_not_saved() {
    let Some(bundle) = release_bundle() else { return };
    let [(modulated, state), (automated, _), (plain, plain_state)] = [0, 1, 2].map(|way| {
        let (mut plugin, mut audio) = started(&bundle);
        let (pitch, model) = (plugin.parameters()["Pitch"], plugin.parameters()["Model"]);
        let changes = [
            vec![Message::Modulate(pitch, None, 0.125), Message::Modulate(model, None, 0.25)],
            vec![Message::Value(pitch, 0.625), Message::Value(model, 0.25)],
            vec![],
        ];
        let mut messages = vec![(0, Message::Midi([0x90, 60, 100]))];
        messages.extend(changes[way].iter().map(|&change| (1234, change)));
        messages.push((2000, Message::Midi([0x90, 67, 100])));
        let outcome = (audio.process(4096, &messages).unwrap(), plugin.save().unwrap());
        plugin.deactivate(audio);
        outcome
    });
    assert!(modulated == automated && modulated != plain && state == plain_state);
}

#[test]
fn a_note_s_own_modulation_takes_the_place_of_that_for_all() {
    let Some(bundle) = release_bundle() else { return };
    let (mut plugin, mut audio) = started(&bundle);
    let semitones = |id, by: f64| Message::Modulate(plugin.parameters()["Pitch"], id, by / 96.0);
    let on = |id| Message::NoteOn(Notes { channel: Some(0), key: Some(69), id: Some(id) }, 0.8);
    let mut sounding = |messages: &[Message]| {
        let messages: Vec<_> = messages.iter().map(|&message| (0, message)).collect();
        audio.process(4096, &messages).unwrap();
        let spectrum = left(audio.play(&[], 24_000, 512).unwrap()).spectrum();
        let is_heard = |&key: &u8| spectrum.tone_db(patchpoint_measure::key_hertz(key)) > -50.0;
        (60..80).filter(is_heard).collect::<Vec<_>>()
    };
    assert_eq!(sounding(&[semitones(None, 3.0), on(1), on(2), semitones(Some(2), 5.0)]), [72, 74]);
    assert_eq!(sounding(&[semitones(None, 7.0), semitones(Some(2), 0.0)]), [69, 76]);
    plugin.deactivate(audio);
}

#[test]
fn a_value_is_kept_while_modulation_holds_it_at_the_end_of_its_range() {
    let Some(bundle) = release_bundle() else { return };
    let (mut plugin, mut audio) = started(&bundle);
    let (pitch, init) = (plugin.parameters()["Pitch"], plugin.save().unwrap());
    let messages = [Message::Modulate(pitch, None, 1.0), Message::Value(pitch, 0.625)];
    audio.process(64, &messages.map(|message| (0, message))).unwrap();
    let automated = plugin.save().unwrap();
    plugin.restore(&init).unwrap();
    assert_eq!(plugin.text(pitch).unwrap(), "0.00 st");
    plugin.restore(&automated).unwrap();
    audio.process(64, &[(63, Message::Modulate(pitch, None, 0.0))]).unwrap();
    let signal = left(audio.play(&[(0, [0x90, 69, 100])], 12_000, 512).unwrap());
    assert!(signal.cents_from(880.0).abs() < 0.5);
    plugin.deactivate(audio);
}

fn a_typed_value_is_shown_with_its_unit_and_is_heard(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    let parameters = plugin.parameters().clone();
    let typed = [
        ("Pitch", "-12", "-12.0 st"),
        ("Model", "wave", "Wave"),
        ("Cutoff", "1.5k", "1.50 kHz"),
        ("Amp Attack", "20 ms", "20.0 ms"),
    ];
    let messages = typed.map(|(name, text, _)| {
        (0, Message::Value(parameters[name], plugin.typed(parameters[name], text).unwrap()))
    });
    audio.process(64, &messages).unwrap();
    typed
        .into_iter()
        .for_each(|(name, _, shown)| assert_eq!(plugin.text(parameters[name]).unwrap(), shown));
    assert!(
        left(audio.play(&[(0, [0x90, 69, 100])], 12_000, 512).unwrap()).cents_from(220.0).abs()
            < 0.5
    );
    assert_eq!(document(&plugin.state().unwrap())["edited"], true);
    plugin.deactivate(audio);
}
