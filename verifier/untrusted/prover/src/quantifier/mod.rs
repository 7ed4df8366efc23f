//! Quantifiers: witnesses for the false ones, and instances of the true ones.
//!
//! There is one matcher. `eager` runs it on the e-graph as the search goes, and `rounds` against the
//! present values when all else is consistent. Each term has a *generation*, which says how many
//! instances it took to get it. Earlier generations go first, which keeps matching loops in check.

mod cells;
mod completion;
mod eager;
mod index;
mod induction;
mod laws;
mod matcher;
mod measures;
mod pattern;
mod peek;
mod rounds;
mod schema;
mod seeds;
mod snapshot;
mod substitute;
mod sums;
mod triggers;

use std::rc::Rc;

use pasver_certificates::{BigInt, Guide, Op, Scope, Shape, Sort, Symbol, Term};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::proof::Rule;
use crate::relevance::Relevant;
use crate::solver::Solver;
use crate::strategy::Strategy;
use crate::tuning::instances::GENERATION_OF_NUMERALS;
pub use cells::{has_cells, is_over_cells};
use index::Index;
use induction::Induction;
use laws::Laws;
use rounds::Effort;
pub use rounds::Source;
pub use schema::is_unranged;
use schema::{Schema, Variable};
pub use substitute::substitute;
use substitute::substitute_noting;

type Values = SmallVec<[Term; 4]>;

/// Values for a quantifier's bound variables, and how many instances it took to get their terms.
#[derive(Clone)]
pub struct Candidate {
    /// A true quantifier; or a false one, negated, for the hypothesis of an induction on it.
    quantifier: Term,
    values: Values,
    generation: u32,
}

#[derive(Default)]
pub struct Quantifiers {
    pub strategy: Strategy,
    pub index: Index,
    /// By body.
    guides: FxHashMap<Term, Guide>,
    /// The closed quantifiers that have been encoded.
    all: Vec<Term>,
    schemas: FxHashMap<(Op, usize, bool), Rc<Schema>>,
    /// Each instance that has its clause, by its quantifier and values.
    instances: FxHashMap<(Term, Values), Term>,
    /// The values of the instances that stay relevant for this search.
    lasting: FxHashMap<Term, Vec<Values>>,
    /// The false quantifiers that have their witnesses for this search, with the instance.
    witnessed: FxHashMap<Term, Term>,
    /// By term. Those that the theories have made lately may be missing.
    generations: Vec<u32>,
    efforts: [Effort; 3],
    /// How many terms the statement has, and its first numerals.
    statement_size: usize,
    numerals: Vec<Term>,
    laws: Laws,
    /// The numeral 0, if quantifiers over cells get their own triggers.
    pub nil: Option<Term>,
    depths: FxHashMap<Term, cells::Depth>,
    /// The induction that the present search may use.
    induction: Option<Rc<Induction>>,
    /// The one that the statement suggests, once it has been looked for.
    stated: Option<Option<Rc<Induction>>>,
}

impl Quantifiers {
    pub fn new(statement_size: usize) -> Quantifiers {
        Quantifiers {
            statement_size,
            ..Quantifiers::default()
        }
    }

    /// For another solver that starts from the same table.
    pub fn afresh(&self, strategy: Strategy) -> Quantifiers {
        Quantifiers {
            strategy,
            generations: self.generations.clone(),
            ..Quantifiers::new(self.statement_size)
        }
    }

    pub fn guide(&mut self, guides: &[Guide]) {
        (self.guides).extend(guides.iter().map(|guide| (guide.body, guide.clone())));
    }

    /// For each symbol that has one, the item that defines it.
    pub fn definitions(&self) -> &FxHashMap<Symbol, Term> {
        &self.laws.definitions
    }

    /// Takes note of a closed quantifier that has been encoded.
    pub fn register(&mut self, quantifier: Term) {
        self.all.push(quantifier);
    }

    /// Whether the statement has this term.
    pub fn is_stated(&self, term: Term) -> bool {
        term.index() < self.statement_size
    }

    pub fn has_cells(&self) -> bool {
        self.nil.is_some()
    }

    pub fn is_in_use(&self) -> bool {
        !self.all.is_empty()
    }

    /// The negated quantifier on which there is an induction.
    fn hypothesis(&self) -> Option<Term> {
        self.induction.as_ref()?.hypothesis()
    }

    pub fn start_search(&mut self) {
        self.lasting.clear();
        self.witnessed.clear();
        self.efforts = Default::default();
    }
}

impl Solver {
    #[inline]
    fn generation(&self, term: Term) -> u32 {
        *self.quantifiers.generations.get(term.index()).unwrap_or(&0)
    }

    /// A term that no instance has made is as late as its arguments.
    fn extend_generations(&mut self) {
        let (table, it) = (&self.cx.table, &mut self.quantifiers);
        (it.generations).resize(it.generations.len().max(it.statement_size), 0);
        for term in (it.generations.len()..table.term_count()).map(Term::at) {
            let arguments = table.arguments(term).iter();
            let latest = arguments.map(|part| it.generations[part.index()]).max();
            let of_leaf = GENERATION_OF_NUMERALS * u32::from(table.as_numeral(term).is_some());
            it.generations.push(latest.unwrap_or(of_leaf));
        }
    }

