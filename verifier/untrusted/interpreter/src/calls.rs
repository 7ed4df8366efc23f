//! Calls: executed ones, and those in assertions.

use num_bigint::BigInt;
use pasver_semantics::{BlockId, BlockKind, Boundary, Call, Origin, Time, Type, VariableId};

use crate::expressions::{Datum, Mode, View};
use crate::footprint::{Variables, mentioned, modules_needed_by, reference};
use crate::machine::{Address, Machine, Result, trap};
use crate::statements::Task;
use crate::value::Value;
use crate::{Ending, Trial};

/// A function that takes more steps than this leaves its assertion undecided.
const CONSULTING_STEPS: u64 = 100_000;

impl Address {
    fn overlaps(&self, other: &Address) -> bool {
        self.slot == other.slot && self.path.iter().zip(&other.path).all(|(a, b)| a == b)
    }
}

impl<'p> Machine<'p> {
    pub fn call(&mut self, call: &Call) -> Result<Datum> {
        let (program, slots) = (self.program, self.slots.len());
        let (mut arguments, mut opened) = (Vec::new(), Vec::new());
        for (&parameter, argument) in program[call.callee].parameters.iter().zip(&call.arguments) {
            let ty = program[parameter].ty;
            arguments.push(match reference(program, parameter, argument) {
                // A static array is copied into an open one, and back.
                Some(place)
                    if let (&Type::Array { index, .. }, true) =
                        (&program.types[place.ty], place.ty != ty) =>
                {
                    let home = self.locate(place)?;
                    let items =
                        self.items(&self.load(&home).cloned().unwrap_or_default(), place.ty)?;
                    let copy = self.allocate(ty, self.of_items(items, ty))?;
                    opened.push((home, program.types.bounds(index).0, copy.slot));
                    copy
                }
                Some(place) => self.locate(place)?,
                None => {
                    let value = self.value_for(argument, ty, "range")?;
                    self.allocate(ty, value)?
                }
            });
        }
        if program[call.callee].automatic.is_none() {
            self.require_apart(call, &arguments)?;
        }
        self.tell(|it| it.called(call));
        self.require_initialised(call)?;
        self.require_callers_invariants(call, false)?;
        let lent = Vec::from_iter(self.lent_by(call, &arguments));
        lent.iter().for_each(|it| self.lend(it, 1));
        let result = self.activate(call.callee, arguments, |it| {
            it.require_entry(call.callee, call.span)?;
            it.require_depth(call)?;
            let mut result = it.routine_body(call.callee);
            match &mut result {
                // What may leave the callee is the caller's to handle.
                Err(Ending::Trapped(trap)) if it.thrown.is_some() => trap.span = call.span,
                Err(Ending::Trapped(trap)) => trap.calls.push(call.span),
                _ => {}
            }
            result
        });
        if result.is_err() && self.thrown.is_none() {
            return result;
        }
        lent.iter().for_each(|it| self.lend(it, -1));
        for (home, first, slot) in opened {
            let (ty, copy) = self.slots[slot].clone();
            let items = self.items(&copy, ty)?;
            self.put(&home, (first..).zip(items).collect());
        }
        self.slots.truncate(slots);
        let result = result?;
        self.require_callers_invariants(call, true)?;
        Ok(result)
    }

    /// The arguments in whose cells the callee's assertions find no life.
    fn lent_by(&self, call: &Call, arguments: &[Address]) -> impl Iterator<Item = Address> {
        let parameters = self.program[call.callee].parameters.iter();
        let all = parameters.zip(&call.arguments).zip(arguments);
        all.filter_map(|((&parameter, argument), address)| {
            let place = reference(self.program, parameter, argument)?;
            self.program
                .lends_cell(call.callee, parameter, place)
                .then(|| address.clone())
        })
    }

    fn require_initialised(&mut self, call: &Call) -> Result {
        let program = self.program;
        for module in modules_needed_by(program, call) {
            self.require_started(module, call.span)?;
        }
        // A body that uses its own exports has finished initialising the module.
        for &module in &program[call.callee].exported_from {
            if let Some(flag) = program[module].started
                && program.encloses(module, call.caller)
            {
                self.set(flag, Value::Scalar(1));
            }
        }
        Ok(())
    }

