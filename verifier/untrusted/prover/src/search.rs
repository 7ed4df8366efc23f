//! The search for one goal: propagate, learn, decide, and check the theories at the end.

use pasver_certificates::Term;

use crate::context::Terms;
use crate::model::{Evaluator, Model, Value};
use crate::proof::Fact;
use crate::quantifier::{Source, is_over_cells, is_unranged};
use crate::relevance::Relevant;
use crate::sat::Cause;
use crate::solver::Solver;

use crate::tuning::aside::ROUNDS_WITHOUT_PRODUCTS;
use crate::tuning::cells::TRIAL_STEPS;
use crate::tuning::remainders::FIRST_STEP;
use crate::tuning::search::{FIRST_TRIAL, LAST_TRIAL_SHARE, ROUNDS_PER_FOCUS, TRIAL_SHARE};
use crate::{Outcome, Reason, Settings};

/// The state of one goal's search.
struct Search {
    goal: Term,
    wants_plain_model: bool,
    has_proved_laws: bool,
    /// Final checks since the focus last widened.
    rounds: u32,
    /// Final checks in full focus that got as far as quantifiers and products.
    deep_rounds: u32,
    /// The step at which the search began, and how many more may pass before remainders get a turn.
    began: u64,
    patience: u64,
    candidate: Option<Model>,
    /// A confirmed counter-model, while a plainer one is sought.
    refutation: Option<Model>,
}

impl Solver {
    /// Decides whether the items so far imply the goal. It is not assumed yet.
    pub fn solve(&mut self, goal: Term, settings: &Settings) -> Outcome {
        if self.contradiction.is_some() {
            return Outcome::Proved;
        }
        self.cx.budget.limit = self.cx.budget.spent.saturating_add(settings.budget);
        self.encode(goal);
        self.derive_intervals();
        if !self.propagate_facts() || self.cx.trail.is_true(goal) {
            return Outcome::Proved;
        }
        self.add_binary_atoms();
        if !self.propagate_facts() || self.cx.trail.is_true(goal) {
            return Outcome::Proved;
        }
        // What went before is not search, and its cost is linear in the statement.
        self.cx.budget.limit = self.cx.budget.spent.saturating_add(settings.budget);
        self.restarts.reset();
        self.quantifiers.start_search();
        self.focus.follows_relevance = self.quantifiers.strategy.follows_relevance;
        self.arith.start_goal();
        let mut search = Search {
            goal,
            wants_plain_model: settings.plain_models,
            has_proved_laws: settings.has_proved_laws,
            rounds: 0,
            deep_rounds: 0,
            began: self.cx.budget.spent,
            patience: FIRST_STEP,
            candidate: None,
            refutation: None,
        };
        let result = self.search(&mut search);
        self.backtrack(0);
        self.arith.set_plain(false);
        match (result, search.refutation) {
            (Ok(()), _) => Outcome::Proved,
            (Err(_), Some(model)) => Outcome::Refuted(model),
            (Err(reason), None) => Outcome::Unknown {
                reason,
                candidate: search.candidate,
            },
        }
    }

    /// Succeeds once the goal is true at level 0, or the unit is contradictory.
    fn search(&mut self, search: &mut Search) -> Result<(), Reason> {
        let goal = search.goal;
        let mut has_focus = false;
        if !self.cx.trail.is_assigned(goal) {
            self.decide(!goal);
        }
        loop {
            if self.contradiction.is_some() || self.cx.trail.is_fixed(goal) {
                return Ok(());
            }
            if let Err(conflict) = self.propagate().and_then(|()| self.check_arithmetic(goal)) {
                self.resolve_conflict(conflict);
                continue;
            }
            if self.cx.trail.is_true(goal) {
                return Ok(());
            }
            if self.cx.budget.is_exhausted() || self.cx.log.is_full() {
                return Err(Reason::Budget);
            }
            if self.is_aside_due() && search.refutation.is_none() && self.prove_aside(goal) {
                return Ok(());
            }
            if !std::mem::replace(&mut has_focus, true) {
                self.focus_on(goal);
            }
            if self.restarts.wants_reduction(self.clauses.learned_count()) {
                self.clauses.reduce(&mut self.cx);
                self.restarts.note_reduction(self.clauses.learned_count());
            }
            if self.restarts.take_restart() {
                self.backtrack(0);
                self.derive_offsets();
            } else if !self.cx.trail.is_assigned(goal) {
                self.decide(!goal);
            } else if self.focus.follows_relevance && self.match_incrementally() {
                continue;
            } else if let Some(literal) = self.order.take_preferred(&self.cx.trail) {
                self.decide(literal);
            } else if let Some(literal) = self.pick() {
                let literal = self.phase_among_cells(literal).unwrap_or(literal);
                self.decide(self.arith.satisfied_phase(literal).unwrap_or(literal));
            } else if self.arith.pace.is_ready_for_final_check() {
                self.final_check(search)?;
            }
        }
    }

