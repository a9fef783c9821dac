//! Jaffe's "Satisfying a SynthData allocation request", and shared tables.

use patchpoint_emulator::{ExternalRam, Space};
use patchpoint_unit_generators::memory_map::{SINE_ROM, SINK, ZERO};

use super::dsp::Dsp;
use super::heap::Block;
use super::processor::Message;
use super::{Orchestra, Shortage, TICK};

/// SynthData: some words of one chip's memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Data {
    pub(super) chip: u16,
    pub(super) space: Space,
    pub(super) address: u16,
    words: u16,
    /// 0 for what every chip has without asking.
    serial: u32,
}

impl Data {
    /// The patchpoint that is always silent.
    pub fn zero(chip: usize, space: Space) -> Self {
        Self { chip: chip as u16, space, address: ZERO, words: TICK as u16, serial: 0 }
    }

    /// The patchpoint that nothing reads.
    pub fn sink(chip: usize, space: Space) -> Self {
        Self { address: SINK, ..Self::zero(chip, space) }
    }

    /// One cycle of a sine in 256 words of Y.
    pub fn sine_rom(chip: usize) -> Self {
        Self { address: SINE_ROM.start, words: SINE_ROM.len() as u16, ..Self::zero(chip, Space::Y) }
    }

    /// The number of its chip.
    pub fn chip(self) -> usize {
        self.chip.into()
    }

    /// Its first address.
    pub fn address(self) -> u16 {
        self.address
    }

    /// Its length.
    pub fn words(self) -> usize {
        self.words.into()
    }

    /// Whether it is off chip, where both spaces reach it.
    pub fn is_external(self) -> bool {
        self.address >= ExternalRam::OVERLAID
    }

    /// The part from `offset` on, for pointing a port into it.
    pub fn from(self, offset: usize) -> Self {
        let offset = offset.min(self.words()) as u16;
        Self { address: self.address + offset, words: self.words - offset, ..self }
    }
}

/// What kind of SynthData to allocate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataKind {
    /// A tick of signal: on chip in this space if there is room, else off chip.
    Patchpoint(Space),
    /// This many words off chip.
    Words(usize),
    /// This many words off chip, placed as modulo addressing needs.
    Modulo(usize),
}

impl Orchestra {
    /// Allocates SynthData, filled with zeros, on one chip or on the first that has room.
    pub fn allocate_data(&mut self, chip: Option<usize>, kind: DataKind) -> Result<Data, Shortage> {
        let chips = chip.map_or(0..self.dsps.len(), |chip| chip..chip.saturating_add(1));
        self.on_first_able(chips, |dsp| {
            dsp.request_data(kind, None).inspect(|&data| dsp.clear(data))
        })
    }

    /// Takes a reference to the table that `key` stands for. Only if the chip does not hold it yet
    /// is it allocated, and `words` called for its contents.
    pub fn share_data<W>(
        &mut self,
        chip: usize,
        key: u64,
        kind: DataKind,
        words: impl FnOnce() -> W,
    ) -> Result<Data, Shortage>
    where
        W: ExactSizeIterator<Item = i32>,
    {
        let dsp = self.open(chip).ok_or(Shortage::Invalid)?;
        if let Some(block) = dsp.heap.blocks.iter_mut().find(|block| block.key == Some(key)) {
            block.references += 1;
            let block = *block;
            dsp.counts.shared_tables += 1;
            return Ok(dsp.data_handle(block));
        }
        let data = dsp.request_data(kind, Some(key))?;
        self.load_data(data, words());
        Ok(data)
    }

    /// Writes words into SynthData, as many as fit.
    pub fn load_data(&mut self, data: Data, words: impl ExactSizeIterator<Item = i32>) {
        if let Some(dsp) = self.open_quietly(data.chip())
            && dsp.holds(data)
        {
            dsp.processor.post_block(data.space, data.address, words.take(data.words()));
        }
    }

    /// Fills SynthData with copies of shorter SynthData in the same memory.
    pub(crate) fn repeat_data(&mut self, from: Data, to: Data) {
        debug_assert!(from.chip == to.chip && from.space == to.space, "it is another memory");
        if let Some(dsp) = self.open_quietly(to.chip())
            && dsp.holds(from)
            && dsp.holds(to)
        {
            let Data { space, address, words, .. } = from;
            for copy in 0..to.words / words {
                dsp.post(Message::Move {
                    space,
                    from: address,
                    to: to.address + copy * words,
                    words,
                });
            }
        }
    }

    /// Frees SynthData at once, or drops a reference to a shared table. No running unit generator
    /// may still be writing to it.
    pub fn release_data(&mut self, data: Data) {
        if let Some(dsp) = self.dsps.get_mut(data.chip())
            && dsp.holds(data)
        {
            dsp.release_data(data)
        }
    }
}

impl Dsp {
    pub fn request_data(&mut self, kind: DataKind, key: Option<u64>) -> Result<Data, Shortage> {
        let (on_chip, words, alignment) = match kind {
            DataKind::Patchpoint(Space::P) | DataKind::Words(0) | DataKind::Modulo(0) => {
                return Err(Shortage::Invalid);
            }
            DataKind::Patchpoint(space) => (Some(space), TICK, TICK),
            DataKind::Words(words) => (None, words, 1),
            DataKind::Modulo(words) => {
                (None, words, words.checked_next_power_of_two().unwrap_or(words))
            }
        };
        let (Ok(words), Ok(alignment)) = (words.try_into(), alignment.try_into()) else {
            return Err(Shortage::Memory);
        };
        let (space, address) = loop {
            if let Some(found) = self.heap.find(on_chip, words, alignment) {
                break found;
            }
            // Unused tables go before any SynthPatch is dismantled for its patchpoints.
            if self.heap.collect_one() {
                self.counts.collected_tables += 1;
                continue;
            }
            let holds_memory = |patch: &Option<super::dsp::PatchRecord>| {
                patch.as_ref().is_some_and(|patch| {
                    patch.serial == 0
                        && self.members_of(patch).iter().any(|member| member.patchpoint.is_some())
                })
            };
            let slot = self.patches.iter().position(holds_memory).ok_or(Shortage::Memory)?;
            self.dismantle(slot as u8);
        };
        let block = Block { space, address, words, serial: self.next_serial(), key, references: 1 };
        self.heap.insert(block);
        Ok(self.data_handle(block))
    }

    /// Whether SynthData that is about to be changed is allocated.
    fn holds(&self, data: Data) -> bool {
        let is_live = self.heap.blocks.iter().any(|block| block.serial == data.serial);
        self.expect_handle(is_live, data.serial, "SynthData");
        is_live
    }

    fn data_handle(&self, Block { space, address, words, serial, .. }: Block) -> Data {
        Data { chip: self.number, space, address, words, serial }
    }

    pub fn clear(&mut self, data: Data) {
        self.post(Message::Fill {
            space: data.space,
            address: data.address,
            words: data.words,
            word: 0,
        });
    }

    pub fn release_data(&mut self, data: Data) {
        self.heap.release(data.serial);
    }
}
