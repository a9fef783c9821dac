//! The state extension. A CLAP stream cannot tell its length, so that comes first, in 8 bytes.

use std::io::{self, Read, Write};

use clap_sys::ext::state::clap_plugin_state;
use clap_sys::plugin::clap_plugin;
use clap_sys::stream::{clap_istream, clap_ostream};

use super::instance::Instance;
use crate::state;

pub static EXTENSION: clap_plugin_state = clap_plugin_state { save: Some(save), load: Some(load) };

struct Input<'a>(&'a clap_istream);
struct Output<'a>(&'a clap_ostream);

/// A stream's answer, which is a count of bytes or else negative.
fn count(answer: Option<i64>, most: usize) -> io::Result<usize> {
    let count = answer.and_then(|answer| usize::try_from(answer).ok());
    count.filter(|&count| count <= most).ok_or(io::ErrorKind::Other.into())
}

impl Read for Input<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        let (start, length) = (bytes.as_mut_ptr().cast(), bytes.len());
        // SAFETY: the buffer is as long as it is said to be.
        count(self.0.read.map(|read| unsafe { read(self.0, start, length as u64) }), length)
    }
}

impl Write for Output<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (start, length) = (bytes.as_ptr().cast(), bytes.len());
        // SAFETY: the buffer is as long as it is said to be.
        count(self.0.write.map(|write| unsafe { write(self.0, start, length as u64) }), length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

unsafe extern "C" fn save(plugin: *const clap_plugin, stream: *const clap_ostream) -> bool {
    // SAFETY: both pointers are a host's, and valid for this call.
    let (instance, Some(stream)) = (unsafe { (Instance::of(plugin), stream.as_ref()) }) else {
        return false;
    };
    let json = state::save(&instance.handle.shared);
    let parts = [&(json.len() as u64).to_le_bytes(), json.as_bytes()];
    parts.into_iter().all(|part| Output(stream).write_all(part).is_ok())
}

unsafe extern "C" fn load(plugin: *const clap_plugin, stream: *const clap_istream) -> bool {
    // SAFETY: both pointers are a host's, and valid for this call.
    let (instance, Some(stream)) = (unsafe { (Instance::of(plugin), stream.as_ref()) }) else {
        return false;
    };
    let (mut header, shared) = (Vec::new(), &instance.handle.shared);
    let _ = Input(stream).take(size_of::<u64>() as u64).read_to_end(&mut header);
    // A stream that ends inside its header has none of the bytes that it is then said to have.
    let length_bytes = header[..].try_into().map_or(header.len() as u64, u64::from_le_bytes);
    let is_taken = state::receive(shared, Input(stream), length_bytes);
    if is_taken {
        instance.host.tell_of_load(shared);
    }
    is_taken
}
