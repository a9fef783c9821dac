//! Where a VST3's editor sends what the user does.

use std::sync::mpsc::Sender;
use std::sync::{Mutex, PoisonError};

use vst3::Class;
use vst3::Steinberg::Vst::RestartFlags_::kParamValuesChanged;
use vst3::Steinberg::Vst::{IComponentHandler, IComponentHandlerTrait};
use vst3::Steinberg::{kResultFalse, kResultOk, tresult};

use crate::{Notice, ParameterId, Report};

pub struct Handler {
    reports: Sender<Report>,
    notices: Sender<Notice>,
    /// In VST3 it is the host that takes an edit to the processor, with the next block.
    edits: Mutex<Vec<(ParameterId, f64)>>,
}

impl Handler {
    pub fn new(reports: Sender<Report>, notices: Sender<Notice>) -> Self {
        Self { reports, notices, edits: Mutex::default() }
    }

    pub fn take_edits(&self) -> Vec<(ParameterId, f64)> {
        std::mem::take(&mut self.edits.lock().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn add_edit(&self, id: ParameterId, travel: f64) {
        self.edits.lock().unwrap_or_else(PoisonError::into_inner).push((id, travel));
    }

    pub fn report(&self, report: Report) -> tresult {
        self.reports.send(report).map_or(kResultFalse, |()| kResultOk)
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler,);
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, id: ParameterId) -> tresult {
        self.report(Report::BeginGesture(id))
    }

    unsafe fn performEdit(&self, id: ParameterId, travel: f64) -> tresult {
        self.add_edit(id, travel);
        self.report(Report::Value(id, travel))
    }

    unsafe fn endEdit(&self, id: ParameterId) -> tresult {
        self.report(Report::EndGesture(id))
    }

    unsafe fn restartComponent(&self, flags: i32) -> tresult {
        let notice = if flags == kParamValuesChanged { Notice::Values } else { Notice::Restart };
        self.notices.send(notice).map_or(kResultFalse, |()| kResultOk)
    }
}
