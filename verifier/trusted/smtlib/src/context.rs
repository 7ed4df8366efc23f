//! All that the commands so far have declared and asserted, and the levels of `push`.
//!
//! The table only grows. `pop` takes back names and assertions, and a query copies what it uses.

use std::sync::Arc;

use pasver_certificates::{Guide, Sort, Symbol, Table, Term};
use rustc_hash::FxHashMap;

use crate::approximate::Approximated;
use crate::axioms::Axioms;
use crate::constructors::{Member, Variant};
use crate::functions::Definition;
use crate::lexer::{Result, Token};
use crate::operators::{ARRAYS, CORE, INTEGERS, Operator};
use crate::sorts::{Family, Form, Head, Origin};
use crate::{Label, MAX_ARGUMENTS};

/// What a name in a term stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Term(Term),
    Operator(Operator),
    Function(Symbol),
    /// An index into the definitions.
    Definition(usize),
    Member(Member),
    Approximated(Approximated),
}

/// A meaning, and the number of the binder that gave it; 0 for a global name.
pub type Binding = Option<(Meaning, usize)>;

/// Which theories have their names.
#[derive(Clone, Copy, Default)]
pub struct Logic {
    pub has_integers: bool,
    /// A logic of the reals alone has the operators of the integers, but its numerals are reals.
    pub has_real_numerals: bool,
    pub has_arrays: bool,
    /// Reals, bit-vectors, floating point and strings.
    pub has_others: bool,
}

/// An assertion, or a literal of `check-sat-assuming`.
pub struct Premise {
    pub formula: Term,
    pub name: Option<String>,
}

/// The lengths of the lists that `pop` cuts.
#[derive(Clone, Copy, Default)]
struct Mark {
    assertions: usize,
    guides: usize,
    labels: usize,
    symbols: usize,
    names: usize,
    sort_names: usize,
}

#[derive(Default)]
pub struct Context {
    pub table: Table,
    /// Whether the table holds anything that a unit must not: a bound variable that is not yet in
    /// its closure, or a popped term; or a sort that a query must look for.
    pub needs_copying: bool,
    pub logic: Logic,
    pub has_logic: bool,
    /// The option `:global-declarations`.
    pub keeps_declarations: bool,
    /// The arguments of all terms made so far.
    arguments_made: usize,

    /// Each name's index into `bindings`.
    slots: FxHashMap<Box<str>, usize>,
    pub bindings: Vec<Binding>,
    /// Each sort's name, with the number of its parameters.
    pub sorts: FxHashMap<Box<str>, (usize, Form)>,
    pub definitions: Vec<Definition>,
    pub families: Vec<Family>,
    /// The datatypes that are being declared in the older syntax of z3.
    pub unfinished: std::ops::Range<usize>,
    pub origins: FxHashMap<Sort, Origin>,
    pub named_sorts: FxHashMap<Origin, Sort>,
    pub real: Option<Sort>,
    /// The constructors of each datatype's instance.
    pub variants: FxHashMap<Sort, Arc<[Variant]>>,
    pub axioms: FxHashMap<Sort, Arc<Axioms>>,
    /// The symbols that the reader makes up, by name, arguments and result.
    pub made_symbols: FxHashMap<(String, Vec<Sort>, Sort), Symbol>,

    pub assertions: Vec<Premise>,
    /// The literals of the last query.
    pub assumed: Vec<Premise>,
    pub guides: Vec<Guide>,
    pub labels: Vec<Label>,
    /// The declared symbols: those that `pop` takes back, and those that it does not.
    pub symbols: Vec<Symbol>,
    pub global_symbols: Vec<Symbol>,
    names: Vec<usize>,
    sort_names: Vec<Box<str>>,
    /// Each `push`, with how many of its levels are left.
    levels: Vec<(Mark, u32)>,
}

