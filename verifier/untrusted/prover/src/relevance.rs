//! Which terms the assignment needs, to make the items true and the goal false.
//!
//! A true conjunction needs all its parts, a false one needs one false part, and an `ite` needs
//! its condition and one branch. Only these *relevant* terms are matched by quantifiers, and
//! checked by the theories at the end.
//!
//! The marks catch up with the trail when asked to, and are undone with the level at which they
//! were made. So a search may ask at every level, or only once all is assigned.

use pasver_certificates::{Op, Sort, Term};

use crate::arith::is_unknown;
use crate::context::Terms;
use crate::model::range_of;
use crate::solver::Solver;

const END: u32 = u32::MAX;

/// What to do when a literal becomes true.
#[derive(Clone, Copy)]
enum Task {
    Mark(Term),
    /// Go on from a relevant conjunction or quantifier, which has a value now.
    Follow(Term),
    /// Take the literal's negation as the false part of this conjunction, unless it has one.
    Justify(Term, Term),
}

struct Watch {
    literal: Term,
    task: Task,
    previous: u32,
}

#[derive(Clone, Copy)]
struct Marks {
    is_relevant: bool,
    /// For a conjunction: it is relevant and false, and no part is false yet.
    is_unjustified: bool,
    /// The last such conjunction that had this term as a part.
    wanted_by: Term,
    /// The latest watches on the term and on its negation.
    watches: [u32; 2],
}

/// How far each source has been read.
#[derive(Clone, Copy, Default)]
struct Heads {
    trail: usize,
    items: usize,
    roots: usize,
    open: usize,
}

#[derive(Clone, Copy, Default)]
struct Frame {
    level: u32,
    heads: Heads,
    /// Of `terms`, `quantifiers`, `open`, `toggled`, `watches` and `outside`.
    lengths: [usize; 6],
}

#[derive(Default)]
pub struct Relevance {
    marks: Vec<Marks>,
    /// The relevant terms, in the order in which they were found.
    pub terms: Vec<Term>,
    /// The relevant quantifiers that have a value, as true literals.
    pub quantifiers: Vec<Term>,
    /// Relevant terms that had no value, and false conjunctions that had no false part.
    open: Vec<Term>,
    /// The conjunctions whose `is_unjustified` has changed.
    toggled: Vec<Term>,
    watches: Vec<Watch>,
    /// Terms that would be relevant if they were in focus.
    outside: Vec<Term>,
    heads: Heads,
    frames: Vec<Frame>,
    tasks: Vec<Task>,
    parts: Vec<Term>,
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

impl Relevance {
    pub fn grow(&mut self, terms: usize) {
        let fresh = Marks {
            is_relevant: false,
            is_unjustified: false,
            wanted_by: Term::TRUE,
            watches: [END; 2],
        };
        self.marks.resize(terms, fresh);
    }

    #[inline]
    pub fn contains(&self, term: Term) -> bool {
        self.marks[term.index()].is_relevant
    }

    /// Whether giving the term a value would serve a relevant one.
    #[inline]
    pub fn wants(&self, term: Term) -> bool {
        let marks = &self.marks[term.index()];
        marks.is_relevant || self.marks[marks.wanted_by.index()].is_unjustified
    }

    /// Makes an encoded term relevant with the next update, until the present level is undone.
    pub fn require(&mut self, term: Term) {
        self.tasks.push(Task::Mark(term));
    }

    fn watch(&mut self, literal: Term, task: Task) {
        let latest = &mut self.marks[literal.index()].watches[usize::from(literal.is_negated())];
        let previous = std::mem::replace(latest, self.watches.len() as u32);
        self.watches.push(Watch {
            literal,
            task,
            previous,
        });
    }

    fn wake(&mut self, literal: Term) {
        let mut at = self.marks[literal.index()].watches[usize::from(literal.is_negated())];
        while let Some(watch) = self.watches.get(at as usize) {
            self.tasks.push(watch.task);
            at = watch.previous;
        }
    }

    fn toggle(&mut self, conjunction: Term) {
        self.marks[conjunction.index()].is_unjustified ^= true;
        self.toggled.push(conjunction);
    }

