//! Presets in the host's own browser, and by MIDI.

use std::path::Path;

use patchpoint_hosts::state::{document, state_of};
use patchpoint_hosts::{
    Audio, ClapPlugin, Format, Message, Notice, Plugin, Report, Stereo, Vst3Plugin,
};
use patchpoint_presets::{Library, Preset, factory, programs};

use crate::harness::{in_both_formats, in_one_format, isolated};
use crate::{RATE, send, send_midi, set, started};

in_both_formats!(isolated:
    a_preset_from_the_host_s_menu_sounds_as_stored_and_leaves_the_set_up,
    program_change_and_bank_select_load_on_their_sample,
    a_project_of_version_1_ignores_program_changes,
);
in_one_format!("Patchpoint.clap":
    discovery_finds_the_bank_and_the_library,
    the_bank_needs_no_cache,
);
in_one_format!("Patchpoint.vst3":
    the_program_list_is_in_its_permanent_order_and_its_echo_loads_nothing,
    an_exported_vstpreset_loads,
);

fn preset(name: &str) -> &'static Preset {
    factory().iter().find(|preset| preset.about.name == name).unwrap()
}

fn name_in(plugin: &mut (dyn Plugin + 'static)) -> String {
    let document = document(&plugin.state().unwrap());
    Preset::parse(document["preset"].as_str().unwrap()).unwrap().preset.about.name
}

fn note(audio: &mut dyn Audio) -> Stereo {
    audio.reset();
    audio.play(&[(0, [0x90, 60, 100])], 12_000, 480).unwrap()
}

fn stored_note(bundle: &Path, preset: &Preset) -> Stereo {
    let (mut plugin, mut audio) = started(bundle);
    plugin.set_state(&state_of(preset)).unwrap();
    let note = note(&mut *audio);
    plugin.deactivate(audio);
    note
}

fn a_preset_from_the_host_s_menu_sounds_as_stored_and_leaves_the_set_up(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    set(&mut *plugin, &mut *audio, &[("Bend Range", "7"), ("Program Change", "Off")]);
    for name in ["Koto", "Rock Organ", "Init"] {
        plugin.choose_preset(name).unwrap();
        assert!(note(&mut *audio) == stored_note(bundle, preset(name)), "{name}");
        let level = plugin.parameters()["Level"];
        let value = Report::Value(level, plugin.travel(level).unwrap());
        let is_told = plugin.take_reports().contains(&value);
        // Ardour 7 hangs if a VST3 asks it to read the values again while it sets a program.
        let is_asked_to_read = plugin.take_notices().contains(&Notice::Values);
        assert_eq!(
            [is_told, is_asked_to_read],
            [Format::Vst3, Format::Clap].map(|own| own == plugin.format())
        );
        assert_eq!(name_in(&mut *plugin), name);
        assert_eq!(document(&plugin.state().unwrap())["edited"], false);
    }
    assert_eq!(plugin.text(plugin.parameters()["Bend Range"]).unwrap(), "7 st");
    plugin.deactivate(audio);
}

fn program_change_and_bank_select_load_on_their_sample(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    for (bank, program, number) in
        [([0, 0], 9, 9), ([0, 1], 3, 131), ([1, 0], 5, 133), ([9, 9], 0, 133)]
    {
        audio.reset();
        let midi = [[0xB2, 0, bank[0]], [0xB2, 32, bank[1]], [0xC2, program, 0], [0x92, 60, 100]];
        let played = audio.play(&midi.map(|midi| (0, midi)), 12_000, 480).unwrap();
        assert!(played == stored_note(bundle, &programs()[number]), "{number}");
        assert_eq!(name_in(&mut *plugin), programs()[number].about.name);
    }
    let level = plugin.parameters()["Level"];
    let mut told = plugin.take_reports().into_iter().filter_map(|report| match report {
        Report::Value(id, travel) if id == level => Some(travel),
        _ => None,
    });
    assert_eq!(told.next_back(), plugin.travel(level).ok());
    plugin.idle();
    let loaded = Notice::PresetLoaded(programs()[133].about.name.clone());
    assert_eq!(plugin.take_notices().contains(&loaded), plugin.format() == Format::Clap);

    send(&mut *audio, &[Message::Value(level, 0.25)]);
    send_midi(&mut *audio, &[[0xB2, 0, 1], [0xB2, 32, 0], [0xC2, 5, 0]]);
    assert_eq!(plugin.travel(level).unwrap(), 0.25, "the same program again keeps an edit");
    assert_eq!(plugin.audio_allocations(), 0);
    plugin.deactivate(audio);
}

fn a_project_of_version_1_ignores_program_changes(bundle: &Path) {
    let (mut plugin, mut audio) = started(bundle);
    let json =
        std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("../fixtures/v1/state.json"));
    plugin.restore(&plugin.format().stream_of(&json.unwrap())).unwrap();
    let before = plugin.save().unwrap();
    send_midi(&mut *audio, &[[0xC0, 9, 0]]);
    // This is how most VST3 hosts send one.
    let listed = plugin.parameters().get("Program").map(|&id| Message::Value(id, 0.5));
    send(&mut *audio, listed.as_slice());
    assert!(plugin.save().unwrap() == before);

    set(&mut *plugin, &mut *audio, &[("Program Change", "On")]);
    send_midi(&mut *audio, &[[0xC0, 9, 0]]);
    assert_eq!(name_in(&mut *plugin), programs()[9].about.name);
    plugin.deactivate(audio);
}

