//! The cut of a loop, as a site.

use std::ops::{Deref, DerefMut};

use pasver_semantics::{
    Boundary, Expr, ExprKind, Loop, LoopKind, Place, Time, VariableId, Variables, unsealed,
};

use super::linear::Linear;
use super::{Site, numeric_leaves};
use crate::expressions::build;
use crate::expressions::print::Scope;
use crate::outline::{Outline, Step};

/// The most scalars of one loop that get numeric candidates.
const MOST_SCALARS: usize = 400;
/// The most steps on either side of a loop that suggest candidates for it.
const MOST_NEIGHBOURS: usize = 30;

pub struct LoopSite<'a> {
    site: Site<'a>,
    /// Among the loops of its block.
    pub index: usize,
    pub it: &'a Loop,
    pub measure: Option<Expr>,
}

impl<'a> Deref for LoopSite<'a> {
    type Target = Site<'a>;

    fn deref(&self) -> &Site<'a> {
        &self.site
    }
}

impl DerefMut for LoopSite<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.site
    }
}

impl<'a> LoopSite<'a> {
    pub fn new(outline: &'a Outline<'a>, index: usize, avoided: &'a [String]) -> LoopSite<'a> {
        let (program, outlined) = (outline.program, &outline.loops[index]);
        let mut changed = Variables::new();
        for step in &outline.steps[outlined.steps.clone()] {
            changed.extend(&step.effects.writes);
            if step.effects.waits {
                changed.extend(program.shared_variables(outline.block));
            }
        }
        let scope = Scope {
            program,
            block: outline.block,
            variables: &outline.nameable,
            opened: outlined.opened.clone(),
            hidden: outline.choosers_beside(index),
            avoided,
            is_exit: false,
            is_entry: false,
        };
        let (it, measure) = (outlined.it, None);
        let mut site = Site::new(Boundary::Cut(it.keyword), outline, scope, changed);
        let steps = &outline.steps[outlined.steps.clone()];
        site.cell_writes
            .extend(steps.iter().flat_map(|it| &it.effects.cell_writes));
        if let LoopKind::For { variable, .. } = it.kind {
            site.control = Some(variable);
        }
        let mut site = LoopSite {
            site,
            index,
            it,
            measure,
        };
        site.find_scalars();
        site
    }

    fn find_scalars(&mut self) {
        let program = self.program;
        let mut places: Vec<Place> = Vec::new();
        places.extend(self.control.map(|it| build::whole(program, it)));
        places.extend(self.writes().into_iter().map(|(place, _)| place));
        places.extend(self.changed.iter().map(|&it| build::whole(program, it)));
        let in_cells = self.writes_where(|it| program.is_heap(it)).into_iter();
        places.extend(
            in_cells
                .map(|(place, _)| place)
                .filter(|it| !it.path.is_empty()),
        );
        let outer = self.scope.opened.iter();
        places.extend(
            outer
                .filter(|it| self.changed.contains(&it.variable))
                .cloned(),
        );
        places.retain(|place| {
            !place.subscripts().any(|index| self.changes(index)) && !self.is_inner_control(place)
        });
        let leaves = places
            .into_iter()
            .flat_map(|it| numeric_leaves(program, it));
        let steps = self.steps().iter();
        let texts = steps.flat_map(|step| step.operands.iter().chain(&step.assertions));
        let is_view = |part: &&Expr| {
            matches!(&part.kind, ExprKind::Call(call) if call.arguments.is_empty())
                && self.changes(part)
        };
        let views: Vec<Expr> = texts
            .flat_map(build::parts)
            .filter(is_view)
            .cloned()
            .collect();
        for leaf in leaves.map(build::read).chain(views) {
            if self.scalars.len() < MOST_SCALARS
                && program.types.range(leaf.ty).is_some()
                && let Some(atom) = self.atom(leaf)
                && !self.scalars.contains(&atom)
            {
                self.scalars.push(atom);
            }
        }
    }

    /// Whether only the FOR loops within this one assign the variable.
    pub fn is_inner_control(&self, place: &Place) -> bool {
        let counts = |step: &Step| {
            matches!(&step.statement.kind, pasver_semantics::StatementKind::Loop(it)
                if matches!(it.kind, LoopKind::For { variable, .. } if variable == place.variable))
        };
        let mut writers = self.steps()[1..]
            .iter()
            .filter(|step| step.effects.writes.contains(&place.variable))
            .peekable();
        writers.peek().is_some() && writers.all(counts)
    }

    /// The loop's own step, then those of its body.
    pub fn steps(&self) -> &'a [Step<'a>] {
        &self.outline.steps[self.outline.loops[self.index].steps.clone()]
    }

    pub fn is_touched_by(&self, step: &Step) -> bool {
        step.effects.touched().any(|it| self.changed.contains(&it))
    }

