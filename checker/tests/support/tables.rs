//! Assembling a unit's sorts, scopes, symbols and terms. Nothing here checks a sort.

use std::collections::HashMap;

use num_bigint::BigInt;

use super::encode::Packed;
use super::expression::Expression;

/// The operators, each at the index of its code. Those without a word are written otherwise.
const OPERATORS: [&str; 18] = [
    "and", "=", "ite", "", "+", "-", "*", "div", "mod", "<=", "select", "store", "fill", "differ",
    "", "", "forall", "witness",
];
const NUMERAL: usize = 3;
const APPLY: usize = 14;
const VARIABLE: usize = 15;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Field {
    Nat(usize),
    Int(BigInt),
    Back(usize),
}

/// A name stands for the latest of its declarations.
#[derive(Clone)]
enum Meaning {
    Sort(usize),
    Scope(usize),
    Symbol(usize),
    Variable(usize, usize),
    Unused(Expression),
    Term(usize),
}

pub struct Tables<'a> {
    names: &'a mut Vec<String>,
    meanings: HashMap<String, Meaning>,
    codes: HashMap<Vec<Field>, usize>,
    /// How many sorts, scopes, symbols and terms there are.
    counts: [usize; 4],
    /// The entries of each table that are not yet in a stream, and how many those are.
    pending: [(usize, Packed); 4],
}

impl<'a> Tables<'a> {
    pub fn new(names: &'a mut Vec<String>) -> Self {
        let initial = [
            ("Bool", Meaning::Sort(0)),
            ("Int", Meaning::Sort(1)),
            ("true", Meaning::Term(0)),
            ("false", Meaning::Term(1)),
        ];
        Tables {
            names,
            meanings: initial.map(|(name, is)| (name.to_owned(), is)).into(),
            codes: HashMap::new(),
            counts: [2, 0, 0, 1],
            pending: Default::default(),
        }
    }

    /// The stream of the entries made since the last call.
    pub fn take_stream(&mut self) -> Vec<u8> {
        let mut stream = Packed::default();
        for (count, entries) in std::mem::take(&mut self.pending) {
            stream.nat(count);
            stream.bytes.extend(entries.bytes);
        }
        stream.bytes
    }

