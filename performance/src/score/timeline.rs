//! A score's notes in order of time, with the noteOffs that durations imply among them.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use patchpoint_engine::music_kit::NoteParams;

use super::reader::Reader;
use super::{Note, NoteType};

/// A duration ends this early, so that its voice is free for a note that follows at once.
const EARLY_BEATS: f64 = 0.000_01;
/// A score's own tags are below this.
const FIRST_PRIVATE_TAG: u64 = 1 << 32;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Ending {
    /// The bits of a number that is not negative sort as the number does.
    beat_bits: u64,
    serial: u64,
    phrase: (usize, u64),
}

/// Yields each note with its time in seconds. Every noteOn and noteOff has a tag.
pub struct Timeline {
    reader: Reader,
    beat_seconds: f64,
    next: Option<Note>,
    endings: BinaryHeap<Reverse<Ending>>,
    /// For each part and tag, the one ending that no later note has cancelled.
    awaited: HashMap<(usize, u64), u64>,
    serial: u64,
}

impl Timeline {
    pub(super) fn new(reader: Reader, beat_seconds: f64) -> Self {
        let mut timeline = Self {
            reader,
            beat_seconds,
            next: None,
            endings: BinaryHeap::new(),
            awaited: HashMap::new(),
            serial: 0,
        };
        timeline.read_ahead();
        timeline
    }

    fn read_ahead(&mut self) -> Option<Note> {
        // The first reading met no error, and this one repeats it exactly.
        std::mem::replace(&mut self.next, self.reader.next_note().ok().flatten())
    }

    fn due_ending(&mut self) -> Option<Note> {
        let horizon = self.next.as_ref().map_or(u64::MAX, |note| note.beat.abs().to_bits());
        while self.endings.peek()?.0.beat_bits <= horizon {
            let Ending { beat_bits, serial, phrase: phrase @ (part, tag) } = self.endings.pop()?.0;
            if self.awaited.get(&phrase) == Some(&serial) {
                self.awaited.remove(&phrase);
                return Some(Note {
                    beat: f64::from_bits(beat_bits),
                    end_beat: None,
                    part,
                    kind: NoteType::Off,
                    tag: Some(tag),
                    params: NoteParams::default(),
                });
            }
        }
        None
    }

    fn written_note(&mut self) -> Option<Note> {
        self.next.as_ref()?;
        let mut note = self.read_ahead()?;
        if matches!(note.kind, NoteType::On | NoteType::Off) {
            self.serial += 1;
            let phrase = (note.part, *note.tag.get_or_insert(FIRST_PRIVATE_TAG + self.serial));
            self.awaited.remove(&phrase);
            if let Some(end_beat) = note.end_beat {
                let beat_bits = (end_beat - EARLY_BEATS).max(note.beat).abs().to_bits();
                self.endings.push(Reverse(Ending { beat_bits, serial: self.serial, phrase }));
                self.awaited.insert(phrase, self.serial);
            }
        }
        Some(note)
    }
}

impl Iterator for Timeline {
    type Item = (f64, Note);

    fn next(&mut self) -> Option<(f64, Note)> {
        let note = self.due_ending().or_else(|| self.written_note())?;
        Some((note.beat * self.beat_seconds, note))
    }
}
