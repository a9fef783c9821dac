//! One open window: its frames and its events.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use baseview::{
    Event, EventStatus, HandlerError, MouseCursor, MouseEvent, TimerHandle, WindowContext,
    WindowEvent, WindowHandler, WindowSize,
};
use egui::{Context, CursorIcon, OutputCommand, Pos2, RawInput, Rect, Vec2};
use keyboard_types::{Code, KeyState, KeyboardEvent};
use nice_plug::editor::dpi::NativeSize;

use super::Embedded;
use super::canvas::Canvas;
use super::input::{Input, keys_of};
use super::sizing::{Size, fitting_scale};
use super::system::System;
use super::thread_end::EndSignal;
use crate::proxy::Host;
use crate::shared::lock;

/// The audio thread cannot wake the window, as that takes a lock. So the window looks for news.
const BETWEEN_LOOKS: Duration = Duration::from_millis(16);
/// Hosts hide their windows without a word, so at every so many looks the system is asked.
const LOOKS_BETWEEN_CHECKS: u32 = 8;

/// The ways from a window to the host that it is in.
pub struct HostLink {
    pub gestures: Host,
    pub ask_for_size: Box<dyn Fn(Size) + Send>,
    pub end_signal: EndSignal,
}

/// What a frame works on.
struct Painter {
    canvas: Canvas,
    /// Until the first frame.
    gestures: Option<Host>,
    cursor: MouseCursor,
}

pub struct Handler {
    of: Embedded,
    window: WindowContext,
    context: Context,
    system: System,
    /// There is none in the standalone.
    ask_for_size: Option<Box<dyn Fn(Size) + Send>>,
    painter: RefCell<Painter>,
    input: RefCell<Input>,
    /// The keys that are down and are the host's.
    passed_on: RefCell<HashSet<Code>>,
    has_focus: Cell<bool>,
    /// None until the first frame.
    is_shown: Cell<Option<bool>>,
    seen_news: Cell<u64>,
    looks: Cell<u32>,
    opened: Instant,
    _timer: TimerHandle,
}

impl Handler {
    pub fn new(
        window: WindowContext,
        of: Embedded,
        host: Option<HostLink>,
    ) -> Result<Self, HandlerError> {
        let (gestures, ask_for_size): (Host, _) = match host {
            Some(host) => {
                host.end_signal.hold_until_thread_ends();
                (host.gestures, Some(host.ask_for_size))
            }
            None => (Box::new(|_, _| {}), None),
        };
        let canvas = Canvas::new(&window)?;
        let handler = Self {
            of,
            context: Context::default(),
            system: System::new(&window),
            ask_for_size,
            painter: Painter { canvas, gestures: Some(gestures), cursor: MouseCursor::Default }
                .into(),
            input: RefCell::default(),
            passed_on: RefCell::default(),
            has_focus: true.into(),
            is_shown: None.into(),
            seen_news: 0.into(),
            looks: 0.into(),
            opened: Instant::now(),
            _timer: window.create_timer(BETWEEN_LOOKS)?,
            window,
        };
        handler.resized(handler.window.size())?;
        Ok(handler)
    }

    fn pixels_per_point(&self) -> f32 {
        let WindowSize { logical, scale_factor, .. } = self.window.size();
        let points = [logical.width as f32, logical.height as f32];
        scale_factor as f32 * fitting_scale(self.of.shared.view(), points)
    }

    fn is_on_screen(&self) -> bool {
        !self.of.is_hidden_by_host.load(Relaxed) && self.system.is_visible()
    }

