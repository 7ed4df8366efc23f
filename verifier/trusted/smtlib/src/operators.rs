//! The operators of the theories Core, Ints and ArraysEx, in terms of the certificate's logic.

use pasver_certificates::{Op, Sort, Symbol, Table, Term};

use crate::context::Context;
use crate::lexer::{Result, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Not,
    And,
    Or,
    Implies,
    Xor,
    Equal,
    Distinct,
    Ite,
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Abs,
    AtMost,
    Less,
    AtLeast,
    Greater,
    /// With its numeral.
    Divisible(Term),
    Select,
    Store,
    /// With the array's sort.
    Fill(Sort),
}

use Operator::*;

pub const CORE: &[(&str, Operator)] = &[
    ("not", Not),
    ("and", And),
    ("or", Or),
    ("=>", Implies),
    ("xor", Xor),
    ("=", Equal),
    ("distinct", Distinct),
    ("ite", Ite),
];

pub const INTEGERS: &[(&str, Operator)] = &[
    ("+", Add),
    ("-", Subtract),
    ("*", Multiply),
    ("div", Div),
    ("mod", Mod),
    ("abs", Abs),
    ("<=", AtMost),
    ("<", Less),
    (">=", AtLeast),
    (">", Greater),
];

pub const ARRAYS: &[(&str, Operator)] = &[("select", Select), ("store", Store)];

impl Context {
    pub fn apply_operator(
        &mut self,
        head: Token,
        operator: Operator,
        arguments: &mut [Term],
    ) -> Result<Term> {
        self.check_operator(head, operator, arguments)?;
        if operator == Distinct {
            self.spend(head, arguments.len().saturating_mul(arguments.len()))?;
        }
        if self.is_real(self.table.sort(arguments[0]))
            && let Some(term) = self.real_arithmetic(operator, arguments)
        {
            return Ok(term);
        }
        Ok(translate(&mut self.table, operator, arguments))
    }

    /// There is always at least one argument.
    fn check_operator(
        &mut self,
        head: Token,
        operator: Operator,
        arguments: &mut [Term],
    ) -> Result<()> {
        let first = self.table.sort(arguments[0]);
        let last = self.table.sort(arguments[arguments.len() - 1]);
        let (least, sort) = match operator {
            And | Or => (1, Sort::BOOL),
            Implies | Xor => (2, Sort::BOOL),
            Equal | Distinct => (2, self.real_among(arguments).unwrap_or(first)),
            Add | Subtract | Multiply => (1, self.real_among(arguments).unwrap_or(Sort::INT)),
            AtMost | Less | AtLeast | Greater => {
                (2, self.real_among(arguments).unwrap_or(Sort::INT))
            }
            Div => (2, Sort::INT),
            Not => return self.check_arguments(head, arguments, &[Sort::BOOL]),
            Mod => return self.check_arguments(head, arguments, &[Sort::INT; 2]),
            Divisible(_) => return self.check_arguments(head, arguments, &[Sort::INT]),
            Abs => {
                let sort = self.real_among(arguments).unwrap_or(Sort::INT);
                return self.check_arguments(head, arguments, &[sort]);
            }
            Ite => {
                let sort = self.real_among(arguments).unwrap_or(last);
                return self.check_arguments(head, arguments, &[Sort::BOOL, sort, sort]);
            }
            Select | Store => {
                let (index, element) = self.array_parts(head, first)?;
                let count = if operator == Select { 2 } else { 3 };
                return self.check_arguments(head, arguments, &[first, index, element][..count]);
            }
            Fill(sort) => {
                let (_, element) = self.array_parts(head, sort)?;
                return self.check_arguments(head, arguments, &[element]);
            }
        };
        if arguments.len() < least {
            return Err(head.blamed(&format!("takes at least {least} arguments")));
        }
        self.check_each(head, arguments, arguments.len(), |_, _| sort)
    }

    fn array_parts(&self, head: Token, sort: Sort) -> Result<(Sort, Sort)> {
        let refusal = || head.blamed(&format!("needs an array sort, not {}", self.shown(sort)));
        self.table.array_parts(sort).ok_or_else(refusal)
    }

    pub fn check_arguments(
        &mut self,
        head: Token,
        arguments: &mut [Term],
        sorts: &[Sort],
    ) -> Result<()> {
        self.check_each(head, arguments, sorts.len(), |_, index| sorts[index])
    }

