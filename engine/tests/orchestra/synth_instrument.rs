//! SynthInstruments: modes, tags, preemption and the Music Kit's envelopes.

use patchpoint_engine::envelope::{Adsr, Breakpoints, Envelope, Point};
use patchpoint_engine::instrument::SynthInstrument;
use patchpoint_engine::voice::{
    CHIP_FULL_SCALE, Contour, Source, Tone, Voice, Wave, Workshop, music_kit_patches,
};
use patchpoint_engine::waves::Waveform;
use patchpoint_measure::Signal;

use super::*;

type Instrument = SynthInstrument<Voice>;

fn instrument(capacity: usize) -> Instrument {
    SynthInstrument::new(Workshop::default(), capacity)
}

fn pool() -> Orchestra {
    Orchestra::new(Config::pool(RATE))
}

/// Hard left, so that the left channel has its full amplitude.
fn sine(hertz: f64, amplitude: f64) -> Tone {
    let envelope = Envelope::Adsr(Adsr {
        attack_seconds: 0.01,
        decay_seconds: 0.01,
        sustain: 1.0,
        release_seconds: 0.2,
    });
    Tone {
        amplitude: Contour { envelope, from: 0.0, to: amplitude },
        pan: -1.0,
        ..Tone::new(hertz, 0.0, Source::Wave(Wave { waveform: Waveform::SINE, morph: None }))
    }
}

fn patch(name: &str) -> Tone {
    music_kit_patches().find(|patch| patch.name() == name).unwrap().tone()
}

fn run(orchestra: &mut Orchestra, instruments: &mut [&mut Instrument], seconds: f64) -> Signal {
    let ticks = (0..(seconds * RATE / 16.0).round() as usize).flat_map(|_| {
        instruments.iter_mut().for_each(|instrument| instrument.tick(orchestra));
        orchestra.tick()[0]
    });
    Signal {
        samples: ticks
            .map(|word| (f64::from(word) * CHIP_FULL_SCALE / FULL_SCALE) as f32)
            .collect(),
        rate: RATE,
    }
}

fn tags(instrument: &Instrument) -> Vec<u64> {
    let mut tags: Vec<_> = instrument.notes().map(|(tag, _)| tag).collect();
    tags.sort_unstable();
    tags
}

#[test]
fn three_instruments_share_256_voices_across_the_pool() {
    let (mut orchestra, [mut fm, mut wave, mut pluck]) =
        (pool(), [(); 3].map(|()| instrument(256)));
    let hertz = |tag: u64| 200.0 + 30.0 * tag as f64;
    for tag in 0..256 {
        let (instrument, mut tone) = match tag % 3 {
            0 => (&mut fm, patch("Fm1i")),
            1 => (&mut wave, patch("Wave1vi")),
            _ => (&mut pluck, patch("Pluck")),
        };
        match &mut tone.source {
            Source::Fm(fm) => fm.first.index.to = 0.1,
            Source::Pluck(string) => {
                (string.noise, string.scrape_seconds, string.treble_seconds) = (0.0, 0.0, 0.01)
            }
            _ => {}
        }
        instrument.note_on(
            &mut orchestra,
            tag,
            Tone { hertz: hertz(tag), lowest_hertz: hertz(tag), ..tone },
            0,
        );
    }
    let spectrum =
        run(&mut orchestra, &mut [&mut fm, &mut wave, &mut pluck], 1.0).span(0.2..1.0).spectrum();
    assert_eq!(
        [&fm, &wave, &pluck]
            .map(|instrument| (instrument.voices(), instrument.stolen() + instrument.dropped())),
        [(86, 0), (85, 0), (85, 0)]
    );
    assert_eq!(
        (0..256).filter(|&tag| spectrum.tone_db(hertz(tag)) < -45.0).collect::<Vec<_>>(),
        [0; 0]
    );
    assert!(
        orchestra.chips().len() > 10
            && orchestra.chips().all(|chip| chip.measured_clocks() <= chip.available_clocks())
    );
}

