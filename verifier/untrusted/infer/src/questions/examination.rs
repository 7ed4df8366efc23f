//! One lowering of a unit, to which questions about its sites are put.
//!
//! The VC generator's probes give each atom's value on both sides of a boundary. On one side clauses
//! are assumed, and on the other questions are asked. Each such place is a *point*. A loop has one
//! point, with both moments and the loop's own number; a contract has one for each call and end.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;

use pasver_certificates::{Item, Op, Sort, Table, Term};
use pasver_notes::{Lowered, Note};
use pasver_prover::{Model, Outcome, Value};
use pasver_semantics::{Assertion, Boundary, Int};
use pasver_syntax::Span;
pub use pasver_vcgen::Moment;
use pasver_vcgen::Reason;
use rustc_hash::FxHashMap;

use super::dialogue::Grounds;
use super::sandbox::{Annotation, Sandbox};
use super::stretches::Stretches;
use crate::sites::Site;
use crate::sites::clause::{Claim, Clause};
use crate::sites::linear::{Atom, Linear};
use crate::sites::loops::LoopSite;

/// A check of the program. Those with one reason and place stand or fall together.
pub type Check = (Reason, Span);

#[derive(Clone)]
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
    pub check: Option<Check>,
    /// The formula without the condition of its path.
    pub claim: Term,
}

/// A formula to add after `position` entries.
#[derive(Clone, Copy)]
pub struct Addition {
    pub position: usize,
    pub formula: Term,
    /// The formula without the condition of its path.
    pub claim: Term,
    /// For a question: whether the later ones may not assume it.
    pub is_aside: bool,
}

impl Addition {
    pub fn new(position: usize, formula: Term) -> Addition {
        Addition {
            position,
            formula,
            claim: formula,
            is_aside: false,
        }
    }
}

pub struct Examination {
    pub table: Table,
    pub entries: Vec<Entry>,
    /// By number and moment; none for a loop that control plainly cannot get to.
    points: Vec<Option<[Point; 2]>>,
    /// For each site and moment, its points.
    of_sites: Vec<[Vec<usize>; 2]>,
    /// If the unit is too long to be asked about as a whole.
    pub(super) stretches: Option<Stretches>,
    pub grounds: RefCell<Grounds>,
}

/// What to lower for one site.
#[derive(Clone, Default)]
pub struct Request {
    pub annotation: Annotation,
    pub atoms: BTreeSet<Atom>,
}

impl Examination {
    pub fn new(sandbox: &mut Sandbox, loops: &[LoopSite], requests: Vec<Request>) -> Examination {
        Examination::with_contracts(sandbox, loops, &[], requests)
    }

