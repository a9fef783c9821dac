//! Onepole, Allpass1, Biquad and Svf.

use std::f64::consts::{FRAC_1_SQRT_2, PI, TAU};

use patchpoint_unit_generators::classes::{allpass1, biquad, onepole, svf};

use super::word;
use crate::orchestra::{Data, DataKind, Orchestra, Shortage, Unit};

/// An Svf's cutoff signal spans this many octaves on each side of its centre.
const CUTOFF_OCTAVES: f64 = 8.0;
const CUTOFF_CENTRE_HZ: f64 = 512.0;
/// As a share of the sample rate. Nearer to a half, the integrators would need more headroom.
const MAX_CUTOFF: f64 = 0.45;
const WARP_WORDS: usize = 129;
const WARP_KEY: u64 = u64::from_be_bytes(*b"svf warp");

/// Which of an Svf's outputs is heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Response {
    /// 12 dB an octave above the cutoff.
    Lowpass,
    /// 6 dB an octave on each side.
    Bandpass,
    /// 12 dB an octave below the cutoff.
    Highpass,
}

pub(crate) fn lowpass_pole(cutoff_hertz: f64, sample_rate_hz: f64) -> f64 {
    (-TAU * cutoff_hertz / sample_rate_hz).exp()
}

/// Makes a Onepole a lowpass with this gain at 0 Hz.
pub fn onepole_lowpass(orchestra: &mut Orchestra, unit: Unit, cutoff_hertz: f64, gain: f64) {
    let pole = lowpass_pole(cutoff_hertz, orchestra.sample_rate_hz());
    orchestra.set_fraction(unit, onepole::COEFFICIENT_B0, gain * (1.0 - pole));
    orchestra.set_fraction(unit, onepole::COEFFICIENT_A1, -pole);
}

/// The coefficient of a first-order allpass that delays `radians` a sample by `samples`.
pub(crate) fn allpass_coefficient(samples: f64, radians: f64) -> f64 {
    (radians * (1.0 - samples) / 2.0).sin() / (radians * (1.0 + samples) / 2.0).sin()
}

/// Has an Allpass1 delay a tone of `hertz` by `samples`, best from 0.5 to 1.5.
pub fn allpass1_delay(orchestra: &mut Orchestra, unit: Unit, samples: f64, hertz: f64) {
    orchestra.set_fraction(
        unit,
        allpass1::COEFFICIENT,
        allpass_coefficient(samples, TAU * hertz / orchestra.sample_rate_hz()),
    );
}

/// Sets a Biquad to `gain * (1 + b1/z + b2/z^2) / (1 + a1/z + a2/z^2)`. Each is from -2 to 2.
pub fn biquad_coefficients(
    orchestra: &mut Orchestra,
    unit: Unit,
    gain: f64,
    [b1, b2]: [f64; 2],
    [a1, a2]: [f64; 2],
) {
    let halved = [
        (biquad::HALF_GAIN, gain),
        (biquad::HALF_B1, b1),
        (biquad::HALF_B2, b2),
        (biquad::HALF_A1, a1),
        (biquad::HALF_A2, a2),
    ];
    halved
        .into_iter()
        .for_each(|(argument, value)| orchestra.set_fraction(unit, argument, value / 2.0));
}

/// The level of an Svf's cutoff input for a cutoff of `hertz`, from 2 Hz to 45% of the sample rate.
pub fn svf_cutoff_signal(hertz: f64) -> f64 {
    (hertz / CUTOFF_CENTRE_HZ).log2() / CUTOFF_OCTAVES
}

/// Empties an Svf and gives it its chip's table of cutoffs, which the caller releases.
pub fn svf_prepare(orchestra: &mut Orchestra, unit: Unit) -> Result<Data, Shortage> {
    let sample_rate_hz = orchestra.sample_rate_hz();
    let entry = move |index: usize| {
        let hertz = CUTOFF_CENTRE_HZ
            * (CUTOFF_OCTAVES * (index as f64 / (WARP_WORDS / 2) as f64 - 1.0)).exp2();
        let g = (PI * (hertz / sample_rate_hz).min(MAX_CUTOFF)).tan();
        word(g / (1.0 + g))
    };
    let warp = orchestra.share_data(unit.chip(), WARP_KEY, DataKind::Words(WARP_WORDS), || {
        (0..WARP_WORDS).map(entry)
    })?;
    orchestra.connect(unit, svf::WARP, warp).inspect_err(|_| orchestra.release_data(warp))?;
    orchestra.set(unit, svf::BAND_STATE, 0);
    orchestra.set(unit, svf::LOW_STATE, 0);
    Ok(warp)
}

/// Sets an Svf's response, its Q from 0.707 on, and its gain in the passband, up to 4. To leave room
/// for the peak, keep the gain times Q times the input's level below 1.
pub fn svf_response(orchestra: &mut Orchestra, unit: Unit, response: Response, q: f64, gain: f64) {
    let damping = 1.0 / q.max(FRAC_1_SQRT_2);
    let shares = match response {
        Response::Lowpass => [0.0, 0.0, 1.0],
        Response::Bandpass => [0.0, 1.0, 0.0],
        Response::Highpass => [1.0, -damping, -1.0],
    };
    orchestra.set_fraction(unit, svf::RESONANCE, 1.0 - damping / 2.0);
    // The states run at a quarter of the output's level, as they can be larger than it.
    orchestra.set_fraction(unit, svf::GAIN, gain / 4.0);
    for (argument, share) in [svf::DRY, svf::BAND, svf::LOW].into_iter().zip(shares) {
        orchestra.set_fraction(unit, argument, share / 2.0);
    }
}