    fn raw_input(&self, canvas: &Canvas, pixels: [u32; 2]) -> RawInput {
        let pixels_per_point = self.pixels_per_point();
        let points = Vec2::from(pixels.map(|side| side as f32)) / pixels_per_point;
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(Pos2::ZERO, points)),
            max_texture_side: Some(canvas.max_texture_side()),
            time: Some(self.opened.elapsed().as_secs_f64()),
            events: std::mem::take(&mut self.input.borrow_mut().events),
            focused: self.has_focus.get(),
            ..RawInput::default()
        };
        let viewport = input.viewports.entry(input.viewport_id).or_default();
        viewport.native_pixels_per_point = Some(pixels_per_point);
        input
    }

    fn paint(&self, painter: &mut Painter) -> Result<(), HandlerError> {
        if let Some(gestures) = painter.gestures.take() {
            // Nothing may ask for a frame before the first one has come. On X11, baseview 0.4 loses the
            // answer to a request from a window that is not yet shown, and then never draws.
            let waker = self.window.waker();
            self.context
                .set_request_repaint_callback(move |info| waker.request_redraw_after(info.delay));
            lock(&self.of.editor).open(&self.context, gestures);
            self.is_shown.set(Some(true));
        }
        let pixels = self.window.size().physical.into();
        let input = self.raw_input(&painter.canvas, pixels);
        let mut output = self.context.run_ui(input, |ui| lock(&self.of.editor).ui(ui));
        painter.canvas.paint(&self.context, &mut output, pixels)?;
        for command in output.platform_output.commands {
            if let OutputCommand::CopyText(text) = command {
                self.input.borrow_mut().copy(text);
            }
        }
        let cursor = match output.platform_output.cursor_icon {
            CursorIcon::Text => MouseCursor::Text,
            CursorIcon::ResizeNwSe => MouseCursor::NwseResize,
            _ => MouseCursor::Default,
        };
        if std::mem::replace(&mut painter.cursor, cursor) != cursor {
            self.window.set_mouse_cursor(cursor)?;
        }
        Ok(())
    }

    /// The window itself changes only when the host has agreed.
    fn ask_for_wanted_size(&self) -> Result<(), baseview::Error> {
        let view = self.of.shared.view();
        let Some(size) = lock(&self.of.sizing).take_request(view) else { return Ok(()) };
        self.window.request_redraw();
        match &self.ask_for_size {
            Some(ask) => ask(size),
            None => self.window.resize(NativeSize::new(size[0], size[1]))?,
        }
        Ok(())
    }

    fn key(&self, event: &KeyboardEvent) -> EventStatus {
        let mut input = self.input.borrow_mut();
        input.set_modifiers(event.modifiers);
        let mut passed_on = self.passed_on.borrow_mut();
        let is_ours = match event.state {
            KeyState::Down => {
                lock(&self.of.editor).uses_key(&self.context, keys_of(event), input.modifiers)
            }
            KeyState::Up => !passed_on.contains(&event.code),
        };
        if event.state == KeyState::Down && !is_ours {
            passed_on.insert(event.code);
        } else {
            passed_on.remove(&event.code);
        }
        // Every key is seen to come up, so that none can hang a note.
        if is_ours || event.state == KeyState::Up {
            input.key(event);
        }
        self.system.end_key(event, !is_ours && self.ask_for_size.is_some());
        if is_ours { EventStatus::Captured } else { EventStatus::Ignored }
    }
}

impl WindowHandler for Handler {
    fn draw(&self) -> Result<(), HandlerError> {
        if self.is_shown.get() == Some(false) {
            return Ok(());
        }
        // A dialog's own event loop can bring a frame within a frame.
        if let Ok(mut painter) = self.painter.try_borrow_mut() {
            self.paint(&mut painter)?;
        }
        Ok(self.ask_for_wanted_size()?)
    }

    fn resized(&self, size: WindowSize) -> Result<(), HandlerError> {
        let mut sizing = lock(&self.of.sizing);
        self.of.shared.edit_view(|view| sizing.resized(view, size));
        self.of.shared.meters.announce();
        Ok(())
    }

    fn on_event(&self, event: Event) -> EventStatus {
        if self.is_shown.get().is_some() {
            self.window.request_redraw();
        }
        match event {
            Event::Keyboard(event) => return self.key(&event),
            Event::Mouse(event) => {
                if matches!(event, MouseEvent::ButtonPressed { .. }) && !self.window.has_focus() {
                    // Without the keys, the mouse still works.
                    let _ = self.window.focus();
                }
                self.input.borrow_mut().mouse(&event, self.pixels_per_point());
            }
            Event::Window(event @ (WindowEvent::Focused | WindowEvent::Unfocused)) => {
                self.has_focus.set(matches!(event, WindowEvent::Focused));
                self.input
                    .borrow_mut()
                    .events
                    .push(egui::Event::WindowFocused(self.has_focus.get()));
            }
            _ => return EventStatus::Ignored,
        }
        EventStatus::Captured
    }

    fn on_timer(&self, _: &TimerHandle) {
        let is_drawing = self.painter.try_borrow().is_err();
        let Some(was_shown) = self.is_shown.get().filter(|_| !is_drawing) else { return };
        self.looks.set((self.looks.get() + 1) % LOOKS_BETWEEN_CHECKS);
        let is_shown = if self.looks.get() == 0 { self.is_on_screen() } else { was_shown };
        if is_shown != was_shown {
            self.is_shown.set(Some(is_shown));
            lock(&self.of.editor).proxy.set_shown(is_shown);
        }
        let news = self.of.shared.meters.news.load(Relaxed);
        if is_shown && (self.seen_news.replace(news) != news || !was_shown) {
            self.window.request_redraw();
        }
    }
}

impl Drop for Handler {
    fn drop(&mut self) {
        lock(&self.of.editor).close();
        lock(&self.of.sizing).close();
    }
}
