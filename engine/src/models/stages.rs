//! The stages that every model shares.

use super::{ContourBindings, ShapeBindings};
use crate::modules::envelope::{self, Signal};
use crate::modules::{constant, dc_blocker, filter, multiply, output, vibrato};
use crate::patch::{Description, Formula, ModuleId, NoteValue};
use crate::sound::{EnvelopeParams, Param, Sound};
use crate::tuning::MIDDLE_C;
use crate::units::Response;

/// The level of the filter's output for a source at its own full level, which leaves room to resonate.
const FILTERED_LEVEL: f64 = 0.25;

/// Which unit generators a voice is built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Interpolating oscillators, phase modulation, and a pan that glides.
    Modern,
    /// The same with truncating oscillators.
    Vintage,
    /// As the Music Kit's patches were: true frequency modulation, by truncating modulators.
    MusicKit {
        /// Whether the carrier interpolates, as in the patches with an `i` in their name.
        interpolating: bool,
    },
}

pub(crate) struct VibratoBindings {
    pub hertz: Formula,
    pub depth_cents: Formula,
    pub delay_seconds: Formula,
    pub wander_hertz: Formula,
    pub wander_cents: Formula,
}

pub(crate) struct FilterBindings<'a> {
    pub response: Response,
    pub cutoff: ContourBindings<'a>,
    pub resonance_percent: Formula,
}

pub(crate) struct StageBindings<'a> {
    pub style: Style,
    pub amplitude: ContourBindings<'a>,
    pub pitch: Option<ContourBindings<'a>>,
    pub vibrato: Option<VibratoBindings>,
    pub filter: Option<FilterBindings<'a>>,
}

/// Adds what comes before and after a model's own modules. A whole voice is pitch envelope → vibrato
/// → the model → DC blocker → filter → amplitude → output, less whatever its settings do without.
pub struct Stages<'a> {
    /// The description, for the model's own modules.
    pub patch: &'a mut Description,
    bindings: StageBindings<'a>,
    /// If a DC blocker follows the model, the frequency under which the model has no partial.
    dc_blocker_hertz: Option<Formula>,
    /// Whether the model's modules apply the amplitude.
    is_amplified: bool,
    /// If they do not, the level of the oscillators that are heard.
    carrier_level: f64,
}

impl<'a> Stages<'a> {
    /// The stages that a sound asks for.
    pub fn of(sound: &Sound, patch: &'a mut Description) -> Self {
        let amplitude = Formula::note(NoteValue::Amplitude);
        let bindings = StageBindings {
            style: if sound.is_on(Param::Vintage) { Style::Vintage } else { Style::Modern },
            amplitude: ContourBindings::adsr(EnvelopeParams::AMP, 0.0, amplitude),
            pitch: sound.is_on(Param::PitchEnvelopeOn).then(pitch_envelope),
            vibrato: sound.is_on(Param::VibratoOn).then(vibrato),
            filter: sound.filter_response().map(filter),
        };
        Self::with(bindings, patch)
    }

    pub(crate) fn with(bindings: StageBindings<'a>, patch: &'a mut Description) -> Self {
        Self { patch, bindings, dc_blocker_hertz: None, is_amplified: false, carrier_level: 1.0 }
    }

    /// Adds the pitch envelope and the vibrato. Returns what to wire to the model's pitch inputs, which
    /// take [`Signal::Pitch`] or [`Signal::WaveguidePitch`].
    pub fn add_pitch(&mut self, signal: Signal) -> Option<ModuleId> {
        let pitch = self.bindings.pitch.as_ref();
        let envelope = pitch.map(|pitch| pitch.add(self.patch, "pitch envelope", signal).id());
        let Some(bindings) = &self.bindings.vibrato else { return envelope };
        let vibrato = self
            .patch
            .add("vibrato", vibrato::KIND)
            .wire(vibrato::IN, envelope)
            .bind(vibrato::RATE, bindings.hertz)
            .bind(vibrato::DEPTH, bindings.depth_cents)
            .bind(vibrato::DELAY, bindings.delay_seconds)
            .bind(vibrato::WANDER_RATE, bindings.wander_hertz)
            .bind(vibrato::WANDER, bindings.wander_cents);
        Some(vibrato.id())
    }

    /// Has a DC blocker follow the model. It comes before [`Self::add_carrier_level`].
    pub fn block_dc(&mut self) {
        self.block_dc_under(0.0.into());
    }

    /// The same for a model that has no partial under a frequency. That blocker is too quick to thump.
    pub(crate) fn block_dc_under(&mut self, hertz: Formula) {
        debug_assert!(!self.is_amplified, "the amplitude would come before the DC blocker");
        self.dc_blocker_hertz = Some(hertz);
    }

