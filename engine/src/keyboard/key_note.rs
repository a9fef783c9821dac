//! One voice's note, as the keyboard knows it.

use super::channels::Touch;
use super::controls::Controls;
use super::glide::GlideFrom;
use super::matrix::Offsets;
use super::{Expression, NoteName};
use crate::instrument::Revision;

/// What a host has given one note.
#[derive(Clone, Default)]
pub(super) struct Expressions {
    tuning: f32,
    detune: f32,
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
            Expression::Detune => self.detune = value.clamp(-120.0, 120.0),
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
    /// What the soft pedal has left of its level.
    pub soft_gain: f32,
    pub pitch: f64,
    /// How far a change of tuning has moved its key since. The voice follows it like a bend.
    pub retuned_semitones: f64,
    pub from: Option<GlideFrom>,
    pub key_down: bool,
    /// Whether it has been let go for good.
    pub is_released: bool,
    /// Under half pedal, how fast it dies, as a share of its release.
    pub damping: f32,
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
        sum + f64::from(self.expressions.tuning + self.expressions.detune) + self.retuned_semitones
    }

    /// Takes it from its key and the pedals, and returns how it ends.
    pub fn let_go(&mut self, revision: Revision) -> Revision {
        self.key_down = false;
        self.is_released = true;
        self.damping = 0.0;
        revision
    }
}
