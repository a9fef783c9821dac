//! Every control has a label, a place of its own, and a turn of the Tab key.

use std::collections::BTreeSet;

use egui::accesskit::Action;
use egui::{Key, Rect, Vec2};
use egui_kittest::kittest::{NodeT, Queryable};
use patchpoint_engine::sound::Param;

use super::desk::{Desk, MARGIN};
use crate::project::View;

/// Each control's label and place.
fn controls(desk: &Desk) -> Vec<(String, Rect)> {
    let nodes = desk.harness.query_all_by(|node| node.data().supports_action(Action::Focus));
    nodes.map(|node| (node.accesskit_node().label().unwrap_or_default(), node.rect())).collect()
}

/// Visits every model's Sound page, and then the pages that have no long lists.
fn tour(mut visit: impl FnMut(&mut Desk)) {
    let mut desk = Desk::new();
    let stops =
        ["Model Wave", "Model Pluck", "Model Shape", "Model Wind", "Model FM", "Modulation"];
    for label in stops {
        desk.click(label);
        visit(&mut desk);
    }
}

#[test]
fn every_parameter_has_a_control_and_only_the_model_s_own_are_shown() {
    let mut pages = Vec::new();
    tour(|desk| {
        pages.push(BTreeSet::from_iter(controls(desk).into_iter().map(|(label, _)| label)))
    });
    for spec in Param::ALL.iter().filter(|&&param| param != Param::Model).map(|param| param.spec())
    {
        let shown: Vec<_> =
            (0..pages.len()).filter(|&page| pages[page].contains(spec.name)).collect();
        match ["Wave", "Pluck", "Shape", "Wind", "FM"].iter().position(|&model| model == spec.group)
        {
            Some(page) => assert_eq!(shown, [page], "{}", spec.name),
            None => assert!(!shown.is_empty(), "{}", spec.name),
        }
    }
}

#[test]
fn the_tab_key_reaches_every_control() {
    let check = |desk: &mut Desk| {
        let mut unreached = BTreeSet::from_iter(controls(desk).into_iter().map(|(label, _)| label));
        assert!(unreached.len() > 20 && !unreached.contains(""));
        for _ in 0..1000 {
            desk.harness.key_press(Key::Tab);
            desk.harness.step();
            let focused = desk.harness.query_all_by(|node| node.is_focused()).next();
            unreached.remove(
                &focused.and_then(|node| node.accesskit_node().label()).unwrap_or_default(),
            );
            if unreached.is_empty() {
                return;
            }
        }
        panic!("{unreached:?}");
    };
    tour(check);
    let mut desk = Desk::new();
    desk.load("Koto");
    check(&mut desk);
    desk.click("Orchestra");
    check(&mut desk);
}

#[test]
fn in_the_smallest_window_no_control_is_outside_or_under_another() {
    let window = Rect::from_min_size([MARGIN; 2].into(), Vec2::from(View::MIN_POINTS));
    tour(|desk| {
        let mut controls = controls(desk);
        // These may come to lie on anything.
        controls.retain(|(label, _)| !label.ends_with(" handle") && label != "Window size");
        for (index, (label, rect)) in controls.iter().enumerate() {
            assert!(
                window.contains_rect(*rect) && rect.size().min_elem() >= 14.0,
                "{label}: {rect}"
            );
            for (other, place) in &controls[..index] {
                assert!(!rect.intersect(*place).is_positive(), "{label} is on {other}");
            }
        }
    });
}

#[test]
fn in_the_save_form_tab_goes_from_field_to_field() {
    let mut desk = Desk::new();
    desk.click("Save");
    desk.type_text("Mine");
    for label in ["Author", "Category", "Bank", "Tags", "Description"] {
        desk.press(Key::Tab);
        assert!(desk.node(label).is_focused(), "{label}");
        desk.press(Key::Space);
    }
    assert_eq!(desk.node("Name").value().as_deref(), Some("Mine"));
}
