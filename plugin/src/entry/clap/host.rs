//! The ways back to the host, and what it has been told by them.

use std::ffi::{CStr, CString};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicU32, AtomicU64, AtomicUsize};
use std::sync::{Mutex, OnceLock};

use clap_sys::ext::params::{CLAP_EXT_PARAMS, CLAP_PARAM_RESCAN_VALUES, clap_host_params};
use clap_sys::ext::preset_load::*;
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::ext::voice_info::{CLAP_EXT_VOICE_INFO, clap_host_voice_info};
use clap_sys::host::clap_host;
use patchpoint_presets::PresetId;

use super::answers::voice_count;
use super::presets::Location;
use crate::entry::Handle;
use crate::shared::{Shared, lock};

struct Extensions {
    params: Option<clap_host_params>,
    preset_load: Option<clap_host_preset_load>,
    tail: Option<clap_host_tail>,
    voice_info: Option<clap_host_voice_info>,
}

pub struct Host {
    host: &'static clap_host,
    extensions: OnceLock<Extensions>,
    /// As the audio thread last saw them.
    news: AtomicU64,
    program: AtomicUsize,
    tail_samples: AtomicU32,
    /// As the main thread last told them.
    voice_count: AtomicU32,
    preset: Mutex<Option<PresetId>>,
}

/// Calls a function of the host's, or of one of its extensions, if it has that.
macro_rules! call {
    ($self:ident . $extension:ident . $function:ident ($($argument:expr),*)) => {
        let extension = $self.extensions.get().and_then(|extensions| extensions.$extension);
        if let Some(function) = extension.and_then(|extension| extension.$function) {
            // SAFETY: it takes the host, and each caller is on a thread that it may be called from.
            unsafe { function($self.host, $($argument),*) }
        }
    };
    ($host:expr => $function:ident) => {
        if let Some(function) = $host.$function {
            // SAFETY: it takes the host, on any thread.
            unsafe { function($host) }
        }
    };
}

impl Host {
    /// # Safety
    ///
    /// `host` must outlive the result and the editor.
    pub unsafe fn new(host: *const clap_host, shared: &Shared) -> Self {
        // SAFETY: the caller vouches for it.
        let host = unsafe { &*host };
        let _ = shared.call_host.set(Box::new(move || {
            call!(host => request_process);
            call!(host => request_callback);
        }));
        Self {
            host,
            extensions: OnceLock::new(),
            news: u64::MAX.into(),
            program: 0.into(),
            tail_samples: 0.into(),
            voice_count: voice_count(shared).into(),
            preset: shared.mirror().0.origin.id.into(),
        }
    }

    /// # Safety
    ///
    /// `T` must be the table that the id stands for.
    unsafe fn extension<T: Copy>(&self, id: &CStr) -> Option<T> {
        // SAFETY: the caller vouches for it.
        unsafe { self.host.get_extension?(self.host, id.as_ptr()).cast::<T>().as_ref().copied() }
    }

    /// A host may not be asked for them before `init`.
    pub fn find_extensions(&self) {
        // SAFETY: each id stands for the table of its field.
        self.extensions.get_or_init(|| unsafe {
            let preset_load = self.extension(CLAP_EXT_PRESET_LOAD);
            Extensions {
                params: self.extension(CLAP_EXT_PARAMS),
                preset_load: preset_load.or_else(|| self.extension(CLAP_EXT_PRESET_LOAD_COMPAT)),
                tail: self.extension(CLAP_EXT_TAIL),
                voice_info: self.extension(CLAP_EXT_VOICE_INFO),
            }
        });
    }

    /// Notes the tail that the host has just asked for.
    pub fn give_tail(&self, handle: &Handle) -> u32 {
        let samples = handle.tail_samples();
        self.tail_samples.store(samples, Relaxed);
        samples
    }

    /// On any thread.
    pub fn see_voice_count(&self, shared: &Shared) {
        if voice_count(shared) != self.voice_count.load(Relaxed) {
            call!(self.host => request_callback);
        }
    }

    /// On the audio thread, after a block.
    pub fn see_block(&self, handle: &Handle) {
        let shared = &handle.shared;
        let news = shared.meters.news.load(Relaxed);
        if self.news.swap(news, Relaxed) == news {
            return;
        }
        self.see_voice_count(shared);
        if self.program.swap(shared.program.number(), Relaxed) != shared.program.number() {
            call!(self.host => request_callback);
        }
        let before = self.tail_samples.load(Relaxed);
        if self.give_tail(handle) != before {
            call!(self.tail.changed());
        }
    }

    /// On the main thread, when a whole sound has been put in place.
    pub fn tell_of_load(&self, shared: &Shared) {
        call!(self.params.rescan(CLAP_PARAM_RESCAN_VALUES));
        self.tell_voice_count(shared);
        shared.meters.announce();
    }

    /// On the main thread.
    pub fn tell_voice_count(&self, shared: &Shared) {
        let count = voice_count(shared);
        if self.voice_count.swap(count, Relaxed) != count {
            call!(self.voice_info.changed());
        }
    }

    /// On the main thread. It keeps the host's browser on the preset that the editor or MIDI has loaded.
    pub fn tell_new_preset(&self, shared: &Shared) {
        let id = shared.mirror().0.origin.id;
        let is_new = *lock(&self.preset) != id;
        if let Some(location) = id.as_ref().filter(|_| is_new).and_then(Location::of) {
            self.tell_loaded(&location, id);
        }
    }

    pub fn tell_loaded(&self, location: &Location, id: Option<PresetId>) {
        *lock(&self.preset) = id;
        let (kind, path, key) = location.parts();
        call!(self.preset_load.loaded(kind, path, key));
    }

    pub fn tell_load_error(&self, location: &Location, message: &CString) {
        let (kind, path, key) = location.parts();
        call!(self.preset_load.on_error(kind, path, key, 0, message.as_ptr()));
    }
}
