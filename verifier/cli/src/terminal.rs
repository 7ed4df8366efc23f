//! Writing to the standard streams.

use std::io::Write;

use crate::Status;

/// Prints text that may be styled. A reader that has gone away changes no verdict, so a failed
/// write is ignored.
pub fn print(text: &str) {
    let _ = try_print(text);
}

/// Styles are kept only on a terminal, and not if NO_COLOR is set.
pub fn try_print(text: &str) -> std::io::Result<()> {
    let mut out = anstream::stdout().lock();
    out.write_all(text.as_bytes()).and_then(|()| out.flush())
}

/// Prints a line of plain text on standard error.
pub fn log(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", printable(line));
}

/// Says why the command cannot go on.
pub fn fail(status: Status, message: &str) -> Status {
    log(&format!("pasver: {message}"));
    status
}

/// Whether a character in a user's text could drive the terminal or forge a line.
pub fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text with its unsafe characters escaped.
pub fn printable(text: &str) -> String {
    let escape = |c: char| {
        if is_unsafe(c) {
            c.escape_unicode().to_string()
        } else {
            c.to_string()
        }
    };
    text.chars().map(escape).collect()
}
