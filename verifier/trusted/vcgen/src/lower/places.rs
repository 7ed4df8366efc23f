//! Parts of variables: finding, reading and writing them, and whether they are defined.

use std::ops::Range;

use pasver_certificates::Term;
use pasver_semantics::{
    Expr, ITEMS, Int, OTHERWISE, Place, Selector, Tag, Time, Type, TypeId, VariableId, Volatility,
};

use pasver_syntax::Span;

use super::context::Context;
use super::order::Supposed;
use super::variables::Known;
use super::{Lowerer, Words};
use crate::layout::{Role, Word, field_words};
use crate::observer::{Event, Obligation, Subject};
use crate::reason::Reason;

/// A place whose subscripts have been evaluated.
#[derive(Clone)]
pub struct Location {
    pub variable: VariableId,
    time: Time,
    /// Which of the variable's words it lies in.
    words: Range<usize>,
    pub indices: Vec<Term>,
    /// That the subscripts are in range and the variants active.
    exists: Vec<Term>,
}

impl Location {
    /// All words of a cell, with those that say whether it is live.
    pub(super) fn of_cell(lowerer: &Lowerer, heap: VariableId, pointer: Term) -> Location {
        Location {
            variable: heap,
            time: Time::Now,
            words: 0..lowerer.types.width(lowerer.program[heap].ty),
            indices: vec![pointer],
            exists: Vec::new(),
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn locate(&mut self, place: &Place, context: &Context) -> Location {
        self.locate_if(Term::TRUE, place, context)
    }

    /// The cell that the place lies in has to be live only if it `is_used`.
    fn locate_if(&mut self, is_used: Term, place: &Place, context: &Context) -> Location {
        let mut at = Location {
            variable: place.variable,
            time: place.time,
            words: 0..self.types.width(self.program[place.variable].ty),
            indices: Vec::new(),
            exists: Vec::new(),
        };
        let (mut supposed, mut sequence) = (Supposed::default(), None);
        for (container, selector) in self.program.steps(place) {
            match (selector, &self.types[container]) {
                (Selector::Index(pointer), _) if self.types.is_pointer(pointer.ty) => {
                    let (value, is_live) = self.apart(pointer, &mut supposed, |it| {
                        let value = it.scalar(pointer, context);
                        (value, it.follow(place, value, is_used, context))
                    });
                    at.indices.push(value);
                    at.exists.push(is_live);
                }
                (&Selector::Field(index, _), _) if self.types.is_cell(container) => {
                    at.words = self.field_of(&at, container, index);
                }
                (Selector::Index(subscript), &Type::Array { index, .. }) => {
                    let bounds = self.types.bounds(index);
                    let value = self.apart(subscript, &mut supposed, |it| {
                        let value = it.ordinal(subscript, context);
                        if let Some(sequence) = sequence.take() {
                            at.exists
                                .push(it.has_item(sequence, value, bounds.0, place.span));
                        }
                        value
                    });
                    at.indices.push(value);
                    at.exists.push(self.logic().within(value, bounds));
                }
                (&Selector::Field(index, tag), _) => {
                    if index == ITEMS && self.types.sequence(container).is_some() {
                        let length = Location {
                            words: at.words.start..at.words.start + 2,
                            ..at.clone()
                        };
                        let words = self.load(&length, context);
                        self.assume_in_range(&length, &words, context);
                        sequence = Some((words[0], words[1], tag));
                    }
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
        self.gather(supposed);
        at
    }

    fn has_item(
        &mut self,
        (length, is_defined, tag): (Term, Term, Tag),
        subscript: Term,
        first: Int,
        span: Span,
    ) -> Term {
        let logic = self.logic();
        let (low, high) = (logic.number(first), logic.offset(length, first - 1));
        let is_within = logic.between(low, subscript, high);
        if tag == Tag::Checked {
            self.require(is_defined, Obligation::new(Reason::Defined, span));
            let subject = Subject::Value(subscript, TypeId::INTEGER);
            self.require(
                is_within,
                Obligation::new(Reason::Item, span).about(subject),
            );
        }
        self.logic().all([is_defined, is_within])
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
            conditions.extend([
                record[start + 1],
                self.is_among(record[start], labels.iter().map(|&it| (it, it))),
            ]);
        }
        self.logic().all(conditions)
    }

    pub(super) fn is_among(
        &mut self,
        value: Term,
        labels: impl Iterator<Item = (Int, Int)>,
    ) -> Term {
        let (value, logic) = (self.integer_of(value), self.logic());
        let matches = |(low, high)| match (low, high) {
            OTHERWISE => Term::TRUE,
            _ if low != high => logic.within(value, (low, high)),
            _ => {
                let label = logic.number(low);
                logic.equal(value, label)
            }
        };
        let cases: Vec<Term> = labels.map(matches).collect();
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
        self.assume_in_range(at, &words, context);
        words
    }

    fn assume_in_range(&mut self, at: &Location, words: &[Term], context: &Context) {
        if at.indices.is_empty() {
            return;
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
            fact = if self.types.is_pointer(index) {
                self.logic().bind(&[marker], fact)
            } else {
                let (low, high) = self.index_bounds(index);
                self.logic().for_all(marker, low, high, fact)
            };
        }
        fact
    }

    pub(super) fn index_bounds(&mut self, index: TypeId) -> (Term, Term) {
        let (low, high) = self.types.bounds(index);
        (self.logic().number(low), self.logic().number(high))
    }

    /// Assigning a tag undefines the fields of its variants.
    pub(super) fn assignment(&mut self, place: &Place, source: &Expr) {
        let (context, mut supposed) = (&mut Context::default(), Supposed::default());
        let is_alone = place.path.is_empty();
        let evaluate = |it: &mut Self| it.value(source, place.ty, context);
        let value = &if is_alone {
            evaluate(self)
        } else {
            self.apart(source, &mut supposed, evaluate)
        };
        // Only the store touches the cell of a plain scalar, and no store comes before its value.
        let mut containers = self.program.steps(place).map(|(container, _)| container);
        let is_plain = self.program.is_heap(place.variable)
            && self.types.is_scalar(place.ty)
            && !self.types.is_counted(place.ty)
            && !self.program.is_in_variant(place)
            && containers.all(|it| self.types.sequence(it).is_none());
        let is_used = match is_plain {
            true => self.have_values(&supposed),
            false => Term::TRUE,
        };
        let at = self.locate_if(is_used, place, context);
        let variable = &self.program[place.variable];
        self.gather(supposed);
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
            Type::Record {
                sequence: Some(it), ..
            } => {
                let (low, high) = (
                    self.logic().number(it.first()),
                    self.logic().offset(words[0], it.first() - 1),
                );
                let items = self.are_defined(&words[2..], it.element, low, high);
                self.logic().all([words[1], items])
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

    pub(super) fn are_defined(
        &mut self,
        array: &[Term],
        element: TypeId,
        low: Term,
        high: Term,
    ) -> Term {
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
        let Some((low, high)) = range else {
            at.exists.push(self.is_defined(&words, place.ty));
            return self.logic().all(at.exists);
        };
        let (low, high) = (self.ordinal(low, context), self.ordinal(high, context));
        let ((first, last), element, words) =
            match (&self.types[place.ty], self.types.sequence(place.ty)) {
                (&Type::Array { index, element }, _) => {
                    (self.index_bounds(index), element, &words[..])
                }
                (_, Some(it)) => {
                    at.exists.push(words[1]);
                    let ends = (
                        self.logic().number(it.first()),
                        self.logic().offset(words[0], it.first() - 1),
                    );
                    (ends, it.element, &words[2..])
                }
                _ => unreachable!("only arrays and sequences have ranges"),
            };
        at.exists.extend([
            self.logic().at_most(first, low),
            self.logic().at_most(high, last),
        ]);
        at.exists.push(self.are_defined(words, element, low, high));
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
