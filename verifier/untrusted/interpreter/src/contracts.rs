//! Checking clauses.

use num_bigint::BigInt;
use num_traits::Signed;
use pasver_semantics::{Assertion, BlockId, Expr, Int, VariableId, VariableKind};
use pasver_syntax::Span;

use crate::expressions::{Snapshot, View};
use crate::footprint::Variables;
use crate::machine::{Machine, Result, trap};
use crate::value::Value;
use crate::{Ending, Trap};

impl Machine<'_> {
    pub fn snapshot(&self, variables: &Variables) -> Snapshot {
        let saved = |&variable: &VariableId| (variable, self.value_of(variable).clone());
        variables.iter().map(saved).collect()
    }

    /// Traps on the first false clause. `at` is where clauses that stand elsewhere are checked.
    pub fn require(
        &mut self,
        kind: &'static str,
        clauses: &[Assertion],
        view: View,
        at: Option<Span>,
    ) -> Result {
        if self.is_consulting {
            return Ok(());
        }
        for clause in clauses {
            match self.truth(clause, view)? {
                Some(true) => {}
                None => self.undecided += 1,
                Some(false) => {
                    let message = format!("this clause of {} is false", kind.to_uppercase());
                    let mut trap = Trap::new(kind, clause.span, message);
                    trap.related = at;
                    // Explaining must not turn the trap into another ending.
                    trap.values = self.scalars_read(clause, view).unwrap_or_default();
                    return Err(Ending::Trapped(trap.into()));
                }
            }
        }
        Ok(())
    }

    fn scalars_read(&mut self, clause: &Expr, view: View) -> Result<Vec<(Span, String)>> {
        let (program, mut values) = (self.program, Vec::new());
        for place in clause.places() {
            let read = Assertion::from(Expr::read(program, place.clone()));
            let is_steady = read.places().iter().all(|it| {
                let kind = &program[it.variable].kind;
                !matches!(kind, VariableKind::Bound | VariableKind::Device(_))
            });
            if is_steady && program.types.range(place.ty).is_some() {
                let value = self.number(&read, view)?;
                let value = value.and_then(|it| Int::try_from(it).ok());
                let value = value.map_or(Value::Undefined, Value::Scalar);
                values.push((place.span, value.show(&program.types, place.ty)));
            }
        }
        Ok(values)
    }

    pub fn require_invariant(&mut self, block: BlockId, at: Span) -> Result {
        let clauses = &self.program[block].contract.invariant;
        self.require("invariant", clauses, View::assertion(), Some(at))
    }

    fn require_defined(&mut self, variables: &[VariableId], at: Span, when: &str) -> Result {
        for &id in variables.iter().filter(|_| !self.is_consulting) {
            let (variable, mut work) = (&self.program[id], 0);
            let is_scalar_result =
                variable.kind == VariableKind::Result && self.program.types.is_scalar(variable.ty);
            let value = self.value_of(id);
            if (is_scalar_result || !self.is_lenient)
                && !value.is_defined(&self.program.types, variable.ty, &mut work)
            {
                let message = format!("`{}` is not defined {when}", variable.name);
                return trap("defined", at, message);
            }
            self.steps += work;
        }
        Ok(())
    }

    /// A measure or DEPTH is from 0 to `maxint`, and less than it was.
    pub fn require_fall(
        &mut self,
        (kind, what): (&'static str, &str),
        span: Span,
        now: Option<&BigInt>,
        before: Option<&BigInt>,
    ) -> Result {
        let greatest = self.program.machine.integers().1;
        match (now, before) {
            (None, _) => self.undecided += 1,
            (Some(now), _) if now.is_negative() || *now > greatest.into() => {
                return trap(
                    kind,
                    span,
                    format!("{what} is {now}, outside 0..{greatest}"),
                );
            }
            (Some(now), Some(before)) if now >= before => {
                let message = format!("{what} does not fall: it was {before} and is {now}");
                return trap(kind, span, message);
            }
            _ => {}
        }
        Ok(())
    }

    /// The invariants that hold whenever a block is entered or left.
    fn require_boundary(&mut self, id: BlockId, at: Span) -> Result {
        let block = &self.program[id];
        let own = block.is_routine().then_some(&id);
        let mut blocks = block.exported_from.iter().chain(own);
        blocks.try_for_each(|&block| self.require_invariant(block, at))
    }

    /// What a block may rely on when it starts.
    pub fn require_entry(&mut self, id: BlockId, at: Span) -> Result {
        for &module in &self.profiles[id].started_at_entry {
            self.require_started(module, at)?;
        }
        let inputs = &self.profiles[id].defined_at_entry;
        self.require_defined(inputs, at, "at the call")?;
        let clauses = &self.program[id].contract.entry;
        self.require("entry", clauses, View::assertion(), Some(at))?;
        self.require_boundary(id, at)
    }

    /// What its caller may rely on afterwards.
    pub fn require_exit(&mut self, id: BlockId, old: &Snapshot, at: Span) -> Result {
        let (block, profile) = (&self.program[id], &self.profiles[id]);
        if id != BlockId::MAIN {
            self.require_defined(&profile.defined_at_exit, block.heading, "at the end")?;
        } else {
            self.require_no_leak(at)?;
        }
        self.require("exit", &block.contract.exit, View::since(old), Some(at))?;
        self.require("effect", &block.contract.effect, View::since(old), Some(at))?;
        self.require_boundary(id, at)?;
        let mut modules = profile.modules.iter();
        modules.try_for_each(|&module| self.require_started(module, at))
    }

    pub fn is_started(&self, module: BlockId) -> bool {
        let flag = self.program[module].started;
        flag.is_none_or(|flag| *self.value_of(flag) == Value::Scalar(1))
    }

    pub fn require_started(&mut self, module: BlockId, at: Span) -> Result {
        if self.is_consulting || self.is_started(module) {
            return Ok(());
        }
        let name = &self.program[module].name;
        trap("init", at, format!("`{name}` has not been initialised"))
    }
}
