//! Sharing out the steps of a group. That is done only while no member works, so the shares do not
//! depend on the threads.

use pasver_semantics::BlockId;
use rustc_hash::FxHashMap;

use super::group::Group;
use super::member::Member;
use crate::sites::Site;
use crate::sites::clause::Proposals;

/// Up to this size, nothing is shared out: each may take whatever is left.
pub const SMALL: u64 = 250;
/// The budgets that all groups get together, and the size that earns one more.
const BUDGETS_OF_GROUPS: u64 = 18;
const SIZE_PER_BUDGET: u64 = 400;
/// In a program that is not small, a unit's try alone gets one budget for so much of its size.
const SIZE_PER_BUDGET_ALONE: u64 = 300;
/// About what a contract's candidate costs at one call.
const STEPS_PER_USE: u64 = 5_000;
/// One row of questions may take so many times its unit's share before they are cut short.
const SHARES_PER_DIALOGUE: u64 = 2;

/// What one member may spend until the next sharing.
#[derive(Clone, Copy)]
pub struct Ration {
    /// The count of its steps at which it has to stop.
    pub end: u64,
    /// The steps for one row of questions.
    pub dialogue: u64,
    pub pace: Pace,
}

/// How elimination deals with a shortage. Giving up loses all of a unit's candidates, and those of
/// other units that rest on them, so it comes last.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pace {
    /// A member that runs out waits for what the others leave.
    Thorough,
    /// Likewise, and a ladder that fails is dropped whole.
    Hasty,
    /// Likewise, but a member that runs out gives up.
    Last,
}

impl Ration {
    pub const UNLIMITED: Ration = Ration {
        end: u64::MAX,
        dialogue: u64::MAX,
        pace: Pace::Thorough,
    };
}

fn part(steps: u64, size: u64, total: u64) -> u64 {
    let exact = u128::from(steps) * u128::from(size) / u128::from(total.max(1));
    exact.try_into().unwrap_or(u64::MAX)
}

/// The most that each may get, if the lesser wants are met in full and all fit into the total.
fn level(mut wants: Vec<u64>, mut total: u64) -> u64 {
    wants.sort_unstable();
    for (met, &want) in wants.iter().enumerate() {
        let even = total / (wants.len() - met) as u64;
        if want > even {
            return even;
        }
        total -= want;
    }
    u64::MAX
}

/// The steps for the stages of a group, when all groups together have the size `total`.
pub fn for_group(budget: u64, size: u64, total: u64) -> u64 {
    let common = budget.saturating_mul(BUDGETS_OF_GROUPS);
    let share = match total <= SMALL {
        true => common,
        false => part(common, size, total),
    };
    share.saturating_add(part(budget, size, SIZE_PER_BUDGET))
}

/// The steps for one unit's try alone. They do not follow the size of a large program, since each
/// edit would then void what the cache has of all units.
pub fn for_unit(budget: u64, size: u64, size_of_program: u64) -> u64 {
    match size_of_program <= SMALL {
        true => u64::MAX,
        false => part(budget, size, SIZE_PER_BUDGET_ALONE),
    }
}

impl Group<'_> {
    pub fn is_small(&self) -> bool {
        self.members.iter().map(|it| it.size).sum::<u64>() <= SMALL
    }

    /// Those for one elimination. A large group keeps more for the later stages.
    pub fn steps_for_elimination(&self) -> u64 {
        match self.is_small() {
            true => self.steps_left() / 3 * 2,
            false => self.steps_left() / 2,
        }
    }

    /// Drops the last candidates of the costliest contracts, until the group can pay for trying the
    /// rest. Each is lowered and asked about at every call.
    pub fn trim_to_means(&self, proposals: &mut [Proposals]) {
        if self.is_small() {
            return;
        }
        let mut calls = FxHashMap::<BlockId, u64>::default();
        let steps = self.members.iter().flat_map(|it| &it.outline.steps);
        for call in steps.flat_map(|it| it.statement.calls()) {
            *calls.entry(call.callee).or_default() += 1;
        }
        let uses = |site: &Site| 1 + calls.get(&site.outline.block).unwrap_or(&0);
        let costs = self.contracts.iter().zip(&*proposals);
        let costs = costs.map(|(site, it)| uses(site) * it.ladders.len() as u64);
        let most = level(
            costs.collect(),
            self.steps_for_elimination() / STEPS_PER_USE,
        );
        for (site, it) in self.contracts.iter().zip(proposals) {
            it.ladders
                .truncate((most / uses(site)).try_into().unwrap_or(usize::MAX));
        }
    }

    pub fn spent(&self) -> u64 {
        self.members.iter().map(|it| it.sandbox.spent).sum()
    }

    pub fn steps_left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent())
    }

    /// Shares out the steps for one stage's searches for limits, and lets none go beyond its part.
    pub fn share_out_for_limits(&mut self, is_at_work: impl Fn(usize) -> bool) {
        self.share_out(self.steps_for_searches(), Pace::Last, is_at_work);
        for member in &mut self.members {
            let sandbox = &mut member.sandbox;
            sandbox.ration.dialogue = sandbox.ration.end - sandbox.spent;
        }
    }

    /// Those for one stage's searches for limits and measures. In a large group they seldom pay.
    pub fn steps_for_searches(&self) -> u64 {
        match self.is_small() {
            true => self.steps_left() / 2,
            false => self.steps_left() / 10,
        }
    }

    /// Gives each member at work its part of some steps, by size. The others get the part that they
    /// would have among all, in case work turns up.
    pub fn share_out(&mut self, steps: u64, pace: Pace, is_at_work: impl Fn(usize) -> bool) {
        let size = |it: &Member| it.size;
        let all: u64 = self.members.iter().map(size).sum();
        let working = self
            .members
            .iter()
            .enumerate()
            .filter(|it| is_at_work(it.0));
        let working: u64 = working.map(|it| it.1.size).sum();
        for (index, member) in self.members.iter_mut().enumerate() {
            let share = |steps, total| match all <= SMALL {
                true => steps,
                false => part(steps, member.size, total),
            };
            let own = share(steps, if is_at_work(index) { working } else { all });
            member.sandbox.ration = Ration {
                end: member.sandbox.spent.saturating_add(own.max(1)),
                dialogue: (share(self.allowance, all) / 2)
                    .max(own.saturating_mul(SHARES_PER_DIALOGUE)),
                pace,
            };
        }
    }
}

/// The steps of one elimination, which are shared out anew whenever all members have stopped.
pub struct Plan {
    /// The counts of the group's steps at which the first two paces end.
    thorough_end: u64,
    hasty_end: u64,
    /// Those for the last pace, until they have been shared out.
    reserve: Option<u64>,
}

impl Plan {
    pub fn new(group: &Group, steps: u64) -> Plan {
        let thorough_end = group.spent().saturating_add(steps / 2);
        Plan {
            thorough_end,
            hasty_end: thorough_end.saturating_add(steps / 4),
            reserve: Some(steps / 4),
        }
    }

    pub fn share_out(&mut self, group: &mut Group, is_at_work: impl Fn(usize) -> bool) {
        let spent = group.spent();
        if spent < self.thorough_end {
            group.share_out(self.thorough_end - spent, Pace::Thorough, is_at_work);
        } else if spent < self.hasty_end {
            group.share_out(self.hasty_end - spent, Pace::Hasty, is_at_work);
        } else if let Some(reserve) = self.reserve.take() {
            group.share_out(reserve, Pace::Last, |_| true);
        }
    }
}
