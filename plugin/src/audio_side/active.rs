//! An active instance: the Synth, and how a block's inputs are played on it.

use patchpoint_engine::sound::Param;
use patchpoint_engine::tuning::Retuned;
use patchpoint_engine::{Event, Synth};

use super::automation::Automation;
use super::follower::Follower;
use super::inputs::{Input, Inputs, TimedInput};
use super::monitor::{self, Monitor};
use super::programs::Banks;
use super::tuner::Tuner;
use super::{Lasting, Report};
use crate::guard::PlantedAllocation;
use crate::link::{Command, screen_note_id};
use crate::shared::Shared;

/// A host only misses a hint for each that is past this.
const MAX_REPORTS: usize = 4096;

pub struct Active {
    pub synth: Synth,
    pub follower: Follower,
    pub automation: Automation,
    pub banks: Banks,
    tuner: Tuner,
    monitor: Monitor,
    reports: Vec<(usize, Report)>,
    last_sample: usize,
    planted_allocation: PlantedAllocation,
}

impl Active {
    pub fn new(lasting: &mut Lasting, sample_rate_hz: f32, max_block_samples: usize) -> Self {
        // The project has to hold the partials of a program that was loaded before.
        lasting.shared.hand_over_again();
        let mut synth = Synth::new(sample_rate_hz.into());
        let handover = lasting.link.inbox.read();
        let follower = Follower::new(&mut synth, &lasting.shared, handover, max_block_samples);
        lasting.midi.take(handover);
        let mut active = Self {
            synth,
            follower,
            automation: Automation::new(sample_rate_hz.into()),
            banks: Banks::default(),
            tuner: Tuner::new(),
            monitor: Monitor::new(sample_rate_hz, &lasting.shared.meters),
            reports: Vec::with_capacity(MAX_REPORTS),
            last_sample: 0,
            planted_allocation: PlantedAllocation::from_environment(),
        };
        // What was played on the screen while there was no audio is past.
        active.run_commands(lasting, false);
        active.set_up(lasting);
        active
    }

    pub fn reset(&mut self, lasting: &mut Lasting) {
        self.take_handover(lasting);
        self.follower.expect_no_echoes();
        self.synth.reset();
        self.automation.forget();
        self.banks = Banks::default();
        self.set_up(lasting);
        monitor::clear(&lasting.shared.meters);
    }

    fn set_up(&mut self, lasting: &Lasting) {
        self.synth.ensemble_mut().set_registered_parameters(0, &lasting.midi.setup.registered);
        self.tune(lasting);
    }

    fn tune(&mut self, Lasting { midi, .. }: &Lasting) {
        self.tuner.tune(self.synth.ensemble_mut(), &midi.base_tuning, &midi.setup.tuning);
    }

    fn take_handover(&mut self, lasting: &mut Lasting) {
        if !lasting.link.inbox.updated() {
            return;
        }
        let handover = lasting.link.inbox.read();
        if self.follower.take(&mut self.synth, handover) {
            self.automation.forget();
            lasting.shared.meters.announce();
        }
        if lasting.midi.take(handover) {
            self.set_up(lasting);
        }
    }

    fn run_commands(&mut self, Lasting { shared, link, .. }: &mut Lasting, plays: bool) {
        while let Ok(command) = link.commands.pop() {
            match command {
                Command::Play(event) if plays => self.play(shared, 0, event),
                Command::Play(_) => {}
                Command::Survey(mut snapshot) => {
                    snapshot.fill(self.synth.ensemble());
                    // The editor sends one at a time, so there is room for it.
                    let _ = link.snapshots.push(snapshot);
                }
            }
        }
    }

    fn follow_master(&mut self, lasting: &mut Lasting) {
        let (sound, zones) = (self.synth.sound(), lasting.midi.setup.registered.zones);
        let is_mpe = zones.map_or(sound.is_on(Param::Mpe), |zones| zones != [0; 2]);
        let is_wanted = sound.is_on(Param::MtsEsp);
        if self.tuner.follow_master(self.synth.ensemble_mut(), is_wanted, is_mpe) {
            self.tune(lasting);
            self.synth.ensemble_mut().retune_sounding_notes();
            lasting.midi.is_unpublished = true;
        }
    }

    pub fn process(&mut self, lasting: &mut Lasting, inputs: &Inputs, block: [&mut [f32]; 2]) {
        let [left, right] = block;
        self.planted_allocation.allocate_if_asked();
        self.last_sample = left.len().saturating_sub(1);
        self.take_handover(lasting);
        self.take_proposals(&lasting.shared, &inputs.list);
        self.follower.follow(&mut self.synth, &lasting.shared, left.len());
        self.follow_master(lasting);
        self.run_commands(lasting, true);

        let (mut waiting, mut start) = (&inputs.list[..], 0);
        loop {
            let due = waiting.partition_point(|timed| timed.sample <= start);
            self.act(lasting, &waiting[..due], &inputs.bytes);
            waiting = &waiting[due..];

            let end = self.end_of_stretch(&lasting.shared, waiting, start, left.len());
            let inside = waiting.partition_point(|timed| timed.sample < end);
            let events = waiting[..inside].iter().filter_map(|timed| {
                let Input::Event(event) = timed.input else { return None };
                self.monitor.see(event, &lasting.shared.meters);
                Some((timed.sample - start, event))
            });
            self.synth.process(&mut left[start..end], &mut right[start..end], events);
            waiting = &waiting[inside..];
            start = end;
            if self.automation.step(&lasting.shared.parameters, self.synth.position()) {
                self.follower.follow(&mut self.synth, &lasting.shared, 0);
            }
            if start == left.len() {
                break;
            }
        }

        let Lasting { shared, link, midi } = lasting;
        self.automation.finish_ramps(&shared.parameters, self.synth.position());
        midi.see(self.synth.ensemble().registered_parameters(0));
        if midi.is_unpublished {
            midi.publish(link, self.tuner.master());
            shared.meters.announce();
        }
        self.monitor.show([left, right], self.synth.ensemble(), &shared.meters, &mut link.scope);
    }

