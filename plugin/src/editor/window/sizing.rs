//! The window's size. It never outgrows the screen, and the editor shrinks to fit whatever it gets.
//!
//! Sizes are in the units that hosts use: points on macOS, and pixels elsewhere.

use std::time::{Duration, Instant};

use baseview::WindowSize;

use super::system;
use crate::project::View;

pub type Size = [u32; 2];

/// For the host's frame, the title bar and the system's own bars.
const MARGIN_POINTS: [f32; 2] = [20.0, 110.0];
/// No screen is taken to have less room.
pub const LEAST_POINTS: [f32; 2] = [520.0, 340.0];

/// A size that comes within this time of a request is the host's answer to it.
const LONGEST_ANSWER: Duration = Duration::from_secs(1);

pub struct Sizing {
    /// The screen's own scale, as far as it is known.
    screen_scale: f32,
    screen: Option<Size>,
    /// That of the open window.
    actual: Option<Size>,
    /// The size that was wanted when the host last heard of one.
    settled: Option<Size>,
    asked_at: Option<Instant>,
}

impl Default for Sizing {
    fn default() -> Self {
        Self { screen_scale: 1.0, screen: None, actual: None, settled: None, asked_at: None }
    }
}

/// The scale at which the whole editor fits a window of so many of the screen's points.
pub fn fitting_scale(view: View, [width, height]: [f32; 2]) -> f32 {
    let [least_width, least_height] = View::MIN_POINTS;
    view.scale.min(width.max(1.0) / least_width).min(height.max(1.0) / least_height)
}

impl Sizing {
    pub fn screen_scale(&self) -> f64 {
        self.screen_scale.into()
    }

    fn units_per_point(&self) -> f32 {
        if cfg!(target_os = "macos") { 1.0 } else { self.screen_scale }
    }

    /// The size for so many of the editor's points, or as much of it as the screen has room for.
    fn fitted(&self, points: [f32; 2], scale: f32) -> Size {
        let units = self.units_per_point();
        [0, 1].map(|axis| {
            let screen_points = self.screen.map_or(f32::MAX, |screen| screen[axis] as f32 / units);
            let room_points = (screen_points - MARGIN_POINTS[axis]).max(LEAST_POINTS[axis]);
            ((points[axis] * scale).min(room_points) * units).round() as u32
        })
    }

    fn wanted(&self, view: View) -> Size {
        self.fitted(view.size_points, view.scale)
    }

    /// For a host, which takes it to be the window's size from now on.
    pub fn size(&mut self, view: View) -> Size {
        self.actual.unwrap_or_else(|| {
            self.screen = system::screen_size();
            *self.settled.insert(self.wanted(view))
        })
    }

    /// For a new window, in the screen's points.
    pub fn opening_points(&mut self, view: View) -> [f32; 2] {
        self.size(view).map(|side| side as f32 / self.units_per_point())
    }

    /// The nearest size that the user may drag the window to.
    pub fn nearest(&self, view: View, size: Size) -> Size {
        let least = self.fitted(View::MIN_POINTS, view.scale);
        let most = View::MAX_POINTS.map(|side| (side * view.scale * self.units_per_point()) as u32);
        [0, 1].map(|axis| size[axis].min(most[axis]).max(least[axis]))
    }

    /// Takes the window's new size, and has the view follow if that is the host's or the user's doing.
    pub fn resized(&mut self, view: &mut View, size: WindowSize) {
        let native = size.to_native_size::<u32>();
        let actual = [native.width, native.height];
        let is_new = self.actual.replace(actual).is_none();
        let scale = size.scale_factor as f32;
        let is_rescaled = std::mem::replace(&mut self.screen_scale, scale) != scale;
        // A host may give more than was asked for: Ardour shrinks no window below the size that it opened
        // with. The next one should open as the user wanted.
        let is_answer = self.asked_at.is_some_and(|then| then.elapsed() < LONGEST_ANSWER);
        if is_new || is_rescaled || is_answer || actual == self.wanted(*view) {
            return;
        }
        let points = [size.logical.width as f32, size.logical.height as f32];
        let size_points = points.map(|side| side / fitting_scale(*view, points));
        *view = View { size_points, ..*view }.within_limits();
        self.settled = Some(self.wanted(*view));
    }

    /// The size to ask for, if the view has come to want another.
    pub fn take_request(&mut self, view: View) -> Option<Size> {
        let wanted = self.wanted(view);
        (self.settled.replace(wanted) != Some(wanted)).then(|| {
            self.asked_at = Some(Instant::now());
            wanted
        })
    }

    pub fn close(&mut self) {
        self.actual = None;
        self.asked_at = None;
    }
}

#[test]
fn no_view_outgrows_a_screen_and_the_editor_fits_what_it_gets() {
    for (screen, screen_scale) in [([1366, 768], 1.0), ([1920, 1080], 1.5), ([3840, 2160], 2.0)] {
        let sizing = Sizing { screen: Some(screen), screen_scale, ..Sizing::default() };
        for (scale, size_points) in
            View::SCALES.into_iter().zip([View::MIN_POINTS, View::MAX_POINTS].repeat(3))
        {
            let view = View { scale, size_points, ..View::default() };
            for size in [sizing.wanted(view), sizing.nearest(view, [1, 1])] {
                assert!(size[0] < screen[0] && size[1] < screen[1], "{size:?} on {screen:?}");
                let points = size.map(|side| side as f32 / sizing.units_per_point());
                let shown = points.map(|side| (side / fitting_scale(view, points)).round());
                assert!(shown[0] >= View::MIN_POINTS[0] && shown[1] >= View::MIN_POINTS[1]);
            }
        }
    }
}
