//! Printing an expression as text that means the same at one site, if there is such a text.
//!
//! A typed program keeps no scopes, so this judges by the declarations and the spellings that it
//! can see. Where it errs the parser refuses the clause, and `attach` asks again without the name.

use pasver_semantics::{
    Arithmetic, Bitwise, BlockId, Call, Comparison, Expr, ExprKind, ITEMS, Int, LENGTH, Logic,
    Place, Primitive, Program, RealOperation, Rounding, Selector, Time, TypeId, Unary, VariableId,
    VariableKind, Variables,
};

use crate::expressions::build;

/// How loosely a text binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Factor,
    Product,
    Sum,
    Comparison,
    Open,
}

/// What can be named at a site.
#[derive(Clone)]
pub struct Scope<'a> {
    pub program: &'a Program,
    pub block: BlockId,
    /// The variables that the block can name outside any WITH.
    pub variables: &'a Variables,
    /// The records that WITH statements around the loop have opened, outermost first.
    pub opened: Vec<Place>,
    /// Those of `variables` that only some other site can name.
    pub hidden: Vec<VariableId>,
    /// In lower case.
    pub avoided: &'a [String],
    /// Whether the text is for an EXIT, where a value parameter means its value on entry.
    pub is_exit: bool,
    /// Whether it is for an ENTRY, where an `out` parameter has no value.
    pub is_entry: bool,
}

