//! The shared table of sorts, scopes, symbols and terms.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use num_bigint::BigInt;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::term::{Numeral, Op, Scope, Signature, Sort, SortKind, Symbol, Term};

#[derive(Clone, Debug)]
struct Node {
    op: Op,
    first_argument: u32,
    argument_count: u32,
    sort: Sort,
    is_open: bool,
}

impl Node {
    #[inline]
    fn arguments<'a>(&self, pool: &'a [Term]) -> &'a [Term] {
        &pool[self.first_argument as usize..][..self.argument_count as usize]
    }
}

/// Terms with equal operators and arguments are stored once. Nothing is simplified or reordered.
///
/// Callers pass arguments of the right sorts; the checker refuses a table where they did not.
#[derive(Clone, Debug)]
pub struct Table {
    sorts: Vec<SortKind>,
    scopes: Vec<Vec<Sort>>,
    symbols: Vec<Signature>,
    numerals: Vec<BigInt>,
    nodes: Vec<Node>,
    argument_pool: Vec<Term>,
    term_index: HashTable<Term>,
    numeral_index: FxHashMap<BigInt, Term>,
    array_index: FxHashMap<(Sort, Sort), Sort>,
    scope_index: FxHashMap<Vec<Sort>, Scope>,
}

impl Default for Table {
    fn default() -> Table {
        let mut table = Table {
            sorts: vec![SortKind::Bool, SortKind::Int],
            scopes: Vec::new(),
            symbols: Vec::new(),
            numerals: Vec::new(),
            nodes: Vec::new(),
            argument_pool: Vec::new(),
            term_index: HashTable::new(),
            numeral_index: FxHashMap::default(),
            array_index: FxHashMap::default(),
            scope_index: FxHashMap::default(),
        };
        table.make(Op::True, &[]);
        table
    }
}

fn hash_of(op: Op, arguments: &[Term]) -> u64 {
    FxBuildHasher.hash_one((op, arguments))
}

fn next_index<T>(entries: &[T]) -> u32 {
    u32::try_from(entries.len()).expect("a table holds fewer than 2^32 entries")
}

/// Declarations.
impl Table {
    /// A new uninterpreted sort.
    pub fn declare_sort(&mut self, name: &str) -> Sort {
        let sort = Sort(next_index(&self.sorts));
        self.sorts.push(SortKind::Named(name.to_owned()));
        sort
    }

    /// The sort of arrays from `index` to `element`.
    pub fn array_sort(&mut self, index: Sort, element: Sort) -> Sort {
        *self.array_index.entry((index, element)).or_insert_with(|| {
            let sort = Sort(next_index(&self.sorts));
            self.sorts.push(SortKind::Array(index, element));
            sort
        })
    }

    /// The scope whose variables have these sorts.
    pub fn scope(&mut self, sorts: &[Sort]) -> Scope {
        if let Some(&scope) = self.scope_index.get(sorts) {
            return scope;
        }
        let scope = Scope(next_index(&self.scopes));
        self.scopes.push(sorts.to_vec());
        self.scope_index.insert(sorts.to_vec(), scope);
        scope
    }

    /// A new uninterpreted symbol.
    pub fn declare(&mut self, name: &str, arguments: &[Sort], result: Sort) -> Symbol {
        let symbol = Symbol(next_index(&self.symbols));
        self.symbols.push(Signature {
            name: name.to_owned(),
            arguments: arguments.to_vec(),
            result,
        });
        symbol
    }

    /// A new uninterpreted constant.
    pub fn constant(&mut self, name: &str, sort: Sort) -> Term {
        let symbol = self.declare(name, &[], sort);
        self.make(Op::Apply(symbol), &[])
    }
}

/// Building terms.
impl Table {
    /// The term with this operator and these arguments.
    pub fn make(&mut self, op: Op, arguments: &[Term]) -> Term {
        if let Some(term) = self.find(op, arguments) {
            return term;
        }
        let term = Term::at(self.nodes.len());
        self.nodes.push(Node {
            op,
            first_argument: next_index(&self.argument_pool),
            argument_count: next_index(arguments),
            sort: self.result_sort(op, arguments),
            is_open: matches!(op, Op::Variable(..)) || arguments.iter().any(|&a| self.is_open(a)),
        });
        self.argument_pool.extend_from_slice(arguments);
        let rehash = |known: &Term| {
            let node = &self.nodes[known.index()];
            hash_of(node.op, node.arguments(&self.argument_pool))
        };
        self.term_index
            .insert_unique(hash_of(op, arguments), term, rehash);
        term
    }

