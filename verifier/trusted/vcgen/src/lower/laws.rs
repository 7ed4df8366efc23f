//! Definitions and rules: what is proved of them, and what is assumed. See `spec/rules.md`.
//!
//! A law speaks of all values of its variables, which need not be values of any program variable.
//! So its expressions are lowered off every path, where nothing that is assumed of reads can stick.

use pasver_certificates::{Op, Term};
use pasver_semantics::{
    Component, Equation, Expr, Hint, Law, Rule, Selector, Time, Type, TypeId, VariableId,
};

use super::context::Context;
use super::variables::Known;
use super::{Lowerer, Words};
use crate::jcode::Label;
use crate::layout::{Role, field_words};
use crate::observer::{Event, Obligation};
use crate::reason::Reason;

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
        let mut end = Label::default();
        self.code.jump_unless(Term::FALSE, &mut end);
        let result = work(self);
        self.code.land(end);
        result
    }

    fn statements_of(&mut self, law: &Law) -> Vec<Term> {
        match law {
            Law::Definitions(group) => group.iter().map(|it| self.equation(it)).collect(),
            Law::Rule(rule) => {
                let (context, markers) = self.generalise(&self.program[rule.block].parameters);
                let claim = self.claim(rule, &context);
                vec![self.closure(&markers, claim)]
            }
        }
    }

    /// Binds the variables to new values about which nothing is known, and gives their constants.
    pub(super) fn generalise(&mut self, variables: &[VariableId]) -> (Context, Vec<Term>) {
        let (mut context, mut markers) = (Context::default(), Vec::new());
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
            context.bound.insert(id, words);
        }
        (context, markers)
    }

    fn closure(&mut self, markers: &[Term], body: Term) -> Term {
        match markers {
            [] => body,
            _ => self.logic().bind(markers, body),
        }
    }

    fn equation(&mut self, it: &Equation) -> Term {
        let (context, markers) = self.generalise(&it.parameters);
        let arguments: Vec<Words> = (it.parameters.iter())
            .map(|parameter| context.bound[parameter].clone())
            .collect();
        let sides = [
            self.application(it.function, &arguments, &context),
            self.scalar(&it.value, &context),
        ];
        let equation = self.logic().table.make(Op::Equal, &sides);
        self.closure(&markers, equation)
    }

    /// That the parameters lie in their types and ENTRY holds. `integer` sets no limit.
    fn premise(&mut self, rule: &Rule, context: &Context) -> Term {
        let mut facts = Vec::new();
        for id in &self.program[rule.block].parameters {
            let (words, layout) = (&context.bound[id], self.layout(self.program[*id].ty));
            for (&term, word) in words.iter().zip(&*layout).filter(|_| rule.is_typed) {
                let is_limited = |ty| ty != TypeId::INTEGER && !self.types.is_boolean(ty);
                if matches!(word.role, Role::Scalar(ty) if is_limited(ty)) {
                    facts.push(self.elements_in_range(term, word));
                }
            }
        }
        facts.extend(
            rule.premises
                .iter()
                .map(|premise| self.scalar(premise, context)),
        );
        self.logic().all(facts)
    }

    fn claim(&mut self, rule: &Rule, context: &Context) -> Term {
        let premise = self.premise(rule, context);
        let facts: Vec<Term> = rule
            .conclusions
            .iter()
            .map(|it| self.scalar(it, context))
            .collect();
        let conclusion = self.logic().all(facts);
        self.logic().implies(premise, conclusion)
    }

    /// The context in which the variables stand for these arguments.
    pub(super) fn with_arguments<'e>(
        &mut self,
        variables: &[VariableId],
        arguments: impl IntoIterator<Item = &'e Expr>,
        context: &Context,
    ) -> Context {
        let value = |(&id, argument): (&VariableId, &Expr)| {
            (id, self.value(argument, self.program[id].ty, context))
        };
        context.binding(variables.iter().zip(arguments).map(value))
    }

    pub(super) fn tell_parameters(&mut self, parameters: &[VariableId], context: &Context) {
        for id in parameters {
            self.tell(Event::Whole(*id, Time::Now, &context.bound[id]));
        }
    }

    /// The last goal is the rule. Those before it are the hints, said of its least counterexample;
    /// they are ordinary goals, so nothing rests on how they are formed.
    fn prove_rule(&mut self, rule: &'a Rule) {
        let block = &self.program[rule.block];
        let (mut context, markers) = self.generalise(&block.parameters);
        let (claim, measure) = self.off_path(|it| {
            (
                it.claim(rule, &context),
                it.induction_measure(rule, &context),
            )
        });
        let (goal, witnesses) = self.logic().bind_with_witnesses(&markers, claim, measure);
        for id in &block.parameters {
            for word in context.bound.get_mut(id).into_iter().flatten() {
                *word = (markers.binary_search(word)).map_or(*word, |index| witnesses[index]);
            }
        }
        if let (Some(&witness), Some(_)) = (witnesses.first(), &rule.depth) {
            // A plain truth, which tells the prover of the measure.
            let mention = self.logic().table.make(Op::Equal, &[witness, witness]);
            self.code.assume(mention);
        }
        self.tell_parameters(&block.parameters, &context);
        let premise = self.off_path(|it| it.premise(rule, &context));
        self.prove_hints(rule, &rule.hints, premise, &context);
        self.require(
            goal,
            Obligation::new(Reason::Rule(rule.block), block.heading),
        );
    }

    /// DEPTH plus one, or 0 if it is negative: a step may fall from any natural number to any integer.
    fn induction_measure(&mut self, rule: &Rule, context: &Context) -> Option<Term> {
        let depth = self.scalar(rule.depth.as_ref()?, context);
        let logic = self.logic();
        let (is_natural, next, zero) = (
            logic.is_natural(depth),
            logic.offset(depth, 1),
            logic.number(0),
        );
        Some(logic.ite(is_natural, next, zero))
    }

    fn prove_hints(&mut self, rule: &Rule, hints: &[Hint], given: Term, context: &Context) {
        for hint in hints {
            let (fact, reason, span) = match hint {
                Hint::Assert(it) => (
                    self.off_path(|me| me.scalar(it, context)),
                    Reason::Assert,
                    it.span,
                ),
                Hint::If(test, yes, no) => {
                    let test = self.off_path(|it| it.scalar(test, context));
                    for (arm, holds) in [(yes, test), (no, !test)] {
                        let given = self.logic().all([given, holds]);
                        self.prove_hints(rule, arm, given, context);
                    }
                    continue;
                }
                Hint::Use {
                    rule: id,
                    arguments,
                    span,
                } => {
                    let used = self.program.rule(*id).expect("a hint names a rule");
                    let instantiate = |it: &mut Self| {
                        let arguments = arguments.iter().map(|argument| &**argument);
                        it.with_arguments(&it.program[*id].parameters, arguments, context)
                    };
                    if *id == rule.block {
                        let falls = self.off_path(|it| {
                            let before = it.depth_of(rule.depth.as_slice(), context);
                            let inner = instantiate(it);
                            let after = it.depth_of(rule.depth.as_slice(), &inner);
                            it.falls(&before, &after)
                        });
                        let fact = self.logic().implies(given, falls);
                        self.require(fact, Obligation::new(Reason::Recursion(*id), *span));
                    }
                    let instance = self.off_path(|it| {
                        let inner = instantiate(it);
                        it.claim(used, &inner)
                    });
                    (instance, Reason::Rule(*id), *span)
                }
            };
            let fact = self.logic().implies(given, fact);
            self.require(fact, Obligation::new(reason, span));
        }
    }

    /// A part of a value that is no variable, or that value with the part replaced.
    pub(super) fn component(&mut self, it: &Component, context: &Context) -> Words {
        let ty = it.whole.ty;
        let mut whole = self.value(&it.whole, ty, context);
        let (words, indices, part) = match (&it.selector, &self.types[ty]) {
            (Selector::Index(index), &Type::Array { element, .. }) => {
                (0..whole.len(), vec![self.ordinal(index, context)], element)
            }
            (&Selector::Field(index, _), _) => {
                let words = field_words(self.types, ty, index);
                (words, Vec::new(), self.types.fields(ty)[index].ty)
            }
            _ => unreachable!("only arrays have subscripts"),
        };
        let Some(replacement) = &it.replacement else {
            let select = |&word: &Term| self.logic().select(word, &indices);
            return whole[words].iter().map(select).collect();
        };
        let replacement = self.value(replacement, part, context);
        for (word, value) in whole[words].iter_mut().zip(replacement) {
            *word = self.logic().store(*word, &indices, value);
        }
        whole
    }

    /// That two arrays or records are equal at every index, within their bounds or not.
    pub(super) fn are_equal(&mut self, sides: [&Expr; 2], context: &Context) -> Term {
        let [left, right] = sides.map(|side| self.value(side, side.ty, context));
        let layout = self.layout(sides[0].ty);
        let pairs = left.into_iter().zip(right).zip(&*layout);
        let facts: Vec<Term> = pairs
            .filter(|(_, word)| word.role != Role::Defined)
            .map(|((a, b), _)| self.logic().equal(a, b))
            .collect();
        self.logic().all(facts)
    }
}