    fn enter(&mut self, level: u32) {
        if self.frames.last().is_none_or(|frame| frame.level < level) {
            let terms = [&self.terms, &self.quantifiers, &self.open, &self.toggled];
            let [terms, quantifiers, open, toggled] = terms.map(Vec::len);
            let (watches, outside) = (self.watches.len(), self.outside.len());
            self.frames.push(Frame {
                level,
                heads: self.heads,
                lengths: [terms, quantifiers, open, toggled, watches, outside],
            });
        }
    }

    /// Undoes what was marked at this level and above.
    pub fn undo_from(&mut self, level: u32) {
        self.tasks.clear();
        let kept = self.frames.partition_point(|frame| frame.level < level);
        let Some(&Frame { heads, lengths, .. }) = self.frames.get(kept) else {
            return;
        };
        self.frames.truncate(kept);
        self.heads = heads;
        let [terms, quantifiers, open, toggled, watches, outside] = lengths;
        for term in self.terms.drain(terms..) {
            self.marks[term.index()].is_relevant = false;
        }
        for term in self.toggled.drain(toggled..) {
            self.marks[term.index()].is_unjustified ^= true;
        }
        for watch in self.watches.drain(watches..).rev() {
            let side = usize::from(watch.literal.is_negated());
            self.marks[watch.literal.index()].watches[side] = watch.previous;
        }
        self.quantifiers.truncate(quantifiers);
        self.open.truncate(open);
        self.outside.truncate(outside);
    }
}

impl Solver {
    /// Catches up with the trail, the items in focus and the roots.
    pub fn update_relevance(&mut self) {
        let (relevance, focus, trail) = (&mut self.relevance, &self.focus, &self.cx.trail);
        relevance.enter(trail.level());
        let ends = Heads {
            trail: trail.literals.len(),
            items: focus.items_in_focus().len(),
            roots: focus.roots.len(),
            open: relevance.heads.open,
        };
        let heads = std::mem::replace(&mut relevance.heads, ends);
        if !relevance.watches.is_empty() {
            (trail.literals[heads.trail..].iter()).for_each(|&literal| relevance.wake(literal));
        }
        let items = focus.items_in_focus()[heads.items..].iter();
        relevance.tasks.extend(items.map(|&item| Task::Mark(item)));
        for &(guard, term) in focus.roots[heads.roots..].iter().rev() {
            if trail.is_true(guard) {
                relevance.require(term);
            } else if !trail.is_false(guard) {
                relevance.watch(guard, Task::Mark(term));
            }
        }
        let entered = relevance.outside.iter().filter(|&&it| focus.is_active(it));
        relevance.tasks.extend(entered.map(|&it| Task::Mark(it)));
        while let Some(task) = self.relevance.tasks.pop() {
            self.cx.budget.spend(3);
            match task {
                Task::Mark(term) => self.mark_relevant(term.positive()),
                Task::Follow(term) => self.follow(term),
                Task::Justify(conjunction, part) => {
                    if self.relevance.marks[conjunction.index()].is_unjustified {
                        self.relevance.toggle(conjunction);
                        self.relevance.require(part);
                    }
                }
            }
        }
    }

    /// Makes an encoded term relevant once the guard is true, until the present level is undone.
    pub fn require_if(&mut self, guard: Term, term: Term) {
        if self.cx.trail.is_true(guard) {
            self.relevance.require(term);
            self.progress += 1;
        } else if !self.cx.trail.is_false(guard) {
            self.relevance.watch(guard, Task::Mark(term));
        }
    }

    fn mark_relevant(&mut self, term: Term) {
        let (relevance, table, trail) = (&mut self.relevance, &self.cx.table, &self.cx.trail);
        if relevance.contains(term) {
            return;
        }
        if !self.focus.follows_relevance && !self.focus.is_active(term) {
            return relevance.outside.push(term);
        }
        relevance.marks[term.index()].is_relevant = true;
        relevance.terms.push(term);
        let companions = self.encoding.companions(term).iter();
        relevance.tasks.extend(companions.map(|&it| Task::Mark(it)));
        let is_open = table.sort(term) == Sort::BOOL && !trail.is_assigned(term);
        if is_open && self.focus.follows_relevance {
            relevance.open.push(term);
            self.order.offer(term);
        }
        let op = table.op(term);
        if op == Op::Ite {
            let [condition, first, second] = table.parts(term);
            for (guard, branch) in [(condition, first), (!condition, second)] {
                if trail.is_true(guard) {
                    relevance.require(branch);
                } else if !trail.is_false(guard) {
                    relevance.watch(guard, Task::Mark(branch));
                }
            }
            return relevance.require(condition);
        }
        if op != Op::And {
            let arguments = table.arguments(term).iter();
            relevance.tasks.extend(arguments.map(|&it| Task::Mark(it)));
        }
        match op {
            Op::And | Op::Forall { .. } if is_open => {
                relevance.watch(term, Task::Follow(term));
                relevance.watch(!term, Task::Follow(term));
            }
            Op::And | Op::Forall { .. } => self.follow(term),
            _ => {}
        }
    }

