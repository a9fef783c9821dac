//! The NeXT Music Kit's synthesizer, on a pool of emulated DSP56001s. It knows no host, file or GUI,
//! and allocates only while it is being built.
//!
//! An application can come in at any of Jaffe's four levels. Each has a program in `examples/`.
//!
//! | Level | What | Where |
//! |---|---|---|
//! | 1 | A unit generator in assembly | [`unit_generators::UnitClass::from_assembly`] |
//! | 2 | UnitGenerators and SynthData | [`orchestra`], with [`units`] for human units |
//! | 3 | SynthPatches | [`template`] |
//! | 4 | SynthInstruments | [`instrument`], with [`voice`] as a ready-made SynthPatch |
//!
//! The instrument's own patches are data: a [`patch`] of [`modules`], which one generic voice plays.
//! Each of the [`models`] turns a sound into one.
//!
//! Above them, an [`Ensemble`] plays MIDI [`Event`]s with a [`sound::Sound`], and a [`Synth`] adds
//! the [`effects`]. Data goes one way: events → [`conductor`] → SynthInstrument → SynthPatch → timed
//! messages → chips → mix → effects.
//!
//! ```
//! use patchpoint_engine::{Event, Synth};
//!
//! let mut synth = Synth::new(48_000.0);
//! let (mut left, mut right) = ([0.0; 512], [0.0; 512]);
//! synth.process(&mut left, &mut right, [(0, Event::note_on(0, 69, 100))]);
//! assert!(left.iter().any(|sample| sample.abs() > 0.01));
//! ```

pub mod conductor;
mod effect_follower;
pub mod effects;
mod ensemble;
pub mod envelope;
pub mod instrument;
mod keyboard;
pub mod midi;
pub mod models;
pub mod modules;
pub mod music_kit;
pub mod orchestra;
pub mod patch;
mod random;
mod reserve;
pub mod sound;
mod synth;
mod tail;
pub mod template;
pub mod tuning;
pub mod units;
pub mod voice;
pub mod waves;

pub use effect_follower::EffectFollower;
pub use ensemble::{Ensemble, VoiceCounts};
pub use keyboard::{
    ChannelParameters, Event, Expression, NoteName, Notes, RegisteredParameters, resonance_q,
};
pub use patchpoint_emulator as emulator;
pub use patchpoint_unit_generators as unit_generators;
pub use synth::{LATENCY_SAMPLES, Synth};
