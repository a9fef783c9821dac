//! A score as keyboard events, for playing it on a preset. Pitch, loudness and bearing carry over.

use std::collections::BTreeMap;

use patchpoint_engine::music_kit::NoteParams;
use patchpoint_engine::{Event, Expression, NoteName, Notes};

use super::action::Action;
use crate::score::{Note, NoteType, Score, ScoreTuning};

/// A part lets go of its oldest note past this many, which no preset has the voices for.
const MAX_HELD: usize = 256;
const A4_KEY: f64 = 69.0;
const A4_HZ: f64 = 440.0;

/// In semitones, as MIDI counts its keys.
fn pitch(params: &NoteParams) -> f64 {
    A4_KEY + 12.0 * (params.hertz().max(1.0) / A4_HZ).log2() + params.bend_semitones()
}

struct HeldNote {
    name: NoteName,
    params: NoteParams,
}

impl HeldNote {
    fn notes(&self) -> Notes {
        Notes { channel: None, key: None, id: self.name.id }
    }

    fn note_on(&self) -> Event {
        let velocity = (self.params.midi_velocity() / 127.0).clamp(0.0, 1.0);
        Event::NoteOn(self.name, velocity as f32)
    }

    fn note_off(&self) -> Event {
        Event::NoteOff(self.notes())
    }

    fn expressions(&self) -> [Event; 2] {
        let semitones = pitch(&self.params) - f64::from(self.name.key);
        [(Expression::Tuning, semitones), (Expression::Pan, self.params.pan())]
            .map(|(expression, value)| Event::Express(self.notes(), expression, value as f32))
    }
}

/// The keys that one part of the score holds down.
struct PartKeys<'a> {
    tuning: &'a ScoreTuning,
    /// What the noteUpdates without a tag have said.
    stored: NoteParams,
    /// By their tags.
    held: BTreeMap<u64, HeldNote>,
}

impl<'a> PartKeys<'a> {
    fn new(tuning: &'a ScoreTuning) -> Self {
        Self { tuning, stored: NoteParams::default(), held: BTreeMap::new() }
    }

    fn play(&mut self, note: Note, id: i32) -> Vec<Event> {
        match (note.kind, note.tag) {
            (NoteType::On, Some(tag)) => self.note_on(tag, note.params, id),
            (NoteType::Off, Some(tag)) => {
                self.held.remove(&tag).iter().map(HeldNote::note_off).collect()
            }
            (NoteType::Update, tag) => self.update(tag, note.params),
            _ => Vec::new(),
        }
    }

    fn note_on(&mut self, tag: u64, mut own: NoteParams, id: i32) -> Vec<Event> {
        let mut events = Vec::new();
        let mut params = match self.held.remove(&tag) {
            Some(old) => {
                events.push(old.note_off());
                // Its key has to replace the frequency that the phrase has.
                self.tuning.resolve_key(&mut own);
                old.params
            }
            None => self.stored.clone(),
        };
        if self.held.len() == MAX_HELD
            && let Some((_, oldest)) = self.held.pop_first()
        {
            events.push(oldest.note_off());
        }
        params.merge(&own);
        self.tuning.resolve_key(&mut params);
        let key = pitch(&params).round().clamp(0.0, 127.0) as u8;
        let held = HeldNote { name: NoteName { channel: 0, key, id: Some(id) }, params };
        events.push(held.note_on());
        events.extend(held.expressions());
        self.held.insert(tag, held);
        events
    }

    fn update(&mut self, tag: Option<u64>, mut params: NoteParams) -> Vec<Event> {
        if tag.is_none() {
            self.stored.merge(&params);
        }
        self.tuning.resolve_key(&mut params);
        let tags = tag.map_or(0..=u64::MAX, |tag| tag..=tag);
        let mut events = Vec::new();
        for (_, held) in self.held.range_mut(tags) {
            held.params.merge(&params);
            events.extend(held.expressions());
        }
        events
    }
}

pub fn actions(score: &Score) -> impl Iterator<Item = (f64, Action)> {
    let facts = &score.facts;
    let mut parts: Vec<_> = facts.parts.iter().map(|_| PartKeys::new(&facts.tuning)).collect();
    let notes = score.timeline().zip(0..).flat_map(move |((seconds, note), id)| {
        let events = parts[note.part].play(note, id);
        events.into_iter().map(move |event| (seconds, Action::Play { part: 0, event }))
    });
    let tempo = Action::SetTempo { bpm: 60.0 / facts.beat_seconds() };
    [(0.0, tempo)].into_iter().chain(notes)
}
