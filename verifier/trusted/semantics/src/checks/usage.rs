//! Who reads, writes and calls what.

use pasver_syntax::{Diagnostic, Span};

use super::Checker;
use crate::effects::{Effects, Variables};
use crate::expr::{Call, Place};
use crate::program::{BlockId, BlockKind, Program, VariableId, VariableKind};
use crate::statement::{Statement, StatementKind};
use crate::types::{Type, TypeId, Types};

/// The effects of all bodies together, locals included.
pub fn all_effects(program: &Program) -> Effects {
    let mut effects = Effects::default();
    for statement in program
        .blocks
        .iter()
        .flat_map(|block| Statement::all_within(&block.body))
    {
        program.add_statement(statement, &mut effects);
    }
    effects
}

impl Checker<'_> {
    pub(super) fn devices(&mut self) {
        let mut extents = Vec::new();
        for variable in &self.program.variables {
            if let VariableKind::Device(Some(address)) = variable.kind {
                let bytes = packed_bits(&self.program.types, variable.ty).div_ceil(8);
                extents.push((
                    address as u64,
                    (address as u64).saturating_add(bytes),
                    variable,
                ));
            }
        }
        extents.sort_by_key(|&(start, ..)| start);
        for pair in extents.windows(2) {
            let [(_, end, lower), (start, _, upper)] = *pair else {
                continue;
            };
            if start < end {
                let (first, second) = if lower.span < upper.span {
                    (lower, upper)
                } else {
                    (upper, lower)
                };
                let message = format!(
                    "the devices `{}` and `{}` overlap in memory",
                    first.name, second.name
                );
                self.report(
                    Diagnostic::new("device", second.span, message)
                        .related(first.span, "the other device"),
                );
            }
        }
    }

    pub(super) fn usage(&mut self) {
        let program = self.program;
        let Effects { reads, writes, .. } = all_effects(program);
        for id in program.variable_ids() {
            let (variable, name) = (&program[id], &program[id].name);
            let is_unused = !reads.contains(&id) && !writes.contains(&id);
            match variable.kind {
                VariableKind::Plain if reads.contains(&id) && !writes.contains(&id) => {
                    self.error(
                        "never-written",
                        variable.span,
                        format!("`{name}` is read and never assigned"),
                    );
                }
                VariableKind::VarParameter
                    if is_unused && program[variable.owner].kind != BlockKind::Rule =>
                {
                    let message =
                        format!("the VAR parameter `{name}` is neither read nor assigned");
                    self.error("unused-parameter", variable.span, message);
                }
                _ => {}
            }
        }
        for block in program.block_ids() {
            for statement in Statement::all_within(&program[block].body) {
                if let StatementKind::Assign(target, _) = &statement.kind {
                    self.write(block, target, target.span);
                }
                statement
                    .calls()
                    .into_iter()
                    .for_each(|call| self.call_usage(call));
            }
        }
    }

    fn write(&mut self, block: BlockId, place: &Place, span: Span) {
        let (program, variable) = (self.program, &self.program[place.variable]);
        if matches!(
            variable.kind,
            VariableKind::Constant(_) | VariableKind::Text(_)
        ) {
            self.error(
                "read-only",
                span,
                "the routine assigns this VAR argument, which is a constant",
            );
        } else if program.module_of(variable.owner) != program.module_of(block) {
            let message = format!(
                "`{}` is imported or exported, so it is read-only here",
                variable.name
            );
            self.error("read-only", span, message);
        }
    }

    fn call_usage(&mut self, call: &Call) {
        let program = self.program;
        let (caller, callee) = (&program[call.caller], &program[call.callee]);
        for (parameter, place) in program.var_arguments(call) {
            if callee.effects.writes.contains(&parameter) {
                self.write(call.caller, place, place.span);
            }
        }
        let is_shared = |variable: VariableId| {
            let owner = program[variable].owner;
            owner != call.callee
                && program.monitor_of(owner).is_none()
                && !program[variable].is_started_flag()
        };
        let leaves_monitors =
            program.monitor_of(call.caller).is_some() && program.monitor_of(call.callee).is_none();
        if callee.priority < caller.priority {
            let (name, low, high) = (&callee.name, callee.priority, caller.priority);
            let message = format!("`{name}` has priority {low} and is called from priority {high}");
            let error = Diagnostic::new("priority", callee.heading, message);
            let help = format!(
                "declare it in the calling monitor, or export it from one of priority {high} or more"
            );
            self.report(error.related(call.span, "the call").help(help));
        } else if leaves_monitors
            && let Some(&variable) = Variables::from_iter(callee.effects.touched())
                .iter()
                .find(|&&v| is_shared(v))
        {
            let message = format!(
                "`{}` uses `{}`, which would be shared between processes",
                callee.name, program[variable].name
            );
            self.report(
                Diagnostic::new("priority", call.span, message)
                    .help("move the variable into a monitor"),
            );
        }
    }
}

/// The size of a value when every scalar takes as few bits as it can.
fn packed_bits(types: &Types, ty: TypeId) -> u64 {
    let bits_for = |value: i64| u64::from(i64::BITS - value.leading_zeros());
    match &types[ty] {
        Type::Array { index, element } => {
            packed_bits(types, *element).saturating_mul(types.count(*index) as u64)
        }
        Type::Record { fields, .. } => fields.iter().fold(0, |sum, field| {
            sum.saturating_add(packed_bits(types, field.ty))
        }),
        Type::Set { base } => base.map_or(0, |base| types.count(base) as u64),
        _ => match types.bounds(ty) {
            (0.., high) => bits_for(high).max(1),
            (low, high) => 1 + bits_for(!low).max(bits_for(high.max(0))),
        },
    }
}
