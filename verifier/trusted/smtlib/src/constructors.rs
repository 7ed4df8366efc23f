//! Constructors, selectors, testers and `match`, as symbols of each instance of a datatype.

use std::collections::BTreeSet;
use std::sync::Arc;

use pasver_certificates::{Op, Sort, Symbol, Term};

use crate::commands::Parser;
use crate::context::{Context, Meaning};
use crate::lexer::{Kind, Result, Token};
use crate::sorts::{Form, Head, MAX_SHOWN};

/// A function that a datatype's declaration brings.
#[derive(Clone, Copy)]
pub struct Member {
    pub family: usize,
    pub constructor: usize,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Constructor,
    Tester,
    Selector(usize),
}

/// The symbols for one constructor of one instance.
pub struct Variant {
    pub constructor: Symbol,
    pub tester: Symbol,
    pub selectors: Vec<Symbol>,
}

/// A `match` that is being read.
pub struct Cases<'a> {
    head: Token<'a>,
    subject: Term,
    family: usize,
    variants: Arc<[Variant]>,
    /// Each case's constructor; none for a variable.
    constructors: Vec<Option<usize>>,
    bodies: Vec<Term>,
    /// How many names the last case binds.
    bound: usize,
}

impl Context {
    /// The family and its arguments, if the sort is a datatype.
    pub fn datatype(&self, sort: Sort) -> Option<(usize, Vec<Sort>)> {
        match self.taken_apart(sort) {
            (Head::Family(family), parts) if !self.families[family].constructors.is_empty() => {
                Some((family, parts))
            }
            _ => None,
        }
    }

    /// The symbols of a datatype, made when they are first needed. Another sort has none.
    pub fn variants(&mut self, at: Token, sort: Sort) -> Result<Arc<[Variant]>> {
        if let Some(known) = self.variants.get(&sort) {
            return Ok(known.clone());
        }
        let Some((family, arguments)) = self.datatype(sort) else {
            return Ok(Arc::default());
        };
        let mut variants = Vec::new();
        for constructor in self.families[family].constructors.clone() {
            // A symbol takes the memory of many arguments.
            self.spend(at, 32 * (2 + constructor.fields.len()))?;
            let (mut sorts, mut selectors) = (Vec::new(), Vec::new());
            for (name, form) in &constructor.fields {
                let field = self.instantiate(at, form, &arguments)?;
                selectors.push((self.table).declare(
                    &format!("{name:.MAX_SHOWN$}"),
                    &[sort],
                    field,
                ));
                sorts.push(field);
            }
            let name = format!("{:.MAX_SHOWN$}", constructor.name);
            variants.push(Variant {
                constructor: self.table.declare(&name, &sorts, sort),
                tester: (self.table).declare(&format!("is-{name}"), &[sort], Sort::BOOL),
                selectors,
            });
        }
        Ok(self.variants.entry(sort).or_insert(variants.into()).clone())
    }

    fn constructor(&self, name: &str) -> Option<Member> {
        match self.meaning(name)? {
            Meaning::Member(member) if member.role == Role::Constructor => Some(member),
            _ => None,
        }
    }

    pub fn tester(&self, constructor: &str) -> Option<Meaning> {
        let (member, role) = (self.constructor(constructor)?, Role::Tester);
        Some(Meaning::Member(Member { role, ..member }))
    }

    pub fn apply_member(
        &mut self,
        head: Token,
        member: Member,
        result: Option<Sort>,
        arguments: &mut [Term],
    ) -> Result<Term> {
        let sort = match (member.role, result, arguments.first()) {
            (Role::Constructor, Some(sort), _) => sort,
            (Role::Constructor, None, _) => self.constructed_sort(head, member, arguments)?,
            (_, _, Some(&argument)) => self.table.sort(argument),
            (_, _, None) => return Err(head.blamed("needs arguments")),
        };
        if self.taken_apart(sort).0 != Head::Family(member.family) {
            return Err(head.blamed(&format!("does not belong to {}", self.shown(sort))));
        }
        let variant = &self.variants(head, sort)?[member.constructor];
        let symbol = match member.role {
            Role::Constructor => variant.constructor,
            Role::Tester => variant.tester,
            Role::Selector(field) => variant.selectors[field],
        };
        self.apply_symbol(head, symbol, arguments)
    }

