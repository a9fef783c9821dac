//! The editor, embedded in a host's window and worked by a real mouse.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use patchpoint_engine::sound::Param;
use patchpoint_hosts::footprint::{open_files, threads};
use patchpoint_hosts::{Message, ParameterId, Report, Size};
use patchpoint_presets::Preset;

use crate::daw::{Daw, on_a_display};
use crate::harness::in_both_formats;

const DEFAULT_SIZE: Size = [1120, 720];
const LEAST_SIZE: Size = [1040, 680];

in_both_formats!(on_a_display:
    it_opens_and_closes_a_hundred_times_under_audio_and_automation,
    it_draws_though_the_host_is_slow_to_show_it,
    its_keyboard_sounds_and_closing_lets_go_of_the_key,
    two_instances_have_independent_editors,
    the_host_sees_a_change_of_preset_as_gestures,
    changing_preset_under_held_notes_hangs_none,
    its_size_is_remembered,
);

fn it_opens_and_closes_a_hundred_times_under_audio_and_automation(bundle: &Path) {
    let mut daw = Daw::new(bundle, [0, 0]);
    let cutoff = daw.plugin.parameters()["Cutoff"];
    daw.track().automated = Some(cutoff);
    daw.track().messages.push(Message::Midi([0x90, 60, 100]));
    daw.wait_for_sound();
    let (threads_before, files_before) = (threads().unwrap(), open_files().unwrap());
    for _ in 0..100 {
        assert_eq!(daw.open(), DEFAULT_SIZE);
        daw.wait_for_sound();
        daw.close();
    }
    daw.wait_for("its threads to end", |_| threads().unwrap() == threads_before);
    assert!(open_files().unwrap() <= files_before);
    daw.finish();
}

fn it_draws_though_the_host_is_slow_to_show_it(bundle: &Path) {
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.track().messages.push(Message::Midi([0x90, 60, 100]));
    daw.plugin.create_editor().unwrap();
    let later = daw.track().blocks + 300;
    daw.wait_for("a while", |daw| daw.track().blocks > later);
    daw.show(DEFAULT_SIZE);
    daw.next_preset();
    daw.finish();
}

fn its_keyboard_sounds_and_closing_lets_go_of_the_key(bundle: &Path) {
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.open();
    daw.click_logo();
    daw.wait_for_silence();
    assert_eq!(daw.track().last_sounding, 0, "only a key sounds");

    daw.press_key();
    daw.wait_for_sound();
    daw.desktop.set_button(false).unwrap();
    daw.wait_for_silence();

    daw.press_key();
    daw.wait_for_sound();
    // Longer than Init's release, so the key is down.
    let second_later = daw.track().blocks + 200;
    daw.wait_for("the note to last", |daw| daw.track().last_sounding > second_later);
    daw.close();
    daw.wait_for_silence();
    daw.finish();
}

fn two_instances_have_independent_editors(bundle: &Path) {
    let mut daws = [[0, 0], [1300, 0]].map(|place| Daw::new(bundle, place));
    for daw in &mut daws {
        daw.open();
    }
    for _ in 0..2 {
        let [played, other] = &mut daws;
        let untouched = (other.plugin.save().unwrap(), other.track().last_sounding);
        played.press_key();
        played.wait_for_sound();
        played.desktop.set_button(false).unwrap();
        played.wait_for_silence();
        played.next_preset();
        played.wait_for_silence();
        assert!((other.plugin.save().unwrap(), other.track().last_sounding) == untouched);
        daws.reverse();
    }
    let [first, mut second] = daws;
    first.finish();
    second.press_key();
    second.wait_for_sound();
    second.finish();
}

/// The last value of each parameter, once every gesture has ended. It panics at a value outside one.
fn gestured(reports: &[Report]) -> Option<BTreeMap<ParameterId, f64>> {
    let (mut held, mut values) = (BTreeSet::new(), BTreeMap::new());
    for &report in reports {
        let is_in_order = match report {
            Report::BeginGesture(id) => held.insert(id),
            Report::Value(id, travel) => {
                values.insert(id, travel);
                held.contains(&id)
            }
            Report::EndGesture(id) => held.remove(&id),
            Report::NoteEnd(_) => true,
        };
        assert!(is_in_order, "{report:?} is out of order");
    }
    held.is_empty().then_some(values)
}

fn the_host_sees_a_change_of_preset_as_gestures(bundle: &Path) {
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.open();
    daw.next_preset();
    let (sound, init) =
        (Preset::parse(&daw.preset()).unwrap().preset.sound, Preset::default().sound);
    let changed: Vec<_> = (Param::ALL.iter().filter(|&&param| sound.get(param) != init.get(param)))
        .map(|&param| (param.spec(), sound.get(param), daw.plugin.parameters()[param.spec().name]))
        .collect();
    assert!(changed.len() > 5);

    let mut reports = Vec::new();
    daw.wait_for("a whole gesture for each new value", |daw| {
        // VST3's program is no control, and only follows.
        let program = daw.plugin.parameters().get("Program").copied();
        let is_program =
            |report: &Report| matches!(*report, Report::Value(id, _) if Some(id) == program);
        reports.extend(daw.plugin.take_reports().into_iter().filter(|report| !is_program(report)));
        gestured(&reports)
            .is_some_and(|values| changed.iter().all(|(.., id)| values.contains_key(id)))
    });
    // By now the values have been through a block.
    daw.wait_for_silence();
    let values = gestured(&reports).unwrap();
    for (spec, value, id) in changed {
        assert_eq!(daw.plugin.text(id).unwrap(), spec.format(value), "{}", spec.name);
        assert!((daw.plugin.travel(id).unwrap() - values[&id]).abs() < 1e-6, "{}", spec.name);
    }
    daw.finish();
}

fn changing_preset_under_held_notes_hangs_none(bundle: &Path) {
    const CHANGES: usize = 40;
    const HELD: usize = 4;
    let mut daw = Daw::new(bundle, [0, 0]);
    let init = daw.plugin.save().unwrap();
    daw.open();
    let key = |change: usize| 40 + (change * 7 % 48) as u8;
    for change in 0..CHANGES {
        daw.track().messages.push(Message::Midi([0x90, key(change), 100]));
        daw.wait_for_sound();
        daw.next_preset();
        let oldest = change.checked_sub(HELD).map(|earlier| Message::Midi([0x80, key(earlier), 0]));
        daw.track().messages.extend(oldest);
    }
    let last = (CHANGES - HELD..CHANGES).map(|change| Message::Midi([0x80, key(change), 0]));
    daw.track().messages.extend(last);
    // Init is dry, which saves waiting for the effects.
    daw.plugin.restore(&init).unwrap();
    daw.wait_for_silence();
    daw.finish();
}

fn its_size_is_remembered(bundle: &Path) {
    const CHOSEN: Size = [1234, 789];
    let mut daw = Daw::new(bundle, [0, 0]);
    daw.open();
    assert_eq!(daw.resize([300, 200]), LEAST_SIZE);
    assert_eq!(daw.resize(CHOSEN), CHOSEN);
    let saved_while_open = daw.plugin.save().unwrap();
    daw.close();
    assert_eq!(daw.open(), CHOSEN, "after closing");
    daw.finish();

    let mut daw = Daw::new(bundle, [0, 0]);
    daw.plugin.restore(&saved_while_open).unwrap();
    assert_eq!(daw.open(), CHOSEN, "in a new instance");
    daw.finish();
}
