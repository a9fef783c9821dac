//! From human units to the library's memory arguments: the part of a UnitGenerator subclass that its
//! designer wrote by hand.
//!
//! A class that is not named here takes plain fractions, through
//! [`Orchestra::set_fraction`](crate::orchestra::Orchestra::set_fraction).

mod delays;
mod envelopes;
mod filters;
mod oscillators;
mod outputs;

pub use delays::{delay_through, delaym_through, dswitch_after, dswitcht_after};
pub use envelopes::{asymp_towards, asympenv_play, env_follow_release, ramp_between};
pub use filters::{
    Response, allpass1_delay, biquad_coefficients, onepole_lowpass, svf_cutoff_signal, svf_prepare,
    svf_response,
};
pub(crate) use filters::{allpass_coefficient, lowpass_pole};
pub use oscillators::{
    oscg_hertz, oscg_table, oscgaf_frequency_signal, oscgaf_table, partial_start, tablooki_curve,
};
pub use outputs::{bus_address, pan_gains};

/// A number from -1 to 1 as a word for a table, saturating.
pub fn word(value: f64) -> i32 {
    crate::orchestra::fraction(value, 24) as i32
}

/// 48-bit phases and increments count entries in their high word.
pub(crate) fn entries(count: f64) -> i64 {
    (count * f64::from(1 << 24)).round() as i64
}

/// The natural logarithm of 1,000, which is 60 dB.
pub(crate) const NEPERS_60_DB: f64 = 6.907755278982137;
