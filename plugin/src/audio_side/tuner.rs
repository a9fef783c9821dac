//! Gives each channel its tuning: an MTS-ESP master's, or else the project's under MIDI's messages.

use patchpoint_engine::tuning::{MidiTuning, Tuning};
use patchpoint_engine::{Ensemble, NoteName};

use crate::link::MasterTuning;
use crate::mts_esp::{Client, Table};

const CHANNELS: usize = 16;

pub struct Tuner {
    client: Option<Client>,
    /// The master's, as they were at the last look.
    tables: Box<[Table; CHANNELS]>,
    master: Option<MasterTuning>,
    is_mpe: bool,
}

impl Tuner {
    pub fn new() -> Self {
        let tables = Box::new([[0.0; 128]; CHANNELS]);
        Self { client: Client::register(), tables, master: None, is_mpe: false }
    }

    pub fn master(&self) -> Option<MasterTuning> {
        self.master
    }

    /// Tunes the notes that follow, unless a master does.
    pub fn tune(&self, ensemble: &mut Ensemble, base: &Tuning, midi: &MidiTuning) {
        for channel in (0..CHANNELS as u8).filter(|_| self.master.is_none()) {
            ensemble.set_channel_tuning(channel, &midi.over(base, channel));
        }
    }

    /// In MPE a channel stands for a finger, and so has no tuning of its own.
    fn tuning_channel(&self, channel: u8) -> Option<u8> {
        (!self.is_mpe).then_some(channel)
    }

    /// Gives the channels what a master has changed. Returns whether one has come, gone or changed.
    pub fn follow_master(
        &mut self,
        ensemble: &mut Ensemble,
        is_wanted: bool,
        is_mpe: bool,
    ) -> bool {
        let Some(client) = self.client.as_ref().filter(|client| is_wanted && client.has_master())
        else {
            return self.master.take().is_some();
        };
        self.is_mpe = is_mpe;
        let name = client.scale_name();
        let mut has_changed = self.master.is_none_or(|master| master.name != name);
        for channel in 0..CHANNELS as u8 {
            let table = client.table(self.tuning_channel(channel));
            let known = &mut self.tables[usize::from(channel)];
            if self.master.is_none() || table != *known {
                *known = table;
                ensemble.set_channel_tuning(channel, &Tuning::from_hertz(known));
                has_changed = true;
            }
        }
        if has_changed {
            self.master = Some(MasterTuning { name, tuning: Tuning::from_hertz(&self.tables[0]) });
        }
        has_changed
    }

    /// Whether the master leaves a note's key silent.
    pub fn silences(&self, name: NoteName) -> bool {
        let client = self.client.as_ref().filter(|_| self.master.is_some());
        client.is_some_and(|client| client.silences(name.key, self.tuning_channel(name.channel)))
    }
}
