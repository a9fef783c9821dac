//! The controllers of the 16 MIDI channels, and how MPE groups them.

use super::registered::{ChannelParameters, RegisteredParameters};
use crate::sound::{Param, Sound};

pub(super) const CHANNELS: usize = 16;
const MEMBER_BEND_SEMITONES: f64 = 48.0;
const NO_PARAMETER: [u8; 2] = [127, 127];
const UPPER_MASTER: u8 = 15;

/// What one finger controls in MPE.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Touch {
    pub bend: f32,
    pub pressure: f32,
    pub timbre: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Channel {
    pub touch: Touch,
    pub wheel: f32,
    pub breath: f32,
    volume: f32,
    expression: f32,
    pub pan: f32,
    /// How far down the sustain pedal is, from 0 to 127.
    pub sustain: u8,
    /// While the sostenuto pedal is down, one bit for each key that it has caught.
    pub sostenuto_keys: Option<u128>,
    pub soft: f32,
    /// The registered parameter that data entry goes to.
    selected: [u8; 2],
    registered: ChannelParameters,
}

impl Default for Channel {
    fn default() -> Self {
        Self {
            touch: Touch::default(),
            wheel: 0.0,
            breath: 0.0,
            volume: 1.0,
            expression: 1.0,
            pan: 0.0,
            sustain: 0,
            sostenuto_keys: None,
            soft: 0.0,
            selected: NO_PARAMETER,
            registered: ChannelParameters::default(),
        }
    }
}

impl Channel {
    /// General MIDI's law: the square of each.
    pub fn gain(&self) -> f64 {
        f64::from(self.volume * self.expression).powi(2)
    }

    /// Reset All Controllers leaves volume, pan and the registered parameters alone (RP-015).
    fn reset_controllers(&mut self) {
        let Self { volume, pan, registered, .. } = *self;
        *self = Self { volume, pan, registered, ..Self::default() };
    }
}

#[derive(Default)]
pub(super) struct Channels {
    pub each: [Channel; CHANNELS],
    /// The member channels of the lower and the upper zone, once a controller has configured them.
    zones: Option<[u8; 2]>,
}

impl Channels {
    pub fn get(&self, channel: u8) -> &Channel {
        &self.each[usize::from(channel) % CHANNELS]
    }

    pub fn registered(&self) -> RegisteredParameters {
        let channels = self.each.each_ref().map(|channel| channel.registered);
        RegisteredParameters { zones: self.zones, channels }
    }

    pub fn set_registered(&mut self, parameters: &RegisteredParameters) {
        self.zones = parameters.zones.map(|zones| zones.map(|members| members.min(UPPER_MASTER)));
        for (channel, registered) in self.each.iter_mut().zip(parameters.channels) {
            channel.registered = registered;
        }
    }

    /// The channel whose pedals and controllers a channel's notes follow.
    pub fn master(&self, channel: u8, sound: &Sound) -> u8 {
        let [lower, upper] =
            self.zones.unwrap_or([if sound.is_on(Param::Mpe) { 15 } else { 0 }, 0]);
        match channel {
            _ if channel <= lower => 0,
            _ if channel >= UPPER_MASTER - upper => UPPER_MASTER,
            _ => channel,
        }
    }

    /// How many semitones a channel's wheel reaches.
    pub fn bend_range(&self, channel: u8, sound: &Sound) -> f64 {
        match self.get(channel).registered.bend_range {
            Some([semitones, cents]) => f64::from(semitones) + f64::from(cents) / 100.0,
            None if self.master(channel, sound) == channel => sound.number(Param::BendRange),
            None => MEMBER_BEND_SEMITONES,
        }
    }

    /// How far a channel's wheel at `bend`, and its tuning, move the pitch.
    pub fn semitones(&self, channel: u8, bend: f32, sound: &Sound) -> f64 {
        f64::from(bend) * self.bend_range(channel, sound)
            + self.get(channel).registered.tuning_semitones()
    }

    /// A change of these parameters overrides what MIDI has said.
    pub fn follow(&mut self, before: &Sound, after: &Sound) {
        if before.get(Param::Mpe) != after.get(Param::Mpe) {
            self.zones = None;
        }
        if before.get(Param::BendRange) != after.get(Param::BendRange) {
            for channel in 0..CHANNELS as u8 {
                if self.master(channel, after) == channel {
                    self.each[usize::from(channel)].registered.bend_range = None;
                }
            }
        }
    }

    pub fn reset_controllers(&mut self) {
        self.each.iter_mut().for_each(Channel::reset_controllers);
    }

    pub fn control(&mut self, number: u8, value: u8, channel: u8, sound: &Sound) {
        let (own, share) = (&mut self.each[usize::from(channel)], f32::from(value) / 127.0);
        match number {
            1 => own.wheel = share,
            2 => own.breath = share,
            6 | 38 => self.enter_data(usize::from(number == 38), value, channel, sound),
            7 => own.volume = share,
            10 => own.pan = ((f32::from(value) - 64.0) / 63.0).max(-1.0),
            11 => own.expression = share,
            64 => own.sustain = value,
            67 => own.soft = share,
            74 => own.touch.timbre = share,
            // A non-registered parameter takes data entry away from the registered ones.
            98 | 99 => own.selected = NO_PARAMETER,
            100 => own.selected[1] = value,
            101 => own.selected[0] = value,
            121 => own.reset_controllers(),
            _ => {}
        }
    }

    /// `byte` is 0 for the coarse part and 1 for the fine.
    fn enter_data(&mut self, byte: usize, value: u8, channel: u8, sound: &Sound) {
        let (master, own) = (self.master(channel, sound), &mut self.each[usize::from(channel)]);
        let entered = |old: [u8; 2]| if byte == 0 { [value, 0] } else { [old[0], value] };
        match own.selected {
            [0, 0] => {
                let range = Some(entered(own.registered.bend_range.unwrap_or([2, 0])));
                // In MPE, what one member is told holds for all of them.
                for other in 0..CHANNELS as u8 {
                    if other == channel
                        || channel != master
                            && other != master
                            && self.master(other, sound) == master
                    {
                        self.each[usize::from(other)].registered.bend_range = range;
                    }
                }
            }
            [0, 1] => own.registered.fine_tuning = entered(own.registered.fine_tuning),
            [0, 2] if byte == 0 => own.registered.coarse_tuning = value,
            [0, 6] if byte == 0 && matches!(channel, 0 | UPPER_MASTER) => {
                let (side, members) = (usize::from(channel == UPPER_MASTER), value.min(15));
                let mut zones = self.zones.unwrap_or_default();
                (zones[side], zones[1 - side]) =
                    (members, zones[1 - side].min(14_u8.saturating_sub(members)));
                self.zones = Some(zones);
                self.each.iter_mut().for_each(|channel| channel.registered.bend_range = None);
            }
            _ => {}
        }
    }
}
