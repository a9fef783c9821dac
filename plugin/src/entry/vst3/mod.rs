//! The VST3 module's exports and its factory.

/// Writes methods that pass their arguments to the same ones of `self.wrapped`.
macro_rules! pass_on {
    ($(fn $method:ident($($name:ident: $type:ty),*) -> $result:ty;)*) => {$(
        unsafe fn $method(&self, $($name: $type),*) -> $result {
            // SAFETY: the host's promises to this method are those that the other needs.
            unsafe { self.wrapped.$method($($name),*) }
        }
    )*};
}

mod changes;
mod component;
mod controller;
mod data_entry;
mod events;
mod expressions;
mod passed_on;
mod programs;
mod stream;
mod targets;
mod text;
#[cfg(target_os = "linux")]
mod view;
pub mod worker;

use std::ffi::c_void;
use std::ptr::null_mut;

use nice_plug::wrapper::vst3::PluginInfo;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

use crate::Patchpoint;
use component::Component;

/// Exports the functions by which a system's hosts open and close a module. There is nothing to do.
macro_rules! export_open_and_close {
    ($open:literal, $close:literal $(, $module:ty)?) => {
        #[unsafe(export_name = $open)]
        extern "system" fn open($(_: $module)?) -> bool {
            true
        }

        #[unsafe(export_name = $close)]
        extern "system" fn close() -> bool {
            true
        }
    };
}

#[cfg(windows)]
export_open_and_close!("InitDll", "ExitDll");
#[cfg(target_os = "macos")]
export_open_and_close!("bundleEntry", "bundleExit", *mut c_void);
#[cfg(not(any(windows, target_os = "macos")))]
export_open_and_close!("ModuleEntry", "ModuleExit", *mut c_void);

#[unsafe(export_name = "GetPluginFactory")]
extern "system" fn factory() -> *mut IPluginFactory {
    let factory = ComWrapper::new(Factory(PluginInfo::for_plugin::<Patchpoint>()));
    factory.to_com_ptr().map_or(null_mut(), ComPtr::into_raw)
}

struct Factory(PluginInfo);

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// Answers a question, if it has an answer.
///
/// # Safety
///
/// `place` must be null, or valid for writing. So is each that a host gives.
unsafe fn write_to<T>(place: *mut T, info: Option<T>) -> tresult {
    // SAFETY: the caller vouches for it.
    let is_given = info.is_some_and(|info| unsafe { super::answer(place, info) });
    if is_given { kResultOk } else { kInvalidArgument }
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, place: *mut PFactoryInfo) -> tresult {
        // SAFETY: the place is a host's.
        unsafe { write_to(place, Some(self.0.create_factory_info())) }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, place: *mut PClassInfo) -> tresult {
        // SAFETY: the place is a host's.
        unsafe { write_to(place, (index == 0).then(|| self.0.create_class_info())) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        place: *mut *mut c_void,
    ) -> tresult {
        // SAFETY: a host's ids are 16 bytes long.
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        if class != Some(self.0.cid) || interface.is_null() || place.is_null() {
            return kInvalidArgument;
        }
        worker::retire();
        let component = Component::new().map(ComWrapper::new);
        let Some(object) = component.and_then(|component| component.to_com_ptr::<FUnknown>())
        else {
            return kInternalError;
        };
        // SAFETY: the object is alive, and the rest is the host's. It gets a reference of its own.
        unsafe {
            ((*(*object.as_ptr()).vtbl).queryInterface)(object.as_ptr(), interface.cast(), place)
        }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, place: *mut PClassInfo2) -> tresult {
        // SAFETY: the place is a host's.
        unsafe { write_to(place, (index == 0).then(|| self.0.create_class_info_2())) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, place: *mut PClassInfoW) -> tresult {
        // SAFETY: the place is a host's.
        unsafe { write_to(place, (index == 0).then(|| self.0.create_class_info_unicode())) }
    }

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
        kResultOk
    }
}
