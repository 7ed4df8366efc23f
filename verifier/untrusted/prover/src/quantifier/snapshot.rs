//! The relevant terms by their present values, once everything else in focus is consistent.

use std::cell::RefCell;

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::index::Ground;
use super::schema::ends_of;
use crate::combine::Key;
use crate::context::Terms;
use crate::egraph::{NONE, Node, Symbol};
use crate::relevance::Relevant;
use crate::solver::Solver;

pub type Keys = SmallVec<[Key; 4]>;

#[derive(Default)]
pub struct Snapshot {
    /// One application for each symbol and values of its arguments: the earliest.
    applications: FxHashMap<Symbol, Vec<Node>>,
    /// The same, by their own values.
    members: FxHashMap<(Symbol, Key), SmallVec<[Node; 2]>>,
    pub points: FxHashMap<(Op, Keys), Key>,
    /// The relevant quantifiers that have a range, with its ends.
    pub ranges: Vec<(Term, [Term; 2])>,
    /// A forest over classes of arrays, whose trees are the *families* that stores connect. All
    /// rows of a family of matrices are one family too. Roots are absent.
    parents: FxHashMap<Node, Node>,
    /// By family of matrices: one of its rows.
    rows: FxHashMap<Node, Term>,
    /// By sort: one term for each value, the earliest first.
    pools: RefCell<FxHashMap<Sort, Vec<Term>>>,
}

impl Snapshot {
    pub fn new(solver: &mut Solver, relevant: &Relevant) -> Snapshot {
        let mut it = Snapshot::default();
        let quantifiers = Vec::from_iter(relevant.quantifiers.iter().map(|it| it.positive()));
        let (reads, stores) = (&relevant.reads, &relevant.stores);
        let mut terms = [&relevant.applications[..], reads, stores, &quantifiers].concat();
        terms.sort_by_cached_key(|&term| {
            let is_implicit =
                solver.cx.table.op(term) == Op::Select && solver.is_written_element(term);
            (solver.generation(term) + u32::from(is_implicit), term)
        });
        solver.cx.budget.spend(10 * terms.len());
        it.points.reserve(terms.len());
        for term in terms {
            let arguments: SmallVec<[Term; 4]> = solver.cx.table.arguments(term).into();
            let keys = arguments.iter().map(|&part| solver.key(part)).collect();
            let (op, key) = (solver.cx.table.op(term), solver.key(term));
            if it.points.insert((op, keys), key.clone()).is_none() {
                let node = solver.egraph.node(term);
                let symbol = solver.egraph.symbol_of(node);
                it.applications.entry(symbol).or_default().push(node);
                if !matches!(key, Key::Truth(_)) {
                    it.members.entry((symbol, key)).or_default().push(node);
                }
            }
        }
        for quantifier in quantifiers {
            let ends = ends_of(&mut solver.cx.table, quantifier);
            let ends = ends.filter(|ends| !ends.iter().any(|&end| solver.cx.table.is_open(end)));
            it.ranges.extend(ends.map(|ends| (quantifier, ends)));
        }
        solver.grow();
        it.find_families(solver, relevant);
        it
    }

    pub fn applications(&self, symbol: Symbol) -> &[Node] {
        self.applications.get(&symbol).map_or(&[], |nodes| nodes)
    }

    pub fn members(&self, symbol: Symbol, key: Key) -> &[Node] {
        self.members.get(&(symbol, key)).map_or(&[], |nodes| nodes)
    }

    /// The first few of these terms of one sort that have different values.
    pub fn earliest(
        &self,
        solver: &mut Solver,
        sort: Sort,
        all: &[Ground],
        most: usize,
    ) -> Vec<Term> {
        let mut pools = self.pools.borrow_mut();
        let pool = pools.entry(sort).or_insert_with(|| {
            let mut terms = Vec::from_iter(all.iter().map(|it| it.term));
            terms.retain(|&term| solver.cx.table.as_numeral(term).is_none());
            terms.sort_by_key(|&term| solver.generation(term));
            let mut seen = FxHashSet::default();
            terms.retain(|&term| seen.insert(solver.key(term)));
            terms
        });
        pool[..most.min(pool.len())].to_vec()
    }

    fn find_families(&mut self, solver: &Solver, relevant: &Relevant) {
        let table = &solver.cx.table;
        for &store in &relevant.stores {
            self.unite(solver, store, table.arguments(store)[0]);
        }
        let rows = (relevant.reads.iter()).map(|&read| (table.arguments(read)[0], read));
        let fills = (relevant.fills.iter()).map(|&fill| (fill, table.arguments(fill)[0]));
        let mut nested: Vec<(Term, Term)> = rows.chain(fills).collect();
        nested.retain(|pair| table.array_parts(table.sort(pair.1)).is_some());
        // Outer arrays have later sorts, and their families must be final before those of rows.
        nested.sort_by_key(|pair| std::cmp::Reverse(table.sort(pair.0)));
        for (array, row) in nested {
            let first = *self.rows.entry(self.family(solver, array)).or_insert(row);
            self.unite(solver, first, row);
        }
        for class in Vec::from_iter(self.parents.keys().copied()) {
            self.root(class);
        }
    }

    fn root(&mut self, class: Node) -> Node {
        let mut root = class;
        while let Some(&parent) = self.parents.get(&root) {
            root = parent;
        }
        let mut member = class;
        while member != root {
            member = self.parents.insert(member, root).unwrap_or(root);
        }
        root
    }

    fn unite(&mut self, solver: &Solver, one: Term, other: Term) {
        let class = |term| solver.egraph.class(term).expect("it has a node");
        let (one, other) = (self.root(class(one)), self.root(class(other)));
        if one != other {
            self.parents.insert(one, other);
        }
    }

    /// `NONE` for an array that is not in the e-graph.
    pub fn family(&self, solver: &Solver, array: Term) -> Node {
        let mut class = solver.egraph.class(array).unwrap_or(NONE);
        while let Some(&parent) = self.parents.get(&class) {
            class = parent;
        }
        class
    }

    /// Whether a closed array is of this family. It need not be relevant, so this looks through
    /// its stores, choices and reads.
    pub fn reaches(&self, solver: &mut Solver, array: Term, family: Node) -> bool {
        let (mut todo, mut seen) = (vec![(array, 0)], FxHashSet::default());
        while let Some((array, depth)) = todo.pop() {
            solver.cx.budget.spend(4);
            let mut own = Some(self.family(solver, array));
            for _ in 0..depth {
                own = own.and_then(|it| Some(self.family(solver, *self.rows.get(&it)?)));
            }
            if own == Some(family) {
                return true;
            }
            let table = &solver.cx.table;
            match table.op(array) {
                _ if solver.relevance.contains(array) || !seen.insert(array) => {}
                Op::Store => todo.push((table.arguments(array)[0], depth)),
                Op::Select => todo.push((table.arguments(array)[0], depth + 1)),
                Op::Ite => todo.extend(table.parts::<3>(array)[1..].iter().map(|&it| (it, depth))),
                _ => {}
            }
        }
        false
    }
}
