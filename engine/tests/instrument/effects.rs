//! Chorus, delay, reverb and limiter.

use patchpoint_engine::effects::{Reverb, ReverbSettings};

use super::*;

const BLIP: &str = "amp_attack=0.002 amp_decay=0.02 amp_sustain=0";

fn reverberated(input: &[f32], rate: f64, settings: ReverbSettings) -> [Signal; 2] {
    let mut reverb = Reverb::new(rate as f32);
    let ticks: Vec<_> = input
        .chunks_exact(16)
        .map(|tick| {
            let mut frames = [tick.try_into().unwrap(); 2];
            reverb.process(&mut frames, settings);
            frames
        })
        .collect();
    [0, 1].map(|side| Signal {
        samples: ticks.iter().flat_map(|frames| frames[side]).collect(),
        rate,
    })
}

fn impulse(rate: f64, seconds: f64, at: usize) -> Vec<f32> {
    (0..(rate * seconds) as usize).map(|index| f32::from(index == at)).collect()
}

#[test]
fn the_delay_follows_the_tempo_and_goes_from_side_to_side() {
    for rate in RATES {
        let mut player = Player::new(
            &format!("{BLIP} delay=50 delay_sync=1/4 delay_feedback=50 delay_tone=20k"),
            rate,
        );
        player.synth.set_tempo(150.0, None);
        let [left, right] = player.play(&[on(0.0, 69)], 1.1).sides.clone();
        assert_near(left.span(0.1..1.1).onset_seconds(1e-3).unwrap() + 0.1, 0.4, 0.001);
        assert_near(right.span(0.1..1.1).onset_seconds(1e-3).unwrap() + 0.1, 0.8, 0.001);
        let dry = left.span(0.0..0.1).level_db();
        assert_near(left.span(0.4..0.5).level_db() - dry, -6.02, 0.1);
        assert_near(right.span(0.8..0.9).level_db() - dry, -12.04, 0.1);
    }
}

#[test]
fn the_chorus_widens_and_keeps_the_level() {
    let chord = [48, 55, 64, 71, 74].map(|key| on(0.0, key));
    let [left, right] = Player::new("model=Wave chorus=100", RATE).play(&chord, 2.0).sides.clone();
    let side = Signal {
        samples: left.samples.iter().zip(&right.samples).map(|(a, b)| (a - b) / 2.0).collect(),
        rate: RATE,
    };
    assert!(side.level_db() > left.level_db() - 9.0);
    assert_near(left.level_db(), play("model=Wave", &chord, 2.0).level_db(), 1.5);
}

#[test]
fn the_reverb_decays_in_its_time_at_every_rate() {
    for rate in RATES {
        let settings =
            ReverbSettings { send: 1.0, decay_seconds: 1.5, damping: 0.0, predelay_seconds: 0.1 };
        let [left, _] = reverberated(&impulse(rate, 1.6, 0), rate, settings);
        assert_near(
            60.0 / (left.span(0.4..0.6).level_db() - left.span(1.4..1.6).level_db()),
            1.5,
            0.03,
        );
        assert!(left.span(0.001..0.1).peak() == 0.0);
    }
}

#[test]
fn the_reverb_is_dense_wide_and_darker_with_time() {
    let [left, right] = reverberated(
        &impulse(RATE, 1.0, 0),
        RATE,
        ReverbSettings { send: 1.0, decay_seconds: 2.0, damping: 0.5, predelay_seconds: 0.0 },
    );
    let [tail, other] = [&left, &right].map(|side| side.span(0.2..0.3));
    // Abel and Huang's echo density: the share of samples beyond one standard deviation, against that
    // of Gaussian noise. Separate echoes would give far less than 1.
    let moment = |power| {
        tail.samples.iter().map(|&sample| f64::from(sample).powi(power)).sum::<f64>()
            / tail.samples.len() as f64
    };
    let beyond =
        tail.samples.iter().filter(|&&sample| f64::from(sample * sample) > moment(2)).count();
    assert_near(beyond as f64 / tail.samples.len() as f64 / 0.3173, 1.0, 0.1);
    let correlation =
        tail.samples.iter().zip(&other.samples).map(|(a, b)| f64::from(a * b)).sum::<f64>()
            / tail.samples.len() as f64
            / moment(2);
    assert!(correlation.abs() < 0.2, "{correlation}");
    assert!(
        left.span(0.8..1.0).spectrum().centroid_hertz() < 0.7 * tail.spectrum().centroid_hertz()
    );
}

