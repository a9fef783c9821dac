//! Every variant of every library class against its formula in floating point, and its clocks against
//! the Music Kit's.

use std::f64::consts::{PI, TAU};

use patchpoint_engine::unit_generators::classes::*;
use patchpoint_engine::unit_generators::{Role, Variant};
use patchpoint_engine::units::*;

use super::*;

const TICKS: usize = 12;
const LSB: f64 = 1.0 / FULL_SCALE;

/// A unit generator with random signals on its inputs.
struct Bench {
    orchestra: Orchestra,
    unit: Unit,
    variant: &'static Variant,
}

impl Bench {
    fn set(&mut self, values: &[(&patchpoint_engine::unit_generators::Argument, f64)]) {
        values
            .iter()
            .for_each(|&(argument, value)| self.orchestra.set_fraction(self.unit, argument, value));
    }

    fn table(&mut self, kind: DataKind, entry: impl Fn(usize) -> f64) -> Data {
        let table = self.orchestra.allocate_data(None, kind).unwrap();
        self.orchestra.load_data(table, (0..table.words()).map(|index| word(entry(index))));
        table
    }
}

/// `formula` is given the inputs of each sample in turn, and returns the two channels. A class with an
/// output is heard on the left. Each variant runs with the output apart, and then on top of an input.
fn check_stereo<F: FnMut([f64; 3]) -> [f64; 2]>(
    class: &'static UnitClass,
    tolerance_lsb: f64,
    set_up: impl Fn(&mut Bench) -> F,
) {
    for (variant, in_place) in
        class.variants.iter().flat_map(|variant| [(variant, false), (variant, true)])
    {
        let mut orchestra = orchestra(1, 9000);
        let unit = orchestra.allocate_unit(class, variant, Placement::Anywhere).unwrap();
        let mut inputs = Vec::new();
        for port in class.ports().iter().filter(|port| port.role == Role::Input) {
            inputs.push(orchestra.allocate_data(None, DataKind::Words(16)).unwrap());
            orchestra.connect(unit, port, inputs[inputs.len() - 1]).unwrap();
        }
        let sign = class.argument("out").map_or(1.0, |out| {
            let patchpoint = inputs
                .first()
                .copied()
                .filter(|_| in_place)
                .unwrap_or_else(|| orchestra.allocate_data(None, DataKind::Words(16)).unwrap());
            orchestra.connect(unit, out, patchpoint).unwrap();
            listen(&mut orchestra, patchpoint, Space::X);
            -1.0
        });
        orchestra.set_unit_status(unit, Status::Running);
        let mut bench = Bench { orchestra, unit, variant };
        let mut formula = set_up(&mut bench);

        let (mut random, mut loudest) = (fastrand::Rng::with_seed(7), 0.0_f64);
        for tick in 0..TICKS {
            let signals = [(); 3].map(|()| [(); 16].map(|()| random.i32(-0x40_0000..0x40_0000)));
            inputs
                .iter()
                .zip(signals)
                .for_each(|(&input, signal)| bench.orchestra.load_data(input, signal.into_iter()));
            bench.orchestra.set_input(&[signals[0], signals[1]]);
            let output = bench.orchestra.tick();
            for index in 0..16 {
                let expected = formula(signals.map(|signal| f64::from(signal[index]) * LSB));
                for (side, expected) in output.iter().zip(expected) {
                    let error = (sign * f64::from(side[index]) * LSB
                        - expected.clamp(-1.0, 1.0 - LSB))
                        / LSB;
                    assert!(
                        error.abs() <= tolerance_lsb,
                        "{:?}, tick {tick}, sample {index}: off by {error} LSB",
                        bench.variant
                    );
                    loudest = loudest.max(expected.abs());
                }
            }
        }
        assert!(loudest > 0.05, "{variant:?} was too quiet to tell");
    }
}

fn check<F: FnMut([f64; 3]) -> f64>(
    class: &'static UnitClass,
    tolerance_lsb: f64,
    set_up: impl Fn(&mut Bench) -> F,
) {
    check_stereo(class, tolerance_lsb, |bench| {
        let mut formula = set_up(bench);
        move |inputs| [formula(inputs), 0.0]
    });
}

