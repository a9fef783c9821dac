//! The editor. It reaches the instrument only through the [`Proxy`], and the disk only through the
//! `shelf`'s own thread. `window` puts it on the screen.

mod footer;
mod graphs;
mod header;
mod keys;
mod layout;
mod notices;
mod pages;
mod shelf;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod window;

use egui::{Context, Rect, Ui};
use patchpoint_presets::Library;

use crate::project::{Page, View};
use crate::proxy::{Host, Proxy};
use footer::Footer;
use layout::Cut;
use pages::{BrowsePage, OrchestraPage, SoundPage};
use shelf::{Picker, Shelf};
use theme::GAP;
pub use window::Embedded;
#[cfg(feature = "standalone")]
pub use window::run_alone;

/// What lasts only while the window is open.
struct Open {
    shelf: Shelf,
    footer: Footer,
    browse: BrowsePage,
    sound: SoundPage,
    orchestra: OrchestraPage,
}

pub struct Editor {
    proxy: Proxy,
    library: Library,
    picker: Picker,
    open: Option<Open>,
}

impl Editor {
    fn new(proxy: Proxy) -> Self {
        Self { proxy, library: Library::of_user(), picker: shelf::system_picker(), open: None }
    }

    fn open(&mut self, context: &Context, host: Host) {
        theme::install(context);
        self.proxy.open(host);
        self.open = Some(Open {
            shelf: Shelf::new(context, self.library.clone(), self.picker.clone()),
            footer: Footer::default(),
            browse: BrowsePage::default(),
            sound: SoundPage::default(),
            orchestra: OrchestraPage::default(),
        });
    }

    fn close(&mut self) {
        self.proxy.close();
        if let Some(open) = self.open.take() {
            open.shelf.close(&mut self.proxy);
        }
    }

    fn ui(&mut self, ui: &mut Ui) {
        let (proxy, Some(open)) = (&mut self.proxy, &mut self.open) else { return };
        proxy.refresh();
        open.shelf.catch_up(ui, proxy);
        keys::shortcuts(ui, proxy, &mut open.shelf);

        let window = ui.max_rect();
        ui.painter().rect_filled(window, 0.0, theme::BLACK);
        let mut rest =
            Rect::from_min_size(window.min, window.size().max(View::MIN_POINTS.into()).round());
        let header = rest.cut_top(header::HEIGHT, 0.0);
        let footer = rest.cut_bottom(footer::HEIGHT, 0.0);
        let page = rest.shrink2(egui::vec2(GAP, 0.0));
        header::show(ui, proxy, &mut open.shelf, header);
        let page_ui = &mut widgets::paint::within(ui, page, "page");
        match proxy.project().view.page {
            Page::Browse => open.browse.show(page_ui, proxy, &mut open.shelf, page),
            Page::Sound => open.sound.show(page_ui, proxy, page),
            Page::Modulation => pages::modulation(page_ui, proxy, &mut open.shelf, page),
            Page::Orchestra => open.orchestra.show(page_ui, proxy, page),
        }
        open.footer.show(ui, proxy, footer);
        grip(ui, proxy, window);
        open.shelf.show_sheet(ui, proxy);
        notices::show(ui, proxy, &mut open.shelf, page);

        // No control has to end its own gesture, so none can forget to.
        let (is_held, was_released, seconds) =
            ui.input(|input| (input.pointer.any_down(), input.pointer.any_released(), input.time));
        if !is_held {
            proxy.end_gesture((!was_released).then_some(seconds));
        }
    }
}

/// The corner that resizes the window, as many hosts give it no frame to drag.
fn grip(ui: &Ui, proxy: &mut Proxy, window: Rect) {
    const STEP_POINTS: f32 = 20.0;
    let rect = Rect::from_min_max(window.max - egui::Vec2::splat(14.0), window.max);
    let response = ui.interact(rect, ui.scope_id().with("grip"), egui::Sense::drag());
    response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, "Window size"));
    let [right, up] = widgets::control::arrows(ui, &response);
    let dragged =
        response.interact_pointer_pos().filter(|_| response.drag_delta() != egui::Vec2::ZERO);
    let size = dragged.map_or(window.size() + STEP_POINTS * egui::vec2(right, -up), |pointer| {
        pointer - window.min + rect.size() / 2.0
    });
    if size != window.size() {
        proxy
            .change_view(|view| *view = View { size_points: size.into(), ..*view }.within_limits());
    }
    let colour =
        if response.hovered() || response.has_focus() { theme::ACCENT } else { theme::FAINT };
    for length in [4.0, 8.0] {
        let corner = rect.max - egui::Vec2::splat(1.5);
        ui.painter().line_segment(
            [corner - egui::vec2(length, 0.0), corner - egui::vec2(0.0, length)],
            (1.0, colour),
        );
    }
    response.on_hover_cursor(egui::CursorIcon::ResizeNwSe);
}
