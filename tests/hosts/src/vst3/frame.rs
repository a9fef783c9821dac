//! The window around a VST3's editor, which on Linux also lends it the host's event loop.

use std::cell::RefCell;
use std::sync::Arc;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef};

use super::size_in;
use crate::Sizes;

pub struct Frame {
    sizes: Arc<Sizes>,
    watched: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
}

#[cfg(unix)]
fn is_readable(fd: FileDescriptor) -> bool {
    // SAFETY: the list has the one entry that it is said to have.
    unsafe { libc::poll(&mut libc::pollfd { fd, events: libc::POLLIN, revents: 0 }, 1, 0) > 0 }
}

#[cfg(not(unix))]
fn is_readable(_: FileDescriptor) -> bool {
    false
}

impl Frame {
    pub fn new(sizes: Arc<Sizes>) -> Self {
        Self { sizes, watched: RefCell::default() }
    }

    /// One turn of the event loop.
    pub fn turn(&self) {
        // A copy, since a handler may register or unregister.
        let watched = self.watched.borrow().clone();
        for (handler, fd) in watched.into_iter().filter(|&(_, fd)| is_readable(fd)) {
            // SAFETY: the reference keeps the handler alive, and this is the main thread.
            unsafe { handler.onFDIsSet(fd) };
        }
    }
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin gives its own view, and a valid size.
        unsafe {
            let Some(view) = ComRef::from_raw(view) else { return kInvalidArgument };
            let mut present = *size;
            view.getSize(&mut present);
            // Like Steinberg's own host, it does nothing for a view that has that size already.
            if size_in(present) == size_in(*size) {
                return kResultOk;
            }
            if self.sizes.ask(size_in(*size)) { view.onSize(size) } else { kResultFalse }
        }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        fd: FileDescriptor,
    ) -> tresult {
        // SAFETY: the plugin gives a live handler.
        let Some(handler) = (unsafe { ComRef::from_raw(handler) }) else { return kInvalidArgument };
        self.watched.borrow_mut().push((handler.to_com_ptr(), fd));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        self.watched.borrow_mut().retain(|(watched, _)| watched.as_ptr() != handler);
        kResultOk
    }

    /// The editor has a thread of its own, and sets no timer.
    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}
