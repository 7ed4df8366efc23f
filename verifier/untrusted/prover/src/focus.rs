//! Which terms the search for one goal looks at.
//!
//! Propagation uses every clause, but decisions and the theories' final checks see only the *active*
//! terms. At first those are the few nearest to the goal. When they have a consistent assignment,
//! the focus widens to several times as many, taking in the latest items first. So an easy goal
//! costs the same however many items precede it.
//!
//! A search may instead *follow relevance*. All items are in focus then, and it decides only what
//! `relevance` calls for, and the literals of the theories' lemmas.

use std::collections::VecDeque;

use pasver_certificates::{Sort, Term};
use rustc_hash::FxHashSet;

use crate::solver::Solver;
use crate::tuning::focus::{FIRST_QUOTA, GROWTH};

#[derive(Default)]
pub struct Focus {
    /// The items so far.
    pub items: Vec<Term>,
    /// The items from this one on are in focus.
    first_item: usize,
    pub follows_relevance: bool,
    /// Terms that are relevant whenever a literal is true: the goal, and conclusions of lemmas.
    pub roots: Vec<(Term, Term)>,
    root_set: FxHashSet<(Term, Term)>,
    /// Arguments of active terms that the quota did not reach.
    frontier: VecDeque<Term>,
    queue: VecDeque<Term>,
    quota: usize,
    /// By term: the last search for which it was active.
    stamps: Vec<u32>,
    search: u32,
}

impl Focus {
    pub fn grow(&mut self, terms: usize) {
        self.stamps.resize(terms, 0);
    }

    #[inline]
    pub fn is_active(&self, term: Term) -> bool {
        self.stamps[term.index()] == self.search
    }

    /// Whether all items are in focus, so that a consistent assignment is a model.
    pub fn is_complete(&self) -> bool {
        self.first_item == 0 && self.frontier.is_empty()
    }

    /// Whether a literal is relevant by itself, for the search to decide or for a lemma.
    pub fn is_from_lemma(&self, literal: Term) -> bool {
        [Term::TRUE, literal]
            .iter()
            .any(|&guard| self.root_set.contains(&(guard, literal)))
    }

    pub fn items_in_focus(&self) -> &[Term] {
        &self.items[self.first_item..]
    }
}

impl Solver {
    pub fn focus_on(&mut self, goal: Term) {
        self.order.reset();
        self.forget_relevance(0);
        let focus = &mut self.focus;
        focus.search += 1;
        focus.first_item = focus.items.len() * usize::from(!focus.follows_relevance);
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

    /// Undoes the marks of relevance from this level on, and the matches that rest on them.
    pub fn forget_relevance(&mut self, level: u32) {
        self.relevance.undo_from(level);
        self.quantifiers.index.undo_from(level);
    }

    pub fn widen_focus(&mut self) {
        self.forget_relevance(0);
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
            focus.stamps[term.index()] = focus.search;
            if !focus.follows_relevance {
                focus.queue.extend(table.arguments(term));
                focus.queue.extend(self.encoding.companions(term));
            }
            let is_open = table.sort(term) == Sort::BOOL
                && self.encoding.is_encoded(term)
                && !self.cx.trail.is_fixed(term)
                && !self.cx.trail.is_fixed(!term);
            if is_open {
                let is_new = self.order.offer(term) || focus.follows_relevance;
                self.progress += u64::from(is_new && !self.cx.trail.is_assigned(term));
            }
        }
    }

    /// Makes an encoded term active, and relevant for this goal whenever `guard` is true.
    pub fn add_root(&mut self, guard: Term, term: Term) {
        if self.focus.root_set.insert((guard, term)) {
            self.focus.roots.push((guard, term));
            self.progress += 1;
        }
        if !self.focus.follows_relevance {
            self.activate(&[term]);
        }
    }
}
