//! Parts of variables: finding, reading and writing them, and whether they are defined.

use std::ops::Range;

use pasver_certificates::Term;
use pasver_semantics::{Expr, Place, Selector, Time, Type, TypeId, VariableId};
use pasver_syntax::Span;

use super::variables::Known;
use super::{Lowerer, Words};
use crate::layout::{Role, Word, field_words};
use crate::notes::{Observation, Reason};

/// A place whose subscripts have been evaluated.
#[derive(Clone)]
pub struct Location {
    variable: VariableId,
    time: Time,
    /// Which of the variable's words it lies in.
    words: Range<usize>,
    pub indices: Vec<Term>,
    /// In an assertion: that the subscripts are in range and the variants active.
    exists: Vec<Term>,
}

impl Lowerer<'_> {
    pub(super) fn locate(&mut self, place: &Place) -> Location {
        let mut at = Location {
            variable: place.variable,
            time: place.time,
            words: 0..self.types.width(self.program[place.variable].ty),
            indices: Vec::new(),
            exists: Vec::new(),
        };
        for (container, selector) in self.program.steps(place) {
            match (selector, &self.types[container]) {
                (Selector::Index(subscript), &Type::Array { index, .. }) => {
                    let value =
                        self.fitting(subscript, index, Reason::Subscript(index), place.span);
                    let (value, bounds) = (self.integer_of(value), self.types.bounds(index));
                    at.indices.push(value);
                    at.exists
                        .extend((!self.is_checking).then(|| self.logic().within(value, bounds)));
                }
                (&Selector::Field(index), _) => {
                    if !self.types.fields(container)[index].guards.is_empty() {
                        let record = self.load(&at);
                        let is_active = self.is_active(&record, container, index);
                        at.exists.push(is_active);
                        if self.is_checking {
                            self.require(is_active, Reason::Variant, place.span);
                        }
                    }
                    at.words = self.field_of(&at, container, index);
                }
                _ => unreachable!("only arrays have subscripts"),
            }
        }
        at
    }

    fn field_of(&self, record: &Location, ty: TypeId, index: usize) -> Range<usize> {
        let within = field_words(self.types, ty, index);
        record.words.start + within.start..record.words.start + within.end
    }

    /// That each tag above a field is defined and selects it.
    fn is_active(&mut self, record: &[Term], ty: TypeId, index: usize) -> Term {
        let mut conditions = Vec::new();
        for (tag, labels) in &self.types.fields(ty)[index].guards {
            let start = field_words(self.types, ty, *tag).start;
            conditions.extend([record[start + 1], self.is_among(record[start], labels)]);
        }
        self.logic().all(conditions)
    }

    pub(super) fn is_among(&mut self, value: Term, labels: &[i64]) -> Term {
        let (value, logic) = (self.integer_of(value), self.logic());
        let matches = |&label: &i64| {
            let label = logic.number(label);
            logic.equal(value, label)
        };
        let cases: Vec<Term> = labels.iter().map(matches).collect();
        logic.any(cases)
    }

    pub(super) fn load(&mut self, at: &Location) -> Words {
        let whole = self.words_of(at.variable, at.time, at.words.clone());
        whole
            .into_iter()
            .map(|word| self.logic().select(word, &at.indices))
            .collect()
    }

    pub(super) fn store(&mut self, at: &Location, value: &[Term]) {
        let mut whole = self.words_of(at.variable, Time::Now, at.words.clone());
        for (word, &part) in whole.iter_mut().zip(value) {
            *word = self.logic().store(*word, &at.indices, part);
        }
        self.set_words(at.variable, at.words.start, &whole);
    }

    /// The value of a place, which in code must be wholly defined.
    pub(super) fn read(&mut self, place: &Place) -> Words {
        let at = self.locate(place);
        if self.types.is_device(self.program[place.variable].ty) {
            let words =
                self.arbitrary(&self.program[place.variable].name, place.ty, Known::Defined);
            let reading = self.observation(place.span, place.variable, place.ty, &words);
            self.notes
                .device_reads
                .extend(self.is_checking.then_some(reading));
            self.observe(place, &words);
            return words;
        }
        let mut words = self.fetch(&at, place);
        if self.is_checking {
            let is_defined = self.is_defined(&words, place.ty);
            self.require(is_defined, Reason::Defined, place.span);
            self.mark_defined(&mut words, place.ty);
        }
        words
    }

    /// Loads a value, and assumes that what comes out of an array is in range.
    pub(super) fn fetch(&mut self, at: &Location, place: &Place) -> Words {
        let words = self.load(at);
        self.observe(place, &words);
        if at.indices.is_empty() {
            return words;
        }
        let layout = self.layout(self.program[at.variable].ty);
        let whole = self.words_of(at.variable, at.time, at.words.clone());
        for ((&value, array), word) in words.iter().zip(whole).zip(&layout[at.words.clone()]) {
            match word.role {
                Role::Scalar(_) if word.indices.len() > at.indices.len() => {}
                Role::Scalar(_) if self.quantifiers > 0 => {
                    self.assume_elements_in_range(array, word)
                }
                Role::Scalar(ty) => {
                    let fact = self.is_in_type(value, ty);
                    self.code.assume(fact);
                }
                Role::Member | Role::Defined => {}
            }
        }
        words
    }

    pub(super) fn assume_elements_in_range(&mut self, array: Term, word: &Word) {
        if !word.indices.is_empty() {
            let fact = self.elements_in_range(array, word);
            self.code.assume(fact);
        }
    }

    /// That a scalar lies in its type, or each scalar within the bounds of an array does.
    pub(super) fn elements_in_range(&mut self, array: Term, word: &Word) -> Term {
        let Role::Scalar(ty) = word.role else {
            return Term::TRUE;
        };
        let markers: Vec<Term> = word.indices.iter().map(|_| self.logic().marker()).collect();
        let element = self.logic().select(array, &markers);
        let mut fact = self.is_in_type(element, ty);
        for (&marker, &index) in markers.iter().zip(&word.indices).rev() {
            let (low, high) = self.index_bounds(index);
            fact = self.logic().for_all(marker, low, high, fact);
        }
        fact
    }

    fn index_bounds(&mut self, index: TypeId) -> (Term, Term) {
        let (low, high) = self.types.bounds(index);
        (self.logic().number(low), self.logic().number(high))
    }

    /// Assigning a tag undefines the fields of its variants.
    pub(super) fn write(&mut self, place: &Place, value: &[Term]) {
        let at = self.locate(place);
        let variable = &self.program[place.variable];
        if self.types.is_device(variable.ty) {
            return;
        }
        self.store(&at, value);
        for index in self.program.fields_tagged_by(place) {
            let Some((record, &Selector::Field(tag))) = self.program.steps(place).last() else {
                unreachable!("a tag is a field");
            };
            let start = at.words.start - field_words(self.types, record, tag).start;
            let whole_record = Location {
                words: start..start,
                ..at.clone()
            };
            let field = Location {
                words: self.field_of(&whole_record, record, index),
                ..whole_record
            };
            let garbage = self.arbitrary(
                &variable.name,
                self.types.fields(record)[index].ty,
                Known::Undefined,
            );
            self.store(&field, &garbage);
        }
    }

    /// That every component of a value is defined; of a variant record, the active ones.
    pub(super) fn is_defined(&mut self, words: &[Term], ty: TypeId) -> Term {
        match &self.types[ty] {
            &Type::Array { index, element } => {
                let (low, high) = self.index_bounds(index);
                self.are_defined(words, element, low, high)
            }
            Type::Record { fields, .. } => {
                let (mut conditions, mut rest) = (Vec::new(), words);
                for (index, field) in fields.iter().enumerate() {
                    let own = rest
                        .split_off(..self.types.width(field.ty))
                        .expect("the words hold each field");
                    let (is_active, is_defined) = (
                        self.is_active(words, ty, index),
                        self.is_defined(own, field.ty),
                    );
                    conditions.push(self.logic().implies(is_active, is_defined));
                }
                self.logic().all(conditions)
            }
            _ => words[words.len() - 1],
        }
    }

    fn are_defined(&mut self, array: &[Term], element: TypeId, low: Term, high: Term) -> Term {
        let marker = self.logic().marker();
        let words: Words = array
            .iter()
            .map(|&word| self.logic().select(word, &[marker]))
            .collect();
        let body = self.is_defined(&words, element);
        self.logic().for_all(marker, low, high, body)
    }

    /// `defined(place)` or `defined(place, low, high)`. What does not exist is not defined.
    pub(super) fn defined(&mut self, place: &Place, range: Option<&(Expr, Expr)>) -> Term {
        let mut at = self.locate(place);
        let words = if self.types.is_device(self.program[place.variable].ty) {
            self.arbitrary("device", place.ty, Known::Defined)
        } else {
            self.load(&at)
        };
        self.observe(place, &words);
        let (Some((low, high)), &Type::Array { index, element }) = (range, &self.types[place.ty])
        else {
            at.exists.push(self.is_defined(&words, place.ty));
            return self.logic().all(at.exists);
        };
        let (low, high, (first, last)) = (
            self.ordinal(low),
            self.ordinal(high),
            self.index_bounds(index),
        );
        at.exists.extend([
            self.logic().at_most(first, low),
            self.logic().at_most(high, last),
        ]);
        at.exists.push(self.are_defined(&words, element, low, high));
        let cases = [self.logic().less(high, low), self.logic().all(at.exists)];
        self.logic().any(cases)
    }

    pub(super) fn observation(
        &self,
        span: Span,
        variable: VariableId,
        ty: TypeId,
        words: &[Term],
    ) -> Observation {
        Observation {
            span,
            implicit_time: Time::Now,
            variable,
            ty,
            words: words.to_vec(),
            path: self.code.condition(),
        }
    }

    /// Under a quantifier a part has no one value, so the whole variable is shown.
    fn observe(&mut self, place: &Place, words: &[Term]) {
        let variable = &self.program[place.variable];
        let observation = if self.constants.contains_key(&place.variable) {
            return;
        } else if self.quantifiers > 0 && variable.is_state() && place.subscripts().next().is_some()
        {
            let (span, words) = (variable.span, self.all_words(place.variable, place.time));
            Observation {
                implicit_time: place.time,
                ..self.observation(span, place.variable, variable.ty, &words)
            }
        } else {
            self.observation(place.span, place.variable, place.ty, words)
        };
        self.shown.push(self.notes.observations.len());
        self.notes.observations.push(observation);
    }
}
