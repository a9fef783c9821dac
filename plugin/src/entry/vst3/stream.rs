//! A host's stream, for reading and writing.

use std::io::{self, Read, Write};

use vst3::ComRef;
use vst3::Steinberg::IBStream_::IStreamSeekMode_::{kIBSeekEnd, kIBSeekSet};
use vst3::Steinberg::{IBStream, IBStreamTrait, kResultOk};

pub struct Stream<'a>(ComRef<'a, IBStream>);

impl Stream<'_> {
    /// # Safety
    ///
    /// `stream` must be null, or outlive the result.
    pub unsafe fn new(stream: *mut IBStream) -> Option<Self> {
        // SAFETY: the caller vouches for it.
        unsafe { ComRef::from_raw(stream) }.map(Self)
    }

    /// From where it stands, which in some hosts is after a header of their own. Not every stream can tell.
    pub fn remaining_bytes(&self) -> Option<u64> {
        let (mut start, mut end) = (0, 0);
        // SAFETY: each place is valid.
        let has_worked = unsafe {
            self.0.tell(&mut start) == kResultOk
                && self.0.seek(0, kIBSeekEnd as _, &mut end) == kResultOk
                && self.0.seek(start, kIBSeekSet as _, &mut 0) == kResultOk
        };
        end.checked_sub(start).filter(|_| has_worked)?.try_into().ok()
    }
}

/// Moves up to so many bytes. Hosts differ in what they return at a stream's end, so only the count
/// is believed, and none is a failure to the caller.
fn transfer(bytes: usize, call: impl FnOnce(i32, &mut i32)) -> io::Result<usize> {
    let (wanted, mut moved) = (bytes.try_into().unwrap_or(i32::MAX), 0);
    call(wanted, &mut moved);
    Ok(moved.clamp(0, wanted) as usize)
}

impl Read for Stream<'_> {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        // SAFETY: the buffer is at least as long as it is said to be.
        transfer(bytes.len(), |wanted, moved| unsafe {
            self.0.read(bytes.as_mut_ptr().cast(), wanted, moved);
        })
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the buffer is at least as long as it is said to be, and the host only reads it.
        transfer(bytes.len(), |wanted, moved| unsafe {
            // A host that succeeds without giving a count has taken all.
            *moved = wanted;
            if self.0.write(bytes.as_ptr().cast_mut().cast(), wanted, moved) != kResultOk {
                *moved = 0;
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
