//! The commands of a script, and the names that they introduce.

use pasver_certificates::{Goal, Item, Op, Position, Sort, Symbol, Term, Unit};
use rustc_hash::FxHashMap;

use crate::lexer::{Kind, Lexer, Result, Token};
use crate::operators::{ARRAYS, CORE, INTEGERS, Operator};

/// The logics, and whether each has integers and arrays.
const LOGICS: [(&str, bool, bool); 8] = [
    ("QF_UF", false, false),
    ("QF_IDL", true, false),
    ("QF_LIA", true, false),
    ("QF_UFIDL", true, false),
    ("QF_UFLIA", true, false),
    ("QF_AX", false, true),
    ("QF_ALIA", true, true),
    ("QF_AUFLIA", true, true),
];

/// What a name in a term stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Term(Term),
    Operator(Operator),
    Function(Symbol),
    /// An index into the definitions.
    Definition(usize),
}

/// A `define-fun` with parameters, which are the variables of its body.
pub struct Definition {
    pub parameters: Vec<Sort>,
    pub body: Term,
}

pub struct Reader<'a> {
    pub lexer: Lexer<'a>,
    pub unit: Unit,
    /// Each name's meaning, and the number of the binder that gave it; 0 for a global name.
    pub names: FxHashMap<&'a str, (Meaning, usize)>,
    /// The bound names in order, each with what it hides.
    pub hidden: Vec<(&'a str, Option<(Meaning, usize)>)>,
    pub binders: usize,
    pub definitions: Vec<Definition>,
    pub sorts: FxHashMap<&'a str, Sort>,
    pub has_integers: bool,
    pub has_arrays: bool,
    /// The arguments of all terms made so far.
    pub arguments_made: usize,
    has_logic: bool,
    is_checked: bool,
    model_requests: usize,
}

