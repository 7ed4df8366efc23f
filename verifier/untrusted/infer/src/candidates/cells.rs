//! Pointers and cells: which are live and defined, which are equal, and which are left alone.
//!
//! Few such facts are true, and the prover refutes a false one slowly. So only those are proposed
//! that hold in every sample.

use pasver_semantics::{CellPart, Comparison, Expr, Place, Time, TypeId, VariableId};

use crate::expressions::build::{self, implies};
use crate::expressions::cells::{self, is_nil, live, or, unless_nil};
use crate::sites::clause::Proposals;
use crate::sites::pointers::Pointers;
use crate::sites::samples::Witnesses;
use crate::sites::{Site, leaves};

/// The most parts of a cell that get clauses of their own.
const MOST_PARTS: usize = 12;

/// Proposes facts about the cells of one type at one site.
pub struct Proposer<'p, 'a, 'e, 's> {
    pub site: &'p mut Site<'a>,
    seen: &'p mut Witnesses<'e, 's>,
    out: &'p mut Proposals,
    pub heap: VariableId,
    pub pointers: Pointers,
    /// What a quantifier over the cells binds.
    pub any: Expr,
}

impl<'p, 'a, 'e, 's> Proposer<'p, 'a, 'e, 's> {
    /// None if no quantifier can be written here.
    pub fn new(
        site: &'p mut Site<'a>,
        heap: VariableId,
        seen: &'p mut Witnesses<'e, 's>,
        out: &'p mut Proposals,
    ) -> Option<Self> {
        let (pointer, _) = site.program.cell_types(heap);
        let any = cells::bound(site.program, *site.outline.bound.first()?, pointer);
        Some(Proposer {
            pointers: Pointers::at(site, pointer, seen),
            site,
            seen,
            out,
            heap,
            any,
        })
    }

    /// Whether no sample is against the fact.
    pub fn may_hold(&mut self, fact: &Expr) -> bool {
        self.seen.may_hold(self.site, fact)
    }

    /// Proposes those of the ever weaker facts that may hold, and says whether the first does.
    pub fn ladder(&mut self, facts: impl IntoIterator<Item = Expr>) -> bool {
        let (mut rungs, mut has_first) = (Vec::new(), None);
        for fact in facts {
            let may_hold = self.may_hold(&fact);
            has_first.get_or_insert(may_hold);
            rungs.extend((may_hold && self.site.changes(&fact)).then_some(fact));
        }
        self.out.facts(self.site, None, rungs);
        has_first == Some(true)
    }

    pub fn for_all(&self, body: Expr) -> Expr {
        cells::for_all(&self.any, body)
    }

    pub fn live(&self, time: Time, pointer: &Expr) -> Expr {
        live(self.site.program, time, pointer)
    }

    pub fn contents(&self, time: Time, pointer: &Expr) -> Place {
        cells::contents(self.site.program, time, pointer)
    }

    pub fn defined(&self, place: Place) -> Expr {
        build::defined(self.site.program, place, None)
    }

    /// The fields of a cell, or all of it if it is no record.
    pub fn parts(&self, time: Time, pointer: &Expr) -> Vec<Place> {
        let program = self.site.program;
        let mut parts = cells::fields(program, self.contents(time, pointer));
        parts.truncate(MOST_PARTS);
        parts
    }

    /// The scalars in a cell, each as it is and as it was, that may have been assigned since.
    pub fn written(&self, past: Time) -> Vec<[Expr; 2]> {
        let (program, writes) = (self.site.program, &self.site.cell_writes);
        let is_written = |place: &Place| {
            let field = cells::field_of(place).map(CellPart::Field);
            let mut parts = field.into_iter().chain([CellPart::Contents]);
            parts.any(|it| writes.contains(&(self.heap, it)))
        };
        let scalars = leaves(program, self.contents(Time::Now, &self.any)).into_iter();
        let scalars = scalars.filter(|it| program.types.is_scalar(it.ty) && is_written(it));
        let both = |it: Place| [it.clone(), it.at(past, Default::default())].map(build::read);
        scalars.take(MOST_PARTS).map(both).collect()
    }

    pub fn changes_lives(&self) -> bool {
        self.site.cell_writes.contains(&(self.heap, CellPart::Life))
    }

    pub fn all(&mut self) {
        self.of_each_pointer();
        self.of_pairs();
        self.of_all_cells();
        self.of_tables();
        if let Some(past) = self.site.past() {
            self.frames(past);
            self.of_new_values(past);
        }
    }

