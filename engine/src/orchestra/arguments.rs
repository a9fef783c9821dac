//! Setting a unit generator's memory arguments, connecting its ports, and its three states.

use patchpoint_emulator::Space;
use patchpoint_unit_generators::memory_map::SINE_ROM;
use patchpoint_unit_generators::{Argument, Bank, Role, UnitClass};

use super::dsp::{BANKS, Dsp, Need};
use super::processor::Message;
use super::{Data, Orchestra, Shortage, Status, Unit};

/// A number from -1 to 1 as a two's complement fraction, saturating. NaN gives 0.
pub(crate) fn fraction(value: f64, bits: u32) -> i64 {
    let full_scale = 1_i64 << (bits - 1);
    ((value * full_scale as f64 + 0.5_f64.copysign(value)) as i64)
        .clamp(-full_scale, full_scale - 1)
}

#[track_caller]
fn expect_argument(class: &UnitClass, argument: &Argument) {
    debug_assert!(
        class.arguments.contains(argument),
        "this `{}` is no argument of {}",
        argument.name,
        class.name
    );
}

impl Orchestra {
    /// Sets an argument to an integer of 24 bits, or of 48 for an L argument.
    ///
    /// Like every change, it takes effect before the present tick. The argument has to be one of the
    /// unit generator's class, and no port.
    #[track_caller]
    pub fn set(&mut self, unit: Unit, argument: &Argument, value: i64) {
        let Some(dsp) = self.open_quietly(unit.chip()) else { return };
        let Some(record) = dsp.unit_to_change(unit) else { return };
        expect_argument(record.need.class, argument);
        debug_assert!(argument.port.is_none(), "`{}` is a port: connect it", argument.name);
        if argument.port.is_none() {
            dsp.write(unit.slot, argument, value);
        }
    }

    /// Sets an argument to a fraction from -1 to 1.
    #[track_caller]
    pub fn set_fraction(&mut self, unit: Unit, argument: &Argument, value: f64) {
        self.set(unit, argument, fraction(value, if argument.bank == Bank::L { 48 } else { 24 }));
    }

    /// Points a port at SynthData on the same chip, which an on-chip port needs in its own space.
    /// A port that leads off chip can cost clocks that the chip does not have.
    pub fn connect(&mut self, unit: Unit, port: &Argument, data: Data) -> Result<(), Shortage> {
        let dsp = self.open_quietly(unit.chip()).ok_or(Shortage::Invalid)?;
        let record = dsp.unit(unit).ok_or(Shortage::Invalid)?;
        expect_argument(record.need.class, port);
        let (number, own) = port
            .port
            .and_then(|number| Some((number, record.need.class.ports().get(usize::from(number))?)))
            .ok_or(Shortage::Invalid)?;
        let is_signal = matches!(own.role, Role::Input | Role::Output);
        let reachable = data.chip == unit.chip
            && (data.is_external() || data.space == record.need.variant.space(number));
        if !reachable
            || is_signal && data.words() < super::TICK
            || own.role == Role::Output && SINE_ROM.contains(&data.address)
        {
            return Err(Shortage::Invalid);
        }
        let need = Need {
            external_ports: record.need.external_ports | u8::from(data.is_external()) << number,
            ..record.need
        };
        if need.external_ports != record.need.external_ports {
            let admitted = |dsp: &Dsp| {
                dsp.admits(
                    dsp.loaded()
                        .map(|(slot, record)| if slot == unit.slot { need } else { record.need }),
                )
            };
            let dsp = self.open(unit.chip()).ok_or(Shortage::Invalid)?;
            admitted(dsp)
                .or_else(|shortage| if dsp.compact() { admitted(dsp) } else { Err(shortage) })?;
            dsp.edit(unit.slot, |record| record.need = need);
        }
        self.dsps[unit.chip()].connect(unit.slot, own, data.address);
        Ok(())
    }

    /// A unit generator's class, unless it has been released.
    pub(crate) fn unit_class(&self, unit: Unit) -> Option<&'static UnitClass> {
        Some(self.dsps.get(unit.chip())?.unit(unit)?.need.class)
    }

    /// A unit generator's state, unless it has been released.
    pub fn unit_status(&self, unit: Unit) -> Option<Status> {
        Some(self.dsps.get(unit.chip())?.unit(unit)?.status)
    }

    /// Changes a unit generator's state. While it is idle it has no effect: it writes to the sink,
    /// or, if it adds into the mix, reads zero. Its connections come back when it runs.
    pub fn set_unit_status(&mut self, unit: Unit, status: Status) {
        if let Some(dsp) = self.open_quietly(unit.chip())
            && dsp.unit_to_change(unit).is_some()
        {
            dsp.set_status(unit.slot, status);
        }
    }

    /// Whether a unit generator has been moved since this was last asked. Its handle and its state
    /// outlast a move; only an address that was taken from [`Self::chips`] does not.
    pub fn take_unit_moved(&mut self, unit: Unit) -> bool {
        let Some(dsp) = self.dsps.get_mut(unit.chip()) else { return false };
        let moved = dsp.unit(unit).is_some_and(|record| record.moved);
        if moved {
            dsp.edit(unit.slot, |record| record.moved = false);
        }
        moved
    }
}

impl Dsp {
    pub fn write(&mut self, slot: u8, argument: &Argument, value: i64) {
        let bank = argument.bank as usize;
        let Some(record) = &self.units[usize::from(slot)] else { return };
        if argument.offset >= record.need.class.argument_words[bank] {
            return;
        }
        let offset = record.site.arguments[bank] + argument.offset;
        let written = std::mem::replace(&mut self.written[bank][usize::from(offset)], value);
        // The host knows what an argument holds only if the chip never writes it.
        if written == value && !matches!(argument.role, Role::State | Role::Cursor) {
            self.counts.suppressed_writes += 1;
            return;
        }
        let address = BANKS[bank].start + offset;
        if argument.bank == Bank::L {
            self.post(Message::Write { space: Space::X, address, word: (value >> 24) as i32 });
        }
        self.post(Message::Write {
            space: if argument.bank == Bank::X { Space::X } else { Space::Y },
            address,
            word: value as i32,
        });
    }

    pub fn connect(&mut self, slot: u8, port: &Argument, address: u16) {
        self.refused = None;
        let (Some(record), Some(number)) = (&mut self.units[usize::from(slot)], port.port) else {
            return;
        };
        record.ports[usize::from(number)] = address;
        let class = record.need.class;
        let silencing = if class.ports().iter().any(|port| port.role == Role::Output) {
            Role::Output
        } else {
            Role::Input
        };
        let silenced = record.status == Status::Idle && port.role == silencing;
        self.write(slot, port, if silenced { port.initial } else { address.into() });
    }

    pub fn set_status(&mut self, slot: u8, status: Status) {
        let Some(record) = self.units[usize::from(slot)] else { return };
        self.edit(slot, |record| record.status = status);
        for (port, address) in record.need.class.ports().iter().zip(record.ports) {
            if matches!(port.role, Role::Input | Role::Output) {
                self.connect(slot, port, address);
            }
        }
    }
}
