//! The Orchestra: a pool of chips, and the allocator of Jaffe's "Efficient Dynamic Resource
//! Management on Multiple DSPs".
//!
//! Everything is allocated in [`Orchestra::new`]. After that no method touches the heap.
//!
//! A change through a stale handle, or to an argument of another class, is the caller's mistake. A
//! debug build panics, and a release build leaves the change out or returns [`Shortage::Invalid`].
//! Handles that a restart of their chip has made stale are no mistake, and are always ignored.

mod arguments;
mod data_request;
mod dsp;
mod heap;
mod link;
mod patch_request;
mod processor;
mod snapshot;
mod stack;
mod unit_request;

use std::ops::Range;

pub(crate) use arguments::fraction;
pub use data_request::{Data, DataKind};
use dsp::Dsp;
use patchpoint_emulator::{Execution, ExternalRam, Space};
use patchpoint_unit_generators::memory_map::SOUND_IN;
pub use patchpoint_unit_generators::memory_map::TICK;
pub use processor::{ChipFault, Processor};
pub use snapshot::{ChipView, Counts, DataView, UnitView};
pub use unit_request::Placement;

/// A tick of the left channel and of the right. One chip's full scale is 2^23.
pub type StereoTick = [[i32; TICK]; 2];

const CHIP_HERTZ: f64 = 25e6;
/// The sum of this many chips at full scale still fits an `i32`.
const MAX_CHIPS: usize = 255;

/// How an [`Orchestra`] is built. Start from [`Config::next_computer`] or [`Config::pool`].
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Config {
    /// Samples a second.
    pub sample_rate_hz: f64,
    /// The number of chips, from 1 to 255.
    pub chips: usize,
    /// Each chip's external memory.
    pub ram: ExternalRam,
    /// The clocks that a chip has for a tick. One that needs more is stopped.
    pub budget_clocks: u32,
    /// The share of the budget that is never promised, from 0 to 1.
    pub headroom: f64,
    /// The most ticks that the host side may run ahead of the chips.
    pub grain_ticks: usize,
    /// How many entries a chip's queues may grow to before a full one makes the chip catch up on the
    /// host's thread. Growing allocates, so real-time use leaves this at 0.
    pub queue_growth_limit: usize,
    /// How the built-in unit generators run.
    pub execution: Execution,
}

impl Config {
    /// One 25 MHz chip with 8K words, in real time at this rate.
    pub fn next_computer(sample_rate_hz: f64) -> Self {
        let budget_clocks = (CHIP_HERTZ * TICK as f64 / sample_rate_hz) as u32;
        Self {
            sample_rate_hz,
            chips: 1,
            ram: ExternalRam::Words8K,
            budget_clocks,
            headroom: 0.02,
            grain_ticks: 32,
            queue_growth_limit: 0,
            execution: Execution::default(),
        }
    }

    /// The instrument's pool: 128 chips with 32K words. They have the clocks of 22.05 kHz, the
    /// Music Kit's usual rate, at every rate, so that polyphony does not depend on it.
    pub fn pool(sample_rate_hz: f64) -> Self {
        Self {
            sample_rate_hz,
            chips: 128,
            ram: ExternalRam::Words32K,
            ..Self::next_computer(22_050.0)
        }
    }
}

/// The state of a unit generator or a SynthPatch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Safe: it has no effect on the sound.
    Idle,
    /// In use.
    Running,
    /// In use, but past its note-off.
    Finishing,
}

/// Why a request failed. Whatever it had taken has been given back.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Shortage {
    /// There is not enough time in a tick.
    #[error("no chip has the time")]
    Clocks,
    /// There is not enough memory for code, arguments or data.
    #[error("no chip has the memory")]
    Memory,
    /// A handle is stale, a chip is missing or stopped, or the parts do not go together.
    #[error("the request cannot be met as it stands")]
    Invalid,
}

/// An allocated UnitGenerator. Once it is released, the handle is stale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unit {
    chip: u16,
    slot: u8,
    serial: u32,
}

/// An allocated SynthPatch. Once it is released, the handle is stale.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Patch {
    chip: u16,
    slot: u8,
    serial: u32,
}

impl Unit {
    /// The number of its chip.
    pub fn chip(self) -> usize {
        self.chip.into()
    }
}

impl Patch {
    /// The number of its chip.
    pub fn chip(self) -> usize {
        self.chip.into()
    }
}

/// A pool of DSP56001s, and everything that is allocated on them.
///
/// Changes take effect before the present tick, and [`Self::advance`] moves on to the next. The
/// chips compute when their output is asked for, by [`Self::collect`].
pub struct Orchestra {
    config: Config,
    dsps: Vec<Dsp>,
    /// The chips from this one on are as new.
    used: usize,
    now: u64,
    grain_start: u64,
    /// Whether any chip may need linking.
    unsettled: bool,
    mix: Vec<StereoTick>,
}

