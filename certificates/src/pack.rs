//! The packed streams of `spec/format.md`: numbers, tables and items.

use num_bigint::{BigInt, Sign};

use crate::statement::Unit;
use crate::table::Table;
use crate::term::{Op, Sort, SortKind, Term};

/// Gives the index of a name in the claim's list of names.
pub(crate) type NameIndex<'a> = dyn FnMut(&str) -> usize + 'a;

/// One stream being written.
#[derive(Default)]
pub(crate) struct Packer {
    bytes: Vec<u8>,
    previous_near: u32,
}

impl Packer {
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    pub fn nat(&mut self, value: usize) {
        self.word(value as u64);
    }

    fn word(&mut self, mut value: u64) {
        while value >= 0x80 {
            self.bytes.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.bytes.push(value as u8);
    }

    fn small_int(&mut self, value: i64) {
        self.word(((value << 1) ^ (value >> 63)) as u64);
    }

    pub fn int(&mut self, value: &BigInt) {
        if let Ok(small) = i64::try_from(value) {
            return self.small_int(small);
        }
        let folded = (value.magnitude() << 1u8) - u8::from(value.sign() == Sign::Minus);
        let digits = folded.to_radix_le(128);
        let (last, lower) = digits.split_last().expect("a number has a digit");
        self.bytes.extend(lower.iter().map(|digit| digit | 0x80));
        self.bytes.push(*last);
    }

    pub fn near(&mut self, term: Term) {
        self.small_int(i64::from(term.code()) - i64::from(self.previous_near));
        self.previous_near = term.code();
    }

    fn index(&mut self, index: u32) {
        self.word(index.into());
    }

    fn sort_list(&mut self, sorts: &[Sort]) {
        self.nat(sorts.len());
        sorts.iter().for_each(|sort| self.index(sort.0));
    }

    /// The sorts, scopes and symbols that `table` has beyond those of `base`.
    pub fn declarations(&mut self, table: &Table, base: &Table, name_index: &mut NameIndex) {
        let sorts = &table.sorts()[base.sorts().len()..];
        self.nat(sorts.len());
        for sort in sorts {
            match sort {
                SortKind::Named(name) => {
                    self.nat(0);
                    self.nat(name_index(name));
                }
                SortKind::Array(index, element) => {
                    self.nat(1);
                    self.index(index.0);
                    self.index(element.0);
                }
                SortKind::Bool | SortKind::Int => unreachable!("every base table has these"),
            }
        }
        let scopes = &table.scopes()[base.scopes().len()..];
        self.nat(scopes.len());
        scopes.iter().for_each(|scope| self.sort_list(scope));
        let signatures = &table.signatures()[base.signatures().len()..];
        self.nat(signatures.len());
        for signature in signatures {
            self.nat(name_index(&signature.name));
            self.sort_list(&signature.arguments);
            self.index(signature.result.0);
        }
    }
}

fn op_code(op: Op) -> usize {
    match op {
        Op::True => unreachable!("`true` is term 0 and is never written"),
        Op::And => 0,
        Op::Equal => 1,
        Op::Ite => 2,
        Op::Numeral(_) => 3,
        Op::Add => 4,
        Op::Subtract => 5,
        Op::Multiply => 6,
        Op::Div => 7,
        Op::Mod => 8,
        Op::AtMost => 9,
        Op::Select => 10,
        Op::Store => 11,
        Op::Fill(_) => 12,
        Op::Differ => 13,
        Op::Apply(_) => 14,
        Op::Variable(..) => 15,
        Op::Forall { .. } => 16,
        Op::Witness { .. } => 17,
    }
}

/// Writes `terms`, which `renumber` maps to consecutive places.
pub(crate) fn pack_terms(
    out: &mut Packer,
    table: &Table,
    terms: &[Term],
    renumber: &impl Fn(Term) -> Term,
) {
    out.nat(terms.len());
    for &term in terms {
        let before = renumber(term).index() - 1;
        let back =
            |part: Term| 2 * (before - renumber(part).index()) + usize::from(part.is_negated());
        let (op, arguments) = (table.op(term), table.arguments(term));
        out.nat(32 * arguments.len() + op_code(op));
        match op {
            Op::Numeral(numeral) => out.int(table.numeral_value(numeral)),
            Op::Fill(sort) => out.index(sort.0),
            Op::Apply(symbol) => out.index(symbol.0),
            Op::Variable(scope, _) | Op::Forall { scope, .. } | Op::Witness { scope, .. } => {
                out.index(scope.0);
            }
            _ => {}
        }
        op.inner_terms().for_each(|inner| out.nat(back(inner)));
        if let Op::Variable(_, position) | Op::Witness { position, .. } = op {
            out.index(position);
        }
        arguments.iter().for_each(|&a| out.nat(back(a)));
    }
}

pub(crate) fn pack_tables(table: &Table, name_index: &mut NameIndex) -> Vec<u8> {
    let mut out = Packer::default();
    out.declarations(table, &Table::default(), name_index);
    let terms: Vec<Term> = (1..table.term_count()).map(Term::at).collect();
    pack_terms(&mut out, table, &terms, &|term| term);
    out.into_bytes()
}

pub(crate) fn pack_items(unit: &Unit, name_index: &mut NameIndex) -> Vec<u8> {
    let mut out = Packer::default();
    let mut previous_line = 0;
    out.nat(unit.items.len());
    for item in &unit.items {
        let kind = item.goal.as_ref().map(|goal| name_index(&goal.kind));
        out.nat(kind.map_or(0, |name| name + 1));
        out.near(item.formula);
        if let Some(goal) = &item.goal {
            let line = i64::from(goal.position.line);
            out.index(goal.position.source);
            out.small_int(line - previous_line);
            out.index(goal.position.column);
            previous_line = line;
        }
    }
    out.into_bytes()
}
