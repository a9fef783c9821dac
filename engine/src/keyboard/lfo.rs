//! The two low-frequency oscillators. They are control-rate modulation, which is the host's job.

use std::f64::consts::TAU;

use crate::random::noise;
use crate::sound::{LfoParams, Sound};

/// A shape that jumps takes this long over it, or it would click, but at most this share of a cycle.
const EDGE_SECONDS: f64 = 0.008;
const MOST_EDGE_CYCLES: f64 = 0.2;

/// The time, for modulation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Clock {
    pub seconds: f64,
    pub beats: f64,
    pub beats_per_second: f64,
}

/// How fast an LFO is told to run.
#[derive(Clone, Copy, PartialEq)]
enum Speed {
    Hertz(f64),
    BeatsPerCycle(f64),
}

#[derive(Clone, Copy)]
pub(super) struct Lfo {
    /// Whether it is the first or the second.
    index: usize,
    speed: Speed,
    /// The cycles that it had run at `seconds`.
    cycles: f64,
    seconds: f64,
    /// The seed of one that started with its note. That one does not follow the bar.
    own_seed: Option<u64>,
}

impl Sound {
    /// The level of the first or the second LFO, from -1 to 1, after it has run freely for so many cycles.
    pub fn lfo_level(&self, index: usize, cycles: f64) -> f64 {
        Lfo::shared(index.min(1)).shape(self, cycles, 0.0)
    }
}

impl Lfo {
    /// One that all notes follow. It stands still until it is given a speed.
    pub fn shared(index: usize) -> Self {
        Self { index, speed: Speed::Hertz(0.0), cycles: 0.0, seconds: 0.0, own_seed: None }
    }

    /// A new note's LFO, from the shared one. One of its own stands still until it is given a speed.
    pub fn for_note(self, sound: &Sound, clock: Clock, seed: u64) -> Self {
        if !sound.is_on(self.params().retrigger) {
            return self;
        }
        Self { seconds: clock.seconds, own_seed: Some(seed), ..Self::shared(self.index) }
    }

    pub fn is_shared(&self) -> bool {
        self.own_seed.is_none()
    }

    /// Runs on from where it is at the speed that `sound` has.
    pub fn follow(&mut self, sound: &Sound, clock: Clock) {
        let params = self.params();
        let speed = match sound.beats(params.sync) {
            Some(beats) if self.is_shared() => Speed::BeatsPerCycle(beats),
            Some(beats) => Speed::Hertz(clock.beats_per_second / beats),
            None => Speed::Hertz(sound.number(params.rate)),
        };
        if speed != self.speed {
            self.cycles = self.cycles_at(clock);
            self.seconds = clock.seconds;
            self.speed = speed;
        }
    }

    /// From -1 to 1.
    pub fn level(&self, sound: &Sound, clock: Clock) -> f64 {
        let hertz = match self.speed {
            Speed::Hertz(hertz) => hertz,
            Speed::BeatsPerCycle(beats) => clock.beats_per_second / beats,
        };
        self.shape(sound, self.cycles_at(clock), (EDGE_SECONDS * hertz).min(MOST_EDGE_CYCLES))
    }

    fn params(&self) -> LfoParams {
        LfoParams::ALL[self.index]
    }

    fn cycles_at(&self, clock: Clock) -> f64 {
        match self.speed {
            Speed::Hertz(hertz) => self.cycles + (clock.seconds - self.seconds) * hertz,
            Speed::BeatsPerCycle(beats) => clock.beats / beats,
        }
    }

    /// An edge comes just before its time, so that the new level is there on the beat.
    fn shape(&self, sound: &Sound, cycles: f64, edge_cycles: f64) -> f64 {
        let whole = cycles.floor();
        let phase = cycles - whole;
        let edge_at = |end: f64| match end - phase {
            ..=0.0 => 1.0,
            left if left >= edge_cycles => 0.0,
            left => eased(1.0 - left / edge_cycles),
        };
        let ramp = || 2.0 * ((phase / (1.0 - edge_cycles)).min(1.0) - edge_at(1.0)) - 1.0;
        let random = |cycle: f64| {
            let place = (cycle as i64 as u64).wrapping_mul(2) | self.index as u64;
            noise(self.own_seed.unwrap_or(0), place)
        };
        let towards_next =
            |share: f64| random(whole) + (random(whole + 1.0) - random(whole)) * share;
        match sound.get(self.params().shape) as u8 {
            0 => (TAU * phase).sin(),
            1 => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            2 => ramp(),
            3 => -ramp(),
            4 => 1.0 - 2.0 * (edge_at(0.5) - edge_at(1.0)),
            5 => towards_next(edge_at(1.0)),
            _ => towards_next(eased(phase)),
        }
    }
}

/// From 0 to 1 with no corner at either end.
fn eased(share: f64) -> f64 {
    share * share * (3.0 - 2.0 * share)
}
