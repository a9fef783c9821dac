//! A host's events as the framework is to see them: without system-exclusive messages, for which we
//! have no use, and without what it would read of one that the host fails to give.

use std::ptr::null_mut;
use std::sync::atomic::AtomicPtr;
use std::sync::atomic::Ordering::Relaxed;

use vst3::Steinberg::Vst::Event_::EventTypes_::kDataEvent;
use vst3::Steinberg::Vst::{Event, IEventList, IEventListTrait};
use vst3::Steinberg::{kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComRef, ComWrapper};

/// The host's list for the present block.
#[derive(Default)]
pub struct Events(AtomicPtr<IEventList>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl Events {
    /// The list to pass on in place of the host's.
    ///
    /// # Safety
    ///
    /// `list` must be null, or be valid for as long as the result is used.
    pub unsafe fn around(this: &ComWrapper<Self>, list: *mut IEventList) -> *mut IEventList {
        this.0.store(list, Relaxed);
        this.as_com_ref().map_or(null_mut(), |list| list.as_ptr())
    }

    fn list(&self) -> Option<ComRef<'_, IEventList>> {
        // SAFETY: the caller of `around` vouches for it.
        unsafe { ComRef::from_raw(self.0.load(Relaxed)) }
    }
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        // SAFETY: it takes nothing.
        self.list().map_or(0, |list| unsafe { list.getEventCount() })
    }

    unsafe fn getEvent(&self, index: i32, event: *mut Event) -> tresult {
        // SAFETY: the framework gives a valid place, and zeros are a valid event.
        unsafe {
            let is_given = self.list().is_some_and(|list| list.getEvent(index, event) == kResultOk);
            if !is_given || (*event).r#type == kDataEvent as u16 {
                // No event has this type.
                event.write(Event { r#type: u16::MAX - 1, ..std::mem::zeroed() });
            }
        }
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}
