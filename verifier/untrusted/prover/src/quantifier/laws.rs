//! Instances of laws: definitions are unfolded, and rules and the induction hypothesis matched.

use pasver_certificates::{Op, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::matching::{Match, Matcher};
use super::schema::{base_case, is_unranged};
use super::snapshot::{Peek, Snapshot};
use super::substitute::substitute;
use super::trigger::Ground;
use super::{Candidate, MOST_INSTANCES};
use crate::combine::Key;
use crate::solver::Solver;

/// An instance that is false under the present values goes ahead by this many generations.
const LEAD_OF_CONFLICTS: u32 = 2;

/// Applications to known values get this many unfoldings for each generation of other terms.
const PACE_OF_COMPUTATION: u32 = 64;

/// The items that are laws.
#[derive(Default)]
pub struct Laws {
    /// Those that are instantiated by matching, in order.
    pub all: Vec<Term>,
    /// For each symbol, the first law of the form `f(variables) = value`.
    pub definitions: FxHashMap<Symbol, Term>,
    computable: FxHashMap<Term, bool>,
    /// How many items have been looked at.
    seen: usize,
}

impl Solver {
    /// Takes note of the laws among the items that are new.
    pub(super) fn find_laws(&mut self) {
        while let Some(&item) = self.focus.items.get(self.quantifiers.laws.seen) {
            self.quantifiers.laws.seen += 1;
            if !is_unranged(&self.cx.table, item) || self.quantifiers.laws.all.contains(&item) {
                continue;
            }
            let schema = self.schema(item);
            let laws = &mut self.quantifiers.laws;
            if let Some((Op::Apply(symbol), _)) = schema.equation(&self.cx.table) {
                laws.definitions.entry(symbol).or_insert(item);
            }
            laws.all
                .extend(schema.needs_matching(&self.cx.table).then_some(item));
        }
    }

    /// The symbol that a law defines, and its value.
    pub(super) fn defined_by(&mut self, law: Term) -> Option<(Op, Term)> {
        let (op, value) = self.schema(law).equation(&self.cx.table)?;
        let definitions = &self.quantifiers.laws.definitions;
        matches!(op, Op::Apply(symbol) if definitions.get(&symbol) == Some(&law))
            .then_some((op, value))
    }

    /// The candidates of all laws, and of the hypothesis, whose quantifier is given negated.
    pub(super) fn law_candidates(
        &mut self,
        snapshot: &Snapshot,
        ground: &mut Ground,
    ) -> Vec<(Term, Candidate)> {
        let hypothesis = self
            .quantifiers
            .induction
            .as_ref()
            .and_then(|it| it.hypothesis());
        let mut found = Vec::new();
        for law in self
            .quantifiers
            .laws
            .all
            .clone()
            .into_iter()
            .chain(hypothesis)
        {
            let mut candidates = match self
                .defined_by(law.positive())
                .filter(|_| !law.is_negated())
            {
                Some((function, _)) => self.unfoldings(snapshot.with_op(function)),
                None => self.unsatisfied_matches(law, snapshot, ground),
            };
            if candidates.is_empty() {
                continue;
            }
            let mut covered = self.covered(law);
            candidates.sort_by_key(|candidate| candidate.urgency);
            candidates
                .retain(|it| covered.insert(it.values.iter().map(|&v| self.key(v)).collect()));
            found.extend(
                candidates
                    .into_iter()
                    .take(MOST_INSTANCES)
                    .map(|it| (law, it)),
            );
        }
        found
    }

    /// The present values of a quantifier's instances for this goal.
    pub(super) fn covered(&mut self, quantifier: Term) -> FxHashSet<Vec<Key>> {
        let earlier = self.quantifiers.instances.get(&quantifier).cloned();
        let keys = |values: Vec<Term>| values.iter().map(|&value| self.key(value)).collect();
        earlier.unwrap_or_default().into_iter().map(keys).collect()
    }

    fn unfoldings(&mut self, applications: &[Term]) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for &term in applications {
            let values = self.cx.table.arguments(term).to_vec();
            let mut candidate = Candidate::new(values, self.generation(term));
            if self.is_computable(term) {
                candidate.urgency /= PACE_OF_COMPUTATION;
            }
            candidates.push(candidate);
        }
        candidates
    }

    /// Whether a term holds no unknown constant, so that unfolding it is computing its value.
    fn is_computable(&mut self, root: Term) -> bool {
        let (table, laws) = (&self.cx.table, &mut self.quantifiers.laws);
        let mut todo = vec![root.positive()];
        while let Some(&term) = todo.last() {
            let known = |part: &Term| laws.computable.get(&part.positive()).copied();
            let parts = table.arguments(term);
            if let Some(part) = parts.iter().find(|part| known(part).is_none()) {
                todo.push(part.positive());
                continue;
            }
            let is_determined = match table.op(term) {
                Op::Apply(_) => !parts.is_empty(),
                op => !matches!(op, Op::Witness { .. } | Op::Differ),
            };
            let is_computable = is_determined && parts.iter().all(|it| known(it) == Some(true));
            laws.computable.insert(term, is_computable);
            todo.pop();
        }
        laws.computable[&root.positive()]
    }

    /// Has the search try the case without recursion first, so that models need few unfoldings.
    pub(super) fn prefer_base_case(&mut self, law: Term, values: &[Term]) {
        let definition = self
            .quantifiers
            .laws
            .all
            .contains(&law)
            .then(|| self.defined_by(law))
            .flatten();
        if let Some(test) = definition.and_then(|(op, value)| base_case(&self.cx.table, op, value))
        {
            let test = substitute(&mut self.cx.table, test, values);
            self.encode(test);
            self.order.prefer(test);
        }
    }

    fn unsatisfied_matches(
        &mut self,
        law: Term,
        snapshot: &Snapshot,
        ground: &mut Ground,
    ) -> Vec<Candidate> {
        let schema = self.schema(law.positive());
        let induction = self
            .quantifiers
            .induction
            .clone()
            .filter(|_| law.is_negated());
        let mut matcher = Matcher {
            solver: self,
            snapshot,
            ground,
            schema: &schema,
        };
        let mut matches = matcher.matches(induction.as_ref().map(|it| &it.witnesses[..]));
        let limit = induction.as_ref().map(|it| {
            let witnesses: Vec<Option<Term>> = it.witnesses.iter().copied().map(Some).collect();
            let mut peek = Peek::new(self, snapshot, &schema, &witnesses);
            (it.bound_measure, peek.integer(it.bound_measure))
        });
        for values in induction
            .map(|it| self.neighbours(&it.witnesses))
            .unwrap_or_default()
        {
            let values = values.into_iter().map(Some).collect();
            matches.push(Match {
                values,
                generation: 1,
            });
        }
        let mut candidates = Vec::new();
        for Match { values, generation } in matches {
            let mut peek = Peek::new(self, snapshot, &schema, &values);
            if let Some((measure, Some(least))) = &limit
                && let Some(own) = peek.integer(*measure)
                && (own.is_negative() || own >= *least)
            {
                continue;
            }
            let urgency = match peek.truth(schema.body) {
                Some(true) => continue,
                Some(false) => generation.saturating_sub(LEAD_OF_CONFLICTS),
                None => generation + u32::from(limit.is_none()),
            };
            candidates.push(Candidate {
                values: values.into_iter().flatten().collect(),
                generation,
                urgency,
            });
        }
        candidates
    }
}
