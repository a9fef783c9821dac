//! The messages of the MIDI Tuning Standard. Nothing here allocates.

use super::{KEYS, Tuning};

const CHANNELS: usize = 16;
const DEGREES: usize = 12;
const NAME_BYTES: usize = 16;
const NON_REAL_TIME: u8 = 0x7E;
const REAL_TIME: u8 = 0x7F;
const TUNING_STANDARD: u8 = 0x08;
const NO_CHANGE: [u8; 3] = [0x7F; 3];

/// What tuning messages have said. There is one tuning program, whatever number they give it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct MidiTuning {
    /// The keys that have been given a pitch, in semitones such that 69 is 440 Hz.
    pub pitches: [Option<f64>; KEYS],
    /// For each channel, what is added to its other keys, from C to B.
    pub octave_cents: [[f64; DEGREES]; CHANNELS],
}

impl Default for MidiTuning {
    fn default() -> Self {
        Self { pitches: [None; KEYS], octave_cents: [[0.0; DEGREES]; CHANNELS] }
    }
}

/// The notes that a tuning message is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Retuned {
    /// Only those that follow.
    NextNotes,
    /// Those that sound too.
    AllNotes,
}

impl MidiTuning {
    /// Takes a system-exclusive message, with or without the bytes that frame it. One that is not a
    /// whole tuning message changes nothing. Checksums are not checked, as many senders get them wrong.
    pub fn receive(&mut self, message: &[u8]) -> Option<Retuned> {
        let message = message.strip_prefix(&[0xF0]).unwrap_or(message);
        let message = message.strip_suffix(&[0xF7]).unwrap_or(message);
        let &[timing, _device, TUNING_STANDARD, form, ref data @ ..] = message else { return None };
        let retuned = match timing {
            NON_REAL_TIME => Retuned::NextNotes,
            REAL_TIME => Retuned::AllNotes,
            _ => return None,
        };
        if !data.is_ascii() {
            return None;
        }
        // Most begin with a program's number, some with a bank's before it, and dumps have a name.
        match form {
            1 => self.take_dump(data.get(1 + NAME_BYTES..)?),
            2 => self.take_keys(data.get(1..)?),
            4 => self.take_dump(data.get(2 + NAME_BYTES..)?),
            5 | 6 => self.take_octave(u32::MAX, data.get(2 + NAME_BYTES..)?, form == 6),
            7 => self.take_keys(data.get(2..)?),
            8 | 9 => {
                let (mask, offsets) = data.split_first_chunk::<3>()?;
                self.take_octave(number(mask), offsets, form == 9)
            }
            _ => None,
        }?;
        Some(retuned)
    }

    /// A channel's tuning, where `base` holds for what no message has changed.
    pub fn over(&self, base: &Tuning, channel: u8) -> Tuning {
        let cents = self.octave_cents[usize::from(channel) % CHANNELS];
        let moved = |key: usize| Some(base.pitches[key]? + cents[key % DEGREES] / 100.0);
        Tuning { pitches: std::array::from_fn(|key| self.pitches[key].or_else(|| moved(key))) }
    }

    fn take_dump(&mut self, data: &[u8]) -> Option<()> {
        let pitches = data.as_chunks().0.get(..KEYS)?;
        pitches.iter().enumerate().for_each(|(key, &pitch)| self.take_pitch(key, pitch));
        Some(())
    }

    fn take_keys(&mut self, data: &[u8]) -> Option<()> {
        let (&count, changes) = data.split_first()?;
        for &[key, pitch @ ..] in changes.as_chunks::<4>().0.get(..count.into())? {
            self.take_pitch(key.into(), pitch);
        }
        Some(())
    }

    fn take_pitch(&mut self, key: usize, bytes: [u8; 3]) {
        if bytes != NO_CHANGE {
            self.pitches[key] = Some(f64::from(number(&bytes)) / 16_384.0);
        }
    }

    fn take_octave(&mut self, channel_bits: u32, data: &[u8], is_fine: bool) -> Option<()> {
        let (bytes, centre, cents_per_step) =
            if is_fine { (2, 8192.0, 100.0 / 8192.0) } else { (1, 64.0, 1.0) };
        let offsets = data.get(..DEGREES * bytes)?;
        let steps = |degree: usize| f64::from(number(&offsets[degree * bytes..][..bytes])) - centre;
        for channel in (0..CHANNELS).filter(|channel| channel_bits >> channel & 1 == 1) {
            self.octave_cents[channel] =
                std::array::from_fn(|degree| steps(degree) * cents_per_step);
        }
        self.pitches = [None; KEYS];
        Some(())
    }
}

/// Seven bits from each byte, the highest first.
fn number(bytes: &[u8]) -> u32 {
    bytes.iter().fold(0, |number, &byte| number << 7 | u32::from(byte))
}
