//! Restrictions on calls: aliasing, ghosts, purity and recursion.

use pasver_syntax::Diagnostic;

use super::Checker;
use crate::program::{BlockId, BlockKind};
use crate::tree::{Assertion, Call, Expr, ExprKind, Place};
use crate::tree::{Statement, StatementKind};

impl Checker<'_> {
    pub(super) fn calls(&mut self, id: BlockId) {
        let block = &self.program[id];
        let statements = Statement::all_within(&block.body);
        for statement in &statements {
            if let StatementKind::Loop(it) = &statement.kind {
                self.comparable(id, it.any_measure().map(|(_, measure)| measure.value()));
            }
        }
        self.pure_assertions(id);
        for call in statements.iter().flat_map(|statement| statement.calls()) {
            self.executed(call);
            self.aliasing(call);
            self.ghosts(call);
        }
        self.comparable(id, block.contract.depth.as_ref());
        match (block.cycle, &block.contract.depth) {
            (Some(_), None) => {
                let error = Diagnostic::new(
                    "recursion",
                    block.heading,
                    format!("`{}` is recursive and has no DEPTH", block.name),
                );
                self.report(error.help(
                    "add `depth e;`, where `e` is not negative and falls at each recursive call",
                ));
            }
            (None, Some(_)) => self.error(
                "recursion",
                block.heading,
                format!("`{}` has a DEPTH and is not recursive", block.name),
            ),
            _ => {}
        }
    }

    /// A module without a body has no flag, so it could not vouch for one within it.
    pub(super) fn initialised(&mut self, id: BlockId) {
        let (program, block) = (self.program, &self.program[id]);
        if let (Some(_), Some(parent)) = (block.started, block.parent)
            && !program.blocks_run_by(parent).contains(&id)
        {
            let (name, parent) = (&block.name, &program[parent].name);
            let message = format!("`{name}` has a body and is never initialised");
            let error = Diagnostic::new("init", block.heading, message);
            self.report(error.help(format!("add `init {name}` to the body of `{parent}`")));
        }
    }

    /// A measure is compared with its earlier value, and a module's flag can change with no write.
    fn comparable(&mut self, block: BlockId, measure: Option<&Assertion>) {
        if let Some((_, span)) = measure.and_then(|it| self.program.stability(it, block).flag) {
            let message = "a MEASURE or DEPTH cannot ask whether a module is initialised";
            self.error("contract", span, message);
        }
    }

    pub(super) fn pure_assertions(&mut self, block: BlockId) {
        for assertion in self.program.assertions_of(block) {
            for call in assertion.calls() {
                self.purity(call, assertion);
            }
        }
    }

    fn purity(&mut self, call: &Call, assertion: &Expr) {
        let Some(problem) = self.program.impurity(call) else {
            return;
        };
        let name = &self.program[call.callee].name;
        let message = format!("an assertion cannot call `{name}`, which {problem}");
        self.report(
            Diagnostic::new("impure", assertion.span, message).related(call.span, "the call"),
        );
    }

    fn executed(&mut self, call: &Call) {
        let (caller, callee) = (&self.program[call.caller], &self.program[call.callee]);
        if callee.kind == BlockKind::Rule {
            let message = format!(
                "`{}` is a RULE function or has no body, so only assertions can call it",
                callee.name
            );
            self.error("rule-function", call.span, message);
        }
        if caller.kind == BlockKind::Monitor && callee.exported_from.contains(&call.caller) {
            self.error(
                "module",
                call.span,
                "a monitor's body cannot call the monitor's exports",
            );
        }
    }

    fn aliasing(&mut self, call: &Call) {
        let (program, callee) = (self.program, &self.program[call.callee]);
        let arguments = program.var_arguments(call);
        for (position, &(parameter, place)) in arguments.iter().enumerate() {
            let name = &program[place.variable].name;
            let is_own_parameter = callee.parameters.contains(&place.variable);
            if !is_own_parameter
                && callee
                    .effects
                    .touched()
                    .any(|global| global == place.variable)
            {
                let message = format!(
                    "`{name}` is a VAR argument, and `{}` also uses it as a global",
                    callee.name
                );
                self.report(
                    Diagnostic::new("aliasing", call.span, message)
                        .related(place.span, "the argument"),
                );
            }
            for &(other_parameter, other) in &arguments[..position] {
                let is_written = [parameter, other_parameter]
                    .iter()
                    .any(|p| callee.effects.writes.contains(p));
                if is_written && certainly_overlap(place, other) {
                    let message = format!(
                        "two VAR arguments are the same part of `{name}`, and one is assigned"
                    );
                    self.report(
                        Diagnostic::new("aliasing", call.span, message)
                            .related(place.span, "the second of them"),
                    );
                }
            }
        }
    }

    /// Removing ghost code and EXTRA variables must not change what the program does.
    fn ghosts(&mut self, call: &Call) {
        let (program, callee) = (self.program, &self.program[call.callee]);
        let effects = &callee.effects;
        for (parameter, place) in program.var_arguments(call) {
            let is_ghostly = program[parameter].is_ghost && effects.writes.contains(&parameter)
                || call.is_ghost && effects.real_writes.contains(&parameter);
            if is_ghostly && !program.is_ghost(place) {
                self.error(
                    "ghost",
                    call.span,
                    format!(
                        "ghost code would assign `{}`, which is not EXTRA",
                        program[place.variable].name
                    ),
                );
            }
        }
        let real = effects
            .real_writes
            .iter()
            .find(|variable| !callee.parameters.contains(variable));
        let problem = match real {
            _ if !call.is_ghost => return,
            Some(variable) => format!(
                "assigns `{}`, a variable that is not EXTRA",
                program[variable].name
            ),
            None if effects.acts || effects.senses => "uses a device or signal".to_owned(),
            None => return,
        };
        self.error(
            "ghost",
            call.span,
            format!("ghost code cannot call `{}`, which {problem}", callee.name),
        );
    }
}

fn certainly_overlap(a: &Place, b: &Place) -> bool {
    a.overlap(b)
        .is_some_and(|pairs| pairs.iter().all(|(i, j)| certainly_equal(i, j)))
}

/// Where this says no, the subscripts get an obligation instead.
fn certainly_equal(a: &Expr, b: &Expr) -> bool {
    match (&a.bare().kind, &b.bare().kind) {
        (ExprKind::Constant(a), ExprKind::Constant(b)) => a == b,
        (ExprKind::Read(a), ExprKind::Read(b)) => {
            a.path.len() == b.path.len() && certainly_overlap(a, b)
        }
        (ExprKind::Arithmetic(f, a, b), ExprKind::Arithmetic(g, c, d)) => {
            f == g && certainly_equal(a, c) && certainly_equal(b, d)
        }
        _ => false,
    }
}
