//! The host side: performers turn a piece into timed messages for the chips, a tick at a time.

mod action;
mod general_midi;
mod keyboard;
mod part_instrument;
mod score;
mod score_on_keys;

use keyboard::KeyboardPerformer;
use patchpoint_engine::effects::EffectSettings;
use patchpoint_engine::orchestra::{Config, Orchestra};
use patchpoint_engine::sound::Sound;
use score::ScorePerformer;

use crate::piece::{Content, Piece};

/// How many events a performer's Conductor holds. Each schedules the next as it is played, so they
/// keep the order in which they were written, and a piece of any length takes no more memory.
const EVENTS_AHEAD: usize = 1;

pub trait Performer: Send {
    fn orchestra(&mut self) -> &mut Orchestra;

    /// Plays what falls in the present tick, and ends it. Returns the tick's effects.
    fn advance(&mut self) -> EffectSettings;

    /// Whether every event has been played and every voice has ended.
    fn is_done(&self) -> bool;

    /// Lets go of every note and pedal.
    fn release_all(&mut self);

    /// Fades every voice out at once.
    fn stop_all(&mut self);

    /// The voices that were taken from one note for another.
    fn stolen(&self) -> u64;

    /// The notes that found no voice.
    fn dropped(&self) -> u64;
}

/// The sound whose effects a piece is heard through when no preset plays it.
pub fn own_effects(piece: &Piece) -> Sound {
    match &piece.0 {
        Content::Song(song) => general_midi::effects(song),
        Content::Score(_) => score::effects(),
    }
}

/// Plays a piece on the instruments that it asks for, through the effects of a sound.
pub fn on_own_instruments<'a>(
    piece: &'a Piece,
    effects: &Sound,
    config: Config,
) -> Box<dyn Performer + 'a> {
    match &piece.0 {
        Content::Song(song) => {
            let actions = general_midi::actions(song);
            Box::new(KeyboardPerformer::with_parts(
                config,
                general_midi::CHANNELS,
                effects,
                actions,
            ))
        }
        Content::Score(score) => Box::new(ScorePerformer::new(config, score, effects)),
    }
}

/// Plays all of a piece with one sound and its effects.
pub fn on_preset<'a>(piece: &'a Piece, preset: &Sound, config: Config) -> Box<dyn Performer + 'a> {
    match &piece.0 {
        Content::Song(song) => {
            Box::new(KeyboardPerformer::solo(config, preset, action::for_one_part(song)))
        }
        Content::Score(score) => {
            Box::new(KeyboardPerformer::solo(config, preset, score_on_keys::actions(score)))
        }
    }
}
