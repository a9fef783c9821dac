//! Mistakes that are found where no place in the text is known. The reader adds the place.

use patchpoint_files::FileError;

use super::{LARGEST_NUMBER, MAX_CYCLE_SAMPLES, MAX_FILES, MAX_STRING_BYTES};
use crate::limits::{MAX_BYTES, MAX_HOURS};
use crate::wav::WavError;

/// Why a value cannot be used or computed.
#[derive(Debug, thiserror::Error)]
pub(super) enum ValueError {
    #[error("expected {wanted}, found {found}")]
    WrongType { wanted: &'static str, found: &'static str },
    #[error("`@` needs an envelope on its left, not {0}")]
    LookupWithoutEnvelope(&'static str),
    #[error("strings can only be compared with `==` and `!=`")]
    OrderOfStrings,
    #[error("a string may hold at most {MAX_STRING_BYTES} bytes")]
    LongString,
    #[error("division by zero")]
    DivisionByZero,
    #[error("the result is too large, or is not a number")]
    NotFinite,
    #[error("a parameter may be at most {LARGEST_NUMBER:e} in size")]
    LargeParameter,
    #[error("this may be at most {LARGEST_NUMBER:e} in size")]
    LargeCoordinate,
    #[error("this is past the limit of {MAX_HOURS} hours")]
    LateTime,
}

/// Why a file that a score names cannot be had.
#[derive(Debug, thiserror::Error)]
pub(super) enum NamedFileError {
    #[error(transparent)]
    Unreadable(#[from] FileError),
    #[error("cannot find the file \"{0:.300}\"")]
    Missing(String),
    #[error("a score may name at most {MAX_FILES} files")]
    TooMany,
    #[error("the files that a score names may add up to at most {} MiB", MAX_BYTES >> 20)]
    TooLarge,
}

/// Why a sound file is no wave table.
#[derive(Debug, thiserror::Error)]
pub(super) enum CycleError {
    #[error(transparent)]
    Wav(#[from] WavError),
    #[error("a .snd wave table has to be mono, in 16-bit linear samples")]
    SndFormat,
    #[error("the length of a wave table has to be a power of two from 4 to {MAX_CYCLE_SAMPLES}")]
    Length,
    #[error(transparent)]
    Transform(#[from] realfft::FftError),
}
