//! Playing a scene on a sound, and the plainer forms of a sound that show a fault more clearly.

use patchpoint_engine::Synth;
use patchpoint_engine::sound::{Param, SlotParams, Sound};
use patchpoint_measure::Signal;

use super::scene::{Action, Scene};
use crate::take::{RATE, Take};

/// The mean of both channels.
pub fn play(synth: &mut Synth, sound: &Sound, scene: &Scene) -> Signal {
    let mut signal = Take::new(synth, sound, &[], 0.0).mono();
    let mut play_until = |synth: &mut Synth, seconds: f64| {
        let samples = (seconds * RATE) as usize - signal.samples.len();
        signal.samples.extend(Take::more(synth, &[], (samples as f64 + 0.5) / RATE).mono().samples);
    };
    for &(seconds, action) in scene.actions.iter().filter(|(seconds, _)| *seconds < scene.seconds) {
        play_until(synth, seconds);
        match action {
            Action::Play(event) => synth.send(event),
            Action::Turn(param, value) => {
                let mut sound = *synth.sound();
                sound.set(param, value);
                synth.set_sound(&sound);
            }
        }
    }
    play_until(synth, scene.seconds);
    signal
}

fn set_to_default(sound: &mut Sound, params: &[Param]) {
    params.iter().for_each(|&param| sound.set(param, param.spec().default));
}

/// With no effects and no unison, whose echoes and beats depend on all that went before, and with
/// voices enough for every note.
pub fn dry(sound: &Sound) -> Sound {
    let mut dry = *sound;
    set_to_default(&mut dry, &[Param::Chorus, Param::Delay, Param::Reverb]);
    set_to_default(&mut dry, &[Param::Unison, Param::Voices]);
    for slot in SlotParams::ALL {
        if sound.routes().any(|route| route.amount == slot.amount && route.target.is_of_effects()) {
            set_to_default(&mut dry, &[slot.source, slot.target, slot.amount]);
        }
    }
    dry
}

/// A sine with the sound's pitch, level and modulation. Each of its cycles can be measured.
pub fn as_sine(sound: &Sound) -> Sound {
    let mut sine = dry(sound);
    set_to_default(&mut sine, &[Param::Filter, Param::MorphOn, Param::Vintage]);
    for (param, choice) in [(Param::Model, "Wave"), (Param::WaveA, "Sine")] {
        sine.set(param, param.spec().parse(choice).unwrap());
    }
    sine
}
