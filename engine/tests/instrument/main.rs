//! The instrument, played through its [`Synth`] and measured at its output.

mod dc;
mod effects;
mod envelopes;
mod expression;
mod glides;
mod invariants;
mod models;
mod modulation;
mod mono;
mod notes;
mod parameters;
mod pedals;
mod standard_tuning;
mod strokes;
mod sweeps;
mod tables;
mod tuning;

use patchpoint_engine::orchestra::Config;
use patchpoint_engine::sound::{Param, Sound};
use patchpoint_engine::{Event, Synth};
use patchpoint_measure::{Signal, decibels, key_hertz};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

const RATES: [f64; 4] = [44_100.0, 48_000.0, 96_000.0, 192_000.0];
const RATE: f64 = 48_000.0;
const MODELS: [&str; 6] = [
    "model=FM",
    "model=Wave",
    "model=Pluck",
    "model=Shape",
    "model=Wind",
    "model=Wind wind_pipe=Flute",
];
/// A steady sine.
const SINE: &str = "model=Wave wave_a=Sine amp_sustain=100";

/// Init with `id=value` changes, as a user would type the values but with `_` for a blank.
fn sound(changes: &str) -> Sound {
    let mut sound = Sound::default();
    for (id, text) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
        let param = Param::with_id(id).unwrap_or_else(|| panic!("no parameter {id}"));
        sound.set(
            param,
            param.spec().parse(text).unwrap_or_else(|| panic!("{id} cannot be {text}")),
        );
    }
    sound
}

fn on(seconds: f64, key: u8) -> (f64, Event) {
    (seconds, Event::note_on(0, key, 100))
}

fn strike(seconds: f64, key: u8, velocity: u8) -> (f64, Event) {
    (seconds, Event::note_on(0, key, velocity))
}

/// The pitch wheel, from -1 to 1.
fn bend(seconds: f64, by: f64) -> (f64, Event) {
    (seconds, Event::Bend(0, by as f32))
}

fn off(seconds: f64, key: u8) -> (f64, Event) {
    (seconds, Event::note_off(0, key))
}

fn control(seconds: f64, channel: u8, number: u8, value: u8) -> (f64, Event) {
    (seconds, Event::Control { channel, number, value })
}

/// Plays a Synth and keeps its output. Any allocation in the process call aborts the test.
struct Player {
    synth: Synth,
    block: usize,
    sides: [Signal; 2],
}

impl Player {
    /// On a small pool, which is quick to make.
    fn new(changes: &str, rate: f64) -> Self {
        let mut config = Config::pool(rate);
        config.chips = 12;
        Self::on(Synth::with_config(config), &sound(changes))
    }

    fn on(mut synth: Synth, sound: &Sound) -> Self {
        synth.set_sound(sound);
        let rate = synth.ensemble().orchestra().sample_rate_hz();
        Self { synth, block: 512, sides: [(); 2].map(|()| Signal { samples: Vec::new(), rate }) }
    }

    fn restart(&mut self, sound: &Sound) -> &mut Self {
        self.synth.set_sound(sound);
        self.synth.reset();
        self.sides.iter_mut().for_each(|side| side.samples.clear());
        self
    }

    /// Plays on for `seconds`. The events' times count from now.
    fn play(&mut self, events: &[(f64, Event)], seconds: f64) -> &mut Self {
        let samples = |seconds: f64| (seconds * self.sides[0].rate).round() as usize;
        let mut events: Vec<_> =
            events.iter().map(|&(seconds, event)| (samples(seconds), event)).collect();
        events.sort_by_key(|&(sample, _)| sample);
        let (done, length) = (self.sides[0].samples.len(), samples(seconds));
        let [left, right] = self.sides.each_mut().map(|side| {
            (side.samples.resize(done + length, f32::NAN), &mut side.samples[done..]).1
        });
        for (number, (left, right)) in
            left.chunks_mut(self.block).zip(right.chunks_mut(self.block)).enumerate()
        {
            let block = number * self.block..number * self.block + left.len();
            let due = events
                .iter()
                .filter(|(sample, _)| block.contains(sample))
                .map(|&(sample, event)| (sample - block.start, event));
            assert_no_alloc::assert_no_alloc(|| self.synth.process(left, right, due));
        }
        self
    }

    fn change(&mut self, param: Param, value: f32) -> &mut Self {
        let mut sound = *self.synth.sound();
        sound.set(param, value);
        assert_no_alloc::assert_no_alloc(|| self.synth.set_sound(&sound));
        self
    }

    fn left(&self) -> Signal {
        self.sides[0].clone()
    }

    fn voices(&self) -> usize {
        self.synth.ensemble().voice_counts().sounding
    }
}

/// The left channel of a new instrument.
fn play(changes: &str, events: &[(f64, Event)], seconds: f64) -> Signal {
    Player::new(changes, RATE).play(events, seconds).left()
}

#[track_caller]
fn assert_near(measured: f64, expected: f64, tolerance: f64) {
    assert!(
        (measured - expected).abs() <= tolerance,
        "measured {measured}, expected {expected} within {tolerance}"
    );
}

#[track_caller]
fn assert_under(measured: f64, limit: f64, what: impl std::fmt::Debug) {
    assert!(measured < limit, "{what:?}: measured {measured}, which is not under {limit}");
}

fn most(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(f64::MIN, f64::max)
}

/// From the least to the greatest.
fn range_of(values: &[f64]) -> f64 {
    most(values.iter().copied()) + most(values.iter().map(|value| -value))
}

/// The pitch of a sine's cycle at a time, as a key number.
fn pitch_at(signal: &Signal, seconds: f64) -> f64 {
    let pitches = signal.cycle_pitches();
    pitches[pitches.partition_point(|&(time, _)| time < seconds)].1
}

/// The keys among `keys` that sound in a stretch of a signal made of sines.
fn sounding(signal: &Signal, seconds: std::ops::Range<f64>, keys: &[u8]) -> Vec<u8> {
    let spectrum = signal.span(seconds).spectrum();
    keys.iter().copied().filter(|&key| spectrum.tone_db(key_hertz(key)) > -50.0).collect()
}
