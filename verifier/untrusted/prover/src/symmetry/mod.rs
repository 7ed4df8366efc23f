//! Symmetry breaking, for problems about a finite domain of constants.
//!
//! If permuting the constants leaves the items as they are, the first term that must equal one of
//! them may as well equal the first, the second one of the first two, and so on (Déharbe, Fontaine,
//! Merz and Woltzenlogel Paleo). The search gets these *restrictions* as further items. `justify`
//! turns its refutation into one of the items alone.

mod implication;
mod justify;
mod shapes;

use std::collections::BTreeMap;

use pasver_certificates::{Item, Op, SortKind, Table, Term, Unit};
use rustc_hash::FxHashSet;

use crate::context::{Terms, conjuncts};
use crate::tuning::symmetry::DOMAIN_SIZES;
use shapes::Shapes;

pub struct Symmetry {
    /// The restrictions use them from the last to the first.
    constants: Vec<Term>,
    /// Each term, with the position from which on it equals one of the constants. It holds only
    /// later ones.
    restrictions: Vec<(Term, usize)>,
}

/// The two permutations that generate all: the first two exchanged, and the first moved to the end.
fn generators(tuple: &[Term]) -> [Vec<Term>; 2] {
    let (mut swapped, mut rotated) = (tuple.to_vec(), tuple.to_vec());
    swapped.swap(0, 1);
    rotated.rotate_left(1);
    [swapped, rotated]
}

/// The literal that a term equals one of some others.
fn is_among(table: &mut Table, term: Term, others: &[Term]) -> Term {
    let equations = others.iter().map(|&it| table.make(Op::Equal, &[term, it]));
    let equations: Vec<Term> = equations.collect();
    table.or(&equations)
}

/// The term and the constants, if a literal says that the one equals one of the others.
fn as_membership(table: &Table, literal: Term) -> Option<(Term, Vec<Term>)> {
    if !literal.is_negated() || table.op(literal) != Op::And {
        return None;
    }
    let cases = conjuncts(table, &[!literal]);
    let is_equation = |&it: &Term| it.is_negated() && table.op(it) == Op::Equal;
    if !DOMAIN_SIZES.contains(&cases.len()) || !cases.iter().all(is_equation) {
        return None;
    }
    let mut sides = table.arguments(cases[0]).iter();
    let &term = sides.find(|side| table.arguments(cases[1]).contains(side))?;
    let other = |&case: &Term| match *table.arguments(case) {
        [left, right] if left == term => Some(right),
        [left, right] => (right == term).then_some(left),
        _ => None,
    };
    let mut constants = cases.iter().map(other).collect::<Option<Vec<Term>>>()?;
    constants.sort_unstable();
    let is_constant =
        |&it: &Term| matches!(table.op(it), Op::Apply(_)) && table.arguments(it).is_empty();
    let is_named = matches!(table.sort_kind(table.sort(term)), SortKind::Named(_));
    let are_distinct = constants.windows(2).all(|pair| pair[0] != pair[1]);
    (is_named && are_distinct && constants.iter().all(is_constant)).then_some((term, constants))
}

fn constants_in(table: &Table, root: Term, constants: &[Term]) -> Vec<Term> {
    let (mut found, mut seen, mut todo) = (Vec::new(), FxHashSet::default(), vec![root]);
    while let Some(term) = todo.pop() {
        if seen.insert(term) {
            found.extend(constants.contains(&term).then_some(term));
            todo.extend(table.arguments(term));
        }
    }
    found
}

impl Symmetry {
    /// For a unit without quantifiers whose only goal is its last item, `false`.
    pub fn find(unit: &Unit) -> Option<Symmetry> {
        let (table, (last, items)) = (&unit.table, unit.items.split_last()?);
        if last.formula != Term::FALSE || items.iter().any(|item| item.goal.is_some()) {
            return None;
        }
        let facts = conjuncts(table, &Vec::from_iter(items.iter().map(|it| it.formula)));
        let mut domains: BTreeMap<Vec<Term>, Vec<Term>> = BTreeMap::new();
        for (term, constants) in facts.iter().filter_map(|&it| as_membership(table, it)) {
            domains.entry(constants).or_default().push(term);
        }
        let (constants, terms) = domains.into_iter().max_by_key(|it| it.1.len())?;
        let shapes_under = |images: &[Term]| {
            let shapes = Shapes::renaming(table, &constants, images);
            FxHashSet::from_iter(facts.iter().map(|&fact| shapes.of(fact)))
        };
        let own = shapes_under(&constants);
        let is_symmetric = generators(&constants)
            .iter()
            .all(|it| shapes_under(it) == own);
        let symmetry = is_symmetric.then(|| Symmetry::choose(table, constants, terms));
        symmetry.filter(|it| !it.restrictions.is_empty())
    }

    /// Each constant in a restricted term is used up, so terms with few new ones go first, and
    /// among those the ones that occur most.
    fn choose(table: &Table, mut unused: Vec<Term>, terms: Vec<Term>) -> Symmetry {
        let mut uses = vec![0u32; table.term_count()];
        let arguments = (0..table.term_count()).flat_map(|at| table.arguments(Term::at(at)));
        arguments.for_each(|argument| uses[argument.index()] += 1);
        let within = |term| (term, constants_in(table, term, &unused));
        let mut terms: Vec<(Term, Vec<Term>)> = terms.into_iter().map(within).collect();
        let (mut used, mut restrictions) = (Vec::new(), Vec::new());
        loop {
            let cost = |&at: &usize| {
                let (term, within) = &terms[at];
                let fresh = within.iter().filter(|it| unused.contains(it)).count();
                (fresh, std::cmp::Reverse(uses[term.index()]))
            };
            let Some(best) = (0..terms.len()).min_by_key(cost) else {
                break;
            };
            let (term, within) = terms.remove(best);
            used.extend(unused.extract_if(.., |it| within.contains(it)));
            if unused.len() < 2 {
                break;
            }
            used.push(unused.remove(0));
            restrictions.push((term, unused.len()));
        }
        unused.extend(used.into_iter().rev());
        Symmetry {
            constants: unused,
            restrictions,
        }
    }

    /// The unit with the restrictions as its last assumptions.
    pub fn restrict(&self, unit: &Unit) -> Unit {
        let mut restricted = unit.clone();
        let goal = restricted.items.pop();
        for &(term, first) in &self.restrictions {
            let table = &mut restricted.table;
            let equations = self.constants[first..].iter();
            let equations = Vec::from_iter(equations.map(|&it| table.equal(term, it)));
            restricted.items.push(Item {
                formula: table.or(&equations),
                goal: None,
            });
        }
        restricted.items.extend(goal);
        restricted
    }
}
