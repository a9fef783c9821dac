//! What a keyboard performer is given to do.

use patchpoint_engine::Event;
use patchpoint_engine::conductor::Schedulable;
use patchpoint_engine::sound::Sound;

use crate::midi::{Message, Song};

/// Something for an Ensemble to do.
pub enum Action {
    Play {
        part: usize,
        event: Event,
    },
    /// Gives a part the sound for its next notes.
    Load {
        part: usize,
        sound: Box<Sound>,
    },
    SetTempo {
        bpm: f64,
    },
}

impl Action {
    /// What a host would hand the plugin for a message.
    pub fn of(message: Message, part: usize) -> Option<Self> {
        match message {
            Message::Channel(message) => Some(Self::Play { part, event: message.event()? }),
            Message::Tempo { beat_microseconds } => {
                Some(Self::SetTempo { bpm: 60e6 / f64::from(beat_microseconds) })
            }
            Message::Reset => None,
        }
    }
}

impl Schedulable for Action {
    fn ends_notes(&self) -> bool {
        matches!(self, Self::Play { event, .. } if event.ends_notes())
    }
}

/// A song for one part that plays every channel, as the plugin does.
pub fn for_one_part(song: &Song) -> impl Iterator<Item = (f64, Action)> {
    song.messages.iter().filter_map(|&(seconds, message)| Some((seconds, Action::of(message, 0)?)))
}