#[test]
fn a_note_that_sounds_through_a_compaction_gives_the_same_bits() {
    let render = |compacts: bool| {
        let (mut orchestra, mut instrument) =
            (Orchestra::new(Config::next_computer(RATE)), instrument(8));
        let below: Vec<_> = (0..80).map(|_| unit(&mut orchestra, &constant::CLASS)).collect();
        ["Fm2cnvi", "Pluck"]
            .into_iter()
            .zip(0..)
            .for_each(|(name, tag)| instrument.note_on(&mut orchestra, tag, patch(name), 5));
        let mut signal = run(&mut orchestra, &mut [&mut instrument], 0.05);
        below.into_iter().for_each(|unit| orchestra.release_unit(unit));
        while compacts && request(&mut orchestra, &scale::CLASS, Placement::Anywhere).is_ok() {}
        signal.samples.extend(run(&mut orchestra, &mut [&mut instrument], 0.05).samples);
        (signal, orchestra.counts().compactions, orchestra.counts().moved_units)
    };
    let (still, moved) = (render(false), render(true));
    assert!(
        still.1 == 0 && moved.1 == 1 && moved.2 > 15 && still.0.span(0.09..0.1).level_db() > -40.0
    );
    assert!(still.0 == moved.0);
}

#[test]
fn preemption_takes_the_earliest_released_and_then_the_oldest() {
    let (mut orchestra, mut instrument) = (pool(), instrument(4));
    (0..4).for_each(|tag| instrument.note_on(&mut orchestra, tag, sine(440.0, 0.1), 0));
    [2, 1].into_iter().for_each(|tag| instrument.note_off(&mut orchestra, tag));
    for (tag, left) in [(10, [0, 1, 3, 10]), (11, [0, 3, 10, 11]), (12, [3, 10, 11, 12])] {
        instrument.note_on(&mut orchestra, tag, sine(440.0, 0.1), 0);
        run(&mut orchestra, &mut [&mut instrument], 0.01);
        assert_eq!(tags(&instrument), left);
    }
    instrument.set_policy(|candidates| candidates.max_by_key(|candidate| candidate.started));
    instrument.note_on(&mut orchestra, 13, sine(440.0, 0.1), 0);
    run(&mut orchestra, &mut [&mut instrument], 0.01);
    assert_eq!(
        (tags(&instrument), instrument.stolen(), orchestra.counts().preemptions),
        (vec![3, 10, 11, 13], 4, 4)
    );
}

#[test]
fn a_full_orchestra_preempts_too() {
    let (mut orchestra, mut instrument) = (orchestra(1, 3000), instrument(64));
    (0..3).for_each(|tag| instrument.note_on(&mut orchestra, tag, sine(440.0, 0.1), 0));
    run(&mut orchestra, &mut [&mut instrument], 0.01);
    assert_eq!(tags(&instrument), [1, 2]);
}

#[test]
fn the_new_note_waits_for_the_fade_to_the_sample() {
    for (fade_seconds, expected) in [(None, 0.006), (Some(0.02), 0.02)] {
        let onset = |limit: usize| {
            let (mut orchestra, mut instrument) = (pool(), instrument(limit));
            fade_seconds.inspect(|&seconds| instrument.set_fade_seconds(seconds));
            instrument.note_on(&mut orchestra, 0, sine(440.0, 0.0), 0);
            instrument.note_on(&mut orchestra, 1, sine(1000.0, 0.5), 7);
            run(&mut orchestra, &mut [&mut instrument], 0.05).onset_seconds(1e-4).unwrap()
        };
        assert_eq!(((onset(1) - onset(2)) * RATE).round(), (expected * RATE).round());
    }
}

#[test]
fn stealing_a_sounding_sine_makes_no_click() {
    let mut worst = f64::MIN;
    for wait in 0..8 {
        let (mut orchestra, mut instrument) = (pool(), instrument(1));
        instrument.note_on(&mut orchestra, 0, sine(440.0, 0.5), 0);
        let mut signal =
            run(&mut orchestra, &mut [&mut instrument], 0.1 + 0.000_37 * f64::from(wait));
        instrument.note_on(&mut orchestra, 1, sine(660.0, 0.5), 9);
        signal.samples.extend(run(&mut orchestra, &mut [&mut instrument], 0.1).samples);
        assert!(instrument.stolen() == 1 && signal.span(0.15..0.2).cents_from(660.0).abs() < 1.0);
        worst = worst.max(signal.span(0.05..0.2).worst_above_db(8000.0, 0.005));
    }
    println!("above 8 kHz in the worst 5 ms: {worst:.1} dBFS");
    assert!(worst < -70.0);
}

#[test]
fn a_note_off_during_the_fade_still_ends_its_note() {
    let (mut orchestra, mut instrument) = (pool(), instrument(1));
    instrument.note_on(&mut orchestra, 0, sine(440.0, 0.0), 0);
    instrument.note_on(&mut orchestra, 1, sine(660.0, 0.5), 0);
    run(&mut orchestra, &mut [&mut instrument], 0.003);
    instrument.note_off(&mut orchestra, 1);
    let signal = run(&mut orchestra, &mut [&mut instrument], 0.3);
    assert!(signal.peak() > 0.1, "it is as long as it was played");
    assert!(signal.silent_from_seconds() < 0.22 && instrument.voices() == 0);
}

