//! Which failures stop the program that Free Pascal builds with `-Cr -Co -Sa`.
//!
//! Many of our checks are stricter than the compiler's: it lets a program read what is undefined, or
//! a short string beyond its length. In doubt the answer is no.

use pasver_interpreter::Trap;
use pasver_semantics::{
    Arithmetic, Comparison, Condition, Expr, ExprKind, Fit, Int, Origin, Place, Primitive,
};
use pasver_semantics::{Family, LoopKind, StatementKind, TypeId, Unary};
use pasver_semantics::{Program, SequenceKind, SequenceOperation, Statement};
use pasver_syntax::Span;
use pasver_vcgen::Loaded;

/// The library routines that stop on every argument that their models exclude.
const STRICT_ROUTINES: [&str; 4] = ["Sqrt", "Ln", "Log10", "Log2"];

/// `value` is the latest that had to lie within bounds.
pub fn is_noticed(loaded: &Loaded, trap: &Trap, value: Int) -> bool {
    let program = &loaded.program;
    let written = program
        .blocks
        .iter()
        .filter(|it| matches!(it.origin, Origin::Written) && !it.is_ghost);
    let statements = Vec::from_iter(written.flat_map(|it| Statement::all_within(&it.body)));
    let place = trap
        .related
        .filter(|_| trap.kind == "entry")
        .unwrap_or(trap.span);
    let around = Vec::from_iter(statements.into_iter().filter(|it| it.span.holds(place)));
    let is_ghost = around
        .iter()
        .any(|it| matches!(it.kind, StatementKind::Proof(_)));
    let mut operands = around.iter().flat_map(|it| it.operands());
    // Under `{$B+}` we evaluate the other side of a connective, and the compiler drops that too.
    let text = loaded.sources.files()[loaded.sources.range(place).0]
        .text
        .to_ascii_lowercase();
    let is_complete = text.contains("$b+") || text.contains("$booleval");
    let is_dropped = |part: &Expr| {
        (is_complete || part.span.holds(place)) && part.span != place && is_foregone(program, part)
    };
    // A handler takes a run-time error too.
    let is_handler = |it: &Statement| matches!(&it.kind, StatementKind::Try(it) if it.handles && it.message.is_some());
    let mut all = program
        .blocks
        .iter()
        .flat_map(|it| Statement::all_within(&it.body));
    let may_be_caught =
        all.clone().any(is_handler) && (trap.kind != "exception" || all.any(may_replace_exception));
    if program.mode.is_none()
        || is_ghost
        || may_be_caught
        || operands.any(|it| has_part(it, is_dropped))
    {
        return false;
    }
    let is_on = |letter, name| !is_turned_off(loaded, place, letter, name);
    let mut statements = around.into_iter();
    match trap.kind {
        "divisor" => true,
        "raise" => true,
"exception" => trap.is_unhandled_exception(),
        "assert" => {
            is_on('c', "assertions")
                && statements.any(
                    |it| matches!(&it.kind, StatementKind::Require(test) if test.span == place && !has_reals(test)),
                )
        }
        "entry" => statements.flat_map(Statement::calls).any(|call| {
            let callee = &program[call.callee];
            call.span == place
                && matches!(callee.origin, Origin::Library)
                && STRICT_ROUTINES.contains(&&*callee.name)
        }),
        "subscript" => {
            is_on('r', "rangechecks")
                && statements.any(|it| checks_subscript(program, it, place, value))
        }
        "range" | "overflow" => {
            let is_checked = |it: &Statement| {
                // In this mode the compiler checks no bound of a FOR loop.
                let is_for = matches!(&it.kind, StatementKind::Loop(it) if matches!(it.kind, LoopKind::For { .. }));
                let mut operands = it.operands().into_iter();
                !(is_for && program.mode == Some("iso")) && operands.any(|it| {
                    checks_value(program, it, &mut Vec::new(), (place, value)) == Some(true)
                })
            };
            is_on('r', "rangechecks")
                && (trap.kind == "range" || is_on('q', "overflowchecks"))
                && statements.any(is_checked)
        }
        _ => false,
    }
}

