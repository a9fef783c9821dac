//! The one table of the SynthPatches.

use std::fmt;

use Family::{Fm, Morph, Pluck, Shape, Simp, Wave, Wind};
use Feature::{Database, Interpolation, Noise, Portamento, Vibrato};

use crate::voice::{Pipe, Routing};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Family {
    /// One oscillator, with no envelopes.
    Simp,
    Wave,
    /// Two oscillators and a crossfade.
    Morph,
    /// With the place of the second modulator, if there is one.
    Fm(Option<Routing>),
    Pluck,
    Shape,
    Wind(Pipe),
}

impl Family {
    pub fn takes_pitch_envelope(self) -> bool {
        matches!(self, Wave | Morph | Fm(_) | Shape)
    }
}

/// What sets the SynthPatches of a family apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Feature {
    /// Its carrier interpolates.
    Interpolation,
    Vibrato,
    Noise,
    /// It was made for the timbre database, and takes two tables and controller 10.
    Database,
    /// It glides even if no note asks it to.
    Portamento,
}

/// A SynthPatch class.
#[derive(PartialEq, Eq)]
struct Class {
    name: &'static str,
    family: Family,
    features: &'static [Feature],
    /// What the Music Kit's tutorials call it.
    alias: Option<&'static str>,
    is_in_library: bool,
}

impl Class {
    const fn new(name: &'static str, family: Family, features: &'static [Feature]) -> Self {
        Self { name, family, features, alias: None, is_in_library: true }
    }

    const fn alias(self, alias: &'static str) -> Self {
        Self { alias: Some(alias), ..self }
    }

    const fn only_in_tutorials(self) -> Self {
        Self { is_in_library: false, ..self }
    }
}

const CATALOGUE: &[Class] = &[
    Class::new("Simp", Simp, &[]).alias("Simplicity"),
    Class::new("Wave1", Wave, &[]),
    Class::new("Wave1i", Wave, &[Interpolation]).alias("EnvySimplified"),
    Class::new("Envy", Wave, &[Interpolation, Portamento]).only_in_tutorials(),
    Class::new("Wave1v", Wave, &[Vibrato]),
    Class::new("Wave1vi", Wave, &[Vibrato, Interpolation]),
    Class::new("DBWave1v", Wave, &[Database, Vibrato]),
    Class::new("DBWave1vi", Wave, &[Database, Vibrato, Interpolation]),
    Class::new("DBWave2vi", Morph, &[Database, Vibrato, Interpolation]),
    Class::new("Fm1", Fm(None), &[]),
    Class::new("Fm1i", Fm(None), &[Interpolation]),
    Class::new("Fm1v", Fm(None), &[Vibrato]),
    Class::new("Fm1vi", Fm(None), &[Vibrato, Interpolation]).alias("FM"),
    Class::new("DBFm1vi", Fm(None), &[Database, Vibrato, Interpolation]),
    Class::new("Fm2cvi", Fm(Some(Routing::Cascade)), &[Vibrato, Interpolation]),
    Class::new("Fm2cnvi", Fm(Some(Routing::Cascade)), &[Noise, Vibrato, Interpolation]),
    Class::new("Fm2pvi", Fm(Some(Routing::Parallel)), &[Vibrato, Interpolation]),
    Class::new("Fm2pnvi", Fm(Some(Routing::Parallel)), &[Noise, Vibrato, Interpolation]),
    Class::new("Pluck", Pluck, &[]),
    Class::new("Shape", Shape, &[Interpolation, Portamento]),
    Class::new("Shapev", Shape, &[Vibrato, Interpolation, Portamento]),
    Class::new("Clarinet", Wind(Pipe::Clarinet), &[]),
    Class::new("Flute", Wind(Pipe::Flute), &[]),
];

/// A SynthPatch of the Music Kit's library.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct MusicKitPatch(&'static Class);

/// The library, by family.
pub fn music_kit_patches() -> impl Iterator<Item = MusicKitPatch> {
    CATALOGUE.iter().filter(|class| class.is_in_library).map(MusicKitPatch)
}

impl MusicKitPatch {
    /// The one that a score means by a name, which may also be that of a tutorial's SynthPatch.
    pub fn named(name: &str) -> Option<Self> {
        CATALOGUE.iter().find(|class| class.name == name || class.alias == Some(name)).map(Self)
    }

    /// Its class name.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// Whether it is a string, where each noteOn replaces all that the voice holds.
    pub fn is_plucked(self) -> bool {
        self.family() == Pluck
    }

    pub(super) fn family(self) -> Family {
        self.0.family
    }

    pub(super) fn has(self, feature: Feature) -> bool {
        self.0.features.contains(&feature)
    }
}

impl fmt::Debug for MusicKitPatch {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_tuple("MusicKitPatch").field(&self.name()).finish()
    }
}

#[test]
fn every_name_finds_its_own_class() {
    for class in CATALOGUE {
        for name in class.alias.into_iter().chain([class.name]) {
            assert_eq!(MusicKitPatch::named(name), Some(MusicKitPatch(class)));
        }
    }
    assert_eq!(MusicKitPatch::named("fm1"), None);
}
