//! State: presets, projects, damage, and what released versions have stored.

use std::path::{Path, PathBuf};

use patchpoint_engine::sound::Param;
use patchpoint_engine::waves::Harmonics;
use patchpoint_hosts::state::{document, scala_file, state_of, with_field};
use patchpoint_hosts::{Audio, Stereo, load};
use patchpoint_presets::{Preset, factory};
use serde_json::{Value, json};

use crate::harness::*;
use crate::{RATE, left, started};

in_both_formats!(isolated:
    a_project_sounds_the_same_in_another_process_loaded_before_or_after_activation,
    damaged_state_is_refused_and_the_sound_stays,
    damage_to_a_field_that_is_not_read_loses_nothing,
    an_id_counts_in_any_letter_case_and_a_missing_one_gets_its_default,
    a_later_version_s_project_outlives_being_saved_by_this_one,
    loading_beside_the_audio_thread_is_never_half_applied,
    version_1_parameters_keep_their_ids_and_ranges,
    version_1_state_opens_whole,
);

const PHRASE: [(usize, [u8; 3]); 4] =
    [(0, [0x90, 57, 100]), (700, [0x90, 66, 60]), (9000, [0x80, 57, 0]), (9500, [0x80, 66, 0])];
const PENTATONIC: &str = "Just pentatonic\n5\n9/8\n5/4\n3/2\n5/3\n2\n";

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/v1").join(name)
}

/// A sound that depends on every part of the state.
fn elaborate() -> Value {
    let mut preset = Preset::parse("format = 1\nname = 'µ/..'\n[parameters]\nmodel = 'Wave'\nwave_a = 'Drawn'\nunison = 2\nreverb = 30\ndelay = 20").unwrap().preset;
    preset.sound.harmonics = Harmonics::new(&[1.0, 0.0, 0.7, 0.25]);
    with_field(&state_of(&preset), "scale", scala_file(PENTATONIC))
}

fn phrase(audio: &mut dyn Audio) -> Stereo {
    audio.play(&PHRASE, 24_000, 512).unwrap()
}

fn a_project_sounds_the_same_in_another_process_loaded_before_or_after_activation(bundle: &Path) {
    let bytes = |sides: Stereo| {
        sides.concat().iter().flat_map(|sample| sample.to_le_bytes()).collect::<Vec<_>>()
    };
    let (mut plugin, mut audio) = started(bundle);
    if let Some(folder) = std::env::var_os("PROJECT_FOLDER").map(PathBuf::from) {
        plugin.set_state(&elaborate()).unwrap();
        std::fs::write(folder.join("audio"), bytes(phrase(&mut *audio))).unwrap();
        std::fs::write(folder.join("state"), plugin.save().unwrap()).unwrap();
        return plugin.deactivate(audio);
    }
    let folder = tempfile::tempdir().unwrap();
    pass_in_child_process(&[("PROJECT_FOLDER", folder.path().as_os_str())]);
    let [expected, state] =
        ["audio", "state"].map(|name| std::fs::read(folder.path().join(name)).unwrap());
    assert!(bytes(phrase(&mut *audio)) != expected);
    plugin.deactivate(audio);

    for is_active in [false, true] {
        let mut plugin = load(bundle).unwrap();
        let early = is_active.then(|| plugin.activate(RATE).unwrap());
        plugin.restore(&state).unwrap();
        let mut audio = early.unwrap_or_else(|| plugin.activate(RATE).unwrap());
        assert!(bytes(phrase(&mut *audio)) == expected, "loaded while active: {is_active}");
        assert_eq!(plugin.save().unwrap(), state);
        plugin.deactivate(audio);
    }
    let stored = document(&serde_json::from_slice(plugin.format().json_in(&state)).unwrap());
    assert!(
        stored["preset"].as_str().unwrap().contains("µ/..")
            && stored["edited"] == false
            && stored["scale"]["text"] == PENTATONIC
    );
}

fn a_later_version_s_project_outlives_being_saved_by_this_one(bundle: &Path) {
    let mut later = with_field(&elaborate(), "format", json!(2));
    later["params"]["cutoff"] = json!({"curve": [0.5, 2]});
    let mut state = later.clone();
    for _ in 0..2 {
        let (mut plugin, audio) = started(bundle);
        plugin.set_state(&state).unwrap();
        state = plugin.state().unwrap();
        plugin.deactivate(audio);
    }
    assert_eq!(state["fields"]["unread"], later.to_string());

    // A version that can read it takes it in place of the Init that it is carried by.
    state["fields"]["unread"] = elaborate().to_string().into();
    let [carried, plain] = [state, elaborate()].map(|state| {
        let (mut plugin, mut audio) = started(bundle);
        plugin.set_state(&state).unwrap();
        let sound = phrase(&mut *audio);
        plugin.deactivate(audio);
        sound
    });
    assert!(carried == plain);
}

