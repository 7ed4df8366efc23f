//! Notes for failures that come from where Pascal-F differs from what people expect.

use std::collections::BTreeSet;

use pasver_certificates::{Op, Table, Term};
use pasver_prover::{Model, Value};
use pasver_semantics::{Arithmetic, BlockId, Comparison, Effects, Expr, ExprKind, Int, Logic};
use pasver_semantics::{Program, Statement, Type, Unary, VariableId, VariableKind};
use pasver_syntax::Span;

use pasver_notes::{Note, Notes};
use pasver_vcgen::{Loaded, NEGATIVE_MOD, Reason};

use super::wording::{excerpt, partial_input};
use crate::finding::Finding;

pub enum Advice {
    /// The whole cause, beside which remarks on loops and calls would mislead.
    Cause(String),
    /// One way out among others.
    Option(String),
    /// Either of those, which this clause after the heading of this block would follow.
    Clause(Box<Advice>, BlockId, String),
}

impl Advice {
    pub fn add_to(self, finding: &mut Finding) {
        match self {
            Advice::Cause(help) => {
                finding.pitfalls.push(help.clone());
                (finding.help, finding.notes) = (Some(help), Vec::new());
            }
            Advice::Option(help) => {
                finding.pitfalls.push(help.clone());
                match &finding.help {
                    None => finding.help = Some(help),
                    Some(other) => finding.notes.extend((*other != help).then_some(help)),
                }
            }
            Advice::Clause(advice, block, clause) => {
                finding.missing.push((block, clause));
                advice.add_to(finding);
            }
        }
    }

    fn is_cause(&self) -> bool {
        match self {
            Advice::Clause(advice, ..) => advice.is_cause(),
            other => matches!(other, Advice::Cause(_)),
        }
    }

    fn by_clause(self, block: BlockId, clause: String) -> Advice {
        Advice::Clause(Box::new(self), block, clause)
    }
}

/// `is_inherited` says that the goal depends on what other code left in its variable.
pub fn advice(
    loaded: &Loaded,
    block: BlockId,
    notes: &Notes,
    note: &Note,
    is_inherited: bool,
) -> Option<Advice> {
    let program = &loaded.program;
    if program.mode.is_some() {
        return None;
    }
    let of_kind = match note.reason {
        Reason::Overflow(_) => wide_operand(loaded, block, note),
        Reason::InputDefined(callee, input) => output_that_is_read(program, callee, input),
        Reason::Defined => value_argument(loaded, block, note),
        _ => None,
    };
    let variable = undefined_variable(notes, note).filter(|_| is_inherited);
    match of_kind {
        Some(advice) if advice.is_cause() => Some(advice),
        of_kind => variable
            .and_then(|it| missing_invariant(program, block, it))
            .or(of_kind),
    }
}

/// The variable that a goal requires to be defined.
pub fn undefined_variable(notes: &Notes, note: &Note) -> Option<VariableId> {
    let mut seen = note.observations.iter().map(|&it| &notes.observations[it]);
    match note.reason {
        Reason::Defined => seen.find(|it| it.span == note.span).map(|it| it.variable),
        Reason::InputDefined(_, variable) | Reason::OutputDefined(variable) => Some(variable),
        _ => None,
    }
}

/// The outermost expression of a block's code that has this text.
fn expression_at(program: &Program, block: BlockId, span: Span) -> Option<&Expr> {
    let mut found = None;
    for statement in Statement::all_within(&program[block].body) {
        for operand in statement
            .operands()
            .into_iter()
            .filter(|it| it.span.holds(span))
        {
            operand.walk(&mut |part| found = found.or((part.span == span).then_some(part)));
        }
    }
    found
}

