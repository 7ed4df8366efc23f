//! Bound names, and quantifiers as the closures of `spec/logic.md`.
//!
//! A closure's scope is known only once its body has been read. Until then a bound variable is a
//! *draft*: a variable with a numeral as its argument, which tells it from all others that are bound
//! around it. Closing a quantifier replaces every variable of its body, so no draft reaches a unit.

use pasver_certificates::{Guide, Op, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::commands::Parser;
use crate::context::{Context, Meaning};
use crate::lexer::{Result, Token};

/// The attributes of a quantifier's body.
#[derive(Default)]
pub struct Advice {
    pub patterns: Vec<Vec<Term>>,
    pub non_patterns: Vec<Term>,
    pub weight: Option<u32>,
}

impl Advice {
    /// Each term is a pattern of its own.
    pub fn matching(terms: Vec<Term>) -> Advice {
        Advice {
            patterns: terms.into_iter().map(|term| vec![term]).collect(),
            ..Advice::default()
        }
    }

    fn terms(&mut self) -> impl Iterator<Item = &mut Term> {
        (self.patterns.iter_mut().flatten()).chain(&mut self.non_patterns)
    }
}

impl Parser<'_> {
    /// Binds the names all at once, as `let` does.
    pub fn bind(&mut self, names: &[Token], values: &[Term]) -> Result<()> {
        self.binders += 1;
        for (&name, &value) in names.iter().zip(values) {
            let slot = self.cx.slot(name.text);
            let old = self.cx.bindings[slot].replace((Meaning::Term(value), self.binders));
            self.hidden.push((slot, old));
            if old.is_some_and(|old| old.1 == self.binders) {
                return Err(name.blamed("is bound twice"));
            }
        }
        Ok(())
    }

    pub fn unbind(&mut self, count: usize) {
        for (slot, old) in self.hidden.drain(self.hidden.len() - count..).rev() {
            self.cx.bindings[slot] = old;
        }
    }

    /// Drafts for the names that are bound next. Each has the number of bound names before it.
    pub fn drafts(&mut self, sorts: &[Sort]) -> Vec<Term> {
        self.cx.needs_copying = true;
        let table = &mut self.cx.table;
        let draft = |(number, &sort): (usize, &Sort)| {
            let (scope, number) = (table.scope(&[sort]), table.numeral(number));
            table.make(Op::Variable(scope, 0), &[number])
        };
        (self.hidden.len()..).zip(sorts).map(draft).collect()
    }
}

impl Context {
    /// All variables of the scope with these sorts.
    pub fn variables(&mut self, sorts: &[Sort]) -> Vec<Term> {
        if sorts.is_empty() {
            return Vec::new();
        }
        let scope = self.table.scope(sorts);
        let variable = |position| self.table.make(Op::Variable(scope, position), &[]);
        (0..sorts.len() as u32).map(variable).collect()
    }

    /// The closure that binds `bound`, and captures the other variables of the body and the advice.
    pub fn forall(
        &mut self,
        head: Token,
        bound: &[Term],
        body: Term,
        mut advice: Advice,
    ) -> Result<Term> {
        if bound.is_empty() {
            return Ok(body);
        }
        let roots = advice.terms().map(|term| *term).chain([body]).collect();
        let captured = self.free_variables(roots, bound);
        let old = [&captured, bound].concat();
        self.spend(head, old.len())?;
        let sorts = Vec::from_iter(old.iter().map(|&variable| self.table.sort(variable)));
        let mut copies = old.into_iter().zip(self.variables(&sorts)).collect();
        let body = self.substitute(head, body, &mut copies)?;
        for term in advice.terms() {
            *term = self.substitute(head, *term, &mut copies)?;
        }
        // A closed body may belong to several scopes, and needs no advice.
        if self.table.is_open(body) && (advice.weight.is_some() || advice.terms().count() > 0) {
            let mut guide = Guide::new(body);
            (guide.patterns, guide.non_patterns) = (advice.patterns, advice.non_patterns);
            guide.weight = advice.weight.unwrap_or(guide.weight);
            self.guides.push(guide);
        }
        let scope = self.table.scope(&sorts);
        Ok(self.table.make(Op::Forall { scope, body }, &captured))
    }

    /// The variables in the terms that are not among `bound`, in the order in which they are met.
    fn free_variables(&self, mut todo: Vec<Term>, bound: &[Term]) -> Vec<Term> {
        let mut seen: FxHashSet<Term> = bound.iter().copied().collect();
        let mut free = Vec::new();
        while let Some(term) = todo.pop() {
            if self.table.is_open(term) && seen.insert(term.positive()) {
                match self.table.op(term) {
                    Op::Variable(..) => free.push(term.positive()),
                    _ => todo.extend(self.table.arguments(term).iter().rev()),
                }
            }
        }
        free
    }

    /// Replaces all variables at once; `copies` starts with a value for each. The body of an inner
    /// quantifier is part of its operator and is not entered, so nothing can be captured.
    pub fn substitute(
        &mut self,
        head: Token,
        root: Term,
        copies: &mut FxHashMap<Term, Term>,
    ) -> Result<Term> {
        let copy_of = |copies: &FxHashMap<Term, Term>, term: Term| {
            let copy = copies.get(&term.positive());
            copy.map_or(term, |copy| copy.negated_if(term.is_negated()))
        };
        let (mut todo, mut parts) = (vec![(root.positive(), false)], Vec::new());
        while let Some((term, is_ready)) = todo.pop() {
            if !self.table.is_open(term) || copies.contains_key(&term) {
                continue;
            }
            let arguments = self.table.arguments(term).iter();
            if is_ready {
                parts.clear();
                parts.extend(arguments.map(|&part| copy_of(copies, part)));
                copies.insert(term, self.table.make(self.table.op(term), &parts));
                self.spend(head, parts.len())?;
            } else {
                todo.push((term, true));
                todo.extend(arguments.map(|part| (part.positive(), false)));
            }
        }
        Ok(copy_of(copies, root))
    }
}
