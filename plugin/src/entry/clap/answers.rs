//! The small extensions by which a host asks about the instrument.

use clap_sys::ext::latency::clap_plugin_latency;
use clap_sys::ext::note_ports::*;
use clap_sys::ext::tail::clap_plugin_tail;
use clap_sys::ext::voice_info::*;
use clap_sys::plugin::clap_plugin;
use patchpoint_engine::LATENCY_SAMPLES;
use patchpoint_engine::sound::Param;

use super::instance::Instance;
use crate::entry::answer;
use crate::shared::Shared;

pub static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
pub static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
pub static VOICE_INFO: clap_plugin_voice_info = clap_plugin_voice_info { get: Some(voice_info) };
pub static NOTE_PORTS: clap_plugin_note_ports =
    clap_plugin_note_ports { count: Some(note_port_count), get: Some(note_port) };

extern "C" fn latency(_: *const clap_plugin) -> u32 {
    LATENCY_SAMPLES as u32
}

unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
    // SAFETY: the pointer is a host's.
    let instance = unsafe { Instance::of(plugin) };
    instance.host.give_tail(&instance.handle)
}

/// The notes that can be played at once.
pub fn voice_count(shared: &Shared) -> u32 {
    let is_poly = shared.parameters.value(Param::Mode) == 0.0;
    if is_poly { shared.parameters.value(Param::Voices) as u32 } else { 1 }
}

unsafe extern "C" fn voice_info(plugin: *const clap_plugin, place: *mut clap_voice_info) -> bool {
    // SAFETY: both pointers are a host's.
    unsafe {
        let info = clap_voice_info {
            voice_count: voice_count(&Instance::of(plugin).handle.shared),
            voice_capacity: Param::Voices.spec().max as u32,
            flags: CLAP_VOICE_INFO_SUPPORTS_OVERLAPPING_NOTES,
        };
        answer(place, info)
    }
}

extern "C" fn note_port_count(_: *const clap_plugin, is_input: bool) -> u32 {
    is_input.into()
}

unsafe extern "C" fn note_port(
    _: *const clap_plugin,
    index: u32,
    is_input: bool,
    place: *mut clap_note_port_info,
) -> bool {
    let info = clap_note_port_info {
        id: 0,
        supported_dialects: CLAP_NOTE_DIALECT_CLAP
            | CLAP_NOTE_DIALECT_MIDI
            | CLAP_NOTE_DIALECT_MIDI_MPE,
        preferred_dialect: CLAP_NOTE_DIALECT_CLAP,
        name: std::array::from_fn(|index| b"Note Input".get(index).map_or(0, |&byte| byte as _)),
    };
    // SAFETY: the place is a host's.
    index == 0 && is_input && unsafe { answer(place, info) }
}
