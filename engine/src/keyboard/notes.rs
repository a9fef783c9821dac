//! Keys going down and coming up.

use super::glide::GlideFrom;
use super::key_note::KeyNote;
use super::{Expression, Keyboard, NoteName, Notes};
use crate::instrument::Revision;
use crate::orchestra::Orchestra;
use crate::sound::{Mode, Param};

/// Each note has this many tags, one for each unison voice.
pub(super) const TAGS_PER_NOTE: u64 = 4;
/// With the soft pedal right down, a note has this much less velocity, and as much less level besides.
const SOFTENING: f32 = 0.25;
/// As far as an expression can move a note.
const MOST_RETUNED_SEMITONES: f64 = 120.0;

impl Keyboard {
    pub(super) fn key_down(
        &mut self,
        orchestra: &mut Orchestra,
        name: NoteName,
        velocity: f32,
        offset_samples: usize,
    ) {
        if self.pitch_of(name).is_none() {
            return self.instrument.shared_mut().retire(name);
        }
        if self.sound().mode() != Mode::Poly {
            return self.mono_key_down(orchestra, name, velocity, offset_samples);
        }
        self.finish_leaving(orchestra);
        // A key that is struck again lets go of its last note, pedal or not. Notes that the host tells
        // apart by id may overlap.
        let is_restruck = |note: &KeyNote| {
            (note.name.channel, note.name.key) == (name.channel, name.key)
                && (note.name.id == name.id || !note.key_down)
        };
        self.instrument.revise(orchestra, |_, note| {
            if is_restruck(note) { note.let_go(Revision::Off) } else { Revision::Keep }
        });
        self.mono.tag = None;
        let note = self.new_note(name, velocity);
        let most_notes = self.sound().get(Param::Voices) as usize;
        self.strike(orchestra, note.serial * TAGS_PER_NOTE, note, most_notes, offset_samples);
    }

    fn pitch_of(&self, name: NoteName) -> Option<f64> {
        self.tunings[usize::from(name.channel)].pitch(name.key)
    }

    /// Moves the notes that sound to the present tunings.
    pub fn retune(&mut self, orchestra: &mut Orchestra) {
        self.instrument.revise(orchestra, |_, note| {
            let pitch = self.tunings[usize::from(note.name.channel)].pitch(note.name.key);
            let semitones = pitch.map_or(note.retuned_semitones, |pitch| pitch - note.pitch);
            let semitones = semitones.clamp(-MOST_RETUNED_SEMITONES, MOST_RETUNED_SEMITONES);
            let before = std::mem::replace(&mut note.retuned_semitones, semitones);
            if semitones == before { Revision::Keep } else { Revision::Update }
        });
    }

    pub(super) fn express(
        &mut self,
        orchestra: &mut Orchestra,
        notes: Notes,
        expression: Expression,
        value: f32,
    ) {
        for key in self.mono.held.iter_mut().filter(|key| notes.contains(key.name)) {
            key.expressions.set(expression, value);
        }
        // A host may use an id again while the note that had it still rings.
        let is_for_one = notes.id.is_some() || expression == Expression::Detune;
        let meant = self.instrument.notes().filter(|(_, note)| notes.contains(note.name));
        let first_serial = meant.map(|(_, note)| note.serial).max().filter(|_| is_for_one);
        self.instrument.revise(orchestra, |_, note| {
            if !notes.contains(note.name) || Some(note.serial) < first_serial {
                return Revision::Keep;
            }
            note.expressions.set(expression, value);
            Revision::Update
        });
    }

    pub(super) fn new_note(&mut self, name: NoteName, velocity: f32) -> KeyNote {
        let shared = self.instrument.shared();
        let controls = &shared.controls;
        let pitch = self.pitch_of(name).unwrap_or(name.key.into());
        let last_key = self.last_pitch.replace(pitch).map(GlideFrom::Key);
        let soft = controls.channels.get(name.channel).soft.max(controls.master(name.channel).soft);
        let soft_gain = 1.0 - SOFTENING * soft;
        self.serials += 1;
        KeyNote {
            name,
            serial: self.serials,
            copy: (0, controls.sound.get(Param::Unison) as u8),
            generation: controls.generation,
            velocity: velocity * soft_gain,
            soft_gain,
            pitch,
            retuned_semitones: 0.0,
            from: shared.newest.sounding_pitch.map(GlideFrom::Sounding).or(last_key),
            key_down: true,
            is_released: false,
            damping: 0.0,
            last_touch: Default::default(),
            expressions: Default::default(),
        }
    }

    pub(super) fn strike(
        &mut self,
        orchestra: &mut Orchestra,
        first_tag: u64,
        note: KeyNote,
        most_notes: usize,
        offset_samples: usize,
    ) {
        let copies = note.copy.1;
        self.instrument.set_limit(most_notes * usize::from(copies));
        for copy in 0..copies {
            let note = KeyNote { copy: (copy, copies), ..note.clone() };
            self.instrument.note_on(orchestra, first_tag + u64::from(copy), note, offset_samples);
        }
    }

    pub(super) fn keys_up(
        &mut self,
        orchestra: &mut Orchestra,
        is_meant: impl Fn(NoteName) -> bool,
    ) {
        self.mono_keys_up(orchestra, &is_meant);
        self.lift_keys(orchestra, is_meant);
        self.finish_leaving(orchestra);
    }

    /// Leaves the notes of these keys to the pedals.
    pub(super) fn lift_keys(
        &mut self,
        orchestra: &mut Orchestra,
        is_meant: impl Fn(NoteName) -> bool,
    ) {
        let touches = self.controls().channels.each.map(|channel| channel.touch);
        let pedals = self.pedals();
        self.instrument.revise(orchestra, |_, note| {
            let channel = usize::from(note.name.channel);
            if note.key_down && is_meant(note.name) && !self.mono.is_leaving(note.name) {
                note.key_down = false;
                note.last_touch = touches[channel];
            }
            pedals[channel].judge(note)
        });
    }

    pub(super) fn choke(&mut self, orchestra: &mut Orchestra, is_meant: impl Fn(NoteName) -> bool) {
        self.forget_held_keys(&is_meant);
        self.instrument.revise(orchestra, |_, note| {
            if is_meant(note.name) { note.let_go(Revision::Cut) } else { Revision::Keep }
        });
    }

    /// One bit for each of these keys that is down.
    pub(super) fn keys_down_among(&self, is_meant: impl Fn(NoteName) -> bool) -> u128 {
        let sounding = self.instrument.notes().filter(|(_, note)| note.key_down);
        sounding
            .map(|(_, note)| note.name)
            .filter(|&name| !self.mono.is_leaving(name))
            .chain(self.mono.held.iter().map(|key| key.name))
            .filter(|&name| is_meant(name))
            .fold(0, |bits, name| bits | 1 << name.key)
    }
}
