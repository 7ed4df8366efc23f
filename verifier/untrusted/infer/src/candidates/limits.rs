//! The numbers that a scalar's bounds are likely to be: those that it is compared with, is
//! assigned, or has to fit.

use std::collections::BTreeMap;

use pasver_semantics::{Arithmetic, Expr, ExprKind, Int, Place, Program, Selector, Type, Unary};

use super::motion::motion;
use crate::expressions::build;
use crate::sites::linear::{Atom, Linear};
use crate::sites::loops::LoopSite;

/// The most limits for one scalar.
const MOST_LIMITS: usize = 20;

pub type Limits = BTreeMap<Atom, Vec<Int>>;

/// The range that the types of its places give a scalar expression.
pub fn estimate(program: &Program, expr: &Expr) -> Option<(Int, Int)> {
    let span = |values: [Option<Int>; 4]| {
        let values: Vec<Int> = values.into_iter().collect::<Option<_>>()?;
        Some((*values.iter().min()?, *values.iter().max()?))
    };
    let computed = || match &expr.kind {
        ExprKind::Constant(value) => Some((*value, *value)),
        ExprKind::Unary(Unary::Ord | Unary::Convert, operand) => estimate(program, operand),
        ExprKind::Unary(Unary::Abs, operand) => {
            let (low, high) = estimate(program, operand)?;
            Some((0, high.max(low.checked_neg()?)))
        }
        ExprKind::Conditional(_, yes, no) => {
            let ((a, b), (c, d)) = (estimate(program, yes)?, estimate(program, no)?);
            Some((a.min(c), b.max(d)))
        }
        ExprKind::Arithmetic(op, left, right) => {
            let ((a, b), (c, d)) = (estimate(program, left)?, estimate(program, right)?);
            let corners =
                |f: fn(Int, Int) -> Option<Int>| span([f(a, c), f(a, d), f(b, c), f(b, d)]);
            match op {
                Arithmetic::Add => corners(Int::checked_add),
                Arithmetic::Subtract => corners(Int::checked_sub),
                Arithmetic::Multiply => corners(Int::checked_mul),
                Arithmetic::Div => corners(Int::checked_div).filter(|_| c > 0),
                Arithmetic::Mod => Some((0, d.checked_sub(1)?)),
                Arithmetic::Min => Some((a.min(c), b.min(d))),
                Arithmetic::Max => Some((a.max(c), b.max(d))),
            }
        }
        _ => None,
    };
    computed().or(program.types.range(expr.ty))
}

/// A form, and the range that the text suggests for it.
pub struct Hint {
    pub form: Linear,
    pub range: (Int, Int),
    /// Whether it comes from a comparison, which a loop may overshoot.
    pub is_test: bool,
}

/// The hints of the block about what the loop changes; the loop's own come first.
pub fn hints(site: &mut LoopSite) -> Vec<Hint> {
    let (outline, program) = (site.outline, site.program);
    let mut hints = Vec::new();
    for step in site
        .steps()
        .iter()
        .filter(|it| site.is_touched_by(it))
        .chain(site.neighbours())
        .collect::<Vec<_>>()
    {
        for expr in step.operands.iter().chain(&step.assertions) {
            within(site, expr, &mut hints);
        }
        for (target, value) in &step.writes {
            subscripts(site, target, &mut hints);
            let (Some(value), target) = (value, build::read(target.clone())) else {
                continue;
            };
            suggest(
                site,
                value,
                program.types.range(target.ty),
                false,
                &mut hints,
            );
            suggest(site, &target, estimate(program, value), false, &mut hints);
            // A filter stays within the range of its input.
            for input in value.places() {
                suggest(
                    site,
                    &target,
                    program.types.range(input.ty),
                    false,
                    &mut hints,
                );
            }
        }
        for call in step.statement.calls() {
            for (&formal, actual) in program[call.callee].parameters.iter().zip(&call.arguments) {
                suggest(
                    site,
                    actual,
                    program.types.range(program[formal].ty),
                    false,
                    &mut hints,
                );
            }
        }
        for operand in step.statement.operands().into_iter().flat_map(build::parts) {
            if let ExprKind::Unary(Unary::Convert, inner) = &operand.kind {
                suggest(
                    site,
                    inner,
                    program.types.range(operand.ty),
                    false,
                    &mut hints,
                );
            }
        }
        if let pasver_semantics::StatementKind::Case(selector, arms) = &step.statement.kind {
            let labels = || {
                arms.iter()
                    .flat_map(|arm| &arm.0)
                    .flat_map(|&(low, high)| [low, high])
            };
            suggest(
                site,
                selector,
                labels().min().zip(labels().max()),
                false,
                &mut hints,
            );
        }
    }
    for clause in &outline.contract {
        within(site, clause, &mut hints);
    }
    hints
}

fn within(site: &mut LoopSite, expr: &Expr, hints: &mut Vec<Hint>) {
    for (left, right) in build::comparisons(expr) {
        suggest(site, left, estimate(site.program, right), true, hints);
        suggest(site, right, estimate(site.program, left), true, hints);
    }
    for place in expr.places() {
        subscripts(site, place, hints);
    }
}

fn subscripts(site: &mut LoopSite, place: &Place, hints: &mut Vec<Hint>) {
    let program = site.program;
    for (container, selector) in program.steps(place) {
        if let (Selector::Index(subscript), Type::Array { index, .. }) =
            (selector, &program.types[container])
        {
            suggest(site, subscript, program.types.range(*index), false, hints);
        }
    }
}

fn suggest(
    site: &mut LoopSite,
    expr: &Expr,
    range: Option<(Int, Int)>,
    is_test: bool,
    hints: &mut Vec<Hint>,
) {
    let expr = build::as_assertion(site.program, &site.localised(expr));
    let (least, greatest) = site.program.machine.integers();
    if let Some((low, high)) = range
        && (low > least || high < greatest)
        && site.changes(&expr)
        && let Some(form) = site.linear(&expr)
    {
        let range = (low.clamp(least, greatest), high.clamp(least, greatest));
        hints.push(Hint {
            form,
            range,
            is_test,
        });
    }
}

/// A scalar also takes the limits of those that it is copied from.
pub fn limits(site: &mut LoopSite, hints: &[Hint]) -> Limits {
    let mut direct = Limits::new();
    for atom in site.numbers() {
        let (steps, mut limits) = (motion(site, atom).steps, vec![0]);
        for hint in hints {
            let &[(only, coefficient)] = &hint.form.terms[..] else {
                continue;
            };
            for end in [hint.range.0, hint.range.1]
                .into_iter()
                .filter(|_| only == atom)
            {
                let value = (end - hint.form.constant) / coefficient;
                limits.push(value);
                if hint.is_test {
                    limits.extend([value - 1, value + 1]);
                    limits.extend(
                        steps
                            .iter()
                            .flat_map(|it| [value + it, value + it - it.signum()]),
                    );
                }
            }
        }
        limits.insert(1, 1);
        direct.insert(atom, limits);
    }
    let mut all = direct.clone();
    for (&atom, limits) in &mut all {
        let variable = site[atom].place().map(|place| place.variable);
        for source in variable.map_or(Vec::new(), |it| site.writes_to(it)) {
            let inputs = source.1.iter().flat_map(Expr::places);
            for input in inputs.filter_map(|place| site.atom(build::read(place.clone()))) {
                limits.extend(direct.get(&input).into_iter().flatten());
            }
        }
        let mut seen = std::collections::BTreeSet::new();
        limits.retain(|&limit| seen.insert(limit));
        limits.truncate(MOST_LIMITS);
    }
    all
}
