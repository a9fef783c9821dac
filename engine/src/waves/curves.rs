//! A waveshaper's curve: a sum of Chebyshev polynomials.

use super::{Band, Waveform};

/// From -1 to 1.
pub(crate) const WORDS: usize = 1025;
const MIDDLE: usize = WORDS / 2;
const MAX_ORDER: usize = 32;
/// Enough points at once to fill vectors.
const LANES: usize = 32;

impl Band {
    /// With no more harmonics than a curve has.
    pub fn for_curve(self) -> Self {
        self.capped(MAX_ORDER)
    }
}

/// Fills in a curve that is 0 at 0. Unless `means` is empty, it gets the mean of what comes out of the
/// curve for a sine of each level.
pub(super) fn fill(curve: &mut [f32], means: &mut [f32], waveform: &Waveform, band: Band) {
    let mut weights = [0.0; MAX_ORDER + 1];
    // These signs make the harmonics come in smoothly, one after another, as the index rises.
    waveform.for_each_partial(band.hertz(), band.harmonics, |partial| {
        let sign = if partial.harmonic % 4 < 2 { 1.0 } else { -1.0 };
        weights[partial.harmonic] = sign * partial.amplitude as f32;
    });
    let weights = &weights[..=band.harmonics];
    for (start, samples) in (0..).step_by(LANES).zip(curve.chunks_mut(LANES)) {
        samples.copy_from_slice(&sums(weights, places(start))[..samples.len()]);
    }
    let at_rest = curve[MIDDLE];
    curve.iter_mut().for_each(|sample| *sample -= at_rest);
    if means.is_empty() {
        return;
    }

    let (negative, positive) = means.split_at_mut(MIDDLE);
    for (start, samples) in (MIDDLE..).step_by(LANES).zip(positive.chunks_mut(LANES)) {
        let means = sine_means(weights, places(start)).map(|mean| mean - at_rest);
        samples.copy_from_slice(&means[..samples.len()]);
    }
    positive[0] = 0.0;
    negative.copy_from_slice(&positive[1..]);
    negative.reverse();
}

fn places(start: usize) -> [f32; LANES] {
    std::array::from_fn(|lane| (start + lane) as f32 / MIDDLE as f32 - 1.0)
}

/// Clenshaw's recurrence.
fn sums(weights: &[f32], x: [f32; LANES]) -> [f32; LANES] {
    let mut first = [0.0; LANES];
    let mut second = [0.0; LANES];
    for weight in weights[1..].iter().rev() {
        let next = std::array::from_fn(|lane| weight + 2.0 * x[lane] * first[lane] - second[lane]);
        second = std::mem::replace(&mut first, next);
    }
    std::array::from_fn(|lane| x[lane] * first[lane] - second[lane])
}

/// For a sine of level a, the polynomial of order 2n has the mean (P[n] - P[n-1]) / 2, where P are
/// Legendre's polynomials of 2a² - 1. One of odd order has none.
fn sine_means(weights: &[f32], levels: [f32; LANES]) -> [f32; LANES] {
    let x = levels.map(|level| 2.0 * level * level - 1.0);
    let mut means = [0.0; LANES];
    let mut before = [1.0; LANES];
    let mut legendre = x;
    for (n, weight) in (1_u8..).map(f32::from).zip(weights.iter().step_by(2).skip(1)) {
        let [own_gain, before_gain] = [2.0 * n + 1.0, n].map(|gain| gain / (n + 1.0));
        for lane in 0..LANES {
            means[lane] += 0.5 * weight * (legendre[lane] - before[lane]);
            let next = own_gain * x[lane] * legendre[lane] - before_gain * before[lane];
            before[lane] = std::mem::replace(&mut legendre[lane], next);
        }
    }
    means
}
