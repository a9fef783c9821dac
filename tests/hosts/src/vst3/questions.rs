//! What only a VST3 host asks.

use std::mem::zeroed;
use std::ptr::null_mut;

use anyhow::{Context, Result};
use vst3::ComPtr;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use super::{Vst3Plugin, check, string};
use crate::ParameterId;

impl Vst3Plugin {
    /// Every parameter's description, with its title.
    pub fn infos(&self) -> Vec<(String, ParameterInfo)> {
        // SAFETY: the info is plain data. It goes one past the end, which has to be refused.
        unsafe {
            let info_at = |index| {
                let mut info: ParameterInfo = zeroed();
                let is_given = self.controller.getParameterInfo(index, &mut info) == kResultOk;
                is_given.then(|| (string(&info.title), info))
            };
            (0..=self.controller.getParameterCount()).filter_map(info_at).collect()
        }
    }

    /// Whether it takes an output with these speakers, and no list of inputs.
    pub fn accepts_output(&self, mut speakers: SpeakerArrangement) -> bool {
        // SAFETY: each list is as long as it is said to be.
        unsafe { self.processor.setBusArrangements(null_mut(), 0, &mut speakers, 1) == kResultOk }
    }

    /// Gives the controller a value, and not the processor.
    pub fn set_on_controller(&self, id: ParameterId, travel: f64) -> Result<()> {
        // SAFETY: it takes only numbers.
        check(unsafe { self.controller.setParamNormalized(id, travel) }, "setParamNormalized")
    }

    /// Each note expression's title and default.
    pub fn expression_defaults(&self) -> Result<Vec<(String, f64)>> {
        let expressions: ComPtr<INoteExpressionController> =
            self.controller.cast().context("no expressions")?;
        // SAFETY: the info is plain data.
        unsafe {
            let default_at = |index| {
                let mut info = zeroed();
                check(
                    expressions.getNoteExpressionInfo(0, 0, index, &mut info),
                    "getNoteExpressionInfo",
                )?;
                Ok((string(&info.title), info.valueDesc.defaultValue))
            };
            (0..expressions.getNoteExpressionCount(0, 0)).map(default_at).collect()
        }
    }

    /// The names in the root unit's program list.
    pub fn programs(&self) -> Result<Vec<String>> {
        let units: ComPtr<IUnitInfo> = self.controller.cast().context("no units")?;
        // SAFETY: each info is plain data.
        unsafe {
            let (mut root, mut list): (UnitInfo, ProgramListInfo) = (zeroed(), zeroed());
            check(units.getUnitInfo(0, &mut root), "getUnitInfo")?;
            check(units.getProgramListInfo(0, &mut list), "getProgramListInfo")?;
            let name_at = |number| {
                let mut name = [0; 128];
                check(
                    units.getProgramName(root.programListId, number, &mut name),
                    "getProgramName",
                )?;
                Ok(string(&name))
            };
            (0..list.programCount).map(name_at).collect()
        }
    }
}