    /// Takes a request for each loop, and then one for each contract.
    pub fn with_contracts(
        sandbox: &mut Sandbox,
        loops: &[LoopSite],
        contracts: &[&Site],
        requests: Vec<Request>,
    ) -> Examination {
        let sites = Vec::from_iter(
            loops
                .iter()
                .map(|it| &**it)
                .chain(contracts.iter().copied()),
        );
        let (annotations, atoms): (Vec<_>, Vec<_>) = requests
            .into_iter()
            .map(|it| (it.annotation, it.atoms))
            .unzip();
        let probes = sites.iter().zip(&atoms).map(|(site, atoms)| {
            let stated = atoms
                .iter()
                .map(|&atom| Assertion::from(site[atom].clone()));
            (site.boundary, stated.collect())
        });
        let Lowered { unit, notes } = sandbox.lower(annotations, &probes.collect());
        let mut importer = notes.import(&unit);
        let indices = FxHashMap::from_iter(sites.iter().map(|it| it.boundary).zip(0..));
        let mut halves: Vec<[Option<Point>; 2]> = loops.iter().map(|_| [None, None]).collect();
        let mut of_sites = vec![[Vec::new(), Vec::new()]; sites.len()];
        for (earlier, probed) in notes
            .probed
            .iter()
            .enumerate()
            .filter(|it| it.1.path != Term::FALSE)
        {
            let (site, path): (usize, _) = (indices[&probed.boundary], importer.term(probed.path));
            let values = probed.values.iter().map(|&value| importer.term(value));
            let point = Some(Point {
                position: probed.items + earlier,
                path,
                values: atoms[site].iter().copied().zip(values).collect(),
            });
            if site < loops.len() {
                halves[site][probed.moment as usize] = point;
            } else {
                of_sites[site][probed.moment as usize].push(halves.len());
                halves.push([point.clone(), point]);
            }
        }
        // A loop whose test is plainly false can resume, but no path leads to its cut.
        let both = |[resume, cut]: [Option<Point>; 2]| {
            let resume = resume?;
            let cut = cut.unwrap_or_else(|| Point {
                path: Term::FALSE,
                ..resume.clone()
            });
            Some([resume, cut])
        };
        let points = Vec::from_iter(halves.into_iter().map(both));
        for index in (0..loops.len()).filter(|&it| points[it].is_some()) {
            of_sites[index] = [vec![index], vec![index]];
        }
        let (program, mut goals) = (sandbox.program(), notes.goals.iter());
        let is_amendment = |note: &Note| match note.reason {
            Reason::Entry(callee) => note.related == Some(program[callee].heading),
            Reason::Exit | Reason::Abrupt => note.span == program[sandbox.block()].heading,
            _ => false,
        };
        let entry = |item: &Item| match item.goal.as_ref().and_then(|_| goals.next()) {
            Some(note) if !is_amendment(note) => Entry {
                formula: item.formula,
                check: Some((note.reason, note.span)),
                claim: importer.term(note.fact),
            },
            // What is known of a contract has been proved.
            _ => Entry {
                formula: item.formula,
                check: None,
                claim: item.formula,
            },
        };
        // An empty entry follows each point, so that a call's EXIT cannot help to prove its ENTRY.
        let (mut items, mut entries) = (unit.items.iter().map(entry), Vec::new());
        for (earlier, probed) in notes.probed.iter().enumerate() {
            entries.extend(items.by_ref().take(probed.items + earlier - entries.len()));
            entries.push(Entry {
                formula: Term::TRUE,
                check: None,
                claim: Term::TRUE,
            });
        }
        entries.extend(items);
        let mut exam = Examination {
            entries,
            table: importer.table,
            points,
            of_sites,
            stretches: None,
            grounds: RefCell::default(),
        };
        let exit = indices.get(&Boundary::Exit(sandbox.block())).copied();
        exam.stretches = sandbox
            .asks_excerpts
            .then(|| exam.divide(loops.len(), exit));
        exam
    }

    /// `exit` is the site of the unit's own EXIT.
    fn divide(&self, loops: usize, exit: Option<usize>) -> Stretches {
        let mut roots = Vec::from_iter(self.entries.iter().map(|it| it.formula).enumerate());
        for point in self.points.iter().flatten().flatten() {
            let terms = point.values.values().chain([&point.path]);
            roots.extend(terms.map(|&it| (point.position, it)));
        }
        let cuts = self.points[..loops].iter().flatten();
        let cuts = cuts.map(|it| it[Moment::Required as usize].position);
        let mut stretches = Stretches::new(&self.table, cuts, &roots);
        // A loop's clauses may rest on all loops within it, and the unit's EXIT on all that it has.
        for [resume, cut] in self.points[..loops].iter().flatten() {
            stretches.join(resume.position..cut.position);
        }
        // Only the last way out sees so much, since every loop may be followed by one.
        if let Some(point) = exit.and_then(|it| self.points(it, Moment::Required).pop()) {
            stretches.join(0..self.position(point, Moment::Required));
        }
        stretches
    }

    /// Puts later questions to the whole unit. Returns whether that is a change.
    pub fn unite(&mut self) -> bool {
        self.stretches.take().is_some()
    }

    pub fn is_divided(&self) -> bool {
        self.stretches.is_some()
    }

    /// The positions whose questions are asked together with those at this one.
    pub fn window_around(&self, position: usize) -> Range<usize> {
        let window = |it: &Stretches| it.positions(it.window_at(position));
        self.stretches.as_ref().map_or(0..usize::MAX, window)
    }

    /// The positions whose assumptions are made for a question at this one.
    pub fn seen_from(&self, position: usize) -> Vec<Range<usize>> {
        let cut_off = |it: Range<usize>| it.start..it.end.min(position.saturating_add(1));
        let mut seen = match &self.stretches {
            Some(it) => Vec::from_iter(it.seen_by(it.window_at(position)).map(cut_off)),
            None => vec![cut_off(0..usize::MAX)],
        };
        seen.retain(|it| !it.is_empty());
        seen
    }

    pub fn points(&self, site: usize, moment: Moment) -> Vec<usize> {
        self.of_sites[site][moment as usize].clone()
    }

    /// Those of them at these positions.
    pub fn points_within(
        &self,
        site: usize,
        moment: Moment,
        positions: &[Range<usize>],
    ) -> Vec<usize> {
        let points = &self.of_sites[site][moment as usize];
        let within = |positions| within(points, positions, |&it| self.position(it, moment));
        positions.iter().flat_map(within).copied().collect()
    }

