//! The only constructors of the tree: one table of the checks that each form needs.
//!
//! A value is checked by whatever uses it, whether or not its own type seems to make that
//! needless. Leaving out what is settled is the business of the lowering.

use pasver_syntax::Span;

use super::Sealed;
use super::check::{Check, Condition, Fit};
use super::expr::{Arithmetic, Call, Expr, ExprKind, ExprNode, Unary};
use super::place::{Place, PlaceNode, Selector, Tag, Time};
use super::primitive::{Primitive, RealOperation, SequenceOperation};
use super::statement::{LoopKind, Statement, StatementKind, StatementNode};
use crate::dialect::Excess;
use crate::heap::CONTENTS;
use crate::program::{Program, VariableId, VariableKind};
use crate::sequence::{ITEMS, LENGTH};
use crate::types::{Family, Int, Type, TypeId, Types};

impl Expr {
    /// A scalar constant, which may lie outside its type.
    pub fn literal(value: Int, ty: TypeId, span: Span) -> Expr {
        Expr::as_it_is(ExprKind::Constant(value), ty, span)
    }

    /// An expression with the checks of its operands and of its result.
    pub fn new(program: &Program, mut kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        let (types, dialect) = (&program.types, &program.dialect);
        let word = dialect.word(types, &kind, ty);
        let operand = |value: &mut Expr| value.fit_word(types, word);
        match &mut kind {
            ExprKind::Read(place) => {
                let at = place.span;
                let mut read = Expr::as_it_is(kind, ty, span);
                read.require(Condition::Defined, at);
                return read;
            }
            ExprKind::Call(call) => call.check_arguments(program),
            ExprKind::Unary(Unary::Convert, value) => value.fit(types, ty, Fit::Range, span),
            // These take a value as it is, so its check is that of whatever uses theirs.
            ExprKind::Unary(Unary::Ord | Unary::Wrap, _) | ExprKind::Conditional(..) => {}
            ExprKind::Unary(_, a) | ExprKind::Rescale(a, ..) | ExprKind::In(a, _) => operand(a),
            ExprKind::Arithmetic(Arithmetic::Div | Arithmetic::Mod, a, b)
            | ExprKind::Quotient(a, b, _) => {
                operand(a);
                operand(b);
                b.require(Condition::NotZero, span);
            }
            ExprKind::Compare(_, a, b) if types.is_pointer(a.ty) => {
                if a.constant().is_none() && b.constant().is_none() {
                    for pointer in [a, b] {
                        let heap = program.heaps[&pointer.ty];
                        pointer.require(Condition::Comparable(heap), pointer.span);
                    }
                }
            }
            ExprKind::Arithmetic(_, a, b) | ExprKind::Compare(_, a, b) => {
                operand(a);
                operand(b);
            }
            ExprKind::Set(_) => kind.parts_mut().into_iter().for_each(operand),
            ExprKind::Apply(Primitive::Heap(_), _) => kind.erase_checks(),
            ExprKind::Apply(op, operands) => {
                operands.iter_mut().for_each(operand);
                check_primitive(types, *op, operands, ty, span);
            }
            // These stand only in assertions, and keep no checks even in a MEASURE.
            ExprKind::Defined(..) | ExprKind::Quantified(_) | ExprKind::Component(_) => {
                kind.erase_checks()
            }
            ExprKind::Constant(_)
            | ExprKind::Check(_)
            | ExprKind::Logic(..)
            | ExprKind::SetOperation(..) => {}
        }
        let excess = match &kind {
            ExprKind::Unary(Unary::Succ | Unary::Pred, _) => Excess::Traps(Fit::Range),
            _ if types.family(ty) == Some(Family::Integer) => dialect.excess(&kind),
            _ => Excess::Kept,
        };
        let mut result = Expr::as_it_is(kind, ty, span);
        if let Excess::Traps(fit) = excess {
            result.fit(types, ty, fit, span);
        }
        result
    }

    /// An operation on integers whose exact result loses its high bits. Operands need not fit.
    pub fn wrapping(kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        use Arithmetic::{Add, Multiply, Subtract};
        assert!(
            matches!(
                kind,
                ExprKind::Arithmetic(Add | Subtract | Multiply, ..)
                    | ExprKind::Unary(Unary::Negate | Unary::Abs | Unary::Sqr, _)
                    | ExprKind::Apply(Primitive::ShiftLeft, _)
            ),
            "the operation has no other check"
        );
        let exact = Expr::as_it_is(kind, ty, span);
        Expr::as_it_is(ExprKind::Unary(Unary::Wrap, exact.into()), ty, span)
    }

