//! Arbitrary words as a program. A run keeps to its budget and ends where single steps do.

use fastrand::Rng;
use patchpoint_emulator::{
    Assembler, Chip, ExternalRam, Fault, Halt, Register, Space, disassemble, recompile,
};
use patchpoint_engine::unit_generators::classes::CLASSES;

use super::{Input, Target};
use crate::mutate::Form;

const RUNS: usize = 24;
const MAX_BUDGET_CLOCKS: u32 = 600;
/// The costliest instruction, and an interrupt after it.
const MAX_OVERSHOOT_CLOCKS: u64 = 60;
const MAX_LISTED_WORDS: usize = 64;
/// On chip, and the two ways into the external RAM.
const ORIGINS: [u16; 3] = [0, ExternalRam::OVERLAID, ExternalRam::SPLIT];

pub const EMULATOR: Target =
    Target { name: "emulator", form: Form::Binary(3, |_| {}), seeds, companions: &[], check };

/// Parallel moves fill most of the opcode space, so the rest are drawn apart.
pub fn arbitrary_words(random: &mut Rng, count: usize) -> Vec<u32> {
    (0..count).map(|_| random.u32(..1 << 24) >> random.choice([0, 4, 4, 16]).unwrap()).collect()
}

fn seeds() -> Vec<Vec<u8>> {
    let mut random = Rng::with_seed(56_001);
    let unit_generators = CLASSES.iter().map(|class| class.variants[0].words.to_vec());
    let arbitrary = (1..200).map(|count| arbitrary_words(&mut random, count));
    let bytes = |word: u32| word.to_be_bytes().into_iter().skip(1);
    unit_generators
        .chain(arbitrary)
        .map(|words| words.into_iter().flat_map(bytes).collect())
        .collect()
}

/// A chip with the words all over its memory, so that jumps and interrupts find them too.
fn loaded(words: &[u32], mut dice: Rng) -> Chip {
    let mut chip = Chip::new(dice.choice([ExternalRam::Words8K, ExternalRam::Words32K]).unwrap());
    for (space, address) in [(Space::P, 0), (Space::X, 0), (Space::Y, 0), (Space::P, ORIGINS[1])] {
        chip.write_block(space, address, (0..512).map(|at| words[at % words.len()] as i32));
    }
    chip.set_stack(&[(); 15].map(|()| [dice.u16(..512), dice.u16(..)]));
    for register in Register::all() {
        let edge = dice.choice([0, 1, 0x7FFF, 0x8000, 0x7F_FFFF, 0x80_0000, 0xFF_FFFF]).unwrap();
        let choices = [chip.register(register), edge, dice.u32(..64), dice.u32(..)];
        chip.set_register(register, dice.choice(choices).unwrap());
    }
    chip
}

fn step_for(chip: &mut Chip, budget_clocks: u32) -> Result<Halt, Fault> {
    let deadline = chip.clocks() + u64::from(budget_clocks);
    while chip.clocks() < deadline {
        if let Some(halt) = chip.step()? {
            return Ok(halt);
        }
    }
    Ok(Halt::OutOfClocks)
}

fn check_runs(words: &[u32], dice: &mut Rng) {
    let setup = dice.fork();
    let [mut runner, mut stepper] = [setup.clone(), setup].map(|setup| loaded(words, setup));
    let mut is_lost = true;
    for _ in 0..RUNS {
        if is_lost {
            let start = dice.choice(ORIGINS).unwrap() + dice.u16(..words.len().min(512) as u16);
            runner.set_register(Register::Pc, start.into());
            stepper.set_register(Register::Pc, start.into());
        }
        let (before, budget_clocks) = (runner.clocks(), dice.u32(..MAX_BUDGET_CLOCKS));
        let outcome = runner.run(budget_clocks);
        assert!(runner.clocks() - before <= u64::from(budget_clocks) + MAX_OVERSHOOT_CLOCKS);
        assert_eq!(outcome, step_for(&mut stepper, budget_clocks));
        is_lost = outcome.is_err() || dice.bool();
    }
    assert!(runner.same_state(&stepper), "a run and its single steps differ");
}

fn check(input: &Input) -> Result<(), String> {
    let word = |&[high, middle, low]: &[u8; 3]| u32::from_be_bytes([0, high, middle, low]);
    let words: Vec<_> = input.bytes.as_chunks().0.iter().map(word).collect();
    if words.is_empty() {
        return Err("there are no words".into());
    }
    let mut dice = input.dice();
    check_runs(&words, &mut dice);

    let words = &words[..words.len().min(MAX_LISTED_WORDS)];
    let listing: String =
        disassemble(words, 0).iter().map(|line| format!(" {}\n", line.text)).collect();
    let program = Assembler::new().allow_restricted().assemble("listing", &listing).unwrap();
    assert_eq!(program.relocatable_words(), Some(words));

    // The word after a DO is an address in the code.
    let follows_do = |offset: &u16| words[usize::from(*offset) - 1] & 0xFF_0020 == 0x06_0000;
    if dice.u8(..16) == 0 {
        // It may decline, but has to return.
        let _ = recompile(words, &Vec::from_iter((1..words.len() as u16).filter(follows_do)));
    }
    Ok(())
}
