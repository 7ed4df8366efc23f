//! The commands that declare and define constants and functions.

use pasver_certificates::{Op, Sort, Symbol, Term};

use crate::binders::Advice;
use crate::commands::Parser;
use crate::context::{Context, Meaning, Premise};
use crate::lexer::{Result, Token};

/// A `define-fun` with parameters, which are the variables of its body.
pub struct Definition {
    pub parameters: Vec<Term>,
    pub body: Term,
}

/// What stands before a function's body.
struct Heading<'a> {
    name: Token<'a>,
    parameters: Vec<Token<'a>>,
    sorts: Vec<Sort>,
    result: Sort,
}

impl<'a> Parser<'a> {
    pub fn declare_function(&mut self, command: Token) -> Result<()> {
        let name = self.lexer.symbol()?;
        let arguments = match command.text {
            "declare-fun" => self.list(Parser::sort)?,
            _ => Vec::new(),
        };
        let result = self.sort()?;
        self.cx.declare(name, &arguments, result).map(drop)
    }

    /// A list of names with their sorts.
    pub fn sorted_names(&mut self) -> Result<(Vec<Token<'a>>, Vec<Sort>)> {
        let pairs = self.list(|parser| {
            parser.lexer.open()?;
            let pair = (parser.lexer.symbol()?, parser.sort()?);
            parser.lexer.close().map(|()| pair)
        })?;
        Ok(pairs.into_iter().unzip())
    }

    fn heading(&mut self, command: Token) -> Result<Heading<'a>> {
        let name = self.lexer.symbol()?;
        let (parameters, sorts) = match command.text {
            "define-const" => Default::default(),
            _ => self.sorted_names()?,
        };
        let result = self.sort()?;
        Ok(Heading {
            name,
            parameters,
            sorts,
            result,
        })
    }

    fn body(&mut self, heading: &Heading, variables: &[Term]) -> Result<Term> {
        self.bind(&heading.parameters, variables)?;
        let body = self.term_of_sort(heading.result)?;
        self.unbind(variables.len());
        Ok(body)
    }

    pub fn define_function(&mut self, command: Token) -> Result<()> {
        let heading = self.heading(command)?;
        let parameters = self.cx.variables(&heading.sorts);
        let body = self.body(&heading, &parameters)?;
        if parameters.is_empty() {
            return self.cx.introduce(heading.name, Meaning::Term(body));
        }
        let meaning = Meaning::Definition(self.cx.definitions.len());
        self.cx.definitions.push(Definition { parameters, body });
        self.cx.introduce(heading.name, meaning)
    }

    /// The standard defines these commands as declarations, and an asserted equation for each.
    pub fn define_recursively(&mut self, command: Token) -> Result<()> {
        if self.cx.keeps_declarations {
            return Err(command.blamed("is not supported with global declarations"));
        }
        let is_list = command.text == "define-funs-rec";
        let headings = match is_list {
            true => self.list(|parser| {
                parser.lexer.open()?;
                let heading = parser.heading(command)?;
                parser.lexer.close().map(|()| heading)
            })?,
            false => vec![self.heading(command)?],
        };
        let declare = |it: &Heading| self.cx.declare(it.name, &it.sorts, it.result);
        let symbols = headings.iter().map(declare).collect::<Result<Vec<_>>>()?;
        if is_list {
            self.lexer.open()?;
        }
        for (heading, symbol) in headings.iter().zip(symbols) {
            let variables = self.drafts(&heading.sorts);
            let body = self.body(heading, &variables)?;
            let call = self.cx.table.make(Op::Apply(symbol), &variables);
            let equation = self.cx.table.make(Op::Equal, &[call, body]);
            let advice = Advice::matching(vec![call]);
            let formula = self.cx.forall(command, &variables, equation, advice)?;
            self.cx.assertions.push(Premise {
                formula,
                name: None,
            });
        }
        if is_list {
            self.lexer.close()?;
        }
        Ok(())
    }
}

impl Context {
    fn declare(&mut self, name: Token, arguments: &[Sort], result: Sort) -> Result<Symbol> {
        let symbol = self.table.declare(name.text, arguments, result);
        let meaning = match arguments {
            [] => Meaning::Term(self.table.make(Op::Apply(symbol), &[])),
            _ => Meaning::Function(symbol),
        };
        match self.keeps_declarations {
            true => self.global_symbols.push(symbol),
            false => self.symbols.push(symbol),
        }
        self.introduce(name, meaning).map(|()| symbol)
    }

    /// A definition's body with the arguments for its parameters.
    pub fn expand(&mut self, head: Token, index: usize, arguments: &mut [Term]) -> Result<Term> {
        let count = self.definitions[index].parameters.len();
        let sort_at = |cx: &Context, at: usize| cx.table.sort(cx.definitions[index].parameters[at]);
        self.check_each(head, arguments, count, sort_at)?;
        let Definition { parameters, body } = &self.definitions[index];
        let values = parameters.iter().copied().zip(arguments.iter().copied());
        self.substitute(head, *body, &mut values.collect())
    }
}
