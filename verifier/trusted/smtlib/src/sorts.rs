//! Sorts, and the commands that name them.

use pasver_certificates::{Sort, SortKind};

use crate::MAX_SORT_SIZE;
use crate::commands::Reader;
use crate::lexer::{Kind, Result, Token};

impl<'a> Reader<'a> {
    pub fn declare_sort(&mut self) -> Result<()> {
        let name = self.lexer.symbol()?;
        if self.lexer.expect(Kind::Numeral, "the arity 0")?.text != "0" {
            return Err(self.lexer.unsupported("the sort with parameters", name));
        }
        let sort = self.unit.table.declare_sort(name.text);
        self.name_sort(name, sort)
    }

    pub fn define_sort(&mut self) -> Result<()> {
        let name = self.lexer.symbol()?;
        self.lexer.open()?;
        if !self.lexer.take_close() {
            return Err(self.lexer.unsupported("the sort with parameters", name));
        }
        let sort = self.sort()?;
        self.name_sort(name, sort)
    }

    fn name_sort(&mut self, name: Token<'a>, sort: Sort) -> Result<()> {
        let is_builtin = self.has_arrays && name.text == "Array";
        if self.sorts.insert(name.text, sort).is_some() || is_builtin {
            let message = format!("the sort {} is already declared", name.quoted());
            return Err(self.fail(name, message));
        }
        Ok(())
    }

    pub fn sort(&mut self) -> Result<Sort> {
        self.sort_within(&mut { MAX_SORT_SIZE })
    }

    /// Each name uses up some of `room`, which therefore bounds the recursion.
    fn sort_within(&mut self, room: &mut usize) -> Result<Sort> {
        let mut name = self.lexer.next()?;
        let is_compound = name.kind == Kind::Open;
        if is_compound {
            name = self.lexer.next()?;
        }
        if is_compound && name.is_reserved("_") {
            let name = self.lexer.symbol()?;
            return Err(self.lexer.unsupported("the sort", name));
        }
        if name.kind != Kind::Symbol {
            return Err(self.lexer.expected("a sort", name));
        }
        let known = self.sorts.get(name.text).copied().filter(|_| !is_compound);
        let Some(rest) = room.checked_sub(known.map_or(1, |sort| self.sort_size(sort))) else {
            let message = format!("a sort may be made of at most {MAX_SORT_SIZE} names");
            return Err(self.fail(name, message));
        };
        *room = rest;
        if is_compound && self.has_arrays && name.text == "Array" {
            let (index, element) = (self.sort_within(room)?, self.sort_within(room)?);
            self.lexer.close()?;
            return Ok(self.unit.table.array_sort(index, element));
        }
        known.ok_or_else(|| {
            let message = format!(
                "the sort {} is not declared, or not in this logic",
                name.quoted()
            );
            self.fail(name, message)
        })
    }

    fn sort_size(&self, sort: Sort) -> usize {
        let parts = self.unit.table.array_parts(sort);
        1 + parts.map_or(0, |(i, e)| self.sort_size(i) + self.sort_size(e))
    }

    /// A sort as a message shows it.
    pub fn sort_name(&self, sort: Sort) -> String {
        match self.unit.table.sort_kind(sort) {
            SortKind::Bool => "Bool".to_owned(),
            SortKind::Int => "Int".to_owned(),
            SortKind::Named(name) => name.escape_debug().to_string(),
            SortKind::Array(i, e) => {
                format!("(Array {} {})", self.sort_name(*i), self.sort_name(*e))
            }
        }
    }
}
