//! The parameters' extension: the framework's, but for its flags and `flush`.

use std::ptr::null;

use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::{CLAP_PARAM_IS_ENUM, clap_param_info, clap_plugin_params};
use clap_sys::plugin::clap_plugin;
use patchpoint_engine::sound::Param;

use super::events::{self, Incoming};
use super::instance::Instance;
use crate::audio_side::Input;
use crate::guard;
use crate::parameters::is_list;

/// A parameter's greatest value in CLAP. Its least is 0.
pub fn span(param: Param) -> f64 {
    let spec = param.spec();
    if spec.is_continuous() { 1.0 } else { (spec.max - spec.min).into() }
}

pub fn around(wrapped: clap_plugin_params) -> clap_plugin_params {
    clap_plugin_params { get_info: Some(info), flush: Some(flush), ..wrapped }
}

unsafe extern "C" fn info(
    plugin: *const clap_plugin,
    index: u32,
    info: *mut clap_param_info,
) -> bool {
    let Some(&param) = Param::ALL.get(index as usize) else { return false };
    // SAFETY: both pointers are a host's, and the framework refuses a null one.
    unsafe {
        let wrapped = Instance::of(plugin).wrapped_params.get_info;
        let is_given = wrapped.is_some_and(|wrapped| wrapped(plugin, index, info));
        if is_given && is_list(param) {
            (*info).flags |= CLAP_PARAM_IS_ENUM;
        }
        is_given
    }
}

/// Tells the host of the editor's gestures.
///
/// # Safety
///
/// Both pointers must be a host's, and valid for this call.
pub unsafe fn send_gestures(plugin: *const clap_plugin, outgoing: *const clap_output_events) {
    // SAFETY: the caller vouches for it.
    unsafe {
        if let Some(wrapped) = Instance::of(plugin).wrapped_params.flush {
            wrapped(plugin, null(), outgoing);
        }
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    incoming: *const clap_input_events,
    outgoing: *const clap_output_events,
) {
    // SAFETY: all three pointers are a host's, and valid for this call.
    guard::without_allocation(|| unsafe {
        let instance = Instance::of(plugin);
        let shared = &instance.handle.shared;
        instance.planted_allocation.allocate_if_asked();
        send_gestures(plugin, outgoing);
        events::read(incoming, &instance.ids, |_, incoming| match incoming {
            Incoming::Input(Input::Value(param, travel)) => {
                shared.parameters.set_travel(param, travel)
            }
            Incoming::Input(Input::Modulation(param, amount)) => {
                shared.parameters.modulate(param, amount)
            }
            _ => {}
        });
        shared.meters.announce();
        instance.host.see_voice_count(shared);
    });
}
