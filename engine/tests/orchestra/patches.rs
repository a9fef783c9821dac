//! The steps of Jaffe's SynthPatch request.

use patchpoint_engine::orchestra::Patch;
use patchpoint_engine::unit_generators::classes::{asymp, unoise};

use super::*;

fn play(orchestra: &mut Orchestra, patch: Patch, nodes: &[Node], value: f64) {
    orchestra.set_fraction(orchestra.patch_unit(patch, nodes[0]), constant::VALUE, value);
    nodes[1..nodes.len() - 1].iter().for_each(|&node| {
        orchestra.set_fraction(orchestra.patch_unit(patch, node), scale::GAIN, 0.5)
    });
    orchestra.set_fraction(orchestra.patch_unit(patch, nodes[nodes.len() - 1]), out1a::GAIN, -1.0);
    orchestra.set_patch_status(patch, Status::Running);
}

#[test]
fn steps_1_and_3_create_connect_and_leave_idle() {
    let (mut orchestra, (template, nodes)) = (orchestra(2, 1000), chain(2));
    let patch = orchestra.allocate_patch(&template).unwrap();
    assert_eq!((patch.chip(), orchestra.patch_status(patch)), (0, Some(Status::Idle)));
    assert_eq!(loaded(&orchestra), ["Constant", "Scale", "Scale", "Out1a"]);
    play(&mut orchestra, patch, &nodes, 0.5);
    assert_eq!(heard(&mut orchestra), [0.125; 16]);
    orchestra.set_patch_status(patch, Status::Idle);
    assert_eq!(heard(&mut orchestra), [0.0; 16]);
}

#[test]
fn step_2_reuses_a_patch_of_the_same_template_and_loads_nothing() {
    let (mut orchestra, (template, nodes)) = (orchestra(1, 1000), chain(1));
    let old = orchestra.allocate_patch(&template).unwrap();
    play(&mut orchestra, old, &nodes, 0.5);
    orchestra.release_patch(old);
    heard(&mut orchestra);
    let new = orchestra.allocate_patch(&chain(1).0).unwrap();
    assert_eq!(orchestra.patch_status(old), None);
    orchestra.set_patch_status(new, Status::Running);
    assert_eq!((orchestra.counts().reused_patches, orchestra.counts().loaded_units), (1, 3));
    assert_eq!(heard(&mut orchestra), [0.25; 16], "it is still connected and set");
}

#[test]
fn step_3a_takes_unit_generators_from_another_flavor() {
    let mut orchestra = orchestra(1, 1000);
    let old = orchestra.allocate_patch(&chain(3).0).unwrap();
    orchestra.release_patch(old);
    let (template, nodes) = chain(1);
    let new = orchestra.allocate_patch(&template).unwrap();
    play(&mut orchestra, new, &nodes, 0.5);
    assert_eq!(
        (orchestra.counts().dismantled_patches, orchestra.counts().reused_units >= 2),
        (1, true)
    );
    assert_eq!(heard(&mut orchestra), [0.25; 16]);
}

#[test]
fn step_3b_rolls_back_when_the_synth_data_is_short() {
    let mut orchestra = orchestra(2, 1000);
    while orchestra
        .allocate_data(Some(0), DataKind::Patchpoint(Space::X))
        .or_else(|_| orchestra.allocate_data(Some(0), DataKind::Patchpoint(Space::Y)))
        .is_ok()
    {}
    let mut graph = PatchGraph::new();
    let feedback = graph.add(&scale::CLASS, &[]);
    graph.connect(feedback, feedback, scale::IN);
    assert_eq!(orchestra.allocate_patch(&graph.build().unwrap()).map(Patch::chip), Ok(1));
    let left_behind: Vec<_> = orchestra
        .chips()
        .next()
        .unwrap()
        .units()
        .map(|unit| (unit.class.name, unit.status, unit.patch))
        .collect();
    assert_eq!(left_behind, [("Scale", None, None)]);
}

#[test]
fn step_3d_can_abort_and_step_4_tries_the_next_chip() {
    let (mut orchestra, template) = (orchestra(3, 1000), chain(0).0);
    let mut asked = Vec::new();
    let outcome = orchestra.allocate_patch_with(&template, |_, patch| {
        (asked.push(patch), if patch.chip() < 2 { Err(Shortage::Memory) } else { Ok(()) }).1
    });
    assert_eq!(outcome, Ok(()));
    assert_eq!(
        asked
            .iter()
            .map(|&patch| (patch.chip(), orchestra.patch_status(patch)))
            .collect::<Vec<_>>(),
        [(0, None), (1, None), (2, Some(Status::Idle))]
    );
}

#[test]
fn a_patch_is_never_split_between_chips() {
    let template = chain(2).0;
    let mut orchestra = orchestra(2, template.clocks_per_tick() * 3 / 2);
    assert_eq!(
        [(); 3].map(|()| orchestra.allocate_patch(&template).map(Patch::chip)),
        [Ok(0), Ok(1), Err(Shortage::Clocks)]
    );
}

#[test]
fn dormant_patches_cost_the_host_nothing_and_an_empty_chip_stops() {
    let (mut orchestra, (template, nodes)) = (orchestra(1, 9000), chain(2));
    let patches: Vec<_> = (0..20).map(|_| orchestra.allocate_patch(&template).unwrap()).collect();
    patches.iter().for_each(|&patch| play(&mut orchestra, patch, &nodes, 0.125));
    assert_eq!(heard(&mut orchestra)[0], 20.0 / 32.0);
    patches
        .iter()
        .enumerate()
        .filter(|(index, _)| ![3, 17].contains(index))
        .for_each(|(_, &patch)| orchestra.release_patch(patch));
    assert_eq!(heard(&mut orchestra)[0], 2.0 / 32.0);
    let measured = |orchestra: &Orchestra| orchestra.chips().next().unwrap().measured_clocks();
    assert!(measured(&orchestra) < LOOP_CLOCKS + 3 * template.clocks_per_tick());
    [3, 17].into_iter().for_each(|index| orchestra.release_patch(patches[index]));
    assert_eq!(
        [(); 2].map(|()| (heard(&mut orchestra)[0], measured(&orchestra) > 0)),
        [(0.0, true), (0.0, false)]
    );
}

#[test]
fn a_compaction_tells_the_patch() {
    let (mut orchestra, (template, nodes)) = (orchestra(1, 340), chain(1));
    let trapped = unit(&mut orchestra, &unoise::CLASS);
    let patch = orchestra.allocate_patch(&template).unwrap();
    play(&mut orchestra, patch, &nodes, 0.5);
    orchestra.release_unit(trapped);
    unit(&mut orchestra, &asymp::CLASS);
    assert_eq!([(); 2].map(|()| orchestra.take_patch_moved(patch)), [true, false]);
    assert_eq!(heard(&mut orchestra), [0.25; 16]);
}
