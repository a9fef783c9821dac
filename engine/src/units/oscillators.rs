//! Oscg, Oscgaf, Oscgafi, Partial and Tablooki.

use patchpoint_unit_generators::classes::{oscg, oscgaf, oscgafi, partial, tablooki};

use super::{bus_address, entries};
use crate::orchestra::{Data, Orchestra, Shortage, Unit};

/// The Music Kit's `scale` for a ratio of 1.
const UNIT_SCALE: f64 = 256.0;

fn mask(table: Data) -> Result<i64, Shortage> {
    (table.words().is_power_of_two() && table.words() > 1)
        .then(|| table.words() as i64 - 1)
        .ok_or(Shortage::Invalid)
}

/// Gives an Oscg its table, and its phase in cycles. The table's length is a power of two, and it
/// is the sine ROM or of the kind [`Modulo`](crate::orchestra::DataKind::Modulo).
pub fn oscg_table(
    orchestra: &mut Orchestra,
    unit: Unit,
    table: Data,
    phase_cycles: f64,
) -> Result<(), Shortage> {
    let mask = mask(table)
        .ok()
        .filter(|mask| i64::from(table.address()) & mask == 0)
        .ok_or(Shortage::Invalid)?;
    let phase = entries(phase_cycles.rem_euclid(1.0) * table.words() as f64);
    orchestra.connect(unit, oscg::ENTRY, table.from((phase >> 24 & mask) as usize))?;
    orchestra.set(unit, oscg::FRACTION, phase & 0xFF_FFFF);
    orchestra.set(unit, oscg::MASK, mask);
    Ok(())
}

/// Sets the frequency of an Oscg that plays `table`, up to half the sample rate either way.
pub fn oscg_hertz(orchestra: &mut Orchestra, unit: Unit, table: Data, hertz: f64) {
    orchestra.set(
        unit,
        oscg::INCREMENT,
        entries((hertz / orchestra.sample_rate_hz()).clamp(-0.5, 0.5) * table.words() as f64),
    );
}

/// Gives an Oscgaf or an Oscgafi its table, whose length is a power of two, and a ratio by which it
/// multiplies its frequency input. The ratio is rounded to 1/256.
pub fn oscgaf_table(
    orchestra: &mut Orchestra,
    unit: Unit,
    table: Data,
    ratio: f64,
) -> Result<(), Shortage> {
    let mask = mask(table)?;
    let class = orchestra.unit_class(unit).ok_or(Shortage::Invalid)?;
    let [wave_port, mask_argument, scale_argument] = if std::ptr::eq(class, &oscgafi::CLASS) {
        [oscgafi::WAVE, oscgafi::MASK, oscgafi::SCALE]
    } else {
        [oscgaf::WAVE, oscgaf::MASK, oscgaf::SCALE]
    };
    orchestra.connect(unit, wave_port, table)?;
    orchestra.set(unit, mask_argument, mask);
    orchestra.set(unit, scale_argument, (UNIT_SCALE * ratio).round() as i64);
    Ok(())
}

/// The level of the frequency input that has an Oscgaf or an Oscgafi play `table` at `hertz`.
pub fn oscgaf_frequency_signal(orchestra: &Orchestra, table: Data, hertz: f64) -> f64 {
    hertz * table.words() as f64 / (UNIT_SCALE * orchestra.sample_rate_hz())
}

/// Starts a Partial from silence and phase 0, `offset_samples` into the tick. The table's length is a
/// power of two and one more, and its last entry is its first again.
pub fn partial_start(
    orchestra: &mut Orchestra,
    unit: Unit,
    table: Data,
    hertz: f64,
    offset_samples: usize,
) -> Result<(), Shortage> {
    let words = Some(table.words().saturating_sub(1))
        .filter(|words| words.is_power_of_two())
        .ok_or(Shortage::Invalid)?;
    orchestra.connect(unit, partial::WAVE, table)?;
    let increment = entries((hertz / orchestra.sample_rate_hz()).clamp(-0.5, 0.5) * words as f64);
    for (argument, value) in [
        (partial::BUS, bus_address(offset_samples)),
        (partial::MASK, words as i64 - 1),
        (partial::INCREMENT, increment),
        (partial::LEVEL, 0),
        (partial::PHASE, 0),
    ] {
        orchestra.set(unit, argument, value);
    }
    Ok(())
}

/// Gives a Tablooki its curve, which has an odd length and spans inputs from -1 to 1.
pub fn tablooki_curve(orchestra: &mut Orchestra, unit: Unit, curve: Data) -> Result<(), Shortage> {
    if curve.words().is_multiple_of(2) {
        return Err(Shortage::Invalid);
    }
    orchestra.connect(unit, tablooki::CURVE, curve)?;
    orchestra.set(unit, tablooki::HALF, curve.words() as i64 / 2);
    Ok(())
}
