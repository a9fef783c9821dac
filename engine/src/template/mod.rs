//! PatchTemplates: a SynthPatch's unit generators and their connections, as data.
//!
//! A [`PatchGraph`] says what is connected to what. Building it derives the rest: the execution
//! order, the space of each signal, and which signals can share a patchpoint. Neither step
//! allocates, so a new flavor can be built on the audio thread when a note first needs it.

mod order;
mod patchpoints;
mod spaces;

use std::hash::{DefaultHasher, Hash, Hasher};

use arrayvec::ArrayVec;
use patchpoint_emulator::Space;
use patchpoint_unit_generators::{Argument, MAX_PORTS, Role, UnitClass, Variant};

/// The most unit generators in a SynthPatch, which is all that a chip holds. Each of them can have a
/// patchpoint of its own.
pub const MAX_PATCH_UNITS: usize = 250;

/// A unit generator in a [`PatchGraph`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node(u8);

impl Node {
    /// The one that was added after so many others.
    pub(crate) fn at(index: usize) -> Self {
        Self(index as u8)
    }

    pub(crate) fn index(self) -> usize {
        self.0.into()
    }
}

/// Why a graph is no template.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TemplateError {
    /// It is empty or too large.
    #[error("a SynthPatch has from 1 to {MAX_PATCH_UNITS} unit generators")]
    Size,
    /// A connection does not lead from a unit generator with an output to an input, or the sine ROM
    /// is given to something that is not a table.
    #[error("`{0}` cannot be connected in this way")]
    Connection(&'static str),
    /// No variant has its ports in the spaces that its neighbours need.
    #[error("{0} has no variant for the spaces of its signals")]
    Spaces(&'static str),
}

/// What feeds a port.
#[derive(Clone, Copy, PartialEq)]
enum Feed {
    Nothing,
    Signal(Node),
    SineRom,
}

#[derive(Clone, Copy)]
struct Vertex {
    class: &'static UnitClass,
    feeds: [Feed; MAX_PORTS],
}

impl PartialEq for Vertex {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.class, other.class) && self.feeds == other.feeds
    }
}

impl Vertex {
    fn output(&self) -> Option<usize> {
        self.class.ports().iter().position(|port| port.role == Role::Output)
    }

    /// Each port that a signal feeds, and the node that makes it.
    fn inputs(&self) -> impl Iterator<Item = (usize, Node)> {
        self.feeds.into_iter().enumerate().filter_map(|(port, feed)| match feed {
            Feed::Signal(source) => Some((port, source)),
            _ => None,
        })
    }
}

/// Unit generators and the signals between them. An input that nothing feeds reads zero.
#[derive(Clone, Default, PartialEq)]
pub struct PatchGraph {
    vertices: ArrayVec<Vertex, MAX_PATCH_UNITS>,
    keeps_order: bool,
    /// The first mistake, which [`Self::build`] reports.
    error: Option<TemplateError>,
}

