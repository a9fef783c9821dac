//! The two low-frequency oscillators. They are control-rate modulation, which is the host's job.

use std::f64::consts::TAU;

use crate::random::noise;
use crate::sound::{LfoParams, Sound};

/// The time, for modulation.
#[derive(Clone, Copy, Default)]
pub(crate) struct Clock {
    pub seconds: f64,
    pub beats: f64,
    pub beats_per_second: f64,
}

/// The cycles that each has run.
#[derive(Clone, Copy, Default)]
pub(super) struct Lfos {
    cycles: [f64; 2],
    /// Which of them started with their note, and so do not follow the bar.
    own: [bool; 2],
    seed: u64,
    seconds: f64,
}

impl Sound {
    /// The level of the first or the second LFO, from -1 to 1, after it has run freely for so many cycles.
    pub fn lfo_level(&self, index: usize, cycles: f64) -> f64 {
        Lfos { cycles: [cycles; 2], ..Lfos::default() }.value(index.min(1), self)
    }
}

impl Lfos {
    /// The LFOs of a new note, from those that run all the time.
    pub fn for_note(mut self, sound: &Sound, clock: Clock, seed: u64) -> Self {
        self = self.at(sound, clock);
        self.own = LfoParams::ALL.map(|params| sound.is_on(params.retrigger));
        self.cycles = [0, 1].map(|index| if self.own[index] { 0.0 } else { self.cycles[index] });
        Self { seed, ..self }
    }

    /// Where they have got to by this time.
    pub fn at(mut self, sound: &Sound, clock: Clock) -> Self {
        let elapsed = clock.seconds - std::mem::replace(&mut self.seconds, clock.seconds);
        for (index, params) in LfoParams::ALL.into_iter().enumerate() {
            self.cycles[index] = match sound.beats(params.sync) {
                Some(beats) if !self.own[index] => clock.beats / beats,
                Some(beats) => self.cycles[index] + elapsed * clock.beats_per_second / beats,
                None => self.cycles[index] + elapsed * sound.number(params.rate),
            };
        }
        self
    }

    /// From -1 to 1.
    pub fn value(&self, index: usize, sound: &Sound) -> f64 {
        let (whole, phase) = (self.cycles[index].floor(), self.cycles[index].rem_euclid(1.0));
        let step = |cycle: f64| {
            noise(
                if self.own[index] { self.seed } else { 0 },
                (cycle as i64 as u64).wrapping_mul(2) | index as u64,
            )
        };
        match sound.get(LfoParams::ALL[index].shape) as u8 {
            0 => (TAU * phase).sin(),
            1 => 1.0 - 4.0 * ((phase + 0.25).fract() - 0.5).abs(),
            2 => 2.0 * phase - 1.0,
            3 => 1.0 - 2.0 * phase,
            4 => {
                if phase < 0.5 {
                    1.0
                } else {
                    -1.0
                }
            }
            5 => step(whole),
            _ => {
                step(whole)
                    + (step(whole + 1.0) - step(whole)) * phase * phase * (3.0 - 2.0 * phase)
            }
        }
    }
}
