//! The checks of a vector routine, and the plan that spares it most of them.
//!
//! A unit generator's pointers are nearly always those of the tick before. So the windows, the
//! overlap checks and the clocks that follow from them are worked out by a `prepare` function, which
//! leaves them in a plan beside the words that it went by. A run compares those words and goes on.
//! Only what depends on a pointer that the routine itself moves is checked every time.

use std::collections::{BTreeMap, HashMap};

use super::Unrolled;
use super::windows::Root;
use super::writer::VectorWriter;
use crate::recompile::graph::{Id, Node};
use crate::recompile::rust::{self, Writer};
use crate::recompile::tracer::Effect;
use crate::runtime::NO_PLAN;

/// A plan begins with the routine's address, and above these bits the number of its trace.
pub(super) const TRACE_SHIFT: usize = 16;

/// Tells what changes from run to run, because it depends on a word that the routine stores.
struct Moving<'a> {
    unrolled: &'a Unrolled<'a>,
    known: HashMap<Id, bool>,
}

impl Moving<'_> {
    fn node(&mut self, id: Id) -> bool {
        if let Some(&known) = self.known.get(&id) {
            return known;
        }
        let Unrolled { graph, windows, .. } = self.unrolled;
        let moves = match graph.node(id) {
            Node::Load { space, address, .. } => {
                let (root, offset) = graph.split_address(address);
                let is_stored = windows.fixed[&(space, root)].stored.contains_key(&offset);
                is_stored || windows.table_of.contains_key(&(space, root)) || self.node(root)
            }
            Node::External(space, root) => match windows.table_of.get(&(space, root)) {
                Some(&table) => self.table(table),
                None => self.node(root),
            },
            node => node.operands().into_iter().any(|operand| self.node(operand)),
        };
        self.known.insert(id, moves);
        moves
    }

    fn table(&mut self, number: usize) -> bool {
        let (lowest, highest) = self.unrolled.windows.tables[number].extent;
        self.node(lowest) || self.node(highest)
    }
}

/// Writes the checks of one kind, moving or not. Returns the sum of the clocks of that kind.
fn check(writer: &mut VectorWriter, moving: &mut Moving, kind: bool) -> String {
    let Unrolled { graph, windows, trace, .. } = moving.unrolled;
    let own: Vec<_> =
        windows.own().map(|(root, window)| (root, window, moving.node(root.1))).collect();
    let mut faults = vec!["false".to_string()];
    for number in (0..windows.tables.len()).filter(|&number| moving.table(number) == kind) {
        writer.table(number);
    }
    for (index, &(root, window, moves)) in own.iter().enumerate() {
        if moves == kind {
            writer.window(root);
        }
        for &(other_root, other, _) in
            own[..index].iter().filter(|&&(.., other_moves)| (moves || other_moves) == kind)
        {
            if let Some((least, most)) = window.clashes(other) {
                let (name, other) = (writer.window(root), writer.window(other_root));
                faults.push(format!(
                    "(({name} as i64 - {other} as i64 - {least}) as u64 <= {})",
                    most - least
                ));
            }
        }
        for number in (0..windows.tables.len())
            .filter(|&number| !window.stored.is_empty() && (moves || moving.table(number)) == kind)
        {
            let (name, table, words) = (writer.window(root), writer.table(number), window.words());
            faults.push(format!(
                "(({name} + {words}).wrapping_sub({table} + 1) < {table}_words + {})",
                words - 1
            ));
        }
    }
    let runs = graph.straight_runs.as_ref().map(|runs| runs.borrow().clone()).unwrap_or_default();
    for ((root, modifier), (first, last)) in runs {
        if (moving.node(root) || moving.node(modifier)) == kind {
            faults.push(format!(
                "!runs_straight({} + {first}, {}, {})",
                writer.name(root),
                last - first,
                writer.name(modifier)
            ));
        }
    }
    writer.line(&format!("if {} {{ return None; }}", faults.join(" | ")));
    let terms: BTreeMap<_, _> = trace
        .clocks
        .iter()
        .map(|(&term, &times)| (term, times))
        .filter(|&(term, _)| moving.node(term) == kind)
        .collect();
    writer.clocks(&terms)
}

/// Writes everything up to the last check. Returns the `prepare` function, unless it would need a
/// longer plan than there is.
pub(super) fn write<'a>(run: &mut VectorWriter<'a>, unrolled: &'a Unrolled<'a>) -> Option<String> {
    let mut moving = Moving { unrolled, known: HashMap::new() };
    let mut prepare = VectorWriter::new(unrolled);
    let clocks = check(&mut prepare, &mut moving, false);

    let owner = format!("(origin + {})", unrolled.number << TRACE_SHIFT);
    let mut entries = vec![owner.clone(), format!("({clocks})")];
    let mut keep = |value: String| {
        entries.push(value);
        format!("plan[{}]", entries.len() - 1)
    };
    let mut recall = VectorWriter::new(unrolled);
    let steady: Vec<(Root, _)> =
        unrolled.windows.own().filter(|(root, _)| !moving.node(root.1)).collect();
    for (root, window) in steady {
        let name = prepare.window(root);
        recall.adopt(&name, &format!("State::planned({}, {})", keep(name.clone()), window.words()));
    }
    for number in (0..unrolled.windows.tables.len()).filter(|&number| !moving.table(number)) {
        let name = prepare.table(number);
        for (suffix, kind) in [("", "usize"), ("_words", "usize"), ("_shift", "i32")] {
            recall.adopt(
                &format!("{name}{suffix}"),
                &format!("{} as {kind}", keep(format!("{name}{suffix}"))),
            );
        }
    }

    let mut compare = recall.clone();
    let mut differences = vec![format!("({owner} as i32 != plan[0])")];
    for id in prepare.body().named.clone() {
        let (least, most) = unrolled.graph.bounds(id);
        if matches!(unrolled.graph.node(id), Node::Entry(..) | Node::Load { .. }) {
            // An entry holds 32 bits, which an accumulator would not fit.
            i32::try_from(least).and(i32::try_from(most)).ok()?;
            differences.push(format!(
                "({} as i32 != {})",
                compare.name(id),
                keep(prepare.name(id))
            ));
        }
    }
    let (compare, differences) = (&compare.body().text, differences.join(" || "));
    recall.body().text.insert_str(
        0,
        &format!("{}if {{\n{compare}{differences} }} {{ prepare(s, plan)?; }}\n", rust::prologue()),
    );
    *run = recall;
    let clocks = check(run, &mut moving, true);
    for effect in &unrolled.trace.effects {
        if let Effect::Decide(condition, outcome) = *effect {
            let condition = run.name(condition);
            run.line(&format!("if ({condition} != 0) != {outcome} {{ return None; }}"));
        }
    }
    run.line(&format!("let clocks = s.clocks + plan[1] as i64 + {clocks};\nif clocks > s.deadline {{ return None; }}"));

    let stores: String = entries
        .iter()
        .enumerate()
        .map(|(index, value)| format!("plan[{index}] = {value} as i32;\n"))
        .collect();
    let header = "#[cold] #[inline(never)] fn prepare(s: &State, plan: &mut Plan) -> Option<()>";
    (entries.len() <= NO_PLAN.len()).then(|| {
        format!("{header} {{\n{}{}{stores}Some(())\n}}\n", rust::prologue(), prepare.body().text)
    })
}
