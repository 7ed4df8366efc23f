//! The pointers in arrays: stretches that have cells, and the lists and trees that they head.

use pasver_semantics::{Comparison, Expr, HeapQuery, Time, TypeId, VariableId};

use super::cells::Proposer;
use crate::expressions::build::{self, implies};
use crate::expressions::cells::{self, Row, is_nil, or, unless_nil};
use crate::sites::linear::{Atom, Linear};
use crate::sites::pointers::tables_in;

/// The most scalars that are tried as the end of a stretch.
const MOST_ENDS: usize = 3;

type Ends = (Expr, Expr);

/// One pointer of each element of an array, at two variables.
struct Column {
    variables: [VariableId; 2],
    subscripts: [Expr; 2],
    pointers: [Expr; 2],
    /// The whole array, and then groups of its parts on one side of a scalar, each longest first.
    stretches: Vec<Vec<Ends>>,
}

impl Column {
    fn for_all(&self, ends: &Ends, fact: Expr) -> Expr {
        build::for_all(self.variables[0], ends.clone(), fact)
    }

    fn for_distinct(&self, ends: &Ends, fact: Expr) -> Expr {
        let [a, b] = self.subscripts.clone();
        let fact = or(build::compare(Comparison::Equal, a, b), fact);
        self.for_all(ends, build::for_all(self.variables[1], ends.clone(), fact))
    }
}

impl Proposer<'_, '_, '_, '_> {
    pub fn of_tables(&mut self) {
        for table in self.pointers.tables.clone() {
            for (pointer, close) in cells::families(self.site, table, 0) {
                if pointer.ty == self.any.ty {
                    let is_live = self.live(Time::Now, &pointer);
                    self.ladder([is_live.clone(), unless_nil(&pointer, is_live)].map(&close));
                    let whole = self.defined(self.contents(Time::Now, &pointer));
                    self.ladder([close(unless_nil(&pointer, whole))]);
                }
            }
        }
    }

    pub fn stretches_of_tables(&mut self) {
        let program = self.site.program;
        let [_, first, second, ..] = self.site.outline.bound[..] else {
            return;
        };
        let (variables, mut tables) = ([first, second], self.pointers.tables.clone());
        for pointer in self.pointers.now.iter().filter(|_| self.site.is_loop()) {
            tables.extend(tables_in(program, self.contents(Time::Now, pointer)));
        }
        for row in tables.iter().filter_map(|it| Row::of(program, it)) {
            let [ones, others] =
                variables.map(|it| cells::pointers_in(program, row.element(program, it)));
            for pointers in ones.into_iter().zip(others) {
                if pointers.0.ty == self.any.ty {
                    let mut column = Column {
                        variables,
                        subscripts: variables.map(|it| row.subscript(program, it)),
                        pointers: pointers.into(),
                        stretches: self.stretches(&row.ends),
                    };
                    self.of_column(&mut column);
                }
            }
        }
    }

    fn stretches(&mut self, (low, high): &Ends) -> Vec<Vec<Ends>> {
        let (types, site) = (&self.site.program.types, &mut *self.site);
        let is_integer = |ty| types.family(ty) == types.family(TypeId::INTEGER);
        let mut groups = vec![vec![(low.clone(), high.clone())]];
        let Some(start) = low.constant().filter(|_| is_integer(low.ty)) else {
            return groups;
        };
        let second = build::number(start + 1);
        groups.push(vec![(second.clone(), high.clone())]);
        let [moving, steady] = [site.numbers(), site.steady_limits()].map(|scalars| {
            let near =
                |&it: &Atom| match [-1, 0, 1].map(|by| site.number(&Linear::from(it).offset(by))) {
                    [Some(before), Some(at), Some(after)] if is_integer(site[it].ty) => {
                        Some([before, at, after])
                    }
                    _ => None,
                };
            Vec::from_iter(scalars.iter().filter_map(near).take(MOST_ENDS))
        });
        for [before, at, _] in moving.iter().chain(&steady) {
            let lower = [(low, at), (&second, at), (low, before)];
            groups.push(lower.map(|(a, b)| (a.clone(), b.clone())).into());
        }
        let tops = steady.iter().flat_map(|[before, at, _]| [at, before]);
        let tops = Vec::from_iter([high].into_iter().chain(tops));
        for [_, at, after] in moving.iter().chain(&steady) {
            let upper = tops
                .iter()
                .flat_map(|&top| [at, after].map(|it| (it.clone(), top.clone())));
            groups.push(upper.collect());
        }
        groups
    }

