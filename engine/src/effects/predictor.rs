//! Foresees a signal's next millisecond from its last few, by linear prediction with Burg's method.

use crate::orchestra::TICK;

const ORDER: usize = 16;
/// Above this rate it works on means of samples, since so few weights would span too short a time.
const MOST_RATE_HZ: f32 = 32_000.0;
const HISTORY_SECONDS: f32 = 0.01;
/// The fit costs more than the rest together, and a chord's hardly changes in this time.
const FIT_SECONDS: f32 = 0.0027;
/// The ticks of history that are added between two moves of the rest.
const SPARE_TICKS: usize = 64;

pub(super) struct Predictor {
    /// The samples that make one value of the history.
    stride: usize,
    ahead_values: usize,
    /// The newest last. The last `length` of them count.
    history: Vec<f32>,
    length: usize,
    /// The weights of the last samples in the next, the oldest first.
    weights: [f64; ORDER],
    ticks_since_fit: usize,
    fit_ticks: usize,
    /// What the fit so far leaves unexplained, looking forwards and looking backwards.
    forward: Vec<f64>,
    backward: Vec<f64>,
}

/// In four sums, so that it runs in vectors.
fn dot(one: &[f64], other: &[f64]) -> f64 {
    let (ones, one_rest) = one.as_chunks::<4>();
    let (others, other_rest) = other.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (one, other) in ones.iter().zip(others) {
        sums = std::array::from_fn(|lane| sums[lane] + one[lane] * other[lane]);
    }
    let rest = one_rest.iter().zip(other_rest).map(|(one, other)| one * other);
    sums.into_iter().chain(rest).sum()
}

impl Predictor {
    pub fn new(sample_rate_hz: f32, ahead_seconds: f32) -> Self {
        let stride =
            ((sample_rate_hz / MOST_RATE_HZ).ceil() as usize).next_power_of_two().min(TICK);
        let values_per_second = sample_rate_hz / stride as f32;
        let length = ((HISTORY_SECONDS * values_per_second) as usize).max(4 * ORDER);
        let mut predictor = Self {
            stride,
            ahead_values: (ahead_seconds * values_per_second) as usize,
            history: vec![1.0; length + SPARE_TICKS * TICK],
            length,
            weights: [0.0; ORDER],
            ticks_since_fit: 0,
            fit_ticks: (FIT_SECONDS * sample_rate_hz) as usize / TICK,
            forward: vec![1.0; length],
            backward: vec![1.0; length],
        };
        predictor.clear();
        predictor
    }

    pub fn clear(&mut self) {
        self.history.clear();
        self.history.resize(self.length, 0.0);
        self.ticks_since_fit = self.fit_ticks;
    }

    pub fn push(&mut self, tick: &[f32; TICK]) {
        if self.history.len() == self.length + SPARE_TICKS * TICK {
            self.history.drain(..SPARE_TICKS * TICK);
        }
        if self.stride == 1 {
            self.history.extend_from_slice(tick);
        } else {
            let mean = |samples: &[f32]| samples.iter().sum::<f32>() / self.stride as f32;
            self.history.extend(tick.chunks_exact(self.stride).map(mean));
        }
        self.ticks_since_fit = self.ticks_since_fit.saturating_add(1);
    }

    /// The peak of what is about to come.
    pub fn peak_ahead(&mut self) -> f32 {
        if self.ticks_since_fit >= self.fit_ticks {
            self.fit();
        }
        let newest = &self.history[self.history.len() - ORDER..];
        let mut last: [f64; ORDER] = std::array::from_fn(|index| newest[index].into());
        let mut peak = 0.0;
        for _ in 0..self.ahead_values {
            let next = dot(&self.weights, &last);
            last = std::array::from_fn(|index| last.get(index + 1).copied().unwrap_or(next));
            peak = next.abs().max(peak);
        }
        peak as f32
    }

    fn fit(&mut self) {
        self.ticks_since_fit = 0;
        let recent = &self.history[self.history.len() - self.length..];
        for (error, &sample) in self.forward.iter_mut().zip(recent) {
            *error = sample.into();
        }
        self.backward.copy_from_slice(&self.forward);
        let mut filter = [0.0; ORDER + 1];
        filter[0] = 1.0;
        for order in 1..=ORDER {
            let forward = &mut self.forward[order..];
            let backward = &mut self.backward[..self.length - order];
            let power = dot(forward, forward) + dot(backward, backward);
            let reflection = -2.0 * dot(forward, backward) / (power + 1e-9);
            for (forward, backward) in forward.iter_mut().zip(backward) {
                let before = *forward;
                *forward += reflection * *backward;
                *backward += reflection * before;
            }
            let before = filter;
            for lag in 1..=order {
                filter[lag] += reflection * before[order - lag];
            }
        }
        self.weights = std::array::from_fn(|index| -filter[ORDER - index]);
    }
}
