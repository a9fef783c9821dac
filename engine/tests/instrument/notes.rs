//! Keys, pedals, modes and polyphony.

use patchpoint_engine::{LATENCY_SAMPLES, NoteName, Notes};

use super::*;

#[test]
fn init_is_loudest_at_its_fundamental_sustained_and_soon_silent() {
    let signal = play("", &[on(0.0, 60), off(3.0, 60)], 4.0);
    for start in [0.0, 2.5] {
        assert_near(
            signal.span(start..start + 0.3).spectrum().peak_hertz(20.0..2e4),
            key_hertz(60),
            1.0,
        );
    }
    assert!(signal.span(2.5..3.0).level_db() > -30.0 && signal.silent_from_seconds() < 3.5);
}

#[test]
fn a_note_is_the_same_wherever_it_starts_in_its_tick() {
    for changes in MODELS {
        let first = play(changes, &[on(0.0, 60)], 0.05).samples;
        assert!(
            first[..LATENCY_SAMPLES].iter().all(|&sample| sample == 0.0)
                && first[LATENCY_SAMPLES..LATENCY_SAMPLES + 300]
                    .iter()
                    .any(|&sample| sample != 0.0)
        );
        for delay in [1, 7, 15, 16, 21] {
            let later = play(changes, &[on(delay as f64 / RATE, 60)], 0.05).samples;
            assert!(
                later[delay..] == first[..first.len() - delay],
                "{changes}, {delay} samples late"
            );
        }
    }
}

#[test]
fn velocity_sets_the_level() {
    let level = |velocity| {
        play(&format!("{SINE} velocity=80"), &[(0.0, Event::note_on(0, 69, velocity))], 0.2)
            .span(0.1..0.2)
            .level_db()
    };
    assert_near(level(32) - level(127), 2.0 * decibels(32.0 / 127.0), 0.05);
}

#[test]
fn the_sustain_pedal_holds_its_own_channel() {
    let other = [(0.0, Event::note_on(1, 72, 100)), (0.1, Event::note_off(1, 72))];
    let signal = play(
        SINE,
        &[
            &other[..],
            &[control(0.0, 0, 64, 127), on(0.0, 60), off(0.1, 60), control(1.0, 0, 64, 0)],
        ]
        .concat(),
        1.5,
    );
    assert_eq!(sounding(&signal, 0.6..0.9, &[60, 72]), [60]);
    assert!(signal.silent_from_seconds() < 1.3);
}

#[test]
fn sostenuto_holds_only_what_was_down() {
    let signal = play(
        SINE,
        &[
            on(0.0, 60),
            control(0.05, 0, 66, 127),
            on(0.1, 72),
            off(0.2, 60),
            off(0.2, 72),
            control(1.0, 0, 66, 0),
        ],
        1.5,
    );
    assert_eq!(sounding(&signal, 0.6..0.9, &[60, 72]), [60]);
    assert!(signal.silent_from_seconds() < 1.3);
}

#[test]
fn the_channel_mode_messages() {
    let ends = |events: &[(f64, Event)]| {
        play(SINE, &[&[on(0.0, 60)], events].concat(), 1.0).silent_from_seconds()
    };
    let pedal = control(0.0, 0, 64, 127);
    assert_near(ends(&[control(0.1, 0, 123, 0)]), 0.35, 0.002);
    assert_near(ends(&[control(0.1, 1, 123, 0)]), 1.0, 0.002);
    assert_near(ends(&[pedal, control(0.1, 0, 123, 0)]), 1.0, 0.002);
    assert_near(ends(&[pedal, control(0.1, 0, 120, 0)]), 0.106, 0.002);
    assert_near(ends(&[pedal, off(0.05, 60), control(0.1, 0, 121, 0)]), 0.35, 0.002);
    assert_near(ends(&[pedal, (0.1, Event::Choke(Notes::default()))]), 0.106, 0.002);
    assert!(
        play("reverb=50 delay=50", &[pedal, on(0.0, 60), (0.1, Event::Panic)], 1.0)
            .silent_from_seconds()
            < 0.2
    );
}

#[test]
fn a_key_struck_twice_needs_only_one_note_off() {
    assert!(play("", &[on(0.0, 60), on(0.1, 60), off(0.2, 60)], 1.0).silent_from_seconds() < 0.5);
}

#[test]
fn note_ids_tell_notes_apart_and_each_note_ends_once() {
    let name = |id| NoteName { channel: 0, key: 60, id: Some(id) };
    let mut player = Player::new("unison=3", RATE);
    let ended_after = |player: &mut Player, events: &[(f64, Event)]| {
        let mut ended = Vec::new();
        player.play(events, 0.4).synth.ensemble_mut().take_ended(|name| ended.push(name));
        (ended, player.voices())
    };
    assert_eq!(
        ended_after(
            &mut player,
            &[(0.0, Event::NoteOn(name(1), 0.5)), (0.0, Event::NoteOn(name(2), 0.5))]
        ),
        (vec![], 6)
    );
    assert_eq!(
        ended_after(
            &mut player,
            &[(0.0, Event::NoteOff(Notes { id: Some(2), ..Notes::default() }))]
        ),
        (vec![name(2)], 3)
    );
    assert_eq!(
        ended_after(&mut player, &[(0.0, Event::NoteOff(Notes::default()))]),
        (vec![name(1)], 0)
    );
}

