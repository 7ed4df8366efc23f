//! Which loops, calls and waits a goal depends on, so that advice names only those.

use std::collections::{BTreeMap, BTreeSet};

use pasver_certificates::{Op, Table, Term, Unit};
use pasver_notes::{Importer, Notes};
use pasver_vcgen::BranchKind;

/// What the branches of one unit bring in, and which assumptions speak of it.
pub struct Bearing {
    /// For each branch, the terms for what it forgets or returns.
    unknowns: Vec<Vec<Term>>,
    /// The first branch that brings in each of those.
    origins: BTreeMap<Term, usize>,
    /// For each branch, the assumptions that mention its unknowns and those of no later branch.
    /// They are its STATE or EXIT, and come with their positions among the items.
    facts: Vec<Vec<(usize, Term)>>,
}

pub struct Dependencies {
    /// Without negations.
    pub terms: BTreeSet<Term>,
    /// For each branch, whether those include what it forgets or returns.
    pub branches: Vec<bool>,
}

impl Bearing {
    pub fn new(unit: &Unit, notes: &Notes, importer: &mut Importer) -> Bearing {
        let (mut unknowns, mut origins) = (Vec::new(), BTreeMap::new());
        for (index, branch) in notes.branches.iter().enumerate() {
            let choice = (branch.kind == BranchKind::Resume).then_some(&branch.test);
            let own = branch.unknowns.iter().chain(choice);
            let mut own: Vec<Term> = own.map(|&term| importer.term(term).positive()).collect();
            own.retain(|&term| matches!(importer.table.op(term), Op::Apply(_)));
            for &term in &own {
                origins.entry(term).or_insert(index);
            }
            unknowns.push(own);
        }
        let mut latest: Vec<Option<usize>> = Vec::new();
        for term in (0..unit.table.term_count()).map(Term::at) {
            let parts = unit.table.arguments(term).iter();
            let below = parts.filter_map(|part| latest[part.index()]).max();
            latest.push(below.max(origins.get(&term).copied()));
        }
        let mut facts = vec![Vec::new(); unknowns.len()];
        for (position, item) in unit.items.iter().enumerate() {
            if let (None, Some(branch)) = (&item.goal, latest[item.formula.index()]) {
                facts[branch].push((position, item.formula));
            }
        }
        Bearing {
            unknowns,
            origins,
            facts,
        }
    }

    /// The first branch that brings in a term.
    pub fn origin(&self, term: Term) -> Option<usize> {
        self.origins.get(&term).copied()
    }

    /// What the goal at this position among the items depends on.
    pub fn on(&self, table: &Table, position: usize, goal: Term) -> Dependencies {
        let (mut terms, mut followed) = (BTreeSet::new(), BTreeSet::new());
        let mut pending = vec![goal];
        while let Some(term) = pending.pop().map(Term::positive) {
            if !terms.insert(term) {
                continue;
            }
            pending.extend(table.arguments(term));
            if let Some(&branch) = self.origins.get(&term)
                && followed.insert(branch)
            {
                let earlier = self.facts[branch].iter().filter(|(at, _)| *at < position);
                pending.extend(earlier.map(|&(_, fact)| fact));
            }
        }
        let is_met = |own: &Vec<Term>| own.iter().any(|term| terms.contains(term));
        let branches = self.unknowns.iter().map(is_met).collect();
        Dependencies { terms, branches }
    }
}
