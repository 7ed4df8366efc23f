//! What the proof of a Free Pascal program takes on trust, for the auditor.

use std::collections::BTreeSet;

use pasver_semantics::{Block, Origin, Program, SequenceKind, Statement, Type, TypeId};
use pasver_syntax::Span;

use crate::FreePascal;
use crate::elaborate::{Facts, LONGEST};
use crate::restrictions::is_managed;

pub fn of(
    settings: &FreePascal,
    program: &Program,
    facts: &Facts,
) -> Vec<(&'static str, Option<Span>, String)> {
    let written = program
        .blocks
        .iter()
        .filter(|it| !matches!(it.origin, Origin::Library));
    let (mut called, mut types) = (BTreeSet::new(), BTreeSet::<TypeId>::new());
    for statement in written.flat_map(|it| Statement::all_within(&it.body)) {
        let callees = statement.calls().into_iter().map(|it| &program[it.callee]);
        called.extend(
            callees
                .filter(|it| matches!(it.origin, Origin::Library))
                .map(|it| &*it.name),
        );
        for operand in statement.operands() {
            operand.walk(&mut |part| types.extend([part.ty]));
            types.extend(operand.places().iter().map(|it| program[it.variable].ty));
        }
    }
    // Any file may stand for a standard one. Its state is the only record that a model takes.
    let takes_file = |it: &Block| {
        it.parameters
            .iter()
            .any(|&it| matches!(program.types[program[it].ty], Type::Record { .. }))
    };
    let is_called =
        |it: &&Block| matches!(it.origin, Origin::Library) && called.contains(&*it.name);
    let has_files = program.blocks.iter().filter(is_called).any(takes_file);
    let mut all = Vec::new();
    let mut add = |kind, applies: bool, text: &str| {
        all.extend(applies.then(|| (kind, None, text.to_owned())))
    };
    add(
        "compiler",
        true,
        "The program is built by Free Pascal 3.2.2 for x86-64 Linux, from these sources and its own units: it runs in the main file's folder, or finds no namesake of them where it runs. It has the recorded options, no other symbols, and at most `-O2`: from `-O3` on, constant propagation changes the types of results. The compiler and its library do what the specification says. The program has one thread, and its stack is large enough.",
    );
    add(
        "termination",
        !settings.proves_termination,
        "Only written MEASUREs and DEPTHs are proved. Any other loop or recursion may run for ever.",
    );
    let is_unbounded = |kind| is_managed(kind) || kind == SequenceKind::Open;
    add(
        "memory",
        !program.heaps.is_empty()
            || types
                .iter()
                .any(|&it| program.types.has_sequence(it, is_unbounded)),
        &format!("There is enough memory, and no string or array grows beyond {LONGEST} elements."),
    );
    add(
        "reals",
        types.iter().any(|&it| program.types.is_real(it)),
        "No real overflows, and none is infinite or not a number. Rounding is to the nearest, and the compiler is not told to rearrange operations on reals.",
    );
    add(
        "input",
        has_files
            || called
                .iter()
                .any(|it| it.starts_with("Read") || it.starts_with("Peek")),
        "Standard input can be read as far as the program reads it, and what is read into a variable is a value of its type. Any text has a number wherever one is read. Under `{$I-}`, or where a handler takes the exception, text may also be no number at all.",
    );
    add(
        "files",
        called
            .iter()
            .any(|it| ["Reset", "Rewrite", "Append", "Erase"].contains(it)),
        "A file can be opened or erased, unless that is tried under `{$I-}` or where a handler takes the exception. That is then an EInOutError, which it is not if the system says `operation not permitted`. One that is open can be read and written, and is changed by nothing else, not even through another variable. Each has a name that is not empty; in mode iso, that of a file in the program's heading comes from the command line. A typed file is a regular one that holds whole items, and in mode iso at least one. The compiler's command line does not turn `{$I}` off.",
    );
    add(
        "output",
        has_files || called.iter().any(|it| it.starts_with("Write")),
        "Standard output can be written.",
    );
    let names = Vec::from_iter(called.iter().copied()).join(", ");
    add(
        "library",
        !called.is_empty(),
        &format!("These library routines meet the contracts of their models: {names}."),
    );
    add(
        "clients",
        // Only a unit has these. Its interface may have methods, which are no public routines.
        !facts.initializations.is_empty(),
        "A client calls a routine of the unit only where its ENTRY holds, with what it reads defined and in range, and by a call that a verified program could make: so a short string that is passed by reference has the parameter's capacity, or as a constant fits it. No two arguments share storage, and none shares it with a variable of the unit or lies in a cell that the routine can get at. No two places that the routine can get at hold one dynamic array. Each pointer is `nil` or has come from `new` for that same pointer type. `InOutRes` is 0, and `FileMode` is unchanged. A client leaves the unit's variables defined and unshared.",
    );
    for &routine in &facts.public_routines {
        let name = |code: &(i128, i128)| {
            let mut classes = facts.classes.iter();
            classes
                .find(|it| it.0.0 == code.0)
                .map_or("EInOutError", |it| &it.1)
        };
        let names = Vec::from_iter(program[routine].escapes.iter().map(name)).join(", ");
        let text = format!(
            "A client handles what `{}` may raise: {names}.",
            program[routine].name
        );
        all.extend((!names.is_empty()).then_some((
            "exceptions",
            Some(program[routine].heading),
            text,
        )));
    }
    all
}
