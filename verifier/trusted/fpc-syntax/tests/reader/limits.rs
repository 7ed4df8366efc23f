//! Input past the limits is refused, and input within them is read.

use crate::{Input, with_stack};
use pasver_fpc_syntax::Mode;
use pasver_fpc_syntax::limits::*;

fn errors(input: &Input) -> Vec<String> {
    let errors = input.read().1.errors.into_iter();
    errors
        .map(|it| format!("{}: {}", it.kind, it.message))
        .collect()
}

fn errors_of(text: String) -> Vec<String> {
    errors(&Input::new(text, Mode::ObjFpc))
}

/// Each way to nest: before, opener, innermost, closer, after.
const NESTS: [[&str; 5]; 20] = [
    ["begin x := ", "(", "1", ")", " end."],
    ["begin x := ", "[", "1", "]", " end."],
    ["begin x := ", "f(", "1", ")", " end."],
    ["begin x := ", "not ", "a", "", " end."],
    ["begin x := ", "- ", "a", "", " end."],
    ["begin x := ", "", "a", " + a", " end."],
    ["begin x := ", "", "a", "^.b", " end."],
    ["begin ", "begin ", "", " end", " end."],
    ["begin ", "if a then b else ", "c", "", " end."],
    ["begin ", "l: ", "c", "", " end."],
    ["begin ", "try ", "", " finally end", " end."],
    ["type t = ", "array of ", "byte", "", "; begin end."],
    ["type t = ", "record a: ", "byte", " end", "; begin end."],
    [
        "type t = record ",
        "case t of 1: (",
        "",
        ")",
        " end; begin end.",
    ],
    ["type t = ", "specialize g<", "byte", ">", "; begin end."],
    ["const c: t = ", "(a: ", "1", ")", "; begin end."],
    ["", "procedure p; ", "", "begin end; ", "begin end."],
    [
        "procedure p",
        "(procedure q",
        "",
        ")",
        "; forward; begin end.",
    ],
    ["begin {@ ", "proof ", "x := 1", "", " } end."],
    ["begin {@ assert(", "for i: t all ", "p", "", ") } end."],
];

#[test]
fn every_kind_of_nesting_has_its_limit() {
    with_stack(|| {
        for [before, opener, innermost, closer, after] in NESTS {
            let nest = |depth| {
                let (openers, closers) = (opener.repeat(depth), closer.repeat(depth));
                errors_of(format!("{before}{openers}{innermost}{closers}{after}"))
            };
            let refusal = format!("limit: this is nested more than {MAX_NESTING} deep");
            assert_eq!(nest(MAX_NESTING as usize / 2 - 10), [""; 0], "{opener}");
            assert_eq!(nest(50_000), [refusal], "{opener}{closer}");
        }
    });
}

#[test]
fn chains_within_chains_add_up() {
    with_stack(|| {
        let chain = format!("{})", " + a".repeat(1_000));
        let text = format!("begin x := (((a{} end.", chain.repeat(3));
        assert!(errors_of(text)[0].starts_with("limit: this is nested"));
    });
}

#[test]
fn a_text_has_a_limit_on_size_and_on_tokens() {
    let large = format!("{}begin end.", " ".repeat(MAX_SOURCE_BYTES));
    assert_eq!(
        errors_of(large),
        ["limit: the text, with includes and macros, is over 32 MiB"]
    );
    let many = format!("begin {} end.", ";".repeat(MAX_TOKENS));
    assert_eq!(
        errors_of(many),
        ["limit: the module has more than 4000000 tokens"]
    );
}

#[test]
fn includes_that_multiply_are_refused() {
    let mut input = Input::new("begin {$I 0} end.", Mode::Fpc);
    for level in 0..12 {
        let text = format!("{{$I {}}}\n", level + 1).repeat(10);
        input.files.insert(level.to_string(), text.into());
    }
    input.files.insert("12".to_owned(), Vec::new());
    assert_eq!(
        errors(&input),
        ["limit: the module has more than 10000 includes"]
    );
}

#[test]
fn macros_that_multiply_are_refused() {
    let name = |level: usize| format!("{}{level}", "m".repeat(100));
    let mut text = format!("{{$macro on}}{{$define {} := }}", name(12));
    for level in 0..12 {
        let uses = format!("{} ", name(level + 1)).repeat(10);
        text += &format!("{{$define {} := {uses}}}", name(level));
    }
    let errors = errors_of(format!("{text} begin {} end.", name(0)));
    assert_eq!(
        errors,
        ["limit: the text, with includes and macros, is over 32 MiB"]
    );
}

#[test]
fn names_and_conditions_have_a_limit_on_length() {
    let declare = |length| errors_of(format!("var {}: byte; begin end.", "a".repeat(length)));
    assert!(declare(MAX_NAME_BYTES).is_empty());
    assert_eq!(
        declare(MAX_NAME_BYTES + 1),
        ["limit: the name or number has more than 127 characters"]
    );

    assert_eq!(
        errors_of(format!("begin x := {}1 end.", "0".repeat(300))).len(),
        1
    );

    let text = format!("{{$if {}}}{{$endif}} begin end.", "(".repeat(100_000));
    assert_eq!(Input::new(text, Mode::Fpc).read().1.caveats.len(), 1);
}

#[test]
fn errors_stop_at_their_limit() {
    let text = format!("begin {} end.", "x := ;".repeat(10 * MAX_ERRORS));
    assert_eq!(errors_of(text).len(), MAX_ERRORS);
}
