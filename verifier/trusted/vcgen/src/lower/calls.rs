//! Calls and INIT: only the callee's contract and effects are known.

use pasver_certificates::Term;
use pasver_semantics::{BlockId, Call, Expr, Time, TypeId, VariableId};
use pasver_syntax::Span;

use super::places::Location;
use super::variables::Known;
use super::{Frame, Lowerer, Words};
use crate::notes::{BranchKind, Reason};

impl Lowerer<'_> {
    /// Returns a function's result.
    pub(super) fn call(&mut self, call: &Call) -> Option<Term> {
        let (program, callee) = (self.program, &self.program[call.callee]);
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

        let mut frame = Frame {
            now: callee
                .parameters
                .iter()
                .copied()
                .zip(arguments.clone())
                .collect(),
            ..Frame::default()
        };
        frame.old = (frame.now.clone(), self.code.values().clone());
        self.frame = Some(frame);
        self.require_entry(call.callee, call.span);
        if let Some(depth) = &callee.contract.depth {
            self.aside(|it| it.require_depth(depth, own_depth, call.span));
        }
        self.note_branch(BranchKind::Call(call.callee), call.span, Term::TRUE);
        // Nothing is known of the result, not even its range, until ENTRY has been proved.
        let result = callee
            .result
            .map(|result| (result, self.result(call.callee, result, &arguments)));
        result
            .iter()
            .for_each(|(_, words)| self.note_unknowns(words));
        self.frame
            .iter_mut()
            .for_each(|frame| frame.now.extend(result.clone()));
        self.forget(callee.effects.writes.iter().copied());
        self.assume_exit(call.callee);
        let frame = self.frame.take().expect("a contract executes no call");

        let mut assigned = Vec::new();
        for ((parameter, place), location) in
            program.var_arguments(call).into_iter().zip(&locations)
        {
            if callee.effects.writes.contains(&parameter) {
                self.store(location, &frame.now[&parameter]);
                assigned.push(place.variable);
            }
        }
        for module in program.modules_yielded_by(call) {
            // Code outside the module does not keep the invariant of a variable lent to it.
            let invariant = &program[module].contract.invariant;
            let is_lent = |clause: &Expr| {
                program
                    .mentions(clause)
                    .iter()
                    .any(|v| assigned.contains(v))
            };
            if !invariant.iter().any(is_lent) {
                self.assume_all(invariant);
            }
        }
        self.require_own_invariant(call);
        result.map(|(_, words)| words[0])
    }

    /// The value of every argument, and the locations of the VAR arguments.
    fn arguments(&mut self, call: &Call) -> (Vec<Words>, Vec<Location>) {
        let (mut values, mut locations) = (Vec::new(), Vec::new());
        for (&parameter, argument) in self.program[call.callee]
            .parameters
            .iter()
            .zip(&call.arguments)
        {
            values.push(match self.program.var_argument(parameter, argument) {
                Some(place) => {
                    locations.push(self.locate(place));
                    self.fetch(&locations[locations.len() - 1], place)
                }
                None => self.value(argument, self.program[parameter].ty, argument.span),
            });
        }
        (values, locations)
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
                    self.require_related(!overlap, Reason::Aliasing, call.span, Some(b.span));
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
        Some(self.aside(|it| it.at(Time::Old, |it| it.assertion(depth))))
    }

    fn require_depth(&mut self, depth: &Expr, own_depth: Option<Term>, call: Span) {
        let (value, greatest) = (self.assertion(depth), self.program.machine.integers().1);
        let in_range = self.logic().within(value, (0, greatest));
        let falls = own_depth.map(|own| (self.logic().less(value, own), Reason::DepthFalls));
        for (fact, reason) in [(in_range, Reason::DepthRange)].into_iter().chain(falls) {
            if let Some(note) = self.require(fact, reason, call) {
                (note.related, note.subject) = (Some(depth.span), Some((value, TypeId::INTEGER)));
            }
        }
    }

    fn require_entry(&mut self, callee: BlockId, call: Span) {
        for input in self.program.automatic_conditions(callee).entry {
            if self.program[input].is_started_flag() {
                self.require_started(input, call);
            } else {
                self.require_wholly_defined(input, Reason::InputDefined(callee, input), call);
            }
        }
        for clause in self.entry_clauses(callee) {
            self.aside(|it| {
                let fact = it.assertion(clause);
                it.require_related(fact, Reason::Entry(callee), call, Some(clause.span));
            });
        }
    }

    fn assume_exit(&mut self, callee: BlockId) {
        for output in self.program.automatic_conditions(callee).exit {
            self.assume_wholly_defined(output);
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
        let is_own_flag = |variable: &VariableId| {
            program
                .modules_around(caller)
                .any(|it| program[it].started == Some(*variable))
        };
        let is_usable = |clause: &&Expr| {
            program.hidden_name(clause, caller, callee).is_none()
                && (block.result.is_none() || !program.mentions(clause).iter().any(is_own_flag))
        };
        self.assume_all(clauses.filter(is_usable));
    }

    pub(super) fn init(&mut self, module: BlockId, span: Span) {
        let flag = self.program[module]
            .started
            .expect("INIT names a module with a body");
        let is_started = self.all_words(flag, Time::Now)[0];
        self.require(!is_started, Reason::NotStarted(module), span);
        let old = (Default::default(), self.code.values().clone());
        self.frame = Some(Frame {
            old,
            ..Frame::default()
        });
        self.require_entry(module, span);
        self.note_branch(BranchKind::Call(module), span, Term::TRUE);
        self.forget(self.program[module].effects.writes.iter().copied());
        for flag in self.program.flags_within(module) {
            self.set_started(flag);
        }
        self.assume_exit(module);
        self.frame = None;
    }

    pub(super) fn set_started(&mut self, flag: VariableId) {
        self.set_words(flag, 0, &[Term::TRUE]);
    }

    pub(super) fn undefine(&mut self, id: VariableId) {
        let garbage = self.arbitrary(
            &self.program[id].name,
            self.program[id].ty,
            Known::Undefined,
        );
        self.set_words(id, 0, &garbage);
    }
}
