//! The Rule Builder's terms and built-in functions, as typed expressions.
//!
//! An operation on natural numbers takes a negative operand for 0, as the Rule Builder does.

use pasver_syntax::ast::Name;
use pasver_syntax::{Form, FormKind, Span};

use crate::elaborate::scope::Entity;
use crate::elaborate::{Elaborator, Result};
use crate::program::VariableKind;
use crate::tree::{
    Arithmetic, Comparison, Component, Expr, ExprKind, Logic, Quantified, Selector, Tag, Unary,
};

use crate::types::{Int, Type, TypeId};

/// An operand that its operation needs twice may have this many parts. Nesting would double it.
const LARGEST_REPEATED: usize = 400;

/// What a built-in function takes, and how many if the number is fixed.
#[derive(Clone, Copy)]
pub enum Operands {
    Naturals(usize),
    Integers(usize),
    Truths,
    Any,
}

/// The operands and the result of a built-in function that is not about arrays or records.
pub fn operands(name: &str) -> Option<(Operands, TypeId)> {
    use Operands::*;
    Some(match name {
        "add1" | "sub1" => (Naturals(1), TypeId::INTEGER),
        "plus" | "difference" | "times" | "quotient" | "remainder" => {
            (Naturals(2), TypeId::INTEGER)
        }
        "zerop" => (Naturals(1), TypeId::BOOLEAN),
        "lessp" | "leq" | "greaterp" | "geq" => (Naturals(2), TypeId::BOOLEAN),
        "zero" => (Integers(0), TypeId::INTEGER),
        "negi!" => (Integers(1), TypeId::INTEGER),
        "addi!" | "subi!" | "muli!" | "divi!" | "mod!" => (Integers(2), TypeId::INTEGER),
        "lti!" | "lei!" | "gti!" | "gei!" => (Integers(2), TypeId::BOOLEAN),
        "and" | "or" | "not" | "implies" => (Truths, TypeId::BOOLEAN),
        "numberp" | "numberp!" | "integerp!" | "booleanp!" | "arrayp!" | "alltrue!" => {
            (Any, TypeId::BOOLEAN)
        }
        _ => return None,
    })
}

/// How many operands a built-in function takes; any number if none.
fn arity(name: &str) -> Option<usize> {
    match (name, operands(name)) {
        ("and" | "or" | "plus" | "times", _) => None,
        (_, Some((Operands::Naturals(count) | Operands::Integers(count), _))) => Some(count),
        ("equal" | "implies" | "selecta!" | "selectr!", _) => Some(2),
        ("if" | "storea!" | "storer!" | "arraytrue!", _) => Some(3),
        (_, known) => known.map(|_| 1),
    }
}

pub fn is_built_in(name: &str) -> bool {
    operands(name).is_some() || arity(name).is_some()
}

fn is_numeral(word: &str) -> bool {
    let digits = word.strip_prefix(['-', '+']).unwrap_or(word);
    digits.starts_with(|first: char| first.is_ascii_digit())
}

/// Whether a word can name a variable or an event.
pub fn is_name(word: &str) -> bool {
    !is_numeral(word) && !matches!(word, "t" | "f" | "nil" | "zero")
}

/// No function has such a name, so a variable hides none.
pub fn variable_key(name: &str) -> String {
    format!("{name} ").to_ascii_lowercase()
}

fn number(value: Int, span: Span) -> Expr {
    Expr::literal(value, TypeId::INTEGER, span)
}

fn truth(value: bool, span: Span) -> Expr {
    Expr::literal(value.into(), TypeId::BOOLEAN, span)
}

/// Joins operands from left to right, in a balanced tree.
fn joined(mut all: Vec<Expr>, join: &impl Fn(Expr, Expr) -> Expr) -> Option<Expr> {
    if all.len() < 2 {
        return all.pop();
    }
    let right = joined(all.split_off(all.len() / 2), join)?;
    Some(join(joined(all, join)?, right))
}

