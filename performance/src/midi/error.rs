//! Why a MIDI file is refused.

use super::MAX_EVENTS;
use crate::limits::MAX_HOURS;

#[derive(Debug, thiserror::Error)]
pub enum MidiError {
    #[error("the MIDI file is cut short")]
    CutShort,
    #[error("there is no MIDI file in this RIFF wrapper")]
    EmptyWrapper,
    #[error("MIDI format {0} is unknown; the formats are 0, 1 and 2")]
    UnknownFormat(usize),
    #[error("the MIDI file's header gives no ticks to a beat or a frame")]
    NoTicks,
    #[error("a time or a length is longer than 4 bytes")]
    LongNumber,
    #[error("data has no status byte")]
    NoStatus,
    #[error("the limit is {MAX_EVENTS} events")]
    TooManyEvents,
    #[error("it lasts {hours:.1} hours, and the limit is {MAX_HOURS}")]
    TooLong { hours: f64 },
    #[error("{cause}, in track {number} of {tracks}")]
    InTrack { cause: Box<Self>, number: usize, tracks: usize },
}
