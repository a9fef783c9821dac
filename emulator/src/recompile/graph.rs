//! Expressions over the state at entry, each stored once, with the range of values it can take.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};

use crate::isa::Space;
use crate::semantics::{Op, Slot};

/// A node's number. Operands always have lower ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Id(pub u32);

/// The least and the greatest value.
pub(super) type Bounds = (i64, i64);

pub(super) const WORD_BOUNDS: Bounds = signed_bounds(24);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Constant(i64),
    /// A slot's value where the trace began.
    Entry(Slot, Bounds),
    /// The address of the routine's first word.
    Origin(Bounds),
    /// 1 if the routine lies off chip.
    RunsExternal,
    Binary(Op, Id, Id),
    Select(Id, Id, Id),
    /// An address update under a modifier that is not known to be linear.
    Step {
        address: Id,
        offset: Id,
        modifier: Id,
        subtract: bool,
    },
    /// `serial` tells apart two reads of one address that a store may lie between.
    Load {
        space: Space,
        address: Id,
        serial: usize,
    },
    /// 1 if the address is off chip.
    External(Space, Id),
}

impl Node {
    pub fn operands(self) -> Vec<Id> {
        match self {
            Self::Binary(_, left, right) => vec![left, right],
            Self::Select(a, b, c) | Self::Step { address: a, offset: b, modifier: c, .. } => {
                vec![a, b, c]
            }
            Self::Load { address, .. } | Self::External(_, address) => vec![address],
            _ => Vec::new(),
        }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: RefCell<Vec<(Node, Bounds)>>,
    ids: RefCell<HashMap<Node, Id>>,
    /// If present, a pointer is taken to step by one without wrapping, whatever its M register.
    /// The offsets that it visits are noted here by root and modifier, for the routine to check.
    pub straight_runs: Option<RefCell<BTreeMap<(Id, Id), Bounds>>>,
}

impl Graph {
    pub fn with_straight_pointers() -> Self {
        Self { straight_runs: Some(RefCell::default()), ..Self::default() }
    }

    pub fn node(&self, id: Id) -> Node {
        self.nodes.borrow()[id.0 as usize].0
    }

    pub fn bounds(&self, id: Id) -> Bounds {
        self.nodes.borrow()[id.0 as usize].1
    }

    pub fn value(&self, id: Id) -> Option<i64> {
        let (least, most) = self.bounds(id);
        (least == most).then_some(least)
    }

    pub fn constant(&self, value: i64) -> Id {
        self.add(Node::Constant(value))
    }

    /// Adds a node as it is, unless it can have only one value.
    pub fn add(&self, node: Node) -> Id {
        let bounds = self.bounds_of(node);
        let node = if bounds.0 == bounds.1 { Node::Constant(bounds.0) } else { node };
        *self.ids.borrow_mut().entry(node).or_insert_with(|| {
            let mut nodes = self.nodes.borrow_mut();
            nodes.push((node, bounds));
            Id(nodes.len() as u32 - 1)
        })
    }

    /// Splits `root + constant`.
    pub fn split_offset(&self, id: Id) -> (Id, i64) {
        match (self.node(id), self.with_constant(id, Op::Add)) {
            (Node::Constant(value), _) => (self.constant(0), value),
            (_, split) => split.unwrap_or((id, 0)),
        }
    }

    /// Splits an address into a root and an offset, whose sum it is modulo 65,536.
    pub fn split_address(&self, address: Id) -> (Id, i64) {
        // With one root for all absolute addresses, their window would cover what lies between them.
        const ROOT_WORDS: i64 = 16;
        if let Some(absolute) = self.value(address) {
            let offset = absolute % ROOT_WORDS;
            return (self.constant(absolute - offset), offset);
        }
        let unwrapped = self.with_constant(address, Op::And).filter(|&(_, mask)| mask == 0xFFFF);
        self.split_offset(unwrapped.map_or(address, |(sum, _)| sum))
    }

    /// The operands, if the node is `op` with a constant on its right.
    pub fn with_constant(&self, id: Id, op: Op) -> Option<(Id, i64)> {
        match self.node(id) {
            Node::Binary(found, left, right) if found == op => Some((left, self.value(right)?)),
            _ => None,
        }
    }

    /// The operand and the limits, if the node is a limiter.
    pub fn saturation(&self, id: Id) -> Option<(Id, Bounds)> {
        let (raised, most) = self.with_constant(id, Op::Min)?;
        self.with_constant(raised, Op::Max)
            .map(|(value, least)| (value, (least, most)))
            .filter(|&(_, (least, most))| least <= most)
    }

    fn bounds_of(&self, node: Node) -> Bounds {
        match node {
            Node::Constant(value) => (value, value),
            Node::Entry(_, bounds) | Node::Origin(bounds) => bounds,
            Node::RunsExternal | Node::External(..) => (0, 1),
            Node::Step { .. } => (0, 0xFFFF),
            Node::Load { .. } => WORD_BOUNDS,
            Node::Select(_, a, b) => union(self.bounds(a), self.bounds(b)),
            Node::Binary(op, left, right) => {
                binary_bounds(op, self.bounds(left), self.bounds(right))
            }
        }
    }
}

pub(super) const fn signed_bounds(bits: i64) -> Bounds {
    (i64::MIN >> (64 - bits), i64::MAX >> (64 - bits))
}

pub(super) fn union(a: Bounds, b: Bounds) -> Bounds {
    (a.0.min(b.0), a.1.max(b.1))
}

pub(super) fn contains(outer: Bounds, inner: Bounds) -> bool {
    union(outer, inner) == outer
}

fn binary_bounds(op: Op, left: Bounds, right: Bounds) -> Bounds {
    if left.0 == left.1 && right.0 == right.1 {
        let value = op.evaluate(left.0, right.0);
        return (value, value);
    }
    match op {
        // These are monotonic in each operand, so the extremes lie at the corners.
        Op::Add
        | Op::Sub
        | Op::Mul
        | Op::ShiftLeft
        | Op::ShiftRight
        | Op::Less
        | Op::Min
        | Op::Max => {
            let corners =
                [(left.0, right.0), (left.0, right.1), (left.1, right.0), (left.1, right.1)];
            corners
                .map(|(a, b)| op.evaluate(a, b))
                .into_iter()
                .fold((i64::MAX, i64::MIN), |bounds, value| union(bounds, (value, value)))
        }
        Op::Equal => (0, i64::from(left.0 <= right.1 && right.0 <= left.1)),
        Op::SignExtend => signed_bounds(right.0),
        Op::And if left.0 >= 0 || right.0 >= 0 => {
            let ceiling = |(least, most): Bounds| if least >= 0 { most } else { i64::MAX };
            (0, ceiling(left).min(ceiling(right)))
        }
        Op::And | Op::Or | Op::Xor => {
            let (least, most) = union(left, right);
            let (floor, ceiling) = signed_bounds(65 - i64::from(most.max(!least).leading_zeros()));
            (if least >= 0 { 0 } else { floor }, ceiling)
        }
    }
}
