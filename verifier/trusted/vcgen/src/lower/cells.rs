//! Making, following, lending and disposing of cells. See `spec/pointers.md`.

use std::ops::Range;

use pasver_certificates::{Sort, Term};
use pasver_semantics::{Call, CellPart, Expr, Place, Selector, Tag, Time, Type, Value, VariableId};
use pasver_syntax::Span;

use super::context::Context;
use super::places::Location;
use super::variables::Known;
use super::{Lowerer, Words};
use crate::layout::{Role, field_words};
use crate::observer::{Event, Obligation, Subject};
use crate::reason::Reason;

/// The words of a cell are whether it is live, a flag that is always true, and its contents.
const FIRST_OF_CONTENTS: usize = 2;

/// A cell that a callee has to do without, and its words.
pub struct Loan(Location, Words);

impl Lowerer<'_> {
    /// Cells of which nothing is known but that `nil` is none.
    pub(super) fn any_cells(&mut self, heap: VariableId) -> Words {
        let variable = &self.program[heap];
        let mut words = self.arbitrary(&variable.name, variable.ty, Known::Nothing);
        let logic = self.logic();
        let nil = logic.number(0);
        let is_nil_live = logic.select(words[0], &[nil]);
        words[1] = logic.fill(Term::TRUE, 1);
        self.code.constrain(words[0], !is_nil_live);
        if self.program.is_counted_heap(heap) {
            let logic = self.logic();
            let length_of_nil = logic.select(words[FIRST_OF_CONTENTS], &[nil]);
            let is_empty = logic.is_zero(length_of_nil);
            words[FIRST_OF_CONTENTS + 1] = words[1];
            self.code.constrain(words[FIRST_OF_CONTENTS], is_empty);
        }
        words
    }

    /// The cells when the program starts.
    pub(super) fn no_cells(&mut self, heap: VariableId) -> Words {
        let mut words = self.any_cells(heap);
        words[0] = self.logic().fill(Term::FALSE, 1);
        words
    }

    pub(super) fn words_of_part(&self, heap: VariableId, part: CellPart) -> Range<usize> {
        let (_, target) = self.program.cell_types(heap);
        let within = match part {
            CellPart::Life => return 0..1,
            CellPart::Field(index) => field_words(self.types, target, index),
            CellPart::Contents => 0..self.types.width(target),
        };
        FIRST_OF_CONTENTS + within.start..FIRST_OF_CONTENTS + within.end
    }

    /// For each link, the map from a cell to its value.
    pub(super) fn link_maps(&mut self, heap: VariableId, time: Time, context: &Context) -> Words {
        let links = self.program.links(heap);
        let map = |link| {
            let first = self.words_of_part(heap, CellPart::Field(link)).start;
            self.words_of(heap, time, first..first + 1, context)[0]
        };
        links.into_iter().map(map).collect()
    }

    pub(super) fn is_live(
        &mut self,
        heap: VariableId,
        time: Time,
        pointer: Term,
        context: &Context,
    ) -> Term {
        let lives = self.words_of(heap, time, 0..1, context)[0];
        self.logic().select(lives, &[pointer])
    }

    /// That the cell exists, which code requires.
    pub(super) fn follow(
        &mut self,
        place: &Place,
        pointer: Term,
        is_used: Term,
        at: &Context,
    ) -> Term {
        let is_live = self.is_live(place.variable, place.time, pointer, at);
        if let [
            Selector::Index(subscript),
            Selector::Field(_, Tag::Checked),
            ..,
        ] = &place.path[..]
        {
            let is_nil = self.logic().is_zero(pointer);
            if self.types.is_counted(subscript.ty) {
                return is_live;
            }
            let is_there = self.logic().implies(is_used, is_live);
            // A field that WITH has opened has no pointer in its text.
            let is_written = place.span.holds(subscript.span);
            let span = if is_written {
                subscript.span
            } else {
                place.span
            };
            for (fact, reason) in [(!is_nil, Reason::Nil), (is_there, Reason::Dangling)] {
                let obligation = Obligation::new(reason, span);
                self.require(
                    fact,
                    obligation.about(Subject::Value(pointer, subscript.ty)),
                );
            }
        }
        is_live
    }

    fn set_life(&mut self, heap: VariableId, pointer: Term, is_live: Term) {
        let lives = self.words_of(heap, Time::Now, 0..1, &Context::default())[0];
        let lives = self.logic().store(lives, &[pointer], is_live);
        self.assign(heap, 0, &[lives]);
    }

    /// Takes a cell that has never been live.
    pub(super) fn new_cell(
        &mut self,
        heap: VariableId,
        result: VariableId,
        contents: Option<&Expr>,
    ) {
        let context = &Context::default();
        let contents = contents.map(|it| self.value(it, it.ty, context));
        let pointer = self.logic().table.constant("new", Sort::INT);
        self.tell(Event::Unknown(&[pointer]));
        let words = self.load(&Location::of_cell(self, heap, pointer), context);
        let mut facts = vec![!words[0], !self.logic().is_zero(pointer)];
        match contents {
            // Of the arrays that are yet to be used, some have these contents.
            Some(contents) => {
                let pairs = words[FIRST_OF_CONTENTS..].iter().zip(contents);
                facts.extend(pairs.map(|(&word, wanted)| self.logic().equal(word, wanted)));
            }
            None => facts.extend(self.is_unused(heap, pointer, &words)),
        }
        facts.into_iter().for_each(|it| self.code.assume(it));
        self.set_life(heap, pointer, Term::TRUE);
        self.assign(result, 0, &[pointer, Term::TRUE]);
    }

    /// That nothing has been stored in the cell with these words.
    fn is_unused(&mut self, heap: VariableId, pointer: Term, words: &[Term]) -> Vec<Term> {
        let variable = &self.program[heap];
        let (Some(Value::Every(unused)), &Type::Array { element, .. }) =
            (&variable.initial, &self.types[variable.ty])
        else {
            unreachable!("all cells start alike");
        };
        let (unused, mut facts) = (self.constant(&variable.name, unused, element), Vec::new());
        for (offset, word) in self.layout(element).iter().enumerate() {
            let is_counted = matches!(word.role, Role::Scalar(ty) if self.types.is_counted(ty));
            let is_flag = word.role == Role::Defined;
            if word.length_depth.is_some() || (is_flag || is_counted) && word.indices.is_empty() {
                facts.push(self.logic().equal(words[offset], unused[offset]));
            }
        }
        for map in self.link_maps(heap, Time::Now, &Context::default()) {
            let link = self.logic().select(map, &[pointer]);
            facts.push(self.logic().is_zero(link));
        }
        facts
    }

    pub(super) fn dispose(&mut self, cell: &Place) {
        let at = self.locate(cell, &Context::default());
        self.set_life(cell.variable, at.indices[0], Term::FALSE);
    }

    /// A callee that may use cells of the type finds those of its VAR arguments not live. So it has
    /// to prove that it uses them under no other name.
    pub(super) fn lend_cells(&mut self, call: &Call, locations: &[Location]) -> Vec<Loan> {
        let arguments = self.program.var_arguments(call).into_iter().zip(locations);
        let lent =
            arguments.filter(|((it, place), _)| self.program.lends_cell(call.callee, *it, place));
        let cells = Vec::from_iter(lent.map(|((_, place), at)| (place.variable, at.indices[0])));
        for &(heap, pointer) in &cells {
            self.set_life(heap, pointer, Term::FALSE);
        }
        let loan = |(heap, pointer)| {
            let at = Location::of_cell(self, heap, pointer);
            let words = self.load(&at, &Context::default());
            Loan(at, words)
        };
        cells.into_iter().map(loan).collect()
    }

    /// No code changes a cell that has been live and is not.
    pub(super) fn take_back(&mut self, loans: &[Loan]) {
        for Loan(at, before) in loans {
            for (&was, is) in before.iter().zip(self.load(at, &Context::default())) {
                let fact = self.logic().equal(was, is);
                self.code.assume(fact);
            }
        }
        for Loan(at, _) in loans {
            self.set_life(at.variable, at.indices[0], Term::TRUE);
        }
    }

    /// At the end of the program.
    pub(super) fn require_no_leak(&mut self, end: Span) {
        let program = self.program;
        for &heap in program
            .heaps
            .values()
            .filter(|&&it| !program.is_counted_heap(it))
        {
            let cell = self.logic().marker();
            let is_live = self.is_live(heap, Time::Now, cell, &Context::default());
            let fact = self.logic().bind(&[cell], !is_live);
            self.require(fact, Obligation::new(Reason::Leak(heap), end));
        }
    }
}
