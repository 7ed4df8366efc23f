//! Watched clauses and unit propagation.
//!
//! A lemma may arrive at any level. If it is unit or false just then, it is "late": it acts at the
//! current level, and is looked at again after each backtrack until two of its literals are free.

use pasver_certificates::Term;
use smallvec::SmallVec;

use super::Cause;
use crate::context::{Context, term_with_code};
use crate::proof::Fact;
use crate::tuning::sat::LASTING_GLUE;

/// A clause in the arena is the words: length, fact, where to resume the search; literals.
const HEADER: usize = 3;
const BINARY: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Watch {
    /// Another literal of the clause; if it is true, the clause need not be visited.
    blocker: Term,
    /// An offset in the arena, or `BINARY` and a fact.
    clause: u32,
}

#[derive(Default)]
pub struct Clauses {
    arena: Vec<u32>,
    /// By code: the clauses to visit when the literal becomes false.
    watches: Vec<SmallVec<[Watch; 2]>>,
    /// The offsets and glues of the clauses that may be deleted.
    learned: Vec<(u32, u32)>,
    /// Each with the level at which it last acted, in order of level.
    late: Vec<(Fact, u32)>,
    /// How much of the trail has been propagated.
    head: usize,
    /// A false clause that was added and that `propagate` has yet to report.
    conflict: Option<Fact>,
    scratch: Vec<Term>,
}

impl Clauses {
    pub fn grow(&mut self, terms: usize) {
        self.watches.resize_with(2 * terms, SmallVec::new);
    }

    pub fn learned_count(&self) -> usize {
        self.learned.len()
    }

    /// Whether `propagate` has nothing to do.
    pub fn is_settled(&self, cx: &Context) -> bool {
        self.head == cx.trail.literals.len() && self.conflict.is_none()
    }

    /// Adds a clause for good.
    pub fn add(&mut self, cx: &mut Context, fact: Fact) {
        let trail = &cx.trail;
        if cx.log.literals(fact).any(|literal| trail.is_fixed(literal)) {
            return;
        }
        let mut literals = std::mem::take(&mut self.scratch);
        literals.clear();
        literals.extend(cx.log.literals(fact).filter(|&l| !trail.is_fixed(!l)));
        literals.sort_unstable();
        literals.dedup();
        if !literals.windows(2).any(|pair| pair[0] == !pair[1]) {
            let falsity = |l: Term| trail.is_false(l).then(|| u32::MAX - trail.level_of(l));
            literals.sort_by_key(|&literal| falsity(literal));
            if literals.len() >= 2 {
                self.watch(&literals, fact);
            }
            if literals.get(1).is_none_or(|&second| trail.is_false(second)) {
                self.act_late(cx, fact);
            }
        }
        self.scratch = literals;
    }

    /// Adds a clause whose first literal is being asserted and whose second has the highest level.
    pub fn learn(&mut self, literals: &[Term], fact: Fact, glue: u32) {
        if literals.len() > 2 && glue > LASTING_GLUE {
            self.learned.push((self.arena.len() as u32, glue));
        }
        if literals.len() >= 2 {
            self.watch(literals, fact);
        }
    }

    fn watch(&mut self, literals: &[Term], fact: Fact) {
        let mut clause = BINARY | fact.0;
        if literals.len() > 2 {
            clause = self.arena.len() as u32;
            self.arena.extend([literals.len() as u32, fact.0, 2]);
            self.arena.extend(literals.iter().map(|l| l.code()));
        }
        for (watched, blocker) in [(literals[0], literals[1]), (literals[1], literals[0])] {
            self.watches[watched.code() as usize].push(Watch { blocker, clause });
        }
    }

    fn act_late(&mut self, cx: &mut Context, fact: Fact) {
        let mut free = cx.log.literals(fact).filter(|&l| !cx.trail.is_false(l));
        match free.next() {
            Some(first) if free.any(|other| other != first) => return,
            Some(only) if cx.trail.is_true(only) => {}
            Some(only) => cx.trail.assign(only, Cause::Fact(fact), cx.log.next()),
            None => self.conflict = self.conflict.or(Some(fact)),
        }
        if cx.trail.level() > 0 {
            self.late.push((fact, cx.trail.level()));
        }
    }

    /// To be called once the trail has been cut back.
    pub fn backtrack(&mut self, cx: &Context) {
        self.head = self.head.min(cx.trail.literals.len());
        self.conflict = None;
    }

