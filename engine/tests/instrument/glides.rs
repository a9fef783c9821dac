//! A glide starts from the pitch that sounds, and strings and pipes follow any bend.

use super::*;

/// The greatest step in pitch from one of a sine's cycles to the next, in semitones.
fn greatest_step(signal: &Signal) -> f64 {
    most(signal.cycle_pitches().windows(2).map(|pair| (pair[1].1 - pair[0].1).abs()))
}

#[test]
fn a_glide_that_is_interrupted_does_not_jump_whatever_moves_it() {
    let movers = [
        "macro1=100 slot1_source=Macro_1 slot1_target=Glide slot1_amount=50",
        "glide=0.3 slot1_source=Velocity slot1_target=Glide slot1_amount=20",
        "glide=0.3 slot1_source=Velocity slot1_target=Pitch slot1_amount=5",
        "glide=0.3 slot1_source=Key slot1_target=Pitch slot1_amount=20",
        "glide=0.3 slot1_source=Random slot1_target=Pitch slot1_amount=5",
        "glide=0.3 slot1_source=LFO_1 slot1_target=Pitch slot1_amount=2 lfo1_retrigger=On",
        "glide=0.3 slot1_source=Envelope slot1_target=Pitch slot1_amount=3 spare_attack=0.2",
        "glide=0.3 pitch_envelope_on=On pitch_envelope=3 pitch_attack=0.1 pitch_decay=2",
        "glide=0.3 vibrato_on=On vibrato_depth=150 vibrato_delay=0.2",
    ];
    let events = [strike(0.0, 84, 120), strike(0.3, 96, 60), strike(0.43, 88, 100), off(0.57, 88)];
    for (mover, mode) in movers.into_iter().flat_map(|mover| [(mover, "Mono"), (mover, "Legato")]) {
        let signal = play(&format!("{SINE} mode={mode} {mover}"), &events, 0.8);
        assert_under(greatest_step(&signal.span(0.2..0.8)), 0.3, (mover, mode));
    }
}

#[test]
fn a_glide_starts_where_another_finger_has_bent_the_note() {
    for mode in ["Mono", "Legato"] {
        let events = [
            (0.0, Event::note_on(1, 84, 100)),
            (0.1, Event::Bend(1, 0.125)),
            (0.3, Event::note_on(2, 84, 100)),
        ];
        let signal = play(&format!("{SINE} mode={mode} mpe=On glide=0.4"), &events, 0.8);
        for (seconds, pitch) in [(0.302, 90.0), (0.5, 87.0), (0.75, 84.0)] {
            assert_near(pitch_at(&signal, seconds), pitch, 0.06);
        }
    }
}

#[test]
fn a_string_or_a_pipe_follows_a_bend_of_any_range() {
    let cases = [
        ("model=Pluck pluck_decay=20", 43, -14.0),
        ("model=Pluck pluck_decay=20", 72, -40.0),
        ("model=Pluck pluck_decay=20", 48, 30.0),
        ("model=Wind", 72, -30.0),
        ("model=Wind", 50, 24.0),
        ("model=Wind wind_pipe=Flute", 84, -26.0),
    ];
    for ((model, key, semitones), rate) in
        cases.into_iter().flat_map(|case| [(case, RATE), (case, 192_000.0)])
    {
        // The range is set only once the note sounds.
        let mut events = vec![
            on(0.0, key),
            control(0.05, 0, 101, 0),
            control(0.05, 0, 100, 0),
            control(0.05, 0, 6, 48),
        ];
        let shares = (1..=60).map(|step| f64::from(step) / 60.0);
        events.extend(shares.map(|share| bend(0.1 + 0.3 * share, share * semitones / 48.0)));
        let signal = Player::new(model, rate).play(&events, 1.6).left().span(0.8..1.6);
        let hertz = key_hertz(f64::from(key) + semitones);
        assert_under(signal.cents_from(hertz).abs(), 12.0, (model, key, rate));
        let under_db = signal.level_db() - signal.spectrum().tone_db(hertz);
        assert_under(under_db, 15.0, (model, key, rate));
    }
}