/// Whether it is the guard that a `finally` part gets if it may throw.
fn may_replace_exception(statement: &Statement) -> bool {
    let StatementKind::Try(it) = &statement.kind else {
        return false;
    };
    let mut within = it.arms.iter().flat_map(|arm| Statement::all_within(&arm.1));
    !it.handles && within.any(|it| matches!(it.kind, StatementKind::Raise))
}

pub fn has_part(expr: &Expr, is_it: impl Fn(&Expr) -> bool) -> bool {
    let mut is_found = false;
    expr.walk(&mut |part| is_found |= is_it(part));
    is_found
}

/// The compiled program may compute these with more digits, or fewer.
fn has_reals(expr: &Expr) -> bool {
    has_part(expr, |it| {
        matches!(it.kind, ExprKind::Apply(Primitive::Real(_), _))
    })
}

/// Whether it compares with a constant that decides it by the other operand's type. The compiler then
/// drops that operand.
fn is_foregone(program: &Program, expr: &Expr) -> bool {
    use Comparison::{AtLeast, AtMost, Greater, Less};
    let ExprKind::Compare(op, a, b) = &expr.kind else {
        return false;
    };
    let (mut operand, constant, is_left) = match (a.bare().constant(), b.bare().constant()) {
        (_, Some(constant)) => (a.bare(), constant, true),
        (Some(constant), _) => (b.bare(), constant, false),
        _ => return false,
    };
    let decides = |(low, high): (Int, Int)| match (op, is_left) {
        (Less | AtLeast, true) | (Greater | AtMost, false) => constant <= low || constant > high,
        (Greater | AtMost, true) | (Less | AtLeast, false) => constant < low || constant >= high,
        _ => constant < low || constant > high,
    };
    while !program.types.range(operand.ty).is_some_and(decides) {
        match &operand.kind {
            ExprKind::Unary(Unary::Convert | Unary::Ord | Unary::Wrap, it) => operand = it.bare(),
            _ => return false,
        }
    }
    true
}

fn checks_subscript(program: &Program, statement: &Statement, span: Span, value: Int) -> bool {
    let mut places = Vec::from_iter(statement.operands().into_iter().flat_map(Expr::places));
    match &statement.kind {
        StatementKind::Assign(target, _) => places.push(target),
        StatementKind::With(with) => {
            return with.subscripts.iter().any(|it| it.1.span == span)
                && with
                    .records
                    .iter()
                    .all(|it| !is_in_short_string(program, it));
        }
        _ => {}
    }
    let is_it = |it: &&Place| it.span == span || it.subscripts().any(|it| it.span == span);
    places.into_iter().filter(is_it).any(|place| {
        let capacity = program
            .steps(place)
            .filter_map(|it| program.types.sequence(it.0))
            .last();
        match capacity.filter(|_| is_in_short_string(program, place)) {
            _ if place.path.is_empty() => false,
            Some(it) => place.span != span && !(0..=it.capacity).contains(&value),
            None => true,
        }
    })
}

/// A constant string counts as one, whatever its type here.
fn is_in_short_string(program: &Program, place: &Place) -> bool {
    let mut sequences = program
        .steps(place)
        .filter_map(|it| program.types.sequence(it.0));
    sequences.any(|it| {
        it.kind == SequenceKind::ShortString
            || it.is_string() && program[place.variable].name == "constant"
    })
}

/// Whether the compiler too makes the first check that the value with this text fails; none if the
/// tree has no such check. `users` are the operations around the tree, innermost last.
fn checks_value<'e>(
    program: &Program,
    expr: &'e Expr,
    users: &mut Vec<&'e Expr>,
    failed: (Span, Int),
) -> Option<bool> {
    let ExprKind::Check(check) = &expr.kind else {
        users.push(expr);
        let mut parts = expr.parts().into_iter();
        let is_checked = parts.find_map(|it| checks_value(program, it, users, failed));
        users.pop();
        return is_checked;
    };
    let is_failed = |ty| program.types.range(ty).is_some() && !program.types.holds(ty, failed.1);
    // Past an unchecked fault, the compiler trusts the value's type, or has another value.
    let inner = checks_value(program, &check.value, users, failed);
    let is_it = |ty| check.value.span == failed.0 && is_failed(ty);
    inner.or_else(|| match check.condition {
        // Only a wide miss is certain if it comes from a real.
        Condition::Within(ty, _)
            if is_it(ty) && has_reals(&check.value) && program.types.holds(ty, failed.1 / 2) =>
        {
            Some(false)
        }
        Condition::Within(ty, fit) if is_it(ty) => Some(is_made_by_compiler(
            program,
            &check.value,
            (ty, fit),
            users,
            failed.1,
        )),
        _ => None,
    })
}

