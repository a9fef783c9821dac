//! The CLAP host, built on clack.

mod audio;
mod discovery;
mod handlers;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::CString;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{Receiver, Sender, channel};

use anyhow::{Context, Result, ensure};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, GuiSize, PluginGui, Window};
use clack_extensions::latency::PluginLatency;
use clack_extensions::note_ports::{NoteDialects, NotePortInfoBuffer, PluginNotePorts};
use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_extensions::preset_discovery::prelude::{Location, PluginPresetLoad};
use clack_extensions::state::PluginState;
use clack_extensions::voice_info::PluginVoiceInfo;
use clack_host::prelude::*;

use crate::library::Library;
use crate::{Audio, Format, MAX_BLOCK, Notice, ParameterId, Plugin, Report, Size, Sizes};
use audio::ClapAudio;
pub use discovery::{FoundPreset, Index};
use handlers::{Host, Notifier, Shared};

/// Each parameter's greatest value. Its least is 0.
#[derive(Clone, Default)]
struct Spans(BTreeMap<ParameterId, f64>);

impl Spans {
    fn of(&self, id: ParameterId) -> f64 {
        self.0.get(&id).copied().unwrap_or(1.0)
    }
}

/// An instance of the CLAP.
pub struct ClapPlugin {
    library: Library,
    instance: PluginInstance<Host>,
    params: PluginParams,
    state: PluginState,
    latency: PluginLatency,
    parameters: BTreeMap<String, ParameterId>,
    lists: BTreeSet<ParameterId>,
    entry: PluginEntry,
    host: HostInfo,
    sizes: Arc<Sizes>,
    notices: Receiver<Notice>,
    spans: Spans,
    reports: (Sender<Report>, Receiver<Report>),
}

impl ClapPlugin {
    /// Makes one.
    pub fn load(bundle: &Path) -> Result<Self> {
        let library = Library::open(bundle)?;
        #[expect(unsafe_code, reason = "loading a bundle runs its code")]
        // SAFETY: the bundle is Patchpoint.
        let entry = unsafe { PluginEntry::load(bundle) }?;
        let factory = entry.get_plugin_factory().context("the bundle has no plugin factory")?;
        let id = factory
            .plugin_descriptors()
            .find_map(|descriptor| descriptor.id())
            .context("the bundle has no plugin")?;
        let host =
            HostInfo::new("Patchpoint's test host", "Patchpoint", "", env!("CARGO_PKG_VERSION"))?;
        let ((sender, notices), sizes) = (channel(), Arc::<Sizes>::default());
        let shared = Shared {
            wants_callback: false.into(),
            notifier: Notifier(sender),
            sizes: sizes.clone(),
        };
        let mut instance = PluginInstance::<Host>::new(
            |_| shared,
            |shared| shared.notifier.clone(),
            &entry,
            id,
            &host,
        )?;

        let handle = instance.plugin_handle();
        let params: PluginParams = handle.get_extension().context("no params extension")?;
        let (mut parameters, mut spans) = (BTreeMap::new(), Spans::default());
        let mut lists = BTreeSet::new();
        for index in 0..params.count(&handle) {
            let mut buffer = ParamInfoBuffer::new();
            let info =
                params.get_info(&handle, index, &mut buffer).context("a parameter has no info")?;
            parameters.insert(String::from_utf8_lossy(info.name).into(), info.id.get());
            spans.0.insert(info.id.get(), info.max_value);
            lists.extend(info.flags.contains(ParamInfoFlags::IS_ENUM).then(|| info.id.get()));
        }
        let is_past_refused =
            params.get_info(&handle, params.count(&handle), &mut ParamInfoBuffer::new()).is_none();
        ensure!(is_past_refused, "there is a parameter past the last");
        Ok(Self {
            state: handle.get_extension().context("no state extension")?,
            latency: handle.get_extension().context("no latency extension")?,
            library,
            instance,
            params,
            parameters,
            lists,
            entry,
            host,
            sizes,
            notices,
            spans,
            reports: channel(),
        })
    }

    /// The notes that it says it plays at once, and the most that it can.
    pub fn voices(&mut self) -> Option<[u32; 2]> {
        let handle = self.instance.plugin_handle();
        let info = handle.get_extension::<PluginVoiceInfo>()?.get(&handle)?;
        Some([info.voice_count, info.voice_capacity])
    }

    /// The kinds of note that its port takes.
    pub fn dialects(&mut self) -> Option<NoteDialects> {
        let (handle, mut buffer) = (self.instance.plugin_handle(), NotePortInfoBuffer::new());
        let port = handle.get_extension::<PluginNotePorts>()?.get(&handle, 0, true, &mut buffer)?;
        Some(port.supported_dialects)
    }

    /// Finds its presets.
    pub fn index(&self) -> Result<Index> {
        Index::of(&self.entry, &self.host)
    }

    /// Has it load one of them.
    pub fn load_found(&mut self, preset: &FoundPreset) -> Result<()> {
        let handle = self.instance.plugin_handle();
        let loader: PluginPresetLoad = handle.get_extension().context("it loads no presets")?;
        let location =
            preset.path.as_deref().map_or(Location::Plugin, |path| Location::File { path });
        Ok(loader.load_from_location(&handle, location, preset.key.as_deref())?)
    }

    fn gui(&mut self) -> Result<(PluginGui, PluginMainThreadHandle<'_>)> {
        let handle = self.instance.plugin_handle();
        Ok((handle.get_extension().context("the plugin has no editor")?, handle))
    }
}

