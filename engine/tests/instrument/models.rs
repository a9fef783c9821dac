//! The five models and the filter: pitch, purity, spectra and times, at every rate.

use std::f64::consts::PI;

use super::*;

/// The greatest error in cents, and where it is.
fn worst_pitch(
    changes: &str,
    keys: std::ops::RangeInclusive<u8>,
    settle_seconds: f64,
) -> (f64, u8, f64) {
    let errors = RATES.into_iter().flat_map(|rate| {
        let mut player = Player::new(changes, rate);
        keys.clone().map(move |key| {
            let seconds = settle_seconds + (20.0 / key_hertz(key)).max(0.1);
            let signal = player.restart(&sound(changes)).play(&[on(0.0, key)], seconds).left();
            (signal.span(settle_seconds..seconds).cents_from(key_hertz(key)).abs(), key, rate)
        })
    });
    let worst = errors.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
    println!("{changes}: {:.3} cents at key {} and {} Hz", worst.0, worst.1, worst.2);
    worst
}

#[test]
fn oscillators_are_within_a_cent_on_all_88_keys() {
    for changes in [
        "model=FM",
        "model=FM fm_routing=Cascade feedback_on=On vibrato_on=On vibrato_depth=0",
        "model=Wave",
        "model=Shape",
    ] {
        assert!(
            worst_pitch(&format!("{changes} tone_sustain=100 tone2_sustain=100"), 21..=108, 0.02).0
                < 1.0
        );
    }
}

#[test]
fn the_string_is_within_two_cents_on_all_88_keys() {
    for changes in ["model=Pluck", "model=Pluck pluck_sustain=0 pluck_decay=1.5"] {
        assert!(worst_pitch(changes, 21..=108, 0.02).0 < 2.0);
    }
}

#[test]
fn the_pipes_are_within_ten_cents_over_their_ranges() {
    for extreme in [
        "",
        "wind_breath=100 wind_brightness=0",
        "wind_breath=0 wind_brightness=100",
        "wind_breath=100 wind_brightness=100",
    ] {
        assert!(
            worst_pitch(&format!("model=Wind tone_sustain=100 {extreme}"), 34..=94, 0.5).0 < 10.0
        );
        assert!(
            worst_pitch(
                &format!("model=Wind tone_sustain=100 wind_pipe=Flute {extreme}"),
                55..=98,
                0.5
            )
            .0 < 10.0
        );
    }
}

#[test]
fn a_clarinet_has_odd_harmonics_and_a_flute_a_strong_fundamental() {
    let harmonics = |changes: &str| {
        let spectrum = play(changes, &[on(0.0, 62)], 1.0).span(0.5..1.0).spectrum();
        [1.0, 2.0, 3.0].map(|harmonic| spectrum.tone_db(harmonic * key_hertz(62)))
    };
    let (clarinet, flute) = (harmonics(MODELS[4]), harmonics(MODELS[5]));
    assert!(
        clarinet[0] > -35.0 && clarinet[2] > clarinet[0] - 20.0 && clarinet[1] < clarinet[2] - 15.0,
        "{clarinet:?}"
    );
    assert!(
        flute[0] > -35.0 && flute[1] < flute[0] - 10.0 && flute[1] > flute[0] - 35.0,
        "{flute:?}"
    );
}

#[test]
fn a_plain_sine_is_pure() {
    let residues = RATES.into_iter().flat_map(|rate| {
        [45, 69, 100].map(|key| {
            Player::new("mod1_index=0 amp_sustain=100", rate)
                .play(&[on(0.0, key)], 0.6)
                .left()
                .span(0.1..0.6)
                .spectrum()
                .residue_db(key_hertz(key), 1)
        })
    });
    let worst = residues.fold(f64::MIN, f64::max);
    println!("THD+N: {worst:.1} dB");
    assert!(worst < -80.0);
}

#[test]
fn a_sawtooth_does_not_alias() {
    let (mut worst, saw) = (f64::MIN, "model=Wave amp_sustain=100");
    for rate in RATES {
        let mut player = Player::new(saw, rate);
        for key in 48..=108 {
            let spectrum = player
                .restart(&sound(saw))
                .play(&[on(0.0, key)], 0.55)
                .left()
                .span(0.05..0.55)
                .spectrum();
            let top = (19_000.0 / key_hertz(key)).floor();
            assert_near(
                spectrum.tone_db(top * key_hertz(key)) - spectrum.tone_db(key_hertz(key)),
                -decibels(top),
                1.0,
            );
            worst = worst
                .max(spectrum.residue_db(key_hertz(key), (rate / 2.0 / key_hertz(key)) as usize));
        }
    }
    println!("non-harmonic energy: {worst:.1} dB");
    assert!(worst < -65.0);
}

