//! The models. Each is one file that turns a sound's parameters into a [`Description`].

pub(crate) mod fm;
mod parts;
pub(crate) mod pluck;
pub(crate) mod shape;
mod stages;
pub(crate) mod wave;
pub(crate) mod wind;

pub(crate) use parts::{ContourBindings, OperatorBindings, ShapeBindings, touch};
pub(crate) use stages::{FilterBindings, StageBindings, VibratoBindings};
pub use stages::{Stages, Style};

use crate::patch::Description;
use crate::sound::{Model, Sound};

/// What a model does.
pub trait Describe: Sync {
    /// Adds a voice to an empty description. It runs on the audio thread, so it may not allocate.
    ///
    /// What it reads from `sound` decides the modules and the wires, and stays for the phrase. What
    /// has to follow a parameter under a note is bound to it instead.
    fn describe(&self, sound: &Sound, patch: &mut Description);
}

impl Describe for Model {
    fn describe(&self, sound: &Sound, patch: &mut Description) {
        let stages = Stages::of(sound, patch);
        match self {
            Self::Fm => fm::describe(sound, stages),
            Self::Wave => wave::describe(sound, stages),
            Self::Pluck => pluck::describe(sound, stages),
            Self::Shape => shape::describe(sound, stages),
            Self::Wind => wind::describe(sound, stages),
        }
    }
}
