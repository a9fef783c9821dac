//! Finding the builds, and running a test on each format in a process of its own.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::time::{Duration, Instant};

/// Set in a process that runs one test for another.
const IS_CHILD: &str = "PATCHPOINT_TEST_CHILD";
/// Far more than anything takes on a busy machine.
const PATIENCE: Duration = Duration::from_secs(60);

/// Makes the tests `NAME::clap` and `NAME::vst3` of each function that takes a bundle. `$runner` is
/// [`isolated`], or something like it.
macro_rules! in_both_formats {
    ($runner:ident: $($test:ident),+ $(,)?) => {$(
        mod $test {
            #[test]
            fn clap() {
                super::$runner("bundled/Patchpoint.clap", super::$test);
            }

            #[test]
            fn vst3() {
                super::$runner("bundled/Patchpoint.vst3", super::$test);
            }
        }
    )+};
}
pub(crate) use in_both_formats;

/// Makes a test of each function that takes the bundle of one format.
macro_rules! in_one_format {
    ($bundle:literal: $($test:ident),+ $(,)?) => {$(
        mod $test {
            #[test]
            fn alone() {
                crate::harness::isolated(concat!("bundled/", $bundle), super::$test);
            }
        }
    )+};
}
pub(crate) use in_one_format;

pub fn skip(why: &str) {
    // Written past the test harness, which would hide `eprintln!` in a test that passes.
    let _ = writeln!(std::io::stderr(), "skipped: {why}");
}

/// Skips for want of something that `cargo xtask test` provides, unless that is what runs the tests.
pub fn lack(what: &str) {
    assert!(std::env::var_os("PATCHPOINT_REQUIRE_BUILDS").is_none(), "{what} is not there");
    skip(&format!("{what} is not there; `cargo xtask test` provides it"));
}

/// A file in the build folder.
pub fn built(name: &str) -> Option<PathBuf> {
    let path = std::env::current_exe().unwrap().ancestors().nth(3).unwrap().join(name);
    if !path.exists() {
        lack(&format!("target/{name}"));
        return None;
    }
    Some(path)
}

/// The CLAP that users get. It counts allocations on the audio thread.
pub fn release_bundle() -> Option<PathBuf> {
    built("bundled/Patchpoint.clap")
}

/// The debug build, which aborts at the first.
pub fn debug_library() -> Option<PathBuf> {
    built(&format!("debug/{DLL_PREFIX}patchpoint_plugin{DLL_SUFFIX}"))
}

pub fn is_child() -> bool {
    std::env::var_os(IS_CHILD).is_some()
}

/// Runs this thread's test again in a new process, with these variables and no user presets.
pub fn in_child_process(variables: &[(&str, &OsStr)]) -> Output {
    let [presets, cache] = [(); 2].map(|()| tempfile::tempdir().unwrap());
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", std::thread::current().name().unwrap(), "--nocapture"])
        .env(IS_CHILD, "1")
        .env("PATCHPOINT_PRESETS", presets.path())
        .env("XDG_CACHE_HOME", cache.path())
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    assert!(String::from_utf8_lossy(&output.stdout).contains("running 1 test"));
    output
}

pub fn pass_in_child_process(variables: &[(&str, &OsStr)]) {
    let Output { status, stdout, stderr } = in_child_process(variables);
    print!("{}{}", String::from_utf8_lossy(&stdout), String::from_utf8_lossy(&stderr));
    assert!(status.success(), "{status}");
}

/// Runs a test where all threads and memory are its own, and where a crash fails no other.
pub fn isolated(bundle: &str, test: fn(&Path)) {
    match built(bundle) {
        Some(bundle) if is_child() => test(&bundle),
        Some(_) => pass_in_child_process(&[]),
        None => {}
    }
}

/// Returns whether a condition came to hold.
pub fn eventually(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while start.elapsed() < PATIENCE {
        if condition() {
            return true;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    false
}