    /// The instance that the arguments suggest. They are checked against it afterwards.
    fn constructed_sort(&mut self, head: Token, member: Member, given: &[Term]) -> Result<Sort> {
        let family = &self.families[member.family];
        let mut found = vec![None; family.arity];
        let fields = &family.constructors[member.constructor].fields;
        for ((_, form), &argument) in fields.iter().zip(given) {
            self.find_parameters(form, self.table.sort(argument), &mut found);
        }
        let found: Option<Vec<Sort>> = found.into_iter().collect();
        let found = found.ok_or_else(|| head.blamed("needs `as` to give its sort"))?;
        let form = Form::generic(Head::Family(member.family), found.len());
        self.instantiate(head, &form, &found)
    }

    fn find_parameters(&self, form: &Form, sort: Sort, found: &mut [Option<Sort>]) {
        if let Head::Parameter(index) = form.head {
            // An integer can stand for a real, and not the reverse.
            found[index] = found[index].filter(|&old| old != Sort::INT).or(Some(sort));
        }
        for (part, sort) in form.parts.iter().zip(self.taken_apart(sort).1) {
            self.find_parameters(part, sort, found);
        }
    }
}

impl<'a> Parser<'a> {
    /// Reads from after the subject of `match` up to the body of its first case.
    pub fn first_case(&mut self, head: Token<'a>, subject: Term) -> Result<Cases<'a>> {
        let sort = self.cx.table.sort(subject);
        let refusal = || head.blamed(&format!("needs a datatype, not {}", self.cx.shown(sort)));
        let mut cases = Cases {
            head,
            subject,
            family: self.cx.datatype(sort).ok_or_else(refusal)?.0,
            variants: self.cx.variants(head, sort)?,
            constructors: Vec::new(),
            bodies: Vec::new(),
            bound: 0,
        };
        self.lexer.open()?;
        self.case_pattern(&mut cases).map(|()| cases)
    }

    fn case_pattern(&mut self, cases: &mut Cases) -> Result<()> {
        self.lexer.open()?;
        let is_list = self.lexer.peek()?.kind == Kind::Open;
        if is_list {
            self.lexer.open()?;
        }
        let name = self.lexer.symbol()?;
        let member = self.cx.constructor(name.text);
        let (constructor, names, values) = match member.filter(|it| it.family == cases.family) {
            Some(Member { constructor, .. }) => {
                let names = match is_list {
                    true => self.rest_of_list(|parser| parser.lexer.symbol())?,
                    false => Vec::new(),
                };
                let selectors = &cases.variants[constructor].selectors;
                if names.len() != selectors.len() {
                    return Err(name.blamed(&format!("has {} fields", selectors.len())));
                }
                let select = |&it: &Symbol| self.cx.table.make(Op::Apply(it), &[cases.subject]);
                (
                    Some(constructor),
                    names,
                    selectors.iter().map(select).collect(),
                )
            }
            None => {
                // Solvers differ on whether a constructor that a binder hides is one here.
                let constructors = &self.cx.families[cases.family].constructors;
                if is_list || constructors.iter().any(|it| it.name == name.text) {
                    return Err(name.is_not("a visible constructor of this datatype"));
                }
                self.cx.spend(name, cases.variants.len())?;
                (None, vec![name], vec![cases.subject])
            }
        };
        cases.constructors.push(constructor);
        cases.bound = names.len();
        self.bind(&names, &values)
    }

    /// Takes the body of a case. Returns the whole term after the last, and otherwise reads up to
    /// the next body.
    pub fn next_case(&mut self, cases: &mut Cases, body: Term) -> Result<Option<Term>> {
        self.unbind(cases.bound);
        cases.bodies.push(body);
        self.lexer.close()?;
        if !self.lexer.take_close() {
            return self.case_pattern(cases).map(|()| None);
        }
        self.lexer.close()?;
        let covered = BTreeSet::from_iter(&cases.constructors);
        if !covered.contains(&None) && covered.len() < cases.variants.len() {
            return Err(cases.head.blamed("lacks a case for some constructor"));
        }
        let first = self.cx.table.sort(cases.bodies[0]);
        let sort = self.cx.real_among(&cases.bodies).unwrap_or(first);
        self.cx.spend(cases.head, 4 * cases.bodies.len())?;
        let mut whole = None;
        for (&constructor, &body) in cases.constructors.iter().zip(&cases.bodies).rev() {
            let body = self.cx.fit_at(cases.head, body, sort)?;
            whole = Some(match (constructor, whole) {
                (Some(constructor), Some(otherwise)) => {
                    let tester = Op::Apply(cases.variants[constructor].tester);
                    let test = self.cx.table.make(tester, &[cases.subject]);
                    self.cx.table.make(Op::Ite, &[test, body, otherwise])
                }
                _ => body,
            });
        }
        Ok(whole)
    }
}
