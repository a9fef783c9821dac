//! A table always suits the present pitch and wave, and changes without a click.

use super::*;

const WAVES: [&str; 4] = [
    "model=Wave wave_a=Soprano_A",
    "model=Wave wave_a=Oboe",
    "model=Shape shape_curve=Bass_A shape_envelope=0",
    "carrier_wave=Tenor_E tone_sustain=100",
];

fn harmonics_db(signal: &Signal, key: u8, count: u8) -> Vec<f64> {
    let spectrum = signal.spectrum();
    (1..=count).map(|harmonic| spectrum.tone_db(f64::from(harmonic) * key_hertz(key))).collect()
}

fn greatest_gap(one: &[f64], other: &[f64]) -> f64 {
    most(one.iter().zip(other).map(|(one, other)| (one - other).abs()))
}

/// How far the loudest 5 ms above 10 kHz stands over the 40 ms before and after it, unless it is faint.
fn click_db(signal: &Signal) -> f64 {
    let peaks = signal.above(10_000.0).span(0.1..signal.seconds()).peaks_db(0.005);
    let floor_db = decibels(signal.peak()) - 60.0;
    most(
        peaks
            .windows(19)
            .map(|near| near[9] - most(near[..8].iter().chain(&near[11..]).copied()).max(floor_db)),
    )
}

#[test]
fn a_note_has_the_same_timbre_whichever_way_it_came() {
    for wave in WAVES.into_iter().chain(["model=Wave"]) {
        let changes =
            format!("{wave} mode=Legato glide=0.09 amp_sustain=100 bend_range=24 fm_key_scaling=0");
        let heard = |events: &[_]| harmonics_db(&play(&changes, events, 1.0).span(0.7..1.0), 60, 8);
        let struck = heard(&[on(0.0, 60)]);
        for from in [24, 48, 59, 61, 64, 96] {
            assert_under(
                greatest_gap(&heard(&[on(0.0, from), on(0.2, 60)]), &struck),
                0.5,
                (wave, from),
            );
        }
        for (from, by) in [(48, 0.5), (84, -1.0)] {
            assert_under(
                greatest_gap(&heard(&[on(0.0, from), bend(0.2, by)]), &struck),
                0.5,
                (wave, from),
            );
        }
    }
}

#[test]
fn a_sawtooth_that_comes_down_gains_its_treble() {
    let treble = |changes: &str, events: &[_]| {
        let signal = play(&format!("model=Wave amp_sustain=100 {changes}"), events, 1.0);
        signal.span(0.7..1.0).share_above_db(12_000.0)
    };
    let struck = treble("", &[on(0.0, 40)]);
    assert_near(treble("bend_range=48", &[on(0.0, 88), bend(0.1, -1.0)]), struck, 0.5);
    assert_near(treble("pitch_envelope_on=On pitch_envelope=24", &[on(0.0, 40)]), struck, 0.5);
}

#[test]
fn slurs_do_not_click() {
    let keys = [60, 67, 72, 65, 60, 79, 55];
    let events: Vec<_> =
        (0..).zip(keys).map(|(index, key)| on(0.3 * f64::from(index), key)).collect();
    for wave in WAVES {
        let signal = play(&format!("{wave} mode=Legato glide=0.06 amp_sustain=100"), &events, 2.2);
        assert_under(click_db(&signal), 6.0, wave);
    }
}

#[test]
fn a_wave_changes_under_a_note_without_a_click() {
    let cases = [
        ("model=Wave", Param::WaveA),
        ("model=Wave vintage=On", Param::WaveA),
        ("model=Wave morph_on=On morph=100", Param::WaveB),
        ("model=FM", Param::CarrierWave),
        ("model=FM feedback_on=On", Param::Mod1Wave),
        ("model=Shape", Param::ShapeCurve),
    ];
    for (model, param) in cases {
        let changes =
            |wave| format!("{model} amp_sustain=100 tone_sustain=100 {}={wave}", param.spec().id);
        let mut player = Player::new(&changes("Sine"), RATE);
        player.play(&[on(0.0, 57)], 0.2);
        for wave in ["Soprano_A", "Jazz_Organ", "Sine", "Full_Organ"] {
            player.change(param, sound(&changes(wave)).get(param)).play(&[], 0.2013);
        }
        let changed = player.left();
        assert_under(click_db(&changed), 6.0, (model, param));
        let struck = play(&changes("Full_Organ"), &[on(0.0, 57)], 1.0);
        let [changed, struck] =
            [changed, struck].map(|signal| harmonics_db(&signal.span(0.85..1.0), 57, 4));
        assert_under(greatest_gap(&changed, &struck), 0.5, (model, param));
    }
}

/// The energy under 16 kHz that lies off a pitch's harmonics, against that on them.
fn aliases_db(signal: &Signal, seconds: std::ops::Range<f64>, pitch: f64) -> f64 {
    signal.below(16_000.0).span(seconds).spectrum().residue_db(key_hertz(pitch), 1000)
}

#[test]
fn nothing_aliases_where_a_bend_or_the_pitch_envelope_takes_it() {
    for model in ["model=Wave", "model=Shape", "carrier_wave=Square mod1_index=0"] {
        let bent = play(&format!("{model} bend_range=24"), &[on(0.0, 60), bend(0.1, 1.0)], 0.6);
        assert_under(aliases_db(&bent, 0.3..0.6, 84.0), -60.0, model);
        let swept = play(
            &format!("{model} pitch_envelope_on=On pitch_envelope=24 pitch_decay=40"),
            &[on(0.0, 60)],
            0.05,
        );
        let pitch = 84.0 + swept.span(0.005..0.05).cents_from(key_hertz(84)) / 100.0;
        // A DC blocker is still settling.
        assert_under(aliases_db(&swept.above(500.0), 0.005..0.05, pitch), -60.0, model);
    }
}

#[test]
fn a_bright_wave_does_not_alias_under_fm() {
    let cases = [
        ("carrier_wave=Sawtooth mod1_index=1", 60),
        ("carrier_wave=Square mod1_index=4", 48),
        ("carrier_wave=Sawtooth mod1_index=2 mod1_ratio=3", 72),
        ("carrier_wave=Sawtooth fm_routing=Cascade", 60),
    ];
    for (changes, key) in cases {
        let steady = format!("{changes} tone_sustain=100 tone2_sustain=100 amp_sustain=100");
        let signal = play(&steady, &[strike(0.0, key, 127)], 0.8);
        assert_under(aliases_db(&signal, 0.3..0.8, key.into()), -55.0, changes);
    }
}

#[test]
fn pulses_are_pulses() {
    for (wave, duty) in [("Pulse_10", 0.1), ("Pulse_25", 0.25)] {
        let signal =
            play(&format!("model=Wave wave_a={wave} amp_sustain=100"), &[on(0.0, 48)], 1.0)
                .span(0.3..1.0);
        let high = signal.samples.iter().filter(|&&sample| sample > 0.0).count();
        assert_near(high as f64 / signal.samples.len() as f64, duty, 0.01);
        let levels = harmonics_db(&signal, 48, 3);
        let ideal_db =
            |harmonic: f64| decibels((std::f64::consts::PI * harmonic * duty).sin() / harmonic);
        assert_near(levels[1] - levels[0], ideal_db(2.0) - ideal_db(1.0), 0.1);
        assert_near(levels[2] - levels[0], ideal_db(3.0) - ideal_db(1.0), 0.1);
    }
}
