//! Sound files, as the reverb's input and as a score's wave table. What comes out is finite.

use std::ops::ControlFlow;

use patchpoint_engine::effects::ReverbSettings;
use patchpoint_performance::{Error, Piece, Recording, reverberate};

use super::{Input, Target};
use crate::mutate::Form;

const FRAMES: usize = 8;
/// The reverb's tail takes far longer than reading, so only one file in so many is finished.
const FINISHED_ONE_IN: u8 = 32;
const REVERB: ReverbSettings =
    ReverbSettings { send: 1.0, decay_seconds: 0.2, damping: 0.5, predelay_seconds: 0.0 };

pub const WAV: Target =
    Target { name: "wav", form: Form::Binary(1, mend_data), seeds, companions: &[], check };

fn seeds() -> Vec<Vec<u8>> {
    let file = |(tag, channels, sample_bytes): (u8, u8, u8)| {
        let layout = [channels * sample_bytes, 0, 8 * sample_bytes, 0];
        let common = [&[channels, 0, 0x40, 0x1f, 0, 0, 0, 0, 0, 0][..], &layout].concat();
        let format = match channels {
            ..=2 => [&[16, 0, 0, 0, tag, 0][..], &common].concat(),
            _ => [&[40, 0, 0, 0, 0xfe, 0xff][..], &common, &[0; 8], &[tag], &[0; 15]].concat(),
        };
        let mut file =
            [&b"RIFF\0\0\0\0WAVELIST\x01\0\0\0a\0fmt "[..], &format, b"data\0\0\0\0"].concat();
        file.extend((0..FRAMES * usize::from(layout[0])).map(|index| (index * 37) as u8));
        mend_data(&mut file);
        file
    };
    let snd = b".snd\0\0\0\x18\0\0\0\x08\0\0\0\x03\0\0\x56\x22\0\0\0\x01\0\0\x7f\0\0\0\x81\0";
    let formats = [(1, 1, 1), (1, 2, 2), (1, 2, 3), (1, 3, 4), (3, 1, 4), (3, 6, 4), (3, 2, 8)];
    formats.map(file).into_iter().chain([snd.into()]).collect()
}

/// Where the samples begin.
fn data_start(file: &[u8]) -> Option<usize> {
    file.windows(8).position(|header| header.starts_with(b"data")).map(|start| start + 8)
}

fn mend_data(file: &mut [u8]) {
    if let Some(start) = data_start(file) {
        let length = (file.len() - start) as u32;
        file[start - 4..start].copy_from_slice(&length.to_le_bytes());
    }
}

fn check(input: &Input) -> Result<(), String> {
    let score = br#"waveTable w = [{"input"}]; BEGIN;"#;
    let as_table = Piece::parse(&input.path.with_extension("score"), score);
    let as_table = as_table.map(drop).map_err(|error| input.refusal(error));

    let finishes = input.dice().u8(..FINISHED_ONE_IN) == 0;
    let progress = |_| if finishes { ControlFlow::Continue(()) } else { ControlFlow::Break(()) };
    let mut frames = Vec::new();
    let recording = Recording::open(input.path);
    match recording.and_then(|recording| reverberate(recording, REVERB, 1, &mut frames, &progress))
    {
        Ok(_) => {
            assert!(frames.as_flattened().iter().all(|sample| sample.is_finite()));
            Ok(())
        }
        Err(Error::Interrupted) => Ok(()),
        Err(error) => as_table.or(Err(input.refusal(error))),
    }
}
