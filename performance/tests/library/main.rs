//! The library as an application uses it. `cli/tests` judges the sound, through the command.

mod errors;
mod extremes;
mod sinks;

use std::ops::ControlFlow;

use patchpoint_performance::{Error, Frame, Piece, RenderOptions, render};

const RATE_HZ: u32 = 8000;

/// A score with one part, `p`.
fn score(patch: &str, body: &str) -> Piece {
    let text = format!("part p; p synthPatch:\"{patch}\";\nBEGIN;\n{body}\nEND;\n");
    Piece::parse("piece".as_ref(), text.as_bytes()).unwrap()
}

fn at_rate(rate_hz: u32) -> RenderOptions {
    let mut options = RenderOptions::default();
    options.rate_hz = rate_hz;
    options
}

fn go_on(_share_done: f64) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

fn frames_of(piece: &Piece) -> Vec<Frame> {
    let mut frames = Vec::new();
    render(piece, &at_rate(RATE_HZ), &mut frames, &go_on).unwrap();
    frames
}
