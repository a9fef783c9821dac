//! Filters, to look at a band sample by sample.

use std::f64::consts::{PI, TAU};

use crate::Signal;

/// Those of a Butterworth filter that falls by 48 dB an octave.
const SECTIONS: usize = 4;

/// A filter of second order, whose first feedback coefficient is 1.
struct Section {
    forward: [f64; 3],
    feedback: [f64; 2],
}

impl Signal {
    /// What lies below a frequency.
    pub fn below(&self, hertz: f64) -> Self {
        self.butterworth(hertz, 1.0)
    }

    /// What lies above a frequency.
    pub fn above(&self, hertz: f64) -> Self {
        self.butterworth(hertz, -1.0)
    }

    pub(crate) fn k_weighted(&self) -> Self {
        assert_eq!(self.rate, 48_000.0, "the standard gives its coefficients for this rate");
        self.through([
            Section {
                forward: [1.535_124_86, -2.691_696_19, 1.198_392_81],
                feedback: [-1.690_659_29, 0.732_480_77],
            },
            Section { forward: [1.0, -2.0, 1.0], feedback: [-1.990_047_45, 0.990_072_25] },
        ])
    }

    /// A `sign` of 1 makes a lowpass, and -1 a highpass.
    fn butterworth(&self, hertz: f64, sign: f64) -> Self {
        let (sine, cosine) = (TAU * hertz / self.rate).sin_cos();
        self.through::<SECTIONS>(std::array::from_fn(|index| {
            let damping = sine * (PI * (2 * index + 1) as f64 / (4 * SECTIONS) as f64).cos();
            let gain = (1.0 - sign * cosine) / 2.0 / (1.0 + damping);
            Section {
                forward: [gain, 2.0 * sign * gain, gain],
                feedback: [-2.0 * cosine, 1.0 - damping].map(|term| term / (1.0 + damping)),
            }
        }))
    }

    fn through<const COUNT: usize>(&self, sections: [Section; COUNT]) -> Self {
        // Keeps a silence out of the subnormal numbers, which are slow.
        const FLOOR: f64 = 1e-25;
        let mut states = [[0.0; 2]; COUNT];
        let filter = |&sample: &f32| {
            let mut value = f64::from(sample);
            for (Section { forward, feedback }, state) in sections.iter().zip(&mut states) {
                let input = value + FLOOR;
                value = forward[0] * input + state[0];
                state[0] = forward[1] * input - feedback[0] * value + state[1];
                state[1] = forward[2] * input - feedback[1] * value;
            }
            value as f32
        };
        Self { samples: self.samples.iter().map(filter).collect(), rate: self.rate }
    }
}
