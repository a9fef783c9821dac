//! The move instructions (7.3.5), and the limiting and scaling of an accumulator that is read.

use crate::case::{check, check_from, check_one};

/// 4.2, and the examples of MOVE and of the Y: move in A.6.
#[test]
fn a_word_fills_a_whole_accumulator_but_only_the_part_that_is_named() {
    check_from(
        "x0=234567 y0=876543 a=ff:ffffff:ffffff",
        &[
            ("move x0,a1", "a1=234567"),
            ("move x0,a0", "a0=234567"),
            ("move x0,a2", "a2=67"),
            ("move #$123456,a", "a=00:123456:000000"),
            ("move y0,b", "b=ff:876543:000000"),
        ],
    );
}

/// A.6, the immediate short move.
#[test]
fn a_short_immediate_is_a_fraction_or_an_integer_by_its_destination() {
    check_from(
        "b=12:345678:9abcde",
        &[
            ("move #<$18,r1", "r1=18"),
            ("move #<$83,n7", "n7=83"),
            ("move #<$83,b1", "b1=83"),
            ("move #<$3f,x0", "x0=3f0000"),
            ("move #<$83,b", "b=ff:830000:000000"),
        ],
    );
}

/// A.6, the Y: move, and 7.2.2.1.
#[test]
fn a_narrow_register_takes_the_low_bits_and_only_an_extension_has_a_sign() {
    check_from(
        "y:5=abcdef r2=8001 a2=80",
        &[("move y:$5,n5", "n5=cdef"), ("move r2,y:$5", "y:5=008001"), ("move a2,x0", "x0=ffff80")],
    );
}

/// Figure 4-4 and table 4-1.
#[test]
fn a_whole_accumulator_is_limited_when_read() {
    check(
        "move a,x0",
        &[
            ("a=00:800000:000000", "x0=7fffff ccr=L"),
            ("a=00:7fffff:ffffff", "x0=7fffff"),
            ("a=ff:800000:000000", "x0=800000"),
            ("a=ff:7fffff:ffffff", "x0=800000 ccr=L"),
        ],
    );
    check_one("move a1,x0", "a=00:800000:000000", "x0=800000");
}

/// Table 4-1, and A.6, the L: move, whose example has this A.
#[test]
fn a_long_store_limits_one_number_or_two() {
    check_from(
        "a=01:234567:89abcd b=80:000001:000002 x=111111:222222",
        &[
            ("move a,l:$34", "x:34=7fffff y:34=ffffff ccr=L"),
            ("move b,l:$34", "x:34=800000 y:34=000000 ccr=L"),
            ("move ab,l:$34", "x:34=7fffff y:34=800000 ccr=L"),
            ("move ba,l:$34", "x:34=800000 y:34=7fffff ccr=L"),
            ("move a10,l:$34", "x:34=234567 y:34=89abcd"),
            ("move x,l:$34", "x:34=111111 y:34=222222"),
        ],
    );
}

/// 4.2, and A.6, the L: move.
#[test]
fn a_long_load_takes_its_high_word_from_x() {
    check_from(
        "x:8=876543 y:8=123456 a=12:000000:000001",
        &[
            ("move l:$8,a", "a=ff:876543:123456"),
            ("move l:$8,a10", "a=12:876543:123456"),
            ("move l:$8,ab", "a=ff:876543:000000 b=00:123456:000000"),
            ("move l:$8,y", "y=876543:123456"),
        ],
    );
}

/// 4.1.5.2, and A.4 for the bits that count as overflow. MR is $07 to scale down, and $0B to scale up.
#[test]
fn scaling_shifts_an_accumulator_before_it_is_limited() {
    check(
        "move a,x0",
        &[
            ("mr=07 a=00:800000:000000", "x0=400000"),
            ("mr=07 a=01:000000:000000", "x0=7fffff ccr=L"),
            ("mr=0b a=00:200000:800000", "x0=400001"),
            ("mr=0b a=00:400000:000000", "x0=7fffff ccr=L"),
            ("mr=0b a=ff:bfffff:000000", "x0=800000 ccr=L"),
        ],
    );
    check_one("move a,l:$0", "mr=07 a=00:000003:000002", "x:0=000001 y:0=800001");
    check_one("move a1,x0", "mr=0b a1=200000", "x0=200000");
}

/// A.6, the X:R, R:Y and X:Y: moves.
#[test]
fn two_words_move_in_one_instruction() {
    check_from(
        "r0=10 r4=20 n4=23 x:10=111111 y:20=222222 a1=333333 x0=444444 y0=555555",
        &[
            ("move x:(r0)+,x1 a,y1", "x1=111111 y1=333333 r0=11"),
            ("move a,x1 y:(r4)-,y1", "x1=333333 y1=222222 r4=1f"),
            ("move a,x:(r0) x0,a", "x:10=333333 a1=444444"),
            ("move y0,a a,y:(r4)", "y:20=333333 a1=555555"),
            ("move x0,x:(r0)+ y0,y:(r4)+n4", "x:10=444444 y:20=555555 r0=11 r4=43"),
            ("move x:(r0),b y:(r4),y1", "b1=111111 y1=222222"),
        ],
    );
}

/// A.6, the Y: move, on sources that the operation shares.
#[test]
fn an_operation_and_its_move_both_read_the_old_values() {
    check_one("add x0,a a,x0", "x0=1 a1=2", "a1=3 x0=2 ccr=U");
}

/// A.6, MOVEC. The first case is its example.
#[test]
fn movec_reaches_the_control_registers() {
    check_from(
        "lc=100 x0=123456 y:3=00034a",
        &[
            ("movec lc,x0", "x0=000100"),
            ("movec x0,la", "la=3456"),
            ("movec #$1f,m2", "m2=1f"),
            ("movec y:$3,sr", "ccr=LNV"),
            ("movec sr,x:$3", "x:3=000300"),
        ],
    );
}

/// A.6, MOVEC.
#[test]
fn ssh_pushes_and_pops_and_ssl_does_neither() {
    check_from(
        "sp=1 stack1=1111:2222 x0=3333",
        &[
            ("movec x0,ssh", "sp=2 stack2=3333:0000"),
            ("movec ssh,x0", "sp=0 x0=1111"),
            ("movec x0,ssl", "stack1=1111:3333"),
            ("movec ssl,x0", "x0=2222"),
        ],
    );
}

/// A.6, MOVEM. The first case is its example.
#[test]
fn movem_reaches_program_memory() {
    check_from(
        "r5=100 n5=20 p:120=000116 a2=01",
        &[
            ("movem p:(r5+n5),lc", "lc=116"),
            ("movem a,p:(r5)+", "p:100=7fffff r5=101 ccr=L"),
            ("movem n5,p:<$3f", "p:3f=20"),
        ],
    );
}

/// A.6, MOVEP. The first case is its example.
#[test]
fn movep_reaches_the_peripherals() {
    check_from(
        "x:fffe=00ffff r0=80 p:80=123456",
        &[
            ("movep #$1113,x:<<$fffe", "x:fffe=1113"),
            ("movep x:<<$fffe,y0", "y0=00ffff"),
            ("movep x:<<$fffe,y:(r0)+", "y:80=00ffff r0=81"),
            ("movep p:(r0),y:<<$ffc0", "y:ffc0=123456"),
        ],
    );
}
