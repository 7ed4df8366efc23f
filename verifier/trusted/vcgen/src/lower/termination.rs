//! That recursive definitions terminate. Their functions are uninterpreted here.

use pasver_certificates::Term;
use pasver_semantics::{Assertion, Expr, ExprKind, Law, Logic};

use super::Lowerer;
use super::context::Context;
use crate::observer::{Event, Obligation};
use crate::reason::Reason;

/// One way to show termination: the definitions, which of their measures, and the caller's value.
struct Descent<'a> {
    group: &'a Law,
    choice: usize,
    depth: Vec<Term>,
}

impl Lowerer<'_> {
    /// Each measure has parameters of its own, so the disjunction is valid only if one measure
    /// serves for all values. A mutual group has one choice, since its members must agree on it.
    pub(super) fn prove_termination(&mut self, group: &Law) {
        for equation in group.equations() {
            let choices = match group.equations() {
                [_] => equation.depths.len(),
                _ => 1,
            };
            let (mut ways, mut context) = (Vec::new(), Context::default());
            for choice in (0..choices).rev() {
                ways.push(self.off_path(|it| {
                    (context, _) = it.generalise(&equation.parameters);
                    let depth = it.depth_of(&equation.depths[choice], &context);
                    let way = Descent {
                        group,
                        choice,
                        depth,
                    };
                    it.calls_fall(&equation.value, &way, &context)
                }));
            }
            let fact = self.logic().any(ways);
            self.tell(Event::Step);
            if equation.has_depth {
                self.tell_parameters(&equation.parameters, &context);
            }
            self.require(
                fact,
                Obligation::new(Reason::Recursion(equation.function), equation.heading),
            );
        }
    }

    pub(super) fn depth_of(&mut self, parts: &[Assertion], context: &Context) -> Vec<Term> {
        parts
            .iter()
            .map(|part| self.ordinal(part, context))
            .collect()
    }

    /// The first part that changes gets smaller, and was not negative.
    pub(super) fn falls(&mut self, before: &[Term], after: &[Term]) -> Term {
        let logic = self.logic();
        let pairs = before.iter().zip(after).rev();
        pairs.fold(Term::FALSE, |later_falls, (&before, &after)| {
            let falls = [logic.is_natural(before), logic.less(after, before)];
            let stays = [logic.equal(before, after), later_falls];
            let cases = [logic.all(falls), logic.all(stays)];
            logic.any(cases)
        })
    }

    /// That the measure falls at each call into the group on which the value can depend. A guard
    /// stands to the left of what it guards, and its own calls do without it.
    fn calls_fall(&mut self, expr: &Expr, way: &Descent, context: &Context) -> Term {
        if let ExprKind::Quantified(it) = &expr.kind {
            let ends = [
                self.calls_fall(&it.low, way, context),
                self.calls_fall(&it.high, way, context),
            ];
            let inner = self.for_each(it, context, |me, inner| me.calls_fall(&it.body, way, inner));
            return self.logic().all([ends[0], ends[1], inner]);
        }
        let parts = expr.parts().into_iter();
        let mut facts: Vec<Term> = parts
            .map(|part| self.calls_fall(part, way, context))
            .collect();
        let is_plain = facts.iter().skip(1).all(|&fact| fact == Term::TRUE);
        match &expr.kind {
            ExprKind::Conditional(test, ..) if !is_plain => {
                let test = self.scalar(test, context);
                facts[1] = self.logic().implies(test, facts[1]);
                facts[2] = self.logic().implies(!test, facts[2]);
            }
            ExprKind::Logic(op, left, _) if !is_plain => {
                let matters = self.scalar(left, context).negated_if(*op == Logic::Or);
                facts[1] = self.logic().implies(matters, facts[1]);
            }
            ExprKind::Call(call) => {
                let mut members = way.group.equations().iter();
                if let Some(callee) = members.find(|it| it.function == call.callee) {
                    let inner = self.with_arguments(&callee.parameters, &call.arguments, context);
                    let after = self.depth_of(&callee.depths[way.choice], &inner);
                    facts.push(self.falls(&way.depth, &after));
                }
            }
            _ => {}
        }
        self.logic().all(facts)
    }
}
