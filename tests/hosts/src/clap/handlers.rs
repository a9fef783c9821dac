//! What the plugin can call in the CLAP host.

use std::ffi::CStr;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::Sender;

use clack_extensions::gui::{GuiSize, HostGui, HostGuiImpl};
use clack_extensions::latency::{HostLatency, HostLatencyImpl};
use clack_extensions::params::{
    HostParams, HostParamsImplMainThread, HostParamsImplShared, ParamClearFlags, ParamRescanFlags,
};
use clack_extensions::preset_discovery::prelude::Location;
use clack_extensions::preset_discovery::{HostPresetLoad, HostPresetLoadImpl};
use clack_extensions::tail::{HostTail, HostTailImpl};
use clack_extensions::voice_info::{HostVoiceInfo, HostVoiceInfoImpl};
use clack_host::prelude::*;

use crate::{Notice, Sizes};

pub struct Host;

impl HostHandlers for Host {
    type Shared<'a> = Shared;
    type MainThread<'a> = Notifier;
    type AudioProcessor<'a> = Notifier;

    fn declare_extensions(extensions: &mut HostExtensions<Self>, _: &Shared) {
        extensions.register::<HostGui>().register::<HostParams>().register::<HostLatency>();
        extensions.register::<HostTail>().register::<HostVoiceInfo>().register::<HostPresetLoad>();
    }
}

pub struct Shared {
    pub wants_callback: AtomicBool,
    pub notifier: Notifier,
    pub sizes: Arc<Sizes>,
}

impl SharedHandler<'_> for Shared {
    fn request_restart(&self) {
        self.notifier.notify(Notice::Restart);
    }

    fn request_process(&self) {
        self.notifier.notify(Notice::Wake);
    }

    fn request_callback(&self) {
        self.wants_callback.store(true, Ordering::SeqCst);
    }
}

impl HostParamsImplShared for Shared {
    /// The next block does it.
    fn request_flush(&self) {}
}

impl HostGuiImpl for Shared {
    fn resize_hints_changed(&self) {}

    fn request_resize(&self, size: GuiSize) -> Result<(), HostError> {
        let is_granted = self.sizes.ask([size.width, size.height]);
        is_granted.then_some(()).ok_or(HostError::Message("the size is refused"))
    }

    fn request_show(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn request_hide(&self) -> Result<(), HostError> {
        Ok(())
    }

    fn closed(&self, _: bool) {}
}

/// Passes on to the test what the plugin says.
#[derive(Clone)]
pub struct Notifier(pub Sender<Notice>);

impl Notifier {
    fn notify(&self, notice: Notice) {
        let _ = self.0.send(notice);
    }
}

impl MainThreadHandler<'_> for Notifier {}

impl AudioProcessorHandler<'_> for Notifier {}

impl HostParamsImplMainThread for Notifier {
    fn rescan(&self, _: ParamRescanFlags) {
        self.notify(Notice::Values);
    }

    fn clear(&self, _: ClapId, _: ParamClearFlags) {}
}

impl HostLatencyImpl for Notifier {
    fn changed(&self) {
        self.notify(Notice::Restart);
    }
}

impl HostTailImpl for Notifier {
    fn changed(&mut self) {
        self.notify(Notice::Tail);
    }
}

impl HostVoiceInfoImpl for Notifier {
    fn changed(&self) {
        self.notify(Notice::Voices);
    }
}

impl HostPresetLoadImpl for Notifier {
    fn on_error(&self, _: Location, _: Option<&CStr>, _: i32, message: Option<&CStr>) {
        self.notify(Notice::PresetError(message.unwrap_or_default().to_string_lossy().into()));
    }

    fn loaded(&self, _: Location, key: Option<&CStr>) {
        self.notify(Notice::PresetLoaded(key.unwrap_or_default().to_string_lossy().into()));
    }
}
