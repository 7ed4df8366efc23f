//! Evaluating defined functions by their definitions, and laws at their witnesses.

use pasver_certificates::{Op, Term};

use super::Value;
use super::evaluate::{Evaluator, Frame};
use crate::tuning::models::{DEEPEST_CALL, STEPS_PER_CALL};

/// A model gives a quantifier one counterexample, whatever measure it was found under.
pub fn without_measure(op: Op) -> Op {
    match op {
        Op::Witness {
            scope,
            body,
            position,
            ..
        } => Op::Witness {
            scope,
            body,
            measure: Term::TRUE,
            position,
        },
        other => other,
    }
}

impl Evaluator<'_> {
    /// The value of `f(arguments)`, where `law` says that `f(variables) = value`.
    pub(super) fn unfold(&mut self, law: Term, arguments: Vec<Value>) -> Option<Value> {
        let Op::Forall { body, .. } = self.table.op(law) else {
            return None;
        };
        let size = |value: &Value| match value {
            Value::Array(array) => 4 + array.entries.len() as u64,
            _ => 4,
        };
        self.steps += STEPS_PER_CALL + arguments.iter().map(size).sum::<u64>();
        let call = (law, arguments);
        if let Some(known) = self.calls.get(&call) {
            return known.clone();
        } else if self.is_exhausted() || self.call_depth >= DEEPEST_CALL {
            return None;
        }
        let frame = &mut Frame::of_call(self.table.arguments(law), call.1.clone());
        // A definition that needs its own value at the same arguments has none.
        self.calls.insert(call.clone(), None);
        self.call_depth += 1;
        let value = self.value_in(self.table.arguments(body)[1], frame);
        self.call_depth -= 1;
        self.calls.insert(call, value.clone());
        value
    }

    /// Whether a quantifier's body is false at the model's values for its witnesses.
    pub(super) fn fails_at_witnesses(&mut self, quantifier: Op, captured: Vec<Value>) -> bool {
        let Op::Forall { scope, body } = quantifier else {
            return false;
        };
        let mut variables = captured.clone();
        for (position, &sort) in (0..)
            .zip(self.table.scope_sorts(scope))
            .skip(captured.len())
        {
            let witness = Op::Witness {
                scope,
                body,
                measure: Term::TRUE,
                position,
            };
            let listed = self
                .model
                .functions
                .get(&witness)
                .and_then(|it| it.get(&captured));
            variables.push(
                listed
                    .cloned()
                    .unwrap_or_else(|| Value::plain(self.table, sort)),
            );
        }
        if self.call_depth >= DEEPEST_CALL {
            return false;
        }
        self.call_depth += 1;
        let value = self.value_in(body, &mut Frame::of(variables));
        self.call_depth -= 1;
        value == Some(Value::Bool(false))
    }
}
