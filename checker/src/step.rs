//! Decoding one step of a proof.

use alloc::vec::Vec;

use num_bigint::BigInt;

use crate::error::{Fault::Malformed, Result};
use crate::rules::{Fields, RULES};
use crate::stream::Stream;
use crate::terms::{Ref, Terms};

/// One use of a rule. The lists that the rule does not take are empty.
#[derive(Clone, Debug, Default)]
pub struct Step {
    pub(crate) code: usize,
    /// The listed literals.
    pub literals: Vec<Ref>,
    /// The numbers of the clauses that `resolve` cites, or the index that `define` takes.
    pub numbers: Vec<usize>,
    /// The pairs of `congruence`, one after another, or the witness term.
    pub terms: Vec<Ref>,
    /// The weights of `residue`.
    pub weights: Vec<BigInt>,
}

impl Step {
    /// The rule's name in `spec/logic.md`.
    pub fn rule(&self) -> &'static str {
        RULES[self.code].0
    }

    /// Replaces this step by the next of the stream, which follows `clauses` clauses.
    pub(crate) fn read(&mut self, input: &mut Stream, terms: &Terms, clauses: usize) -> Result {
        self.literals.clear();
        self.numbers.clear();
        self.terms.clear();
        self.weights.clear();
        let header = input.nat()? as usize;
        let rule = RULES.get(header % 16);
        let (_, fields, _) = rule.ok_or(Malformed.because("a rule is unknown"))?;
        self.code = header % 16;
        input.repeat(header / 16, &mut self.literals, |input| {
            input.literal(terms)
        })?;
        let count = match fields {
            Fields::None => 0,
            Fields::Index | Fields::Witness => 1,
            Fields::Hints => input.nat()? as usize,
            Fields::Pairs => (input.nat()? as usize).saturating_mul(2),
            Fields::Weights => self.literals.len(),
        };
        match fields {
            Fields::None => Ok(()),
            Fields::Index => input.repeat(count, &mut self.numbers, |input| Ok(input.nat()? as _)),
            Fields::Hints => input.repeat(count, &mut self.numbers, |input| {
                Ok(clauses - 1 - input.index(clauses)? as usize)
            }),
            Fields::Pairs | Fields::Witness => {
                input.repeat(count, &mut self.terms, |input| input.near(terms))
            }
            Fields::Weights => input.repeat(count, &mut self.weights, Stream::int),
        }
    }
}
