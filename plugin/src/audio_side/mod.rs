//! The audio thread's side. Only [`AudioSide::activate`] allocates.

mod follower;
mod monitor;

use std::sync::Arc;

use patchpoint_engine::{Event, NoteName, Synth};

use crate::events;
use crate::guard::PlantedAllocation;
use crate::link::{AudioEnd, Command, screen_note_id};
use crate::shared::Shared;
use follower::Follower;
use monitor::Monitor;

/// The rates that hosts are known to ask for, with room to spare.
const SAMPLE_RATES_HZ: std::ops::RangeInclusive<f32> = 1_000.0..=1_000_000.0;

struct Active {
    synth: Synth,
    follower: Follower,
    monitor: Monitor,
    events: Vec<(usize, Event)>,
    planted_allocation: PlantedAllocation,
}

pub struct AudioSide {
    shared: Arc<Shared>,
    link: AudioEnd,
    active: Option<Active>,
}

impl AudioSide {
    pub fn new(shared: Arc<Shared>, link: AudioEnd) -> Self {
        Self { shared, link, active: None }
    }

    /// Builds the pool of chips, unless the rate is absurd.
    pub fn activate(&mut self, sample_rate_hz: f32, max_block_samples: usize) -> bool {
        // The old pool goes first, so that the two never take memory together.
        self.deactivate();
        if !SAMPLE_RATES_HZ.contains(&sample_rate_hz) {
            return false;
        }
        let mut synth = Synth::new(sample_rate_hz.into());
        let follower =
            Follower::new(&mut synth, &self.shared, self.link.inbox.read(), max_block_samples);
        // What was played on the screen while there was no audio is past.
        run_commands(&mut self.link, &mut synth, |_, _| {});
        self.active = Some(Active {
            synth,
            follower,
            monitor: Monitor::new(sample_rate_hz, &self.shared.meters),
            events: Vec::with_capacity(events::MAX_IN_BLOCK),
            planted_allocation: PlantedAllocation::from_environment(),
        });
        true
    }

    pub fn deactivate(&mut self) {
        self.active = None;
        monitor::clear(&self.shared.meters);
    }

    pub fn reset(&mut self) {
        if let Some(active) = &mut self.active {
            active.follower.take(&mut active.synth, &mut self.link.inbox);
            active.follower.expect_no_echoes();
            active.synth.reset();
            monitor::clear(&self.shared.meters);
        }
    }

    pub fn set_tempo(&mut self, bpm: f64, beat: Option<f64>) {
        if let Some(active) = &mut self.active {
            active.synth.set_tempo(bpm, beat);
        }
    }

    /// Fills a block. Each event comes with its sample, and they come in order.
    pub fn process(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        mut incoming: impl Iterator<Item = (usize, Event)>,
        is_vst3: bool,
    ) {
        let Some(Active { synth, follower, monitor, events, planted_allocation }) =
            &mut self.active
        else {
            return;
        };
        let shared = &*self.shared;
        planted_allocation.allocate_if_asked();
        follower.take(synth, &mut self.link.inbox);
        follower.follow(synth, shared, left.len());
        run_commands(&mut self.link, synth, |synth, event| {
            monitor.see(event, &shared.meters);
            synth.send(event);
        });
        loop {
            events.clear();
            events.extend(incoming.by_ref().take(events::MAX_IN_BLOCK));
            if events.len() < events::MAX_IN_BLOCK {
                break;
            }
            // With more than there is room for, these are played early rather than any being lost.
            events.iter().for_each(|&(_, event)| synth.send(event));
        }
        if is_vst3 {
            events::drop_controller_dumps(events);
        }
        events.iter().for_each(|&(_, event)| monitor.see(event, &shared.meters));

        // A learnt controller ends a stretch of the block, so that it acts on its sample.
        let (mut waiting, mut start) = (&events[..], 0);
        loop {
            let learnt = waiting.iter().enumerate().find_map(|(index, event)| match *event {
                (sample, Event::Control { number, value, .. }) => {
                    Some((index, sample, shared.controllers.moved(number)?, value))
                }
                _ => None,
            });
            let (count, end) = learnt.map_or((waiting.len(), left.len()), |(index, sample, ..)| {
                (index, sample.clamp(start, left.len()))
            });
            let stretch = waiting[..count]
                .iter()
                .map(|&(sample, event)| (sample.saturating_sub(start), event));
            synth.process(&mut left[start..end], &mut right[start..end], stretch);
            let Some((_, _, param, value)) = learnt else { break };
            shared.parameters.set_travel(param, f32::from(value.min(127)) / 127.0);
            follower.follow(synth, shared, 0);
            waiting = &waiting[count + 1..];
            start = end;
        }
        monitor.show([left, right], synth.ensemble(), &shared.meters, &mut self.link.scope);
    }

    /// Calls `each` with the host's notes whose last voice has ended.
    pub fn take_ended(&mut self, mut each: impl FnMut(NoteName)) {
        if let Some(active) = &mut self.active {
            active.synth.ensemble_mut().take_ended(|name| {
                if name.id != Some(screen_note_id(name.key)) {
                    each(name);
                }
            });
        }
    }
}

/// Empties the command queue.
fn run_commands(link: &mut AudioEnd, synth: &mut Synth, mut play: impl FnMut(&mut Synth, Event)) {
    while let Ok(command) = link.commands.pop() {
        match command {
            Command::Play(event) => play(synth, event),
            Command::Survey(mut snapshot) => {
                snapshot.fill(synth.ensemble());
                // The editor sends one at a time, so there is room for it.
                let _ = link.snapshots.push(snapshot);
            }
        }
    }
}