    /// Adds the level for the oscillators that are heard. If nothing after them has a memory, that is
    /// the voice's amplitude, which saves a unit generator.
    pub fn add_carrier_level(&mut self) -> ModuleId {
        self.is_amplified = self.bindings.filter.is_none() && self.dc_blocker_hertz.is_none();
        if self.is_amplified {
            self.add_amplitude(1.0)
        } else {
            self.patch
                .add("carrier level", constant::KIND)
                .bind(constant::LEVEL, 100.0 * self.carrier_level)
                .id()
        }
    }

    /// Halves that level, since taking DC out can double a peak.
    pub(crate) fn leave_room_for_dc(&mut self) {
        self.carrier_level = 0.5;
    }

    /// Adds what follows the model's last module, whose output is at `level` for an amplitude of 1.
    pub fn finish(mut self, mut signal: ModuleId, mut level: f64) {
        if !self.is_amplified {
            level *= self.carrier_level;
        }
        if let Some(hertz) = self.dc_blocker_hertz {
            let blocker = self.patch.add("DC blocker", dc_blocker::KIND);
            signal = blocker.wire(dc_blocker::IN, signal).bind(dc_blocker::HERTZ, hertz).id();
        }
        if let Some(bindings) = &self.bindings.filter {
            let cutoff = bindings.cutoff.add(self.patch, "filter envelope", Signal::Cutoff).id();
            signal = self
                .patch
                .add("filter", filter::KIND)
                .wire(filter::IN, signal)
                .wire(filter::CUTOFF, cutoff)
                .bind(filter::RESPONSE, bindings.response)
                .bind(filter::RESONANCE, bindings.resonance_percent)
                .bind(filter::GAIN, FILTERED_LEVEL / level)
                .id();
            level = FILTERED_LEVEL;
        }
        if !self.is_amplified {
            let amplitude = self.add_amplitude(level);
            let amplifier = self.patch.add("amplifier", multiply::KIND);
            signal = amplifier.wire(multiply::FIRST, signal).wire(multiply::SECOND, amplitude).id();
        }
        let glides = !self.is_music_kit();
        self.patch
            .add("output", output::KIND)
            .wire(output::IN, signal)
            .bind(output::PAN, Formula::note(NoteValue::Pan))
            .bind(output::GLIDES, glides);
    }

    /// Whether the oscillators that are heard interpolate.
    pub fn interpolates(&self) -> bool {
        matches!(self.bindings.style, Style::Modern | Style::MusicKit { interpolating: true })
    }

    pub(crate) fn is_music_kit(&self) -> bool {
        matches!(self.bindings.style, Style::MusicKit { .. })
    }

    pub(crate) fn has_pitch_envelope(&self) -> bool {
        self.bindings.pitch.is_some()
    }

    /// How far down the pitch envelope goes, as a multiple of the frequency.
    pub(crate) fn lowest_pitch_ratio(&self) -> Formula {
        self.bindings.pitch.as_ref().map_or(1.0.into(), |pitch| pitch.from.min(pitch.to))
    }

    fn add_amplitude(&mut self, level: f64) -> ModuleId {
        let amplitude = self.bindings.amplitude.add(self.patch, "amp envelope", Signal::Amplitude);
        amplitude.bind(envelope::SCALE, 1.0 / level).id()
    }
}

fn pitch_envelope() -> ContourBindings<'static> {
    ContourBindings {
        shape: ShapeBindings::RiseAndFall { attack: Param::PitchAttack, decay: Param::PitchDecay },
        from: 1.0.into(),
        to: (Formula::param(Param::PitchEnvelope) / 12.0).exp2(),
    }
}

fn vibrato() -> VibratoBindings {
    VibratoBindings {
        hertz: Formula::param(Param::VibratoRate),
        depth_cents: Formula::param(Param::VibratoDepth),
        delay_seconds: Formula::param(Param::VibratoDelay),
        wander_hertz: f64::from(vibrato::WANDER_RATE.spec.default).into(),
        wander_cents: Formula::param(Param::VibratoRandom),
    }
}

fn filter(response: Response) -> FilterBindings<'static> {
    let key_octaves = (Formula::note(NoteValue::Pitch) - MIDDLE_C) / 12.0;
    let softness = 1.0 - Formula::note(NoteValue::Velocity);
    let octaves = key_octaves * Formula::share(Param::FilterKey)
        - softness * Formula::param(Param::FilterVelocity);
    let hertz = Formula::param(Param::Cutoff) * octaves.exp2();
    let peak_hertz = hertz * Formula::param(Param::FilterEnvelope).exp2();
    FilterBindings {
        response,
        cutoff: ContourBindings::adsr(EnvelopeParams::FILTER, hertz, peak_hertz),
        resonance_percent: Formula::param(Param::Resonance),
    }
}
