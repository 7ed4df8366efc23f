//! Sorts, and the commands that name them. Each instance of a sort with parameters is a named sort.

use pasver_certificates::{Sort, SortKind};

use crate::MAX_SORT_SIZE;
use crate::approximate::Theory;
use crate::commands::Parser;
use crate::context::Context;
use crate::datatypes::Constructor;
use crate::lexer::{Fault, Kind, Result, Token};

/// Names are only for people. One that is copied into many others is cut to this many characters.
pub const MAX_SHOWN: usize = 200;

#[derive(Clone, Copy, PartialEq)]
pub enum Head {
    Sort(Sort),
    Parameter(usize),
    Array,
    /// An index into the families.
    Family(usize),
}

/// A sort that may have parameters in it, with all definitions expanded.
#[derive(Clone)]
pub struct Form {
    pub head: Head,
    pub parts: Vec<Form>,
}

/// A declared sort or a datatype.
pub struct Family {
    pub name: String,
    pub arity: usize,
    /// Only a datatype has any.
    pub constructors: Vec<Constructor>,
    /// The families that were declared with this one, if any of them refers to another or itself.
    pub recursion: std::ops::Range<usize>,
}

/// What a named sort stands for.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    /// A family, and the sorts for its parameters.
    Instance(usize, Vec<Sort>),
    Theory(Theory),
}

impl Form {
    /// The head applied to its own parameters.
    pub fn generic(head: Head, arity: usize) -> Form {
        let parts = (0..arity).map(|index| Form::generic(Head::Parameter(index), 0));
        let parts = parts.collect();
        Form { head, parts }
    }

    fn with(&self, arguments: &[Form]) -> Form {
        if let Head::Parameter(index) = self.head {
            return arguments[index].clone();
        }
        let parts = self.parts.iter().map(|part| part.with(arguments)).collect();
        Form { parts, ..*self }
    }

    fn size(&self) -> usize {
        1 + self.parts.iter().map(Form::size).sum::<usize>()
    }
}

fn too_large(name: Token) -> Fault {
    name.fault(format!(
        "a sort may be made of at most {MAX_SORT_SIZE} names"
    ))
}

impl<'a> Parser<'a> {
    pub fn declare_sort(&mut self) -> Result<()> {
        let name = self.lexer.symbol()?;
        let is_bare = self.lexer.peek()?.kind == Kind::Close;
        let arity = if is_bare { 0 } else { self.lexer.count()? };
        let family = self.cx.declare_family(name, arity as usize)?;
        if arity == 0 {
            self.cx.named_sort(Origin::Instance(family, Vec::new()));
        }
        Ok(())
    }

    pub fn define_sort(&mut self) -> Result<()> {
        let name = self.lexer.symbol()?;
        let parameters = self.sort_parameters()?;
        let form = self.form(&parameters)?;
        if parameters.is_empty() {
            self.cx.instantiate(name, &form, &[])?;
        }
        self.cx.introduce_sort(name, parameters.len(), form)
    }

    pub fn sort_parameters(&mut self) -> Result<Vec<&'a str>> {
        let mut names = Vec::new();
        for name in self.list(|parser| parser.lexer.symbol())? {
            if names.contains(&name.text) {
                return Err(name.blamed("is bound twice"));
            }
            if names.len() == MAX_SORT_SIZE {
                return Err(too_large(name));
            }
            names.push(name.text);
        }
        Ok(names)
    }

    pub fn sort(&mut self) -> Result<Sort> {
        let first = self.lexer.peek()?;
        let form = self.form(&[])?;
        self.cx.instantiate(first, &form, &[])
    }

    pub fn form(&mut self, parameters: &[&str]) -> Result<Form> {
        self.form_within(parameters, &mut { MAX_SORT_SIZE })
    }

    /// Each name uses up some of `room`, which therefore bounds the recursion.
    fn form_within(&mut self, parameters: &[&str], room: &mut usize) -> Result<Form> {
        let mut name = self.lexer.next()?;
        let is_compound = name.kind == Kind::Open;
        if is_compound {
            name = self.lexer.next()?;
        }
        *room = room.checked_sub(1).ok_or_else(|| too_large(name))?;
        if is_compound && name.is_reserved("_") {
            let name = self.lexer.symbol()?;
            let indices = self.rest_of_list(|parser| parser.lexer.count())?;
            return self.cx.theory_form(name, &indices);
        }
        if name.kind != Kind::Symbol {
            return Err(name.is_not("a sort"));
        }
        let (arity, form) = match parameters.iter().position(|&it| it == name.text) {
            Some(index) => (0, Form::generic(Head::Parameter(index), 0)),
            None => match self.cx.sorts.get(name.text) {
                Some(known) => known.clone(),
                None => (0, self.cx.theory_form(name, &[])?),
            },
        };
        if !is_compound && arity == 0 {
            return Ok(form);
        }
        let arguments = match is_compound {
            true => self.rest_of_list(|parser| parser.form_within(parameters, room))?,
            // In z3's older syntax, a datatype's own name stands for it with the same parameters.
            false if self.cx.is_being_declared(&form) && arity == parameters.len() => {
                return Ok(form);
            }
            false => Vec::new(),
        };
        if arguments.len() != arity || arity == 0 {
            let noun = if arity == 1 {
                "parameter"
            } else {
                "parameters"
            };
            let message = format!("the sort {} has {arity} {noun}", name.quoted());
            return Err(name.fault(message));
        }
        let form = form.with(&arguments);
        match form.size() > MAX_SORT_SIZE {
            true => Err(too_large(name)),
            false => Ok(form),
        }
    }
}

