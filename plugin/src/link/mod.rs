//! Everything that passes between the audio thread and the others. None of it locks or waits.
//!
//! | What | Way |
//! |---|---|
//! | A preset, drawn partials, a tuning | A mailbox, [`Handover`] |
//! | What MIDI or an MTS-ESP master has set | A mailbox back, [`Received`] |
//! | On-screen notes and wheels, and an empty [`Snapshot`] | The command queue |
//! | The filled snapshot | A queue back, so that the audio thread frees nothing |
//! | The output, for the scope | A queue of samples |
//! | Levels, keys and voices | Atomics, [`Meters`] |

mod meters;
mod snapshot;

use patchpoint_engine::Event;
use patchpoint_engine::sound::Sound;
use patchpoint_engine::tuning::Tuning;
use rtrb::{Consumer, Producer, RingBuffer};

use crate::mts_esp::ScaleName;
use crate::project::MidiSetup;
pub use meters::Meters;
pub use snapshot::Snapshot;

pub const MAX_COMMANDS: usize = 512;
/// The samples that the scope and the spectrum look at.
pub const SCOPE_SAMPLES: usize = 8192;

/// What reaches the audio thread as a whole.
///
/// It goes through a mailbox rather than a queue: only the newest matters, and a mailbox cannot be full
/// however long the host leaves the plugin unprocessed. Nothing in it is on the heap.
#[derive(Clone, Default)]
pub struct Handover {
    pub sound: Sound,
    pub tuning: Tuning,
    /// Counts the sounds that have been loaded. While it stays, only partials and tuning are taken.
    pub loads: u64,
    /// Whether the host is being told of the last load, and so will send its parameters back.
    pub is_echoed: bool,
    pub midi_setup: MidiSetup,
    /// Counts the times that it has been replaced. In between, the audio thread's own is the newer.
    pub midi_replacements: u64,
}

/// The tuning of an MTS-ESP master, on the first channel.
#[derive(Clone, Copy)]
pub struct MasterTuning {
    pub name: ScaleName,
    pub tuning: Tuning,
}

/// What the audio thread has been told by others than the project.
#[derive(Clone, Default)]
pub struct Received {
    pub midi_setup: MidiSetup,
    /// That of the handover that it goes back to.
    pub midi_replacements: u64,
    pub master: Option<MasterTuning>,
}

pub enum Command {
    Play(Event),
    /// To be filled and sent back.
    Survey(Box<Snapshot>),
}

pub struct AudioEnd {
    pub inbox: triple_buffer::Output<Handover>,
    pub received: triple_buffer::Input<Received>,
    pub commands: Consumer<Command>,
    pub snapshots: Producer<Box<Snapshot>>,
    pub scope: Producer<f32>,
}

pub struct EditorEnd {
    pub commands: Producer<Command>,
    pub snapshots: Consumer<Box<Snapshot>>,
    pub scope: Consumer<f32>,
}

pub struct ProjectEnd {
    pub outbox: triple_buffer::Input<Handover>,
    pub received: triple_buffer::Output<Received>,
}

pub fn link() -> (AudioEnd, EditorEnd, ProjectEnd) {
    let (outbox, inbox) = triple_buffer::triple_buffer(&Handover::default());
    let received = triple_buffer::triple_buffer(&Received::default());
    let (commands, snapshots) = (RingBuffer::new(MAX_COMMANDS), RingBuffer::new(1));
    let scope = RingBuffer::new(2 * SCOPE_SAMPLES);
    (
        AudioEnd {
            inbox,
            received: received.0,
            commands: commands.1,
            snapshots: snapshots.0,
            scope: scope.0,
        },
        EditorEnd { commands: commands.0, snapshots: snapshots.1, scope: scope.1 },
        ProjectEnd { outbox, received: received.1 },
    )
}

/// The note id of a key on the screen. VST3 keeps this range for plugins, and CLAP's are not negative.
pub fn screen_note_id(key: u8) -> i32 {
    -1000 - i32::from(key)
}
