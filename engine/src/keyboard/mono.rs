//! Mono and Legato: one note at a time, which goes back to an older key when the newest comes up.

use arrayvec::ArrayVec;

use super::key_note::{Expressions, KeyNote};
use super::key_voice::KeyVoice;
use super::notes::TAGS_PER_NOTE;
use super::{Keyboard, NoteName};
use crate::instrument::{DEFAULT_FADE_SECONDS, Revision};
use crate::orchestra::{Orchestra, TICK};
use crate::sound::{Mode, Param, Sound, Timing};

const MAX_HELD_KEYS: usize = 128;
/// Keys that come up within this time were let go together, and do not strike each other again.
const TOGETHER_SECONDS: f64 = 0.01;
/// The fewest notes that may be fading at once, so that a new one need not wait for them.
const LEAST_NOTES: usize = 8;

/// A key that is down, with all that its note needs to come back.
#[derive(Clone)]
pub(super) struct HeldKey {
    pub name: NoteName,
    velocity: f32,
    pub expressions: Expressions,
}

#[derive(Default)]
pub(super) struct Mono {
    /// The newest last.
    pub held: ArrayVec<HeldKey, MAX_HELD_KEYS>,
    /// The tag of the note's first voice.
    pub tag: Option<u64>,
    /// A key that has come up over an older one, and the tick until which its note goes on.
    leaving: Option<(NoteName, u64)>,
}

impl Mono {
    pub fn is_leaving(&self, name: NoteName) -> bool {
        self.leaving.is_some_and(|(leaving, _)| leaving == name)
    }
}

/// Whether notes of both sounds have the same unit generators, as far as switches decide it.
pub(super) fn same_patch(one: &Sound, other: &Sound) -> bool {
    let is_switch =
        |param: &&Param| param.spec().timing == Timing::NoteOn && !param.spec().is_continuous();
    Param::ALL.iter().filter(is_switch).all(|&param| one.get(param) == other.get(param))
}

fn is_of(tag: Option<u64>, voice_tag: u64) -> bool {
    tag.is_some_and(|tag| voice_tag / TAGS_PER_NOTE == tag / TAGS_PER_NOTE)
}

impl Keyboard {
    pub(super) fn mono_key_down(
        &mut self,
        orchestra: &mut Orchestra,
        name: NoteName,
        velocity: f32,
        offset_samples: usize,
    ) {
        self.forget_held_keys(|held| held == name);
        if self.mono.held.is_full() {
            let oldest = self.mono.held[0].name;
            self.forget_held_keys(|held| held == oldest);
        }
        let key = HeldKey { name, velocity, expressions: Expressions::default() };
        self.mono.held.push(key.clone());
        self.mono.leaving = None;
        self.play_mono(orchestra, key, offset_samples);
    }

    /// Their notes can no longer come back.
    pub(super) fn forget_held_keys(&mut self, is_meant: impl Fn(NoteName) -> bool) {
        for key in self.mono.held.iter().filter(|key| is_meant(key.name)) {
            self.instrument.shared_mut().retire(key.name);
        }
        self.mono.held.retain(|key| !is_meant(key.name));
    }

    pub(super) fn mono_keys_up(
        &mut self,
        orchestra: &Orchestra,
        is_meant: impl Fn(NoteName) -> bool,
    ) {
        let newest = self.mono.held.last().map(|key| key.name);
        self.forget_held_keys(&is_meant);
        if let Some(name) = newest.filter(|&name| is_meant(name))
            && !self.mono.held.is_empty()
            && self.sound().mode() != Mode::Poly
        {
            let ticks = TOGETHER_SECONDS * orchestra.sample_rate_hz() / TICK as f64;
            self.mono.leaving.get_or_insert((name, orchestra.now() + ticks as u64));
        }
    }

    /// Goes back to an older key that has stayed down, or ends the note if none has.
    pub(super) fn finish_leaving(&mut self, orchestra: &mut Orchestra) {
        let Some((left, tick)) = self.mono.leaving else { return };
        let older = self.mono.held.last().cloned().filter(|_| self.sound().mode() != Mode::Poly);
        if older.is_some() && orchestra.now() < tick {
            return;
        }
        self.mono.leaving = None;
        if let Some(key) = older {
            self.play_mono(orchestra, key, 0);
        }
        self.lift_keys(orchestra, |name| name == left);
    }

    fn play_mono(&mut self, orchestra: &mut Orchestra, key: HeldKey, offset_samples: usize) {
        let tag = self.mono.tag;
        let is_legato = self.sound().mode() == Mode::Legato;
        let sounding = self.instrument.notes().find(|&(own, _)| is_of(tag, own));
        let slurred = sounding.map(|(_, note)| note).filter(|note| is_legato && note.key_down);
        let slurred = slurred.map(|note| note.name);
        let mut note = self.new_note(key.name, key.velocity);
        note.expressions = key.expressions;
        note.from = note.from.filter(|_| slurred.is_some() || !is_legato);
        // The voices of the preset before give way.
        self.instrument.revise(orchestra, |own, note| {
            if is_of(tag, own) { Revision::Keep } else { note.let_go(Revision::Off) }
        });
        if let Some(old_name) = slurred {
            self.instrument.shared_mut().retire(old_name);
            return self.slur(orchestra, &note);
        }
        let has_fixed_unison = self.sound().is_on(Param::UnisonPhase) && note.copy.1 > 1;
        if tag.is_some_and(|tag| {
            has_fixed_unison || self.instrument.is_voice(tag, KeyVoice::remembers)
        }) {
            self.fade_mono_note(orchestra);
        }
        let tag = *self.mono.tag.get_or_insert(note.serial * TAGS_PER_NOTE);
        let most_notes = LEAST_NOTES.max(self.sound().get(Param::Voices) as usize);
        self.strike(orchestra, tag, note, most_notes, offset_samples);
    }

    /// The phrase goes on at another key, as hard as it was begun.
    fn slur(&mut self, orchestra: &mut Orchestra, note: &KeyNote) {
        let tag = self.mono.tag;
        self.instrument.revise(orchestra, |own, old| {
            if !is_of(tag, own) {
                return Revision::Keep;
            }
            let KeyNote { copy, velocity, soft_gain, .. } = *old;
            *old = KeyNote { copy, velocity, soft_gain, ..note.clone() };
            Revision::Update
        });
    }

    /// A voice that would remember its last note, as a string does, fades while a new one comes in.
    fn fade_mono_note(&mut self, orchestra: &mut Orchestra) {
        let tag = self.mono.tag.take();
        let sound = self.sound();
        // A fade is nearly straight. At a quarter of the length, it begins as steeply as a release.
        let seconds = sound.number(Param::AmpAttack).min(sound.number(Param::AmpRelease) / 4.0);
        self.instrument.set_fade_seconds(seconds.max(DEFAULT_FADE_SECONDS));
        self.instrument.revise(orchestra, |own, note| {
            if is_of(tag, own) { note.let_go(Revision::Cut) } else { Revision::Keep }
        });
        self.instrument.set_fade_seconds(DEFAULT_FADE_SECONDS);
    }
}
