//! The axioms of a datatype's instance. `spec/smt-lib.md` lists them.

use std::sync::Arc;

use pasver_certificates::{Guide, Op, Sort, Symbol, Term};

use crate::MAX_DATATYPES;
use crate::constructors::Variant;
use crate::context::Context;
use crate::lexer::{Result, Token};

/// Closed formulas, and the advice on their quantifiers.
#[derive(Default)]
pub struct Axioms {
    pub formulas: Vec<Term>,
    pub guides: Vec<Guide>,
}

impl Context {
    /// A sort that is no datatype has none.
    pub fn axioms(&mut self, at: Token, sort: Sort) -> Result<Arc<Axioms>> {
        if let Some(known) = self.axioms.get(&sort) {
            return Ok(known.clone());
        }
        let mut axioms = Axioms::default();
        if let Some((family, _)) = self.datatype(sort) {
            // Parameters can double the number of instances with each declaration.
            if self.variants.len() > MAX_DATATYPES {
                return Err(at.fault(format!(
                    "there are over {MAX_DATATYPES} instances of datatypes"
                )));
            }
            let variants = self.variants(at, sort)?;
            self.spend(at, variants.len().saturating_mul(2 * variants.len()))?;
            for variant in variants.iter() {
                self.construction(family, &variants, variant, &mut axioms);
            }
            self.exhaustion(family, sort, &variants, &mut axioms);
        }
        Ok(self.axioms.entry(sort).or_insert(axioms.into()).clone())
    }

    fn call(&mut self, symbol: Symbol, arguments: &[Term]) -> Term {
        self.table.make(Op::Apply(symbol), arguments)
    }

    /// What testers, selectors and the rank say of a constructed value.
    fn construction(&mut self, family: usize, all: &[Variant], own: &Variant, out: &mut Axioms) {
        let sorts = self.table.signature(own.constructor).arguments.clone();
        let fields = self.variables(&sorts);
        let value = self.call(own.constructor, &fields);
        let mut facts = Vec::new();
        for other in all {
            let test = self.call(other.tester, &[value]);
            facts.push(test.negated_if(other.tester != own.tester));
        }
        for ((&selector, &field), &sort) in own.selectors.iter().zip(&fields).zip(&sorts) {
            let selected = self.call(selector, &[value]);
            facts.push(self.table.make(Op::Equal, &[selected, field]));
            let recursion = &self.families[family].recursion;
            if (self.datatype(sort)).is_some_and(|it| recursion.contains(&it.0)) {
                let ranks = [value, field].map(|it| self.made_up("rank", &[it], Sort::INT));
                facts.push(!self.table.make(Op::AtMost, &ranks));
            }
        }
        self.quantify(&sorts, &facts, vec![value], out);
    }

    /// Every value passes a test, and is then built from its own fields.
    fn exhaustion(&mut self, family: usize, sort: Sort, all: &[Variant], out: &mut Axioms) {
        let value = self.variables(&[sort])[0];
        let (mut tests, mut facts, mut patterns) = (Vec::new(), Vec::new(), Vec::new());
        for variant in all {
            let test = self.call(variant.tester, &[value]);
            let fields =
                Vec::from_iter(variant.selectors.iter().map(|&it| self.call(it, &[value])));
            let built = self.call(variant.constructor, &fields);
            let is_built = self.table.make(Op::Equal, &[value, built]);
            facts.push(self.table.or(&[!test, is_built]));
            tests.push(test);
            patterns.extend(fields.into_iter().chain([test]));
        }
        facts.push(self.table.or(&tests));
        // Taking apart every value of a recursive datatype would never end.
        if self.families[family].recursion.is_empty() {
            patterns = vec![value];
        }
        self.quantify(&[sort], &facts, patterns, out);
    }

    fn quantify(&mut self, sorts: &[Sort], facts: &[Term], patterns: Vec<Term>, out: &mut Axioms) {
        let body = self.table.make(Op::And, facts);
        if sorts.is_empty() {
            return out.formulas.push(body);
        }
        let scope = self.table.scope(sorts);
        (out.formulas).push(self.table.make(Op::Forall { scope, body }, &[]));
        let mut guide = Guide::new(body);
        guide.patterns = patterns.into_iter().map(|term| vec![term]).collect();
        out.guides.push(guide);
    }
}
