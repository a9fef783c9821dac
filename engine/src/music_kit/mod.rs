//! The Music Kit's SynthPatches: their catalogue, and how each turns a note's parameters into a
//! [`Tone`](crate::voice::Tone).
//!
//! A [`Phrase`] gathers the [`NoteParams`] of the notes that share a tag, and a
//! [`SynthInstrument`](crate::instrument::SynthInstrument) of [`PhraseVoice`]s plays it. Parameters
//! are on the heap, as they were in the Music Kit, so phrases are not for an audio thread.

mod catalogue;
mod contours;
mod default_note;
mod defaults;
mod fm;
mod laws;
mod parameters;
mod phrase;
mod phrase_voice;
mod pluck;
mod tables;
mod timbre_names;
mod tone;

pub use catalogue::{MusicKitPatch, music_kit_patches};
pub use parameters::{NoteParam, NoteParams, NoteValue, ValueKind};
pub use phrase::Phrase;
pub use phrase_voice::{PhraseNote, PhraseVoice};
pub use timbre_names::is_timbre_name;
