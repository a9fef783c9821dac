//! The way from the last note's pitch to a new one's.

/// Where a note glides from, in semitones.
#[derive(Clone, Copy)]
pub(super) enum GlideFrom {
    /// The key of a note that has ended. The new note's own bend and modulation are added to it.
    Key(f64),
    /// A pitch that sounds, with all that has bent or modulated it.
    Sounding(f64),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Glide {
    first_semitones: f64,
    began_seconds: f64,
    pub seconds: f64,
}

impl Glide {
    /// To a key's pitch, which bend and modulation have moved by `moved_semitones`.
    pub fn new(
        from: Option<GlideFrom>,
        key_pitch: f64,
        moved_semitones: f64,
        now_seconds: f64,
        seconds: f64,
    ) -> Self {
        let first_semitones = match from.filter(|_| seconds > 0.0) {
            None => return Self::default(),
            Some(GlideFrom::Key(pitch)) => pitch - key_pitch,
            Some(GlideFrom::Sounding(pitch)) => pitch - moved_semitones - key_pitch,
        };
        Self { first_semitones, began_seconds: now_seconds, seconds }
    }

    /// How far it still is from its goal.
    pub fn semitones(&self, now_seconds: f64) -> f64 {
        let elapsed_seconds = now_seconds - self.began_seconds;
        if elapsed_seconds >= self.seconds {
            return 0.0;
        }
        self.first_semitones * (1.0 - elapsed_seconds / self.seconds)
    }
}
