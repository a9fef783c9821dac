//! One voice's unit generators, wired as their ports really are on the chip.

use egui::epaint::CubicBezierShape;
use egui::{Align, Color32, Rect, Stroke, Ui, vec2};
use patchpoint_engine::orchestra::UnitView;
use patchpoint_engine::unit_generators::Role;
use patchpoint_engine::unit_generators::memory_map::{ON_CHIP_DATA, SINK, ZERO};

use crate::editor::layout::Cut;
use crate::editor::theme::*;
use crate::editor::widgets::{button, paint};

/// The patchpoints that a unit generator reads, or writes. Off chip, the space does not matter.
fn patchpoints(unit: &UnitView, role: Role) -> impl Iterator<Item = (bool, u16)> {
    let ports = (0_u8..).zip(unit.class.ports()).filter(move |(_, port)| port.role == role);
    let places = ports.filter_map(|(port, _)| {
        let address = unit.port(port)?;
        Some((address < ON_CHIP_DATA.end && unit.variant.spaces >> port & 1 == 1, address))
    });
    places.filter(|&(_, address)| address != ZERO && address != SINK)
}

/// Each wire's writer and reader. Patchpoints are reused, so the writer is the last one before the
/// reader, going round the loop.
pub fn wires(units: &[&UnitView]) -> Vec<[usize; 2]> {
    let writer = |reader: usize, patchpoint| {
        let mut earlier = (0..reader).rev().chain((reader..units.len()).rev());
        earlier.find(|&writer| {
            patchpoints(units[writer], Role::Output).any(|written| written == patchpoint)
        })
    };
    let into = |reader| {
        patchpoints(units[reader], Role::Input)
            .filter_map(move |read| Some([writer(reader, read)?, reader]))
    };
    (0..units.len()).flat_map(into).collect()
}

/// How many steps each is from the output, and its lane. A unit generator's first input goes on in its
/// lane, and the others take the next that is free all the way to it.
fn arrange(count: usize, wires: &[[usize; 2]]) -> Vec<[usize; 2]> {
    let readers = |unit: usize| {
        wires.iter().filter(move |wire| wire[0] == unit && wire[1] > unit).map(|wire| wire[1])
    };
    let mut depths = vec![0; count];
    for unit in (0..count).rev() {
        depths[unit] = readers(unit).map(|reader| depths[reader] + 1).max().unwrap_or(0);
    }
    // The longest chain behind each, which gets the straight way.
    let mut chains = vec![0; count];
    for unit in 0..count {
        readers(unit).for_each(|reader| chains[reader] = chains[reader].max(chains[unit] + 1));
    }
    let mut order: Vec<_> = (0..count).collect();
    order.sort_by_key(|&unit| (depths[unit], std::cmp::Reverse(chains[unit])));
    let (mut lanes, mut taken) = (vec![0; count], Vec::new());
    for unit in order {
        let nearest = readers(unit)
            .filter(|&reader| depths[reader] + 1 == depths[unit])
            .map(|reader| lanes[reader])
            .min();
        let wanted = nearest.unwrap_or(0_isize);
        let mut around = (0..).flat_map(|away| [wanted + away, wanted - away]);
        lanes[unit] = around.find(|&lane| !taken.contains(&(depths[unit], lane))).unwrap_or(0);
        taken.push((depths[unit], lanes[unit]));
    }
    let top = lanes.iter().copied().min().unwrap_or(0);
    (0..count).map(|unit| [depths[unit], (lanes[unit] - top) as usize]).collect()
}

/// Returns the unit generator that is clicked.
pub fn panel(
    ui: &Ui,
    all: &[UnitView],
    chip: usize,
    chosen: Option<usize>,
    rect: Rect,
) -> Option<usize> {
    let paint::Panel { bar, body } = paint::panel(ui, rect, "SynthPatch");
    paint::well(ui, body);
    let Some(patch) = chosen.map(|unit| all[unit].patch) else {
        paint::caption(ui, body, "Play a note, and its unit generators are loaded here.", GREY);
        return None;
    };
    let (indices, units): (Vec<_>, Vec<_>) =
        all.iter().enumerate().filter(|(_, unit)| unit.patch == patch).unzip();
    let clocks: u32 = units.iter().map(|unit| unit.clocks).sum();
    paint::text(
        ui,
        bar,
        Align::Max,
        &format!("{} unit generators, {clocks} clocks a tick", units.len()),
        SMALL,
        FAINT,
    );

    let (wires, area) = (wires(&units), body.shrink(6.0));
    let spots = arrange(units.len(), &wires);
    let [columns, lanes] =
        [0, 1].map(|axis| 1.0 + spots.iter().map(|spot| spot[axis]).max().unwrap_or(0) as f32);
    let size =
        vec2((area.width() / columns - 12.0).min(104.0), (area.height() / lanes - 4.0).min(32.0))
            .round();
    let place = |unit: usize| {
        let [depth, lane] = spots[unit].map(|steps| steps as f32 + 0.5);
        Rect::from_min_size(
            (area.at(1.0 - depth / columns, 1.0 - lane / lanes) - size / 2.0).round(),
            size,
        )
    };
    let colour = super::colour(chip, units[0]);
    for &[writer, reader] in &wires {
        let (from, to) = (place(writer).right_center(), place(reader).left_center());
        // Feedback, which costs a tick, loops back underneath.
        let (bend, drop) =
            if writer < reader { (0.6 * (to.x - from.x), 0.0) } else { (50.0, 1.2 * size.y) };
        let points = [from, from + vec2(bend, drop), to + vec2(-bend, drop), to];
        ui.painter().add(CubicBezierShape::from_points_stroke(
            points,
            false,
            Color32::TRANSPARENT,
            Stroke::new(1.3, colour),
        ));
    }
    let mut clicked = None;
    for (node, (index, unit)) in indices.into_iter().zip(units).enumerate() {
        let (place, is_chosen) = (place(node), chosen == Some(index));
        let label = format!("Unit generator {}: {}", node + 1, unit.class.name);
        let response = button::target(ui, place, &label, Some(is_chosen));
        paint::raised(
            ui,
            place,
            if is_chosen {
                WHITE
            } else if response.hovered() {
                EDGE
            } else {
                RAISED
            },
        );
        paint::outline(ui, place, if response.has_focus() { WHITE } else { colour });
        paint::caption(
            ui,
            place.shrink(2.0),
            unit.class.name,
            if is_chosen { BLACK } else { WHITE },
        );
        if response.on_hover_text(unit.class.summary).clicked() {
            clicked = Some(index);
        }
    }
    clicked
}