#[test]
fn arithmetic() {
    check(&constant::CLASS, 0.5, |bench| (bench.set(&[(constant::VALUE, -0.3)]), |_| -0.3).1);
    check(&scale::CLASS, 1.0, |bench| {
        (bench.set(&[(scale::GAIN, 0.7)]), |[x, ..]: [f64; 3]| 0.7 * x).1
    });
    check(&add2::CLASS, 0.0, |_| |[a, b, _]| a + b);
    check(&mul2::CLASS, 0.5, |_| |[a, b, _]| a * b);
    check(&mul1add2::CLASS, 0.5, |_| |[a, b, c]| a + b * c);
    check(&scl1add2::CLASS, 1.0, |bench| {
        (bench.set(&[(scl1add2::GAIN, -0.6)]), |[a, b, _]: [f64; 3]| -0.6 * a + b).1
    });
    check(&scl2add2::CLASS, 1.0, |bench| {
        (bench.set(&[(scl2add2::GAIN1, 0.3), (scl2add2::GAIN2, -0.9)]), |[a, b, _]: [f64; 3]| {
            0.3 * a - 0.9 * b
        })
            .1
    });
    check(&interp::CLASS, 0.5, |_| |[a, b, c]| a + (b - a) * c);
}

#[test]
fn envelopes() {
    let rate = |t60_seconds: f64| 1.0 - 0.001_f64.powf(1.0 / (t60_seconds * RATE));
    check(&asymp::CLASS, 40.0, |bench| {
        asymp_towards(&mut bench.orchestra, bench.unit, 0.8, 0.01);
        let mut y = 0.0;
        move |_| (y, y += rate(0.01) * (0.8 - y)).0
    });
    check(&asympenv::CLASS, 40.0, |bench| {
        let tick = 16.0 / RATE;
        asympenv_play(
            &mut bench.orchestra,
            bench.unit,
            &[[0.8, 0.005, 3.0 * tick], [-0.4, 0.01, 2.0 * tick], [0.2, 0.004, tick]],
        )
        .unwrap();
        let (mut y, mut samples) = (0.0, 0..);
        move |_| {
            let (target, t60) = match samples.next().unwrap() / 16 {
                0..3 => (0.8, 0.005),
                3..5 => (-0.4, 0.01),
                _ => (0.2, 0.004),
            };
            (y, y += rate(t60) * (target - y)).0
        }
    });
    check(&ramp::CLASS, 1.0, |bench| {
        ramp_between(&mut bench.orchestra, bench.unit, -0.5, 1.0, 150.0 / RATE);
        let mut samples = 0..;
        move |_| -0.5 + 0.01 * f64::from(samples.next().unwrap())
    });
    check(&env_follow::CLASS, 30.0, |bench| {
        env_follow_release(&mut bench.orchestra, bench.unit, 0.002);
        let mut y = 0.0;
        move |[x, ..]| (y = x.abs().max((1.0 - rate(0.002)) * y), y).1
    });
}

fn wave(index: usize) -> f64 {
    0.9 * (TAU * (index % 64) as f64 / 64.0 + 1.0).sin()
}

fn between(position: f64, entry: impl Fn(usize) -> f64) -> f64 {
    entry(position as usize)
        + (entry(position as usize + 1) - entry(position as usize)) * position.fract()
}

#[test]
fn a_partial_adds_a_ramped_wave_into_the_left_channel() {
    check_stereo(&partial::CLASS, 6.0, |bench| {
        let table = bench.table(DataKind::Words(65), wave);
        partial_start(&mut bench.orchestra, bench.unit, table, RATE * 1.375 / 64.0, 0).unwrap();
        bench.set(&[(partial::SLOPE, 0.004)]);
        let mut samples = (0..).map(f64::from);
        move |_| samples.next().map(|n| [0.004 * n * between(1.375 * n, wave), 0.0]).unwrap()
    });
}

#[test]
fn oscillators() {
    for hertz in [1234.0, -9876.0] {
        check(&oscg::CLASS, 1.0, |bench| {
            let table = bench.table(DataKind::Modulo(64), wave);
            oscg_table(&mut bench.orchestra, bench.unit, table, 0.3).unwrap();
            oscg_hertz(&mut bench.orchestra, bench.unit, table, hertz);
            bench.set(&[(oscg::AMPLITUDE, 0.5)]);
            let mut phase = 0.3 * 64.0_f64;
            move |_| (0.5 * wave(phase.rem_euclid(64.0) as usize), phase += hertz * 64.0 / RATE).0
        });
    }
    for (class, interpolates) in [(&oscgaf::CLASS, false), (&oscgafi::CLASS, true)] {
        check(class, 1.5, |bench| {
            let table = bench.table(DataKind::Words(64), wave);
            oscgaf_table(&mut bench.orchestra, bench.unit, table, 0.125).unwrap();
            assert_eq!(
                oscgaf_frequency_signal(&bench.orchestra, table, RATE),
                0.25,
                "that is a whole table for each sample"
            );
            let mut phase = 0.0_f64;
            move |[amplitude, frequency, _]| {
                let place = phase.rem_euclid(64.0);
                phase += 32.0 * frequency;
                amplitude * between(if interpolates { place } else { place.floor() }, wave)
            }
        });
    }
    check(&tablooki::CLASS, 1.5, |bench| {
        let curve = bench.table(DataKind::Words(41), wave);
        tablooki_curve(&mut bench.orchestra, bench.unit, curve).unwrap();
        |[x, ..]| between(20.0 + 20.0 * x, wave)
    });
}

