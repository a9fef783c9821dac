//! Scores and MIDI files. Whatever is read can be played.

use std::ops::ControlFlow;

use patchpoint_performance::{Error, Piece, RenderOptions, render};
use patchpoint_presets::factory;

use super::{Input, Target, assert_printable, files_in};
use crate::mutate::Form;

/// Playing takes hundreds of times as long as reading, so only one piece in so many is played.
const PLAYED_ONE_IN: u8 = 24;
const PATCHES: [&str; 10] = [
    "Simp",
    "Wave1vi",
    "DBWave1vi",
    "DBWave2vi",
    "DBFm1vi",
    "Fm2cnvi",
    "Fm2pnvi",
    "Pluck",
    "Shapev",
    "Flute",
];

pub const SCORE: Target = Target {
    name: "score",
    form: Form::Text(
        "BEGIN; END; info part t if else while do repeat include print tune seed comment; \
         endComment; int double string env wave var envelope waveTable putGlobal getGlobal noteOn \
         noteOff noteUpdate mute ran dB c00 g9 a4k ( ) [ ] { } , ; : = + - * / % ^ ~ & @ | == < && \
         \" \\ /* */ // $ff 0x 09 \"input\" \"more\" \"cycle\" \"0SA\" \"BA99\" \"Clarinet\" tempo \
         samplingRate synthPatch synthPatchCount freq freq0 freqEnv freqAtt keyNum portamento \
         pitchBend pitchBendSensitivity amp amp0 ampEnv ampAtt ampRel velocity velocitySensitivity \
         bearing waveform waveform0 waveLen phase svibAmp svibFreq rvibAmp cRatio m1Ratio m1Ind \
         m1Ind0 m1Phase m1Waveform m2Ratio m2Ind bright afterTouch noiseAmp sustain decay \
         pickNoise lowestFreq balanceSensitivity breathSensitivity panSensitivity",
    ),
    seeds: scores,
    companions: &[
        ("more.score", b"int included = 3;"),
        (
            "cycle.snd",
            b".snd\0\0\0\x18\0\0\0\x08\0\0\0\x03\0\0\x56\x22\0\0\0\x01\0\0\x7f\0\0\0\x81\0",
        ),
    ],
    check,
};

pub const MIDI: Target = Target {
    name: "midi",
    form: Form::Binary(1, mend_tracks),
    seeds: songs,
    companions: &[],
    check,
};

fn scores() -> Vec<Vec<u8>> {
    let phrases = include_str!("../../seeds/phrases.score");
    let on_each_patch = PATCHES.map(|patch| phrases.replace("Fm1vi", patch).into_bytes());
    std::iter::repeat_n(files_in("tests/fuzz/seeds", "score"), 6)
        .flatten()
        .chain(on_each_patch)
        .collect()
}

fn songs() -> Vec<Vec<u8>> {
    let conductor = b"\0\xff\x51\x03\x07\xa1\x20\0\xf0\x05\x7e\x7f\x09\x01\xf7\0\xff\x01\x02hi\
        \x60\xff\x51\x03\x03\0\0\0\xf0\x08\x41\x10\x42\x12\x40\0\x7f\0\0\xff\x2f\0";
    let keys = b"\0\xc0\x05\0\x90\x3c\x63\x10\x40\x50\0\xb0\x40\x7f\0\x01\x60\0\x41\x7f\0\x05\x20\
        \x08\xe0\0\x60\0\xd0\x30\0\xa0\x3c\x20\x81\x48\x80\x3c\0\0\x90\x40\0\0\xff\x2f\0";
    let setup = b"\0\xb1\x65\0\0\x64\0\0\x06\x18\0\x64\x06\0\x06\x04\0\0\x78\0\x7e\x01\0\xc1\x49\
        \0\x91\x26\x63\x04\x99\x2e\x63\x04\x2a\x40\x20\xb1\x79\0\0\x7b\0\0\xf2\0\0\0\xff\x2f\0";
    let song = |format: u8, division: [u8; 2]| {
        let tracks = [&conductor[..], keys, setup].map(|track| [b"MTrk\0\0\0\0", track].concat());
        let mut song =
            [&b"MThd\0\0\0\x06\0"[..], &[format, 0, 3], &division, &tracks.concat()].concat();
        mend_tracks(&mut song);
        song
    };
    let plain = song(1, [1, 0xe0]);
    let in_riff = [&b"RIFF\0\0\0\0RMIDDISP\x01\0\0\0a\0data\0\0\0\0"[..], &plain].concat();
    let in_macbinary = [&[0; 128][..], &plain].concat();
    vec![plain, in_riff, in_macbinary, song(2, [0, 96]), song(1, [0xe3, 40])]
}

/// Has each track run up to the next.
fn mend_tracks(song: &mut [u8]) {
    let mut end = song.len();
    while let Some(start) = song[..end].windows(8).rposition(|header| header.starts_with(b"MTrk")) {
        song[start + 4..start + 8].copy_from_slice(&((end - start - 8) as u32).to_be_bytes());
        end = start;
    }
}

fn check(input: &Input) -> Result<(), String> {
    let piece = Piece::parse(input.path, input.bytes).map_err(|error| input.refusal(error))?;
    piece.warnings().iter().flat_map(|warning| warning.split('\n')).for_each(assert_printable);
    let mut dice = input.dice();
    if dice.u8(..PLAYED_ONE_IN) == 0 {
        let mut options = RenderOptions::default();
        options.rate_hz = dice.choice([8000, 16_000, 44_100]).unwrap();
        options.preset =
            dice.choice(factory()).filter(|_| dice.u8(..4) == 0).map(|preset| preset.sound);
        options.threads = 1;
        // This stops it after its first grain.
        let stop = |_| ControlFlow::Break(());
        let outcome = render(&piece, &options, &mut Vec::new(), &stop);
        assert!(matches!(outcome, Err(Error::Interrupted)), "{outcome:?}");
    }
    Ok(())
}
