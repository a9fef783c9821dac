//! The editor, embedded in a host's window and worked by a real mouse.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use patchpoint_engine::sound::Param;
use patchpoint_hosts::footprint::{open_files, threads};
use patchpoint_hosts::{Message, ParameterId, Report, Size};
use patchpoint_presets::Preset;

use crate::harness::in_both_formats;
use crate::rig::{Rig, on_a_display};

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
    let mut rig = Rig::new(bundle, [0, 0]);
    let cutoff = rig.plugin.parameters()["Cutoff"];
    rig.track().automated = Some(cutoff);
    rig.track().messages.push(Message::Midi([0x90, 60, 100]));
    rig.wait_for_sound();
    let (threads_before, files_before) = (threads().unwrap(), open_files().unwrap());
    for _ in 0..100 {
        assert_eq!(rig.open(), DEFAULT_SIZE);
        rig.wait_for_sound();
        rig.close();
    }
    rig.wait_for("its threads to end", |_| threads().unwrap() == threads_before);
    assert!(open_files().unwrap() <= files_before);
    rig.finish();
}

fn it_draws_though_the_host_is_slow_to_show_it(bundle: &Path) {
    let mut rig = Rig::new(bundle, [0, 0]);
    rig.track().messages.push(Message::Midi([0x90, 60, 100]));
    rig.plugin.create_editor().unwrap();
    let later = rig.track().blocks + 300;
    rig.wait_for("a while", |rig| rig.track().blocks > later);
    rig.show(DEFAULT_SIZE);
    rig.next_preset();
    rig.finish();
}

fn its_keyboard_sounds_and_closing_lets_go_of_the_key(bundle: &Path) {
    let mut rig = Rig::new(bundle, [0, 0]);
    rig.open();
    rig.click_logo();
    rig.wait_for_silence();
    assert_eq!(rig.track().last_sounding, 0, "only a key sounds");

    rig.press_key();
    rig.wait_for_sound();
    rig.desktop.set_button(false).unwrap();
    rig.wait_for_silence();

    rig.press_key();
    rig.wait_for_sound();
    // Longer than Init's release, so the key is down.
    let second_later = rig.track().blocks + 200;
    rig.wait_for("the note to last", |rig| rig.track().last_sounding > second_later);
    rig.close();
    rig.wait_for_silence();
    rig.finish();
}

fn two_instances_have_independent_editors(bundle: &Path) {
    let mut rigs = [[0, 0], [1300, 0]].map(|place| Rig::new(bundle, place));
    for rig in &mut rigs {
        rig.open();
    }
    for _ in 0..2 {
        let [played, other] = &mut rigs;
        let untouched = (other.plugin.save().unwrap(), other.track().last_sounding);
        played.press_key();
        played.wait_for_sound();
        played.desktop.set_button(false).unwrap();
        played.wait_for_silence();
        played.next_preset();
        played.wait_for_silence();
        assert!((other.plugin.save().unwrap(), other.track().last_sounding) == untouched);
        rigs.reverse();
    }
    let [first, mut second] = rigs;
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
    let mut rig = Rig::new(bundle, [0, 0]);
    rig.open();
    rig.next_preset();
    let (sound, init) =
        (Preset::parse(&rig.preset()).unwrap().preset.sound, Preset::default().sound);
    let changed: Vec<_> = (Param::ALL.iter().filter(|&&param| sound.get(param) != init.get(param)))
        .map(|&param| (param.spec(), sound.get(param), rig.plugin.parameters()[param.spec().name]))
        .collect();
    assert!(changed.len() > 5);

    let mut reports = Vec::new();
    rig.wait_for("a whole gesture for each new value", |rig| {
        reports.extend(rig.plugin.take_reports());
        gestured(&reports)
            .is_some_and(|values| changed.iter().all(|(.., id)| values.contains_key(id)))
    });
    // By now the values have been through a block.
    rig.wait_for_silence();
    let values = gestured(&reports).unwrap();
    for (spec, value, id) in changed {
        assert_eq!(rig.plugin.text(id).unwrap(), spec.format(value), "{}", spec.name);
        assert!((rig.plugin.travel(id).unwrap() - values[&id]).abs() < 1e-6, "{}", spec.name);
    }
    rig.finish();
}

fn changing_preset_under_held_notes_hangs_none(bundle: &Path) {
    const CHANGES: usize = 40;
    const HELD: usize = 4;
    let mut rig = Rig::new(bundle, [0, 0]);
    let init = rig.plugin.save().unwrap();
    rig.open();
    let key = |change: usize| 40 + (change * 7 % 48) as u8;
    for change in 0..CHANGES {
        rig.track().messages.push(Message::Midi([0x90, key(change), 100]));
        rig.wait_for_sound();
        rig.next_preset();
        let oldest = change.checked_sub(HELD).map(|earlier| Message::Midi([0x80, key(earlier), 0]));
        rig.track().messages.extend(oldest);
    }
    let last = (CHANGES - HELD..CHANGES).map(|change| Message::Midi([0x80, key(change), 0]));
    rig.track().messages.extend(last);
    // Init is dry, which saves waiting for the effects.
    rig.plugin.restore(&init).unwrap();
    rig.wait_for_silence();
    rig.finish();
}

fn its_size_is_remembered(bundle: &Path) {
    const CHOSEN: Size = [1234, 789];
    let mut rig = Rig::new(bundle, [0, 0]);
    rig.open();
    assert_eq!(rig.resize([300, 200]), LEAST_SIZE);
    assert_eq!(rig.resize(CHOSEN), CHOSEN);
    let saved_while_open = rig.plugin.save().unwrap();
    rig.close();
    assert_eq!(rig.open(), CHOSEN, "after closing");
    rig.finish();

    let mut rig = Rig::new(bundle, [0, 0]);
    rig.plugin.restore(&saved_while_open).unwrap();
    assert_eq!(rig.open(), CHOSEN, "in a new instance");
    rig.finish();
}
