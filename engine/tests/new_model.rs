//! A model that the engine knows nothing of, added from this one file.

use patchpoint_engine::models::{Describe, Stages};
use patchpoint_engine::modules::envelope::Signal::Pitch;
use patchpoint_engine::modules::{constant, multiply, oscillator};
use patchpoint_engine::patch::{Description, Formula, NoteValue};
use patchpoint_engine::sound::{ModSource, Param, Sound};
use patchpoint_engine::{Event, Synth};
use patchpoint_measure::{Signal, key_hertz};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

/// Two sines multiplied. One is at the note's pitch, and the other at Mod 1 Ratio of that, plus up to
/// 100 Hz from the wheel.
struct RingModulator;

impl Describe for RingModulator {
    fn describe(&self, sound: &Sound, patch: &mut Description) {
        let mut stages = Stages::of(sound, patch);
        let pitch = stages.add_pitch(Pitch);
        let level = stages.patch.add("level", constant::KIND).id();
        let mut add_sine = |name, ratio: Formula, detune_hertz: Formula| {
            let sine = stages.patch.add(name, oscillator::KIND);
            sine.wire(oscillator::AMPLITUDE, level)
                .wire(oscillator::PITCH, pitch)
                .bind(oscillator::HERTZ, Formula::note(NoteValue::Hertz))
                .bind(oscillator::RATIO, ratio)
                .bind(oscillator::DETUNE, detune_hertz)
                .id()
        };
        let first = add_sine("first", 1.0.into(), 0.0.into());
        let wheel_hertz = 100.0 * Formula::source(ModSource::Wheel);
        let second = add_sine("second", Formula::param(Param::Mod1Ratio), wheel_hertz);
        let ring = stages.patch.add("ring", multiply::KIND);
        let ring = ring.wire(multiply::FIRST, first).wire(multiply::SECOND, second).id();
        stages.finish(ring, 1.0);
    }
}

const RATE_HZ: f64 = 48_000.0;
const KEY: u8 = 69;

fn sound(changes: &[(Param, f32)]) -> Sound {
    let mut sound = Sound::default();
    sound.set(Param::AmpSustain, 100.0);
    sound.set(Param::Mod1Ratio, 4.0);
    changes.iter().for_each(|&(param, value)| sound.set(param, value));
    sound
}

fn synth(changes: &[(Param, f32)]) -> Synth {
    let mut synth = Synth::new(RATE_HZ);
    synth.ensemble_mut().set_model(0, Some(&RingModulator));
    synth.set_sound(&sound(changes));
    synth
}

/// Plays half a second, and returns the second half of it.
fn play(synth: &mut Synth, event: Option<Event>) -> Signal {
    let [mut left, mut right] = [(); 2].map(|()| vec![0.0; RATE_HZ as usize / 2]);
    let events = event.map(|event| (0, event));
    assert_no_alloc::assert_no_alloc(|| synth.process(&mut left, &mut right, events));
    Signal { samples: left, rate: RATE_HZ }.span(0.26..0.5)
}

/// Asserts that two sines of one level are all there is.
#[track_caller]
fn assert_sidebands(signal: &Signal, second_hertz: f64) {
    let spectrum = signal.spectrum();
    for hertz in [second_hertz - key_hertz(KEY), second_hertz + key_hertz(KEY)] {
        let share_db = spectrum.tone_db(hertz) - signal.level_db();
        assert!((share_db + 3.01).abs() < 0.1, "{hertz} Hz is at {share_db} dB");
    }
}

#[test]
fn it_follows_the_note_a_parameter_and_a_source_and_ends_in_silence() {
    let mut synth = synth(&[]);
    assert_sidebands(&play(&mut synth, Some(Event::note_on(0, KEY, 100))), 1760.0);

    synth.set_sound(&sound(&[(Param::Mod1Ratio, 6.0)]));
    assert_sidebands(&play(&mut synth, None), 2640.0);

    let wheel = Event::Control { channel: 0, number: 1, value: 127 };
    assert_sidebands(&play(&mut synth, Some(wheel)), 2740.0);

    assert_eq!(play(&mut synth, Some(Event::note_off(0, KEY))).peak(), 0.0);
    assert_eq!(synth.ensemble().voice_counts().sounding, 0);
}

#[test]
fn it_has_the_stages_that_every_model_has() {
    let lowpass = [(Param::Filter, 1.0), (Param::Cutoff, 200.0), (Param::Unison, 2.0)];
    let mut synth = synth(&[lowpass.as_slice(), &[(Param::Detune, 0.0)]].concat());
    let spectrum = play(&mut synth, Some(Event::note_on(0, KEY, 100))).spectrum();
    assert_eq!(synth.ensemble().voice_counts().sounding, 2);

    let mut open = self::synth(&[(Param::Unison, 2.0), (Param::Detune, 0.0)]);
    let open = play(&mut open, Some(Event::note_on(0, KEY, 100))).spectrum();
    let loss_db = |hertz| open.tone_db(hertz) - spectrum.tone_db(hertz);
    let octaves = (2200.0_f64 / 1320.0).log2();
    let slope_db = (loss_db(2200.0) - loss_db(1320.0)) / octaves;
    assert!((slope_db - 12.0).abs() < 0.5, "{slope_db} dB an octave");
}
