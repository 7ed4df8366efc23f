//! Terms, read with an explicit stack so that any depth of nesting is safe.

use pasver_certificates::{BigInt, Sort, Term};

use crate::MAX_DIGITS;
use crate::approximate::Approximated;
use crate::binders::Advice;
use crate::commands::Parser;
use crate::constructors::Cases;
use crate::context::Meaning;
use crate::lexer::{Kind, Result, Token};
use crate::operators::Operator;

/// A name with its meaning, and the sort that `as` gives its result.
#[derive(Clone, Copy)]
struct Identifier<'a>(Token<'a>, Meaning, Option<Sort>);

/// A term whose closing parenthesis has not come yet.
enum Frame<'a> {
    /// Its arguments so far are the values from this index on.
    Application(Identifier<'a>, usize),
    /// A `let` in its list; its names and values so far start at these indices.
    Bindings(usize, usize),
    /// A `let` in its body, with this many names.
    Body(usize),
    Annotation,
    /// `forall` or `exists`, with its variables.
    Quantifier(Token<'a>, Vec<Term>, Box<Advice>),
    /// A `match` before its cases.
    Subject(Token<'a>),
    /// A `match` in the body of a case.
    Case(Box<Cases<'a>>),
}

#[derive(Default)]
struct Stacks<'a> {
    frames: Vec<Frame<'a>>,
    values: Vec<Term>,
    names: Vec<Token<'a>>,
}

impl<'a> Parser<'a> {
    pub fn term_of_sort(&mut self, sort: Sort) -> Result<Term> {
        let first = self.lexer.peek()?;
        let term = self.term()?;
        self.cx.fit_at(first, term, sort)
    }

    pub fn term(&mut self) -> Result<Term> {
        let mut stacks = Stacks::default();
        loop {
            let token = self.lexer.next()?;
            let leaf = match token.kind {
                Kind::Open => self.open_term(&mut stacks)?,
                _ => Some(self.leaf(token)?),
            };
            if let Some(leaf) = leaf
                && let Some(whole) = self.close_terms(&mut stacks, leaf)?
            {
                return Ok(whole);
            }
        }
    }

    fn leaf(&mut self, token: Token<'a>) -> Result<Term> {
        let logic = self.cx.logic;
        match token.kind {
            Kind::Symbol => match self.meaning(token)? {
                Meaning::Term(term) => Ok(term),
                meaning => self.apply(Identifier(token, meaning, None), &mut []),
            },
            Kind::Numeral if logic.has_real_numerals => self.cx.literal(token),
            Kind::Numeral if logic.has_integers => {
                Ok(self.cx.table.numeral(integer(token, token.text)?))
            }
            Kind::Numeral => Err(token.fault("this logic has no integers")),
            Kind::OtherConstant if logic.has_others => self.cx.literal(token),
            Kind::OtherConstant => Err(token.blamed("is not supported in this logic")),
            _ => Err(token.is_not("a term")),
        }
    }

    /// A name of the script hides a tester, and a name of an uninterpreted theory.
    fn meaning(&self, name: Token) -> Result<Meaning> {
        let approximated = || Approximated::named(self.cx.logic, name.text, &[]);
        (self.cx.meaning(name.text))
            .or_else(|| self.cx.tester(name.text.strip_prefix("is-")?))
            .or_else(approximated)
            .ok_or_else(|| name.blamed("is not declared, or not in this logic"))
    }

    /// Reads from after an opening parenthesis up to the first term inside. If there is no such
    /// term, it reads the whole and returns it.
    fn open_term(&mut self, stacks: &mut Stacks<'a>) -> Result<Option<Term>> {
        let (head, start) = (self.lexer.next()?, stacks.values.len());
        let frame = match (head.kind, head.text) {
            (Kind::Symbol | Kind::Open, _) => Frame::Application(self.identifier(head)?, start),
            (Kind::Reserved, "let") => {
                self.lexer.open()?;
                self.lexer.open()?;
                stacks.names.push(self.lexer.symbol()?);
                Frame::Bindings(stacks.names.len() - 1, start)
            }
            (Kind::Reserved, "!") => Frame::Annotation,
            (Kind::Reserved, "match") => Frame::Subject(head),
            (Kind::Reserved, "forall" | "exists") => {
                let (names, sorts) = self.sorted_names()?;
                if names.is_empty() {
                    return Err(head.blamed("needs a variable"));
                }
                let variables = self.drafts(&sorts);
                self.bind(&names, &variables)?;
                Frame::Quantifier(head, variables, Box::default())
            }
            (Kind::Reserved, "_" | "as") => {
                let identifier = self.compound_identifier(head)?;
                return self.apply(identifier, &mut []).map(Some);
            }
            (Kind::Reserved, _) => return Err(head.unsupported("the construct")),
            _ => return Err(head.is_not("a function's name")),
        };
        stacks.frames.push(frame);
        Ok(None)
    }

    fn identifier(&mut self, first: Token<'a>) -> Result<Identifier<'a>> {
        if first.kind == Kind::Symbol {
            return Ok(Identifier(first, self.meaning(first)?, None));
        }
        let head = self.lexer.next()?;
        self.compound_identifier(head)
    }

    /// `(as NAME SORT)` or `(_ NAME INDEX …)`, after its first word.
    fn compound_identifier(&mut self, head: Token) -> Result<Identifier<'a>> {
        if !head.is_reserved("as") && !head.is_reserved("_") {
            return Err(head.is_not("`as` or `_`"));
        }
        let name = self.lexer.symbol()?;
        let (meaning, result) = match (head.text, name.text) {
            ("as", "const") if self.cx.meaning("const").is_none() => {
                (Meaning::Operator(Operator::Fill(self.sort()?)), None)
            }
            ("as", _) => (self.meaning(name)?, Some(self.sort()?)),
            (_, "divisible") if self.cx.logic.has_integers => {
                let divisor = self.lexer.next()?;
                if divisor.kind != Kind::Numeral || divisor.text == "0" {
                    return Err(divisor.is_not("a positive numeral"));
                }
                let divisor = self.cx.table.numeral(integer(divisor, divisor.text)?);
                (Meaning::Operator(Operator::Divisible(divisor)), None)
            }
            (_, "is") => {
                let constructor = self.lexer.symbol()?;
                let tester = self.cx.tester(constructor.text);
                (
                    tester.ok_or_else(|| constructor.is_not("a constructor"))?,
                    None,
                )
            }
            _ => {
                let indices = self.rest_of_list(|parser| parser.lexer.count())?;
                return Ok(Identifier(name, self.cx.indexed(name, &indices)?, None));
            }
        };
        self.lexer.close()?;
        Ok(Identifier(name, meaning, result))
    }

    /// Hands a finished term to the frames, closing each that it completes. Returns the whole term
    /// if none is left, and otherwise reads up to the next term.
    fn close_terms(&mut self, stacks: &mut Stacks<'a>, mut term: Term) -> Result<Option<Term>> {
        while let Some((frame, outer)) = stacks.frames.split_last_mut() {
            match frame {
                &mut Frame::Application(identifier, start) => {
                    stacks.values.push(term);
                    if !self.lexer.take_close() {
                        return Ok(None);
                    }
                    term = self.apply(identifier, &mut stacks.values[start..])?;
                    stacks.values.truncate(start);
                }
                &mut Frame::Bindings(names, values) => {
                    stacks.values.push(term);
                    self.lexer.close()?;
                    if self.lexer.take_close() {
                        *frame = Frame::Body(stacks.names.len() - names);
                        self.bind(&stacks.names[names..], &stacks.values[values..])?;
                        stacks.names.truncate(names);
                        stacks.values.truncate(values);
                    } else {
                        self.lexer.open()?;
                        stacks.names.push(self.lexer.symbol()?);
                    }
                    return Ok(None);
                }
                Frame::Body(count) => {
                    self.lexer.close()?;
                    self.unbind(*count);
                }
                Frame::Annotation => {
                    let name = self.attributes(term, advice_in(outer))?;
                    self.name = name.filter(|_| outer.is_empty()).or(self.name);
                }
                Frame::Quantifier(head, variables, advice) => {
                    self.lexer.close()?;
                    self.unbind(variables.len());
                    let is_exists = head.text == "exists";
                    let body = self
                        .cx
                        .fit_at(*head, term, Sort::BOOL)?
                        .negated_if(is_exists);
                    let advice = std::mem::take(&mut **advice);
                    term = (self.cx.forall(*head, variables, body, advice)?).negated_if(is_exists);
                }
                Frame::Subject(head) => {
                    *frame = Frame::Case(Box::new(self.first_case(*head, term)?));
                    return Ok(None);
                }
                Frame::Case(cases) => match self.next_case(cases, term)? {
                    Some(whole) => term = whole,
                    None => return Ok(None),
                },
            }
            stacks.frames.pop();
        }
        Ok(Some(term))
    }

    fn apply(&mut self, identifier: Identifier, arguments: &mut [Term]) -> Result<Term> {
        let (Identifier(head, meaning, result), cx) = (identifier, &mut *self.cx);
        cx.spend(head, arguments.len())?;
        let term = match meaning {
            Meaning::Term(term) if arguments.is_empty() => term,
            Meaning::Term(_) => return Err(head.blamed("takes no arguments")),
            Meaning::Member(member) => cx.apply_member(head, member, result, arguments)?,
            Meaning::Approximated(function) => cx.apply_approximated(head, function, arguments)?,
            _ if arguments.is_empty() => return Err(head.blamed("needs arguments")),
            Meaning::Operator(operator) => cx.apply_operator(head, operator, arguments)?,
            Meaning::Function(symbol) => cx.apply_symbol(head, symbol, arguments)?,
            Meaning::Definition(index) => cx.expand(head, index, arguments)?,
        };
        result.map_or(Ok(term), |sort| cx.fit_at(head, term, sort))
    }
}

/// The advice of the quantifier whose body is being annotated, within a few `let` and `!`.
fn advice_in<'f>(frames: &'f mut [Frame]) -> Option<&'f mut Advice> {
    const FARTHEST: usize = 8;
    let mut nearest = frames.iter_mut().rev().take(FARTHEST);
    match nearest.find(|frame| !matches!(frame, Frame::Annotation | Frame::Body(_)))? {
        Frame::Quantifier(_, _, advice) => Some(advice),
        _ => None,
    }
}

/// The value of decimal digits, which are part of the token.
pub fn integer(token: Token, digits: &str) -> Result<BigInt> {
    if digits.len() > MAX_DIGITS {
        return Err(token.fault(format!("a numeral may have at most {MAX_DIGITS} digits")));
    }
    let small = digits.parse::<u64>().map(BigInt::from);
    small.or_else(|_| digits.parse().map_err(|_| token.is_not("a numeral")))
}
