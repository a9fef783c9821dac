//! A voice that Mono or Legato uses again forgets its last note.

use super::*;

const MODES: [&str; 2] = ["Mono", "Legato"];

#[test]
fn a_soft_note_in_a_loud_tail_is_as_soft_as_in_poly() {
    for (model, attack) in
        MODELS.into_iter().flat_map(|model| [0.0, 0.005, 0.2].map(|attack| (model, attack)))
    {
        for gap in [0.001, 0.05, 0.12, 0.22] {
            let start = 0.3 + gap;
            let events = [strike(0.0, 72, 127), off(0.3, 72), strike(start, 79, 30)];
            let levels = |mode: &str| {
                let changes = format!("{model} mode={mode} velocity=100 amp_attack={attack}");
                play(&changes, &events, start + 0.5).span(start..start + 0.5).levels_db(0.02)
            };
            let poly = levels("Poly");
            for mode in MODES {
                let own = levels(mode);
                let excess = most(own.iter().zip(&poly).map(|(own, poly)| own - poly));
                // On one voice the tail and the note add in amplitude, and on two in power.
                assert_under(excess, 3.5, (model, mode, attack, gap));
                assert_near(own[own.len() - 1], poly[poly.len() - 1], 0.5);
            }
        }
    }
}

#[test]
fn a_loud_note_after_a_soft_one_has_its_whole_attack() {
    for mode in MODES {
        let changes = format!(
            "{SINE} mode={mode} velocity=100 amp_attack=0.001 amp_decay=0.1 amp_sustain=10"
        );
        let loud = strike(0.25, 84, 127);
        let [after, alone] = [&[strike(0.0, 84, 20), off(0.2, 84), loud][..], &[loud]]
            .map(|events| play(&changes, events, 0.3).span(0.25..0.3).peaks_db(0.002));
        let gaps = after.iter().zip(&alone).skip(1).map(|(after, alone)| (after - alone).abs());
        assert_under(most(gaps), 0.5, mode);
    }
}

#[test]
fn a_new_note_has_its_own_matrix_values_and_bend_at_once() {
    for mode in MODES {
        let changes = format!(
            "{SINE} mode={mode} mpe=On amp_release=2 slot1_source=Velocity slot1_target=Pitch slot1_amount=12.5"
        );
        let last = [
            (0.0, Event::note_on(1, 84, 127)),
            (0.05, Event::Bend(1, 0.1)),
            (0.1, Event::note_off(1, 84)),
        ];
        let signal =
            play(&changes, &[&last[..], &[(0.2, Event::note_on(2, 84, 64))]].concat(), 0.3);
        assert_near(pitch_at(&signal, 0.19), 84.0 + 12.0 + 4.8, 0.02);
        assert_near(pitch_at(&signal, 0.202), 84.0 + 12.0 * 64.0 / 127.0, 0.05);
    }
}

#[test]
fn a_new_note_has_its_own_timbre() {
    let timbres = [
        "mod1_index=4 fm_velocity=100 tone_release=5 tone_attack=0.2",
        "model=Wave filter=Lowpass cutoff=400 filter_envelope=4 filter_velocity=4 filter_release=5",
        "model=Shape shape_velocity=80 tone_release=5",
    ];
    for timbre in timbres {
        let soft = strike(0.4, 60, 30);
        let [after, alone] =
            [&[strike(0.0, 72, 127), off(0.3, 72), soft][..], &[soft]].map(|events| {
                let signal = play(&format!("{timbre} mode=Mono"), events, 0.5);
                signal.span(0.412..0.45).spectrum().centroid_hertz()
            });
        assert_near(after / alone, 1.0, 0.03);
    }
}

#[test]
fn a_new_note_has_the_phases_of_a_first_one() {
    for changes in [
        "mod1_index=2 mod1_detune=0.8",
        "unison=2 unison_phase=Fixed detune=3",
        "vibrato_on=On vibrato_depth=100 vibrato_rate=1",
    ] {
        let [after, alone] = [&[on(0.0, 60), on(0.3, 64)][..], &[on(0.3, 64)]]
            .map(|events| play(&format!("{changes} mode=Mono"), events, 0.6).span(0.4..0.6));
        assert_near(after.level_db(), alone.level_db(), 0.1);
        assert_near(
            after.spectrum().centroid_hertz() / alone.spectrum().centroid_hertz(),
            1.0,
            0.005,
        );
    }
}

#[test]
fn keys_that_are_let_go_together_do_not_strike_each_other() {
    for (model, apart) in MODELS.into_iter().flat_map(|model| [(model, 0.0), (model, 0.006)]) {
        let events = [
            on(0.0, 60),
            on(0.1, 64),
            on(0.2, 67),
            off(1.0, 67),
            off(1.0 + apart / 2.0, 64),
            off(1.0 + apart, 60),
        ];
        let signal = play(&format!("{model} mode=Mono amp_sustain=30"), &events, 1.2);
        let rise_db = decibels(signal.span(1.0..1.1).peak() / signal.span(0.9..1.0).peak());
        assert_under(rise_db, 0.5, (model, apart));
        assert_near(signal.span(1.02..1.1).cents_from(key_hertz(67)), 0.0, 20.0);
    }
}