    fn of_each_pointer(&mut self) {
        for pointer in self.pointers.now.clone() {
            let is_live = self.live(Time::Now, &pointer);
            if self.ladder([is_nil(&pointer)]) {
                continue;
            }
            let is_there = build::not(self.site.program, &is_nil(&pointer));
            if !self.ladder([is_live.clone(), unless_nil(&pointer, is_live)]) {
                self.ladder([is_there]);
            }
            let whole = self.defined(self.contents(Time::Now, &pointer));
            if !self.ladder([unless_nil(&pointer, whole)]) {
                for part in self.parts(Time::Now, &pointer) {
                    self.ladder([unless_nil(&pointer, self.defined(part))]);
                }
            }
            let contents = self.contents(Time::Now, &pointer);
            for next in cells::pointers_in(self.site.program, contents) {
                let is_live = self.live(Time::Now, &next);
                let facts = [is_nil(&next), is_live.clone(), unless_nil(&next, is_live)];
                let [is_last, rest @ ..] = facts.map(|it| unless_nil(&pointer, it));
                self.ladder([is_last]);
                self.ladder(rest);
            }
        }
    }

    fn of_pairs(&mut self) {
        let (program, now) = (self.site.program, self.pointers.now.clone());
        for (position, a) in now.iter().enumerate() {
            let others = [&now[..position], &self.pointers.before].concat();
            for b in &others {
                let equal = |op| build::compare(op, a.clone(), b.clone());
                if self.ladder([equal(Comparison::Equal)]) {
                    continue;
                }
                self.ladder([unless_nil(a, equal(Comparison::NotEqual))]);
                for (first, second) in [(a, b), (b, a)] {
                    self.ladder([implies(is_nil(first), is_nil(second))]);
                }
            }
            for link in cells::pointers_in(program, self.contents(Time::Now, a)) {
                let others = Pointers::at(self.site, link.ty, self.seen);
                for b in [others.now, others.before].concat() {
                    let leads = build::compare(Comparison::Equal, link.clone(), b.clone());
                    if self.site.scope.text(a) != self.site.scope.text(&b) {
                        self.ladder([unless_nil(a, leads)]);
                    }
                }
            }
        }
    }

    /// A fact about every live cell; failing that, about all but one that is being worked on.
    pub fn of_live_cells(&mut self, fact: Expr) -> bool {
        let is_live = self.live(Time::Now, &self.any);
        if self.ladder([self.for_all(implies(is_live.clone(), fact.clone()))]) {
            return true;
        }
        for pointer in self.pointers.now.clone() {
            let is_it = build::compare(Comparison::Equal, self.any.clone(), pointer);
            self.ladder([self.for_all(implies(is_live.clone(), or(is_it, fact.clone())))]);
        }
        false
    }

    fn of_all_cells(&mut self) {
        let (program, any) = (self.site.program, self.any.clone());
        if self.ladder([self.for_all(build::not(program, &self.live(Time::Now, &any)))]) {
            return;
        }
        if !self.of_live_cells(self.defined(self.contents(Time::Now, &any))) {
            for part in self.parts(Time::Now, &any) {
                self.of_live_cells(self.defined(part));
            }
        }
        for (link, close) in cells::families(self.site, self.contents(Time::Now, &any), 1) {
            let is_live = live(program, Time::Now, &link);
            let guard = |it| match program.is_in_variant(link.place().expect("it is a place")) {
                true => implies(
                    self.defined(link.place().expect("it is a place").clone()),
                    it,
                ),
                false => it,
            };
            let [sure, or_nil] = [is_live.clone(), unless_nil(&link, is_live)].map(guard);
            let is_live = self.live(Time::Now, &any);
            self.ladder([self.for_all(implies(is_live, close(sure)))]);
            self.of_live_cells(close(or_nil));
        }
        self.of_back_links();
        self.of_values();
    }

    /// That one link undoes another.
    fn of_back_links(&mut self) {
        let (program, any) = (self.site.program, self.any.clone());
        let links = |pointer: &Expr| {
            let all = cells::pointers_in(program, cells::contents(program, Time::Now, pointer));
            Vec::from_iter(all.into_iter().filter(|it| it.ty == pointer.ty))
        };
        for (position, there) in links(&any).iter().enumerate() {
            for back in links(there)
                .into_iter()
                .enumerate()
                .filter(|it| it.0 != position)
            {
                let returns = build::compare(Comparison::Equal, back.1, any.clone());
                let is_live = self.live(Time::Now, &any);
                self.ladder([self.for_all(implies(is_live, unless_nil(there, returns)))]);
            }
        }
    }

