//! Repeated notes. A sequencer may write a note's start just before its forerunner's end, on the same
//! tick, which would end the new note at once.

use std::collections::HashMap;

use patchpoint_engine::midi::ChannelMessage;

use super::Message;

/// A channel and a key.
type Key = (u8, u8);

/// The key of a note-on or a note-off, and whether it goes down.
fn stroke(message: Message) -> Option<(Key, bool)> {
    match message {
        Message::Channel(ChannelMessage::NoteOn { channel, key, .. }) => {
            Some(((channel, key), true))
        }
        Message::Channel(ChannelMessage::NoteOff { channel, key }) => Some(((channel, key), false)),
        _ => None,
    }
}

/// Has each forerunner end before its key is struck again. The messages are in order of time.
pub(super) fn end_forerunners_first(messages: &mut [(f64, Message)]) {
    let mut is_down = [[false; 128]; 16];
    let mut first_strikes = HashMap::<Key, usize>::new();
    for simultaneous in messages.chunk_by_mut(|one, other| one.0 == other.0) {
        for index in 0..simultaneous.len() {
            let Some((key, goes_down)) = stroke(simultaneous[index].1) else { continue };
            let is_down = &mut is_down[usize::from(key.0)][usize::from(key.1)];
            if goes_down && *is_down {
                first_strikes.entry(key).or_insert(index);
            }
            *is_down = goes_down;
            if !goes_down && let Some(strike) = first_strikes.remove(&key) {
                simultaneous.swap(strike, index);
                *is_down = true;
            }
        }
        if !first_strikes.is_empty() {
            first_strikes = HashMap::new();
        }
    }
}
