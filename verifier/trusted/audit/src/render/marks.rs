//! How much the result of each goal says about the program.

use std::collections::BTreeMap;

use crate::reach::{Reach, Routine, Standing};
use crate::report::{Check, Report, Unit, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Proved,
    Conditional,
    Uncalled,
    Unreachable,
    Unexamined,
    Unbound,
    Open,
    Unsupported,
}

impl Mark {
    /// Its name in JSON, in the page's style sheet and above a column.
    pub fn word(self) -> &'static str {
        self.row().0
    }

    /// Each has its own, so that no meaning rests on colour.
    pub fn sign(self) -> &'static str {
        self.row().1
    }

    pub fn meaning(self) -> &'static str {
        self.row().2
    }

    fn row(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Mark::Proved => (
                "proved",
                "✓",
                "The check passes whenever it is reached. That does not show that any run reaches it.",
            ),
            Mark::Conditional => (
                "conditional",
                "(✓)",
                "It has a proof that assumes something unproved: the open goals, or an ENTRY that clients have to meet.",
            ),
            Mark::Uncalled => (
                "uncalled",
                "○",
                "It has a proof, but no verified call leads to its routine. The proof says nothing about this program's runs.",
            ),
            Mark::Unreachable => (
                "unreachable",
                "∅",
                "Control is shown never to get here, so the check holds vacuously, whatever it says.",
            ),
            Mark::Unexamined => (
                "unexamined",
                "◇",
                "It has a proof. Whether it lies in code that can run was not examined.",
            ),
            Mark::Unbound => (
                "unbound",
                "?",
                "It has a proof, but is not known to be a goal of this source.",
            ),
            Mark::Open => ("open", "✗", "It has no proof, and may fail."),
            Mark::Unsupported => (
                "unsupported",
                "!",
                "The routine uses what is not modelled. None of its checks was made.",
            ),
        }
    }
}

/// A report with what is known of reach: all that its forms are made from.
pub struct Marked<'a> {
    pub report: &'a Report,
    pub reach: Option<&'a Reach>,
    /// The goals of each unit.
    pub units: Vec<Vec<(&'a Check, Mark)>>,
}

impl<'a> Marked<'a> {
    pub fn new(report: &'a Report, reach: Option<&'a Reach>) -> Marked<'a> {
        let units = report.units.iter().enumerate();
        let marked = |(index, unit)| marks(report, unit, reach.map(|it| &it.routines[index]));
        let units = units.map(marked).collect();
        Marked {
            report,
            reach,
            units,
        }
    }

    pub fn checks(&self) -> impl Iterator<Item = (&'a Check, Mark)> {
        self.units.iter().flatten().copied()
    }

    /// How many goals have each mark that is in use.
    pub fn totals(&self) -> BTreeMap<Mark, usize> {
        let mut totals = BTreeMap::new();
        for (_, mark) in self.checks() {
            *totals.entry(mark).or_default() += 1;
        }
        totals
    }

    /// Each unit with what is known of it.
    pub fn routines(&self) -> impl Iterator<Item = (&'a Unit, &'a Routine)> + use<'a> {
        let routines = self.reach.into_iter().flat_map(|it| &it.routines);
        self.report.units.iter().zip(routines)
    }
}

/// For each kind of check, how many have each mark.
pub fn by_kind_and_mark<'a>(
    checks: impl IntoIterator<Item = (&'a Check, Mark)>,
) -> BTreeMap<&'a str, BTreeMap<Mark, usize>> {
    let mut kinds: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
    for (check, mark) in checks {
        *kinds
            .entry(&*check.kind)
            .or_default()
            .entry(mark)
            .or_default() += 1;
    }
    kinds
}

fn marks<'a>(report: &Report, unit: &'a Unit, routine: Option<&Routine>) -> Vec<(&'a Check, Mark)> {
    // A clause gives a goal for each way out of its routine. One live way makes it a real check.
    let mut is_dead = BTreeMap::new();
    let dead_goals = routine.into_iter().flat_map(|it| &it.dead_goals);
    for (check, is_this_dead) in unit.checks.iter().zip(dead_goals) {
        *is_dead.entry((check.position, &check.kind)).or_insert(true) &= is_this_dead;
    }
    let is_script = report.language == pasver_smtlib::LANGUAGE;
    let has_entry = routine.is_some_and(|it| it.has_entry);
    let mark = |check: &Check| match routine.map(|it| &it.standing) {
        _ if !check.is_proved && check.kind == "unsupported" => Mark::Unsupported,
        _ if !check.is_proved => Mark::Open,
        _ if !report.verdict.is_bound() => Mark::Unbound,
        // The queries of a script do not rest on each other, and none is code.
        _ if is_script => Mark::Proved,
        _ if is_dead.get(&(check.position, &check.kind)) == Some(&true) => Mark::Unreachable,
        Some(Standing::Uncalled) => Mark::Uncalled,
        // A failed check anywhere may spoil any variable.
        _ if report.verdict != Verdict::Valid => Mark::Conditional,
        Some(Standing::Interface) if has_entry => Mark::Conditional,
        Some(_) => Mark::Proved,
        None => Mark::Unexamined,
    };
    Vec::from_iter(unit.checks.iter().map(|check| (check, mark(check))))
}
