//! Conflict analysis: the first unique implication point, minimisation, and the hints for both.

use pasver_certificates::Term;

use super::Cause;
use crate::proof::Fact;
use crate::solver::Solver;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    Unseen,
    /// In the clause, or resolved away at the conflict's level.
    Seen,
    /// Implied by the clause's other literals.
    Redundant,
    /// Known not to be redundant.
    Needed,
}

/// Scratch space; all marks are `Unseen` between conflicts.
#[derive(Default)]
pub struct Analysis {
    marks: Vec<Mark>,
    marked: Vec<Term>,
    clause: Vec<Term>,
    /// The reasons that were resolved at the conflict's level, latest first.
    resolved: Vec<Fact>,
    removed: Vec<Term>,
    hints: Vec<Fact>,
    /// A false literal, its reason, and the next position in that reason.
    stack: Vec<(Term, Fact, usize)>,
    levels: Vec<u32>,
}

impl Analysis {
    pub fn grow(&mut self, terms: usize) {
        self.marks.resize(terms, Mark::Unseen);
    }

    #[inline]
    fn mark(&mut self, literal: Term, mark: Mark) {
        self.marks[literal.index()] = mark;
        self.marked.push(literal);
    }
}

impl Solver {
    /// The clause that implied a true literal. A theory's explanation is logged on first use.
    #[inline]
    pub fn reason_for(&mut self, literal: Term) -> Fact {
        let fact = match self.cx.trail.cause(literal) {
            Cause::Fact(fact) => return fact,
            Cause::Equality => self.egraph.explain_literal(&mut self.cx, literal),
            Cause::Bound(bound) => self.arith.explain_by_bound(&mut self.cx, literal, bound),
            Cause::Row(row) => self.arith.explain_by_row(&mut self.cx, literal, row),
            Cause::Decision => unreachable!("a decision has no reason"),
        };
        self.cx.trail.set_cause(literal, Cause::Fact(fact));
        fact
    }

    /// Learns from a false clause and jumps back, or finds the unit contradictory.
    pub fn resolve_conflict(&mut self, conflict: Fact) {
        let trail = &self.cx.trail;
        let levels = self.cx.log.literals(conflict).map(|l| trail.level_of(l));
        let level = levels.max().unwrap_or(0);
        self.backtrack(level);
        if level == 0 {
            self.contradiction = Some(self.cx.log.resolve(&[], &[conflict]));
            return;
        }
        self.find_implication_point(conflict);
        self.minimise();
        let analysis = &mut self.analysis;
        analysis.hints.extend(analysis.resolved.drain(..).rev());
        self.cx.budget.spend(20 + 6 * analysis.marked.len());
        for literal in analysis.marked.drain(..) {
            analysis.marks[literal.index()] = Mark::Unseen;
        }
        let fact = self.cx.log.resolve(&analysis.clause, &analysis.hints);
        self.cx.log.mark_used(fact);
        analysis.hints.clear();
        self.assert_learned(fact);
        self.order.decay();
        self.arith.pace.note_conflict();
    }

    fn find_implication_point(&mut self, conflict: Fact) {
        self.analysis.clause.clear();
        self.analysis.clause.push(Term::FALSE);
        let (mut reason, mut open) = (conflict, 0);
        let mut position = self.cx.trail.literals.len();
        loop {
            let (trail, analysis) = (&self.cx.trail, &mut self.analysis);
            self.cx.log.mark_used(reason);
            analysis.resolved.push(reason);
            for literal in self.cx.log.literals(reason) {
                if analysis.marks[literal.index()] != Mark::Unseen || trail.level_of(literal) == 0 {
                    continue;
                }
                analysis.mark(literal, Mark::Seen);
                self.order.bump(literal);
                if trail.level_of(literal) == trail.level() {
                    open += 1;
                } else {
                    analysis.clause.push(literal);
                }
            }
            let is_seen = |literal: &Term| analysis.marks[literal.index()] == Mark::Seen;
            let latest = trail.literals[..position].iter().rposition(is_seen);
            position = latest.expect("a literal of this level is open");
            let literal = trail.literals[position];
            open -= 1;
            if open == 0 {
                analysis.clause[0] = !literal;
                return;
            }
            reason = self.reason_for(literal);
        }
    }

