//! MIDI files.

use patchpoint_engine::{Event, LATENCY_SAMPLES, Synth};
use patchpoint_measure::{key_hertz, shared};

use super::*;

const INIT: &[&str] = &["--preset", "Init"];
const SCALE: [u8; 8] = [60, 62, 64, 65, 67, 69, 71, 72];
const NOTE: &[(u32, &[u8])] = &[(96, &[0x90, 69, 100]), (96, &[69, 0])];

fn last_note_on(bytes: Vec<u8>) -> f64 {
    render(bytes, INIT).summary["last_note_on_s"].as_f64().unwrap()
}

fn shared_test(name: &str) -> Option<Audio> {
    Some(render_file(&shared(&format!("midi/test-{name}.mid"))?, &[]))
}

/// The middle of the half second with this number.
fn step(audio: &Audio, number: usize) -> Signal {
    audio.left.span(number as f64 * 0.5 + 0.1..number as f64 * 0.5 + 0.45)
}

#[test]
fn formats_tempo_maps_and_smpte_time_place_the_notes() {
    let faster: &[(u32, &[u8])] = &[(48, &[0xff, 0x51, 3, 0x03, 0xd0, 0x90])];
    assert_near(last_note_on(smf(0, 96, &[NOTE])), 0.5, 1e-9);
    assert_near(last_note_on(smf(1, 96, &[faster, NOTE])), 0.375, 1e-9);
    assert_near(last_note_on(smf(2, 96, &[NOTE, faster, NOTE])), 1.75, 1e-9);
    assert_near(last_note_on(smf(1, 0xe728, &[faster, NOTE])), 0.096, 1e-9);
    assert_near(last_note_on(smf(0, 0xe304, &[NOTE])), 24.0 * 1001.0 / 30_000.0, 1e-9);
}

#[test]
fn wrappers_and_unknown_chunks_change_nothing() {
    let plain = smf(0, 96, &[NOTE]);
    let length = (plain.len() as u32).to_le_bytes();
    let riff = [b"RIFF\0\0\0\0RMIDDISP\x01\0\0\0x\0data", &length[..], &plain].concat();
    let chunked = [&plain[..14], b"XFIH\0\0\0\x02ab", &plain[14..], b"\x1a\x1a"].concat();
    let macintosh = [&[0; 128], &plain[..]].concat();
    let wanted = render(&plain, INIT).left;
    for bytes in [riff, chunked, macintosh] {
        assert!(render(bytes, INIT).left == wanted);
    }
}

#[test]
fn a_dry_render_equals_the_plugin() {
    // 24,000 ticks to half a second make a tick a sample. The chords are loud enough for the limiter.
    let mut random = fastrand::Rng::with_seed(8);
    let mut events = Vec::new();
    for round in 0..6 {
        let (channel, bend) = (random.u8(..16), random.u16(..16_384));
        let keys = [(); 12].map(|()| random.u8(30..100));
        events.extend(
            keys.map(|key| ([0x90 | channel, key, 127], Event::note_on(channel, key, 127))),
        );
        events.push((
            [0xe0 | channel, bend as u8 & 0x7f, (bend >> 7) as u8],
            Event::bend(channel, bend),
        ));
        let value = 127 - 9 * round;
        events.push(([0xb0 | channel, 7, value], Event::Control { channel, number: 7, value }));
        events.extend(keys.map(|key| ([0x80 | channel, key, 0], Event::note_off(channel, key))));
    }
    let track: Vec<_> = events.iter().map(|(bytes, _)| (random.u32(..900), &bytes[..])).collect();
    let audio = render(smf(0, 24_000, &[&track]), INIT);

    let samples = track.iter().scan(0, |sample, (ticks, _)| {
        *sample += *ticks as usize;
        Some(*sample)
    });
    let mut left = vec![0.0; audio.left.samples.len() + LATENCY_SAMPLES];
    let mut right = left.clone();
    Synth::new(48_000.0).process(
        &mut left,
        &mut right,
        samples.zip(events.iter().map(|one| one.1)),
    );
    assert!(audio.left.peak() > 0.5);
    assert!(left[LATENCY_SAMPLES..] == audio.left.samples);
    assert!(right[LATENCY_SAMPLES..] == audio.right.samples);
}

