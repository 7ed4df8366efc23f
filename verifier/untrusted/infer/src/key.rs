//! A digest of all that inference looks at for one unit alone, by which its result can be cached.
//!
//! Positions are left out. Variables and routines are numbered as they appear, and what each stands
//! for is described in turn, so an edit elsewhere in the program changes nothing.

use std::hash::{Hash, Hasher};
use std::mem::discriminant;

use pasver_semantics::{
    BlockId, Call, Condition, Expr, ExprKind, LoopKind, Place, Primitive, Program, RealOperation,
    Selector,
};
use pasver_semantics::{Statement, StatementKind, Type, TypeId, VariableId};
use rustc_hash::FxHashMap;

use crate::outline::Outline;

/// Feeds what `Hash` gives it to BLAKE3.
#[derive(Default)]
pub struct Digest(blake3::Hasher);

impl Hasher for Digest {
    fn write(&mut self, bytes: &[u8]) {
        self.0.update(bytes);
    }

    fn finish(&self) -> u64 {
        unreachable!("a digest is longer")
    }
}

impl Digest {
    pub fn add(&mut self, value: impl Hash) {
        value.hash(self);
    }

    pub fn bytes(&self) -> [u8; 32] {
        self.0.finalize().into()
    }
}

struct Describer<'a> {
    program: &'a Program,
    digest: Digest,
    variables: FxHashMap<VariableId, usize>,
    routines: FxHashMap<BlockId, usize>,
    types: FxHashMap<TypeId, usize>,
}

/// It goes with the unit's formulas, which hold the values of constants and the effects of calls.
pub fn of_unit(outline: &Outline) -> [u8; 32] {
    let mut it = Describer {
        program: outline.program,
        digest: Digest::default(),
        variables: FxHashMap::default(),
        routines: FxHashMap::default(),
        types: FxHashMap::default(),
    };
    it.routine(outline.block);
    outline.contract.iter().for_each(|clause| it.expr(clause));
    outline
        .steps
        .iter()
        .for_each(|step| it.statement(step.statement));
    outline
        .nameable
        .iter()
        .chain(&outline.bound)
        .for_each(|&variable| it.variable(variable));
    // Sets of variables are gone through in the order of their declarations.
    let mut order = Vec::from_iter(it.variables);
    order.sort();
    order
        .into_iter()
        .for_each(|(_, number)| it.digest.add(number));
    it.digest.bytes()
}

/// Adds the number of a thing, and says whether it is new.
fn number<T: Hash + Eq>(thing: T, numbers: &mut FxHashMap<T, usize>, digest: &mut Digest) -> bool {
    let count = numbers.len();
    digest.add(*numbers.entry(thing).or_insert(count));
    numbers.len() > count
}

