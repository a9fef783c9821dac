//! Plays a score as the Music Kit did: each part on a SynthInstrument of its own.

use patchpoint_engine::conductor::{Conductor, Schedulable};
use patchpoint_engine::effects::EffectSettings;
use patchpoint_engine::instrument::Revision;
use patchpoint_engine::orchestra::{Config, Orchestra};
use patchpoint_engine::sound::{Param, Sound};

use super::part_instrument::PartInstrument;
use super::{EVENTS_AHEAD, Performer};
use crate::score::{Note, NoteType, Score, Timeline};

/// None at all: a score gives its levels exactly, and they are kept.
pub fn effects() -> Sound {
    let mut sound = Sound::default();
    sound.set(Param::Limiter, 0.0);
    sound
}

impl Schedulable for Note {
    fn ends_notes(&self) -> bool {
        self.kind == NoteType::Off
    }
}

pub struct ScorePerformer<'a> {
    orchestra: Orchestra,
    parts: Vec<PartInstrument<'a>>,
    conductor: Conductor<Note>,
    /// The notes that the Conductor has had no room for yet.
    timeline: Timeline,
    settings: EffectSettings,
}

impl<'a> ScorePerformer<'a> {
    pub fn new(mut config: Config, score: &'a Score, effects: &Sound) -> Self {
        // A score may ask for any level, and fewer voices on a chip leave its mix more headroom.
        config.budget_clocks = Config::next_computer(44_100.0).budget_clocks;
        let facts = &score.facts;
        let mut timeline = score.timeline();
        let mut conductor = Conductor::new(config.sample_rate_hz, EVENTS_AHEAD);
        conductor.feed(&mut timeline);
        Self {
            orchestra: Orchestra::new(config),
            parts: facts.parts.iter().map(|part| PartInstrument::new(part, facts)).collect(),
            conductor,
            timeline,
            settings: EffectSettings::of(effects, 60.0 / facts.beat_seconds()),
        }
    }

    fn revise_all(&mut self, revision: Revision) {
        for part in &mut self.parts {
            part.instrument.revise(&mut self.orchestra, |_, _| revision);
        }
    }
}

impl Performer for ScorePerformer<'_> {
    fn orchestra(&mut self) -> &mut Orchestra {
        &mut self.orchestra
    }

    fn advance(&mut self) -> EffectSettings {
        let tick = self.orchestra.now();
        while let Some((note, offset_samples)) = self.conductor.next_in_tick(tick) {
            self.parts[note.part].play(&mut self.orchestra, note, offset_samples);
            self.conductor.feed(&mut self.timeline);
        }
        for part in &mut self.parts {
            part.instrument.tick(&mut self.orchestra);
        }
        self.orchestra.advance();
        self.settings
    }

    fn is_done(&self) -> bool {
        self.conductor.is_empty() && self.parts.iter().all(|part| part.instrument.voices() == 0)
    }

    fn release_all(&mut self) {
        self.revise_all(Revision::Off);
    }

    fn stop_all(&mut self) {
        self.revise_all(Revision::Cut);
    }

    fn stolen(&self) -> u64 {
        self.parts.iter().map(|part| part.instrument.stolen()).sum()
    }

    fn dropped(&self) -> u64 {
        self.parts.iter().map(|part| part.instrument.dropped()).sum()
    }
}
