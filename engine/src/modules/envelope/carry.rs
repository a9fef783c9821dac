//! What is left of the last note in an envelope that a new note has taken over.
//!
//! The envelope starts afresh, as it would on a new voice. The difference from where it was is added
//! to it and dies away, so the signal neither jumps nor remembers.

use crate::envelope::Adsr;

/// What lies beyond the new note's range takes at least this long to go, or it would click.
const LEAST_EXCESS_SECONDS: f64 = 0.003;

#[derive(Clone, Copy)]
pub(super) struct Carry {
    began_tick: u64,
    /// The part that the new note's own rise takes the place of, and the ticks in which it goes.
    within: f64,
    within_ticks: f64,
    /// The same for the part beyond the new note's range.
    excess: f64,
    excess_ticks: f64,
    /// Both also go on with the release that they were in.
    nepers_per_tick: f64,
}

/// Where a signal was, and where its envelope now starts and peaks.
pub(super) struct Handover {
    pub was: f64,
    pub start: f64,
    pub peak: f64,
    pub seconds: f64,
    pub release_seconds: Option<f64>,
}

impl Carry {
    pub fn new(handover: Handover, now: u64, ticks_per_second: f64) -> Self {
        let Handover { was, start, peak, seconds, release_seconds } = handover;
        let in_range = was.max(start.min(peak)).min(start.max(peak));
        let release_ticks = release_seconds.map(|seconds| (seconds * ticks_per_second).max(1.0));
        Self {
            began_tick: now,
            within: in_range - start,
            within_ticks: (seconds * ticks_per_second).max(1.0),
            excess: was - in_range,
            excess_ticks: (seconds.max(LEAST_EXCESS_SECONDS) * ticks_per_second).max(1.0),
            nepers_per_tick: release_ticks.map_or(0.0, |ticks| Adsr::RELEASE_NEPERS / ticks),
        }
    }

    /// Has what is left go with the new note's release.
    pub fn released(self, now: u64, release_ticks: f64) -> Self {
        let ticks = release_ticks.max(1.0);
        let ticks_left = self.excess_ticks - (now - self.began_tick) as f64;
        Self {
            began_tick: now,
            within: 0.0,
            excess: self.value(now).unwrap_or(0.0),
            excess_ticks: ticks.min(ticks_left).max(1.0),
            nepers_per_tick: self.nepers_per_tick.max(Adsr::RELEASE_NEPERS / ticks),
            ..self
        }
    }

    /// Its value before the tick `now`, until it has gone.
    pub fn value(&self, now: u64) -> Option<f64> {
        let elapsed = (now - self.began_tick) as f64;
        let left = |ticks: f64| 1.0 - Adsr::attack_progress((elapsed / ticks).min(1.0));
        let value = self.within * left(self.within_ticks) + self.excess * left(self.excess_ticks);
        (elapsed < self.excess_ticks).then(|| value * (-self.nepers_per_tick * elapsed).exp())
    }
}