/// A constant, a variable or a function's result may be wider than an operand.
fn wide_operand(loaded: &Loaded, block: BlockId, note: &Note) -> Option<Advice> {
    let program = &loaded.program;
    let operand = expression_at(program, block, note.span)?.bare();
    let (low, high) = program.machine.integers();
    let rule = format!("every operand has 16 bits in Pascal-F, and must lie in {low}..{high}");
    let (text, types) = (excerpt(loaded, note.span), &program.types);
    let is_wide = types
        .range(operand.ty)
        .is_some_and(|it| it.0 < low || it.1 > high);
    match operand.kind {
        _ if types.is_fixed(operand.ty) => None,
        ExprKind::Constant(_) => Some(Advice::Cause(format!(
            "{rule}, even in a comparison; `{text}` can only be assigned or passed, so count in a narrower range or in two parts"
        ))),
        ExprKind::Read(_) | ExprKind::Call(_) if is_wide => Some(Advice::Option(format!(
            "{rule}, though the type of `{text}` is wider; narrow the type, or split it into two parts, such as bytes"
        ))),
        _ => None,
    }
}

/// Any read makes a variable an input, even one that follows its assignment.
fn output_that_is_read(program: &Program, callee: BlockId, input: VariableId) -> Option<Advice> {
    let first_use = Statement::all_within(&program[callee].body)
        .into_iter()
        .find_map(|statement| {
            let mut effects = Effects::default();
            program.add_statement(statement, &mut effects);
            let (is_read, is_written) = (
                effects.reads.contains(&input),
                effects.writes.contains(&input),
            );
            (is_read || is_written).then_some(is_read)
        });
    // An assignment within a branch or a loop may be passed by.
    let is_assigned_at_once = program[callee].body.iter().any(|statement| {
        let mut effects = Effects::default();
        program.add_statement(statement, &mut effects);
        effects.writes.contains(&input)
    });
    let help = partial_input(&program[callee].name, &program[input].name);
    let advice = match first_use? {
        false if is_assigned_at_once => Advice::Cause(help),
        false => Advice::Option(help),
        true => return None,
    };
    Some(advice.by_clause(callee, format!("exit defined({});", program[input].name)))
}

/// An array or record is copied whole, whatever the callee's ENTRY says.
fn value_argument(loaded: &Loaded, block: BlockId, note: &Note) -> Option<Advice> {
    let program = &loaded.program;
    let statements = Statement::all_within(&program[block].body);
    let mut pairs = statements
        .iter()
        .flat_map(|it| it.calls())
        .flat_map(|call| {
            let parameters = program[call.callee].parameters.iter();
            parameters.zip(&call.arguments)
        });
    let parameter = &program[*pairs.find(|(_, argument)| argument.span == note.span)?.0];
    let (text, name, callee) = (
        excerpt(loaded, note.span),
        &parameter.name,
        &program[parameter.owner].name,
    );
    let has_parts = matches!(
        program.types[parameter.ty],
        Type::Array { .. } | Type::Record { .. }
    );
    (has_parts && parameter.kind == VariableKind::ValueParameter).then(|| {
        Advice::Option(format!(
            "a value argument is copied whole, so all of `{text}` must be defined; if `{callee}` needs only a part, pass it as VAR, with `var {name}`, and name that part with `defined` in the ENTRY"
        ))
    })
}

/// Between the calls into a module, only its invariant is known of its own variables.
fn missing_invariant(program: &Program, block: BlockId, variable: VariableId) -> Option<Advice> {
    let (name, module) = (&program[variable].name, program[variable].owner);
    let is_inside = block == module || program[block].exported_from.contains(&module);
    let mut is_named = false;
    for clause in &program[module].contract.invariant {
        clause.walk(&mut |part| {
            is_named |=
                matches!(&part.kind, ExprKind::Defined(place, _) if place.variable == variable);
        });
    }
    (program[module].is_module() && is_inside && !is_named).then(|| {
        Advice::Cause(format!(
            "only the invariant of `{0}` says what `{name}` is when control comes in: add `invariant defined({name});` to `{0}`, and assign `{name}` in its body",
            program[module].name
        ))
        .by_clause(module, format!("invariant defined({name});"))
    })
}

