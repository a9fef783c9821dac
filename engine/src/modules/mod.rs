//! The kinds of module that a [patch](crate::patch) is made of. Each is one file, with its `KIND` and
//! a static for each of its inputs and settings.

mod glide;
mod late_dc_blocker;
mod pluck_shape;
mod table;
mod waveguide;

use crate::patch::{Module, ModuleKind};

/// The output level that one chip's full scale stands for.
pub(crate) const CHIP_FULL_SCALE: f64 = 32.0;
/// The most that one voice adds to its chip's mix. It takes more than 16 at full scale to saturate it.
const VOICE_SHARE: f64 = 1.0 / 16.0;
/// A full-scale pitch signal changes the pitch by this many times itself.
const PITCH_RANGE: f64 = 4.0;
/// A full-scale signal shifts an oscillator's phase by this many cycles.
const PHASE_RANGE_CYCLES: f64 = 8.0;

/// The gain that gives white noise the density that it has at 48 kHz.
fn noise_gain(sample_rate_hz: f64) -> f64 {
    (sample_rate_hz / 48_000.0).sqrt()
}

/// The arguments `swing` and `swing_scale`, with which the pitch signal varies an increment or a delay
/// of `amount`.
fn swing(amount: f64) -> (f64, i64) {
    let scale = (PITCH_RANGE * amount.abs()).floor() + 1.0;
    (PITCH_RANGE * amount / scale, scale as i64)
}

macro_rules! modules {
    ($($file:ident::$module:ident,)*) => {
        /// Every kind of module.
        pub static KINDS: &[&ModuleKind] = &[$($file::KIND,)*];

        /// What a sounding module of any kind keeps.
        pub(crate) enum State {
            $($module($file::$module),)*
        }

        impl State {
            pub fn module(&mut self) -> &mut dyn Module {
                match self {
                    $(Self::$module(module) => module,)*
                }
            }
        }

        $(impl From<$file::$module> for State {
            fn from(module: $file::$module) -> Self {
                Self::$module(module)
            }
        })*
    };
}

pub mod add;
pub mod constant;
pub mod crossfade;
pub mod dc_blocker;
pub mod envelope;
pub mod filter;
pub mod multiply;
pub mod noise;
pub mod oscillator;
pub mod output;
pub mod pipe;
pub mod shaper;
pub mod string;
pub mod vibrato;

modules! {
    add::Add,
    constant::Constant,
    crossfade::Crossfade,
    dc_blocker::DcBlocker,
    envelope::EnvelopeModule,
    filter::FilterModule,
    multiply::Multiply,
    noise::Noise,
    oscillator::Oscillator,
    output::Output,
    pipe::PipeModule,
    shaper::Shaper,
    string::StringModule,
    vibrato::VibratoModule,
}
