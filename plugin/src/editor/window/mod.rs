//! The editor in a window: inside a `host`, or on its own.

mod host;
mod repainter;
mod thread_end;

use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex};

use atomic_float::AtomicF64;
use nice_plug::editor::ResizeHint;
use nice_plug::editor::dpi::LogicalSize;
use nice_plug_egui::baseview::{HandlerError, WindowSize};
use nice_plug_egui::{EguiWindowSettings, Frame, KeyCapture};

use super::Editor;
use crate::project::View;
use crate::proxy::{Host, Proxy};
use crate::shared::{Shared, lock};
use repainter::Repainter;
use thread_end::EndSignal;

fn logical([width, height]: [f32; 2], scale: f32) -> LogicalSize<f32> {
    LogicalSize::new(width * scale, height * scale)
}

/// What lasts from one window to the next.
#[derive(Clone)]
pub struct Embedded {
    editor: Arc<Mutex<Editor>>,
    shared: Arc<Shared>,
    /// The screen's own scale, as far as it is known.
    screen_scale: Arc<AtomicF64>,
}

/// One window. It closes the editor when it goes.
struct App {
    of: Embedded,
    /// Until the first frame.
    host: Option<Host>,
    repainter: Option<Repainter>,
    end_signal: Option<EndSignal>,
    scale: f32,
}

impl nice_plug_egui::App for App {
    fn build(&mut self, _: egui::Context, frame: &mut Frame) -> Result<(), HandlerError> {
        if let Some(end_signal) = self.end_signal.take() {
            end_signal.hold_until_thread_ends();
        }
        self.of.screen_scale.store(frame.baseview_window().size().scale_factor, Relaxed);
        Ok(())
    }

    fn ui(&mut self, ui: &mut egui::Ui, frame: &mut Frame) {
        // Nothing may ask for a frame before the first one has come. On X11, baseview 0.4 loses the
        // answer to a request from a window that is not yet shown, and then never draws.
        if let Some(host) = self.host.take() {
            lock(&self.of.editor).open(ui.ctx(), host);
            self.repainter = Some(Repainter::new(ui.ctx().clone(), self.of.shared.clone()));
            // The fonts are there from the next frame on.
            return ui.ctx().request_repaint();
        }
        lock(&self.of.editor).ui(ui);
        // The space bar is the host's transport.
        frame.set_key_capture(if ui.ctx().text_edit_focused() {
            KeyCapture::CaptureAll
        } else {
            KeyCapture::IgnoreKeys(vec![nice_plug_egui::Key::Character(" ".into())])
        });
    }

    fn resized(&mut self, size: WindowSize) {
        self.of.screen_scale.store(size.scale_factor / f64::from(self.scale), Relaxed);
        self.of.remember([size.logical.width as f32, size.logical.height as f32], self.scale);
    }

    fn zoom_factor_changed(&mut self, scale: f32) {
        self.scale = scale;
        self.of.remember(self.of.view().size_points, scale);
    }
}

impl Drop for App {
    fn drop(&mut self) {
        lock(&self.of.editor).close();
    }
}

impl Embedded {
    pub fn new(proxy: Proxy) -> Self {
        let shared = proxy.shared().clone();
        Self {
            editor: Arc::new(Editor::new(proxy).into()),
            shared,
            screen_scale: Arc::new(1.0.into()),
        }
    }

    fn view(&self) -> View {
        self.shared.mirror().0.view
    }

    fn remember(&self, size_points: [f32; 2], scale: f32) {
        self.shared.edit_view(|view| *view = View { size_points, scale, ..*view }.within_limits());
    }

    fn limits(&self) -> ResizeHint {
        let [least, most] =
            [View::MIN_POINTS, View::MAX_POINTS].map(|size| Some(logical(size, self.view().scale)));
        ResizeHint::resizable().with_min_max_logical_size(least, most)
    }

    fn prepare(&self, host: Host) -> (EguiWindowSettings, App) {
        let view = self.view();
        let settings = EguiWindowSettings::new()
            .with_title("Patchpoint")
            .with_size(logical(view.size_points, 1.0))
            // This one cannot follow the scale. `limits` does.
            .with_min_size(Some(logical(View::MIN_POINTS, View::SCALES[0])))
            .with_zoom_factor(view.scale);
        (
            settings,
            App {
                of: self.clone(),
                host: Some(host),
                repainter: None,
                end_signal: None,
                scale: view.scale,
            },
        )
    }
}

/// Shows the editor in a window of its own, until that is closed.
#[cfg(feature = "standalone")]
pub fn run_alone(proxy: Proxy) -> Result<(), nice_plug_egui::baseview::Error> {
    let (settings, app) = Embedded::new(proxy).prepare(Box::new(|_, _| {}));
    nice_plug_egui::EguiWindow::create(settings, app)?.run_until_closed()
}
