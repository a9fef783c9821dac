//! The host's view of the engine's table of parameters.
//!
//! A host holds each continuous parameter as its travel from 0 to 1, and each stepped one as its value.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use atomic_float::AtomicF32;
use nice_plug::prelude::*;
use patchpoint_engine::sound::{Curve, Param as Id, Sound};

/// What a CLAP host can modulate for each note. The place in this list is the modulation's id.
pub const POLYPHONIC: [Id; 16] = {
    use Id::*;
    [
        Level,
        Pitch,
        Fine,
        Pan,
        Cutoff,
        Resonance,
        Mod1Index,
        Mod2Index,
        Morph,
        PluckBrightness,
        ShapeIndex,
        WindBreath,
        Macro1,
        Macro2,
        Macro3,
        Macro4,
    ]
};

thread_local! {
    /// Whether this thread is in the middle of setting parameters from a project or a preset. Those
    /// changes are not announced one by one, as the audio thread could then play half of them.
    static LOADING: Cell<bool> = const { Cell::new(false) };
}

/// One bit for each parameter that the audio thread has yet to read.
type Changed = [AtomicU64; Id::ALL.len().div_ceil(64)];

fn announce(changed: &Changed, id: Id) {
    changed[id as usize / 64].fetch_or(1 << (id as usize % 64), Ordering::Release);
}

fn take_each(changed: &Changed, mut each: impl FnMut(Id)) {
    let words = changed.iter().zip(Id::ALL.chunks(64));
    for (word, ids) in words.filter(|(word, _)| word.load(Ordering::Relaxed) != 0) {
        let bits = word.swap(0, Ordering::Acquire);
        for (_, &id) in ids.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1) {
            each(id);
        }
    }
}

/// Whether a host should show its values as a list of names.
pub fn is_list(id: Id) -> bool {
    matches!(id.spec().curve, Curve::Choice(_))
}

/// Each parameter's travel, in the table's order.
pub type Travels = [f32; Id::ALL.len()];

pub fn travels_of(sound: &Sound) -> Travels {
    std::array::from_fn(|index| Id::ALL[index].spec().to_travel(sound.get(Id::ALL[index])))
}

enum HostParameter {
    Continuous(FloatParam),
    Stepped(IntParam),
}

impl HostParameter {
    fn new(id: Id, changed: Arc<Changed>) -> Self {
        let spec = id.spec();
        let announce = move || {
            if !LOADING.get() {
                announce(&changed, id);
            }
        };
        if !spec.is_continuous() {
            let parameter = IntParam::new(
                spec.name,
                spec.default as i32,
                IntRange::Linear { min: spec.min as i32, max: spec.max as i32 },
            )
            .with_value_to_string(Arc::new(|value| spec.format(value as f32)))
            .with_string_to_value(Arc::new(|text| {
                spec.parse(text).map(|value| spec.snap(value) as i32)
            }))
            .with_callback(Arc::new(move |_| announce()));
            return Self::Stepped(parameter);
        }
        let parameter = FloatParam::new(
            spec.name,
            spec.to_travel(spec.default),
            FloatRange::Linear { min: 0.0, max: 1.0 },
        )
        .with_value_to_string(Arc::new(|travel| spec.format(spec.at_travel(travel))))
        .with_string_to_value(Arc::new(|text| spec.parse(text).map(|value| spec.to_travel(value))))
        .with_callback(Arc::new(move |_| announce()));
        Self::Continuous(match POLYPHONIC.iter().position(|&polyphonic| polyphonic == id) {
            Some(number) => parameter.with_poly_modulation_id(number as u32),
            None => parameter,
        })
    }
}

pub struct Parameters {
    each: Vec<HostParameter>,
    /// What a CLAP host's modulation adds to each, in travel or in steps.
    modulation: [AtomicF32; Id::ALL.len()],
    changed: Arc<Changed>,
    /// Those that a VST3 host has set on the controller.
    proposed: Changed,
}

impl Default for Parameters {
    fn default() -> Self {
        let changed = Arc::<Changed>::default();
        let each = Id::ALL.iter().map(|&id| HostParameter::new(id, changed.clone())).collect();
        let modulation = std::array::from_fn(|_| AtomicF32::new(0.0));
        Self { each, modulation, changed, proposed: Changed::default() }
    }
}

/// A step of telling the host that the user is moving a control.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Gesture {
    Begin,
    /// To this travel.
    Move(f32),
    End,
}

