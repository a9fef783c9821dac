//! Renders a short score into memory, and then into `render_piece.wav`.

use std::ops::ControlFlow;

use patchpoint_performance::{Error, Frame, Piece, RenderOptions, SampleFormat, WavWriter, render};

const SCORE: &str = r#"
    part harp;
    harp synthPatch:"Pluck";
    BEGIN;
    int step;
    repeat 8 { harp (2) freq:c4 ~ step; step = step + 3; t + .25; }
"#;

fn main() -> Result<(), Error> {
    let piece = Piece::parse("harp.score".as_ref(), SCORE.as_bytes())?;
    let mut options = RenderOptions::default();
    options.rate_hz = 44_100;
    let go_on = |_share_done| ControlFlow::Continue(());

    let mut frames: Vec<Frame> = Vec::new();
    let summary = render(&piece, &options, &mut frames, &go_on)?;
    println!("{} notes in {} frames, peak {:.2}", summary.notes, frames.len(), summary.peak);

    let mut file = WavWriter::create("render_piece.wav".as_ref(), SampleFormat::Int16)?;
    render(&piece, &options, &mut file, &go_on)?;
    file.finish()?;
    Ok(())
}
