//! Tuning by MIDI's messages, and by an MTS-ESP master.

use std::ffi::{c_char, c_schar};
use std::path::Path;

use patchpoint_hosts::Tuning;

use crate::harness::{built, in_both_formats, is_child, isolated, pass_in_child_process};
use crate::{assert_pitch, send_midi, set, sine, wait};

in_both_formats!(isolated: tuning_messages_retune_held_notes_and_are_kept);

fn tuning_messages_retune_held_notes_and_are_kept(bundle: &Path) {
    const KEY_IN_REAL_TIME: &[u8] = &[0xF0, 0x7F, 0x7F, 8, 2, 0, 1, 69, 70, 0x20, 0, 0xF7];
    const OCTAVE_OF_CHANNEL_2: &[u8] =
        &[0xF0, 0x7E, 0x7F, 8, 8, 0, 0, 2, 64, 64, 64, 64, 64, 64, 64, 64, 64, 44, 64, 64, 0xF7];
    let (mut plugin, mut audio) = sine(bundle);
    send_midi(&mut *audio, &[[0x91, 69, 100]]);
    audio.tune(Tuning::SysEx(KEY_IN_REAL_TIME)).unwrap();
    assert_pitch(&mut *audio, 1.25);
    audio.tune(Tuning::SysEx(OCTAVE_OF_CHANNEL_2)).unwrap();
    assert_pitch(&mut *audio, 1.25);
    let saved = plugin.save().unwrap();
    plugin.deactivate(audio);

    let (mut plugin, mut audio) = sine(bundle);
    plugin.restore(&saved).unwrap();
    for (status, semitones) in [(0x91, -0.2), (0x90, 0.0)] {
        audio.reset();
        send_midi(&mut *audio, &[[status, 69, 100]]);
        assert_pitch(&mut *audio, semitones);
    }
    assert_eq!(plugin.audio_allocations(), 0);
    plugin.deactivate(audio);
}

/// The master's half of ODDSound's own library, which the plugin loads too.
struct Master(libloading::Library);

#[expect(unsafe_code, reason = "the library has a C interface")]
impl Master {
    fn new(path: &Path) -> Self {
        // SAFETY: it is libMTS.
        let master = Self(unsafe { libloading::Library::new(path) }.unwrap());
        master.function::<extern "C" fn()>("MTS_RegisterMaster")();
        master
    }

    fn function<F: Copy>(&self, name: &str) -> F {
        // SAFETY: each caller names the type that the library's header gives.
        *unsafe { self.0.get(name) }.unwrap()
    }

    fn tune(&self, semitones: f64, channel: Option<c_schar>) {
        let hertz = 440.0 * (semitones / 12.0).exp2();
        let Some(channel) = channel else {
            return self.function::<extern "C" fn(f64, c_char)>("MTS_SetNoteTuning")(hertz, 69);
        };
        self.function::<extern "C" fn(bool, c_schar)>("MTS_SetMultiChannel")(true, channel);
        self.function::<extern "C" fn(f64, c_char, c_schar)>("MTS_SetMultiChannelNoteTuning")(
            hertz, 69, channel,
        );
    }
}

impl Drop for Master {
    fn drop(&mut self) {
        self.function::<extern "C" fn()>("MTS_DeregisterMaster")();
    }
}

/// The library's memory is shared by the whole machine, so one test has both formats.
#[test]
#[cfg(target_os = "linux")]
fn an_mts_esp_master_retunes_a_held_note() {
    let Some(library) = built("mts-esp/libMTS.so") else { return };
    if !is_child() {
        return pass_in_child_process(&[("PATCHPOINT_MTS_LIBRARY", library.as_os_str())]);
    }
    for bundle in
        ["bundled/Patchpoint.clap", "bundled/Patchpoint.vst3"].into_iter().filter_map(built)
    {
        let (mut plugin, mut audio) = sine(&bundle);
        send_midi(&mut *audio, &[[0x92, 69, 100]]);
        assert_pitch(&mut *audio, 0.0);
        let master = Master::new(&library);
        for (semitones, channel) in [(0.37, None), (-7.21, None), (3.5, Some(2))] {
            master.tune(semitones, channel);
            assert_pitch(&mut *audio, semitones);
        }
        for (text, semitones) in [("Off", 0.0), ("On", 3.5)] {
            set(&mut *plugin, &mut *audio, &[("MTS-ESP", text)]);
            assert_pitch(&mut *audio, semitones);
        }
        audio.reset();
        master.function::<extern "C" fn(bool, c_char, c_schar)>("MTS_FilterNote")(true, 69, -1);
        send_midi(&mut *audio, &[[0x90, 69, 100]]);
        assert_eq!(wait(&mut *audio, 0.1).peak(), 0.0, "the master leaves this key silent");
        drop(master);
        send_midi(&mut *audio, &[[0x90, 69, 100]]);
        assert_pitch(&mut *audio, 0.0);
        assert_eq!(plugin.audio_allocations(), 0);
        plugin.deactivate(audio);
    }
}