    /// That no live cell has a negative number, or a zero, in some field.
    fn of_values(&mut self) {
        let (program, any) = (self.site.program, self.any.clone());
        let numbers = leaves(program, self.contents(Time::Now, &any)).into_iter();
        let is_signed = |it: &Place| program.types.range(it.ty).is_some_and(|it| it.0 < 0);
        for number in numbers.filter(is_signed).take(MOST_PARTS) {
            let is_live = self.live(Time::Now, &any);
            let at_least = |least| {
                let (number, least) = (build::read(number.clone()), build::number(least));
                let bound = build::compare(Comparison::AtLeast, number, least);
                self.for_all(implies(is_live.clone(), bound))
            };
            self.ladder([1, 0].map(at_least));
        }
    }

    /// The pointers in arrays.
    fn of_tables(&mut self) {
        let ty: TypeId = self.any.ty;
        for table in self.pointers.tables.clone() {
            for (pointer, close) in cells::families(self.site, table, 0) {
                if pointer.ty == ty {
                    let is_live = self.live(Time::Now, &pointer);
                    self.ladder([is_live.clone(), unless_nil(&pointer, is_live)].map(&close));
                    let whole = self.defined(self.contents(Time::Now, &pointer));
                    self.ladder([close(unless_nil(&pointer, whole))]);
                }
            }
        }
    }

    /// A fact about every cell that was live; failing that, about all but those of some pointers.
    fn of_older_cells(&mut self, past: Time, fact: Expr) {
        let was_live = self.live(past, &self.any);
        let spared = |pointers: &[Expr]| {
            let is_it = |it: &Expr| build::compare(Comparison::Equal, self.any.clone(), it.clone());
            let cases = pointers.iter().map(is_it).chain([fact.clone()]).reduce(or);
            self.for_all(implies(was_live.clone(), cases.expect("there is the fact")))
        };
        let before = &self.pointers.before;
        let singles = Vec::from_iter(before.chunks(1).map(spared));
        let (all, any) = (spared(&[]), spared(before));
        if !self.ladder([all])
            && !singles
                .into_iter()
                .fold(false, |has, it| self.ladder([it]) | has)
        {
            self.ladder([any]);
        }
    }

    fn frames(&mut self, past: Time) {
        let any = self.any.clone();
        if self.changes_lives() {
            self.of_older_cells(past, self.live(Time::Now, &any));
            let is_new = |it: &Expr| build::compare(Comparison::Equal, any.clone(), it.clone());
            let cases = self.pointers.now.iter().map(is_new);
            let cases = [self.live(past, &any)].into_iter().chain(cases).reduce(or);
            let is_live = self.live(Time::Now, &any);
            let facts = [self.live(past, &any), cases.expect("there is the first")];
            self.ladder(facts.map(|it| self.for_all(implies(is_live.clone(), it))));
        }
        for [now, before] in self.written(past) {
            let [is, was] =
                [&now, &before].map(|it| self.defined(it.place().expect("it is read").clone()));
            let is_live = self.live(Time::Now, &any);
            let stays = implies(build::logic(pasver_semantics::Logic::And, was, is_live), is);
            self.ladder([self.for_all(stays)]);
            self.of_older_cells(past, build::compare(Comparison::Equal, now, before));
        }
    }

    /// That a pointer is to a new cell, and what has been stored in the cells at hand.
    fn of_new_values(&mut self, past: Time) {
        let program = self.site.program;
        for pointer in self.pointers.now.clone() {
            let is_new = build::not(program, &self.live(past, &pointer));
            if self.changes_lives() && !self.ladder([is_new.clone()]) {
                for other in self.pointers.before.clone() {
                    let is_same = build::compare(Comparison::Equal, pointer.clone(), other);
                    self.ladder([or(is_same, is_new.clone())]);
                }
            }
            if self.site.is_loop() {
                continue;
            }
            let given = self.site.given_scalars().into_iter();
            let given = Vec::from_iter(given.map(|it| self.site[it].clone()));
            for part in leaves(program, self.contents(Time::Now, &pointer)) {
                let family = program.types.family(part.ty);
                for value in given
                    .iter()
                    .filter(|it| program.types.family(it.ty) == family)
                {
                    let holds =
                        build::compare(Comparison::Equal, build::read(part.clone()), value.clone());
                    self.ladder([unless_nil(&pointer, holds)]);
                }
            }
        }
    }
}
