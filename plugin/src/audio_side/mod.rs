//! The audio thread's side. Only [`AudioSide::activate`] allocates.
//!
//! Each format adds a block's [`Input`]s, has it processed, and passes the [`Report`]s on to its host.

mod active;
mod automation;
mod follower;
mod inputs;
mod midi_keeper;
mod monitor;
mod programs;
mod tuner;

use std::sync::Arc;

use patchpoint_engine::NoteName;
use patchpoint_engine::sound::Param;

use crate::link::AudioEnd;
use crate::shared::Shared;
use active::Active;
pub use inputs::Input;
use inputs::Inputs;
#[cfg(feature = "standalone")]
pub use inputs::{MAX_MESSAGE_BYTES, SYSTEM_RESET};
use midi_keeper::MidiKeeper;

/// The rates that hosts are known to ask for, with room to spare.
const SAMPLE_RATES_HZ: std::ops::RangeInclusive<f32> = 1_000.0..=1_000_000.0;

/// What a host has to be told.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Report {
    NoteEnd(NoteName),
    /// A learnt controller or a program change has moved a parameter to this travel.
    Value(Param, f32),
}

/// What outlasts an activation.
struct Lasting {
    shared: Arc<Shared>,
    link: AudioEnd,
    midi: MidiKeeper,
}

pub struct AudioSide {
    lasting: Lasting,
    inputs: Inputs,
    active: Option<Box<Active>>,
}

impl AudioSide {
    pub fn new(shared: Arc<Shared>, link: AudioEnd) -> Self {
        let lasting = Lasting { shared, link, midi: MidiKeeper::default() };
        Self { lasting, inputs: Inputs::default(), active: None }
    }

    /// Builds the pool of chips, unless the rate is absurd.
    pub fn activate(&mut self, sample_rate_hz: f32, max_block_samples: usize) -> bool {
        // The old pool goes first, so that the two never take memory together.
        self.deactivate();
        if SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            self.inputs = Inputs::with_room();
            let active = Active::new(&mut self.lasting, sample_rate_hz, max_block_samples);
            self.active = Some(Box::new(active));
        }
        self.is_active()
    }

    pub fn deactivate(&mut self) {
        self.active = None;
        self.inputs = Inputs::default();
        self.lasting.midi.publish(&mut self.lasting.link, None);
        monitor::clear(&self.lasting.shared.meters);
    }

    pub fn is_active(&self) -> bool {
        self.active.is_some()
    }

    /// Ends all notes and tails. What MIDI has set up stays.
    pub fn reset(&mut self) {
        if let Some(active) = &mut self.active {
            active.reset(&mut self.lasting);
        }
    }

    /// For the next block. Inputs may come in any order, and those of one sample keep theirs.
    pub fn add(&mut self, sample: usize, input: Input) {
        if self.make_room() {
            self.inputs.add(sample, input);
        } else if let Input::Value(param, travel) | Input::Ramp { param, travel, .. } = input {
            self.lasting.shared.parameters.set_travel(param, travel);
        }
    }

    /// Likewise for a whole MIDI message.
    pub fn add_midi(&mut self, sample: usize, bytes: &[u8]) {
        if self.make_room() {
            self.inputs.add_midi(sample, bytes);
        }
    }

    /// False while it is not active.
    fn make_room(&mut self) -> bool {
        if self.inputs.is_full() {
            self.process(&mut [], &mut []);
        }
        self.is_active()
    }

    /// Fills a block. One with no samples takes no time, but its inputs count.
    pub fn process(&mut self, left: &mut [f32], right: &mut [f32]) {
        if let Some(active) = &mut self.active {
            self.inputs.arrange(left.len());
            active.process(&mut self.lasting, &self.inputs, [left, right]);
            self.inputs.clear();
        }
    }

    /// Calls `each` with what has happened since the last call, in the order of the samples.
    pub fn take_reports(&mut self, each: impl FnMut(usize, Report)) {
        if let Some(active) = &mut self.active {
            active.take_reports(each);
        }
    }

    /// Whether nothing sounds or rings.
    pub fn is_silent(&self) -> bool {
        self.active.as_ref().is_none_or(|active| active.synth.is_silent())
    }

    /// Whether it needs no block until the host has an event for it.
    pub fn can_sleep(&self) -> bool {
        let is_waiting = self.active.as_ref().is_some_and(|active| active.follower.is_deaf());
        self.is_silent() && !is_waiting && !self.lasting.shared.meters.is_watched()
    }
}
