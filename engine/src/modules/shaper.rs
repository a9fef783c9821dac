//! A waveshaper, whose curve is a sum of Chebyshev polynomials.

use patchpoint_unit_generators::classes::tablooki;

use crate::orchestra::{Data, DataKind, Orchestra, Shortage, Unit};
use crate::patch::{Context, Module, Start, Wiring, declare_module};
use crate::sound::Unit::Hertz;
use crate::sound::ranges::{exponential, waveform};
use crate::units::tablooki_curve;
use crate::waves::{Band, Waveform};

declare_module! {
    Shaper "shaper": "Bends a signal through a curve. A sine of full scale comes out with the curve's harmonics.",
    inputs {
        IN "in": "The signal. The louder it is, the more harmonics come out.",
    }
    settings {
        CURVE "curve" "Curve" or Waveform: waveform(2, "The harmonics."),
        HERTZ "hertz" "Frequency": exponential(Hertz, [8.0, 20_000.0], 440.0, "That of the signal. It limits the harmonics, so that none aliases."),
    }
}

pub(crate) struct Shaper {
    unit: Unit,
    curve: Data,
    /// The waveform's digest and the pitch that the curve was made for.
    made_for: (u64, Band),
}

fn load_curve(
    Context { orchestra, tables, .. }: &mut Context,
    unit: Unit,
    waveform: &Waveform,
    band: Band,
) -> Result<Data, Shortage> {
    let (key, words, make) = tables.curve(waveform, band);
    let curve = orchestra.share_data(unit.chip(), key, DataKind::Words(words), make)?;
    if let Err(shortage) = tablooki_curve(orchestra, unit, curve) {
        orchestra.release_data(curve);
        return Err(shortage);
    }
    Ok(curve)
}

impl Module for Shaper {
    fn add_units(wiring: &mut Wiring) {
        wiring.add(&tablooki::CLASS, &[(IN, tablooki::IN)]);
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let context = &mut start.context;
        let waveform = context.settings.waveform(CURVE);
        let band = Band::of(context.settings.number(HERTZ), context.orchestra.sample_rate_hz());
        let curve = load_curve(context, unit, &waveform, band)?;
        Ok(Self { unit, curve, made_for: (waveform.digest(), band) })
    }

    fn update(&mut self, context: &mut Context) {
        let waveform = context.settings.waveform(CURVE);
        let hertz = context.settings.number(HERTZ);
        let (digest, band) = self.made_for;
        if digest == waveform.digest() && band.serves(hertz) {
            return;
        }
        let band = Band::of(hertz, context.orchestra.sample_rate_hz());
        self.made_for = (waveform.digest(), band);
        // With no room for another curve, the old one stays.
        if let Ok(curve) = load_curve(context, self.unit, &waveform, band) {
            context.orchestra.release_data(self.curve);
            self.curve = curve;
        }
    }

    fn end(&mut self, orchestra: &mut Orchestra) {
        orchestra.release_data(self.curve);
    }
}
