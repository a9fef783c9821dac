//! The parameters that the audio thread moves: ramps in progress, and what it has lately set.

use arrayvec::ArrayVec;
use patchpoint_engine::sound::Param;

use crate::parameters::Parameters;

/// A ramp takes a step at each multiple of this. The engine smooths between them.
const STEP_SAMPLES: u64 = 32;
/// How long a VST3 host may take to show the controller a value that the processor has had.
const ECHO_SECONDS: f64 = 0.5;

struct Ramp {
    param: Param,
    travels: [f32; 2],
    /// Its first and its last.
    samples: [u64; 2],
}

/// The travels that a parameter has been through without a pause.
#[derive(Clone, Copy)]
struct Moves {
    least: f32,
    most: f32,
    last: f32,
    until_sample: u64,
}

pub struct Automation {
    ramps: ArrayVec<Ramp, { Param::ALL.len() }>,
    moves: [Option<Moves>; Param::ALL.len()],
    echo_samples: u64,
}

impl Automation {
    pub fn new(sample_rate_hz: f64) -> Self {
        let echo_samples = (ECHO_SECONDS * sample_rate_hz) as u64;
        Self { ramps: ArrayVec::new(), moves: [None; Param::ALL.len()], echo_samples }
    }

    pub fn forget(&mut self) {
        self.ramps.clear();
        self.moves.fill(None);
    }

    fn recent_moves(&self, param: Param, now: u64) -> Option<Moves> {
        self.moves[param as usize].filter(|moves| now < moves.until_sample)
    }

    pub fn set(&mut self, parameters: &Parameters, param: Param, travel: f32, now: u64) {
        let before = self.recent_moves(param, now);
        self.moves[param as usize] = Some(Moves {
            least: before.map_or(travel, |moves| moves.least.min(travel)),
            most: before.map_or(travel, |moves| moves.most.max(travel)),
            last: travel,
            until_sample: now + self.echo_samples,
        });
        parameters.set_travel(param, travel);
    }

    /// Follows a value that a VST3 host has given the controller, unless that is only catching up.
    pub fn take_proposal(&self, parameters: &Parameters, param: Param, now: u64) {
        let travel = parameters.travel(param);
        let moves = self.recent_moves(param, now);
        let echoed = moves.filter(|moves| (moves.least..=moves.most).contains(&travel));
        parameters.set_travel(param, echoed.map_or(travel, |moves| moves.last));
    }

    pub fn begin_ramp(&mut self, param: Param, travels: [f32; 2], samples: [u64; 2]) {
        self.cancel_ramp(param);
        self.ramps.push(Ramp { param, travels, samples });
    }

    pub fn cancel_ramp(&mut self, param: Param) {
        self.ramps.retain(|ramp| ramp.param != param);
    }

    /// Takes each ramp to its end, which a block that takes no time does not reach.
    pub fn finish_ramps(&mut self, parameters: &Parameters, now: u64) {
        while let Some(Ramp { param, travels: [_, to], .. }) = self.ramps.pop() {
            self.set(parameters, param, to, now);
        }
    }

    /// The sample at which [`Self::step`] is due.
    pub fn next_step(&self, now: u64) -> Option<u64> {
        let first_end = self.ramps.iter().map(|ramp| ramp.samples[1]).min()?;
        Some(first_end.min((now + 1).next_multiple_of(STEP_SAMPLES)))
    }

    /// Takes each ramp to where it is at a sample. Returns whether there was one.
    pub fn step(&mut self, parameters: &Parameters, now: u64) -> bool {
        let count = self.ramps.len();
        for index in 0..count {
            let Ramp { param, travels: [from, to], samples: [first, last] } = self.ramps[index];
            let left = last.saturating_sub(now) as f32 / (last - first) as f32;
            self.set(parameters, param, to + (from - to) * left, now);
        }
        self.ramps.retain(|ramp| now < ramp.samples[1]);
        count > 0
    }
}
