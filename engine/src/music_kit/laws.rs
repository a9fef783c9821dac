//! What the parameters that all SynthPatches share come to: pitch, loudness and direction.

use std::f64::consts::FRAC_PI_4;

use super::defaults;
use super::parameters::{NoteParam, NoteParams};

/// So many steps of a velocity or a volume make ten times the amplitude.
const STEPS_PER_DECADE: f64 = 64.0;
const BEND_CENTRE: f64 = 8192.0;
const DEFAULT_BEND_RANGE_SEMITONES: f64 = 3.0;

/// From -1 to 1. A bearing past 45 degrees comes back towards the middle.
pub(super) fn pan_of(bearing_degrees: f64) -> f64 {
    let (right, left) = (bearing_degrees + 45.0).to_radians().sin_cos();
    right.abs().atan2(left.abs()) / FRAC_PI_4 - 1.0
}

impl NoteParams {
    /// The note's frequency before any bend.
    pub fn hertz(&self) -> f64 {
        self.number_or(NoteParam::Freq1, defaults::HERTZ)
    }

    /// How far it is bent.
    pub fn bend_semitones(&self) -> f64 {
        let bend = (self.number_or(NoteParam::PitchBend, BEND_CENTRE) - BEND_CENTRE) / BEND_CENTRE;
        let range = self.number_or(NoteParam::PitchBendSensitivity, DEFAULT_BEND_RANGE_SEMITONES);
        (bend * range).clamp(-120.0, 120.0)
    }

    /// Its bearing, from -1 (left) to 1.
    pub fn pan(&self) -> f64 {
        pan_of(self.number_or(NoteParam::Bearing, 0.0))
    }

    /// Its MIDI velocity, or else the one that stands for its amplitude, which may be out of range.
    pub fn midi_velocity(&self) -> f64 {
        self.number(NoteParam::Velocity).unwrap_or_else(|| {
            let amplitude = self.number_or(NoteParam::Amp1, defaults::AMPLITUDE).abs();
            defaults::VELOCITY + STEPS_PER_DECADE * (amplitude / defaults::AMPLITUDE).log10()
        })
    }

    /// Its amplitude, with what velocity does to it.
    pub(super) fn amplitude(&self) -> f64 {
        let velocity = self.number_or(NoteParam::Velocity, defaults::VELOCITY).clamp(0.0, 127.0);
        let sensitivity = self.number_or(NoteParam::VelocitySensitivity, defaults::SENSITIVITY);
        let gain = 1.0 - sensitivity + sensitivity * gain_of(velocity, defaults::VELOCITY);
        self.number_or(NoteParam::Amp1, defaults::AMPLITUDE) * gain
    }

    /// What velocity multiplies brightness by.
    pub(super) fn velocity_brightness(&self) -> f64 {
        let velocity = self.number_or(NoteParam::Velocity, defaults::VELOCITY);
        let sensitivity = self.number_or(NoteParam::VelocitySensitivity, defaults::SENSITIVITY);
        1.0 - sensitivity + sensitivity * velocity / defaults::VELOCITY
    }

    /// The gain that controller 7 gives.
    pub(super) fn volume_gain(&self) -> f64 {
        gain_of(self.number_or(NoteParam::Volume, 127.0), 127.0)
    }
}

/// The gain of a 7-bit value, which is 1 at `unity_value`.
fn gain_of(value: f64, unity_value: f64) -> f64 {
    if value == 0.0 { 0.0 } else { 10f64.powf((value - unity_value) / STEPS_PER_DECADE) }
}
