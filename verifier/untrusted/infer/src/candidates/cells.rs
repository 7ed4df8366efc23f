//! Pointers and cells: which are live and defined, which are equal, and which are left alone.
//!
//! Few such facts are true, and the prover refutes a false one slowly. So only those are proposed
//! that hold in every sample.

use pasver_semantics::{CellPart, Comparison, Expr, Place, Time, VariableId};

use crate::expressions::build::{self, implies};
use crate::expressions::cells::{self, is_nil, live, or, unless_nil};
use crate::sites::clause::Proposals;
use crate::sites::pointers::Pointers;
use crate::sites::samples::Witnesses;
use crate::sites::{Site, leaves};

/// The most parts of a cell that get clauses of their own.
pub const MOST_PARTS: usize = 12;
/// The most conditions under which one link is compared with one pointer.
const MOST_TURNS: usize = 6;
/// The most flags that are tried for each pointer.
const MOST_FLAGS: usize = 3;

/// Proposes facts about the cells of one type at one site.
pub struct Proposer<'p, 'a, 'e, 's> {
    pub site: &'p mut Site<'a>,
    pub seen: &'p mut Witnesses<'e, 's>,
    pub out: &'p mut Proposals,
    pub heap: VariableId,
    pub pointers: Pointers,
    /// What a quantifier over the cells binds.
    pub any: Expr,
    /// Whether a fact has to be known, and not only to hold in the samples, to spare weaker ones.
    pub is_wary: bool,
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
            is_wary: site.samples.all.is_empty(),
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

    /// Whether there is no need to look for anything weaker.
    pub fn is_likely(&mut self, fact: &Expr) -> bool {
        // What does not change here is never proposed, so only the samples can speak for it.
        let has_samples = !self.site.samples.all.is_empty();
        match self.is_wary && (self.site.changes(fact) || !has_samples) {
            true => self.site.knows(fact),
            false => self.may_hold(fact),
        }
    }

    /// Proposes those of the ever weaker facts that may hold, and says whether the first is likely.
    pub fn ladder(&mut self, facts: impl IntoIterator<Item = Expr>) -> bool {
        let mut rungs = Vec::from_iter(facts);
        let has_first = rungs.first().is_some_and(|it| self.is_likely(it));
        rungs.retain(|it| self.may_hold(it) && self.site.changes(it));
        self.out.facts(self.site, None, rungs);
        has_first
    }

    /// Proposes a fact, and says whether it may hold.
    pub fn propose(&mut self, fact: Expr) -> bool {
        self.ladder([fact.clone()]);
        self.may_hold(&fact)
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
                self.under_flags(&pointer);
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

    /// That a flag tells when a pointer has a cell, and when it has none.
    fn under_flags(&mut self, pointer: &Expr) {
        let (program, scalars) = (self.site.program, self.site.scalars.iter());
        let flags = scalars
            .filter(|&&it| self.site.is_boolean(it))
            .take(MOST_FLAGS);
        for flag in Vec::from_iter(flags.map(|&it| self.site[it].clone())) {
            for condition in [build::not(program, &flag), flag] {
                let under = |fact| implies(condition.clone(), fact);
                let has_cell = [
                    self.live(Time::Now, pointer),
                    build::not(program, &is_nil(pointer)),
                ];
                self.ladder(has_cell.map(under));
                self.ladder([under(is_nil(pointer))]);
            }
        }
    }

    fn of_pairs(&mut self) {
        let (program, now) = (self.site.program, self.pointers.now.clone());
        for (position, a) in now.iter().enumerate() {
            let others = [&now[..position], &self.pointers.before].concat();
            for (other, b) in others.iter().enumerate() {
                let equal = |op| build::compare(op, a.clone(), b.clone());
                if self.ladder([equal(Comparison::Equal)]) {
                    continue;
                }
                self.ladder([unless_nil(a, equal(Comparison::NotEqual))]);
                for (first, second) in [(a, b), (b, a)] {
                    self.ladder([implies(is_nil(first), is_nil(second))]);
                }
                // A cursor is at the head until it has a predecessor.
                for (third, behind) in now.iter().enumerate() {
                    let is_third = other < position && third != position && third != other;
                    if is_third
                        && self.site.is_loop()
                        && !self.may_hold(&build::not(program, &is_nil(behind)))
                    {
                        self.ladder([implies(is_nil(behind), equal(Comparison::Equal))]);
                    }
                }
            }
            for link in cells::pointers_in(program, self.contents(Time::Now, a)) {
                if link.ty == a.ty && self.is_wary {
                    let is_no_loop = build::compare(Comparison::NotEqual, link.clone(), a.clone());
                    self.ladder([unless_nil(a, is_no_loop)]);
                }
                let others = Pointers::at(self.site, link.ty, self.seen);
                for b in [others.now, others.before].concat() {
                    let leads = build::compare(Comparison::Equal, link.clone(), b.clone());
                    if self.site.scope.text(a) != self.site.scope.text(&b)
                        && !self.propose(unless_nil(a, leads.clone()))
                    {
                        for turn in self.turns_at(a) {
                            self.ladder([unless_nil(a, implies(turn, leads.clone()))]);
                        }
                    }
                }
            }
        }
    }

    /// The block's conditions on the cell of a pointer. One may tell which link a loop has followed.
    fn turns_at(&self, pointer: &Expr) -> Vec<Expr> {
        let (site, scope) = (&*self.site, &self.site.scope);
        let is_about_cell = |condition: &&Expr| {
            let mut pointers = condition.places().into_iter().flat_map(Place::subscripts);
            pointers.any(|it| scope.text(it) == scope.text(pointer))
        };
        let steps = site.outline.steps.iter().filter(|_| site.is_loop());
        let conditions = steps.filter_map(|it| it.conditions.last());
        conditions
            .filter(is_about_cell)
            .take(MOST_TURNS)
            .cloned()
            .collect()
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
            self.of_live_cells(close(sure));
            self.of_live_cells(close(or_nil));
        }
        self.of_back_links();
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
            let is_same = build::compare(Comparison::Equal, now.clone(), before);
            self.of_older_cells(past, is_same.clone());
            // A link to a lent cell is not live, so within a loan only the new links are known to be.
            if self.site.program.heaps.contains_key(&now.ty) && !self.site.is_loop() {
                let is_old =
                    build::logic(pasver_semantics::Logic::And, self.live(past, &any), is_same);
                let is_sound = or(unless_nil(&now, self.live(Time::Now, &now)), is_old);
                self.ladder([self.for_all(implies(self.live(Time::Now, &any), is_sound))]);
            }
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
