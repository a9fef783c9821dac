//! Every parameter. Hosts' parameters, preset keys, tooltips and the reference page all come from here.
//!
//! Ids, ranges, curves, defaults and the order of choices are permanent: projects and presets store them.

use super::choices::*;
use super::ranges::*;
use super::spec::Curve::*;
use super::spec::Spec;
use super::spec::Unit::*;

const SLOT_SOURCE: Spec = choice(SOURCE_NAMES, 0, "What modulates.");
const SLOT_TARGET: Spec = choice(TARGET_NAMES, 0, "What is modulated.");
const SLOT_AMOUNT: Spec =
    bipolar(0.0, "The share of the target's travel that the source moves it by.");

macro_rules! parameters {
    ($($group:literal { $($variant:ident $id:literal $name:literal: $spec:expr,)* })*) => {
        /// A parameter. [`Param::spec`] describes it.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Param {
            $($(#[doc = $name] $variant,)*)*
        }

        impl Param {
            /// Every parameter, group by group.
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            pub(super) const fn name(self) -> &'static str {
                [$($($name,)*)*][self as usize]
            }
        }

        pub(super) static SPECS: [Spec; Param::ALL.len()] = [$($(Spec { id: $id, name: $name, group: $group, ..$spec },)*)*];
    };
}