    /// Runs `inside` with new variables for a routine, and at its priority.
    fn activate(
        &mut self,
        routine: BlockId,
        arguments: Vec<Address>,
        inside: impl FnOnce(&mut Self) -> Result<Datum>,
    ) -> Result<Datum> {
        let block = &self.program[routine];
        let mut bindings = Vec::from_iter(block.parameters.iter().copied().zip(arguments));
        for &local in &self.profiles[routine].own {
            if !block.parameters.contains(&local) {
                let ty = self.program[local].ty;
                bindings.push((
                    local,
                    self.allocate(
                        ty,
                        Value::first_of(&self.program.types, &self.program[local]),
                    )?,
                ));
            }
        }
        let (priority, depth) = (self.priority, self.depth.clone());
        self.priority = priority.max(block.priority);
        self.exchange(&mut bindings);
        let result = inside(self);
        self.exchange(&mut bindings);
        (self.priority, self.depth) = (priority, depth);
        result
    }

    fn exchange(&mut self, bindings: &mut [(VariableId, Address)]) {
        for (variable, address) in bindings {
            std::mem::swap(&mut self.bindings[variable.0 as usize], address);
        }
    }

    fn routine_body(&mut self, routine: BlockId) -> Result<Datum> {
        let block = &self.program[routine];
        let old = self.snapshot(&self.profiles[routine].remembered);
        self.require_modelled(routine)?;
        let (entry, exit) = (Boundary::Entry(routine), Boundary::Exit(routine));
        if self.is_due(entry) {
            self.sample(entry, Default::default());
        }
        let watched = self.is_due(exit).then(|| self.watched(exit)).flatten();
        if block.reach.is_opaque
            && let (datum, Some(result)) = (self.native(routine)?, block.result)
        {
            let value = self.stored(datum, self.program[result].ty, "range", block.heading)?;
            self.set(result, value);
        }
        let at_start = self.watched(Boundary::Escape(routine));
        let ending = self.execute(&mut vec![Task::Run(&block.body)]);
        ending.map_err(|it| self.escape(routine, it, &old, at_start))?;
        self.require_exit(routine, &old, block.end)?;
        if let Some(earlier) = watched {
            self.sample(exit, earlier);
        }
        Ok(match block.result.map(|result| self.value_of(result)) {
            Some(Value::Scalar(value)) => Datum::Number((*value).into()),
            Some(Value::Set(set)) => Datum::Set(set.clone()),
            Some(whole @ Value::Parts(_)) => Datum::Whole(whole.clone()),
            _ => Datum::Unknown,
        })
    }

    pub fn require_modelled(&self, block: BlockId) -> Result {
        match self.program[block].origin {
            Origin::Unsupported(_) => Err(Ending::Limit("routines that are supported")),
            _ => Ok(()),
        }
    }

    /// No storage has two names in the callee, if it is assigned under one of them.
    fn require_apart(&mut self, call: &Call, arguments: &[Address]) -> Result {
        let (program, footprint) = (self.program, &self.profiles[call.callee].footprint);
        let parameters = &program[call.callee].parameters;
        let named = || parameters.iter().zip(arguments);
        for (position, (first, address)) in named().enumerate() {
            if reference(program, *first, &call.arguments[position]).is_none() {
                continue;
            }
            let used = footprint.inputs.union(&footprint.outputs);
            let globals = used.filter(|variable| !parameters.contains(variable));
            let globals = globals.map(|variable| (variable, self.address_of(*variable)));
            for (second, other) in named().take(position).chain(globals) {
                let is_assigned = |variable| footprint.outputs.contains(variable);
                if address.overlaps(other) && (is_assigned(first) || is_assigned(second)) {
                    let (a, b) = (&program[*second].name, &program[*first].name);
                    let message = format!("`{a}` and `{b}` are one variable, which is assigned");
                    return trap("aliasing", call.span, message);
                }
            }
        }
        Ok(())
    }

    /// The invariants that hold before and after a call: the calling routine's, and those of the
    /// modules that the call leaves, or enters again through an export.
    fn require_callers_invariants(&mut self, call: &Call, is_over: bool) -> Result {
        let program = self.program;
        if program[call.caller].is_routine() && call.caller != call.callee {
            self.require_invariant(call.caller, call.span)?;
        }
        for around in program.ancestors(call.caller) {
            let stays_private = program.encloses(around, call.callee)
                && !program[call.callee].exported_from.contains(&around);
            if program[around].is_module()
                && !stays_private
                && !(is_over && self.lends(around, call))
            {
                self.require_invariant(around, call.span)?;
            }
        }
        Ok(())
    }

    /// Whether the callee assigns a VAR argument that the module's invariant is about.
    fn lends(&self, module: BlockId, call: &Call) -> bool {
        let (program, mut named) = (self.program, Variables::new());
        for clause in &program[module].contract.invariant {
            mentioned(program, clause, &mut named);
        }
        let outputs = &self.profiles[call.callee].footprint.outputs;
        let pairs = program[call.callee].parameters.iter().zip(&call.arguments);
        let assigned = pairs.filter(|(parameter, _)| outputs.contains(parameter));
        let mut places = assigned.filter_map(|(_, argument)| argument.place());
        places.any(|place| named.contains(&place.variable))
    }

