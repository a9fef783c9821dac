//! A piece's length and its count of notes.

/// How long a note that is never released is given to sound, if nothing else goes on that long.
const UNRELEASED_SECONDS: f64 = 3.0;

/// How much there is of a piece.
#[derive(Clone, Copy, Default)]
pub struct Extent {
    pub notes: u64,
    pub last_note_on_seconds: f64,
    /// The time of its last event.
    pub seconds: f64,
    /// Whether All Sound Off comes after its first note.
    pub cuts_tails: bool,
}

impl Extent {
    pub fn count_note(&mut self, seconds: f64) {
        self.notes += 1;
        self.last_note_on_seconds = self.last_note_on_seconds.max(seconds);
    }

    pub fn reach(&mut self, seconds: f64) {
        self.seconds = self.seconds.max(seconds);
    }

    /// When the notes that are still on are released.
    pub fn closing_seconds(&self) -> f64 {
        self.seconds.max(self.last_note_on_seconds + UNRELEASED_SECONDS)
    }
}