impl PatchGraph {
    /// An empty graph.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a unit generator, and feeds its inputs from the outputs of others.
    pub fn add(&mut self, class: &'static UnitClass, inputs: &[(&'static Argument, Node)]) -> Node {
        let node = Node(self.vertices.len() as u8);
        if self.vertices.try_push(Vertex { class, feeds: [Feed::Nothing; MAX_PORTS] }).is_err() {
            self.error.get_or_insert(TemplateError::Size);
        }
        inputs.iter().for_each(|&(input, source)| self.connect(source, node, input));
        node
    }

    /// Feeds an input from an output. A connection that closes a loop costs one tick of delay.
    pub fn connect(&mut self, source: Node, node: Node, input: &'static Argument) {
        let has_output =
            self.vertices.get(source.index()).is_some_and(|vertex| vertex.output().is_some());
        self.feed(node, input, Feed::Signal(source), has_output && input.role == Role::Input);
    }

    /// Gives a table port the sine ROM, which costs less than a table off chip.
    pub fn use_sine_rom(&mut self, node: Node, table: &'static Argument) {
        self.feed(node, table, Feed::SineRom, matches!(table.role, Role::Table | Role::Cursor));
    }

    /// Runs the unit generators in the order in which they were added, instead of deriving one.
    pub fn keep_order(&mut self) {
        self.keeps_order = true;
    }

    pub(crate) fn clear(&mut self) {
        self.vertices.clear();
        self.keeps_order = false;
        self.error = None;
    }

    fn feed(&mut self, node: Node, port: &'static Argument, feed: Feed, suits: bool) {
        let vertex = self.vertices.get_mut(node.index()).filter(|_| suits);
        match vertex.and_then(|vertex| {
            Some(&mut vertex.feeds[vertex.class.ports().iter().position(|own| own == port)?])
        }) {
            Some(place) => *place = feed,
            None => _ = self.error.get_or_insert(TemplateError::Connection(port.name)),
        }
    }

    /// Derives the template.
    pub fn build(&self) -> Result<PatchTemplate, TemplateError> {
        if let Some(error) = self.error {
            return Err(error);
        }
        if self.vertices.is_empty() {
            return Err(TemplateError::Size);
        }
        let order = order::derive(&self.vertices, self.keeps_order);
        let variants = spaces::choose(&self.vertices, &order)?;
        let units = patchpoints::assign(&self.vertices, &order, &variants);
        let mut hasher = DefaultHasher::new();
        units.iter().for_each(|unit| {
            (unit.node, std::ptr::from_ref(unit.variant), unit.wires).hash(&mut hasher)
        });
        Ok(PatchTemplate { units, id: hasher.finish() })
    }
}

/// What the Orchestra connects a port to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Wire {
    /// Zero, the sink, or whatever the SynthPatch connects later.
    Open,
    /// One of the on-chip patchpoints that all patches share.
    Scratch(u8),
    /// The patchpoint of its own that a node writes.
    Private(Node),
    SineRom,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct PlannedUnit {
    pub node: Node,
    pub class: &'static UnitClass,
    pub variant: &'static Variant,
    pub wires: [Wire; MAX_PORTS],
    pub external_ports: u8,
    /// Where its output lies, if that has a patchpoint of its own.
    pub private_patchpoint: Option<Space>,
}

/// One flavor of a SynthPatch, ready for the Orchestra.
#[derive(Clone, Debug)]
pub struct PatchTemplate {
    units: ArrayVec<PlannedUnit, MAX_PATCH_UNITS>,
    /// The key of the free lists. Jaffe uses the template's address; a digest also finds the patches
    /// of an equal template that was built at another time.
    id: u64,
}

impl PatchTemplate {
    /// Each node and the variant chosen for it, in the order of execution.
    pub fn order(&self) -> impl Iterator<Item = (Node, &'static Variant)> {
        self.units.iter().map(|unit| (unit.node, unit.variant))
    }

    /// The clocks of a tick, with the code on chip.
    pub fn clocks_per_tick(&self) -> u32 {
        self.units.iter().map(|unit| unit.variant.clocks(false, unit.external_ports)).sum()
    }

    /// The number of patchpoints that its signals pass through.
    pub fn patchpoints(&self) -> usize {
        let uses = |space, number| {
            let is_it = |unit: &PlannedUnit, port: u8| {
                unit.wires[usize::from(port)] == Wire::Scratch(number)
                    && unit.variant.space(port) == space
            };
            self.units.iter().any(|unit| (0..MAX_PORTS as u8).any(|port| is_it(unit, port)))
        };
        let scratch = [Space::X, Space::Y].into_iter().flat_map(|space| {
            (0..patchpoints::SCRATCH_PER_SPACE as u8).map(move |number| (space, number))
        });
        let private = self.units.iter().filter(|unit| unit.private_patchpoint.is_some());
        scratch.filter(|&(space, number)| uses(space, number)).count() + private.count()
    }

    pub(crate) fn id(&self) -> u64 {
        self.id
    }

    pub(crate) fn units(&self) -> &[PlannedUnit] {
        &self.units
    }
}
