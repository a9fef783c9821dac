//! Preset discovery, by which a host's own browser lists the factory bank and the user's library.

use std::ffi::{CStr, CString, c_char, c_void};
use std::path::Path;
use std::ptr::null;

use clap_sys::factory::preset_discovery::*;
use clap_sys::universal_plugin_id::clap_universal_plugin_id;
use clap_sys::version::CLAP_VERSION;
use patchpoint_presets::{About, Library, factory};

use super::presets::{Location, c_string};
use super::{DESCRIPTOR, factory_files, is};

const PROVIDER_ID: &CStr = c"org.patchpoint.presets";

pub static FACTORY: clap_preset_discovery_factory = clap_preset_discovery_factory {
    count: Some(count),
    get_descriptor: Some(describe),
    create: Some(create),
};

static PROVIDER: clap_preset_discovery_provider_descriptor =
    clap_preset_discovery_provider_descriptor {
        clap_version: CLAP_VERSION,
        id: PROVIDER_ID.as_ptr(),
        name: c"Patchpoint presets".as_ptr(),
        vendor: c"Patchpoint".as_ptr(),
    };

extern "C" fn count(_: *const clap_preset_discovery_factory) -> u32 {
    1
}

extern "C" fn describe(
    _: *const clap_preset_discovery_factory,
    index: u32,
) -> *const clap_preset_discovery_provider_descriptor {
    if index == 0 { &PROVIDER } else { null() }
}

unsafe extern "C" fn create(
    _: *const clap_preset_discovery_factory,
    indexer: *const clap_preset_discovery_indexer,
    id: *const c_char,
) -> *const clap_preset_discovery_provider {
    // SAFETY: the id is a host's.
    if indexer.is_null() || !unsafe { is(id, PROVIDER_ID) } {
        return null();
    }
    Box::into_raw(Box::new(clap_preset_discovery_provider {
        desc: &PROVIDER,
        provider_data: indexer.cast_mut().cast(),
        init: Some(declare),
        destroy: Some(destroy),
        get_metadata: Some(metadata),
        get_extension: Some(no_extension),
    }))
}

unsafe extern "C" fn destroy(provider: *const clap_preset_discovery_provider) {
    // SAFETY: `create` made this box, and the host has done with it.
    drop(unsafe { Box::from_raw(provider.cast_mut()) });
}

extern "C" fn no_extension(
    _: *const clap_preset_discovery_provider,
    _: *const c_char,
) -> *const c_void {
    null()
}

unsafe extern "C" fn declare(provider: *const clap_preset_discovery_provider) -> bool {
    let filetype = clap_preset_discovery_filetype {
        name: c"Patchpoint preset".as_ptr(),
        description: null(),
        file_extension: c"toml".as_ptr(),
    };
    let copies = factory_files::write().and_then(|folder| Location::file(&folder));
    let factory = copies.unwrap_or(Location::Factory(CString::default()));
    // A host can only watch a folder that is there.
    let library = Library::of_user();
    let library = std::fs::create_dir_all(library.folder())
        .ok()
        .and_then(|()| Location::file(library.folder()));
    let locations = [
        (c"Patchpoint Factory", CLAP_PRESET_DISCOVERY_IS_FACTORY_CONTENT, Some(factory)),
        (c"Patchpoint User", CLAP_PRESET_DISCOVERY_IS_USER_CONTENT, library),
    ];
    // SAFETY: the indexer outlives its provider, and copies what it is given.
    unsafe {
        let indexer = &*(*provider).provider_data.cast::<clap_preset_discovery_indexer>();
        let Some((declare_filetype, declare_location)) =
            indexer.declare_filetype.zip(indexer.declare_location)
        else {
            return false;
        };
        declare_filetype(indexer, &filetype);
        for (name, flags, location) in &locations {
            if let Some((kind, location, _)) = location.as_ref().map(Location::parts) {
                let (name, flags) = (name.as_ptr(), *flags);
                declare_location(
                    indexer,
                    &clap_preset_discovery_location { flags, name, kind, location },
                );
            }
        }
    }
    true
}

/// The library passes over what is hidden, such as its trash.
fn is_hidden_in_library(path: &CStr) -> bool {
    let path = path.to_string_lossy();
    let inside = Path::new(&*path).strip_prefix(Library::of_user().folder());
    inside.is_ok_and(|inside| inside.iter().any(|part| part.as_encoded_bytes().starts_with(b".")))
}

unsafe extern "C" fn metadata(
    _: *const clap_preset_discovery_provider,
    kind: clap_preset_discovery_location_kind,
    path: *const c_char,
    receiver: *const clap_preset_discovery_metadata_receiver,
) -> bool {
    // SAFETY: the pointers are a host's.
    let given = unsafe { Location::new(kind, path, null()).zip(receiver.as_ref()) };
    let Some((location, receiver)) = given else { return false };
    let receiver = Receiver(receiver);
    match &location {
        Location::Factory(_) => {
            // It stops when the host has had enough.
            let _ = factory().iter().try_for_each(|preset| receiver.add(&preset.about, true));
        }
        Location::File(path) if is_hidden_in_library(path) => {}
        Location::File(_) => match location.read() {
            Ok(origin) => _ = receiver.add(&origin.preset.about, false),
            Err(message) => {
                receiver.fail(&message);
                return false;
            }
        },
    }
    true
}

struct Receiver<'a>(&'a clap_preset_discovery_metadata_receiver);

type TextFunction =
    unsafe extern "C" fn(*const clap_preset_discovery_metadata_receiver, *const c_char);

impl Receiver<'_> {
    fn add(&self, about: &About, is_inside_plugin: bool) -> Option<()> {
        let (receiver, name) = (self.0, c_string(&about.name));
        let key = if is_inside_plugin { name.as_ptr() } else { null() };
        let plugin =
            clap_universal_plugin_id { abi: c"clap".as_ptr(), id: DESCRIPTOR.clap_id().as_ptr() };
        // SAFETY: a receiver's functions take the receiver, and copy what they are given.
        unsafe {
            receiver.begin_preset?(receiver, name.as_ptr(), key).then_some(())?;
            receiver.add_plugin_id?(receiver, &plugin);
        }
        self.tell(receiver.add_creator, &about.author);
        self.tell(receiver.set_description, &about.description);
        for feature in [&about.category].into_iter().chain(&about.tags) {
            self.tell(receiver.add_feature, &feature.to_lowercase());
        }
        Some(())
    }

    fn tell(&self, function: Option<TextFunction>, text: &str) {
        if let Some(function) = function.filter(|_| !text.is_empty()) {
            // SAFETY: as in `add`.
            unsafe { function(self.0, c_string(text).as_ptr()) };
        }
    }

    fn fail(&self, message: &str) {
        if let Some(on_error) = self.0.on_error {
            // SAFETY: as in `add`.
            unsafe { on_error(self.0, 0, c_string(message).as_ptr()) };
        }
    }
}
