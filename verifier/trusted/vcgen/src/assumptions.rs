//! What a verified program's correctness still rests on, for the auditor.

use pasver_semantics::{BlockKind, Program, Statement, StatementKind, Type, VariableKind};
use pasver_syntax::Span;

/// Something taken on trust.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Assumption {
    /// A stable name: `integer-width`, `device-range`, `scheduling`, `uninterpreted-function`,
    /// `unexamined-handler`, `infinite-loop`, or one that a front end gives.
    pub kind: &'static str,
    /// The construct, if there is just one.
    pub span: Option<Span>,
    /// A sentence.
    pub text: String,
}

const SCHEDULING: &str = "A process is interrupted only by one of higher priority, and yields to one of its own priority only at WAIT. A call into a monitor runs at the monitor's priority. Nothing shows that a waiting process is ever woken.";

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
    for device in program
        .variables
        .iter()
        .filter(|v| matches!(v.kind, VariableKind::Device(_)))
    {
        let mut pending = vec![(device.name.clone(), device.ty)];
        while let Some((name, ty)) = pending.pop() {
            match &program.types[ty] {
                Type::Record { fields, .. } => {
                    pending.extend(
                        fields
                            .iter()
                            .rev()
                            .map(|f| (format!("{name}.{}", f.name), f.ty)),
                    );
                }
                Type::Array { element, .. } => pending.push((format!("{name}[…]"), *element)),
                _ => {
                    let range = program
                        .types
                        .range(ty)
                        .map(|_| program.types.show_range(ty));
                    let range = range.unwrap_or_else(|| program.types.show(ty));
                    add(
                        "device-range",
                        Some(device.span),
                        format!("Every read of `{name}` gives a value in {range}."),
                    );
                }
            }
        }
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
