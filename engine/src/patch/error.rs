//! What can be wrong with a description.

use super::binding::MAX_FORMULA_STEPS;
use super::description::{MAX_CONSTANTS, MAX_MODULES, MAX_NAME_BYTES, MAX_STEPS, Name};
use crate::template::TemplateError;

/// Why a description cannot be played.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PatchError {
    /// It is too large.
    #[error(
        "a patch has at most {MAX_MODULES} modules, {MAX_STEPS} steps of formulas, and {MAX_CONSTANTS} waveforms and envelopes of its own"
    )]
    Size,
    /// A name is too long.
    #[error("a module's name has at most {MAX_NAME_BYTES} bytes")]
    LongName,
    /// Two modules have this name.
    #[error("there are two modules named `{0}`")]
    SameName(Name),
    /// The module has no such input, or its wire comes from no module with an output.
    #[error("`{module}` cannot be wired in this way at `{input}`")]
    #[expect(missing_docs, reason = "the names are the documentation")]
    Wire { module: Name, input: &'static str },
    /// The module has no such setting, or the setting takes another kind of binding.
    #[error("`{module}` cannot be bound in this way at `{setting}`")]
    #[expect(missing_docs, reason = "the names are the documentation")]
    Binding { module: Name, setting: &'static str },
    /// A formula is too long.
    #[error("the formula for `{setting}` of `{module}` has more than {MAX_FORMULA_STEPS} steps")]
    #[expect(missing_docs, reason = "the names are the documentation")]
    Formula { module: Name, setting: &'static str },
    /// Nothing would end its notes.
    #[error("a patch needs an envelope of amplitude, which ends its notes")]
    Endless,
    /// Its unit generators make no template.
    #[error(transparent)]
    Template(#[from] TemplateError),
}
