//! An instance as a CLAP host sees it.

use std::ffi::{c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::Arc;

use clap_sys::ext::latency::CLAP_EXT_LATENCY;
use clap_sys::ext::note_ports::CLAP_EXT_NOTE_PORTS;
use clap_sys::ext::params::{CLAP_EXT_PARAMS, clap_plugin_params};
use clap_sys::ext::preset_load::{CLAP_EXT_PRESET_LOAD, CLAP_EXT_PRESET_LOAD_COMPAT};
use clap_sys::ext::state::CLAP_EXT_STATE;
use clap_sys::ext::tail::CLAP_EXT_TAIL;
use clap_sys::ext::voice_info::CLAP_EXT_VOICE_INFO;
use clap_sys::host::clap_host;
use clap_sys::plugin::clap_plugin;
use clap_sys::process::*;
use nice_plug::wrapper::clap::Wrapper;

use super::events::{self, Incoming};
use super::host::Host;
use super::{answers, is, params, presets, state};
use crate::Patchpoint;
use crate::audio_side::AudioSide;
use crate::entry::ids::Ids;
use crate::entry::{Handle, Stereo, fill, stereo};
use crate::guard::PlantedAllocation;

#[repr(C)]
pub struct Instance {
    /// This comes first, so that the host's pointer to it leads to the whole. Its `plugin_data` is the
    /// wrapper, so the framework's functions take that pointer too.
    plugin: clap_plugin,
    params: clap_plugin_params,
    wrapped_plugin: clap_plugin,
    pub wrapped_params: clap_plugin_params,
    pub ids: Ids,
    _wrapper: Arc<Wrapper<Patchpoint>>,
    pub handle: Arc<Handle>,
    pub host: Host,
    pub planted_allocation: PlantedAllocation,
}

impl Instance {
    /// # Safety
    ///
    /// `plugin` must be from [`create`], and not yet destroyed. So is each that a host calls with.
    pub unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller vouches for it.
        unsafe { &*plugin.cast() }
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
    let parameters = &handle.shared.parameters;
    let instance = Instance {
        plugin: clap_plugin {
            init: Some(init),
            destroy: Some(destroy),
            activate: Some(activate),
            deactivate: Some(deactivate),
            start_processing: Some(start_processing),
            stop_processing: Some(stop_processing),
            reset: Some(reset),
            process: Some(process),
            get_extension: Some(extension),
            on_main_thread: Some(on_main_thread),
            ..wrapped_plugin
        },
        params: params::around(wrapped_params),
        wrapped_plugin,
        wrapped_params,
        ids: Ids::new(|param| wrapper.param_ptr_to_hash.get(&parameters.pointer(param)).copied())?,
        _wrapper: wrapper,
        // SAFETY: the caller vouches for it, and the editor goes with the wrapper.
        host: unsafe { Host::new(host, &handle.shared) },
        handle,
        planted_allocation: PlantedAllocation::from_environment(),
    };
    Some(Box::into_raw(Box::new(instance)).cast())
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the pointer is a host's.
    unsafe {
        let instance = Instance::of(plugin);
        instance.host.find_extensions();
        instance.wrapped_plugin.init.is_some_and(|wrapped| wrapped(plugin))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: `create` made this box, and the host has done with it.
    drop(unsafe { Box::from_raw(plugin.cast::<Instance>().cast_mut()) });
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    sample_rate_hz: f64,
    _: u32,
    max_block_samples: u32,
) -> bool {
    // SAFETY: the pointer is a host's.
    let Instance { handle, host, .. } = unsafe { Instance::of(plugin) };
    handle.set_sample_rate(sample_rate_hz);
    host.give_tail(handle);
    handle.activate(max_block_samples as usize)
}

unsafe extern "C" fn deactivate(plugin: *const clap_plugin) {
    // SAFETY: the pointer is a host's.
    unsafe { Instance::of(plugin) }.handle.deactivate();
}

/// Waking from sleep changes nothing. But a host that has stopped under a note may have lost its end.
unsafe extern "C" fn start_processing(plugin: *const clap_plugin) -> bool {
    // SAFETY: the pointer is a host's.
    unsafe { Instance::of(plugin) }.handle.on_audio_thread(|audio| {
        if !audio.is_silent() {
            audio.reset();
        }
    });
    true
}

extern "C" fn stop_processing(_: *const clap_plugin) {}

unsafe extern "C" fn reset(plugin: *const clap_plugin) {
    // SAFETY: the pointer is a host's.
    unsafe { Instance::of(plugin) }.handle.on_audio_thread(AudioSide::reset);
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the pointer is a host's.
    unsafe {
        let Instance { wrapped_plugin, host, handle, .. } = Instance::of(plugin);
        if let Some(wrapped) = wrapped_plugin.on_main_thread {
            wrapped(plugin);
        }
        host.tell_voice_count(&handle.shared);
        host.tell_new_preset(&handle.shared);
    }
}

unsafe extern "C" fn extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    // SAFETY: both pointers are a host's.
    unsafe {
        let instance = Instance::of(plugin);
        let own: [(_, *const c_void); _] = [
            (CLAP_EXT_LATENCY, from_ref(&answers::LATENCY).cast()),
            (CLAP_EXT_NOTE_PORTS, from_ref(&answers::NOTE_PORTS).cast()),
            (CLAP_EXT_PARAMS, from_ref(&instance.params).cast()),
            (CLAP_EXT_PRESET_LOAD, from_ref(&presets::EXTENSION).cast()),
            (CLAP_EXT_PRESET_LOAD_COMPAT, from_ref(&presets::EXTENSION).cast()),
            (CLAP_EXT_STATE, from_ref(&state::EXTENSION).cast()),
            (CLAP_EXT_TAIL, from_ref(&answers::TAIL).cast()),
            (CLAP_EXT_VOICE_INFO, from_ref(&answers::VOICE_INFO).cast()),
        ];
        match own.into_iter().find(|(name, _)| is(id, name)) {
            Some((_, table)) => table,
            None => instance.wrapped_plugin.get_extension.map_or(null(), |get| get(plugin, id)),
        }
    }
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: all that the host's block points to is valid for this call.
    unsafe {
        let instance = Instance::of(plugin);
        let status = instance.handle.on_audio_thread(|audio| {
            let block = block.as_ref().filter(|_| audio.is_active())?;
            params::send_gestures(plugin, block.out_events);
            if let Some(tempo) = block.transport.as_ref().and_then(events::tempo) {
                audio.add(0, tempo);
            }
            events::read(block.in_events, &instance.ids, |sample, incoming| match incoming {
                Incoming::Input(input) => audio.add(sample, input),
                Incoming::Midi(bytes) => audio.add_midi(sample, bytes),
            });

            // A host need not keep the pointers of an empty block valid.
            let samples = block.frames_count as usize;
            let has_output = samples > 0 && block.audio_outputs_count > 0;
            match if has_output { block.audio_outputs.as_mut() } else { None } {
                Some(port) => {
                    let is_silent = fill(audio, stereo(port.data32, port.channel_count, samples));
                    port.constant_mask =
                        if is_silent && port.channel_count == 2 { 0b11 } else { 0 };
                }
                None => _ = fill(audio, Stereo::default()),
            }
            audio.take_reports(|sample, report| {
                events::write(block.out_events, &instance.ids, sample, report);
            });
            instance.host.see_block(&instance.handle);
            Some(if audio.can_sleep() { CLAP_PROCESS_SLEEP } else { CLAP_PROCESS_CONTINUE })
        });
        status.flatten().unwrap_or(CLAP_PROCESS_ERROR)
    }
}
