//! Random messages, and an account of the notes that they leave held.

use clack_host::events::event_types::NoteExpressionType as Expression;
use fastrand::Rng;
use patchpoint_engine::Notes;

use crate::{Format, Message, ParameterId};

const ODD_VALUES: [f64; 10] =
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, 1e9, -3.0, 1e-40, -0.0, 0.0, 1.0];
const EXPRESSIONS: [Expression; 7] = [
    Expression::Volume,
    Expression::Pan,
    Expression::Tuning,
    Expression::Vibrato,
    Expression::Expression,
    Expression::Brightness,
    Expression::Pressure,
];
/// Those that mean something: wheels, levels, pedals, and registered parameters with their data.
const CONTROLLERS: [u8; 12] = [1, 2, 6, 7, 10, 11, 38, 64, 66, 74, 100, 101];
/// From here on, controllers end every note of a channel.
const FIRST_MODE_CONTROLLER: u8 = 120;
/// Few enough that notes come to share one.
const NOTE_IDS: i32 = 200;

pub struct Storm {
    random: Rng,
    format: Format,
    parameters: Vec<ParameterId>,
    /// The chance of a wildcard, or of a controller that ends notes. These hide a hung note, so some
    /// storms have none.
    sweeping: f64,
    /// A parameter that is kept in the lower part of its travel.
    pub restrained: Option<ParameterId>,
    /// The notes that have had no note-off.
    pub held: Vec<Notes>,
}

impl Storm {
    pub fn new(mut random: Rng, format: Format, parameters: Vec<ParameterId>) -> Self {
        let sweeping = [0.0, 0.003, 0.08][random.usize(..3)];
        Self { random, format, parameters, sweeping, restrained: None, held: Vec::new() }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn is_sweeping(&mut self) -> bool {
        self.random.f64() < self.sweeping
    }

    fn value(&mut self) -> f64 {
        if self.random.u8(..6) == 0 { self.pick(&ODD_VALUES) } else { self.random.f64() }
    }

    fn restrain(&self, message: Message) -> Message {
        let is_restrained = |id| Some(id) == self.restrained;
        match message {
            Message::Value(id, travel) if is_restrained(id) => Message::Value(id, travel.min(0.5)),
            Message::Modulate(id, note, _) if is_restrained(id) => Message::Modulate(id, note, 0.0),
            _ => message,
        }
    }

    fn parameter(&mut self) -> ParameterId {
        let index = self.random.usize(..=self.parameters.len());
        // Once in a while, one that does not exist.
        self.parameters.get(index).copied().unwrap_or(1)
    }

    /// A channel or a key: in range, out of range or a wildcard.
    fn part(&mut self, end: u8) -> Option<u8> {
        if self.is_sweeping() {
            self.random.bool().then(|| self.random.u8(end..))
        } else {
            Some(self.random.u8(..end))
        }
    }

    fn any_note(&mut self) -> Notes {
        let id = self.random.bool().then(|| self.random.i32(0..NOTE_IDS));
        Notes { channel: self.part(16), key: self.part(128), id }
    }

    /// Mostly one that is held, and otherwise one that most likely is not.
    fn target(&mut self) -> Notes {
        if self.held.is_empty() || self.random.u8(..4) == 0 {
            self.any_note()
        } else {
            self.held[self.random.usize(..self.held.len())]
        }
    }

    fn controller(&mut self) -> [u8; 3] {
        let number = if self.is_sweeping() {
            self.random.u8(FIRST_MODE_CONTROLLER..128)
        } else if self.random.bool() {
            self.pick(&CONTROLLERS)
        } else {
            self.random.u8(..FIRST_MODE_CONTROLLER)
        };
        // Small values select the registered parameters.
        let end = self.pick(&[1, 7, 128, 128]);
        [0xB0 | self.random.u8(..16), number, self.random.u8(..end)]
    }

    fn message(&mut self) -> Message {
        let is_clap = self.format == Format::Clap;
        match self.random.u8(..24) {
            0..5 => Message::NoteOn(self.any_note(), self.value()),
            5..10 => Message::NoteOff(self.target()),
            10 if is_clap => Message::Choke(self.target()),
            11 if is_clap => Message::Modulate(self.parameter(), self.target().id, self.value()),
            // Program changes and system messages too, with data that may have the eighth bit set.
            12 if is_clap => {
                let status = self.pick(&[0xA0, 0xC0, 0xD0, 0xE0, 0xF0]) | self.random.u8(..16);
                Message::Midi([status, self.random.u8(..), self.random.u8(..)])
            }
            10..15 => Message::Express(self.target(), self.pick(&EXPRESSIONS), self.value()),
            15 if self.random.u8(..10) == 0 => Message::EmptySysEx,
            15..18 => Message::Midi(self.controller()),
            18 => {
                let status = self.pick(&[0xA0, 0xD0, 0xE0]) | self.random.u8(..16);
                Message::Midi([status, self.random.u8(..128), self.random.u8(..128)])
            }
            _ => Message::Value(self.parameter(), self.value()),
        }
    }

    fn account_for(&mut self, message: Message) {
        match message {
            Message::NoteOn(note, _) => self.held.push(note),
            Message::NoteOff(off) | Message::Choke(off) => self.held.retain(|note| {
                !((off.channel.is_none() || off.channel == note.channel)
                    && (off.key.is_none() || off.key == note.key)
                    && (off.id.is_none() || off.id == note.id))
            }),
            _ => {}
        }
    }

    /// Messages at random places in a block. Now and then a transport comes first, or some are late.
    pub fn block(&mut self, samples: usize, count: usize) -> Vec<(usize, Message)> {
        let end = samples.max(1) + self.pick(&[0, 0, 0, 50]);
        let mut places: Vec<_> = (0..count).map(|_| self.random.usize(..end)).collect();
        places.sort_unstable();
        let mut messages = Vec::new();
        if self.random.u8(..4) == 0 {
            let (bpm, beat) = (300.0 * self.value(), 1000.0 * self.value());
            messages.push((0, Message::Transport { bpm, beat }));
        }
        for place in places {
            let message = self.message();
            self.account_for(message);
            messages.push((place, self.restrain(message)));
        }
        messages
    }

    /// A value for every parameter.
    pub fn sweep(&mut self) -> Vec<(usize, Message)> {
        let values = self.parameters.iter().map(|&id| Message::Value(id, self.random.f64()));
        Vec::from_iter(values).into_iter().map(|message| (0, self.restrain(message))).collect()
    }
}
