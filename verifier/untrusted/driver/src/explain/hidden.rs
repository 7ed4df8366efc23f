//! The tests that a front end has made up, as for `finally` or for a read that may fail.

use std::collections::BTreeSet;

use pasver_semantics::{Block, Statement, StatementKind};
use pasver_syntax::Span;

/// Such a test has the text of its whole statement, which a written one never has.
pub fn tests<'a>(blocks: impl IntoIterator<Item = &'a Block>) -> BTreeSet<Span> {
    let statements = blocks
        .into_iter()
        .flat_map(|it| Statement::all_within(&it.body));
    let is_hidden =
        |it: &&Statement| matches!(&it.kind, StatementKind::If(test, ..) if test.span == it.span);
    statements.filter(is_hidden).map(|it| it.span).collect()
}
