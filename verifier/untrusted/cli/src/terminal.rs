//! Writing to the standard streams.

use std::io::Write;

use pasaudit::render::visible;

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

/// Prints a line of plain text.
pub fn say(line: &str) {
    print(&(visible(line) + "\n"));
}

/// Prints a line of plain text on standard error.
pub fn log(line: &str) {
    let _ = writeln!(std::io::stderr(), "{}", visible(line));
}

/// Says why the command cannot go on.
pub fn fail(status: Status, message: &str) -> Status {
    log(&format!("pasver: {message}"));
    status
}