    /// The most active candidate that still matters.
    fn pick(&mut self) -> Option<Term> {
        if !self.focus.follows_relevance {
            return self.order.pick(&self.cx.trail);
        }
        while let Some(literal) = self.order.pick(&self.cx.trail) {
            self.cx.budget.spend(2);
            if self.relevance.wants(literal) || self.focus.is_active(literal) {
                return Some(literal);
            }
        }
        self.next_needed()
    }

    /// Arithmetic is checked only under the denied goal, so a goal that propagation has just
    /// proved costs nothing more.
    fn check_arithmetic(&mut self, goal: Term) -> Result<(), Fact> {
        match self.cx.trail.is_false(goal) {
            true => self.arith.check(&mut self.cx),
            false => Ok(()),
        }
    }

    pub fn decide(&mut self, literal: Term) {
        self.cx.budget.spend(8);
        self.cx.trail.open_level();
        self.egraph.open_level();
        self.arith.open_level();
        self.cx.imply(literal, Cause::Decision);
    }

    pub fn backtrack(&mut self, level: u32) {
        if level >= self.cx.trail.level() {
            return;
        }
        (self.cx.trail).backtrack(level, |literal| self.order.release(literal));
        self.forget_relevance(level + 1);
        self.clauses.backtrack(&self.cx);
        self.egraph.backtrack(level);
        self.arith.backtrack(level);
        self.theory_head = self.theory_head.min(self.cx.trail.literals.len());
    }

    /// Propagates at level 0. Returns false if the unit is contradictory.
    pub fn propagate_facts(&mut self) -> bool {
        if self.contradiction.is_none()
            && let Err(conflict) = self.propagate()
        {
            self.resolve_conflict(conflict);
        }
        self.contradiction.is_none()
    }

    /// Runs clauses, the e-graph and bounds to a common fixed point, the cheapest first.
    pub fn propagate(&mut self) -> Result<(), Fact> {
        loop {
            self.clauses.propagate(&mut self.cx)?;
            while let Some(&literal) = self.cx.trail.literals.get(self.theory_head) {
                self.theory_head += 1;
                self.egraph.assert(&self.cx, literal);
                self.arith.assert(&mut self.cx, literal)?;
            }
            self.egraph.propagate(&mut self.cx)?;
            while let Some((left, right)) = self.egraph.joined_integers.pop() {
                let equation = self.cx.table.equal(left, right);
                self.encode(equation);
            }
            while let Some(equation) = self.egraph.shortcuts.wanted.pop() {
                self.encode(equation);
            }
            while let Some(equation) = self.arith.wanted_splits.pop() {
                self.split_equation(equation);
            }
            if self.clauses.is_settled(&self.cx) && !self.egraph.has_work() {
                self.arith.propagate(&mut self.cx)?;
                if self.clauses.is_settled(&self.cx) {
                    return Ok(());
                }
            }
        }
    }

    /// With every active literal assigned: adds lemmas, widens the focus, or ends the search.
    fn final_check(&mut self, search: &mut Search) -> Result<(), Reason> {
        self.assert_invariants();
        search.rounds += 1;
        let progress = self.progress;
        // Quotients can keep the values from being integers, so that products never get a round.
        let spent = self.cx.budget.spent - search.began;
        if !self.is_script && spent > search.patience {
            search.patience = spent.saturating_mul(2);
            self.update_relevance();
            self.refine_remainders(false);
            if self.progress != progress {
                return Ok(());
            }
        }
        if self.focus.is_complete() || search.rounds <= ROUNDS_PER_FOCUS {
            if self.branch_on_fraction() {
                return Ok(());
            }
            let relevant = self.collect_relevant();
            self.find_opaque_classes();
            self.refine_disequalities(&relevant);
            self.add_witnesses(&relevant);
            if self.progress == progress {
                self.refine_functions(&relevant);
                self.refine_arrays(&relevant);
            }
            if self.progress != progress {
                return Ok(());
            }
            if self.focus.is_complete() {
                return self.deep_check(search, &relevant);
            }
            if !self.quantifiers.strategy.follows_witnesses {
                self.refine_products(&relevant.products);
            }
            self.instantiate_quantifiers(&relevant, Source::Completion);
        }
        if self.progress == progress {
            search.rounds = 0;
            self.widen_focus();
        }
        Ok(())
    }

