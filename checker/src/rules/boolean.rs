//! Propositional reasoning.

use super::{Context, exactly};
use crate::clauses::Remainder;
use crate::error::{Fault::Invalid, Result};
use crate::limits::WORK_PER_STORED_LITERAL;
use crate::step::Step;
use crate::terms::Op;

/// Unit propagation through the hints refutes the negation of the clause.
pub fn resolve(context: &mut Context, step: &mut Step) -> Result {
    for &literal in &step.literals {
        context.clauses.suppose(!literal);
    }
    for &hint in &step.numbers {
        context.work.spend(context.clauses.clause(hint).len())?;
        match context.clauses.remainder(hint) {
            Remainder::Nothing => return Ok(()),
            Remainder::One(literal) => context.clauses.suppose(literal),
            Remainder::Several => return Err(Invalid.because("a hint is not a unit clause")),
        }
    }
    Err(Invalid.because("the hints reach no conflict"))
}

/// One of the clauses that define a connective.
pub fn define(context: &mut Context, step: &mut Step) -> Result {
    let [t] = exactly(step)?;
    let (terms, clause) = (context.terms, &mut step.literals);
    clause.clear();
    match (terms.positive(t), step.numbers[0]) {
        (Some((Op::And, all)), 0) => {
            let work = all.len().saturating_mul(WORK_PER_STORED_LITERAL);
            context.work.spend(work)?;
            clause.push(t);
            clause.extend(all.iter().map(|&a| !a));
        }
        (Some((Op::And, all)), index) if index <= all.len() => clause.extend([!t, all[index - 1]]),
        (Some((Op::Equal, &[a, b])), index @ 0..4) if terms.is_literal(a) => {
            clause.extend([[!t, !a, b], [!t, a, !b], [t, a, b], [t, !a, !b]][index]);
        }
        (Some((Op::Ite, &[c, a, b])), index @ 0..4) => {
            clause.extend([[!t, !c, a], [!t, c, b], [t, !c, !a], [t, c, !b]][index]);
        }
        _ => return Err(Invalid.because("the term has no such defining clause")),
    }
    Ok(())
}
