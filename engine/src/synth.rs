//! The whole instrument: events in, audio out, in blocks of any size.

use std::collections::VecDeque;

use crate::effect_follower::EffectFollower;
use crate::effects::{EffectSettings, Effects, to_frames};
use crate::ensemble::Ensemble;
use crate::keyboard::Event;
use crate::orchestra::{Config, TICK};
use crate::sound::{Param, Sound};

/// The samples by which the output is late: a tick cannot be computed until all its events are known.
pub const LATENCY_SAMPLES: usize = TICK;

/// One part and the effects, as the plugin plays them. Only [`Self::new`] allocates.
pub struct Synth {
    ensemble: Ensemble,
    effects: Effects,
    effect_follower: EffectFollower,
    /// The settings of each tick that the chips have yet to compute.
    grain: Vec<EffectSettings>,
    /// Finished samples that the host has not asked for yet.
    ready: VecDeque<[f32; 2]>,
    /// The samples that it has asked for.
    position: u64,
}

impl Synth {
    /// An instrument with the sound Init, on the usual pool of chips.
    pub fn new(sample_rate_hz: f64) -> Self {
        Self::with_config(Config::pool(sample_rate_hz))
    }

    /// An instrument on another Orchestra.
    pub fn with_config(config: Config) -> Self {
        let ensemble = Ensemble::new(config, 1);
        let grain_ticks = ensemble.orchestra().config().grain_ticks;
        let mut synth = Self {
            effect_follower: EffectFollower::new(ensemble.parts[0].sound()),
            ensemble,
            effects: Effects::new(config.sample_rate_hz),
            grain: Vec::with_capacity(grain_ticks),
            ready: VecDeque::with_capacity((grain_ticks + 2) * TICK),
            position: 0,
        };
        synth.reset();
        synth
    }

    /// Makes it sound like a new one with the same settings.
    pub fn reset(&mut self) {
        self.ensemble.reset();
        self.effects.clear();
        self.ready.clear();
        self.ready.extend([[0.0; 2]; LATENCY_SAMPLES]);
        self.position = 0;
        self.effect_follower.invalidate();
    }

    /// The part and its Orchestra.
    pub fn ensemble(&self) -> &Ensemble {
        &self.ensemble
    }

    /// The part and its Orchestra, for tuning, scheduling, and the notes that have ended.
    pub fn ensemble_mut(&mut self) -> &mut Ensemble {
        &mut self.ensemble
    }

    /// The samples that have been processed since the last reset.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// The sound.
    pub fn sound(&self) -> &Sound {
        self.ensemble.parts[0].sound()
    }

    /// Changes parameters, which sounding notes follow.
    pub fn set_sound(&mut self, sound: &Sound) {
        self.ensemble.set_sound(0, sound);
        self.sound_changed();
    }

    /// Loads a preset, as a whole. Sounding notes end with the one that they began with.
    pub fn load_sound(&mut self, sound: &Sound) {
        self.ensemble.load_sound(0, sound);
        self.sound_changed();
    }

    /// Adds from -1 to 1 to a parameter's travel, for each note that has no
    /// [`Offset`](crate::Expression::Offset) of its own for it. Up to 16 parameters can have one, and
    /// they keep it through a reset.
    pub fn set_note_offset(&mut self, param: Param, by: f32) {
        self.ensemble.parts[0].set_offset(param, by);
    }

    fn sound_changed(&mut self) {
        self.effect_follower = EffectFollower::new(self.sound());
    }

    /// Follows a host's tempo, and its position in beats while its transport runs.
    pub fn set_tempo(&mut self, bpm: f64, beat: Option<f64>) {
        let before = self.ensemble.tempo_bpm();
        self.ensemble.set_tempo(self.position, bpm, beat);
        if self.ensemble.tempo_bpm() != before {
            self.effect_follower.invalidate();
        }
    }

    /// Plays an event at the start of the next block.
    pub fn send(&mut self, event: Event) {
        self.ensemble.send(0, event, self.position as usize % TICK);
    }

    /// Whether nothing sounds, rings or waits to.
    pub fn is_silent(&self) -> bool {
        self.ensemble.is_idle()
            && self.effects.is_silent()
            && self.ready.iter().all(|frame| *frame == [0.0; 2])
            && self.ensemble.orchestra().chips().all(|chip| chip.measured_clocks() == 0)
    }

    /// Fills a block. Each event comes with its sample in the block, and they come in order; one that
    /// is out of order or past the end is played as near to its place as can be.
    pub fn process(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        events: impl IntoIterator<Item = (usize, Event)>,
    ) {
        let (start, length) = (self.position, left.len().min(right.len()));
        let mut output = left.iter_mut().zip(right);
        for (offset, event) in events {
            self.run_until(start + offset.min(length.saturating_sub(1)) as u64, &mut output);
            self.send(event);
        }
        self.run_until(start + length as u64, &mut output);
        self.compute(&mut output);
    }

    /// Takes the host side through every tick that ends by this sample.
    fn run_until<'a>(
        &mut self,
        sample: u64,
        output: &mut impl Iterator<Item = (&'a mut f32, &'a mut f32)>,
    ) {
        self.position = self.position.max(sample);
        while self.ensemble.orchestra().now() < self.position / TICK as u64 {
            if self.grain.len() == self.ensemble.orchestra().config().grain_ticks {
                self.compute(output);
            }
            let settings = self.effect_follower.settings(&self.ensemble);
            self.ensemble.advance();
            let cuts_tails = self.ensemble.take_tail_cut();
            self.grain.push(if cuts_tails { settings.cutting_tails() } else { settings });
        }
    }

    /// Has the chips and the effects catch up, and hands over what fits the block.
    fn compute<'a>(&mut self, output: &mut impl Iterator<Item = (&'a mut f32, &'a mut f32)>) {
        if !self.grain.is_empty() {
            for (mix, settings) in
                self.ensemble.orchestra_mut().collect().iter().zip(self.grain.drain(..))
            {
                let mut frames = to_frames(mix);
                self.effects.process(&mut frames, &settings);
                self.ready.extend((0..TICK).map(|index| [frames[0][index], frames[1][index]]));
            }
        }
        let handed = self
            .ready
            .iter()
            .zip(output)
            .map(|(frame, (left, right))| [*left, *right] = *frame)
            .count();
        self.ready.drain(..handed);
    }
}
