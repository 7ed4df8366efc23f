//! Definitions and rules: what is proved of them, and what is assumed. See `spec/rules.md`.
//!
//! A law speaks of all values of its variables, which need not be values of any program variable.
//! So its expressions are lowered off every path, where nothing that is assumed of reads can stick.

use pasver_certificates::{Op, Term};
use pasver_semantics::{
    Call, Component, Equation, Expr, Hint, Law, Rule, Selector, Type, TypeId, VariableId,
};

use super::variables::Known;
use super::{Lowerer, Words};
use crate::layout::{Role, field_words};
use crate::notes::Reason;

impl<'a> Lowerer<'a> {
    /// Lowers a unit, with the laws that it may use and that concern it as its first assumptions.
    pub(super) fn block_or_law(&mut self) {
        let laws = &self.program.laws;
        let position = laws.iter().position(|law| law.block() == self.block);
        match position.map(|position| &laws[position]) {
            Some(law @ Law::Definitions(_)) => self.prove_termination(law),
            Some(Law::Rule(rule)) => self.prove_rule(rule),
            None => self.whole_block(),
        }
        let earlier = &laws[..position.unwrap_or(laws.len())];
        let subjects: Vec<_> = earlier.iter().map(Law::subjects).collect();
        let mut facts: Vec<Option<Vec<Term>>> = vec![None; earlier.len()];
        // Stating a law can mention more functions, which mostly have earlier laws.
        let mut mentioned = None;
        while mentioned.replace(self.functions.len()) != Some(self.functions.len()) {
            for (index, about) in subjects.iter().enumerate().rev() {
                let is_wanted = about.iter().any(|it| self.functions.contains_key(it));
                if facts[index].is_none() && (is_wanted || about.is_empty()) {
                    facts[index] = Some(self.off_path(|it| it.statements_of(&earlier[index])));
                }
            }
        }
        self.code.presuppose(facts.into_iter().flatten().flatten());
    }

