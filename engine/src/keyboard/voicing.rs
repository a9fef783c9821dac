//! From a sound's parameters and a key to what every model knows of its note.

use crate::patch::NoteValues;
use crate::random::{bits, noise};
use crate::sound::Param::*;
use crate::sound::Sound;
use crate::tuning::{MIDDLE_C, hertz_of};

/// A note's peak at a level of 0 dB and full velocity.
const FULL_AMPLITUDE: f64 = 0.25;
const LOWEST_PITCH: f64 = 0.0;
const HIGHEST_PITCH: f64 = 138.0;

/// How one voice is being played.
#[derive(Clone, Copy)]
pub(super) struct Playing {
    /// In semitones, with bend and glide.
    pub pitch: f64,
    /// The key's own pitch, for what scales with it.
    pub key_pitch: f64,
    pub lowest_pitch: f64,
    pub velocity: f64,
    pub gain: f64,
    pub pan: f64,
    /// Which of its note's unison voices it is, and of how many.
    pub copy: (u8, u8),
    pub seconds: f64,
    pub seed: u64,
}

/// The Q of a resonance from 0 to 1.
pub fn resonance_q(resonance: f64) -> f64 {
    crate::modules::filter::q_of(resonance)
}

pub(super) fn note_values(sound: &Sound, playing: Playing) -> NoteValues {
    let octaves = (playing.key_pitch - MIDDLE_C) / 12.0;
    let copy = f64::from(playing.copy.0);
    let copies = f64::from(playing.copy.1);
    // From -1 to 1 among the unison voices.
    let place = if copies > 1.0 { 2.0 * copy / (copies - 1.0) - 1.0 } else { 0.0 };
    let side = if copies > 1.0 { place } else { (octaves / 2.5).clamp(-1.0, 1.0) };
    let transposition =
        sound.number(Pitch) + (sound.number(Fine) + place * sound.number(Detune)) / 100.0;
    let hertz = |pitch: f64| hertz_of((pitch + transposition).clamp(LOWEST_PITCH, HIGHEST_PITCH));
    let seed = bits(playing.seed, playing.copy.0.into());
    let amplitude = FULL_AMPLITUDE
        * sound.gain(Level)
        * playing.gain
        * playing.velocity.powf(2.5 * sound.share(Velocity))
        / copies.sqrt();
    // Unison voices that begin together start with a bump and a sweep. But with no detune, those that
    // do not would add up to another level in each note.
    let starts_together = sound.is_on(UnisonPhase) || !sound.is_on(Detune);
    NoteValues {
        hertz: hertz(playing.pitch),
        lowest_hertz: hertz(playing.lowest_pitch),
        pitch: playing.pitch,
        octaves,
        velocity: playing.velocity,
        amplitude,
        pan: (sound.share(Pan) + playing.pan + side * sound.share(Spread)).clamp(-1.0, 1.0),
        decay_scale: (-octaves * sound.share(KeyDecay)).exp2(),
        seconds: playing.seconds,
        phase_cycles: if copy == 0.0 || starts_together { 0.0 } else { noise(seed, 0).abs() },
        seed: seed as u32,
        ..NoteValues::default()
    }
}
