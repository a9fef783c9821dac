//! The editor in Ardour's own window, worked with the mouse and the keys.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::{in_home, prepare, run_lua};
use crate::screen::{Point, ROOT, Running, Screen, wait_for};
use crate::{packages, shell};

/// With these, Ardour starts on its dummy audio and asks no questions.
const SETTINGS: [(&str, &str); 3] = [
    (".a7", ""),
    ("instant.xml", "<instant><no-memory-warning/></instant>"),
    ("config", include_str!("config.xml")),
];

struct Ardour<'a> {
    home: &'a Path,
    process: Running,
    _manager: Running,
    screen: Screen,
}

/// Leaves the project and a screenshot of each step in `target/ardour-window/`.
pub fn run() -> Result<()> {
    packages::ensure(&["openbox"]);
    let home = shell::target().join("ardour-window");
    prepare(&home)?;
    run_lua(&home, "song")?;
    for (name, text) in SETTINGS {
        fs::write(home.join(".config/ardour7").join(name), text)?;
    }
    let ardour = Ardour::start(&home)?;
    let steps: [(_, fn(&_) -> _); 6] = [
        ("open", Ardour::open),
        ("scale", Ardour::scale),
        ("drag", Ardour::drag),
        ("space", Ardour::press_space),
        ("preset", Ardour::pick_preset),
        ("hide", Ardour::hide),
    ];
    for (name, step) in steps {
        let outcome: Result<String> = step(&ardour);
        ardour.screen.save(ROOT, &home.join(name).with_extension("png"))?;
        println!("{name:7} {}", outcome.with_context(|| format!("the step \"{name}\" failed"))?);
    }
    Ok(())
}

impl<'a> Ardour<'a> {
    fn start(home: &'a Path) -> Result<Self> {
        let screen = Screen::start()?;
        let manager = screen.attach(in_home(home, "openbox")).stderr(Stdio::null()).spawn();
        let manager = Running(manager.context("cannot start openbox")?);
        let (mut ardour, log) =
            (screen.attach(in_home(home, "ardour")), File::create(home.join("ardour.log"))?);
        ardour.args(["--no-announcements", "--no-splash"]).arg(home.join("project/project.ardour"));
        // The editor then draws on one thread, whose name is known.
        ardour.env("LP_NUM_THREADS", "1").stdout(log.try_clone()?).stderr(log);
        Ok(Self { home, process: Running(ardour.spawn()?), _manager: manager, screen })
    }

    fn window_named(&self, pattern: &str) -> Option<String> {
        Some(
            self.screen
                .ask(&format!("search --onlyvisible --name {pattern}"))?
                .lines()
                .next()?
                .into(),
        )
    }

    /// A window's top left corner and its size.
    fn place(&self, pattern: &str) -> Option<[Point; 2]> {
        let mut ask = self.screen.attach(Command::new("xwininfo"));
        let said = shell::output(ask.args(["-id", &self.window_named(pattern)?]))?;
        let number = |label| {
            said.lines().find_map(|line| line.trim().strip_prefix(label)?.trim().parse().ok())
        };
        let corner = [number("Absolute upper-left X:")?, number("Absolute upper-left Y:")?];
        Some([corner, [number("Width:")?, number("Height:")?]])
    }

    /// Waits until the editor has a size, and is whole inside Ardour's window. Returns its corner.
    fn wait_for_size(&self, wanted: Point) -> Result<Point> {
        wait_for(&format!("the editor to be whole at {wanted:?}"), || {
            let ([corner, size], [_, frame]) =
                (self.place("^Patchpoint$")?, self.place("Patchpoint.*VST3")?);
            let is_inside = frame[0] == size[0] && frame[1] > size[1];
            let end = [corner[0] + size[0], corner[1] + size[1]];
            (size == wanted && is_inside && self.screen.shows_keyboard(ROOT, end)).then_some(corner)
        })
    }

    fn editor(&self) -> Result<[Point; 2]> {
        self.place("^Patchpoint$").context("the editor has gone")
    }

    fn open(&self) -> Result<String> {
        let main = wait_for("Ardour", || self.window_named("project.-.Ardour"))?;
        self.screen
            .work(&format!("sleep 10 windowmove {main} 0 0 windowsize {main} 1918 1050 sleep 4"))?;
        // Select the track, show its mixer strip, and double-click the plugin there.
        self.screen.click([100, 408])?;
        self.screen
            .work("key shift+e sleep 4 mousemove 60 189 sleep 0.5 click --repeat 2 --delay 80 1")?;
        self.wait_for_size([1120, 720])?;
        Ok("1120 by 720".into())
    }

