//! The command line, with one module for each subcommand.

mod asm;
mod audio;
mod disasm;
mod export;
mod patches;
mod preset_argument;
mod presets;
mod render;
mod reverb;

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{Parser, Subcommand};

/// What a shell gives for Ctrl-C.
const INTERRUPTED_CODE: u8 = 130;

/// The NeXT Music Kit's synthesizer, on emulated DSP56001s.
#[derive(Parser)]
#[command(name = "patchpoint", version)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Render(render::Arguments),
    Reverb(reverb::Arguments),
    Presets(presets::Arguments),
    Export(export::Arguments),
    Patches(patches::Arguments),
    Asm(asm::Arguments),
    Disasm(disasm::Arguments),
}

/// Runs the command that the process was started with.
pub fn run() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Render(arguments) => arguments.run(),
        Command::Reverb(arguments) => arguments.run(),
        Command::Presets(arguments) => arguments.run(),
        Command::Export(arguments) => arguments.run(),
        Command::Patches(arguments) => arguments.run(),
        Command::Asm(arguments) => arguments.run(),
        Command::Disasm(arguments) => arguments.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        // A reader such as `head` has had enough.
        Err(error)
            if error
                .downcast_ref::<std::io::Error>()
                .is_some_and(|error| error.kind() == ErrorKind::BrokenPipe) =>
        {
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error:#}");
            if audio::was_interrupted() { INTERRUPTED_CODE.into() } else { ExitCode::FAILURE }
        }
    }
}

/// Refuses to write a result over what it was made from.
fn ensure_distinct(input: &Path, output: &Path) -> Result<()> {
    let is_same = input
        .canonicalize()
        .is_ok_and(|input| output.canonicalize().is_ok_and(|output| output == input));
    ensure!(
        !is_same,
        "{}: this is the input, and writing to it would destroy it",
        output.display()
    );
    Ok(())
}

/// Writes text to a file, or to standard output if there is none.
fn deliver(text: &str, input: &Path, output: Option<&Path>) -> Result<()> {
    match output {
        Some(path) => ensure_distinct(input, path)
            .and_then(|()| Ok(patchpoint_files::write(path, text.as_bytes())?)),
        None => Ok(std::io::stdout().write_all(text.as_bytes())?),
    }
}
