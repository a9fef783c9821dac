//! Recompiled code leaves the same registers, memory and clock count as the interpreter.

use patchpoint_emulator::{
    Chip, Execution, ExternalRam, Halt, Register, Routine, Space, relocated,
};
use patchpoint_unit_generators::classes::{CLASSES, ORCHESTRA_LOOP};
use patchpoint_unit_generators::memory_map::*;
use patchpoint_unit_generators::{Argument, Bank, Role};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

const WAIT: i32 = 0x86;
const CASES: u32 = 150;
const ORIGINS: [u16; 3] = [0x50, 0x2010, 0xA010];

/// Everything that a run starts from.
#[derive(Clone, Debug)]
struct Scene {
    origin: u16,
    /// X, Y and L.
    argument_pointers: [u16; 3],
    ports: [u16; 6],
    /// Drawn from by turns, for registers, arguments and signals.
    words: Vec<i32>,
    small_arguments: bool,
    /// Whether the arguments that a routine may branch on are 0.
    is_resting: bool,
    sr: u32,
    modifier: Option<(u8, u16)>,
    /// A word of the code that is replaced after the routine is attached, and the space that does it.
    patch: Option<(u16, Space, i32)>,
    budget_clocks: u32,
}

fn word() -> impl Strategy<Value = i32> {
    let extremes = prop::sample::select(vec![
        -0x80_0000, -0x7F_FFFF, -0x40_0000, -1, 0, 1, 0x40_0000, 0x7F_FFFF,
    ]);
    prop_oneof![2 => -0x80_0000..0x80_0000, 1 => extremes, 1 => -300..300]
}

/// Mostly a few patchpoints, so that ports meet; else anywhere that could go wrong.
fn address() -> impl Strategy<Value = u16> {
    let patchpoints = prop::sample::select(vec![160_u16, 176, 192, 0x3000, 0x3010, 0x3400, 0xB000]);
    let hazards =
        [0, 8, 160, 0xF0, 0x100, 0x1F0, 0x2000, 0x2010, 0x27F0, 0x2A70, 0x3000, 0x3FF0, 0xFFF0];
    let near_hazard = (prop::sample::select(hazards.to_vec()), 0..32_u16)
        .prop_map(|(base, offset): (u16, u16)| base.wrapping_add(offset));
    prop_oneof![5 => patchpoints, 2 => near_hazard]
}

fn scene() -> impl Strategy<Value = Scene> {
    let usual_pointers = [X_ARGUMENTS.start, Y_ARGUMENTS.start, L_ARGUMENTS.start];
    let pointers = prop_oneof![9 => Just(usual_pointers), 1 => prop::array::uniform3(address())];
    let sr = prop_oneof![8 => (0..0x40_u32).prop_map(|ccr| ccr | 0x340), 1 => 0..0x80_u32, 1 => 0..0x1000_u32];
    let modifier = prop::option::weighted(0.05, (0..8_u8, 0..40_u16));
    let patch = prop::option::weighted(
        0.05,
        (0..60_u16, prop::sample::select(vec![Space::X, Space::Y, Space::P]), word()),
    );
    let budget = prop_oneof![15 => Just(20_000), 1 => 0..700_u32];
    let memory = (
        prop::sample::select(ORIGINS.to_vec()),
        pointers,
        prop::array::uniform6(address()),
        prop::collection::vec(word(), 97),
    );
    (memory, any::<[bool; 2]>(), sr, modifier, patch, budget).prop_map(
        |(
            (origin, argument_pointers, ports, words),
            [small_arguments, is_resting],
            sr,
            modifier,
            patch,
            budget_clocks,
        )| {
            Scene {
                origin,
                argument_pointers,
                ports,
                words,
                small_arguments,
                is_resting,
                sr,
                modifier,
                patch,
                budget_clocks,
            }
        },
    )
}

impl Scene {
    fn set_up(&self, chip: &mut Chip, routine: &'static Routine, arguments: &[Argument]) {
        let mut words = self.words.iter().copied().cycle();
        let mut next = || words.next().unwrap();
        chip.reset();
        for (space, addresses) in
            [(Space::X, 0..0x100), (Space::Y, 0..0x100), (Space::X, 0x3000..0x3500)]
        {
            chip.write_block(space, addresses.start, addresses.map(|_| next()));
        }
        for register in Register::all()
            .filter(|register| !matches!(register, Register::M(_) | Register::Sp | Register::Omr))
        {
            chip.set_register(register, next() as u32);
        }
        for argument in arguments {
            let address =
                self.argument_pointers[argument.bank as usize].wrapping_add(argument.offset);
            let value = match (argument.port, argument.name) {
                (Some(port), _) => self.ports[usize::from(port)].into(),
                (_, "bus") if self.small_arguments => i32::from(MIX) + (next() & 15),
                (_, "mask" | "half" | "modifier") if self.small_arguments => 255,
                (_, "delay" | "jet_delay") if self.small_arguments => 40 + (next() & 63),
                (_, "swing_scale" | "doublings") if self.small_arguments => next() & 3,
                (_, "old_share" | "dc_rate" | "rate") if self.is_resting => 0,
                _ => next(),
            };
            if argument.bank == Bank::L {
                chip.write(Space::Y, address, next());
            }
            chip.write(if argument.bank == Bank::Y { Space::Y } else { Space::X }, address, value);
        }
        let [x, y, l] = self.argument_pointers.map(u32::from);
        let settings = [
            (Register::R(0), x),
            (Register::R(4), y),
            (Register::R(2), l),
            (Register::Pc, self.origin.into()),
            (Register::Sr, self.sr),
            (Register::Omr, 4),
        ];
        let modifier = self.modifier.map(|(number, value)| (Register::M(number), value.into()));
        settings
            .into_iter()
            .chain(modifier)
            .for_each(|(register, bits)| chip.set_register(register, bits));

        let length = routine.words().len() as u16;
        chip.write_block(
            Space::P,
            self.origin,
            relocated(routine.words(), routine.relocations(), self.origin).map(|word| word as i32),
        );
        chip.write(Space::P, self.origin + length, WAIT);
        assert!(chip.attach(self.origin, routine));
        if let Some((offset, space, word)) = self.patch {
            chip.write(space, self.origin + offset % length, word);
        }
    }
}

