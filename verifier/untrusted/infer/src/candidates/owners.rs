//! That a cell has one pointer to it at most, so that it can be disposed of once that is cut. This
//! serves where `reach` does not: in rings, in lists with links both ways, and between types.

use pasver_semantics::{Comparison, Expr, Time};

use super::cells::Proposer;
use crate::expressions::build::{self, implies};
use crate::expressions::cells::{self, or, unless_nil};
use crate::sites::pointers::Pointers;

impl Proposer<'_, '_, '_, '_> {
    pub fn owners(&mut self) {
        let program = self.site.program;
        let Some(&second) = self.site.outline.bound.get(1) else {
            return;
        };
        let (one, other) = (self.any.clone(), cells::bound(program, second, self.any.ty));
        let [ours, theirs] =
            [&one, &other].map(|it| cells::pointers_in(program, self.contents(Time::Now, it)));
        let differ = |a: &Expr, b: &Expr| {
            unless_nil(
                a,
                build::compare(Comparison::NotEqual, a.clone(), b.clone()),
            )
        };
        let [is_live, is_other_live] = [&one, &other].map(|it| self.live(Time::Now, it));
        for (position, link) in ours.iter().enumerate() {
            for (at, rival) in theirs.iter().enumerate().skip(position) {
                let is_same = build::compare(Comparison::Equal, one.clone(), other.clone());
                let fact = match at == position {
                    true => or(is_same, differ(link, rival)),
                    false if link.ty == rival.ty => differ(link, rival),
                    false => continue,
                };
                let inner = cells::for_all(&other, implies(is_other_live.clone(), fact));
                self.ladder([self.for_all(implies(is_live.clone(), inner))]);
            }
            if program.forbids_leaks && link.ty != one.ty {
                let held = cells::bound(program, second, link.ty);
                let differs = build::compare(Comparison::NotEqual, link.clone(), held.clone());
                let is_held = build::not(program, &self.for_all(implies(is_live.clone(), differs)));
                self.ladder([cells::for_all(
                    &held,
                    implies(self.live(Time::Now, &held), is_held),
                )]);
            }
            for pointer in Pointers::at(self.site, link.ty, self.seen).now {
                self.ladder([self.for_all(implies(is_live.clone(), differ(link, &pointer)))]);
            }
        }
    }
}
