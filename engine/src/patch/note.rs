//! What a patch can know of the note that it plays.

use crate::sound::ModSource;

/// Something about the note that a setting can be bound to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NoteValue {
    /// Its frequency, with bend, glide and transposition.
    Hertz,
    /// Its pitch in semitones, with bend and glide. Middle C is 60.
    Pitch,
    /// How many octaves its key is above middle C.
    Octaves,
    /// From 0 to 1.
    Velocity,
    /// Its peak level, where 1 is full scale.
    Amplitude,
    /// From -1 (left) to 1.
    Pan,
    /// The factor by which its key shortens decays.
    DecayScale,
}

/// The note as it is now.
#[derive(Clone, Copy, Default)]
pub(crate) struct NoteValues {
    pub hertz: f64,
    /// The lowest frequency that the phrase may go to. Delay lines and tables are sized for it.
    pub lowest_hertz: f64,
    /// How far below that its channel's wheel can bend it. Delay lines are sized for this too.
    pub bend_range_semitones: f64,
    pub pitch: f64,
    pub octaves: f64,
    pub velocity: f64,
    pub amplitude: f64,
    pub pan: f64,
    pub decay_scale: f64,
    /// The time since it began.
    pub seconds: f64,
    /// Where in its cycle the wave starts.
    pub phase_cycles: f64,
    /// The seed of all its noise.
    pub seed: u32,
    /// How long every envelope takes to its second point when the voice is rearticulated.
    pub portamento_seconds: Option<f64>,
    /// The time in which it glides from the last note's pitch.
    pub glide_seconds: f64,
    /// Under an LFO or the spare envelope: the ticks until the next update. The values are smooth
    /// already, and gains have to reach them by then.
    pub step_ticks: Option<u64>,
    /// The level of each source of modulation that the description is bound to.
    pub sources: [f64; ModSource::ALL.len()],
}

impl NoteValues {
    pub fn get(&self, value: NoteValue) -> f64 {
        match value {
            NoteValue::Hertz => self.hertz,
            NoteValue::Pitch => self.pitch,
            NoteValue::Octaves => self.octaves,
            NoteValue::Velocity => self.velocity,
            NoteValue::Amplitude => self.amplitude,
            NoteValue::Pan => self.pan,
            NoteValue::DecayScale => self.decay_scale,
        }
    }

    /// The lowest that something at `hertz` may go, as it follows the note.
    pub fn lowest_for(&self, hertz: f64) -> f64 {
        hertz * (self.lowest_hertz / self.hertz).min(1.0)
    }
}
