//! The editor's view on Linux, which gives back what the framework borrows from the host's event loop.
//!
//! For each frame that it gets, the framework's view registers a handler with two sockets. The handler
//! holds a reference to itself, so it is never dropped. So the view gets a frame of ours, which sees
//! the handler go by, and releases that reference when the host's frame is taken away.

use std::cell::{Cell, RefCell};
use std::ffi::c_void;
use std::ptr::null_mut;

use vst3::Steinberg::Linux::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

pub fn around(wrapped: ComPtr<IPlugView>) -> Option<ComPtr<IPlugView>> {
    let view = ComWrapper::new(View { wrapped, own: Cell::new(null_mut()), frame: None.into() });
    let pointer = view.to_com_ptr::<IPlugView>()?;
    view.own.set(pointer.as_ptr());
    Some(pointer)
}

struct View {
    wrapped: ComPtr<IPlugView>,
    /// The pointer by which the host knows it.
    own: Cell<*mut IPlugView>,
    frame: RefCell<Option<ComWrapper<Frame>>>,
}

impl Class for View {
    type Interfaces = (IPlugView, IPlugViewContentScaleSupport);
}

impl View {
    fn leave_frame(&self) {
        let Some(frame) = self.frame.take() else { return };
        // The handler's dropping runs its waiting tasks, which may take the lock that `setFrame` holds.
        // So this reference has to be the last, and outlast that call.
        let handler = frame.handler.take();
        // SAFETY: the handler is alive, and this is the main thread.
        unsafe {
            if let Some(handler) = &handler {
                frame.wrapped.unregisterEventHandler(handler.as_ptr());
            }
            self.wrapped.setFrame(null_mut());
        }
    }
}

impl Drop for View {
    fn drop(&mut self) {
        self.leave_frame();
    }
}

impl IPlugViewTrait for View {
    unsafe fn setFrame(&self, frame: *mut IPlugFrame) -> tresult {
        self.leave_frame();
        // SAFETY: the host's frame is valid or null, and the framework takes its own reference to ours.
        unsafe {
            let host = vst3::ComRef::from_raw(frame).map(|frame| frame.to_com_ptr());
            let Some((wrapped, host)) = host.and_then(|host| Some((host.cast()?, host))) else {
                return self.wrapped.setFrame(frame);
            };
            let view = self.own.get();
            let frame = ComWrapper::new(Frame { wrapped, host, view, handler: None.into() });
            let pointer = frame.as_com_ref().map_or(null_mut(), |frame| frame.as_ptr());
            self.frame.replace(Some(frame));
            self.wrapped.setFrame(pointer)
        }
    }

    pass_on! {
        fn isPlatformTypeSupported(platform: FIDString) -> tresult;
        fn attached(parent: *mut c_void, platform: FIDString) -> tresult;
        fn removed() -> tresult;
        fn onWheel(distance: f32) -> tresult;
        fn onKeyDown(character: char16, key: i16, modifiers: i16) -> tresult;
        fn onKeyUp(character: char16, key: i16, modifiers: i16) -> tresult;
        fn getSize(size: *mut ViewRect) -> tresult;
        fn onSize(size: *mut ViewRect) -> tresult;
        fn onFocus(has_focus: TBool) -> tresult;
        fn canResize() -> tresult;
        fn checkSizeConstraint(size: *mut ViewRect) -> tresult;
    }
}

impl IPlugViewContentScaleSupportTrait for View {
    unsafe fn setContentScaleFactor(&self, factor: f32) -> tresult {
        let wrapped = self.wrapped.cast::<IPlugViewContentScaleSupport>();
        // SAFETY: it takes only a number.
        wrapped.map_or(kNotImplemented, |wrapped| unsafe { wrapped.setContentScaleFactor(factor) })
    }
}

struct Frame {
    wrapped: ComPtr<IRunLoop>,
    host: ComPtr<IPlugFrame>,
    /// Ours, which takes this frame from the framework before it goes.
    view: *mut IPlugView,
    handler: Cell<Option<ComPtr<IEventHandler>>>,
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the view is alive, and the framework gives a valid size.
        unsafe { self.host.resizeView(self.view, size) }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        socket: FileDescriptor,
    ) -> tresult {
        // SAFETY: this takes over the reference that nice-plug 0.4.2 never releases, which is why that
        // exact version is required.
        unsafe {
            self.handler.set(ComPtr::from_raw(handler));
            self.wrapped.registerEventHandler(handler, socket);
        }
        // The framework would abort on a refusal.
        kResultOk
    }

    /// This comes from a handler that is being dropped, which the host has already let go of.
    unsafe fn unregisterEventHandler(&self, _: *mut IEventHandler) -> tresult {
        kResultOk
    }

    pass_on! {
        fn registerTimer(handler: *mut ITimerHandler, interval_ms: TimerInterval) -> tresult;
        fn unregisterTimer(handler: *mut ITimerHandler) -> tresult;
    }
}