    /// The nearest steps that use or set what the loop changes: those after it, then those before.
    pub fn neighbours(&self) -> Vec<&'a Step<'a>> {
        let (steps, own) = (&self.outline.steps, &self.outline.loops[self.index].steps);
        let bears = |step: &&Step| self.is_touched_by(step);
        let later = steps[own.end..].iter().filter(bears);
        let earlier = steps[..own.start].iter().rev().filter(bears);
        Vec::from_iter(
            later
                .take(MOST_NEIGHBOURS)
                .chain(earlier.take(MOST_NEIGHBOURS)),
        )
    }

    pub fn needs_measure(&self) -> bool {
        needs_measure(self.it) && self.measure.is_none()
    }

    /// The conjuncts of the condition for going round again that can be written at the cut.
    pub fn test(&self) -> Vec<Expr> {
        let test = self.outline.test_of(self.it).map(|it| self.localised(&it));
        let conjuncts = test.iter().flat_map(Expr::conjuncts);
        conjuncts
            .filter(|it| self.scope.text(it).is_some())
            .cloned()
            .collect()
    }

    /// For each comparison within an expression, the difference of its sides, if that changes.
    pub fn differences(&mut self, expr: &Expr) -> Vec<Linear> {
        let (expr, mut all) = (self.localised(expr), Vec::new());
        for (left, right) in build::comparisons(&expr) {
            if (self.changes(left) || self.changes(right))
                && let (Some(left), Some(right)) = (self.linear(left), self.linear(right))
            {
                all.push(left.minus(&right));
            }
        }
        all
    }

    /// The expression without the saved subscripts of any WITH that is not around the loop.
    pub fn localised(&self, expr: &Expr) -> Expr {
        let is_open = |variable: VariableId| {
            let subscripts = self.scope.opened.iter().flat_map(Place::subscripts);
            subscripts
                .filter_map(Expr::place)
                .any(|place| place.variable == variable)
        };
        build::substitute(expr, |it| {
            self.outline.saved.get(&it).filter(|_| !is_open(it))
        })
    }

    /// What the body assigns, with the value where that is at hand.
    pub fn writes(&self) -> Vec<(Place, Option<Expr>)> {
        self.writes_where(|variable| self.changed.contains(&variable))
    }

    /// What it assigns through pointers that it does not change.
    pub fn writes_to_steady_cells(&self) -> Vec<(Place, Option<Expr>)> {
        let mut all =
            self.writes_where(|it| self.program.is_heap(it) && !self.program.is_counted_heap(it));
        all.retain(|(place, _)| {
            place
                .subscripts()
                .next()
                .is_some_and(|it| !self.changes(it))
        });
        all
    }

    pub fn writes_to(&self, variable: VariableId) -> Vec<(Place, Option<Expr>)> {
        self.writes_where(|it| it == variable)
    }

    fn writes_where(&self, is_wanted: impl Fn(VariableId) -> bool) -> Vec<(Place, Option<Expr>)> {
        let all = self.steps().iter().flat_map(|step| &step.writes);
        all.filter(|(place, _)| is_wanted(place.variable))
            .map(|(place, value)| {
                let mut place = place.clone();
                build::subscripts_mut(&mut place).for_each(|it| *it = self.localised(it));
                (place, value.as_ref().map(|it| self.localised(it)))
            })
            .collect()
    }

    /// The expression's value just before the loop.
    pub fn expr_at_entry(&self, expr: &Expr) -> Expr {
        build::rewrite(expr, &mut |part| match &mut unsealed::open(part).kind {
            ExprKind::Read(place) | ExprKind::Defined(place, _) if self.forgets(place.variable) => {
                unsealed::open(place).time = Time::LoopEntry;
            }
            ExprKind::Call(call) if self.program[call.callee].definition.is_some() => {
                call.time = Time::LoopEntry;
            }
            _ => {}
        })
    }

    /// A FOR loop's control variable counts as one step before its first value.
    pub fn at_entry(&mut self, form: &Linear) -> Option<Linear> {
        let mut result = Linear::number(form.constant);
        for &(atom, coefficient) in &form.terms {
            let it = self.it;
            let value = match &it.kind {
                LoopKind::For {
                    first, is_upward, ..
                } if self.is_control(atom) => {
                    let first = self
                        .expr_at_entry(&self.localised(&build::as_assertion(self.program, first)));
                    self.linear(&first)?.offset(if *is_upward { -1 } else { 1 })
                }
                _ => {
                    let before = self.expr_at_entry(&self[atom]);
                    self.atom(before)?.into()
                }
            };
            result = result.plus(coefficient, &value);
        }
        Some(result)
    }
}

pub fn needs_measure(it: &Loop) -> bool {
    it.measure.is_none() && it.must_end
}
