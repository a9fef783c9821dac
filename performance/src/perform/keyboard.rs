//! Plays MIDI events on presets, through the same Ensemble as the plugin.

use patchpoint_engine::conductor::Conductor;
use patchpoint_engine::effects::EffectSettings;
use patchpoint_engine::orchestra::{Config, Orchestra, TICK};
use patchpoint_engine::sound::Sound;
use patchpoint_engine::{EffectFollower, Ensemble, Event, Notes};

use super::action::Action;
use super::{EVENTS_AHEAD, Performer};

/// The controllers of the damper and the sostenuto.
const PEDALS: [u8; 2] = [64, 66];

#[derive(Clone, Copy, PartialEq)]
struct Pedal {
    part: usize,
    channel: u8,
    number: u8,
}

pub struct KeyboardPerformer<I> {
    ensemble: Ensemble,
    parts: usize,
    conductor: Conductor<Action>,
    /// Those that the Conductor has had no room for yet, with their times in seconds.
    actions: I,
    pedals_down: Vec<Pedal>,
    settings: EffectSettings,
    /// For a solo, whose effects are its own. Those that parts share stay as they are.
    effect_follower: Option<EffectFollower>,
}

impl<I: Iterator<Item = (f64, Action)>> KeyboardPerformer<I> {
    /// Parts that share the effects of a sound.
    pub fn with_parts(config: Config, parts: usize, effects: &Sound, mut actions: I) -> Self {
        let ensemble = Ensemble::new(config, parts);
        let mut conductor = Conductor::new(config.sample_rate_hz, EVENTS_AHEAD);
        conductor.feed(&mut actions);
        Self {
            settings: EffectSettings::of(effects, ensemble.tempo_bpm()),
            ensemble,
            parts,
            conductor,
            actions,
            pedals_down: Vec::new(),
            effect_follower: None,
        }
    }

    /// One part with its own effects.
    pub fn solo(config: Config, sound: &Sound, actions: I) -> Self {
        let mut performer = Self::with_parts(config, 1, sound, actions);
        performer.ensemble.load_sound(0, sound);
        performer.effect_follower = Some(EffectFollower::new(sound));
        performer
    }

    fn play(&mut self, part: usize, event: Event, offset_samples: usize) {
        if let Event::Control { channel, number, value } = event
            && PEDALS.contains(&number)
        {
            let pedal = Pedal { part, channel, number };
            self.pedals_down.retain(|&other| other != pedal);
            if value > 0 {
                self.pedals_down.push(pedal);
            }
        }
        self.ensemble.send(part, event, offset_samples);
    }

    fn set_tempo(&mut self, bpm: f64, offset_samples: usize) {
        if bpm == self.ensemble.tempo_bpm() {
            return;
        }
        let sample = self.ensemble.orchestra().now() * TICK as u64 + offset_samples as u64;
        self.ensemble.set_tempo(sample, bpm, None);
        if let Some(follower) = &mut self.effect_follower {
            follower.invalidate();
        }
    }

    fn send_to_all(&mut self, event: Event) {
        for part in 0..self.parts {
            self.ensemble.send(part, event, 0);
        }
    }
}

impl<I: Iterator<Item = (f64, Action)> + Send> Performer for KeyboardPerformer<I> {
    fn orchestra(&mut self) -> &mut Orchestra {
        self.ensemble.orchestra_mut()
    }

    fn advance(&mut self) -> EffectSettings {
        let tick = self.ensemble.orchestra().now();
        while let Some((action, offset_samples)) = self.conductor.next_in_tick(tick) {
            match action {
                Action::Play { part, event } => self.play(part, event, offset_samples),
                Action::Load { part, sound } => self.ensemble.load_sound(part, &sound),
                Action::SetTempo { bpm } => self.set_tempo(bpm, offset_samples),
            }
            self.conductor.feed(&mut self.actions);
        }
        if let Some(follower) = &mut self.effect_follower {
            self.settings = follower.settings(&self.ensemble);
        }
        self.ensemble.advance();
        if self.ensemble.take_tail_cut() { self.settings.cutting_tails() } else { self.settings }
    }

    fn is_done(&self) -> bool {
        self.conductor.is_empty() && self.ensemble.is_idle()
    }

    fn release_all(&mut self) {
        self.send_to_all(Event::NoteOff(Notes::default()));
        for Pedal { part, channel, number } in self.pedals_down.drain(..) {
            self.ensemble.send(part, Event::Control { channel, number, value: 0 }, 0);
        }
    }

    fn stop_all(&mut self) {
        self.send_to_all(Event::Choke(Notes::default()));
    }

    fn stolen(&self) -> u64 {
        self.ensemble.voice_counts().stolen
    }

    fn dropped(&self) -> u64 {
        self.ensemble.voice_counts().dropped
    }
}
