//! The pedals, and which notes give way at the limit of voices.

use super::*;

#[test]
fn notes_that_only_a_pedal_holds_are_stolen_before_keys_that_are_down() {
    for pedal in [64, 66] {
        let mut events =
            vec![on(0.0, 48), on(0.01, 60), on(0.02, 64), control(0.05, 0, pedal, 127)];
        events.extend([off(0.1, 60), off(0.1, 64), on(0.2, 72), on(0.3, 76)]);
        let signal = play(&format!("{SINE} voices=3"), &events, 0.9);
        assert_eq!(sounding(&signal, 0.4..0.9, &[48, 60, 64, 72, 76]), [48, 72, 76]);
    }
}

#[test]
fn sostenuto_holds_a_key_however_often_it_is_struck() {
    for mode in ["Poly", "Mono"] {
        let events = [
            on(0.0, 60),
            control(0.05, 0, 66, 127),
            off(0.1, 60),
            on(0.2, 60),
            control(0.25, 0, 66, 120),
            off(0.3, 60),
            control(1.0, 0, 66, 0),
        ];
        let signal = play(&format!("{SINE} mode={mode}"), &events, 1.5);
        assert_near(signal.span(0.8..1.0).level_db(), signal.span(0.1..0.2).level_db(), 0.1);
        assert_under(signal.silent_from_seconds(), 1.3, mode);
    }
}

#[test]
fn half_pedal_lets_a_note_ring_the_longer_the_deeper_it_is() {
    for model in [SINE, "model=Pluck amp_sustain=100"] {
        let levels = [0, 24, 40, 56, 127].map(|depth| {
            play(model, &[control(0.0, 0, 64, depth), on(0.0, 60), off(0.1, 60)], 0.5)
                .span(0.4..0.5)
                .level_db()
        });
        assert!(levels.windows(2).all(|pair| pair[1] > pair[0] + 3.0), "{model}: {levels:?}");
    }
}

#[test]
fn a_pedal_that_goes_down_again_keeps_what_half_pedal_has_left_and_half_pedal_frees_its_voices() {
    let half = [control(0.0, 0, 64, 40), on(0.0, 60), off(0.1, 60)];
    let caught = play(SINE, &[&half[..], &[control(0.3, 0, 64, 127)]].concat(), 1.0);
    let [full, soon, late] =
        [0.02, 0.4, 0.9].map(|start| caught.span(start..start + 0.08).level_db());
    assert!(soon < full - 6.0 && (late - soon).abs() < 0.1, "{full} {soon} {late}");
    assert_eq!(Player::new(SINE, RATE).play(&half, 3.0).voices(), 0);
}

#[test]
fn the_soft_pedal_makes_new_notes_quieter_and_duller() {
    let changes = "mod1_index=3 fm_velocity=100";
    let [plain, soft, late] = [(0.0, 0), (0.0, 127), (0.1, 127)].map(|(seconds, value)| {
        play(changes, &[control(seconds, 0, 67, value), on(0.01, 60)], 0.4)
    });
    assert!((3.0..9.0).contains(&(plain.level_db() - soft.level_db())));
    assert!(soft.spectrum().centroid_hertz() < 0.9 * plain.spectrum().centroid_hertz());
    assert!(late == plain);
}

#[test]
fn a_note_of_no_length_sounds() {
    for (model, mode) in MODELS[..4].iter().flat_map(|model| [(model, "Poly"), (model, "Mono")]) {
        let [none, short] = [0.1, 0.101].map(|end| {
            play(&format!("{model} mode={mode} amp_attack=0"), &[on(0.1, 60), off(end, 60)], 0.3)
                .level_db()
        });
        assert!(short > -60.0);
        assert_near(none, short, 0.5);
    }
}
