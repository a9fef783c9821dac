//! Products of signed fractions (4.2). Condition codes follow from A.4.

use crate::case::{check, check_from, check_one};

/// A.6, MPY. The first case is its example.
#[test]
fn mpy_replaces_the_accumulator_and_keeps_the_carry() {
    check_one("mpy -x1,y1,a", "x1=800000 y1=c00000", "a=ff:c00000:000000 ccr=UN");
    check(
        "mpy x0,y0,b",
        &[
            ("x0=800000 y0=800000", "b=00:800000:000000 ccr=E"),
            ("x0=7fffff y0=800000", "b=ff:800001:000000 ccr=N"),
            ("x0=123456 b=12:345678:9abcde ccr=VC", "b=00:000000:000000 ccr=UZC"),
        ],
    );
}

/// Figure 4-8.
#[test]
fn a_product_has_a_zero_as_its_lowest_bit() {
    check_one("mpy x0,y0,a", "x0=1 y0=1", "a0=2 ccr=U");
}

/// The sources are 1, 2, 3 and 5 eighths, so each pair has a product of its own.
#[test]
fn each_pair_of_sources_can_be_multiplied() {
    check_from(
        "x0=100000 x1=200000 y0=300000 y1=500000",
        &[
            ("mpy x0,x0,a", "a1=020000 ccr=U"),
            ("mpy x1,x0,a", "a1=040000 ccr=U"),
            ("mpy y0,x0,a", "a1=060000 ccr=U"),
            ("mpy x0,y1,a", "a1=0a0000 ccr=U"),
            ("mpy x1,y0,a", "a1=0c0000 ccr=U"),
            ("mpy y0,y0,a", "a1=120000 ccr=U"),
            ("mpy y1,x1,a", "a1=140000 ccr=U"),
            ("mpy y1,y0,a", "a1=1e0000 ccr=U"),
        ],
    );
}

/// A.6, MPYR: its example, and then the ties of figure 4-9.
#[test]
fn mpyr_rounds_the_product() {
    check_one("mpyr -y0,y0,b", "y0=654321", "b=ff:afe3ed:000000 ccr=N");
    check(
        "mpyr x0,y0,a",
        &[
            ("x0=1 y0=400000", "ccr=UZ"),
            ("x0=3 y0=400000", "a1=2 ccr=U"),
            ("x0=5 y0=400000", "a1=2 ccr=U"),
        ],
    );
}

/// A.6, MAC. The first case is its example.
#[test]
fn mac_adds_the_product_and_makes_no_carry() {
    check(
        "mac x0,x0,a",
        &[
            ("x0=123456 a1=100000", "a=00:1296cd:9619c8 ccr=U"),
            ("x0=400000 a=ff:e00000:000000", "a=00:000000:000000 ccr=UZ"),
            ("x0=800000 a=7f:c00000:000000", "a=80:400000:000000 ccr=LENV"),
        ],
    );
    check_one("mac -x0,x0,a", "x0=400000 a1=100000", "a=ff:f00000:000000 ccr=UN");
}

/// A.6, MACR: its example, and then two quarters of a bit that make a tie only together.
#[test]
fn macr_rounds_the_sum() {
    check_one(
        "macr x0,y0,b b,x0 y:(r4)+n4,y0",
        "x0=123456 y0=123456 b1=100000 n4=2 y:0=987654",
        "b=00:1296ce:000000 x0=100000 y0=987654 r4=2 ccr=U",
    );
    check(
        "macr x0,y0,a",
        &[
            ("x0=1 y0=200000 a=00:000001:400000", "a=00:000002:000000 ccr=U"),
            ("x0=1 y0=200000 a=00:000002:400000", "a=00:000002:000000 ccr=U"),
        ],
    );
}
