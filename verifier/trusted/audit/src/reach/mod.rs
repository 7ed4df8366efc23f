//! The code of a program that is shown never to run, or is not modelled. Nothing here can change a
//! verdict: it only keeps a report from suggesting more than a proof says.
//!
//! There is no search. The evidence is the graph of calls, and what the certificate's own proofs
//! show of the conditions of paths. So what is found is certain, and some dead code is not found.

mod consequences;
mod walk;

use std::collections::{BTreeMap, BTreeSet};

use pascheck::Certificate;
use pasver_certificates::Position;
use pasver_semantics::{BlockId, BlockKind, Frame, Origin, Program};
use pasver_syntax::Span;
use pasver_vcgen::Loaded;

use crate::report::shortened;
use walk::{Walk, walk};

#[derive(Clone, Debug)]
pub(crate) struct Reach {
    /// One for each of the certificate's units.
    pub routines: Vec<Routine>,
    /// In routines that can start.
    pub dead_lines: Vec<Lines>,
}

/// From a place to the end of a line of the same file.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lines {
    pub start: Position,
    pub last: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Routine {
    /// Absent if no text of the user's declares it.
    pub lines: Option<Lines>,
    pub standing: Standing,
    pub has_entry: bool,
    /// Whether what it may assume at its start is contradictory.
    pub cannot_start: bool,
    /// For each goal, whether it is shown to be out of reach. Empty if that is not examined.
    pub dead_goals: Vec<bool>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// A definition or rule, which is not code.
    Law,
    /// The main program, or a routine that a chain of verified calls may lead to.
    Called,
    /// Clients of the unit may call it.
    Interface,
    /// No chain of verified calls leads to it.
    Uncalled,
    /// With the construct that is not modelled.
    Unsupported(String),
}

/// The certificate's statement has to be that of the program, and its proofs to have passed.
pub(crate) fn examine(loaded: &Loaded, certificate: &Certificate) -> Reach {
    let (program, blocks) = (&loaded.program, loaded.units());
    let is_law =
        |id: BlockId| program[id].kind == BlockKind::Rule || program.shape_laws.contains_key(&id);
    let mut walks = BTreeMap::new();
    for (index, &id) in blocks.iter().enumerate() {
        if matches!(program[id].origin, Origin::Written) && !is_law(id) {
            walks.insert(id, walk(loaded, id, certificate, index));
        }
    }
    // The units that a whole program uses have no other clients.
    let has_clients = program.assumptions.iter().any(|it| it.0 == "clients");
    let is_interface = |&id: &BlockId| has_clients && program[id].has_unknown_callers;
    let roots = program.block_ids().filter(is_interface);
    let called = called_from(roots.chain([BlockId::MAIN]).collect(), program, &walks);
    let place = |span: Span| {
        Some(loaded.position(span)).filter(|at| (at.source as usize) < certificate.sources.len())
    };
    let routine = |&id: &BlockId| {
        let (block, walk) = (&program[id], walks.get(&id));
        let lines = |start: Position| {
            let end = place(block.end).filter(|end| end.source == start.source);
            // The main block's text has all the others within it.
            let end = end.filter(|_| id != BlockId::MAIN);
            let last = end.map_or(start.line, |end| end.line.max(start.line));
            Lines { start, last }
        };
        Routine {
            lines: place(block.heading)
                .filter(|_| block.frame != Frame::Absent)
                .map(lines),
            standing: match &block.origin {
                Origin::Unsupported(it) => Standing::Unsupported(shortened(&it.construct)),
                _ if is_law(id) => Standing::Law,
                _ if is_interface(&id) => Standing::Interface,
                _ if called.contains(&id) => Standing::Called,
                _ => Standing::Uncalled,
            },
            has_entry: !block.contract.entry.is_empty(),
            cannot_start: walk.is_some_and(|it| it.cannot_start),
            dead_goals: walk.map(|it| it.goals.clone()).unwrap_or_default(),
        }
    };
    let mut dead_lines = Vec::new();
    for (&id, walk) in &walks {
        if !walk.cannot_start && program[id].frame != Frame::Absent {
            let placed = |&(span, is_dead): &(Span, bool)| Some((place(span)?, is_dead));
            dead_lines.extend(dead_runs(walk.statements.iter().filter_map(placed)));
        }
    }
    dead_lines.sort_by_key(|it| it.start);
    Reach {
        routines: blocks.iter().map(routine).collect(),
        dead_lines,
    }
}

/// What unsupported code calls is not known, and such a call establishes nothing.
fn called_from(
    mut pending: Vec<BlockId>,
    program: &Program,
    walks: &BTreeMap<BlockId, Walk>,
) -> BTreeSet<BlockId> {
    let mut called = BTreeSet::new();
    while let Some(id) = pending.pop() {
        if !called.insert(id) || matches!(program[id].origin, Origin::Unsupported(_)) {
            continue;
        }
        let mut is_never_called = BTreeMap::new();
        for &(callee, is_dead) in walks.get(&id).iter().flat_map(|it| &it.calls) {
            *is_never_called.entry(callee).or_insert(true) &= is_dead;
        }
        let callees = program.blocks_run_by(id).into_iter();
        pending.extend(callees.filter(|it| is_never_called.get(it) != Some(&true)));
    }
    called
}

/// The stretches of lines on which only dead statements start. One text may be lowered twice, as
/// a `finally` part is, so a line counts as dead only if all that starts on it is.
fn dead_runs(statements: impl Iterator<Item = (Position, bool)>) -> Vec<Lines> {
    let mut lines = BTreeMap::new();
    for (at, is_dead) in statements {
        let (start, is_all_dead) = lines.entry((at.source, at.line)).or_insert((at, true));
        (*start, *is_all_dead) = (at.min(*start), *is_all_dead && is_dead);
    }
    let lines = Vec::from_iter(lines.into_values());
    let runs = lines.chunk_by(|a, b| a.0.source == b.0.source && a.1 == b.1);
    let dead = runs.filter(|run| run[0].1);
    Vec::from_iter(dead.map(|run| Lines {
        start: run[0].0,
        last: run[run.len() - 1].0.line,
    }))
}
