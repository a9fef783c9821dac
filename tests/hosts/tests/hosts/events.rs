//! The formats' fine print on notes, controllers, automation and the transport.

use std::path::Path;

use clack_host::events::event_types::NoteExpressionType as Expression;
use patchpoint_engine::Notes;
use patchpoint_hosts::state::with_field;
use patchpoint_hosts::{Audio, Message, Plugin, Report, Tuning, Vst3Plugin};
use serde_json::json;

use crate::harness::{in_both_formats, in_one_format, isolated};
use crate::{RATE, assert_pitch, left, send, send_midi, set, sine, started, wait};

in_both_formats!(isolated:
    brightness_is_timbre_and_expression_is_breath,
    an_rpn_that_is_closed_on_its_own_sample_counts,
    zones_and_rpns_survive_sleep_reset_and_reopening,
    the_host_is_told_what_a_learnt_controller_moves,
);
in_one_format!("Patchpoint.vst3":
    a_note_keeps_its_expressions_and_a_reused_id_is_the_new_note_s,
    a_note_on_s_tuning_lasts_under_expressions_and_slurs,
    automation_ramps_between_its_points,
    a_dump_of_every_controller_changes_nothing,
);
in_one_format!("Patchpoint.clap":
    a_note_ends_once_and_only_when_it_cannot_sound_again,
    a_transport_inside_a_block_tells_of_its_own_sample,
);

const SEMITONE: f64 = 1.0 / 240.0;

fn note(key: u8, id: Option<i32>) -> Notes {
    Notes { channel: Some(0), key: Some(key), id }
}

fn rpn(channel: u8, number: u8, value: u8) -> [[u8; 3]; 5] {
    [[101, 0], [100, number], [6, value], [101, 127], [100, 127]]
        .map(|[one, other]| [0xB0 | channel, one, other])
}

fn brightness_is_timbre_and_expression_is_breath(bundle: &Path) {
    for (source, expression) in
        [("Timbre", Expression::Brightness), ("Breath", Expression::Expression)]
    {
        let (mut plugin, mut audio) = sine(bundle);
        let route =
            [("Slot 1 Source", source), ("Slot 1 Target", "Pitch"), ("Slot 1 Amount", "12.5")];
        set(&mut *plugin, &mut *audio, &route);
        let held = note(69, Some(1));
        send(&mut *audio, &[Message::NoteOn(held, 0.8), Message::Express(held, expression, 1.0)]);
        assert_pitch(&mut *audio, 12.0);
        plugin.deactivate(audio);
    }
}

fn an_rpn_that_is_closed_on_its_own_sample_counts(bundle: &Path) {
    let (mut plugin, mut audio) = sine(bundle);
    send_midi(&mut *audio, &[rpn(0, 0, 12), rpn(0, 2, 67), rpn(0, 1, 96)].concat());
    // After the null, data entry goes nowhere.
    send_midi(&mut *audio, &[[0xB0, 6, 1], [0xE0, 127, 127], [0x90, 69, 100]]);
    assert_pitch(&mut *audio, 15.5);
    plugin.deactivate(audio);
}

fn zones_and_rpns_survive_sleep_reset_and_reopening(bundle: &Path) {
    let check = |audio: &mut dyn Audio| {
        send_midi(audio, &[[0xE1, 0, 0], [0x91, 69, 100]]);
        assert_pitch(audio, -24.0);
        // The zone's master bends its members too.
        send_midi(audio, &[[0xE0, 127, 127]]);
        assert_pitch(audio, -22.0);
        send_midi(audio, &[[0xE0, 0, 64], [0x81, 69, 0]]);
        wait(audio, 0.5);
    };
    let (mut plugin, mut audio) = sine(bundle);
    send_midi(&mut *audio, &rpn(0, 6, 15));
    send_midi(&mut *audio, &rpn(1, 0, 24));
    check(&mut *audio);
    audio.pause();
    check(&mut *audio);
    audio.reset();
    check(&mut *audio);
    plugin.deactivate(audio);
    let mut audio = plugin.activate(RATE).unwrap();
    check(&mut *audio);
    let saved = plugin.save().unwrap();
    plugin.deactivate(audio);

    let (mut plugin, mut audio) = sine(bundle);
    let plain = plugin.save().unwrap();
    plugin.restore(&saved).unwrap();
    check(&mut *audio);
    plugin.restore(&plain).unwrap();
    send_midi(&mut *audio, &[[0x91, 69, 100]]);
    assert_pitch(&mut *audio, -2.0);
    plugin.deactivate(audio);
}

