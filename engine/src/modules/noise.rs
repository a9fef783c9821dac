//! White noise.

use patchpoint_unit_generators::classes::{snoise, unoise};

use crate::orchestra::Shortage;
use crate::patch::{Module, Start, Wiring, declare_module};
use crate::sound::ranges::switch;

const REPEATED_SEED: u32 = 0x56_0001;

declare_module! {
    Noise "noise": "White noise at full scale, which is new for each note.",
    inputs {}
    settings {
        STEPPED "stepped" "Stepped": switch(false, "Takes a new value each tick, instead of each sample.").at_note_on(),
        REPEATS "repeats" "Repeats": switch(false, "Makes it the same for each note.").at_note_on(),
    }
}

pub(crate) struct Noise;

impl Module for Noise {
    fn add_units(wiring: &mut Wiring) {
        let class = if wiring.settings.is_on(STEPPED) { &snoise::CLASS } else { &unoise::CLASS };
        wiring.add(class, &[]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let settings = start.context.settings;
        let seed = if settings.is_on(STEPPED) { snoise::SEED } else { unoise::SEED };
        let value = if settings.is_on(REPEATS) { REPEATED_SEED } else { settings.note().seed };
        start.context.orchestra.set(unit, seed, value.into());
        Ok(Self)
    }
}
