//! The unit generators: DSP56001 assembly, wrapped and recompiled when this crate is built.
//!
//! `asm/library/` has the Music Kit's classes, and `asm/voice/` those that the instrument adds. Each
//! file becomes a module of [`classes`], with a [`UnitClass`] and a constant for each argument.
//!
//! This is a part of `patchpoint-engine`, which re-exports it. It is a crate of its own so that a
//! change to the engine does not compile some hundreds of routines again.

mod class;
pub mod memory_map;
mod wrap;

pub use class::{Argument, UnitClass, Variant};
pub use wrap::{Bank, Role, WrapError};

/// The most ports of a unit generator.
pub const MAX_PORTS: usize = wrap::MAX_PORTS;

/// The built-in classes.
pub mod classes {
    use patchpoint_emulator::Routine;

    use super::{Argument, Bank, Role, UnitClass, Variant};

    include!(concat!(env!("OUT_DIR"), "/classes.rs"));
}
