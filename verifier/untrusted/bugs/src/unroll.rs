//! A block with its calls written out and its loops unrolled, so that a counter-model is a run.
//!
//! It need not be exact: whatever comes of it is replayed.

use pasver_semantics::{
    Arithmetic, BlockId, Call, Comparison, Expr, ExprKind, Label, Loop, LoopKind,
};
use pasver_semantics::{Origin, Place, Program, Selector, Statement, StatementKind, TypeId};
use pasver_semantics::{Variable, VariableId, VariableKind, unsealed};
use pasver_syntax::Span;

/// The most statements that are made.
const MOST_STATEMENTS: usize = 2_500;
/// A FOR loop with constant bounds is unrolled whole if it has at most so many circuits.
const MOST_CONSTANT_CIRCUITS: i128 = 24;
/// How deep calls may lie within each other.
const DEEPEST_CALL: usize = 6;

struct Unroller<'a> {
    original: &'a Program,
    /// Gets the new variables.
    copy: &'a mut Program,
    block: BlockId,
    circuits: usize,
    made: usize,
    frames: Vec<Frame>,
}

/// A call that is being written out.
struct Frame {
    routine: BlockId,
    end: Label,
    /// The places of its VAR parameters.
    lent: Vec<(VariableId, Place)>,
}

/// The block's body in which each loop goes round at most so often; none if that is too large.
pub fn body(
    original: &Program,
    copy: &mut Program,
    block: BlockId,
    circuits: usize,
) -> Option<Vec<Statement>> {
    let mut it = Unroller {
        original,
        copy,
        block,
        circuits,
        made: 0,
        frames: Vec::new(),
    };
    let body = it.statements(&original[block].body);
    (it.made <= MOST_STATEMENTS).then_some(body)
}

fn read(place: Place) -> Expr {
    let (ty, span) = (place.ty, place.span);
    unsealed::expr(ExprKind::Read(place), ty, span)
}

