//! What a host asks of the window, and the ways back to the host.

use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, mpsc};

use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    EditorHandle, HostMainThreadCaller, HostMethods, ParentWindowHandle, ResizeHint, SpawnedEditor,
};
use nice_plug::prelude::PluginApi;
use nice_plug_egui::EguiWindow;
use nice_plug_egui::baseview::{self, HandlerError, WindowSize};
use patchpoint_engine::sound::Param;

use super::thread_end::{self, EndWaiter};
use super::{Embedded, logical};
use crate::parameters::Gesture;
use crate::shared::lock;

/// The host's ways back, under the names that baseview knows them by.
struct Callbacks(Box<dyn nice_plug::editor::HostCallbacks>);

impl baseview::host::HostCallbacks for Callbacks {
    fn request_resize(&mut self, size: WindowSize) -> Result<(), HandlerError> {
        self.0
            .request_resize(size.physical.into(), size.scale_factor)
            .map_err(HandlerError::from_boxed)
    }

    fn destroyed(&mut self) {
        self.0.destroyed();
    }
}

#[derive(Clone)]
struct Caller(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl baseview::host::HostMainThreadCaller for Caller {
    fn call_main_thread(&mut self) {
        lock(&self.0).call_main_thread();
    }
}

impl nice_plug::editor::Editor for Embedded {
    type Handle = Handle;

    fn spawn(
        &self,
        parent: Option<ParentWindowHandle>,
        wait_for_parent: bool,
        fallback_scale: Option<f64>,
        context: GuiContext,
        methods: Option<HostMethods>,
    ) -> Result<SpawnedEditor<Handle>, Box<dyn Error>> {
        let (callbacks, mut caller) = methods
            .map(|methods| {
                (Callbacks(methods.callbacks), Caller(Arc::new(methods.main_thread_caller.into())))
            })
            .unzip();
        let window_host = callbacks.zip(caller.clone()).map(|(callbacks, caller)| {
            baseview::host::Host::new().with_callbacks(callbacks).with_main_thread(caller)
        });
        let (sender, gestures) = mpsc::channel();
        let handle = Handle { of: self.clone(), context: context.clone(), gestures };
        let (shared, main_thread) = (self.shared.clone(), std::thread::current().id());
        let host = move |param, gesture| match &mut caller {
            // On X11 the window has a thread of its own, and VST3 takes edits on the main one only.
            Some(caller)
                if context.plugin_api() == PluginApi::Vst3
                    && std::thread::current().id() != main_thread =>
            {
                let _ = sender.send((param, gesture));
                baseview::host::HostMainThreadCaller::call_main_thread(caller);
            }
            _ => shared.parameters.tell(&context.param_setter(), param, gesture),
        };
        let (settings, mut app) = self.prepare(Box::new(host));
        let (end_signal, end_waiter) = thread_end::channel();
        app.end_signal = Some(end_signal);
        let settings = settings
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(fallback_scale);
        let window = EguiWindow::create_with_host(settings, app, window_host)?;
        Ok(SpawnedEditor { window: (window, end_waiter), handle })
    }

    fn size(&self) -> NativeSize<u32> {
        let view = self.view();
        NativeSize::from_size(
            logical(view.size_points, view.scale).into(),
            self.screen_scale.load(Relaxed),
        )
    }

    fn resize_hint(&self) -> ResizeHint {
        self.limits()
    }
}

/// The host's hold on an open window.
pub struct Handle {
    of: Embedded,
    context: GuiContext,
    /// Those that wait for the main thread.
    gestures: mpsc::Receiver<(Param, Gesture)>,
}

impl Handle {
    fn tell_host(&self) {
        for (param, gesture) in self.gestures.try_iter() {
            self.of.shared.parameters.tell(&self.context.param_setter(), param, gesture);
        }
    }

    fn repaint(&self) {
        self.of.shared.meters.announce();
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        lock(&self.of.editor).proxy.let_go();
        // The framework would abort if a value changed while it lets go of the window.
        let parameters = &self.of.shared.parameters;
        for (param, mut gesture) in self.gestures.try_iter() {
            if let Gesture::Move(travel) = &mut gesture {
                *travel = parameters.travel(param);
            }
            parameters.tell(&self.context.param_setter(), param, gesture);
        }
    }
}

impl EditorHandle for Handle {
    /// They are dropped in this order.
    type Window = (baseview::Window, EndWaiter);
    type Error = baseview::Error;

    fn run_until_closed((window, _wait): Self::Window) -> Result<(), Self::Error> {
        window.run_until_closed()
    }

    fn set_parent(
        &self,
        parent: ParentWindowHandle,
        (window, _): &Self::Window,
    ) -> Result<(), Self::Error> {
        window.set_parent(&parent)
    }

    fn show(&self, (window, _): &Self::Window) -> Result<(), Self::Error> {
        window.show().map(|()| self.repaint())
    }

    fn hide(&self, (window, _): &Self::Window) -> Result<(), Self::Error> {
        let hidden = window.hide();
        lock(&self.of.editor).proxy.let_go();
        self.tell_host();
        hidden
    }

    fn set_size(
        &self,
        size: NativeSize<u32>,
        (window, _): &Self::Window,
    ) -> Result<(), Self::Error> {
        window.resize(size)
    }

    fn host_main_thread_callback(&self, (window, _): &Self::Window) {
        window.host_main_thread_callback();
        self.tell_host();
    }

    fn adjust_size(
        &self,
        size: NativeSize<u32>,
        (window, _): &Self::Window,
    ) -> Option<NativeSize<u32>> {
        let now = window.size();
        let current = NativeSize::from_logical_or_physical(now.logical, now.physical);
        Some(self.of.limits().adjust_size(size, current, now.scale_factor))
    }

    fn set_fallback_scale_factor(
        &self,
        scale: f64,
        (window, _): &Self::Window,
    ) -> Result<(), Self::Error> {
        window.suggest_fallback_scale_factor(scale)
    }

    fn state_changed(&self) {
        self.repaint();
    }

    fn param_value_changed(&self, _: &str, _: f32) {
        self.repaint();
    }

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
