//! The arithmetic instructions (7.3.1), apart from products and shifts. Where an entry's example
//! gives no condition codes, they follow from A.4.

use crate::case::{UNCHANGED, check, check_from, check_one};

/// A.6, ADD. The first case is its example.
#[test]
fn add_sums_56_bits() {
    check(
        "add x0,a",
        &[
            ("x0=ffffff a=00:000100:000000", "a=00:0000ff:000000 ccr=UC"),
            ("x0=400000 a=00:400000:000000", "a=00:800000:000000 ccr=E"),
        ],
    );
    check(
        "add b,a",
        &[
            ("b0=1 a=ff:ffffff:ffffff", "a=00:000000:000000 ccr=UZC"),
            ("b0=1 a=7f:ffffff:ffffff", "a=80:000000:000000 ccr=LEUNV"),
        ],
    );
    check_one("add y,b", "y=000001:800000 b0=800000", "b=00:000002:000000 ccr=U");
}

/// A.6, SUB. The first case is its example.
#[test]
fn sub_borrows_into_the_carry() {
    check_one("sub x1,a", "x1=3 a=00:000058:242424", "a=00:000055:242424 ccr=U");
    check(
        "sub b,a",
        &[
            ("b0=1", "a=ff:ffffff:ffffff ccr=UNC"),
            ("b0=1 a=80:000000:000000", "a=7f:ffffff:ffffff ccr=LEUV"),
        ],
    );
}

/// A.6, the examples of ADC and SBC, and then each with no carry.
#[test]
fn adc_and_sbc_carry_from_one_accumulator_to_the_other() {
    let operands = "x=800000:000000 y=000000:000001";
    check_one(
        "add x,a | adc y,b",
        &format!("{operands} a=ff:800000:000000 b0=1"),
        "a=ff:000000:000000 b0=3 ccr=U",
    );
    check_one("sub x,a | sbc y,b", &format!("{operands} b0=3"), "a=00:800000:000000 b0=1 ccr=U");
    check_from("y0=1 b0=3", &[("adc y,b", "b0=4 ccr=U"), ("sbc y,b", "b0=2 ccr=U")]);
}

/// A.6, ADDL and SUBL: each one's example, and then V from the shift alone.
#[test]
fn addl_and_subl_double_the_destination_first() {
    check(
        "addl a,b",
        &[("a0=123 b1=5000", "b=00:00a000:000123 ccr=U"), ("b2=40", "b2=80 ccr=LEUNV")],
    );
    check("subl a,b", &[("a1=4000 b1=5000", "b1=6000 ccr=U"), ("b2=40", "b2=80 ccr=LEUNV")]);
}

/// A.6, ADDR and SUBR: each one's example, and then a bit that is shifted out, which is no carry.
#[test]
fn addr_and_subr_halve_the_destination_first() {
    check(
        "addr b,a",
        &[("a=80:000000:2468ac b1=013570", "a=c0:013570:123456 ccr=EUN"), ("a0=3", "a0=1 ccr=U")],
    );
    check(
        "subr b,a",
        &[("a=80:000000:2468ac b0=123456", "a=c0:000000:000000 ccr=EUN"), ("a0=3", "a0=1 ccr=U")],
    );
}

/// A.6, ABS and NEG. The first case of each is its example.
#[test]
fn abs_and_neg_keep_the_carry_and_overflow_at_the_least_value() {
    check(
        "abs a",
        &[
            ("a=ff:ffffff:fffff2", "a=00:000000:00000e ccr=U"),
            ("a1=400000 ccr=NC", "ccr=C"),
            ("a2=80", "ccr=LEUNV"),
        ],
    );
    check(
        "neg b",
        &[
            ("b=00:123456:789abc", "b=ff:edcba9:876544 ccr=UN"),
            ("ccr=C", "ccr=UZC"),
            ("b2=80", "ccr=LEUNV"),
        ],
    );
}

/// A.6, CLR. The first case is its example.
#[test]
fn clr_keeps_only_the_limit_and_the_carry() {
    check(
        "clr a",
        &[("a=12:345678:9abcde", "a=00:000000:000000 ccr=UZ"), ("ccr=LENVC", "ccr=LUZC")],
    );
}

/// A.6, CMP and CMPM. The first case of each is its example.
#[test]
fn comparisons_change_only_the_condition_codes() {
    check(
        "cmp y0,b",
        &[
            ("b1=20 y0=24", "ccr=UNC"),
            ("b1=24 y0=24", "ccr=UZ"),
            ("b=00:000024:000001 y0=24", "ccr=U"),
        ],
    );
    check(
        "cmpm x1,a",
        &[
            ("a1=6 x1=fffff7", "ccr=UNC"),
            ("a=ff:fffff7:000000 x1=9", "ccr=UZ"),
            ("a=ff:fffff7:000000 x1=6", "ccr=U"),
        ],
    );
}