fn is_made_by_compiler(
    program: &Program,
    value: &Expr,
    (ty, fit): (TypeId, Fit),
    users: &[&Expr],
    number: Int,
) -> bool {
    use Arithmetic::{Add, Div, Multiply, Subtract};
    let kinds = Vec::from_iter(users.iter().rev().take(2).map(|it| &it.kind));
    let is_arithmetic = |it: &ExprKind| {
        matches!(
            it,
            ExprKind::Arithmetic(Add | Subtract | Multiply | Div, ..)
                | ExprKind::Unary(Unary::Negate, _)
        )
    };
    // We demand that these keep to their operand's type, and the compiler does not.
    let is_computed_wide = value.bare().ty == ty
        && program.types.family(ty) == Some(Family::Integer)
        && matches!(
            value.bare().kind,
            ExprKind::Unary(Unary::Succ | Unary::Pred, _)
                | ExprKind::Apply(
                    Primitive::Bits(_) | Primitive::ShiftLeft | Primitive::ShiftRight,
                    _
                )
        );
    match (fit, &kinds[..]) {
        _ if is_computed_wide => false,
        (_, [ExprKind::Unary(Unary::Convert, _), ExprKind::In(..)]) => {
            program.types.format(ty).bits == 32
        }
        (_, [ExprKind::Unary(Unary::Convert, _), ExprKind::Set(_)]) => !(0..=255).contains(&number),
        // That is `chr`, since a cast to Char wraps first.
        (_, [ExprKind::Unary(Unary::Convert, _), ..]) if ty == TypeId::CHAR => true,
        // Most conversions stand for what we demand beyond the compiler.
        (_, [ExprKind::Unary(Unary::Convert, _), ..]) => false,
        (Fit::Overflow, _) if is_arithmetic(&value.bare().kind) => true,
        (Fit::Overflow, [user, ..]) => {
            let converts = matches!(
                user,
                ExprKind::Arithmetic(Add | Subtract | Multiply | Div, ..)
                    | ExprKind::Apply(Primitive::Remainder, _)
            );
            converts && value.place().is_some()
        }
        (
            Fit::Range,
            [
                ExprKind::Apply(Primitive::Sequence(SequenceOperation::Resize), _),
                ..,
            ],
        ) => program
            .types
            .sequence(users[users.len() - 1].ty)
            .is_some_and(|it| !it.is_string()),
        (Fit::Range, [ExprKind::Call(call), ..]) => {
            !matches!(program[call.callee].origin, Origin::Library)
        }
        (Fit::Range, [ExprKind::Apply(..) | ExprKind::Set(_), ..]) => false,
        (Fit::Range, _) => ty != TypeId::BOOLEAN,
        _ => false,
    }
}

/// Whether the latest directive for a switch, before this place in its file, turns it off.
fn is_turned_off(loaded: &Loaded, place: Span, letter: char, name: &str) -> bool {
    let (file, range) = loaded.sources.range(place);
    let before = loaded.sources.files()[file].text[..range.start].to_ascii_lowercase();
    let (mut is_off, mut saved) = (false, Vec::new());
    for directive in before.replace("(*$", "{$").split("{$").skip(1) {
        let text = directive.split(['}', '*']).next().unwrap_or_default();
        let mut words = text
            .split([' ', ','])
            .filter(|it| !it.is_empty())
            .peekable();
        match words.peek().copied().unwrap_or_default() {
            "push" => saved.push(is_off),
            "pop" => is_off = saved.pop().unwrap_or(is_off),
            first if first.starts_with(name) => is_off = text.contains("off") || text.contains('-'),
            _ => {
                let signs = words.filter_map(|it| it.strip_prefix(letter));
                is_off = signs.fold(is_off, |is_off, sign| sign == "-" || is_off && sign != "+");
            }
        }
    }
    is_off
}
