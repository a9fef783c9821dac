//! Preset and Scala files, as they are written and as people write them.

use std::fs;

use patchpoint_engine::sound::{Param, Sound, Timing};
use patchpoint_engine::waves::Harmonics;
use patchpoint_presets::{FormatError, Preset, ScalaTuning, factory};

const PRESET: &str = "# Réglé à l'oreille\nformat = 1\nname = \"Café µ\"\ncategory = \"Bass\"\n\n\
    [parameters]\nmodel = \"Wave\"\nwave_a = \"Soft Saw\"\ncutoff = 440.5\nvintage = true\n";
const SCALE: &str =
    "! pélog.scl\nFive notes\n 5\n!\n 9/8\n 386.3137\n 3/2 ! quinte à vide\n 5/3\n 2\n";
const MAPPING: &str = "! café.kbm\n3\n0\n127\n60\n60\n256.0\n5\n0\nx\n3\n";

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let wide = |bytes: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes).collect();
    vec![
        marked.clone().into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
        text.replace('\n', "\r\n").into(),
        text.chars().map(|c| u8::try_from(c).unwrap()).collect(),
    ]
}

fn round_trip(preset: &Preset) {
    let loaded = Preset::parse(&preset.to_toml()).unwrap();
    assert_eq!((&loaded.preset, loaded.warnings), (preset, Vec::new()));
}

#[test]
fn any_preset_comes_back_as_it_was_written() {
    factory().iter().for_each(|preset| round_trip(preset));
    let mut random = fastrand::Rng::with_seed(6);
    for _ in 0..200 {
        let mut preset = Preset::default();
        preset.about.name = "\"Quoted\" \\ '日本語' # [x]".into();
        preset.about.pitched = random.bool();
        for &param in Param::ALL.iter().filter(|param| param.spec().timing != Timing::Setup) {
            preset.sound.set(param, param.spec().at_travel(random.f32()));
        }
        let levels: Vec<_> = (0..random.usize(..=64)).map(|_| random.f64()).collect();
        preset.sound.harmonics = Harmonics::new(&levels);
        round_trip(&preset);
    }
}

#[test]
fn a_file_holds_only_what_differs_from_init_and_no_setup() {
    let mut preset = Preset::default();
    assert!(preset.to_toml().ends_with("[parameters]\n"));
    preset.sound.set(Param::Cutoff, 440.5);
    preset.sound.set(Param::Model, 2.0);
    preset.sound.set(Param::Volume, -12.0);
    assert!(preset.to_toml().ends_with("[parameters]\nmodel = \"Pluck\"\ncutoff = 440.5 # Hz\n"));
    assert_eq!(Preset::parse("format = 1").unwrap().preset.sound, Sound::default());
}

#[test]
fn numbers_may_be_quoted_and_carry_their_units() {
    let text = "format = \"1\"\n[parameters]\namp_attack = \"20 ms\"\ncutoff = \"1,5 kHz\"";
    let sound = Preset::parse(text).unwrap().preset.sound;
    assert_eq!([Param::AmpAttack, Param::Cutoff].map(|param| sound.get(param)), [0.02, 1500.0]);
}

#[test]
fn a_wrong_line_gives_one_warning_that_names_its_key_and_the_rest_loads() {
    let head =
        ["colour = 1", "cutoff = 1", "name = 5", "pitched = 1", "harmonics = [2]", "tags = [1]"];
    let body = [
        "cutof = 1",
        "cutoff = 1e9",
        "cutoff = nan",
        "cutoff = \"high\"",
        "model = \"Granular\"",
        "model = 2",
        "volume = -3",
        "unison = 2.5",
        "PAN = 30",
    ];
    let cases = head.map(|line| (line, "")).into_iter().chain(body.map(|line| ("", line)));
    for (head, body) in cases {
        let loaded =
            Preset::parse(&format!("format = 1\n{head}\n[parameters]\n{body}\npan = 30")).unwrap();
        let key =
            if body == "PAN = 30" { "pan" } else { head.max(body).split(' ').next().unwrap() };
        let named =
            matches!(&loaded.warnings[..], [warning] if warning.starts_with(&format!("`{key}`")));
        assert!(named, "{head}{body}: {:?}", loaded.warnings);
        assert_eq!(loaded.preset.sound.get(Param::Pan), 30.0);
    }
    let loud = Preset::parse("format = 1\n[parameters]\nlevel = 40").unwrap();
    assert_eq!(loud.preset.sound.get(Param::Level), 6.0);
}

