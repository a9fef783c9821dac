//! The assembler and the `.lod` reader. A program keeps its words through a `.lod` file and a listing.

use std::collections::BTreeMap;

use fastrand::Rng;
use patchpoint_emulator::{Assembler, Program, SourceError, disassemble};
use patchpoint_files::decode_text;

use super::emulator::arbitrary_words;
use super::{Input, Target, files_in};
use crate::mutate::Form;

const UNIT_GENERATORS: &str = "engine/unit-generators/asm";
const INCLUDES: [(&str, &str); 4] = [
    ("ugen.inc", include_str!("../../../../engine/unit-generators/asm/ugen.inc")),
    ("voice.inc", include_str!("../../../../engine/unit-generators/asm/voice.inc")),
    ("crossfade.inc", include_str!("../../../../engine/unit-generators/asm/crossfade.inc")),
    ("self.inc", " include 'self.inc'"),
];
/// What the unit generators take as given. Any small values will assemble.
const SYMBOLS: &str =
    "TEMP MIX ZERO SINK SOUND_IN SINE_ROM SPACES PARAMETER STATE INPUT OUTPUT TABLE CURSOR";
/// A longer program's listing takes too long to check.
const MAX_LISTED_WORDS: usize = 1000;

pub const ASSEMBLER: Target = Target {
    name: "assembler",
    form: Form::Text(
        "move movec movem movep mac mpyr add tfr tne do rep enddo jmp jsr jclr jsset bchg lua norm \
         div andi rts dc ds dsm bsc org end equ set define undef macro endm exitm dup if else \
         endif fail include 'self.inc' _a later x: y: l: p: # #< #> < > << >> ( ) , + - * / % & | \
         ^ ~ ! == && ' \" \\ ; : @ @cvi( @pow( @log( @def( @scp( $ffff $10000 $ffc0 $ffffff \
         $7fffffffffffffff r0 n0 m7 a b10 ab x0 y1 sr ssh sp la lc omr mr (r0)+ (r4)-n4 (r7+n7)",
    ),
    seeds: sources,
    companions: &[],
    check: check_source,
};

pub const LOD: Target = Target {
    name: "lod",
    form: Form::Text(
        "_START _DATA _BLOCKDATA _SYMBOL _COMMENT _END _data RELOCATE X Y L P N I F 0000 0001 0040 \
         FFFE FFFF 10000 10001 FFFFFF 1000000 FFFFFFFF 060380 0AF080 +1",
    ),
    seeds: load_files,
    companions: &[],
    check: check_load_file,
};

fn sources() -> Vec<Vec<u8>> {
    let mut random = Rng::with_seed(56_001);
    let listings = (0..40).map(|_| {
        let lines = disassemble(&arbitrary_words(&mut random, 12), 0);
        lines.iter().flat_map(|line| format!(" {}\n", line.text).into_bytes()).collect()
    });
    let unit_generators = (["library", "voice"].into_iter())
        .flat_map(|folder| files_in(&format!("{UNIT_GENERATORS}/{folder}"), "asm"))
        .step_by(3)
        .map(|source| [&b" include 'ugen.inc'\n"[..], &source].concat());
    let directives = std::iter::repeat_n(files_in("tests/fuzz/seeds", "asm"), 20).flatten();
    listings.chain(unit_generators).chain(directives).collect()
}

fn load_files() -> Vec<Vec<u8>> {
    let assembled = sources().into_iter().step_by(8).map(|source| {
        let program =
            assembler().allow_restricted().assemble("seed", &decode_text(&source).unwrap());
        program.unwrap().to_lod("seed").into_bytes()
    });
    assembled.chain(std::iter::repeat_n(files_in("tests/fuzz/seeds", "lod"), 8).flatten()).collect()
}

fn assembler() -> Assembler<'static> {
    let assembler = (SYMBOLS.split(' ').zip(1..))
        .fold(Assembler::new(), |assembler, (name, value)| assembler.define(name, value));
    assembler.includes(|_, name| match INCLUDES.iter().find(|(known, _)| *known == name) {
        Some(&(name, text)) => Ok((name.into(), text.into())),
        None => Err(format!("there is no `{name}`")),
    })
}

fn refusal(error: SourceError) -> String {
    let ends_in_quotation = error.cause.matches('`').count() == 1 && error.cause.len() >= 400;
    // After `fail`, the words are the source's own.
    let is_cut_off = ends_in_quotation && !error.text.to_lowercase().contains("fail");
    assert!(!error.cause.is_empty() && !is_cut_off, "no cause is named: {error}");
    error.to_string()
}

fn check_source(input: &Input) -> Result<(), String> {
    let text = decode_text(input.bytes)?;
    let program = assembler().allow_restricted().assemble("input", &text).map_err(refusal)?;
    check_program(&program);
    match assembler().assemble("input", &text) {
        Ok(checked) => assert_eq!(checked, program),
        Err(error) => drop(refusal(error)),
    }
    Ok(())
}

fn check_load_file(input: &Input) -> Result<(), String> {
    let program = Program::from_lod("input", &decode_text(input.bytes)?).map_err(refusal)?;
    check_program(&program);
    Ok(())
}

/// The word that each space and address is left with.
fn memory(program: &Program) -> BTreeMap<(u8, u32), u32> {
    let cells = program.blocks.iter().flat_map(|block| {
        let places = (u32::from(block.address)..).map(|address| (block.space as u8, address));
        places.zip(block.words.iter().copied())
    });
    cells.collect()
}

fn check_program(program: &Program) {
    let words = memory(program);
    let loaded = Program::from_lod("written", &program.to_lod("input")).unwrap();
    assert!(memory(&loaded) == words, "its .lod file has other words");
    assert_eq!((&loaded.relocations, loaded.entry), (&program.relocations, program.entry));
    if words.len() <= MAX_LISTED_WORDS {
        let listed = Assembler::new().allow_restricted().assemble("listing", &program.listing());
        assert!(memory(&listed.unwrap()) == words, "its listing has other words");
    }
}
