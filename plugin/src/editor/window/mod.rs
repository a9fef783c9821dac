//! The editor in a window: inside a `host`, or on its own.
//!
//! baseview makes the window, and its `handler` joins that to egui. The ready-made egui-baseview is not
//! used, as it drops a key's place on the keyboard and resizes the window before the host has agreed.

mod canvas;
mod handler;
mod host;
mod input;
mod sizing;
mod system;
mod thread_end;

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex};

use baseview::WindowSettings;
use baseview::dpi::LogicalSize;

use super::Editor;
use crate::proxy::Proxy;
use crate::shared::{Shared, lock};
use sizing::Sizing;

/// What lasts from one window to the next.
#[derive(Clone)]
pub struct Embedded {
    editor: Arc<Mutex<Editor>>,
    shared: Arc<Shared>,
    sizing: Arc<Mutex<Sizing>>,
    is_hidden_by_host: Arc<AtomicBool>,
}

impl Embedded {
    pub fn new(proxy: Proxy) -> Self {
        Self {
            shared: proxy.shared().clone(),
            editor: Arc::new(Editor::new(proxy).into()),
            sizing: Arc::default(),
            is_hidden_by_host: Arc::default(),
        }
    }

    fn settings(&self) -> WindowSettings {
        let [width, height] = lock(&self.sizing).opening_points(self.shared.view());
        WindowSettings::new()
            .with_title("Patchpoint")
            .with_size(LogicalSize::new(width, height))
            .with_gl_config(baseview::gl::GlConfig::default())
    }
}

/// Shows the editor in a window of its own, until that is closed.
#[cfg(feature = "standalone")]
pub fn run_alone(proxy: Proxy) -> Result<(), baseview::Error> {
    let of = Embedded::new(proxy);
    let [width, height] = sizing::LEAST_POINTS;
    let settings = of.settings().with_min_size(LogicalSize::new(width, height));
    let handler = move |window| handler::Handler::new(window, of, None);
    baseview::Window::create(settings, handler)?.run_until_closed()
}
