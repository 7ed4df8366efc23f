//! The unit of a query: the assertions in force, the axioms that they need, and the goal `false`.

use pasver_certificates::{
    Goal, Guide, Item, Op, Position, Scope, Sort, SortKind, Symbol, Table, Term, Unit,
};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::context::Context;
use crate::lexer::{Result, Token};

/// A `check-sat` or a `check-sat-assuming`.
#[derive(Clone, Debug)]
pub struct Query {
    /// Counted from 1, through the whole script.
    pub number: usize,
    /// Its goal holds only if the answer is `unsat`.
    pub unit: Unit,
    /// The advice on its quantifiers; several guides may have one body.
    pub guides: Vec<Guide>,
    /// Whether it has datatypes, or a theory that is left uninterpreted. A model of the unit then
    /// need not be one of the script.
    pub is_approximate: bool,
    /// How many of the table's first symbols the script has declared.
    pub declared: usize,
    /// Absent if the unit has the reader's whole table.
    copies: Option<Copies>,
}

/// What has been copied from the reader's table. The order of copies depends only on the shape of
/// the terms, so a unit is the same whichever earlier queries were built.
#[derive(Clone, Debug, Default)]
struct Copies {
    terms: FxHashMap<Term, Term>,
    symbols: FxHashMap<Symbol, Symbol>,
    scopes: FxHashMap<Scope, Scope>,
    sorts: FxHashMap<Sort, Sort>,
    /// What may need more, as the reader's table has it: bodies, and the named sorts of terms.
    bodies: Vec<Term>,
    used_sorts: Vec<Sort>,
    is_used: FxHashSet<Sort>,
}

impl Context {
    pub fn query(&mut self, at: Token, number: usize, position: Position) -> Result<Query> {
        let mut query = Query {
            number,
            unit: Unit::default(),
            guides: Vec::new(),
            is_approximate: false,
            declared: self.global_symbols.len() + self.symbols.len(),
            copies: None,
        };
        let mut formulas = Vec::from_iter(self.premises().map(|premise| premise.formula));
        match self.needs_copying {
            true => self.copy_into(at, &mut query, &mut formulas)?,
            false => query.unit.table = self.table.clone(),
        }
        query.unit.name = match number {
            1 => "script".to_owned(),
            _ => format!("query {number}"),
        };
        let kind = "unsat".into();
        let goal = (Term::FALSE, Some(Goal { kind, position }));
        let items = formulas.into_iter().map(|it| (it, None)).chain([goal]);
        query.unit.items = items
            .map(|(formula, goal)| Item { formula, goal })
            .collect();
        Ok(query)
    }

    /// Replaces the formulas by their copies, and adds the axioms of the datatypes in use.
    fn copy_into(&mut self, at: Token, query: &mut Query, formulas: &mut Vec<Term>) -> Result<()> {
        let (mut copies, target) = (Copies::default(), &mut query.unit.table);
        for &symbol in self.global_symbols.iter().chain(&self.symbols) {
            copies.symbol(&self.table, target, symbol);
        }
        for formula in formulas.iter_mut() {
            *formula = copies.term(&self.table, target, *formula);
        }
        let mut guides: FxHashMap<Term, Vec<&Guide>> = FxHashMap::default();
        for guide in &self.guides {
            guides.entry(guide.body).or_default().push(guide);
        }
        while let Some(body) = copies.bodies.pop() {
            for guide in guides.remove(&body).into_iter().flatten() {
                query.guides.push(copies.guide(&self.table, target, guide));
            }
        }
        while let Some(sort) = copies.used_sorts.pop() {
            let axioms = self.axioms(at, sort)?;
            for &axiom in &axioms.formulas {
                formulas.push(copies.term(&self.table, target, axiom));
            }
            for guide in &axioms.guides {
                query.guides.push(copies.guide(&self.table, target, guide));
            }
        }
        let is_inexact = |&sort| self.theory_of(sort).is_some() || self.datatype(sort).is_some();
        query.is_approximate = copies.sorts.keys().any(is_inexact);
        query.copies = Some(copies);
        Ok(())
    }
}

impl Query {
    /// About the bytes of memory that it takes. A short script can ask for many large units.
    pub fn size(&self) -> u64 {
        let table = &self.unit.table;
        let terms = (0..table.term_count()).map(|it| 4 * table.arguments(Term::at(it)).len());
        let symbols = table.signatures().iter();
        let symbols = symbols.map(|it| it.name.len() + 4 * it.arguments.len());
        let scopes = table.scopes().iter().map(|it| 8 * it.len());
        let sorts = table.sorts().iter().map(|sort| match sort {
            SortKind::Named(name) => name.len(),
            _ => 0,
        });
        let patterns = self
            .guides
            .iter()
            .flat_map(|it| it.patterns.iter().chain([&it.non_patterns]));
        let patterns = patterns.map(|it| 4 * it.len());
        let items = self.unit.items.iter().map(|_| 0);
        let entries = terms.chain(symbols).chain(scopes).chain(sorts);
        let entries = entries.chain(patterns).chain(items);
        entries.map(|contents| 64 + contents as u64).sum()
    }

