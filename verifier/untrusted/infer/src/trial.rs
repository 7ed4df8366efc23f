//! One lowering of the unit, to which questions about its loops are put.
//!
//! The VC generator's probes give each atom's value where the loop resumes and where it reaches its
//! cut. Those two places are where clauses are assumed and questions are asked.

use std::collections::BTreeSet;

use pasver_certificates::{Item, Op, Sort, Table, Term};
use pasver_notes::Lowered;
use pasver_prover::{Model, Outcome, Value};
use pasver_semantics::Int;
use pasver_syntax::Span;
pub use pasver_vcgen::Moment;
use pasver_vcgen::Reason;
use rustc_hash::FxHashMap;

use crate::clause::{Claim, Clause};
use crate::linear::{Atom, Linear};
use crate::site::Site;
use crate::workbench::{Annotation, Workbench};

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
    /// For a question: whether the later ones may not assume it.
    is_aside: bool,
}

impl Addition {
    pub fn new(position: usize, formula: Term) -> Addition {
        Addition {
            position,
            formula,
            is_aside: false,
        }
    }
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
        let (mut annotations, mut atoms) = (Vec::new(), Vec::new());
        for (site, mut request) in sites.iter().zip(requests) {
            let probes = request.atoms.iter().map(|&atom| site[atom].clone());
            request.annotation.probes = probes.collect();
            annotations.push(request.annotation);
            atoms.push(request.atoms);
        }
        let Lowered { unit, notes } = bench.lower(annotations);
        let mut importer = notes.import(&unit);
        let mut points: Vec<[Option<Point>; 2]> = sites.iter().map(|_| [None, None]).collect();
        let indices: FxHashMap<_, usize> = sites
            .iter()
            .map(|it| (pasver_semantics::Boundary::Cut(it.it.keyword), it.index))
            .collect();
        for probed in notes.probed.iter().filter(|it| it.path != Term::FALSE) {
            let (site, path) = (indices[&probed.boundary], importer.term(probed.path));
            let values = probed.values.iter().map(|&value| importer.term(value));
            points[site][probed.moment as usize] = Some(Point {
                position: probed.items,
                path,
                values: atoms[site].iter().copied().zip(values).collect(),
            });
        }
        let mut checks = notes.goals.iter().map(|note| (note.reason, note.span));
        let entry = |item: &Item| Entry {
            formula: item.formula,
            check: item.goal.as_ref().and_then(|_| checks.next()),
        };
        let (table, entries) = (importer.table, unit.items.iter().map(entry).collect());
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

    pub fn truth(&self, site: usize, moment: Moment, atom: Atom) -> Term {
        self.atom(site, moment, atom)
    }

    fn integer_of(&mut self, scalar: Term) -> Term {
        if self.table.sort(scalar) != Sort::BOOL {
            return scalar;
        }
        let (one, zero) = (self.table.numeral(1), self.table.numeral(0));
        self.table.make(Op::Ite, &[scalar, one, zero])
    }

    pub fn number(&mut self, site: usize, moment: Moment, form: &Linear) -> Term {
        let mut parts = Vec::new();
        for &(atom, coefficient) in &form.terms {
            let value = self.integer_of(self.atom(site, moment, atom));
            parts.push(self.scaled(coefficient, value));
        }
        if form.constant != 0 || parts.is_empty() {
            parts.push(self.table.numeral(form.constant));
        }
        match parts[..] {
            [only] => only,
            _ => self.table.make(Op::Add, &parts),
        }
    }

    pub fn scaled(&mut self, factor: Int, term: Term) -> Term {
        if factor == 1 {
            return term;
        }
        let factor = self.table.numeral(factor);
        self.table.make(Op::Multiply, &[factor, term])
    }

    /// How much a form has grown in a circuit.
    pub fn growth(&mut self, site: usize, form: &Linear) -> Term {
        let values =
            [Moment::Required, Moment::Assumed].map(|moment| self.number(site, moment, form));
        self.table.make(Op::Subtract, &values)
    }

    pub fn at_most(&mut self, term: Term, limit: Int) -> Term {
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
            is_aside: false,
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

    /// A question at the cut whose failure says nothing to later ones.
    pub fn aside(&mut self, site: usize, premise: Term, fact: Term) -> Addition {
        let path = self.path(site, Moment::Required);
        Addition {
            position: self.position(site, Moment::Required),
            formula: !self.all(&[path, premise, !fact]),
            is_aside: true,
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
        let (mut prover, settings) = bench.prover(&self.table, is_check);
        let mut outcomes = Vec::with_capacity(questions.len());
        for (_, rank, index, formula) in placed {
            if rank == 1 {
                outcomes.push((index, prover.ask(&[], formula, &settings)));
            }
            if outcomes.len() == questions.len() {
                break;
            }
            if rank != 1 || !questions[index].is_aside {
                prover.assume(formula);
            }
        }
        bench.spent += prover.steps();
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

    pub fn value(&self, model: &Model, term: Term) -> Option<Int> {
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