    /// The value of a place.
    pub fn read(program: &Program, place: Place) -> Expr {
        let (ty, span) = (place.ty, place.span);
        Expr::new(program, ExprKind::Read(place), ty, span)
    }

    /// The result of an operation that gives its operand back, such as `+e`.
    pub fn identity(program: &Program, mut operand: Expr) -> Expr {
        operand.fit_word(
            &program.types,
            program.dialect.word_of(&program.types, operand.ty),
        );
        operand
    }

    /// The same expression as a wider text, such as one in parentheses.
    pub fn at(mut self, span: Span) -> Expr {
        let mut node = &mut self.0;
        node.span = span;
        while let ExprKind::Check(check) = &mut node.kind {
            node = &mut check.value.0;
            node.span = span;
        }
        self
    }

    pub(super) fn as_it_is(kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        Sealed(ExprNode { kind, ty, span })
    }

    pub(super) fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::literal(0, self.ty, self.span))
    }

    fn require(&mut self, condition: Condition, at: Span) {
        let value = self.take();
        let check = Check {
            condition,
            value,
            at,
        };
        self.0.kind = ExprKind::Check(check.into());
    }

    /// An array or record fits its type by its parts, which were checked when they were assigned.
    fn fit(&mut self, types: &Types, ty: TypeId, fit: Fit, at: Span) {
        if !matches!(
            types[ty],
            Type::Array { .. } | Type::Record { .. } | Type::Real { .. } | Type::Pointer(_)
        ) {
            self.require(Condition::Within(ty, fit), at);
        }
    }

    /// Only integers can outgrow the machine: fixed-point intermediate results are exact.
    fn fit_word(&mut self, types: &Types, word: Option<TypeId>) {
        if let (Some(word), Some(Family::Integer)) = (word, types.family(self.ty)) {
            self.fit(types, word, Fit::Overflow, self.span);
        }
    }
}

fn check_primitive(types: &Types, op: Primitive, operands: &mut [Expr], ty: TypeId, span: Span) {
    match op {
        Primitive::Remainder | Primitive::Modulo | Primitive::Real(RealOperation::Divide) => {
            operands[1].require(Condition::NotZero, span);
        }
        Primitive::Sequence(SequenceOperation::Elements) => {
            let element = types.sequence(ty).expect("it makes a sequence").element;
            for item in operands {
                item.fit(types, element, Fit::Range, item.span);
            }
        }
        Primitive::Sequence(SequenceOperation::Resize) => {
            let (resized, lengths) = operands.split_first_mut().expect("it has a place");
            let place = resized.place().expect("only a place is resized");
            let mut place = place.clone();
            // A result may start with any array. Its items count as undefined.
            if let [Selector::Index(reference), _] = &mut place.0.path[..]
                && let (true, Some(holder)) = (types.is_counted(reference.ty), reference.place())
            {
                reference.0.kind = ExprKind::Read(holder.clone());
            }
            resized.0.kind = ExprKind::Read(place);
            let mut level = ty;
            for length in lengths {
                length.fit(
                    types,
                    types.fields(level)[LENGTH].ty,
                    Fit::Range,
                    length.span,
                );
                level = types
                    .sequence(level)
                    .expect("each level is a sequence")
                    .element;
            }
        }
        // Only the stretch that is copied has to be defined, which the lowering requires.
        Primitive::Sequence(SequenceOperation::Overwrite) => {
            let has_source = operands.len() == 5;
            for position in [0].into_iter().chain(has_source.then_some(3)) {
                let place = operands[position]
                    .place()
                    .expect("the array is a place")
                    .clone();
                operands[position].0.kind = ExprKind::Read(place);
            }
            if !has_source {
                let element = types.element(ty).expect("it makes an array");
                operands[3].fit(types, element, Fit::Range, span);
            }
        }
        // The type of an operand that has a limited range, such as a count, shows its check.
        Primitive::ShiftLeft
        | Primitive::ShiftRight
        | Primitive::Sequence(SequenceOperation::Slice) => {
            assert!(operands[1..].iter().all(|it| types.bounds(it.ty).0 >= 0));
        }
        Primitive::Bits(_) | Primitive::Real(_) | Primitive::Sequence(_) | Primitive::Heap(_) => {}
    }
}