    /// A quantifier's scope, body and captured arguments.
    fn open_quantifier(&self, quantifier: Term) -> (Scope, Term, Vec<Term>) {
        let Op::Forall { scope, body } = self.cx.table.op(quantifier) else {
            unreachable!("only quantifiers are passed");
        };
        (scope, body, self.cx.table.arguments(quantifier).to_vec())
    }

    /// The body at these values of all variables. Its new terms get this generation.
    fn make_instance(&mut self, body: Term, values: &[Term], generation: u32) -> Term {
        self.extend_generations();
        let generations = &mut self.quantifiers.generations;
        substitute_noting(&mut self.cx.table, body, values, |made| {
            self.cx.budget.spend(10);
            match generations.get_mut(made.index()) {
                Some(known) => *known = generation.min(*known),
                None => generations.push(generation),
            }
        })
    }

    /// A closed term of a sort that has no other: the witness of a quantifier that says nothing.
    fn any_element(&mut self, sort: Sort) -> Term {
        let table = &mut self.cx.table;
        let op = Op::Witness {
            scope: table.scope(&[sort]),
            body: Term::TRUE,
            measure: table.numeral(0),
            position: 0,
        };
        let element = table.make(op, &[]);
        self.grow();
        element
    }

    /// The body of a false quantifier at its counterexample, with the lemma that it is false there.
    fn witness_instance(&mut self, literal: Term) -> Term {
        if let Some(&known) = self.quantifiers.witnessed.get(&literal) {
            return known;
        }
        let induction = self.quantifiers.induction.as_ref();
        let induction = induction.filter(|it| it.quantifier == !literal);
        let measure = induction.map(|it| it.measure);
        let measure = measure.unwrap_or_else(|| self.cx.table.numeral(0));
        let (_, body, _) = self.open_quantifier(literal);
        let mut values = self.witnesses(literal, measure);
        let generation = self.generation(literal);
        let instance = self.make_instance(body, &values, generation);
        if self.quantifiers.strategy.follows_witnesses {
            // As a seed, a witness must be as late as its quantifier, or it would breed for ever.
            for witness in &values[self.cx.table.arguments(literal).len()..] {
                self.quantifiers.generations[witness.index()] = generation;
            }
        }
        self.add_clause(Rule::Witness, &[!literal, !instance], values.pop());
        self.quantifiers.witnessed.insert(literal, instance);
        instance
    }

    /// Gives each relevant false quantifier its counterexample.
    pub fn add_witnesses(&mut self, relevant: &Relevant) {
        for &literal in &relevant.quantifiers {
            if literal.is_negated() && !self.quantifiers.witnessed.contains_key(&literal) {
                let instance = self.witness_instance(literal);
                self.add_root(literal, instance);
            }
        }
    }

    /// Instantiates a quantifier where evaluation in a model has found it false.
    pub fn instantiate_at(&mut self, quantifier: Term, value: BigInt) {
        let values = smallvec![self.cx.table.numeral(value)];
        self.instantiate(Candidate {
            quantifier,
            values,
            generation: GENERATION_OF_NUMERALS,
        });
    }

    /// The values of all bound variables, also of those that equations define.
    fn bound_values(&mut self, candidate: &Candidate) -> Vec<Term> {
        let schema = self.schema(candidate.quantifier, false);
        if schema.defined.is_empty() {
            return candidate.values.to_vec();
        }
        let mut inner = schema.body_values(&self.cx.table, candidate.quantifier, &candidate.values);
        for &(position, value) in &schema.defined {
            inner[position] = self.make_instance(value, &inner, candidate.generation + 1);
        }
        let value = |variable: &Variable| match *variable {
            Variable::Slot(slot) => candidate.values[slot - schema.bound.start],
            Variable::Defined(number) => inner[schema.defined[number].0],
        };
        schema.bound_variables.iter().map(value).collect()
    }

    /// The instance of a true quantifier, and of those directly within it, with their lemmas.
    fn instance(&mut self, candidate: &Candidate) -> Term {
        self.cx.budget.spend(10);
        let key = (candidate.quantifier, candidate.values.clone());
        if let Some(&known) = self.quantifiers.instances.get(&key) {
            return known;
        }
        let values = self.bound_values(candidate);
        let (mut formula, mut rest) = (candidate.quantifier, &values[..]);
        while !rest.is_empty() {
            let (scope, body, mut values) = self.open_quantifier(formula);
            let (own, inner) = rest.split_at(self.cx.table.scope_sorts(scope).len() - values.len());
            values.extend(own);
            let (table, sorts) = (&self.cx.table, self.cx.table.scope_sorts(scope));
            debug_assert!(
                values
                    .iter()
                    .map(|&it| table.sort(it))
                    .eq(sorts.iter().copied())
            );
            let instance = self.make_instance(body, &values, candidate.generation + 1);
            self.add_clause(Rule::Shape(Shape::Instantiate), &[!formula, instance], None);
            (formula, rest) = (instance, inner);
        }
        self.quantifiers.instances.insert(key, formula);
        formula
    }

    /// Makes an instance that stays relevant for this search.
    fn instantiate(&mut self, candidate: Candidate) {
        let quantifier = candidate.quantifier;
        if quantifier.is_negated() {
            self.apply_hypothesis(&candidate);
        } else {
            let instance = self.instance(&candidate);
            self.add_root(quantifier, instance);
            self.prefer_base_case(quantifier, &candidate.values);
        }
        let lasting = self.quantifiers.lasting.entry(quantifier).or_default();
        lasting.push(candidate.values);
    }
}