fn bessel(order: i32, x: f64) -> f64 {
    (0..1000)
        .map(|step| (f64::from(step) + 0.5) * PI / 1000.0)
        .map(|angle| (f64::from(order) * angle - x * angle.sin()).cos())
        .sum::<f64>()
        / 1000.0
}

#[test]
fn fm_sidebands_have_the_bessel_values() {
    let mut worst = 0.0_f64;
    for (rate, index) in
        RATES.into_iter().flat_map(|rate| [0.5, 2.0, 6.0].map(|index| (rate, index)))
    {
        let spectrum = |index: f64| {
            let changes = format!(
                "carrier_ratio=16 mod1_index={index} fm_velocity=0 fm_key_scaling=0 tone_sustain=100 amp_sustain=100"
            );
            Player::new(&changes, rate).play(&[on(0.0, 57)], 0.4).left().span(0.1..0.4).spectrum()
        };
        let (carrier, modulated) = (spectrum(0.0).tone_db(16.0 * 220.0), spectrum(index));
        for order in (-10..=10).filter(|&order| bessel(order, index).abs() > 0.003) {
            worst = worst.max(
                (modulated.tone_db(f64::from(16 + order) * 220.0)
                    - carrier
                    - decibels(bessel(order, index).abs()))
                .abs(),
            );
        }
    }
    println!("sidebands: within {worst:.3} dB");
    assert!(worst < 0.5);
}

#[test]
fn the_second_modulator_goes_where_the_routing_says() {
    // With the first at rest, only a parallel second one reaches the carrier.
    let sideband = |routing: &str| {
        let changes = format!("fm_routing={routing} mod1_index=0 mod2_ratio=3");
        play(&changes, &[on(0.0, 57)], 0.3).span(0.05..0.3).spectrum().tone_db(4.0 * 220.0)
    };
    assert!(sideband("Parallel") > -50.0 && sideband("Cascade") < -100.0);
}

#[test]
fn a_waveshaper_at_full_index_gives_its_curves_harmonics() {
    let signal = play(
        "model=Shape shape_curve=Square shape_index=100 shape_envelope=0 shape_velocity=0 amp_sustain=100",
        &[on(0.0, 57)],
        0.6,
    );
    let spectrum = signal.span(0.3..0.6).spectrum();
    let relative = |harmonic: f64| spectrum.tone_db(harmonic * 220.0) - spectrum.tone_db(220.0);
    [3.0, 5.0, 9.0]
        .into_iter()
        .for_each(|harmonic| assert_near(relative(harmonic), -decibels(harmonic), 0.3));
    assert!(relative(2.0) < -70.0);
}

#[test]
fn formants_stay_put_as_the_pitch_moves() {
    for (wave, formant_hertz) in
        [("Tenor_A", 650.0), ("Oboe", 1100.0), ("Bassoon", 480.0), ("Trumpet", 1250.0)]
    {
        for key in [40, 47, 54] {
            let spectrum = play(&format!("model=Wave wave_a={wave}"), &[on(0.0, key)], 0.4)
                .span(0.1..0.4)
                .spectrum();
            assert_near(spectrum.peak_hertz(300.0..5000.0), formant_hertz, key_hertz(key));
        }
    }
}

#[test]
fn drawn_harmonics_are_played_and_the_morph_follows_its_envelope() {
    let mut drawn = sound(
        "model=Wave wave_a=Sine wave_b=Drawn morph_on=On tone_decay=0.3 tone_sustain=0 amp_sustain=100",
    );
    drawn.harmonics = patchpoint_engine::waves::Harmonics::new(&[0.0, 0.0, 1.0]);
    let signal = Player::on(Synth::new(RATE), &drawn).play(&[on(0.0, 81)], 0.6).left();
    assert_near(signal.span(0.002..0.016).spectrum().peak_hertz(100.0..9000.0), 2640.0, 20.0);
    assert!(signal.span(0.4..0.6).spectrum().residue_db(880.0, 1) < -80.0);
}

