//! Who reads, writes and calls what.

use pasver_syntax::{Diagnostic, Span};

use super::Checker;
use crate::effects::Variables;
use crate::program::{BlockId, VariableKind};
use crate::tree::{Call, Place};
use crate::tree::{Statement, StatementKind};

impl Checker<'_> {
    pub(super) fn usage(&mut self) {
        let program = self.program;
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
                .find(|&&it| program.is_shared(it, call.caller))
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