    fn scale(&self) -> Result<String> {
        for (present_percent, row, size) in [(100, 2, [1400, 900]), (125, 1, [1120, 720])] {
            let [[left, top], [width, _]] = self.editor()?;
            for [from_right, down] in [[32, 26], [32, 57 + 22 * row]] {
                let [from_right, down] =
                    [from_right, down].map(|points| points * present_percent / 100);
                self.screen.click([left + width - from_right, top + down])?;
            }
            self.wait_for_size(size)?;
        }
        Ok("1400 by 900 at 125%, and back".into())
    }

    fn drag(&self) -> Result<String> {
        let [[left, top], _] = self.editor()?;
        let grip_at = |[width, height]: Point| {
            format!("mousemove {} {} sleep 1", left + width - 7, top + height - 7)
        };
        let [from, by, to] = [[1120, 720], [1200, 760], [1300, 800]].map(grip_at);
        self.screen.work(&format!("{from} mousedown 1 sleep 1 {by} {to} mouseup 1"))?;
        self.wait_for_size([1300, 800])?;
        Ok("1300 by 800".into())
    }

    fn press_space(&self) -> Result<String> {
        let [[left, top], [width, height]] = self.editor()?;
        let is_a_key_lit = || {
            let row = self.screen.picture(ROOT, [left + 64, top + height - 40], [width - 80, 1]);
            row.iter().any(|&[red, _, blue]| red > 200 && blue < 100)
        };
        // On the logo, which gives the editor the keys.
        self.screen.click([left + 60, top + 26])?;
        ensure!(!is_a_key_lit(), "the song plays already");
        self.screen.work("key space")?;
        wait_for("the song to play", || is_a_key_lit().then_some(()))?;
        Ok("starts the transport".into())
    }

    fn pick_preset(&self) -> Result<String> {
        let [[left, top], [width, _]] = self.editor()?;
        self.screen.click([left + width - 250, top - 17])?;
        self.screen.click([left + width - 240, top + 180])?;
        self.screen.work("mousemove 1700 950 sleep 1 click 1 sleep 1 key ctrl+s")?;
        wait_for("Ardour to save the preset that it shows", || {
            let project = fs::read_to_string(self.home.join("project/project.ardour")).ok()?;
            let after = |start: &str, end: char| project.split_once(start)?.1.split(end).next();
            let name = after("last-preset-label=\"", '"').filter(|name| !name.is_empty())?;
            let chunk = self.home.join("chunk");
            fs::write(&chunk, after("<chunk>", '<')?).ok()?;
            let state = shell::output(Command::new("base64").arg("--decode").arg(chunk))?;
            let is_loaded = state.contains(&format!(r#"factory\":\"{name}\""#))
                && state.contains(r#"edited\":false"#);
            is_loaded.then(|| format!("{name} is in the project"))
        })
    }

    fn drawing_ticks_in_3_seconds(&self) -> u64 {
        let total = || -> Option<u64> {
            let tasks = fs::read_dir(format!("/proc/{}/task", self.process.0.id())).ok()?;
            let stats =
                tasks.filter_map(|task| fs::read_to_string(task.ok()?.path().join("stat")).ok());
            let ticks =
                |stat: String| stat.rsplit(") ").next()?.split(' ').nth(11)?.parse::<u64>().ok();
            Some(stats.filter(|stat| stat.contains("(llvmpipe")).filter_map(ticks).sum())
        };
        let before = total().unwrap_or(0);
        std::thread::sleep(Duration::from_secs(3));
        total().unwrap_or(0).saturating_sub(before)
    }

    fn hide(&self) -> Result<String> {
        let shown = self.drawing_ticks_in_3_seconds();
        let [[left, top], [width, _]] =
            self.place("Patchpoint.*VST3").context("the window has gone")?;
        self.screen.click([left + width - 10, top - 11])?;
        wait_for("the window to close", || self.place("Patchpoint.*VST3").is_none().then_some(()))?;
        ensure!(
            self.screen.ask("search --name ^Patchpoint$").is_some(),
            "the editor is closed, not hidden"
        );
        let hidden = self.drawing_ticks_in_3_seconds();
        let figures =
            format!("{shown} clock ticks of drawing in 3 s while shown, and {hidden} while hidden");
        ensure!(shown > 20 && hidden == 0, figures);
        Ok(figures)
    }
}