#[test]
fn a_file_that_leaves_notes_and_pedals_on_still_ends() {
    let organ: &[(u32, &[u8])] = &[(0, &[0xc0, 16]), (0, &[0xb0, 64, 127]), (0, &[0x90, 60, 99])];
    for options in [INIT, &[]] {
        let audio = render(smf(0, 96, &[organ]), options);
        assert!(audio.left.span(2.0..2.5).level_db() > -45.0 && audio.left.seconds() < 7.0);
    }
}

#[test]
fn a_repeated_note_survives_its_forerunners_end_on_the_same_tick() {
    let [on, off]: [&[u8]; 2] = [&[0x90, 69, 100], &[0x80, 69, 0]];
    let in_order = render(smf(0, 96, &[&[(0, on), (96, off), (0, on), (192, off)]]), INIT).left;
    assert!(in_order.span(1.2..1.4).level_db() > -30.0);
    let one_track = smf(0, 96, &[&[(0, on), (96, on), (0, off), (192, off)]]);
    let two_tracks = smf(1, 96, &[&[(96, on), (192, off)], &[(0, on), (96, off)]]);
    for bytes in [one_track, two_tracks] {
        assert!(render(bytes, INIT).left == in_order);
    }
    // Here the second note has no length, and has to end.
    let empty = smf(0, 96, &[&[(0, on), (96, on), (0, off), (0, off), (384, &[0xb0, 1, 0])]]);
    assert!(render(empty, INIT).left.silent_from_seconds() < 1.0);
}

#[test]
fn the_drums_sit_in_the_band_as_fluid_r3s_do() {
    // Programs with their keys, and drums with their loudness against those in the sound font.
    const BAND: [(u8, u8); 8] =
        [(0, 64), (4, 64), (25, 64), (30, 52), (33, 40), (48, 64), (61, 64), (65, 64)];
    const DRUMS: [(u8, f64); 7] =
        [(36, -9.2), (38, -5.9), (39, -5.0), (42, -15.0), (45, -7.0), (46, -13.5), (51, -11.5)];
    let loudness_db = |channel: u8, program: u8, key: u8| {
        let track: &[(u32, &[u8])] =
            &[(0, &[0xc0 | channel, program]), (10, &[0x90 | channel, key, 100]), (192, &[key, 0])];
        let audio = render(smf(0, 96, &[track]), &[]);
        let powers = [audio.left, audio.right].map(|side| 10_f64.powf(side.loudness_db() / 10.0));
        10.0 * (powers[0] + powers[1]).log10()
    };
    let band_db = BAND.map(|(program, key)| loudness_db(0, program, key)).iter().sum::<f64>() / 8.0;
    for (key, wanted_db) in DRUMS {
        assert_near(loudness_db(9, 0, key) - band_db, wanted_db, 1.5);
    }
}

#[test]
fn mono_mode_plays_one_note_at_a_time() {
    let lower_db = |mode: u8| {
        let track: &[(u32, &[u8])] =
            &[(0, &[0xc0, 79]), (0, &[0xb0, mode, 1]), (0, &[0x90, 72, 99]), (9, &[0x90, 77, 99])];
        render(smf(0, 96, &[track]), &[]).left.span(1.5..2.5).spectrum().band_db(505.0..540.0)
    };
    assert!(lower_db(127) > lower_db(126) + 30.0);
}

#[test]
fn the_scales_are_heard_as_their_texts_say() {
    let names = ["c-major-scale", "non-midi-track", "running-status-metaevent", "vlq-3-byte"];
    for audio in names.into_iter().filter_map(shared_test) {
        for (number, key) in SCALE.into_iter().enumerate() {
            assert_near(
                step(&audio, number).span(0.15..0.35).spectrum().tone_db(key_hertz(key)),
                -30.0,
                18.0,
            );
        }
        assert_eq!(audio.summary["notes"], 8);
    }
    let Some(path) = shared("midi/test-rpn-00-01-fine-tuning.mid") else { return };
    let audio = render_file(&path, INIT);
    let first_hertz = step(&audio, 0).spectrum().peak_hertz(100.0..2000.0);
    for number in 1..12 {
        let wanted = first_hertz * (number as f64 / 24.0).exp2();
        assert_near(step(&audio, number).cents_from(wanted), 0.0, 5.0);
    }
}

