//! The commands that declare datatypes.

use std::ops::Range;

use crate::commands::Parser;
use crate::constructors::{Member, Role};
use crate::context::{Context, Meaning};
use crate::lexer::{Kind, Result, Token};
use crate::sorts::{Form, Head};

#[derive(Clone)]
pub struct Constructor {
    pub name: String,
    /// Each selector's name and sort.
    pub fields: Vec<(String, Form)>,
}

impl<'a> Parser<'a> {
    pub fn declare_datatypes(&mut self, command: Token) -> Result<()> {
        self.cx.needs_copying = true;
        let first = self.cx.families.len();
        let mut ahead = self.lexer;
        ahead.next()?;
        if command.text == "declare-datatype" {
            self.one_datatype()?;
        } else if ahead.next()?.kind == Kind::Open {
            self.standard_datatypes()?;
        } else {
            self.older_datatypes()?;
        }
        let group = first..self.cx.families.len();
        self.cx.check_recursion(command, group)
    }

    /// `NAME (par (T …) (CONSTRUCTOR …))`, or without `par`.
    fn one_datatype(&mut self) -> Result<()> {
        let name = self.lexer.symbol()?;
        let start = self.lexer;
        let arity = self.datatype_parameters()?.len();
        self.lexer = start;
        let family = self.cx.declare_family(name, arity)?;
        self.datatype(family)
    }

    /// `((NAME ARITY) …) (DATATYPE …)`
    fn standard_datatypes(&mut self) -> Result<()> {
        let families = self.list(|parser| {
            parser.lexer.open()?;
            let (name, arity) = (parser.lexer.symbol()?, parser.lexer.count()?);
            parser.lexer.close()?;
            parser.cx.declare_family(name, arity as usize)
        })?;
        self.lexer.open()?;
        for family in families {
            self.datatype(family)?;
        }
        self.lexer.close()
    }

    /// `(T …) ((NAME CONSTRUCTOR …) …)`. The names are read first, as any may be used early.
    fn older_datatypes(&mut self) -> Result<()> {
        let parameters = self.sort_parameters()?;
        let (start, first) = (self.lexer, self.cx.families.len());
        let families = self.list(|parser| {
            let mut ahead = parser.lexer;
            ahead.open()?;
            parser.lexer.skip_value()?;
            parser.cx.declare_family(ahead.symbol()?, parameters.len())
        })?;
        (self.lexer, self.cx.unfinished) = (start, first..self.cx.families.len());
        self.lexer.open()?;
        for family in families {
            self.lexer.open()?;
            self.lexer.symbol()?;
            self.constructors(family, &parameters)?;
        }
        self.cx.unfinished = 0..0;
        self.lexer.close()
    }

    /// Reads up to the first constructor.
    fn datatype_parameters(&mut self) -> Result<Vec<&'a str>> {
        self.lexer.open()?;
        if !self.lexer.peek()?.is_reserved("par") {
            return Ok(Vec::new());
        }
        let word = self.lexer.next()?;
        let parameters = self.sort_parameters()?;
        if parameters.is_empty() {
            return Err(word.blamed("needs a parameter"));
        }
        self.lexer.open().map(|()| parameters)
    }

    fn datatype(&mut self, family: usize) -> Result<()> {
        let first = self.lexer.peek()?;
        let parameters = self.datatype_parameters()?;
        let arity = self.cx.families[family].arity;
        if parameters.len() != arity {
            return Err(first.fault(format!("this datatype must have {arity} parameters")));
        }
        self.constructors(family, &parameters)?;
        if arity > 0 {
            self.lexer.close()?;
        }
        Ok(())
    }

    /// Reads up to the closing parenthesis. A constructor without fields needs no parentheses.
    fn constructors(&mut self, family: usize, parameters: &[&str]) -> Result<()> {
        while !self.lexer.take_close() {
            let constructor = self.cx.families[family].constructors.len();
            let meaning = |role| {
                Meaning::Member(Member {
                    family,
                    constructor,
                    role,
                })
            };
            let is_list = self.lexer.peek()?.kind == Kind::Open;
            if is_list {
                self.lexer.open()?;
            }
            let (name, mut fields) = (self.lexer.symbol()?, Vec::new());
            self.cx.introduce(name, meaning(Role::Constructor))?;
            while is_list && !self.lexer.take_close() {
                self.lexer.open()?;
                let selector = self.lexer.symbol()?;
                (self.cx).introduce(selector, meaning(Role::Selector(fields.len())))?;
                fields.push((selector.text.to_owned(), self.form(parameters)?));
                self.lexer.close()?;
            }
            let name = name.text.to_owned();
            (self.cx.families[family].constructors).push(Constructor { name, fields });
        }
        Ok(())
    }
}

/// The datatype of the group that is the form's head.
fn member_of(group: &Range<usize>, form: &Form) -> Option<usize> {
    match form.head {
        Head::Family(family) if group.contains(&family) => Some(family),
        _ => None,
    }
}

fn is_nested(group: &Range<usize>, form: &Form) -> bool {
    let holds_member = |part: &Form| member_of(group, part).is_some() || is_nested(group, part);
    form.parts.iter().any(holds_member)
}

impl Context {
    /// The axioms hold only of datatypes that have finite values, and no others.
    fn check_recursion(&mut self, command: Token, group: Range<usize>) -> Result<()> {
        let families = &self.families[group.clone()];
        let constructors = families.iter().flat_map(|it| &it.constructors);
        let forms = Vec::from_iter(constructors.flat_map(|it| &it.fields).map(|it| &it.1));
        if forms.iter().any(|form| is_nested(&group, form)) {
            return Err(command.fault("recursion within another sort is not supported"));
        }
        let mut recursive = forms.iter().filter(|it| member_of(&group, it).is_some());
        let is_recursive = recursive.clone().count() > 0;
        // One instance would need ever larger others.
        if recursive.any(|form| form.parts.iter().any(|part| !part.parts.is_empty())) {
            return Err(command.fault("recursion with compound parameters is not supported"));
        }
        let round = forms.len()
            + families
                .iter()
                .map(|it| it.constructors.len())
                .sum::<usize>();
        let mut has_value = vec![false; group.len()];
        while let Some(lacking) = has_value.iter().position(|has| !has) {
            self.spend(command, round + group.len())?;
            let before = has_value.clone();
            for family in group.clone() {
                let is_ready = |field: &(String, Form)| {
                    member_of(&group, &field.1).is_none_or(|it| before[it - group.start])
                };
                let mut constructors = self.families[family].constructors.iter();
                has_value[family - group.start] =
                    constructors.any(|it| it.fields.iter().all(is_ready));
            }
            if has_value == before {
                let name = self.families[group.start + lacking].name.escape_debug();
                let message = format!("the datatype `{name}` has no finite value");
                return Err(command.fault(message));
            }
        }
        for family in group.clone().filter(|_| is_recursive) {
            self.families[family].recursion = group.clone();
        }
        Ok(())
    }
}
