//! Jumps, calls and returns (7.3.6). ILLEGAL, STOP, SWI and WAIT are in `interrupts`.

use crate::case::{UNCHANGED, check, check_from, check_one, condition_codes};

/// A.6, the table of conditions in Jcc.
fn conditions(ccr: u32) -> [(&'static str, bool); 18] {
    let [c, v, z, n, u, e, l] = std::array::from_fn(|bit| ccr >> bit & 1 == 1);
    let is_less = n != v;
    let is_normalized = z || (!u && !e);
    [
        ("cc", !c),
        ("hs", !c),
        ("cs", c),
        ("lo", c),
        ("ec", !e),
        ("es", e),
        ("ne", !z),
        ("eq", z),
        ("ge", !is_less),
        ("lt", is_less),
        ("gt", !(z || is_less)),
        ("le", z || is_less),
        ("lc", !l),
        ("ls", l),
        ("pl", !n),
        ("mi", n),
        ("nn", !is_normalized),
        ("nr", is_normalized),
    ]
}

/// A.6, Jcc, JScc and Tcc.
#[test]
fn each_condition_decides_a_jump_a_call_and_a_transfer() {
    for ccr in 0..128 {
        let before = format!("x0=123456 ccr={}", condition_codes(ccr));
        let called = format!("pc=123 sp=1 stack1=0041:03{ccr:02x}");
        for (condition, holds) in conditions(ccr) {
            let outcome = |taken| if holds { taken } else { UNCHANGED };
            check_one(&format!("j{condition} <$123"), &before, outcome("pc=123"));
            check_one(&format!("js{condition} <$123"), &before, outcome(&called));
            check_one(&format!("t{condition} x0,a"), &before, outcome("a1=123456"));
        }
    }
}

/// A.6, JMP.
#[test]
fn jmp_goes_to_a_short_a_long_or_a_computed_address() {
    check_from(
        "r1=100 n1=23",
        &[
            ("jmp <$fff", "pc=fff"),
            ("jmp >$2345", "pc=2345"),
            ("jmp (r1+n1)", "pc=123"),
            ("jmp (r1)+", "pc=100 r1=101"),
        ],
    );
}

/// A.6, Jcc.
#[test]
fn a_jump_updates_its_pointer_even_when_it_is_not_taken() {
    check("jeq -(r4)", &[("r4=100 ccr=Z", "r4=ff pc=ff"), ("r4=100", "r4=ff")]);
}

/// A.6, JSR.
#[test]
fn jsr_stacks_the_next_address_and_sr() {
    check_from(
        "r5=100 ccr=NC",
        &[
            ("jsr <$123", "pc=123 sp=1 stack1=0041:0309"),
            ("jsr >$2345", "pc=2345 sp=1 stack1=0042:0309"),
            ("jsr (r5)+", "pc=100 r5=101 sp=1 stack1=0041:0309"),
        ],
    );
}

/// A.6, RTS and RTI.
#[test]
fn of_the_two_returns_only_rti_restores_sr() {
    check_from(
        "sp=2 stack1=0111:0000 stack2=0123:0849 ccr=Z",
        &[("rts", "pc=123 sp=1"), ("rti", "pc=123 sp=1 mr=08 ccr=LNC")],
    );
}

/// A.6, JCLR and JSET. Unlike BTST, they leave C alone.
#[test]
fn jclr_and_jset_jump_on_a_bit() {
    check("jclr #5,x:<<$fff1,$1234", &[("x:fff1=ffffdf", "pc=1234"), ("x:fff1=20", UNCHANGED)]);
    check("jset #12,y:(r0)+,$4321", &[("y:0=1000", "pc=4321 r0=1"), ("y:0=ffefff", "r0=1")]);
    check("jset #23,x1,$100", &[("x1=800000", "pc=100"), ("x1=7fffff ccr=C", UNCHANGED)]);
}

/// A.6, JSCLR and JSSET.
#[test]
fn jsclr_and_jsset_call_on_a_bit() {
    check(
        "jsclr #1,y:<<$ffe3,$1357",
        &[("y:ffe3=fffffd", "pc=1357 sp=1 stack1=0042:0300"), ("y:ffe3=2", UNCHANGED)],
    );
    check(
        "jsset #$17,y:<$3f,$100",
        &[("y:3f=800000", "pc=100 sp=1 stack1=0042:0300"), ("y:3f=7fffff", UNCHANGED)],
    );
}

/// A.6, NOP and RESET. The interrupt priority register is x:$FFFF.
#[test]
fn nop_changes_nothing_and_reset_only_the_peripherals() {
    check_from(
        "x:ffff=000c3f x:0=1 a1=2 r0=3 ccr=LNC",
        &[("nop", UNCHANGED), ("reset", "x:ffff=0")],
    );
}
