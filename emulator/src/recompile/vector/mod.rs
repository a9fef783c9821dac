//! The vector form of a routine: a trace through it, with every loop unrolled. A routine that
//! branches once has two traces, each of which checks that the branch goes its way.
//!
//! Sixteen stores to consecutive addresses become one vector, and the work that leads to them is
//! done in lanes as far back as it is independent ([`lanes`]). What is left is recurrence, and stays
//! scalar. Pointers are checked against the memory map and against each other ([`windows`]), and
//! the outcome is kept for as long as they stay the same ([`plan`]).
//! Nothing is stored until every check has passed, so the routine can decline at no cost to the chip.

mod extent;
mod lane_loop;
mod lanes;
mod plan;
mod windows;
mod writer;

use super::Code;
use super::graph::{Graph, Id};
use super::tracer::Tracer;
use crate::runtime::VECTOR_MODE;
use lanes::Lanes;
use windows::Windows;

/// The samples in a tick.
const LANES: usize = 16;
const MAX_INSTRUCTIONS: usize = 1024;
const MAX_TRACES: usize = 2;
/// Past this, the checks would cost more than they save.
const MAX_WINDOWS: usize = 14;

/// A trace, and what has been found out about it.
struct Unrolled<'g> {
    /// Which of the routine's traces it is.
    number: usize,
    graph: &'g Graph,
    trace: Tracer<'g>,
    entry: Vec<Id>,
    windows: Windows,
    lanes: Lanes,
}

/// A function body, unless the code branches more than once or its pointers do not run straight.
pub(super) fn translate(code: Code) -> Option<String> {
    let bodies: Vec<_> =
        (0..MAX_TRACES).map_while(|number| translate_trace(code, number)).collect();
    let bodies: Vec<_> = bodies.into_iter().collect::<Option<_>>()?;
    let [first, second] = &bodies[..] else { return bodies.into_iter().next() };
    let signature = "(s: &mut State, plan: &mut Plan, width: VectorWidth) -> Option<()>";
    // The trace that ran last time holds the plan, and is the likelier.
    Some(format!(
        "fn first{signature} {{\n{first}}}
fn second{signature} {{\n{second}}}
if plan[0] >> {TRACE_SHIFT} == 1 {{
second(s, plan, width).or_else(|| first(s, plan, width))
}} else {{
first(s, plan, width).or_else(|| second(s, plan, width))
}}\n",
        TRACE_SHIFT = plan::TRACE_SHIFT
    ))
}

/// None if there is no such trace, and Some(None) if it cannot be written.
fn translate_trace(code: Code, number: usize) -> Option<Option<String>> {
    // Each trace has a graph of its own, which gathers what that trace assumes of its pointers.
    let graph = Graph::with_straight_pointers();
    let entry = Tracer::entry_slots(&graph, code, &VECTOR_MODE);
    let Some((trace, has_branched)) =
        follow(code, Tracer::new(&graph, code, entry.clone(), true), number)
    else {
        return Some(None);
    };
    (has_branched || number == 0).then(|| write(&graph, entry, trace, number))
}

/// Runs to the code's end, taking the way `number` at a branch. Returns whether there was one.
fn follow<'g>(code: Code, mut trace: Tracer<'g>, number: usize) -> Option<(Tracer<'g>, bool)> {
    let mut has_branched = false;
    for _ in 0..MAX_INSTRUCTIONS {
        let offset = trace.offset()?;
        if offset == code.words.len() {
            return Some((trace, has_branched));
        }
        let mut ways = trace.branches(offset).ok()?;
        trace = match ways.len() {
            1 => ways.remove(0),
            MAX_TRACES if !has_branched => {
                has_branched = true;
                ways.remove(number)
            }
            _ => return None,
        };
    }
    None
}

fn write<'g>(graph: &'g Graph, entry: Vec<Id>, trace: Tracer<'g>, number: usize) -> Option<String> {
    let mut windows = Windows::of(graph, &trace.effects);
    let lanes = Lanes::find(graph, &mut windows);
    windows.add_serial_tables(graph, &trace.effects);
    // The chip checks the mode once, and not again between one routine and the next.
    let keeps_mode =
        VECTOR_MODE.iter().all(|(slot, _)| trace.slots[slot.index()] == entry[slot.index()]);
    let is_unbounded = |table: &windows::Table| {
        graph.value(table.extent.1).is_some_and(|highest| highest >= 0xFFFF)
    };
    if windows.count() > MAX_WINDOWS || !keeps_mode || windows.tables.iter().any(is_unbounded) {
        return None;
    }
    writer::write(&Unrolled { number, graph, trace, entry, windows, lanes })
}