/// Nodes whose operands have the right sorts.
impl Elaborator<'_> {
    fn at_least(&self, least: Int, value: Expr) -> Expr {
        let span = value.span;
        let greater = self.integer_operation(Arithmetic::Max, value, number(least, span), span);
        greater.folded(&self.program)
    }

    fn comparison(&self, op: Comparison, left: Expr, right: Expr, span: Span) -> Expr {
        let kind = ExprKind::Compare(op, left.into(), right.into());
        self.unfolded(kind, TypeId::BOOLEAN, span)
    }

    fn choice(&self, test: Expr, yes: Expr, no: Expr, span: Span) -> Expr {
        let ty = yes.ty;
        self.unfolded(
            ExprKind::Conditional(test.into(), yes.into(), no.into()),
            ty,
            span,
        )
    }

    fn connect(&self, op: Logic, all: Vec<Expr>, span: Span) -> Expr {
        let join = |left: Expr, right: Expr| {
            let kind = ExprKind::Logic(op, left.into(), right.into());
            self.unfolded(kind, TypeId::BOOLEAN, span)
        };
        joined(all, &join).unwrap_or(truth(op == Logic::And, span))
    }

    fn component(
        &self,
        whole: Expr,
        selector: Selector,
        replacement: Option<Expr>,
        part: TypeId,
    ) -> Expr {
        let (ty, span) = (replacement.as_ref().map_or(part, |_| whole.ty), whole.span);
        let component = Component {
            whole,
            selector,
            replacement,
        };
        self.unfolded(ExprKind::Component(component.into()), ty, span)
    }
}

