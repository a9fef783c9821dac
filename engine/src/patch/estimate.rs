//! What the host can tell of a signal without reading it. An oscillator chooses its table by this.

/// How far ahead an estimate looks: to the next one, and through the crossfade that it may begin.
pub(crate) const LOOK_AHEAD_SECONDS: f64 = 0.012;

/// A signal over the next few milliseconds, in shares of full scale. The default is silence.
#[derive(Clone, Copy, Default)]
pub(crate) struct Estimate {
    /// The value that it swings about.
    pub centre: f64,
    pub least: f64,
    pub most: f64,
    /// Its fundamental, if it is a wave.
    pub hertz: f64,
    /// The frequency of a sine that has its peak and its steepest slope.
    pub steepest_hertz: f64,
    /// Whether it will be another with no update to change it.
    pub is_moving: bool,
    /// Whether an oscillator on the way here has lost the phase that it began with against the note.
    pub has_left_step: bool,
}

impl Estimate {
    pub fn steady(value: f64) -> Self {
        Self { centre: value, least: value, most: value, ..Self::default() }
    }

    pub fn peak(self) -> f64 {
        self.most.max(-self.least)
    }

    pub fn plus(self, other: Self) -> Self {
        let peak = (self.peak() + other.peak()).max(f64::MIN_POSITIVE);
        let slope = self.peak() * self.steepest_hertz + other.peak() * other.steepest_hertz;
        Self {
            centre: self.centre + other.centre,
            least: self.least + other.least,
            most: self.most + other.most,
            steepest_hertz: slope / peak,
            ..self.with(other)
        }
    }

    pub fn times(self, other: Self) -> Self {
        let corners = [self.least, self.most].map(|own| [own * other.least, own * other.most]);
        let corners = corners.as_flattened().iter().copied();
        Self {
            centre: self.centre * other.centre,
            least: corners.clone().fold(f64::MAX, f64::min),
            most: corners.fold(f64::MIN, f64::max),
            steepest_hertz: self.steepest_hertz + other.steepest_hertz,
            ..self.with(other)
        }
    }

    /// What holds for anything that is made of the two.
    fn with(self, other: Self) -> Self {
        Self {
            hertz: self.hertz.max(other.hertz),
            is_moving: self.is_moving || other.is_moving,
            has_left_step: self.has_left_step || other.has_left_step,
            ..self
        }
    }
}
