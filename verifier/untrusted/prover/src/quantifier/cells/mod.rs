//! Quantifiers over cells: integers that only name places in maps, and so have no range.
//!
//! No model of them can be evaluated, and completion would try each at every integer. So they get
//! triggers under which matching comes to an end, and a search that follows relevance makes their
//! instances at once. The laws of `acyclic`, `reach` and `size` are among them.

mod guards;
mod reads;
mod triggers;

use pasver_certificates::{Op, Sort, Table, Term};

pub use guards::{Depth, Guard};
pub use triggers::choose as choose_triggers;

use super::schema::{is_unranged, open_parts};
use crate::solver::Solver;

/// The functions of the links' maps.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Query {
    Acyclic,
    Reach,
    Size,
}

/// Names are only advice here: a wrong guess can cost a proof, and no more.
fn query(table: &Table, term: Term) -> Option<Query> {
    let Op::Apply(symbol) = table.op(term) else {
        return None;
    };
    let signature = table.signature(symbol);
    let is_map = |sort: &&Sort| table.array_parts(**sort) == Some((Sort::INT, Sort::INT));
    let maps = signature.arguments.iter().take_while(is_map).count();
    match (&signature.name[..], &signature.arguments[maps..]) {
        _ if maps == 0 => None,
        ("acyclic", [Sort::INT]) => Some(Query::Acyclic),
        ("reach", [Sort::INT, Sort::INT]) => Some(Query::Reach),
        ("size", [Sort::INT]) => Some(Query::Size),
        _ => None,
    }
}

/// Whether a quantifier has no range, and uses its variables only as pointers and their maps.
pub fn is_over_cells(table: &Table, quantifier: Term) -> bool {
    let Op::Forall { body, .. } = table.op(quantifier) else {
        return false;
    };
    if !is_unranged(table, quantifier) {
        return false;
    }
    let captured = table.arguments(quantifier).len() as u32;
    let is_bound = |&it: &Term| matches!(table.op(it), Op::Variable(_, at) if at >= captured);
    let is_pointer_use = |&part: &Term| match table.op(part) {
        _ if !table.arguments(part).iter().any(is_bound) => true,
        Op::Select | Op::Store | Op::Equal | Op::Ite | Op::Forall { .. } => true,
        _ => query(table, part).is_some(),
    };
    open_parts(table, body).iter().all(is_pointer_use)
}

/// Whether a statement speaks of all cells. That of a program without pointers never does.
pub fn has_cells(table: &Table) -> bool {
    // No identifier has these marks, which the maps of cells do.
    let is_of_cells = |name: &str| name.contains('^') || name.ends_with(".(live)");
    let names = || table.signatures().iter().map(|it| &it.name[..]);
    let mut terms = (0..table.term_count()).map(Term::at);
    if names().any(is_of_cells) {
        terms.any(|it| is_over_cells(table, it))
    } else {
        // The laws have a unit of their own, whose maps have this name.
        names().any(|it| it == "link") && terms.any(|it| query(table, it) == Some(Query::Acyclic))
    }
}

impl Solver {
    /// The value that brings no new cell and no new path, on which every law would then work.
    pub fn phase_among_cells(&self, literal: Term) -> Option<Term> {
        if !self.quantifiers.has_cells() {
            return None;
        }
        let (table, atom) = (&self.cx.table, literal.positive());
        match (table.op(atom), query(table, atom)) {
            (Op::Forall { .. }, _) | (_, Some(Query::Acyclic)) => Some(atom),
            (_, Some(Query::Reach)) => Some(!atom),
            _ => None,
        }
    }
}
