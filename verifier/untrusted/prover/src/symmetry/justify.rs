//! The proof that the restrictions lose nothing, in the rules that the checker already has.
//!
//! A quantifier over an unused variable serves as a predicate `P(x…)`: "the items hold with `x…`
//! for the constants". One lemma shows that `P` survives the two generating permutations. For each
//! restriction in turn, some permutation of the last tuple meets it, so a tuple of witnesses does.
//! The search's refutation is then repeated with those witnesses for the constants.

use pasver_certificates::{Hint, Op, Scope, Shape, Sort, Step, Term, Unit, UnitProof};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::implication::Writer;
use super::{Symmetry, generators, is_among};
use crate::quantifier::substitute;

/// Replaces the constants in the terms that the table had when it was made.
struct Renaming(Vec<Option<Term>>);

impl Renaming {
    fn new(out: &Writer, constants: &[Term], images: &[Term]) -> Renaming {
        let mut terms = vec![None; out.table.term_count()];
        for (constant, &image) in constants.iter().zip(images) {
            terms[constant.index()] = Some(image);
        }
        Renaming(terms)
    }

    fn known(&self, term: Term) -> Option<Term> {
        Some(self.0[term.index()]?.negated_if(term.is_negated()))
    }

    fn of(&mut self, out: &mut Writer, root: Term) -> Term {
        let mut todo: SmallVec<[Term; 16]> = SmallVec::from_slice(&[root]);
        while let Some(&term) = todo.last() {
            let (parts, height) = (out.table.arguments(term), todo.len());
            if self.known(term).is_none() {
                todo.extend(parts.iter().copied().filter(|&it| self.known(it).is_none()));
                if todo.len() > height {
                    continue;
                }
                let images =
                    SmallVec::<[Term; 8]>::from_iter(parts.iter().flat_map(|&it| self.known(it)));
                self.0[term.index()] = Some(match images[..] == *parts {
                    true => term.positive(),
                    false => out.table.make(out.table.op(term), &images),
                });
            }
            todo.pop();
        }
        self.known(root).expect("the root is done last")
    }
}

struct Justifier<'a> {
    symmetry: &'a Symmetry,
    out: Writer,
    /// The sorts of the constants, and the variables of that scope.
    scope: Scope,
    variables: Vec<Term>,
    /// The predicates for the items, and for the restricted terms lying in the domain.
    items: Op,
    domain: Op,
    /// That `items` implies itself under both generators, and `domain`.
    lemma: Term,
    /// The tuples at which the lemma has been drawn on.
    visited: FxHashSet<Vec<Term>>,
}

fn body_of(quantifier: Op) -> Term {
    quantifier.inner_terms().next().expect("it has a body")
}

