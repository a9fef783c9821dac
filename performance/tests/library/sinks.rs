//! Memory, a WAV file and an application's own sink.

use std::io;

use patchpoint_performance::{SampleFormat, Sink, WavWriter};

use super::*;

fn two_notes() -> Piece {
    score("Pluck", "p (1) freq:a3 bearing:-20; t 9; p (1) freq:e4;")
}

#[test]
fn memory_and_a_file_get_the_frames_that_the_summary_describes() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    let mut writer = WavWriter::create(&path, SampleFormat::Float32).unwrap();
    let summary = render(&two_notes(), &at_rate(RATE_HZ), &mut writer, &go_on).unwrap();
    assert!(!path.exists());
    assert_eq!(f64::from(writer.finish().unwrap()), summary.peak);

    let mut reader = hound::WavReader::open(path).unwrap();
    let stored: Vec<f32> = reader.samples().map(Result::unwrap).collect();
    let frames = frames_of(&two_notes());
    assert_eq!(reader.spec().sample_rate, RATE_HZ);
    assert!(stored == frames.as_flattened());
    assert_eq!(summary.seconds, frames.len() as f64 / f64::from(RATE_HZ));
    let peak = stored.iter().map(|sample| sample.abs()).fold(0.0, f32::max);
    assert!(peak > 0.01 && summary.peak == f64::from(peak));
}

#[test]
fn a_sink_is_told_what_is_coming_and_its_failure_ends_the_rendering() {
    #[derive(Default)]
    struct BrokenPipe {
        announced: Option<(u32, u64)>,
        writes: usize,
    }

    impl Sink for BrokenPipe {
        fn begin(&mut self, rate_hz: u32, least_frames: u64) -> Result<(), Error> {
            self.announced = Some((rate_hz, least_frames));
            Ok(())
        }

        fn write(&mut self, _: &[Frame]) -> Result<(), Error> {
            self.writes += 1;
            Err(Error::Sink(io::Error::from(io::ErrorKind::BrokenPipe).into()))
        }
    }

    let mut sink = BrokenPipe::default();
    let outcome = render(&two_notes(), &at_rate(RATE_HZ), &mut sink, &go_on);
    assert!(matches!(outcome, Err(Error::Sink(cause)) if cause.is::<io::Error>()));
    assert_eq!(sink.announced, Some((RATE_HZ, 80_000)));
    assert_eq!(sink.writes, 1);
}
