//! Which terms the search for one goal looks at.
//!
//! Propagation uses every clause, but decisions and the theories' final checks see only the *active*
//! terms. At first those are the few nearest to the goal. When they have a consistent assignment,
//! the focus widens to several times as many, taking in the latest items first. So an easy goal
//! costs the same however many items precede it.
//!
//! Among the active terms, the *relevant* ones are those that the assignment needs to make the
//! items true and the goal false.

use std::collections::VecDeque;

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::FxHashSet;

use crate::arith::is_unknown;
use crate::context::Terms;
use crate::model::range_of;
use crate::solver::Solver;

const FIRST_QUOTA: usize = 96;
const GROWTH: usize = 6;

#[derive(Clone, Copy, Default)]
struct Stamps {
    /// The last goal for which the term was active.
    active: u32,
    /// The last collection that found it relevant.
    relevant: u32,
}

#[derive(Default)]
pub struct Focus {
    /// The items so far.
    pub items: Vec<Term>,
    /// The items from this one on are in focus.
    first_item: usize,
    /// Terms that are relevant whenever a literal is true: the goal, and conclusions of lemmas.
    roots: Vec<(Term, Term)>,
    root_set: FxHashSet<(Term, Term)>,
    /// Arguments of active terms that the quota did not reach.
    frontier: VecDeque<Term>,
    queue: VecDeque<Term>,
    quota: usize,
    stamps: Vec<Stamps>,
    now: Stamps,
}

/// The relevant terms, by what the final checks do with them.
#[derive(Default)]
pub struct Relevant {
    /// Uninterpreted constants, and the witnesses of quantifiers without a range.
    pub constants: Vec<Term>,
    /// Applications of symbols, and products, quotients and remainders.
    pub applications: Vec<Term>,
    pub products: Vec<Term>,
    pub reads: Vec<Term>,
    pub stores: Vec<Term>,
    pub fills: Vec<Term>,
    /// False equations on integers or arrays.
    pub disequalities: Vec<Term>,
    /// Quantifiers, negated if they are false.
    pub quantifiers: Vec<Term>,
}

impl Focus {
    pub fn grow(&mut self, terms: usize) {
        self.stamps.resize(terms, Stamps::default());
    }

    #[inline]
    pub fn is_active(&self, term: Term) -> bool {
        self.stamps[term.index()].active == self.now.active
    }

    /// Whether all items are in focus, so that a consistent assignment is a model.
    pub fn is_complete(&self) -> bool {
        self.first_item == 0 && self.frontier.is_empty()
    }

    fn is_relevant(&self, term: Term) -> bool {
        self.stamps[term.index()].relevant == self.now.relevant
    }
}

impl Solver {
    pub fn focus_on(&mut self, goal: Term) {
        self.order.reset();
        let focus = &mut self.focus;
        focus.now.active += 1;
        focus.first_item = focus.items.len();
        focus.roots.clear();
        if !focus.root_set.is_empty() {
            focus.root_set = FxHashSet::default();
        }
        focus.frontier.clear();
        focus.quota = FIRST_QUOTA;
        focus.roots.push((Term::TRUE, goal));
        self.activate(&[goal]);
        // A goal without structure says nothing about where to look.
        while goal == Term::FALSE && !self.focus.is_complete() {
            self.widen_focus();
        }
    }

    pub fn widen_focus(&mut self) {
        self.focus.quota *= GROWTH;
        let mut allowance = self.focus.quota / 2;
        self.focus.queue = std::mem::take(&mut self.focus.frontier);
        self.activate_queue(&mut allowance);
        allowance += self.focus.quota / 2;
        while allowance > 0 && self.focus.first_item > 0 {
            self.focus.first_item -= 1;
            let item = self.focus.items[self.focus.first_item];
            self.focus.queue.push_back(item);
            allowance -= 1;
            self.activate_queue(&mut allowance);
        }
    }

    /// Brings encoded terms into focus, with as much below them as the quota allows.
    pub fn activate(&mut self, terms: &[Term]) {
        self.focus.queue.extend(terms);
        let mut allowance = self.focus.quota;
        self.activate_queue(&mut allowance);
    }

