//! Reverb: allpass diffusers into a feedback delay network of 16 lines, after Jot.
//!
//! Nothing in it is modulated. With fixed settings it is linear and time-invariant, so a long sound
//! can be cut into pieces, each reverberated by itself, and the results added.

use std::f32::consts::TAU;

use super::Frames;
use super::line::{Glide, Line, Tap, flushed};
use super::room::{Room, size_for};
use crate::orchestra::TICK;

const LINES: usize = 16;
const DIFFUSERS: usize = 6;
/// In the hall. No two are in a simple ratio. Together they are 1.1 s long, which is a resonance to each hertz.
const LINE_SECONDS: [f32; LINES] = [
    0.0293, 0.0331, 0.0379, 0.0419, 0.0467, 0.0521, 0.0571, 0.0631, 0.0691, 0.0757, 0.0823, 0.0887,
    0.0967, 0.1039, 0.1129, 0.1223,
];
const DIFFUSER_SECONDS: [[f32; DIFFUSERS]; 2] = [
    [0.0011, 0.0019, 0.0031, 0.0049, 0.0089, 0.0137],
    [0.0013, 0.0023, 0.0037, 0.0053, 0.0079, 0.0149],
];
const DIFFUSION: f32 = 0.7;
/// Signs that let each side feed and hear the network differently.
const INPUT_SIGNS: u16 = 0b0110_1100_1010_0011;
const OUTPUT_SIGNS: [u16; 2] = [0b1011_0010_0111_0100, 0b1110_1011_0100_1000];
const MAX_PREDELAY_SECONDS: f32 = 0.25;
/// Where damping is measured, and by how many times it can shorten the decay there.
const TREBLE_HZ: f32 = 6000.0;
const MOST_DAMPING: f32 = 10.0;
/// Keeps rumble out of the room.
const LOW_CUT_HZ: f32 = 60.0;

/// The settings of a [`Reverb`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ReverbSettings {
    /// The amount, from 0 to 1. At 1, a sustained sound's reverberation is about as loud as itself.
    pub send: f32,
    /// The time in which it falls by 60 dB, from 0.2 to 20. Under 1.2, the room shrinks with it.
    pub decay_seconds: f32,
    /// How much sooner the treble dies, from 0 to 1.
    pub damping: f32,
    /// The time before it begins, up to 0.25.
    pub predelay_seconds: f32,
}

/// What follows from the decay and the damping.
#[derive(Clone, Copy, Default)]
struct Losses {
    gains: [f32; LINES],
    poles: [f32; LINES],
    input_gain: f32,
}

/// A stereo reverberator. Only [`Self::new`] allocates.
pub struct Reverb {
    sample_rate_hz: f32,
    predelays: [Line; 2],
    tap: Tap,
    rumble: [f32; 2],
    diffusers: [[(Line, usize); DIFFUSERS]; 2],
    lines: [(Line, usize); LINES],
    lowpassed: [f32; LINES],
    room: Room,
    /// The decay, the damping and the size that the losses are for.
    losses: Option<([f32; 3], Losses)>,
    send: Glide,
    /// Stepped once a tick.
    glides: [Glide; 2],
}

fn sign(bits: u16, line: usize) -> f32 {
    if bits >> line & 1 == 1 { -1.0 } else { 1.0 }
}

impl Reverb {
    /// An empty room.
    pub fn new(sample_rate_hz: f32) -> Self {
        let line = |seconds: f32| {
            let samples = ((seconds * sample_rate_hz) as usize | 1).max(TICK + 1);
            (Line::new(samples), samples)
        };
        Self {
            sample_rate_hz,
            predelays: [(); 2]
                .map(|()| Line::new((MAX_PREDELAY_SECONDS * sample_rate_hz) as usize + 1)),
            tap: Tap::new(sample_rate_hz),
            rumble: [0.0; 2],
            diffusers: DIFFUSER_SECONDS.map(|side| side.map(line)),
            lines: LINE_SECONDS.map(line),
            lowpassed: [0.0; LINES],
            room: Room::new(sample_rate_hz),
            losses: None,
            send: Glide::new(sample_rate_hz),
            glides: [Glide::new(2.0 * sample_rate_hz / TICK as f32); 2],
        }
    }

    /// Empties the room.
    pub fn clear(&mut self) {
        self.send.clear();
        self.sleep();
    }

    fn sleep(&mut self) {
        let lines = self
            .diffusers
            .as_flattened_mut()
            .iter_mut()
            .chain(&mut self.lines)
            .map(|(line, _)| line);
        lines.chain(&mut self.predelays).for_each(Line::clear);
        self.glides.iter_mut().for_each(Glide::clear);
        self.tap.clear();
        self.room.clear();
        (self.rumble, self.lowpassed) = Default::default();
    }

    /// Whether it has nothing left to give.
    pub fn is_silent(&self) -> bool {
        self.predelays.iter().all(|line| line.is_silent_for(self.tap.longest()))
            && self
                .lines
                .iter()
                .chain(self.diffusers.as_flattened())
                .all(|(line, samples)| line.is_silent_for(*samples))
    }

