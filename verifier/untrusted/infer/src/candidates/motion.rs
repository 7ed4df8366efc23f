//! How the text of a loop changes each scalar.

use pasver_semantics::{Arithmetic, Expr, ExprKind, Int, LoopKind, Unary};

use crate::expressions::build;
use crate::sites::linear::{Atom, Linear};
use crate::sites::loops::LoopSite;

/// The assignments to one scalar in a loop.
#[derive(Default)]
pub struct Motion {
    /// The constants that are added to it.
    pub steps: Vec<Int>,
    /// The linear forms, free of itself, that are assigned to it.
    pub copies: Vec<Linear>,
    /// Whether a new value depends on the old one in some other way.
    pub accumulates: bool,
    /// Whether a new value is a multiple or a fraction of the old one.
    pub scales: bool,
    /// Whether a call changes it.
    pub is_passed: bool,
}

/// A scalar that moves in steps.
#[derive(Clone, Copy)]
pub struct Counter {
    pub atom: Atom,
    /// The shortest step, with its sign.
    pub step: Int,
}

impl Counter {
    /// The form that grows as the counter moves.
    pub fn progress(self) -> Linear {
        Linear::from(self.atom).times(self.step.signum())
    }
}

pub fn motion(site: &mut LoopSite, atom: Atom) -> Motion {
    let mut motion = Motion::default();
    let Some(place) = site[atom].place().cloned() else {
        motion.is_passed = matches!(site[atom].kind, ExprKind::Call(_));
        return motion;
    };
    if let LoopKind::For {
        variable,
        is_upward,
        ..
    } = site.it.kind
        && variable == place.variable
    {
        motion.steps.push(if is_upward { 1 } else { -1 });
    }
    let is_itself = |expr: &Expr| expr.places().iter().any(|it| it.overlap(&place).is_some());
    for (target, value) in site.writes_to(place.variable) {
        if target.overlap(&place).is_none() {
            continue;
        }
        let Some(value) = value else {
            motion.is_passed = true;
            continue;
        };
        motion.scales |= build::parts(&value).iter().any(|part| {
            let scales = matches!(
                part.kind,
                ExprKind::Arithmetic(Arithmetic::Multiply | Arithmetic::Div, ..)
                    | ExprKind::Unary(Unary::Sqr, _)
            );
            scales && is_itself(part)
        });
        let form = site.linear(&value);
        motion.scales |= form.as_ref().is_some_and(|it| it.coefficient(atom) > 1);
        match form {
            Some(form) if form.terms == [(atom, 1)] => motion.steps.push(form.constant),
            _ if is_itself(&value) => {
                motion.accumulates = true;
                motion.steps.extend(wrapping_step(site, atom, &value));
            }
            form => motion.copies.extend(form),
        }
    }
    motion.steps.retain(|&step| step != 0);
    motion
}

/// The step of `x mod n + 1`, `(x + 1) mod n` or `min(x + 1, n)`, as long as it does not wrap.
fn wrapping_step(site: &mut LoopSite, atom: Atom, value: &Expr) -> Option<Int> {
    let unwrapped = build::rewrite(value, &mut |part| {
        if let ExprKind::Arithmetic(Arithmetic::Mod | Arithmetic::Min | Arithmetic::Max, left, _) =
            &part.kind
        {
            *part = (**left).clone();
        }
    });
    let form = site.linear(&unwrapped)?;
    (form.terms == [(atom, 1)]).then_some(form.constant)
}

/// What a call or a copy changes may count either way.
pub fn counters(site: &mut LoopSite) -> Vec<Counter> {
    let mut counters = Vec::new();
    for atom in site.numbers() {
        let mut motion = motion(site, atom);
        for copy in &motion.copies {
            let origin = through_copies(site, copy);
            if origin.terms == [(atom, 1)] && origin.constant != 0 {
                motion.steps.push(origin.constant);
            }
        }
        if motion.is_passed {
            motion.steps.extend([1, -1]);
        }
        let up = motion.steps.iter().filter(|&&step| step > 0).min();
        let down = motion.steps.iter().filter(|&&step| step < 0).max();
        counters.extend(
            up.into_iter()
                .chain(down)
                .map(|&step| Counter { atom, step }),
        );
    }
    counters
}

/// The form with each scalar that is only ever a copy of one form replaced by that.
pub fn through_copies(site: &mut LoopSite, form: &Linear) -> Linear {
    let mut result = form.clone();
    for &(atom, coefficient) in &form.terms {
        let motion = motion(site, atom);
        if let ([copy], [], false) = (&motion.copies[..], &motion.steps[..], motion.accumulates) {
            result = result.plus(coefficient, &copy.minus(&atom.into()));
        }
    }
    result
}
