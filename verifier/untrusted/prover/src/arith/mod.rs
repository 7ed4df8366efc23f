//! Integer arithmetic.
//!
//! Asserted atoms become bounds, which propagate at once. Consistency is checked on demand: by loop
//! residues while all bounds are on differences, and by the simplex method otherwise. Each of the
//! two catches up with the stack of bounds only when it is asked.

mod atoms;
mod bounds;
mod divide;
mod farkas;
mod integer;
mod interval;
mod lattice;
mod linear;
mod loops;
mod modular;
mod multiply;
mod offset;
mod pace;
mod polynomial;
mod product;
mod propagate;
mod region;
mod residues;
mod simplex;
mod spread;
mod substitute;
mod tableau;

use pasver_certificates::{Table, Term};
use rustc_hash::FxHashMap;

use crate::context::Context;
use crate::number::Int;
use crate::proof::Fact;
use bounds::{Bound, Bounds, NONE, Sum, Var, Variable, ZERO};
use farkas::Farkas;
use loops::Loops;
use propagate::Deduction;
use simplex::Simplex;

pub use bounds::Side;
pub use interval::Definition;
pub use linear::{Linear, Linearizer, is_unknown};

#[derive(Default)]
pub struct Arith {
    pub linearizer: Linearizer,
    bounds: Bounds,
    by_definition: FxHashMap<Sum, Var>,
    farkas: Farkas,
    deductions: Vec<Deduction>,
    /// The definitions whose variables have new bounds, and by variable whether it is among them.
    touched: Vec<Var>,
    is_touched: Vec<bool>,
    /// Equations that the bounds show to need their two inequalities.
    pub wanted_splits: Vec<Term>,
    /// The lengths of the bound stack and of `deductions` at the start of each level.
    levels: Vec<(usize, usize)>,
    /// The lowest bound on the stack that the loop graph cannot hold.
    first_general: Option<usize>,
    /// Set while plain values are wanted, which the graph's potentials are not.
    insists_on_simplex: bool,
    /// How many level-0 bounds `add_binary_atoms` has looked at.
    bounds_examined: usize,
    pub pace: pace::Pace,
    spread: spread::Spread,
    offsets: offset::Offsets,
    multiplier: multiply::Multiplier,
    loops: Loops,
    simplex: Simplex,
    branching: integer::Branching,
}

impl Arith {
    pub fn new() -> Arith {
        let mut arith = Arith::default();
        arith.push_variable(Term::TRUE, Sum::new());
        arith
    }

    pub fn start_goal(&mut self) {
        self.branching = Default::default();
        self.pace = Default::default();
        self.multiplier = Default::default();
        self.spread = Default::default();
    }

    pub fn grow(&mut self, terms: usize) {
        self.bounds.by_term.resize(terms, NONE);
    }

    fn push_variable(&mut self, term: Term, definition: Sum) -> Var {
        let var = self.bounds.variables.len() as Var;
        let difference = match definition[..] {
            [] => Some((var, ZERO)),
            [(x, Int::Small(1)), (y, Int::Small(-1))] => Some((x, y)),
            _ => None,
        };
        for (part, _) in &definition {
            self.bounds.variables[*part as usize].uses.push(var);
        }
        self.bounds.variables.push(Variable {
            term,
            definition,
            difference,
            tightest: [NONE; 2],
            atoms: Default::default(),
            uses: Default::default(),
        });
        self.is_touched.push(false);
        var
    }

    fn unknown(&mut self, term: Term) -> Var {
        if self.bounds.by_term[term.index()] == NONE {
            self.bounds.by_term[term.index()] = self.push_variable(term, Sum::new());
        }
        self.bounds.by_term[term.index()]
    }

    fn existing_unknown(&self, term: Term) -> Option<Var> {
        let var = self.bounds.by_term.get(term.index()).copied();
        var.filter(|&var| var != NONE)
    }

    /// Takes note of a true literal, and implies the atoms on its variable that follow.
    #[inline]
    pub fn assert(&mut self, cx: &mut Context, literal: Term) -> Result<(), Fact> {
        let Some(atom) = self.bounds.atom(literal) else {
            return Ok(());
        };
        let (var, constant) = (atom.var, atom.constant.clone());
        if self.follows_from_parts(cx, literal, var) {
            return Ok(());
        }
        match (atom.is_equation, atom.literal == literal) {
            (false, true) => self.assert_bound(cx, var, Side::Upper, constant, literal),
            (false, false) => {
                self.assert_bound(cx, var, Side::Lower, &constant + &Int::ONE, literal)
            }
            (true, true) => {
                self.assert_bound(cx, var, Side::Lower, constant.clone(), literal)?;
                self.assert_bound(cx, var, Side::Upper, constant, literal)
            }
            (true, false) => {
                let is_at = |side| self.bounds.limit(var, side) == Some(&constant);
                if (is_at(Side::Lower) || is_at(Side::Upper)) && !atom.is_split.replace(true) {
                    self.wanted_splits.push(!literal);
                }
                Ok(())
            }
        }
    }

    fn assert_bound(
        &mut self,
        cx: &mut Context,
        var: Var,
        side: Side,
        value: Int,
        literal: Term,
    ) -> Result<(), Fact> {
        let bounds = &self.bounds;
        if (bounds.limit(var, side)).is_some_and(|old| !side.is_tighter(&value, old)) {
            return Ok(());
        }
        if (bounds.limit(var, side.opposite())).is_some_and(|far| side.is_tighter(&value, far)) {
            let far = bounds.tightest(var, side.opposite());
            self.farkas.cite(bounds, far, &Int::ONE);
            self.farkas.suppose(bounds, literal, side, &Int::ONE);
            return Err(self.farkas.finish(cx, &self.bounds));
        }
        let index = bounds.stack.len();
        if bounds.variable(var).difference.is_none() || value.width() > loops::WIDEST_CONSTANT {
            self.first_general.get_or_insert(index);
        }
        self.imply_by_bound(cx, var, side, &value, index as u32);
        let tightest = &mut self.bounds.variables[var as usize].tightest[side as usize];
        let previous = std::mem::replace(tightest, index as u32);
        self.bounds.stack.push(Bound {
            var,
            side,
            value,
            literal,
            previous,
        });
        self.touch_definitions(cx, var);
        Ok(())
    }

