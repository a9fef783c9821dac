//! Interrupts, halts, faults and the budget.

use patchpoint_emulator::Fault;

use super::*;

#[test]
fn a_fast_interrupt_runs_its_two_words_and_stacks_nothing() {
    let chip = ran("swi | move #3,r2 | wait | org p:6 | move #1,r0 | move #2,r1");
    assert_eq!([0, 1, 2].map(|number| chip.register(Register::R(number))), [1, 2, 3]);
    assert_eq!((chip.register(Register::Sp), chip.stack()[0]), (0, [0, 0]));
}

/// A.6, SWI.
#[test]
fn a_long_interrupt_masks_and_unscales_until_rti() {
    let chip = ran(
        "movec #>$0400,sr | swi | wait | org p:6 | jsr $100 | org p:$100 | movec sr,r0 | movec sp,r1 | rti",
    );
    assert_eq!(
        [Register::R(0), Register::R(1), Register::Sr, Register::Sp]
            .map(|register| chip.register(register)),
        [0x300, 1, 0x400, 0]
    );
}

#[test]
fn overflow_and_underflow_of_the_stack_raise_its_interrupt() {
    let handler = "org p:2 | movec sp,r7 | wait";
    assert_eq!(ran(&format!("jsr $40 | {handler}")).register(Register::R(7)), 0x10);
    assert_eq!(ran(&format!("movec ssh,x0 | jmp * | {handler}")).register(Register::R(7)), 0x3F);
}

#[test]
fn tracing_interrupts_after_each_instruction() {
    let chip =
        ran("ori #$20,mr | nop | nop | andi #$df,mr | nop | wait | org p:4 | move (r0)+ | nop");
    assert_eq!(chip.register(Register::R(0)), 3);
}

/// A real chip would take an interrupt (A.6, ILLEGAL).
#[test]
fn an_illegal_instruction_is_a_fault_at_its_address() {
    for (text, word) in [("illegal", 5), ("dc $200004", 0x20_0004)] {
        let mut chip = loaded(ExternalRam::Words8K, &format!("nop | {text}"));
        for _ in 0..2 {
            assert_eq!(chip.run(100), Err(Fault::IllegalInstruction { address: 0x41, word }));
        }
    }
}

#[test]
fn a_run_ends_with_its_budget_even_inside_rep() {
    let program = "move #1,n0 | rep #4000 | move (r0)+ | stop | jmp *";
    let (mut whole, mut pieces) =
        (loaded(ExternalRam::Words8K, program), loaded(ExternalRam::Words8K, program));
    assert_eq!(whole.run(100_000), Ok(Halt::Stop));
    let runs = std::iter::repeat_with(|| pieces.run(100))
        .take_while(|halt| *halt == Ok(Halt::OutOfClocks))
        .count();
    assert_eq!((runs, whole.register(Register::R(0))), (80, 4000));
    assert!(whole.same_state(&pieces));

    let before = whole.clocks();
    assert_eq!((whole.run(1000), whole.clocks() - before), (Ok(Halt::OutOfClocks), 1000));
}