    pub(super) fn off_path<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let path = self.code.fork(Term::FALSE);
        let result = self.aside(|it| it.unchecked(work));
        self.code.switch(path);
        result
    }

    fn statements_of(&mut self, law: &Law) -> Vec<Term> {
        match law {
            Law::Definitions(group) => group.iter().map(|it| self.equation(it)).collect(),
            Law::Rule(rule) => {
                let markers = self.generalise(&self.program[rule.block].parameters);
                let claim = self.claim(rule);
                vec![self.closure(&markers, claim)]
            }
        }
    }

    /// Gives the variables new values about which nothing is known, and returns their constants.
    /// Called off every path.
    pub(super) fn generalise(&mut self, variables: &[VariableId]) -> Vec<Term> {
        let mut markers = Vec::new();
        for &id in variables {
            let (name, ty) = (&self.program[id].name, self.program[id].ty);
            let mut words = self.arbitrary(name, ty, Known::Defined);
            for (term, word) in words.iter_mut().zip(&*self.layout(ty)) {
                if word.role != Role::Defined {
                    // A new constant, since the first one is limited to its type.
                    let table = &mut self.code.logic.table;
                    *term = table.constant(&format!("{name}{}", word.fields), table.sort(*term));
                    markers.push(*term);
                }
            }
            self.constants.insert(id, words);
        }
        markers
    }

    fn closure(&mut self, markers: &[Term], body: Term) -> Term {
        match markers {
            [] => body,
            _ => self.logic().bind(markers, body),
        }
    }

    fn equation(&mut self, it: &Equation) -> Term {
        let markers = self.generalise(&it.parameters);
        let arguments: Vec<Words> = (it.parameters.iter())
            .map(|parameter| self.constants[parameter].clone())
            .collect();
        let sides = [
            self.application(it.function, &arguments),
            self.scalar(&it.value),
        ];
        let equation = self.logic().table.make(Op::Equal, &sides);
        self.closure(&markers, equation)
    }

    /// That the parameters lie in their types and ENTRY holds. `integer` sets no limit.
    fn premise(&mut self, rule: &Rule) -> Term {
        let mut facts = Vec::new();
        for id in &self.program[rule.block].parameters {
            let (words, layout) = (
                self.constants[id].clone(),
                self.layout(self.program[*id].ty),
            );
            for (&term, word) in words.iter().zip(&*layout).filter(|_| rule.is_typed) {
                let is_limited = |ty| ty != TypeId::INTEGER && !self.types.is_boolean(ty);
                if matches!(word.role, Role::Scalar(ty) if is_limited(ty)) {
                    facts.push(self.elements_in_range(term, word));
                }
            }
        }
        facts.extend(rule.premises.iter().map(|premise| self.scalar(premise)));
        self.logic().all(facts)
    }

    fn claim(&mut self, rule: &Rule) -> Term {
        let premise = self.premise(rule);
        let facts: Vec<Term> = rule.conclusions.iter().map(|it| self.scalar(it)).collect();
        let conclusion = self.logic().all(facts);
        self.logic().implies(premise, conclusion)
    }

    /// Evaluates with the variables standing for the arguments of a call.
    pub(super) fn with_arguments<T>(
        &mut self,
        variables: &[VariableId],
        call: &Call,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut inner = self.constants.clone();
        for (&id, argument) in variables.iter().zip(&call.arguments) {
            inner.insert(id, self.value(argument, self.program[id].ty, argument.span));
        }
        let outer = std::mem::replace(&mut self.constants, inner);
        let result = work(self);
        self.constants = outer;
        result
    }

    /// Makes the variables' present values part of the next goal's explanation.
    pub(super) fn show(&mut self, variables: &[VariableId]) {
        for &id in variables {
            let variable = &self.program[id];
            let seen = self.observation(variable.span, id, variable.ty, &self.constants[&id]);
            self.shown.push(self.notes.observations.len());
            self.notes.observations.push(seen);
        }
    }

    /// The last goal is the rule. Those before it are the hints, said of its least counterexample;
    /// they are ordinary goals, so nothing rests on how they are formed.
    fn prove_rule(&mut self, rule: &'a Rule) {
        let block = &self.program[rule.block];
        let (markers, claim, measure) = self.off_path(|it| {
            let markers = it.generalise(&block.parameters);
            (markers, it.claim(rule), it.induction_measure(rule))
        });
        let (goal, witnesses) = self.logic().bind_with_witnesses(&markers, claim, measure);
        for id in &block.parameters {
            for word in self.constants.get_mut(id).into_iter().flatten() {
                *word = (markers.binary_search(word)).map_or(*word, |index| witnesses[index]);
            }
        }
        if let (Some(&witness), Some(_)) = (witnesses.first(), &rule.depth) {
            // A plain truth, which tells the prover of the measure.
            let mention = self.logic().table.make(Op::Equal, &[witness, witness]);
            self.code.assume(mention);
        }
        self.show(&block.parameters);
        let premise = self.off_path(|it| it.premise(rule));
        self.prove_hints(rule, &rule.hints, premise);
        self.require(goal, Reason::Rule(rule.block), block.heading);
    }

    /// DEPTH plus one, or 0 if it is negative: a step may fall from any natural number to any integer.
    fn induction_measure(&mut self, rule: &Rule) -> Option<Term> {
        let depth = self.scalar(rule.depth.as_ref()?);
        let logic = self.logic();
        let (is_natural, next, zero) = (
            logic.is_natural(depth),
            logic.offset(depth, 1),
            logic.number(0),
        );
        Some(logic.ite(is_natural, next, zero))
    }

    fn prove_hints(&mut self, rule: &Rule, hints: &[Hint], given: Term) {
        for hint in hints {
            let (fact, reason, span) = match hint {
                Hint::Assert(it) => (self.off_path(|me| me.scalar(it)), Reason::Assert, it.span),
                Hint::If(test, yes, no) => {
                    let test = self.off_path(|it| it.scalar(test));
                    for (arm, holds) in [(yes, test), (no, !test)] {
                        let given = self.logic().all([given, holds]);
                        self.prove_hints(rule, arm, given);
                    }
                    continue;
                }
                Hint::Use(call) => {
                    let used = self.program.rule(call.callee).expect("a hint names a rule");
                    let parameters = &self.program[call.callee].parameters;
                    if call.callee == rule.block {
                        let falls = self.off_path(|it| {
                            let depth = |it: &mut Self| it.depth_of(rule.depth.as_slice());
                            let (before, after) =
                                (depth(it), it.with_arguments(parameters, call, depth));
                            it.falls(&before, &after)
                        });
                        let fact = self.logic().implies(given, falls);
                        self.require(fact, Reason::Recursion(rule.block), call.span);
                    }
                    let instance = self
                        .off_path(|it| it.with_arguments(parameters, call, |it| it.claim(used)));
                    (instance, Reason::Rule(call.callee), call.span)
                }
            };
            let fact = self.logic().implies(given, fact);
            self.require(fact, reason, span);
        }
    }

    /// A part of a value that is no variable, or that value with the part replaced.
    pub(super) fn component(&mut self, it: &Component) -> Words {
        let (ty, span) = (it.whole.ty, it.whole.span);
        let mut whole = self.value(&it.whole, ty, span);
        let (words, indices, part) = match (&it.selector, &self.types[ty]) {
            (Selector::Index(index), &Type::Array { element, .. }) => {
                (0..whole.len(), vec![self.ordinal(index)], element)
            }
            (&Selector::Field(index), _) => {
                let words = field_words(self.types, ty, index);
                (words, Vec::new(), self.types.fields(ty)[index].ty)
            }
            _ => unreachable!("only arrays have subscripts"),
        };
        let Some(replacement) = &it.replacement else {
            let select = |&word: &Term| self.logic().select(word, &indices);
            return whole[words].iter().map(select).collect();
        };
        let replacement = self.value(replacement, part, span);
        for (word, value) in whole[words].iter_mut().zip(replacement) {
            *word = self.logic().store(*word, &indices, value);
        }
        whole
    }

    /// That two arrays or records are equal at every index, within their bounds or not.
    pub(super) fn are_equal(&mut self, sides: [&Expr; 2]) -> Term {
        let [left, right] = sides.map(|side| self.value(side, side.ty, side.span));
        let layout = self.layout(sides[0].ty);
        let pairs = left.into_iter().zip(right).zip(&*layout);
        let facts: Vec<Term> = pairs
            .filter(|(_, word)| word.role != Role::Defined)
            .map(|((a, b), _)| self.logic().equal(a, b))
            .collect();
        self.logic().all(facts)
    }
}