impl Context {
    pub fn enter_logic(&mut self, logic: Logic) {
        (self.has_logic, self.logic) = (true, logic);
        let sorts = [
            ("Bool", 0, Head::Sort(Sort::BOOL), true),
            ("Int", 0, Head::Sort(Sort::INT), logic.has_integers),
            ("Array", 2, Head::Array, logic.has_arrays),
        ];
        for (name, arity, head, _) in sorts.into_iter().filter(|sort| sort.3) {
            (self.sorts).insert(name.into(), (arity, Form::generic(head, arity)));
        }
        let theories = [
            (CORE, true),
            (INTEGERS, logic.has_integers),
            (ARRAYS, logic.has_arrays),
        ];
        let operators = theories.iter().filter(|it| it.1).flat_map(|it| it.0);
        let operators = operators.map(|&(name, operator)| (name, Meaning::Operator(operator)));
        let truths = [("true", Term::TRUE), ("false", Term::FALSE)];
        for (name, meaning) in operators.chain(truths.map(|it| (it.0, Meaning::Term(it.1)))) {
            let slot = self.slot(name);
            self.bindings[slot] = Some((meaning, 0));
        }
    }

    pub fn slot(&mut self, name: &str) -> usize {
        self.slots.get(name).copied().unwrap_or_else(|| {
            self.slots.insert(name.into(), self.bindings.len());
            self.bindings.push(None);
            self.bindings.len() - 1
        })
    }

    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        Some(self.bindings[*self.slots.get(name)?]?.0)
    }

    /// Gives a global name its meaning. It may not be in use, globally or in a binder.
    pub fn introduce(&mut self, name: Token, meaning: Meaning) -> Result<()> {
        let slot = self.slot(name.text);
        if self.bindings[slot].replace((meaning, 0)).is_some() {
            return Err(name.blamed("is already declared"));
        }
        if !self.keeps_declarations {
            self.names.push(slot);
        }
        Ok(())
    }

    pub fn introduce_sort(&mut self, name: Token, arity: usize, form: Form) -> Result<()> {
        if self.sorts.insert(name.text.into(), (arity, form)).is_some() {
            return Err(name.fault(format!("the sort {} is already declared", name.quoted())));
        }
        if !self.keeps_declarations {
            self.sort_names.push(name.text.into());
        }
        Ok(())
    }

    /// Counts arguments against the limit.
    pub fn spend(&mut self, head: Token, arguments: usize) -> Result<()> {
        self.arguments_made = self.arguments_made.saturating_add(arguments);
        if self.arguments_made > MAX_ARGUMENTS {
            let message = format!("the script expands to more than {MAX_ARGUMENTS} arguments");
            return Err(head.fault(message));
        }
        Ok(())
    }

    pub fn premises(&self) -> impl Iterator<Item = &Premise> {
        self.assertions.iter().chain(&self.assumed)
    }

    pub fn push(&mut self, count: u32) {
        let mark = Mark {
            assertions: self.assertions.len(),
            guides: self.guides.len(),
            labels: self.labels.len(),
            symbols: self.symbols.len(),
            names: self.names.len(),
            sort_names: self.sort_names.len(),
        };
        if count > 0 {
            self.levels.push((mark, count));
        }
    }

    pub fn pop(&mut self, command: Token, mut count: u32) -> Result<()> {
        while count > 0 {
            let Some((mark, levels)) = self.levels.pop() else {
                return Err(command.blamed("takes back more levels than were pushed"));
            };
            self.go_back(mark);
            self.push(levels.saturating_sub(count));
            count = count.saturating_sub(levels);
        }
        Ok(())
    }

    pub fn reset_assertions(&mut self) {
        self.levels.clear();
        self.go_back(Mark::default());
    }

    fn go_back(&mut self, mark: Mark) {
        self.needs_copying = true;
        self.assertions.truncate(mark.assertions);
        self.guides.truncate(mark.guides);
        self.labels.truncate(mark.labels);
        self.symbols.truncate(mark.symbols);
        for slot in self.names.drain(mark.names..) {
            self.bindings[slot] = None;
        }
        for name in self.sort_names.drain(mark.sort_names..) {
            self.sorts.remove(&name);
        }
    }
}
