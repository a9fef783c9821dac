//! Plays what players do on every preset. `PATCHPOINT_PLAYER_SEEDS` asks for more than one seed.

mod faults;
mod scene;
mod stage;

use fastrand::Rng;
use faults::{Fault, Finding, Heard, LastNote};
use patchpoint_engine::Synth;
use patchpoint_engine::sound::{Param, Sound};
use patchpoint_presets::Preset;
use scene::{Action, Gesture, Scene};
use stage::{as_sine, dry, play};

use crate::take::RATE;
use crate::with_each_preset;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Mode {
    Poly,
    Mono,
    Legato,
}

fn mode(sound: &Sound) -> Mode {
    [Mode::Poly, Mode::Mono, Mode::Legato][sound.get(Param::Mode) as usize]
}

fn hear<'a>(synth: &mut Synth, sound: &Sound, scene: &'a Scene) -> Heard<'a> {
    let alone = (0..scene.onsets.len()).map(|index| play(synth, sound, &scene.alone(index)));
    let alone = alone.collect();
    let at_top = scene.at_top().map(|scene| play(synth, sound, &scene));
    Heard { scene, whole: play(synth, sound, scene), alone, at_top }
}

fn last_note(synth: &mut Synth, sound: &Sound, scene: &Scene) -> LastNote {
    let onset = scene.last_onset();
    let sound = &mut sound.clone();
    // Under a glide a vibrato runs on, and under a slow attack the last note's tail does.
    sound.set(Param::VibratoOn, 0.0);
    sound.set(Param::AmpAttack, sound.get(Param::AmpAttack).min(0.1));
    let mut own = play(synth, sound, scene);
    if mode(sound) == Mode::Poly {
        let others = play(synth, sound, &scene.without_last_note());
        own.samples.iter_mut().zip(others.samples).for_each(|(sample, other)| *sample -= other);
    }
    let alone = play(synth, sound, &scene.alone(scene.onsets.len() - 1));
    let [own, alone] = [own, alone]
        .map(|note| note.span(onset.seconds + LastNote::SETTLED_SECONDS..scene.seconds));
    LastNote { own, alone, key: onset.key, seconds: onset.seconds }
}

fn examine(
    synth: &mut Synth,
    sound: &Sound,
    is_drum: bool,
    scene: &Scene,
) -> Vec<(Fault, Finding)> {
    let heard = hear(synth, sound, scene);
    let mut findings = vec![(Fault::Click, heard.click()), (Fault::Thump, heard.thump(is_drum))];
    let sine = as_sine(sound);
    let heard = hear(synth, &sine, scene);
    findings.push((Fault::Click, heard.click()));
    // Several notes at once would beat.
    if mode(sound) != Mode::Poly {
        let is_legato = mode(sound) == Mode::Legato;
        let envelope = sound.get(Param::PitchEnvelopeOn) * sound.get(Param::PitchEnvelope).abs();
        let jump = heard.pitch_jump(is_legato, sound.get(Param::Glide).into(), envelope.into());
        findings.push((Fault::PitchJump, jump));
        findings.push((Fault::LevelJump, heard.level_jump(is_legato)));
        findings.push((Fault::Burst, heard.burst(is_legato)));
    }
    findings.push((Fault::OtherPitch, last_note(synth, &sine, scene).other_pitch()));
    let note = last_note(synth, &dry(sound), scene);
    findings.push((Fault::OtherLevel, note.other_level()));
    findings.push((Fault::OtherTimbre, note.other_timbre()));
    findings
}