    fn own_depth(&mut self, routine: BlockId) -> Result<Option<BigInt>> {
        match &self.program[routine].contract.depth {
            Some(depth) if !self.is_consulting => self.number(depth, View::assertion()),
            _ => Ok(None),
        }
    }

    fn require_depth(&mut self, call: &Call) -> Result {
        let (callers, own) = (self.depth.take(), self.own_depth(call.callee)?);
        if self.program[call.callee].contract.depth.is_some() && !self.is_consulting {
            let is_cycle = self.recursions.entry((call.callee, call.caller));
            let is_cycle =
                *is_cycle.or_insert_with(|| self.profiles.leads_to(call.callee, call.caller));
            let callers = callers.as_ref().filter(|_| is_cycle);
            self.require_fall(("depth", "DEPTH"), call.span, own.as_ref(), callers)?;
        }
        self.depth = own;
        Ok(())
    }

    /// The value of a call in an assertion or measure.
    pub fn consult(&mut self, call: &Call, view: View) -> Result<Datum> {
        let (callee, mut locals) = (&self.program[call.callee], Vec::new());
        for (&parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
            locals.push((parameter, self.evaluate(argument, view)?));
        }
        self.open_choices += 1;
        if let Some(definition) = &callee.definition {
            let pinned: Option<Time> = view.pinned.or(Some(call.time));
            let view = View {
                mode: Mode::Assertion,
                pinned,
                locals: &locals,
                ..view
            };
            return self.evaluate(&definition.value, view);
        }
        if callee.kind == BlockKind::Rule {
            let values = locals.into_iter().map(|local| local.1);
            return Ok(self.unfold(call.callee, values));
        }
        let (slots, limit) = (self.slots.len(), self.settings.steps);
        self.settings.steps = limit.min(self.steps.saturating_add(CONSULTING_STEPS));
        self.is_consulting = true;
        let result = self.run_aside(call, locals);
        (self.is_consulting, self.settings.steps, self.thrown) = (false, limit, None);
        self.slots.truncate(slots);
        Ok(result.unwrap_or(Datum::Unknown))
    }

    /// A RULE function's value by its definition, if it has one and that takes few enough steps.
    fn unfold(&mut self, function: BlockId, arguments: impl Iterator<Item = Datum>) -> Datum {
        let Some(equation) = self.program.equation(function) else {
            return Datum::Unknown;
        };
        let locals = Vec::from_iter(equation.parameters.iter().copied().zip(arguments));
        let view = View {
            locals: &locals,
            ..View::assertion()
        };
        let limit = self.settings.steps;
        self.settings.steps = limit.min(self.steps.saturating_add(CONSULTING_STEPS));
        let result = self.evaluate(&equation.value, view);
        self.settings.steps = limit;
        result.unwrap_or(Datum::Unknown)
    }

    /// The front end has shown that the function has no effects.
    fn run_aside(&mut self, call: &Call, values: Vec<(VariableId, Datum)>) -> Result<Datum> {
        let mut arguments = Vec::new();
        for (parameter, datum) in values {
            let ty = self.program[parameter].ty;
            let value = self.stored(datum, ty, "range", call.span)?;
            arguments.push(self.allocate(ty, value)?);
        }
        self.activate(call.callee, arguments, |it| it.routine_body(call.callee))
    }

    pub fn run_trial(&mut self, trial: &'p Trial) -> Result {
        let (id, block) = (trial.block, &self.program[trial.block]);
        for (variable, value) in &trial.inputs {
            self.set(*variable, value.clone());
        }
        self.scripted_reads = &trial.device_reads;
        self.priority = block.priority;
        match self.preconditions(trial) {
            Err(Ending::Trapped(_)) => return Err(Ending::Excluded),
            Ok(()) if self.undecided > 0 => return Err(Ending::Excluded),
            other => other?,
        }
        match block.is_routine() {
            true => self
                .routine_body(id)
                .map(drop)
                .or_else(|it| self.thrown.take().map(drop).ok_or(it)),
            false => self.body(id),
        }
    }

    fn preconditions(&mut self, trial: &Trial) -> Result {
        let (program, block) = (self.program, &self.program[trial.block]);
        self.require_entry(trial.block, block.heading)?;
        self.depth = self.own_depth(trial.block)?;

        for other in program.block_ids().filter(|_| trial.assumes_all_invariants) {
            if program[other].is_module() && self.is_started(other) {
                self.require_invariant(other, block.heading)?;
            }
        }
        Ok(())
    }
}
