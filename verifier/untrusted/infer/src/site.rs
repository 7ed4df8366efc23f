//! A loop, and the vocabulary in which its clauses are stated.
//!
//! An *atom* is any expression that can be written at the loop and is not taken apart: a scalar
//! place, a product, a condition or a whole quantified fact.

use pasver_semantics::{
    Expr, ExprKind, Loop, LoopKind, Place, Program, Selector, Tag, Time, Type, VariableId,
    Variables, unsealed,
};
use rustc_hash::FxHashMap;

use crate::build;
use crate::clause::Clause;
use crate::linear::{Atom, Linear};
use crate::print::Scope;
use crate::survey::{Step, Survey};

/// The most scalars of one loop that get numeric candidates.
const MOST_SCALARS: usize = 400;
/// The largest expression that becomes an atom.
const LARGEST_ATOM: usize = 200;

pub struct Site<'a> {
    pub survey: &'a Survey<'a>,
    pub program: &'a Program,
    pub index: usize,
    pub it: &'a Loop,
    pub scope: Scope<'a>,
    /// What is forgotten at the cut.
    pub changed: Variables,
    /// Whether it has a written STATE, and so may get only what a measure can need.
    pub is_closed: bool,
    /// The scalar places and abstraction functions whose values are forgotten at the cut.
    pub scalars: Vec<Atom>,
    /// The clauses that have been shown to hold, the plainest first.
    pub known: Vec<Clause>,
    pub measure: Option<Expr>,
    atoms: Vec<Expr>,
    by_text: FxHashMap<String, Atom>,
}

impl<'a> Site<'a> {
    pub fn new(survey: &'a Survey<'a>, index: usize, avoided: &'a [String]) -> Site<'a> {
        let (program, surveyed) = (survey.program, &survey.loops[index]);
        let mut changed = Variables::new();
        for step in &survey.steps[surveyed.steps.clone()] {
            changed.extend(&step.effects.writes);
            if step.effects.waits {
                changed.extend(program.shared_variables(survey.block));
            }
        }
        let mut site = Site {
            survey,
            program,
            index,
            it: surveyed.it,
            scope: Scope {
                program,
                block: survey.block,
                variables: &survey.nameable,
                opened: surveyed.opened.clone(),
                avoided,
            },
            changed,
            is_closed: false,
            scalars: Vec::new(),
            known: Vec::new(),
            measure: None,
            atoms: Vec::new(),
            by_text: FxHashMap::default(),
        };
        site.find_scalars();
        site
    }

    fn find_scalars(&mut self) {
        let program = self.program;
        let mut places: Vec<Place> = Vec::new();
        places.extend(self.control().map(|it| build::whole(program, it)));
        places.extend(self.writes().into_iter().map(|(place, _)| place));
        places.extend(self.changed.iter().map(|&it| build::whole(program, it)));
        let outer = self.scope.opened.iter();
        places.extend(
            outer
                .filter(|it| self.changed.contains(&it.variable))
                .cloned(),
        );
        places.retain(|place| {
            !place.subscripts().any(|index| self.changes(index)) && !self.is_inner_control(place)
        });
        let leaves = places.into_iter().flat_map(|it| leaves(program, it));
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

    /// Puts first the scalars that mention these variables, since only the first few are paired.
    pub fn attend_to(&mut self, variables: &Variables) {
        let mut scalars = std::mem::take(&mut self.scalars);
        scalars.sort_by_cached_key(|&atom| {
            !self.is_control(atom) && self.program.mentions(&self[atom]).is_disjoint(variables)
        });
        self.scalars = scalars;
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
        &self.survey.steps[self.survey.loops[self.index].steps.clone()]
    }

    pub fn control(&self) -> Option<VariableId> {
        match self.it.kind {
            LoopKind::For { variable, .. } => Some(variable),
            _ => None,
        }
    }

    pub fn is_control(&self, atom: Atom) -> bool {
        let variable = self[atom].place().map(|place| place.variable);
        variable.is_some() && variable == self.control()
    }

    pub fn needs_measure(&self) -> bool {
        needs_measure(self.it) && self.measure.is_none()
    }

    /// The conjuncts of the condition for going round again that can be written at the cut.
    pub fn test(&self) -> Vec<Expr> {
        let test = self.survey.test_of(self.it).map(|it| self.localised(&it));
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
            self.survey.saved.get(&it).filter(|_| !is_open(it))
        })
    }

