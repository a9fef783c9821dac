//! Pitch names, and the tuning that a score can change.

use patchpoint_engine::music_kit::{NoteParam, NoteParams, NoteValue};

const KEYS: usize = 128;
/// The Music Kit's equal temperament, from middle C.
const OCTAVE_HZ: [f64; 12] =
    [261.62, 277.18, 293.66, 311.13, 329.63, 349.23, 369.99, 391.99, 415.31, 440.0, 466.16, 493.89];

/// The key of a name such as `cs4` or `bf00`.
pub(super) fn key_named(name: &str) -> Option<usize> {
    let [letter @ b'a'..=b'g', rest @ ..] = name.as_bytes() else { return None };
    let (accidental, octave) = match rest {
        [b's', octave @ ..] => (1, octave),
        [b'f', octave @ ..] => (-1, octave),
        octave => (0, octave),
    };
    let octave = match octave {
        b"00" => 0,
        [digit @ b'0'..=b'9'] => i32::from(digit - b'0') + 1,
        _ => return None,
    };
    let key = 12 * octave + [9, 11, 0, 2, 4, 5, 7][usize::from(letter - b'a')] + accidental;
    usize::try_from(key).ok().filter(|&key| key < KEYS)
}

/// The frequency of each key.
#[derive(Clone)]
pub struct ScoreTuning(pub(super) [f64; KEYS]);

impl Default for ScoreTuning {
    fn default() -> Self {
        Self(std::array::from_fn(|key| OCTAVE_HZ[key % 12] * ((key / 12) as f64 - 5.0).exp2()))
    }
}

impl ScoreTuning {
    /// Gives a note that has only a key number its frequency.
    pub fn resolve_key(&self, params: &mut NoteParams) {
        if let Some(key) = params.number(NoteParam::KeyNum)
            && !params.has(NoteParam::Freq1)
        {
            let hertz = self.0[(key as usize).min(KEYS - 1)];
            params.set(NoteParam::Freq1, NoteValue::Number(hertz));
        }
    }

    pub(super) fn tune_octaves(&mut self, key: usize, hertz: f64) {
        for other in (key % 12..KEYS).step_by(12) {
            self.0[other] = hertz * ((other as f64 - key as f64) / 12.0).exp2();
        }
    }

    pub(super) fn transpose(&mut self, semitones: f64) {
        let ratio = (semitones / 12.0).exp2();
        self.0.iter_mut().for_each(|hertz| *hertz *= ratio);
    }
}
