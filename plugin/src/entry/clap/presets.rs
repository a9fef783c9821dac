//! Loading a preset that a host has found by `discovery`.

use std::ffi::{CStr, CString, c_char};
use std::path::{Component, Path};
use std::ptr::null;

use clap_sys::ext::preset_load::clap_plugin_preset_load;
use clap_sys::factory::preset_discovery::*;
use clap_sys::plugin::clap_plugin;
use patchpoint_presets::{Library, Preset, PresetId, programs};

use super::factory_files;
use super::instance::Instance;
use crate::program;
use crate::project::Origin;

pub static EXTENSION: clap_plugin_preset_load =
    clap_plugin_preset_load { from_location: Some(load) };

/// Text for a host, which would take a zero for its end.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

pub enum Location {
    /// Inside the plugin, with the preset's name as the key.
    Factory(CString),
    File(CString),
}

impl Location {
    /// # Safety
    ///
    /// Each pointer must be null, or end in a zero.
    pub unsafe fn new(kind: u32, path: *const c_char, key: *const c_char) -> Option<Self> {
        // SAFETY: the caller vouches for it.
        let text =
            |text: *const c_char| unsafe { text.as_ref().map(|_| CStr::from_ptr(text).into()) };
        match kind {
            CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN => {
                Some(Self::Factory(text(key).unwrap_or_default()))
            }
            CLAP_PRESET_DISCOVERY_LOCATION_FILE => text(path).map(Self::File),
            _ => None,
        }
    }

    pub fn of(id: &PresetId) -> Option<Self> {
        let path = match id {
            PresetId::User(path) => Library::of_user().folder().join(path),
            PresetId::Factory(name) => {
                let copy = factory_files::path_of(&programs()[program::number_named(name)?]);
                let Some(copy) = copy.filter(|copy| copy.exists()) else {
                    return Some(Self::Factory(c_string(name)));
                };
                copy
            }
        };
        Self::file(&path)
    }

    pub fn file(path: &Path) -> Option<Self> {
        Some(Self::File(c_string(std::path::absolute(path).ok()?.to_str()?)))
    }

    /// Its kind, its path and its key.
    pub fn parts(&self) -> (u32, *const c_char, *const c_char) {
        match self {
            Self::Factory(name) => (CLAP_PRESET_DISCOVERY_LOCATION_PLUGIN, null(), name.as_ptr()),
            Self::File(path) => (CLAP_PRESET_DISCOVERY_LOCATION_FILE, path.as_ptr(), null()),
        }
    }

    pub fn read(&self) -> Result<Origin, String> {
        match self {
            Self::Factory(name) => {
                let name = name.to_string_lossy();
                let origin = program::number_named(&name).and_then(program::origin_of);
                origin.ok_or_else(|| format!("no factory preset is named `{name}`"))
            }
            Self::File(path) => {
                let path = path.to_string_lossy();
                let path = Path::new(&*path);
                if let Some(origin) = factory_files::program_at(path).and_then(program::origin_of) {
                    return Ok(origin);
                }
                let preset = Preset::read(path).map_err(|error| error.to_string())?.preset;
                Ok(match id_in_library(path) {
                    Some(id) => Origin { preset: preset.into(), id: Some(id) },
                    None => Origin::of_file(preset),
                })
            }
        }
    }
}

fn id_in_library(path: &Path) -> Option<PresetId> {
    let inside = path.strip_prefix(Library::of_user().folder()).ok()?;
    let stays_inside = inside.components().all(|part| matches!(part, Component::Normal(_)));
    stays_inside.then(|| PresetId::User(inside.into()))
}

unsafe extern "C" fn load(
    plugin: *const clap_plugin,
    kind: clap_preset_discovery_location_kind,
    path: *const c_char,
    key: *const c_char,
) -> bool {
    // SAFETY: the pointers are a host's.
    let (instance, location) = unsafe { (Instance::of(plugin), Location::new(kind, path, key)) };
    let Some(location) = location else { return false };
    match location.read() {
        Ok(origin) => {
            let (shared, id) = (&instance.handle.shared, origin.id.clone());
            shared.load_for_host(origin);
            instance.host.tell_of_load(shared);
            instance.host.tell_loaded(&location, id);
            true
        }
        Err(message) => {
            instance.host.tell_load_error(&location, &c_string(&message));
            false
        }
    }
}