impl Justifier<'_> {
    fn renaming(&self, images: &[Term]) -> Renaming {
        Renaming::new(&self.out, &self.symmetry.constants, images)
    }

    fn variables(&mut self, scope: Scope) -> Vec<Term> {
        let positions = 0..self.symmetry.constants.len() as u32;
        Vec::from_iter(positions.map(|at| self.out.table.make(Op::Variable(scope, at), &[])))
    }

    /// A formula about the constants, as a predicate.
    fn predicate(&mut self, formula: Term) -> Op {
        let sorts = [self.out.table.scope_sorts(self.scope), &[Sort::BOOL]].concat();
        let scope = self.out.table.scope(&sorts);
        let variables = self.variables(scope);
        let body = self.renaming(&variables).of(&mut self.out, formula);
        Op::Forall { scope, body }
    }

    fn witness(&mut self, quantifier: Term, position: usize) -> Term {
        let table = &mut self.out.table;
        let Op::Forall { scope, body } = table.op(quantifier) else {
            unreachable!("only quantifiers are passed");
        };
        let op = Op::Witness {
            scope,
            body,
            measure: table.numeral(0),
            position: position as u32,
        };
        let captured = table.arguments(quantifier).to_vec();
        table.make(op, &captured)
    }

    /// The witnesses of a closed quantifier, its body there, and the step that says so.
    fn counterexample(&mut self, quantifier: Term) -> (Vec<Term>, Term, Hint) {
        let tuple =
            Vec::from_iter((0..self.variables.len()).map(|at| self.witness(quantifier, at)));
        let instance = self.body_at(self.out.table.op(quantifier), &tuple);
        let step = self
            .out
            .add(Step::Witness([quantifier, !instance], tuple[0]));
        (tuple, instance, step)
    }

    fn body_at(&mut self, quantifier: Op, tuple: &[Term]) -> Term {
        substitute(&mut self.out.table, body_of(quantifier), tuple)
    }

    /// The body of a quantifier or a predicate at a tuple, and the step that leads to it.
    fn instantiate(&mut self, quantifier: Term, tuple: &[Term]) -> (Term, Hint) {
        let instance = self.body_at(self.out.table.op(quantifier), tuple);
        let step = Step::Shape(Shape::Instantiate, vec![!quantifier, instance]);
        (instance, self.out.add(step))
    }

    /// The step from a predicate's body to the predicate.
    fn fold(&mut self, predicate: Term, body: Term) -> Hint {
        let unused = self.witness(predicate, self.variables.len());
        self.out.add(Step::Witness([predicate, !body], unused))
    }

    fn parts(&self, conjunction: Term) -> Vec<Term> {
        self.out.table.arguments(conjunction).to_vec()
    }

    /// The steps from a conjunction to each of its parts.
    fn take_apart(&mut self, conjunction: Term) -> Vec<Hint> {
        let indices = 1..=self.out.table.arguments(conjunction).len();
        Vec::from_iter(indices.map(|index| self.out.define(conjunction, index)))
    }

    fn prove_lemma(&mut self) -> Option<()> {
        let (table, variables) = (&mut self.out.table, &self.variables);
        let [swapped, rotated] = generators(variables).map(|it| table.make(self.items, &it));
        let [premise, domain] = [self.items, self.domain].map(|it| table.make(it, variables));
        let conclusion = table.make(Op::And, &[swapped, rotated, domain]);
        let (scope, body) = (self.scope, table.or(&[!premise, conclusion]));
        self.lemma = table.make(Op::Forall { scope, body }, &[]);

        let (tuple, instance, step) = self.counterexample(self.lemma);
        let (mut hints, sides) = (vec![step], self.parts(instance));
        hints.extend(self.take_apart(instance));
        let (items, step) = self.instantiate(sides[0], &tuple);
        hints.push(step);
        for predicate in self.parts(sides[1]) {
            let body = self.body_at(self.out.table.op(predicate), &self.parts(predicate));
            if body != items {
                hints.push(self.out.implication(items, body)?);
            }
            hints.push(self.fold(predicate, body));
        }
        hints.push(self.out.define(sides[1], 0));
        self.out.add(Step::Resolve(vec![self.lemma], hints));
        Some(())
    }

    /// Makes the lemma's conclusions known, for a tuple of which `items` is.
    fn apply_lemma(&mut self, tuple: &[Term]) {
        if self.visited.insert(tuple.to_vec()) {
            let (instance, _) = self.instantiate(self.lemma, tuple);
            self.out.define(instance, 0);
            self.take_apart(self.parts(instance)[1]);
        }
    }

    /// Moves one element further back, by a turn of the whole tuple, and makes `items` known there.
    fn shift(&mut self, tuple: &[Term], passed: std::ops::Range<usize>) -> Vec<Term> {
        let mut tuple = tuple.to_vec();
        for position in 0..tuple.len() * usize::from(!passed.is_empty()) {
            if passed.contains(&position) {
                self.apply_lemma(&tuple);
                tuple.swap(0, 1);
            }
            self.apply_lemma(&tuple);
            tuple.rotate_left(1);
        }
        tuple
    }

    /// From a tuple that meets the earlier restrictions to one that meets the last of `met` too,
    /// with a step for each restriction there.
    fn meet(&mut self, tuple: &[Term], met: &[Term]) -> (Vec<Term>, Vec<Hint>) {
        let (number, first) = (met.len() - 1, self.symmetry.restrictions[met.len() - 1].1);
        let table = &mut self.out.table;
        let parts = [&[table.make(self.items, &self.variables)], met].concat();
        let (scope, body) = (self.scope, !table.make(Op::And, &parts));
        let none_does = table.make(Op::Forall { scope, body }, &[]);

        self.apply_lemma(tuple);
        let in_domain = self.out.table.make(self.domain, tuple);
        let (memberships, _) = self.instantiate(in_domain, tuple);
        self.out.define(memberships, number + 1);
        let membership = self.parts(memberships)[number];
        let mut hints = Vec::new();
        for position in 0..=first {
            let shifted = self.shift(tuple, position..first);
            let (instance, step) = self.instantiate(none_does, &shifted);
            let restriction = self.parts(instance)[met.len()];
            hints.extend([step, self.out.define(instance, 0)]);
            hints.extend(self.take_apart(restriction));
        }
        hints.push(self.out.define(membership, 0));
        self.out.add(Step::Resolve(vec![!none_does], hints));
        let (witnesses, instance, _) = self.counterexample(none_does);
        (witnesses, self.take_apart(instance).split_off(1))
    }
}

