//! Where a quantifier's variables occur, and which ground terms occur in the same places.
//!
//! A *place* is "an index of some array of this family" or "this argument of this symbol". Arrays
//! are one family if stores or equalities connect them, and so are all rows of a family of
//! matrices. A variable that occurs as `±k + offset` is matched by solving for `k`.

use pasver_certificates::{Op, Sort, Table, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::substitute::substitute;
use crate::arith::Linear;
use crate::context::Terms;
use crate::egraph::Node;
use crate::focus::Relevant;
use crate::number::Int;
use crate::solver::Solver;

/// How deep the bodies of inner quantifiers are searched for occurrences.
const DEEPEST_NESTING: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// An index of the arrays that this many reads lead to from a closed array.
    Index(Term, usize),
    Argument(Op, usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Occurrence {
    /// Counted among the bound variables.
    pub variable: usize,
    pub place: Place,
    /// For an integer: the place holds `sign × variable + offset`.
    pub sign: Int,
    pub offset: Linear,
}

impl Solver {
    /// The occurrences of `variables` in a body whose captured variables have been replaced.
    pub(super) fn occurrences(&mut self, body: Term, variables: &[Term]) -> Vec<Occurrence> {
        let mut found = Vec::new();
        let mut seen = FxHashSet::default();
        let mut todo = vec![(body, 0)];
        while let Some((term, nesting)) = todo.pop() {
            if !self.cx.table.is_open(term) || !seen.insert(term.positive()) {
                continue;
            }
            self.cx.budget.spend(20);
            let arguments = self.cx.table.arguments(term).to_vec();
            todo.extend(arguments.iter().map(|&part| (part, nesting)));
            match self.cx.table.op(term) {
                Op::Select if self.cx.table.is_open(arguments[1]) => {
                    for place in self.index_places(arguments[0]) {
                        found.extend(self.occurrence(arguments[1], place, variables));
                    }
                }
                op @ Op::Apply(_) => {
                    for (position, &part) in arguments.iter().enumerate() {
                        let place = Place::Argument(op, position);
                        found.extend(self.occurrence(part, place, variables));
                    }
                }
                Op::Forall { body, .. } if nesting < DEEPEST_NESTING => {
                    let inner = substitute(&mut self.cx.table, body, &arguments);
                    todo.push((inner, nesting + 1));
                }
                _ => {}
            }
        }
        found.dedup();
        found
    }

    fn occurrence(&mut self, term: Term, place: Place, variables: &[Term]) -> Option<Occurrence> {
        let table = &self.cx.table;
        let mut offset = match table.sort(term) {
            Sort::INT => self.arith.linearizer.of(table, term),
            _ => Linear::unknown(term),
        };
        let mut open = offset.terms.iter().filter(|part| table.is_open(part.0));
        let (unknown, sign) = open.next().filter(|part| part.1.is_unit())?.clone();
        if open.next().is_some() {
            return None;
        }
        offset.terms.retain(|part| part.0 != unknown);
        Some(Occurrence {
            variable: variables.iter().position(|&v| v == unknown)?,
            place,
            sign,
            offset,
        })
    }

    /// Looks through reads, and through stores and choices that the e-graph does not have.
    fn index_places(&mut self, array: Term) -> Vec<Place> {
        self.grow();
        let table = &self.cx.table;
        let (mut places, mut todo) = (Vec::new(), vec![(array, 0)]);
        let mut seen = FxHashSet::default();
        while let Some((array, depth)) = todo.pop() {
            if !seen.insert(array) {
                continue;
            }
            let arguments = table.arguments(array);
            match table.op(array) {
                Op::Select => todo.push((arguments[0], depth + 1)),
                _ if self.egraph.class(array).is_some() => places.push(Place::Index(array, depth)),
                Op::Store => todo.push((arguments[0], depth)),
                Op::Ite => todo.extend([(arguments[1], depth), (arguments[2], depth)]),
                _ if !table.is_open(array) => places.push(Place::Index(array, depth)),
                _ => {}
            }
        }
        places
    }
}

/// The relevant reads and applications, by place.
#[derive(Default)]
pub struct Ground {
    /// A union-find forest over classes of arrays; roots are absent.
    parents: FxHashMap<Node, Node>,
    /// By family: a class among its elements.
    elements: FxHashMap<Node, Node>,
    reads: FxHashMap<Node, Vec<Term>>,
    applications: FxHashMap<Op, Vec<Term>>,
}

impl Ground {
    pub fn new(solver: &Solver, relevant: &Relevant) -> Ground {
        let table: &Table = &solver.cx.table;
        let class = |term: Term| solver.egraph.class(term).expect("it has a node");
        let mut ground = Ground::default();
        for &store in &relevant.stores {
            ground.unite(class(store), class(table.arguments(store)[0]));
        }
        let rows = (relevant.reads.iter()).map(|&read| (table.arguments(read)[0], read));
        let fills = (relevant.fills.iter()).map(|&fill| (fill, table.arguments(fill)[0]));
        let mut nested: Vec<(Term, Term)> = rows.chain(fills).collect();
        nested.retain(|pair| table.array_parts(table.sort(pair.1)).is_some());
        // Outer arrays have later sorts, and their families must be final before those of rows.
        nested.sort_by_key(|pair| std::cmp::Reverse(table.sort(pair.0)));
        for (array, element) in nested {
            let family = ground.family(class(array));
            let first = *ground.elements.entry(family).or_insert(class(element));
            ground.unite(first, class(element));
        }
        for &read in &relevant.reads {
            let [array, _] = table.parts(read);
            let family = ground.family(class(array));
            ground.reads.entry(family).or_default().push(read);
        }
        for &term in &relevant.applications {
            let terms = ground.applications.entry(table.op(term)).or_default();
            terms.push(term);
        }
        ground
    }

    fn family(&mut self, class: Node) -> Node {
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

    fn unite(&mut self, one: Node, other: Node) {
        let (one, other) = (self.family(one), self.family(other));
        if one != other {
            self.parents.insert(one, other);
        }
    }

    /// The reads or applications that have this place, and its position among their arguments.
    pub fn terms_at(&mut self, solver: &Solver, place: Place) -> Option<(&[Term], usize)> {
        match place {
            Place::Argument(op, position) => Some((self.applications.get(&op)?, position)),
            Place::Index(array, depth) => {
                let mut family = self.family(solver.egraph.class(array)?);
                for _ in 0..depth {
                    family = self.family(*self.elements.get(&family)?);
                }
                Some((self.reads.get(&family)?, 1))
            }
        }
    }
}
