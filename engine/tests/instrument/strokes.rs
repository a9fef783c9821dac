//! Equal strokes are equally loud.

use super::*;

/// The range in level of twelve strokes, in the first so many seconds of each.
fn range_db(changes: &str, key: u8, seconds: f64) -> f64 {
    let mut player = Player::new(changes, RATE);
    let levels = [(); 12].map(|()| {
        let signal = player.play(&[on(0.0, key), control(0.3, 0, 120, 0)], 0.32).left();
        let start = signal.seconds() - 0.32;
        signal.span(start..start + seconds).level_db()
    });
    range_of(&levels)
}

#[test]
fn equal_plucks_are_equally_loud() {
    for noise in [20, 60, 100] {
        for key in [28, 48, 72, 96, 108] {
            let changes = format!("model=Pluck pluck_noise={noise}");
            assert_under(range_db(&changes, key, 0.3), 2.0, (noise, key));
        }
    }
}

#[test]
fn unison_with_no_detune_or_with_fixed_phase_begins_alike_each_time() {
    for model in &MODELS[..4] {
        for unison in ["unison=2 detune=0", "unison=4 detune=0", "unison=3 unison_phase=Fixed"] {
            assert_under(range_db(&format!("{model} {unison}"), 60, 0.1), 0.5, (model, unison));
        }
    }
    assert!(range_db(&format!("{SINE} unison=2 detune=2 unison_phase=Free"), 60, 0.1) > 6.0);
}
