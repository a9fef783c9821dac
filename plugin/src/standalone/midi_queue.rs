//! Takes whole MIDI messages to the audio thread. Each is two bytes of length, and then its own.

use std::io::Read;

use rtrb::{Consumer, Producer, RingBuffer};

use crate::audio_side::MAX_MESSAGE_BYTES;

/// Seconds of the densest MIDI. It fills only while there is no audio, and is emptied before there is.
const MAX_WAITING_BYTES: usize = 65_536;

pub struct MidiSender(Producer<u8>);
pub struct MidiReceiver(Consumer<u8>);

pub fn queue() -> (MidiSender, MidiReceiver) {
    let (producer, consumer) = RingBuffer::new(MAX_WAITING_BYTES);
    (MidiSender(producer), MidiReceiver(consumer))
}

impl MidiSender {
    pub fn send(&mut self, message: &[u8]) {
        let length = (message.len() as u16).to_le_bytes();
        if (1..=MAX_MESSAGE_BYTES).contains(&message.len())
            && let Ok(room) = self.0.write_chunk_uninit(length.len() + message.len())
        {
            room.fill_from_iter(length.iter().chain(message).copied());
        }
    }
}

impl MidiReceiver {
    pub fn take_each(&mut self, mut each: impl FnMut(&[u8])) {
        let (mut length, mut buffer) = ([0; 2], [0; MAX_MESSAGE_BYTES]);
        while self.0.read_exact(&mut length).is_ok() {
            let message = &mut buffer[..u16::from_le_bytes(length).into()];
            if self.0.read_exact(message).is_ok() {
                each(message);
            }
        }
    }
}

#[test]
fn messages_come_whole_and_in_order_also_round_the_end() {
    let (mut sender, mut receiver) = queue();
    for _ in 0..200 {
        let messages = [vec![0x90, 60, 100], vec![0xF0; 408], vec![0xC0, 1]];
        sender.send(&[0xF0; MAX_MESSAGE_BYTES + 1]);
        messages.iter().for_each(|message| sender.send(message));
        let mut taken = Vec::new();
        receiver.take_each(|message| taken.push(message.to_vec()));
        assert_eq!(taken, messages);
    }
}
