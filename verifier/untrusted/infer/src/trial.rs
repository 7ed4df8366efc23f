//! One lowering of the unit, to which questions about its loops are put.
//!
//! The VC generator gives the terms: each atom enters a copy of the program as the clause
//! `atom = marker + n`. The assumption and the goal that this yields hold the atom's value where
//! the loop resumes and where it reaches its cut. Both are taken out of the unit again, and their
//! places are where clauses are assumed and questions are asked.

use std::collections::BTreeSet;

use pasver_certificates::{Goal, Item, Op, Position, Sort, Table, Term, Unit};
use pasver_prover::{Model, Outcome, Value};
use pasver_semantics::{Arithmetic, Comparison, Expr};
use pasver_syntax::Span;
use pasver_vcgen::{Lowered, Reason};
use rustc_hash::FxHashMap;

use crate::build;
use crate::clause::{Claim, Clause};
use crate::linear::{Atom, Linear};
use crate::site::Site;
use crate::workbench::{Annotation, Workbench};

/// The name of the marker, which no variable of a program can have.
pub const MARKER: &str = "(marker)";

/// A moment in a circuit of a loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moment {
    /// Just after the cut, with what the loop changes forgotten.
    Resume,
    /// On arrival at the cut, for the first time or after a circuit.
    Cut,
}

struct Point {
    /// How many entries come before it.
    position: usize,
    path: Term,
    values: FxHashMap<Atom, Term>,
}

/// An item of the unit as the program would have it.
pub struct Entry {
    pub formula: Term,
    /// For a goal: why it has to hold, and where.
    pub check: Option<(Reason, Span)>,
}

/// A formula to add after `position` entries.
#[derive(Clone, Copy)]
pub struct Addition {
    pub position: usize,
    pub formula: Term,
}

pub struct Trial {
    pub table: Table,
    pub entries: Vec<Entry>,
    /// For each loop; none where control plainly cannot get.
    points: Vec<Option<[Point; 2]>>,
}

/// What to lower for one loop.
#[derive(Clone, Default)]
pub struct Request {
    pub annotation: Annotation,
    pub atoms: BTreeSet<Atom>,
}

impl Trial {
    pub fn new(bench: &mut Workbench, sites: &[Site], requests: Vec<Request>) -> Trial {
        let marker = bench.marker();
        // The loop and the atom of each probe. A loop's first probe only marks the place.
        let mut probes: Vec<(usize, Option<Atom>)> = Vec::new();
        let mut annotations = Vec::new();
        for (site, request) in sites.iter().zip(requests) {
            let mut annotation = request.annotation;
            let atoms = [None]
                .into_iter()
                .chain(request.atoms.into_iter().map(Some));
            let clauses = atoms.map(|atom| {
                probes.push((site.index, atom));
                let value = atom.map_or(build::number(0), |it| build::ord(site[it].clone()));
                let number = build::number(probes.len() as i64);
                let label = build::arithmetic(Arithmetic::Add, marker.clone(), number);
                build::compare(Comparison::Equal, value, label)
            });
            let clauses: Vec<Expr> = clauses.collect();
            annotation.state.splice(0..0, clauses);
            annotations.push(annotation);
        }
        Trial::without_probes(bench.lower(annotations), &probes, sites.len())
    }

    fn without_probes(lowered: Lowered, probes: &[(usize, Option<Atom>)], loops: usize) -> Trial {
        let (table, mut notes) = (lowered.unit.table, lowered.notes.goals.iter());
        let mut points: Vec<[Option<Point>; 2]> = (0..loops).map(|_| [None, None]).collect();
        let mut entries = Vec::new();
        for Item { formula, goal } in lowered.unit.items {
            let check = goal
                .and_then(|_| notes.next())
                .map(|note| (note.reason, note.span));
            let Some((path, value, number)) = as_probe(&table, formula) else {
                entries.push(Entry { formula, check });
                continue;
            };
            let (site, atom) = probes[number - 1];
            let point = points[site][usize::from(check.is_some())].get_or_insert(Point {
                position: 0,
                path,
                values: FxHashMap::default(),
            });
            // Reading an element may have added an assumption about its range.
            point.position = entries.len();
            point.values.extend(atom.map(|atom| (atom, value)));
        }
        // A loop whose test is plainly false can resume, but no path leads to its cut.
        let both = |[resume, cut]: [Option<Point>; 2]| {
            let resume = resume?;
            let cut = cut.unwrap_or_else(|| Point {
                position: resume.position,
                path: Term::FALSE,
                values: resume.values.clone(),
            });
            Some([resume, cut])
        };
        Trial {
            table,
            entries,
            points: points.into_iter().map(both).collect(),
        }
    }