/// A.6, TST. The first case is its example.
#[test]
fn tst_describes_an_accumulator() {
    check(
        "tst a",
        &[
            ("a=01:020304:000000", "ccr=EU"),
            ("a=ff:800000:000000", "ccr=N"),
            ("a0=1", "ccr=U"),
            ("ccr=VC", "ccr=UZC"),
        ],
    );
}

/// A.4, the tables of E and U. MR is $07 to scale down, and $0B to scale up.
#[test]
fn scaling_moves_the_bits_that_e_and_u_look_at() {
    check(
        "tst a",
        &[
            ("a1=800000", "ccr=E"),
            ("a1=400000", "ccr=-"),
            ("a1=200000", "ccr=U"),
            ("mr=07 a2=01", "ccr=E"),
            ("mr=07 a1=800000", "ccr=-"),
            ("mr=07 a1=400000", "ccr=U"),
            ("mr=0b a1=400000", "ccr=E"),
            ("mr=0b a1=200000", "ccr=-"),
            ("mr=0b a1=100000", "ccr=U"),
        ],
    );
}

/// A.4, L.
#[test]
fn the_limit_bit_outlasts_the_overflow() {
    check_one("add x0,a", "x0=400000 ccr=LV", "a1=400000 ccr=L");
}

/// A.6, TFR. The first case is its example.
#[test]
fn tfr_copies_without_limiting() {
    check_one("tfr a,b", "a=01:234567:89abcd b=ff:ffffff:ffffff", "b=01:234567:89abcd");
    check_one("tfr x0,a", "x0=876543 a0=1 ccr=Z", "a=ff:876543:000000");
}

/// A.6, Tcc, with its example's code. Each condition is tried in `program_control`.
#[test]
fn tcc_copies_a_value_and_a_pointer_together() {
    check(
        "cmp x0,a | tgt x0,a r0,r1",
        &[("x0=200000 a1=600000 r0=7", "a1=200000 r1=7"), ("x0=200000 a1=100000 r0=7", "ccr=UNC")],
    );
}

/// The four cases of figure 4-9, and then a negative tie and an overflow.
#[test]
fn rnd_takes_a_tie_to_the_even_word() {
    check(
        "rnd a",
        &[
            ("a=00:000004:7fffff", "a=00:000004:000000 ccr=U"),
            ("a=00:000004:800001", "a=00:000005:000000 ccr=U"),
            ("a=00:000004:800000", "a=00:000004:000000 ccr=U"),
            ("a=00:000005:800000", "a=00:000006:000000 ccr=U"),
            ("a=ff:ffffff:800000", "a=00:000000:000000 ccr=UZ"),
            ("a=7f:ffffff:800001", "a=80:000000:000000 ccr=LEUNV"),
        ],
    );
}

/// A.6, RND, the table of rounding positions.
#[test]
fn scaling_moves_the_rounding_position() {
    check(
        "rnd a",
        &[
            ("mr=07 a=00:000003:000000", "a=00:000004:000000 ccr=U"),
            ("mr=07 a=00:000005:000000", "a=00:000004:000000 ccr=U"),
            ("mr=07 a=00:000005:000001", "a=00:000006:000000 ccr=U"),
            ("mr=0b a=00:000001:400000", "a=00:000001:000000 ccr=U"),
            ("mr=0b a=00:000001:400001", "a=00:000001:800000 ccr=U"),
            ("mr=0b a=00:000001:c00000", "a=00:000002:000000 ccr=U"),
        ],
    );
}

/// A.6, DIV: its operation, with like signs, unlike signs and a shift that overflows.
#[test]
fn div_makes_one_bit_of_a_quotient() {
    check(
        "div x0,a",
        &[
            ("x0=400000 a1=200000", "a1=0 ccr=C"),
            ("x0=400000 a1=100000", "a=ff:e00000:000000"),
            ("x0=400000 a=ff:e00000:000000 ccr=C", "a=00:000000:000001"),
            ("x0=400000 a2=40", "a=7f:c00000:000000 ccr=LVC"),
        ],
    );
}

/// A.6, the numbers of DIV's example.
#[test]
fn twenty_four_divs_leave_the_quotient_in_the_low_word() {
    check_one("rep #24 | div x0,a", "x0=123456 a=00:0e66d7:f2832c", "a=ff:edccaa:654321");
}

/// A.6, NORM. The first case is its example.
#[test]
fn norm_shifts_until_normal_and_counts_the_shifts() {
    check(
        "tst a | rep #$2f | norm r3,a",
        &[
            ("a0=1", "a=00:400000:000000 r3=ffd2"),
            ("a2=01", "a=00:400000:000000 r3=2"),
            ("a1=400000", UNCHANGED),
            ("a1=0", "ccr=UZ"),
            ("a1=200000 ccr=C", "a1=400000 r3=ffff"),
        ],
    );
}