    /// Proposes a fact for the whole array, or else for the longest stretch of each group on which it
    /// may hold. Returns those stretches.
    fn on_stretches(&mut self, column: &Column, fact: impl Fn(&Self, &Ends) -> Expr) -> Vec<Ends> {
        let mut found = Vec::new();
        for (position, group) in column.stretches.iter().enumerate() {
            let Some(ends) = group.iter().find(|it| self.may_hold(&fact(self, it))) else {
                continue;
            };
            found.push(ends.clone());
            if self.ladder([fact(self, ends)]) && position == 0 {
                break;
            }
        }
        found
    }

    fn on_members(&mut self, column: &Column, fact: Expr) -> Vec<Ends> {
        self.on_stretches(column, |_, ends| column.for_all(ends, fact.clone()))
    }

    fn of_column(&mut self, column: &mut Column) {
        let (program, [pointer, other]) = (self.site.program, &column.pointers.clone());
        let is_set = self.defined(pointer.place().expect("it is read").clone());
        self.on_members(column, is_set.clone());
        let mut stretches = std::mem::take(&mut column.stretches);
        for group in &mut stretches {
            group.retain(|it| self.may_hold(&column.for_all(it, is_set.clone())));
        }
        column.stretches = stretches;
        let (column, has_cell) = (&*column, self.live(Time::Now, pointer));
        let differs = |it: &Expr| build::compare(Comparison::NotEqual, pointer.clone(), it.clone());
        self.on_members(column, is_nil(pointer));
        self.on_members(column, unless_nil(pointer, has_cell.clone()));
        let filled = self.on_members(column, has_cell);
        let whole = self.contents(Time::Now, pointer);
        let complete = self.on_members(column, unless_nil(pointer, self.defined(whole)));
        if !filled.is_empty() && (complete.is_empty() || self.is_wary) {
            for part in self.parts(Time::Now, pointer) {
                self.on_members(column, self.defined(part));
            }
        }
        let (any, is_live) = (self.any.clone(), self.live(Time::Now, &self.any));
        for ends in &filled {
            self.ladder([column.for_distinct(ends, differs(other))]);
            let is_listed = build::not(program, &column.for_all(ends, differs(&any)));
            self.ladder([self.for_all(implies(is_live.clone(), is_listed))]);
        }
        if self.has_shapes() {
            self.of_heads(column);
        }
    }

    fn of_heads(&mut self, column: &Column) {
        let (program, [pointer, other]) = (self.site.program, &column.pointers);
        let acyclic = self.on_members(column, self.ask(HeapQuery::Acyclic, Time::Now, &[pointer]));
        if acyclic.is_empty() {
            return;
        }
        let is_below = self.ask(HeapQuery::Reach, Time::Now, &[pointer, &self.any]);
        let is_whole = self.defined(self.contents(Time::Now, &self.any));
        self.on_members(column, self.for_all(implies(is_below.clone(), is_whole)));
        let is_apart = self.ask(HeapQuery::Apart, Time::Now, &[pointer, other]);
        self.on_stretches(column, |_, ends| {
            column.for_distinct(ends, is_apart.clone())
        });
        for ends in acyclic.iter().filter(|_| program.forbids_leaks) {
            let is_held = build::not(
                program,
                &column.for_all(ends, build::not(program, &is_below)),
            );
            self.ladder([self.for_all(implies(self.live(Time::Now, &self.any), is_held))]);
        }
    }
}
