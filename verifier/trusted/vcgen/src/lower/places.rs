//! Parts of variables: finding, reading and writing them, and whether they are defined.

use std::ops::Range;

use pasver_certificates::Term;
use pasver_semantics::{
    Expr, Int, Place, Selector, Tag, Time, Type, TypeId, VariableId, Volatility,
};

use super::context::Context;
use super::variables::Known;
use super::{Lowerer, Words};
use crate::layout::{Role, Word, field_words};
use crate::observer::{Event, Obligation};
use crate::reason::Reason;

/// A place whose subscripts have been evaluated.
#[derive(Clone)]
pub struct Location {
    variable: VariableId,
    time: Time,
    /// Which of the variable's words it lies in.
    words: Range<usize>,
    pub indices: Vec<Term>,
    /// That the subscripts are in range and the variants active.
    exists: Vec<Term>,
}

impl Lowerer<'_> {
    pub(super) fn locate(&mut self, place: &Place, context: &Context) -> Location {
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
                    let (value, bounds) =
                        (self.ordinal(subscript, context), self.types.bounds(index));
                    at.indices.push(value);
                    at.exists.push(self.logic().within(value, bounds));
                }
                (&Selector::Field(index, tag), _) => {
                    if !self.types.fields(container)[index].guards.is_empty() {
                        let record = self.load(&at, context);
                        let is_active = self.is_active(&record, container, index);
                        at.exists.push(is_active);
                        if tag == Tag::Checked {
                            self.require(is_active, Obligation::new(Reason::Variant, place.span));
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

    pub(super) fn is_among(&mut self, value: Term, labels: &[Int]) -> Term {
        let (value, logic) = (self.integer_of(value), self.logic());
        let matches = |&label: &Int| {
            let label = logic.number(label);
            logic.equal(value, label)
        };
        let cases: Vec<Term> = labels.iter().map(matches).collect();
        logic.any(cases)
    }

    pub(super) fn load(&mut self, at: &Location, context: &Context) -> Words {
        let whole = self.words_of(at.variable, at.time, at.words.clone(), context);
        whole
            .into_iter()
            .map(|word| self.logic().select(word, &at.indices))
            .collect()
    }

    pub(super) fn store(&mut self, at: &Location, value: &[Term], context: &mut Context) {
        let mut whole = self.words_of(at.variable, Time::Now, at.words.clone(), context);
        for (word, &part) in whole.iter_mut().zip(value) {
            *word = self.logic().store(*word, &at.indices, part);
        }
        self.set_words(at.variable, at.words.start, &whole, context);
    }

    /// The value of a place. Each read of a device gives a new one.
    pub(super) fn read(&mut self, place: &Place, context: &Context) -> Words {
        let (at, variable) = (self.locate(place, context), &self.program[place.variable]);
        if variable.volatility != Volatility::Device {
            return self.fetch(&at, place, context);
        }
        let words = self.arbitrary(&variable.name, place.ty, Known::Defined);
        self.tell_read(place, &words, context);
        words
    }

    /// Loads a value, and assumes that what comes out of an array is in range.
    pub(super) fn fetch(&mut self, at: &Location, place: &Place, context: &Context) -> Words {
        let words = self.load(at, context);
        self.tell_read(place, &words, context);
        if at.indices.is_empty() {
            return words;
        }
        let layout = self.layout(self.program[at.variable].ty);
        let whole = self.words_of(at.variable, at.time, at.words.clone(), context);
        for ((&value, array), word) in words.iter().zip(whole).zip(&layout[at.words.clone()]) {
            match word.role {
                Role::Scalar(_) if word.indices.len() > at.indices.len() => {}
                Role::Scalar(_) if context.is_quantified => {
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
        let context = &mut Context::default();
        let (at, variable) = (self.locate(place, context), &self.program[place.variable]);
        if variable.volatility == Volatility::Device {
            return;
        }
        self.store(&at, value, context);
        for index in self.program.fields_tagged_by(place) {
            let Some((record, &Selector::Field(tag, _))) = self.program.steps(place).last() else {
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
            self.store(&field, &garbage, context);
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
    pub(super) fn defined(
        &mut self,
        place: &Place,
        range: Option<&(Expr, Expr)>,
        context: &Context,
    ) -> Term {
        let mut at = self.locate(place, context);
        let words = if self.program[place.variable].volatility == Volatility::Device {
            self.arbitrary("device", place.ty, Known::Defined)
        } else {
            self.load(&at, context)
        };
        self.tell_read(place, &words, context);
        let (Some((low, high)), &Type::Array { index, element }) = (range, &self.types[place.ty])
        else {
            at.exists.push(self.is_defined(&words, place.ty));
            return self.logic().all(at.exists);
        };
        let (low, high, (first, last)) = (
            self.ordinal(low, context),
            self.ordinal(high, context),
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

    /// Under a quantifier an element has no one value, so the whole variable is told.
    fn tell_read(&mut self, place: &Place, words: &[Term], context: &Context) {
        let (id, time) = (place.variable, place.time);
        if context.bound.contains_key(&id) {
            return;
        }
        if context.is_quantified && self.program[id].is_state() && place.subscripts().count() > 0 {
            let whole = self.all_words(id, time, context);
            self.tell(Event::Whole(id, time, &whole));
        } else {
            self.tell(Event::Read(place, words));
        }
    }
}
