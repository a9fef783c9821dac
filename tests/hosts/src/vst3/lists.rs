//! A block's events and parameter changes, as the objects that a VST3 reads them from.

use std::cell::RefCell;
use std::ptr::null_mut;

use vst3::Steinberg::Vst::*;
use vst3::Steinberg::{kInvalidArgument, kNotImplemented, kResultOk, tresult};
use vst3::{Class, ComWrapper};

use super::pointer;

pub struct Events(pub Vec<Event>);

impl Class for Events {
    type Interfaces = (IEventList,);
}

impl IEventListTrait for Events {
    unsafe fn getEventCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getEvent(&self, index: i32, place: *mut Event) -> tresult {
        let Some(&event) = self.0.get(index as usize) else { return kInvalidArgument };
        // SAFETY: the plugin gives a valid place.
        unsafe { place.write(event) };
        kResultOk
    }

    unsafe fn addEvent(&self, _: *mut Event) -> tresult {
        kNotImplemented
    }
}

/// One parameter's values, each with its sample.
pub struct Points(pub ParamID, pub RefCell<Vec<(i32, f64)>>);

impl Class for Points {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Points {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.1.borrow().len() as i32
    }

    unsafe fn getPoint(&self, index: i32, sample: *mut i32, value: *mut f64) -> tresult {
        let Some(point) = self.1.borrow().get(index as usize).copied() else {
            return kInvalidArgument;
        };
        // SAFETY: the plugin gives valid places.
        unsafe { (*sample, *value) = point };
        kResultOk
    }

    unsafe fn addPoint(&self, sample: i32, value: f64, _: *mut i32) -> tresult {
        self.1.borrow_mut().push((sample, value));
        kResultOk
    }
}

#[derive(Default)]
pub struct Changes(pub RefCell<Vec<ComWrapper<Points>>>);

impl Class for Changes {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Changes {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.borrow().len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        self.0.borrow().get(index as usize).map_or(null_mut(), pointer)
    }

    unsafe fn addParameterData(&self, id: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        // SAFETY: the plugin gives a valid id.
        let queue = ComWrapper::new(Points(unsafe { *id }, RefCell::default()));
        self.0.borrow_mut().push(queue.clone());
        pointer(&queue)
    }
}
