//! `cargo xtask`: builds, installs, tests and measures Patchpoint.

mod ardour;
mod cross;
mod dist;
mod install;
mod packages;
mod release;
mod same_sound;
mod screen;
mod semver;
mod shell;
mod standalone;
mod test;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

/// Builds, installs, tests and measures Patchpoint.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the CLAP and the VST3, install them, and play a piece through the CLAP to target/demo.wav
    Install {
        /// Put both in this folder, instead of the user's plugin folders
        #[arg(long, value_name = "DIR")]
        to: Option<PathBuf>,
    },
    /// Remove what `install` has installed. Presets stay
    Uninstall {
        /// The folder that was given to `install`
        #[arg(long, value_name = "DIR")]
        from: Option<PathBuf>,
    },
    /// Set up what the tests need, and then check format and lints and run all tests
    Test,
    /// Build both bundles for release, in target/bundled
    Bundle,
    /// Open the standalone
    Play {
        /// Its own options, such as --no-jack
        #[arg(allow_hyphen_values = true)]
        options: Vec<String>,
    },
    /// Put both plugins, the standalone, the command and the licences in an archive in target/dist
    Dist {
        /// Make the zip for Windows, on Debian
        #[arg(long)]
        windows: bool,
    },
    /// Build for another system, and run what can be run on Debian
    Cross { system: cross::System },
    /// Save a PNG of each of the editor's pages, from the real window
    Screenshots {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
    },
    /// Give the parsers damaged files, and the emulator arbitrary words
    Fuzz {
        /// Only these: assembler, lod, emulator, score, midi, wav, preset or scala
        targets: Vec<String>,
        /// How long each lasts
        #[arg(long, value_name = "N", default_value_t = 600)]
        seconds: u64,
    },
    /// Play slurs, trills, pedals, bends and controls on every preset, and look for faults
    PlayBank {
        /// How many times each preset gets each of them
        #[arg(long, value_name = "N", default_value_t = 12)]
        seeds: u64,
    },
    /// Play the VST3 in Debian's Ardour, automate it, save, reopen, and compare the sound
    Ardour,
    /// Work the editor in Ardour's own window
    ArdourWindow,
    /// Give both bundles random events, and then damaged states
    Torture {
        /// How long each of the two lasts
        #[arg(long, value_name = "N", default_value_t = 600)]
        seconds: u64,
        /// The first seed. With `--seconds 0` it is the only one
        #[arg(long, value_name = "N", default_value_t = 0)]
        seed: u64,
    },
    /// Run the .jsonl.gz conformance cases in each folder
    Conformance {
        #[arg(required = true, value_name = "DIR")]
        folders: Vec<PathBuf>,
    },
    /// Check that the presets and the pieces render to the same bits as at the release
    SameSound(same_sound::Options),
    /// Check that no library's interface has broken since the release
    Semver {
        /// Only these, such as patchpoint-engine
        packages: Vec<String>,
    },
    /// Measure Patchpoint beside Csound and Nyquist
    Bench {
        /// Run only the benchmarks whose names hold one of these
        names: Vec<String>,
    },
}

fn run(task: Task) -> Result<bool> {
    match task {
        Task::Install { to } => install::install(to.as_deref())?,
        Task::Uninstall { from } => install::uninstall(from.as_deref())?,
        Task::Bundle => _ = install::bundle()?,
        Task::Test => test::run()?,
        Task::PlayBank { seeds } => {
            let mut test = shell::cargo("test --release --package patchpoint-presets --test audit");
            test.args(["--", "--nocapture", "player::"])
                .env("PATCHPOINT_PLAYER_SEEDS", seeds.to_string());
            shell::run(test)?;
        }
        Task::Ardour => ardour::run()?,
        Task::ArdourWindow => ardour::window::run()?,
        Task::Play { options } => standalone::play(&options)?,
        Task::Dist { windows } => dist::run(windows)?,
        Task::Cross { system } => cross::run(system)?,
        Task::Screenshots { folder } => {
            packages::ensure(packages::DISPLAY);
            let bundle = install::bundle()?.join(install::CLAP);
            let mut screenshots = shell::built("screenshots")?;
            screenshots.args([bundle, folder]);
            shell::run(screenshots)?;
        }
        Task::Fuzz { targets, seconds } => {
            // A debug build also catches overflows.
            shell::run(shell::cargo("build --workspace --bin fuzz"))?;
            let mut fuzz = std::process::Command::new(shell::target().join("debug").join("fuzz"));
            fuzz.arg(seconds.to_string()).args(targets);
            shell::run(fuzz)?;
        }
        Task::Torture { seconds, seed } => {
            let bundled = install::bundle()?;
            let mut torture = shell::built("torture")?;
            torture.args([seconds, seed].map(|number| number.to_string()));
            torture.args([install::CLAP, install::VST3].map(|name| bundled.join(name)));
            shell::run(torture)?;
        }
        Task::Conformance { folders } => return xtask::conformance::run(&folders),
        Task::SameSound(options) => return same_sound::run(options),
        Task::Semver { packages } => return semver::run(&packages),
        Task::Bench { names } => {
            packages::ensure(&["csound", "nyquist"]);
            shell::build_release("--bin patchpoint")?;
            let mut bench = shell::built("patchpoint-bench")?;
            bench.args(names).current_dir(shell::root());
            shell::run(bench)?;
        }
    }
    Ok(true)
}

fn main() -> ExitCode {
    match run(Task::parse()) {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
