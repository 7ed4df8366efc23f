//! Forward jumps. A label owns the paths that have jumped to it, until it lands them.

use pasver_certificates::{Op, Term};

use super::{JCode, Values};

/// One way through the code. Its condition excludes that of every other path that exists with it.
pub(super) struct Path {
    pub condition: Term,
    /// Tests that it has passed, in order. The condition implies each.
    tests: Vec<Term>,
    pub values: Values,
}

impl Default for Path {
    fn default() -> Path {
        Path {
            condition: Term::TRUE,
            tests: Vec::new(),
            values: Values::default(),
        }
    }
}

/// A place further on in the code. No statement is finished while a jump to one has not landed.
#[derive(Default)]
#[must_use]
pub struct Label {
    /// Each with its number among all jumps.
    arrivals: Vec<(usize, Path)>,
}

/// The start of a stretch of code, after which the paths within it may be one again.
#[must_use]
pub struct Region {
    origin: Term,
    tests: Vec<Term>,
    jumps: usize,
    pending: usize,
}

impl JCode {
    /// Whether control plainly cannot get here.
    pub fn is_unreachable(&self) -> bool {
        self.current.condition == Term::FALSE
    }

    /// Goes on where `test` is true, and to the label where it is false.
    pub fn jump_unless(&mut self, test: Term, label: &mut Label) {
        let origin = self.current.condition;
        self.current.condition = self.logic.all([origin, test]);
        let condition = self.logic.all([origin, !test]);
        if condition != Term::FALSE {
            let mut tests = self.current.tests.clone();
            tests.push(!test);
            let values = self.current.values.clone();
            self.send(
                Path {
                    condition,
                    tests,
                    values,
                },
                label,
            );
        }
        self.current.tests.push(test);
    }

    pub fn jump(&mut self, label: &mut Label) {
        if !self.is_unreachable() {
            let path = std::mem::take(&mut self.current);
            self.send(path, label);
            self.stop();
        }
    }

    /// Ends the present path. What follows on it is not executed, or has been proved elsewhere.
    pub fn stop(&mut self) {
        self.current.condition = Term::FALSE;
    }

    fn send(&mut self, path: Path, label: &mut Label) {
        label.arrivals.push((self.jumps, path));
        self.pending.insert(self.jumps);
        self.jumps += 1;
    }

    /// Puts the label here, and merges its jumps with the present path.
    pub fn land(&mut self, label: Label) {
        for (number, path) in label.arrivals.into_iter().rev() {
            self.pending.remove(&number);
            let later = std::mem::replace(&mut self.current, path);
            if later.condition != Term::FALSE {
                self.merge(later);
            }
        }
    }

    fn merge(&mut self, other: Path) {
        let (mine, theirs) = (self.current.condition, other.condition);
        let pairs = self.current.tests.iter().zip(&other.tests);
        let shared = pairs.take_while(|(a, b)| a == b).count();
        // The test at which the two parted tells them apart more simply than a whole condition.
        let is_mine = match (self.current.tests.get(shared), other.tests.get(shared)) {
            (Some(&test), Some(&opposite)) if test == !opposite => test,
            _ => mine,
        };
        self.current.tests.truncate(shared);
        for slot in 0..self.initial.len() {
            let (a, b) = (
                self.value_in(self.values(), slot),
                self.value_in(&other.values, slot),
            );
            if a != b {
                let merged = self.logic.ite(is_mine, a, b);
                self.assign(slot, merged);
            }
        }
        let table = &self.logic.table;
        let halves = |path: Term| {
            (table.op(path) == Op::And && !path.is_negated()).then(|| table.arguments(path))
        };
        self.current.condition = match (halves(mine), halves(theirs)) {
            (Some(&[origin, a]), Some(&[same, b])) if origin == same && a == !b => origin,
            _ => self.logic.any([mine, theirs]),
        };
    }

    pub fn open(&self) -> Region {
        Region {
            origin: self.current.condition,
            tests: self.current.tests.clone(),
            jumps: self.jumps,
            pending: self.pending.len(),
        }
    }

    /// Until [`JCode::retract`], whatever is assumed or required is so only if the premise holds.
    pub fn suppose(&mut self, premise: Term) -> Region {
        let region = self.open();
        self.current.condition = self.logic.all([region.origin, premise]);
        region
    }

    /// Keeps the values, and goes back to the condition at the region's start. No jump may cross.
    pub fn retract(&mut self, region: Region) {
        assert!(
            self.pending.len() == region.pending
                && self.pending.last().is_none_or(|&it| it < region.jumps)
        );
        (self.current.condition, self.current.tests) = (region.origin, region.tests);
    }

    /// If no jump has left the region or entered it, every path from its start has stopped or is
    /// the present one. The condition at the start then stands for the present one, which follows.
    pub fn close(&mut self, region: Region) {
        let has_left = self.pending.last().is_some_and(|&it| it >= region.jumps);
        let has_entered = self.pending.len() < region.pending;
        if !has_left && !has_entered && !self.is_unreachable() {
            let present = std::mem::replace(&mut self.current.condition, region.origin);
            self.current.tests = region.tests;
            self.assume(present);
        }
    }
}
