//! No DC and no thump.

use super::*;

/// The peak under 60 Hz from a time on, against the whole signal's.
fn thump_db(signal: &Signal, from_seconds: f64) -> f64 {
    decibels(signal.below(60.0).span(from_seconds..signal.seconds()).peak() / signal.peak())
}

#[test]
fn shape_begins_and_ends_without_a_thump() {
    for curve in ["Sawtooth", "Full_Organ", "Bass_A", "Pulse_10"] {
        for drive in [
            "tone_attack=0",
            "tone_attack=0.03 shape_envelope=100",
            "shape_index=30 tone_decay=0.02",
        ] {
            let changes = format!("model=Shape shape_curve={curve} {drive}");
            let signal = play(&changes, &[on(0.0, 84), off(0.2, 84)], 0.5);
            assert_under(thump_db(&signal, 0.0), -45.0, changes);
        }
    }
}

#[test]
fn fm_has_no_dc_after_its_settings_have_moved() {
    let moves = [
        (Param::Mod1Detune, 1.0),
        (Param::Mod1Ratio, 1.004),
        (Param::CarrierRatio, 1.004),
        (Param::Mod2Detune, 1.0),
    ];
    for (param, value) in moves {
        let changes =
            "fm_routing=Cascade mod1_index=2 amp_sustain=100 tone_sustain=100 tone2_sustain=100";
        let mut player = Player::new(changes, RATE);
        player.play(&[on(0.0, 60)], 0.2).change(param, value).play(&[], 0.25);
        let signal = player.change(param, sound(changes).get(param)).play(&[], 1.0).left();
        assert_under(thump_db(&signal, 1.0), -70.0, param);
    }
}

#[test]
fn pipes_and_feedback_begin_without_a_thump() {
    for changes in ["model=Wind", "model=Wind wind_pipe=Flute", "feedback_on=On mod1_index=2"] {
        assert_under(thump_db(&play(changes, &[on(0.0, 84)], 0.3), 0.0), -30.0, changes);
    }
}

#[test]
fn taking_dc_out_of_fm_does_not_clip_it() {
    let changes = "mod1_index=1.8 mod1_detune=2 amp_sustain=100 tone_sustain=100";
    let signal = play(changes, &[on(0.0, 48)], 1.0);
    assert_under(signal.span(0.2..1.0).worst_above_db(6000.0, 0.02), -110.0, changes);
}

#[test]
fn a_bent_or_slurred_string_has_no_dc() {
    for last in [bend(0.1, 1.0), bend(0.1, -1.0), on(0.1, 79), on(0.1, 65)] {
        let signal =
            play("model=Pluck mode=Legato bend_range=12 pluck_decay=30", &[on(0.0, 72), last], 1.0);
        assert_under(thump_db(&signal, 0.6), -70.0, last);
        assert_under(thump_db(&signal, 0.09), -30.0, last);
    }
}
