//! The operators of the theories Core, Ints and ArraysEx, in terms of the certificate's logic.

use pasver_certificates::{Op, Sort, Table, Term};

use crate::commands::Reader;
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

impl Reader<'_> {
    pub fn apply_operator(
        &mut self,
        head: Token,
        operator: Operator,
        arguments: &[Term],
    ) -> Result<Term> {
        self.check_operator(head, operator, arguments)?;
        if operator == Distinct {
            self.spend(head, arguments.len().saturating_mul(arguments.len()))?;
        }
        Ok(translate(&mut self.unit.table, operator, arguments))
    }

    /// There is always at least one argument.
    fn check_operator(&self, head: Token, operator: Operator, arguments: &[Term]) -> Result<()> {
        let table = &self.unit.table;
        let (first, last) = (arguments[0], arguments[arguments.len() - 1]);
        let parts_of = |sort: Sort| {
            table.array_parts(sort).ok_or_else(|| {
                let (name, found) = (head.quoted(), self.sort_name(sort));
                self.fail(head, format!("{name} needs an array sort, not {found}"))
            })
        };
        let exactly = |sorts: &[Sort]| self.check_arguments(head, arguments, sorts);
        let (least, sort) = match operator {
            And | Or => (1, Sort::BOOL),
            Implies | Xor => (2, Sort::BOOL),
            Equal | Distinct => (2, table.sort(first)),
            Add | Subtract | Multiply => (1, Sort::INT),
            Div | AtMost | Less | AtLeast | Greater => (2, Sort::INT),
            Not => return exactly(&[Sort::BOOL]),
            Ite => return exactly(&[Sort::BOOL, table.sort(last), table.sort(last)]),
            Mod => return exactly(&[Sort::INT; 2]),
            Abs | Divisible(_) => return exactly(&[Sort::INT]),
            Select => return exactly(&[table.sort(first), parts_of(table.sort(first))?.0]),
            Fill(sort) => return exactly(&[parts_of(sort)?.1]),
            Store => {
                let (index, element) = parts_of(table.sort(first))?;
                return exactly(&[table.sort(first), index, element]);
            }
        };
        if arguments.len() < least {
            let message = format!("{} takes at least {least} arguments", head.quoted());
            return Err(self.fail(head, message));
        }
        self.check_sorts(head, arguments, std::iter::repeat(sort))
    }

    pub fn check_arguments(&self, head: Token, arguments: &[Term], sorts: &[Sort]) -> Result<()> {
        let (wanted, found) = (sorts.len(), arguments.len());
        if wanted != found {
            let noun = if wanted == 1 { "argument" } else { "arguments" };
            let message = format!("{} takes {wanted} {noun}, not {found}", head.quoted());
            return Err(self.fail(head, message));
        }
        self.check_sorts(head, arguments, sorts.iter().copied())
    }

    fn check_sorts(
        &self,
        head: Token,
        arguments: &[Term],
        sorts: impl Iterator<Item = Sort>,
    ) -> Result<()> {
        for (number, (&argument, wanted)) in (1..).zip(arguments.iter().zip(sorts)) {
            let found = self.unit.table.sort(argument);
            if found != wanted {
                let (wanted, found) = (self.sort_name(wanted), self.sort_name(found));
                let name = head.quoted();
                let message = format!("argument {number} of {name} has sort {found}, not {wanted}");
                return Err(self.fail(head, message));
            }
        }
        Ok(())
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