#[test]
fn noise() {
    for (class, hold) in [(&unoise::CLASS, 1), (&snoise::CLASS, 16)] {
        check(class, 0.0, |bench| {
            bench.orchestra.set(bench.unit, unoise::SEED, 1234);
            let (mut seed, mut samples) = (1234_i32, 1..);
            move |_| {
                let sample = f64::from(seed << 8 >> 8) * LSB;
                seed = if samples.next().unwrap() % hold == 0 {
                    seed.wrapping_mul(5_609_937).wrapping_add(1)
                } else {
                    seed
                };
                sample
            }
        });
    }
}

#[test]
fn filters() {
    check(&onepole::CLASS, 4.0, |bench| {
        onepole_lowpass(&mut bench.orchestra, bench.unit, 3000.0, 1.0);
        let (pole, mut y) = ((-TAU * 3000.0 / RATE).exp(), 0.0);
        move |[x, ..]| (y = (1.0 - pole) * x + pole * y, y).1
    });
    check(&onezero::CLASS, 1.0, |bench| {
        bench.set(&[(onezero::COEFFICIENT_B0, 0.3), (onezero::COEFFICIENT_B1, -0.8)]);
        let mut last = 0.0;
        move |[x, ..]| 0.3 * x - 0.8 * std::mem::replace(&mut last, x)
    });
    check(&allpass1::CLASS, 2.0, |bench| {
        allpass1_delay(&mut bench.orchestra, bench.unit, 0.6, 0.01);
        let (c, mut last, mut y) = (0.4 / 1.6, 0.0, 0.0);
        move |[x, ..]| (y = c * (x - y) + std::mem::replace(&mut last, x), y).1
    });
    check(&biquad::CLASS, 20.0, |bench| {
        biquad_coefficients(&mut bench.orchestra, bench.unit, 0.25, [1.25, -0.5], [-1.25, 0.625]);
        let mut w = [0.0; 2];
        move |[x, ..]| {
            let new = 0.25 * x + 1.25 * w[0] - 0.625 * w[1];
            (new + 1.25 * w[0] - 0.5 * w[1], w = [new, w[0]]).0
        }
    });
}

#[test]
fn the_state_variable_filter() {
    for (response, pick) in
        [(Response::Lowpass, 0), (Response::Bandpass, 1), (Response::Highpass, 2)]
    {
        // Its table of cutoffs is interpolated, which is good to a part in a thousand.
        check(&svf::CLASS, 0.002 / LSB, |bench| {
            svf_prepare(&mut bench.orchestra, bench.unit).unwrap();
            svf_response(&mut bench.orchestra, bench.unit, response, 3.0, 0.5);
            let (mut states, mut g, mut samples) = ([0.0; 2], 0.0, 0..);
            move |[x, cutoff, _]| {
                if samples.next().unwrap() % 16 == 0 {
                    let hertz = 512.0 * (8.0 * cutoff).exp2();
                    assert!((svf_cutoff_signal(hertz) - cutoff).abs() < 1e-12);
                    g = (PI * hertz / RATE).tan();
                }
                let high = (0.5 * x - (1.0 / 3.0 + g) * states[0] - states[1])
                    / (1.0 + g * (g + 1.0 / 3.0));
                let band = states[0] + g * high;
                let low = states[1] + g * band;
                states = [band + g * high, low + g * band];
                [low, band, high][pick]
            }
        });
    }
}

#[test]
fn delays_and_switches() {
    type Through = fn(&mut Orchestra, Unit, Data) -> Result<(), Shortage>;
    for (class, kind, through) in [
        (&delay::CLASS, DataKind::Words(23), delay_through as Through),
        (&delaym::CLASS, DataKind::Modulo(23), delaym_through),
    ] {
        check(class, 0.0, |bench| {
            let line = bench.table(kind, |_| 0.0);
            through(&mut bench.orchestra, bench.unit, line).unwrap();
            let mut line = std::collections::VecDeque::from([0.0; 23]);
            move |[x, ..]| (line.push_back(x), line.pop_front().unwrap()).1
        });
    }
    check(&dswitch::CLASS, 0.5, |bench| {
        bench.set(&[(dswitch::GAIN, 0.5)]);
        dswitch_after(&mut bench.orchestra, bench.unit, 37.0 / RATE);
        let mut samples = 0..;
        move |[a, b, _]| if samples.next().unwrap() < 37 { 0.5 * a } else { b }
    });
    check(&dswitcht::CLASS, 0.5, |bench| {
        bench.set(&[(dswitcht::GAIN1, 0.5), (dswitcht::GAIN2, -0.25)]);
        dswitcht_after(&mut bench.orchestra, bench.unit, 48.0 / RATE);
        let mut samples = 0..;
        move |[a, b, _]| if samples.next().unwrap() < 48 { 0.5 * a } else { -0.25 * b }
    });
}

