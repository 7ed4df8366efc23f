//! Arithmetic variables, the atoms on them, and the stack of asserted bounds.
//!
//! Every atom compares one variable with a constant. A sum of several unknowns gets a variable of
//! its own, whose definition has coprime coefficients, the first of them positive.

use std::cell::Cell;

use pasver_certificates::Term;
use smallvec::SmallVec;

use crate::number::Int;

/// An index into the variables.
pub type Var = u32;
/// A sum of multiples of variables, in order.
pub type Sum = SmallVec<[(Var, Int); 2]>;

/// The variable that is always 0. The loop graph hangs one-variable bounds on it.
pub const ZERO: Var = 0;
pub const NONE: u32 = u32::MAX;

/// Which end of a variable's range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Lower,
    Upper,
}

impl Side {
    #[inline]
    pub fn upper_if(condition: bool) -> Side {
        if condition { Side::Upper } else { Side::Lower }
    }

    #[inline]
    pub fn opposite(self) -> Side {
        Side::upper_if(self == Side::Lower)
    }

    /// The side of a variable that bounds its multiple by `coefficient` on this side.
    #[inline]
    pub fn times(self, coefficient: &Int) -> Side {
        Side::upper_if((self == Side::Upper) == coefficient.is_positive())
    }

    /// A quotient, rounded inwards as a bound on this side.
    #[inline]
    pub fn divide(self, dividend: &Int, divisor: &Int) -> Int {
        match self {
            Side::Lower => dividend.div_ceil(divisor),
            Side::Upper => dividend.div_floor(divisor),
        }
    }

    /// Whether, as a bound on this side, `a` excludes `b`.
    #[inline]
    pub fn is_tighter(self, a: &Int, b: &Int) -> bool {
        match self {
            Side::Lower => a > b,
            Side::Upper => a < b,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub var: Var,
    pub constant: Int,
    /// This literal says `var ≤ constant`, or `var = constant`.
    pub literal: Term,
    pub is_equation: bool,
    /// For an equation: its left side minus its right is `constant − var`.
    pub is_reversed: bool,
    /// For an equation: its two inequalities have been asked for.
    pub is_split: Cell<bool>,
}

pub struct Variable {
    /// The unknown; meaningless if there is a definition.
    pub term: Term,
    pub definition: Sum,
    /// The variables `(x, y)`, if this one is `x − y`.
    pub difference: Option<(Var, Var)>,
    /// The tightest bounds, as indices into the stack, by side.
    pub tightest: [u32; 2],
    /// Indices of atoms, in order of constant.
    pub atoms: SmallVec<[u32; 4]>,
    /// The variables whose definitions mention this one.
    pub uses: SmallVec<[Var; 4]>,
}

pub struct Bound {
    pub var: Var,
    pub side: Side,
    pub value: Int,
    pub literal: Term,
    /// The bound that this one replaced.
    pub previous: u32,
}

#[derive(Default)]
pub struct Bounds {
    pub variables: Vec<Variable>,
    pub atoms: Vec<Atom>,
    /// By term: its variable if it is an unknown, its atom if it is one.
    pub by_term: Vec<u32>,
    pub stack: Vec<Bound>,
}

impl Bounds {
    #[inline]
    pub fn variable(&self, var: Var) -> &Variable {
        &self.variables[var as usize]
    }

    #[inline]
    pub fn tightest(&self, var: Var, side: Side) -> u32 {
        self.variable(var).tightest[side as usize]
    }

    #[inline]
    pub fn limit(&self, var: Var, side: Side) -> Option<&Int> {
        let bound = self.stack.get(self.tightest(var, side) as usize);
        bound.map(|bound| &bound.value)
    }

    #[inline]
    pub fn is_free(&self, var: Var) -> bool {
        self.variable(var).tightest == [NONE; 2]
    }

    pub fn is_fixed(&self, var: Var) -> bool {
        let lower = self.limit(var, Side::Lower);
        lower.is_some() && lower == self.limit(var, Side::Upper)
    }

    pub fn admits(&self, var: Var, value: &Int) -> bool {
        let excludes = |side: Side| {
            self.limit(var, side)
                .is_some_and(|l| side.is_tighter(l, value))
        };
        !excludes(Side::Lower) && !excludes(Side::Upper)
    }

    /// The atom of a `Bool` term.
    #[inline]
    pub fn atom(&self, literal: Term) -> Option<&Atom> {
        self.atoms.get(self.by_term[literal.index()] as usize)
    }
}