fn routines() -> impl Iterator<Item = (&'static str, &'static Routine, &'static [Argument])> {
    let variants = CLASSES.iter().flat_map(|class| {
        class
            .variants
            .iter()
            .map(|variant| (variant.name, variant.routine.unwrap(), class.arguments))
    });
    variants.chain([("OrchestraLoop", &ORCHESTRA_LOOP, &[][..])])
}

#[test]
fn every_variant_in_every_execution() {
    println!(
        "{}",
        Vec::from_iter(Execution::available().iter().map(ToString::to_string)).join(", ")
    );
    let chips = std::cell::RefCell::new([ExternalRam::Words8K; 2].map(Chip::new));
    for (seed, (name, routine, arguments)) in (0..).zip(routines()) {
        let fast_runs = std::cell::Cell::new([0, 0]);
        let config = Config {
            cases: CASES,
            rng_seed: RngSeed::Fixed(seed),
            failure_persistence: None,
            max_shrink_iters: 50,
            ..Config::default()
        };
        let outcome = TestRunner::new(config).run(&scene(), |scene| {
            let [exact, fast] = &mut *chips.borrow_mut();
            exact.set_execution(Execution::Interpreted);
            scene.set_up(exact, routine, arguments);
            let expected = exact.run(scene.budget_clocks);
            for execution in Execution::available().into_iter().skip(1) {
                fast.set_execution(execution);
                scene.set_up(fast, routine, arguments);
                prop_assert_eq!(fast.run(scene.budget_clocks), expected, "{}", execution);
                prop_assert!(fast.same_state(exact), "{execution} differs");
                let [scalar, vector] = fast_runs.get();
                fast_runs.set([
                    scalar + fast.tally().scalar_routines,
                    vector + fast.tally().vector_routines,
                ]);
            }
            Ok(())
        });
        outcome.unwrap_or_else(|error| panic!("{name}: {error}"));
        let [scalar, vector] = fast_runs.get();
        assert!(scalar >= 10, "{name} ran its scalar form only {scalar} times");
        assert!(
            vector >= 3 || !routine.is_vectorised(),
            "{name} ran its vector form only {vector} times"
        );
    }
}

/// The checks must not be so wary that the usual layouts fall back to the scalar form.
#[test]
fn neighbouring_and_shared_patchpoints_run_in_vectors() {
    let mut chip = Chip::new(ExternalRam::Words8K);
    let mut scalar_only = Vec::new();
    let mut declined = Vec::new();
    for (name, routine, arguments) in routines() {
        if !routine.is_vectorised() {
            scalar_only.push(
                &name[..name.len()
                    - arguments.iter().filter(|argument| argument.port.is_some()).count()],
            );
            continue;
        }
        let layouts = [[160; 6], [160, 176, 192, 208, 224, 240], [240, 224, 208, 192, 176, 160]];
        for (patchpoints, is_resting) in
            layouts.into_iter().flat_map(|one| [(one, false), (one, true)])
        {
            let is_patchpoint = |port: usize| {
                arguments
                    .get(port)
                    .is_some_and(|found| matches!(found.role, Role::Input | Role::Output))
            };
            let scene = Scene {
                origin: ORIGINS[0],
                argument_pointers: [X_ARGUMENTS.start, Y_ARGUMENTS.start, L_ARGUMENTS.start],
                ports: std::array::from_fn(|port| {
                    if is_patchpoint(port) { patchpoints[port] } else { 0x3000 }
                }),
                words: vec![12_345, -0x7F_0000, 0x33_3333],
                small_arguments: true,
                is_resting,
                sr: 0x340,
                modifier: None,
                patch: None,
                budget_clocks: 20_000,
            };
            scene.set_up(&mut chip, routine, arguments);
            assert_eq!(chip.run(scene.budget_clocks), Ok(Halt::Wait));
            if chip.tally().vector_routines != 1 {
                declined.push((name, patchpoints, is_resting));
            }
        }
    }
    assert_eq!(declined, []);
    scalar_only.dedup();
    // These branch often, or move a pointer by their data.
    assert_eq!(scalar_only, ["Delay", "Oscg"]);
}
