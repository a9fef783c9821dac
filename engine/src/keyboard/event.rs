//! What a player or a host sends.

use crate::conductor::Schedulable;
use crate::sound::Param;

/// Which notes an event is for. A part that is missing matches any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Notes {
    /// The MIDI channel, from 0 to 15.
    pub channel: Option<u8>,
    /// The MIDI key.
    pub key: Option<u8>,
    /// The host's number for the note.
    pub id: Option<i32>,
}

/// One note.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoteName {
    /// The MIDI channel, from 0 to 15.
    pub channel: u8,
    /// The MIDI key.
    pub key: u8,
    /// The host's number for it, if it has given one.
    pub id: Option<i32>,
}

impl Notes {
    pub(super) fn contains(self, note: NoteName) -> bool {
        // A note that came without an id can only be told by its key.
        let by_id =
            self.id.is_none() || self.id == note.id || note.id.is_none() && self.key.is_some();
        by_id
            && self.channel.is_none_or(|channel| channel == note.channel)
            && self.key.is_none_or(|key| key == note.key)
    }
}

/// Something that one note can be given by itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expression {
    /// Semitones.
    Tuning,
    /// A gain, up to 4.
    Volume,
    /// From -1 to 1.
    Pan,
    /// From 0 to 1.
    Pressure,
    /// The timbre source, from 0 to 1.
    Brightness,
    /// The wheel source, from 0 to 1.
    Vibrato,
    /// The breath source, from 0 to 1.
    Breath,
    /// An offset to a parameter's travel, from -1 to 1, in place of any that all notes have.
    Offset(Param),
    /// Semitones that belong to the newest of the notes, and that [`Self::Tuning`] comes on top of.
    Detune,
}

/// A performance event. Values out of range are brought into it, and NaN is ignored.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A key goes down, with a velocity from 0 to 1.
    NoteOn(NoteName, f32),
    /// Keys come up.
    NoteOff(Notes),
    /// Notes stop at once, pedal or not.
    Choke(Notes),
    /// Notes get an expression's value. Of those that have had one id, only the newest does.
    Express(Notes, Expression, f32),
    /// A controller on a channel takes a 7-bit value.
    Control {
        /// From 0 to 15.
        channel: u8,
        /// The controller.
        number: u8,
        /// From 0 to 127.
        value: u8,
    },
    /// A channel's pitch wheel, from -1 to 1.
    Bend(u8, f32),
    /// A channel's pressure, from 0 to 1.
    Pressure(u8, f32),
    /// Every note stops and every controller is reset.
    Panic,
}

impl Event {
    /// A key going down on a channel, with a velocity from 1 to 127.
    pub fn note_on(channel: u8, key: u8, velocity: u8) -> Self {
        Self::NoteOn(NoteName { channel, key, id: None }, f32::from(velocity) / 127.0)
    }

    /// A key coming up on a channel.
    pub fn note_off(channel: u8, key: u8) -> Self {
        Self::NoteOff(Notes { channel: Some(channel), key: Some(key), id: None })
    }

    /// A pitch wheel's 14 bits, whose ends are exactly -1 and 1.
    pub fn bend(channel: u8, bits: u16) -> Self {
        let from_centre = f32::from(bits) - 8192.0;
        Self::Bend(channel, from_centre / if from_centre > 0.0 { 8191.0 } else { 8192.0 })
    }

    /// The channel that it is for, if it is for only one.
    pub fn channel(&self) -> Option<u8> {
        match *self {
            Self::NoteOn(NoteName { channel, .. }, _)
            | Self::Control { channel, .. }
            | Self::Bend(channel, _)
            | Self::Pressure(channel, _) => Some(channel),
            Self::NoteOff(notes) | Self::Choke(notes) | Self::Express(notes, ..) => notes.channel,
            Self::Panic => None,
        }
    }
}

impl Schedulable for Event {
    fn ends_notes(&self) -> bool {
        matches!(
            self,
            Self::NoteOff(_)
                | Self::Choke(_)
                | Self::Panic
                | Self::Control { number: 64 | 66, value: ..64, .. }
                | Self::Control { number: 120.., .. }
        )
    }
}
