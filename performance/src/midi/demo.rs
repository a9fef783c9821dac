//! The built-in piece, as a General MIDI song.

use patchpoint_engine::Event;
use patchpoint_engine::midi::ChannelMessage;

use super::{Message, Song};

/// It has only three quiet parts.
const VOLUME_DB: f32 = 10.0;
/// The program and the pan of each channel: flute, harp and fretless bass.
const CHANNELS: [(u8, u8); 3] = [(73, 78), (46, 44), (35, 64)];

fn message_of(event: Event) -> Option<ChannelMessage> {
    match event {
        Event::NoteOn(note, velocity) => Some(ChannelMessage::NoteOn {
            channel: note.channel,
            key: note.key,
            velocity: (velocity * 127.0).round() as u8,
        }),
        Event::NoteOff(notes) => {
            Some(ChannelMessage::NoteOff { channel: notes.channel?, key: notes.key? })
        }
        _ => None,
    }
}

impl Song {
    pub fn demo() -> Self {
        let mut messages = Vec::new();
        for (channel, (program, pan)) in (0..).zip(CHANNELS) {
            let setup = [
                ChannelMessage::Program { channel, program },
                ChannelMessage::Control { channel, number: 10, value: pan },
                ChannelMessage::Control { channel, number: 7, value: 127 },
            ];
            messages.extend(setup.map(|message| (0.0, Message::Channel(message))));
        }
        for (seconds, event) in patchpoint_presets::demo_piece() {
            messages.extend(message_of(event).map(|message| (seconds, Message::Channel(message))));
        }
        Self::new(messages, 0.0, VOLUME_DB)
    }
}
