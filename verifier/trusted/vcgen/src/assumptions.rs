//! What a verified program's correctness still rests on, for the auditor.

use pasver_semantics::{BlockKind, Expr, ExprKind, Place, Program, Rounding, Selector};
use pasver_semantics::{Statement, StatementKind, Type, VariableId, VariableKind};
use pasver_syntax::Span;

/// Something taken on trust.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    /// A stable name: `integer-width`, `device-range`, `device-write`, `rounding`, `scheduling`,
    /// `uninterpreted-function`, `unexamined-handler`, `infinite-loop`, or one that a front end gives.
    pub kind: &'static str,
    /// The construct, if there is just one.
    pub span: Option<Span>,
    /// A sentence.
    pub text: String,
}

const SCHEDULING: &str = "A process is interrupted only by one of higher priority, and yields to one of its own priority only at WAIT. A call into a monitor runs at the monitor's priority. Nothing shows that a waiting process is ever woken.";

const ROUNDING: &str = "This value is rounded to one of its two neighbours, and for the same operands always to the same one.";

/// Everything that the statement of a program assumes about the world.
pub fn assumptions(program: &Program) -> Vec<Assumption> {
    let mut all = Vec::new();
    let mut add = |kind, span, text| all.push(Assumption { kind, span, text });
    for (kind, span, text) in &program.assumptions {
        add(*kind, *span, text.clone());
    }
    if program
        .blocks
        .iter()
        .any(|block| block.kind == BlockKind::Monitor || block.effects.waits)
    {
        add("scheduling", None, SCHEDULING.to_owned());
    }
    let (mut expressions, mut targets) = (Vec::new(), Vec::new());
    for id in program.block_ids() {
        expressions.extend(program.assertions_of(id));
        for statement in Statement::all_within(&program[id].body) {
            expressions.extend(statement.operands());
            if let StatementKind::Assign(target, _) = &statement.kind {
                targets.push(target);
            }
        }
    }
    let mut reads = Vec::from_iter(expressions.iter().flat_map(|it| it.places()));
    let is_device = |id: VariableId| matches!(program[id].kind, VariableKind::Device(_));
    for places in [&mut reads, &mut targets] {
        places.retain(|place| is_device(place.variable));
    }
    for id in program.variable_ids().filter(|&id| is_device(id)) {
        let (name, span) = (&program[id].name, Some(program[id].span));
        for text in ranges_read(program, id, &reads) {
            add("device-range", span, text);
        }
        if targets.iter().any(|it| it.variable == id) {
            let text = format!("Writing to `{name}` changes no variable, and causes no fault.");
            add("device-write", span, text);
        }
    }
    for span in inexact_roundings(&expressions) {
        add("rounding", Some(span), ROUNDING.to_owned());
    }
    for (id, block) in program.block_ids().zip(&program.blocks) {
        if block.kind == BlockKind::Rule && !block.is_rule() && program.equation(id).is_none() {
            let text = format!(
                "`{}` has no definition: what is proved holds whatever it means.",
                block.name
            );
            add("uninterpreted-function", Some(block.heading), text);
        }
        for &handler in &block.handlers {
            let text = format!(
                "This handler of `{}` is not examined: no RAISE is reachable, and hardware faults are not modelled.",
                block.name
            );
            add("unexamined-handler", Some(handler), text);
        }
        for statement in Statement::all_within(&block.body) {
            if let StatementKind::Loop(it) = &statement.kind
                && it.is_infinite
            {
                let text = format!(
                    "This loop of `{}` is meant to run for ever; nothing after it runs.",
                    block.name
                );
                add("infinite-loop", Some(it.keyword), text);
            }
        }
    }
    all
}

/// A sentence for each scalar part of a device that one of the places takes in.
fn ranges_read(program: &Program, device: VariableId, reads: &[&Place]) -> Vec<String> {
    let reads = reads.iter().filter(|it| it.variable == device);
    let paths = Vec::from_iter(reads.map(|it| &it.path[..]));
    let mut pending = vec![(program[device].name.clone(), program[device].ty, 0, paths)];
    let mut sentences = Vec::new();
    while let Some((name, ty, depth, paths)) = pending.pop() {
        match &program.types[ty] {
            _ if paths.is_empty() => {}
            Type::Record { fields, .. } => {
                for (index, field) in fields.iter().enumerate().rev() {
                    let takes_it_in = |path: &&[Selector]| !matches!(path.get(depth), Some(Selector::Field(other, _)) if *other != index);
                    let paths = paths.iter().copied().filter(takes_it_in).collect();
                    pending.push((format!("{name}.{}", field.name), field.ty, depth + 1, paths));
                }
            }
            Type::Array { element, .. } => {
                pending.push((format!("{name}[…]"), *element, depth + 1, paths));
            }
            _ => {
                let range = program
                    .types
                    .range(ty)
                    .map(|_| program.types.show_range(ty));
                let range = range.unwrap_or_else(|| program.types.show(ty));
                sentences.push(format!("Every read of `{name}` gives a value in {range}."));
            }
        }
    }
    sentences
}

fn inexact_roundings(expressions: &[&Expr]) -> Vec<Span> {
    let mut spans = Vec::new();
    for expression in expressions {
        expression.walk(&mut |part| match part.kind {
            ExprKind::Rescale(_, factor, Rounding::Either) if factor.denominator != 1 => {
                spans.push(part.span);
            }
            ExprKind::Quotient(..) => spans.push(part.span),
            _ => {}
        });
    }
    spans.sort_by_key(|it| it.start);
    spans.dedup_by_key(|it| it.start);
    spans
}
