//! The Orchestra, its unit generators, templates and SynthInstruments: Jaffe's four levels.

mod conductor;
mod descriptions;
mod faults;
mod library;
mod manual;
mod mistakes;
mod model;
mod patches;
mod requests;
mod synth_instrument;
mod templates;

use patchpoint_engine::emulator::Space;
use patchpoint_engine::orchestra::{
    Config, Data, DataKind, Orchestra, Placement, Shortage, Status, Unit,
};
use patchpoint_engine::template::{Node, PatchGraph, PatchTemplate};
use patchpoint_engine::unit_generators::UnitClass;
use patchpoint_engine::unit_generators::classes::{constant, out1a, scale};

#[global_allocator]
static ALLOCATOR: assert_no_alloc::AllocDisabler = assert_no_alloc::AllocDisabler;

const RATE: f64 = 44_100.0;
const FULL_SCALE: f64 = 8_388_608.0;
const LOOP_CLOCKS: u32 = 146;

/// Chips with 8K words that have this many clocks for unit generators.
fn orchestra(chips: usize, clocks: u32) -> Orchestra {
    let mut config = Config::next_computer(RATE);
    (config.chips, config.budget_clocks, config.headroom) = (chips, clocks + LOOP_CLOCKS, 0.0);
    Orchestra::new(config)
}

fn request(
    orchestra: &mut Orchestra,
    class: &'static UnitClass,
    placement: Placement,
) -> Result<Unit, Shortage> {
    orchestra.allocate_unit(class, &class.variants[0], placement)
}

fn unit(orchestra: &mut Orchestra, class: &'static UnitClass) -> Unit {
    request(orchestra, class, Placement::Anywhere).unwrap()
}

/// The classes in the first chip's loop.
fn loaded(orchestra: &Orchestra) -> Vec<&'static str> {
    orchestra.chips().next().unwrap().units().map(|unit| unit.class.name).collect()
}

/// Adds a patchpoint into the left channel at the end of its chip's loop, with a gain of -1, which
/// unlike +1 is exact.
fn listen(orchestra: &mut Orchestra, patchpoint: Data, space: Space) -> Unit {
    let output = orchestra
        .allocate_unit(
            &out1a::CLASS,
            out1a::CLASS.variant(&[space]).unwrap(),
            Placement::OnChip(patchpoint.chip()),
        )
        .unwrap();
    orchestra.connect(output, out1a::IN, patchpoint).unwrap();
    orchestra.set_fraction(output, out1a::GAIN, -1.0);
    orchestra.set_unit_status(output, Status::Running);
    output
}

/// Connects a unit generator's first port to a new patchpoint, runs it and listens to it.
fn audition(orchestra: &mut Orchestra, unit: Unit, class: &UnitClass) -> (Data, Unit) {
    let patchpoint =
        orchestra.allocate_data(Some(unit.chip()), DataKind::Patchpoint(Space::X)).unwrap();
    orchestra.connect(unit, class.argument("out").unwrap(), patchpoint).unwrap();
    orchestra.set_unit_status(unit, Status::Running);
    (patchpoint, listen(orchestra, patchpoint, Space::X))
}

/// What [`listen`] has heard in the next tick.
fn heard(orchestra: &mut Orchestra) -> [f64; 16] {
    orchestra.tick()[0].map(|word| -f64::from(word) / FULL_SCALE)
}

/// Constant → this many Scales → Out1a, and its nodes in that order.
fn chain(scales: usize) -> (PatchTemplate, Vec<Node>) {
    let mut graph = PatchGraph::new();
    let mut nodes = vec![graph.add(&constant::CLASS, &[])];
    (0..scales)
        .for_each(|index| nodes.push(graph.add(&scale::CLASS, &[(scale::IN, nodes[index])])));
    nodes.push(graph.add(&out1a::CLASS, &[(out1a::IN, nodes[scales])]));
    (graph.build().unwrap(), nodes)
}
