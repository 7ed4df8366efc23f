//! Proofs, and how they are packed. Nothing here is trusted.

use num_bigint::BigInt;

use crate::envelope::PackedProof;
use crate::pack::{Packer, pack_terms};
use crate::statement::Unit;
use crate::table::Table;
use crate::term::Term;

/// An earlier clause that a `resolve` step cites.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Hint {
    /// The clause `true`.
    True,
    /// The unit's item with this index.
    Item(u32),
    /// The step with this index, counting through all goals of the unit.
    Step(u32),
}

/// The rules that need nothing but their literals. The values are their codes in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// An `ite` equals the branch that its condition picks.
    Choose = 4,
    /// Two inequalities make an equation.
    Antisymmetry = 5,
    /// The meaning of `div` and `mod`.
    Divide = 6,
    /// Reading an array after a `store`.
    ReadStore = 7,
    /// Reading a `fill`.
    ReadFill = 8,
    /// Different arrays differ at some index.
    Extensionality = 9,
    /// A polynomial identity.
    Expand = 10,
    /// The product of two inequalities.
    Product = 11,
    /// An instance of a true quantifier.
    Instantiate = 12,
}

/// One use of a rule of `spec/logic.md`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// A clause, and the hints that refute its negation by unit propagation.
    Resolve(Vec<Term>, Vec<Hint>),
    /// A Boolean connective, and the index of one of its defining clauses.
    Define(Term, u32),
    /// A clause, and the pairs of terms that are equal by congruence, in order.
    Congruence(Vec<Term>, Vec<(Term, Term)>),
    /// A clause, and a weight for each literal.
    Residue(Vec<Term>, Vec<BigInt>),
    /// A clause of the shape that the rule prescribes.
    Shape(Shape, Vec<Term>),
    /// The clause of the rule `witness`, and one of its witness terms.
    Witness([Term; 2], Term),
    /// The clause of the rule `induct`, and one of its witness terms.
    Induct([Term; 3], Term),
}

impl Step {
    /// The literals that the step lists.
    pub fn literals(&self) -> &[Term] {
        match self {
            Step::Resolve(literals, _)
            | Step::Congruence(literals, _)
            | Step::Residue(literals, _)
            | Step::Shape(_, literals) => literals,
            Step::Define(term, _) => std::slice::from_ref(term),
            Step::Witness(literals, _) => literals,
            Step::Induct(literals, _) => literals,
        }
    }

    fn code(&self) -> usize {
        match self {
            Step::Resolve(..) => 0,
            Step::Define(..) => 1,
            Step::Congruence(..) => 2,
            Step::Residue(..) => 3,
            Step::Shape(shape, _) => *shape as usize,
            Step::Witness(..) => 13,
            Step::Induct(..) => 14,
        }
    }

    /// The terms that the step cites after its literals, in the order of the file.
    fn cited_terms(&self) -> Vec<Term> {
        match self {
            Step::Congruence(_, pairs) => pairs.iter().flat_map(|&(a, b)| [a, b]).collect(),
            Step::Witness(_, witness) | Step::Induct(_, witness) => vec![*witness],
            _ => Vec::new(),
        }
    }
}

/// The proof of one unit.
#[derive(Clone, Debug)]
pub struct UnitProof {
    /// The unit's table, with more terms, scopes and array sorts after its own.
    pub table: Table,
    /// The steps of each goal; none where the goal is open.
    pub goals: Vec<Option<Vec<Step>>>,
}

impl UnitProof {
    /// The proof's bytes. Added terms that no step uses are left out.
    pub fn pack(&self, unit: &Unit) -> PackedProof {
        let (kept, places) = self.used_terms(unit.table.term_count());
        let renumber =
            |term: Term| Term::at(places[term.index()] as usize).negated_if(term.is_negated());
        let mut tables = Packer::default();
        tables.declarations(&self.table, &unit.table, &mut |_| {
            panic!("a proof declares no named sorts or symbols")
        });
        pack_terms(&mut tables, &self.table, &kept, &renumber);
        PackedProof {
            tables: tables.into_bytes(),
            goals: self.pack_goals(unit, &renumber),
        }
    }

    /// The added terms in use, and the place of every term once the others are gone.
    fn used_terms(&self, base: usize) -> (Vec<Term>, Vec<u32>) {
        let mut used = vec![false; self.table.term_count()];
        for step in self.goals.iter().flatten().flatten() {
            for term in step.literals().iter().copied().chain(step.cited_terms()) {
                used[term.index()] = true;
            }
        }
        for term in (base..used.len()).rev().map(Term::at) {
            if used[term.index()] {
                let arguments = self.table.arguments(term).iter().copied();
                for part in arguments.chain(self.table.op(term).inner_terms()) {
                    used[part.index()] = true;
                }
            }
        }
        let added = (base..used.len()).filter(|&index| used[index]);
        let kept: Vec<Term> = added.map(Term::at).collect();
        let mut places: Vec<u32> = (0..used.len() as u32).collect();
        for (offset, term) in kept.iter().enumerate() {
            places[term.index()] = (base + offset) as u32;
        }
        (kept, places)
    }

    fn pack_goals(&self, unit: &Unit, renumber: &impl Fn(Term) -> Term) -> Vec<u8> {
        let mut out = Packer::default();
        let mut numbers = ClauseNumbers::default();
        let mut goals = self.goals.iter();
        for item in &unit.items {
            if item.goal.is_some() {
                let steps = goals.next().expect("a proof has an entry for each goal");
                out.nat(steps.as_ref().map_or(0, |steps| steps.len() + 1));
                for step in steps.iter().flatten() {
                    pack_step(&mut out, step, &numbers, renumber);
                    numbers.steps.push(numbers.last() + 1);
                }
            }
            numbers.items.push(numbers.last() + 1);
        }
        out.into_bytes()
    }
}

/// The numbers that the checker gives to the clauses added so far.
#[derive(Default)]
struct ClauseNumbers {
    items: Vec<usize>,
    steps: Vec<usize>,
}

impl ClauseNumbers {
    fn last(&self) -> usize {
        self.items.len() + self.steps.len()
    }

    fn of(&self, hint: Hint) -> usize {
        match hint {
            Hint::True => 0,
            Hint::Item(index) => self.items[index as usize],
            Hint::Step(index) => self.steps[index as usize],
        }
    }
}

fn pack_step(
    out: &mut Packer,
    step: &Step,
    numbers: &ClauseNumbers,
    renumber: &impl Fn(Term) -> Term,
) {
    out.nat(16 * step.literals().len() + step.code());
    for &literal in step.literals() {
        out.near(renumber(literal));
    }
    match step {
        Step::Resolve(_, hints) => {
            out.nat(hints.len());
            for &hint in hints {
                out.nat(numbers.last() - numbers.of(hint));
            }
        }
        Step::Define(_, index) => out.nat(*index as usize),
        Step::Congruence(_, pairs) => out.nat(pairs.len()),
        Step::Residue(_, weights) => weights.iter().for_each(|weight| out.int(weight)),
        Step::Shape(..) | Step::Witness(..) | Step::Induct(..) => {}
    }
    for term in step.cited_terms() {
        out.near(renumber(term));
    }
}
