//! What the pedals do to a note whose key is up.

use super::channels::CHANNELS;
use super::key_note::KeyNote;
use super::{Keyboard, NoteName};
use crate::instrument::Revision;
use crate::orchestra::Orchestra;

/// From this value of the sustain pedal on, the dampers begin to lift, and from that one they are clear.
const LIFTING_FROM: u8 = 16;
const CLEAR_FROM: u8 = 64;
/// In between, they damp half as much for each of these steps.
const STEPS_PER_HALVING: f32 = 10.0;

/// The pedals that a channel's notes follow.
#[derive(Clone, Copy)]
pub(super) struct Pedals {
    sustain: u8,
    sostenuto_keys: u128,
}

impl Pedals {
    /// Releases a note that nothing holds, and sets the damping of one that half pedal does.
    pub fn judge(self, note: &mut KeyNote) -> Revision {
        let is_caught = self.sostenuto_keys >> note.name.key & 1 == 1;
        let damping = match self.sustain {
            _ if note.is_released => return Revision::Keep,
            _ if note.key_down || is_caught => 0.0,
            CLEAR_FROM.. => 0.0,
            LIFTING_FROM.. => (-f32::from(self.sustain - LIFTING_FROM) / STEPS_PER_HALVING).exp2(),
            _ => return note.let_go(Revision::Off),
        };
        let before = std::mem::replace(&mut note.damping, damping);
        if damping == before { Revision::Keep } else { Revision::Update }
    }
}

impl Keyboard {
    pub(super) fn pedals(&self) -> [Pedals; CHANNELS] {
        let controls = self.controls();
        std::array::from_fn(|channel| {
            let own = controls.channels.get(channel as u8);
            let master = controls.master(channel as u8);
            Pedals {
                sustain: own.sustain.max(master.sustain),
                sostenuto_keys: own.sostenuto_keys.unwrap_or(0)
                    | master.sostenuto_keys.unwrap_or(0),
            }
        })
    }

    pub(super) fn release_unheld(&mut self, orchestra: &mut Orchestra) {
        let pedals = self.pedals();
        self.instrument
            .revise(orchestra, |_, note| pedals[usize::from(note.name.channel)].judge(note));
    }

    /// The pedal catches the keys that are down as it goes down. Their dampers then stay up, however
    /// often they are struck.
    pub(super) fn set_sostenuto(
        &mut self,
        channel: u8,
        is_down: bool,
        follows: impl Fn(NoteName) -> bool,
    ) {
        let keys = self.keys_down_among(follows);
        let caught = &mut self.controls_mut().channels.each[usize::from(channel)].sostenuto_keys;
        *caught = is_down.then(|| caught.unwrap_or(keys));
    }
}
