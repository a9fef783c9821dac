//! The addressing modes (5.3.1), and linear, modulo and reverse-carry arithmetic (5.3.2).

use crate::case::{UNCHANGED, check, check_from, check_one};

/// 5.3.1.1 to 5.3.1.7, in order.
#[test]
fn each_mode_has_its_address_and_its_update() {
    check_from(
        "r2=20 n2=4 x1=a5b4c6",
        &[
            ("move x1,x:(r2)", "x:20=a5b4c6"),
            ("move x1,x:(r2)+", "x:20=a5b4c6 r2=21"),
            ("move x1,x:(r2)-", "x:20=a5b4c6 r2=1f"),
            ("move x1,x:(r2)+n2", "x:20=a5b4c6 r2=24"),
            ("move x1,x:(r2)-n2", "x:20=a5b4c6 r2=1c"),
            ("move x1,x:(r2+n2)", "x:24=a5b4c6"),
            ("move x1,x:-(r2)", "x:1f=a5b4c6 r2=1f"),
        ],
    );
}

/// 5.3.1.
#[test]
fn each_pointer_has_an_offset_and_a_modifier_of_its_own() {
    for n in 0..8 {
        let before = format!("r{n}=12 n{n}=3 m{n}=3");
        check_one(&format!("move (r{n})+n{n}"), &before, &format!("r{n}=11"));
    }
}

/// A.6, LUA. The first case is its example.
#[test]
fn lua_puts_the_updated_address_elsewhere() {
    check("lua (r0)+n0,r1", &[("r0=3 n0=5 r1=4", "r1=8"), ("r0=3 n0=5 m0=5", "r1=2")]);
    check_one("lua (r0)-,n3", "r0=3", "n3=2");
}

/// 5.3.2.1. By A.4, it sets no condition code.
#[test]
fn linear_arithmetic_wraps_at_16_bits() {
    check_one("move (r0)+", "r0=ffff", "r0=0");
    check_one("move (r0)-", "r0=0", "r0=ffff");
    check_one("move (r0)+n0", "r0=10 n0=fffd", "r0=d");
}

/// 5.3.2.2, with the buffer of figure 5-13: 21 words, from $40 to $54.
#[test]
fn a_modulo_pointer_wraps_at_both_ends_of_its_buffer() {
    check("move (r2)+", &[("m2=14 r2=53", "r2=54"), ("m2=14 r2=54", "r2=40")]);
    check("move (r2)-", &[("m2=14 r2=41", "r2=40"), ("m2=14 r2=40", "r2=54")]);
    check_from(
        "m2=14 n2=f r2=4b x0=123456",
        &[
            ("move x0,x:(r2)+n2", "x:4b=123456 r2=45"),
            ("move x0,x:(r2)-n2", "x:4b=123456 r2=51"),
            ("move x0,x:(r2+n2)", "x:45=123456"),
        ],
    );
    check_one("move (r2)+n2", "m2=14 n2=fffe r2=40", "r2=53");
    check_one("move x0,x:-(r2)", "m2=14 r2=40 x0=123456", "x:54=123456 r2=54");
}

/// Figure 5-12.
#[test]
fn an_offset_of_whole_blocks_goes_to_another_buffer() {
    check_from("m2=14 n2=40 r2=4b", &[("move (r2)+n2", "r2=8b"), ("move (r2)-n2", "r2=b")]);
}

/// The last example of 5.3.2.2.
#[test]
#[ignore = "the emulator takes an offset of 0 for a whole number of blocks, and does not wrap"]
fn a_pointer_past_its_buffer_wraps_even_with_no_offset() {
    check("move (r0)+n0", &[("m0=5 r0=6", "r0=0"), ("m0=5 r0=5", UNCHANGED)]);
}

/// Table 5-5.
#[test]
fn reverse_carry_visits_a_buffer_in_bit_reversed_order() {
    for step in [3072, 3584, 3328, 3840, 3200, 3712].windows(2) {
        let before = format!("m0=0 n0=200 r0={:x}", step[0]);
        check_one("move (r0)+n0", &before, &format!("r0={:x}", step[1]));
    }
}

/// 5.3.2.3: the carry out of bit 0 is lost, and every bit of the offset counts.
#[test]
fn reverse_carry_adds_from_the_top_bit_down() {
    check("move (r0)+n0", &[("m0=0 n0=8 r0=4f", "r0=40"), ("m0=0 n0=c r0=48", "r0=42")]);
}