parameters! {
    "Voice" {
        Model "model" "Model": choice(MODELS, 0, "The way the sound is made.").at_note_on(),
        Level "level" "Level": linear(Decibels, [-48.0, 6.0], -4.0, "The level of each note. At the bottom it is silent."),
        Velocity "velocity" "Velocity": percent(50.0, "How much softer a soft note is."),
        Pitch "pitch" "Pitch": linear(Semitones, [-48.0, 48.0], 0.0, "Transposes the sound."),
        Fine "fine" "Fine": linear(Cents, [-100.0, 100.0], 0.0, "Tunes the sound."),
        Pan "pan" "Pan": bipolar(0.0, "From left to right."),
        Spread "spread" "Spread": percent(0.0, "Fans unison voices out to both sides. Without unison, it puts low keys left and high keys right."),
        Unison "unison" "Unison": Spec::new(Whole, None, [1.0, 4.0], 1.0, "The voices that each note plays.").at_note_on(),
        Detune "detune" "Detune": power(2, Cents, 100.0, 10.0, "How far the outer unison voices are from the pitch."),
        Mode "mode" "Mode": choice(MODES, 0, "Poly plays chords. Mono plays one note. Legato does too, and does not restart for overlapping keys.").at_note_on(),
        Glide "glide" "Glide": power(3, Seconds, 5.0, 0.0, "The time from the last note's pitch to the new one. In Legato, only overlapping keys glide.").at_note_on(),
        Voices "voices" "Voices": Spec::new(Whole, None, [1.0, 256.0], 64.0, "The most notes at once.").at_note_on(),
        Vintage "vintage" "Vintage": switch(false, "Truncating oscillators on 256-word tables, and 16-bit output, as on the NeXT.").at_note_on(),
        KeyDecay "key_decay" "Key Decay": percent(0.0, "Shortens every decay towards the high keys. At 100% it halves with each octave."),
    }
    "Amp Envelope" {
        AmpAttack "amp_attack" "Amp Attack": attack(0.005, "The time the level takes to rise."),
        AmpDecay "amp_decay" "Amp Decay": time(0.8, "The time it then takes to reach the sustain level."),
        AmpSustain "amp_sustain" "Amp Sustain": percent(70.0, "The level it holds while the key is down."),
        AmpRelease "amp_release" "Amp Release": time(0.25, "The time it takes to fall after the key is let go."),
    }
    "Tone Envelope" {
        ToneAttack "tone_attack" "Tone Attack": attack(0.005, "The time the first index, the morph or the breath takes to rise."),
        ToneDecay "tone_decay" "Tone Decay": time(0.8, "The time it then takes to reach the sustain level."),
        ToneSustain "tone_sustain" "Tone Sustain": percent(50.0, "The level it holds while the key is down."),
        ToneRelease "tone_release" "Tone Release": time(0.4, "The time it takes to fall after the key is let go."),
    }
    "Tone Envelope 2" {
        Tone2Attack "tone2_attack" "Tone 2 Attack": attack(0.005, "The time the second FM index takes to rise."),
        Tone2Decay "tone2_decay" "Tone 2 Decay": time(0.8, "The time it then takes to reach the sustain level."),
        Tone2Sustain "tone2_sustain" "Tone 2 Sustain": percent(50.0, "The level it holds while the key is down."),
        Tone2Release "tone2_release" "Tone 2 Release": time(0.4, "The time it takes to fall after the key is let go."),
    }
    "FM" {
        FmRouting "fm_routing" "FM Routing": choice(ROUTINGS, 0, "One modulator, or a second one into the first (Cascade) or beside it (Parallel).").at_note_on(),
        CarrierWave "carrier_wave" "Carrier Wave": waveform(0, "The waveform that is heard."),
        CarrierRatio "carrier_ratio" "Carrier Ratio": ratio(1.0),
        Mod1Wave "mod1_wave" "Mod 1 Wave": waveform(0, "The modulator's waveform."),
        Mod1Ratio "mod1_ratio" "Mod 1 Ratio": ratio(1.0),
        Mod1Detune "mod1_detune" "Mod 1 Detune": linear(Hertz, [-10.0, 10.0], 0.0, "Added to the modulator's frequency, so that it beats alike on every key."),
        Mod1Index "mod1_index" "Mod 1 Index": power(2, None, 25.0, 1.0, "The depth of modulation at the top of its envelope. More is brighter."),
        Mod2Wave "mod2_wave" "Mod 2 Wave": waveform(0, "The modulator's waveform."),
        Mod2Ratio "mod2_ratio" "Mod 2 Ratio": ratio(2.0),
        Mod2Detune "mod2_detune" "Mod 2 Detune": linear(Hertz, [-10.0, 10.0], 0.0, "Added to the modulator's frequency, so that it beats alike on every key."),
        Mod2Index "mod2_index" "Mod 2 Index": power(2, None, 25.0, 1.0, "The depth of modulation at the top of its envelope. More is brighter."),
        FmVelocity "fm_velocity" "FM Velocity": percent(50.0, "How much lower the indices are on a soft note."),
        FmKeyScaling "fm_key_scaling" "FM Key Scaling": bipolar(-20.0, "Changes the indices from middle C on. At -100% they halve with each octave up."),
        FeedbackOn "feedback_on" "Feedback On": switch(false, "Loads an oscillator with feedback as the top modulator.").at_note_on(),
        Feedback "feedback" "Feedback": percent(40.0, "Turns the top modulator from a sine towards a sawtooth, and then noise."),
        NoiseOn "noise_on" "Noise On": switch(false, "Loads a noise source into the top modulators.").at_note_on(),
        Noise "noise" "Noise": percent(30.0, "From breathiness to pure noise."),
    }
    "Wave" {
        WaveA "wave_a" "Wave A": waveform(2, "The first table."),
        MorphOn "morph_on" "Morph On": switch(false, "Loads a second oscillator, to morph to.").at_note_on(),
        WaveB "wave_b" "Wave B": waveform(3, "The second table."),
        Morph "morph" "Morph": percent(0.0, "The share of the second table."),
        MorphEnvelope "morph_envelope" "Morph Envelope": bipolar(100.0, "How far the tone envelope moves the morph."),
    }
    "Pluck" {
        PluckBrightness "pluck_brightness" "Pluck Brightness": percent(65.0, "From a fingertip to a plectrum."),
        PluckVelocity "pluck_velocity" "Pluck Velocity": percent(50.0, "How much duller a soft note is."),
        PluckDecay "pluck_decay" "Pluck Decay": exponential(Seconds, [0.05, 60.0], 5.0, "The time in which the string falls by 60 dB."),
        PluckSustain "pluck_sustain" "Pluck Sustain": percent(50.0, "How long the treble lasts."),
        PluckDamping "pluck_damping" "Pluck Damping": exponential(Seconds, [0.02, 60.0], 0.3, "The time in which the string falls by 60 dB after the key is let go."),
        PluckPosition "pluck_position" "Pluck Position": linear(Percent, [2.0, 50.0], 17.0, "Where the string is plucked, from the bridge to the middle.").at_note_on(),
        PluckNoise "pluck_noise" "Pluck Noise": percent(20.0, "The share of noise in the pluck.").at_note_on(),
        PluckScrape "pluck_scrape" "Pluck Scrape": power(3, Seconds, 2.0, 0.0, "How long the pick goes on feeding noise into the string.").at_note_on(),
    }
    "Shape" {
        ShapeCurve "shape_curve" "Shape Curve": waveform(2, "The harmonics that come out at full index."),
        ShapeIndex "shape_index" "Shape Index": percent(90.0, "The drive into the shaper at the top of the tone envelope."),
        ShapeEnvelope "shape_envelope" "Shape Envelope": percent(60.0, "The share of the index that the tone envelope controls."),
        ShapeVelocity "shape_velocity" "Shape Velocity": percent(30.0, "How much lower the index is on a soft note."),
    }
    "Wind" {
        WindPipe "wind_pipe" "Wind Pipe": choice(PIPES, 0, "A reed on a stopped pipe, or a jet on an open one.").at_note_on(),
        WindBreath "wind_breath" "Wind Breath": percent(60.0, "How hard it is blown. The tone envelope shapes the breath."),
        WindNoise "wind_noise" "Wind Noise": percent(25.0, "The turbulence in the breath."),
        WindBrightness "wind_brightness" "Wind Brightness": percent(50.0, "How much treble the pipe keeps."),
    }
    "Filter" {
        Filter "filter" "Filter": choice(FILTERS, 0, "The kind of filter, if any.").at_note_on(),
        Cutoff "cutoff" "Cutoff": exponential(Hertz, [20.0, 20_000.0], 2000.0, "The filter's frequency at middle C, with its envelope at 0."),
        Resonance "resonance" "Resonance": percent(10.0, "The height of the peak at the cutoff: Q from 0.7 to 20."),
        FilterEnvelope "filter_envelope" "Filter Envelope": linear(Octaves, [-8.0, 8.0], 0.0, "How far the envelope moves the cutoff."),
        FilterKey "filter_key" "Filter Key": linear(Percent, [-100.0, 200.0], 0.0, "How far the cutoff follows the key."),
        FilterVelocity "filter_velocity" "Filter Velocity": linear(Octaves, [0.0, 6.0], 0.0, "How much lower the cutoff is on the softest note."),
    }
    "Filter Envelope" {
        FilterAttack "filter_attack" "Filter Attack": attack(0.005, "The time the cutoff takes to rise."),
        FilterDecay "filter_decay" "Filter Decay": time(0.8, "The time it then takes to reach the sustain level."),
        FilterSustain "filter_sustain" "Filter Sustain": percent(30.0, "The level it holds while the key is down."),
        FilterRelease "filter_release" "Filter Release": time(0.4, "The time it takes to fall after the key is let go."),
    }
    "Pitch Envelope" {
        PitchEnvelopeOn "pitch_envelope_on" "Pitch Envelope On": switch(false, "Loads a pitch envelope.").at_note_on(),
        PitchEnvelope "pitch_envelope" "Pitch Envelope": linear(Semitones, [-24.0, 24.0], 12.0, "How far from the note the pitch goes before it settles."),
        PitchAttack "pitch_attack" "Pitch Attack": attack(0.0, "The time it takes to get there."),
        PitchDecay "pitch_decay" "Pitch Decay": time(0.1, "The time it takes to come back."),
    }
    "Vibrato" {
        VibratoOn "vibrato_on" "Vibrato On": switch(false, "Loads a vibrato.").at_note_on(),
        VibratoRate "vibrato_rate" "Vibrato Rate": exponential(Hertz, [0.1, 20.0], 5.5, "The speed of the periodic vibrato."),
        VibratoDepth "vibrato_depth" "Vibrato Depth": power(2, Cents, 200.0, 15.0, "Its depth."),
        VibratoRandom "vibrato_random" "Vibrato Random": power(2, Cents, 50.0, 0.0, "The depth of a random drift in pitch."),
        VibratoDelay "vibrato_delay" "Vibrato Delay": power(2, Seconds, 5.0, 0.0, "The time in which the periodic vibrato comes in."),
    }
    "LFO 1" {
        Lfo1Shape "lfo1_shape" "LFO 1 Shape": choice(LFO_SHAPES, 0, "Its waveform."),
        Lfo1Rate "lfo1_rate" "LFO 1 Rate": exponential(Hertz, [0.01, 50.0], 5.0, "Its speed, unless it is synced."),
        Lfo1Sync "lfo1_sync" "LFO 1 Sync": choice(DIVISIONS, 0, "The length of a cycle in the host's tempo."),
        Lfo1Retrigger "lfo1_retrigger" "LFO 1 Retrigger": switch(false, "Starts it afresh for each note, instead of one for all.").at_note_on(),
    }
    "LFO 2" {
        Lfo2Shape "lfo2_shape" "LFO 2 Shape": choice(LFO_SHAPES, 0, "Its waveform."),
        Lfo2Rate "lfo2_rate" "LFO 2 Rate": exponential(Hertz, [0.01, 50.0], 0.5, "Its speed, unless it is synced."),
        Lfo2Sync "lfo2_sync" "LFO 2 Sync": choice(DIVISIONS, 0, "The length of a cycle in the host's tempo."),
        Lfo2Retrigger "lfo2_retrigger" "LFO 2 Retrigger": switch(false, "Starts it afresh for each note, instead of one for all.").at_note_on(),
    }
    "Spare Envelope" {
        SpareAttack "spare_attack" "Spare Attack": attack(0.005, "The time this source of modulation takes to rise."),
        SpareDecay "spare_decay" "Spare Decay": time(0.8, "The time it then takes to reach the sustain level."),
        SpareSustain "spare_sustain" "Spare Sustain": percent(0.0, "The level it holds while the key is down."),
        SpareRelease "spare_release" "Spare Release": time(0.4, "The time it takes to fall after the key is let go."),
    }
    "Macros" {
        Macro1 "macro1" "Macro 1": percent(0.0, "A source of modulation. Each preset gives it a name and a job."),
        Macro2 "macro2" "Macro 2": percent(0.0, "A source of modulation. Each preset gives it a name and a job."),
        Macro3 "macro3" "Macro 3": percent(0.0, "A source of modulation. Each preset gives it a name and a job."),
        Macro4 "macro4" "Macro 4": percent(0.0, "A source of modulation. Each preset gives it a name and a job."),
    }
    "Matrix" {
        Slot1Source "slot1_source" "Slot 1 Source": SLOT_SOURCE,
        Slot1Target "slot1_target" "Slot 1 Target": SLOT_TARGET,
        Slot1Amount "slot1_amount" "Slot 1 Amount": SLOT_AMOUNT,
        Slot2Source "slot2_source" "Slot 2 Source": SLOT_SOURCE,
        Slot2Target "slot2_target" "Slot 2 Target": SLOT_TARGET,
        Slot2Amount "slot2_amount" "Slot 2 Amount": SLOT_AMOUNT,
        Slot3Source "slot3_source" "Slot 3 Source": SLOT_SOURCE,
        Slot3Target "slot3_target" "Slot 3 Target": SLOT_TARGET,
        Slot3Amount "slot3_amount" "Slot 3 Amount": SLOT_AMOUNT,
        Slot4Source "slot4_source" "Slot 4 Source": SLOT_SOURCE,
        Slot4Target "slot4_target" "Slot 4 Target": SLOT_TARGET,
        Slot4Amount "slot4_amount" "Slot 4 Amount": SLOT_AMOUNT,
        Slot5Source "slot5_source" "Slot 5 Source": SLOT_SOURCE,
        Slot5Target "slot5_target" "Slot 5 Target": SLOT_TARGET,
        Slot5Amount "slot5_amount" "Slot 5 Amount": SLOT_AMOUNT,
        Slot6Source "slot6_source" "Slot 6 Source": SLOT_SOURCE,
        Slot6Target "slot6_target" "Slot 6 Target": SLOT_TARGET,
        Slot6Amount "slot6_amount" "Slot 6 Amount": SLOT_AMOUNT,
        Slot7Source "slot7_source" "Slot 7 Source": SLOT_SOURCE,
        Slot7Target "slot7_target" "Slot 7 Target": SLOT_TARGET,
        Slot7Amount "slot7_amount" "Slot 7 Amount": SLOT_AMOUNT,
        Slot8Source "slot8_source" "Slot 8 Source": SLOT_SOURCE,
        Slot8Target "slot8_target" "Slot 8 Target": SLOT_TARGET,
        Slot8Amount "slot8_amount" "Slot 8 Amount": SLOT_AMOUNT,
    }
    "Chorus" {
        Chorus "chorus" "Chorus": percent(0.0, "The amount of chorus."),
        ChorusRate "chorus_rate" "Chorus Rate": exponential(Hertz, [0.05, 8.0], 0.6, "The speed of its sweep."),
        ChorusDepth "chorus_depth" "Chorus Depth": percent(40.0, "The width of its sweep."),
    }
    "Delay" {
        Delay "delay" "Delay": percent(0.0, "The level of the first echo."),
        DelayTime "delay_time" "Delay Time": exponential(Seconds, [0.01, 2.0], 0.35, "The time between echoes, unless it is synced."),
        DelaySync "delay_sync" "Delay Sync": choice(DIVISIONS, 9, "The time between echoes in the host's tempo, halved until it is 4 s at most."),
        DelayFeedback "delay_feedback" "Delay Feedback": linear(Percent, [0.0, 95.0], 35.0, "The level of each echo against the one before."),
        DelayTone "delay_tone" "Delay Tone": exponential(Hertz, [500.0, 20_000.0], 5000.0, "Each echo loses treble above this."),
        DelayPingPong "delay_ping_pong" "Delay Ping Pong": switch(true, "Sends the echoes left and right by turns."),
    }
    "Reverb" {
        Reverb "reverb" "Reverb": percent(0.0, "The amount of reverberation."),
        ReverbDecay "reverb_decay" "Reverb Decay": exponential(Seconds, [0.2, 20.0], 2.2, "The time in which it falls by 60 dB."),
        ReverbDamping "reverb_damping" "Reverb Damping": percent(50.0, "How much sooner the treble dies."),
        ReverbPredelay "reverb_predelay" "Reverb Predelay": power(2, Seconds, 0.25, 0.015, "The time before it begins."),
    }
    "Setup" {
        Volume "volume" "Volume": linear(Decibels, [-48.0, 12.0], 0.0, "The level of the whole instrument. At the bottom it is silent.").setup(),
        Limiter "limiter" "Limiter": switch(true, "Holds the output below full scale. It leaves peaks under -2 dBFS alone.").setup(),
        BendRange "bend_range" "Bend Range": Spec::new(Whole, Semitones, [0.0, 48.0], 2.0, "The reach of the pitch wheel, until an RPN sets another.").setup(),
        Mpe "mpe" "MPE": switch(false, "Takes channel 1 as the master of the others, whose bend reaches 48 semitones.").setup(),
    }
    "Unison" {
        UnisonPhase "unison_phase" "Unison Phase": choice(&["Free", "Fixed"], 0, "Free starts each unison voice anywhere in its cycle. Fixed starts them together, so that every note begins alike. With no detune they always do.").at_note_on(),
    }
    "MIDI" {
        ProgramChange "program_change" "Program Change": switch(true, "Lets MIDI program changes load the factory presets.").setup(),
        MtsEsp "mts_esp" "MTS-ESP": switch(true, "Takes the tuning from an MTS-ESP master, while there is one.").setup(),
    }
}