    pub fn reaches(&self, site: usize) -> bool {
        self.points[site].is_some()
    }

    fn point(&self, site: usize, moment: Moment) -> &Point {
        let points = self.points[site].as_ref();
        &points.expect("only loops that are reached are asked about")[moment as usize]
    }

    pub fn position(&self, site: usize, moment: Moment) -> usize {
        self.point(site, moment).position
    }

    pub fn path(&self, site: usize, moment: Moment) -> Term {
        self.point(site, moment).path
    }

    fn atom(&self, site: usize, moment: Moment, atom: Atom) -> Term {
        self.point(site, moment).values[&atom]
    }

    pub fn truth(&mut self, site: usize, moment: Moment, atom: Atom) -> Term {
        let value = self.atom(site, moment, atom);
        match (self.table.op(value), self.table.arguments(value)) {
            (Op::Ite, &[condition, ..]) => condition,
            _ => Term::from_bool(value != self.table.numeral(0)),
        }
    }

    pub fn number(&mut self, site: usize, moment: Moment, form: &Linear) -> Term {
        let mut parts = Vec::new();
        for &(atom, coefficient) in &form.terms {
            parts.push(self.scaled(coefficient, self.atom(site, moment, atom)));
        }
        if form.constant != 0 || parts.is_empty() {
            parts.push(self.table.numeral(form.constant));
        }
        match parts[..] {
            [only] => only,
            _ => self.table.make(Op::Add, &parts),
        }
    }

    pub fn scaled(&mut self, factor: i64, term: Term) -> Term {
        if factor == 1 {
            return term;
        }
        let factor = self.table.numeral(factor);
        self.table.make(Op::Multiply, &[factor, term])
    }

    /// How much a form has grown in a circuit.
    pub fn growth(&mut self, site: usize, form: &Linear) -> Term {
        let values = [Moment::Cut, Moment::Resume].map(|moment| self.number(site, moment, form));
        self.table.make(Op::Subtract, &values)
    }

    pub fn at_most(&mut self, term: Term, limit: i64) -> Term {
        let limit = self.table.numeral(limit);
        self.table.make(Op::AtMost, &[term, limit])
    }

    pub fn all(&mut self, parts: &[Term]) -> Term {
        let parts: Vec<Term> = parts
            .iter()
            .copied()
            .filter(|&it| it != Term::TRUE)
            .collect();
        match parts[..] {
            _ if parts.contains(&Term::FALSE) => Term::FALSE,
            [] => Term::TRUE,
            [only] => only,
            _ => self.table.make(Op::And, &parts),
        }
    }

    pub fn implies(&mut self, premise: Term, conclusion: Term) -> Term {
        !self.all(&[premise, !conclusion])
    }

    pub fn clause(&mut self, site: usize, moment: Moment, clause: &Clause) -> Term {
        let claim = match &clause.claim {
            Claim::Fact(atom) => self.truth(site, moment, *atom),
            Claim::Bound(form) => {
                let sum = self.number(site, moment, &form.without_constant());
                self.at_most(sum, -form.constant)
            }
        };
        let guard = clause.guard.map(|it| self.truth(site, moment, it));
        self.implies(guard.unwrap_or(Term::TRUE), claim)
    }

    /// That a fact holds whenever control is at this moment.
    pub fn at(&mut self, site: usize, moment: Moment, fact: Term) -> Addition {
        Addition {
            position: self.position(site, moment),
            formula: self.implies(self.path(site, moment), fact),
        }
    }

