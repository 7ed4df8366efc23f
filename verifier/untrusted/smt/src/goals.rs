//! A unit as an incremental script: one `check-sat` for each goal, which is `unsat` if it holds.
//!
//! A compound term is named once, by `define-fun` if it is closed and by `let` if it is in a
//! quantifier's body. The text is therefore linear in the table.

use pasver_certificates::{Op, Sort, SortKind, Symbol, Table, Term, Unit};
use rustc_hash::FxHashSet;

use crate::{numeral, sort_text};

struct Writer<'a> {
    table: &'a Table,
    text: String,
    is_defined: Vec<bool>,
    /// The bodies that have been defined, as functions of all their scope's variables.
    bodies: FxHashSet<Op>,
}

/// Only letters and digits of a name are kept, so it stays a name; the number makes it unique.
fn unique_name(name: &str, number: u32) -> String {
    let kept = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
    let name: String = name.chars().map(kept).collect();
    let starts_well = name.starts_with(|c: char| !c.is_ascii_digit());
    format!("{}{name}!{number}", if starts_well { "" } else { "_" })
}

/// The script for one unit. Each goal is assumed after its check.
pub fn goals_script(unit: &Unit) -> String {
    let mut writer = Writer {
        table: &unit.table,
        text: format!("; {}\n(set-logic ALL)\n", unit.name.escape_debug()),
        is_defined: vec![false; unit.table.term_count()],
        bodies: FxHashSet::default(),
    };
    writer.declare();
    for item in &unit.items {
        writer.define_below(item.formula);
        let formula = writer.reference(item.formula);
        if let Some(goal) = &item.goal {
            let (kind, at) = (goal.kind.escape_debug(), goal.position);
            writer.text += &format!("; {kind}, line {}, column {}\n", at.line, at.column);
            writer.text += &format!("(push 1)\n(assert (not {formula}))\n(check-sat)\n(pop 1)\n");
        }
        writer.text += &format!("(assert {formula})\n");
    }
    writer.text
}

impl Writer<'_> {
    fn sort(&self, sort: Sort) -> String {
        sort_text(self.table, sort, &|sort, name| unique_name(name, sort.0))
    }

    fn symbol(&self, symbol: Symbol) -> String {
        unique_name(&self.table.signature(symbol).name, symbol.0)
    }

    fn declare(&mut self) {
        for (index, kind) in (0..).zip(self.table.sorts()) {
            if let SortKind::Named(_) = kind {
                self.text += &format!("(declare-sort {} 0)\n", self.sort(Sort(index)));
            }
        }
        for (index, signature) in (0..).zip(self.table.signatures()) {
            let arguments: Vec<String> =
                signature.arguments.iter().map(|&s| self.sort(s)).collect();
            let (name, result) = (self.symbol(Symbol(index)), self.sort(signature.result));
            self.text += &format!("(declare-fun {name} ({}) {result})\n", arguments.join(" "));
        }
    }

    fn is_leaf(&self, term: Term) -> bool {
        self.table.arguments(term).is_empty()
            && !matches!(self.table.op(term), Op::Forall { .. } | Op::Witness { .. })
    }

    fn reference(&self, term: Term) -> String {
        let plain = match self.is_leaf(term) {
            true => self.expression(term),
            false => format!("t{}", term.index()),
        };
        match term.is_negated() {
            true => format!("(not {plain})"),
            false => plain,
        }
    }

    /// The term itself, whatever its negation, with references for its arguments.
    fn expression(&self, term: Term) -> String {
        let arguments = self.table.arguments(term).iter();
        let mut parts: Vec<String> = arguments.map(|&part| self.reference(part)).collect();
        let head = match self.table.op(term) {
            Op::And | Op::Add if parts.len() == 1 => return parts.remove(0),
            Op::True | Op::And if parts.is_empty() => "true",
            Op::Add if parts.is_empty() => "0",
            Op::Numeral(value) => &numeral(self.table.numeral_value(value)),
            Op::True | Op::And => "and",
            Op::Equal => "=",
            Op::Ite => "ite",
            Op::Add => "+",
            Op::Subtract => "-",
            Op::Multiply => "*",
            Op::Div => "div",
            Op::Mod => "mod",
            Op::AtMost => "<=",
            Op::Select => "select",
            Op::Store => "store",
            Op::Fill(sort) => &format!("(as const {})", self.sort(sort)),
            Op::Apply(symbol) => &self.symbol(symbol),
            Op::Variable(_, position) => &format!("v{position}"),
            Op::Forall { scope, body } => {
                let sorts = self.table.scope_sorts(scope);
                let bound = self.variables("k", sorts, parts.len());
                parts.extend((parts.len()..sorts.len()).map(|position| format!("k{position}")));
                let (name, parts) = (format!("b{}_{}", scope.0, body.code()), parts.join(" "));
                return format!("(forall ({bound}) ({name} {parts}))");
            }
            Op::Differ | Op::Witness { .. } => unreachable!("a statement has no such expression"),
        };
        match parts.is_empty() {
            true => head.to_owned(),
            false => format!("({head} {})", parts.join(" ")),
        }
    }

    fn variables(&self, prefix: &str, sorts: &[Sort], first: usize) -> String {
        let declare = |i: usize| format!("({prefix}{i} {})", self.sort(sorts[i]));
        (first..sorts.len())
            .map(declare)
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Defines the closed terms and the bodies that a term needs, in the order of the table.
    fn define_below(&mut self, root: Term) {
        let (mut todo, mut needed) = (vec![root], Vec::new());
        while let Some(term) = todo.pop() {
            if !std::mem::replace(&mut self.is_defined[term.index()], true) {
                needed.push(term.positive());
                todo.extend(self.table.arguments(term));
                todo.extend(self.table.op(term).inner_terms());
            }
        }
        needed.sort_unstable();
        for term in needed {
            self.define_body(self.table.op(term));
            if let Op::Witness { .. } = self.table.op(term) {
                // SMT-LIB has no choice operator, and what holds of any value holds of this one.
                let sort = self.sort(self.table.sort(term));
                self.text += &format!("(declare-fun t{} () {sort})\n", term.index());
            } else if !self.table.is_open(term) && !self.is_leaf(term) {
                let (sort, value) = (self.sort(self.table.sort(term)), self.expression(term));
                self.text += &format!("(define-fun t{} () {sort} {value})\n", term.index());
            }
        }
    }

    fn define_body(&mut self, op: Op) {
        let Op::Forall { scope, body } = op else {
            return;
        };
        if !self.bodies.insert(op) {
            return;
        }
        let (mut todo, mut open) = (vec![body], std::collections::BTreeSet::new());
        while let Some(term) = todo.pop() {
            if self.table.is_open(term) && !self.is_leaf(term) && open.insert(term.positive()) {
                todo.extend(self.table.arguments(term));
            }
        }
        let parameters = self.variables("v", self.table.scope_sorts(scope), 0);
        self.text += &format!(
            "(define-fun b{}_{} ({parameters}) Bool",
            scope.0,
            body.code()
        );
        for &term in &open {
            self.text += &format!("\n  (let ((t{} {}))", term.index(), self.expression(term));
        }
        self.text += &format!("\n  {}{})\n", self.reference(body), ")".repeat(open.len()));
    }
}
