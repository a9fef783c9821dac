//! The VST3 in Debian's Ardour, without a window or a sound card. `steps.lua` works Ardour, and this
//! gives it a home folder of its own and measures what it exports.

pub mod window;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, ensure};

use crate::{install, packages, shell};

const LIBRARIES: &str = "/usr/lib/ardour7";
const PRESETS: &str = ".vst3/presets/Patchpoint/Patchpoint";
const CLASS_ID: &[u8; 16] = b"Patchpoint-56001";
const EXPORT_PRESET_ID: &str = "56001000-0000-4000-8000-000000000001";
/// Ardour's "BWAV 32float Export", which neither dithers nor normalises.
const FLOAT_FORMAT_ID: &str = "20b4ab09-6452-4cb3-bd66-b921cdbd2942";
/// Each adds something to the one before it.
const TAKES: [&str; 6] = ["init", "program", "exported", "preset", "edited", "automated"];
/// Against the signal's own level.
const CLEARLY_DIFFERENT_DB: f64 = -20.0;

/// Leaves the project and its exports in `target/ardour/`, to be looked at.
pub fn run() -> Result<()> {
    let home = shell::target().join("ardour");
    prepare(&home)?;
    run_lua(&home, "make")?;
    run_lua(&home, "reopen")?;

    let take = |name: &str| {
        read_float_wav(&home.join(name).with_extension("wav"))
            .with_context(|| format!("Ardour has not exported the take \"{name}\""))
    };
    let mut before = Vec::new();
    for name in TAKES {
        let samples = take(name)?;
        let (level_db, change_db) = (level_db(&samples), difference_db(&samples, &before));
        println!("{name:9} at {level_db:.1} dBFS, a change of {change_db:.1} dB");
        ensure!(
            level_db > -60.0 && change_db > CLEARLY_DIFFERENT_DB,
            "\"{name}\" makes no difference"
        );
        before = samples;
    }
    let reopened = take("reopened")?;
    let change_db = difference_db(&reopened, &before);
    ensure!(reopened == before, "the reopened project differs, by {change_db:.1} dB");
    println!("reopened  with the same {} samples, to the bit", reopened.len());
    Ok(())
}

/// Makes a new home in which Ardour has found the plugin.
fn prepare(home: &Path) -> Result<()> {
    packages::ensure(&["ardour"]);
    ensure!(Path::new(LIBRARIES).is_dir(), "this takes Ardour 7, as Debian 12 packages it");
    let installed = furnish(home, &install::bundle()?.join(install::VST3))?;
    let mut export = shell::built("patchpoint")?;
    export.args(["export", "Koto", "-o"]).arg(home.join(PRESETS).join("Exported.vstpreset"));
    shell::run(export)?;
    let mut scan = in_home(home, &format!("{LIBRARIES}/ardour-vst3-scanner"));
    scan.env("LD_LIBRARY_PATH", LIBRARIES).arg(installed);
    shell::run(scan)
}

fn run_lua(home: &Path, stage: &str) -> Result<()> {
    let mut ardour = in_home(home, "ardour7-lua");
    ardour.arg(shell::root().join("xtask/src/ardour/steps.lua")).arg(stage).arg(home);
    ardour.env("EXPORT_PRESET", EXPORT_PRESET_ID);
    shell::run(ardour)
}

fn in_home(home: &Path, program: &str) -> Command {
    let mut command = Command::new(program);
    command.env("HOME", home).env("PATCHPOINT_PRESETS", home.join("presets"));
    // With its own AVX-512 routines, Ardour 7.3 corrupts its heap in an export, even with no plugin.
    command.env("ARDOUR_FPU_FLAGS", "0");
    for variable in ["XDG_CONFIG_HOME", "XDG_CACHE_HOME", "XDG_DATA_HOME", "VST3_PATH"] {
        command.env_remove(variable);
    }
    command
}

/// Makes a new home with the bundle, a preset for it and an export preset. Returns the bundle's place.
fn furnish(home: &Path, bundle: &Path) -> Result<PathBuf> {
    if home.exists() {
        fs::remove_dir_all(home)?;
    }
    let write = |name: &str, bytes: &[u8]| -> Result<PathBuf> {
        let path = home.join(name);
        fs::create_dir_all(path.parent().unwrap_or(home))?;
        Ok(fs::write(&path, bytes).map(|()| path)?)
    };
    let binary = format!("Contents/{}-linux/Patchpoint.so", std::env::consts::ARCH);
    let copy = write(&format!(".vst3/Patchpoint.vst3/{binary}"), &fs::read(bundle.join(&binary))?)?;
    // Ardour trusts a scan only if it is from a later second than the plugin.
    fs::File::open(copy)?.set_modified(SystemTime::now() - Duration::from_secs(60))?;

    // It has a drawn wave and a tuning, which Ardour can keep only through the plugin's state.
    let state = fs::read(shell::root().join("tests/fixtures/v1/state.json"))?;
    write(&format!("{PRESETS}/Stored.vstpreset"), &vst3_preset(&state))?;
    let export = format!(
        r#"<ExportPreset id="{EXPORT_PRESET_ID}" name="Float">
             <ExportFormat id="{FLOAT_FORMAT_ID}"/>
           </ExportPreset>"#
    );
    write(".config/ardour7/export/Float.preset", export.as_bytes())?;
    Ok(home.join(".vst3/Patchpoint.vst3"))
}

/// A `.vstpreset`: a header, the component's state, and a list that has that one chunk.
fn vst3_preset(state: &[u8]) -> Vec<u8> {
    const HEADER_BYTES: u64 = 48;
    let class: String = CLASS_ID.iter().map(|byte| format!("{byte:02X}")).collect();
    let (one, length) = (1_u32.to_le_bytes(), state.len() as u64);
    let header = [b"VST3", &one, class.as_bytes(), &(HEADER_BYTES + length).to_le_bytes()].concat();
    let chunk = [&b"Comp"[..], &HEADER_BYTES.to_le_bytes(), &length.to_le_bytes()].concat();
    [&header, state, b"List", &one, &chunk].concat()
}

fn read_float_wav(path: &Path) -> Result<Vec<f32>> {
    let file = fs::read(path)?;
    let mut chunks = file.get(b"RIFF....WAVE".len()..).unwrap_or_default();
    while let Some((&[a, b, c, d, ref length @ ..], rest)) = chunks.split_first_chunk::<8>() {
        let length = u32::from_le_bytes(*length) as usize;
        if [a, b, c, d] == *b"data" {
            let data = rest.get(..length).context("the file is cut short")?;
            return Ok(data.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).collect());
        }
        chunks = rest.get(length.next_multiple_of(2)..).unwrap_or_default();
    }
    anyhow::bail!("the file has no samples")
}

fn level_db(samples: &[f32]) -> f64 {
    let energy: f64 = samples.iter().map(|&sample| f64::from(sample).powi(2)).sum();
    10.0 * (energy / samples.len() as f64).log10()
}

/// The level of what `samples` has and `other` has not, against that of `samples`.
fn difference_db(samples: &[f32], other: &[f32]) -> f64 {
    let other = other.iter().chain(std::iter::repeat(&0.0));
    let difference: Vec<_> = samples.iter().zip(other).map(|(one, other)| one - other).collect();
    level_db(&difference) - level_db(samples)
}