fn the_host_is_told_what_a_learnt_controller_moves(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    let state =
        with_field(&plugin.state().unwrap(), "controllers", json!({"20": "cutoff", "21": "model"}));
    plugin.set_state(&state).unwrap();
    send_midi(&mut *audio, &[[0xB0, 20, 127], [0xB0, 21, 60]]);
    let [cutoff, model] = ["Cutoff", "Model"].map(|name| plugin.parameters()[name]);
    assert_eq!(plugin.take_reports(), [Report::Value(cutoff, 1.0), Report::Value(model, 0.5)]);
    plugin.deactivate(audio);
}

fn a_note_keeps_its_expressions_and_a_reused_id_is_the_new_note_s(bundle: &Path) {
    let (mut plugin, mut audio) = sine(bundle);
    let tune = |id, semitones: f64| {
        Message::Express(note(0, Some(id)), Expression::Tuning, 0.5 + semitones * SEMITONE)
    };
    send(&mut *audio, &[Message::NoteOn(note(69, Some(1)), 0.8)]);
    for other in (2..100).map(|id| note(40, Some(id))) {
        send(&mut *audio, &[Message::NoteOn(other, 0.8), Message::NoteOff(other)]);
    }
    send(&mut *audio, &[tune(1, 2.0)]);
    assert_pitch(&mut *audio, 2.0);

    set(&mut *plugin, &mut *audio, &[("Amp Release", "20 s")]);
    let (old, new) = (note(69, Some(1)), note(57, Some(1)));
    send(&mut *audio, &[Message::NoteOff(old), Message::NoteOn(new, 0.8), tune(1, 5.0)]);
    let spectrum = wait(&mut *audio, 0.6).span(0.1..0.6).spectrum();
    let is_heard = |&key: &u8| spectrum.tone_db(patchpoint_measure::key_hertz(key)) > -50.0;
    assert_eq!(Vec::from_iter([57, 62, 71, 74].into_iter().filter(is_heard)), [62, 71]);
    plugin.deactivate(audio);
}

fn a_note_on_s_tuning_lasts_under_expressions_and_slurs(bundle: &Path) {
    for (mode, id) in [("Poly", None), ("Poly", Some(1)), ("Legato", Some(1)), ("Mono", None)] {
        let (mut plugin, mut audio) = sine(bundle);
        set(&mut *plugin, &mut *audio, &[("Mode", mode)]);
        audio.tune(Tuning::NoteOn(note(69, id), 0.8, 50.0)).unwrap();
        assert_pitch(&mut *audio, 0.5);
        send(&mut *audio, &[Message::Express(note(69, id), Expression::Tuning, 0.5 + SEMITONE)]);
        send(&mut *audio, &[Message::NoteOn(note(76, Some(2)), 0.8)]);
        send(&mut *audio, &[Message::NoteOff(note(76, Some(2)))]);
        assert_pitch(&mut *audio, if id.is_some() { 1.5 } else { 0.5 });
        plugin.deactivate(audio);
    }
}

fn automation_ramps_between_its_points(bundle: &Path) {
    let (mut plugin, mut audio) = sine(bundle);
    let (pitch, model) = (plugin.parameters()["Pitch"], plugin.parameters()["Model"]);
    send_midi(&mut *audio, &[[0x90, 93, 100]]);
    wait(&mut *audio, 0.2);
    // An octave in 4,000 samples, and then level.
    let points = [(4000, Message::Value(pitch, 0.625)), (4095, Message::Value(model, 1.0))];
    let ramp = left(audio.process(4096, &points).unwrap());
    for sample in [1500.0, 2500.0, 3500.0] {
        let near = ramp.span((sample - 100.0) / RATE..(sample + 100.0) / RATE);
        let semitones = 12.0 * (near.spectrum().peak_hertz(1500.0..4000.0) / 1760.0).log2();
        // Smoothing and latency make it some 6 ms late.
        let expected = 12.0 * (sample - 280.0) / 4000.0;
        assert!((semitones - expected).abs() < 0.3, "{semitones} at {sample}");
    }
    assert_pitch(&mut *audio, 36.0);

    // In a bypass no time passes, and the last point counts.
    let points = [(20, 0.1), (40, 0.2), (60, 0.375)]
        .map(|(sample, travel)| (sample, Message::Value(pitch, travel)));
    audio.process_into(&mut [], 64, &points).unwrap();
    assert_eq!(plugin.travel(pitch).unwrap(), 0.375);
    assert_pitch(&mut *audio, 12.0);
    plugin.deactivate(audio);
}