/// Each gesture once. Half of them are in the preset's own mode, and the rest in any.
fn play_preset(synth: &mut Synth, preset: &Preset, seed: u64) -> Vec<(Fault, f64, String)> {
    let name = &preset.about.name;
    let mut random = Rng::with_seed(
        name.bytes().fold(seed, |sum, byte| sum.wrapping_mul(257) ^ u64::from(byte)),
    );
    let is_drum = !preset.about.pitched || preset.about.tags.iter().any(|tag| tag == "drum");
    let mut all = Vec::new();
    for gesture in Gesture::ALL {
        let mut sound = preset.sound;
        if random.bool() {
            sound.set(Param::Mode, random.u8(..3).into());
        }
        let mode = mode(&sound);
        let scene = Scene::new(gesture, mode != Mode::Poly, random.fork());
        for (fault, (figure, seconds)) in examine(synth, &sound, is_drum, &scene) {
            all.push((
                fault,
                figure,
                format!("{name}, seed {seed}, {gesture:?} in {mode:?} at {seconds:.3} s"),
            ));
        }
    }
    all
}

#[test]
fn the_player_finds_each_fault_that_is_put_in() {
    let synth = &mut Synth::new(RATE);
    let mut sound = as_sine(&Sound::default());
    sound.set(Param::Mode, 1.0);
    let scene = Scene::new(Gesture::Restrikes, true, Rng::with_seed(0));
    let seconds = scene.last_onset().seconds;
    let clean = hear(synth, &sound, &scene);
    let damaged = |from_seconds: f64, damage: fn(usize, f32) -> f32| {
        let mut whole = clean.whole.clone();
        let rest = &mut whole.samples[((seconds + from_seconds) * RATE) as usize..];
        rest.iter_mut().enumerate().for_each(|(index, sample)| *sample = damage(index, *sample));
        Heard { whole, ..clean.clone() }
    };
    let mut changed = |action| {
        let mut changed = scene.clone();
        changed.actions.push((seconds + 0.1, action));
        let whole = play(synth, &sound, &changed);
        let [own, alone] =
            [&whole, &clean.whole].map(|note| note.span(seconds + 0.3..scene.seconds));
        let note = LastNote { own, alone, key: scene.last_onset().key, seconds };
        (Heard { whole, ..clean.clone() }, note)
    };
    let found = [
        (
            Fault::Click,
            damaged(0.2, |index, sample| sample + if index == 0 { 0.003 } else { 0.0 }).click(),
        ),
        (Fault::Thump, damaged(0.2, |_, sample| sample + 0.02).thump(false)),
        (Fault::Burst, damaged(0.0, |_, sample| 8.0 * sample).burst(false)),
        (Fault::LevelJump, damaged(0.2, |_, sample| sample / 5.0).level_jump(false)),
        (Fault::PitchJump, changed(Action::Turn(Param::Pitch, 3.0)).0.pitch_jump(false, 0.0, 0.0)),
        (Fault::OtherLevel, changed(Action::Turn(Param::Level, -6.0)).1.other_level()),
        (Fault::OtherTimbre, changed(Action::Turn(Param::WaveA, 1.0)).1.other_timbre()),
        (Fault::OtherPitch, changed(Action::Turn(Param::Fine, 15.0)).1.other_pitch()),
    ];
    assert!(found.iter().all(|(fault, (figure, _))| *figure > fault.limit()), "{found:?}");
}

#[test]
fn every_preset_plays_cleanly() {
    let seeds = std::env::var("PATCHPOINT_PLAYER_SEEDS").map_or(1, |text| text.parse().unwrap());
    let found = with_each_preset(|synth, preset| {
        (0..seeds).flat_map(|seed| play_preset(synth, preset, seed)).collect::<Vec<_>>()
    });
    let mut found = found.concat();
    found.sort_by(|one, other| other.1.total_cmp(&one.1));
    for fault in Fault::ALL {
        let (_, figure, place) = found.iter().find(|found| found.0 == fault).unwrap();
        println!("{fault:?}: at most {figure:.2} of {} ({place})", fault.limit());
    }
    found.retain(|(fault, figure, _)| figure.is_nan() || *figure > fault.limit());
    let lines: Vec<_> = found
        .iter()
        .map(|(fault, figure, place)| format!("{fault:?} {figure:.2}: {place}"))
        .collect();
    assert!(lines.is_empty(), "{} faults:\n{}", lines.len(), lines.join("\n"));
}
