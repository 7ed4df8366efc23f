//! A place where clauses stand, and the vocabulary in which they are stated.
//!
//! An *atom* is any expression that can be written there and is not taken apart: a scalar place, a
//! product, a condition or a whole quantified fact.

pub mod clause;
pub mod contracts;
mod forms;
pub mod linear;
pub mod loops;
pub mod pointers;
pub mod samples;

use std::collections::BTreeSet;

use pasver_bugs::Samples;
use pasver_semantics::{
    Boundary, CellPart, Expr, ExprKind, LENGTH, Place, Program, Selector, Tag, Time, Type,
    VariableId, Variables, unsealed,
};
use rustc_hash::FxHashMap;

use crate::expressions::print::Scope;
use crate::expressions::{build, cells};
use crate::outline::Outline;
use clause::Clause;
use linear::{Atom, Linear};

/// The largest expression of the program that becomes an atom.
const LARGEST_ATOM: usize = 200;

pub struct Site<'a> {
    pub boundary: Boundary,
    /// That of the block that holds it.
    pub outline: &'a Outline<'a>,
    pub program: &'a Program,
    pub scope: Scope<'a>,
    /// What is forgotten here, apart from cells.
    pub changed: Variables,
    /// The cells that are, and what may have been written in them since the start.
    changed_heaps: Variables,
    pub cell_writes: BTreeSet<(VariableId, CellPart)>,
    /// The variable of a FOR loop.
    pub control: Option<VariableId>,
    /// Whether it has a written STATE, and so may get only what a measure can need.
    pub is_closed: bool,
    /// The scalar places and abstraction functions whose values are forgotten here.
    pub scalars: Vec<Atom>,
    /// The clauses that have been shown to hold, the plainest first.
    pub known: Vec<Clause>,
    /// The states that some runs have had here.
    pub samples: Samples,
    /// Whether they allow each fact about cells that has been put to them.
    verdicts: FxHashMap<Atom, bool>,
    atoms: Vec<Expr>,
    by_text: FxHashMap<String, Atom>,
}