fn a_dump_of_every_controller_changes_nothing(bundle: &Path) {
    let mut plugin = Vst3Plugin::load(bundle).unwrap();
    let mut audio = plugin.activate(RATE).unwrap();
    plugin.choose_preset("Koto").unwrap();
    let strike = [(0, [0x90, 60, 100]), (4000, [0x80, 60, 0])];
    let mut played = |dump: &[Message]| {
        audio.reset();
        send(&mut *audio, dump);
        audio.play(&strike, 24_000, 480).unwrap()
    };
    let expected = played(&[]);
    for travel in [0.0, 0.5] {
        let controllers =
            plugin.infos().into_iter().filter(|(title, _)| title.starts_with("MIDI Ch."));
        let dump = Vec::from_iter(controllers.map(|(_, info)| Message::Value(info.id, travel)));
        assert!(dump.len() > 2000 && played(&dump) == expected);
    }
    plugin.deactivate(audio);
}

fn a_note_ends_once_and_only_when_it_cannot_sound_again(bundle: &Path) {
    let ends_after = |plugin: &mut dyn Plugin, audio: &mut dyn Audio, message: Message, seconds| {
        send(audio, &[message]);
        wait(audio, seconds);
        plugin.take_reports()
    };
    let on = |notes| Message::NoteOn(notes, 0.8);
    for mode in ["Poly", "Mono", "Legato"] {
        let (mut plugin, mut audio) = sine(bundle);
        set(&mut *plugin, &mut *audio, &[("Mode", mode), ("Unison", "2")]);
        let (plain, low, high) = (note(60, None), note(60, Some(1)), note(64, Some(2)));
        let steps = [
            // Struck again in its release.
            (on(plain), 0.1, None),
            (Message::NoteOff(plain), 0.05, None),
            (on(plain), 1.0, None),
            (Message::NoteOff(plain), 1.0, Some(plain)),
            // The lower key stays down under the higher.
            (on(low), 0.2, None),
            (on(high), 1.0, None),
            (Message::NoteOff(high), 1.0, Some(high)),
            (Message::NoteOff(low), 1.0, Some(low)),
            // It comes up first.
            (on(low), 0.2, None),
            (on(high), 0.2, None),
            (Message::NoteOff(low), 1.0, Some(low)),
            (on(low), 0.2, None),
        ];
        for (step, (message, seconds, ended)) in steps.into_iter().enumerate() {
            let reports = ends_after(&mut *plugin, &mut *audio, message, seconds);
            assert_eq!(reports, Vec::from_iter(ended.map(Report::NoteEnd)), "{mode}, step {step}");
        }
        audio.reset();
        let reports = ends_after(&mut *plugin, &mut *audio, Message::NoteOff(low), 0.5);
        let is_ended = |notes| reports.contains(&Report::NoteEnd(notes));
        assert!(reports.len() == 2 && is_ended(low) && is_ended(high), "{mode}: {reports:?}");
        plugin.deactivate(audio);
    }
}

fn a_transport_inside_a_block_tells_of_its_own_sample(bundle: &Path) {
    const BLOCK: usize = 960;
    let [plain, repeated, jumped] = [None, Some(0.0), Some(0.125)].map(|jump_beats| {
        let (mut plugin, mut audio) = sine(bundle);
        let route =
            [("Slot 1 Source", "LFO 1"), ("Slot 1 Target", "Pan"), ("Slot 1 Amount", "100")];
        set(&mut *plugin, &mut *audio, &[&route[..], &[("LFO 1 Sync", "1/16")]].concat());
        send_midi(&mut *audio, &[[0x90, 69, 100]]);
        let at = |sample: usize, jump_beats| Message::Transport {
            bpm: 120.0,
            beat: 2.0 * sample as f64 / RATE + jump_beats,
        };
        let blocks = (0..20).map(|block| {
            let inside = jump_beats.map(|beats| (800, at(block * BLOCK + 800, beats)));
            let messages = Vec::from_iter([(0, at(block * BLOCK, 0.0))].into_iter().chain(inside));
            audio.process(BLOCK, &messages).unwrap()
        });
        let blocks = Vec::from_iter(blocks);
        plugin.deactivate(audio);
        blocks
    });
    assert!(repeated == plain);
    assert!(jumped[0][0][..800] == plain[0][0][..800] && jumped[0] != plain[0]);
}
