//! Matching patterns against the relevant terms, by backtracking over a stack of goals.
//!
//! Two terms match if they are in one class of the e-graph. Given a snapshot, integers also match
//! if their present values are equal, and a read matches from any array that stores connect with
//! its own. Sums are matched last, in `sums`, when most variables have their values.

use std::hash::BuildHasher;

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::index::{Ground, Head, Index};
use super::pattern::{Application, Pattern, Sum};
use super::schema::Schema;
use super::snapshot::Snapshot;
use crate::egraph::{NONE, Node};
use crate::solver::Solver;
use crate::tuning::matching::{MOST_MATCHES, SHORT_LIST};

#[derive(Clone, Copy)]
pub enum Goal<'a> {
    /// The pattern equals this term.
    Equal(&'a Pattern, Ground),
    /// The pattern is an array that stores connect with this one.
    Connected(&'a Pattern, Ground),
    /// The pattern equals some relevant term under this head.
    Anywhere(&'a Pattern, Head),
}

/// Values for the slots, and the latest generation among the terms that gave them.
#[derive(Clone)]
pub struct Match {
    pub slots: SmallVec<[Option<Ground>; 8]>,
    pub generation: u32,
}

pub struct Matcher<'a> {
    pub solver: &'a mut Solver,
    pub index: &'a Index,
    pub snapshot: Option<&'a Snapshot>,
    /// Whether a sum that cannot be solved is passed over, which leaves its variables open.
    pub is_lenient: bool,
    /// The slots below this hold captured values.
    pub captured: usize,
    pub current: Match,
    pub goals: Vec<Goal<'a>>,
    pub sums: Vec<(&'a Sum, Ground)>,
    pub found: Vec<Match>,
}

type Nodes = SmallVec<[Node; 16]>;

impl<'a> Matcher<'a> {
    pub fn new(solver: &'a mut Solver, index: &'a Index, snapshot: Option<&'a Snapshot>) -> Self {
        Matcher {
            solver,
            index,
            snapshot,
            is_lenient: false,
            captured: 0,
            current: Match {
                slots: SmallVec::new(),
                generation: 0,
            },
            goals: Vec::new(),
            sums: Vec::new(),
            found: Vec::new(),
        }
    }

    pub fn start(&mut self, schema: &Schema, slots: &[Option<Ground>], generation: u32) {
        self.captured = schema.bound.start;
        self.current.slots.clear();
        self.current.slots.extend_from_slice(slots);
        self.current.generation = generation;
    }

    /// Adds to `found` the matches of all these patterns. With an anchor, the pattern at that
    /// position must match that very term.
    pub fn match_all(
        &mut self,
        schema: &Schema,
        patterns: &'a [Pattern],
        anchor: Option<(usize, Ground)>,
    ) {
        for (position, pattern) in patterns.iter().enumerate().rev() {
            if anchor.is_none_or(|anchor| anchor.0 != position) {
                (self.goals).push(Goal::Anywhere(pattern, Head::of(schema, pattern)));
            }
        }
        match anchor {
            Some((position, ground)) => self.take(&patterns[position], ground),
            None => self.step(),
        }
        self.goals.clear();
    }

    /// Meets the goals in every way. The stacks and the slots are the same afterwards.
    pub fn step(&mut self) {
        self.solver.cx.budget.spend(2);
        if self.found.len() >= MOST_MATCHES || self.solver.cx.budget.is_exhausted() {
            return;
        }
        if let Some(goal) = self.goals.pop() {
            match goal {
                Goal::Equal(pattern, ground) => self.equate(pattern, ground),
                Goal::Connected(pattern, ground) => self.connect(pattern, ground),
                Goal::Anywhere(pattern, head) => self.seek(pattern, head),
            }
            self.goals.push(goal);
        } else if let Some(at) = self.easiest_sum() {
            let (sum, ground) = self.sums.remove(at);
            self.match_sum(sum, ground);
            self.sums.insert(at, (sum, ground));
        } else {
            self.solver.cx.budget.spend(20);
            self.found.push(self.current.clone());
        }
    }

    pub fn ground(&self, term: Term) -> Ground {
        let node = (self.solver.egraph).argument_node(&self.solver.cx.table, term);
        Ground { term, node }
    }

    pub fn at(&self, node: Node) -> Ground {
        let term = self.solver.egraph.term(node);
        Ground { term, node }
    }

    /// The term that a pattern stands for, if it is closed or a variable with a value.
    pub fn known(&self, pattern: &Pattern) -> Option<Ground> {
        match pattern {
            Pattern::Slot(slot) => self.current.slots[*slot],
            Pattern::Closed(term) => Some(self.ground(*term)),
            _ => None,
        }
    }

    #[inline]
    fn is_same(&mut self, a: Ground, b: Ground) -> bool {
        let egraph = &self.solver.egraph;
        a.term == b.term
            || (a.node != NONE && b.node != NONE && egraph.root(a.node) == egraph.root(b.node))
            || (self.snapshot.is_some() && self.solver.key(a.term) == self.solver.key(b.term))
    }

    pub fn bind(&mut self, slot: usize, ground: Ground) {
        self.current.slots[slot] = Some(ground);
        self.step();
        self.current.slots[slot] = None;
    }

    fn equate(&mut self, pattern: &'a Pattern, ground: Ground) {
        match pattern {
            _ if let Some(known) = self.known(pattern) => {
                if self.is_same(known, ground) {
                    self.step();
                }
            }
            Pattern::Slot(slot) => self.bind(*slot, ground),
            Pattern::Sum(sum) => {
                self.sums.push((sum, ground));
                self.step();
                self.sums.pop();
            }
            Pattern::Apply(application) => {
                let members = self.members(application, ground);
                for &node in &members {
                    self.take(pattern, self.at(node));
                }
                let is_integer = self.solver.cx.table.sort(ground.term) == Sort::INT;
                if members.is_empty() && is_integer && self.is_lenient && self.is_bound(pattern) {
                    self.step();
                }
            }
            Pattern::Any | Pattern::Closed(_) => self.step(),
        }
    }

    /// Whether all slots in the pattern have values.
    pub fn is_bound(&self, pattern: &Pattern) -> bool {
        !pattern.any(|it| match it {
            Pattern::Slot(slot) => self.current.slots[*slot].is_none(),
            other => matches!(other, Pattern::Any),
        })
    }

    /// The relevant applications of a symbol that equal a term, without congruent repeats.
    fn members(&mut self, application: &Application, ground: Ground) -> Nodes {
        if let Some(snapshot) = self.snapshot {
            let key = self.solver.key(ground.term);
            return snapshot.members(application.symbol, key).into();
        }
        let (egraph, index) = (&self.solver.egraph, self.index);
        let listed = index.terms(Head::symbol(application.symbol));
        if ground.node == NONE || listed.is_empty() {
            return Nodes::new();
        }
        let root = egraph.root(ground.node);
        let size = egraph.class_size(root);
        self.solver.cx.budget.spend(size.min(listed.len()));
        let mut members = Nodes::new();
        let mut add = |node: Node| {
            let classes = |node| egraph.arguments(node).iter().map(|&it| egraph.root(it));
            let is_twin = |&other: &Node| classes(other).eq(classes(node));
            match members.iter().take(SHORT_LIST).position(is_twin) {
                Some(at) => members[at] = members[at].min(node),
                None => members.push(node),
            }
        };
        if listed.len() < size {
            let nodes = listed.iter().map(|it| it.node);
            nodes.filter(|&it| egraph.root(it) == root).for_each(add);
        } else {
            for node in egraph.members(root) {
                if egraph.symbol_of(node) == application.symbol && index.is_listed(node) {
                    add(node);
                }
            }
        }
        members
    }

    /// Goes on with this very term as the pattern's match.
    pub fn take(&mut self, pattern: &'a Pattern, ground: Ground) {
        self.take_as(pattern, ground, false);
    }

    /// All rows of connected matrices are connected, so for a row the index need not be the same.
    fn take_as(&mut self, pattern: &'a Pattern, ground: Ground, is_row: bool) {
        if matches!(pattern, Pattern::Apply(it) if !self.is_eligible(it, ground)) {
            return;
        }
        let (height, generation) = (self.goals.len(), self.current.generation);
        self.current.generation = generation.max(self.solver.generation(ground.term));
        match pattern {
            Pattern::Apply(it) if it.op == Op::Select && self.snapshot.is_some() => {
                let [array, index] = [0, 1].map(|at| self.argument(ground.node, at));
                let is_implicit = self.solver.is_written_element(ground.term);
                self.current.generation += u32::from(is_implicit);
                if !is_row || !self.is_bound(&it.arguments[1]) {
                    self.goals.push(Goal::Equal(&it.arguments[1], index));
                }
                self.goals.push(Goal::Connected(&it.arguments[0], array));
                self.step();
            }
            Pattern::Apply(it) => {
                if self.push_arguments(it, ground.node, false) {
                    self.step();
                }
                if it.op == Op::Multiply {
                    self.goals.truncate(height);
                    if self.push_arguments(it, ground.node, true) {
                        self.step();
                    }
                }
            }
            _ => self.equate(pattern, ground),
        }
        self.goals.truncate(height);
        self.current.generation = generation;
    }

    #[inline]
    fn is_eligible(&self, application: &Application, atom: Ground) -> bool {
        let Some(truth) = application.truth else {
            return true;
        };
        let egraph = &self.solver.egraph;
        let is_diagonal = || matches!(*egraph.arguments(atom.node), [.., a, b] if egraph.root(a) == egraph.root(b));
        self.solver.cx.trail.is_true(atom.term.negated_if(!truth))
            && !(application.is_proper && is_diagonal())
    }

    /// Takes each eligible atom that is not congruent with an earlier one. Cells have many names, and
    /// their repeats would multiply in a trigger of several patterns.
    fn take_distinct(&mut self, pattern: &'a Pattern, application: &Application, nodes: &[Node]) {
        let mut seen: SmallVec<[u64; 16]> = SmallVec::new();
        self.solver.cx.budget.spend(nodes.len());
        for &node in nodes {
            let (atom, egraph) = (self.at(node), &self.solver.egraph);
            if self.is_eligible(application, atom) {
                let classes = egraph.arguments(node).iter().map(|&it| egraph.root(it));
                let hash = FxBuildHasher.hash_one(SmallVec::<[Node; 8]>::from_iter(classes));
                if !seen.contains(&hash) {
                    seen.push(hash);
                    self.take(pattern, atom);
                }
            }
        }
    }

    #[inline]
    fn argument(&self, node: Node, position: usize) -> Ground {
        self.at(self.solver.egraph.arguments(node)[position])
    }

    /// Returns false if an argument is known not to match.
    fn push_arguments(&mut self, application: &'a Application, node: Node, swaps: bool) -> bool {
        let (height, count) = (self.goals.len(), application.arguments.len());
        self.solver.cx.budget.spend(count);
        for (position, pattern) in application.arguments.iter().enumerate().rev() {
            let ground = self.argument(node, if swaps { 1 - position } else { position });
            match self.known(pattern) {
                Some(known) if self.is_same(known, ground) => {}
                Some(_) => return false,
                // Variables go first, since they narrow the search among applications.
                None if matches!(pattern, Pattern::Slot(_)) => {
                    self.goals.push(Goal::Equal(pattern, ground));
                }
                None => self.goals.insert(height, Goal::Equal(pattern, ground)),
            }
        }
        true
    }

    fn connect(&mut self, pattern: &'a Pattern, ground: Ground) {
        let snapshot = self.snapshot.expect("only a snapshot connects arrays");
        let family = snapshot.family(self.solver, ground.term);
        match pattern {
            _ if let Some(known) = self.known(pattern) => {
                if snapshot.reaches(self.solver, known.term, family) {
                    self.step();
                }
            }
            Pattern::Apply(it) if it.op == Op::Store && self.known(&it.arguments[0]).is_some() => {
                self.connect(&it.arguments[0], ground);
            }
            Pattern::Apply(it) => {
                for &node in snapshot.applications(it.symbol) {
                    let other = self.at(node);
                    if snapshot.family(self.solver, other.term) == family {
                        let count = self.found.len();
                        self.take_as(pattern, other, true);
                        if self.found.len() > count && self.is_bound(pattern) {
                            break;
                        }
                    }
                }
            }
            _ => self.equate(pattern, ground),
        }
    }

    fn seek(&mut self, pattern: &'a Pattern, head: Head) {
        let listed = self.index.terms(head);
        match (pattern, self.snapshot) {
            (Pattern::Apply(it), Some(snapshot)) => {
                for &node in snapshot.applications(it.symbol) {
                    self.take(pattern, self.at(node));
                }
            }
            (Pattern::Apply(it), None) if it.truth.is_some() => {
                let all = || listed.iter().map(|it| it.node).collect();
                let nodes = self.users(it, listed.len()).unwrap_or_else(all);
                self.take_distinct(pattern, it, &nodes);
            }
            (Pattern::Apply(it), None) if let Some(nodes) = self.users(it, listed.len()) => {
                for node in nodes {
                    self.take(pattern, self.at(node));
                }
            }
            (Pattern::Slot(_), _) if self.known(pattern).is_some() => self.step(),
            _ => listed.iter().for_each(|&ground| self.take(pattern, ground)),
        }
    }

    /// The applications that use an argument which is known, if finding them is less work than
    /// going through all.
    fn users(&mut self, application: &Application, all: usize) -> Option<Nodes> {
        let egraph = &self.solver.egraph;
        let known = application.arguments.iter().enumerate();
        let known = known.filter_map(|(at, it)| Some((at, self.known(it)?.node)));
        let roots = known.filter(|it| it.1 != NONE);
        let roots = roots.map(|(at, node)| (at, egraph.root(node)));
        let (position, root) = roots.min_by_key(|it| egraph.class_weight(it.1))?;
        let weight = egraph.class_weight(root);
        if all <= SHORT_LIST || weight >= all {
            return None;
        }
        self.solver.cx.budget.spend(weight);
        let mut nodes = Nodes::new();
        for member in egraph.members(root) {
            nodes.extend(self.index.uses(member).iter().copied().filter(|&user| {
                egraph.symbol_of(user) == application.symbol
                    && egraph.arguments(user)[position] == member
            }));
        }
        Some(nodes)
    }
}