impl Describer<'_> {
    fn ty(&mut self, id: TypeId) {
        let types = &self.program.types;
        if !number(id, &mut self.types, &mut self.digest) {
            return;
        }
        self.digest.add((
            discriminant(&types[id]),
            types.show(id),
            types.range(id),
            types.constant_names(id),
        ));
        match &types[id] {
            Type::Array { index, element } => {
                [index, element].into_iter().for_each(|&it| self.ty(it))
            }
            Type::Record { fields, .. } => {
                for field in fields {
                    self.digest.add((&field.name, &field.guards));
                    self.ty(field.ty);
                }
            }
            Type::Set { base } => base.iter().for_each(|&it| self.ty(it)),
            _ => {}
        }
    }

    fn variable(&mut self, id: VariableId) {
        let variable = &self.program[id];
        if number(id, &mut self.variables, &mut self.digest) {
            self.digest
                .add((&variable.name, discriminant(&variable.kind)));
            self.ty(variable.ty);
        }
    }

    fn routine(&mut self, id: BlockId) {
        let block = &self.program[id];
        if number(id, &mut self.routines, &mut self.digest) {
            self.digest.add((
                &block.name,
                block.effects.senses,
                block.effects.acts,
                block.effects.writes.len(),
            ));
            let effects = block
                .effects
                .writes
                .iter()
                .chain(&block.effects.reads)
                .filter(|_| block.is_routine());
            block
                .parameters
                .iter()
                .copied()
                .chain(block.result)
                .chain(effects)
                .for_each(|it| self.variable(it));
            let definition = block.definition.iter().map(|it| &*it.value);
            block
                .contract
                .clauses()
                .chain(definition)
                .for_each(|it| self.expr(it));
        }
    }

    fn place(&mut self, place: &Place) {
        self.variable(place.variable);
        self.digest.add((place.time as u8, place.path.len()));
        for selector in &place.path {
            self.digest.add(match selector {
                Selector::Field(index, _) => Some(index),
                Selector::Index(_) => None,
            });
        }
    }

    fn call(&mut self, call: &Call) {
        self.routine(call.callee);
        self.digest.add(call.time as u8);
    }

    fn expr(&mut self, expr: &Expr) {
        self.digest
            .add((discriminant(&expr.kind), expr.parts().len()));
        self.ty(expr.ty);
        match &expr.kind {
            ExprKind::Constant(value) => self.digest.add(value),
            ExprKind::Check(check) => match check.condition {
                Condition::Within(ty, _) => self.ty(ty),
                ref other => self.digest.add(discriminant(other)),
            },
            ExprKind::Read(place) | ExprKind::Defined(place, _) => self.place(place),
            ExprKind::Call(call) => self.call(call),
            ExprKind::Unary(op, _) => self.digest.add(*op as u8),
            ExprKind::Arithmetic(op, ..) | ExprKind::SetOperation(op, ..) => {
                self.digest.add(*op as u8)
            }
            ExprKind::Compare(op, ..) => self.digest.add(*op as u8),
            ExprKind::Logic(op, ..) => self.digest.add(*op as u8),
            ExprKind::Rescale(_, factor, rounding) => {
                self.digest
                    .add((factor.numerator, factor.denominator, *rounding as u8))
            }
            ExprKind::Quantified(it) => {
                self.variable(it.variable);
                self.digest.add(it.is_universal);
            }
            ExprKind::Set(ranges) => ranges.iter().for_each(|it| self.digest.add(it.1.is_some())),
            ExprKind::Apply(op, _) => match op {
                Primitive::Bits(op) => self.digest.add(("bits", *op as u8)),
                Primitive::Sequence(op) => self.digest.add(("sequence", *op as u8)),
                Primitive::Real(RealOperation::Constant(it)) => {
                    self.digest.add(it.nearly.to_bits())
                }
                Primitive::Real(op) => self.digest.add(("real", discriminant(op))),
                other => self.digest.add(discriminant(other)),
            },
            ExprKind::Conditional(..)
            | ExprKind::Quotient(..)
            | ExprKind::In(..)
            | ExprKind::Component(_) => {}
        }
        expr.parts().into_iter().for_each(|it| self.expr(it));
    }

    /// Without those within it, which follow.
    fn statement(&mut self, statement: &Statement) {
        let lengths = Vec::from_iter(statement.bodies().iter().map(|it| it.len()));
        self.digest.add((discriminant(&statement.kind), lengths));
        match &statement.kind {
            StatementKind::Assign(target, _) => self.place(target),
            StatementKind::Call(call) => self.call(call),
            StatementKind::Case(_, arms) => arms.iter().for_each(|it| self.digest.add(&it.0)),
            StatementKind::Try(it) => it.arms.iter().for_each(|it| self.digest.add(&it.0)),
            StatementKind::With(with) => with.records.iter().for_each(|it| self.place(it)),
            StatementKind::Loop(it) => {
                let clauses = (it.state_span.is_some(), it.measure.is_some());
                self.digest
                    .add((discriminant(&it.kind), it.must_end, clauses));
                if let LoopKind::For {
                    variable,
                    is_upward,
                    ..
                } = it.kind
                {
                    self.variable(variable);
                    self.digest.add(is_upward);
                }
            }
            _ => {}
        }
        statement
            .operands()
            .into_iter()
            .chain(statement.assertions())
            .for_each(|it| self.expr(it));
    }
}
