//! `pasver show`: prints a certificate's statement and proofs.

use std::io::{BufWriter, Write};

use pascheck::MAX_FILE_BYTES;
use pasver_driver::Selection;

use crate::arguments::Show;
use crate::status::Status;
use crate::terminal::Output;
use crate::{paths, terminal};

pub fn command(options: &Show, out: &mut Output) -> Status {
    let bytes = match paths::read(&options.certificate, MAX_FILE_BYTES) {
        Ok((_, bytes)) => bytes,
        Err(stop) => return terminal::stop(&stop),
    };
    let mut selection = Selection::default();
    selection.unit = options.unit.clone();
    selection.line = options.line;
    selection.goal = options.goal;
    selection.omits_proofs = options.statement;
    let shown = {
        let mut buffer = BufWriter::new(&mut *out);
        let shown = pasver_driver::show(&bytes, &selection, &mut buffer);
        // The output itself keeps the cause of a failed write, and reports it in the end.
        let _ = buffer.flush();
        shown
    };
    match shown {
        Err(stop) if stop.kind != "io" => {
            let name = options.certificate.display();
            terminal::fail(stop.verdict.into(), &format!("{name}: {stop}"))
        }
        _ => Status::Success,
    }
}
