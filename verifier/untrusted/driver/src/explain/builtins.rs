//! Plain words for what the library routines behind the built-in ones require.

use pasver_semantics::{BlockId, Origin, Program};

/// The routines, a part of their clause, and what that clause says. The first that fits counts.
const REQUIREMENTS: &[(&str, &str, &str)] = &[
    (
        "CheckInOutRes",
        "InOutRes",
        "`IOResult` has taken any earlier failure",
    ),
    (
        "Eof Eoln FilePos FileSize",
        "pending",
        "`IOResult` has taken any earlier failure",
    ),
    (
        "Works",
        "Uninitialised",
        "the file variable has been set up by `Assign`",
    ),
    ("Works Assign", "Standard", "the file is no standard file"),
    ("Reset", "needsItem", "the file is not empty"),
    (
        "Reset Rewrite Append",
        "f.mode",
        "the file has a name; in mode iso a global one gets it from `rewrite`",
    ),
    ("Read", "isNumber", "the text holds a number here"),
    (
        "Eoln Buffer Read Get",
        "f.position",
        "the file is not at its end",
    ),
    (
        "BufferIndex",
        "f.mode",
        "the file is being written, or is being read and is not at its end",
    ),
    (
        "Eof Eoln Buffer Read Get",
        "f.mode",
        "the file is open for reading",
    ),
    (
        "Write SetBuffer Put PutItem",
        "f.mode",
        "the file is open for writing",
    ),
    ("Put", "hasBuffer", "the file's buffer is defined"),
    ("Seek", "position", "the position lies within the file"),
    ("Close Seek FilePos FileSize", "f.mode", "the file is open"),
    ("Erase", "f.mode", "the file has a name and is closed"),
    (
        "CountItems",
        "bytes",
        "the bytes are a whole number of elements",
    ),
    (
        "Dispose",
        "tagsOf",
        "`dispose` gives as many tags as `new` did",
    ),
    (
        "SetTag",
        "isAsNew",
        "the cell keeps the variant that `new` gave it",
    ),
    (
        "UseWholeCell",
        "tagsOf",
        "a cell that is used whole was made without tags",
    ),
];

pub fn requirement(program: &Program, callee: BlockId, clause: &str) -> Option<&'static str> {
    let routine = &program[callee];
    let fits = |it: &&(&str, &str, &str)| {
        it.0.split(' ').any(|name| name == routine.name) && clause.contains(it.1)
    };
    let found = REQUIREMENTS.iter().find(fits);
    found
        .filter(|_| matches!(routine.origin, Origin::Library))
        .map(|it| it.2)
}
