//! The commands of a script.

use pasver_certificates::{Sort, Term};

use crate::context::{Binding, Context, Logic, Premise};
use crate::lexer::{Kind, Lexer, Result, Token};

/// The commands that only ask for output, and whether each has an argument.
const REQUESTS: [(&str, bool); 7] = [
    ("echo", true),
    ("get-info", true),
    ("get-model", false),
    ("get-option", true),
    ("get-unsat-assumptions", false),
    ("get-unsat-core", false),
    ("labels", false),
];

const ALL: Logic = Logic {
    has_integers: true,
    has_real_numerals: false,
    has_arrays: true,
    has_others: true,
};

/// A command that has been read. The reader has done all that bears on later queries.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// A declaration, a definition, `set-logic` or `set-info`.
    Declaration,
    /// `assert`, `push`, `pop` or `reset-assertions`.
    Change,
    /// `set-option`, with its keyword and the first token of its value.
    Option(String, String),
    /// `check-sat` or `check-sat-assuming`.
    Check,
    /// `get-value`, with the text of each term.
    Values(Vec<(String, Term)>),
    /// Another command that only asks for output, and its argument.
    Request(&'static str, String),
    /// `reset`.
    Reset,
    /// `exit`.
    Exit,
}

/// Reads one command.
pub struct Parser<'a> {
    pub lexer: Lexer<'a>,
    pub cx: &'a mut Context,
    /// The slots of the bound names in order, each with what it hides.
    pub hidden: Vec<(usize, Binding)>,
    pub binders: usize,
    pub is_in_pattern: bool,
    /// What `:named` has called the whole term that was read last.
    pub name: Option<&'a str>,
}

