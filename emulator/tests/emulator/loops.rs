//! DO, ENDDO and REP. R0 counts the passes.

use crate::case::{check, check_from, check_one};

/// A.6, DO. The loop's end is never reached here, as the code stops after the DO itself.
#[test]
fn do_stacks_the_outer_loop_and_then_its_own_start() {
    check_one(
        "do #5,$50",
        "la=1234 lc=5678 ccr=NC",
        "sp=2 stack1=1234:5678 stack2=0042:0309 la=4f lc=5 mr=83",
    );
}

/// A.6, DO.
#[test]
fn do_takes_its_count_from_anywhere_and_restores_la_and_lc() {
    check_from(
        "la=1234 lc=5678 x1=4 r1=10 x:10=6 y:3=7",
        &[
            ("do #1,done | move (r0)+ | done:", "r0=1"),
            ("do #$fff,done | move (r0)+ | done:", "r0=fff"),
            ("do x1,done | move (r0)+ | done:", "r0=4"),
            ("do x:(r1)+,done | move (r0)+ | done:", "r0=6 r1=11"),
            ("do y:<$3,done | move (r0)+ | done:", "r0=7"),
        ],
    );
}

/// A.6, DO.
#[test]
fn lc_holds_the_passes_that_are_left() {
    let code = "do #3,done | movec lc,x:(r0)+ | nop | nop | nop | done:";
    check_one(code, "r0=10", "x:10=3 x:11=2 x:12=1 r0=13");
}

/// A.6, DO and REP. A counts here, since R0 would wrap.
#[test]
fn a_count_of_zero_makes_65536_passes() {
    check_from(
        "x0=1 y0=0",
        &[
            ("do y0,done | add x0,a | done:", "a1=10000 ccr=U"),
            ("rep y0 | add x0,a", "a1=10000 ccr=U"),
        ],
    );
}

/// A.6, DO.
#[test]
fn loops_nest() {
    let code = "do #3,outer | do #4,inner | move (r0)+ | inner: | move (r1)+ | outer:";
    check_one(code, "la=1234 lc=5678", "r0=c r1=3");
}

/// A.6, ENDDO. Of the stacked SR it takes only the loop flag, which is set inside an outer loop.
#[test]
fn enddo_unstacks_a_loop_and_does_not_jump() {
    let in_a_loop = "sp=2 stack1=1234:5678 la=4f lc=5 mr=8b ccr=Z";
    let after = "sp=0 la=1234 lc=5678";
    check(
        "enddo",
        &[
            (&format!("{in_a_loop} stack2=0030:0009"), &format!("{after} mr=0b")),
            (&format!("{in_a_loop} stack2=0030:8009"), after),
        ],
    );
}

/// A.6, ENDDO: the rest of the pass runs, once.
#[test]
fn enddo_makes_a_pass_the_last() {
    check_one("do #9,done | nop | enddo | nop | move (r0)+ | done:", "lc=77", "r0=1");
}

/// A.6, REP.
#[test]
fn rep_repeats_one_instruction_and_restores_lc() {
    check_from(
        "lc=5678 x0=100 r1=10 x:10=6 y:3=7",
        &[
            ("rep #1 | move (r0)+", "r0=1"),
            ("rep #$fff | move (r0)+ | move (r2)+", "r0=fff r2=1"),
            ("rep x0 | move (r0)+", "r0=100"),
            ("rep x:(r1)- | move (r0)+", "r0=6 r1=f"),
            ("rep y:<$3 | move (r0)+", "r0=7"),
            ("do #3,done | rep #5 | move (r0)+ | nop | done:", "r0=f"),
        ],
    );
}
