//! What a host asks of the window, and the ways back to the host.

use std::cell::RefCell;
use std::error::Error;
use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, mpsc};

use baseview::{HandlerError, WindowSize};
use nice_plug::context::gui::GuiContext;
use nice_plug::editor::dpi::NativeSize;
use nice_plug::editor::{
    EditorHandle, HostCallbacks, HostMainThreadCaller, HostMethods, ParentWindowHandle, ResizeHint,
    SpawnedEditor,
};
use nice_plug::prelude::PluginApi;
use patchpoint_engine::sound::Param;

use super::Embedded;
use super::handler::{Handler, HostLink};
use super::sizing::Size;
use super::thread_end::{self, EndWaiter};
use crate::parameters::Gesture;
use crate::shared::lock;

#[derive(Clone)]
struct Callbacks(Rc<RefCell<Box<dyn HostCallbacks>>>);

impl baseview::host::HostCallbacks for Callbacks {
    /// This comes after the window has changed. The next frame asks the host, if there is cause to.
    fn request_resize(&mut self, _: WindowSize) -> Result<(), HandlerError> {
        Ok(())
    }

    fn destroyed(&mut self) {
        if let Ok(mut callbacks) = self.0.try_borrow_mut() {
            callbacks.destroyed();
        }
    }
}

#[derive(Clone)]
struct Caller(Arc<Mutex<Box<dyn HostMainThreadCaller>>>);

impl Caller {
    fn call(&self) {
        lock(&self.0).call_main_thread();
    }
}

impl baseview::host::HostMainThreadCaller for Caller {
    fn call_main_thread(&mut self) {
        self.call();
    }
}

fn native([width, height]: Size) -> NativeSize<u32> {
    NativeSize::new(width, height)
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
        let methods = methods.ok_or("the editor needs a host")?;
        let callbacks = Callbacks(Rc::new(methods.callbacks.into()));
        let caller = Caller(Arc::new(methods.main_thread_caller.into()));
        let window_host = baseview::host::Host::new()
            .with_callbacks(callbacks.clone())
            .with_main_thread(caller.clone());
        let (gesture_sender, gestures) = mpsc::channel();
        let (size_sender, sizes) = mpsc::channel();
        let handle = Handle { of: self.clone(), context: context.clone(), gestures, sizes };

        let (shared, main_thread) = (self.shared.clone(), std::thread::current().id());
        let gesture_caller = caller.clone();
        let tell_gesture = move |param, gesture| {
            // On X11 the window has a thread of its own, and VST3 takes edits on the main one only.
            if context.plugin_api() == PluginApi::Vst3 && std::thread::current().id() != main_thread
            {
                let _ = gesture_sender.send((param, gesture));
                gesture_caller.call();
            } else {
                shared.parameters.tell(&context.param_setter(), param, gesture);
            }
        };
        let ask_for_size = move |size| {
            let _ = size_sender.send(size);
            caller.call();
        };
        let (end_signal, end_waiter) = thread_end::channel();
        let link = HostLink {
            gestures: Box::new(tell_gesture),
            ask_for_size: Box::new(ask_for_size),
            end_signal,
        };

        self.is_hidden_by_host.store(false, Relaxed);
        let settings = self
            .settings()
            .with_parent(parent.as_ref())
            .with_wait_for_parent(wait_for_parent)
            .with_fallback_scale_factor(fallback_scale);
        let of = self.clone();
        let handler = move |window| Handler::new(window, of, Some(link));
        let window = baseview::Window::create_with_host(settings, handler, window_host)?;
        Ok(SpawnedEditor { window: Window { window, callbacks, _end_waiter: end_waiter }, handle })
    }

    fn size(&self) -> NativeSize<u32> {
        let view = self.shared.view();
        native(lock(&self.sizing).size(view))
    }

    fn resize_hint(&self) -> ResizeHint {
        ResizeHint::resizable()
    }
}

/// The fields are dropped in this order.
pub struct Window {
    window: baseview::Window,
    callbacks: Callbacks,
    _end_waiter: EndWaiter,
}

/// The host's hold on an open window.
pub struct Handle {
    of: Embedded,
    context: GuiContext,
    /// These two wait for the main thread.
    gestures: mpsc::Receiver<(Param, Gesture)>,
    sizes: mpsc::Receiver<Size>,
}

impl Handle {
    fn tell_gestures(&self) {
        for (param, gesture) in self.gestures.try_iter() {
            self.of.shared.parameters.tell(&self.context.param_setter(), param, gesture);
        }
    }

    fn ask_for_size(&self, Window { window, callbacks, .. }: &Window) {
        let Ok(mut callbacks) = callbacks.0.try_borrow_mut() else { return };
        let Some(size) = self.sizes.try_iter().last().map(native) else { return };
        let screen_scale = lock(&self.of.sizing).screen_scale();
        let is_granted = callbacks.request_resize(size.into(), screen_scale).is_ok();
        // A VST3 host answers by setting the size. In CLAP, that is left to us.
        if is_granted && self.context.plugin_api() == PluginApi::Clap {
            // If it fails, the editor still fits the window that it has.
            let _ = window.resize(size);
        }
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        lock(&self.of.editor).proxy.let_go();
        self.tell_gestures();
    }
}

impl EditorHandle for Handle {
    type Window = Window;
    type Error = baseview::Error;

    fn run_until_closed(open: Window) -> Result<(), Self::Error> {
        open.window.run_until_closed()
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &Window) -> Result<(), Self::Error> {
        open.window.set_parent(&parent)
    }

    fn show(&self, open: &Window) -> Result<(), Self::Error> {
        self.of.is_hidden_by_host.store(false, Relaxed);
        open.window.show()
    }

    fn hide(&self, open: &Window) -> Result<(), Self::Error> {
        self.of.is_hidden_by_host.store(true, Relaxed);
        let hidden = open.window.hide();
        lock(&self.of.editor).proxy.let_go();
        self.tell_gestures();
        hidden
    }

    fn set_size(&self, size: NativeSize<u32>, open: &Window) -> Result<(), Self::Error> {
        open.window.resize(size)
    }

    fn host_main_thread_callback(&self, open: &Window) {
        open.window.host_main_thread_callback();
        self.tell_gestures();
        self.ask_for_size(open);
    }

    fn adjust_size(&self, size: NativeSize<u32>, _: &Window) -> Option<NativeSize<u32>> {
        let view = self.of.shared.view();
        Some(native(lock(&self.of.sizing).nearest(view, [size.width, size.height])))
    }

    fn set_fallback_scale_factor(&self, scale: f64, open: &Window) -> Result<(), Self::Error> {
        open.window.suggest_fallback_scale_factor(scale)
    }

    fn param_value_changed(&self, _: &str, _: f32) {}

    fn param_modulation_changed(&self, _: &str, _: f32) {}
}
