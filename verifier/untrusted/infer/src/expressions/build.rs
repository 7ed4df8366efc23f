//! Making and rewriting assertions. They are only tried out: what is found is read again as text.

use pasver_semantics::{
    Arithmetic, Assertion, Comparison, Expr, ExprKind, ITEMS, Int, Logic, Place, Primitive,
    Program, Quantified, Real, RealOperation, Selector, Time, TypeId, Unary, VariableId, unsealed,
};
use pasver_syntax::Span;

fn make(kind: ExprKind, ty: TypeId) -> Expr {
    unsealed::expr(kind, ty, Span::default())
}

pub fn is_free_pascal(program: &Program) -> bool {
    program.mode.is_some()
}

pub fn constant(value: Int, ty: TypeId) -> Expr {
    make(ExprKind::Constant(value), ty)
}

pub fn number(value: Int) -> Expr {
    constant(value, TypeId::INTEGER)
}

pub fn truth(value: bool) -> Expr {
    constant(value.into(), TypeId::BOOLEAN)
}

/// A whole number as a real of this type.
pub fn real(value: Int, ty: TypeId) -> Expr {
    let constant = RealOperation::Constant(Real::of_integer(value));
    make(ExprKind::Apply(Primitive::Real(constant), Vec::new()), ty)
}

pub fn whole(program: &Program, variable: VariableId) -> Place {
    Place::whole(program, variable, Span::default())
}

pub fn read(place: Place) -> Expr {
    let (ty, span) = (place.ty, place.span);
    unsealed::expr(ExprKind::Read(place), ty, span)
}

pub fn select(program: &Program, mut place: Place, selector: Selector) -> Place {
    let node = unsealed::open(&mut place);
    node.ty = program.types.selected(node.ty, &selector);
    node.path.push(selector);
    place
}

/// The place that the first `length` selectors lead to.
pub fn prefix(program: &Program, place: &Place, length: usize) -> Place {
    let selectors = place.path[..length].iter().cloned();
    selectors.fold(whole(program, place.variable), |outer, selector| {
        select(program, outer, selector)
    })
}

pub fn arithmetic(op: Arithmetic, left: Expr, right: Expr) -> Expr {
    let (kind, ty) = (
        ExprKind::Arithmetic(op, left.into(), right.into()),
        TypeId::INTEGER,
    );
    make(kind, ty)
}

pub fn unary(op: Unary, operand: Expr, ty: TypeId) -> Expr {
    make(ExprKind::Unary(op, operand.into()), ty)
}

pub fn ord(operand: Expr) -> Expr {
    unary(Unary::Ord, operand, TypeId::INTEGER)
}

pub fn compare(op: Comparison, left: Expr, right: Expr) -> Expr {
    let kind = ExprKind::Compare(op, left.into(), right.into());
    make(kind, TypeId::BOOLEAN)
}

pub fn logic(op: Logic, left: Expr, right: Expr) -> Expr {
    let kind = ExprKind::Logic(op, left.into(), right.into());
    make(kind, TypeId::BOOLEAN)
}

pub fn implies(premise: Expr, conclusion: Expr) -> Expr {
    logic(Logic::Implies, premise, conclusion)
}

pub fn conjunction(parts: impl IntoIterator<Item = Expr>) -> Option<Expr> {
    parts.into_iter().reduce(|a, b| logic(Logic::And, a, b))
}

pub fn conditional(test: Expr, yes: Expr, no: Expr) -> Expr {
    let ty = yes.ty;
    make(
        ExprKind::Conditional(test.into(), yes.into(), no.into()),
        ty,
    )
}

/// The items of a sequence are named by the sequence.
pub fn defined(program: &Program, mut place: Place, range: Option<(Expr, Expr)>) -> Expr {
    if let Some((container, Selector::Field(ITEMS, _))) = program.steps(&place).last()
        && program.types.sequence(container).is_some()
    {
        place = prefix(program, &place, place.path.len() - 1);
    }
    make(
        ExprKind::Defined(place, range.map(Box::new)),
        TypeId::BOOLEAN,
    )
}

pub fn for_all(variable: VariableId, (low, high): (Expr, Expr), body: Expr) -> Expr {
    let quantified = Quantified {
        variable,
        low,
        high,
        is_universal: true,
        body,
    };
    make(ExprKind::Quantified(quantified.into()), TypeId::BOOLEAN)
}

