//! The modulation matrix, and the smoothing of what comes out of it.

use arrayvec::ArrayVec;

use crate::sound::{ModSource, PARAMS, Param, SlotParams, Sound, Timing};

/// The most parameters that a host can offset, for one note or for all.
const MAX_OFFSETS: usize = 16;

/// What a host adds to some parameters' travels.
#[derive(Clone, Default)]
pub(super) struct Offsets(ArrayVec<(Param, f32), MAX_OFFSETS>);

impl Offsets {
    pub fn get(&self, param: Param) -> Option<f32> {
        self.0.iter().find(|&&(known, _)| known == param).map(|&(_, by)| by)
    }

    pub fn set(&mut self, param: Param, by: Option<f32>) {
        self.0.retain(|(known, _)| *known != param);
        let _ = by.map(|by| self.0.try_push((param, by.clamp(-1.0, 1.0))));
    }
}

/// `sound` with its matrix and the offsets applied. A note's `own` takes the place of one that is
/// `common` to all, since in CLAP it already includes that.
pub(super) fn modulated(
    sound: &Sound,
    [own, common]: [&Offsets; 2],
    source: impl Fn(ModSource) -> f64,
) -> Sound {
    let mut travels: ArrayVec<(Param, f32), { 2 * MAX_OFFSETS + SlotParams::ALL.len() }> =
        ArrayVec::new();
    let mut result = *sound;
    let mut shift = |result: &mut Sound, param: Param, by: f32| {
        if by != 0.0 {
            let index =
                travels.iter().position(|&(known, _)| known == param).unwrap_or_else(|| {
                    travels.push((param, param.spec().to_travel(sound.get(param))));
                    travels.len() - 1
                });
            // Only the sum is held to the range.
            travels[index].1 += by;
            result.values[param as usize] = param.spec().at_travel(travels[index].1);
        }
    };
    let common = common.0.iter().filter(|&&(param, _)| own.get(param).is_none());
    own.0.iter().chain(common).for_each(|&(param, by)| shift(&mut result, param, by));
    // Last first, so that a later slot can scale an earlier one.
    for route in sound.routes().rev() {
        let amount = result.share(route.amount);
        let value = match route.source.macro_param() {
            Some(param) => result.share(param),
            None => source(route.source),
        };
        shift(&mut result, route.target, (amount * value) as f32);
    }
    result
}

/// `sound` with its macros where they stand, and every other route raising its target all it can.
pub(crate) fn at_greatest_modulation(sound: &Sound) -> Sound {
    let mut raising = *sound;
    for route in sound.routes().filter(|route| route.source.macro_param().is_none()) {
        raising.set(route.amount, sound.get(route.amount).abs());
    }
    modulated(&raising, [&Offsets::default(); 2], |_| 1.0)
}

/// Whether a sound's modulation moves with no event to move it.
pub(super) fn moves_by_itself(sound: &Sound) -> bool {
    let is_scaled = |amount| sound.routes().any(|route| route.target == amount);
    sound.routes().any(|route| {
        route.source.moves_by_itself() && (sound.is_on(route.amount) || is_scaled(route.amount))
    })
}

/// How each parameter of a sounding note follows its setting.
pub(super) struct Smoothing {
    /// The share of the gap that one step closes: none, some or all of it.
    rates: [f32; PARAMS],
    /// A gap smaller than this is closed at once.
    tolerances: [f32; PARAMS],
    pub rate: f64,
}

impl Smoothing {
    const SECONDS: f64 = 0.005;

    pub fn new(step_seconds: f64) -> Self {
        let rate = 1.0 - (-step_seconds / Self::SECONDS).exp();
        let specs: [_; PARAMS] = std::array::from_fn(|index| Param::ALL[index].spec());
        let rates = specs.map(|spec| match spec.timing {
            Timing::NoteOn => 0.0,
            _ if spec.is_continuous() => rate as f32,
            _ => 1.0,
        });
        Self {
            rates,
            tolerances: specs.map(|spec| {
                1e-5 * (spec.max - spec.min).min(if spec.min > 0.0 {
                    100.0 * spec.min
                } else {
                    f32::MAX
                })
            }),
            rate,
        }
    }

    /// Moves `current` at once, by as much as its target has moved from `before` to `after`.
    pub fn move_along(&self, current: &mut Sound, before: &Sound, after: &Sound) {
        for (index, value) in current.values.iter_mut().enumerate() {
            let moved = after.values[index] - before.values[index];
            if moved != 0.0 && self.rates[index] != 0.0 {
                let spec = Param::ALL[index].spec();
                *value = (*value + moved).clamp(spec.min, spec.max);
            }
        }
    }

    /// Moves `current` a step towards `target`. Returns whether it has further to go.
    pub fn step(&self, current: &mut Sound, target: &Sound) -> bool {
        let mut moving = false;
        for (((value, &goal), &rate), &tolerance) in
            current.values.iter_mut().zip(&target.values).zip(&self.rates).zip(&self.tolerances)
        {
            let next = *value + (goal - *value) * rate;
            let arrived = (goal - next).abs() <= tolerance + 1e-5 * goal.abs();
            *value = if arrived & (rate != 0.0) { goal } else { next };
            moving |= !arrived & (rate != 0.0);
        }
        current.harmonics = target.harmonics;
        moving
    }
}