    pub fn name(&mut self, name: &str) -> usize {
        let known = self.names.iter().position(|known| known == name);
        known.unwrap_or_else(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    /// Returns false if the form is no declaration.
    pub fn declare(&mut self, form: &Expression) -> Result<bool, String> {
        match form.form()? {
            ("sort", [name]) => {
                let entry = [0, self.name(name.atom()?)];
                let sort = self.append(0, entry.map(Field::Nat));
                self.bind(name, Meaning::Sort(sort))?;
            }
            ("array", [name, index, element]) => {
                let entry = [1, self.sort(index)?, self.sort(element)?];
                let sort = self.append(0, entry.map(Field::Nat));
                self.bind(name, Meaning::Sort(sort))?;
            }
            ("scope", [name, variables @ ..]) => {
                let (scope, mut entry) = (self.counts[1], vec![variables.len()]);
                for (position, variable) in variables.iter().enumerate() {
                    let [variable, sort] = variable.list()? else {
                        return Err(format!("{variable} is not a name and a sort"));
                    };
                    entry.push(self.sort(sort)?);
                    self.bind(variable, Meaning::Variable(scope, position))?;
                }
                self.append(1, entry.into_iter().map(Field::Nat));
                self.bind(name, Meaning::Scope(scope))?;
            }
            ("function", [name, arguments, result]) => {
                self.symbol(name, arguments.list()?, result)?
            }
            ("constants", [sort, names @ ..]) => {
                for name in names {
                    self.symbol(name, &[], sort)?;
                }
            }
            ("let", [name, term]) => self.bind(name, Meaning::Unused(term.clone()))?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The code of a reference. Equal terms share an entry, unless one is a `copy`.
    pub fn term(&mut self, term: &Expression) -> Result<usize, String> {
        let (word, parts) = term.form()?;
        let entry = match (word, parts, self.meanings.get(word).cloned()) {
            ("not", [inner], _) => return Ok(self.term(inner)? ^ 1),
            ("copy", [inner], _) => {
                let entry = self.entry(inner)?;
                return Ok(2 * self.append(3, entry));
            }
            (_, [], Some(Meaning::Term(code))) => return Ok(code),
            (_, [], Some(Meaning::Unused(definition))) => {
                self.meanings.remove(word);
                let code = self.term(&definition)?;
                self.meanings.insert(word.to_owned(), Meaning::Term(code));
                return Ok(code);
            }
            _ => self.entry(term)?,
        };
        if !self.codes.contains_key(&entry) {
            let code = 2 * self.append(3, entry.clone());
            self.codes.insert(entry.clone(), code);
        }
        Ok(self.codes[&entry])
    }

    fn entry(&mut self, term: &Expression) -> Result<Vec<Field>, String> {
        use Field::{Back, Int, Nat};
        let (word, parts) = term.form()?;
        let operator = OPERATORS.iter().position(|known| *known == word);
        let (code, fields, arguments) = match (operator, parts, self.meanings.get(word).cloned()) {
            (_, _, Some(Meaning::Symbol(symbol))) => (APPLY, vec![Nat(symbol)], parts),
            (_, _, Some(Meaning::Variable(scope, at))) => {
                (VARIABLE, vec![Nat(scope), Nat(at)], parts)
            }
            (None, _, _) => {
                let value = word.parse().or(Err(format!("{word} is no term")))?;
                (NUMERAL, vec![Int(value)], parts)
            }
            (Some(12), [sort, rest @ ..], _) => (12, vec![Nat(self.sort(sort)?)], rest),
            (Some(16), [scope, body, rest @ ..], _) => {
                let fields = vec![Nat(self.scope(scope)?), Back(self.term(body)?)];
                (16, fields, rest)
            }
            (Some(17), [scope, body, measure, position, rest @ ..], _) => {
                let (body, measure) = (Back(self.term(body)?), Back(self.term(measure)?));
                let (scope, position) = (Nat(self.scope(scope)?), Nat(position.number()?));
                (17, vec![scope, body, measure, position], rest)
            }
            (Some(12 | 16 | 17), _, _) => return Err(format!("{term} lacks a field")),
            (Some(code), _, _) => (code, Vec::new(), parts),
        };
        let mut entry = [vec![Nat(32 * arguments.len() + code)], fields].concat();
        for argument in arguments {
            entry.push(Back(self.term(argument)?));
        }
        Ok(entry)
    }

    fn symbol(
        &mut self,
        name: &Expression,
        arguments: &[Expression],
        result: &Expression,
    ) -> Result<(), String> {
        let mut entry = vec![self.name(name.atom()?), arguments.len()];
        for sort in arguments.iter().chain([result]) {
            entry.push(self.sort(sort)?);
        }
        let symbol = self.append(2, entry.into_iter().map(Field::Nat));
        self.bind(name, Meaning::Symbol(symbol))
    }

    /// Adds an entry to one of the four tables, and returns its index.
    fn append(&mut self, table: usize, entry: impl IntoIterator<Item = Field>) -> usize {
        let (index, (count, stream)) = (self.counts[table], &mut self.pending[table]);
        for field in entry {
            match field {
                Field::Nat(value) => stream.nat(value),
                Field::Int(value) => stream.int(value),
                Field::Back(code) => stream.nat(2 * (index - 1 - code / 2) + code % 2),
            }
        }
        *count += 1;
        self.counts[table] += 1;
        index
    }

    fn bind(&mut self, name: &Expression, meaning: Meaning) -> Result<(), String> {
        self.meanings.insert(name.atom()?.to_owned(), meaning);
        Ok(())
    }

    fn sort(&self, name: &Expression) -> Result<usize, String> {
        match self.meanings.get(name.atom()?) {
            Some(&Meaning::Sort(sort)) => Ok(sort),
            _ => Err(format!("{name} is no sort")),
        }
    }

    fn scope(&self, name: &Expression) -> Result<usize, String> {
        match self.meanings.get(name.atom()?) {
            Some(&Meaning::Scope(scope)) => Ok(scope),
            _ => Err(format!("{name} is no scope")),
        }
    }
}