impl Context {
    pub fn declare_family(&mut self, name: Token, arity: usize) -> Result<usize> {
        if arity >= MAX_SORT_SIZE {
            return Err(too_large(name));
        }
        let index = self.families.len();
        self.introduce_sort(name, arity, Form::generic(Head::Family(index), arity))?;
        self.families.push(Family {
            name: name.text.to_owned(),
            arity,
            constructors: Vec::new(),
            recursion: 0..0,
        });
        Ok(index)
    }

    fn is_being_declared(&self, form: &Form) -> bool {
        matches!(form.head, Head::Family(index) if self.unfinished.contains(&index))
    }

    /// The form with these sorts for its parameters.
    pub fn instantiate(&mut self, at: Token, form: &Form, arguments: &[Sort]) -> Result<Sort> {
        let parts = form.parts.iter();
        let parts = parts.map(|part| self.instantiate(at, part, arguments));
        let parts = parts.collect::<Result<Vec<Sort>>>()?;
        match form.head {
            Head::Sort(sort) => Ok(sort),
            Head::Parameter(index) => Ok(arguments[index]),
            _ if self.size_of(&parts) >= MAX_SORT_SIZE => Err(too_large(at)),
            Head::Array => Ok(self.table.array_sort(parts[0], parts[1])),
            Head::Family(family) => Ok(self.named_sort(Origin::Instance(family, parts))),
        }
    }

    /// The reverse of `instantiate`, for one level.
    pub fn taken_apart(&self, sort: Sort) -> (Head, Vec<Sort>) {
        match (self.table.array_parts(sort), self.origins.get(&sort)) {
            (Some((index, element)), _) => (Head::Array, vec![index, element]),
            (_, Some(Origin::Instance(family, parts))) => (Head::Family(*family), parts.clone()),
            _ => (Head::Sort(sort), Vec::new()),
        }
    }

    fn size_of(&self, sorts: &[Sort]) -> usize {
        let size = |&sort: &Sort| 1 + self.size_of(&self.taken_apart(sort).1);
        sorts.iter().map(size).sum()
    }

    pub fn named_sort(&mut self, origin: Origin) -> Sort {
        if let Some(&sort) = self.named_sorts.get(&origin) {
            return sort;
        }
        let name = match &origin {
            Origin::Theory(theory) => theory.name(),
            Origin::Instance(family, parts) if parts.is_empty() => {
                self.families[*family].name.clone()
            }
            Origin::Instance(family, parts) => {
                let parts = Vec::from_iter(parts.iter().map(|&part| self.sort_name(part)));
                format!(
                    "({:.MAX_SHOWN$} {})",
                    self.families[*family].name,
                    parts.join(" ")
                )
            }
        };
        let sort = self.table.declare_sort(&name);
        self.named_sorts.insert(origin.clone(), sort);
        self.origins.insert(sort, origin);
        sort
    }

    fn sort_name(&self, sort: Sort) -> String {
        match self.table.sort_kind(sort) {
            SortKind::Bool => "Bool".to_owned(),
            SortKind::Int => "Int".to_owned(),
            SortKind::Named(name) => format!("{name:.MAX_SHOWN$}"),
            SortKind::Array(i, e) => {
                format!("(Array {} {})", self.sort_name(*i), self.sort_name(*e))
            }
        }
    }

    /// A sort as a message shows it.
    pub fn shown(&self, sort: Sort) -> String {
        self.sort_name(sort).escape_debug().to_string()
    }
}
