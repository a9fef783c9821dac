//! The values that more than one place takes when a note does not give them.

use crate::voice::Routing;

pub const HERTZ: f64 = 440.0;
pub const AMPLITUDE: f64 = 0.1;
pub const VELOCITY: f64 = 64.0;
/// To velocity, aftertouch and breath.
pub const SENSITIVITY: f64 = 0.5;
/// Of the carrier and the first modulator.
pub const RATIO: f64 = 1.0;
pub const FM_INDEX: f64 = 2.0;
pub const SHAPE_INDEX: f64 = 1.0;
/// A factor of either index.
pub const INDEX_BRIGHTNESS: f64 = 1.0;
/// The time in which a damped string falls by 60 dB.
pub const PLUCK_RELEASE_SECONDS: f64 = 0.15;

pub fn second_ratio(routing: Option<Routing>) -> f64 {
    if routing == Some(Routing::Cascade) { 2.0 } else { 1.0 }
}
