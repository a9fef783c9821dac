//! The VST3 host, for a plugin whose component and controller are one object.
#![expect(unsafe_code, reason = "every method of a VST3 interface is unsafe, to call or to write")]

mod audio;
mod block;
mod frame;
mod handler;
mod lists;
mod questions;
mod stream;

use std::collections::BTreeMap;
use std::ffi::c_void;
use std::io::Cursor;
use std::mem::zeroed;
use std::path::Path;
use std::ptr::null_mut;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use anyhow::{Context, Result, ensure};
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper, Interface};

use crate::library::Library;
use crate::{Audio, Format, MAX_BLOCK, Notice, ParameterId, Plugin, Report, Size, Sizes};
use audio::Vst3Audio;
use block::Controllers;
use frame::Frame;
use handler::Handler;
use stream::Stream;

/// An instance of the VST3.
pub struct Vst3Plugin {
    library: Library,
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    handler: ComWrapper<Handler>,
    reports: Receiver<Report>,
    notices: Receiver<Notice>,
    sizes: Arc<Sizes>,
    parameters: BTreeMap<String, ParameterId>,
    editor: Option<(ComPtr<IPlugView>, ComWrapper<Frame>)>,
    closings: u32,
}

fn check(result: tresult, method: &str) -> Result<()> {
    ensure!(result == kResultOk, "`{method}` returned {result}");
    Ok(())
}

/// Lends one of the host's objects as one of its interfaces.
fn pointer<C: Class, I: Interface>(object: &ComWrapper<C>) -> *mut I {
    object.as_com_ref().map_or(null_mut(), |interface| interface.as_ptr())
}

fn string(units: &String128) -> String {
    String::from_utf16_lossy(units.split(|&unit| unit == 0).next().unwrap_or_default())
}

fn size_in(rect: ViewRect) -> Size {
    [(rect.right - rect.left) as u32, (rect.bottom - rect.top) as u32]
}

fn first_component(library: &Library) -> Result<ComPtr<IComponent>> {
    // SAFETY: the specification gives these functions these types. The class is plain data.
    unsafe {
        if let Ok(enter) = library.function::<extern "C" fn(*mut c_void) -> bool>("ModuleEntry") {
            ensure!(enter(null_mut()), "`ModuleEntry` failed");
        }
        let factory: extern "system" fn() -> *mut IPluginFactory =
            library.function("GetPluginFactory")?;
        let factory = ComPtr::from_raw(factory()).context("the bundle has no plugin factory")?;
        let (mut class, mut object) = (zeroed::<PClassInfo>(), null_mut());
        check(factory.getClassInfo(0, &mut class), "getClassInfo")?;
        factory.createInstance(class.cid.as_ptr(), IComponent_iid.as_ptr(), &mut object);
        ComPtr::from_raw(object.cast()).context("the factory makes no component")
    }
}

impl Vst3Plugin {
    /// Makes one.
    pub fn load(bundle: &Path) -> Result<Self> {
        let library = Library::open(bundle)?;
        let component = first_component(&library)?;
        let processor = component.cast().context("the component is no processor")?;
        let controller: ComPtr<IEditController> =
            component.cast().context("the component is no controller")?;
        let ((sender, reports), mut parameters) = (channel(), BTreeMap::new());
        let (notifier, notices) = channel();
        let handler = ComWrapper::new(Handler::new(sender, notifier));
        // SAFETY: the plugin takes its own reference to the handler. The info is plain data.
        unsafe {
            check(component.initialize(null_mut()), "initialize")?;
            check(controller.setComponentHandler(pointer(&handler)), "setComponentHandler")?;
            for index in 0..controller.getParameterCount() {
                let mut info = zeroed();
                check(controller.getParameterInfo(index, &mut info), "getParameterInfo")?;
                if info.flags & ParameterInfo_::ParameterFlags_::kIsHidden == 0 {
                    parameters.insert(string(&info.title), info.id);
                }
            }
        }
        let (editor, closings) = (None, 0);
        Ok(Self {
            library,
            component,
            processor,
            controller,
            handler,
            reports,
            notices,
            sizes: Arc::default(),
            parameters,
            editor,
            closings,
        })
    }