    /// Drops the literals that the others imply, and lists the reasons that show it.
    fn minimise(&mut self) {
        let mut clause = std::mem::take(&mut self.analysis.clause);
        let trail = &self.cx.trail;
        let levels = (clause[1..].iter()).fold(0, |set, &l| set | level_bit(trail.level_of(l)));
        let asserted = clause[0];
        clause.retain(|&literal| {
            let is_redundant = literal != asserted && self.is_redundant(literal, levels);
            if is_redundant {
                self.analysis.removed.push(literal);
                self.analysis.marks[literal.index()] = Mark::Redundant;
            }
            !is_redundant
        });
        self.analysis.clause = clause;
        while let Some(literal) = self.analysis.removed.pop() {
            self.hint_redundant(literal);
        }
    }

    /// The reason for a false literal, unless it was decided.
    fn reason_against(&mut self, literal: Term) -> Option<Fact> {
        (self.cx.trail.cause(literal) != Cause::Decision).then(|| self.reason_for(!literal))
    }

    fn is_redundant(&mut self, root: Term, levels: u64) -> bool {
        let Some(reason) = self.reason_against(root) else {
            return false;
        };
        let mut top = (root, reason, 0);
        loop {
            let Some(next) = self.cx.log.literal(top.1, top.2) else {
                let Some(parent) = self.analysis.stack.pop() else {
                    return true;
                };
                self.analysis.mark(top.0, Mark::Redundant);
                top = parent;
                continue;
            };
            top.2 += 1;
            let mark = self.analysis.marks[next.index()];
            let level = self.cx.trail.level_of(next);
            if next == !top.0 || level == 0 || matches!(mark, Mark::Seen | Mark::Redundant) {
                continue;
            }
            let may_follow = mark == Mark::Unseen && levels & level_bit(level) != 0;
            if may_follow && let Some(reason) = self.reason_against(next) {
                self.analysis.stack.push(top);
                top = (next, reason, 0);
                continue;
            }
            while let Some(parent) = self.analysis.stack.pop() {
                self.analysis.mark(top.0, Mark::Needed);
                top = parent;
            }
            return false;
        }
    }

    /// Lists the reasons under a redundant literal, each after those that it depends on.
    fn hint_redundant(&mut self, root: Term) {
        let mut next = Some(root);
        loop {
            if let Some(literal) = next
                && self.analysis.marks[literal.index()] == Mark::Redundant
            {
                self.analysis.marks[literal.index()] = Mark::Seen;
                let reason = self.reason_for(!literal);
                self.analysis.stack.push((literal, reason, 0));
            }
            let Some(top) = self.analysis.stack.last_mut() else {
                return;
            };
            next = self.cx.log.literal(top.1, top.2);
            top.2 += 1;
            if next.is_none() {
                self.analysis.hints.push(top.1);
                self.analysis.stack.pop();
            }
        }
    }

    fn assert_learned(&mut self, fact: Fact) {
        let (trail, Analysis { clause, levels, .. }) = (&self.cx.trail, &mut self.analysis);
        let mut level = 0;
        if let Some(highest) = (1..clause.len()).max_by_key(|&i| trail.level_of(clause[i])) {
            clause.swap(1, highest);
            level = trail.level_of(clause[1]);
        }
        levels.clear();
        levels.extend(clause.iter().map(|&literal| trail.level_of(literal)));
        levels.sort_unstable();
        levels.dedup();
        self.clauses.learn(clause, fact, levels.len() as u32);
        self.restarts.note_conflict(levels.len() as u32);
        let asserted = clause[0];
        self.backtrack(level);
        self.cx.imply(asserted, Cause::Fact(fact));
    }
}

#[inline]
fn level_bit(level: u32) -> u64 {
    1 << (level % 64)
}
