//! The audio side as an audio device's callback sees it.

use std::sync::mpsc;

use super::midi_queue::MidiReceiver;
use crate::audio_side::AudioSide;
use crate::guard;

pub struct Player {
    audio_side: AudioSide,
    /// From the system's MIDI keyboards.
    keyboards: MidiReceiver,
}

impl Player {
    pub fn new(audio_side: AudioSide, keyboards: MidiReceiver) -> Self {
        Self { audio_side, keyboards }
    }
}

/// The player, lent to a device. It is sent back when the device drops its callback, so that the next
/// device can have it with no lock between them.
pub struct BorrowedPlayer {
    player: Option<Player>,
    give_back: mpsc::Sender<Player>,
}

impl BorrowedPlayer {
    pub fn new(player: Player, give_back: mpsc::Sender<Player>) -> Self {
        Self { player: Some(player), give_back }
    }

    pub fn activate(&mut self, sample_rate_hz: u32) -> Result<(), String> {
        let is_active = self.player.as_mut().is_some_and(|player| {
            // What was played while there was no audio is past.
            player.keyboards.take_each(|_| {});
            player.audio_side.activate(sample_rate_hz as f32, 0)
        });
        if is_active { Ok(()) } else { Err(format!("it runs at {sample_rate_hz} Hz")) }
    }

    /// Each MIDI message comes with its sample.
    pub fn play<'a>(
        &mut self,
        left: &mut [f32],
        right: &mut [f32],
        timed: impl Iterator<Item = (usize, &'a [u8])>,
    ) {
        let Some(Player { audio_side, keyboards }) = &mut self.player else { return };
        guard::without_allocation(|| {
            keyboards.take_each(|bytes| audio_side.add_midi(0, bytes));
            timed.for_each(|(sample, bytes)| audio_side.add_midi(sample, bytes));
            audio_side.process(left, right);
            audio_side.take_reports(|_, _| {});
        });
    }
}

impl Drop for BorrowedPlayer {
    fn drop(&mut self) {
        if let Some(mut player) = self.player.take() {
            player.audio_side.deactivate();
            let _ = self.give_back.send(player);
        }
    }
}