#[test]
fn a_string_plucked_in_the_middle_lacks_even_harmonics() {
    let spectrum = play("model=Pluck pluck_position=50 pluck_noise=0", &[on(0.0, 45)], 0.4)
        .span(0.02..0.4)
        .spectrum();
    assert!(spectrum.tone_db(220.0) < spectrum.tone_db(330.0) - 25.0);
}

#[test]
fn times_are_the_same_at_every_rate() {
    let times = RATES.map(|rate| {
        let left = |changes: &str, events: &[(f64, Event)], seconds| {
            Player::new(changes, rate).play(events, seconds).left()
        };
        let envelope = left(
            &format!("{SINE} amp_attack=0.2 amp_release=0.3"),
            &[on(0.0, 105), off(0.3, 105)],
            0.7,
        );
        let string = left(
            "model=Pluck amp_sustain=100 pluck_decay=2 pluck_damping=0.5 amp_release=40",
            &[on(0.0, 69), off(0.8, 69)],
            1.2,
        );
        let t60 = |from: f64, to: f64| {
            let level = |start: f64| string.span(start..start + 0.1).spectrum().tone_db(440.0);
            60.0 * (to - from) / (level(from) - level(to))
        };
        let tremolo = left(
            &format!("{SINE} slot1_source=LFO_1 slot1_target=Level slot1_amount=5 lfo1_rate=7"),
            &[on(0.0, 69)],
            2.0,
        );
        let vibrato = left(
            &format!("{SINE} vibrato_on=On vibrato_rate=9 vibrato_depth=5"),
            &[on(0.0, 69)],
            2.0,
        );
        let [tremolo, vibrato] = [tremolo, vibrato]
            .map(|signal| 1.0 / (signal.spectrum().peak_hertz(444.5..470.0) - 440.0));
        [
            envelope.onset_seconds(0.999 * envelope.peak() as f32).unwrap(),
            envelope.silent_from_seconds() - 0.3,
            t60(0.1, 0.7),
            t60(0.85, 1.05),
            tremolo,
            vibrato,
        ]
    });
    let worst_against = |reference: &[f64]| {
        times
            .as_flattened()
            .iter()
            .zip(reference.iter().cycle())
            .map(|(time, other)| (time / other - 1.0).abs())
            .fold(0.0, f64::max)
    };
    let between_rates = times.iter().map(|reference| worst_against(reference)).fold(0.0, f64::max);
    println!("times: within {:.2}% between rates", 100.0 * between_rates);
    assert!(
        between_rates < 0.02 && worst_against(&[0.2, 0.3, 2.0, 0.5, 1.0 / 7.0, 1.0 / 9.0]) < 0.02,
        "{times:?}"
    );
}

#[test]
fn the_filters_cutoff_is_where_it_is_set() {
    // At its cutoff, this filter passes Q times its input in every mode, and a sharp bandpass peaks there.
    let mut worst = 0.0_f64;
    for (rate, cutoff) in RATES
        .into_iter()
        .flat_map(|rate| [40.0, 440.0, 5000.0, 15_000.0].map(|cutoff| (rate, cutoff)))
    {
        let mut player = Player::new("", rate);
        let mut level = |ratio: f64| {
            let pitch =
                12.0 * (cutoff * ratio / key_hertz(if cutoff > 1e3 { 108 } else { 48 })).log2();
            let changes =
                format!("{SINE} filter=Bandpass resonance=100 cutoff={cutoff} pitch={pitch}");
            let settled = 0.05 + 40.0 / cutoff;
            player
                .restart(&sound(&changes))
                .play(&[on(0.0, if cutoff > 1e3 { 108 } else { 48 })], 2.0 * settled)
                .left()
                .span(settled..2.0 * settled)
                .level_db()
        };
        let [below, at, above] = [0.99, 1.0, 1.01].map(|ratio| 10_f64.powf(-level(ratio) / 10.0));
        worst = worst.max((0.01 * 0.5 * (below - above) / (below - 2.0 * at + above)).abs());
    }
    println!("cutoff: within {:.2}%", 100.0 * worst);
    assert!(worst < 0.03);
}