#[test]
fn what_is_not_a_preset_of_this_version_is_refused_with_the_cause() {
    assert_eq!(Preset::parse("format = 2\nname = \"Later\""), Err(FormatError::Newer(2)));
    assert_eq!(Preset::parse("[package]\nname = \"x\""), Err(FormatError::NotAPreset));
    assert_eq!(Preset::parse(""), Err(FormatError::NotAPreset));
    assert_eq!(Preset::parse(&"#".repeat(70_000)), Err(FormatError::TooLong));
    assert!(matches!(
        Preset::parse("format = 1\n\nname = Bare"),
        Err(FormatError::Syntax { line: 3, .. })
    ));
    let no_value = Preset::parse("tags = = 1\ntags.more = 1\nformat = 1");
    assert!(matches!(no_value, Err(FormatError::Syntax { line: 1, .. })));
    let nested = format!("format = 1\ntags = {}", "[".repeat(30_000));
    assert!(matches!(Preset::parse(&nested), Err(FormatError::Syntax { line: 2, .. })));
}

#[test]
fn a_character_that_only_looks_right_is_named() {
    let cause = |line: &str| Preset::parse(&format!("format = 1\n{line}")).unwrap_err().to_string();
    for (line, named) in [
        ("name = “Bell”", "curly quote"),
        ("name = \"Bell”", "curly quote"),
        ("name\u{a0}= 'Bell'", "no-break"),
        ("name =\u{a0}'Bell'", "no-break"),
        ("\u{a0}\u{a0}name = 'Bell'", "no-break"),
        ("parameters.pitch = –12", "dash"),
        ("name\u{200b} = 'Bell'", "invisible"),
    ] {
        assert!(
            cause(line).starts_with("line 2") && cause(line).contains(named),
            "{}",
            cause(line)
        );
    }
    assert!(!cause("name = Bell\nauthor = '“A”'").contains("the line has"));
}

#[test]
fn a_preset_reads_the_same_in_any_encoding_and_letter_case() {
    let folder = tempfile::tempdir().unwrap();
    let (path, expected) = (folder.path().join("a.toml"), Preset::parse(PRESET).unwrap());
    assert_eq!((&*expected.preset.about.name, expected.warnings.len()), ("Café µ", 0));
    let shouted = "FORMAT = 1\nName = \"Café µ\"\nCATEGORY = \"bass\"\n[Parameters]\n\
        MODEL = \"wAVE\"\nWave_A = \"soft saw\"\nCutoff = 440.5\nVINTAGE = \"ON\"";
    for bytes in encodings(PRESET).into_iter().chain([shouted.into()]) {
        fs::write(&path, bytes).unwrap();
        assert_eq!(Preset::read(&path).unwrap(), expected);
    }
}

#[test]
fn scala_files_read_the_same_in_any_encoding_and_letter_case() {
    let folder = tempfile::tempdir().unwrap();
    let mappings = encodings(&MAPPING.replace('x', "X"));
    for (scale, mapping) in encodings(SCALE).into_iter().zip(mappings) {
        let mut files = ScalaTuning::default();
        for (name, bytes) in [("a.SCL", scale), ("a.KBM", mapping)] {
            fs::write(folder.path().join(name), bytes).unwrap();
            files.load(&folder.path().join(name)).unwrap();
        }
        let tuning = files.tuning().unwrap();
        let hertz =
            [60, 61, 62, 63].map(|key| tuning.hertz(key).map(|hertz| (hertz * 1e3).round()));
        assert_eq!(hertz, [Some(256e3), None, Some(384e3), Some(512e3)]);
    }
}

#[test]
fn a_bad_scala_file_names_its_line_and_changes_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut files) = (folder.path().join("a.scl"), ScalaTuning::default());
    fs::write(&path, SCALE).unwrap();
    files.load(&path).unwrap();
    let before = files.clone();
    fs::write(&path, SCALE.replace("5/3", "5/0")).unwrap();
    let message = files.load(&path).unwrap_err().to_string();
    assert!(message.contains("a.scl: line 8"), "{message}");
    fs::write(&path, "Clears the screen\n1\n\x1b[2J\n").unwrap();
    assert!(files.load(&path).unwrap_err().cause.ends_with("not `\u{fffd}[2J`"));
    fs::write(&path, "Steps of 800 octaves\n1\n960000.0\n").unwrap();
    assert!(files.load(&path).unwrap_err().cause.contains("key 0"));
    assert_eq!(files, before);
}