    /// The first position that a site's clauses can bear on.
    pub fn earliest(&self, site: usize) -> Option<usize> {
        let positions = [Moment::Assumed, Moment::Required].map(|moment| {
            let points = self.of_sites[site][moment as usize].iter();
            points.map(|&it| self.position(it, moment)).min()
        });
        positions.into_iter().flatten().min()
    }

    pub fn reaches(&self, point: usize) -> bool {
        self.points[point].is_some()
    }

    fn at_point(&self, point: usize, moment: Moment) -> &Point {
        let points = self.points[point].as_ref();
        &points.expect("only loops that are reached are asked about")[moment as usize]
    }

    pub fn position(&self, point: usize, moment: Moment) -> usize {
        self.at_point(point, moment).position
    }

    pub fn path(&self, point: usize, moment: Moment) -> Term {
        self.at_point(point, moment).path
    }

    fn atom(&self, point: usize, moment: Moment, atom: Atom) -> Term {
        self.at_point(point, moment).values[&atom]
    }

    pub fn truth(&self, point: usize, moment: Moment, atom: Atom) -> Term {
        self.atom(point, moment, atom)
    }

    fn integer_of(&mut self, scalar: Term) -> Term {
        if self.table.sort(scalar) != Sort::BOOL {
            return scalar;
        }
        let (one, zero) = (self.table.numeral(1), self.table.numeral(0));
        self.table.make(Op::Ite, &[scalar, one, zero])
    }

    pub fn number(&mut self, point: usize, moment: Moment, form: &Linear) -> Term {
        let mut parts = Vec::new();
        for &(atom, coefficient) in &form.terms {
            let value = self.integer_of(self.atom(point, moment, atom));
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
    pub fn growth(&mut self, point: usize, form: &Linear) -> Term {
        let values =
            [Moment::Required, Moment::Assumed].map(|moment| self.number(point, moment, form));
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

    pub fn clause(&mut self, point: usize, moment: Moment, clause: &Clause) -> Term {
        let claim = match &clause.claim {
            Claim::Fact(atom) => self.truth(point, moment, *atom),
            Claim::Bound(form) => {
                let sum = self.number(point, moment, &form.without_constant());
                self.at_most(sum, -form.constant)
            }
        };
        let guard = clause.guard.map(|it| self.truth(point, moment, it));
        self.implies(guard.unwrap_or(Term::TRUE), claim)
    }

    /// That a fact holds whenever control is at this moment.
    pub fn at(&mut self, point: usize, moment: Moment, fact: Term) -> Addition {
        Addition {
            position: self.position(point, moment),
            formula: self.implies(self.path(point, moment), fact),
            claim: fact,
            is_aside: false,
        }
    }

    pub fn clauses_at<'c>(
        &mut self,
        point: usize,
        moment: Moment,
        clauses: impl IntoIterator<Item = &'c Clause>,
    ) -> Addition {
        let facts = clauses.into_iter().map(|it| self.clause(point, moment, it));
        let facts: Vec<Term> = facts.collect();
        let fact = self.all(&facts);
        self.at(point, moment, fact)
    }

    /// A question at the cut whose failure says nothing to later ones.
    pub fn aside(&mut self, point: usize, premise: Term, fact: Term) -> Addition {
        let path = self.path(point, Moment::Required);
        Addition {
            position: self.position(point, Moment::Required),
            formula: !self.all(&[path, premise, !fact]),
            claim: fact,
            is_aside: true,
        }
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
        // A model may give an array billions of elements, and each candidate is evaluated in each model.
        const STEPS: u64 = 1_000_000;
        match model.evaluate_within(&self.table, term, STEPS)? {
            Value::Int(value) => value.try_into().ok(),
            Value::Bool(value) => Some(value.into()),
            _ => None,
        }
    }

    /// A reader of the truth of clauses at one moment of one model.
    pub fn judge(
        &self,
        point: usize,
        moment: Moment,
        model: &Model,
    ) -> impl FnMut(&Clause) -> Option<bool> {
        let mut values = FxHashMap::default();
        move |clause| {
            clause.truth(|atom| {
                let evaluate = || self.value(model, self.atom(point, moment, atom));
                *values.entry(atom).or_insert_with(evaluate)
            })
        }
    }
}

/// The part of a list, sorted by position, that lies at these positions.
pub fn within<'l, T>(
    list: &'l [T],
    positions: &Range<usize>,
    position: impl Fn(&T) -> usize,
) -> &'l [T] {
    let rest = &list[list.partition_point(|it| position(it) < positions.start)..];
    &rest[..rest.partition_point(|it| position(it) < positions.end)]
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