/// The negation, pushed inward.
pub fn not(program: &Program, expr: &Expr) -> Expr {
    use Comparison::*;
    let (left, right) = match &expr.kind {
        ExprKind::Unary(Unary::Not, operand) => return (**operand).clone(),
        ExprKind::Logic(Logic::Or, a, b) => {
            return logic(Logic::And, not(program, a), not(program, b));
        }
        ExprKind::Logic(Logic::And, a, b) => {
            return logic(Logic::Or, not(program, a), not(program, b));
        }
        ExprKind::Compare(_, a, b)
            if program.types.range(a.ty).is_some() || program.types.is_pointer(a.ty) =>
        {
            (a, b)
        }
        _ => return unary(Unary::Not, expr.clone(), TypeId::BOOLEAN),
    };
    let op = match expr.kind {
        ExprKind::Compare(Equal, ..) => NotEqual,
        ExprKind::Compare(NotEqual, ..) => Equal,
        ExprKind::Compare(Less, ..) => AtLeast,
        ExprKind::Compare(AtMost, ..) => Greater,
        ExprKind::Compare(Greater, ..) => AtMost,
        _ => Less,
    };
    compare(op, (**left).clone(), (**right).clone())
}

pub fn subscripts_mut(place: &mut Place) -> impl Iterator<Item = &mut Expr> {
    unsealed::open(place)
        .path
        .iter_mut()
        .filter_map(|selector| match selector {
            Selector::Index(index) => Some(index),
            Selector::Field(..) => None,
        })
}

/// A copy in which `change` has been applied to every part, innermost first.
pub fn rewrite(expr: &Expr, change: &mut impl FnMut(&mut Expr)) -> Expr {
    fn apply(expr: &mut Expr, change: &mut impl FnMut(&mut Expr)) {
        for part in unsealed::parts(expr) {
            apply(part, change);
        }
        change(expr);
    }
    let mut copy = expr.clone();
    apply(&mut copy, change);
    copy
}

/// A copy in which each whole variable that has a value is replaced by it.
pub fn substitute<'a>(expr: &Expr, value_of: impl Fn(VariableId) -> Option<&'a Expr>) -> Expr {
    rewrite(expr, &mut |part| {
        let (ExprKind::Read(place) | ExprKind::Defined(place, _)) = &mut unsealed::open(part).kind
        else {
            return;
        };
        let Some(value) = value_of(place.variable) else {
            return;
        };
        if let Some(outer) = value.place() {
            let place = unsealed::open(place);
            place.variable = outer.variable;
            place.path.splice(0..0, outer.path.iter().cloned());
            place.span = Span::default();
        } else if part.place().is_some_and(|place| place.path.is_empty()) {
            *part = value.clone();
        }
    })
}

/// The same expression as an assertion would state it: nothing runs, and no range is checked.
pub fn as_assertion(program: &Program, expr: &Expr) -> Expr {
    let types = &program.types;
    rewrite(&Assertion::from(expr.clone()), &mut |part| {
        *part = match &part.kind {
            // What becomes a character or an enumeration's constant stays converted.
            ExprKind::Unary(Unary::Convert, operand)
                if part.ty != TypeId::CHAR && types.family(part.ty) == types.family(operand.ty) =>
            {
                (**operand).clone()
            }
            ExprKind::Conditional(a, b, c)
                if part.ty == TypeId::BOOLEAN && c.constant() == Some(0) =>
            {
                logic(Logic::And, (**a).clone(), (**b).clone()).at(part.span)
            }
            ExprKind::Conditional(a, b, c)
                if part.ty == TypeId::BOOLEAN && b.constant() == Some(1) =>
            {
                logic(Logic::Or, (**a).clone(), (**c).clone()).at(part.span)
            }
            _ => return,
        };
    })
}

pub fn size(expr: &Expr) -> usize {
    let mut count = 0;
    expr.walk(&mut |_| count += 1);
    count
}

/// The expression and all within it.
pub fn parts(expr: &Expr) -> Vec<&Expr> {
    let mut all = Vec::new();
    expr.walk(&mut |part| all.push(part));
    all
}

pub fn has_defined(expr: &Expr) -> bool {
    let is_defined = |part: &&Expr| matches!(part.kind, ExprKind::Defined(..));
    parts(expr).iter().any(is_defined)
}

pub fn has_quantifier(expr: &Expr) -> bool {
    let is_quantified = |part: &&Expr| matches!(part.kind, ExprKind::Quantified(_));
    parts(expr).iter().any(is_quantified)
}

pub fn has_entry(expr: &Expr) -> bool {
    let places = expr.places();
    places.iter().any(|place| place.time == Time::LoopEntry)
}

/// The two sides of each comparison within an expression.
pub fn comparisons(expr: &Expr) -> Vec<(&Expr, &Expr)> {
    let mut all = Vec::new();
    expr.walk(&mut |part| {
        if let ExprKind::Compare(_, left, right) = &part.kind {
            all.push((&**left, &**right));
        }
    });
    all
}
