//! One voice's note, as the keyboard knows it.

use super::channels::Touch;
use super::controls::Controls;
use super::lfo::Clock;
use super::matrix::Offsets;
use super::{Expression, NoteName};
use crate::sound::{Param, Sound};

/// What a host has given one note.
#[derive(Clone, Default)]
pub(super) struct Expressions {
    tuning: f32,
    pub gain: Option<f32>,
    pub pan: f32,
    pub pressure: f32,
    pub brightness: Option<f32>,
    pub vibrato: f32,
    pub breath: f32,
    pub offsets: Offsets,
}

impl Expressions {
    pub fn set(&mut self, expression: Expression, value: f32) {
        let share = value.clamp(0.0, 1.0);
        match expression {
            Expression::Tuning => self.tuning = value.clamp(-120.0, 120.0),
            Expression::Volume => self.gain = Some(value.clamp(0.0, 4.0)),
            Expression::Pan => self.pan = value.clamp(-1.0, 1.0),
            Expression::Pressure => self.pressure = share,
            Expression::Brightness => self.brightness = Some(share),
            Expression::Vibrato => self.vibrato = share,
            Expression::Breath => self.breath = share,
            Expression::Offset(param) => self.offsets.set(param, Some(value)),
        }
    }
}

#[derive(Clone)]
pub(super) struct KeyNote {
    pub name: NoteName,
    /// The same for all of a note's unison voices.
    pub serial: u64,
    pub copy: (u8, u8),
    pub generation: u32,
    pub velocity: f32,
    pub pitch: f64,
    /// The pitch that it glides from.
    pub from_pitch: f64,
    pub began_seconds: f64,
    pub key_down: bool,
    pub sostenuto: bool,
    /// Its channel as it was when the key came up. In MPE, the next finger may take the channel.
    pub last_touch: Touch,
    pub expressions: Expressions,
}

impl KeyNote {
    fn is_on_member_channel(&self, controls: &Controls) -> bool {
        controls.master_number(self.name.channel) != self.name.channel
    }

    pub fn touch(&self, controls: &Controls) -> Touch {
        if self.is_on_member_channel(controls) && !self.key_down {
            self.last_touch
        } else {
            controls.channels.get(self.name.channel).touch
        }
    }

    pub fn bend_semitones(&self, controls: &Controls) -> f64 {
        let semitones = |channel, bend| controls.channels.semitones(channel, bend, &controls.sound);
        let channel = self.name.channel;
        let mut sum = semitones(channel, self.touch(controls).bend);
        if self.is_on_member_channel(controls) {
            sum += semitones(controls.master_number(channel), controls.master(channel).touch.bend);
        }
        sum + f64::from(self.expressions.tuning)
    }

    /// How far its glide still is from its pitch.
    pub fn glide_semitones(&self, sound: &Sound, clock: Clock) -> f64 {
        let seconds = sound.number(Param::Glide);
        if seconds > 0.0 {
            (self.from_pitch - self.pitch)
                * (1.0 - (clock.seconds - self.began_seconds) / seconds).max(0.0)
        } else {
            0.0
        }
    }
}