fn damaged_state_is_refused_and_the_sound_stays(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    plugin.set_state(&elaborate()).unwrap();
    let (before, sound) = (plugin.save().unwrap(), phrase(&mut *audio));

    let init = state_of(&Preset::default());
    let with = |pointer: &str, value: Value| {
        let mut state = init.clone();
        *state.pointer_mut(pointer).unwrap() = value;
        state
    };
    let damaged = [
        with("/params/cutoff", json!({"f32": 7.0})),
        with("/params/model", json!({"i32": 99})),
        with("/params/level", json!({"string": "loud"})),
        with("/fields", json!({})),
        with_field(&init, "format", json!(2)),
        with_field(&init, "preset", json!("[")),
        with_field(&init, "harmonics", json!([5.0])),
        with_field(&init, "scale", scala_file("x\n12\n")),
        with_field(&init, "scale", scala_file("x\n1\n99999.0\n")),
    ];
    let stream_of = |state: &Value| plugin.format().stream_of(state.to_string().as_bytes());
    let whole = stream_of(&init);
    let broken = [Vec::new(), whole[..whole.len() / 2].to_vec(), vec![0xFF; 64]];
    for (number, stream) in damaged.each_ref().map(stream_of).iter().chain(&broken).enumerate() {
        assert!(plugin.restore(stream).is_err(), "the host is not told of damage {number}");
        assert_eq!(plugin.save().unwrap(), before, "damage {number}");
    }
    audio.reset();
    assert!(phrase(&mut *audio) == sound);
    plugin.deactivate(audio);
}

