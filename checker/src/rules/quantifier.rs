//! Quantifiers and induction.

use alloc::{collections::BTreeMap, vec::Vec};

use num_bigint::BigInt;

use super::{Context, exactly};
use crate::error::{Fault::Invalid, Result};
use crate::step::Step;
use crate::terms::{Op, Ref};

/// `¬forall[S, body](a…), body(a…, x…)`.
pub fn instantiate(context: &mut Context, step: &mut Step) -> Result {
    let [not_all, instance] = exactly(step)?;
    let Some((Op::Forall(_, body), given)) = context.terms.positive(!not_all) else {
        return Err(Invalid.because("the first literal is not a negated quantifier"));
    };
    values_of(context, given, [(body, instance)]).map(drop)
}

/// `forall[S, body](a…), ¬body(a…, w…)`.
pub fn witness(context: &mut Context, step: &mut Step) -> Result {
    let [all, not_instance] = exactly(step)?;
    let family = Witnesses::of(context, step)?;
    let quantifier = (Op::Forall(family.scope, family.body), family.given);
    let is_own = context.terms.positive(all) == Some(quantifier);
    Invalid.unless(is_own, "the witness belongs to another quantifier")?;
    family.require_instance(context, family.body, !not_instance)
}

/// `body(a…, x…), ¬(0 ≤ measure(a…, x…)), measure(a…, w…) ≤ measure(a…, x…)`.
pub fn induct(context: &mut Context, step: &mut Step) -> Result {
    let [instance, negative, not_smaller] = exactly(step)?;
    let family = Witnesses::of(context, step)?;
    let terms = context.terms;
    let (Some((Op::AtMost, &[zero, measured])), Some((Op::AtMost, &[least, compared]))) =
        (terms.positive(!negative), terms.positive(not_smaller))
    else {
        return Err(Invalid.because("the clause does not have the rule's shape"));
    };
    let is_zero = terms.numeral(zero) == Some(&BigInt::ZERO);
    Invalid.unless(is_zero, "the measure's lower bound is not 0")?;
    Invalid.unless(measured == compared, "two different measures are bounded")?;
    let pairs = [(family.body, instance), (family.measure, measured)];
    values_of(context, family.given, pairs)?;
    family.require_instance(context, family.measure, least)
}

/// The witnesses for one quantifier, measure and list of arguments.
struct Witnesses<'a> {
    scope: u32,
    body: Ref,
    measure: Ref,
    given: &'a [Ref],
}

impl<'a> Witnesses<'a> {
    fn of(context: &Context<'a>, step: &Step) -> Result<Self> {
        match context.terms.positive(step.terms[0]) {
            Some((Op::Witness(scope, body, measure, _), given)) => Ok(Witnesses {
                scope,
                body,
                measure,
                given,
            }),
            _ => Err(Invalid.because("the cited term is not a witness")),
        }
    }

    /// Requires that `found` is `pattern` with these witnesses for its bound variables.
    fn require_instance(&self, context: &Context, pattern: Ref, found: Ref) -> Result {
        let values = values_of(context, self.given, [(pattern, found)])?;
        for (&position, &value) in values.range(self.given.len() as u32..) {
            context.work.spend(self.given.len())?;
            let op = Op::Witness(self.scope, self.body, self.measure, position);
            let is_witness = context.terms.positive(value) == Some((op, self.given));
            Invalid.unless(is_witness, "a variable's value is not its witness")?;
        }
        Ok(())
    }
}

/// The variables' values, by position, that make each pair's second an instance of its first.
fn values_of<const COUNT: usize>(
    context: &Context,
    given: &[Ref],
    pairs: [(Ref, Ref); COUNT],
) -> Result<BTreeMap<u32, Ref>> {
    let terms = context.terms;
    context.work.spend(given.len())?;
    let mut values: BTreeMap<u32, Ref> = (0..).zip(given.iter().copied()).collect();
    let (mut images, mut pending) = (BTreeMap::new(), Vec::from(pairs));
    while let Some((pattern, found)) = pending.pop() {
        let (op, parts) = terms.term(pattern);
        let fits = if terms.is_closed(pattern) {
            pattern == found
        } else if pattern.is_negated() {
            pending.push((!pattern, !found));
            terms.is_literal(found)
        } else if let Op::Variable(_, position) = op {
            let value = *values.entry(position).or_insert(found);
            value == found && terms.sort(found) == terms.sort(pattern)
        } else if let Some(earlier) = images.insert(pattern, found) {
            earlier == found
        } else {
            let (found_op, arguments) = terms.term(found);
            context.work.spend(parts.len())?;
            pending.extend(parts.iter().copied().zip(arguments.iter().copied()));
            !found.is_negated() && found_op == op && arguments.len() == parts.len()
        };
        Invalid.unless(fits, "a literal is not an instance")?;
    }
    Ok(values)
}