impl<'a> Parser<'a> {
    pub fn new(lexer: Lexer<'a>, cx: &'a mut Context) -> Parser<'a> {
        Parser {
            lexer,
            cx,
            hidden: Vec::new(),
            binders: 0,
            is_in_pattern: false,
            name: None,
        }
    }

    /// The next command and the offset of its name, unless the text is used up.
    pub fn command(&mut self) -> Result<Option<(usize, Command)>> {
        let token = self.lexer.next()?;
        match token.kind {
            Kind::End => return Ok(None),
            Kind::Open => {}
            _ => return Err(token.is_not("`(` to start a command")),
        }
        let name = self.lexer.expect(Kind::Symbol, "a command")?;
        let command = self.obey(name)?;
        self.lexer.close()?;
        Ok(Some((name.at, command)))
    }

    fn obey(&mut self, name: Token<'a>) -> Result<Command> {
        match name.text {
            "exit" => return Ok(Command::Exit),
            "reset" => {
                *self.cx = Context::default();
                return Ok(Command::Reset);
            }
            "set-info" | "set-option" => return self.setting(name),
            "set-logic" => return self.set_logic(name),
            _ => {}
        }
        if let Some(&(request, has_argument)) = REQUESTS.iter().find(|it| it.0 == name.text) {
            return self.request(request, has_argument);
        }
        if !self.cx.has_logic {
            self.cx.enter_logic(ALL);
        }
        match name.text {
            "assert" | "push" | "pop" | "reset-assertions" => {
                return self.change(name).map(|()| Command::Change);
            }
            "check-sat" | "check-sat-assuming" => return self.check(name),
            "get-value" => return Ok(Command::Values(self.listed_terms(None)?)),
            "declare-const" | "declare-fun" => self.declare_function(name)?,
            "define-const" | "define-fun" => self.define_function(name)?,
            "define-fun-rec" | "define-funs-rec" => self.define_recursively(name)?,
            "declare-sort" => self.declare_sort()?,
            "define-sort" => self.define_sort()?,
            "declare-datatype" | "declare-datatypes" => self.declare_datatypes(name)?,
            _ => return Err(name.unsupported("the command")),
        }
        Ok(Command::Declaration)
    }

    fn request(&mut self, name: &'static str, has_argument: bool) -> Result<Command> {
        if !has_argument {
            return Ok(Command::Request(name, String::new()));
        }
        let argument = self.lexer.next()?;
        match (name, argument.kind) {
            ("echo", _) if argument.is_string() => {}
            ("echo", _) => return Err(argument.is_not("a string")),
            (_, Kind::Keyword) => {}
            _ => return Err(argument.is_not("a keyword")),
        }
        Ok(Command::Request(name, argument.text.to_owned()))
    }

    /// One option changes what names are in force. None changes what a term means.
    fn setting(&mut self, command: Token) -> Result<Command> {
        let keyword = self.lexer.expect(Kind::Keyword, "a keyword")?;
        let value = self.lexer.skip_value()?.map_or("", |token| token.text);
        match (command.text, keyword.text) {
            ("set-info", _) => return Ok(Command::Declaration),
            (_, ":global-declarations" | ":global-decls") => {
                // A name that lasts could otherwise rest on an assertion that is taken back.
                if value == "true" && !self.cx.keeps_declarations && !self.cx.assertions.is_empty()
                {
                    return Err(keyword.blamed("must be set before all assertions"));
                }
                self.cx.keeps_declarations = value == "true";
            }
            (_, ":regular-output-channel") if value != "\"stdout\"" => {
                return Err(keyword.unsupported("the option"));
            }
            _ => {}
        }
        Ok(Command::Option(keyword.text.to_owned(), value.to_owned()))
    }

    fn set_logic(&mut self, command: Token) -> Result<Command> {
        let name = self.lexer.symbol()?;
        let logic = logic_named(name.text).ok_or_else(|| name.unsupported("the logic"))?;
        if self.cx.has_logic {
            return Err(command.blamed("must come once, before all declarations and assertions"));
        }
        self.cx.enter_logic(logic);
        Ok(Command::Declaration)
    }

    fn change(&mut self, command: Token) -> Result<()> {
        match command.text {
            "assert" => {
                let formula = self.term_of_sort(Sort::BOOL)?;
                let name = self.name.map(str::to_owned);
                self.cx.assertions.push(Premise { formula, name });
            }
            "reset-assertions" => self.cx.reset_assertions(),
            _ => {
                let is_bare = self.lexer.peek()?.kind == Kind::Close;
                let count = if is_bare { 1 } else { self.lexer.count()? };
                match command.text {
                    "push" => self.cx.push(count),
                    _ => self.cx.pop(command, count)?,
                }
            }
        }
        Ok(())
    }

    fn check(&mut self, command: Token) -> Result<Command> {
        self.cx.assumed.clear();
        if command.text == "check-sat-assuming" {
            for (text, formula) in self.listed_terms(Some(Sort::BOOL))? {
                let name = Some(text);
                self.cx.assumed.push(Premise { formula, name });
            }
        }
        Ok(Command::Check)
    }

    fn listed_terms(&mut self, sort: Option<Sort>) -> Result<Vec<(String, Term)>> {
        self.list(|parser| {
            let first = parser.lexer.peek()?;
            let term = match sort {
                Some(sort) => parser.term_of_sort(sort)?,
                None => parser.term()?,
            };
            Ok((parser.lexer.since(first).to_owned(), term))
        })
    }

    /// Any number of items in parentheses.
    pub fn list<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        self.lexer.open()?;
        self.rest_of_list(item)
    }

    pub fn rest_of_list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result<Vec<T>> {
        let mut items = Vec::new();
        while !self.lexer.take_close() {
            items.push(item(self)?);
        }
        Ok(items)
    }
}

/// A logic's name lists its theories.
fn logic_named(name: &str) -> Option<Logic> {
    const INTEGERS: [&str; 6] = ["IDL", "LIA", "NIA", "LIRA", "NIRA", "S"];
    const REALS: [&str; 3] = ["RDL", "LRA", "NRA"];
    const OTHERS: [&str; 5] = ["BV", "FP", "LIRA", "NIRA", "S"];
    let mut rest = name.strip_prefix("QF_").unwrap_or(name);
    if matches!(rest, "ALL" | "ALL_SUPPORTED") {
        return Some(ALL);
    }
    let known = [&["AX", "A", "UF", "DT"][..], &INTEGERS, &REALS, &OTHERS].concat();
    let mut parts = Vec::new();
    while parts.is_empty() || !rest.is_empty() {
        let part = *known.iter().find(|&part| rest.starts_with(part))?;
        rest = &rest[part.len()..];
        parts.push(part);
    }
    let has = |theory: &[&str]| parts.iter().any(|part| theory.contains(part));
    Some(Logic {
        has_integers: has(&INTEGERS) || has(&REALS),
        has_real_numerals: has(&REALS) && !has(&INTEGERS),
        has_arrays: has(&["A", "AX"]),
        has_others: has(&REALS) || has(&OTHERS),
    })
}
