//! The instructions by family, the assembler, memory and interrupts. Sections, figures and tables are
//! those of Motorola's DSP56000/DSP56001 User's Manual, whose section A.6 has an entry for each
//! instruction. A family's expected values are the manual's examples, or follow from its definitions.
//!
//! The conformance cases run in `xtask/tests`, and the recompiler is held to the interpreter in
//! `engine/unit-generators/tests`. Arbitrary words and text are in `tests/fuzz`.

mod addressing;
mod arithmetic;
mod assembler;
mod bits;
mod case;
mod interrupts;
mod logic;
mod loops;
mod memory;
mod moves;
mod multiply;
mod program_control;

use patchpoint_emulator::{Assembler, Chip, ExternalRam, Halt, Register, Space};

/// Source text in which ` | ` ends a line, and begins an indented one.
fn source(text: &str) -> String {
    format!(" {}", text.replace(" | ", "\n "))
}

/// A chip that is about to run this program from address $40.
fn loaded(ram: ExternalRam, text: &str) -> Chip {
    let mut chip = Chip::new(ram);
    let program = Assembler::new().assemble("test.asm", &source(&format!("org p:$40 | {text}")));
    program.unwrap_or_else(|error| panic!("{error}")).load(&mut chip);
    chip.set_register(Register::Pc, 0x40);
    chip
}

/// A chip that has run this program to a WAIT.
fn ran(text: &str) -> Chip {
    let mut chip = loaded(ExternalRam::Words8K, text);
    assert_eq!(chip.run(100_000), Ok(Halt::Wait), "{text}");
    chip
}