#[test]
fn inputs_and_outputs() {
    check(&in1a::CLASS, 0.5, |bench| {
        (bench.set(&[(in1a::GAIN, 0.5)]), |[left, ..]: [f64; 3]| 0.5 * left).1
    });
    check(&in1b::CLASS, 0.5, |bench| {
        (bench.set(&[(in1b::GAIN, 0.5)]), |[_, right, _]: [f64; 3]| 0.5 * right).1
    });
    check_stereo(&out1a::CLASS, 0.5, |bench| {
        (bench.set(&[(out1a::GAIN, 0.5)]), |[x, ..]: [f64; 3]| [0.5 * x, 0.0]).1
    });
    check_stereo(&out1b::CLASS, 0.5, |bench| {
        (bench.set(&[(out1b::GAIN, 0.5)]), |[x, ..]: [f64; 3]| [0.0, 0.5 * x]).1
    });
    for channel in [0, 1] {
        check_stereo(&out1n::CLASS, 0.5, |bench| {
            bench.set(&[(out1n::GAIN, 0.5)]);
            bench.orchestra.set(bench.unit, out1n::CHANNEL, channel);
            move |[x, ..]| [0, 1].map(|side| if side == channel { 0.5 * x } else { 0.0 })
        });
    }
    check_stereo(&out2sum::CLASS, 0.5, |bench| {
        bench.set(&[(out2sum::LEFT_GAIN, 0.75), (out2sum::RIGHT_GAIN, -0.25)]);
        bench.orchestra.set(bench.unit, out2sum::BUS, bus_address(5));
        let mut late = std::collections::VecDeque::from([0.0; 5]);
        move |[x, ..]| {
            (late.push_back(x), late.pop_front().map(|x| [0.75 * x, -0.25 * x]).unwrap()).1
        }
    });
}

#[test]
fn no_class_is_more_than_15_percent_dearer_than_the_music_kits() {
    // The cheapest and the costliest variant, in clocks a tick. Where only the inner loop is known, that
    // is counted with the 30 clocks of set-up that the other classes have on average.
    let looped = |cycles: u32| 32 * cycles + 30;
    let originals = [
        (&constant::CLASS, 42, 42),
        (&scale::CLASS, 48, 78),
        (&add2::CLASS, 78, 112),
        (&mul2::CLASS, 80, 112),
        (&mul1add2::CLASS, 88, 154),
        (&scl1add2::CLASS, 80, 114),
        (&scl2add2::CLASS, 82, 114),
        (&interp::CLASS, 122, 156),
        (&asymp::CLASS, 80, 80),
        (&asympenv::CLASS, 80, 80),
        (&oscg::CLASS, 120, 152),
        (&oscgaf::CLASS, 162, 194),
        (&oscgafi::CLASS, 456, 488),
        (&tablooki::CLASS, 464, 632),
        (&unoise::CLASS, 116, 116),
        (&snoise::CLASS, 56, 56),
        (&onepole::CLASS, 80, 84),
        (&onezero::CLASS, 82, 116),
        (&allpass1::CLASS, 116, 116),
        (&biquad::CLASS, looped(8), looped(8)),
        (&delay::CLASS, 248, 280),
        (&delaym::CLASS, 248, 280),
        (&dswitch::CLASS, 126, 158),
        (&dswitcht::CLASS, looped(1), looped(2)),
        (&env_follow::CLASS, looped(5), looped(5)),
        (&out2sum::CLASS, 158, 192),
        (&out1a::CLASS, 92, 128),
        (&out1b::CLASS, 92, 128),
    ];
    let mut too_dear = Vec::new();
    for (class, cheapest, costliest) in originals {
        let clocks = || class.variants.iter().map(|variant| variant.clocks(false, 0));
        let ours = (clocks().min().unwrap(), clocks().max().unwrap());
        if 100 * ours.0 > 115 * cheapest || 100 * ours.1 > 115 * costliest {
            too_dear.push((class, ours));
        }
    }
    assert!(too_dear.is_empty(), "{too_dear:?}");
}