    fn losses(&mut self, settings: ReverbSettings) -> Losses {
        let decay_seconds = self.glides[0].next(settings.decay_seconds.clamp(0.2, 20.0));
        let damping = self.glides[1].next(settings.damping.clamp(0.0, 1.0));
        let size = self.room.follow(size_for(decay_seconds));
        let wanted = [decay_seconds, damping, size];
        if let Some((_, losses)) = self.losses.filter(|&(known, _)| known == wanted) {
            return losses;
        }
        let hall_nepers =
            LINE_SECONDS.map(|seconds| crate::units::NEPERS_60_DB as f32 * seconds / decay_seconds);
        let nepers = hall_nepers.map(|nepers| nepers * size);
        let squared_sine = (TAU * TREBLE_HZ / self.sample_rate_hz / 2.0).min(1.5).sin().powi(2);
        let poles = nepers.map(|nepers| {
            let root = (1.0
                + (2.0 * nepers * (MOST_DAMPING.powf(damping) - 1.0)).min(5.0).exp_m1()
                    / squared_sine)
                .sqrt();
            (root - 1.0) / (root + 1.0)
        });
        // A longer decay gathers more energy, and so does a smaller room. Taking most of that back
        // keeps the balance.
        let lost =
            |all: [f32; LINES]| all.map(|nepers| -(-2.0 * nepers).exp_m1()).iter().sum::<f32>();
        let losses = Losses {
            gains: nepers.map(|nepers| (-nepers).exp()),
            poles,
            input_gain: 0.33 * decay_seconds.powf(-0.4) * (lost(nepers) / lost(hall_nepers)).sqrt(),
        };
        self.losses.insert((wanted, losses)).1
    }

    /// Adds the reverberation to a tick of the left and the right channel.
    pub fn process(&mut self, frames: &mut Frames, settings: ReverbSettings) {
        if settings.send == 0.0 && self.send.rests_at(0.0) {
            if self.tap.longest() == 0 {
                return;
            } else if self.is_silent() {
                return self.sleep();
            }
        }
        let losses = self.losses(settings);
        let input = self.diffuse(frames, settings, losses.input_gain);

        // Every line is longer than a tick, so a whole tick can be read before any of it is written.
        // That lets each step run over the 16 samples, or the 16 lines, in vectors.
        let mut rows = self.lines.each_ref().map(|(line, samples)| self.room.read(line, *samples));
        for (frames, signs) in frames.iter_mut().zip(OUTPUT_SIGNS) {
            for (line, row) in rows.iter().enumerate() {
                frames
                    .iter_mut()
                    .zip(row)
                    .for_each(|(sample, wet)| *sample += wet * sign(signs, line));
            }
        }
        for index in 0..TICK {
            for (line, row) in rows.iter_mut().enumerate() {
                let sample = row[index] * losses.gains[line];
                self.lowpassed[line] =
                    sample + (self.lowpassed[line] - sample) * losses.poles[line];
                row[index] = self.lowpassed[line];
            }
        }
        self.lowpassed = self.lowpassed.map(flushed);
        hadamard(&mut rows);
        for (number, ((line, _), row)) in self.lines.iter_mut().zip(rows).enumerate() {
            line.push_tick(std::array::from_fn(|index| {
                row[index] * 0.25 + input[number % 2][index] * sign(INPUT_SIGNS, number)
            }));
        }
    }

    fn diffuse(&mut self, frames: &Frames, settings: ReverbSettings, gain: f32) -> Frames {
        let predelay = (settings.predelay_seconds.clamp(0.0, MAX_PREDELAY_SECONDS)
            * self.sample_rate_hz) as usize
            + 1;
        let mut input = [[0.0; TICK]; 2];
        for index in 0..TICK {
            let send = self.send.next(settings.send);
            self.tap.follow(predelay);
            for side in 0..2 {
                let sample = frames[side][index] * send - self.rumble[side];
                self.rumble[side] += sample * TAU * LOW_CUT_HZ / self.sample_rate_hz;
                self.predelays[side].push(sample);
                input[side][index] = self.tap.read(&self.predelays[side]) * gain;
            }
        }
        for (side, input) in input.iter_mut().enumerate() {
            self.rumble[side] =
                if self.rumble[side].abs() < 1e-12 { 0.0 } else { self.rumble[side] };
            for (line, samples) in &mut self.diffusers[side] {
                let old = self.room.read(line, *samples);
                let new = std::array::from_fn(|index| input[index] + DIFFUSION * old[index]);
                *input = std::array::from_fn(|index| old[index] - DIFFUSION * new[index]);
                line.push_tick(new);
            }
        }
        input
    }
}

/// Mixes every line into every other without loss, but for a gain of 4.
fn hadamard(rows: &mut [[f32; TICK]; LINES]) {
    for half in [1, 2, 4, 8] {
        for pair in rows.chunks_exact_mut(2 * half) {
            let (upper, lower) = pair.split_at_mut(half);
            for (one, other) in upper.as_flattened_mut().iter_mut().zip(lower.as_flattened_mut()) {
                (*one, *other) = (*one + *other, *one - *other);
            }
        }
    }
}