fn discovery_finds_the_bank_and_the_library(bundle: &Path) {
    let (library, mut own) = (Library::of_user(), preset("Harp").clone());
    own.about.name = "Mine/../é".into();
    library.save_as("Bank", &own).unwrap();
    library.delete(&library.save_as("Bank", preset("Koto")).unwrap()).unwrap();
    std::fs::write(library.folder().join("broken.toml"), "format = ").unwrap();

    let mut plugin = ClapPlugin::load(bundle).unwrap();
    let index = plugin.index().unwrap();
    let mut names = Vec::from_iter(factory().iter().map(|preset| &preset.about.name));
    names.push(&own.about.name);
    let mut found_names = Vec::from_iter(index.presets.iter().map(|found| &found.name));
    names.sort();
    found_names.sort();
    assert!(found_names == names, "and nothing from the trash");
    assert!(matches!(&index.errors[..], [error] if error.contains("broken.toml")));
    let found = index.presets.last().unwrap();
    assert!(found.features.contains(&"plucked".into()));

    let mut audio = plugin.activate(RATE).unwrap();
    plugin.load_found(found).unwrap();
    assert!(note(&mut *audio) == stored_note(bundle, &own));
    std::fs::remove_file(found.path.as_ref().unwrap().to_str().unwrap()).unwrap();
    plugin.take_notices();
    assert!(plugin.load_found(found).is_err());
    assert!(
        matches!(&plugin.take_notices()[..], [Notice::PresetError(error)] if error.contains(".toml"))
    );
    assert_eq!(name_in(&mut plugin), own.about.name);
    plugin.deactivate(audio);
}

fn the_bank_needs_no_cache(bundle: &Path) {
    let mut plugin = ClapPlugin::load(bundle).unwrap();
    let as_files = plugin.index().unwrap().presets;
    let cache = Path::new(&std::env::var_os("XDG_CACHE_HOME").unwrap()).join("Patchpoint");
    std::fs::remove_dir_all(&cache).unwrap();
    std::fs::write(&cache, "Nothing can be written into this.").unwrap();
    let inside = plugin.index().unwrap().presets;
    assert!(inside.len() == factory().len() && inside.iter().all(|found| found.path.is_none()));
    for found in [&as_files[5], &inside[7]] {
        plugin.load_found(found).unwrap();
        assert_eq!(name_in(&mut plugin), found.name);
    }
}

fn the_program_list_is_in_its_permanent_order_and_its_echo_loads_nothing(bundle: &Path) {
    let mut plugin = Vst3Plugin::load(bundle).unwrap();
    let released = Vec::from_iter(include_str!("../../../fixtures/programs.txt").lines());
    assert_eq!(plugin.programs().unwrap()[..released.len()], released);
    let [program, level] = ["Program", "Level"].map(|name| plugin.parameters()[name]);
    plugin.choose_preset("Koto").unwrap();
    plugin.set_on_controller(level, 0.25).unwrap();
    let (saved, travel) = (plugin.save().unwrap(), plugin.travel(program).unwrap());

    // Some hosts send every value that they have kept, after the state.
    let mut plugin = Vst3Plugin::load(bundle).unwrap();
    let mut audio = plugin.activate(RATE).unwrap();
    plugin.restore(&saved).unwrap();
    plugin.set_on_controller(program, travel).unwrap();
    send(&mut *audio, &[Message::Value(program, travel)]);
    assert_eq!(
        (plugin.text(program).unwrap(), plugin.travel(level).unwrap()),
        ("Koto".into(), 0.25)
    );
    plugin.deactivate(audio);
}

fn an_exported_vstpreset_loads(bundle: &Path) {
    let path = Library::of_user().folder().join("organ.VSTpreset");
    preset("Rock Organ").export(&path).unwrap();
    let file = std::fs::read(path).unwrap();
    let number = |at: usize| u64::from_le_bytes(file[at..at + 8].try_into().unwrap()) as usize;
    let list = number(40);
    assert_eq!(
        [&file[..4], &file[list..list + 4], &file[list + 8..list + 12]],
        [b"VST3", b"List", b"Comp"]
    );

    let (mut plugin, mut audio) = started(bundle);
    set(&mut *plugin, &mut *audio, &[("Bend Range", "7")]);
    plugin.restore(&file[number(list + 12)..][..number(list + 20)]).unwrap();
    assert!(note(&mut *audio) == stored_note(bundle, preset("Rock Organ")));
    assert_eq!(plugin.text(plugin.parameters()["Bend Range"]).unwrap(), "7 st");
    plugin.deactivate(audio);
}
