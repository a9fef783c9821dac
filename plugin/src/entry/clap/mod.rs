//! The CLAP entry and its factory.

mod answers;
mod discovery;
mod events;
mod factory_files;
mod host;
mod instance;
mod params;
mod presets;
mod state;

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{from_ref, null};
use std::sync::LazyLock;

use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::factory::preset_discovery::{
    CLAP_PRESET_DISCOVERY_FACTORY_ID, CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT,
};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use clap_sys::version::CLAP_VERSION;
use nice_plug::wrapper::clap::PluginDescriptor;

use crate::Patchpoint;

#[unsafe(export_name = "clap_entry")]
static ENTRY: clap_plugin_entry = clap_plugin_entry {
    clap_version: CLAP_VERSION,
    init: Some(open),
    deinit: Some(close),
    get_factory: Some(factory),
};

static FACTORY: clap_plugin_factory = clap_plugin_factory {
    get_plugin_count: Some(count),
    get_plugin_descriptor: Some(describe),
    create_plugin: Some(create),
};

static DESCRIPTOR: LazyLock<PluginDescriptor> =
    LazyLock::new(PluginDescriptor::for_plugin::<Patchpoint>);

/// # Safety
///
/// `id` must be null, or end in a zero. So it is with every id that a host gives.
unsafe fn is(id: *const c_char, name: &CStr) -> bool {
    // SAFETY: the caller vouches for it.
    !id.is_null() && unsafe { CStr::from_ptr(id) } == name
}

extern "C" fn open(_: *const c_char) -> bool {
    true
}

extern "C" fn close() {}

unsafe extern "C" fn factory(id: *const c_char) -> *const c_void {
    // SAFETY: the id is a host's.
    let asks_for = |name| unsafe { is(id, name) };
    if asks_for(CLAP_PLUGIN_FACTORY_ID) {
        from_ref(&FACTORY).cast()
    } else if asks_for(CLAP_PRESET_DISCOVERY_FACTORY_ID)
        || asks_for(CLAP_PRESET_DISCOVERY_FACTORY_ID_COMPAT)
    {
        from_ref(&discovery::FACTORY).cast()
    } else {
        null()
    }
}

extern "C" fn count(_: *const clap_plugin_factory) -> u32 {
    1
}

extern "C" fn describe(_: *const clap_plugin_factory, index: u32) -> *const clap_plugin_descriptor {
    if index == 0 { DESCRIPTOR.clap_plugin_descriptor() } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the id is a host's, and a host outlives its plugins.
    unsafe {
        if host.is_null() || !is(id, DESCRIPTOR.clap_id()) {
            return null();
        }
        instance::create(host).unwrap_or(null())
    }
}