    pub fn clauses_at<'c>(
        &mut self,
        site: usize,
        moment: Moment,
        clauses: impl IntoIterator<Item = &'c Clause>,
    ) -> Addition {
        let facts = clauses.into_iter().map(|it| self.clause(site, moment, it));
        let facts: Vec<Term> = facts.collect();
        let fact = self.all(&facts);
        self.at(site, moment, fact)
    }

    /// A question at the cut whose failure says nothing to later ones. The prover assumes every
    /// goal that it has tried, so this one depends on a constant of its own.
    pub fn aside(&mut self, site: usize, premise: Term, fact: Term) -> Addition {
        let gate = self.table.constant("asked", Sort::BOOL);
        let path = self.path(site, Moment::Cut);
        Addition {
            position: self.position(site, Moment::Cut),
            formula: !self.all(&[gate, path, premise, !fact]),
        }
    }

    /// Answers the questions, in their order. The program's own checks are assumed: a clause
    /// need hold only on runs that have not gone wrong before.
    pub fn ask(
        &self,
        bench: &mut Workbench,
        assumed: &[Addition],
        questions: &[Addition],
    ) -> Vec<Outcome> {
        self.prove(bench, assumed, questions, false)
    }

    /// As [`Trial::ask`], with the budget of a program's check for each question.
    pub fn check(
        &self,
        bench: &mut Workbench,
        assumed: &[Addition],
        questions: &[Addition],
    ) -> Vec<Outcome> {
        self.prove(bench, assumed, questions, true)
    }

    fn prove(
        &self,
        bench: &mut Workbench,
        assumed: &[Addition],
        questions: &[Addition],
        is_check: bool,
    ) -> Vec<Outcome> {
        let Some(last) = questions.iter().map(|it| it.position).max() else {
            return Vec::new();
        };
        let mut placed: Vec<(usize, u8, usize, Term)> = Vec::new();
        for (rank, additions) in [(0, assumed), (1, questions)] {
            let numbered = additions.iter().enumerate();
            placed.extend(numbered.map(|(index, it)| (it.position, rank, index, it.formula)));
        }
        for (position, entry) in self.entries[..last].iter().enumerate() {
            if entry.check.is_none_or(|(reason, _)| is_assumed(reason)) {
                placed.push((position, 2, 0, entry.formula));
            }
        }
        placed.retain(|it| it.0 <= last);
        placed.sort_unstable();
        let goal = Goal {
            kind: "question".into(),
            position: Position::default(),
        };
        let item = |&(_, rank, _, formula): &(usize, u8, usize, Term)| Item {
            formula,
            goal: (rank == 1).then(|| goal.clone()),
        };
        let unit = Unit {
            name: String::new(),
            table: self.table.clone(),
            items: placed.iter().map(item).collect(),
        };
        let order = placed.iter().filter(|it| it.1 == 1).map(|it| it.2);
        let mut outcomes: Vec<_> = order.zip(bench.prove(&unit, is_check)).collect();
        outcomes.sort_by_key(|it| it.0);
        outcomes.into_iter().map(|it| it.1).collect()
    }

    /// Stops assuming the checks of definedness, on which no value depends.
    pub fn ignore_definedness(&mut self) {
        for entry in &mut self.entries {
            if entry.check.is_some_and(|(it, _)| it.kind() == "defined") {
                entry.formula = Term::TRUE;
            }
        }
    }

    pub fn value(&self, model: &Model, term: Term) -> Option<i64> {
        match model.evaluate(&self.table, term)? {
            Value::Int(value) => value.try_into().ok(),
            Value::Bool(value) => Some(value.into()),
            _ => None,
        }
    }

    /// A reader of the truth of clauses at one moment of one model.
    pub fn judge(
        &self,
        site: usize,
        moment: Moment,
        model: &Model,
    ) -> impl FnMut(&Clause) -> Option<bool> {
        let mut values = FxHashMap::default();
        move |clause| {
            let mut value_of = |atom| {
                let evaluate = || self.value(model, self.atom(site, moment, atom));
                *values.entry(atom).or_insert_with(evaluate)
            };
            if let Some(guard) = clause.guard
                && value_of(guard)? == 0
            {
                return Some(true);
            }
            match &clause.claim {
                Claim::Fact(atom) => Some(value_of(*atom)? != 0),
                Claim::Bound(form) => Some(form.value(value_of)? <= 0),
            }
        }
    }
}

/// To assume that a loop ends, or has a measure, would hide its circuits.
fn is_assumed(reason: Reason) -> bool {
    reason.kind() != "termination" && !matches!(reason, Reason::InferredState(_))
}

/// The parts of a formula of the form `path implies (value = marker + number)`.
fn as_probe(table: &Table, formula: Term) -> Option<(Term, Term, usize)> {
    let (path, equation) = match (table.op(formula), table.arguments(formula)) {
        (Op::And, &[path, denial]) if formula.is_negated() => (path, !denial),
        _ => (Term::TRUE, formula),
    };
    if let (Op::Equal, &[value, label]) = (table.op(equation), table.arguments(equation))
        && let (Op::Add, &[marker, number]) = (table.op(label), table.arguments(label))
        && let Op::Apply(symbol) = table.op(marker)
        && table.signature(symbol).name == MARKER
    {
        return Some((path, value, table.as_numeral(number)?.try_into().ok()?));
    }
    None
}

pub fn is_proved(outcome: &Outcome) -> bool {
    matches!(outcome, Outcome::Proved)
}

/// The counter-model, or else the prover's last guess.
pub fn model_of(outcome: &Outcome) -> Option<&Model> {
    match outcome {
        Outcome::Proved => None,
        Outcome::Refuted(model) => Some(model),
        Outcome::Unknown { candidate, .. } => candidate.as_ref(),
    }
}
