//! The output limiter. It adds no latency: where others look ahead, it predicts.

use super::Frames;
use super::predictor::Predictor;
use crate::orchestra::TICK;

/// Peaks up to here, -2 dBFS, pass bit for bit.
const THRESHOLD: f32 = 0.8;
/// It leaves room for a peak that is a little higher than was foreseen.
const CEILING: f32 = 0.95;
/// One that is higher still is clipped to this.
const SAFETY: f32 = 0.995;
const HOLD_SECONDS: f32 = 0.03;
const RELEASE_SECONDS: f32 = 0.15;
/// The gain goes through three moving means of this length, so it is down before the peak has come.
const MEAN_SECONDS: f32 = 0.0003;
const MEANS: usize = 3;
const AHEAD_SECONDS: f32 = 0.0012;
/// A prediction counts up to this many times what has really come.
const MOST_TRUST: f32 = 2.0;

struct MovingMean {
    values: Vec<f32>,
    oldest: usize,
    sum: f64,
}

impl MovingMean {
    fn rest_at_one(&mut self) {
        self.values.fill(1.0);
        self.sum = self.values.len() as f64;
    }

    fn next(&mut self, value: f32) -> f32 {
        let oldest = std::mem::replace(&mut self.values[self.oldest], value);
        self.oldest = if self.oldest + 1 < self.values.len() { self.oldest + 1 } else { 0 };
        self.sum += f64::from(value) - f64::from(oldest);
        self.sum as f32 / self.values.len() as f32
    }
}

pub(super) struct Limiter {
    predictors: [Predictor; 2],
    /// The recent peak. Holding it for longer than a low note's period keeps the gain from rippling.
    peak: f32,
    held_ticks: u32,
    hold_ticks: u32,
    release_per_tick: f32,
    means: [MovingMean; MEANS],
    /// How long the gain still takes to come back to 1. At 0 the limiter rests.
    busy_samples: usize,
}

/// The knee leaves the threshold with a slope of 1 and never reaches the ceiling.
fn gain_for(peak: f32) -> f32 {
    if peak <= THRESHOLD {
        return 1.0;
    }
    let over = (peak - THRESHOLD) / (CEILING - THRESHOLD);
    (THRESHOLD + (CEILING - THRESHOLD) * over / (1.0 + over)) / peak
}

impl Limiter {
    pub fn new(sample_rate_hz: f32) -> Self {
        let ticks_per_second = sample_rate_hz / TICK as f32;
        let mean_samples = ((MEAN_SECONDS * sample_rate_hz) as usize).max(1);
        let mean = |_| MovingMean { values: vec![1.0; mean_samples], oldest: 0, sum: 0.0 };
        Self {
            predictors: std::array::from_fn(|_| Predictor::new(sample_rate_hz, AHEAD_SECONDS)),
            peak: 0.0,
            held_ticks: 0,
            hold_ticks: (HOLD_SECONDS * ticks_per_second) as u32,
            release_per_tick: 1.0 - 1.0 / (RELEASE_SECONDS * ticks_per_second),
            means: std::array::from_fn(mean),
            busy_samples: 0,
        }
    }

    pub fn clear(&mut self) {
        self.predictors.iter_mut().for_each(Predictor::clear);
        self.busy_samples = 0;
    }

    pub fn process(&mut self, frames: &mut Frames) {
        for (predictor, side) in self.predictors.iter_mut().zip(&*frames) {
            predictor.push(side);
        }
        if self.busy_samples == 0 {
            let levels = frames.as_flattened().iter().map(|sample| sample.abs());
            if levels.fold(true, |is_quiet, level| is_quiet & (level <= THRESHOLD)) {
                return;
            }
            self.peak = 0.0;
            self.means.iter_mut().for_each(MovingMean::rest_at_one);
        }
        self.follow_peak(frames);
        let goal = gain_for(self.peak);
        for index in 0..TICK {
            let smooth = self.means.iter_mut().fold(goal, |gain, mean| mean.next(gain));
            let level = frames[0][index].abs().max(frames[1][index].abs());
            let gain = smooth.min(SAFETY / level);
            frames.iter_mut().for_each(|side| side[index] *= gain);
        }
        self.busy_samples = if self.peak > THRESHOLD {
            MEANS * self.means[0].values.len()
        } else {
            self.busy_samples.saturating_sub(TICK)
        };
    }

    fn follow_peak(&mut self, frames: &Frames) {
        let present = frames.as_flattened().iter().fold(0.0, |peak, sample| sample.abs().max(peak));
        let ahead = self.predictors.each_mut().map(Predictor::peak_ahead);
        let level = ahead[0].max(ahead[1]).min(MOST_TRUST * present.max(self.peak)).max(present);
        self.held_ticks = if level >= 0.99 * self.peak { 0 } else { self.held_ticks + 1 };
        if self.held_ticks > self.hold_ticks {
            self.peak *= self.release_per_tick;
        }
        self.peak = self.peak.max(level);
    }
}
