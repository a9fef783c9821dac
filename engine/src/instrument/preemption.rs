//! Which voice gives way when a note finds no patch (the appendix of Jaffe's paper).

/// A voice that could be preempted. Times count the instrument's note-ons and note-offs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// Its note's tag.
    pub tag: u64,
    /// When its note-on came.
    pub started: u64,
    /// When its note-off came, if it has.
    pub released: Option<u64>,
    /// False if only a pedal keeps it sounding. See [`SynthPatch::is_held`](super::SynthPatch::is_held).
    pub is_held: bool,
}

/// Chooses the voice to preempt. None has the new note dropped instead.
pub type Policy = fn(&mut dyn Iterator<Item = Candidate>) -> Option<Candidate>;

/// The default [`Policy`]: the voice that was released earliest, or else the oldest. Those that are
/// held go last.
pub fn earliest_released_then_oldest(
    candidates: &mut dyn Iterator<Item = Candidate>,
) -> Option<Candidate> {
    candidates.min_by_key(|candidate| {
        (candidate.released.unwrap_or(u64::MAX), candidate.is_held, candidate.started)
    })
}
