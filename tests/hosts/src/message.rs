//! What passes between a host and the plugin, in terms that both formats share.

use clack_host::events::event_types::NoteExpressionType;
use patchpoint_engine::{Event, Notes};

use crate::ParameterId;

/// What a host sends. Nothing is checked on the way, so any value reaches the plugin.
#[derive(Clone, Copy, Debug)]
pub enum Message {
    /// With its velocity.
    NoteOn(Notes, f64),
    /// A part that is missing is a wildcard.
    NoteOff(Notes),
    /// VST3 has none, and gets a note-off.
    Choke(Notes),
    /// With its value.
    Express(Notes, NoteExpressionType, f64),
    /// VST3 gets it as an event or as a parameter, as in a DAW.
    Midi([u8; 3]),
    /// A system-exclusive message with no bytes, and a null pointer to them.
    EmptySysEx,
    /// A parameter's travel, from 0 to 1.
    Value(ParameterId, f64),
    /// An offset to a parameter's travel, for the note with this id or else for all. Only CLAP has it.
    Modulate(ParameterId, Option<i32>, f64),
    /// A running transport, for the rest of the block.
    Transport {
        /// The tempo.
        bpm: f64,
        /// The position.
        beat: f64,
    },
}

/// What the plugin tells its host.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    /// A note's last voice has ended. Only CLAP has it.
    NoteEnd(Notes),
    /// The user has taken hold of a parameter.
    BeginGesture(ParameterId),
    /// The user or MIDI has moved a parameter to this travel.
    Value(ParameterId, f64),
    /// The user has let go of a parameter.
    EndGesture(ParameterId),
}

/// A way to tune notes. The list of [`Message`]s is closed, so these stand apart.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Tuning {
    /// A note-on with its velocity, and its tuning in cents. Only VST3 has it.
    NoteOn(Notes, f64, f32),
    /// A system-exclusive message.
    SysEx(&'static [u8]),
}

/// What the plugin asks of its host, or says has changed.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Notice {
    /// It wants a restart, or has another latency.
    Restart,
    /// It wants blocks again.
    Wake,
    /// Any parameter may have another value.
    Values,
    /// The tail has changed.
    Tail,
    /// The count of voices has changed.
    Voices,
    /// A preset has been loaded, with this key or none.
    PresetLoaded(String),
    /// A preset could not be loaded, for this cause.
    PresetError(String),
}

/// An event as MIDI bytes, if MIDI has them.
pub fn midi(event: Event) -> Option<[u8; 3]> {
    let seven_bits = |share: f32| (share * 127.0).round() as u8;
    Some(match event {
        Event::NoteOn(note, velocity) => [0x90 | note.channel, note.key, seven_bits(velocity)],
        Event::NoteOff(notes) => [0x80 | notes.channel?, notes.key?, 0],
        Event::Control { channel, number, value } => [0xB0 | channel, number, value],
        Event::Pressure(channel, pressure) => [0xD0 | channel, seven_bits(pressure), 0],
        Event::Bend(channel, bend) => {
            let bits = (8192.0 + 8191.0 * bend).round() as u16;
            [0xE0 | channel, (bits & 127) as u8, (bits >> 7) as u8]
        }
        _ => return None,
    })
}
