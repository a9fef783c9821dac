//! The sources of modulation, as one note has them.

use super::controls::Controls;
use super::key_note::KeyNote;
use super::lfo::Lfo;
use crate::envelope::{Envelope, EnvelopePlayer};
use crate::orchestra::TICK;
use crate::random::noise;
use crate::sound::{EnvelopeParams, ModSource, Sound};

/// The levels of the sources that move by themselves.
#[derive(Clone, Copy, Default)]
pub(super) struct Levels {
    pub lfos: [f64; 2],
    pub envelope: f64,
}

impl Levels {
    /// The level of any source. `sound` holds the macros.
    pub fn of(&self, source: ModSource, controls: &Controls, note: &KeyNote, sound: &Sound) -> f64 {
        let master = controls.master(note.name.channel);
        let own = &note.expressions;
        match source {
            ModSource::Lfo1 => self.lfos[0],
            ModSource::Lfo2 => self.lfos[1],
            ModSource::Envelope => self.envelope,
            ModSource::Velocity => note.velocity.into(),
            ModSource::Key => (f64::from(note.name.key) - 60.0) / 60.0,
            ModSource::Wheel => master.wheel.max(own.vibrato).into(),
            ModSource::Breath => master.breath.max(own.breath).into(),
            ModSource::Pressure => {
                master.touch.pressure.max(note.touch(controls).pressure).max(own.pressure).into()
            }
            ModSource::Timbre => {
                let of_channels = master.touch.timbre.max(note.touch(controls).timbre);
                own.brightness.unwrap_or(of_channels).into()
            }
            ModSource::Random => noise(note.serial, u64::MAX),
            ModSource::Bend => master.touch.bend.into(),
            _ => source.macro_param().map_or(0.0, |param| sound.share(param)),
        }
    }
}

/// The LFOs and the spare envelope.
#[derive(Clone)]
pub(super) struct Generators {
    lfos: [Lfo; 2],
    spare: EnvelopePlayer,
}

fn spare_envelope(sound: &Sound) -> Envelope {
    Envelope::Adsr(sound.adsr(EnvelopeParams::SPARE))
}

impl Generators {
    pub fn start(controls: &Controls, note: &KeyNote, sound: &Sound, now: u64) -> Self {
        let envelope = spare_envelope(sound);
        let mut spare = EnvelopePlayer::start(&envelope, now, controls.sample_rate_hz);
        // An attack that is shorter than a tick is over when the note begins.
        if envelope.attack_seconds() * controls.sample_rate_hz < TICK as f64 {
            spare.catch_up(&envelope, now + 1);
        }
        let lfos = controls.lfos.map(|lfo| lfo.for_note(sound, controls.clock, note.serial));
        Self { lfos, spare }
    }

    /// Has the spare envelope rise from where that of the last note is.
    pub fn take_over(&mut self, last: &Self, sound: &Sound, now: u64) {
        let envelope = spare_envelope(sound);
        self.spare = last.spare.clone();
        self.spare.catch_up(&envelope, now);
        self.spare.restart(&envelope, now, None);
    }

    pub fn release(&mut self, sound: &Sound, now: u64) {
        let envelope = spare_envelope(sound);
        self.spare.catch_up(&envelope, now);
        self.spare.release(&envelope, now);
    }

    /// Their present levels. From here they go on with the settings of `sound`.
    pub fn advance(
        &mut self,
        controls: &Controls,
        note: &KeyNote,
        sound: &Sound,
        now: u64,
    ) -> Levels {
        for (lfo, shared) in self.lfos.iter_mut().zip(controls.lfos) {
            // A note of an earlier preset goes on by itself.
            if lfo.is_shared() && note.generation == controls.generation {
                *lfo = shared;
            } else {
                lfo.follow(sound, controls.clock);
            }
        }
        let envelope = spare_envelope(sound);
        self.spare.catch_up(&envelope, now);
        self.spare.follow(&envelope, now);
        Levels {
            lfos: self.lfos.map(|lfo| lfo.level(sound, controls.clock)),
            envelope: self.spare.level(now),
        }
    }
}
