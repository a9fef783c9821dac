//! A client of ODDSound's MTS-ESP, by which one master tunes every instrument in a host.
//!
//! Masters install the library, libMTS. Without it there is no client.
#![expect(unsafe_code, reason = "the library has a C interface")]

use std::ffi::{c_char, c_schar};
use std::path::PathBuf;
use std::sync::LazyLock;

/// Each key's frequency.
pub type Table = [f64; 128];
/// The start of a scale's name, filled up with zeros.
pub type ScaleName = [u8; 64];

/// For a note whose channel does not count.
const ANY_CHANNEL: c_schar = -1;

struct Library {
    register: extern "C" fn(),
    deregister: extern "C" fn(),
    has_master: extern "C" fn() -> bool,
    scale_name: extern "C" fn() -> *const c_char,
    table: extern "C" fn() -> *const Table,
    silences: extern "C" fn(c_char, c_schar) -> bool,
    has_own_table: extern "C" fn(c_schar) -> bool,
    own_table: extern "C" fn(c_schar) -> *const Table,
    own_table_silences: extern "C" fn(c_char, c_schar) -> bool,
    _loaded: libloading::Library,
}

fn path() -> Option<PathBuf> {
    if let Some(chosen) = std::env::var_os("PATCHPOINT_MTS_LIBRARY") {
        Some(chosen.into())
    } else if cfg!(windows) {
        Some(PathBuf::from(std::env::var_os("CommonProgramFiles")?).join(r"MTS-ESP\LIBMTS.dll"))
    } else if cfg!(target_os = "macos") {
        Some("/Library/Application Support/MTS-ESP/libMTS.dylib".into())
    } else {
        Some("/usr/local/lib/libMTS.so".into())
    }
}

fn load() -> Option<Library> {
    // SAFETY: these are the types that libMTS gives these functions, and they are kept with it.
    unsafe {
        let loaded = libloading::Library::new(path()?).ok()?;
        Some(Library {
            register: *loaded.get("MTS_RegisterClient").ok()?,
            deregister: *loaded.get("MTS_DeregisterClient").ok()?,
            has_master: *loaded.get("MTS_HasMaster").ok()?,
            scale_name: *loaded.get("MTS_GetScaleName").ok()?,
            table: *loaded.get("MTS_GetTuningTable").ok()?,
            silences: *loaded.get("MTS_ShouldFilterNote").ok()?,
            has_own_table: *loaded.get("MTS_UseMultiChannelTuning").ok()?,
            own_table: *loaded.get("MTS_GetMultiChannelTuningTable").ok()?,
            own_table_silences: *loaded.get("MTS_ShouldFilterNoteMultiChannel").ok()?,
            _loaded: loaded,
        })
    }
}

/// Its questions only read shared memory, so the audio thread may ask them.
pub struct Client(&'static Library);

impl Client {
    pub fn register() -> Option<Self> {
        static LIBRARY: LazyLock<Option<Library>> = LazyLock::new(load);
        let library = LIBRARY.as_ref()?;
        (library.register)();
        Some(Self(library))
    }

    pub fn has_master(&self) -> bool {
        (self.0.has_master)()
    }

    pub fn scale_name(&self) -> ScaleName {
        let (start, mut name) = ((self.0.scale_name)().cast::<u8>(), [0; _]);
        for (index, byte) in name.iter_mut().enumerate().filter(|_| !start.is_null()) {
            // SAFETY: no zero has come yet, so this is still inside the name.
            *byte = unsafe { start.add(index).read_volatile() };
            if *byte == 0 {
                break;
            }
        }
        name
    }

    fn with_own_table(&self, channel: Option<u8>) -> Option<c_schar> {
        Some(channel? as c_schar).filter(|&channel| (self.0.has_own_table)(channel))
    }

    pub fn table(&self, channel: Option<u8>) -> Table {
        let own = self.with_own_table(channel).map(|channel| (self.0.own_table)(channel));
        let table = own.unwrap_or_else(|| (self.0.table)());
        // SAFETY: it is valid while a client is registered. The master may be writing, but any bits
        // are a number, and the next look has the rest.
        if table.is_null() { [0.0; 128] } else { unsafe { table.read_volatile() } }
    }

    pub fn silences(&self, key: u8, channel: Option<u8>) -> bool {
        let key = key as c_char;
        match self.with_own_table(channel) {
            Some(channel) => (self.0.own_table_silences)(key, channel),
            None => (self.0.silences)(key, channel.map_or(ANY_CHANNEL, |own| own as c_schar)),
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        (self.0.deregister)();
    }
}