impl<'a> Site<'a> {
    fn new(
        boundary: Boundary,
        outline: &'a Outline<'a>,
        scope: Scope<'a>,
        changed: Variables,
    ) -> Site<'a> {
        let (changed_heaps, changed) = changed.iter().partition(|&&it| outline.program.is_heap(it));
        Site {
            boundary,
            changed_heaps,
            cell_writes: BTreeSet::new(),
            outline,
            program: outline.program,
            scope,
            changed,
            control: None,
            is_closed: false,
            scalars: Vec::new(),
            known: Vec::new(),
            samples: Samples::default(),
            verdicts: FxHashMap::default(),
            atoms: Vec::new(),
            by_text: FxHashMap::default(),
        }
    }

    pub fn is_loop(&self) -> bool {
        matches!(self.boundary, Boundary::Cut(_))
    }

    /// Puts first the scalars that mention these variables, since only the first few are paired.
    pub fn attend_to(&mut self, variables: &Variables) {
        let mut scalars = std::mem::take(&mut self.scalars);
        scalars.sort_by_cached_key(|&atom| {
            !self.is_control(atom) && self.program.mentions(&self[atom]).is_disjoint(variables)
        });
        self.scalars = scalars;
    }

    pub fn is_control(&self, atom: Atom) -> bool {
        let variable = self[atom].place().map(|place| place.variable);
        variable.is_some() && variable == self.control
    }

    /// Whether an expression's value is forgotten here.
    pub fn changes(&self, expr: &Expr) -> bool {
        let is_now = |place: &&Place| place.time == Time::Now;
        let places = expr.places().into_iter().filter(is_now);
        let calls = expr.calls().into_iter().filter(|it| it.time == Time::Now);
        let state = calls.flat_map(|call| &self.program[call.callee].definition);
        places
            .map(|place| place.variable)
            .chain(state.flat_map(|definition| definition.state.iter().copied()))
            .any(|variable| self.forgets(variable))
    }

    pub fn forgets(&self, variable: VariableId) -> bool {
        self.changed.contains(&variable) || self.changed_heaps.contains(&variable)
    }

    /// The earlier moment that a clause here can speak of.
    pub fn past(&self) -> Option<Time> {
        match self.boundary {
            Boundary::Cut(_) => Some(Time::LoopEntry),
            Boundary::Entry(_) => None,
            Boundary::Exit(_) | Boundary::Escape(_) => Some(Time::Old),
        }
    }

    /// The expression's value at that moment.
    pub fn as_it_was(&self, expr: &Expr, past: Time) -> Expr {
        build::rewrite(expr, &mut |part| {
            if let ExprKind::Read(place) = &mut unsealed::open(part).kind
                && self.forgets(place.variable)
            {
                unsealed::open(place).time = past;
            }
        })
    }

    pub fn form_changes(&self, form: &Linear) -> bool {
        form.atoms().any(|atom| self.changes(&self[atom]))
    }

    /// None if the expression cannot be written here, or is large.
    pub fn atom(&mut self, expr: Expr) -> Option<Atom> {
        (build::size(&expr) <= LARGEST_ATOM).then(|| self.any_atom(expr))?
    }

    pub fn any_atom(&mut self, expr: Expr) -> Option<Atom> {
        let next = Atom(self.atoms.len());
        let atom = *self.by_text.entry(self.scope.text(&expr)?).or_insert(next);
        self.atoms.extend((atom == next).then_some(expr));
        Some(atom)
    }

    pub fn knows(&self, fact: &Expr) -> bool {
        let atom = self.scope.text(fact).and_then(|it| self.by_text.get(&it));
        atom.is_some_and(|&atom| self.known.contains(&Clause::fact(None, atom)))
    }

    /// Records a clause that has been shown to hold.
    pub fn learn(&mut self, clause: Clause) {
        if self.known.iter().any(|known| known.subsumes(&clause)) || !clause.is_printable(self) {
            return;
        }
        let place = self.known.iter().position(|known| clause.subsumes(known));
        self.known.retain(|known| !clause.subsumes(known));
        self.known.insert(place.unwrap_or(self.known.len()), clause);
    }

    /// The known clauses, as they are written.
    pub fn texts(&self) -> Vec<String> {
        let stated = clause::state(self, &self.known);
        stated.iter().filter_map(|it| self.scope.text(it)).collect()
    }

    pub fn is_boolean(&self, atom: Atom) -> bool {
        self.program.types.is_boolean(self[atom].ty)
    }

    /// The numbers that stay as they are here. At a loop, only those in a loop's test or a subscript.
    pub fn steady_limits(&mut self) -> Vec<Atom> {
        if !self.is_loop() {
            let mut given = self.given_scalars();
            given.retain(|&it| !self.is_boolean(it));
            return given;
        }
        let (outline, mut found) = (self.outline, Vec::new());
        let tests = outline
            .loops
            .iter()
            .flat_map(|it| &outline.steps[it.steps.start].operands);
        let reads = outline
            .steps
            .iter()
            .flat_map(|it| &it.operands)
            .flat_map(Expr::places);
        for place in tests
            .chain(reads.flat_map(Place::subscripts))
            .flat_map(Expr::places)
        {
            if !self.forgets(place.variable)
                && place.subscripts().count() == 0
                && self.program.types.range(place.ty).is_some()
                && let Some(atom) = self.atom(build::read(place.clone()))
                && !self.is_boolean(atom)
                && !found.contains(&atom)
            {
                found.push(atom);
            }
        }
        found
    }

    /// The changed scalars that are not Boolean.
    pub fn numbers(&self) -> Vec<Atom> {
        let scalars = self.scalars.iter().copied();
        scalars.filter(|&atom| !self.is_boolean(atom)).collect()
    }
}

impl std::ops::Index<Atom> for Site<'_> {
    type Output = Expr;

    fn index(&self, atom: Atom) -> &Expr {
        &self.atoms[atom.0]
    }
}

/// The parts of a place that are not records.
pub fn leaves(program: &Program, place: Place) -> Vec<Place> {
    let Type::Record { fields, .. } = &program.types[place.ty] else {
        return vec![place];
    };
    let field = |index| build::select(program, place.clone(), Selector::Field(index, Tag::Ignored));
    (0..fields.len())
        .flat_map(|index| leaves(program, field(index)))
        .collect()
}

/// Those parts, with the length of each shared dynamic array in place of its reference.
pub fn numeric_leaves(program: &Program, place: Place) -> Vec<Place> {
    let opened = |leaf: Place| {
        if !program.types.is_counted(leaf.ty) {
            return leaf;
        }
        let array = cells::contents(program, Time::Now, &build::read(leaf));
        build::select(program, array, Selector::Field(LENGTH, Tag::Ignored))
    };
    leaves(program, place).into_iter().map(opened).collect()
}