#[test]
fn the_reverb_is_linear_and_time_invariant() {
    let settings =
        ReverbSettings { send: 0.7, decay_seconds: 1.0, damping: 0.3, predelay_seconds: 0.01 };
    let response = &reverberated(&impulse(RATE, 1.0, 0), RATE, settings)[0].samples;
    let input: Vec<_> = impulse(RATE, 1.0, 0)
        .iter()
        .zip(impulse(RATE, 1.0, 1237))
        .map(|(first, second)| 0.5 * first - 0.25 * second)
        .collect();
    for (index, sample) in reverberated(&input, RATE, settings)[0].samples.iter().enumerate() {
        assert_near(
            (*sample).into(),
            (0.5 * response[index]
                - 0.25 * index.checked_sub(1237).map_or(0.0, |index| response[index]))
            .into(),
            1e-6,
        );
    }
}

#[test]
fn tails_end_in_exact_silence() {
    let mut player = Player::new(
        "chorus=50 delay=50 delay_feedback=50 delay_sync=Off delay_time=0.1 reverb=50 reverb_decay=1",
        RATE,
    );
    let silent_from = player.play(&[on(0.0, 60), off(0.1, 60)], 5.0).left().silent_from_seconds();
    assert!((1.5..4.5).contains(&silent_from) && player.synth.is_silent(), "{silent_from}");
}

#[test]
fn all_sound_off_ends_the_tails_without_a_click_and_spares_the_next_note() {
    let changes = format!("{SINE} chorus=50 reverb=50 reverb_decay=10 delay=50 delay_feedback=80");
    let cut = [on(0.0, 60), control(1.0, 0, 120, 0)];
    let signal = play(&changes, &cut, 1.5);
    assert_under(signal.silent_from_seconds(), 1.02, "silence");
    assert_under(signal.span(0.9..1.1).worst_above_db(8000.0, 0.005), -75.0, "click");
    let next = play(&changes, &[&cut[..], &[on(1.0, 72), off(1.2, 72)]].concat(), 2.5);
    assert_eq!(sounding(&next, 1.05..1.45, &[60, 72]), [72]);
    assert!(next.span(2.0..2.5).level_db() > -50.0);
}

#[test]
fn a_short_reverb_is_a_small_room() {
    for (rate, decay_seconds) in [(44_100.0, 0.2), (RATE, 0.3), (96_000.0, 0.3), (RATE, 0.6)] {
        let settings =
            ReverbSettings { send: 1.0, decay_seconds, damping: 0.0, predelay_seconds: 0.0 };
        let [mut left, _] = reverberated(&impulse(rate, 1.0, 0), rate, settings);
        left.samples[0] = 0.0;
        let energies = left.samples.iter().map(|&sample| f64::from(sample * sample));
        let mut to_come = energies.clone().sum::<f64>() / 2.0;
        let before_half = energies.take_while(|energy| {
            to_come -= energy;
            to_come > 0.0
        });
        let decay_seconds = f64::from(decay_seconds);
        assert_under(before_half.count() as f64 / rate, 0.15 * decay_seconds, decay_seconds);
        let [early, late] = [0.3, 0.8].map(|share| share * decay_seconds);
        let fall_db =
            left.span(early..early + 0.05).level_db() - left.span(late..late + 0.05).level_db();
        assert_near(fall_db, 30.0, 3.0);
    }
}

#[test]
fn the_limiter_does_not_crackle_as_a_chord_swells() {
    for rate in RATES {
        for (lowest, step, attack) in [(40, 3, 0.3), (28, 5, 0.1), (48, 2, 1.0)] {
            let chord: Vec<_> =
                (lowest..80).step_by(step).map(|key| strike(0.0, key, 127)).collect();
            let changes = format!("{SINE} level=3 amp_attack={attack}");
            let signal = Player::new(&changes, rate).play(&chord, 1.5).left();
            assert!((0.85..1.0).contains(&signal.peak()));
            assert_under(decibels(signal.above(3000.0).peak()), -60.0, (rate, lowest));
        }
    }
}

#[test]
fn the_limiter_leaves_normal_levels_alone_and_holds_the_rest_without_delay() {
    let chord: Vec<_> = (48..54).map(|key| on(0.0, key)).collect();
    let [limited, free] = ["limiter=On", "limiter=Off"].map(|changes| play(changes, &chord, 0.5));
    assert!(limited == free && free.peak() > 0.3);
    let [limited, free] = ["limiter=On", "limiter=Off"]
        .map(|changes| play(&format!("{changes} volume=12 level=6"), &chord, 0.5));
    assert!(
        free.peak() > 3.0
            && limited.peak() < 1.0
            && limited.onset_seconds(0.1) == free.onset_seconds(0.1)
    );
    let sine =
        play(&format!("{SINE} volume=12 level=6 pan=-100"), &[on(0.0, 33)], 1.0).span(0.3..1.0);
    assert!(
        sine.peak() > 0.9 && sine.spectrum().residue_db(55.0, 1) < -60.0,
        "it turns the level down instead of clipping"
    );
}
