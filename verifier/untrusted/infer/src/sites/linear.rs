//! Linear forms over a site's atoms.

use pasver_semantics::Int;

/// An index into a site's atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(pub usize);

/// Arithmetic saturates: a form is only a guess, which is proved before it is used.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Linear {
    /// In the order of the atoms; no coefficient is 0.
    pub terms: Vec<(Atom, Int)>,
    pub constant: Int,
}

/// No number in a form is larger, so that negation and evaluation cannot overflow.
const LARGEST: Int = 1 << 66;

fn clamped(value: Int) -> Int {
    value.clamp(-LARGEST, LARGEST)
}

impl Linear {
    pub fn number(constant: Int) -> Linear {
        Linear::default().offset(constant)
    }

    pub fn offset(&self, amount: Int) -> Linear {
        Linear {
            terms: self.terms.clone(),
            constant: clamped(self.constant.saturating_add(amount)),
        }
    }

    /// This form plus `factor` times the other.
    pub fn plus(&self, factor: Int, other: &Linear) -> Linear {
        let add = |a: Int, b: Int| clamped(factor.saturating_mul(b).saturating_add(a));
        let mut terms = self.terms.clone();
        for &(atom, coefficient) in &other.terms {
            match terms.binary_search_by_key(&atom, |term| term.0) {
                Ok(at) => terms[at].1 = add(terms[at].1, coefficient),
                Err(at) => terms.insert(at, (atom, add(0, coefficient))),
            }
        }
        terms.retain(|term| term.1 != 0);
        let constant = add(self.constant, other.constant);
        Linear { terms, constant }
    }

    pub fn minus(&self, other: &Linear) -> Linear {
        self.plus(-1, other)
    }

    pub fn times(&self, factor: Int) -> Linear {
        Linear::default().plus(factor, self)
    }

    pub fn without_constant(&self) -> Linear {
        self.offset(-self.constant)
    }

    pub fn atoms(&self) -> impl Iterator<Item = Atom> {
        self.terms.iter().map(|term| term.0)
    }

    pub fn coefficient(&self, atom: Atom) -> Int {
        let term = self.terms.iter().find(|term| term.0 == atom);
        term.map_or(0, |term| term.1)
    }

    pub fn value(&self, mut value_of: impl FnMut(Atom) -> Option<Int>) -> Option<Int> {
        let mut total = self.constant;
        for &(atom, coefficient) in &self.terms {
            total = total.saturating_add(coefficient.saturating_mul(value_of(atom)?));
        }
        Some(clamped(total))
    }
}

impl From<Atom> for Linear {
    fn from(atom: Atom) -> Linear {
        let terms = vec![(atom, 1)];
        Linear { terms, constant: 0 }
    }
}
