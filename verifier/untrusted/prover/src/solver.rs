//! The state of one unit's solver, and the handling of its items.

use pasver_certificates::{Item, Op, Shape, Sort, Table, Term, Unit, UnitProof};
use rustc_hash::FxHashSet;

use crate::arith::{Arith, Definition};
use crate::aside::Aside;
use crate::combine::Opaque;
use crate::context::{Budget, Context};
use crate::egraph::Egraph;
use crate::encode::Encoding;
use crate::focus::Focus;
use crate::lookup::Lookups;
use crate::proof::{Fact, Log, Rule, Trimmer};
use crate::quantifier::Quantifiers;
use crate::relevance::Relevance;
use crate::sat::{Analysis, Cause, Clauses, Order, Restarts, Trail};
use crate::tuning::search::IMPATIENT_SHARE;
use crate::{Attempt, Cancel, Outcome, Settings};

/// Between goals the level is 0. Everything that is learned follows from the items so far, so it
/// is kept.
pub struct Solver {
    pub cx: Context,
    pub clauses: Clauses,
    pub order: Order,
    pub analysis: Analysis,
    pub restarts: Restarts,
    pub egraph: Egraph,
    pub arith: Arith,
    pub quantifiers: Quantifiers,
    pub lookups: Lookups,
    pub encoding: Encoding,
    pub focus: Focus,
    pub relevance: Relevance,
    pub opaque: Opaque,
    /// Whether the items come from a script, and not from a program.
    pub is_script: bool,
    /// The steps that had been spent when the triggers first had nothing more to give, and how many
    /// a search may take beyond twice that.
    pub saturated_at: Option<u64>,
    pub last_resort: u64,
    pub trimmer: Trimmer,
    pub aside: Aside,
    /// How much of the trail the theories have been told.
    pub theory_head: usize,
    /// Unknowns that interval analysis has yet to look at.
    pub definitions: Vec<Definition>,
    /// The lemmas added on demand, padded with `false`.
    lemmas: FxHashSet<[Term; 3]>,
    /// Those that take several steps to prove, and may be longer.
    derived: FxHashSet<Vec<Term>>,
    /// Counts new lemmas and new things to decide, to tell whether a check has achieved anything.
    pub progress: u64,
    /// The empty clause, once the items contradict each other.
    pub contradiction: Option<Fact>,
    /// How many terms the vectors that are indexed by term have room for.
    capacity: usize,
}

impl Solver {
    pub fn for_unit(unit: &Unit, cancel: Cancel) -> Solver {
        Solver::for_program(unit.table.clone(), &unit.items, cancel)
    }

    /// The items, as far as they are known, only tell which terms are shared.
    pub fn new(table: Table, items: &[Item], cancel: Cancel) -> Solver {
        let mut solver = Solver {
            encoding: Encoding::new(&table, items),
            quantifiers: Quantifiers::new(table.term_count()),
            cx: Context {
                table,
                trail: Trail::default(),
                log: Log::default(),
                budget: Budget {
                    cancel,
                    ..Budget::default()
                },
            },
            clauses: Clauses::default(),
            order: Order::default(),
            analysis: Analysis::default(),
            restarts: Restarts::default(),
            egraph: Egraph::new(),
            arith: Arith::new(),

            lookups: Lookups::default(),

            focus: Focus::default(),
            relevance: Relevance::default(),
            opaque: Opaque::default(),
            is_script: false,
            saturated_at: None,
            last_resort: 0,

            trimmer: Trimmer::default(),
            aside: Aside::default(),
            theory_head: 0,
            definitions: Vec::new(),
            lemmas: FxHashSet::default(),
            derived: FxHashSet::default(),
            progress: 0,
            contradiction: None,
            capacity: 0,
        };
        solver.grow();
        let truth = solver.cx.log.add(Rule::True, &[Term::TRUE], []);
        solver.cx.imply(Term::TRUE, Cause::Fact(truth));
        solver
    }

    /// Makes room for the terms that have been added to the table.
    #[inline]
    pub fn grow(&mut self) {
        let terms = self.cx.table.term_count();
        if terms > self.capacity {
            self.capacity = terms + terms / 4 + 32;
            self.cx.trail.grow(self.capacity);
            self.clauses.grow(self.capacity);
            self.order.grow(self.capacity);
            self.analysis.grow(self.capacity);
            self.egraph.grow(self.capacity);
            self.arith.grow(self.capacity);
            self.encoding.grow(self.capacity);
            self.focus.grow(self.capacity);
            self.relevance.grow(self.capacity);
        }
    }

    pub fn run(&mut self, unit: &Unit, settings: &Settings) -> Attempt {
        self.run_within(unit, settings, u64::MAX)
    }

