//! Terms, read with an explicit stack so that any depth of nesting is safe.

use pasver_certificates::{BigInt, Op, Sort, Term};
use rustc_hash::FxHashMap;

use crate::commands::{Meaning, Reader};
use crate::lexer::{Kind, Result, Token};
use crate::operators::Operator;
use crate::{MAX_ARGUMENTS, MAX_DIGITS};

/// A term whose closing parenthesis has not come yet.
enum Frame<'a> {
    /// Its arguments so far are the values from this index on.
    Application(Token<'a>, Meaning, usize),
    /// A `let` in its list; its names and values so far start at these indices.
    Bindings(usize, usize),
    /// A `let` in its body, with this many names.
    Body(usize),
    Annotation,
}

#[derive(Default)]
struct Stacks<'a> {
    frames: Vec<Frame<'a>>,
    values: Vec<Term>,
    names: Vec<Token<'a>>,
}

impl<'a> Reader<'a> {
    pub fn term_of_sort(&mut self, sort: Sort) -> Result<Term> {
        let first = self.lexer.next()?;
        let term = self.term(first)?;
        let found = self.unit.table.sort(term);
        if found != sort {
            let (wanted, found) = (self.sort_name(sort), self.sort_name(found));
            let message = format!("this term has sort {found}, but {wanted} is needed");
            return Err(self.fail(first, message));
        }
        Ok(term)
    }

    fn term(&mut self, mut token: Token<'a>) -> Result<Term> {
        let mut stacks = Stacks::default();
        loop {
            if token.kind == Kind::Open {
                let frame = self.open_term(&mut stacks)?;
                stacks.frames.push(frame);
            } else {
                let leaf = self.leaf(token)?;
                if let Some(whole) = self.close_terms(&mut stacks, leaf)? {
                    return Ok(whole);
                }
            }
            token = self.lexer.next()?;
        }
    }

    fn leaf(&mut self, token: Token) -> Result<Term> {
        match token.kind {
            Kind::Numeral if self.has_integers => self.numeral(token),
            Kind::Symbol => match self.meaning(token)? {
                Meaning::Term(term) => Ok(term),
                _ => Err(self.fail(token, format!("{} needs arguments", token.quoted()))),
            },
            Kind::Numeral => Err(self.fail(token, "this logic has no integers".to_owned())),
            Kind::OtherConstant => Err(self.lexer.unsupported("the constant", token)),
            _ => Err(self.lexer.expected("a term", token)),
        }
    }

    fn numeral(&mut self, token: Token) -> Result<Term> {
        if token.text.len() > MAX_DIGITS {
            let message = format!("a numeral may have at most {MAX_DIGITS} digits");
            return Err(self.fail(token, message));
        }
        let small = token.text.parse::<u64>().map(BigInt::from);
        let value = small.or_else(|_| token.text.parse());
        Ok(self.unit.table.numeral(value.expect("it is all digits")))
    }

    fn meaning(&self, name: Token) -> Result<Meaning> {
        let known = self.names.get(name.text).map(|entry| entry.0);
        known.ok_or_else(|| {
            let message = format!("{} is not declared, or not in this logic", name.quoted());
            self.fail(name, message)
        })
    }

