//! Building terms. Constants are folded, and a few identities applied; each is local and obvious.

use pasver_certificates::{BigInt, Op, Sort, Table, Term};
use pasver_semantics::Int;
use rustc_hash::{FxHashMap, FxHashSet};

#[derive(Default)]
pub struct Logic {
    pub table: Table,
}

/// Booleans.
impl Logic {
    pub fn all(&mut self, literals: impl IntoIterator<Item = Term>) -> Term {
        let literals: Vec<Term> = literals.into_iter().filter(|&l| l != Term::TRUE).collect();
        match literals[..] {
            _ if literals.contains(&Term::FALSE) => Term::FALSE,
            [] => Term::TRUE,
            [only] => only,
            [a, b] if a == b => a,
            [a, b] if a == !b => Term::FALSE,
            _ => self.table.make(Op::And, &literals),
        }
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Term>) -> Term {
        !self.all(literals.into_iter().map(|literal| !literal))
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        self.any([!premise, conclusion])
    }

    pub fn ite(&mut self, condition: Term, yes: Term, no: Term) -> Term {
        match (condition, yes, no) {
            (Term::TRUE, ..) => yes,
            (Term::FALSE, ..) => no,
            _ if yes == no => yes,
            (_, Term::TRUE, _) => self.any([condition, no]),
            (_, Term::FALSE, _) => self.all([!condition, no]),
            (_, _, Term::TRUE) => self.any([!condition, yes]),
            (_, _, Term::FALSE) => self.all([condition, yes]),
            _ => self.table.make(Op::Ite, &[condition, yes, no]),
        }
    }

    pub fn equal(&mut self, a: Term, b: Term) -> Term {
        match (a, b) {
            _ if a == b => Term::TRUE,
            (Term::TRUE, other) | (other, Term::TRUE) => other,
            (Term::FALSE, other) | (other, Term::FALSE) => !other,
            _ if let Some((a, b)) = self.numerals(a, b) => Term::from_bool(a == b),
            _ => self.table.make(Op::Equal, &[a, b]),
        }
    }
}

/// Integers.
impl Logic {
    pub fn number(&mut self, value: impl Into<BigInt>) -> Term {
        self.table.numeral(value)
    }

    /// Only numerals that a machine can hold are folded, so repeated squaring builds no huge one.
    pub fn as_small(&self, term: Term) -> Option<Int> {
        let value: Int = self.table.as_numeral(term)?.try_into().ok()?;
        (value.unsigned_abs() <= 1 << 64).then_some(value)
    }

    fn numerals(&self, a: Term, b: Term) -> Option<(Int, Int)> {
        Some((self.as_small(a)?, self.as_small(b)?))
    }

    pub fn at_most(&mut self, a: Term, b: Term) -> Term {
        match self.numerals(a, b) {
            Some((a, b)) => Term::from_bool(a <= b),
            None if a == b => Term::TRUE,
            None => self.table.make(Op::AtMost, &[a, b]),
        }
    }

    pub fn less(&mut self, a: Term, b: Term) -> Term {
        !self.at_most(b, a)
    }

    pub fn between(&mut self, low: Term, term: Term, high: Term) -> Term {
        let bounds = [self.at_most(low, term), self.at_most(term, high)];
        self.all(bounds)
    }

    pub fn within(&mut self, term: Term, (low, high): (Int, Int)) -> Term {
        let (low, high) = (self.number(low), self.number(high));
        self.between(low, term, high)
    }

    pub fn least(&mut self, a: Term, b: Term) -> Term {
        let is_first = self.at_most(a, b);
        self.ite(is_first, a, b)
    }

    pub fn is_natural(&mut self, term: Term) -> Term {
        let zero = self.number(0);
        self.at_most(zero, term)
    }

    pub fn is_zero(&mut self, term: Term) -> Term {
        let zero = self.number(0);
        self.equal(term, zero)
    }

