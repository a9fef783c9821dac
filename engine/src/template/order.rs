//! The execution order: each unit generator after those that feed it, as far as feedback allows.

use arrayvec::ArrayVec;

use super::{MAX_PATCH_UNITS, MAX_PORTS, Node, Vertex};

pub(super) type Order = ArrayVec<Node, MAX_PATCH_UNITS>;

/// Depth first from the ends of the graph. That finishes one branch before it starts the next, so
/// few signals are alive at once, and it cuts a loop at the connection farthest from the output.
pub(super) fn derive(vertices: &[Vertex], keeps_order: bool) -> Order {
    let nodes = (0..vertices.len() as u8).map(Node);
    if keeps_order {
        return nodes.collect();
    }
    let is_end = |node: &Node| {
        vertices.iter().all(|vertex| vertex.inputs().all(|(_, source)| source != *node))
    };
    let (mut order, mut seen) = (Order::new(), [false; MAX_PATCH_UNITS]);
    for node in nodes.clone().filter(is_end).chain(nodes) {
        visit(vertices, node, &mut seen, &mut order);
    }
    order
}

fn visit(vertices: &[Vertex], node: Node, seen: &mut [bool], order: &mut Order) {
    if !std::mem::replace(&mut seen[node.index()], true) {
        let mut sources: ArrayVec<_, MAX_PORTS> =
            vertices[node.index()].inputs().map(|(_, source)| source).collect();
        // A source that needs nothing itself can wait, and then holds its patchpoint for less long.
        sources.sort_unstable_by_key(|source| {
            (vertices[source.index()].inputs().next().is_none(), source.index())
        });
        sources.into_iter().for_each(|source| visit(vertices, source, seen, order));
        order.push(node);
    }
}