impl Plugin for ClapPlugin {
    fn format(&self) -> Format {
        Format::Clap
    }

    fn audio_allocations(&self) -> u64 {
        self.library.audio_allocations()
    }

    fn activate(&mut self, sample_rate_hz: f64) -> Result<Box<dyn Audio>> {
        let configuration = PluginAudioConfiguration {
            sample_rate: sample_rate_hz,
            min_frames_count: 1,
            max_frames_count: MAX_BLOCK as u32,
        };
        let stopped = self.instance.activate(|shared, _| shared.notifier.clone(), configuration)?;
        let processor = stopped.start_processing().ok().context("the plugin does not start")?;
        let (spans, reports) = (self.spans.clone(), self.reports.0.clone());
        Ok(Box::new(ClapAudio {
            processor: processor.into(),
            params: self.params,
            is_asleep: false,
            system_exclusives: Vec::new(),
            spans,
            reports,
        }))
    }

    fn deactivate(&mut self, audio: Box<dyn Audio>) {
        drop(audio);
        self.instance.try_deactivate().expect("the audio side is this instance's");
    }

    fn latency_samples(&mut self) -> u32 {
        self.latency.get(&self.instance.plugin_handle())
    }

    #[expect(unsafe_code, reason = "clack asks for the tail only on the audio thread")]
    fn tail_samples(&mut self) -> Option<u32> {
        type Get = unsafe extern "C" fn(*const std::ffi::c_void) -> u32;
        let plugin = self.instance.raw_instance();
        // SAFETY: this extension's table is that one function, which the main thread may call too.
        Some(unsafe {
            let table = plugin.get_extension.map(|get| get(plugin, c"clap.tail".as_ptr()));
            let get = table.and_then(|table| table.cast::<Get>().as_ref());
            get.map_or(0, |get| get(std::ptr::from_ref(plugin).cast()))
        })
    }

    fn take_notices(&mut self) -> Vec<Notice> {
        self.notices.try_iter().collect()
    }

    fn choose_preset(&mut self, name: &str) -> Result<()> {
        let presets = self.index()?.presets;
        self.load_found(
            presets.iter().find(|preset| preset.name == name).context("no such preset")?,
        )
    }

    fn is_list(&self, id: ParameterId) -> bool {
        self.lists.contains(&id)
    }

    fn sizes(&self) -> Option<&Sizes> {
        Some(&self.sizes)
    }

    fn idle(&mut self) {
        let take = |shared: &Shared| shared.wants_callback.swap(false, Ordering::SeqCst);
        if self.instance.access_shared_handler(take) {
            self.instance.call_on_main_thread_callback();
        }
    }

    fn take_reports(&mut self) -> Vec<Report> {
        self.reports.1.try_iter().collect()
    }

    fn save(&mut self) -> Result<Vec<u8>> {
        let mut stream = Vec::new();
        self.state.save(&self.instance.plugin_handle(), &mut stream)?;
        Ok(stream)
    }

    fn restore(&mut self, mut stream: &[u8]) -> Result<()> {
        Ok(self.state.load(&self.instance.plugin_handle(), &mut stream)?)
    }

    fn parameters(&self) -> &BTreeMap<String, ParameterId> {
        &self.parameters
    }

    fn travel(&mut self, id: ParameterId) -> Result<f64> {
        let value = self.params.get_value(&self.instance.plugin_handle(), ClapId::new(id));
        Ok(value.context("no such parameter")? / self.spans.of(id))
    }

    fn text(&mut self, id: ParameterId) -> Result<String> {
        let (value, mut buffer) = (self.travel(id)? * self.spans.of(id), [0; 128]);
        let handle = self.instance.plugin_handle();
        let text = self.params.value_to_text(&handle, ClapId::new(id), value, &mut buffer)?;
        Ok(String::from_utf8_lossy(text).into())
    }

    fn typed(&mut self, id: ParameterId, text: &str) -> Result<f64> {
        let handle = self.instance.plugin_handle();
        let value = self.params.text_to_value(&handle, ClapId::new(id), &CString::new(text)?);
        Ok(value.context("the text is refused")? / self.spans.of(id))
    }

    fn create_editor(&mut self) -> Result<Size> {
        let (gui, handle) = self.gui()?;
        let api_type = if cfg!(windows) { GuiApiType::WIN32 } else { GuiApiType::X11 };
        gui.create(&handle, GuiConfiguration { api_type, is_floating: false })?;
        let size = gui.get_size(&handle).context("the editor has no size")?;
        Ok([size.width, size.height])
    }

    fn show_editor(&mut self, parent: u32) -> Result<()> {
        let (gui, handle) = self.gui()?;
        #[expect(unsafe_code, reason = "a window is given as a raw handle")]
        // SAFETY: either handle is only a number, and the system reports one that is not valid.
        unsafe {
            let window = if cfg!(windows) {
                Window::from_win32_hwnd(parent as _)
            } else {
                Window::from_x11_handle(parent as _)
            };
            gui.set_parent(&handle, window)
        }?;
        Ok(gui.show(&handle)?)
    }

    fn resize_editor(&mut self, [width, height]: Size) -> Result<Size> {
        let (gui, handle) = self.gui()?;
        ensure!(gui.can_resize(&handle), "the editor cannot be resized");
        let size =
            gui.adjust_size(&handle, GuiSize { width, height }).context("the size is refused")?;
        gui.set_size(&handle, size)?;
        Ok([size.width, size.height])
    }

    fn close_editor(&mut self) {
        if let Ok((gui, handle)) = self.gui() {
            gui.destroy(&handle);
        }
    }
}