    /// Quantifiers and products may yield lemmas for ever, so now and then the model is tried first.
    fn deep_check(&mut self, search: &mut Search, relevant: &Relevant) -> Result<(), Reason> {
        let progress = self.progress;
        search.deep_rounds += 1;
        let is_trial = search.deep_rounds >= FIRST_TRIAL && search.deep_rounds.is_power_of_two();
        if is_trial && self.try_model(search, relevant, TRIAL_SHARE) {
            return self.seek_plain_model(search);
        }
        // Lemmas on products make every later round slow, and the first instances are cheap.
        if self.quantifiers.strategy.follows_witnesses
            && search.deep_rounds <= ROUNDS_WITHOUT_PRODUCTS
        {
            self.instantiate_quantifiers(relevant, Source::Completion);
            if self.progress != progress {
                return Ok(());
            }
        }
        self.refine_products(&relevant.products);
        // While products give lemmas, a script's query most likely lacks those, and no instance.
        let is_busy = self.focus.follows_relevance && self.progress != progress && !is_trial;
        let last = if is_busy {
            Source::Triggers
        } else {
            Source::Completion
        };
        self.instantiate_quantifiers(relevant, last);
        let is_stuck = self.progress == progress;
        if is_stuck && self.try_model(search, relevant, LAST_TRIAL_SHARE) {
            return self.seek_plain_model(search);
        }
        let is_saturated = self.progress == progress && !self.cx.budget.is_exhausted();
        if is_saturated && self.is_script && self.quantifiers.is_in_use() {
            let budget = &mut self.cx.budget;
            let saturated_at = *self.saturated_at.get_or_insert(budget.spent);
            budget.limit = budget.limit.min(2 * saturated_at + self.last_resort);
            self.instantiate_quantifiers(relevant, Source::Enumeration);
        }
        if self.progress != progress {
            Ok(())
        } else if self.cx.budget.is_exhausted() {
            Err(Reason::Budget)
        } else {
            Err(Reason::Incomplete)
        }
    }

    /// Evaluates the items and the goal. Returns whether the model refutes the goal. That may take
    /// one in `share` of the steps that are left.
    fn try_model(&mut self, search: &mut Search, relevant: &Relevant, share: u64) -> bool {
        if self.quantifiers.strategy.follows_witnesses {
            return false;
        }
        // No evaluation can confirm a fact about all cells, and neither is it a proved law.
        let is_beyond = |&it: &Term| is_over_cells(&self.cx.table, it);
        let has_cells = self.quantifiers.has_cells() && relevant.quantifiers.iter().any(is_beyond);
        let is_ranged = |&it: &Term| !it.is_negated() && !is_unranged(&self.cx.table, it);
        if has_cells && share == TRIAL_SHARE && !relevant.quantifiers.iter().any(is_ranged) {
            return false;
        }
        let (mut model, mut items) = (self.build_model(relevant), self.focus.items.clone());
        if search.has_proved_laws {
            model.definitions = self.quantifiers.definitions().clone();
            items.retain(|&item| !is_unranged(&self.cx.table, item));
        }
        let most = if has_cells { TRIAL_STEPS } else { u64::MAX };
        let steps = most.min(self.cx.budget.remaining() / share);
        let mut evaluator = Evaluator::new(&model, &self.cx.table, steps);
        evaluator.cancel = Some(&self.cx.budget.cancel);
        let mut formulas = [!search.goal].into_iter().chain(items);
        let is_refuted =
            !has_cells && formulas.all(|f| evaluator.value(f) == Some(Value::Bool(true)));
        let mut counterexamples = Vec::new();
        for &quantifier in &relevant.quantifiers {
            if !is_refuted && !quantifier.is_negated() && !is_unranged(&self.cx.table, quantifier) {
                evaluator.value(quantifier);
                let value = evaluator.counterexamples.remove(&quantifier);
                counterexamples.extend(value.map(|value| (quantifier, value)));
            }
        }
        self.cx.budget.spent += evaluator.steps;
        for (quantifier, value) in counterexamples {
            self.instantiate_at(quantifier, value);
        }
        match is_refuted {
            true => search.refutation = Some(model),
            false => search.candidate = Some(model),
        }
        is_refuted
    }

    /// Searches once more from values near 0, since earlier goals leave values at their extremes.
    fn seek_plain_model(&mut self, search: &mut Search) -> Result<(), Reason> {
        if !std::mem::take(&mut search.wants_plain_model) {
            return Err(Reason::Incomplete);
        }
        self.backtrack(0);
        self.arith.set_plain(true);
        self.cx.budget.limit = self.cx.budget.spent + self.cx.budget.remaining() / 4;
        search.deep_rounds = 0;
        Ok(())
    }
}
