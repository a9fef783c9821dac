//! What a kind of voice has to provide.

use patchpoint_unit_generators::Argument;

use crate::orchestra::{Orchestra, Patch, Shortage, Unit};
use crate::template::{Node, PatchTemplate};

/// A voice's patch and its surroundings.
pub struct Stage<'a, S> {
    /// The Orchestra that the patch is on.
    pub orchestra: &'a mut Orchestra,
    /// The patch.
    pub patch: Patch,
    /// What all voices of the instrument share.
    pub shared: &'a mut S,
}

impl<S> Stage<'_, S> {
    /// The unit generator that a node of the template has become.
    pub fn unit(&self, node: Node) -> Unit {
        self.orchestra.patch_unit(self.patch, node)
    }

    /// [`Orchestra::set`] on a node.
    pub fn set(&mut self, node: Node, argument: &Argument, value: i64) {
        self.orchestra.set(self.unit(node), argument, value);
    }

    /// [`Orchestra::set_fraction`] on a node.
    pub fn set_fraction(&mut self, node: Node, argument: &Argument, value: f64) {
        self.orchestra.set_fraction(self.unit(node), argument, value);
    }
}

/// When a voice next needs the host.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wake {
    /// Before this tick.
    At(u64),
    /// Not until its note changes.
    Never,
    /// It has fallen silent, and its patch can go.
    Finished,
}

impl Wake {
    /// This, or the tick if there is one and it comes first.
    pub fn or_at(self, tick: Option<u64>) -> Self {
        match (self, tick) {
            (Self::At(own), Some(tick)) => Self::At(own.min(tick)),
            (Self::Never, Some(tick)) => Self::At(tick),
            _ => self,
        }
    }
}

/// A kind of voice: how notes become argument updates. A value of the type lasts for one phrase.
///
/// The host reads nothing back from a chip, so a voice has to know from the time when it is over.
pub trait SynthPatch: Sized {
    /// A note's parameters.
    type Note;
    /// What all voices of an instrument share.
    type Shared;

    /// The flavor that a note needs. Without one, the note is dropped.
    fn template(shared: &mut Self::Shared, note: &Self::Note) -> Option<PatchTemplate>;

    /// Starts a phrase, `offset_samples` into the present tick. A patch that has played before still
    /// has its old arguments. On failure, whatever was allocated has to be released.
    fn note_on(
        stage: &mut Stage<Self::Shared>,
        note: &Self::Note,
        offset_samples: usize,
    ) -> Result<Self, Shortage>;

    /// A new note has arrived under the tag of this one.
    fn rearticulate(&mut self, stage: &mut Stage<Self::Shared>, note: &Self::Note);

    /// The note's parameters have changed.
    fn note_update(&mut self, stage: &mut Stage<Self::Shared>, note: &Self::Note);

    /// The note has ended, and its release begins.
    fn note_off(&mut self, stage: &mut Stage<Self::Shared>, note: &Self::Note);

    /// The voice will be stopped after `fade_seconds`, and should be silent by then.
    fn preempt(&mut self, stage: &mut Stage<Self::Shared>, fade_seconds: f64);

    /// Does what is due before the present tick. It is also called after each of the above.
    fn wake(&mut self, stage: &mut Stage<Self::Shared>, note: &Self::Note) -> Wake;

    /// Ends the phrase, and releases its SynthData.
    fn note_end(self, _stage: &mut Stage<Self::Shared>) {}

    /// A compaction has moved some of the patch's unit generators.
    fn moved(&mut self, _stage: &mut Stage<Self::Shared>) {}

    /// Whether a player holds the note, and not just a pedal. Such a note is the last to be preempted.
    fn is_held(_note: &Self::Note) -> bool {
        true
    }

    /// A note has left the instrument: it has ended, been replaced or been dropped.
    fn retire(_shared: &mut Self::Shared, _note: Self::Note) {}
}