impl Call {
    fn check_arguments(&mut self, program: &Program) {
        let parameters = &program[self.callee].parameters;
        assert_eq!(parameters.len(), self.arguments.len());
        for (&parameter, argument) in parameters.iter().zip(&mut self.arguments) {
            let parameter = &program[parameter];
            if !self.is_executed {
                argument.erase_checks();
            } else if parameter.kind == VariableKind::VarParameter {
                // It is not read: the callee's contract says what has to be defined.
                let place = argument.place().expect("a VAR argument is a place");
                argument.0.kind = ExprKind::Read(place.clone());
            } else {
                argument.fit(&program.types, parameter.ty, Fit::Range, argument.span);
            }
        }
    }
}

impl Place {
    /// A whole variable.
    pub fn whole(program: &Program, variable: VariableId, span: Span) -> Place {
        Sealed(PlaceNode {
            variable,
            path: Vec::new(),
            time: Time::Now,
            ty: program[variable].ty,
            span,
        })
    }

    /// An element of this array, an item of this sequence, or the contents of one of these cells.
    pub fn element(mut self, types: &Types, mut subscript: Expr, span: Span) -> Place {
        let element = match (&types[self.ty], types.sequence(self.ty)) {
            (&Type::Array { index, element }, _) => {
                subscript.fit(types, index, Fit::Subscript, span);
                element
            }
            (_, Some(sequence)) => {
                self.0.path.push(Selector::Field(ITEMS, Tag::Checked));
                sequence.element
            }
            _ => unreachable!("only arrays and sequences have elements"),
        };
        self.0.path.push(Selector::Index(subscript));
        (self.0.ty, self.0.span) = (element, span);
        if types.is_cell(element) {
            self.0.path.push(Selector::Field(CONTENTS, Tag::Checked));
            self.0.ty = types.fields(element)[CONTENTS].ty;
        }
        self
    }

    /// A field of this record.
    pub fn field(mut self, types: &Types, index: usize, span: Span) -> Place {
        assert!(index == LENGTH || types.sequence(self.ty).is_none());
        let field = &types.fields(self.ty)[index];
        let tag = match field.guards.is_empty() {
            true => Tag::Ignored,
            false => Tag::Checked,
        };
        self.0.path.push(Selector::Field(index, tag));
        (self.0.ty, self.0.span) = (field.ty, span);
        self
    }

    /// The same place at another time, as this text names it.
    pub fn at(mut self, time: Time, span: Span) -> Place {
        (self.0.time, self.0.span) = (time, span);
        self
    }
}

impl Statement {
    /// A statement with the checks of the values that it uses.
    pub fn new(program: &Program, mut kind: StatementKind, span: Span) -> Statement {
        let types = &program.types;
        match &mut kind {
            StatementKind::Assign(target, value) => value.fit(types, target.ty, Fit::Range, span),
            StatementKind::Call(call) => call.check_arguments(program),
            StatementKind::Case(selector, arms) => {
                let labels = arms.iter().flat_map(|(labels, _)| labels).copied();
                selector.fit_word(types, program.dialect.word_of(types, selector.ty));
                selector.require(Condition::Among(labels.collect()), span.to(selector.span));
            }
            StatementKind::Loop(it) => match &mut it.kind {
                LoopKind::For {
                    variable,
                    first,
                    last,
                    ..
                } => {
                    for bound in [first, last] {
                        bound.fit(types, program[*variable].ty, Fit::Range, bound.span);
                    }
                }
                LoopKind::While(_) | LoopKind::Repeat(_) => {}
            },
            StatementKind::With(with) => {
                for (variable, subscript) in &mut with.subscripts {
                    subscript.fit(types, program[*variable].ty, Fit::Subscript, subscript.span);
                }
            }
            // A Boolean has no value outside its type.
            StatementKind::If(..) | StatementKind::Require(_) => {}
            StatementKind::Dispose(cell) => {
                assert!(program.is_heap(cell.variable) && cell.path.len() == 2);
            }
            StatementKind::Labelled(..)
            | StatementKind::New { .. }
            | StatementKind::Throw(_)
            | StatementKind::Try(_)
            | StatementKind::Leave(_)
            | StatementKind::Proof(_)
            | StatementKind::Assert(_)
            | StatementKind::Summary(_)
            | StatementKind::Init(_)
            | StatementKind::Wait(_)
            | StatementKind::Send(_)
            | StatementKind::Return
            | StatementKind::Stop
            | StatementKind::Raise => {}
        }
        Sealed(StatementNode { kind, span })
    }
}
