//! `pasver lsp`.

use pasver_driver::cause;
use pasver_lsp::Ending;

use crate::status::Status;
use crate::terminal::{self, Output};

pub fn command(out: &mut Output) -> Status {
    match pasver_lsp::serve(std::io::stdin(), out) {
        Ok(Ending::Orderly) => Status::Success,
        Err(error) if !out.has_failed() => terminal::fail(
            Status::Rejected,
            &format!("cannot serve: {}", cause(&error)),
        ),
        // The protocol asks for this status. `out` tells of a failed write itself.
        Ok(Ending::Abrupt) | Err(_) => Status::Failed,
    }
}