    pub fn add(&mut self, a: Term, b: Term) -> Term {
        match (self.table.op(a), self.table.arguments(a)) {
            _ if let Some((a, b)) = self.numerals(a, b) => self.number(a + b),
            _ if self.as_small(b) == Some(0) => a,
            _ if self.as_small(a) == Some(0) => b,
            // A run of increments stays one sum deep.
            (Op::Add, &[base, offset]) if let Some((m, n)) = self.numerals(offset, b) => {
                let total = self.number(m + n);
                self.add(base, total)
            }
            _ => self.table.make(Op::Add, &[a, b]),
        }
    }

    pub fn offset(&mut self, term: Term, amount: Int) -> Term {
        let amount = self.number(amount);
        self.add(term, amount)
    }

    pub fn subtract(&mut self, a: Term, b: Term) -> Term {
        match self.as_small(b) {
            Some(b) => self.offset(a, -b),
            None => self.table.make(Op::Subtract, &[a, b]),
        }
    }

    pub fn negate(&mut self, term: Term) -> Term {
        let zero = self.number(0);
        self.subtract(zero, term)
    }

    pub fn multiply(&mut self, a: Term, b: Term) -> Term {
        match self.numerals(a, b) {
            Some((a, b)) => self.number(BigInt::from(a) * b),
            None if self.as_small(a) == Some(1) => b,
            None if self.as_small(b) == Some(1) => a,
            None => self.table.make(Op::Multiply, &[a, b]),
        }
    }

    pub fn scale(&mut self, factor: i64, term: Term) -> Term {
        let factor = self.number(factor);
        self.multiply(factor, term)
    }

    /// The Euclidean quotient, which rounds down when the divisor is positive.
    pub fn div(&mut self, a: Term, b: Term) -> Term {
        match self.numerals(a, b) {
            Some((a, b)) if b != 0 => self.number(a.div_euclid(b)),
            _ if self.as_small(b) == Some(1) => a,
            _ => self.table.make(Op::Div, &[a, b]),
        }
    }

    /// The Euclidean remainder, which is never negative.
    pub fn modulo(&mut self, a: Term, b: Term) -> Term {
        match self.numerals(a, b) {
            Some((a, b)) if b != 0 => self.number(a.rem_euclid(b)),
            _ => self.table.make(Op::Mod, &[a, b]),
        }
    }
}

/// Arrays, which are indexed by integers.
impl Logic {
    /// The array with `value` everywhere, this many dimensions deep.
    pub fn fill(&mut self, value: Term, dimensions: usize) -> Term {
        (0..dimensions).fold(value, |inner, _| {
            let sort = self.table.array_sort(Sort::INT, self.table.sort(inner));
            self.table.make(Op::Fill(sort), &[inner])
        })
    }

    pub fn select(&mut self, array: Term, indices: &[Term]) -> Term {
        indices.iter().fold(array, |array, &index| {
            match (self.table.op(array), self.table.arguments(array)) {
                (Op::Fill(_), &[value]) => value,
                (Op::Store, &[_, written, value]) if written == index => value,
                _ => self.table.make(Op::Select, &[array, index]),
            }
        })
    }

    pub fn store(&mut self, array: Term, indices: &[Term], value: Term) -> Term {
        let [index, inner @ ..] = indices else {
            return value;
        };
        let element = if inner.is_empty() {
            value
        } else {
            let row = self.select(array, &[*index]);
            self.store(row, inner, value)
        };
        match (self.table.op(array), self.table.arguments(array)) {
            (Op::Fill(_), &[filling]) if filling == element => array,
            _ => self.table.make(Op::Store, &[array, *index, element]),
        }
    }
}

/// Quantifiers.
impl Logic {
    /// A constant that stands for a bound variable until [`Logic::for_all`] binds it.
    pub fn marker(&mut self) -> Term {
        self.table.constant("k", Sort::INT)
    }

    /// `body` holds whenever the marker is from `low` to `high`.
    pub fn for_all(&mut self, marker: Term, low: Term, high: Term, body: Term) -> Term {
        if self.less(high, low) == Term::TRUE {
            return Term::TRUE;
        }
        let parts = [self.at_most(low, marker), self.at_most(marker, high), !body];
        let body = !self.all(parts);
        self.bind(&[marker], body)
    }

