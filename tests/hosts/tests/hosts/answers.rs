//! What the plugin says of itself.

use std::path::Path;

use clack_extensions::note_ports::NoteDialects;
use patchpoint_engine::sound::{Curve, Param};
use patchpoint_hosts::{ClapPlugin, Message, Notice, Plugin, Vst3Plugin, load};
use patchpoint_presets::factory;
use vst3::Steinberg::Vst::SpeakerArr::{kMono, kStereo};

use crate::harness::{in_both_formats, in_one_format, isolated};
use crate::{RATE, assert_pitch, send, send_midi, set, sine, started, wait};

in_both_formats!(isolated:
    choices_are_lists_and_numbers_are_not,
    latency_is_known_from_the_start_and_asks_for_no_restart,
    the_tail_covers_every_preset_and_is_not_endless,
    it_sleeps_once_silent_and_wakes_for_a_note,
    a_value_between_blocks_is_taken_without_allocation,
);
in_one_format!("Patchpoint.clap": it_declares_mpe_and_tells_of_its_voices_and_tail);
in_one_format!("Patchpoint.vst3":
    buses_and_defaults_are_as_the_headers_say,
    an_edit_applies_while_no_block_comes_but_an_echo_does_not,
);

fn choices_are_lists_and_numbers_are_not(bundle: &Path) {
    let plugin = load(bundle).unwrap();
    for spec in Param::ALL.iter().map(|param| param.spec()) {
        let is_choice = matches!(spec.curve, Curve::Choice(_));
        assert_eq!(plugin.is_list(plugin.parameters()[spec.name]), is_choice, "{}", spec.name);
    }
}

fn latency_is_known_from_the_start_and_asks_for_no_restart(bundle: &Path) {
    let mut plugin = load(bundle).unwrap();
    for _ in 0..2 {
        assert_eq!(plugin.latency_samples(), 16);
        let audio = plugin.activate(RATE).unwrap();
        plugin.idle();
        plugin.deactivate(audio);
    }
    assert_eq!(plugin.take_notices(), []);
}

fn the_tail_covers_every_preset_and_is_not_endless(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    let mut ratios = Vec::new();
    for name in factory().iter().map(|preset| &preset.about.name) {
        plugin.choose_preset(name).unwrap();
        audio.reset();
        let tail_seconds = f64::from(plugin.tail_samples().unwrap()) / RATE;
        send_midi(&mut *audio, &[[0xB0, 1, 127], [0x90, 48, 127], [0x90, 67, 127]]);
        wait(&mut *audio, 0.3);
        send_midi(&mut *audio, &[[0x80, 48, 0], [0x80, 67, 0]]);
        let tail = wait(&mut *audio, tail_seconds + 0.5);
        let last = tail.samples.iter().rposition(|sample| sample.abs() > 10_f32.powf(-96.0 / 20.0));
        let heard_seconds = last.unwrap_or(0) as f64 / RATE;
        assert!(heard_seconds <= tail_seconds, "{name}: {heard_seconds} s of {tail_seconds}");
        ratios.push(heard_seconds / tail_seconds);
    }
    ratios.sort_by(f64::total_cmp);
    let median = ratios[ratios.len() / 2];
    println!("heard, of the tail: median {median:.2}, most {:.2}", ratios[ratios.len() - 1]);
    assert!(median > 0.4);
    plugin.deactivate(audio);
}

fn it_sleeps_once_silent_and_wakes_for_a_note(bundle: &Path) {
    let (mut plugin, mut audio) = sine(bundle);
    set(&mut *plugin, &mut *audio, &[("Delay", "50"), ("Delay Feedback", "0")]);
    assert!(audio.is_asleep());
    audio.pause();
    send_midi(&mut *audio, &[[0x90, 69, 100]]);
    assert!(!audio.is_asleep());
    send_midi(&mut *audio, &[[0x80, 69, 0]]);
    wait(&mut *audio, 0.3);
    assert!(!audio.is_asleep(), "the echo is still to come");
    assert!(wait(&mut *audio, 2.0).peak() > 0.001 && audio.is_asleep());
    plugin.deactivate(audio);
}

fn a_value_between_blocks_is_taken_without_allocation(bundle: &Path) {
    let (mut plugin, mut audio) = sine(bundle);
    audio.flush(&[(0, Message::Value(plugin.parameters()["Pitch"], 0.625))]).unwrap();
    send_midi(&mut *audio, &[[0x90, 69, 100]]);
    assert_pitch(&mut *audio, 12.0);
    assert_eq!(plugin.audio_allocations(), 0);
    plugin.deactivate(audio);
}

fn it_declares_mpe_and_tells_of_its_voices_and_tail(bundle: &Path) {
    let mut plugin = ClapPlugin::load(bundle).unwrap();
    assert!(plugin.dialects().unwrap().contains(NoteDialects::MIDI_MPE));
    let mut audio = plugin.activate(RATE).unwrap();
    assert_eq!(plugin.voices(), Some([64, 256]));
    for (name, text, voices, notice) in [
        ("Voices", "12", 12, Notice::Voices),
        ("Mode", "Legato", 1, Notice::Voices),
        ("Reverb", "50", 1, Notice::Tail),
    ] {
        set(&mut plugin, &mut *audio, &[(name, text)]);
        plugin.idle();
        assert_eq!((plugin.voices(), plugin.take_notices()), (Some([voices, 256]), vec![notice]));
    }
    plugin.deactivate(audio);
}

fn buses_and_defaults_are_as_the_headers_say(bundle: &Path) {
    let mut plugin = Vst3Plugin::load(bundle).unwrap();
    assert!(plugin.accepts_output(kStereo) && !plugin.accepts_output(kMono));
    let infos = plugin.infos();
    for (name, default) in
        [("Pitch Bend", 0.5), ("CC 7", 1.0), ("CC 11", 1.0), ("CC 10", 0.5), ("CC 64", 0.0)]
    {
        let (_, info) =
            infos.iter().find(|(title, _)| *title == format!("MIDI Ch. 3 {name}")).unwrap();
        assert!((info.defaultNormalizedValue - default).abs() < 0.005, "{name}");
        assert_eq!(plugin.travel(info.id).unwrap(), info.defaultNormalizedValue);
    }
    let defaults = plugin.expression_defaults().unwrap();
    for (name, default) in [("Volume", 0.25), ("Pan", 0.5), ("Tuning", 0.5), ("Expression", 0.0)] {
        assert!(defaults.contains(&(name.into(), default)), "{name}");
    }
}

fn an_edit_applies_while_no_block_comes_but_an_echo_does_not(bundle: &Path) {
    let mut plugin = Vst3Plugin::load(bundle).unwrap();
    let mut audio = plugin.activate(RATE).unwrap();
    let pitch = plugin.parameters()["Pitch"];
    send_midi(&mut *audio, &[[0x90, 69, 100]]);
    plugin.set_on_controller(pitch, 0.625).unwrap();
    assert_eq!(plugin.text(pitch).unwrap(), "12.0 st");
    assert!(
        String::from_utf8(plugin.save().unwrap()).unwrap().contains(r#""pitch":{"f32":0.625}"#)
    );
    assert_pitch(&mut *audio, 12.0);

    // The host's window lags behind the automation that it plays.
    [0.5, 0.375].into_iter().for_each(|travel| send(&mut *audio, &[Message::Value(pitch, travel)]));
    plugin.set_on_controller(pitch, 0.5).unwrap();
    assert_pitch(&mut *audio, -12.0);
    plugin.deactivate(audio);
}