fn damage_to_a_field_that_is_not_read_loses_nothing(bundle: &Path) {
    let [mut plugin, mut other] = [(); 2].map(|()| load(bundle).unwrap());
    plugin.set_state(&elaborate()).unwrap();
    let damaged = elaborate().to_string().replace("\"0.1.0\"", r#"["\ud800", 1e999]"#);
    assert!(serde_json::from_str::<Value>(&damaged).is_err());
    other.restore(&other.format().stream_of(damaged.as_bytes())).unwrap();
    assert_eq!(other.save().unwrap(), plugin.save().unwrap());
}

fn an_id_counts_in_any_letter_case_and_a_missing_one_gets_its_default(bundle: &Path) {
    let (mut plugin, mut state) = (load(bundle).unwrap(), elaborate());
    plugin.set_state(&state).unwrap();
    state["params"] = json!({"CutOff": {"f32": 0.25}, "unknown": "passed over"});
    plugin.set_state(&state).unwrap();
    let saved = &plugin.state().unwrap()["params"];
    assert_eq!([&saved["cutoff"], &saved["unison"]], [&json!({"f32": 0.25}), &json!({"i32": 1})]);
}

#[test]
fn a_thousand_changes_of_preset_under_held_notes() {
    let states: Vec<_> = factory().iter().map(|preset| state_of(preset)).collect();
    let Some(bundle) = release_bundle() else { return };
    let (mut plugin, mut audio) = started(&bundle);
    let model = plugin.parameters()["Model"];
    for (state, preset) in states.iter().zip(factory()) {
        plugin.set_state(state).unwrap();
        assert_eq!(
            plugin.text(model).unwrap(),
            Param::Model.spec().format(preset.sound.get(Param::Model)),
            "the host sees the new values"
        );
        assert_eq!(
            left(audio.play(&[], 256, 256).unwrap()).peak(),
            0.0,
            "with no notes, it makes no sound"
        );
    }
    let key = |change: usize| 40 + (change * 7 % 48) as u8;
    for change in 0..1006 {
        plugin.set_state(&states[change * 11 % states.len()]).unwrap();
        let messages = [
            (change < 1000).then(|| (17, [0x90, key(change), 100])),
            change.checked_sub(6).map(|earlier| (90, [0x80, key(earlier), 0])),
        ];
        assert!(
            left(
                audio.play(&messages.into_iter().flatten().collect::<Vec<_>>(), 256, 256).unwrap()
            )
            .peak()
                <= 1.0
        );
    }
    plugin.set_state(&states[0]).unwrap();
    let ended = (0..90).any(|_| left(audio.play(&[], 48_000, 4096).unwrap()).peak() == 0.0);
    assert!(ended && plugin.audio_allocations() == 0);
    plugin.deactivate(audio);
}

fn loading_beside_the_audio_thread_is_never_half_applied(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    // Far apart in the state, and any mixture of the two is out of tune.
    let states = ["carrier_ratio = 2\npitch = -12", ""].map(|changes| {
        let text = format!("format = 1\n[parameters]\nmod1_index = 0\n{changes}");
        state_of(&Preset::parse(&text).unwrap().preset)
    });
    plugin.set_state(&states[0]).unwrap();
    let audio = std::thread::scope(|scope| {
        let player = scope.spawn(move || {
            for _ in 0..1500 {
                audio.reset();
                let signal = left(audio.play(&[(0, [0x90, 105, 100])], 512, 16).unwrap());
                assert!(signal.spectrum().residue_db(3520.0, 1) < -40.0);
            }
            audio
        });
        states
            .iter()
            .cycle()
            .take_while(|_| !player.is_finished())
            .for_each(|state| plugin.set_state(state).unwrap());
        player.join().unwrap()
    });
    plugin.deactivate(audio);
}

fn version_1_parameters_keep_their_ids_and_ranges(bundle: &Path) {
    let hosted = load(bundle).unwrap().parameters().clone();
    let rows = Param::ALL.iter().map(|param| {
        let spec = param.spec();
        format!(
            "{}\t{}\t{}\t{}\t{}\t{:?}\t{:?}",
            spec.id, hosted[spec.name], spec.min, spec.max, spec.default, spec.unit, spec.curve
        )
    });
    let rows: Vec<_> = rows.collect();
    let released = std::fs::read_to_string(fixture("parameters.tsv"))
        .unwrap_or_else(|_| panic!("{}", rows.join("\n")));
    assert!(released.lines().count() > 100);
    released.lines().for_each(|row| assert!(rows.iter().any(|own| own == row), "{row}"));
}

#[test]
fn version_1_presets_open_whole() {
    let loaded = Preset::read(&fixture("preset.toml")).unwrap();
    let Preset { about, sound } = &loaded.preset;
    assert_eq!(
        (loaded.warnings.len(), &*about.name, &*about.macros[3], about.pitched, about.tags.len()),
        (0, "Première µ", "Room", false, 2)
    );
    let values = [
        Param::Model,
        Param::WaveB,
        Param::MorphOn,
        Param::Cutoff,
        Param::AmpAttack,
        Param::Slot1Target,
        Param::DelaySync,
        Param::Level,
    ]
    .map(|param| param.spec().format(sound.get(param)));
    assert_eq!(
        values,
        ["Wave", "Drawn", "On", "1.25 kHz", "15.0 ms", "Cutoff", "1/4T", "-4.00 dB"]
    );
    assert_eq!(sound.harmonics.levels()[..4], [1.0, 0.0, 0.35, 0.0]);
}

fn version_1_state_opens_whole(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    plugin.set_state(&elaborate()).unwrap();
    let released: Value = serde_json::from_slice(
        &std::fs::read(fixture("state.json"))
            .unwrap_or_else(|_| panic!("{}", plugin.state().unwrap())),
    )
    .unwrap();
    plugin.set_state(&state_of(&Preset::default())).unwrap();
    plugin.set_state(&released).unwrap();
    let saved = plugin.state().unwrap();
    released["params"]
        .as_object()
        .unwrap()
        .iter()
        .for_each(|(id, value)| assert_eq!(saved["params"][id], *value, "{id}"));
    for key in ["preset", "edited", "harmonics", "scale", "found", "controllers", "view"] {
        assert_eq!(document(&saved)[key], document(&released)[key]);
    }
    // Key 63 is the fourth degree of its scale, and its drawn wave has no second harmonic.
    let spectrum = left(audio.play(&[(0, [0x90, 63, 100])], 24_000, 512).unwrap()).spectrum();
    let band = |harmonic: f64| spectrum.band_db(385.0 * harmonic..400.0 * harmonic);
    assert!(band(1.0) > -40.0 && band(3.0) > -45.0 && band(2.0) < -70.0);
    plugin.deactivate(audio);
}