    /// Once the goals that are not proved have taken `patience` steps, the others get fewer.
    pub fn run_within(&mut self, unit: &Unit, settings: &Settings, patience: u64) -> Attempt {
        let reduced = Settings {
            budget: settings.budget / IMPATIENT_SHARE,
            ..settings.clone()
        };
        let mut wasted = 0;
        let (mut goals, mut outcomes) = (Vec::new(), Vec::new());
        let last_goal = unit.items.iter().rposition(|item| item.goal.is_some());
        let items = &unit.items[..last_goal.map_or(0, |last| last + 1)];
        for item in items {
            if self.cx.budget.cancel.is_cancelled() {
                break;
            }
            if item.goal.is_some() {
                let settings = if wasted > patience {
                    &reduced
                } else {
                    settings
                };
                let before = self.cx.budget.spent;
                let outcome = self.solve_with_aside(item.formula, settings);
                let is_proved = matches!(outcome, Outcome::Proved);
                wasted += if is_proved {
                    0
                } else {
                    self.cx.budget.spent - before
                };
                let proof = self.aside.proof.take();
                goals.push(proof.or_else(|| is_proved.then(|| self.trimmed_proof(item.formula))));
                outcomes.push(outcome);
            }
            self.assume_item(item.formula);
        }
        let table = std::mem::take(&mut self.cx.table);
        Attempt {
            proof: UnitProof { table, goals },
            outcomes,
            steps: self.cx.budget.spent,
        }
    }

    /// Makes an item true. A conjunction is taken apart, and needs no clauses of its own.
    pub fn assume_item(&mut self, formula: Term) {
        let index = self.focus.items.len();
        self.trimmer.add_clause([formula].into_iter());
        self.focus.items.push(formula);
        if self.contradiction.is_some() || self.cx.trail.is_true(formula) {
            return;
        }
        let item = self.cx.log.add(Rule::Item, &[formula], [index as u32]);
        let mut todo = vec![(formula, item)];
        while let Some((literal, reason)) = todo.pop() {
            if self.cx.trail.is_false(literal) {
                self.contradiction = Some(self.cx.log.resolve(&[], &[reason]));
                return;
            }
            if self.cx.trail.is_true(literal) {
                continue;
            }
            self.cx.imply(literal, Cause::Fact(reason));
            let Context { table, log, .. } = &mut self.cx;
            let parts = table.arguments(literal);
            match (literal.is_negated(), table.op(literal)) {
                (false, Op::And) if self.encoding.claim(literal) => {
                    for (position, &part) in parts.iter().enumerate().rev() {
                        todo.push((part, log.define(literal, position + 1, &[!literal, part])));
                    }
                }
                (false, Op::Equal) if table.sort(parts[0]) == Sort::INT => {
                    self.encode(literal);
                    self.definitions.push(Definition::Equation(literal));
                }
                _ => self.encode(literal),
            }
        }
    }

    /// Adds a clause that belongs to a term's meaning. Its literals do not come into focus.
    pub fn add_definition(&mut self, shape: Shape, literals: &[Term]) -> Fact {
        literals.iter().for_each(|&literal| self.encode(literal));
        let fact = self.cx.log.shape(shape, literals);
        self.clauses.add(&mut self.cx, fact);
        fact
    }

    /// Adds a lemma of a rule that needs only its literals.
    pub fn add_shaped_lemma(&mut self, shape: Shape, literals: &[Term]) {
        self.add_lemma(Rule::Shape(shape), literals, None);
    }

    /// As `add_clause`, and brings the lemma into focus.
    pub fn add_lemma(
        &mut self,
        rule: Rule,
        literals: &[Term],
        cited: impl IntoIterator<Item = Term>,
    ) {
        self.add_clause(rule, literals, cited);
        self.activate(literals);
    }

    /// Adds a clause of the log as a lemma, unless it is there.
    pub fn add_derived_lemma(&mut self, fact: Fact) {
        let literals = Vec::from_iter(self.cx.log.literals(fact));
        self.cx.budget.spend(10 * literals.len());
        literals.iter().for_each(|&literal| self.encode(literal));
        if self.derived.insert(literals) {
            self.clauses.add(&mut self.cx, fact);
            self.progress += 1;
        }
    }

    /// Adds a lemma of at most three literals, unless it is there. `cited` is the rule's witness
    /// term, or its congruent pairs.
    pub fn add_clause(
        &mut self,
        rule: Rule,
        literals: &[Term],
        cited: impl IntoIterator<Item = Term>,
    ) {
        let mut key = [Term::FALSE; 3];
        key[..literals.len()].copy_from_slice(literals);
        self.cx.budget.spend(10);
        if self.lemmas.insert(key) {
            literals.iter().for_each(|&literal| self.encode(literal));
            let fact = self
                .cx
                .log
                .add(rule, literals, cited.into_iter().map(Term::code));
            self.clauses.add(&mut self.cx, fact);
            self.progress += 1;
        }
    }
}
