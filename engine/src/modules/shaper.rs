//! A waveshaper, whose curve is a sum of Chebyshev polynomials.

use patchpoint_unit_generators::classes::{shaper, tablooki};

use super::table::{Choice, CrossfadeArguments, Need, Tables};
use crate::orchestra::{Data, DataKind, Orchestra, Shortage, Unit};
use crate::patch::{Context, Estimate, Module, Start, Wiring, declare_module};
use crate::sound::Unit::Hertz;
use crate::sound::ranges::{exponential, waveform};
use crate::units::tablooki_curve;
use crate::waves::{Band, CURVE_WORDS, Reach, Waveform};

/// The level of its output while the input Drive is wired. Taking DC out can double a peak.
pub const DRIVEN_LEVEL: f64 = 0.5;

static ARGUMENTS: CrossfadeArguments = CrossfadeArguments {
    table: shaper::CURVE,
    old_table: shaper::OLD_CURVE,
    old_share: shaper::OLD_SHARE,
    share_step: shaper::SHARE_STEP,
};

declare_module! {
    Shaper "shaper": "Bends a signal through a curve. A sine of full scale comes out with the curve's harmonics.",
    inputs {
        IN "in": "The signal. The louder it is, the more harmonics come out.",
        DRIVE "drive": "The level of that signal, if it is a sine. With this, the output has no DC and half the level, and the curve changes without a click.",
    }
    settings {
        CURVE "curve" "Curve" or Waveform: waveform(2, "The harmonics."),
        HERTZ "hertz" "Frequency": exponential(Hertz, [8.0, 20_000.0], 440.0, "That of the signal, unless it comes from an oscillator. It limits the harmonics, so that none aliases."),
    }
}

enum Held {
    Plain(Data),
    Driven(Tables),
}

pub(crate) struct Shaper {
    unit: Unit,
    held: Held,
    choice: Choice,
    has_to_follow: bool,
}

/// Takes a reference to a curve.
fn share(
    Context { orchestra, tables, settings, .. }: &mut Context,
    unit: Unit,
    waveform: &Waveform,
    band: Band,
) -> Result<Data, Shortage> {
    let (key, words, make) = tables.curve(waveform, band, settings.is_wired(DRIVE));
    orchestra.share_data(unit.chip(), key, DataKind::Words(words), make)
}

fn connect_or_release(orchestra: &mut Orchestra, unit: Unit, curve: Data) -> Result<(), Shortage> {
    let connected = tablooki_curve(orchestra, unit, curve);
    if connected.is_err() {
        orchestra.release_data(curve);
    }
    connected
}

fn need(context: &Context, waveform: &Waveform) -> Need {
    let input = context.input(IN);
    let reach = if context.settings.is_wired(DRIVE) && input.hertz > 0.0 {
        Reach { highest_hertz: input.steepest_hertz, ..Reach::steady(input.hertz) }
    } else {
        Reach::steady(context.settings.number(HERTZ))
    };
    let need = Need::of(reach, waveform, context.orchestra);
    Need { band: need.band.for_curve(), ..need }
}

impl Module for Shaper {
    fn add_units(wiring: &mut Wiring) {
        if wiring.settings.is_wired(DRIVE) {
            wiring.add(&shaper::CLASS, &[(IN, shaper::IN), (DRIVE, shaper::DRIVE)]);
        } else {
            wiring.add(&tablooki::CLASS, &[(IN, tablooki::IN)]);
        }
    }

    fn start(start: &mut Start) -> Result<Self, Shortage> {
        let unit = start.take_unit();
        let context = &mut start.context;
        let waveform = context.settings.waveform(CURVE);
        let band = need(context, &waveform).band;
        let curve = share(context, unit, &waveform, band)?;
        let held = if context.settings.is_wired(DRIVE) {
            context.orchestra.set(unit, shaper::HALF, CURVE_WORDS as i64 / 2);
            Held::Driven(Tables::start(context.orchestra, unit, &ARGUMENTS, curve)?)
        } else {
            connect_or_release(context.orchestra, unit, curve)?;
            Held::Plain(curve)
        };
        Ok(Self { unit, held, choice: Choice::new(&waveform, band), has_to_follow: false })
    }

    fn update(&mut self, context: &mut Context) {
        let Held::Plain(held) = &mut self.held else {
            self.has_to_follow = true;
            return;
        };
        let waveform = context.settings.waveform(CURVE);
        let hertz = context.settings.number(HERTZ);
        if self.choice.is_of(&waveform) && self.choice.band.serves(hertz) {
            return;
        }
        let band = Band::of(hertz, context.orchestra.sample_rate_hz());
        self.choice = Choice::new(&waveform, band);
        // With no room for another curve, the old one stays.
        if let Ok(curve) = share(context, self.unit, &waveform, band)
            && connect_or_release(context.orchestra, self.unit, curve).is_ok()
        {
            context.orchestra.release_data(std::mem::replace(held, curve));
        }
    }

    fn has_to_follow(&self) -> bool {
        self.has_to_follow
    }

    fn follow(&mut self, context: &mut Context) -> Estimate {
        let input = context.input(IN);
        let estimate = Estimate { centre: 0.0, least: -1.0, most: 1.0, ..input };
        let Held::Driven(tables) = &mut self.held else { return estimate };
        let waveform = context.settings.waveform(CURVE);
        let need = need(context, &waveform);
        tables.finish_crossing(context.orchestra);
        let is_outdated =
            !tables.is_crossing() && self.choice.is_outdated(&waveform, need, context.orchestra);
        // With no room for another curve, the old one stays until there is some.
        if is_outdated && let Ok(curve) = share(context, self.unit, &waveform, need.band) {
            tables.cross_to(context.orchestra, curve);
            self.choice = Choice::new(&waveform, need.band);
        }
        self.has_to_follow =
            is_outdated || tables.is_crossing() || self.choice.is_waiting() || input.is_moving;
        estimate
    }

    fn end(&mut self, orchestra: &mut Orchestra) {
        match &self.held {
            Held::Plain(curve) => orchestra.release_data(*curve),
            Held::Driven(tables) => tables.release(orchestra),
        }
    }
}