    /// The block's own values for a parameter count before the controller's.
    fn take_proposals(&self, shared: &Shared, inputs: &[TimedInput]) {
        shared.parameters.take_proposals(|proposed| {
            let is_automated = inputs.iter().any(|timed| {
                matches!(timed.input, Input::Value(param, _) | Input::Ramp { param, .. } if param == proposed)
            });
            if !is_automated {
                self.automation.take_proposal(&shared.parameters, proposed, self.synth.position());
            }
        });
    }

    /// How far the Synth can run on plain events, so that all else acts on its sample.
    fn end_of_stretch(
        &self,
        shared: &Shared,
        waiting: &[TimedInput],
        start: usize,
        block_samples: usize,
    ) -> usize {
        let now = self.synth.position();
        let step = self.automation.next_step(now).map(|sample| start + (sample - now) as usize);
        let end = step.unwrap_or(usize::MAX).min(block_samples);
        let is_plain = |timed: &&TimedInput| match timed.input {
            Input::Event(Event::Control { number, .. }) => {
                !Banks::listens_to(number) && !shared.controllers.listens_to(number)
            }
            Input::Event(Event::NoteOn(name, _)) => !self.tuner.silences(name),
            Input::Event(_) => true,
            _ => false,
        };
        let mut inside = waiting.iter().take_while(|timed| timed.sample < end);
        inside.find(|timed| !is_plain(timed)).map_or(end, |timed| timed.sample)
    }

    /// Acts on the inputs of one sample. Its notes hear its parameters, whichever came first.
    fn act(&mut self, lasting: &mut Lasting, due: &[TimedInput], bytes: &[u8]) {
        let mut has_moved = false;
        for timed in due {
            has_moved |= self.move_parameter(&lasting.shared, timed.input);
        }
        if has_moved {
            self.follower.follow(&mut self.synth, &lasting.shared, 0);
        }
        for &TimedInput { sample, input, .. } in due {
            let shared = &*lasting.shared;
            match input {
                Input::Event(event) => self.play(shared, sample, event),
                Input::Tempo { bpm, beat } => {
                    self.synth.set_tempo(bpm, beat);
                    shared.meters.set_tempo(self.synth.ensemble().tempo_bpm() as f32);
                }
                Input::ProgramChange { channel, program } => {
                    self.change_program(shared, sample, channel, program)
                }
                Input::ListedProgram(number) => self.take_listed_program(shared, sample, number),
                Input::SystemExclusive { start, end } => self.retune(lasting, &bytes[start..end]),
                Input::Value(..) | Input::Ramp { .. } | Input::Modulation(..) => {}
            }
        }
    }

    /// Returns whether the input is for a parameter.
    fn move_parameter(&mut self, shared: &Shared, input: Input) -> bool {
        let now = self.synth.position();
        match input {
            Input::Ramp { param, travel, samples: samples @ 1.. } => {
                let from = param.spec().to_travel(self.synth.sound().get(param));
                self.automation.begin_ramp(param, [from, travel], [now, now + samples as u64]);
            }
            Input::Value(param, travel) | Input::Ramp { param, travel, .. } => {
                self.automation.cancel_ramp(param);
                self.automation.set(&shared.parameters, param, travel, now);
            }
            Input::Modulation(param, amount) => shared.parameters.modulate(param, amount),
            _ => return false,
        }
        true
    }

    fn play(&mut self, shared: &Shared, sample: usize, event: Event) {
        self.monitor.see(event, &shared.meters);
        match event {
            Event::NoteOn(name, _) if self.tuner.silences(name) => {
                return self.report(sample, Report::NoteEnd(name));
            }
            Event::Control { channel, number, value } => {
                self.banks.control(channel, number, value);
                if let Some(param) = shared.controllers.moved(number) {
                    self.set_and_report(shared, sample, param, f32::from(value.min(127)) / 127.0);
                    return self.follower.follow(&mut self.synth, shared, 0);
                }
            }
            _ => {}
        }
        self.synth.send(event);
    }

    fn retune(&mut self, lasting: &mut Lasting, message: &[u8]) {
        let Some(retuned) = lasting.midi.setup.tuning.receive(message) else { return };
        lasting.midi.is_unpublished = true;
        self.tune(lasting);
        if retuned == Retuned::AllNotes {
            self.synth.ensemble_mut().retune_sounding_notes();
        }
    }

    pub fn set_and_report(&mut self, shared: &Shared, sample: usize, param: Param, travel: f32) {
        // The host is told the travel of the step that a stepped parameter comes to.
        shared.parameters.set_travel(param, travel);
        let travel = shared.parameters.travel(param);
        self.automation.set(&shared.parameters, param, travel, self.synth.position());
        self.report(sample, Report::Value(param, travel));
    }

    fn report(&mut self, sample: usize, report: Report) {
        if self.reports.len() < MAX_REPORTS {
            self.reports.push((sample, report));
        }
    }

    pub fn take_reports(&mut self, mut each: impl FnMut(usize, Report)) {
        let mut pass_on = |sample, report| match report {
            Report::NoteEnd(name) if name.id == Some(screen_note_id(name.key)) => {}
            _ => each(sample, report),
        };
        self.reports.drain(..).for_each(|(sample, report)| pass_on(sample, report));
        let last_sample = self.last_sample;
        self.synth.ensemble_mut().take_ended(|name| pass_on(last_sample, Report::NoteEnd(name)));
    }
}