#[test]
fn tracks_and_channels_play_together_as_their_texts_say() {
    let chords = [
        ("2-tracks-type-0", &[60, 61][..]),
        ("2-tracks-type-1", &[60, 61]),
        ("multichannel-chords-0", &[60, 64, 67]),
    ];
    for (name, keys) in chords {
        let Some(path) = shared(&format!("midi/test-{name}.mid")) else { return };
        let left = render_file(&path, INIT).left;
        let onset = left.onset_seconds(0.0).unwrap();
        let spectrum = left.span(onset..onset + 0.5).spectrum();
        for &key in keys {
            let hertz = key_hertz(key);
            assert_near(spectrum.peak_hertz(hertz - 7.0..hertz + 7.0), hertz, 1.0);
            assert!(spectrum.band_db(hertz - 4.0..hertz + 4.0) > -35.0, "{name}: {key}");
        }
    }
}

#[test]
fn controllers_and_velocity_are_heard_as_their_texts_say() {
    let Some(velocity) = shared_test("note-on-velocity") else { return };
    let levels: Vec<_> = (0..9).map(|number| step(&velocity, number).level_db()).collect();
    assert!(levels.is_sorted() && levels[8] > levels[0] + 12.0, "{levels:?}");

    // Each of these plays four notes twice, the second time with the controller on.
    let twice = |name, span: std::ops::Range<f64>| {
        let audio = shared_test(name).unwrap();
        let second = audio.summary["last_note_on_s"].as_f64().unwrap() - 1.5;
        [0.0, second].map(|start| audio.left.span(start + span.start..start + span.end))
    };
    let [off, on] = twice("control-40-damper", 2.4..2.9);
    assert!(on.level_db() > off.level_db() + 6.0);
    let [off, on] = twice("control-41-portamento", 1.5..1.56);
    let arrived_db = |signal: Signal| signal.spectrum().band_db(1030.0..1062.0);
    assert!(arrived_db(off) > arrived_db(on) + 3.0);
    assert!(shared_test("track-length").unwrap().left.seconds() >= 1.5);
}

#[test]
fn every_program_and_every_drum_sounds() {
    let note = |channel: u8, key| [vec![0x90 | channel, key, 100], vec![0xb0 | channel, 120, 0]];
    let programs = (0..128).map(|program| (vec![0xc0, program], note(0, 60)));
    let drums = (27..88).map(|key| (vec![0xc9, 0], note(9, key)));
    let notes: Vec<_> = programs.chain(drums).collect();
    let track: Vec<_> = (notes.iter())
        .flat_map(|(program, [on, off])| [(96, &program[..]), (0, &on[..]), (96, &off[..])])
        .collect();
    let audio = render(smf(0, 96, &[&track]), &["--rate", "32000"]);
    for (number, note) in notes.iter().enumerate() {
        let [before, during] = [0.4..0.5, 0.5..1.0].map(|span| {
            audio.left.span(number as f64 + span.start..number as f64 + span.end).peak()
        });
        assert!(during > before.max(0.002), "{note:?}: {before} and then {during}");
    }
}

#[test]
fn the_test_files_and_some_songs_render_whole_and_unclipped() {
    let tests = shared("midi").into_iter().flat_map(|folder| folder.read_dir().unwrap());
    let tests =
        tests.map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("LICENSE.md"));
    let songs = ["5432gone_redfarn.mid", "coconut_run2.mid"]
        .map(|name| Path::new("/usr/share/games/openttd/baseset/openmsx").join(name));
    for path in tests.chain(songs.into_iter().filter(|path| path.exists())) {
        let arguments =
            ["render", path.to_str().unwrap(), "-o", "out.wav", "--rate", "16000", "--json"];
        let summary: Value = serde_json::from_str(&Desk::new().succeed(&arguments).stdout).unwrap();
        let peak = summary["peak"].as_f64().unwrap();
        assert!(summary["dropped"] == 0 && peak < 1.0, "{path:?}: {summary}");
        assert_eq!(peak > 0.01, summary["notes"] != 0, "{path:?}: {summary}");
    }
}