    /// What the body assigns, with the value where that is at hand.
    pub fn writes(&self) -> Vec<(Place, Option<Expr>)> {
        self.writes_where(|variable| self.changed.contains(&variable))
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

    /// Whether an expression's value can differ between circuits.
    pub fn changes(&self, expr: &Expr) -> bool {
        let is_now = |place: &&Place| place.time == Time::Now;
        let places = expr.places().into_iter().filter(is_now);
        let calls = expr.calls().into_iter().filter(|it| it.time == Time::Now);
        let state = calls.flat_map(|call| &self.program[call.callee].definition);
        places
            .map(|place| place.variable)
            .chain(state.flat_map(|definition| definition.state.iter().copied()))
            .any(|variable| self.changed.contains(&variable))
    }

    pub fn form_changes(&self, form: &Linear) -> bool {
        form.atoms().any(|atom| self.changes(&self[atom]))
    }

    /// None if the expression cannot be written here.
    pub fn atom(&mut self, expr: Expr) -> Option<Atom> {
        if build::size(&expr) > LARGEST_ATOM {
            return None;
        }
        let next = Atom(self.atoms.len());
        let atom = *self.by_text.entry(self.scope.text(&expr)?).or_insert(next);
        self.atoms.extend((atom == next).then_some(expr));
        Some(atom)
    }

    pub fn knows(&self, fact: &Expr) -> bool {
        let atom = self.scope.text(fact).and_then(|it| self.by_text.get(&it));
        atom.is_some_and(|&atom| self.known.contains(&Clause::fact(None, atom)))
    }

    /// The expression's value just before the loop.
    pub fn expr_at_entry(&self, expr: &Expr) -> Expr {
        build::rewrite(expr, &mut |part| match &mut unsealed::open(part).kind {
            ExprKind::Read(place) | ExprKind::Defined(place, _)
                if self.changed.contains(&place.variable) =>
            {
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
            let value = match &self.it.kind {
                LoopKind::For {
                    first, is_upward, ..
                } if self.is_control(atom) => {
                    let first = self
                        .expr_at_entry(&self.localised(&build::as_assertion(self.program, first)));
                    self.linear(&first)?.offset(if *is_upward { -1 } else { 1 })
                }
                _ => self.atom(self.expr_at_entry(&self[atom]))?.into(),
            };
            result = result.plus(coefficient, &value);
        }
        Some(result)
    }

    pub fn is_boolean(&self, atom: Atom) -> bool {
        self.program.types.is_boolean(self[atom].ty)
    }

    /// The changed scalars that are not Boolean.
    pub fn numbers(&self) -> Vec<Atom> {
        let scalars = self.scalars.iter().copied();
        scalars.filter(|&atom| !self.is_boolean(atom)).collect()
    }
}

impl std::ops::Index<Atom> for Site<'_> {
    type Output = Expr;

    fn index(&self, atom: Atom) -> &Expr {
        &self.atoms[atom.0]
    }
}

pub fn needs_measure(it: &Loop) -> bool {
    it.measure.is_none() && it.must_end
}

/// The parts of a place that are not records.
pub fn leaves(program: &Program, place: Place) -> Vec<Place> {
    let Type::Record { fields, .. } = &program.types[place.ty] else {
        return vec![place];
    };
    let field = |index| build::select(program, place.clone(), Selector::Field(index, Tag::Ignored));
    (0..fields.len())
        .flat_map(|index| leaves(program, field(index)))
        .collect()
}
