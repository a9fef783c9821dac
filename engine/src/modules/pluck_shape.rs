//! What a pluck leaves in a string's delay line.
//!
//! The force on the bridge is a pulse as wide as the pick is far from it. Noise goes through the comb
//! that this amounts to. Both add up to zero, so the string holds no DC.

use std::array::from_fn;
use std::f64::consts::TAU;

use crate::random::noise;

/// The lowest harmonics carry a string's level. The rest are too many to stray together.
const EVEN_HARMONICS: usize = 8;
/// The variance of noise that is evenly spread from -1 to 1.
const NOISE_POWER: f64 = 1.0 / 3.0;

/// Single precision is ample for a correction, and fills vectors twice as well.
type Harmonics = [f32; EVEN_HARMONICS];

#[derive(Clone, Copy)]
pub(super) struct PluckShape {
    pub samples: usize,
    /// The pick's distance from the bridge, as a share of the length.
    pub position: f64,
    pub noise_share: f64,
    pub noise_steps_per_sample: f64,
    pub seed: u64,
    /// Whether the noise's lowest harmonics are the same in each stroke.
    pub is_even: bool,
}

/// The cosine and the sine of each of the lowest harmonics, sample by sample.
#[derive(Clone, Copy)]
struct Phasors {
    now: [Harmonics; 2],
    step: [Harmonics; 2],
}

impl Phasors {
    fn next(&mut self) -> [Harmonics; 2] {
        let [cos, sin] = self.now;
        let [step_cos, step_sin] = self.step;
        self.now[0] = from_fn(|index| cos[index] * step_cos[index] - sin[index] * step_sin[index]);
        self.now[1] = from_fn(|index| sin[index] * step_cos[index] + cos[index] * step_sin[index]);
        [cos, sin]
    }
}

/// The sum is taken in halves, which vectors can do.
fn mix([cos, sin]: &[Harmonics; 2], [cos_amounts, sin_amounts]: &[Harmonics; 2]) -> f32 {
    const HALF: usize = EVEN_HARMONICS / 2;
    let each: Harmonics =
        from_fn(|index| cos[index] * cos_amounts[index] + sin[index] * sin_amounts[index]);
    let pairs: [f32; HALF] = from_fn(|index| each[index] + each[index + HALF]);
    pairs.iter().sum()
}

impl PluckShape {
    /// Its samples, with the pulse and the noise each at `level` when alone.
    pub fn levels(self, level: f64) -> impl ExactSizeIterator<Item = f64> {
        let gain_of = |share: f64| level * share.clamp(0.0, 1.0).sqrt();
        let pulse_gain = gain_of(1.0 - self.noise_share);
        let noise_gain = gain_of(self.noise_share);
        let mut evening = (self.is_even && noise_gain > 0.0).then(|| self.evening());
        (0..self.samples).map(move |index| {
            let pulse = (self.width() - f64::from(index as u32)).clamp(0.0, 1.0) - self.position;
            let mut combed = self.combed_noise(index);
            if let Some((phasors, amounts)) = &mut evening {
                combed += f64::from(mix(&phasors.next(), amounts));
            }
            pulse_gain * pulse + noise_gain * combed
        })
    }

    fn width(&self) -> f64 {
        self.position * self.samples as f64
    }

    fn lag(&self) -> usize {
        (self.width().round() as usize).max(1)
    }

    fn combed_noise(&self, index: usize) -> f64 {
        let grain = |index: usize| {
            // It is less than two lengths, so this is the remainder without a division.
            let index = if index < self.samples { index } else { index - self.samples } as u32;
            noise(self.seed, ((f64::from(index) * self.noise_steps_per_sample) as u32).into())
        };
        (grain(index) - grain(index + self.lag())) / 2.0
    }

    /// What to add so that each of the noise's lowest harmonics has its mean level, a quarter of a
    /// cycle from the pulse's. It then neither helps that nor cancels it.
    fn evening(&self) -> (Phasors, [Harmonics; 2]) {
        let samples = self.samples as f64;
        let radians: [f64; EVEN_HARMONICS] = from_fn(|index| TAU * (index + 1) as f64 / samples);
        let turned =
            |by: f64| [f64::cos, f64::sin].map(|part| radians.map(|own| part(own * by) as f32));
        // They count from the middle of the pulse, which is then made of cosines alone.
        let first = Phasors { now: turned((1.0 - self.width()) / 2.0), step: turned(1.0) };

        let mut amounts = [[0.0; EVEN_HARMONICS]; 2];
        let mut phasors = first;
        let share_of_each = 2.0 / samples;
        for index in 0..self.samples {
            let share = (share_of_each * self.combed_noise(index)) as f32;
            let waves = phasors.next();
            for (amount, wave) in amounts.as_flattened_mut().iter_mut().zip(waves.as_flattened()) {
                *amount -= share * wave;
            }
        }
        for (index, radians) in radians.into_iter().enumerate() {
            if 2 * (index + 1) < self.samples {
                // Signs in no order keep the peak low.
                amounts[1][index] +=
                    self.mean_level(radians).copysign(noise(0, index as u64)) as f32;
            } else {
                amounts.iter_mut().for_each(|part| part[index] = 0.0);
            }
        }
        (first, amounts)
    }

    /// The RMS, over all seeds, of the amplitude of the combed noise's harmonic at `radians` a sample.
    fn mean_level(&self, radians: f64) -> f64 {
        let held_samples = 1.0 / self.noise_steps_per_sample;
        let hold_gain = (held_samples * radians / 2.0).sin() / (radians / 2.0).sin();
        let comb_gain = (self.lag() as f64 * radians / 2.0).sin();
        let white = 2.0 * (NOISE_POWER / (held_samples * self.samples as f64)).sqrt();
        (white * hold_gain * comb_gain).abs()
    }
}
