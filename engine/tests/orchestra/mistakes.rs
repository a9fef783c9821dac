//! A wrong handle or argument panics in a debug build, and changes nothing in a release build.

use patchpoint_engine::unit_generators::classes::{asymp, out2sum};

use super::*;

/// A Constant that is heard at 0.5, and the handle of one that had its place before it.
fn sounding() -> (Orchestra, Unit, Unit) {
    let mut orchestra = orchestra(1, 1000);
    let stale = unit(&mut orchestra, &constant::CLASS);
    orchestra.release_unit(stale);
    let live = unit(&mut orchestra, &constant::CLASS);
    audition(&mut orchestra, live, &constant::CLASS);
    orchestra.set_fraction(live, constant::VALUE, 0.5);
    (orchestra, live, stale)
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "this unit generator on chip 0 has been released")]
fn a_write_through_a_stale_handle() {
    let (mut orchestra, _, stale) = sounding();
    orchestra.set_fraction(stale, constant::VALUE, 0.25);
    assert_eq!(heard(&mut orchestra), [0.5; 16]);
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "this unit generator on chip 0 has been released")]
fn a_second_release() {
    let (mut orchestra, _, stale) = sounding();
    orchestra.release_unit(stale);
    assert_eq!(heard(&mut orchestra), [0.5; 16]);
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "this `rate` is no argument of Constant")]
fn an_argument_of_another_class() {
    let (mut orchestra, live, _) = sounding();
    orchestra.set_fraction(live, asymp::RATE, 0.25);
    assert_eq!(heard(&mut orchestra), [0.5; 16]);
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "`out` is a port")]
fn a_port_that_is_set_instead_of_connected() {
    let (mut orchestra, live, _) = sounding();
    orchestra.set(live, constant::OUT, 0);
    assert_eq!(heard(&mut orchestra), [0.5; 16]);
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "this SynthData on chip 0 has been released")]
fn synth_data_that_is_loaded_after_its_release() {
    let mut orchestra = orchestra(1, 1000);
    let data = orchestra.allocate_data(None, DataKind::Words(1)).unwrap();
    orchestra.release_data(data);
    orchestra.load_data(data, [7].into_iter());
    assert_eq!(orchestra.chips().next().unwrap().word(Space::X, data.address()), 0);
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "is not of this SynthPatch's template")]
fn a_node_of_another_template() {
    let mut graph = PatchGraph::new();
    let source = graph.add(&constant::CLASS, &[]);
    let template = graph.build().unwrap();
    let later = graph.add(&out2sum::CLASS, &[(out2sum::IN, source)]);
    let mut orchestra = orchestra(1, 1000);
    let patch = orchestra.allocate_patch(&template).unwrap();
    assert_eq!(orchestra.unit_status(orchestra.patch_unit(patch, later)), None);
}

#[test]
#[cfg_attr(debug_assertions, should_panic = "this SynthPatch on chip 0 has been released")]
fn a_second_release_of_a_patch_that_has_been_reused() {
    let mut graph = PatchGraph::new();
    graph.add(&constant::CLASS, &[]);
    let template = graph.build().unwrap();
    let mut orchestra = orchestra(1, 1000);
    let old = orchestra.allocate_patch(&template).unwrap();
    orchestra.release_patch(old);
    let new = orchestra.allocate_patch(&template).unwrap();
    orchestra.release_patch(old);
    assert_eq!(orchestra.patch_status(new), Some(Status::Idle));
}

#[test]
fn a_handle_that_a_restart_has_made_stale_is_no_mistake() {
    let (mut orchestra, before, _) = sounding();
    orchestra.restart_chip(0);
    let after = unit(&mut orchestra, &constant::CLASS);
    audition(&mut orchestra, after, &constant::CLASS);
    orchestra.set_fraction(before, constant::VALUE, 0.25);
    orchestra.release_unit(before);
    assert_eq!((heard(&mut orchestra), orchestra.unit_status(before)), ([0.0; 16], None));
}