    fn revisit_late(&mut self, cx: &mut Context) {
        let level = cx.trail.level();
        if self.late.last().is_some_and(|late| late.1 > level) {
            let kept = self.late.partition_point(|late| late.1 <= level);
            for (fact, _) in self.late.split_off(kept) {
                cx.budget.spend(2);
                self.act_late(cx, fact);
            }
        }
    }

    /// Propagates to a fixed point, or returns a false clause.
    pub fn propagate(&mut self, cx: &mut Context) -> Result<(), Fact> {
        self.revisit_late(cx);
        if let Some(conflict) = self.conflict.take() {
            return Err(conflict);
        }
        while let Some(&literal) = cx.trail.literals.get(self.head) {
            self.head += 1;
            let code = (!literal).code() as usize;
            cx.budget.spend(2 + self.watches[code].len());
            if self.watches[code].is_empty() {
                continue;
            }
            let mut watches = std::mem::take(&mut self.watches[code]);
            let (kept, result) = self.visit(cx, !literal, &mut watches);
            watches.truncate(kept);
            self.watches[code] = watches;
            result?;
        }
        Ok(())
    }

    /// Moves the watches that stay to the front, and returns their number.
    #[inline]
    fn visit(
        &mut self,
        cx: &mut Context,
        falsified: Term,
        watches: &mut [Watch],
    ) -> (usize, Result<(), Fact>) {
        let (trail, time) = (&mut cx.trail, cx.log.next());
        let mut kept = 0;
        for position in 0..watches.len() {
            let watch = watches[position];
            watches[kept] = watch;
            kept += 1;
            if trail.is_true(watch.blocker) {
                continue;
            }
            let (mut other, mut fact) = (watch.blocker, Fact(watch.clause & !BINARY));
            if watch.clause & BINARY == 0 {
                let (header, rest) = self.arena[watch.clause as usize..].split_at_mut(HEADER);
                let codes = &mut rest[..header[0] as usize];
                other = term_with_code(codes[0] ^ codes[1] ^ falsified.code());
                watches[kept - 1].blocker = other;
                if trail.is_true(other) {
                    continue;
                }
                let resume = header[2] as usize;
                let is_free = |&i: &usize| !trail.is_false(term_with_code(codes[i]));
                let free = (resume..codes.len()).find(is_free);
                if let Some(free) = free.or_else(|| (2..resume).find(is_free)) {
                    header[2] = free as u32;
                    (codes[0], codes[1]) = (other.code(), codes[free]);
                    codes[free] = falsified.code();
                    kept -= 1;
                    self.watches[codes[1] as usize].push(watches[kept]);
                    continue;
                }
                fact = Fact(header[1]);
            }
            if trail.is_false(other) {
                watches.copy_within(position + 1.., kept);
                return (kept + watches.len() - position - 1, Err(fact));
            }
            trail.assign(other, Cause::Fact(fact), time);
        }
        (kept, Ok(()))
    }

    /// Deletes the worse half of the learned clauses that no recent conflict has used.
    pub fn reduce(&mut self, cx: &mut Context) {
        let arena = &mut self.arena;
        let mut idle = self.learned.clone();
        idle.retain(|&(at, _)| !cx.log.take_used(Fact(arena[at as usize + 1])));
        idle.sort_by_key(|&(at, glue)| (glue, arena[at as usize]));
        let doomed = idle[idle.len() / 2..].iter().map(|&(at, _)| at as usize);
        let mut is_doomed = vec![false; arena.len()];
        doomed.for_each(|at| is_doomed[at] = true);

        // Each old length word is replaced by the clause's new offset.
        let mut compact = Vec::with_capacity(arena.len());
        let mut at = 0;
        while at < arena.len() {
            let (end, moved) = (at + HEADER + arena[at] as usize, compact.len() as u32);
            if !is_doomed[at] {
                compact.extend_from_slice(&arena[at..end]);
            }
            arena[at] = moved;
            at = end;
        }
        let relocate = |clause: &mut u32| {
            let old = *clause as usize;
            *clause = arena[old];
            !is_doomed[old]
        };
        for watches in &mut self.watches {
            watches.retain(|watch| watch.clause & BINARY != 0 || relocate(&mut watch.clause));
        }
        self.learned.retain_mut(|(clause, _)| relocate(clause));
        cx.budget.spend(self.watches.len() + compact.len() / 4);
        self.arena = compact;
    }
}
