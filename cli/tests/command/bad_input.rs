//! Wrong input. `tests/fuzz` has the damaged kind.

use patchpoint::Piece;
use patchpoint_files::FileError;

use super::*;

const SCORE: &str = r#"info tempo:600; part a, b; a synthPatch:"Fm2cnvi" synthPatchCount:2;
b synthPatch:"Pluck"; envelope e = [(0,0)(.1,1,2)|(.2,0)]; waveTable w = [{1,1}{3,.5,90}];
int i = 2; string s = "B" & "A"; tune a4 = 442; BEGIN; /* é */
repeat 2 { a (1, i) freq:c4~i amp:-6dB ampEnv:e waveform:s m1Waveform:w; t + .5; }
do { i = i - 1; if (i % 2 == 0) { b (noteOn 1) keyNum:60; } else { print s[0], e@.1; } } while (i > 0);
b (noteUpdate) controlChange:7, controlVal:$40; t 3; b (noteOff 1) ampRel:.1; END;"#;

fn song() -> Vec<u8> {
    let tempo: &[(u32, &[u8])] =
        &[(0, &[0xff, 0x51, 3, 7, 0xa1, 0x20]), (0, &[0xf0, 4, 0x7e, 0, 9, 1])];
    let notes: &[(u32, &[u8])] =
        &[(0, &[0xc0, 5]), (0, &[0x90, 60, 99]), (200, &[60, 0]), (1, &[0x99, 38, 99])];
    smf(1, 480, &[tempo, notes])
}

#[test]
fn wrong_files_get_their_cause() {
    let (desk, song) = (Desk::new(), song());
    desk.succeed(&["render", desk.put("ok", SCORE).to_str().unwrap(), "-o", "ok.wav"]);
    let wav = desk.get("ok.wav");
    let cases: [(&str, &[u8], &str); 15] = [
        ("render", b"", "the file is empty"),
        ("render", &song[..song.len() - 3], "cut short, in track 2 of 2"),
        ("render", &song[..9], "cut short"),
        ("render", &smf(3, 96, &[]), "format 3"),
        ("render", &smf(0, 0, &[]), "no ticks"),
        ("render", &smf(0, 1, &[&[(0xfff_ffff, &[0x90, 1, 1])]]), "the limit is 4"),
        ("render", &SCORE.as_bytes()[..100], "cut short"),
        ("render", &wav, "audio, not notes"),
        ("render", b"\x89PNG\r\n\x1a\n\0\0", "neither a MIDI file nor a score"),
        ("render", &vec![b' '; (16 << 20) + 1], "limit of 16 MiB"),
        ("reverb", b"", "the file is empty"),
        ("reverb", &song, "not a WAV file"),
        ("reverb", b"RF64\xff\xff\xff\xffWAVE", "an RF64 file"),
        ("reverb", &wav[..30], "cut short"),
        ("reverb", &wav[..1000], "cut short"),
    ];
    for (command, bytes, cause) in cases {
        desk.put("bad", bytes);
        let Outcome { code, stderr, .. } = desk.run(&[command, "bad", "-o", "new.wav"]);
        assert!(
            code == Some(1) && stderr.starts_with("error: bad:") && stderr.contains(cause),
            "{cause}: {stderr}"
        );
    }
    assert!(!desk.path("new.wav").exists());
}

#[test]
fn a_wav_file_past_4_gib_is_refused() {
    let desk = Desk::new();
    let path = desk.put("big", b"RIFF\xff\xff\xff\xffWAVE");
    std::fs::File::options().write(true).open(path).unwrap().set_len(5 << 30).unwrap();
    let stderr = desk.run(&["reverb", "big", "-o", "new.wav"]).stderr;
    assert_eq!(stderr, "error: big: the file is larger than the limit of 4 GiB\n");
}

#[test]
fn the_library_s_front_gives_a_file_s_error_as_such() {
    let error = Piece::read(&Desk::new().path("missing")).err().unwrap();
    assert!(error.downcast_ref::<FileError>().is_some_and(|error| error.path.ends_with("missing")));
}
