//! What a kind of module has to do, and what it is given to do it with.

use arrayvec::ArrayVec;
use patchpoint_unit_generators::{Argument, Role, UnitClass};

use super::description::MAX_MODULES;
use super::kind::MAX_INPUTS;
use super::{Estimate, Input, PatchError, Settings, Values};
use crate::instrument::Wake;
use crate::orchestra::{Orchestra, Patch, Shortage, Unit};
use crate::template::{Node, PatchGraph};
use crate::waves::TableMaker;

/// The host's side of a module. A value of the type lasts for one phrase.
///
/// [`Self::update`] follows each of `start`, `rearticulate`, `restrike` and `release`.
pub(crate) trait Module {
    /// Whether it holds its note's sound, as a string does. Its pitch then cannot jump without a click.
    fn rings() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Adds its unit generators to the voice's graph. The last one's output is the module's.
    fn add_units(wiring: &mut Wiring)
    where
        Self: Sized;

    /// Takes its unit generators, in the order in which it added them, and sets their state. They may
    /// have played before. On failure, whatever was allocated has to be released.
    fn start(start: &mut Start) -> Result<Self, Shortage>
    where
        Self: Sized;

    /// Turns its settings into arguments.
    fn update(&mut self, _context: &mut Context) {}

    /// Acts on the [estimates of its inputs](Context::input), and returns that of its output. It
    /// follows the first update, and after that comes only while some module has to follow.
    fn follow(&mut self, _context: &mut Context) -> Estimate {
        Estimate::default()
    }

    /// Whether it needs [`Self::follow`] to be called soon.
    fn has_to_follow(&self) -> bool {
        false
    }

    /// A new note has taken the phrase over, and goes on from where that is, as in the Music Kit.
    fn rearticulate(&mut self, _context: &mut Context) {}

    /// A new note has taken the voice over, and should sound as it would on a new one.
    fn restrike(&mut self, context: &mut Context) {
        self.rearticulate(context);
    }

    /// Whether a restrike would leave something of the last note in it. A new note then needs a new voice.
    fn remembers(&self) -> bool {
        false
    }

    /// The note has ended.
    fn release(&mut self, _context: &mut Context) {}

    /// The voice will be stopped after `fade_seconds`.
    fn preempt(&mut self, _orchestra: &mut Orchestra, _fade_seconds: f64) {}

    /// Does what is due before the present tick. Any module can say that the voice is finished.
    fn wake(&mut self, _orchestra: &mut Orchestra) -> Wake {
        Wake::Never
    }

    /// Releases its SynthData.
    fn end(&mut self, _orchestra: &mut Orchestra) {}
}

/// A sounding module's surroundings.
pub(crate) struct Context<'a> {
    pub orchestra: &'a mut Orchestra,
    pub tables: &'a mut TableMaker,
    pub settings: Settings<'a>,
    /// Those of the modules before it, in `start` and `follow`.
    pub(super) estimates: &'a [Estimate],
}

impl Context<'_> {
    /// What comes in at an input. A wire that closes a loop counts as silent.
    pub fn input(&self, input: &Input) -> Estimate {
        let source = self.settings.source(input);
        source.and_then(|id| self.estimates.get(usize::from(id.0))).copied().unwrap_or_default()
    }
}

/// A module's surroundings at the start of a phrase.
pub(crate) struct Start<'a> {
    pub context: Context<'a>,
    /// The note's sample within the present tick.
    pub offset_samples: usize,
    pub(super) patch: Patch,
    pub(super) units_taken: &'a mut usize,
}

impl Start<'_> {
    /// The module's next unit generator.
    pub fn take_unit(&mut self) -> Unit {
        let node = Node::at(*self.units_taken);
        *self.units_taken += 1;
        self.context.orchestra.patch_unit(self.patch, node)
    }
}

/// The port of a unit generator at which each of a module's inputs arrives.
type Ports = [Option<(Node, &'static Argument)>; MAX_INPUTS];

/// Where a module adds its unit generators.
pub(crate) struct Wiring<'a> {
    pub graph: &'a mut PatchGraph,
    pub settings: Settings<'a>,
    /// Whether the module sees to it that notes end.
    pub ends_notes: bool,
    ports: Ports,
    output: Option<Node>,
}

impl Wiring<'_> {
    /// Adds a unit generator, with the module's inputs that lead to its ports.
    pub fn add(
        &mut self,
        class: &'static UnitClass,
        inputs: &[(&Input, &'static Argument)],
    ) -> Node {
        let node = self.graph.add(class, &[]);
        inputs.iter().for_each(|&(input, port)| self.lead(input, node, port));
        let has_output = class.ports().iter().any(|port| port.role == Role::Output);
        self.output = has_output.then_some(node);
        node
    }

    /// Leads one of the module's inputs to a port.
    pub fn lead(&mut self, input: &Input, node: Node, port: &'static Argument) {
        self.ports[input.index] = Some((node, port));
    }
}

impl Values<'_> {
    /// Adds the unit generators of every module, and connects them as the wires say.
    pub(super) fn add_units(self, graph: &mut PatchGraph) -> Result<(), PatchError> {
        if let Some(error) = self.patch.error {
            return Err(error);
        }
        let mut added = ArrayVec::<(Ports, Option<Node>), MAX_MODULES>::new();
        let mut ends_notes = false;
        for module in &self.patch.modules {
            let settings = Settings { module, values: self };
            let ports = [None; MAX_INPUTS];
            let mut wiring = Wiring { graph, settings, ends_notes: false, ports, output: None };
            (module.kind.add_units)(&mut wiring);
            ends_notes |= wiring.ends_notes;
            added.push((wiring.ports, wiring.output));
        }
        for (module, (ports, _)) in self.patch.modules.iter().zip(&added) {
            for ((input, wire), port) in module.kind.inputs.iter().zip(module.wires).zip(ports) {
                let Some((from, (node, port))) = wire.zip(*port) else { continue };
                let source = added.get(usize::from(from.0)).and_then(|&(_, output)| output);
                let source =
                    source.ok_or(PatchError::Wire { module: module.name, input: input.id })?;
                graph.connect(source, node, port);
            }
        }
        if ends_notes { Ok(()) } else { Err(PatchError::Endless) }
    }
}