    /// `body` holds for all values of the markers, which are constants used for nothing else.
    ///
    /// The largest parts of the body that are free of markers, numerals aside, become the
    /// quantifier's arguments. So it is equal to any other with the same shape and equal parts.
    pub fn bind(&mut self, markers: &[Term], body: Term) -> Term {
        let dependent = self.depending_on(markers, body);
        if dependent.is_empty() {
            return body;
        }
        let is_dependent = |term: Term| dependent.binary_search(&term.positive()).is_ok();
        let (mut variables, mut seen) = (Vec::new(), FxHashSet::default());
        for &part in dependent
            .iter()
            .flat_map(|&term| self.table.arguments(term))
        {
            let is_literal = matches!(self.table.op(part), Op::True | Op::Numeral(_));
            if !is_dependent(part) && !is_literal && seen.insert(part.positive()) {
                variables.push(part.positive());
            }
        }
        let captured = variables.len();
        variables.extend(markers);
        let sorts: Vec<Sort> = variables
            .iter()
            .map(|&term| self.table.sort(term))
            .collect();
        let scope = self.table.scope(&sorts);
        let mut images: FxHashMap<Term, Term> = (0..)
            .zip(&variables)
            .map(|(position, &term)| (term, self.table.make(Op::Variable(scope, position), &[])))
            .collect();
        let image = |images: &FxHashMap<Term, Term>, term: Term| {
            images
                .get(&term.positive())
                .map_or(term, |image| image.negated_if(term.is_negated()))
        };
        for &term in dependent.iter().filter(|term| !markers.contains(term)) {
            let arguments: Vec<Term> = self
                .table
                .arguments(term)
                .iter()
                .map(|&a| image(&images, a))
                .collect();
            images.insert(term, self.table.make(self.table.op(term), &arguments));
        }
        let body = image(&images, body);
        self.table
            .make(Op::Forall { scope, body }, &variables[..captured])
    }

    /// As [`Logic::bind`], with the marker's values in a counterexample whose measure is least.
    pub fn bind_with_witnesses(
        &mut self,
        markers: &[Term],
        body: Term,
        measure: Option<Term>,
    ) -> (Term, Vec<Term>) {
        if markers.is_empty() || self.depending_on(markers, body).is_empty() {
            return (body, markers.to_vec());
        }
        // Binding both in one formula puts them in one scope.
        let (zero, measure) = (
            self.number(0),
            measure.filter(|&it| !self.depending_on(markers, it).is_empty()),
        );
        let holder = measure.map(|measure| self.table.make(Op::AtMost, &[measure, zero]));
        let pair = self
            .table
            .make(Op::And, &[body, holder.unwrap_or(Term::TRUE)]);
        let bound = self.bind(markers, pair);
        let table = &mut self.table;
        let Op::Forall { scope, body: pair } = table.op(bound) else {
            unreachable!("the body has a marker");
        };
        let (captured, body) = (table.arguments(bound).to_vec(), table.arguments(pair)[0]);
        let measure = holder.map_or(zero, |_| table.arguments(table.arguments(pair)[1])[0]);
        let witness = |position| Op::Witness {
            scope,
            body,
            measure,
            position,
        };
        let positions = (captured.len() as u32..).take(markers.len());
        let witnesses = positions.map(|position| table.make(witness(position), &captured));
        let witnesses = witnesses.collect();
        (table.make(Op::Forall { scope, body }, &captured), witnesses)
    }

    /// The terms within `root` in which a marker occurs, in the order of the table.
    pub fn depending_on(&self, markers: &[Term], root: Term) -> Vec<Term> {
        // No term that is older than every marker can hold one.
        let oldest = markers.iter().min().expect("a quantifier binds something");
        let (mut within, mut pending) = (std::collections::BTreeSet::new(), vec![root.positive()]);
        while let Some(term) = pending.pop() {
            if term >= *oldest && within.insert(term) {
                pending.extend(
                    self.table
                        .arguments(term)
                        .iter()
                        .map(|part| part.positive()),
                );
            }
        }
        let mut dependent = Vec::new();
        for term in within {
            let is_dependent = |part: &Term| dependent.binary_search(&part.positive()).is_ok();
            if markers.contains(&term) || self.table.arguments(term).iter().any(is_dependent) {
                dependent.push(term);
            }
        }
        dependent
    }
}
