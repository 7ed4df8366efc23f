//! Lists and trees: what each pointer reaches, and that a routine or loop keeps to those cells.

use pasver_semantics::{Comparison, Expr, HeapQuery, Time};

use super::cells::Proposer;
use crate::expressions::build::{self, implies};
use crate::expressions::cells::{self, is_nil, or, unless_nil};

/// As many links as the laws are stated for.
const MOST_LINKS: usize = 4;

impl Proposer<'_, '_, '_, '_> {
    pub fn ask(&self, query: HeapQuery, time: Time, pointers: &[&Expr]) -> Expr {
        cells::query(self.site.program, query, time, pointers)
    }

    pub fn has_shapes(&self) -> bool {
        (1..=MOST_LINKS).contains(&self.site.program.links(self.heap).len())
    }

    pub fn shapes(&mut self) {
        let program = self.site.program;
        if !self.has_shapes() {
            return;
        }
        let mut roots = self.pointers.now.clone();
        if !self.site.cell_writes.is_empty() {
            roots.extend(self.pointers.given.clone());
        }
        roots.retain(|it| !self.is_likely(&is_nil(it)));
        roots.retain(|it| self.propose(self.ask(HeapQuery::Acyclic, Time::Now, &[it])));
        for root in &roots {
            self.of_cells_below(root);
        }
        self.of_two_roots(&roots);
        let is_live = self.live(Time::Now, &self.any);
        if program.forbids_leaks {
            self.is_covered(is_live, None, Time::Now, &roots);
        }
        if let Some(past) = self.site.past() {
            let mut before = self.pointers.before.clone();
            before.retain(|it| self.may_hold(&self.ask(HeapQuery::Acyclic, past, &[it])));
            before.retain(|it| self.is_wary || !self.may_hold(&is_nil(it)));
            self.of_footprint(past, &before);
            self.of_origins(past, &before, &roots);
        }
    }

    fn of_cells_below(&mut self, root: &Expr) {
        let any = self.any.clone();
        let is_below = self.ask(HeapQuery::Reach, Time::Now, &[root, &any]);
        let whole = self.defined(self.contents(Time::Now, &any));
        let each = |me: &Self, fact| me.for_all(implies(is_below.clone(), fact));
        if !self.ladder([whole, self.live(Time::Now, &any)].map(|it| each(self, it))) {
            for part in self.parts(Time::Now, &any) {
                self.ladder([each(self, self.defined(part))]);
            }
        }
    }

    fn of_two_roots(&mut self, roots: &[Expr]) {
        let program = self.site.program;
        for (position, a) in roots.iter().enumerate() {
            for (other, b) in roots.iter().enumerate().filter(|it| it.0 != position) {
                let reaches = self.ask(HeapQuery::Reach, Time::Now, &[a, b]);
                let is_apart = self.ask(HeapQuery::Apart, Time::Now, &[a, b]);
                let is_same = build::compare(Comparison::Equal, a.clone(), b.clone());
                if self.is_likely(&is_same) || other < position && self.ladder([is_apart.clone()]) {
                    continue;
                }
                let facts = [reaches.clone(), unless_nil(b, reaches.clone())];
                self.ladder(facts);
                self.ladder([unless_nil(a, reaches.clone())]);
                if !self.is_likely(&is_apart) {
                    self.ladder([build::not(program, &reaches)]);
                }
            }
        }
    }

    /// That each cell with the premise meets `otherwise`, or is reached from the fewest roots that will
    /// do. Failing that it is reached from any root. One root may also stand for its own cell only.
    fn is_covered(&mut self, premise: Expr, otherwise: Option<Expr>, time: Time, roots: &[Expr]) {
        let fact = |me: &Self, chosen: &[usize], alone: Option<usize>| {
            let case = |&at: &usize| match alone == Some(at) {
                true => build::compare(Comparison::Equal, me.any.clone(), roots[at].clone()),
                false => me.ask(HeapQuery::Reach, time, &[&roots[at], &me.any]),
            };
            let cases = otherwise.clone().into_iter().chain(chosen.iter().map(case));
            Some(me.for_all(implies(premise.clone(), cases.reduce(or)?)))
        };
        let all = Vec::from_iter(0..roots.len());
        let pairs = all.iter().flat_map(|&b| (0..b).map(move |a| vec![a, b]));
        let mut needed = all.clone();
        for spared in all.iter().rev().filter(|_| all.len() > 3) {
            let fewer = Vec::from_iter(needed.iter().copied().filter(|it| it != spared));
            if fact(self, &fewer, None).is_some_and(|it| self.may_hold(&it)) {
                needed = fewer;
            }
        }
        let sizes = [
            vec![Vec::new()],
            Vec::from_iter(all.iter().map(|&it| vec![it])),
            pairs.collect(),
            vec![needed],
        ];
        for mut choices in sizes {
            choices.retain(|it| fact(self, it, None).is_some_and(|it| self.may_hold(&it)));
            for chosen in &choices {
                let wide = fact(self, &all, None).filter(|_| chosen.len() < all.len());
                self.ladder(fact(self, chosen, None).into_iter().chain(wide));
                let narrowed = if self.is_wary { &all } else { chosen };
                for &alone in narrowed {
                    self.ladder(fact(self, narrowed, Some(alone)));
                }
            }
            if !choices.is_empty() {
                return;
            }
        }
    }

    /// That only what was reached from some pointers has been changed or disposed of.
    fn of_footprint(&mut self, past: Time, before: &[Expr]) {
        let was_live = self.live(past, &self.any);
        let same = self.written(past).into_iter();
        let same = same.map(|[now, before]| build::compare(Comparison::Equal, now, before));
        let lives = self
            .changes_lives()
            .then(|| self.live(Time::Now, &self.any));
        for fact in same.chain(lives) {
            self.is_covered(was_live.clone(), Some(fact), past, before);
        }
    }

    /// Where the cells of each list have come from, and where those of each earlier one have gone.
    fn of_origins(&mut self, past: Time, before: &[Expr], roots: &[Expr]) {
        let (program, any) = (self.site.program, self.any.clone());
        let is_new = build::not(program, &self.live(past, &any));
        let is_gone = build::not(program, &self.live(Time::Now, &any));
        let [is_new, is_gone] = [is_new, is_gone].map(|it| self.changes_lives().then_some(it));
        for root in roots {
            let is_below = self.ask(HeapQuery::Reach, Time::Now, &[root, &any]);
            self.is_covered(is_below.clone(), None, past, before);
            self.is_covered(is_below, is_new.clone(), past, before);
        }
        for root in before {
            let was_below = self.ask(HeapQuery::Reach, past, &[root, &any]);
            self.is_covered(was_below.clone(), None, Time::Now, roots);
            if program.forbids_leaks {
                self.is_covered(was_below, is_gone.clone(), Time::Now, roots);
            }
        }
        if program.forbids_leaks && self.changes_lives() {
            let (is_live, was_live) = (self.live(Time::Now, &any), self.live(past, &any));
            self.is_covered(is_live, Some(was_live), Time::Now, roots);
        }
    }
}