    fn controllers(&self) -> Result<Controllers> {
        let mapping: ComPtr<IMidiMapping> = self.controller.cast().context("no MIDI mapping")?;
        let mut controllers = Controllers::new();
        for channel in 0..16 {
            for number in 0..=ControllerNumbers_::kCtrlProgramChange as u8 {
                let mut id = 0;
                // SAFETY: the place is valid.
                let result = unsafe {
                    mapping.getMidiControllerAssignment(0, channel.into(), number.into(), &mut id)
                };
                check(result, "getMidiControllerAssignment")?;
                controllers.insert((channel, number), id);
            }
        }
        Ok(controllers)
    }

    fn view(&self) -> Result<&ComPtr<IPlugView>> {
        Ok(&self.editor.as_ref().context("the editor is closed")?.0)
    }
}

impl Drop for Vst3Plugin {
    fn drop(&mut self) {
        self.close_editor();
        // SAFETY: nothing is called after this.
        unsafe { self.component.terminate() };
    }
}

impl Plugin for Vst3Plugin {
    fn format(&self) -> Format {
        Format::Vst3
    }

    fn audio_allocations(&self) -> u64 {
        self.library.audio_allocations()
    }

    fn activate(&mut self, sample_rate_hz: f64) -> Result<Box<dyn Audio>> {
        let mut setup = ProcessSetup {
            processMode: ProcessModes_::kRealtime as _,
            symbolicSampleSize: SymbolicSampleSizes_::kSample32 as _,
            maxSamplesPerBlock: MAX_BLOCK as i32,
            sampleRate: sample_rate_hz,
        };
        // SAFETY: this is the specification's order. Both buses are active by default.
        unsafe {
            check(self.processor.setupProcessing(&mut setup), "setupProcessing")?;
            check(self.component.setActive(1), "setActive")?;
            check(self.processor.setProcessing(1), "setProcessing")?;
        }
        let (processor, handler) = (self.processor.clone(), self.handler.clone());
        Ok(Box::new(Vst3Audio {
            processor,
            handler,
            is_asleep: false,
            tunings: Vec::new(),
            controllers: self.controllers()?,
        }))
    }

    fn deactivate(&mut self, _: Box<dyn Audio>) {
        // SAFETY: the audio side has been handed back, so nothing processes.
        unsafe {
            self.processor.setProcessing(0);
            self.component.setActive(0);
        }
    }

    fn latency_samples(&mut self) -> u32 {
        // SAFETY: it takes nothing.
        unsafe { self.processor.getLatencySamples() }
    }

    fn tail_samples(&mut self) -> Option<u32> {
        // SAFETY: it takes nothing.
        Some(unsafe { self.processor.getTailSamples() })
    }

    fn take_notices(&mut self) -> Vec<Notice> {
        self.notices.try_iter().collect()
    }

    fn choose_preset(&mut self, name: &str) -> Result<()> {
        let names = self.programs()?;
        let number = names.iter().position(|own| own == name).context("no such program")?;
        let is_for_programs = |info: &ParameterInfo| {
            info.flags & ParameterInfo_::ParameterFlags_::kIsProgramChange != 0
        };
        let info = self.infos().into_iter().map(|(_, info)| info).find(is_for_programs);
        let info = info.context("no program parameter")?;
        let travel = number as f64 / f64::from(info.stepCount);
        self.handler.add_edit(info.id, travel);
        self.set_on_controller(info.id, travel)
    }

    fn is_list(&self, id: ParameterId) -> bool {
        let flags = self
            .infos()
            .into_iter()
            .find(|(_, info)| info.id == id)
            .map_or(0, |(_, info)| info.flags);
        flags & ParameterInfo_::ParameterFlags_::kIsList != 0
    }

