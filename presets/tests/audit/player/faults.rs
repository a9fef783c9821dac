//! The faults that are looked for. Each figure is how far a performance goes beyond what its notes
//! do by themselves.

use std::ops::Range;

use patchpoint_measure::{Signal, decibels, key_hertz};

use super::scene::{LAST_NOTE_SECONDS, Onset, Scene};

/// What lies under this is not judged.
const FAINT_DBFS: f64 = -70.0;
const ATTACK_SECONDS: f64 = 0.035;
const CLICK_SECONDS: f64 = 0.002;
/// The furthest that one note of a scene lies from the one before.
const WIDEST_SEMITONES: f64 = 28.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Click,
    Thump,
    Burst,
    LevelJump,
    PitchJump,
    OtherLevel,
    OtherTimbre,
    OtherPitch,
}

impl Fault {
    pub const ALL: [Self; 8] = [
        Self::Click,
        Self::Thump,
        Self::Burst,
        Self::LevelJump,
        Self::PitchJump,
        Self::OtherLevel,
        Self::OtherTimbre,
        Self::OtherPitch,
    ];

    /// In semitones for a pitch, and otherwise in dB.
    pub fn limit(self) -> f64 {
        match self {
            Self::Click => 10.0,
            Self::Thump | Self::LevelJump => 6.0,
            Self::Burst | Self::OtherTimbre => 3.0,
            Self::OtherLevel => 1.5,
            Self::PitchJump => 0.3,
            Self::OtherPitch => 0.1,
        }
    }
}

/// A figure, and the second at which it was found.
pub type Finding = (f64, f64);

/// A scene as it was played, and each of its notes alone, at the same time.
#[derive(Clone)]
pub struct Heard<'a> {
    pub scene: &'a Scene,
    pub whole: Signal,
    pub alone: Vec<Signal>,
    pub at_top: Option<Signal>,
}

fn most<'a>(values: impl IntoIterator<Item = &'a f64>) -> f64 {
    values.into_iter().copied().fold(f64::MIN, f64::max)
}

fn worst(findings: impl Iterator<Item = Finding>) -> Finding {
    findings.max_by(|one, other| one.0.total_cmp(&other.0)).unwrap_or((f64::MIN, 0.0))
}

fn sum_db(one: f64, other: f64) -> f64 {
    decibels(10_f64.powf(one / 20.0) + 10_f64.powf(other / 20.0))
}

/// For each two milliseconds of treble, how far it stands over the 30 before and after it.
fn clicks(signal: &Signal, floor_db: impl Fn(f64, f64) -> f64) -> Vec<Finding> {
    let levels = signal.peaks_db(CLICK_SECONDS);
    let treble = treble_db(signal);
    let stand_out = |at: usize| {
        let seconds = at as f64 * CLICK_SECONDS;
        let around = most(treble[at - 15..at - 1].iter().chain(&treble[at + 3..at + 15]));
        let floor_db = floor_db(seconds, most(&levels[at - 5..at + 5])).max(FAINT_DBFS - 20.0);
        (treble[at] - around.max(floor_db), seconds)
    };
    (15..treble.len() - 15).map(stand_out).collect()
}

fn treble_db(signal: &Signal) -> Vec<f64> {
    signal.above(10_000.0).peaks_db(CLICK_SECONDS)
}

/// The steps in level from each 5 ms to the next.
fn level_steps(signal: &Signal) -> Vec<Finding> {
    const STEP_SECONDS: f64 = 0.005;
    let levels = signal.peaks_db(STEP_SECONDS);
    let steps = levels.windows(2).map(|pair| pair[1].max(FAINT_DBFS) - pair[0].max(FAINT_DBFS));
    steps.zip(1..).map(|(step, at)| (step.abs(), f64::from(at) * STEP_SECONDS)).collect()
}