impl Scope<'_> {
    pub fn text(&self, expr: &Expr) -> Option<String> {
        self.at_most(Level::Open, expr)
    }

    fn at_most(&self, allowed: Level, expr: &Expr) -> Option<String> {
        let (text, level) = self.expr(expr)?;
        Some(if level > allowed {
            format!("({text})")
        } else {
            text
        })
    }

    /// A name that is not hidden by a field of an opened record, from the one at `from` inward.
    fn name(&self, name: &str, from: usize) -> Option<String> {
        let opened = self.opened[from..].iter();
        let fields = opened.flat_map(|record| self.program.types.fields(record.ty));
        let mut hiding = fields.map(|field| &field.name).chain(self.avoided);
        (!hiding.any(|other| other.eq_ignore_ascii_case(name))).then(|| name.to_owned())
    }

    fn applied<'e>(
        &self,
        function: &str,
        arguments: impl IntoIterator<Item = &'e Expr>,
    ) -> Option<(String, Level)> {
        let arguments: Option<Vec<String>> = arguments.into_iter().map(|e| self.text(e)).collect();
        let (name, arguments) = (self.name(function, 0)?, arguments?.join(", "));
        Some(match arguments.is_empty() {
            true => (name, Level::Factor),
            false => (format!("{name}({arguments})"), Level::Factor),
        })
    }

    fn infix(
        &self,
        left: &Expr,
        symbol: &str,
        right: &Expr,
        level: Level,
    ) -> Option<(String, Level)> {
        let (first, second) = match level {
            Level::Product => (Level::Product, Level::Factor),
            Level::Sum => (Level::Sum, Level::Product),
            _ => (Level::Sum, Level::Sum),
        };
        let (left, right) = (self.at_most(first, left)?, self.at_most(second, right)?);
        Some((format!("{left} {symbol} {right}"), level))
    }

    fn expr(&self, expr: &Expr) -> Option<(String, Level)> {
        match &expr.kind {
            ExprKind::Constant(value) => self.constant(*value, expr),
            ExprKind::Read(place) => Some((self.place(place)?, Level::Factor)),
            ExprKind::Call(call) => self.call(call),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, expr),
            ExprKind::Arithmetic(op, a, b) | ExprKind::SetOperation(op, a, b) => match op {
                Arithmetic::Add => self.infix(a, "+", b, Level::Sum),
                Arithmetic::Subtract => self.infix(a, "-", b, Level::Sum),
                Arithmetic::Multiply => self.infix(a, "*", b, Level::Product),
                Arithmetic::Div => self.infix(a, "div", b, Level::Product),
                Arithmetic::Mod => self.infix(a, "mod", b, Level::Product),
                Arithmetic::Min => self.applied("min", [&**a, b]),
                Arithmetic::Max => self.applied("max", [&**a, b]),
            },
            ExprKind::Compare(op, a, b) => {
                let symbol = match op {
                    Comparison::Equal => "=",
                    Comparison::NotEqual => "<>",
                    Comparison::Less => "<",
                    Comparison::AtMost => "<=",
                    Comparison::Greater => ">",
                    Comparison::AtLeast => ">=",
                };
                self.infix(a, symbol, b, Level::Comparison)
            }
            ExprKind::Logic(Logic::And, a, b) => self.infix(a, "and", b, Level::Product),
            ExprKind::Logic(Logic::Or, a, b) => self.infix(a, "or", b, Level::Sum),
            ExprKind::Logic(Logic::Implies, a, b) => self.infix(a, "implies", b, Level::Comparison),
            ExprKind::In(a, b) => self.infix(a, "in", b, Level::Comparison),
            ExprKind::Conditional(test, yes, no) => {
                let [test, yes, no] = [test, yes, no].map(|e| self.at_most(Level::Comparison, e));
                let text = format!("if {} then {} else {}", test?, yes?, no?);
                Some((text, Level::Open))
            }
            ExprKind::Rescale(operand, factor, rounding) => match rounding {
                Rounding::Either if factor.denominator == 1 => self.expr(operand),
                Rounding::Either => None,
                Rounding::Down => self.applied("floor", [&**operand]),
                Rounding::Up => self.applied("ceil", [&**operand]),
                Rounding::TowardZero => self.applied("trunc", [&**operand]),
                Rounding::Nearest => self.applied("round", [&**operand]),
            },
            ExprKind::Check(check) => self.expr(&check.value),
            ExprKind::Apply(op, operands) => match (op, &operands[..]) {
                (Primitive::Heap(query), [cells, pointers @ ..]) => {
                    let name = format!("{query:?}").to_ascii_lowercase();
                    let (text, level) = self.applied(&name, pointers)?;
                    Some((text + self.suffix(cells.place()?.time)?, level))
                }
                (Primitive::Remainder | Primitive::Modulo, [a, b]) => {
                    self.infix(a, "mod", b, Level::Product)
                }
                (Primitive::Real(RealOperation::Constant(it)), [])
                    if it.is_exact && it.nearly.fract() == 0.0 =>
                {
                    self.expr(&build::number(it.nearly as Int))
                }
                (Primitive::Bits(Bitwise::And), [a, b]) => self.infix(a, "and", b, Level::Product),
                (Primitive::Bits(Bitwise::Or), [a, b]) => self.infix(a, "or", b, Level::Sum),
                (Primitive::Bits(Bitwise::Xor), [a, b]) => self.infix(a, "xor", b, Level::Sum),
                _ => None,
            },
            ExprKind::Quotient(..) => None,
            ExprKind::Set(members) => {
                let member = |(low, high): &(Expr, Option<Expr>)| match high {
                    Some(high) => self.range(low, high),
                    None => self.text(low),
                };
                let members: Option<Vec<String>> = members.iter().map(member).collect();
                Some((format!("[{}]", members?.join(", ")), Level::Factor))
            }
            ExprKind::Defined(place, range) => {
                let container = self.program.steps(place).last();
                if container.is_some_and(|(ty, _)| self.program.types.sequence(ty).is_some()) {
                    return None;
                }
                let place = build::read(place.clone());
                let bounds = range.iter().flat_map(|range| [&range.0, &range.1]);
                self.applied("defined", [&place].into_iter().chain(bounds))
            }
            ExprKind::Component(_) => None,
            ExprKind::Quantified(it) => {
                let name = self.name(&self.program[it.variable].name, 0)?;
                let word = if it.is_universal { "all" } else { "some" };
                let (range, body) = (self.range(&it.low, &it.high)?, self.text(&it.body)?);
                // The grammar takes a range that opens with a parenthesis for an enumeration.
                (!range.starts_with('('))
                    .then(|| (format!("for {name}: {range} {word} {body}"), Level::Open))
            }
        }
    }

    fn range(&self, low: &Expr, high: &Expr) -> Option<String> {
        if self.program.types.is_pointer(low.ty) {
            let name = self.program.types.show(low.ty);
            return self.name(name.trim_start_matches('^'), 0).and(Some(name));
        }
        let [low, high] = [low, high].map(|bound| self.at_most(Level::Sum, bound));
        Some(format!("{}..{}", low?, high?))
    }

    fn constant(&self, value: Int, expr: &Expr) -> Option<(String, Level)> {
        let types = &self.program.types;
        let text = types.show_value(expr.ty, value);
        if types.is_pointer(expr.ty) {
            return Some((text, Level::Factor));
        } else if types.precision(expr.ty).is_some() {
            let level = if value < 0 { Level::Sum } else { Level::Factor };
            let limit = if build::is_free_pascal(self.program) {
                1 << 64
            } else {
                1_000_000_000
            };
            return (!text.contains('/') && value.abs() < limit && value > i64::MIN.into())
                .then_some((text, level));
        }
        let (low, high) = types.bounds(types.whole(types.family(expr.ty)?));
        self.name(text.split('(').next()?, 0)?;
        (low..=high)
            .contains(&value)
            .then_some((text, Level::Factor))
    }

    fn unary(&self, op: Unary, operand: &Expr, expr: &Expr) -> Option<(String, Level)> {
        let types = &self.program.types;
        let function = match op {
            Unary::Not => {
                let text = format!("not {}", self.at_most(Level::Factor, operand)?);
                return Some((text, Level::Factor));
            }
            Unary::Negate => {
                let text = format!("-{}", self.at_most(Level::Factor, operand)?);
                return Some((text, Level::Sum));
            }
            Unary::Convert if types.family(operand.ty) == types.family(expr.ty) => {
                return self.expr(operand);
            }
            Unary::Convert if expr.ty == TypeId::CHAR => "chr",
            Unary::Convert => return None,
            Unary::Wrap => {
                return match &operand.kind {
                    ExprKind::Apply(Primitive::ShiftLeft, it) if it[0].place().is_some() => {
                        self.infix(&it[0], "shl", &it[1], Level::Product)
                    }
                    ExprKind::Apply(Primitive::ShiftRight, it) => it[0]
                        .parts()
                        .first()
                        .filter(|it| it.place().is_some())
                        .and_then(|value| self.infix(value, "shr", &it[1], Level::Product)),
                    _ => self.applied(&types.show(expr.ty), [operand]),
                };
            }
            Unary::Abs => "abs",
            Unary::Sqr => "sqr",
            Unary::Odd => "odd",
            Unary::Ord => "ord",
            Unary::Succ => "succ",
            Unary::Pred => "pred",
        };
        self.applied(function, [operand])
    }

    fn call(&self, call: &Call) -> Option<(String, Level)> {
        let (text, level) = self.applied(&self.program[call.callee].name, &call.arguments)?;
        let is_pure = self.program.impurity(call).is_none();
        is_pure.then_some((text + suffix(call.time)?, level))
    }

    fn suffix(&self, time: Time) -> Option<&'static str> {
        match time {
            Time::Old if self.is_exit => Some(".old"),
            time => suffix(time),
        }
    }

    fn place(&self, place: &Place) -> Option<String> {
        let (program, variable) = (self.program, &self.program[place.variable]);
        let opener = self.opened.iter().rposition(|it| is_within(place, it));
        let (mut text, skipped) = match (&variable.kind, opener) {
            (VariableKind::Device(_) | VariableKind::Text(_) | VariableKind::Started(_), _) => {
                return None;
            }
            (_, Some(opener)) => {
                let length = self.opened[opener].path.len();
                let (record, Selector::Field(index, _)) = program.steps(place).nth(length)? else {
                    return None;
                };
                let field = &program.types.fields(record)[*index];
                (self.name(&field.name, opener + 1)?, length + 1)
            }
            (VariableKind::Result, _)
                if variable.owner == self.block
                    && (place.time == Time::Now
                        || place.time == Time::LoopEntry && program.mode.is_some()) =>
            {
                (self.name("return", 0)?, 0)
            }
            (VariableKind::Cells, _) => {
                let pointer = self.at_most(Level::Factor, place.subscripts().next()?)?;
                (pointer + "^", 2)
            }
            _ if self.is_entry && program[self.block].out_parameters.contains(&place.variable) => {
                return None;
            }
            _ if self.hidden.contains(&place.variable) => return None,
            (VariableKind::Bound, _) => (self.name(&variable.name, 0)?, 0),
            _ if self.variables.contains(&place.variable) => (self.name(&variable.name, 0)?, 0),
            _ => return None,
        };
        let (mut is_length, mut is_items) = (false, false);
        for (container, selector) in program.steps(place).skip(skipped) {
            let is_sequence = program.types.sequence(container).is_some();
            is_length = is_sequence && matches!(selector, Selector::Field(LENGTH, _));
            is_items = is_sequence && matches!(selector, Selector::Field(ITEMS, _));
            text += &match selector {
                _ if is_sequence => continue,
                Selector::Index(index) => format!("[{}]", self.text(index)?),
                Selector::Field(index, _) => {
                    format!(".{}", program.types.fields(container)[*index].name)
                }
            };
        }
        let is_value =
            variable.kind == VariableKind::ValueParameter && variable.owner == self.block;
        text += match place.time {
            Time::Old if self.is_exit && is_value => "",
            _ if self.is_exit && is_value => return None,
            time => self.suffix(time)?,
        };
        match (is_length, is_items) {
            (true, _) => Some(format!("{}({text})", self.name("Length", 0)?)),
            (_, true) => None,
            _ => Some(text),
        }
    }
}

fn suffix(time: Time) -> Option<&'static str> {
    match time {
        Time::Now => Some(""),
        Time::LoopEntry => Some(".entry"),
        Time::Old => None,
    }
}

/// Whether a place is a proper part of an opened record.
fn is_within(place: &Place, record: &Place) -> bool {
    let variable = |index: &Expr| index.place().map(|place| place.variable);
    let is_saved = |(a, b): &(&Expr, &Expr)| variable(a) == variable(b);
    place.path.len() > record.path.len()
        && place
            .overlap(record)
            .is_some_and(|pairs| pairs.iter().all(is_saved))
}
