//! The wording of a syntax error: what was expected, and advice.

use crate::token::Token;

const RELATIONS: [&str; 8] = ["=", "<>", "<", "<=", ">", ">=", "in", "implies"];

/// Names whole groups of tokens. A group is known by its first member.
pub fn summarise(expected: &[String]) -> String {
    let operators = ["*", "/", "div", "mod", "and", "+", "-", "or", "[", "(", "."];
    let groups: [(&str, &[&str]); 5] = [
        (
            "a type",
            &[
                "array", "record", "packed", "set", "device", "fixed", "name", "number", "string",
                "(", "[", "+", "-", "not", "return",
            ],
        ),
        (
            "an expression",
            &[
                "number", "name", "string", "(", "[", "+", "-", "not", "return", "if", "for",
            ],
        ),
        (
            "a statement",
            &[
                "while", "name", "begin", "if", "case", "repeat", "for", "with", "proof", "assert",
                "summary", "state", "measure", "init", "raise",
            ],
        ),
        (
            "a declaration",
            &[
                "const",
                "type",
                "value",
                "var",
                "procedure",
                "function",
                "extra",
                "rule",
                "module",
                "monitor",
                "entry",
                "exit",
                "effect",
                "invariant",
                "depth",
                "forward",
                "extern",
            ],
        ),
        ("an operator", &[&operators[..], &RELATIONS[..]].concat()),
    ];
    let mut tokens: Vec<&str> = expected
        .iter()
        .map(|token| token.trim_matches('"'))
        .collect();
    let mut kinds = Vec::new();
    for (name, members) in groups {
        if tokens.contains(&members[0]) {
            tokens.retain(|token| !members.contains(token));
            kinds.push(name.to_owned());
        }
    }
    let quoted = tokens.iter().map(|&token| match token {
        "name" => "a name".to_owned(),
        _ => format!("`{token}`"),
    });
    let all: Vec<String> = quoted.chain(kinds).collect();
    match all.split_last() {
        None => "the end of the file".to_owned(),
        Some((only, [])) => only.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// Advice for the slips that other languages teach. `before` and `after` surround what was found.
pub fn hint(before: &str, found: &str, after: &str, expected: &[String]) -> Option<String> {
    let expects = |token: &str| expected.iter().any(|it| it.trim_matches('"') == token);
    let (before, found) = (before.trim_end(), found.to_ascii_lowercase());
    let previous = before
        .rsplit(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        .next()?;
    let is_reserved = |word: &str| Token::of_word(word) != Token::Identifier;
    let reserved = |word: &str| Some(format!("`{word}` is a reserved word"));
    let is_declared = after.trim_start().starts_with([':', ',', '=']) || expected.len() <= 2;
    let ends_expression = ["*", "then", "do", "end", ")"].into_iter().any(expects);
    let hint = match &*found {
        "=" if expects(":=") => "an assignment is written `:=`",
        ":=" if expects("then") || expects("do") => "a comparison is written `=`",
        ":" | ":=" if is_reserved(previous) => return reserved(previous),
        "else" if expects("end") => "no `;` stands before the ELSE of an IF, and CASE has no ELSE",
        word if is_reserved(word) && expects("name") && is_declared => return reserved(word),
        sign if RELATIONS.contains(&sign) && ends_expression => {
            "comparisons and `implies` do not chain, and bind less tightly than `and` and `or`: put each comparison in parentheses"
        }
        _ if before.ends_with("..") && expects("while") => {
            "a CASE label is one constant, not a range: list the values with commas"
        }
        _ => return None,
    };
    Some(hint.to_owned())
}
