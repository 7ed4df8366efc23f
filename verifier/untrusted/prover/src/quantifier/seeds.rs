//! Values for a quantifier with a range that come from witnesses, where no match suggests them.
//!
//! In "every `v` has an `i` with `f[i] = v`", nothing that could be matched holds `v`. What the
//! proof needs is the place at which the goal fails, or a value that is read there.

use pasver_certificates::{Op, Sort, Term};
use smallvec::smallvec;

use super::Candidate;
use super::matcher::Matcher;
use super::pattern::Pattern;
use super::schema::{Kind, Schema, ends_of};
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::aside::{COST_OF_NEIGHBOURS, COST_OF_SUBSCRIPTS, MOST_SEEDS, MOST_TURNS};

/// The ways in which a term comes from a witness.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Seed {
    Witness,
    /// A read, application, quotient or remainder at one.
    Image,
    /// A read or application of the statement, or its argument: all that a plain goal has.
    Subscript,
    Neighbour,
}

impl Solver {
    /// The earliest relevant integers that come from witnesses, with their generations.
    pub(super) fn seeds(&mut self) -> Vec<(u32, Seed, Term)> {
        let (table, mut seeds) = (&self.cx.table, Vec::new());
        self.cx.budget.spend(2 * self.relevance.terms.len());
        let is_witness = |&it: &Term| matches!(table.op(it), Op::Witness { .. });
        let is_integer = |&it: &Term| table.sort(it) == Sort::INT && table.as_numeral(it).is_none();
        for &term in &self.relevance.terms {
            if matches!(table.op(term), Op::Select | Op::Apply(_))
                && self.quantifiers.is_stated(term)
            {
                let arguments = table.arguments(term);
                let own = Some(term).filter(|_| !arguments.is_empty());
                let terms = arguments.iter().copied().chain(own).filter(is_integer);
                seeds.extend(terms.map(|it| (COST_OF_SUBSCRIPTS, Seed::Subscript, it)));
            }
            match table.op(term) {
                _ if !is_integer(&term) => {}
                Op::Witness { .. } => seeds.push((self.generation(term), Seed::Witness, term)),
                Op::Select | Op::Apply(_) | Op::Div | Op::Mod
                    if table.arguments(term).iter().any(is_witness) =>
                {
                    seeds.push((self.generation(term), Seed::Image, term));
                }
                _ => {}
            }
        }
        seeds.sort_unstable();
        seeds.dedup();
        seeds.truncate(MOST_SEEDS);
        for (generation, _, witness) in seeds.clone().into_iter().filter(|it| it.1 == Seed::Witness)
        {
            let neighbours = self.neighbours(&[witness]).into_iter();
            seeds.extend(
                neighbours.map(|it| (generation + COST_OF_NEIGHBOURS, Seed::Neighbour, it[0])),
            );
        }
        seeds
    }

    pub(super) fn seeded(
        &mut self,
        quantifier: Term,
        seeds: &[(u32, Seed, Term)],
    ) -> Vec<Candidate> {
        let schema = self.schema(quantifier, false);
        if !schema.has_range || schema.bound.len() != 1 {
            return Vec::new();
        }
        // Where a part can be matched, its matches go first.
        let delay = u32::from(
            schema
                .parts
                .iter()
                .any(|it| it.kind == Kind::Read && !it.is_inner),
        );
        let candidate = |&(generation, seed, term): &(u32, Seed, Term)| Candidate {
            quantifier,
            values: smallvec![term],
            generation: generation.max(self.generation(quantifier))
                + delay * (1 + u32::from(seed == Seed::Image)),
        };
        seeds.iter().map(candidate).collect()
    }

    /// Moves a candidate into its quantifier's range, by whole turns of a modulus. So `(h + k) mod m`
    /// finds its `k` even where the subscript that it matches has wrapped round.
    pub(super) fn turned(&mut self, candidate: &Candidate, modulus: Term) -> Option<Candidate> {
        let [low, _] = ends_of(&mut self.cx.table, candidate.quantifier)?;
        self.grow();
        let (table, arith) = (&mut self.cx.table, &mut self.arith);
        let (&[value], false) = (&candidate.values[..], table.is_open(low)) else {
            return None;
        };
        let [start, at, size] = [low, value, modulus].map(|it| arith.value(table, it));
        let turns = size
            .is_positive()
            .then(|| (&at - &start).div_floor(&size))?;
        if turns.is_zero() || turns.abs() > Int::Small(MOST_TURNS) {
            return None;
        }
        let mut sum = arith.linearizer.of(table, value);
        sum.add(&arith.linearizer.of(table, modulus), &-&turns);
        let values = smallvec![sum.to_term(table)];
        self.grow();
        Some(Candidate {
            values,
            ..candidate.clone()
        })
    }
}

impl Matcher<'_> {
    /// The divisors of the body's remainders that the present slots give a value.
    pub fn moduli(&mut self, schema: &Schema) -> Vec<Term> {
        let mut moduli = Vec::new();
        for part in &schema.parts {
            if let Pattern::Apply(it) = &part.patterns[0]
                && it.op == Op::Mod
                && self.is_bound(&it.arguments[1])
            {
                moduli.push(self.build(&it.arguments[1]));
            }
        }
        self.solver.grow();
        moduli.sort_unstable();
        moduli.dedup();
        moduli
    }
}
