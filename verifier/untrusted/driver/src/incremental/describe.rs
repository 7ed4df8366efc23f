//! What is known of the variable, routine or loop at a place.

use pasver_semantics::{Assertion, BlockId, Expr, Loop, Origin, Place, Statement, StatementKind};
use pasver_semantics::{TypeId, VariableId, VariableKind};
use pasver_syntax::Span;
use pasver_vcgen::Loaded;

use super::kept::written_units;
use crate::explain::inferred::is_inferred;

/// One written or inferred clause.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clause {
    /// The word that introduces it, such as `entry` or `state`.
    pub word: &'static str,
    /// Its expression.
    pub text: String,
    /// Whether inference has found it.
    pub is_inferred: bool,
    /// The routine's heading or the loop's first keyword.
    pub owner: Span,
}

/// A variable, a routine or a loop.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Description {
    /// The word that names it, or the loop's first keyword.
    pub span: Span,
    /// Its declaration in short; empty for a loop.
    pub declaration: String,
    /// The values of a variable's type, if that is ordinal and has a name.
    pub range: Option<String>,
    /// For a variable, those that mention it: of the routine, and of the loops around the place.
    pub clauses: Vec<Clause>,
    /// For a variable, its name and the heading of the unit in which it was met.
    pub variable: Option<(String, Span)>,
    /// For a routine, its heading.
    pub heading: Option<Span>,
}

/// The innermost unit whose text holds the place.
pub fn block_at(loaded: &Loaded, at: Span) -> BlockId {
    let holds = |&block: &BlockId| {
        let it = &loaded.program[block];
        it.heading.to(it.end).holds(at) && block != BlockId::MAIN
    };
    let around = written_units(loaded).filter(holds);
    let innermost = around.max_by_key(|&it| loaded.program[it].heading.start);
    innermost.unwrap_or(BlockId::MAIN)
}

pub fn describe(loaded: &Loaded, offset: u32) -> Option<Description> {
    let word = word_at(loaded, offset)?;
    let (program, name) = (&loaded.program, loaded.sources.text(word));
    let block = block_at(loaded, word);
    let statements = Statement::all_within(&program[block].body);
    let loops = statements
        .iter()
        .filter_map(|statement| match &statement.kind {
            StatementKind::Loop(it) if statement.span.holds(word) => Some(&**it),
            _ => None,
        });
    let loops = Vec::from_iter(loops);
    let mut found = Description {
        span: word,
        ..Description::default()
    };
    if let Some(it) = loops.iter().find(|it| it.keyword.holds(word)) {
        found.clauses = of_loop(loaded, it, &|_| true);
    } else if let Some(routine) = routine_at(loaded, &statements, word) {
        found.declaration = signature(loaded, routine);
        found.clauses = of_contract(loaded, routine, &|_| true);
        found.heading = Some(program[routine].heading);
    } else {
        let (variable, part) = variable_at(loaded, block, &statements, word)?;
        let (shown, ty) = match part {
            Some(place) => (loaded.sources.text(place.span), place.ty),
            None => (name, program[variable].ty),
        };
        let mentions = |it: &Expr| program.mentions(it).contains(&variable);
        found.declaration = format!("{shown}: {}", program.types.show(ty));
        found.range = range(loaded, ty);
        found.clauses = of_contract(loaded, block, &mentions);
        for it in &loops {
            found.clauses.extend(of_loop(loaded, it, &mentions));
        }
        found.variable = Some((shown.to_owned(), program[block].heading));
    }
    Some(found)
}

fn word_at(loaded: &Loaded, offset: u32) -> Option<Span> {
    let (file, at) = loaded.sources.range(Span {
        start: offset,
        end: offset,
    });
    let file = &loaded.sources.files()[file];
    let is_in_word = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let (before, after) = file.text.split_at_checked(at.start)?;
    let start = before.trim_end_matches(is_in_word).len();
    let end = file.text.len() - after.trim_start_matches(is_in_word).len();
    (start < end).then(|| Span {
        start: file.base + start as u32,
        end: file.base + end as u32,
    })
}

/// The routine that is called at the word, or whose heading it is in.
fn routine_at(loaded: &Loaded, statements: &[&Statement], word: Span) -> Option<BlockId> {
    let (program, name) = (&loaded.program, loaded.sources.text(word));
    let has_name = |block: BlockId| {
        let last = program[block].name.rsplit('.').next();
        last.is_some_and(|it| it.eq_ignore_ascii_case(name))
    };
    let calls = statements.iter().flat_map(|it| it.calls());
    let mut callees = calls.filter(|it| it.span.holds(word)).map(|it| it.callee);
    let is_headed = |&it: &BlockId| program[it].heading.holds(word);
    let is_users = |&it: &BlockId| !matches!(program[it].origin, Origin::Library);
    let called = callees.find(|&it| has_name(it));
    called.or_else(|| program.block_ids().filter(is_users).find(is_headed))
}

