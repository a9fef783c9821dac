//! Envelopes and LFOs neither overshoot, lag nor stick.

use super::*;

/// The spare envelope takes a sine up by an octave.
fn raised(changes: &str) -> String {
    format!(
        "{SINE} amp_attack=0 slot1_source=Envelope slot1_target=Pitch slot1_amount=12.5 {changes}"
    )
}

#[test]
fn the_spare_envelope_peaks_at_its_top_and_on_time_at_every_rate() {
    for rate in RATES {
        for attack in [0.0, 0.0002, 0.0005, 0.002, 0.005, 0.05] {
            let changes = raised(&format!("spare_attack={attack} spare_decay=2"));
            let pitches =
                Player::new(&changes, rate).play(&[on(0.0, 96)], 0.1).left().cycle_pitches();
            let top = pitches[1..].iter().max_by(|one, other| one.1.total_cmp(&other.1)).unwrap();
            assert_under((top.1 - 108.0).abs(), 0.1, (rate, attack));
            assert_under((top.0 - attack).abs(), 0.003, (rate, attack));
        }
    }
}

#[test]
fn no_envelope_of_the_chip_overshoots_with_a_short_attack() {
    for rate in RATES {
        for attack in [0.0, 0.0002, 0.0005, 0.002] {
            let changes = format!(
                "{SINE} amp_attack={attack} pitch_envelope_on=On pitch_attack={attack} pitch_decay=40"
            );
            let signal = Player::new(&changes, rate).play(&[on(0.0, 84)], 0.05).left();
            assert_under(
                decibels(signal.peak() / signal.span(0.03..0.05).peak()),
                0.05,
                (rate, attack),
            );
            assert_near(most(signal.cycle_pitches()[2..].iter().map(|cycle| cycle.1)), 96.0, 0.1);
        }
    }
}

#[test]
fn an_envelope_goes_on_while_its_times_and_levels_are_modulated() {
    let targets = ["Attack", "Decay", "Sustain", "Release"];
    for (rate, target) in RATES.into_iter().flat_map(|rate| targets.map(|target| (rate, target))) {
        let shape = "amp_attack=0.02 amp_decay=0.1 amp_sustain=50 amp_release=0.1";
        let changes = format!(
            "{SINE} {shape} slot2_source=LFO_1 slot2_target=Amp_{target} slot2_amount=3 lfo1_rate=30"
        );
        let signal = Player::new(&changes, rate).play(&[on(0.0, 96), off(0.3, 96)], 0.6).left();
        assert_near(signal.span(0.2..0.3).peak() / signal.peak(), 0.51, 0.03);
        assert_under(signal.silent_from_seconds(), 0.45, (rate, target));
    }
}

#[test]
fn the_spare_envelope_goes_on_while_its_times_are_automated() {
    for param in [Param::SpareAttack, Param::SpareDecay, Param::SpareRelease] {
        let shape = "spare_attack=0.05 spare_decay=0.05 spare_sustain=50 spare_release=0.05";
        let mut player = Player::new(&raised(&format!("{shape} amp_release=5")), RATE);
        for events in [on(0.0, 84), off(0.0, 84)] {
            player.play(&[events], 0.002);
            for seconds in [0.03, 0.07].into_iter().cycle().take(99) {
                player.change(param, seconds).play(&[], 0.002);
            }
        }
        let signal = player.left();
        assert_near(most(signal.cycle_pitches().iter().map(|cycle| cycle.1)), 96.0, 0.35);
        assert_near(pitch_at(&signal, 0.19), 90.0, 0.05);
        assert_near(pitch_at(&signal, 0.39), 84.0, 0.02);
    }
}

#[test]
fn a_shared_lfo_is_one_phase_for_all_notes_whatever_moves_its_rate() {
    for source in ["Macro_1", "Wheel", "Velocity", "Key", "LFO_2", "Envelope", "Random"] {
        let changes = format!(
            "{SINE} level=-20 lfo1_rate=3 macro1=100 slot1_source=LFO_1 slot1_target=Level slot1_amount=20 slot2_source={source} slot2_target=LFO_1_Rate slot2_amount=8"
        );
        let events =
            [on(0.0, 72), control(0.1, 0, 1, 90), strike(0.26, 108, 60), control(0.7, 0, 1, 30)];
        let signal = play(&changes, &events, 1.5);
        let [low, high] = [signal.below(1400.0), signal.above(1400.0)]
            .map(|note| note.span(0.4..1.5).peaks_db(0.01));
        let gaps: Vec<_> = low.iter().zip(&high).map(|(low, high)| low - high).collect();
        assert!(range_of(&low) > 18.0);
        assert_under(range_of(&gaps), 1.5, source);
    }
}

#[test]
fn an_lfo_keeps_its_depth_up_to_50_hertz() {
    for (rate, hertz) in RATES.into_iter().flat_map(|rate| [5, 20, 50].map(|hertz| (rate, hertz))) {
        let moved = |target: &str| {
            let changes = format!(
                "{SINE} level=-20 lfo1_rate={hertz} slot1_source=LFO_1 slot1_amount=10 slot1_target={target}"
            );
            Player::new(&changes, rate).play(&[on(0.0, 105)], 0.5).left().span(0.1..0.5)
        };
        let pitches: Vec<_> = moved("Pitch").cycle_pitches().iter().map(|cycle| cycle.1).collect();
        assert_near(range_of(&pitches), 19.2, 0.5);
        assert_near(range_of(&moved("Level").peaks_db(0.0005)), 10.8, 0.5);
    }
}
