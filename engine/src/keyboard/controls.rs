//! What all the notes of a keyboard are played with.

use super::channels::{Channel, Channels};
use super::lfo::{Clock, Lfo};
use super::matrix::{Offsets, Smoothing};
use crate::orchestra::TICK;
use crate::sound::Sound;

/// About how often modulation takes a step.
const CONTROL_SECONDS: f64 = 0.001;

pub(super) struct Controls {
    pub sound: Sound,
    /// For every note that has none of its own, and for the effects.
    pub offsets: Offsets,
    /// Counts the presets. A note keeps the one that it began with.
    pub generation: u32,
    pub channels: Channels,
    /// Those that all notes follow.
    pub lfos: [Lfo; 2],
    pub clock: Clock,
    pub smoothing: Smoothing,
    /// The ticks from one step of modulation to the next.
    pub control_ticks: u64,
    pub sample_rate_hz: f64,
}

impl Controls {
    pub fn new(sample_rate_hz: f64) -> Self {
        let tick_seconds = TICK as f64 / sample_rate_hz;
        let control_ticks = (CONTROL_SECONDS / tick_seconds).round().max(1.0);
        Self {
            sound: Sound::default(),
            offsets: Offsets::default(),
            generation: 0,
            channels: Channels::default(),
            lfos: [0, 1].map(Lfo::shared),
            clock: Clock::default(),
            smoothing: Smoothing::new(control_ticks * tick_seconds),
            control_ticks: control_ticks as u64,
            sample_rate_hz,
        }
    }

    pub fn reset(&mut self) {
        self.channels = Channels::default();
        self.lfos = [0, 1].map(Lfo::shared);
        self.clock = Clock::default();
    }

    pub fn step_seconds(&self) -> f64 {
        (self.control_ticks * TICK as u64) as f64 / self.sample_rate_hz
    }

    /// Has the shared LFOs run on at the speeds of a modulated sound.
    pub fn lead_lfos(&mut self, sound: &Sound) {
        self.lfos.iter_mut().for_each(|lfo| lfo.follow(sound, self.clock));
    }

    /// The number of the channel whose pedals and controllers a channel's notes follow.
    pub fn master_number(&self, channel: u8) -> u8 {
        self.channels.master(channel, &self.sound)
    }

    /// That channel.
    pub fn master(&self, channel: u8) -> &Channel {
        self.channels.get(self.master_number(channel))
    }
}
