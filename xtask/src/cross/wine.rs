//! The Windows build under Wine, beside Linux's. What it makes stays in `target/wine/`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use super::Built;
use crate::screen::{Point, Running, Screen, wait_for};
use crate::{install, packages, shell};

struct Wine<'a> {
    built: &'a Built,
    folder: PathBuf,
    screen: Screen,
}

pub fn check(built: &Built) -> Result<()> {
    packages::ensure(&["wine", "wine64"]);
    let wine = Wine::start(built)?;
    wine.check_command()?;
    for name in [install::CLAP, install::VST3] {
        wine.check_sound(name)?;
        wine.check_editor(name)?;
    }
    Ok(())
}

impl<'a> Wine<'a> {
    fn start(built: &'a Built) -> Result<Self> {
        let wine = Self { built, folder: shell::target().join("wine"), screen: Screen::start()? };
        fs::create_dir_all(&wine.folder)?;
        let mut boot = wine.tool("wine");
        boot.args(["wineboot", "--init"]);
        shell::run(boot)?;
        let library = wine.folder.join("prefix/drive_c/windows/system32/bcryptprimitives.dll");
        if !library.exists() {
            let mut compile = Command::new("x86_64-w64-mingw32-gcc");
            compile.arg(shell::root().join("xtask/src/cross/prng.c"));
            compile.args(["-shared", "-ladvapi32", "-o"]).arg(library);
            shell::run(compile)?;
        }
        Ok(wine)
    }

    fn tool(&self, name: &str) -> Command {
        let mut command = self.screen.attach(Command::new(name));
        command.env("WINEPREFIX", self.folder.join("prefix")).env("WINEDEBUG", "-all");
        // Without these, Wine offers to download .NET and a browser.
        command.env("WINEDLLOVERRIDES", "mscoree,mshtml=").current_dir(&self.folder);
        command
    }

    fn program(&self, name: &str) -> Command {
        let mut command = self.tool("wine");
        command.arg(self.built.programs.join(name).with_extension("exe"));
        command
    }

    /// Runs a program of both systems, each with the file to write as its last argument.
    fn compare(&self, name: &str, commands: [Command; 2]) -> Result<()> {
        let mut files = Vec::new();
        for (system, mut command) in ["windows", "linux"].into_iter().zip(commands) {
            let file = format!("{name}-{system}.wav");
            command.current_dir(&self.folder).arg(&file);
            shell::run(command)?;
            files.push(fs::read(self.folder.join(file))?);
        }
        ensure!(files[0] == files[1], "{name}: Windows gives other bytes than Linux");
        println!("{name}: the same {} bytes as on Linux", files[0].len());
        Ok(())
    }

    fn check_command(&self) -> Result<()> {
        let mut commands = [self.program("patchpoint"), shell::built("patchpoint")?];
        commands.iter_mut().for_each(|command| _ = command.args(["render", "--demo", "-o"]));
        self.compare("command", commands)
    }

    fn check_sound(&self, bundle: &str) -> Result<()> {
        let [mut windows, mut linux] = [self.program("play-demo"), shell::built("play-demo")?];
        windows.arg(windows_path(&self.built.bundles.join(bundle)));
        linux.arg(install::bundle()?.join(bundle));
        self.compare(bundle, [windows, linux])
    }

    /// Wine 8 draws any OpenGL child into a window off the screen, and under Xvfb leaves it there. This
    /// returns that window.
    fn wait_for_editor(&self, size: Point) -> Result<String> {
        let unnamed = format!("(has no name): ()  {}x{}+", size[0], size[1]);
        wait_for(&format!("the editor to draw at {size:?}"), || {
            let tree = shell::output(self.tool("xwininfo").args(["-root", "-tree"]))?;
            let window =
                tree.lines().find(|line| line.contains(&unnamed))?.split_whitespace().next()?;
            self.screen.shows_keyboard(window, size).then(|| window.into())
        })
    }

    fn check_editor(&self, bundle: &str) -> Result<()> {
        let (screen, log) = (&self.screen, self.folder.join(format!("{bundle}.log")));
        let mut host = self.program("windows-editor");
        host.arg(windows_path(&self.built.bundles.join(bundle))).stdout(File::create(&log)?);
        let _host = Running(host.spawn()?);
        let wait_for_line = |line: &str| {
            wait_for(line, || {
                fs::read_to_string(&log).ok()?.lines().any(|said| said == line).then_some(())
            })
        };
        self.wait_for_editor([1120, 720])?;
        // The scale menu, and 125% in it.
        screen.click([1088, 26])?;
        screen.click([1090, 101])?;
        wait_for_line("size 1400 900")?;
        let editor = self.wait_for_editor([1400, 900])?;
        screen.work("keydown a sleep 1")?;
        wait_for_line("sound")?;
        screen.save(&editor, &self.folder.join(format!("{bundle}.png")))?;
        screen.work("keyup a key space sleep 1")?;
        wait_for_line("key 32")?;
        screen.work("key Escape")?;
        wait_for_line("allocations 0")?;
        println!("{bundle}: the editor draws, scales, plays and passes Space on");
        Ok(())
    }
}

impl Drop for Wine<'_> {
    fn drop(&mut self) {
        // It stops the programs of our own prefix only.
        shell::output(self.tool("wineserver").arg("--kill"));
    }
}

/// Wine has the whole file system as its drive Z.
fn windows_path(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}
