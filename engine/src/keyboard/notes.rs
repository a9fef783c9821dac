//! Keys going down and coming up, in the poly and the mono modes, and under the pedals.

use super::channels::CHANNELS;
use super::key_note::KeyNote;
use super::{Keyboard, NoteName};
use crate::instrument::Revision;
use crate::orchestra::Orchestra;
use crate::sound::{Mode, Param, Sound, Timing};

/// Each note has this many tags, one for each unison voice.
const TAGS_PER_NOTE: u64 = 4;

/// Whether notes of both sounds have the same unit generators, as far as switches decide it.
pub(super) fn same_patch(one: &Sound, other: &Sound) -> bool {
    let is_switch =
        |param: &&Param| param.spec().timing == Timing::NoteOn && !param.spec().is_continuous();
    Param::ALL.iter().filter(is_switch).all(|&param| one.get(param) == other.get(param))
}

impl Keyboard {
    pub(super) fn key_down(
        &mut self,
        orchestra: &mut Orchestra,
        name: NoteName,
        velocity: f32,
        offset_samples: usize,
    ) {
        if self.tuning.pitch(name.key).is_none() {
            self.serials += 1;
            return self.instrument.shared_mut().retire(name, self.serials);
        }
        if self.sound().mode() != Mode::Poly {
            self.held.retain(|(held, _)| *held != name);
            if self.held.is_full() {
                self.held.remove(0);
            }
            self.held.push((name, velocity));
            return self.play_mono(orchestra, name, velocity, offset_samples);
        }
        // A key that is struck again lets go of its last note, pedal or not. Notes that the host tells
        // apart by id may overlap.
        let restruck = |note: &KeyNote| {
            (note.name.channel, note.name.key) == (name.channel, name.key)
                && (note.name.id == name.id || !note.key_down)
        };
        self.instrument.revise(orchestra, |_, note| {
            if restruck(note) { let_go(note, Revision::Off) } else { Revision::Keep }
        });
        self.mono_tag = None;
        let note = self.new_note(name, velocity, self.last_pitch);
        self.strike(orchestra, note.serial * TAGS_PER_NOTE, note, offset_samples);
    }

    fn new_note(&mut self, name: NoteName, velocity: f32, from_pitch: Option<f64>) -> KeyNote {
        let (controls, pitch) = (
            &self.instrument.shared().controls,
            self.tuning.pitch(name.key).unwrap_or(name.key.into()),
        );
        self.serials += 1;
        self.last_pitch = Some(pitch);
        KeyNote {
            name,
            serial: self.serials,
            copy: (0, controls.sound.get(Param::Unison) as u8),
            generation: controls.generation,
            velocity,
            pitch,
            from_pitch: from_pitch.unwrap_or(pitch),
            began_seconds: controls.clock.seconds,
            key_down: true,
            sostenuto: false,
            last_touch: Default::default(),
            expressions: Default::default(),
        }
    }

    fn strike(
        &mut self,
        orchestra: &mut Orchestra,
        first_tag: u64,
        note: KeyNote,
        offset_samples: usize,
    ) {
        let copies = note.copy.1;
        self.instrument.set_limit(self.sound().get(Param::Voices) as usize * usize::from(copies));
        for copy in 0..copies {
            self.instrument.note_on(
                orchestra,
                first_tag + u64::from(copy),
                KeyNote { copy: (copy, copies), ..note.clone() },
                offset_samples,
            );
        }
    }

    fn play_mono(
        &mut self,
        orchestra: &mut Orchestra,
        name: NoteName,
        velocity: f32,
        offset_samples: usize,
    ) {
        let (controls, tag) = (&self.instrument.shared().controls, self.mono_tag);
        let is_mono = |own: u64| tag.is_some_and(|tag| own / TAGS_PER_NOTE == tag / TAGS_PER_NOTE);
        let sounding = self.instrument.notes().find(|&(own, _)| is_mono(own)).map(|(_, note)| note);
        let is_legato_mode = controls.sound.mode() == Mode::Legato;
        let slurred = sounding
            .filter(|note| is_legato_mode && note.key_down)
            .map(|note| (note.name, note.serial));
        let now_pitch = sounding
            .map(|note| note.pitch + note.glide_semitones(&controls.sound, controls.clock))
            .or(self.last_pitch);
        let mut note = self.new_note(
            name,
            velocity,
            now_pitch.filter(|_| slurred.is_some() || !is_legato_mode),
        );
        // The voices of the preset before give way.
        self.instrument.revise(orchestra, |own, note| {
            if is_mono(own) { Revision::Keep } else { let_go(note, Revision::Off) }
        });
        let Some((old_name, old_serial)) = slurred else {
            let tag = *self.mono_tag.get_or_insert(note.serial * TAGS_PER_NOTE);
            return self.strike(orchestra, tag, note, offset_samples);
        };
        self.instrument.shared_mut().retire(old_name, old_serial);
        self.instrument.revise(orchestra, |own, old| {
            if !is_mono(own) {
                return Revision::Keep;
            }
            note.copy = old.copy;
            note.velocity = old.velocity;
            *old = note.clone();
            Revision::Update
        });
    }

    pub(super) fn keys_up(
        &mut self,
        orchestra: &mut Orchestra,
        is_meant: impl Fn(NoteName) -> bool,
        offset_samples: usize,
    ) {
        let newest = self.held.last().copied();
        self.held.retain(|(name, _)| !is_meant(*name));
        if let Some(&(name, velocity)) = self
            .held
            .last()
            .filter(|&&key| Some(key) != newest && self.sound().mode() != Mode::Poly)
        {
            self.play_mono(orchestra, name, velocity, offset_samples);
        }
        let touches = self.controls().channels.each.map(|channel| channel.touch);
        let pedals = self.pedals();
        self.instrument.revise(orchestra, |_, note| {
            if note.key_down && is_meant(note.name) {
                note.key_down = false;
                note.last_touch = touches[usize::from(note.name.channel)];
            }
            verdict(note, pedals)
        });
    }

    pub(super) fn release_unheld(&mut self, orchestra: &mut Orchestra) {
        let pedals = self.pedals();
        self.instrument.revise(orchestra, |_, note| verdict(note, pedals));
    }

    pub(super) fn choke(&mut self, orchestra: &mut Orchestra, is_meant: impl Fn(NoteName) -> bool) {
        self.held.retain(|(name, _)| !is_meant(*name));
        self.instrument.revise(orchestra, |_, note| {
            if is_meant(note.name) { let_go(note, Revision::Cut) } else { Revision::Keep }
        });
    }

    /// For each channel, whether the sustain and the sostenuto pedal that it follows are down.
    fn pedals(&self) -> [(bool, bool); CHANNELS] {
        let controls = self.controls();
        std::array::from_fn(|channel| {
            let (own, master) = (
                controls.channels.get(channel as u8),
                controls.channels.get(controls.channels.master(channel as u8, &controls.sound)),
            );
            (own.sustain || master.sustain, own.sostenuto || master.sostenuto)
        })
    }
}

fn let_go(note: &mut KeyNote, revision: Revision) -> Revision {
    note.key_down = false;
    revision
}

fn verdict(note: &KeyNote, pedals: [(bool, bool); CHANNELS]) -> Revision {
    let (sustain, sostenuto) = pedals[usize::from(note.name.channel)];
    if note.key_down || sustain || sostenuto && note.sostenuto {
        Revision::Keep
    } else {
        Revision::Off
    }
}
