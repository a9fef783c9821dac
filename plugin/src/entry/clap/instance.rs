//! An instance as a CLAP host sees it: the framework's table of functions, with a few replaced.

use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null_mut};
use std::sync::Arc;

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::events::{clap_input_events, clap_output_events};
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use nice_plug::wrapper::clap::Wrapper;
use patchpoint_engine::sound::Param;

use super::events::{Events, ParamsById};
use super::{is, state};
use crate::Patchpoint;
use crate::entry::{Handle, stereo};

#[repr(C)]
pub struct Instance {
    /// This comes first, so that the host's pointer to it leads to the whole. Its `plugin_data` is the
    /// wrapper, so the framework's functions take that pointer too.
    plugin: clap_plugin,
    params: clap_plugin_params,
    wrapped_plugin: clap_plugin,
    wrapped_params: clap_plugin_params,
    params_by_id: ParamsById,
    pub wrapper: Arc<Wrapper<Patchpoint>>,
    pub handle: Arc<Handle>,
}

impl Instance {
    /// # Safety
    ///
    /// `plugin` must be from [`create`], and not yet destroyed. So is each that a host calls with.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller vouches for it.
        unsafe { &*plugin.cast() }
    }

    /// # Safety
    ///
    /// `list` must be null, or be a host's and outlive the result.
    unsafe fn events(&self, list: *const clap_input_events, samples: u32) -> Events<'_> {
        // SAFETY: the caller vouches for it.
        unsafe { Events::new(list, samples, &self.params_by_id, &self.handle.shared.parameters) }
    }
}

/// # Safety
///
/// `host` must outlive the instance.
pub unsafe fn create(host: *const clap_host) -> Option<*const clap_plugin> {
    // SAFETY: the caller vouches for it.
    let wrapper = unsafe { Wrapper::<Patchpoint>::new(host) };
    let (handle, wrapped_plugin) = (Handle::take_newest()?, *wrapper.clap_plugin.borrow());
    // SAFETY: this id stands for a table of this type.
    let wrapped_params: clap_plugin_params = unsafe {
        let table = wrapped_plugin.get_extension?(&wrapped_plugin, CLAP_EXT_PARAMS.as_ptr());
        *table.cast::<clap_plugin_params>().as_ref()?
    };
    let entry = |&param: &Param| {
        Some((*wrapper.param_ptr_to_hash.get(&handle.shared.parameters.pointer(param))?, param))
    };
    let instance = Instance {
        plugin: clap_plugin {
            destroy: Some(destroy),
            process: Some(process),
            get_extension: Some(extension),
            ..wrapped_plugin
        },
        params: clap_plugin_params { flush: Some(flush), ..wrapped_params },
        wrapped_plugin,
        wrapped_params,
        params_by_id: Param::ALL.iter().map(entry).collect::<Option<_>>()?,
        wrapper,
        handle,
    };
    Some(Box::into_raw(Box::new(instance)).cast())
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` made this box, and the host has done with it.
    drop(unsafe { Box::from_raw(plugin.cast::<Instance>().cast_mut()) });
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: both pointers are a host's.
    unsafe {
        let instance = Instance::of(plugin);
        if is(id, CLAP_EXT_STATE) {
            from_ref(&state::EXTENSION).cast()
        } else if is(id, CLAP_EXT_PARAMS) {
            from_ref(&instance.params).cast()
        } else {
            instance.wrapped_plugin.get_extension.map_or(std::ptr::null(), |get| get(plugin, id))
        }
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: all that the host's block points to is valid for this call, and so is what replaces it.
    unsafe {
        let instance = Instance::of(plugin);
        let (Some(block), Some(wrapped), true) =
            (block.as_ref(), instance.wrapped_plugin.process, instance.handle.is_active())
        else {
            return CLAP_PROCESS_ERROR;
        };
        let has_output = block.frames_count > 0 && block.audio_outputs_count > 0;
        let port = if has_output { block.audio_outputs.as_mut() } else { None };
        let output = port.and_then(|port| {
            port.constant_mask = 0;
            stereo(port.data32, port.channel_count)
        });
        instance.handle.process(output, block.frames_count, |mut channels, samples| {
            let mut port = clap_audio_buffer {
                data32: channels.as_mut_ptr(),
                data64: null_mut(),
                channel_count: 2,
                latency: 0,
                constant_mask: 0,
            };
            let events = instance.events(block.in_events, samples);
            let block = clap_process {
                frames_count: samples,
                audio_outputs: &mut port,
                audio_outputs_count: 1,
                in_events: &events.as_list(),
                ..*block
            };
            wrapped(plugin, &block)
        })
    }
}

unsafe extern "C" fn flush(
    plugin: *const clap_plugin,
    incoming: *const clap_input_events,
    outgoing: *const clap_output_events,
) {
    // SAFETY: all three pointers are a host's, and valid for this call.
    unsafe {
        let instance = Instance::of(plugin);
        if let Some(wrapped) = instance.wrapped_params.flush {
            wrapped(plugin, &instance.events(incoming, 1).as_list(), outgoing);
        }
    }
}
