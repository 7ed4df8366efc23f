//! Gives terms their meaning: clauses for connectives, and entries in the theories for the rest.

use pasver_certificates::{Item, Op, Shape, Sort, Table, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::arith::{Definition, is_unknown};
use crate::context::{Context, Terms};
use crate::solver::Solver;

#[derive(Clone, Copy, Default)]
struct State {
    is_encoded: bool,
    has_companions: bool,
    is_flattened: bool,
    /// How often the statement mentions the term, up to 2.
    uses: u8,
}

pub struct Encoding {
    states: Vec<State>,
    /// Terms that a term's meaning brings along, such as the element that a `store` writes.
    companions: FxHashMap<Term, SmallVec<[Term; 2]>>,
    /// Without functions, equations on integers need no e-graph.
    pub has_functions: bool,
    /// How many terms have been looked at for that.
    examined: usize,
    pub flattens_choices: bool,
    /// Terms to visit, and whether their arguments are done. Nested calls share it.
    stack: Vec<(Term, bool)>,
}

/// Whether the e-graph should know that equal arguments give this term equal values.
pub fn is_function(table: &Table, term: Term) -> bool {
    match table.op(term) {
        Op::Apply(_) => !table.arguments(term).is_empty(),
        Op::Multiply => is_unknown(table, term),
        Op::Select | Op::Store | Op::Fill(_) | Op::Div | Op::Mod | Op::Forall { .. } => true,
        _ => false,
    }
}

impl Encoding {
    pub fn new(table: &Table, items: &[Item]) -> Encoding {
        let terms = || (0..table.term_count()).map(Term::at);
        let mut states = vec![State::default(); table.term_count()];
        let arguments = terms().flat_map(|term| table.arguments(term));
        for term in arguments.chain(items.iter().map(|item| &item.formula)) {
            let uses = &mut states[term.index()].uses;
            *uses = (*uses + 1).min(2);
        }
        states[Term::TRUE.index()].is_encoded = true;
        Encoding {
            states,
            companions: FxHashMap::default(),
            has_functions: terms().any(|term| is_function(table, term)),
            examined: table.term_count(),
            flattens_choices: false,
            stack: Vec::new(),
        }
    }

    pub fn grow(&mut self, terms: usize) {
        self.states.resize(terms, State::default());
    }

    #[inline]
    pub fn is_encoded(&self, term: Term) -> bool {
        self.states[term.index()].is_encoded
    }

    /// Marks a term as encoded, and returns whether it was not.
    pub fn claim(&mut self, term: Term) -> bool {
        !std::mem::replace(&mut self.states[term.index()].is_encoded, true)
    }

    #[inline]
    pub fn companions(&self, term: Term) -> &[Term] {
        match self.states[term.index()].has_companions {
            true => &self.companions[&term.positive()],
            false => &[],
        }
    }

    #[inline]
    pub fn is_used_once(&self, term: Term) -> bool {
        self.states[term.index()].uses == 1
    }

    /// Whether this part of a conjunction is one itself, used nowhere else, so that they can merge.
    #[inline]
    fn is_inlined(&self, table: &Table, part: Term) -> bool {
        !part.is_negated() && self.is_used_once(part) && table.op(part) == Op::And
    }

    /// Appends the parts of a conjunction, looking through those that are merged with it.
    pub fn conjuncts(&self, table: &Table, conjunction: Term, parts: &mut Vec<Term>) {
        let mut position = parts.len();
        parts.extend_from_slice(table.arguments(conjunction));
        while let Some(&part) = parts.get(position) {
            if self.is_inlined(table, part) {
                parts.swap_remove(position);
                parts.extend_from_slice(table.arguments(part));
            } else {
                position += 1;
            }
        }
    }
}

impl Solver {
    /// Takes note of the terms that a caller has added to the table. With the first function, the
    /// e-graph needs the equations on integers after all.
    pub fn notice_functions(&mut self) {
        self.grow();
        let (table, encoding) = (&self.cx.table, &mut self.encoding);
        let first = std::mem::replace(&mut encoding.examined, table.term_count());
        let terms = |first: usize| (first..table.term_count()).map(Term::at);
        if encoding.has_functions || !terms(first).any(|term| is_function(table, term)) {
            return;
        }
        encoding.has_functions = true;
        for term in terms(0).filter(|&it| table.op(it) == Op::Equal && encoding.is_encoded(it)) {
            if table.sort(table.arguments(term)[0]) == Sort::INT {
                self.egraph.add(table, term);
            }
        }
    }

    pub fn add_companion(&mut self, term: Term, companion: Term) {
        self.encoding.states[term.index()].has_companions = true;
        let companions = self.encoding.companions.entry(term).or_default();
        companions.push(companion);
    }

    /// Encodes a closed term and its arguments, at any level. Nothing is undone by backtracking.
    pub fn encode(&mut self, root: Term) {
        self.grow();
        if self.encoding.is_encoded(root) {
            return;
        }
        let base = self.encoding.stack.len();
        self.encoding.stack.push((root.positive(), false));
        while self.encoding.stack.len() > base
            && let Some((term, is_ready)) = self.encoding.stack.pop()
        {
            if self.encoding.is_encoded(term) {
                continue;
            }
            if is_ready {
                self.encoding.claim(term);
                self.encode_operator(term);
                continue;
            }
            self.encoding.stack.push((term, true));
            self.push_arguments(term);
        }
    }

    fn push_arguments(&mut self, term: Term) {
        let (table, encoding) = (&self.cx.table, &mut self.encoding);
        if let Some(parts) = encoding.flattened_parts(table, term) {
            encoding.states[term.index()].is_flattened = true;
            return (encoding.stack).extend(parts.iter().map(|part| (part.positive(), false)));
        }
        let is_conjunction = table.op(term) == Op::And;
        let mut merged: SmallVec<[Term; 4]> = SmallVec::from_slice(&[term]);
        while let Some(next) = merged.pop() {
            for &part in table.arguments(next).iter().rev() {
                if is_conjunction && encoding.is_inlined(table, part) {
                    merged.push(part);
                } else if !encoding.is_encoded(part) {
                    encoding.stack.push((part.positive(), false));
                }
            }
        }
    }

    fn encode_operator(&mut self, term: Term) {
        self.cx.budget.spend(20);
        let table = &self.cx.table;
        if is_function(table, term) {
            self.egraph.add(table, term);
        }
        match table.op(term) {
            Op::And => self.encode_conjunction(term),
            Op::Equal => self.encode_equation(term),
            Op::Ite if table.sort(term) == Sort::BOOL => {
                let [c, a, b] = table.parts(term);
                let t = term;
                self.define(t, [[!t, !c, a], [!t, c, b], [t, !c, !a], [t, c, !b]]);
            }
            Op::Ite if self.encoding.states[term.index()].is_flattened => {
                self.encode_flattened(term)
            }
            Op::Ite => self.encode_choice(term),
            Op::AtMost => self.encode_comparison(term),
            Op::Multiply if is_unknown(table, term) => self.encode_product(term),
            Op::Div | Op::Mod => self.encode_division(term),
            Op::Select => self.encode_select(term),
            Op::Store => self.encode_store(term),
            Op::Forall { .. } => {
                self.quantifiers.register(term);
                self.egraph.notes_moves = true;
            }
            _ => {}
        }
    }

    fn define(&mut self, term: Term, clauses: [[Term; 3]; 4]) {
        for (index, clause) in clauses.iter().enumerate() {
            if !clause.iter().any(|&l| self.cx.trail.is_fixed(l)) {
                let fact = self.cx.log.define(term, index, clause);
                self.clauses.add(&mut self.cx, fact);
            }
        }
    }

    fn encode_conjunction(&mut self, term: Term) {
        let is_false = self.cx.trail.is_fixed(!term);
        let mut long_clause: SmallVec<[Term; 8]> = SmallVec::from_slice(&[term]);
        let mut hints: SmallVec<[_; 4]> = SmallVec::new();
        // Each merged conjunction, with the fact that `term` implies it.
        let mut merged: SmallVec<[_; 4]> = SmallVec::from_slice(&[(term, None)]);
        while let Some((node, implication)) = merged.pop() {
            let mut own: SmallVec<[Term; 8]> = SmallVec::from_slice(&[node]);
            own.extend(self.cx.table.arguments(node).iter().map(|&part| !part));
            hints.push(self.cx.log.define(node, 0, &own));
            for (index, part) in own.iter().map(|&denied| !denied).enumerate().skip(1) {
                let Context { table, log, .. } = &mut self.cx;
                let fact = (!is_false).then(|| {
                    let step = log.define(node, index, &[!node, part]);
                    implication.map_or(step, |above| log.resolve(&[!term, part], &[above, step]))
                });
                if self.encoding.is_inlined(table, part) {
                    merged.push((part, fact));
                    continue;
                }
                long_clause.push(!part);
                if let Some(fact) = fact {
                    self.clauses.add(&mut self.cx, fact);
                }
            }
        }
        hints.reverse();
        let fact = match hints[..] {
            [only] => only,
            _ => self.cx.log.resolve(&long_clause, &hints),
        };
        self.clauses.add(&mut self.cx, fact);
        let is_equation = |&part: &Term| self.cx.table.op(part) == Op::Equal;
        if is_false && long_clause[1..].iter().all(is_equation) {
            self.definitions.push(Definition::Cases(fact));
        }
    }

    fn encode_equation(&mut self, t: Term) {
        let [a, b] = self.cx.table.parts(t);
        let sort = self.cx.table.sort(a);
        if sort == Sort::BOOL {
            return self.define(t, [[!t, !a, b], [!t, a, !b], [t, a, b], [t, !a, !b]]);
        }
        let is_state = |side: Term| self.encoding.states[side.index()].is_flattened;
        if sort != Sort::INT || self.encoding.has_functions || is_state(a) || is_state(b) {
            self.egraph.add(&self.cx.table, t);
        }
        if sort == Sort::INT {
            self.encode_comparison(t);
        }
    }

    fn encode_choice(&mut self, term: Term) {
        let [condition, first, second] = self.cx.table.parts(term);
        let lemmas = [(first, !condition), (second, condition)].map(|(branch, otherwise)| {
            let clause = [self.cx.table.equal(term, branch), otherwise];
            match self.cx.trail.is_fixed(otherwise) {
                true => self.cx.log.shape(Shape::Choose, &clause),
                false => self.add_definition(Shape::Choose, &clause),
            }
        });
        self.grow();
        if self.cx.table.sort(term) == Sort::INT {
            self.definitions.push(Definition::Choice(term, lemmas));
        }
    }
}