    fn follow(&mut self, term: Term) {
        let (relevance, table, trail) = (&mut self.relevance, &self.cx.table, &self.cx.trail);
        if table.op(term) != Op::And {
            return (relevance.quantifiers).push(term.negated_if(trail.is_false(term)));
        }
        let mut parts = std::mem::take(&mut relevance.parts);
        self.encoding.conjuncts(table, term, &mut parts);
        self.cx.budget.spend(parts.len());
        let cost = |&part: &Term| (!relevance.contains(part), trail.level_of(part));
        let false_parts = parts.iter().copied().filter(|&part| trail.is_false(part));
        if trail.is_true(term) {
            (relevance.tasks).extend(parts.iter().map(|&part| Task::Mark(part)));
        } else if let Some(part) = false_parts.min_by_key(cost) {
            relevance.require(part);
        } else {
            relevance.toggle(term);
            relevance.open.push(term);
            for &part in parts.iter().filter(|&&part| !trail.is_assigned(part)) {
                relevance.watch(!part, Task::Justify(term, part));
                relevance.marks[part.index()].wanted_by = term;
                if self.focus.follows_relevance {
                    self.order.offer(part);
                }
            }
        }
        parts.clear();
        relevance.parts = parts;
    }

    /// A decision that the earliest open term calls for. The marks must be up to date.
    pub fn next_needed(&mut self) -> Option<Term> {
        let (relevance, trail) = (&mut self.relevance, &self.cx.trail);
        while let Some(&term) = relevance.open.get(relevance.heads.open) {
            self.cx.budget.spend(1);
            if !trail.is_assigned(term) {
                return Some(!term);
            }
            if relevance.marks[term.index()].is_unjustified {
                let mut parts = Vec::new();
                self.encoding.conjuncts(&self.cx.table, term, &mut parts);
                let free = parts.into_iter().find(|&part| !trail.is_assigned(part));
                return Some(!free.expect("propagation leaves a false conjunction a free part"));
            }
            relevance.heads.open += 1;
        }
        None
    }

    /// Brings the marks up to date, and sorts the relevant terms.
    pub fn collect_relevant(&mut self) -> Relevant {
        self.update_relevance();
        let (table, trail) = (&self.cx.table, &self.cx.trail);
        let mut relevant = Relevant {
            quantifiers: self.relevance.quantifiers.clone(),
            ..Relevant::default()
        };
        self.cx.budget.spend(self.relevance.terms.len());
        for &term in &self.relevance.terms {
            match table.op(term) {
                Op::Apply(_) if table.arguments(term).is_empty() => relevant.constants.push(term),
                Op::Apply(_) | Op::Div | Op::Mod => relevant.applications.push(term),
                Op::Multiply if is_unknown(table, term) => {
                    relevant.applications.push(term);
                    relevant.products.push(term);
                }
                Op::Witness { scope, body, .. } => {
                    let captured = table.arguments(term).len();
                    let range = range_of(table, Op::Forall { scope, body }, captured);
                    relevant.constants.extend(range.is_none().then_some(term));
                }
                Op::Select => relevant.reads.push(term),
                Op::Store => relevant.stores.push(term),
                Op::Fill(_) => relevant.fills.push(term),
                Op::Equal if trail.is_false(term) => {
                    let sort = table.sort(table.arguments(term)[0]);
                    if sort == Sort::INT || table.array_parts(sort).is_some() {
                        relevant.disequalities.push(term);
                    }
                }
                _ => {}
            }
        }
        relevant
    }
}
