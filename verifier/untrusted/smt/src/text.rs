//! A script's own text in a response. It stays on one line, so that it cannot pass for an answer.

const RESERVED: [&str; 8] = ["!", "_", "as", "exists", "forall", "let", "match", "par"];

fn is_simple(character: char) -> bool {
    character.is_ascii_alphanumeric() || "~!@$%^&*_-+=<>.?/".contains(character)
}

fn push_visibly(text: &mut String, character: char) {
    match character.is_control() {
        true => text.extend(character.escape_unicode()),
        false => text.push(character),
    }
}

/// A name from a script, between bars if it needs them. Control characters are escaped.
pub fn symbol_text(name: &str) -> String {
    let starts_well = name.starts_with(|c: char| !c.is_ascii_digit());
    if starts_well && name.chars().all(is_simple) && !RESERVED.contains(&name) {
        return name.to_owned();
    }
    let mut text = "|".to_owned();
    name.chars().for_each(|c| push_visibly(&mut text, c));
    text + "|"
}

/// The reader names an instance such as `(List Int)` by its text, which needs no bars.
pub(crate) fn sort_symbol_text(name: &str) -> String {
    let mut depth = 0;
    for (offset, character) in name.char_indices() {
        match character {
            '(' => depth += 1,
            ')' if depth == 1 && offset + 1 == name.len() => return name.to_owned(),
            ')' if depth > 1 => depth -= 1,
            _ if depth > 0 && (character == ' ' || is_simple(character)) => {}
            _ => break,
        }
    }
    symbol_text(name)
}

/// Well-formed text without its comments and line ends. Control characters in quotes are escaped.
pub fn on_one_line(source: &str) -> String {
    let (mut text, mut quote, mut is_in_comment) = (String::new(), None, false);
    for character in source.chars() {
        if quote.is_some() {
            quote = quote.filter(|&last| last != character);
            push_visibly(&mut text, character);
        } else if is_in_comment || character == ';' || character.is_ascii_whitespace() {
            is_in_comment = (is_in_comment || character == ';') && !"\r\n".contains(character);
            if !text.ends_with(' ') {
                text.push(' ');
            }
        } else {
            quote = Some(character).filter(|&first| first == '"' || first == '|');
            text.push(character);
        }
    }
    text
}