/// The value of a simple expression, given those of the places that it reads.
fn value_of(expr: &Expr, read: &mut dyn FnMut(Span) -> Option<Int>) -> Option<Int> {
    let expr = expr.bare();
    if let ExprKind::Read(place) = &expr.kind {
        return read(place.span);
    }
    let parts: Option<Vec<Int>> = expr
        .parts()
        .into_iter()
        .map(|it| value_of(it, read))
        .collect();
    match (&expr.kind, &parts?[..]) {
        (&ExprKind::Constant(value), _) => Some(value),
        (ExprKind::Unary(Unary::Not, _), &[a]) => Some(1 - a),
        (ExprKind::Unary(Unary::Negate, _), &[a]) => a.checked_neg(),
        (ExprKind::Logic(op, ..), &[a, b]) => Some(match op {
            Logic::And => a & b,
            Logic::Or => a | b,
            Logic::Implies => (1 - a) | b,
        }),
        (ExprKind::Arithmetic(op, ..), &[a, b]) => match op {
            Arithmetic::Add => a.checked_add(b),
            Arithmetic::Subtract => a.checked_sub(b),
            Arithmetic::Multiply => a.checked_mul(b),
            Arithmetic::Div => a.checked_div(b),
            Arithmetic::Mod => a.checked_rem(b),
            Arithmetic::Min => Some(a.min(b)),
            Arithmetic::Max => Some(a.max(b)),
        },
        (ExprKind::Compare(op, ..), &[a, b]) => Some(Int::from(match op {
            Comparison::Equal => a == b,
            Comparison::NotEqual => a != b,
            Comparison::Less => a < b,
            Comparison::AtMost => a <= b,
            Comparison::Greater => a > b,
            Comparison::AtLeast => a >= b,
        })),
        _ => None,
    }
}

/// The check lies in the right operand of a connective whose left one looks like its guard.
/// `read` gives the values in the case.
pub fn eager_operand(
    loaded: &Loaded,
    block: BlockId,
    note: &Note,
    read: &mut dyn FnMut(Span) -> Option<Int>,
) -> Option<String> {
    let program = &loaded.program;
    let statements = Statement::all_within(&program[block].body);
    let mut operands = statements.iter().flat_map(|it| it.operands());
    let operand = operands.find(|it| it.span.holds(note.span) && note.span.end <= it.span.end)?;
    let mut checked = operand.places();
    checked.retain(|place| note.span.holds(place.span));
    let is_guard = |left: &Expr| {
        let tested = program.mentions(left);
        checked.iter().any(|place| tested.contains(&place.variable))
    };
    let mut found = None;
    operand.walk(&mut |part| {
        if let ExprKind::Logic(op, left, right) = &part.kind
            && right.span.holds(note.span)
            && is_guard(left)
        {
            found = Some((*op, left));
        }
    });
    let (op, left) = found?;
    // A conditional would evaluate the right operand in this case too.
    if value_of(left, read) == Some(Int::from(op != Logic::Or)) {
        return None;
    }
    let left = excerpt(loaded, left.span);
    let (word, arms) = match op {
        Logic::And => ("and", "then … else false"),
        Logic::Or => ("or", "then true else …"),
        Logic::Implies => ("implies", "then … else true"),
    };
    Some(format!(
        "`{word}` evaluates both operands, so `{left}` guards nothing; `(if {left} {arms})` would"
    ))
}

/// The goal depends on a `mod` that has a negative operand in this case.
pub fn negative_mod(table: &Table, model: &Model, terms: &BTreeSet<Term>) -> Option<String> {
    let is_mod = |&&term: &&Term| {
        matches!(table.op(term), Op::Apply(symbol) if table.signature(symbol).name == NEGATIVE_MOD)
            && !table.is_open(term)
    };
    let mut operands = terms
        .iter()
        .filter(is_mod)
        .flat_map(|&it| table.arguments(it));
    operands.find_map(|&operand| match model.evaluate(table, operand)? {
        Value::Int(value) if value < 0.into() => Some(format!(
            "an operand of `mod` is {value} here, and `mod` of a negative number can be any integer"
        )),
        _ => None,
    })
}