    /// Checks the number of the arguments, and fits each to the sort that is wanted at its index.
    pub fn check_each(
        &mut self,
        head: Token,
        arguments: &mut [Term],
        count: usize,
        sort_at: impl Fn(&Context, usize) -> Sort,
    ) -> Result<()> {
        if count != arguments.len() {
            let noun = if count == 1 { "argument" } else { "arguments" };
            return Err(head.blamed(&format!("takes {count} {noun}, not {}", arguments.len())));
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            let wanted = sort_at(self, index);
            *argument = self.fit(*argument, wanted).ok_or_else(|| {
                let (wanted, found) = (self.shown(wanted), self.shown(self.table.sort(*argument)));
                let (number, name) = (index + 1, head.quoted());
                head.fault(format!(
                    "argument {number} of {name} has sort {found}, not {wanted}"
                ))
            })?;
        }
        Ok(())
    }

    pub fn apply_symbol(
        &mut self,
        head: Token,
        symbol: Symbol,
        arguments: &mut [Term],
    ) -> Result<Term> {
        let count = self.table.signature(symbol).arguments.len();
        let sort_at = |cx: &Context, index| cx.table.signature(symbol).arguments[index];
        self.check_each(head, arguments, count, sort_at)?;
        Ok(self.table.make(Op::Apply(symbol), arguments))
    }
}

/// The table in `spec/smt-lib.md`. The arguments have been checked.
fn translate(table: &mut Table, operator: Operator, arguments: &[Term]) -> Term {
    let (first, rest) = (arguments[0], &arguments[1..]);
    let mut from_left = |op: Op| rest.iter().fold(first, |a, &b| table.make(op, &[a, b]));
    match operator {
        Not => !first,
        And => table.make(Op::And, arguments),
        Or => table.or(arguments),
        Implies => {
            let mut parts = arguments.to_vec();
            parts[rest.len()] = !parts[rest.len()];
            !table.make(Op::And, &parts)
        }
        Xor => (rest.iter()).fold(first, |a, &b| !table.make(Op::Equal, &[a, b])),
        Equal => chain(table, arguments, |t, a, b| t.make(Op::Equal, &[a, b])),
        Distinct => distinct(table, arguments),
        Ite => table.make(Op::Ite, arguments),
        Add => table.make(Op::Add, arguments),
        Subtract if rest.is_empty() => negative(table, first),
        Subtract => from_left(Op::Subtract),
        Multiply => from_left(Op::Multiply),
        Div => from_left(Op::Div),
        Mod => from_left(Op::Mod),
        Abs => {
            let zero = table.numeral(0);
            let parts = [
                table.make(Op::AtMost, &[zero, first]),
                first,
                negative(table, first),
            ];
            table.make(Op::Ite, &parts)
        }
        AtMost => chain(table, arguments, |t, a, b| t.make(Op::AtMost, &[a, b])),
        Less => chain(table, arguments, |t, a, b| !t.make(Op::AtMost, &[b, a])),
        AtLeast => chain(table, arguments, |t, a, b| t.make(Op::AtMost, &[b, a])),
        Greater => chain(table, arguments, |t, a, b| !t.make(Op::AtMost, &[a, b])),
        Divisible(divisor) => {
            let sides = [table.make(Op::Mod, &[first, divisor]), table.numeral(0)];
            table.make(Op::Equal, &sides)
        }
        Select => table.make(Op::Select, arguments),
        Store => table.make(Op::Store, arguments),
        Fill(sort) => table.make(Op::Fill(sort), arguments),
    }
}

/// `(- 5)` is how a script writes a negative numeral.
fn negative(table: &mut Table, term: Term) -> Term {
    if let Some(value) = table.as_numeral(term) {
        return table.numeral(-value);
    }
    let zero = table.numeral(0);
    table.make(Op::Subtract, &[zero, term])
}

/// The conjunction of a relation on each argument and the next.
fn chain(table: &mut Table, arguments: &[Term], link: fn(&mut Table, Term, Term) -> Term) -> Term {
    if let [left, right] = *arguments {
        return link(table, left, right);
    }
    let links = arguments.windows(2).map(|p| link(table, p[0], p[1]));
    let links: Vec<Term> = links.collect();
    table.make(Op::And, &links)
}

fn distinct(table: &mut Table, arguments: &[Term]) -> Term {
    let mut pairs = Vec::new();
    for (position, &right) in arguments.iter().enumerate() {
        for &left in &arguments[..position] {
            pairs.push(!table.make(Op::Equal, &[left, right]));
        }
    }
    match pairs[..] {
        [only] => only,
        _ => table.make(Op::And, &pairs),
    }
}