/// The steps in pitch from each cycle of a sine to the next, with the time from one to the other.
fn pitch_steps(signal: &Signal) -> Vec<(f64, Range<f64>)> {
    const STEP_SECONDS: f64 = 0.005;
    let levels = signal.peaks_db(STEP_SECONDS);
    let is_heard = |Range { start, end }: &Range<f64>| {
        let near =
            levels.get((start / STEP_SECONDS - 2.0) as usize..(end / STEP_SECONDS + 3.0) as usize);
        near.is_some_and(|near| near.iter().all(|&level| level > FAINT_DBFS + 10.0))
    };
    let cycles = signal.cycle_pitches();
    let steps = cycles.windows(2).map(|pair| ((pair[1].1 - pair[0].1).abs(), pair[0].0..pair[1].0));
    steps.filter(|(_, seconds)| is_heard(seconds)).collect()
}

impl Heard<'_> {
    /// Each note alone, with its onset.
    fn notes(&self) -> impl Iterator<Item = (&Signal, &Onset)> {
        let at_top = self.at_top.iter().zip(&self.scene.onsets);
        self.alone.iter().zip(&self.scene.onsets).chain(at_top)
    }

    /// The most that any note alone has of something, once its attack is over.
    fn own(&self, findings: impl Fn(&Signal) -> Vec<Finding>) -> f64 {
        let settled = self.notes().flat_map(|(note, onset)| {
            findings(note)
                .into_iter()
                .filter(|(_, seconds)| *seconds > onset.seconds + ATTACK_SECONDS)
        });
        worst(settled).0.max(0.0)
    }

    /// The notes that are struck. In Legato they overlap no other that still sounds.
    fn struck(&self, is_legato: bool) -> impl Iterator<Item = (usize, Onset)> {
        self.scene.onsets.iter().copied().enumerate().filter(move |(_, onset)| {
            let before = self.whole.span(onset.seconds - 0.005..onset.seconds);
            !(is_legato && onset.overlaps && before.level_db() > FAINT_DBFS)
        })
    }

    fn attack_at(&self, seconds: f64) -> Option<usize> {
        let attack = -0.005..ATTACK_SECONDS;
        self.scene.onsets.iter().rposition(|onset| attack.contains(&(seconds - onset.seconds)))
    }

    /// A moment of treble that is neither a note's own attack nor masked.
    pub fn click(&self) -> Finding {
        let trebles: Vec<_> = self.alone.iter().map(treble_db).collect();
        let floor_db = |seconds: f64, level_db: f64| {
            let place = |seconds: f64| (seconds / CLICK_SECONDS) as usize;
            let newest = self.scene.onsets.iter().rposition(|onset| onset.seconds < seconds);
            let own_db = newest.map_or(f64::MIN, |index| trebles[index][place(seconds)]);
            let Some(index) = self.attack_at(seconds) else { return own_db.max(level_db - 60.0) };
            let attack =
                &trebles[index][..place(self.scene.onsets[index].seconds + ATTACK_SECONDS)];
            // A pitch that changes at once leaves a corner in the wave.
            most(attack).max(own_db).max(level_db - 40.0)
        };
        let (figure, seconds) = worst(clicks(&self.whole, floor_db).into_iter());
        (figure - self.own(|note| clicks(note, |_, level_db| level_db - 60.0)), seconds)
    }

    /// A peak far below the lowest note, against 30 dB under the sound.
    pub fn thump(&self, is_drum: bool) -> Finding {
        let thumps = |signal: &Signal| {
            const STEP_SECONDS: f64 = 0.02;
            let levels = signal.peaks_db(STEP_SECONDS);
            let bass = signal.below(30.0).peaks_db(STEP_SECONDS);
            let over = |at: usize| bass[at] - (most(&levels[at - 4..=at]) - 30.0).max(FAINT_DBFS);
            (4..bass.len()).map(|at| (over(at), at as f64 * STEP_SECONDS)).collect::<Vec<_>>()
        };
        // A drum's thump is meant, and so is a bell's partial that hums on down there.
        let meant_from_seconds = if is_drum { 0.0 } else { 0.15 };
        let meant = self.notes().flat_map(|(note, onset)| {
            thumps(note)
                .into_iter()
                .filter(move |(_, seconds)| *seconds > onset.seconds + meant_from_seconds)
        });
        let (figure, seconds) = worst(thumps(&self.whole).into_iter());
        (figure - worst(meant).0.max(0.0), seconds)
    }

    /// A note that begins louder than what sounded and the note alone together.
    pub fn burst(&self, is_legato: bool) -> Finding {
        worst(self.struck(is_legato).map(|(index, onset)| {
            let start = onset.seconds;
            let peak_db = |signal: &Signal, seconds| decibels(signal.span(seconds).peak());
            let before = peak_db(&self.whole, start - 0.02..start);
            let expected = sum_db(before, peak_db(&self.alone[index], start..start + 0.05));
            (peak_db(&self.whole, start..start + 0.05) - expected.max(FAINT_DBFS), start)
        }))
    }

    /// A step in level outside an attack, beyond the greatest that a note alone takes.
    pub fn level_jump(&self, is_legato: bool) -> Finding {
        let is_attack = |seconds| {
            let attack = self.attack_at(seconds);
            self.struck(is_legato).any(|(index, _)| attack == Some(index))
        };
        let (figure, seconds) =
            worst(level_steps(&self.whole).into_iter().filter(|step| !is_attack(step.1)));
        (figure - self.own(level_steps), seconds)
    }

    /// A step in a sine's pitch, beyond a glide's own and the greatest that a note alone takes. A note
    /// that does not glide may jump, and one that is struck starts its pitch envelope.
    pub fn pitch_jump(
        &self,
        is_legato: bool,
        glide_seconds: f64,
        envelope_semitones: f64,
    ) -> Finding {
        let own = self
            .notes()
            .flat_map(|(note, _)| pitch_steps(note))
            .fold(0.0, |most, step| step.0.max(most));
        worst(pitch_steps(&self.whole).into_iter().filter_map(|(semitones, seconds)| {
            let onset = self.attack_at(seconds.end).map(|index| self.scene.onsets[index]);
            let glides =
                glide_seconds > 0.0 && onset.is_none_or(|onset| onset.overlaps || !is_legato);
            let allowed = match onset {
                Some(_) if !glides => return None,
                Some(_) if !is_legato => own + envelope_semitones,
                _ => own,
            };
            let glided = if glides {
                WIDEST_SEMITONES * (seconds.end - seconds.start) / glide_seconds
            } else {
                0.0
            };
            Some((semitones - allowed - glided, seconds.end))
        }))
    }
}