    fn uses_simplex(&self) -> bool {
        self.first_general.is_some() || self.insists_on_simplex
    }

    /// Finds rational values within all bounds, unless `pace` puts that off or the budget ends.
    pub fn check(&mut self, cx: &mut Context) -> Result<(), Fact> {
        if !self.uses_simplex() {
            self.pace.is_stale = false;
            return self.loops.check(cx, &self.bounds, &mut self.farkas);
        }
        let start = cx.budget.spent;
        let Some(deadline) = self.pace.deadline(start) else {
            return Ok(());
        };
        let result = (self.simplex).check(cx, &self.bounds, &mut self.farkas, deadline);
        self.pace.is_stale = result != Ok(true);
        self.pace.note_run(start, cx.budget.spent, result.is_err());
        result.map(drop)
    }

    /// Forgets the values found so far, so that the next ones are as near 0 as the bounds allow.
    pub fn set_plain(&mut self, is_plain: bool) {
        self.insists_on_simplex = is_plain;
        if is_plain {
            self.simplex = Simplex::default();
            self.spread = Default::default();
        }
    }

    /// A variable's value, rounded down.
    fn variable_value(&self, var: Var) -> Int {
        if self.uses_simplex() {
            self.simplex.floor(var)
        } else {
            Int::Small(self.loops.value(var))
        }
    }

    /// A term's value in the last check. It is exact once the values are integers.
    pub fn value(&mut self, table: &Table, term: Term) -> Int {
        if is_unknown(table, term) {
            let var = self.existing_unknown(term);
            return var.map_or(Int::ZERO, |var| self.variable_value(var));
        }
        let Linear { terms, constant } = self.linearizer.of(table, term);
        terms.iter().fold(constant, |sum, (unknown, coefficient)| {
            match self.existing_unknown(*unknown) {
                Some(var) => &sum + &(coefficient * &self.variable_value(var)),
                None => sum,
            }
        })
    }

    /// An unknown and the latest bounded sums that hold it, each with both signs and its lower limit.
    pub fn bounded_sums(&self, unknown: Term, most: usize) -> Vec<(Linear, Option<Int>)> {
        let Some(own) = self.existing_unknown(unknown) else {
            return Vec::new();
        };
        let uses = self.bounds.variable(own).uses.iter().rev().copied();
        let vars = uses.filter(|&var| !self.bounds.is_free(var)).take(most);
        let signed = |(var, sign): (Var, Int)| {
            let limit = self.bounds.limit(var, Side::Lower.times(&sign));
            let limit = limit.map(|it| it * &sign);
            (self.in_unknowns([(var, sign)], Int::ZERO), limit)
        };
        let vars = vars.chain([own]);
        let pairs = vars.flat_map(|var| [(var, Int::ONE), (var, Int::MINUS_ONE)]);
        pairs.map(signed).collect()
    }

    /// The phase of an atom that the current values satisfy, so that deciding it is free.
    pub fn satisfied_phase(&self, literal: Term) -> Option<Term> {
        let atom = self.bounds.atom(literal).filter(|_| !self.pace.is_stale)?;
        let value = |var: Var| match self.uses_simplex() {
            true => self.simplex.approximate(var),
            false => self.loops.value(var) as f64,
        };
        let value: f64 = match &self.bounds.variable(atom.var).definition[..] {
            [] => value(atom.var),
            _ if self.uses_simplex() && self.simplex.has(atom.var) => value(atom.var),
            parts => parts.iter().map(|(v, c)| c.approximate() * value(*v)).sum(),
        };
        let excess = value - atom.constant.approximate();
        let holds = excess < 0.5 && (!atom.is_equation || excess > -0.5);
        Some(atom.literal.negated_if(!holds))
    }

    /// The tableau is sound, and each variable's bounds are its own and leave it a value.
    pub fn assert_invariants(&self) {
        self.simplex.tableau.assert_invariants();
        for (index, bound) in (0..).zip(&self.bounds.stack) {
            let tightest = self.bounds.tightest(bound.var, bound.side);
            assert!(index <= tightest && self.bounds.stack[tightest as usize].var == bound.var);
            let far = self.bounds.limit(bound.var, bound.side.opposite());
            assert!(far.is_none_or(|far| !bound.side.is_tighter(&bound.value, far)));
        }
    }

    pub fn open_level(&mut self) {
        let lengths = (self.bounds.stack.len(), self.deductions.len());
        self.levels.push(lengths);
    }

    pub fn backtrack(&mut self, level: u32) {
        let (length, deductions) = self.levels[level as usize];
        self.levels.truncate(level as usize);
        self.deductions.truncate(deductions);
        self.loops.backtrack(length);
        self.simplex.backtrack(length);
        self.first_general = self.first_general.filter(|&index| index < length);
        for bound in self.bounds.stack.drain(length..).rev() {
            let variable = &mut self.bounds.variables[bound.var as usize];
            variable.tightest[bound.side as usize] = bound.previous;
        }
        for var in self.touched.drain(..) {
            self.is_touched[var as usize] = false;
        }
    }
}
