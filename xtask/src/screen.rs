//! A display of our own, on which other programs are worked with xdotool.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};

use crate::{packages, shell};

/// Far more than anything takes on a busy machine.
const PATIENCE: Duration = Duration::from_secs(120);

/// The window that is the whole screen.
pub const ROOT: &str = "root";

/// Pixels right and down from the screen's top left corner.
pub type Point = [i32; 2];

/// A program that is stopped when this is dropped.
pub struct Running(pub Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Screen {
    display: String,
    _server: Running,
}

/// Asks until there is an answer.
pub fn wait_for<T>(what: &str, mut ask: impl FnMut() -> Option<T>) -> Result<T> {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if let Some(answer) = ask() {
            return Ok(answer);
        }
        std::thread::sleep(Duration::from_millis(200));
    }
    bail!("waited in vain for {what}")
}

impl Screen {
    pub fn start() -> Result<Self> {
        packages::ensure(packages::DISPLAY);
        packages::ensure(&["xdotool", "imagemagick", "x11-utils"]);
        let mut server = Command::new("Xvfb");
        server.args("-displayfd 1 -nolisten tcp -noreset -screen 0 1920x1200x24".split(' '));
        let server = server.stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let (mut server, mut number) =
            (Running(server.context("cannot start Xvfb")?), String::new());
        BufReader::new(server.0.stdout.take().context("no pipe")?).read_line(&mut number)?;
        Ok(Self { display: format!(":{}", number.trim()), _server: server })
    }

    /// Has a program show its windows here.
    pub fn attach(&self, mut command: Command) -> Command {
        command.env("DISPLAY", &self.display);
        command
    }

    /// What xdotool prints for these blank-separated words, if it succeeds.
    pub fn ask(&self, words: &str) -> Option<String> {
        shell::output(self.attach(Command::new("xdotool")).args(words.split_whitespace()))
    }

    pub fn work(&self, words: &str) -> Result<()> {
        self.ask(words).map(drop).with_context(|| format!("`xdotool {words}` failed"))
    }

    /// It leaves a slow display the time to follow.
    pub fn click(&self, [x, y]: Point) -> Result<()> {
        self.work(&format!("mousemove {x} {y} sleep 0.5 click 1 sleep 1"))
    }

    /// The red, green and blue of each pixel of a rectangle of a window.
    pub fn picture(&self, window: &str, [x, y]: Point, [width, height]: Point) -> Vec<[u8; 3]> {
        let mut import = self.attach(Command::new("import"));
        import.args(["-window", window, "-depth", "8", "-crop"]);
        let output = import.args([&format!("{width}x{height}+{x}+{y}"), "rgb:-"]).output();
        output.map(|output| output.stdout.as_chunks().0.into()).unwrap_or_default()
    }

    /// Whether an editor that ends at this corner has its keyboard there, as it has when it fits.
    pub fn shows_keyboard(&self, window: &str, [right, bottom]: Point) -> bool {
        let pixels = self.picture(window, [right - 130, bottom - 24], [100, 1]);
        pixels.iter().filter(|&&pixel| pixel.iter().all(|level| level.abs_diff(0xC8) < 8)).count()
            > 60
    }

    pub fn save(&self, window: &str, path: &Path) -> Result<()> {
        let mut import = self.attach(Command::new("import"));
        import.args(["-window", window]).arg(path);
        shell::run(import)
    }
}
