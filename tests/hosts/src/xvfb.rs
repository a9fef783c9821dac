//! A display without a screen, and a mouse and a keyboard for it.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};
use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::*;
use x11rb::protocol::xtest::ConnectionExt as _;
use x11rb::rust_connection::RustConnection;
use x11rb::{COPY_DEPTH_FROM_PARENT, COPY_FROM_PARENT, CURRENT_TIME};

use crate::Size;

/// Pixels right and down from the top left corner of a window.
pub type Point = [i16; 2];

const LEFT_BUTTON: u8 = 1;

/// A running X server, which stops when this is dropped.
pub struct Xvfb {
    server: Child,
    number: u32,
}

impl Xvfb {
    /// Whether there is an Xvfb to start.
    pub fn is_installed() -> bool {
        Command::new("Xvfb").arg("-help").output().is_ok()
    }

    /// Starts one on a free display, and waits until it takes clients.
    pub fn start([width, height]: Size) -> Result<Self> {
        let server = Command::new("Xvfb")
            .args(["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0"])
            .arg(format!("{width}x{height}x24"))
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .context("cannot start Xvfb")?;
        let (mut xvfb, mut line) = (Self { server, number: u32::MAX }, String::new());
        BufReader::new(xvfb.server.stdout.take().context("no pipe")?).read_line(&mut line)?;
        xvfb.number = line.trim().parse().context("Xvfb has found no display")?;
        Ok(xvfb)
    }

    /// What to set `DISPLAY` to.
    pub fn display(&self) -> String {
        format!(":{}", self.number)
    }
}

