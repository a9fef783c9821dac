//! What each of a host's parameter ids stands for. In VST3, MIDI's controllers are parameters too.

use std::sync::atomic::Ordering::Relaxed;

use atomic_float::AtomicF64;
use patchpoint_engine::sound::Param;
use vst3::Steinberg::Vst::{IEditControllerTrait, ParamID};
use vst3::Steinberg::kResultOk;

use crate::entry::ids::Ids;

pub const CHANNELS: u32 = 16;
/// The controllers that VST3 adds to MIDI's.
pub const PRESSURE: u8 = 128;
pub const BEND: u8 = 129;
pub const PROGRAM_CHANGE: u8 = 130;

/// The framework gives the controllers before [`PROGRAM_CHANGE`] the highest ids, channel by channel.
const PER_CHANNEL: u32 = PROGRAM_CHANGE as u32;
const END_OF_IDS: ParamID = 1 << 31;
const FIRST_CONTROLLER_ID: ParamID = END_OF_IDS - CHANNELS * PER_CHANNEL;
const FIRST_PROGRAM_CHANGE_ID: ParamID = FIRST_CONTROLLER_ID - CHANNELS;
pub const PROGRAM_ID: ParamID = FIRST_PROGRAM_CHANGE_ID - 1;

/// It lies between two programs, so a host that sends it back changes none.
pub const NO_PROGRAM_CHANGE: f64 = 0.5;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    Param(Param),
    Controller { channel: u8, number: u8 },
    Program,
}

/// The framework lists the instrument's parameters first, in the table's order.
pub fn ids_of(wrapped: &impl IEditControllerTrait) -> Option<Ids> {
    // SAFETY: the info is plain data, and its place is valid.
    Ids::new(|param| unsafe {
        let mut info = std::mem::zeroed();
        (wrapped.getParameterInfo(param as i32, &mut info) == kResultOk).then_some(info.id)
    })
}

impl Ids {
    pub fn target(&self, id: ParamID) -> Option<Target> {
        let (channel, number) = match id {
            PROGRAM_ID => return Some(Target::Program),
            FIRST_PROGRAM_CHANGE_ID..FIRST_CONTROLLER_ID => {
                (id - FIRST_PROGRAM_CHANGE_ID, PER_CHANNEL)
            }
            FIRST_CONTROLLER_ID..END_OF_IDS => {
                let index = id - FIRST_CONTROLLER_ID;
                (index / PER_CHANNEL, index % PER_CHANNEL)
            }
            _ => return self.param(id).map(Target::Param),
        };
        Some(Target::Controller { channel: channel as u8, number: number as u8 })
    }
}

pub fn controller_id(channel: u8, number: u8) -> ParamID {
    match number {
        PROGRAM_CHANGE => FIRST_PROGRAM_CHANGE_ID + u32::from(channel),
        _ => FIRST_CONTROLLER_ID + u32::from(channel) * PER_CHANNEL + u32::from(number),
    }
}

/// Where a controller stands until it is moved.
pub fn controller_default(number: u8) -> f64 {
    match number {
        // Volume and expression, and the numbers of no parameter.
        7 | 11 | 98..=101 => 1.0,
        // Balance and pan.
        8 | 10 => 64.0 / 127.0,
        BEND => 8192.0 / 16_383.0,
        PROGRAM_CHANGE => NO_PROGRAM_CHANGE,
        _ => 0.0,
    }
}

/// The values that a host has given the controllers' parameters, for it to read back.
pub struct MidiValues(Vec<[AtomicF64; PER_CHANNEL as usize]>);

impl Default for MidiValues {
    fn default() -> Self {
        let defaults = |_| std::array::from_fn(|number| controller_default(number as u8).into());
        Self((0..CHANNELS).map(defaults).collect())
    }
}

impl MidiValues {
    pub fn get(&self, channel: u8, number: u8) -> f64 {
        let value = self.0[usize::from(channel)].get(usize::from(number));
        value.map_or(NO_PROGRAM_CHANGE, |value| value.load(Relaxed))
    }

    pub fn set(&self, channel: u8, number: u8, travel: f64) {
        if let Some(value) = self.0[usize::from(channel)].get(usize::from(number)) {
            value.store(travel, Relaxed);
        }
    }
}

#[test]
fn every_id_is_its_own_and_the_controllers_are_the_framework_s() {
    use vst3::Steinberg::Vst::IMidiMappingTrait;

    let component = super::component::Component::new().unwrap();
    for &param in Param::ALL {
        assert!(component.ids.target(component.ids.id(param)) == Some(Target::Param(param)));
    }
    for (channel, number) in [(0, 0), (3, 64), (15, BEND)] {
        let mut id = 0;
        // SAFETY: the place is valid.
        unsafe {
            component.wrapped.getMidiControllerAssignment(0, channel.into(), number.into(), &mut id)
        };
        assert_eq!(id, controller_id(channel, number));
        assert!(component.ids.target(id) == Some(Target::Controller { channel, number }));
    }
}
