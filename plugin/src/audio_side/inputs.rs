//! What a host has sent for one block, in terms that all formats share.

use patchpoint_engine::Event;
use patchpoint_engine::midi::ChannelMessage;
use patchpoint_engine::sound::Param;

/// Past either of these, what has been gathered is played early, so that nothing is lost.
const MAX_INPUTS: usize = 16_384;
const MAX_BYTES: usize = 32_768;
/// The longest tuning message has 521 bytes. A longer message is not for us.
pub const MAX_MESSAGE_BYTES: usize = 1024;
const SYSTEM_EXCLUSIVE: u8 = 0xF0;
pub const SYSTEM_RESET: u8 = 0xFF;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Input {
    Event(Event),
    /// A parameter's travel.
    Value(Param, f32),
    /// A parameter goes straight from where it is to a travel.
    Ramp {
        param: Param,
        travel: f32,
        samples: usize,
    },
    /// What a CLAP host adds to a parameter for all notes.
    Modulation(Param, f32),
    /// The position is there while the transport runs.
    Tempo {
        bpm: f64,
        beat: Option<f64>,
    },
    /// MIDI's, within the channel's bank.
    ProgramChange {
        channel: u8,
        program: u8,
    },
    /// A value of VST3's program parameter.
    ListedProgram(usize),
    /// Where its bytes are kept.
    SystemExclusive {
        start: usize,
        end: usize,
    },
}

#[derive(Clone, Copy)]
pub struct TimedInput {
    pub sample: usize,
    /// Keeps those of one sample in order.
    number: usize,
    pub input: Input,
}

#[derive(Default)]
pub struct Inputs {
    pub list: Vec<TimedInput>,
    pub bytes: Vec<u8>,
}

impl Inputs {
    pub fn with_room() -> Self {
        Self { list: Vec::with_capacity(MAX_INPUTS), bytes: Vec::with_capacity(MAX_BYTES) }
    }

    pub fn is_full(&self) -> bool {
        self.list.len() == MAX_INPUTS || self.bytes.len() + MAX_MESSAGE_BYTES > MAX_BYTES
    }

    pub fn add(&mut self, sample: usize, input: Input) {
        self.list.push(TimedInput { sample, number: self.list.len(), input });
    }

    /// Adds a whole MIDI message, unless it is of no use.
    pub fn add_midi(&mut self, sample: usize, bytes: &[u8]) {
        let input = match (bytes, ChannelMessage::decode(bytes)) {
            (_, Some(ChannelMessage::Program { channel, program })) => {
                Some(Input::ProgramChange { channel, program })
            }
            (_, Some(message)) => message.event().map(Input::Event),
            ([SYSTEM_RESET, ..], _) => Some(Input::Event(Event::Panic)),
            // Some hosts leave out the first byte of a system-exclusive message.
            ([SYSTEM_EXCLUSIVE | ..0x80, ..], _) if bytes.len() <= MAX_MESSAGE_BYTES => {
                let start = self.bytes.len();
                self.bytes.extend(bytes);
                Some(Input::SystemExclusive { start, end: self.bytes.len() })
            }
            _ => None,
        };
        if let Some(input) = input {
            self.add(sample, input);
        }
    }

    /// Brings them into a block of this length, and into the order of their samples.
    pub fn arrange(&mut self, block_samples: usize) {
        self.list.sort_unstable_by_key(|timed| (timed.sample, timed.number));
        for timed in &mut self.list {
            timed.sample = timed.sample.min(block_samples.saturating_sub(1));
        }
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.bytes.clear();
    }
}
