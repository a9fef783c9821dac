//! The parameters that work together, by name.

use super::Param::{self, *};

/// The four parameters of an envelope.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the documentation")]
pub struct EnvelopeParams {
    pub attack: Param,
    pub decay: Param,
    pub sustain: Param,
    pub release: Param,
}

impl EnvelopeParams {
    /// The envelope of the level.
    pub const AMP: Self = Self::new(AmpAttack, AmpDecay, AmpSustain, AmpRelease);
    /// That of the first index, the morph or the breath.
    pub const TONE: Self = Self::new(ToneAttack, ToneDecay, ToneSustain, ToneRelease);
    /// That of the second index.
    pub const TONE_2: Self = Self::new(Tone2Attack, Tone2Decay, Tone2Sustain, Tone2Release);
    /// That of the cutoff.
    pub const FILTER: Self = Self::new(FilterAttack, FilterDecay, FilterSustain, FilterRelease);
    /// The one that is a source of the matrix.
    pub const SPARE: Self = Self::new(SpareAttack, SpareDecay, SpareSustain, SpareRelease);

    const fn new(attack: Param, decay: Param, sustain: Param, release: Param) -> Self {
        Self { attack, decay, sustain, release }
    }
}

/// The three parameters of a slot of the matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names are the documentation")]
pub struct SlotParams {
    pub source: Param,
    pub target: Param,
    pub amount: Param,
}

impl SlotParams {
    /// Every slot, in order.
    pub const ALL: &[Self] = &[
        Self { source: Slot1Source, target: Slot1Target, amount: Slot1Amount },
        Self { source: Slot2Source, target: Slot2Target, amount: Slot2Amount },
        Self { source: Slot3Source, target: Slot3Target, amount: Slot3Amount },
        Self { source: Slot4Source, target: Slot4Target, amount: Slot4Amount },
        Self { source: Slot5Source, target: Slot5Target, amount: Slot5Amount },
        Self { source: Slot6Source, target: Slot6Target, amount: Slot6Amount },
        Self { source: Slot7Source, target: Slot7Target, amount: Slot7Amount },
        Self { source: Slot8Source, target: Slot8Target, amount: Slot8Amount },
    ];
}

/// The parameters of an LFO.
#[derive(Clone, Copy)]
pub(crate) struct LfoParams {
    pub shape: Param,
    pub rate: Param,
    pub sync: Param,
    pub retrigger: Param,
}

impl LfoParams {
    pub const ALL: [Self; 2] = [
        Self { shape: Lfo1Shape, rate: Lfo1Rate, sync: Lfo1Sync, retrigger: Lfo1Retrigger },
        Self { shape: Lfo2Shape, rate: Lfo2Rate, sync: Lfo2Sync, retrigger: Lfo2Retrigger },
    ];
}

impl Param {
    /// Whether it sets the chorus, the delay or the reverb.
    pub fn is_of_effects(self) -> bool {
        matches!(self.spec().group, "Chorus" | "Delay" | "Reverb")
    }
}
