//! Calls and INIT: only the callee's contract and effects are known.

use pasver_certificates::{Sort, Term};
use pasver_semantics::{Assertion, BlockId, Boundary, Call, Time, TypeId, VariableId};
use pasver_syntax::Span;

use super::context::Context;
use super::places::Location;
use super::variables::Known;
use super::{Lowerer, Words};
use crate::observer::{BranchKind, Event, Moment, Obligation, Subject};
use crate::reason::Reason;

impl Lowerer<'_> {
    /// Returns a function's result; a procedure's has no words.
    pub(super) fn call(&mut self, call: &Call) -> Words {
        let (program, callee) = (self.program, &self.program[call.callee]);
        self.require_no_clash(call);
        let (arguments, locations) = self.arguments(call);
        self.require_disjoint(call, &locations);
        self.require_own_invariant(call);
        for module in program.modules_yielded_by(call) {
            self.require_invariant(module, call.span);
        }
        for flag in program.flags_needed_by(call) {
            self.require_started(flag, call.span);
        }
        let own_depth = self.own_depth(call.callee);

        let loans = self.lend_cells(call, &locations);
        let formals = callee.parameters.iter().copied().zip(arguments.clone());
        let contract = &mut Context::of_call(formals.collect(), self.code.values());
        self.require_entry(call.callee, call.span, contract);
        if let Some(depth) = &callee.contract.depth {
            self.require_depth(depth, own_depth, call.span, contract);
        }
        let is_recursive = callee.cycle.is_some() && callee.cycle == program[self.block].cycle;
        if !is_recursive {
            self.require_depth_limit(call.callee, call.span, contract);
        }
        if is_recursive
            && (program.recursion_must_end || callee.is_ghost)
            && own_depth.and(callee.contract.depth.as_ref()).is_none()
        {
            self.require(Term::FALSE, Obligation::new(Reason::NoDepth, call.span));
        }
        self.tell(Event::Branch(
            BranchKind::Call(call.callee),
            call.span,
            Term::TRUE,
        ));
        // Nothing is known of the result, not even its range, until ENTRY has been proved.
        let result = callee.result.map(|result| {
            let words = self.result(call.callee, result, &arguments, contract);
            self.tell(Event::Unknown(&words));
            contract.formals.insert(result, words.clone());
            words
        });
        self.forget(
            self.forgotten_by(call.callee),
            Some(&callee.effects),
            contract,
        );
        self.assume_exit(call.callee, contract);
        self.take_back(&loans);

        let assigned = self.copy_back(call, &locations, contract);
        let own = &mut Context::default();
        for module in program.modules_yielded_by(call) {
            // Code outside the module does not keep the invariant of a variable lent to it.
            let invariant = &program[module].contract.invariant;
            let is_lent = |clause: &Assertion| {
                program
                    .mentions(clause)
                    .iter()
                    .any(|v| assigned.contains(v))
            };
            if !invariant.iter().any(is_lent) {
                self.assume_all(invariant, own);
            }
        }
        self.require_own_invariant(call);
        result.unwrap_or_default()
    }

    /// Gives the VAR arguments what the callee has left in them, and returns their variables.
    pub(super) fn copy_back(
        &mut self,
        call: &Call,
        locations: &[Location],
        contract: &Context,
    ) -> Vec<VariableId> {
        let (program, mut assigned) = (self.program, Vec::new());
        for ((parameter, place), location) in program.var_arguments(call).into_iter().zip(locations)
        {
            if program[call.callee].effects.writes.contains(&parameter) {
                let mut words = contract.formals[&parameter].clone();
                if place.ty != program[parameter].ty {
                    words = self.as_argument(&words, program[parameter].ty, place.ty);
                }
                self.store(location, &words, &mut Context::default());
                assigned.push(place.variable);
            }
        }
        assigned
    }

    pub(super) fn require_depth_limit(&mut self, routine: BlockId, at: Span, context: &Context) {
        let block = &self.program[routine];
        if let (Some(depth), Some(limit)) = (&block.contract.depth, block.depth_limit) {
            let (value, limit) = (self.assertion(depth, context), self.logic().number(limit));
            let fact = self.logic().at_most(value, limit);
            let obligation =
                Obligation::new(Reason::DepthLimit(routine), at).related(Some(depth.span));
            self.require(
                fact,
                obligation.about(Subject::Value(value, TypeId::INTEGER)),
            );
        }
    }

    /// The value of every argument, and the locations of the VAR arguments.
    pub(super) fn arguments(&mut self, call: &Call) -> (Vec<Words>, Vec<Location>) {
        let (program, context, mut locations) = (self.program, &Context::default(), Vec::new());
        let mut parameters = program[call.callee].parameters.iter();
        let values = self.unordered(&call.arguments, |it, argument| {
            let &parameter = parameters.next().expect("each argument has a parameter");
            let ty = program[parameter].ty;
            let Some(place) = program.var_argument(parameter, argument) else {
                return it.value(argument, ty, context);
            };
            locations.push(it.locate(place, context));
            let words = it.fetch(&locations[locations.len() - 1], place, context);
            // Only an open array takes a variable of another type.
            match place.ty == ty {
                true => words,
                false => it.as_sequence(&words, place.ty, ty, context),
            }
        });
        (values, locations)
    }

    /// It comes before the arguments, which a clash may already spoil.
    fn require_no_clash(&mut self, call: &Call) {
        for &(_, argument) in self.program[self.block]
            .clashes
            .iter()
            .filter(|it| it.0 == call.span)
        {
            // Nothing can prove it, and assuming it afterwards hides no other error.
            let is_apart = self.logic().table.constant("apart", Sort::BOOL);
            self.require(
                is_apart,
                Obligation::new(Reason::Sharing, call.span).related(Some(argument)),
            );
        }
    }

    fn require_disjoint(&mut self, call: &Call, locations: &[Location]) {
        let (arguments, writes) = (
            self.program.var_arguments(call),
            &self.program[call.callee].effects.writes,
        );
        for (second, (q, b)) in arguments.iter().enumerate() {
            for (first, (p, a)) in arguments[..second].iter().enumerate() {
                if a.overlap(b).is_some() && (writes.contains(p) || writes.contains(q)) {
                    let pairs = locations[first]
                        .indices
                        .iter()
                        .zip(&locations[second].indices);
                    let same: Vec<Term> = pairs.map(|(&i, &j)| self.logic().equal(i, j)).collect();
                    let overlap = self.logic().all(same);
                    let obligation = Obligation::new(Reason::Aliasing, call.span);
                    self.require(!overlap, obligation.related(Some(b.span)));
                }
            }
        }
    }

    /// A routine's INVARIANT holds before and after it calls another.
    fn require_own_invariant(&mut self, call: &Call) {
        if self.program[self.block].is_routine() && call.callee != self.block {
            self.require_invariant(self.block, call.span);
        }
    }

    /// The caller's DEPTH at its entry, if the callee can call it back.
    fn own_depth(&mut self, callee: BlockId) -> Option<Term> {
        let caller = &self.program[self.block];
        let depth = caller
            .contract
            .depth
            .as_ref()
            .filter(|_| caller.cycle == self.program[callee].cycle)?;
        Some(self.assertion(depth, &Context::default().at(Time::Old)))
    }

    fn require_depth(
        &mut self,
        depth: &Assertion,
        own_depth: Option<Term>,
        call: Span,
        contract: &Context,
    ) {
        let value = self.assertion(depth, contract);
        let in_range = self.is_measure(value, depth);
        let falls = own_depth.map(|own| (self.logic().less(value, own), Reason::DepthFalls));
        for (fact, reason) in [(in_range, Reason::DepthRange)].into_iter().chain(falls) {
            let obligation = Obligation::new(reason, call).related(Some(depth.span));
            self.require(
                fact,
                obligation.about(Subject::Value(value, TypeId::INTEGER)),
            );
        }
    }

    pub(super) fn require_entry(&mut self, callee: BlockId, call: Span, contract: &Context) {
        for input in &self.program.automatic_conditions(callee).entry - &self.passed_to(callee) {
            if self.program[input].is_started_flag() {
                self.require_started(input, call);
            } else {
                self.require_wholly_defined(
                    input,
                    Reason::InputDefined(callee, input),
                    call,
                    contract,
                );
            }
        }
        for clause in self.entry_clauses(callee) {
            let fact = self.assertion(clause, contract);
            self.require(
                fact,
                Obligation::new(Reason::Entry(callee), call).related(Some(clause.span)),
            );
        }
        self.probe(Boundary::Entry(callee), Moment::Required, contract);
    }

    pub(super) fn assume_kept(&mut self, output: VariableId, contract: &mut Context) {
        match self.is_wholly_defined(output, Time::Old, contract) {
            Term::TRUE => self.assume_wholly_defined(output, contract),
            was => {
                let is = self.is_wholly_defined(output, Time::Now, contract);
                let fact = self.logic().implies(was, is);
                self.code.assume(fact);
            }
        }
    }

    fn assume_exit(&mut self, callee: BlockId, contract: &mut Context) {
        for output in &self.program.automatic_conditions(callee).exit - &self.passed_to(callee) {
            self.assume_wholly_defined(output, contract);
        }
        for output in self.program.automatic_conditions(callee).kept {
            self.assume_kept(output, contract);
        }
        let (program, block, caller) = (self.program, &self.program[callee], self.block);
        let invariant = block
            .contract
            .invariant
            .iter()
            .filter(|_| block.is_routine());
        let clauses = block
            .contract
            .exit
            .iter()
            .chain(&block.contract.effect)
            .chain(invariant);
        // A function may set the flag of a module around the caller, but another operand may run first.
        let drifts = |&variable: &VariableId| program.drifts_within(variable, caller);
        let is_usable = |clause: &&Assertion| {
            program.hidden_name(clause, caller, callee).is_none()
                && (block.result.is_none() || !program.mentions(clause).iter().any(drifts))
        };
        self.assume_all(clauses.filter(is_usable), contract);
        self.probe(Boundary::Exit(callee), Moment::Assumed, contract);
    }

    pub(super) fn init(&mut self, module: BlockId, span: Span) {
        let flag = self.program[module]
            .started
            .expect("INIT names a module with a body");
        let is_started = self.is_started(flag);
        self.require(
            !is_started,
            Obligation::new(Reason::NotStarted(module), span),
        );
        let contract = &mut Context::of_call(Default::default(), self.code.values());
        self.require_entry(module, span, contract);
        self.tell(Event::Branch(BranchKind::Call(module), span, Term::TRUE));
        let effects = &self.program[module].effects;
        self.forget(self.forgotten_by(module), Some(effects), contract);
        for flag in self.program.flags_within(module) {
            self.set_started(flag);
        }
        self.assume_exit(module, contract);
    }

    pub(super) fn set_started(&mut self, flag: VariableId) {
        self.assign(flag, 0, &[Term::TRUE]);
    }

    pub(super) fn undefine(&mut self, id: VariableId) {
        let garbage = self.arbitrary(
            &self.program[id].name,
            self.program[id].ty,
            Known::Undefined,
        );
        self.assign(id, 0, &garbage);
    }
}
