//! `asm`, `disasm`, `patches` and `presets`.

use super::*;

fn rows(desk: &Desk, arguments: &[&str]) -> Vec<Value> {
    serde_json::from_str(&desk.succeed(arguments).stdout).unwrap()
}

#[test]
fn a_program_assembles_and_disassembles_to_the_same_words() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("lib")).unwrap();
    desk.put("lib/gain.asm", "GAIN equ $123456\n");
    desk.put("fir.asm", " include 'GAIN'\n org p:$40\n move #GAIN,x0\n rep #TAPS\n mac x0,y0,a\n");
    desk.succeed(&["asm", "fir.asm", "-I", "lib", "-D", "TAPS=$20", "-o", "first.lod"]);
    let lod = String::from_utf8(desk.get("first.lod")).unwrap().to_uppercase();
    assert!(lod.contains("44F400 123456 0620A0 2000D2"), "{lod}");

    desk.succeed(&["disasm", "first.lod", "-o", "again.asm"]);
    assert!(
        desk.succeed(&["asm", "again.asm"])
            .stdout
            .to_uppercase()
            .contains("44F400 123456 0620A0 2000D2")
    );
}

#[test]
fn the_dsp_tools_name_the_file_and_the_line_of_a_mistake() {
    let desk = Desk::new();
    desk.put("bad.asm", " nop\n frobnicate a\n");
    desk.put("bad.lod", "_DATA P 0000\nxyz\n");
    for (command, file) in [("asm", "bad.asm"), ("disasm", "bad.lod")] {
        let Outcome { code, stderr, .. } = desk.run(&[command, file]);
        assert!(code == Some(1) && stderr.contains(&format!("{file}:2")), "{stderr}");
    }
}

#[test]
fn a_source_may_include_only_so_many_files() {
    let desk = Desk::new();
    let include = |number| {
        desk.put(&format!("{number}.asm"), "");
        format!(" include '{number}'\n include '0'\n")
    };
    desk.put("all.asm", (0..1025).map(include).collect::<String>());
    let stderr = desk.run(&["asm", "all.asm"]).stderr;
    assert!(stderr.contains("all.asm:2049: a source may include at most 1024 files"), "{stderr}");
}

#[test]
fn patches_reach_the_music_kit_s_published_voices() {
    let rows = rows(&Desk::new(), &["patches", "--json"]);
    let published = [
        ("Pluck", 14, 7),
        ("Wave1", 22, 12),
        ("Wave1i", 16, 8),
        ("Wave1vi", 10, 5),
        ("Fm1", 13, 8),
        ("Fm1i", 11, 6),
        ("Fm2pnvi", 5, 3),
    ];
    for (name, slow, fast) in published {
        let row = rows.iter().find(|row| row["name"] == name).unwrap();
        let number = |field: &str| row[field].as_u64().unwrap();
        assert!(number("voices_22050") >= slow && number("voices_44100") >= fast, "{row}");
        assert!(number("clocks_per_tick") * number("voices_44100") <= 25_000_000 * 16 / 44_100);
    }
}

#[test]
fn presets_are_listed_and_searched_with_the_user_s_own() {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("mine")).unwrap();
    desk.put("mine/zither.toml", "format = 1\nname = \"Quux\"\n[parameters]\nmodel = \"Pluck\"\n");
    let all = rows(&desk, &["presets", "--json"]);
    assert_eq!(all.len(), patchpoint_presets::factory().len() + 1);
    assert!(all[0]["name"] == "Init" && all[0]["pitched"] == true && all[0]["tags"].is_array());
    let [found] = &rows(&desk, &["presets", "quux", "--json"])[..] else { panic!("not one") };
    assert_eq!(found["model"], "Pluck");
}

#[test]
fn a_preset_is_exported_in_the_form_that_its_file_s_name_asks_for() {
    let desk = Desk::new();
    assert_eq!(desk.run(&["export", "koto", "-o", "koto.toml"]).code, Some(0));
    let exported = patchpoint_presets::Preset::read(&desk.path("koto.toml")).unwrap().preset;
    assert!(patchpoint_presets::factory().iter().any(|own| **own == exported));
    assert_eq!(exported.about.name, "Koto");

    desk.put("odd.toml", "format = 1\nname = '<a & \"b\">'\n");
    assert_eq!(desk.run(&["export", "odd.toml", "-o", "odd.VSTPRESET"]).code, Some(0));
    let file = String::from_utf8_lossy(&desk.get("odd.VSTPRESET")).into_owned();
    assert!(file.starts_with("VST3") && file.contains(r#"value="&lt;a &amp; &quot;b&quot;>""#));

    for (output, cause) in [("odd.wav", ".toml or .vstpreset"), ("odd.toml", "this is the input")] {
        let outcome = desk.run(&["export", "odd.toml", "-o", output]);
        assert!(outcome.code == Some(1) && outcome.stderr.contains(cause), "{}", outcome.stderr);
    }
}
