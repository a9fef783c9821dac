//! What MIDI has set up, as a state holds it. Whatever is at its default is left out.

use std::collections::BTreeMap;

use patchpoint_engine::ChannelParameters;
use serde::{Deserialize, Serialize};

use super::{Refusal, damaged};
use crate::project::MidiSetup;

#[derive(Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct StoredMidiSetup {
    zones: Option<[u8; 2]>,
    channels: BTreeMap<usize, StoredChannel>,
    /// By key, in semitones.
    pitches: BTreeMap<usize, f64>,
    /// By channel.
    octave_cents: BTreeMap<usize, [f64; 12]>,
}

#[derive(PartialEq, Serialize, Deserialize)]
struct StoredChannel {
    bend_range: Option<[u8; 2]>,
    fine_tuning: [u8; 2],
    coarse_tuning: u8,
}

impl StoredMidiSetup {
    pub fn new(MidiSetup { registered, tuning }: &MidiSetup) -> Self {
        let channels = registered.channels.into_iter().enumerate();
        let channels = channels.filter(|(_, own)| *own != ChannelParameters::default());
        let stored = |ChannelParameters { bend_range, fine_tuning, coarse_tuning, .. }| {
            StoredChannel { bend_range, fine_tuning, coarse_tuning }
        };
        let pitches = tuning.pitches.into_iter().enumerate();
        let octaves = tuning.octave_cents.into_iter().enumerate();
        Self {
            zones: registered.zones,
            channels: channels.map(|(channel, own)| (channel, stored(own))).collect(),
            pitches: pitches.filter_map(|(key, pitch)| Some((key, pitch?))).collect(),
            octave_cents: octaves.filter(|(_, cents)| *cents != [0.0; 12]).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    pub fn read(self) -> Result<MidiSetup, Refusal> {
        self.within_range().ok_or_else(|| damaged("what MIDI has set is out of range"))
    }

    fn within_range(self) -> Option<MidiSetup> {
        let mut setup = MidiSetup::default();
        setup.registered.zones = self.zones;
        for (channel, stored) in self.channels {
            let own = setup.registered.channels.get_mut(channel)?;
            own.bend_range = stored.bend_range;
            own.fine_tuning = stored.fine_tuning;
            own.coarse_tuning = stored.coarse_tuning;
        }
        for (key, pitch) in self.pitches {
            let pitch = (0.0..=128.0).contains(&pitch).then_some(pitch)?;
            *setup.tuning.pitches.get_mut(key)? = Some(pitch);
        }
        for (channel, cents) in self.octave_cents {
            let cents = cents.iter().all(|cents| cents.abs() <= 100.0).then_some(cents)?;
            *setup.tuning.octave_cents.get_mut(channel)? = cents;
        }
        Some(setup)
    }
}