impl Elaborator<'_> {
    pub(super) fn term_of(&mut self, form: &Form, ty: TypeId) -> Result<Expr> {
        let term = self.term(form)?;
        self.of_sort(term, ty)
    }

    pub(super) fn of_sort(&mut self, term: Expr, ty: TypeId) -> Result<Expr> {
        if self.is_same_sort(term.ty, ty) {
            return Ok(term);
        }
        let expected = format!("`{}`", self.program.types.show(ty));
        Err(self.mismatch(term.span, &expected, term.ty))
    }

    /// Bounds make no difference, and every scalar but a Boolean is an integer.
    fn is_same_sort(&self, a: TypeId, b: TypeId) -> bool {
        let types = &self.program.types;
        match self.element_of(a).zip(self.element_of(b)) {
            Some((a, b)) => self.is_same_sort(a, b),
            None if types.range(a).and(types.range(b)).is_none() => a == b,
            None => types.is_boolean(a) == types.is_boolean(b),
        }
    }

    pub(super) fn natural(&mut self, form: &Form) -> Result<Expr> {
        let term = self.term_of(form, TypeId::INTEGER)?;
        let head = form.application().and_then(|(head, _)| operands(head));
        Ok(match head {
            Some((Operands::Naturals(_), _)) => term,
            _ => self.at_least(0, term),
        })
    }

    pub(super) fn variable(&mut self, name: &str, span: Span) -> Result<Expr> {
        match self.scopes.find(&variable_key(name)) {
            Some(&Entity::Variable(variable)) => Ok(self.value_of(variable, span)),
            _ => Err(self.error(
                "undeclared",
                span,
                format!("`{name}` is not a variable here"),
            )),
        }
    }

    fn term(&mut self, form: &Form) -> Result<Expr> {
        let span = form.span;
        if let FormKind::Word(word) = &form.kind {
            return match word.as_str() {
                "t" | "f" => Ok(truth(word == "t", span)),
                "zero" => Ok(number(0, span)),
                _ if let Ok(value) = word.parse::<i64>() => Ok(number(value.into(), span)),
                _ if is_name(word) => self.variable(word, span),
                _ => Err(self.error("unsupported", span, format!("`{word}` is not supported"))),
            };
        }
        let Some((head, parts)) = form.application() else {
            return Err(self.error("syntax", span, "expected a function's name after `(`"));
        };
        let name = Name {
            text: head.to_owned(),
            span,
        };
        if let Some(count) = arity(head).filter(|&count| count != parts.len()) {
            return Err(self.wrong_count(&name, count, parts.len(), span));
        }
        let term = match operands(head) {
            Some((Operands::Naturals(_), _)) => {
                let operands = self.each(parts, Self::natural)?;
                self.numeric(head, operands, span)?
            }
            Some((Operands::Integers(_), _)) => {
                let operands = self.each(parts, |it, part| it.term_of(part, TypeId::INTEGER))?;
                self.numeric(head, operands, span)?
            }
            Some((Operands::Truths, ty)) => {
                let mut operands = self.each(parts, |it, part| it.term_of(part, ty))?;
                match head {
                    "and" => self.connect(Logic::And, operands, span),
                    "or" => self.connect(Logic::Or, operands, span),
                    "implies" => self.connect(Logic::Implies, operands, span),
                    _not => self.unary(Unary::Not, operands.remove(0), ty, span),
                }
            }
            Some((Operands::Any, _)) => {
                let operand = self.term(&parts[0])?;
                self.predicate(head, operand, span)?
            }
            None => self.structural(&name, parts)?,
        };
        if matches!(self.program.types[term.ty], Type::Set { .. }) {
            return Err(self.error("unsupported", span, "an event cannot select a set"));
        }
        Ok(term.at(span))
    }

    fn repeated(&mut self, term: &Expr) -> Result<Expr> {
        let mut size = 0;
        term.walk(&mut |part| size += usize::from(!matches!(part.kind, ExprKind::Check(_))));
        match size > LARGEST_REPEATED {
            true => Err(self.error("limit", term.span, "this operand is too large")),
            false => Ok(term.clone()),
        }
    }

    fn numeric(&mut self, name: &str, mut operands: Vec<Expr>, span: Span) -> Result<Expr> {
        use Arithmetic::*;

        let (zero, one) = (number(0, span), number(1, span));
        match name {
            "plus" => {
                return Ok(
                    joined(operands, &|a, b| self.integer_operation(Add, a, b, span))
                        .unwrap_or(zero),
                );
            }
            "times" => {
                return Ok(joined(operands, &|a, b| {
                    self.integer_operation(Multiply, a, b, span)
                })
                .unwrap_or(one));
            }
            "zero" => return Ok(zero),
            "add1" | "sub1" => operands.push(one),
            "zerop" => operands.push(zero.clone()),
            "negi!" => operands.insert(0, zero.clone()),
            _ => {}
        }
        let [left, right] = <[Expr; 2]>::try_from(operands).expect("the count has been checked");
        Ok(match name {
            "add1" | "addi!" => self.integer_operation(Add, left, right, span),
            "negi!" | "subi!" => self.integer_operation(Subtract, left, right, span),
            "sub1" | "difference" => {
                self.at_least(0, self.integer_operation(Subtract, left, right, span))
            }
            "muli!" => self.integer_operation(Multiply, left, right, span),
            "divi!" => self.integer_operation(Div, left, right, span),
            "mod!" => self.integer_operation(Mod, left, right, span),
            "quotient" | "remainder" => {
                let divisor = self.repeated(&right)?;
                let is_zero = self.comparison(Comparison::AtMost, divisor, zero, span);
                let (op, by_zero) = match name {
                    "quotient" => (Div, number(0, span)),
                    _ => (Mod, self.repeated(&left)?),
                };
                self.choice(
                    is_zero,
                    by_zero,
                    self.integer_operation(op, left, right, span),
                    span,
                )
            }
            "lessp" | "lti!" => self.comparison(Comparison::Less, left, right, span),
            "greaterp" | "gti!" => self.comparison(Comparison::Greater, left, right, span),
            "geq" | "gei!" => self.comparison(Comparison::AtLeast, left, right, span),
            _at_most => self.comparison(Comparison::AtMost, left, right, span),
        })
    }

    fn predicate(&mut self, name: &str, operand: Expr, span: Span) -> Result<Expr> {
        let is_integer = self.is_same_sort(operand.ty, TypeId::INTEGER);
        Ok(match name {
            "alltrue!" => self.all_true(operand, None)?,
            "arrayp!" => truth(self.element_of(operand.ty).is_some(), span),
            "booleanp!" => truth(self.program.types.is_boolean(operand.ty), span),
            "integerp!" => truth(is_integer, span),
            _ if is_integer => self.comparison(Comparison::AtLeast, operand, number(0, span), span),
            _numberp => truth(false, span),
        })
    }

    /// That every part of a value is true; of an array, those within the limits or its bounds.
    fn all_true(&mut self, whole: Expr, limits: Option<(Expr, Expr)>) -> Result<Expr> {
        let span = whole.span;
        match self.program.types[whole.ty].clone() {
            Type::Array { index, element } => {
                let (first, last) = self.program.types.bounds(index);
                let (low, high) = limits.unwrap_or((number(first, span), number(last, span)));
                let variable = self.new_variable("k", span, TypeId::INTEGER, VariableKind::Bound);
                let selector = Selector::Index(self.value_of(variable, span));
                let kind = ExprKind::Quantified(Box::new(Quantified {
                    variable,
                    low,
                    high,
                    is_universal: true,
                    body: self.all_true(self.component(whole, selector, None, element), None)?,
                }));
                Ok(self.unfolded(kind, TypeId::BOOLEAN, span))
            }
            Type::Record { fields, .. } if limits.is_none() => {
                let parts = self.each(fields.iter().enumerate(), |it, (index, field)| {
                    let whole = it.repeated(&whole)?;
                    let selector = Selector::Field(index, Tag::Ignored);
                    it.all_true(it.component(whole, selector, None, field.ty), None)
                })?;
                Ok(self.connect(Logic::And, parts, span))
            }
            _ if limits.is_some() => Err(self.mismatch(span, "an array", whole.ty)),
            _ => self.of_sort(whole, TypeId::BOOLEAN),
        }
    }

    /// `if`, `equal`, the functions of arrays and records, and the RULE functions.
    fn structural(&mut self, name: &Name, parts: &[Form]) -> Result<Expr> {
        let span = name.span;
        match (name.text.as_str(), parts) {
            ("if", [test, yes, no]) => {
                let (test, yes) = (self.term_of(test, TypeId::BOOLEAN), self.term(yes)?);
                let no = self.term_of(no, yes.ty)?;
                Ok(self.choice(test?, yes, no, span))
            }
            ("equal", [left, right]) => {
                let left = self.term(left)?;
                let right = self.term_of(right, left.ty)?;
                Ok(self.comparison(Comparison::Equal, left, right, span))
            }
            ("arraytrue!", [array, low, high]) => {
                let (array, limits) =
                    (self.term(array)?, (self.natural(low)?, self.natural(high)?));
                self.all_true(array, Some(limits))
            }
            ("selecta!" | "storea!" | "selectr!" | "storer!", [whole, which, value @ ..]) => {
                let whole = self.term(whole)?;
                let is_array = name.text.ends_with("a!");
                let found = (self.element_of(whole.ty), self.field_named(whole.ty, which));
                let (selector, part) = match found {
                    (Some(element), _) if is_array => (
                        Selector::Index(self.term_of(which, TypeId::INTEGER)?),
                        element,
                    ),
                    (_, Some((index, ty))) if !is_array => {
                        (Selector::Field(index, Tag::Ignored), ty)
                    }
                    _ if is_array => return Err(self.mismatch(whole.span, "an array", whole.ty)),
                    _ => {
                        return Err(self.mismatch(
                            whole.span,
                            "a record with that field",
                            whole.ty,
                        ));
                    }
                };
                let value = value.first().map(|value| self.term_of(value, part));
                Ok(self.component(whole, selector, value.transpose()?, part))
            }
            (head, _) => match self.scopes.find(head) {
                Some(&Entity::Routine(id)) if self.is_rule_function(id) => {
                    let (types, ty) = self.signature(id);
                    if types.len() != parts.len() {
                        return Err(self.wrong_count(name, types.len(), parts.len(), span));
                    }
                    let typed = parts.iter().zip(types);
                    let arguments = self.each(typed, |it, (part, ty)| it.term_of(part, ty))?;
                    let kind = ExprKind::Call(self.new_call(id, arguments, span));
                    Ok(self.unfolded(kind, ty, span))
                }
                _ => {
                    let message = format!("`{head}` is neither built in nor a RULE function");
                    Err(self.error("undeclared", span, message))
                }
            },
        }
    }
}
