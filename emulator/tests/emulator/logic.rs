//! The logical instructions (7.3.2), and the arithmetic shifts. In each test, an instruction's first
//! case is the example of its entry in A.6.

use crate::case::{check, check_one};

/// A.6, AND, OR, EOR and NOT. N and Z describe that word alone, and E, U and C stay.
#[test]
fn logic_works_on_the_middle_word() {
    check(
        "and x0,a",
        &[
            ("x0=ff0000 a=00:123456:789abc", "a1=120000"),
            ("x0=0f0f0f a=ff:f0f0f0:ffffff ccr=EUNVC", "a1=0 ccr=EUZC"),
        ],
    );
    check(
        "or y1,b",
        &[
            ("y1=ff0000 b=00:123456:789abc", "b1=ff3456 ccr=N"),
            ("y1=000003 b=80:000005:000000 ccr=ZV", "b1=7 ccr=-"),
        ],
    );
    check(
        "eor y1,b",
        &[("y1=3 b1=5", "b1=6"), ("y1=876543 b=12:876543:000001 ccr=VC", "b1=0 ccr=ZC")],
    );
    check(
        "not a",
        &[("a=00:123456:789abc", "a1=edcba9 ccr=N"), ("a=ff:ffffff:ffffff ccr=NV", "a1=0 ccr=Z")],
    );
}

/// A.6, ANDI and ORI.
#[test]
fn andi_and_ori_change_one_byte_of_the_control_registers() {
    check_one("andi #$fe,ccr", "ccr=EUC", "ccr=EU");
    check_one("andi #$fc,mr", "mr=0b ccr=LVC", "mr=08");
    check_one("andi #$fb,omr", "omr=6", "omr=2");
    check_one("ori #$8,mr", "mr=03", "mr=0b");
    check_one("ori #$48,ccr", "ccr=C", "ccr=LNC");
    check_one("ori #$4,omr", "omr=2", "omr=6");
}

/// A.6, ASL and ASR.
#[test]
fn arithmetic_shifts_move_all_56_bits() {
    check(
        "asl a",
        &[
            ("a=a5:012345:012345", "a=4a:02468a:02468a ccr=LEUVC"),
            ("a=ff:c00000:800000", "a=ff:800001:000000 ccr=NC"),
            ("a1=800000 ccr=VC", "a=01:000000:000000 ccr=EU"),
        ],
    );
    check(
        "asr b",
        &[
            ("b=a8:a86420:a86421", "b=d4:543210:543210 ccr=ENC"),
            ("b=01:000001:000000 ccr=VC", "b=00:800000:800000 ccr=E"),
            ("b0=1", "b0=0 ccr=UZC"),
        ],
    );
}

/// A.6, LSL and LSR.
#[test]
fn logical_shifts_bring_a_zero_into_the_middle_word() {
    check(
        "lsl b",
        &[("b=00:f01234:13579b", "b1=e02468 ccr=NC"), ("b=00:000000:ffffff ccr=VC", "ccr=Z")],
    );
    check(
        "lsr a",
        &[
            ("a=37:444445:828180", "a1=222222 ccr=C"),
            ("a=ff:800000:000000 ccr=NVC", "a1=400000 ccr=-"),
        ],
    );
}

/// A.6, ROL and ROR.
#[test]
fn rotations_go_through_the_carry() {
    check("rol a", &[("ccr=C", "a1=1 ccr=-"), ("a1=c00000 ccr=V", "a1=800000 ccr=NC")]);
    check("ror b", &[("b=00:000001:222222", "b1=0 ccr=ZC"), ("b1=2 ccr=VC", "b1=800001 ccr=N")]);
}
