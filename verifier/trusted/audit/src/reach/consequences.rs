//! What a unit's items and proofs show by unit propagation alone: no search, in linear time.
//!
//! Each consequence has a *basis*: it follows from that many of the unit's first items. So what is
//! assumed late, such as that a call never returns, says nothing of the code before it.

use pascheck::{Certificate, Event, Ref};
use pasver_certificates::{Op, Table, Term, Unit};

/// Twice the index of a term, plus one if it is negated.
type Literal = usize;
type Basis = usize;

struct Clause {
    /// Those that were not false when it was added.
    literals: Vec<Literal>,
    basis: Basis,
    /// How many of them have not been propagated as false since.
    remaining: usize,
}

#[derive(Default)]
pub struct Consequences {
    clauses: Vec<Clause>,
    /// By literal.
    known: Vec<Option<Basis>>,
    /// By literal: the clauses that hold it.
    holders: Vec<Vec<usize>>,
    contradiction: Option<Basis>,
    /// The index of the first open goal. It may be false, and then anything follows from it.
    first_open: Option<usize>,
}

impl Consequences {
    /// `unit` is the statement of the certificate's unit with this index, whose proofs have passed.
    /// `table` extends its table by the terms that will be asked about.
    pub fn of(certificate: &Certificate, index: usize, unit: &Unit, table: &Table) -> Consequences {
        let mut it = Consequences::default();
        it.add(vec![literal_of(Term::TRUE)], 0);
        for term in (0..table.term_count()).map(Term::at) {
            it.define(table, term);
        }
        // The proof extends the same table by other terms.
        let (shared, all) = (unit.table.term_count(), table.term_count());
        let literal = |cited: &Ref| {
            let shift = if cited.index() < shared {
                0
            } else {
                all - shared
            };
            2 * (cited.index() + shift) + usize::from(cited.is_negated())
        };
        // For each of the checker's clauses, ours.
        let (mut numbered, mut items) = (vec![0], 0);
        let observe = |_: &_, event: Event| {
            if it.contradiction.is_some() {
                return;
            }
            let (literals, basis) = match event {
                Event::Step(step) => {
                    // The clause of any other rule is true whatever the items say.
                    let hints = step.numbers.iter().filter(|_| step.rule() == "resolve");
                    let bases = hints.map(|&hint| it.basis_of_use(numbered[hint]));
                    let literals = step.literals.iter().map(literal).collect();
                    (literals, bases.max().unwrap_or(0))
                }
                Event::Assumption(item) | Event::Goal(item, ..) => {
                    let item = literal(&item);
                    assert_eq!(item, literal_of(unit.items[items].formula));
                    if let Event::Goal(_, _, false) = event {
                        it.first_open.get_or_insert(items);
                    }
                    items += 1;
                    (vec![item], it.basis(item).unwrap_or(items))
                }
            };
            numbered.push(it.clauses.len());
            it.add(literals, basis);
        };
        let passed = certificate.check_unit(index, observe);
        passed.expect("the proofs have passed before");
        it
    }

    /// Whether the condition is shown to be false by so many of the first items.
    pub fn refute(&self, condition: Term, items: usize) -> bool {
        let reliable = items.min(self.first_open.unwrap_or(items));
        let bases = [self.basis(literal_of(!condition)), self.contradiction];
        bases.into_iter().flatten().any(|basis| basis <= reliable)
    }

    /// Paths and guarded goals are built from conjunctions alone.
    fn define(&mut self, table: &Table, term: Term) {
        if table.op(term) != Op::And || table.is_open(term) {
            return;
        }
        let mut converse = vec![literal_of(term)];
        for &part in table.arguments(term) {
            self.add(vec![literal_of(!term), literal_of(part)], 0);
            converse.push(literal_of(!part));
        }
        self.add(converse, 0);
    }

    fn basis(&self, literal: Literal) -> Option<Basis> {
        self.known.get(literal).copied().flatten()
    }

    /// That of a clause together with what makes some of its literals false.
    fn basis_of_use(&self, clause: usize) -> Basis {
        let Clause {
            literals, basis, ..
        } = &self.clauses[clause];
        let refutations = literals.iter().filter_map(|it| self.basis(it ^ 1));
        refutations.fold(*basis, Basis::max)
    }

    fn add(&mut self, mut literals: Vec<Literal>, mut basis: Basis) {
        literals.sort_unstable();
        literals.dedup();
        let size = literals.last().map_or(0, |last| (last | 1) + 1);
        if size > self.known.len() {
            self.known.resize(size, None);
            self.holders.resize(size, Vec::new());
        }
        literals.retain(|it| {
            let refutation = self.known[it ^ 1];
            basis = basis.max(refutation.unwrap_or(0));
            refutation.is_none()
        });
        let (index, remaining) = (self.clauses.len(), literals.len());
        literals.iter().for_each(|&it| self.holders[it].push(index));
        self.clauses.push(Clause {
            literals,
            basis,
            remaining,
        });
        if remaining <= 1 {
            self.propagate(index);
        }
    }

    /// Starts from a clause in which at most one literal is not false.
    fn propagate(&mut self, clause: usize) {
        let mut pending = vec![clause];
        while let Some(clause) = pending.pop() {
            let basis = self.basis_of_use(clause);
            let mut literals = self.clauses[clause].literals.iter().copied();
            let Some(literal) = literals.find(|it| self.known[it ^ 1].is_none()) else {
                self.contradiction.get_or_insert(basis);
                return;
            };
            let least = self.known[literal].map_or(basis, |older| older.min(basis));
            self.known[literal] = Some(least);
            for holder in std::mem::take(&mut self.holders[literal ^ 1]) {
                self.clauses[holder].remaining -= 1;
                pending.extend((self.clauses[holder].remaining <= 1).then_some(holder));
            }
        }
    }
}

fn literal_of(term: Term) -> Literal {
    term.code() as Literal
}