impl Parameters {
    /// With what a CLAP host's modulation adds.
    pub fn value(&self, id: Id) -> f32 {
        // The engine adds that of the polyphonic ones, to the notes that have none of their own.
        let (spec, amount) =
            (id.spec(), if POLYPHONIC.contains(&id) { 0.0 } else { self.modulation(id) });
        match &self.each[id as usize] {
            HostParameter::Continuous(parameter) => {
                spec.at_travel((parameter.value() + amount).clamp(0.0, 1.0))
            }
            HostParameter::Stepped(parameter) => spec.snap(parameter.value() as f32 + amount),
        }
    }

    /// Sets every parameter of `sound` to the host's value.
    pub fn read_all(&self, sound: &mut Sound) {
        Id::ALL.iter().for_each(|&id| sound.set(id, self.value(id)));
    }

    /// A copy of `sound` with the parameters that have changed since the last call, if any has.
    pub fn take_changes(&self, sound: &Sound) -> Option<Sound> {
        let mut changed = None;
        take_each(&self.changed, |id| changed.get_or_insert(*sound).set(id, self.value(id)));
        changed
    }

    /// Sets a parameter at once, from any thread. The framework would wait for the host to send the
    /// value back, which a bypassed plugin or a learnt controller never sees, and a project that was
    /// saved meanwhile would lack it.
    #[expect(unsafe_code, reason = "the framework has no safe setter")]
    pub fn set_travel(&self, id: Id, travel: f32) {
        // SAFETY: the pointer is into `self`. The setter only stores atomics and runs our callback.
        unsafe { self.pointer(id)._internal_set_normalized_value(travel) };
        // The callback is left out for a value that it had, which the audio thread may not have.
        if !LOADING.get() {
            announce(&self.changed, id);
        }
    }

    /// Sets a parameter for the editor and the project, and leaves the audio thread to decide.
    pub fn propose(&self, id: Id, travel: f32) {
        LOADING.set(true);
        self.set_travel(id, travel);
        LOADING.set(false);
        announce(&self.proposed, id);
    }

    pub fn take_proposals(&self, each: impl FnMut(Id)) {
        take_each(&self.proposed, each);
    }

    /// Sets them all, for a caller who hands the audio thread the whole sound.
    pub fn load(&self, travels: &Travels) {
        LOADING.set(true);
        Id::ALL.iter().zip(travels).for_each(|(&id, &travel)| self.set_travel(id, travel));
        LOADING.set(false);
    }

    pub fn modulation(&self, id: Id) -> f32 {
        self.modulation[id as usize].load(Ordering::Relaxed)
    }

    pub fn modulate(&self, id: Id, amount: f32) {
        if amount.is_finite()
            && self.modulation[id as usize].swap(amount, Ordering::Relaxed) != amount
        {
            announce(&self.changed, id);
        }
    }

    /// Without what a CLAP host's modulation adds.
    pub fn travel(&self, id: Id) -> f32 {
        match &self.each[id as usize] {
            HostParameter::Continuous(parameter) => parameter.unmodulated_normalized_value(),
            HostParameter::Stepped(parameter) => parameter.unmodulated_normalized_value(),
        }
    }

    pub fn travels(&self) -> Travels {
        std::array::from_fn(|index| self.travel(Id::ALL[index]))
    }

    pub fn pointer(&self, id: Id) -> ParamPtr {
        match &self.each[id as usize] {
            HostParameter::Continuous(parameter) => parameter.as_ptr(),
            HostParameter::Stepped(parameter) => parameter.as_ptr(),
        }
    }

    pub fn tell(&self, setter: &ParamSetter, id: Id, gesture: Gesture) {
        fn tell(setter: &ParamSetter, parameter: &impl Param, gesture: Gesture) {
            match gesture {
                Gesture::Begin => setter.begin_set_parameter(parameter),
                Gesture::Move(travel) => setter.set_parameter_normalized(parameter, travel),
                Gesture::End => setter.end_set_parameter(parameter),
            }
        }
        match &self.each[id as usize] {
            HostParameter::Continuous(parameter) => tell(setter, parameter, gesture),
            HostParameter::Stepped(parameter) => tell(setter, parameter, gesture),
        }
    }

    pub fn add_to(&self, page: &mut impl RemoteControlsPage, id: Id) {
        match &self.each[id as usize] {
            HostParameter::Continuous(parameter) => page.add_param(parameter),
            HostParameter::Stepped(parameter) => page.add_param(parameter),
        }
    }
}
