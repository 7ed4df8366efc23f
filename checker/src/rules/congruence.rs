//! Equality: symmetry, transitivity, and equal results for equal arguments.

use alloc::vec::Vec;

use super::Context;
use crate::error::{Fault::Invalid, Result};
use crate::step::Step;
use crate::terms::{Op, Ref};

/// With the literals false, the pairs join the two sides of a listed equation, or true and false.
pub fn congruence(context: &mut Context, step: &mut Step) -> Result {
    let (terms, classes) = (context.terms, &mut context.classes);
    classes.separate();
    for &literal in &step.literals {
        classes.join(!literal, Ref::TRUE);
        if let Some((Op::Equal, &[s, t])) = terms.positive(!literal) {
            classes.join(s, t);
        }
    }
    for &[s, t] in step.terms.as_chunks().0 {
        let (Some((f, xs)), Some((g, ys))) = (terms.positive(s), terms.positive(t)) else {
            return Err(Invalid.because("a term of a pair is negated"));
        };
        Invalid.unless(f == g && xs.len() == ys.len(), "a pair's operators differ")?;
        context.work.spend(xs.len())?;
        let agree = xs.iter().zip(ys).all(|(&x, &y)| classes.same(x, y));
        Invalid.unless(agree, "a pair's arguments are not known to be equal")?;
        classes.join(s, t);
    }
    let is_absurd = classes.same(Ref::TRUE, !Ref::TRUE);
    let is_derived = |&literal: &Ref| match terms.positive(literal) {
        Some((Op::Equal, &[s, t])) => classes.same(s, t),
        _ => false,
    };
    let holds = is_absurd || step.literals.iter().any(is_derived);
    Invalid.unless(holds, "the equalities reach no contradiction")
}

/// Union-find over references.
pub struct Classes {
    parents: Vec<Ref>,
    /// The references that are not their own parent.
    joined: Vec<Ref>,
}

impl Classes {
    pub fn new(code_count: usize) -> Classes {
        Classes {
            parents: (0..code_count as u32).map(Ref).collect(),
            joined: Vec::new(),
        }
    }

    fn separate(&mut self) {
        for member in self.joined.drain(..) {
            self.parents[member.code()] = member;
        }
    }

    /// Halving the path on the way keeps the amortised cost logarithmic.
    fn root(&mut self, mut member: Ref) -> Ref {
        while self.parents[member.code()] != member {
            let grandparent = self.parents[self.parents[member.code()].code()];
            self.parents[member.code()] = grandparent;
            member = grandparent;
        }
        member
    }

    fn same(&mut self, a: Ref, b: Ref) -> bool {
        self.root(a) == self.root(b)
    }

    /// Where the terms are not literals, nothing ever asks about their negations.
    fn join(&mut self, a: Ref, b: Ref) {
        for (a, b) in [(a, b), (!a, !b)] {
            let (a, b) = (self.root(a), self.root(b));
            self.parents[a.code()] = b;
            self.joined.push(a);
        }
    }
}