    pub(crate) fn locate<'a>(&'a mut self, cx: &'a Context, term: Term) -> (&'a Table, Term) {
        let Some(copies) = &mut self.copies else {
            return (&cx.table, term);
        };
        let copy = copies.term(&cx.table, &mut self.unit.table, term);
        (&self.unit.table, copy)
    }
}

impl Copies {
    fn guide(&mut self, source: &Table, target: &mut Table, guide: &Guide) -> Guide {
        let mut copy = guide.clone();
        let terms = copy.patterns.iter_mut().flatten();
        for term in terms.chain(&mut copy.non_patterns).chain([&mut copy.body]) {
            *term = self.term(source, target, *term);
        }
        copy
    }

    fn term(&mut self, source: &Table, target: &mut Table, root: Term) -> Term {
        let (mut todo, mut parts) = (vec![(root.positive(), false)], Vec::new());
        while let Some((term, is_ready)) = todo.pop() {
            let (op, arguments) = (source.op(term), source.arguments(term));
            if !is_ready {
                if !self.terms.contains_key(&term) {
                    todo.push((term, true));
                    let parts = arguments.iter().rev().copied().chain(op.inner_terms());
                    todo.extend(parts.map(|part| (part.positive(), false)));
                }
                continue;
            }
            let copy = match source.as_numeral(term) {
                Some(value) => target.numeral(value.clone()),
                None => {
                    parts.clear();
                    parts.extend(arguments.iter().map(|&part| self.copied(part)));
                    let op = self.op(source, target, op);
                    target.make(op, &parts)
                }
            };
            self.terms.insert(term, copy);
            self.note_use(source, source.sort(term));
        }
        self.copied(root)
    }

    fn note_use(&mut self, source: &Table, sort: Sort) {
        if sort != Sort::BOOL && sort != Sort::INT && self.is_used.insert(sort) {
            match source.array_parts(sort) {
                Some((index, element)) => {
                    self.note_use(source, index);
                    self.note_use(source, element);
                }
                None => self.used_sorts.push(sort),
            }
        }
    }

    fn copied(&self, term: Term) -> Term {
        self.terms[&term.positive()].negated_if(term.is_negated())
    }

    fn op(&mut self, source: &Table, target: &mut Table, op: Op) -> Op {
        match op {
            Op::Fill(sort) => Op::Fill(self.sort(source, target, sort)),
            Op::Apply(symbol) => Op::Apply(self.symbol(source, target, symbol)),
            Op::Variable(scope, at) => Op::Variable(self.scope(source, target, scope), at),
            Op::Forall { scope, body } => {
                self.bodies.push(body);
                let (scope, body) = (self.scope(source, target, scope), self.copied(body));
                Op::Forall { scope, body }
            }
            // The reader makes no witnesses.
            other => other,
        }
    }

    fn symbol(&mut self, source: &Table, target: &mut Table, symbol: Symbol) -> Symbol {
        if let Some(&copy) = self.symbols.get(&symbol) {
            return copy;
        }
        let signature = source.signature(symbol);
        let arguments = self.sorts(source, target, &signature.arguments);
        let result = self.sort(source, target, signature.result);
        let copy = target.declare(&signature.name, &arguments, result);
        *self.symbols.entry(symbol).or_insert(copy)
    }

    fn scope(&mut self, source: &Table, target: &mut Table, scope: Scope) -> Scope {
        if let Some(&copy) = self.scopes.get(&scope) {
            return copy;
        }
        let sorts = self.sorts(source, target, source.scope_sorts(scope));
        *self.scopes.entry(scope).or_insert(target.scope(&sorts))
    }

    fn sorts(&mut self, source: &Table, target: &mut Table, sorts: &[Sort]) -> Vec<Sort> {
        let copy = |&sort: &Sort| self.sort(source, target, sort);
        sorts.iter().map(copy).collect()
    }

    fn sort(&mut self, source: &Table, target: &mut Table, sort: Sort) -> Sort {
        if let Some(&copy) = self.sorts.get(&sort) {
            return copy;
        }
        let copy = match source.sort_kind(sort) {
            SortKind::Bool | SortKind::Int => sort,
            SortKind::Named(name) => target.declare_sort(name),
            &SortKind::Array(index, element) => {
                let parts = self.sorts(source, target, &[index, element]);
                target.array_sort(parts[0], parts[1])
            }
        };
        *self.sorts.entry(sort).or_insert(copy)
    }
}