#[test]
fn from_1_to_256_voices_of_the_costliest_sound() {
    let costliest = "fm_routing=Parallel feedback_on=On noise_on=On filter=Lowpass vibrato_on=On pitch_envelope_on=On";
    let chord: Vec<_> = (0..300_u16)
        .map(|index| (0.0, Event::note_on((index / 100) as u8, 10 + (index % 100) as u8, 1)))
        .collect();
    for voices in [1, 64, 256] {
        let mut player =
            Player::on(Synth::new(RATE), &sound(&format!("{costliest} voices={voices}")));
        assert_eq!(player.play(&chord, 0.03).voices(), voices);
    }
    assert_eq!(
        Player::on(Synth::new(RATE), &sound("voices=192 unison=4"))
            .play(&chord[..192], 0.01)
            .voices(),
        768
    );
}

#[test]
fn unison_detunes_and_spreads() {
    let mut player = Player::new(&format!("{SINE} unison=2 detune=30 spread=100"), RATE);
    player.play(&[on(0.0, 69)], 0.3);
    player
        .sides
        .iter()
        .zip([-30.0, 30.0])
        .for_each(|(side, cents)| assert_near(side.span(0.1..0.3).cents_from(440.0), cents, 0.1));
}

#[test]
fn mono_plays_the_newest_key_and_goes_back_to_the_one_before() {
    for mode in ["Mono", "Legato"] {
        let signal = play(
            &format!("{SINE} mode={mode}"),
            &[on(0.0, 60), on(0.3, 72), on(0.6, 67), off(0.7, 72), off(0.9, 67), off(1.2, 60)],
            1.6,
        );
        let heard = [0.05, 0.35, 0.65, 0.95]
            .map(|start| sounding(&signal, start..start + 0.24, &[60, 67, 72]));
        assert_eq!(heard, [[60], [72], [67], [60]], "{mode}");
        assert!(signal.silent_from_seconds() < 1.5 && signal.worst_above_db(8000.0, 0.005) < -70.0);
    }
}

#[test]
fn legato_neither_restarts_overlapping_notes_nor_glides_between_detached_ones() {
    let jump_db = |mode: &str| {
        let signal = play(
            &format!("{SINE} mode={mode} amp_sustain=25 amp_decay=0.2"),
            &[on(0.0, 72), on(0.5, 74)],
            0.6,
        );
        signal.span(0.505..0.525).level_db() - signal.span(0.45..0.49).level_db()
    };
    assert!(jump_db("Mono") > 8.0 && jump_db("Legato").abs() < 0.3);
    let detached = play(
        &format!("{SINE} mode=Legato glide=1"),
        &[on(0.0, 60), off(0.1, 60), on(0.2, 72)],
        0.4,
    );
    assert_near(detached.span(0.25..0.4).cents_from(key_hertz(72)), 0.0, 0.1);
}

#[test]
fn a_glide_is_halfway_at_half_its_time() {
    for changes in [
        "model=FM mode=Legato",
        "model=Wave mode=Mono",
        "model=Pluck mode=Legato",
        "model=Wind mode=Legato",
        "model=Shape amp_release=0.01",
    ] {
        let signal =
            play(&format!("{changes} glide=2"), &[on(0.0, 72), on(0.5, 70), off(0.5, 72)], 3.0);
        assert_near(signal.span(1.45..1.55).cents_from(key_hertz(71)), 0.0, 8.0);
        assert_near(signal.span(2.6..3.0).cents_from(key_hertz(70)), 0.0, 8.0);
    }
}

#[test]
fn striking_a_releasing_note_again_does_not_click() {
    for mode in ["Poly", "Mono", "Legato"] {
        let signal = play(
            &format!("level=6 mode={mode}"),
            &[on(0.0, 57), off(0.2, 57), on(0.2213, 57)],
            0.4,
        );
        assert!(signal.worst_above_db(8000.0, 0.005) < -70.0, "{mode}");
    }
}

#[test]
fn a_note_held_across_a_change_of_model_plays_on_and_obeys_its_note_off() {
    for (from, to, mode) in MODELS
        .into_iter()
        .zip(MODELS.into_iter().cycle().skip(1))
        .flat_map(|(from, to)| ["Poly", "Legato"].map(|mode| (from, to, mode)))
    {
        let mut player = Player::new(&format!("{from} mode={mode}"), RATE);
        player.play(&[on(0.0, 60)], 0.2).synth.set_sound(&sound(to));
        let signal = player.play(&[off(0.2, 60)], 0.6).left();
        assert!(
            signal == play(&format!("{from} mode={mode}"), &[on(0.0, 60), off(0.4, 60)], 0.8),
            "{from} to {to}"
        );
        assert!(signal.span(0.3..0.4).level_db() > -50.0 && signal.silent_from_seconds() < 0.7);
    }
}

#[test]
fn a_sounding_note_keeps_its_preset() {
    let mut player = Player::new(SINE, RATE);
    player.play(&[on(0.0, 60)], 0.1).synth.load_sound(&sound("pitch=7 level=-20 amp_release=5"));
    assert!(
        player.play(&[off(0.1, 60)], 0.5).left() == play(SINE, &[on(0.0, 60), off(0.2, 60)], 0.6)
    );
}
