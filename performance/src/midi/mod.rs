//! MIDI files, as messages with their times in seconds.

mod demo;
mod error;
mod file;
mod repeats;

use error::MidiError;
use file::{Division, Smf};
use patchpoint_engine::midi::ChannelMessage;

use crate::extent::Extent;
use crate::limits::MAX_SECONDS;

const MAX_EVENTS: usize = 4_000_000;
const ALL_SOUND_OFF: u8 = 120;
const DEFAULT_BEAT_MICROSECONDS: u32 = 500_000;
/// Keeps all but the loudest peaks of a full arrangement under the limiter.
const SONG_VOLUME_DB: f32 = -1.0;

#[derive(Clone, Copy)]
pub enum Message {
    Channel(ChannelMessage),
    Tempo { beat_microseconds: u32 },
    Reset,
}

/// The last change of tempo. Each time counts from there, so that no error gathers.
struct TempoChange {
    tick: f64,
    seconds: f64,
    beat_microseconds: u32,
}

impl TempoChange {
    fn seconds_at(&self, tick: f64, division: Division) -> f64 {
        match division {
            Division::TicksPerSecond(ticks) => tick / ticks,
            Division::TicksPerBeat(ticks) => {
                self.seconds
                    + (tick - self.tick) * f64::from(self.beat_microseconds) / (ticks * 1e6)
            }
        }
    }
}

pub struct Song {
    /// With their times in seconds, in order.
    pub messages: Vec<(f64, Message)>,
    /// The level that General MIDI plays it at.
    pub volume_db: f32,
    pub extent: Extent,
}

impl Song {
    pub fn is_in(bytes: &[u8]) -> bool {
        file::unwrapped(bytes).is_some()
    }

    pub fn parse(bytes: &[u8]) -> Result<Self, MidiError> {
        let Smf { division, mut messages, end_tick } =
            Smf::parse(file::unwrapped(bytes).unwrap_or(bytes))?;
        messages.sort_by(|one, other| one.0.total_cmp(&other.0));
        repeats::end_forerunners_first(&mut messages);
        let mut tempo =
            TempoChange { tick: 0.0, seconds: 0.0, beat_microseconds: DEFAULT_BEAT_MICROSECONDS };
        for (time, message) in &mut messages {
            let tick = *time;
            let seconds = tempo.seconds_at(tick, division);
            if let Message::Tempo { beat_microseconds } = *message {
                tempo = TempoChange { tick, seconds, beat_microseconds };
            }
            *time = seconds;
        }
        let end_seconds = tempo.seconds_at(end_tick, division);
        if end_seconds > MAX_SECONDS {
            return Err(MidiError::TooLong { hours: end_seconds / 3600.0 });
        }
        Ok(Self::new(messages, end_seconds, SONG_VOLUME_DB))
    }

    fn new(messages: Vec<(f64, Message)>, end_seconds: f64, volume_db: f32) -> Self {
        let mut extent = Extent { seconds: end_seconds, ..Extent::default() };
        for &(seconds, message) in &messages {
            extent.reach(seconds);
            match message {
                Message::Channel(ChannelMessage::NoteOn { .. }) => extent.count_note(seconds),
                Message::Channel(ChannelMessage::Control { number: ALL_SOUND_OFF, .. }) => {
                    extent.cuts_tails |= extent.notes > 0;
                }
                _ => {}
            }
        }
        Self { messages, volume_db, extent }
    }
}

#[test]
fn a_message_with_its_time_takes_16_bytes() {
    assert_eq!(size_of::<(f64, Message)>(), 16);
}