impl Orchestra {
    /// Allocates the pool, and touches all of its memory.
    pub fn new(config: Config) -> Self {
        let config = Config {
            chips: config.chips.clamp(1, MAX_CHIPS),
            grain_ticks: config.grain_ticks.max(1),
            ..config
        };
        let dsps = (0..config.chips as u16).map(|number| Dsp::new(number, &config)).collect();
        Self {
            config,
            dsps,
            used: 0,
            now: 0,
            grain_start: 0,
            unsettled: false,
            mix: vec![[[1; TICK]; 2]; config.grain_ticks],
        }
    }

    /// How it was built.
    pub fn config(&self) -> &Config {
        &self.config
    }

    /// Samples a second.
    pub fn sample_rate_hz(&self) -> f64 {
        self.config.sample_rate_hz
    }

    /// The number of the present tick.
    pub fn now(&self) -> u64 {
        self.now
    }

    /// Frees everything, restarts every chip and sets the time to 0.
    pub fn reset(&mut self) {
        (0..self.used).for_each(|chip| self.restart_chip(chip));
        (self.used, self.now, self.grain_start) = (0, 0, 0);
    }

    /// Frees everything on one chip and restarts it, as is needed after a fault.
    pub fn restart_chip(&mut self, chip: usize) {
        if let Some(dsp) = self.dsps.get_mut(chip) {
            dsp.forget();
            dsp.processor.boot();
        }
    }

    /// Changes how the built-in unit generators run. The sound stays the same.
    pub fn set_execution(&mut self, execution: Execution) {
        self.config.execution = execution;
        self.dsps.iter_mut().for_each(|dsp| dsp.processor.set_execution(execution));
    }

    /// Sets the sound input that `In1a` and `In1b` read, from the present tick on.
    pub fn set_input(&mut self, input: &StereoTick) {
        for chip in 0..self.used {
            if let Some(dsp) = self.open_quietly(chip) {
                dsp.processor.post_block(Space::X, SOUND_IN, input.as_flattened().iter().copied())
            }
        }
    }

    /// The ticks that have passed since the last [`Self::collect`].
    pub fn ticks_ahead(&self) -> usize {
        (self.now - self.grain_start) as usize
    }

    /// Ends the present tick. If a whole grain is already waiting, that is computed and dropped.
    pub fn advance(&mut self) {
        if self.ticks_ahead() == self.config.grain_ticks {
            self.collect();
        }
        if std::mem::take(&mut self.unsettled) {
            for dsp in &mut self.dsps[..self.used] {
                dsp.processor.set_now(self.now);
                self.unsettled |= dsp.link(self.now);
            }
        }
        self.now += 1;
    }

    /// The chips that have ticks to compute. They can [catch up](Processor::catch_up) on any threads;
    /// [`Self::collect`] does whatever is left.
    pub fn pending_work(&mut self) -> impl Iterator<Item = &mut Processor> {
        let now = self.now;
        self.dsps[..self.used].iter_mut().map(|dsp| &mut dsp.processor).filter_map(
            move |processor| {
                processor.set_now(now);
                processor.has_work().then_some(processor)
            },
        )
    }

    /// The sum of the chips' output, for each tick since the last call.
    pub fn collect(&mut self) -> &[StereoTick] {
        let ticks = self.ticks_ahead();
        let mix = &mut self.mix[..ticks];
        mix.fill([[0; TICK]; 2]);
        for dsp in &mut self.dsps[..self.used] {
            dsp.processor.set_now(self.now);
            dsp.processor.finish_grain(mix);
        }
        self.grain_start = self.now;
        mix
    }

    /// Ends the present tick and returns its output.
    pub fn tick(&mut self) -> StereoTick {
        self.advance();
        self.collect().last().copied().unwrap_or_default()
    }

    /// A chip, ready for messages that leave its loop as it is.
    fn open_quietly(&mut self, chip: usize) -> Option<&mut Dsp> {
        let dsp = self.dsps[..self.used].get_mut(chip)?;
        dsp.processor.set_now(self.now);
        Some(dsp)
    }

    /// A chip, ready for any change.
    fn open(&mut self, chip: usize) -> Option<&mut Dsp> {
        for fresh in self.dsps.get_mut(..=chip)?.iter_mut().skip(self.used) {
            fresh.processor.begin_grain(self.grain_start);
        }
        self.used = self.used.max(chip + 1);
        self.unsettled = true;
        self.open_quietly(chip)
    }

    /// Passes a request from chip to chip until one meets it. A stopped chip is not asked.
    fn on_first_able<T>(
        &mut self,
        chips: Range<usize>,
        mut request: impl FnMut(&mut Dsp) -> Result<T, Shortage>,
    ) -> Result<T, Shortage> {
        let mut outcome = Err(Shortage::Invalid);
        for chip in chips {
            if let Some(dsp) = self.open(chip).filter(|dsp| dsp.processor.fault.is_none()) {
                outcome = request(dsp);
            }
            if outcome.is_ok() {
                break;
            }
        }
        outcome
    }

    pub(crate) fn count_preemption(&mut self, patch: Patch) {
        self.dsps[patch.chip()].counts.preemptions += 1;
    }
}
