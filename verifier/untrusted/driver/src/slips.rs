//! What to write instead, where a rejected text is right in another language.

use pasver_syntax::{Diagnostic, Sources};

const NO_BITS: &str = "Pascal-F has no bit operators: take bits apart with `div` and `mod`, as in `x mod 16` for `x and 15`, or use a set";
const NO_DEFAULT: &str = "CASE has no default arm: list the other labels, or write `if e in [a, b] then case e of … end else …`";
const AND_THEN: &str = "`and` evaluates both operands; to evaluate `b` only if `a` holds, write `(if a then b else false)`";
const OR_ELSE: &str = "`or` evaluates both operands; to evaluate `b` only if `a` is false, write `(if a then true else b)`";
const RESULT: &str = "a function sets its result by assigning to its own name, and a contract calls the result `return`";

/// Gives the errors of a Pascal-F program better advice, where there is any.
pub fn advise(sources: &Sources, errors: &mut [Diagnostic]) {
    for error in errors {
        let (file, range) = sources.range(error.span);
        let text = &sources.files()[file].text;
        let (before, after) = (&text[..range.start], &text[range.end..]);
        let found = text[range].to_ascii_lowercase();
        let advice = match error.kind {
            "syntax" => hexadecimal(before, &found, after)
                .or_else(|| syntax(before, &found, after).map(str::to_owned)),
            "undeclared" => undeclared(&found, after).map(str::to_owned),
            "type" if is_bit_operand(error, before, after) => {
                Some(format!("{NO_BITS}; to test a number, compare it with 0"))
            }
            _ => None,
        };
        error.help = advice.or(error.help.take());
    }
}

fn is_in_word(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

fn first_word(text: &str) -> &str {
    &text[..text.find(|c| !is_in_word(c)).unwrap_or(text.len())]
}

fn last_word(text: &str) -> &str {
    &text[text.trim_end_matches(is_in_word).len()..]
}

fn hexadecimal(before: &str, found: &str, after: &str) -> Option<String> {
    let digits = match found.strip_prefix('x') {
        Some(digits) if last_word(before) == "0" => digits,
        _ if found == "$" => first_word(after),
        _ => return None,
    };
    let is_number = !digits.is_empty() && digits.chars().all(|c| c.is_ascii_hexdigit());
    is_number.then(|| {
        format!(
            "a hexadecimal number is written `\"{:.20}`",
            digits.to_uppercase()
        )
    })
}

fn syntax(before: &str, found: &str, after: &str) -> Option<&'static str> {
    let previous = last_word(before.trim_end()).to_ascii_lowercase();
    // A foreign word passes for a name, so the error often stands at what follows it.
    let of_previous =
        || foreign_word(&previous).filter(|_| ![":=", ":", ",", ";"].contains(&found));
    Some(match (found, &*previous) {
        ("!", _) if after.starts_with('=') => "inequality is written `<>`",
        ("=", _) if before.ends_with('/') => "inequality is written `<>`",
        ("=", _) if before.ends_with('=') => "equality is written `=`",
        ("!", _) => "negation is written `not`",
        ("&", _) => "conjunction is written `and`, with each comparison in parentheses",
        ("|", _) => "disjunction is written `or`, with each comparison in parentheses",
        ("%", _) => "the remainder is written `mod`",
        ("<", _) | (">", _) if before.ends_with(found) => NO_BITS,
        ("then", "and") => AND_THEN,
        ("else", "or") => OR_ELSE,
        ("return", _) if !after.trim_start().starts_with([':', ',']) => RESULT,
        ("others", _) if after.trim_start().starts_with(':') => NO_DEFAULT,
        _ => return foreign_word(found).or_else(of_previous),
    })
}

fn foreign_word(word: &str) -> Option<&'static str> {
    Some(match word {
        "otherwise" => NO_DEFAULT,
        "and_then" => AND_THEN,
        "or_else" => OR_ELSE,
        "requires" | "require" | "precondition" => {
            "a precondition is written `entry p;`, after the heading"
        }
        "ensures" | "ensure" | "postcondition" => {
            "a postcondition is written `exit p;`, after the heading"
        }
        "decreases" => {
            "a loop takes `measure(e)` after its STATE, and a recursive routine `depth e;`"
        }
        "xor" => "on Booleans, write `a <> b`; Pascal-F has no bit operators",
        "shl" | "shr" => NO_BITS,
        _ => return None,
    })
}

fn undeclared(name: &str, after: &str) -> Option<&'static str> {
    let after = after.trim_start();
    match name {
        "result" => Some(RESULT),
        "default" if after.starts_with(':') && !after.starts_with(":=") => Some(NO_DEFAULT),
        _ => foreign_word(name),
    }
}

/// Whether a connective has an operand that is no Boolean, and no comparison has lost it.
fn is_bit_operand(error: &Diagnostic, before: &str, after: &str) -> bool {
    let previous = last_word(before.trim_end()).to_ascii_lowercase();
    let next = first_word(after.trim_start()).to_ascii_lowercase();
    if !error.message.starts_with("expected `boolean`") {
        false
    } else if ["and", "or", "not"].contains(&&*previous) {
        !meets_comparison(
            after.split_inclusive(|c| !is_in_word(c)),
            ['(', '['],
            [')', ']'],
        )
    } else if ["and", "or"].contains(&&*next) {
        let pieces = before.split_inclusive(|c| !is_in_word(c)).rev();
        let pieces = pieces.take_while(|it| *it != "=" || !is_assignment(before, it));
        !meets_comparison(pieces, [')', ']'], ['(', '['])
    } else {
        false
    }
}

/// Whether this `=` within the text ends a `:=`.
fn is_assignment(text: &str, sign: &str) -> bool {
    text[..sign.as_ptr().addr() - text.as_ptr().addr()].ends_with(':')
}

/// Whether a comparison comes before the expression ends. A piece is a word and one other character.
fn meets_comparison<'a>(
    pieces: impl Iterator<Item = &'a str>,
    opening: [char; 2],
    closing: [char; 2],
) -> bool {
    const ENDS: [&str; 12] = [
        "if", "then", "else", "while", "do", "until", "begin", "end", "entry", "exit", "all",
        "some",
    ];
    let mut depth = 0;
    for piece in pieces {
        let word = first_word(piece).to_ascii_lowercase();
        if depth == 0
            && (ENDS.contains(&&*word) || piece.ends_with([';', ',']) || piece.ends_with(closing))
        {
            return false;
        } else if depth == 0 && (word == "in" || piece.ends_with(['=', '<', '>', '#'])) {
            return true;
        }
        depth += i32::from(piece.ends_with(opening)) - i32::from(piece.ends_with(closing));
    }
    false
}