impl Symmetry {
    /// The proof of a unit, from that of its `restricted` form.
    pub fn justify(&self, restricted: &Unit, proof: UnitProof) -> Option<UnitProof> {
        let (mut table, refutation) = (proof.table, proof.goals.into_iter().next()??);
        let formulas = Vec::from_iter(restricted.items.iter().map(|item| item.formula));
        let (items, used) = formulas.split_at(formulas.len() - self.restrictions.len() - 1);
        let all = table.make(Op::And, items);
        let within = |&(term, _): &(Term, usize)| is_among(&mut table, term, &self.constants);
        let memberships = Vec::from_iter(self.restrictions.iter().map(within));
        let memberships = table.make(Op::And, &memberships);
        let within =
            |&(term, at): &(Term, usize)| is_among(&mut table, term, &self.constants[at..]);
        let restrictions = Vec::from_iter(self.restrictions.iter().map(within));
        let mut it = Justifier {
            symmetry: self,
            scope: table.scope(&vec![table.sort(self.constants[0]); self.constants.len()]),
            out: Writer::new(table),
            variables: Vec::new(),
            items: Op::True,
            domain: Op::True,
            lemma: Term::TRUE,
            visited: FxHashSet::default(),
        };
        it.variables = it.variables(it.scope);
        (it.items, it.domain) = (it.predicate(all), it.predicate(memberships));
        it.prove_lemma()?;

        it.out.define(all, 0);
        let holds = it.out.table.make(it.items, &self.constants);
        it.fold(holds, all);
        let mut abstraction = it.renaming(&it.variables);
        let open = Vec::from_iter(restrictions.iter().map(|&r| abstraction.of(&mut it.out, r)));
        let (mut tuple, mut met) = (self.constants.clone(), Vec::new());
        for count in 1..=open.len() {
            (tuple, met) = it.meet(&tuple, &open[..count]);
        }

        let holds = it.out.table.make(it.items, &tuple);
        let (body, _) = it.instantiate(holds, &tuple);
        let (mut item_steps, mut renaming) = (it.take_apart(body), it.renaming(&tuple));
        for ((&own, &used), step) in restrictions.iter().zip(used).zip(met) {
            let [own, used] = [own, used].map(|literal| renaming.of(&mut it.out, literal));
            // The search's restriction has its equations as the statement writes them.
            item_steps.push(match own == used {
                true => step,
                false => it.out.implication(own, used)?,
            });
        }
        let offset = it.out.steps.len() as u32;
        for mut step in refutation {
            rename(&mut step, |term| renaming.of(&mut it.out, term));
            if let Step::Resolve(_, hints) = &mut step {
                for hint in hints {
                    *hint = match *hint {
                        Hint::True => Hint::True,
                        Hint::Item(index) => item_steps[index as usize],
                        Hint::Step(index) => Hint::Step(offset + index),
                    };
                }
            }
            it.out.steps.push(step);
        }
        Some(UnitProof {
            table: it.out.table,
            goals: vec![Some(it.out.steps)],
        })
    }
}

/// Replaces every term that a step cites.
fn rename(step: &mut Step, mut image: impl FnMut(Term) -> Term) {
    let mut replace = |term: &mut Term| *term = image(*term);
    match step {
        Step::Resolve(literals, _) | Step::Residue(literals, _) | Step::Shape(_, literals) => {
            literals.iter_mut().for_each(replace);
        }
        Step::Define(term, _) => replace(term),
        Step::Congruence(literals, pairs) => {
            let paired = pairs.iter_mut().flat_map(|(left, right)| [left, right]);
            literals.iter_mut().chain(paired).for_each(replace);
        }
        Step::Witness(..) | Step::Induct(..) => unreachable!("the unit has no quantifier"),
    }
}
