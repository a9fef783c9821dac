//! The bytes of MIDI 1.0's channel messages. Nothing here allocates.

use crate::{Event, Expression, Notes};

/// A message for one channel, which is from 0 to 15.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are MIDI's")]
pub enum ChannelMessage {
    NoteOff { channel: u8, key: u8 },
    NoteOn { channel: u8, key: u8, velocity: u8 },
    KeyPressure { channel: u8, key: u8, pressure: u8 },
    Control { channel: u8, number: u8, value: u8 },
    Program { channel: u8, program: u8 },
    Pressure { channel: u8, pressure: u8 },
    Bend { channel: u8, bits: u16 },
}

impl ChannelMessage {
    /// How many data bytes follow a status byte, if it is that of a channel message.
    pub fn data_bytes(status: u8) -> Option<usize> {
        match status >> 4 {
            0x8..=0xb | 0xe => Some(2),
            0xc | 0xd => Some(1),
            _ => None,
        }
    }

    /// The message that `bytes` begin with, unless it is a system message or is cut short. A
    /// note-on with no velocity is a note-off.
    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (status, data) = bytes.split_first()?;
        let channel = status & 0xf;
        Some(match (status >> 4, data) {
            (0x8, &[key, _, ..]) | (0x9, &[key, 0, ..]) => Self::NoteOff { channel, key },
            (0x9, &[key, velocity, ..]) => Self::NoteOn { channel, key, velocity },
            (0xa, &[key, pressure, ..]) => Self::KeyPressure { channel, key, pressure },
            (0xb, &[number, value, ..]) => Self::Control { channel, number, value },
            (0xc, &[program, ..]) => Self::Program { channel, program },
            (0xd, &[pressure, ..]) => Self::Pressure { channel, pressure },
            (0xe, &[low, high, ..]) => {
                Self::Bend { channel, bits: (u16::from(high) << 7) + u16::from(low) }
            }
            _ => return None,
        })
    }

    /// The channel that it is for.
    pub fn channel(self) -> u8 {
        match self {
            Self::NoteOff { channel, .. }
            | Self::NoteOn { channel, .. }
            | Self::KeyPressure { channel, .. }
            | Self::Control { channel, .. }
            | Self::Program { channel, .. }
            | Self::Pressure { channel, .. }
            | Self::Bend { channel, .. } => channel,
        }
    }

    /// What the instrument makes of it. It has no programs.
    pub fn event(self) -> Option<Event> {
        let share = |value: u8| f32::from(value) / 127.0;
        Some(match self {
            Self::NoteOff { channel, key } => Event::note_off(channel, key),
            Self::NoteOn { channel, key, velocity } => Event::note_on(channel, key, velocity),
            Self::KeyPressure { channel, key, pressure } => {
                let notes = Notes { channel: Some(channel), key: Some(key), id: None };
                Event::Express(notes, Expression::Pressure, share(pressure))
            }
            Self::Control { channel, number, value } => Event::Control { channel, number, value },
            Self::Program { .. } => return None,
            Self::Pressure { channel, pressure } => Event::Pressure(channel, share(pressure)),
            Self::Bend { channel, bits } => Event::bend(channel, bits),
        })
    }
}

#[test]
fn a_message_needs_exactly_its_data_bytes() {
    for status in 0..=u8::MAX {
        let bytes = [status, 1, 2];
        let shortest = (0..=2).find(|&count| ChannelMessage::decode(&bytes[..=count]).is_some());
        assert_eq!(shortest, ChannelMessage::data_bytes(status), "{status:#x}");
    }
    assert_eq!(ChannelMessage::decode(&[]), None);
}
