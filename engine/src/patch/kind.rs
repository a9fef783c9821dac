//! How a kind of module declares its inputs and its settings.

use super::{Start, Wiring};
use crate::modules::State;
use crate::orchestra::Shortage;
use crate::sound::Spec;

pub(super) const MAX_INPUTS: usize = 8;
pub(super) const MAX_SETTINGS: usize = 16;

/// What the Music Kit calls a UnitGenerator subclass: one or a few unit generators, and the code that
/// turns settings in human units into their arguments.
#[non_exhaustive]
pub struct ModuleKind {
    /// Its permanent name.
    pub id: &'static str,
    /// What it does.
    pub help: &'static str,
    /// The signals that it takes. One that has no wire reads zero.
    pub inputs: &'static [&'static Input],
    /// What can be set.
    pub settings: &'static [&'static Setting],
    pub(crate) rings: fn() -> bool,
    pub(crate) add_units: fn(&mut Wiring),
    pub(crate) start: fn(&mut Start) -> Result<State, Shortage>,
}

/// A port at which a module takes a signal.
#[derive(Debug)]
#[non_exhaustive]
pub struct Input {
    /// Its permanent name.
    pub id: &'static str,
    /// What it does.
    pub help: &'static str,
    pub(crate) index: usize,
}

/// A setting of a module.
#[derive(Debug)]
#[non_exhaustive]
pub struct Setting {
    /// Its name, unit, range, default and help. The range is what a control offers. A binding may go
    /// beyond it, and the module then does what it can.
    pub spec: Spec,
    pub(crate) takes: Takes,
    pub(crate) index: usize,
}

/// What a setting can be bound to beside a formula.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Takes {
    Nothing,
    Waveform,
    Envelope,
}

impl ModuleKind {
    pub(crate) const fn checked(self) -> Self {
        assert!(self.inputs.len() <= MAX_INPUTS && self.settings.len() <= MAX_SETTINGS);
        self
    }

    pub(super) fn has_input(&self, input: &Input) -> bool {
        self.inputs.get(input.index).is_some_and(|&own| std::ptr::eq(own, input))
    }

    pub(super) fn has_setting(&self, setting: &Setting) -> bool {
        self.settings.get(setting.index).is_some_and(|&own| std::ptr::eq(own, setting))
    }
}

impl PartialEq for ModuleKind {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl std::fmt::Debug for ModuleKind {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.id)
    }
}

/// Declares `KIND` for a type that implements [`Module`](super::Module), and a static for each input
/// and setting. They are told apart by their addresses, of which only a named static has just one.
macro_rules! declare_module {
    (
        $module:ident $id:literal: $help:literal,
        inputs { $($input:ident $input_id:literal: $input_help:literal,)* }
        settings { $($setting:ident $setting_id:literal $name:literal $(or $takes:ident)?: $spec:expr,)* }
    ) => {
        #[doc = $help]
        pub static KIND: &$crate::patch::ModuleKind = {
            static ONLY: $crate::patch::ModuleKind = $crate::patch::ModuleKind {
                id: $id,
                help: $help,
                inputs: &[$($input,)*],
                settings: &[$($setting,)*],
                rings: <$module as $crate::patch::Module>::rings,
                add_units: <$module as $crate::patch::Module>::add_units,
                start: |start| <$module as $crate::patch::Module>::start(start).map(Into::into),
            }
            .checked();
            &ONLY
        };

        declare_module!(@inputs 0; $($input $input_id: $input_help,)*);
        declare_module!(@settings 0; $($setting $setting_id $name $(or $takes)?: $spec,)*);
    };
    (@inputs $index:expr;) => {};
    (@inputs $index:expr; $input:ident $id:literal: $help:literal, $($rest:tt)*) => {
        #[doc = $help]
        pub static $input: &$crate::patch::Input = {
            static ONLY: $crate::patch::Input =
                $crate::patch::Input { id: $id, help: $help, index: $index };
            &ONLY
        };
        declare_module!(@inputs $index + 1; $($rest)*);
    };
    (@settings $index:expr;) => {};
    (@settings $index:expr; $setting:ident $id:literal $name:literal: $spec:expr, $($rest:tt)*) => {
        declare_module!(@settings $index; $setting $id $name or Nothing: $spec, $($rest)*);
    };
    (@settings $index:expr; $setting:ident $id:literal $name:literal or $takes:ident: $spec:expr, $($rest:tt)*) => {
        #[doc = concat!("The setting ", $name, ".")]
        pub static $setting: &$crate::patch::Setting = {
            static ONLY: $crate::patch::Setting = $crate::patch::Setting {
                spec: $crate::sound::Spec { id: $id, name: $name, ..$spec },
                takes: $crate::patch::Takes::$takes,
                index: $index,
            };
            &ONLY
        };
        declare_module!(@settings $index + 1; $($rest)*);
    };
}
pub(crate) use declare_module;