impl Unroller<'_> {
    fn make(&mut self, kind: StatementKind, span: Span) -> Statement {
        self.made += 1;
        unsealed::statement(kind, span)
    }

    /// Gives a value a variable of its own.
    fn hold(&mut self, value: Expr, out: &mut Vec<Statement>) -> Place {
        let (id, span) = (VariableId(self.copy.variables.len() as u32), value.span);
        self.copy.variables.push(Variable {
            name: "(held)".to_owned(),
            span,
            ty: value.ty,
            kind: VariableKind::Plain,
            volatility: pasver_semantics::Volatility::None,
            initial: None,
            stays_defined: false,
            is_ghost: false,
            owner: self.block,
            exported_to: self.block,
            home: BlockId::MAIN,
        });
        let place = Place::whole(self.copy, id, span);
        out.push(self.make(StatementKind::Assign(place.clone(), value), span));
        place
    }

    fn statements(&mut self, statements: &[Statement]) -> Vec<Statement> {
        let mut out = Vec::new();
        for statement in statements {
            if self.made <= MOST_STATEMENTS {
                self.statement(statement, &mut out);
            }
        }
        out
    }

    fn statement(&mut self, statement: &Statement, out: &mut Vec<Statement>) {
        use StatementKind::*;
        let kind = match &statement.kind {
            Assign(target, value) => {
                let value = self.expr(value, out);
                Assign(self.place(target, out), value)
            }
            Call(call) => match self.call(call, out) {
                Some(kept) => Call(kept),
                None => return,
            },
            If(test, yes, no) => If(
                self.expr(test, out),
                self.statements(yes),
                self.statements(no),
            ),
            Case(selector, arms) => {
                let selector = self.expr(selector, out);
                let arms = arms
                    .iter()
                    .map(|(labels, arm)| (labels.clone(), self.statements(arm)));
                Case(selector, arms.collect())
            }
            Loop(it) => return self.looping(it, statement.span, out),
            With(with) => With(pasver_semantics::With {
                subscripts: with
                    .subscripts
                    .iter()
                    .map(|(id, it)| (*id, self.expr(it, out)))
                    .collect(),
                records: with.records.iter().map(|it| self.place(it, out)).collect(),
                body: self.statements(&with.body),
            }),
            Labelled(label, body) => Labelled(*label, self.statements(body)),
            Proof(body) => Proof(self.statements(body)),
            Try(it) => {
                let body = self.statements(&it.body);
                let arms = it
                    .arms
                    .iter()
                    .map(|(codes, arm)| (codes.clone(), self.statements(arm)));
                Try(pasver_semantics::Try {
                    body,
                    arms: arms.collect(),
                    ..(**it).clone()
                }
                .into())
            }
            Require(test) => Require(self.expr(test, out)),
            Assert(all) => Assert(all.iter().map(|it| self.expr(it, out).into()).collect()),
            Summary(_) => return,
            Return if let Some(frame) = self.frames.last() => Leave(frame.end),
            kind => kind.clone(),
        };
        out.push(self.make(kind, statement.span));
    }

    fn place(&mut self, place: &Place, out: &mut Vec<Statement>) -> Place {
        let mut place = place.clone();
        let node = unsealed::open(&mut place);
        for selector in &mut node.path {
            if let Selector::Index(index) = selector {
                *index = self.expr(index, out);
            }
        }
        let mut lent = self.frames.iter().rev().flat_map(|it| &it.lent);
        if let Some((_, actual)) = lent.find(|it| it.0 == node.variable) {
            node.variable = actual.variable;
            node.path.splice(0..0, actual.path.iter().cloned());
        }
        place
    }

    /// The expression, whose calls have been made by statements before it.
    fn expr(&mut self, expr: &Expr, out: &mut Vec<Statement>) -> Expr {
        let mut copy = expr.clone();
        match &mut unsealed::open(&mut copy).kind {
            ExprKind::Read(place) | ExprKind::Defined(place, None) => {
                *place = self.place(place, out)
            }
            ExprKind::Call(call) if call.is_executed => match self.call(call, out) {
                Some(kept) => *call = kept,
                None => {
                    let result = self.original[call.callee]
                        .result
                        .expect("a function has one");
                    let value = read(Place::whole(self.original, result, expr.span));
                    return read(self.hold(value, out));
                }
            },
            ExprKind::Conditional(test, yes, no) => {
                **test = self.expr(test, out);
                let (mut first, mut second) = (Vec::new(), Vec::new());
                (**yes, **no) = (self.expr(yes, &mut first), self.expr(no, &mut second));
                if !first.is_empty() || !second.is_empty() {
                    **test = read(self.hold((**test).clone(), out));
                    out.push(self.make(
                        StatementKind::If((**test).clone(), first, second),
                        expr.span,
                    ));
                }
            }
            _ => {
                for part in unsealed::parts(&mut copy) {
                    *part = self.expr(part, out);
                }
            }
        }
        copy
    }

    /// Writes the call out, or else returns it, so that its contract stands for it.
    fn call(&mut self, call: &Call, out: &mut Vec<Statement>) -> Option<Call> {
        let (program, callee, span) = (self.original, &self.original[call.callee], call.span);
        let arguments = Vec::from_iter(call.arguments.iter().map(|it| self.expr(it, out)));
        let is_active =
            call.callee == self.block || self.frames.iter().any(|it| it.routine == call.callee);
        let has_other_type = program
            .var_arguments(call)
            .iter()
            .any(|(id, it)| program[*id].ty != it.ty);
        // A second activation would share the variables of the first.
        if !matches!(callee.origin, Origin::Written)
            || is_active
            || has_other_type
            || self.frames.len() == DEEPEST_CALL
            || !callee.contract.entry.is_empty()
            || program.mode.is_none() && !callee.contract.exit.is_empty()
        {
            let caller = self.block;
            return Some(Call {
                arguments,
                caller,
                ..call.clone()
            });
        }
        let mut lent = Vec::new();
        for (&parameter, argument) in callee.parameters.iter().zip(arguments) {
            match program.var_argument(parameter, &argument).cloned() {
                Some(mut place) => {
                    for selector in &mut unsealed::open(&mut place).path {
                        if let Selector::Index(index) = selector {
                            *index = read(self.hold(index.clone(), out));
                        }
                    }
                    lent.push((parameter, place));
                }
                None => {
                    let target = Place::whole(program, parameter, span);
                    out.push(self.make(StatementKind::Assign(target, argument), span));
                }
            }
        }
        let end = Label(u32::MAX - self.frames.len() as u32);
        self.frames.push(Frame {
            routine: call.callee,
            end,
            lent,
        });
        let body = self.statements(&callee.body);
        self.frames.pop();
        out.push(self.make(StatementKind::Labelled(end, body), span));
        None
    }

    fn circuit(&mut self, it: &Loop) -> Vec<Statement> {
        [self.statements(&it.before), self.statements(&it.after)].concat()
    }

    /// The circuits stand one after another within a label, which a failed test leaves.
    fn looping(&mut self, it: &Loop, span: Span, out: &mut Vec<Statement>) {
        let (end, mut body) = (Label(u32::MAX / 2), Vec::new());
        let leave_if = |me: &mut Self, test: Expr, is_when: bool, body: &mut Vec<Statement>| {
            let mut arms = [Vec::new(), Vec::new()];
            arms[usize::from(!is_when)].push(me.make(StatementKind::Leave(end), span));
            let [yes, no] = arms;
            body.push(me.make(StatementKind::If(test, yes, no), span));
        };
        match &it.kind {
            LoopKind::While(test) | LoopKind::Repeat(test) => {
                let is_repeat = matches!(it.kind, LoopKind::Repeat(_));
                for count in 0..=self.circuits {
                    if count > 0 || is_repeat {
                        body.extend(self.circuit(it));
                    }
                    let test = self.expr(test, &mut body);
                    leave_if(self, test, is_repeat, &mut body);
                }
            }
            LoopKind::For {
                variable,
                first,
                is_upward,
                last,
            } => {
                let ends = first.bare().constant().zip(last.bare().constant());
                let circuits = match ends.map(|(a, b)| (a - b).abs() + 1) {
                    Some(count) if count <= MOST_CONSTANT_CIRCUITS => count as usize,
                    // Stopping here would hide all that follows.
                    Some(_) => return self.cut_loop(it, span, out),
                    None => self.circuits,
                };
                let [first, last] = [first, last].map(|bound| {
                    let value = self.expr(bound, out);
                    read(self.hold(value, out))
                });
                let counter = Place::whole(self.original, *variable, span);
                let (step, order) = match is_upward {
                    true => (1, Comparison::Greater),
                    false => (-1, Comparison::Less),
                };
                for count in 0..=circuits {
                    let offset = Expr::literal(step * count as i128, TypeId::INTEGER, span);
                    let sum =
                        ExprKind::Arithmetic(Arithmetic::Add, first.clone().into(), offset.into());
                    let value = unsealed::expr(sum, counter.ty, span);
                    let is_past =
                        ExprKind::Compare(order, value.clone().into(), last.clone().into());
                    leave_if(
                        self,
                        unsealed::expr(is_past, TypeId::BOOLEAN, span),
                        true,
                        &mut body,
                    );
                    if count < circuits {
                        body.push(self.make(StatementKind::Assign(counter.clone(), value), span));
                        body.extend(self.circuit(it));
                    }
                }
            }
        }
        body.push(self.make(StatementKind::Stop, span));
        out.push(self.make(StatementKind::Labelled(end, body), span));
    }

    /// The loop as a proof sees it, with nothing known of what it changes.
    fn cut_loop(&mut self, it: &Loop, span: Span, out: &mut Vec<Statement>) {
        let kept = Loop {
            before: self.circuit(it),
            after: Vec::new(),
            state: Vec::new(),
            measure: None,
            ..it.clone()
        };
        out.push(self.make(StatementKind::Loop(kept.into()), span));
    }
}