/// The variable that the word names, and the part of it if the word is a field.
fn variable_at<'a>(
    loaded: &'a Loaded,
    block: BlockId,
    statements: &[&'a Statement],
    word: Span,
) -> Option<(VariableId, Option<&'a Place>)> {
    let (program, name) = (&loaded.program, loaded.sources.text(word));
    let mut places = Vec::new();
    for statement in statements.iter().filter(|it| it.span.holds(word)) {
        if let StatementKind::Assign(target, _) = &statement.kind {
            places.push(target);
        }
        places.extend(statement.operands().into_iter().flat_map(|it| it.places()));
    }
    places.extend(
        program
            .assertions_of(block)
            .into_iter()
            .flat_map(|it| it.places()),
    );
    let has_name = |it: VariableId| program[it].name.eq_ignore_ascii_case(name);
    let is_at_word = |it: &&&Place| {
        it.span.start == word.start
            && (it.span == word && it.path.is_empty() || has_name(it.variable))
    };
    if let Some(place) = places.iter().find(is_at_word) {
        return Some((place.variable, None));
    } else if let Some(part) = places.iter().find(|it| it.span.end == word.end) {
        return Some((part.variable, Some(part)));
    }
    // The tree has no place for a declaration, the counter of a FOR or a pointer that is followed.
    let is_declared = |&it: &VariableId| program[it].span.holds(word) && has_name(it);
    let is_in_code = statements.iter().any(|it| it.span.holds(word));
    let visible = |scope| {
        let mut all = program.variable_ids();
        all.find(|&it| {
            program[it].owner == scope && has_name(it) && program[it].kind != VariableKind::Bound
        })
    };
    let declared = program.variable_ids().find(is_declared);
    let found = declared.or_else(|| {
        program
            .ancestors(block)
            .filter(|_| is_in_code)
            .find_map(visible)
    });
    Some((found?, None))
}

fn range(loaded: &Loaded, ty: TypeId) -> Option<String> {
    let types = &loaded.program.types;
    types.family(ty).filter(|_| !types.is_boolean(ty))?;
    Some(types.show_range(ty)).filter(|it| *it != types.show(ty))
}

fn signature(loaded: &Loaded, block: BlockId) -> String {
    let (program, routine) = (&loaded.program, &loaded.program[block]);
    let parameter = |&id: &VariableId| {
        let it = &program[id];
        let is_var = it.kind == VariableKind::VarParameter;
        let prefix = if is_var { "var " } else { "" };
        format!("{prefix}{}: {}", it.name, program.types.show(it.ty))
    };
    let mut text = routine.name.clone();
    if !routine.parameters.is_empty() {
        text += &format!(
            "({})",
            Vec::from_iter(routine.parameters.iter().map(parameter)).join("; ")
        );
    }
    if let Some(result) = routine.result {
        text += &format!(": {}", program.types.show(program[result].ty));
    }
    text
}

fn listed<'a>(
    loaded: &Loaded,
    owner: Span,
    clauses: impl Iterator<Item = (&'static str, &'a Assertion)>,
    is_wanted: &dyn Fn(&Expr) -> bool,
) -> Vec<Clause> {
    let clause = |(word, it): (_, &Assertion)| Clause {
        word,
        text: Vec::from_iter(loaded.sources.text(it.span).split_whitespace()).join(" "),
        is_inferred: is_inferred(loaded, it),
        owner,
    };
    clauses.filter(|it| is_wanted(it.1)).map(clause).collect()
}

fn of_contract(loaded: &Loaded, block: BlockId, is_wanted: &dyn Fn(&Expr) -> bool) -> Vec<Clause> {
    let (heading, contract) = (
        loaded.program[block].heading,
        &loaded.program[block].contract,
    );
    let lists = [
        ("entry", &contract.entry),
        ("exit", &contract.exit),
        ("effect", &contract.effect),
        ("invariant", &contract.invariant),
    ];
    let clauses = (lists
        .into_iter()
        .flat_map(|(word, all)| all.iter().map(move |it| (word, it))))
    .chain(contract.abrupt.iter().map(|it| ("abrupt", &it.1)))
    .chain(contract.depth.iter().map(|it| ("depth", it)));
    listed(loaded, heading, clauses, is_wanted)
}

fn of_loop(loaded: &Loaded, it: &Loop, is_wanted: &dyn Fn(&Expr) -> bool) -> Vec<Clause> {
    let measure = it.any_measure().map(|it| ("measure", it.1.value()));
    let clauses = it.any_state().map(|it| ("state", it)).chain(measure);
    listed(loaded, it.keyword, clauses, is_wanted)
}