impl<'a> Reader<'a> {
    pub fn new(text: &'a str) -> Reader<'a> {
        Reader {
            lexer: Lexer::new(text),
            unit: Unit {
                name: "script".to_owned(),
                ..Unit::default()
            },
            names: FxHashMap::default(),
            hidden: Vec::new(),
            binders: 0,
            definitions: Vec::new(),
            sorts: FxHashMap::default(),
            has_integers: false,
            has_arrays: false,
            arguments_made: 0,
            has_logic: false,
            is_checked: false,
            model_requests: 0,
        }
    }

    /// The unit, and the number of `get-model` commands.
    pub fn script(mut self) -> Result<(Unit, usize)> {
        let last = loop {
            let token = self.lexer.next()?;
            match token.kind {
                Kind::End => break token,
                Kind::Open => {}
                _ => return Err(self.lexer.expected("`(` to start a command", token)),
            }
            let name = self.lexer.expect(Kind::Symbol, "a command")?;
            self.command(name)?;
            self.lexer.close()?;
            if name.text == "exit" {
                break name;
            }
        };
        if !self.is_checked {
            return Err(self.fail(last, "the script has no `check-sat`".to_owned()));
        }
        Ok((self.unit, self.model_requests))
    }

    #[cold]
    pub fn fail(&self, token: Token, message: String) -> crate::Error {
        self.lexer.error(token.at, message)
    }

    fn command(&mut self, name: Token<'a>) -> Result<()> {
        let action = match name.text {
            "exit" => return Ok(()),
            "set-info" | "set-option" => return self.setting(name),
            "set-logic" => return self.set_logic(name),
            "get-model" if self.is_checked => {
                self.model_requests += 1;
                return Ok(());
            }
            "get-model" => {
                return Err(self.fail(name, "`get-model` must follow `check-sat`".into()));
            }
            "check-sat" => return self.check_sat(name),
            "assert" => Reader::assert,
            "declare-const" => Reader::declare_const,
            "declare-fun" => Reader::declare_fun,
            "define-fun" => Reader::define_fun,
            "declare-sort" => Reader::declare_sort,
            "define-sort" => Reader::define_sort,
            _ => return Err(self.lexer.unsupported("the command", name)),
        };
        if self.is_checked {
            let message = format!("{} after `check-sat` is not supported", name.quoted());
            return Err(self.fail(name, message));
        }
        if !self.has_logic {
            self.enter_logic(true, true);
        }
        action(self)
    }

    /// No attribute changes what the assertions mean. Those that would change the output are refused.
    fn setting(&mut self, command: Token) -> Result<()> {
        let keyword = self.lexer.expect(Kind::Keyword, "a keyword")?;
        let value = self.lexer.skip_value()?.map(|token| token.text);
        let changes_output = match keyword.text {
            ":print-success" => value != Some("false"),
            ":regular-output-channel" => value != Some("\"stdout\""),
            _ => false,
        };
        if command.text == "set-option" && changes_output {
            return Err(self.lexer.unsupported("the option", keyword));
        }
        Ok(())
    }

    fn set_logic(&mut self, command: Token) -> Result<()> {
        let name = self.lexer.symbol()?;
        let Some(&(_, integers, arrays)) = LOGICS.iter().find(|logic| logic.0 == name.text) else {
            let mut error = self.lexer.unsupported("the logic", name);
            error.message += &format!("; these are: {}", LOGICS.map(|l| l.0).join(", "));
            return Err(error);
        };
        if self.has_logic {
            let message = "`set-logic` must come once, before all declarations and assertions";
            return Err(self.fail(command, message.to_owned()));
        }
        self.enter_logic(integers, arrays);
        Ok(())
    }

    fn enter_logic(&mut self, integers: bool, arrays: bool) {
        (self.has_logic, self.has_integers, self.has_arrays) = (true, integers, arrays);
        self.sorts.insert("Bool", Sort::BOOL);
        if integers {
            self.sorts.insert("Int", Sort::INT);
        }
        for (name, term) in [("true", Term::TRUE), ("false", Term::FALSE)] {
            self.names.insert(name, (Meaning::Term(term), 0));
        }
        let theories = [(CORE, true), (INTEGERS, integers), (ARRAYS, arrays)];
        for &(name, operator) in theories.iter().filter(|t| t.1).flat_map(|t| t.0) {
            self.names.insert(name, (Meaning::Operator(operator), 0));
        }
    }

    fn check_sat(&mut self, command: Token) -> Result<()> {
        if std::mem::replace(&mut self.is_checked, true) {
            return Err(self.fail(command, "a second `check-sat` is not supported".to_owned()));
        }
        self.has_logic = true;
        let (line, column) = self.lexer.place(command.at);
        let position = Position {
            source: 0,
            line,
            column,
        };
        let kind = "unsat".into();
        self.unit.items.push(Item {
            formula: Term::FALSE,
            goal: Some(Goal { kind, position }),
        });
        Ok(())
    }

    fn assert(&mut self) -> Result<()> {
        let (formula, goal) = (self.term_of_sort(Sort::BOOL)?, None);
        self.unit.items.push(Item { formula, goal });
        Ok(())
    }

    /// Gives a global name its meaning. It may not be in use, globally or in a binder.
    pub fn introduce(&mut self, name: Token<'a>, meaning: Meaning) -> Result<()> {
        match self.names.insert(name.text, (meaning, 0)) {
            None => Ok(()),
            Some(_) => Err(self.fail(name, format!("{} is already declared", name.quoted()))),
        }
    }

    fn declare_const(&mut self) -> Result<()> {
        let name = self.lexer.symbol()?;
        self.declare(name, &[])
    }

    fn declare_fun(&mut self) -> Result<()> {
        let name = self.lexer.symbol()?;
        self.lexer.open()?;
        let mut arguments = Vec::new();
        while !self.lexer.take_close() {
            arguments.push(self.sort()?);
        }
        self.declare(name, &arguments)
    }

    fn declare(&mut self, name: Token<'a>, arguments: &[Sort]) -> Result<()> {
        let result = self.sort()?;
        let table = &mut self.unit.table;
        let meaning = match arguments {
            [] => Meaning::Term(table.constant(name.text, result)),
            _ => Meaning::Function(table.declare(name.text, arguments, result)),
        };
        self.introduce(name, meaning)
    }

    fn define_fun(&mut self) -> Result<()> {
        let name = self.lexer.symbol()?;
        let (mut names, mut parameters) = (Vec::new(), Vec::new());
        self.lexer.open()?;
        while !self.lexer.take_close() {
            self.lexer.open()?;
            names.push(self.lexer.symbol()?);
            parameters.push(self.sort()?);
            self.lexer.close()?;
        }
        let result = self.sort()?;
        if names.is_empty() {
            let body = self.term_of_sort(result)?;
            return self.introduce(name, Meaning::Term(body));
        }
        let table = &mut self.unit.table;
        let scope = table.scope(&parameters);
        let variables = (0..names.len() as u32).map(|i| table.make(Op::Variable(scope, i), &[]));
        let variables: Vec<Term> = variables.collect();
        self.bind(&names, &variables)?;
        let body = self.term_of_sort(result)?;
        self.unbind(names.len());
        self.definitions.push(Definition { parameters, body });
        self.introduce(name, Meaning::Definition(self.definitions.len() - 1))
    }
}