#[test]
fn the_filter_has_its_slopes_key_tracking_and_envelope() {
    let level = |changes: &str, key, seconds: std::ops::Range<f64>| {
        play(&format!("{SINE} resonance=0 cutoff=880 {changes}"), &[on(0.0, key)], 0.5)
            .span(seconds)
            .level_db()
    };
    let open = level("", 81, 0.3..0.5);
    let cases = [
        ("filter=Lowpass", 81, -3.0),
        ("filter=Lowpass", 105, -24.4),
        ("filter=Highpass", 57, -24.1),
        ("filter=Highpass", 105, 0.0),
        ("filter=Bandpass", 57, -12.1),
        ("filter=Lowpass filter_key=100 cutoff=261.6", 93, -3.0),
    ];
    cases.into_iter().for_each(|(changes, key, expected)| {
        assert_near(level(changes, key, 0.3..0.5) - open, expected, 0.3)
    });
    assert_near(
        level("filter=Lowpass filter_envelope=4 filter_decay=0.1 filter_sustain=50", 105, 0.3..0.5)
            - open,
        -3.0,
        0.3,
    );
}

#[test]
fn the_filter_is_stable_under_fast_sweeps_at_full_resonance() {
    for (rate, response) in RATES
        .into_iter()
        .flat_map(|rate| ["Lowpass", "Bandpass", "Highpass"].map(|response| (rate, response)))
    {
        let changes = format!(
            "model=Wave filter={response} resonance=100 cutoff=630 limiter=Off slot1_source=LFO_1 slot1_target=Cutoff slot1_amount=100 lfo1_rate=50 lfo1_shape=Square"
        );
        let mut player = Player::new(&changes, rate);
        let swept = player.play(&[on(0.0, 45)], 1.0).left();
        assert!(
            swept.peak() < 0.3
                && swept.span(0.8..1.0).level_db() < swept.span(0.0..0.2).level_db() + 1.0,
            "{response} at {rate} Hz"
        );
    }
}

#[test]
fn the_filter_leaves_no_limit_cycle() {
    // The shaper falls silent with its index while the amplitude stays up, so only the filter could ring on.
    for (rate, response) in RATES
        .into_iter()
        .flat_map(|rate| ["Lowpass", "Bandpass", "Highpass"].map(|response| (rate, response)))
    {
        let mut player = Player::new("", rate);
        for cutoff in [60, 1000, 9000, 20_000] {
            let changes = format!(
                "model=Shape shape_envelope=100 tone_sustain=0 tone_decay=0.05 amp_sustain=100 level=6 filter={response} resonance=100 cutoff={cutoff}"
            );
            let signal = player
                .restart(&sound(&changes))
                .play(&[(0.0, Event::note_on(0, 47, 127))], 2.0)
                .left();
            assert!(
                signal.peak() > 1e-5 && signal.silent_from_seconds() < 1.8 && player.voices() == 1,
                "{response} at {cutoff} Hz and {rate} Hz"
            );
        }
    }
}

#[test]
fn vintage_truncates_and_has_16_bits() {
    let signal = play(&format!("{SINE} vintage=On"), &[on(0.0, 69)], 0.5);
    assert!(signal.samples.iter().all(|sample| (sample * 32_768.0).fract() == 0.0));
    // A table of 256 entries, read without interpolation, is good for 43 dB.
    assert_near(signal.span(0.1..0.5).spectrum().residue_db(440.0, 1), -43.0, 1.0);
}

#[test]
fn a_voice_loads_only_what_its_settings_need() {
    let loaded = |changes: &str| {
        let mut player = Player::new(changes, RATE);
        player.play(&[on(0.0, 60)], 0.01);
        let mut names: Vec<_> = player
            .synth
            .ensemble()
            .orchestra()
            .chips()
            .flat_map(|chip| chip.units())
            .map(|unit| unit.class.name)
            .collect();
        names.sort_unstable();
        names.join(" ")
    };
    assert_eq!(loaded(""), "Contour Contour Oscpmi Oscxi Out2glide");
    assert_eq!(loaded("model=Wave vintage=On"), "Contour Oscx Out2glide");
    assert_eq!(
        loaded("model=Wave filter=Lowpass vibrato_on=On"),
        "Constant Contour Contour Mul2 Oscxi Out2glide Svf Vibrato"
    );
}

#[test]
fn the_dc_of_a_string_under_a_pitch_envelope_is_blocked() {
    let signal = play(
        "model=Pluck level=6 pitch_envelope_on=On pitch_envelope=7 pitch_decay=0.03",
        &[on(0.0, 48)],
        1.5,
    );
    let level_db = signal.span(0.5..1.5).spectrum().band_db(0.0..5.0);
    assert!(level_db < -70.0, "{level_db} dB");
}
