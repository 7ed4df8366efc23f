//! Restrictions on calls: aliasing, ghosts, purity, recursion and initialisation.

use pasver_syntax::Diagnostic;

use super::Checker;
use crate::expr::{Call, Expr, ExprKind, Place};
use crate::program::{BlockId, BlockKind};
use crate::statement::{Statement, StatementKind};

impl Checker<'_> {
    pub(super) fn calls(&mut self, id: BlockId) {
        let (program, block) = (self.program, &self.program[id]);
        let mut assertions: Vec<&Expr> = block.contract.clauses().collect();
        let statements = Statement::all_within(&block.body);
        for statement in &statements {
            assertions.extend(statement.assertions());
            if let StatementKind::Loop(it) = &statement.kind {
                assertions.extend(it.inferred_state.iter().chain(&it.inferred_measure));
                self.comparable(it.any_measure().map(|(_, measure)| measure));
            }
        }
        for assertion in &assertions {
            assertion
                .calls()
                .into_iter()
                .for_each(|call| self.purity(call, assertion));
        }
        for call in statements.iter().flat_map(|statement| statement.calls()) {
            self.executed(call);
            self.aliasing(call);
            self.ghosts(call);
            self.announced(call, &assertions);
        }
        self.comparable(block.contract.depth.as_ref());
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
        if let (Some(_), Some(parent)) = (block.started, block.parent)
            && !program.blocks_run_by(parent).contains(&id)
        {
            let error = Diagnostic::new(
                "init",
                block.heading,
                format!("`{}` has a body and is never initialised", block.name),
            );
            self.report(error.help(format!(
                "add `init {}` to the body of `{}`",
                block.name, program[parent].name
            )));
        }
    }

    /// A measure is compared with its earlier value, and a module's flag can change with no write.
    fn comparable(&mut self, measure: Option<&Expr>) {
        let mut places = measure.into_iter().flat_map(Expr::places);
        if let Some(flag) = places.find(|place| self.program[place.variable].is_started_flag()) {
            let message = "a MEASURE or DEPTH cannot ask whether a module is initialised";
            self.error("contract", flag.span, message);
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
            Some(&variable) => format!(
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

    /// A block that calls into a module says how it knows that the module is initialised.
    fn announced(&mut self, call: &Call, assertions: &[&Expr]) {
        let program = self.program;
        let Some(module) = program
            .module_entered_by(call)
            .filter(|&m| program[m].started.is_some())
        else {
            return;
        };
        let invariants = program
            .modules_around(call.caller)
            .flat_map(|m| &program[m].contract.invariant);
        let mut named = assertions
            .iter()
            .copied()
            .chain(invariants)
            .flat_map(Expr::places);
        // An export starts with all modules within its own initialised.
        let exporters = &program[call.caller].exported_from;
        if program[module].parent != Some(call.caller)
            && !exporters
                .iter()
                .any(|&outer| program.encloses(outer, module))
            && !named.any(|place| Some(place.variable) == program[module].started)
        {
            let name = &program[module].name;
            let error = Diagnostic::new(
                "init",
                call.span,
                format!("this calls into `{name}`, and nothing here says that it is initialised"),
            );
            self.report(error.help(format!("add `entry defined({name});`")));
        }
    }
}

fn certainly_overlap(a: &Place, b: &Place) -> bool {
    a.overlap(b)
        .is_some_and(|pairs| pairs.iter().all(|(i, j)| certainly_equal(i, j)))
}

/// Where this says no, the subscripts get an obligation instead.
fn certainly_equal(a: &Expr, b: &Expr) -> bool {
    match (&a.kind, &b.kind) {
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
