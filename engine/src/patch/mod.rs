//! A patch as data. A [`Description`] lists [modules](crate::modules), the wires between them, and a
//! [`Binding`] for each of their settings. One generic voice plays any description.
//!
//! ```
//! use patchpoint_engine::modules::{envelope, oscillator, output};
//! use patchpoint_engine::patch::{Description, Formula, NoteValue};
//! use patchpoint_engine::sound::{Param, Sound};
//!
//! let mut patch = Description::default();
//! let level = patch
//!     .add("level", envelope::KIND)
//!     .bind(envelope::SIGNAL, envelope::Signal::Amplitude)
//!     .bind(envelope::RELEASE, Formula::param(Param::AmpRelease))
//!     .bind(envelope::TO, Formula::note(NoteValue::Amplitude))
//!     .id();
//! let sine = patch
//!     .add("sine", oscillator::KIND)
//!     .wire(oscillator::AMPLITUDE, level)
//!     .bind(oscillator::HERTZ, Formula::note(NoteValue::Hertz) * 2.0)
//!     .id();
//! patch.add("out", output::KIND).wire(output::IN, sine);
//! assert_eq!(patch.template(&Sound::default())?.order().count(), 3);
//! # Ok::<(), patchpoint_engine::patch::PatchError>(())
//! ```
//!
//! A description has a fixed size, so one can be made on the audio thread when a note first needs it.

mod binding;
mod description;
mod error;
mod estimate;
mod kind;
mod module;
mod note;
mod settings;
mod states;
mod templates;
mod voice;

pub use binding::{Binding, Formula};
pub use description::{Description, MAX_MODULES, ModuleEditor, ModuleId};
pub use error::PatchError;
pub(crate) use estimate::{Estimate, LOOK_AHEAD_SECONDS};
pub use kind::{Input, ModuleKind, Setting};
pub(crate) use kind::{Takes, declare_module};
pub(crate) use module::{Context, Module, Start, Wiring};
pub use note::NoteValue;
pub(crate) use note::NoteValues;
pub(crate) use settings::{Settings, Values};
pub(crate) use voice::{PatchVoice, Resources};