    /// The term with this operator and these arguments, if it has been made.
    pub fn find(&self, op: Op, arguments: &[Term]) -> Option<Term> {
        let is_same = |&known: &Term| self.op(known) == op && self.arguments(known) == arguments;
        self.term_index
            .find(hash_of(op, arguments), is_same)
            .copied()
    }

    /// The numeral for an integer.
    pub fn numeral(&mut self, value: impl Into<BigInt>) -> Term {
        let value = value.into();
        if let Some(&term) = self.numeral_index.get(&value) {
            return term;
        }
        let term = self.make(Op::Numeral(Numeral(next_index(&self.numerals))), &[]);
        self.numerals.push(value.clone());
        self.numeral_index.insert(value, term);
        term
    }

    /// The disjunction, written as a negated conjunction.
    pub fn or(&mut self, literals: &[Term]) -> Term {
        let negations: Vec<Term> = literals.iter().map(|&literal| !literal).collect();
        !self.make(Op::And, &negations)
    }

    fn result_sort(&self, op: Op, arguments: &[Term]) -> Sort {
        let array_parts = || {
            self.array_parts(self.sort(arguments[0]))
                .expect("the first argument is an array")
        };
        match op {
            Op::True | Op::And | Op::Equal | Op::AtMost | Op::Forall { .. } => Sort::BOOL,
            Op::Numeral(_) | Op::Add | Op::Subtract | Op::Multiply | Op::Div | Op::Mod => Sort::INT,
            Op::Ite => self.sort(arguments[1]),
            Op::Select => array_parts().1,
            Op::Differ => array_parts().0,
            Op::Store => self.sort(arguments[0]),
            Op::Fill(sort) => sort,
            Op::Apply(symbol) => self.signature(symbol).result,
            Op::Variable(scope, position)
            | Op::Witness {
                scope, position, ..
            } => self.scope_sorts(scope)[position as usize],
        }
    }
}

/// Looking terms up. These ignore a reference's negation.
impl Table {
    /// How many terms there are; they have the indices below this.
    #[inline]
    pub fn term_count(&self) -> usize {
        self.nodes.len()
    }

    /// A term's operator.
    #[inline]
    pub fn op(&self, term: Term) -> Op {
        self.nodes[term.index()].op
    }

    /// A term's arguments.
    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        self.nodes[term.index()].arguments(&self.argument_pool)
    }

    /// A term's sort.
    #[inline]
    pub fn sort(&self, term: Term) -> Sort {
        self.nodes[term.index()].sort
    }

    /// Whether a variable occurs in the term's arguments, or is the term.
    #[inline]
    pub fn is_open(&self, term: Term) -> bool {
        self.nodes[term.index()].is_open
    }

    /// The integer, if the term is a numeral.
    #[inline]
    pub fn as_numeral(&self, term: Term) -> Option<&BigInt> {
        match self.op(term) {
            Op::Numeral(numeral) => Some(self.numeral_value(numeral)),
            _ => None,
        }
    }

    /// The integer that a numeral operator stands for.
    #[inline]
    pub fn numeral_value(&self, numeral: Numeral) -> &BigInt {
        &self.numerals[numeral.0 as usize]
    }

    /// All sorts, by index.
    pub fn sorts(&self) -> &[SortKind] {
        &self.sorts
    }

    /// What a sort is.
    #[inline]
    pub fn sort_kind(&self, sort: Sort) -> &SortKind {
        &self.sorts[sort.0 as usize]
    }

    /// The index and element sorts, if the sort is an array sort.
    #[inline]
    pub fn array_parts(&self, sort: Sort) -> Option<(Sort, Sort)> {
        match *self.sort_kind(sort) {
            SortKind::Array(index, element) => Some((index, element)),
            _ => None,
        }
    }

    /// All scopes, by index.
    pub fn scopes(&self) -> &[Vec<Sort>] {
        &self.scopes
    }

    /// The sorts of a scope's variables.
    pub fn scope_sorts(&self, scope: Scope) -> &[Sort] {
        &self.scopes[scope.0 as usize]
    }

    /// All symbols' declarations, by index.
    pub fn signatures(&self) -> &[Signature] {
        &self.symbols
    }

    /// A symbol's declaration.
    #[inline]
    pub fn signature(&self, symbol: Symbol) -> &Signature {
        &self.symbols[symbol.0 as usize]
    }
}
