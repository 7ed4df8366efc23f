//! A loop, and the vocabulary in which its clauses are stated.
//!
//! An *atom* is any expression that can be written at the loop and is not taken apart: a scalar
//! place, a product, a condition or a whole quantified fact.

use pasver_semantics::{
    Arithmetic, Comparison, Expr, ExprKind, Family, Loop, LoopKind, Place, Program, Selector, Time,
    Type, TypeId, Unary, VariableId, Variables,
};
use rustc_hash::FxHashMap;

use crate::build;
use crate::clause::Clause;
use crate::linear::{Atom, Linear};
use crate::print::Scope;
use crate::survey::{Step, Survey};

/// The most scalars of one loop that get numeric candidates.
const MOST_SCALARS: usize = 48;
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
    /// The scalar places that are forgotten at the cut, those that are assigned first.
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
        for leaf in places.into_iter().flat_map(|it| leaves(program, it)) {
            if self.scalars.len() < MOST_SCALARS
                && program.types.range(leaf.ty).is_some()
                && let Some(atom) = self.atom(leaf.into())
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
        &self.survey.steps[self.survey.loops[self.index].steps.clone()]
    }

    pub fn control(&self) -> Option<VariableId> {
        match self.it.kind {
            LoopKind::For { variable, .. } => Some(variable),
            _ => None,
        }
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

    /// The expression's value just before the loop.
    pub fn expr_at_entry(&self, expr: &Expr) -> Expr {
        build::rewrite(expr, &mut |part| match &mut part.kind {
            ExprKind::Read(place) | ExprKind::Defined(place, _)
                if self.changed.contains(&place.variable) =>
            {
                place.time = Time::LoopEntry;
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
            let variable = self[atom].place().map(|place| place.variable);
            let value = match &self.it.kind {
                LoopKind::For {
                    first, is_upward, ..
                } if variable == self.control() => {
                    let first = self.expr_at_entry(&self.localised(&build::as_assertion(first)));
                    self.linear(&first)?.offset(if *is_upward { -1 } else { 1 })
                }
                _ => self.atom(self.expr_at_entry(&self[atom]))?.into(),
            };
            result = result.plus(coefficient, &value);
        }
        Some(result)
    }

    /// A scalar expression as a sum of multiples of atoms.
    pub fn linear(&mut self, expr: &Expr) -> Option<Linear> {
        let types = &self.program.types;
        types.range(expr.ty)?;
        Some(match &expr.kind {
            ExprKind::Constant(value) => Linear::number(*value),
            ExprKind::Unary(Unary::Ord | Unary::Convert, operand) => self.linear(operand)?,
            ExprKind::Unary(Unary::Succ, operand) => self.linear(operand)?.offset(1),
            ExprKind::Unary(Unary::Pred, operand) => self.linear(operand)?.offset(-1),
            ExprKind::Unary(Unary::Negate, operand) => self.linear(operand)?.times(-1),
            ExprKind::Arithmetic(Arithmetic::Add, a, b) => {
                self.linear(a)?.plus(1, &self.linear(b)?)
            }
            ExprKind::Arithmetic(Arithmetic::Subtract, a, b) => {
                self.linear(a)?.minus(&self.linear(b)?)
            }
            ExprKind::Arithmetic(Arithmetic::Multiply, a, b) if !types.is_fixed(expr.ty) => {
                match (a.constant(), b.constant()) {
                    (Some(factor), _) => self.linear(b)?.times(factor),
                    (_, Some(factor)) => self.linear(a)?.times(factor),
                    _ => self.atom(expr.clone())?.into(),
                }
            }
            ExprKind::Rescale(operand, factor, _) if factor.denominator == 1 => {
                self.linear(operand)?.times(factor.numerator)
            }
            _ => self.atom(expr.clone())?.into(),
        })
    }

    pub fn is_boolean(&self, atom: Atom) -> bool {
        self.program.types.is_boolean(self[atom].ty)
    }

    /// The changed scalars that are not Boolean.
    pub fn numbers(&self) -> Vec<Atom> {
        let scalars = self.scalars.iter().copied();
        scalars.filter(|&atom| !self.is_boolean(atom)).collect()
    }

    /// The greatest value that the types of its places allow a form; none if it has other atoms.
    pub fn greatest_by_type(&self, form: &Linear) -> Option<i64> {
        form.value(|atom| {
            let (low, high) = self.program.types.range(self[atom].place()?.ty)?;
            Some(if form.coefficient(atom) > 0 {
                high
            } else {
                low
            })
        })
    }

    /// The type in which a form's numbers are written; none if its precisions differ.
    fn unit_of(&self, form: &Linear) -> Option<TypeId> {
        let types = &self.program.types;
        let all = form.atoms().map(|atom| self[atom].ty);
        let fixed: Vec<TypeId> = all.filter(|&ty| types.is_fixed(ty)).collect();
        let is_alike = |pair: &[TypeId]| types.precision(pair[0]) == types.precision(pair[1]);
        let unit = fixed.first().copied().unwrap_or(TypeId::INTEGER);
        fixed.windows(2).all(is_alike).then_some(unit)
    }

    /// The form as a number, with what is added before what is subtracted.
    pub fn number(&self, form: &Linear) -> Option<Expr> {
        Some(self.sum(form, self.unit_of(form)?))
    }

    fn sum(&self, form: &Linear, unit: TypeId) -> Expr {
        let types = &self.program.types;
        let mut parts: Vec<(bool, Expr)> = Vec::new();
        for &(atom, coefficient) in &form.terms {
            let mut part = self[atom].clone();
            if types.precision(part.ty).is_none() {
                part = build::ord(part);
            }
            // An integer among fixed-point values counts steps of their precision.
            let scale = if types.is_fixed(part.ty) {
                TypeId::INTEGER
            } else {
                unit
            };
            if coefficient.abs() != 1 || scale != TypeId::INTEGER {
                let factor = build::constant(coefficient.abs(), scale);
                part = build::arithmetic(Arithmetic::Multiply, factor, part);
            }
            parts.push((coefficient < 0, part));
        }
        parts.sort_by_key(|part| part.0);
        if form.constant != 0 {
            let magnitude = build::constant(form.constant.abs(), unit);
            let leads = form.constant > 0 && parts.iter().all(|part| part.0);
            let place = if leads { 0 } else { parts.len() };
            parts.insert(place, (form.constant < 0, magnitude));
        }
        let add = |total: Option<Expr>, (is_negative, part): (bool, Expr)| {
            Some(match (total, is_negative) {
                (None, false) => part,
                (None, true) => match part.constant() {
                    Some(value) => build::constant(-value, unit),
                    None => build::unary(Unary::Negate, part, TypeId::INTEGER),
                },
                (Some(total), false) => build::arithmetic(Arithmetic::Add, total, part),
                (Some(total), true) => build::arithmetic(Arithmetic::Subtract, total, part),
            })
        };
        let total = parts.into_iter().fold(None, add);
        total.unwrap_or_else(|| build::constant(0, unit))
    }

    /// The form as a value of an ordinal type's family.
    pub fn ordinal(&self, form: &Linear, ty: TypeId) -> Option<Expr> {
        let family = self.program.types.family(ty)?;
        let ty = self.program.types.whole(family);
        match (&form.terms[..], form.constant) {
            _ if family == Family::Integer => {
                self.number(form).filter(|_| self.unit_of(form) == Some(ty))
            }
            ([], value) => Some(build::constant(value, ty)),
            (&[(atom, 1)], offset) if self.program.types.family(self[atom].ty) == Some(family) => {
                match offset {
                    0 => Some(self[atom].clone()),
                    1 => Some(build::unary(Unary::Succ, self[atom].clone(), ty)),
                    -1 => Some(build::unary(Unary::Pred, self[atom].clone(), ty)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// `form <= 0` or `form = 0`, with the first thing that changes on the left.
    pub fn comparison(&self, form: &Linear, is_equation: bool) -> Option<Expr> {
        let unit = self.unit_of(form)?;
        let lead = form.terms.iter().find(|term| self.changes(&self[term.0]));
        let &(lead, coefficient) = lead.or(form.terms.first())?;
        let form = form.times(coefficient.signum());
        let mut left = form.without_constant();
        left.terms
            .retain(|term| term.1 > 0 && (term.0 == lead || self.changes(&self[term.0])));
        let right = left.minus(&form);
        let can_be_strict = !right.terms.is_empty() && unit == TypeId::INTEGER;
        let (op, right) = match (coefficient > 0, right.constant) {
            _ if is_equation => (Comparison::Equal, right),
            (true, -1) if can_be_strict => (Comparison::Less, right.offset(1)),
            (false, 1) if can_be_strict => (Comparison::Greater, right.offset(-1)),
            (true, _) => (Comparison::AtMost, right),
            (false, _) => (Comparison::AtLeast, right),
        };
        let ty = self[lead].ty;
        if left == lead.into()
            && let Some(right) = self.ordinal(&right, ty)
            && self.scope.text(&right).is_some()
        {
            return Some(build::compare(op, self[lead].clone(), right));
        }
        let (left, right) = (self.sum(&left, unit), self.sum(&right, unit));
        Some(build::compare(op, left, right))
    }
}

impl std::ops::Index<Atom> for Site<'_> {
    type Output = Expr;

    fn index(&self, atom: Atom) -> &Expr {
        &self.atoms[atom.0]
    }
}

pub fn needs_measure(it: &Loop) -> bool {
    it.measure.is_none() && !it.is_infinite && !matches!(it.kind, LoopKind::For { .. })
}

/// The parts of a place that are not records.
pub fn leaves(program: &Program, place: Place) -> Vec<Place> {
    let Type::Record { fields, .. } = &program.types[place.ty] else {
        return vec![place];
    };
    let field = |index| build::select(program, place.clone(), Selector::Field(index));
    (0..fields.len())
        .flat_map(|index| leaves(program, field(index)))
        .collect()
}
