//! The parameters of notes and of info statements, as they are read.

use patchpoint_engine::music_kit::{
    MusicKitPatch, NoteParam, NoteParams, NoteValue, ValueKind, is_timbre_name,
};

use super::cause::ValueError;
use super::lexer::Token;
use super::reader::{Reader, WARNING_STEPS};
use super::value::Value;
use super::{LARGEST_NUMBER, Result};

/// The Music Kit knows these, but none of its SynthPatches reads them.
const WITHOUT_EFFECT: &str = "alternativeSamplingRate basicChan chanMode copyright cuePoint \
    headroom instrumentName keyPressure keySignature lyric marker midiChan monoChans \
    orchestraIndex programChange relVelocity rvibFreq sequence smpteOffset songPosition \
    songSelect sysExclusive sysRealTime text timeCodeQ timeSignature title track tuneRequest";

fn is_without_effect(name: &str) -> bool {
    WITHOUT_EFFECT.split(' ').any(|known| known == name)
}

/// A value as a parameter keeps it. A string in place of a wave table names a timbre.
fn note_value(value: Value, wanted: ValueKind) -> Result<NoteValue, ValueError> {
    match (wanted, value) {
        (ValueKind::Number, value) => match value.number()? {
            number if number.abs() > LARGEST_NUMBER => Err(ValueError::LargeParameter),
            number => Ok(NoteValue::Number(number)),
        },
        (ValueKind::Text, value) => Ok(NoteValue::Text(value.text()?.into())),
        (ValueKind::Envelope | ValueKind::Wave, Value::Nothing) => Ok(NoteValue::Empty),
        (ValueKind::Envelope, Value::Envelope(envelope)) => Ok(NoteValue::Envelope(envelope)),
        (ValueKind::Envelope, value) => Err(value.mismatch("an envelope")),
        (ValueKind::Wave, Value::Wave(partials)) => Ok(NoteValue::Wave(partials)),
        (ValueKind::Wave, Value::String(name)) => Ok(NoteValue::Text(name)),
        (ValueKind::Wave, value) => Err(value.mismatch("a wave table")),
    }
}

/// A warning for a parameter that will not do what it says.
fn warning_for(param: NoteParam, value: &NoteValue) -> Option<String> {
    match (param, value) {
        (NoteParam::VibWaveform, _) => {
            Some("`vibWaveform` has no effect: vibrato is a sine".into())
        }
        (NoteParam::SynthPatch, NoteValue::Text(name)) => {
            MusicKitPatch::named(name).is_none().then(|| {
                format!("there is no SynthPatch \"{name:.40}\" here, so its notes are silent")
            })
        }
        (NoteParam::M1Waveform | NoteParam::M2Waveform, NoteValue::Text(_)) => {
            Some("only a carrier takes the name of a timbre, so this is a sine".into())
        }
        (_, NoteValue::Text(name)) if !is_timbre_name(name) => {
            Some(format!("the timbre \"{name:.40}\" is unknown, so it is a sine"))
        }
        _ => None,
    }
}

impl Reader {
    /// Parameters, up to and including the semicolon.
    pub(super) fn parameters(&mut self) -> Result<NoteParams> {
        let mut params = NoteParams::default();
        while !self.lexer.take(";")? {
            if !self.lexer.take(",")? {
                self.parameter(&mut params)?;
            }
        }
        params.resolve_controller();
        Ok(params)
    }

    /// `name: value`.
    fn parameter(&mut self, params: &mut NoteParams) -> Result<()> {
        if self.lexer.token != Token::Name {
            return Err(self.lexer.expected("a parameter or `;`"));
        }
        let name = self.lexer.text();
        let place = self.lexer.start;
        let known = NoteParam::named(name);
        let mut warning = (known.is_none() && !is_without_effect(name))
            .then(|| format!("the parameter `{name:.40}` is unknown, and has no effect"));
        self.lexer.advance()?;
        if !self.lexer.take(":")? {
            return Err(self.lexer.expected("`:` after a parameter's name, or `;` before it"));
        }
        if let Some((param, wanted)) = known {
            let value = self.converted(|value| note_value(value, wanted))?;
            warning = warning_for(param, &value);
            params.set(param, value);
        } else {
            self.lexer.spend(WARNING_STEPS)?;
            self.expression()?;
        }
        if let Some(warning) = warning {
            self.warn(place, warning);
        }
        Ok(())
    }
}
