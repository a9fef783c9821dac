//! Scores that ask for too much. `tests/fuzz` has the damaged kind.

use std::sync::atomic::{AtomicBool, Ordering};

use super::*;

/// Plays a piece's first two grains.
fn assert_plays(piece: &Piece) {
    let has_reported = AtomicBool::new(false);
    let progress = |_| match has_reported.swap(true, Ordering::Relaxed) {
        false => ControlFlow::Continue(()),
        true => ControlFlow::Break(()),
    };
    let outcome = render(piece, &at_rate(16_000), &mut Vec::new(), &progress);
    assert!(matches!(outcome, Err(Error::Interrupted)));
}

#[test]
fn extreme_parameters_never_panic() {
    let names = "freq freq0 amp amp0 ampAtt ampRel freqAtt velocity velocitySensitivity bearing \
        pitchBend portamento waveLen phase svibAmp svibFreq rvibAmp cRatio m1Ratio m2Ratio m1Ind \
        m1Ind0 m2Ind bright noiseAmp sustain decay pickNoise keyNum";
    let values = ["0", "-1", "1e9", "-1e9", "1e-300", "1", ".01", "30000"];
    let mut random = fastrand::Rng::with_seed(7);
    for patch in ["Simp", "DBWave2vi", "DBFm1vi", "Fm2cnvi", "Fm2pnvi", "Pluck", "Shapev", "Flute"]
    {
        let mut body = String::new();
        for number in 0..300 {
            let mut value = || random.choice(values).unwrap();
            let head = ["noteOn", "noteUpdate", "noteOn", "noteOff"][number % 4];
            let envelope =
                format!("[({0},{1},{2})|(1e9,{3})]", number % 2, value(), value(), value());
            let slot = ["amp", "freq", "m1Ind", "noiseAmp", "waveform"][number % 5];
            body += &format!("t + .003; p ({head} {}) {slot}Env:{envelope} ", number / 6);
            body += &format!("waveform0:[{{{},{}}}] waveform:\"0SA\" ", value(), value());
            for name in names.split(' ') {
                if random.u8(..6) == 0 {
                    body += &format!("{name}:{}, ", random.choice(values).unwrap());
                }
            }
            body += ";\n";
        }
        assert_plays(&score(patch, &body));
    }
}

#[test]
fn thousands_of_notes_at_one_time_are_played_in_order() {
    let burst = "repeat 9000 { p (noteUpdate) freq:100 + 900 * ran; }";
    let last = "p (noteUpdate) freq:300; p (.2);";
    let alone = frames_of(&score("Simp", last));
    assert!(alone.iter().any(|frame| frame[0] > 0.05));
    assert!(frames_of(&score("Simp", &format!("{burst} {last}"))) == alone);
}
