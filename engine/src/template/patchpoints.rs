//! Which patchpoint each signal passes through. One is free again as soon as its signal has been
//! read for the last time, even for the output of the unit generator that reads it.

use arrayvec::ArrayVec;
use patchpoint_unit_generators::memory_map::{SCRATCH, TICK};
use patchpoint_unit_generators::{Role, Variant};

use super::*;

pub(super) const SCRATCH_PER_SPACE: usize = (SCRATCH.end - SCRATCH.start) as usize / TICK;

pub(super) fn assign(
    vertices: &[Vertex],
    order: &[Node],
    variants: &[&'static Variant],
) -> ArrayVec<PlannedUnit, MAX_PATCH_UNITS> {
    let mut wires = [Wire::Open; MAX_PATCH_UNITS];
    // The place in the order at which each scratch patchpoint is read for the last time.
    let mut busy_until = [[0; SCRATCH_PER_SPACE]; 2];
    for (place, (&node, variant)) in order.iter().zip(variants).enumerate() {
        let mut readers = (0..order.len()).filter(|&reader| {
            vertices[order[reader].index()].inputs().any(|(_, source)| source == node)
        });
        let (Some(port), Some(first)) = (vertices[node.index()].output(), readers.next()) else {
            continue;
        };
        let space = variant.space(port as u8);
        // Feedback has to last until the next tick, so no other patch may use its patchpoint.
        let scratch = busy_until[space as usize]
            .iter()
            .position(|&until| until <= place)
            .filter(|_| first > place);
        wires[node.index()] = match scratch {
            Some(number) => {
                busy_until[space as usize][number] = readers.next_back().unwrap_or(first);
                Wire::Scratch(number as u8)
            }
            None => Wire::Private(node),
        };
    }

    let units = order.iter().zip(variants).map(|(&node, &variant)| {
        let vertex = &vertices[node.index()];
        let private_port = vertex.output().filter(|_| wires[node.index()] == Wire::Private(node));
        let mut unit = PlannedUnit {
            node,
            class: vertex.class,
            variant,
            wires: [Wire::Open; MAX_PORTS],
            external_ports: 0,
            private_patchpoint: private_port.map(|port| variant.space(port as u8)),
        };
        for (number, port) in vertex.class.ports().iter().enumerate() {
            unit.wires[number] = match vertex.feeds[number] {
                Feed::Signal(source) => wires[source.index()],
                Feed::SineRom => Wire::SineRom,
                Feed::Nothing if vertex.output() == Some(number) => wires[node.index()],
                Feed::Nothing => Wire::Open,
            };
            // What may come to lie off chip is charged so now, and connecting it cannot fail later.
            let may_be_external = match unit.wires[number] {
                Wire::Open => matches!(port.role, Role::Table | Role::Cursor),
                wire => matches!(wire, Wire::Private(_)),
            };
            unit.external_ports |= u8::from(may_be_external) << number;
        }
        unit
    });
    units.collect()
}