#[test]
fn manual_mode_keeps_its_patches_and_plays_on_no_others() {
    let (mut orchestra, [mut manual, mut greedy]) =
        (orchestra(1, 7000), [(); 2].map(|()| instrument(64)));
    assert_eq!(manual.set_manual(&mut orchestra, 2, &sine(440.0, 0.1)), 2);
    (0..10).for_each(|tag| greedy.note_on(&mut orchestra, tag, sine(440.0, 0.1), 0));
    (0..3).for_each(|tag| manual.note_on(&mut orchestra, tag, sine(440.0, 0.1), 0));
    run(&mut orchestra, &mut [&mut manual, &mut greedy], 0.02);
    assert_eq!((tags(&manual), greedy.voices()), (vec![1, 2], 3));

    [1, 2].into_iter().for_each(|tag| manual.note_off(&mut orchestra, tag));
    run(&mut orchestra, &mut [&mut manual, &mut greedy], 0.3);
    greedy.note_on(&mut orchestra, 20, sine(440.0, 0.1), 0);
    assert_eq!((manual.voices(), greedy.voices()), (0, 3), "idle, they are still not to be had");
    manual.set_automatic(&mut orchestra, 64);
    greedy.note_on(&mut orchestra, 21, sine(440.0, 0.1), 0);
    assert_eq!(greedy.voices(), 4);
}

#[test]
fn a_tag_updates_and_rearticulates_its_voice_even_in_release() {
    let (mut orchestra, mut instrument) = (pool(), instrument(4));
    instrument.note_on(&mut orchestra, 7, sine(440.0, 0.5), 0);
    let mut signal = run(&mut orchestra, &mut [&mut instrument], 0.1);
    instrument.note_update(&mut orchestra, 7, |tone| tone.hertz = 550.0);
    signal.samples.extend(run(&mut orchestra, &mut [&mut instrument], 0.1).samples);
    instrument.note_off(&mut orchestra, 7);
    signal.samples.extend(run(&mut orchestra, &mut [&mut instrument], 0.03).samples);
    instrument.note_on(&mut orchestra, 7, sine(660.0, 0.5), 0);
    signal.samples.extend(run(&mut orchestra, &mut [&mut instrument], 0.4).samples);
    assert!(
        signal.span(0.11..0.2).cents_from(550.0).abs() < 1.0
            && signal.span(0.5..0.6).cents_from(660.0).abs() < 1.0
    );
    assert!(instrument.voices() == 1 && (signal.span(0.5..0.6).peak() - 0.5).abs() < 0.01);
    assert!(signal.worst_above_db(8000.0, 0.005) < -70.0, "its phase and its level go on");
}

#[test]
fn envelopes_have_any_points_smoothing_and_a_stick_point() {
    let points = [
        (0.0, 0.0, 1.0),
        (0.1, 1.0, 1.0),
        (0.2, 0.2, 4.0),
        (0.3, 1.5, 1.0),
        (0.4, 0.5, 1.0),
        (0.5, 0.25, 1.0),
        (0.6, 0.0, 1.0),
    ];
    let points =
        points.map(|(seconds, level, smoothing)| Point { seconds, level, smoothing }).into();
    let envelope = Envelope::Breakpoints(Breakpoints {
        points,
        stick: Some(4),
        attack_seconds: Some(0.8),
        release_seconds: None,
    });
    let (mut orchestra, mut instrument) = (pool(), instrument(1));
    instrument.note_on(
        &mut orchestra,
        0,
        Tone { amplitude: Contour { envelope, from: 0.0, to: 0.5 }, ..sine(4000.0, 0.0) },
        0,
    );
    let mut signal = run(&mut orchestra, &mut [&mut instrument], 1.5);
    instrument.note_off(&mut orchestra, 0);
    signal.samples.extend(run(&mut orchestra, &mut [&mut instrument], 0.5).samples);

    // The attack is stretched to twice its length. A smoothing of 4 closes 12 dB of the gap, not 48.
    for (seconds, level) in [(0.2, 0.996), (0.4, 0.4), (0.6, 1.496), (1.4, 0.5), (1.6, 0.251)] {
        let measured = signal.span(seconds - 0.002..seconds).peak() / 0.5;
        assert!((measured - level).abs() < 0.01, "{measured} at {seconds} s");
    }
    assert!((1.7..1.707).contains(&signal.silent_from_seconds()) && instrument.voices() == 0);
}