/// The scene's last note, and the same note alone.
pub struct LastNote {
    pub own: Signal,
    pub alone: Signal,
    pub key: u8,
    pub seconds: f64,
}

impl LastNote {
    /// From here on in the note, what came before it should be forgotten.
    pub const SETTLED_SECONDS: f64 = LAST_NOTE_SECONDS / 2.0;

    fn finding(&self, figure: f64) -> Finding {
        (if self.alone.level_db() > FAINT_DBFS { figure.abs() } else { 0.0 }, self.seconds)
    }

    pub fn other_level(&self) -> Finding {
        self.finding(self.own.level_db() - self.alone.level_db())
    }

    /// The greatest difference in any half octave that is within 30 dB of the whole.
    pub fn other_timbre(&self) -> Finding {
        let floor_db = (self.alone.level_db() - 30.0).max(FAINT_DBFS);
        let [own, alone] = [&self.own, &self.alone].map(Signal::spectrum);
        let edge = |band: i32| key_hertz(f64::from(self.key) + 6.0 * f64::from(band) - 2.5);
        let gaps = (0..12).map(|band| {
            let [own, alone] =
                [&own, &alone].map(|note| note.band_db(edge(band)..edge(band + 1)).max(floor_db));
            (own - alone).abs()
        });
        self.finding(gaps.fold(0.0, f64::max))
    }

    /// In the mean pitch of two sines.
    pub fn other_pitch(&self) -> Finding {
        let levels = self.alone.peaks_db(0.01);
        let heard_seconds =
            0.01 * levels.iter().take_while(|&&level| level > FAINT_DBFS).count() as f64;
        let [own, alone] = [&self.own, &self.alone].map(|note| {
            let mut cycles = note.cycle_pitches();
            cycles.retain(|cycle| cycle.0 < heard_seconds);
            cycles.iter().map(|cycle| cycle.1).sum::<f64>() / cycles.len().max(1) as f64
        });
        self.finding(own - alone)
    }
}
