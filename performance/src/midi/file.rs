//! The bytes of a Standard MIDI File.
//!
//! Real files carry running status across meta events, which `midly` takes as the end of the track.

use patchpoint_engine::midi::ChannelMessage;

use super::error::MidiError;
use super::{DEFAULT_BEAT_MICROSECONDS, MAX_EVENTS, Message};

type Result<T> = std::result::Result<T, MidiError>;

/// The header that old Macintosh archives put before a file.
const MACBINARY_BYTES: usize = 128;

#[derive(Clone, Copy)]
pub(super) enum Division {
    TicksPerBeat(f64),
    TicksPerSecond(f64),
}

pub(super) struct Smf {
    pub division: Division,
    /// With their ticks, track after track.
    pub messages: Vec<(f64, Message)>,
    pub end_tick: f64,
}

/// The file within any wrapper, or what there is of it.
pub(super) fn unwrapped(bytes: &[u8]) -> Option<&[u8]> {
    if bytes.starts_with(b"RIFF") && bytes.get(8..12) == Some(b"RMID") {
        let mut rest = &bytes[12..];
        while let Some((&[a, b, c, d, length @ ..], body)) = rest.split_first_chunk::<8>() {
            if [a, b, c, d] == *b"data" {
                return Some(body);
            }
            let length = (u32::from_le_bytes(length) as usize).next_multiple_of(2);
            rest = body.get(length..).unwrap_or_default();
        }
        return Some(&[]);
    }
    let inner = bytes.get(MACBINARY_BYTES..).filter(|_| bytes[0] == 0);
    [Some(bytes), inner].into_iter().flatten().find(|bytes| bytes.starts_with(b"MThd"))
}

struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        self.0.split_off(..count).ok_or(MidiError::CutShort)
    }

    fn number(&mut self, bytes: usize) -> Result<usize> {
        Ok(self.take(bytes)?.iter().fold(0, |number, &byte| number << 8 | usize::from(byte)))
    }

    fn byte(&mut self) -> Result<u8> {
        Ok(self.take(1)?[0])
    }

    fn variable_number(&mut self) -> Result<usize> {
        let mut number = 0;
        for _ in 0..4 {
            let byte = self.byte()?;
            number = number << 7 | usize::from(byte & 0x7f);
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(MidiError::LongNumber)
    }

    fn counted_bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.variable_number()?;
        self.take(length)
    }

    /// The rest of a channel message. A data byte that is too large counts as the largest.
    fn channel_message(&mut self, status: u8) -> Result<Option<ChannelMessage>> {
        let data = self.take(ChannelMessage::data_bytes(status).unwrap_or(0))?;
        let mut bytes = [status, 0, 0];
        for (to, from) in bytes[1..].iter_mut().zip(data) {
            *to = (*from).min(0x7f);
        }
        Ok(ChannelMessage::decode(&bytes))
    }

    fn chunk(&mut self) -> Result<(&'a [u8], Self)> {
        let name = self.take(4)?;
        let length = self.number(4)?;
        Ok((name, Self(self.take(length)?)))
    }
}

fn division(word: usize) -> Result<Division> {
    let ticks = (word & if word < 0x8000 { 0x7fff } else { 0xff }) as f64;
    if ticks == 0.0 {
        return Err(MidiError::NoTicks);
    }
    Ok(match 256 - (word >> 8) {
        129.. => Division::TicksPerBeat(ticks),
        29 => Division::TicksPerSecond(ticks * 30_000.0 / 1001.0),
        frames => Division::TicksPerSecond(ticks * frames as f64),
    })
}

/// The resets of General MIDI, GS and XG.
fn is_reset(exclusive: &[u8]) -> bool {
    matches!(
        exclusive,
        [0x7e, _, 0x09, 1 | 3, ..]
            | [0x41, _, 0x42, 0x12, 0x40, 0, 0x7f, ..]
            | [0x43, _, 0x4c, 0, 0, 0x7e, ..]
    )
}

impl Smf {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut file = Cursor(bytes);
        let (name, mut header) = file.chunk()?;
        if name != b"MThd" {
            return Err(MidiError::EmptyWrapper);
        }
        let format = header.number(2)?;
        let tracks = header.number(2)?;
        if format > 2 {
            return Err(MidiError::UnknownFormat(format));
        }
        let mut smf =
            Self { division: division(header.number(2)?)?, messages: Vec::new(), end_tick: 0.0 };
        for number in 1..=tracks {
            // The tracks of format 2 are pieces of their own, which follow one another.
            let start_tick = if format == 2 { smf.end_tick } else { 0.0 };
            if format == 2 {
                let tempo = Message::Tempo { beat_microseconds: DEFAULT_BEAT_MICROSECONDS };
                smf.messages.push((start_tick, tempo));
            }
            smf.read_track(&mut file, start_tick).map_err(|cause| MidiError::InTrack {
                cause: cause.into(),
                number,
                tracks,
            })?;
        }
        Ok(smf)
    }

    fn read_track(&mut self, file: &mut Cursor, mut tick: f64) -> Result<()> {
        let mut track = loop {
            if let (b"MTrk", track) = file.chunk()? {
                break track;
            }
        };
        let mut running_status = None;
        while !track.0.is_empty() {
            tick += track.variable_number()? as f64;
            let status = match track.0.first() {
                Some(..0x80) => running_status.ok_or(MidiError::NoStatus)?,
                _ => track.byte()?,
            };
            let message = match status {
                0xff => match (track.byte()?, track.counted_bytes()?) {
                    (0x2f, _) => break,
                    (0x51, &[a, b, c]) => Some(Message::Tempo {
                        beat_microseconds: u32::from_be_bytes([0, a, b, c]).max(1),
                    }),
                    _ => None,
                },
                0xf0 | 0xf7 => is_reset(track.counted_bytes()?).then_some(Message::Reset),
                // System messages do not belong in a file, but their lengths are known.
                0xf2 => track.take(2).map(|_| None)?,
                0xf1 | 0xf3 => track.take(1).map(|_| None)?,
                0xf4.. => None,
                _ => {
                    running_status = Some(status);
                    track.channel_message(status)?.map(Message::Channel)
                }
            };
            self.messages.extend(message.map(|message| (tick, message)));
            if self.messages.len() > MAX_EVENTS {
                return Err(MidiError::TooManyEvents);
            }
        }
        self.end_tick = self.end_tick.max(tick);
        Ok(())
    }
}