    /// Reads from after an opening parenthesis up to the first term inside.
    fn open_term(&mut self, stacks: &mut Stacks<'a>) -> Result<Frame<'a>> {
        let (head, start) = (self.lexer.next()?, stacks.values.len());
        match (head.kind, head.text) {
            (Kind::Symbol, _) => Ok(Frame::Application(head, self.meaning(head)?, start)),
            (Kind::Open, _) => {
                let (name, operator) = self.compound_operator()?;
                Ok(Frame::Application(name, Meaning::Operator(operator), start))
            }
            (Kind::Reserved, "let") => {
                self.lexer.open()?;
                self.lexer.open()?;
                stacks.names.push(self.lexer.symbol()?);
                Ok(Frame::Bindings(stacks.names.len() - 1, start))
            }
            (Kind::Reserved, "!") => Ok(Frame::Annotation),
            (Kind::Reserved, "_") => {
                let name = self.lexer.symbol()?;
                Err(self.lexer.unsupported("the indexed constant", name))
            }
            (Kind::Reserved, _) => Err(self.lexer.unsupported("the construct", head)),
            _ => Err(self.lexer.expected("a function's name", head)),
        }
    }

    /// `(as const SORT)` or `(_ divisible N)`, after the opening parenthesis.
    fn compound_operator(&mut self) -> Result<(Token<'a>, Operator)> {
        let head = self.lexer.expect(Kind::Reserved, "`as` or `_`")?;
        let name = self.lexer.symbol()?;
        let operator = match (head.text, name.text) {
            ("as", "const") if !self.names.contains_key("const") => Operator::Fill(self.sort()?),
            ("_", "divisible") if self.has_integers => {
                let divisor = self.lexer.next()?;
                if divisor.kind != Kind::Numeral || divisor.text == "0" {
                    return Err(self.lexer.expected("a positive numeral", divisor));
                }
                Operator::Divisible(self.numeral(divisor)?)
            }
            _ => return Err(self.lexer.unsupported("the qualified function", name)),
        };
        self.lexer.close()?;
        Ok((name, operator))
    }

    /// Hands a finished term to the frames, closing each that it completes. Returns the whole term
    /// if none is left, and otherwise reads up to the next term.
    fn close_terms(&mut self, stacks: &mut Stacks<'a>, mut term: Term) -> Result<Option<Term>> {
        while let Some(frame) = stacks.frames.last_mut() {
            match *frame {
                Frame::Application(head, meaning, start) => {
                    stacks.values.push(term);
                    if !self.lexer.take_close() {
                        return Ok(None);
                    }
                    term = self.apply(head, meaning, &stacks.values[start..])?;
                    stacks.values.truncate(start);
                }
                Frame::Bindings(names, values) => {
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
                    self.unbind(count);
                }
                Frame::Annotation => self.attributes(term)?,
            }
            stacks.frames.pop();
        }
        Ok(Some(term))
    }

    /// Binds the names all at once, as `let` does.
    pub fn bind(&mut self, names: &[Token<'a>], values: &[Term]) -> Result<()> {
        self.binders += 1;
        for (&name, &value) in names.iter().zip(values) {
            let old = (self.names).insert(name.text, (Meaning::Term(value), self.binders));
            if old.is_some_and(|old| old.1 == self.binders) {
                return Err(self.fail(name, format!("{} is bound twice", name.quoted())));
            }
            self.hidden.push((name.text, old));
        }
        Ok(())
    }

    pub fn unbind(&mut self, count: usize) {
        for (name, old) in self.hidden.drain(self.hidden.len() - count..) {
            match old {
                Some(old) => self.names.insert(name, old),
                None => self.names.remove(name),
            };
        }
    }

    /// Only `:named` has an effect.
    fn attributes(&mut self, term: Term) -> Result<()> {
        loop {
            let keyword = self.lexer.expect(Kind::Keyword, "a keyword")?;
            if keyword.text != ":named" {
                self.lexer.skip_value()?;
            } else if self.unit.table.is_open(term) {
                let message = "a named term may not depend on a parameter";
                return Err(self.fail(keyword, message.to_owned()));
            } else {
                let name = self.lexer.symbol()?;
                self.introduce(name, Meaning::Term(term))?;
            }
            if self.lexer.take_close() {
                return Ok(());
            }
        }
    }

    fn apply(&mut self, head: Token, meaning: Meaning, arguments: &[Term]) -> Result<Term> {
        self.spend(head, arguments.len())?;
        match meaning {
            Meaning::Operator(operator) => self.apply_operator(head, operator, arguments),
            Meaning::Function(symbol) => {
                let sorts = &self.unit.table.signature(symbol).arguments;
                self.check_arguments(head, arguments, sorts)?;
                Ok(self.unit.table.make(Op::Apply(symbol), arguments))
            }
            Meaning::Definition(index) => {
                self.check_arguments(head, arguments, &self.definitions[index].parameters)?;
                self.expand(head, self.definitions[index].body, arguments)
            }
            Meaning::Term(_) => {
                Err(self.fail(head, format!("{} takes no arguments", head.quoted())))
            }
        }
    }

    /// Counts arguments against the limit.
    pub fn spend(&mut self, head: Token, arguments: usize) -> Result<()> {
        self.arguments_made = self.arguments_made.saturating_add(arguments);
        if self.arguments_made > MAX_ARGUMENTS {
            let message = format!("the script expands to more than {MAX_ARGUMENTS} arguments");
            return Err(self.fail(head, message));
        }
        Ok(())
    }

    /// A definition's body with the arguments for its variables, all replaced at once.
    fn expand(&mut self, head: Token, body: Term, arguments: &[Term]) -> Result<Term> {
        let mut copies: FxHashMap<Term, Term> = FxHashMap::default();
        let copy_of = |copies: &FxHashMap<Term, Term>, term: Term| {
            let copy = copies.get(&term.positive());
            copy.map_or(term, |copy| copy.negated_if(term.is_negated()))
        };
        let mut todo = vec![(body.positive(), false)];
        while let Some((term, is_ready)) = todo.pop() {
            let table = &mut self.unit.table;
            if !table.is_open(term) || copies.contains_key(&term) {
                continue;
            }
            let mut parts = table.arguments(term).to_vec();
            if let Op::Variable(_, position) = table.op(term) {
                copies.insert(term, arguments[position as usize]);
            } else if is_ready {
                parts.iter_mut().for_each(|p| *p = copy_of(&copies, *p));
                copies.insert(term, table.make(table.op(term), &parts));
                self.spend(head, parts.len())?;
            } else {
                todo.push((term, true));
                todo.extend(parts.iter().map(|part| (part.positive(), false)));
            }
        }
        Ok(copy_of(&copies, body))
    }
}