impl Drop for Xvfb {
    fn drop(&mut self) {
        // A server that is killed leaves its socket. That goes first, while the number is still ours.
        let _ = std::fs::remove_file(format!("/tmp/.X11-unix/X{}", self.number));
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

/// A client of a display that has no window manager. The server has done what a method asks by the
/// time that it returns.
pub struct Desktop {
    connection: RustConnection,
    root: Window,
}

impl Desktop {
    /// Connects to a display, such as [`Xvfb::display`].
    pub fn connect(display: &str) -> Result<Self> {
        let (connection, screen) = x11rb::connect(Some(display))?;
        Ok(Self { root: connection.setup().roots[screen].root, connection })
    }

    /// The window that is the whole screen.
    pub fn root(&self) -> Window {
        self.root
    }

    /// Shows a black window that listens for keys, for an editor to be embedded in.
    pub fn open_window(&self, [x, y]: Point, size: Size) -> Result<Window> {
        let (window, [width, height]) =
            (self.connection.generate_id()?, size.map(|side| side as u16));
        let black = CreateWindowAux::new()
            .background_pixel(0)
            .event_mask(EventMask::KEY_PRESS | EventMask::KEY_RELEASE);
        let (depth, class) = (COPY_DEPTH_FROM_PARENT, WindowClass::INPUT_OUTPUT);
        self.connection
            .create_window(
                depth,
                window,
                self.root,
                x,
                y,
                width,
                height,
                0,
                class,
                COPY_FROM_PARENT,
                &black,
            )?
            .check()?;
        self.connection.map_window(window)?.check()?;
        Ok(window)
    }

    /// Destroys a window.
    pub fn close_window(&self, window: Window) -> Result<()> {
        Ok(self.connection.destroy_window(window)?.check()?)
    }

    /// Hides a window or shows it again, without a word to those inside it.
    pub fn set_visible(&self, window: Window, is_visible: bool) -> Result<()> {
        let request = if is_visible {
            self.connection.map_window(window)
        } else {
            self.connection.unmap_window(window)
        };
        Ok(request?.check()?)
    }

    /// Presses the key with this code, or lets it go.
    pub fn set_key(&self, code: u8, is_down: bool) -> Result<()> {
        self.input(if is_down { KEY_PRESS_EVENT } else { KEY_RELEASE_EVENT }, code, [0, 0])
    }

    /// The codes of the keys that have gone down in this client's windows since the last call.
    pub fn take_keys(&self) -> Vec<u8> {
        let events = std::iter::from_fn(|| self.connection.poll_for_event().ok()?);
        events
            .filter_map(
                |event| if let Event::KeyPress(key) = event { Some(key.detail) } else { None },
            )
            .collect()
    }

    /// The windows inside a window, from the bottom up.
    pub fn children(&self, window: Window) -> Result<Vec<Window>> {
        Ok(self.connection.query_tree(window)?.reply()?.children)
    }

    /// A window's size.
    pub fn size(&self, window: Window) -> Result<Size> {
        let geometry = self.connection.get_geometry(window)?.reply()?;
        Ok([geometry.width.into(), geometry.height.into()])
    }

    /// Changes a window's size.
    pub fn resize(&self, window: Window, [width, height]: Size) -> Result<()> {
        let size = ConfigureWindowAux::new().width(width).height(height);
        Ok(self.connection.configure_window(window, &size)?.check()?)
    }

    /// What the screen shows at a point of a window, as red, green and blue.
    pub fn colour(&self, window: Window, point: Point) -> Result<[u8; 3]> {
        self.picture(window, point, [1, 1])?.pop().context("the image is empty")
    }

    /// The same for a rectangle, row by row.
    pub fn picture(&self, window: Window, corner: Point, size: Size) -> Result<Vec<[u8; 3]>> {
        let ([x, y], [width, height]) =
            (self.on_screen(window, corner)?, size.map(|side| side as u16));
        let image = self
            .connection
            .get_image(ImageFormat::Z_PIXMAP, self.root, x, y, width, height, !0)?
            .reply()?;
        Ok(image
            .data
            .as_chunks()
            .0
            .iter()
            .map(|&[blue, green, red, _]| [red, green, blue])
            .collect())
    }

    /// Whether an editor has drawn its keyboard in a window, and where a white key is then.
    pub fn white_key(&self, window: Window) -> Result<(bool, Point)> {
        let [width, height] = self.size(window)?;
        let [x, y] = [width as i16 / 2 + 8, height as i16 - 24];
        let row = self.picture(window, [x, y], [24, 1])?;
        let is_light = |pixel: &[u8; 3]| pixel.iter().any(|&level| level > 128);
        let first = row.windows(3).position(|pixels| pixels.iter().all(is_light));
        Ok((first.is_some(), [x + 1 + first.unwrap_or(0) as i16, y]))
    }

    fn on_screen(&self, window: Window, [x, y]: Point) -> Result<Point> {
        let place = self.connection.translate_coordinates(window, self.root, x, y)?.reply()?;
        Ok([place.dst_x, place.dst_y])
    }

    fn input(&self, kind: u8, detail: u8, [x, y]: Point) -> Result<()> {
        let request =
            self.connection.xtest_fake_input(kind, detail, CURRENT_TIME, self.root, x, y, 0)?;
        Ok(request.check()?)
    }

    /// Moves the pointer to a point of a window.
    pub fn point_at(&self, window: Window, point: Point) -> Result<()> {
        self.input(MOTION_NOTIFY_EVENT, 0, self.on_screen(window, point)?)
    }

    /// Presses the left button, or lets it go.
    pub fn set_button(&self, is_down: bool) -> Result<()> {
        let kind = if is_down { BUTTON_PRESS_EVENT } else { BUTTON_RELEASE_EVENT };
        self.input(kind, LEFT_BUTTON, [0, 0])
    }

    /// Puts the left button down on a white key of the editor in a window.
    pub fn press_white_key(&self, window: Window) -> Result<()> {
        self.point_at(window, self.white_key(window)?.1)?;
        self.set_button(true)
    }

    /// Clicks the left button at a point of a window.
    pub fn click(&self, window: Window, point: Point) -> Result<()> {
        self.point_at(window, point)?;
        self.set_button(true)?;
        self.set_button(false)
    }
}
