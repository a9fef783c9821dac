//! The controller: the framework's parameters, then the program, and then each channel's program change.

use std::sync::atomic::Ordering::Relaxed;

use patchpoint_presets::programs;
use vst3::ComPtr;
use vst3::Steinberg::Vst::ParameterInfo_::ParameterFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;

use super::component::Component;
use super::programs::{number_at, travel_of};
use super::targets::{
    CHANNELS, PROGRAM_CHANGE, PROGRAM_ID, Target, controller_default, controller_id,
};
use super::text::{narrow, wide};
use super::write_to;
use crate::parameters::is_list;
use crate::program::{number_named, origin_of};

fn own_info(id: ParamID, title: &str, steps: usize, flags: i32) -> ParameterInfo {
    ParameterInfo {
        id,
        title: wide(title),
        shortTitle: wide(title),
        units: wide(""),
        stepCount: steps as i32,
        defaultNormalizedValue: 0.0,
        unitId: kRootUnitId,
        flags,
    }
}

impl Component {
    fn wrapped_count(&self) -> i32 {
        // SAFETY: it takes nothing.
        unsafe { self.wrapped.getParameterCount() }
    }

    fn info(&self, index: i32) -> Option<ParameterInfo> {
        let mut info =
            own_info(PROGRAM_ID, "Program", programs().len() - 1, kIsList | kIsProgramChange);
        match u32::try_from(index.checked_sub(self.wrapped_count())?) {
            // SAFETY: the place is valid.
            Err(_) => (unsafe { self.wrapped.getParameterInfo(index, &mut info) } == kResultOk)
                .then_some(())?,
            Ok(0) => {}
            Ok(channel @ 1..=CHANNELS) => {
                let id = controller_id(channel as u8 - 1, PROGRAM_CHANGE);
                let title = format!("MIDI Ch. {channel} Program Change");
                info = own_info(id, &title, 0, kIsReadOnly | kIsHidden);
            }
            Ok(_) => return None,
        }
        match self.ids.target(info.id)? {
            Target::Param(param) if is_list(param) => info.flags |= kIsList,
            Target::Controller { number, .. } => {
                info.defaultNormalizedValue = controller_default(number)
            }
            _ => {}
        }
        Some(info)
    }

    /// Loads what the user has chosen from the host's menu.
    fn choose_program(&self, number: usize) {
        let shared = &self.handle.shared;
        // Ardour also comes here with a MIDI program change, on the audio thread.
        let is_choice = std::thread::current().id() == self.main_thread
            && !shared.program.was_declined(number)
            && number != shared.program.number();
        let Some(origin) = is_choice.then(|| origin_of(number)).flatten() else { return };
        shared.program.expect_echo(number);
        shared.load_for_host(origin);
        // The next block tells of them. Ardour 7 would hang if it were asked to read them from here.
        self.has_untold_values.store(true, Relaxed);
    }
}

impl IEditControllerTrait for Component {
    unsafe fn createView(&self, name: FIDString) -> *mut IPlugView {
        // SAFETY: the name is the host's, and the view comes with a reference for its taker.
        let view = unsafe { ComPtr::from_raw(self.wrapped.createView(name)) };
        #[cfg(target_os = "linux")]
        let view = view.and_then(super::view::around);
        view.map_or(std::ptr::null_mut(), ComPtr::into_raw)
    }

    // The component's state is all that there is.
    unsafe fn setState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getState(&self, _: *mut IBStream) -> tresult {
        kResultOk
    }

    unsafe fn getParameterCount(&self) -> i32 {
        self.wrapped_count() + 1 + CHANNELS as i32
    }

    unsafe fn getParameterInfo(&self, index: i32, place: *mut ParameterInfo) -> tresult {
        // SAFETY: the place is a host's.
        unsafe { write_to(place, self.info(index)) }
    }

    unsafe fn getParamStringByValue(
        &self,
        id: ParamID,
        travel: f64,
        text: *mut String128,
    ) -> tresult {
        // SAFETY: the place is a host's.
        unsafe {
            match id {
                PROGRAM_ID => write_to(text, Some(wide(&programs()[number_at(travel)].about.name))),
                _ => self.wrapped.getParamStringByValue(id, travel, text),
            }
        }
    }

    unsafe fn getParamValueByString(
        &self,
        id: ParamID,
        text: *mut TChar,
        travel: *mut f64,
    ) -> tresult {
        // SAFETY: the text and the place are a host's.
        unsafe {
            match id {
                PROGRAM_ID => write_to(
                    travel,
                    narrow(text).and_then(|name| number_named(&name)).map(travel_of),
                ),
                _ => self.wrapped.getParamValueByString(id, text, travel),
            }
        }
    }

    unsafe fn normalizedParamToPlain(&self, id: ParamID, travel: f64) -> f64 {
        match id {
            PROGRAM_ID => number_at(travel) as f64,
            // SAFETY: it takes only numbers.
            _ => unsafe { self.wrapped.normalizedParamToPlain(id, travel) },
        }
    }

    unsafe fn plainParamToNormalized(&self, id: ParamID, value: f64) -> f64 {
        match id {
            PROGRAM_ID => travel_of(value.round() as usize),
            // SAFETY: it takes only numbers.
            _ => unsafe { self.wrapped.plainParamToNormalized(id, value) },
        }
    }

    unsafe fn getParamNormalized(&self, id: ParamID) -> f64 {
        match self.ids.target(id) {
            Some(Target::Param(param)) => self.handle.shared.parameters.travel(param).into(),
            Some(Target::Controller { channel, number }) => self.midi_values.get(channel, number),
            Some(Target::Program) => travel_of(self.handle.shared.program.number()),
            None => 0.0,
        }
    }

    unsafe fn setParamNormalized(&self, id: ParamID, value: f64) -> tresult {
        let Some((target, travel)) = self.ids.target(id).zip(crate::entry::travel(value)) else {
            return kInvalidArgument;
        };
        match target {
            Target::Param(param) => {
                self.handle.shared.parameters.propose(param, travel);
                self.handle.shared.meters.announce();
            }
            Target::Controller { channel, number } => self.midi_values.set(channel, number, value),
            Target::Program => self.choose_program(number_at(value)),
        }
        kResultOk
    }

    pass_on! {
        fn setComponentState(stream: *mut IBStream) -> tresult;
        fn setComponentHandler(handler: *mut IComponentHandler) -> tresult;
    }
}

impl IMidiMappingTrait for Component {
    unsafe fn getMidiControllerAssignment(
        &self,
        bus: i32,
        channel: i16,
        number: CtrlNumber,
        place: *mut ParamID,
    ) -> tresult {
        let has_one = bus == 0
            && (0..CHANNELS as i16).contains(&channel)
            && (0..=PROGRAM_CHANGE.into()).contains(&number);
        if !has_one {
            return kResultFalse;
        }
        // SAFETY: the place is a host's.
        unsafe { write_to(place, Some(controller_id(channel as u8, number as u8))) }
    }
}