    fn sizes(&self) -> Option<&Sizes> {
        Some(&self.sizes)
    }

    fn idle(&mut self) {
        self.editor.iter().for_each(|(_, frame)| frame.turn());
    }

    fn take_reports(&mut self) -> Vec<Report> {
        self.reports.try_iter().collect()
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let stream = ComWrapper::new(Stream::default());
        // SAFETY: the stream outlives the call.
        check(unsafe { self.component.getState(pointer(&stream)) }, "getState")?;
        Ok(stream.0.take().into_inner())
    }

    fn restore(&mut self, stream: &[u8]) -> Result<()> {
        let stream = ComWrapper::new(Stream(Cursor::new(stream.to_vec()).into()));
        // SAFETY: the stream outlives the call.
        check(unsafe { self.component.setState(pointer(&stream)) }, "setState")
    }

    fn parameters(&self) -> &BTreeMap<String, ParameterId> {
        &self.parameters
    }

    fn travel(&mut self, id: ParameterId) -> Result<f64> {
        // SAFETY: it takes only a number.
        Ok(unsafe { self.controller.getParamNormalized(id) })
    }

    fn text(&mut self, id: ParameterId) -> Result<String> {
        let (travel, mut text) = (self.travel(id)?, [0; 128]);
        // SAFETY: the place is valid.
        let result = unsafe { self.controller.getParamStringByValue(id, travel, &mut text) };
        check(result, "getParamStringByValue").map(|()| string(&text))
    }

    fn typed(&mut self, id: ParameterId, text: &str) -> Result<f64> {
        let (mut text, mut travel) = (text.encode_utf16().chain([0]).collect::<Vec<_>>(), 0.0);
        // SAFETY: the text ends in a zero, and the place is valid.
        let result =
            unsafe { self.controller.getParamValueByString(id, text.as_mut_ptr(), &mut travel) };
        check(result, "getParamValueByString").map(|()| travel)
    }

    fn create_editor(&mut self) -> Result<Size> {
        let frame = ComWrapper::new(Frame::new(self.sizes.clone()));
        // SAFETY: the view comes with a reference for the host, and the frame is kept beside it.
        unsafe {
            let view = ComPtr::from_raw(self.controller.createView(ViewType::kEditor))
                .context("the plugin has no editor")?;
            let mut rect = zeroed();
            check(view.setFrame(pointer(&frame)), "setFrame")?;
            check(view.getSize(&mut rect), "getSize")?;
            self.editor = Some((view, frame));
            Ok(size_in(rect))
        }
    }

    fn show_editor(&mut self, parent: u32) -> Result<()> {
        let parent = std::ptr::without_provenance_mut(parent as usize);
        let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        // SAFETY: for these types, the pointer is a window's number.
        check(unsafe { self.view()?.attached(parent, kind) }, "attached")
    }

    fn resize_editor(&mut self, [width, height]: Size) -> Result<Size> {
        let view = self.view()?;
        let mut rect = ViewRect { left: 0, top: 0, right: width as i32, bottom: height as i32 };
        // SAFETY: the place is valid.
        unsafe {
            check(view.canResize(), "canResize")?;
            check(view.checkSizeConstraint(&mut rect), "checkSizeConstraint")?;
            check(view.onSize(&mut rect), "onSize")?;
        }
        Ok(size_in(rect))
    }

    fn close_editor(&mut self) {
        if let Some((view, _frame)) = self.editor.take() {
            self.closings += 1;
            // SAFETY: the frame outlives the view. Hosts take these steps in each of these ways.
            unsafe {
                if self.closings % 3 == 2 {
                    view.setFrame(null_mut());
                }
                view.removed();
                if self.closings % 3 == 1 {
                    view.setFrame(null_mut());
                }
            }
            drop(view);
        }
    }
}
