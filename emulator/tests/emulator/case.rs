//! Runs a case: some code, the state before it, and what has changed after it.
//!
//! Code starts at p:$40 on a chip just out of reset, and runs until the PC leaves it. ` | ` parts its
//! lines, and `name:` is a label. A state is a list of settings, with numbers in hexadecimal:
//!
//! | Setting | Sets |
//! |---|---|
//! | `r0=12`, `pc=100`, `mr=0b` | A register, or the upper byte of SR |
//! | `a=ff:800000:000000`, `x=123456:000000` | The parts of A, B, X or Y |
//! | `ccr=UNC`, `ccr=-` | These condition codes, and clears the others |
//! | `x:10=123456` | A word in X, Y or P |
//! | `stack1=0041:0300` | SSH and SSL of a level |
//!
//! What a case does not name must stay as it was, apart from the stack above SP.

use std::ops::RangeInclusive;

use patchpoint_emulator::{Assembler, Chip, ExternalRam, Register, Space};

const START: u32 = 0x40;
/// More than the longest loop takes.
const MAX_STEPS: usize = 100_000;
/// From bit 0 of SR upwards.
const CONDITION_CODES: &str = "CVZNUEL";
/// On-chip RAM and the peripherals.
const COMPARED_MEMORY: [(Space, RangeInclusive<u16>); 5] = [
    (Space::X, 0..=0xFF),
    (Space::Y, 0..=0xFF),
    (Space::P, 0..=0x1FF),
    (Space::X, 0xFFC0..=0xFFFF),
    (Space::Y, 0xFFC0..=0xFFFF),
];

/// Code that leaves a state unchanged has this as its outcome.
pub const UNCHANGED: &str = "";

/// Runs the code once for each pair of a state before and the changes after.
#[track_caller]
pub fn check(code: &str, cases: &[(&str, &str)]) {
    for (before, after) in cases {
        check_one(code, before, after);
    }
}

/// Runs each piece of code from the same state, and expects the changes beside it.
#[track_caller]
pub fn check_from(before: &str, cases: &[(&str, &str)]) {
    for (code, after) in cases {
        check_one(code, before, after);
    }
}

#[track_caller]
pub fn check_one(code: &str, before: &str, after: &str) {
    let (mut chip, end) = load(code);
    set_state(&mut chip, before);
    let mut steps = 0;
    while (START..end).contains(&chip.register(Register::Pc)) {
        assert_eq!(chip.step(), Ok(None), "`{code}` from `{before}`");
        steps += 1;
        assert!(steps < MAX_STEPS, "`{code}` from `{before}` does not end");
    }

    let (mut expected, _) = load(code);
    set_state(&mut expected, before);
    expected.set_register(Register::Pc, end);
    set_state(&mut expected, after);
    let differences = differences(&chip, &expected);
    assert!(differences.is_empty(), "`{code}` from `{before}`: {}", differences.join("; "));
}

/// The letters of the condition codes that are set in SR.
pub fn condition_codes(sr: u32) -> String {
    let set = CONDITION_CODES.char_indices().rev().filter(|(bit, _)| sr >> bit & 1 == 1);
    set.map(|(_, letter)| letter).collect()
}

/// A chip that is about to run the code, and the address after the code.
fn load(code: &str) -> (Chip, u32) {
    let mut source = format!(" org p:{START}\n");
    for line in code.split(" | ") {
        match line.strip_suffix(':') {
            Some(label) => source += &format!("{label}\n"),
            None => source += &format!(" {line}\n"),
        }
    }
    source += "end_of_case\n";
    let program = Assembler::new().assemble("case.asm", &source);
    let program = program.unwrap_or_else(|error| panic!("`{code}`: {error}"));
    let mut chip = Chip::new(ExternalRam::Words8K);
    program.load(&mut chip);
    chip.set_register(Register::Pc, START);
    (chip, program.symbols["end_of_case"] as u32)
}

fn set_state(chip: &mut Chip, state: &str) {
    for setting in state.split_whitespace() {
        let (name, value) = setting.split_once('=').expect("a setting is NAME=VALUE");
        set(chip, name, value);
    }
}

fn set(chip: &mut Chip, name: &str, value: &str) {
    let sr = chip.register(Register::Sr);
    if name == "ccr" {
        let bit = |letter| 1 << CONDITION_CODES.find(letter).expect("a condition code");
        let ccr: u32 = value.trim_matches('-').chars().map(bit).sum();
        chip.set_register(Register::Sr, sr & 0xFF00 | ccr);
    } else if name == "mr" {
        chip.set_register(Register::Sr, hex(value) << 8 | sr & 0xFF);
    } else if let Some(level) = name.strip_prefix("stack") {
        let (high, low) = value.split_once(':').expect("a level is SSH:SSL");
        let mut stack = chip.stack();
        stack[hex(level) as usize - 1] = [hex(high) as u16, hex(low) as u16];
        chip.set_stack(&stack);
    } else if let Some((letter, address)) = name.split_once(':') {
        let space = [Space::X, Space::Y, Space::P].into_iter().find(|s| s.to_string() == letter);
        chip.write(space.expect("a space"), hex(address) as u16, hex(value) as i32);
    } else if value.contains(':') {
        for (part, bits) in value.rsplit(':').enumerate() {
            set(chip, &format!("{name}{part}"), bits);
        }
    } else {
        let register = Register::all().find(|register| register.to_string() == name);
        chip.set_register(register.expect("a register"), hex(value));
    }
}

fn hex(digits: &str) -> u32 {
    u32::from_str_radix(digits, 16).expect("a hexadecimal number")
}

fn differences(chip: &Chip, expected: &Chip) -> Vec<String> {
    let mut found = Vec::new();
    for register in Register::all() {
        let [is, should_be] = [chip, expected].map(|chip| chip.register(register));
        if is != should_be && register == Register::Sr {
            let [is, should_be] =
                [is, should_be].map(|sr| format!("{sr:04x} ({})", condition_codes(sr)));
            found.push(format!("sr is {is}, not {should_be}"));
        } else if is != should_be {
            found.push(format!("{register} is {is:x}, not {should_be:x}"));
        }
    }
    for (space, addresses) in COMPARED_MEMORY {
        for address in addresses {
            let [is, should_be] =
                [chip, expected].map(|chip| chip.read(space, address) & 0xFF_FFFF);
            if is != should_be {
                found.push(format!("{space}:{address:x} is {is:x}, not {should_be:x}"));
            }
        }
    }
    let depth = expected.register(Register::Sp) as usize;
    let [is, should_be] = [chip, expected].map(|chip| chip.stack()[..depth].to_vec());
    if is != should_be {
        found.push(format!("the stack is {is:x?}, not {should_be:x?}"));
    }
    found
}

#[test]
#[should_panic(expected = "r0 is 1, not 0; x:0 is 5, not 0")]
fn a_change_that_a_case_does_not_name_fails_it() {
    check_one("move x0,x:(r0)+", "x0=5", UNCHANGED);
}
