//! The bit manipulation instructions (7.3.3). Each leaves the bit's old value in C.

use crate::case::{UNCHANGED, check, check_from, check_one};

/// A.6, BCHG. The first case is its example.
#[test]
fn bchg_inverts_a_bit() {
    check(
        "bchg #7,x:<<$ffe2",
        &[("x:ffe2=0", "x:ffe2=80"), ("x:ffe2=ffffff", "x:ffe2=ffff7f ccr=C")],
    );
}

/// A.6, BCLR. The first case is its example.
#[test]
fn bclr_clears_a_bit() {
    check(
        "bclr #$e,x:<<$ffe4",
        &[("x:ffe4=ffffff", "x:ffe4=ffbfff ccr=C"), ("x:ffe4=ffbfff ccr=C", "ccr=-")],
    );
}

/// A.6, BSET. The first case is its example.
#[test]
fn bset_sets_a_bit() {
    check("bset #0,x:<<$ffe5", &[("x:ffe5=0", "x:ffe5=1"), ("x:ffe5=1", "ccr=C")]);
}

/// A.6, BTST.
#[test]
fn btst_changes_only_the_carry() {
    check(
        "btst #1,x:<<$ffee",
        &[("x:ffee=2", "ccr=C"), ("x:ffee=fffffd ccr=LEUNZVC", "ccr=LEUNZV")],
    );
}

#[test]
fn the_bit_can_be_in_either_memory_or_in_a_register() {
    check_from(
        "r1=20 y:20=1 x1=800000",
        &[
            ("bset #23,x:<$3f", "x:3f=800000"),
            ("bset #4,y:>$80", "y:80=10"),
            ("bclr #0,y:(r1)+", "y:20=0 r1=21 ccr=C"),
            ("bchg #23,x1", "x1=0 ccr=C"),
            ("bset #15,n2", "n2=8000"),
            ("btst #4,r1", UNCHANGED),
        ],
    );
}

/// A.6, the condition codes of BCHG, BCLR and BSET.
#[test]
fn in_sr_only_the_named_bit_changes() {
    check_from(
        "ccr=V",
        &[("bchg #1,sr", "ccr=-"), ("bclr #9,sr", "mr=01"), ("bset #3,sr", "ccr=NV")],
    );
}

/// A.6, BTST.
#[test]
fn testing_a_bit_of_ssh_pops_the_stack() {
    check_one("btst #2,ssh", "sp=1 stack1=0004:0000", "sp=0 ccr=C");
}