    fn activate_queue(&mut self, allowance: &mut usize) {
        let (table, focus) = (&self.cx.table, &mut self.focus);
        while let Some(term) = focus.queue.pop_front() {
            if focus.is_active(term) {
                continue;
            }
            if *allowance == 0 {
                focus.frontier.push_back(term);
                continue;
            }
            *allowance -= 1;
            self.cx.budget.spend(4);
            focus.stamps[term.index()].active = focus.now.active;
            focus.queue.extend(table.arguments(term));
            focus.queue.extend(self.encoding.companions(term));
            let is_open = table.sort(term) == Sort::BOOL
                && self.encoding.is_encoded(term)
                && !self.cx.trail.is_fixed(term)
                && !self.cx.trail.is_fixed(!term);
            if is_open && self.order.admit(term) && !self.cx.trail.is_assigned(term) {
                self.progress += 1;
            }
        }
    }

    /// Makes an encoded term active, and relevant for this goal whenever `guard` is true.
    pub fn add_root(&mut self, guard: Term, term: Term) {
        if self.focus.root_set.insert((guard, term)) {
            self.focus.roots.push((guard, term));
            self.progress += 1;
        }
        self.activate(&[term]);
    }

    /// Follows the assignment down from the goal and the items in focus.
    pub fn collect_relevant(&mut self) -> Relevant {
        let mut relevant = Relevant::default();
        self.focus.now.relevant += 1;
        let (focus, trail) = (&self.focus, &self.cx.trail);
        let mut todo = focus.items[focus.first_item..].to_vec();
        let roots = focus.roots.iter().rev();
        todo.extend(roots.filter(|r| trail.is_true(r.0)).map(|root| root.1));
        while let Some(term) = todo.pop() {
            self.cx.budget.spend(3);
            if self.focus.is_active(term) && !self.focus.is_relevant(term) {
                self.focus.stamps[term.index()].relevant = self.focus.now.relevant;
                self.note_relevant(term.positive(), &mut relevant);
                self.push_needed(term.positive(), &mut todo);
            }
        }
        relevant
    }

    fn note_relevant(&self, term: Term, relevant: &mut Relevant) {
        let (table, trail) = (&self.cx.table, &self.cx.trail);
        match table.op(term) {
            Op::Apply(_) if table.arguments(term).is_empty() => relevant.constants.push(term),
            Op::Apply(_) | Op::Div | Op::Mod => relevant.applications.push(term),
            Op::Multiply if is_unknown(table, term) => {
                relevant.applications.push(term);
                relevant.products.push(term);
            }
            Op::Witness { scope, body, .. } => {
                let range = range_of(
                    table,
                    Op::Forall { scope, body },
                    table.arguments(term).len(),
                );
                relevant.constants.extend(range.is_none().then_some(term));
            }
            Op::Select => relevant.reads.push(term),
            Op::Store => relevant.stores.push(term),
            Op::Fill(_) => relevant.fills.push(term),
            Op::Forall { .. } => (relevant.quantifiers).push(term.negated_if(trail.is_false(term))),
            Op::Equal if trail.is_false(term) => {
                let sort = table.sort(table.arguments(term)[0]);
                if sort == Sort::INT || table.array_parts(sort).is_some() {
                    relevant.disequalities.push(term);
                }
            }
            _ => {}
        }
    }

    /// Appends the arguments on which the term's value rests.
    fn push_needed(&self, term: Term, todo: &mut Vec<Term>) {
        let (table, trail) = (&self.cx.table, &self.cx.trail);
        todo.extend(self.encoding.companions(term));
        match table.op(term) {
            Op::And => {
                let start = todo.len();
                self.encoding.conjuncts(table, term, todo);
                if trail.is_false(term) {
                    let false_parts = todo.drain(start..).filter(|&part| trail.is_false(part));
                    let cost = |&part: &Term| (!self.focus.is_relevant(part), trail.level_of(part));
                    let chosen = false_parts.min_by_key(cost);
                    todo.extend(chosen);
                }
            }
            Op::Ite => {
                let [condition, first, second] = table.parts(term);
                let branch = if trail.is_true(condition) {
                    first
                } else {
                    second
                };
                todo.extend([branch, condition]);
            }
            _ => todo.extend(table.arguments(term)),
        }
    }
}
