//! Writing to the standard streams.

use std::io::{self, ErrorKind, Write};

use anstream::AutoStream;
use pasaudit::output::standard;
use pasaudit::render::visible;
use pasver_driver::{Stop, cause};

use crate::status::Status;

/// Standard output. All commands print through it, so that none can overlook a failed write.
#[derive(Default)]
pub struct Output {
    /// After a failure nothing more is written.
    failure: Option<io::Error>,
}

impl Output {
    /// Prints text that may be styled. Styles are kept only on a terminal, and not if NO_COLOR is
    /// set.
    pub fn print(&mut self, text: &str) {
        self.send(standard().map(AutoStream::auto), text.as_bytes());
    }

    /// Prints a line of plain text.
    pub fn say(&mut self, line: &str) {
        self.print(&(visible(line) + "\n"));
    }

    fn send(&mut self, stream: io::Result<impl Write>, bytes: &[u8]) {
        if !self.has_failed() {
            let sent = stream.and_then(|mut it| it.write_all(bytes).and_then(|()| it.flush()));
            self.failure = sent.err();
        }
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// The command's status. A reader that has gone away changes no verdict; output that is lost
    /// does.
    pub fn finish(self, status: Status) -> Status {
        match self.failure {
            Some(error) if error.kind() != ErrorKind::BrokenPipe => {
                let message = format!("cannot write to standard output: {}", cause(&error));
                fail(status.max(Status::Rejected), &message)
            }
            _ => status,
        }
    }
}

/// For long plain text. An error only tells the writer to stop; [`Output::finish`] reports it.
impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.send(standard(), bytes);
        match &self.failure {
            None => Ok(bytes.len()),
            Some(error) => Err(error.kind().into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Prints a line of plain text on standard error.
pub fn log(line: &str) {
    let _ = writeln!(io::stderr(), "{}", visible(line));
}

/// Prints text that may be styled on standard error.
pub fn log_styled(text: &str) {
    let _ = AutoStream::auto(io::stderr()).write_all(text.as_bytes());
}

/// Says why the command cannot go on.
pub fn fail(status: Status, message: &str) -> Status {
    log(&format!("pasver: {message}"));
    status
}

pub fn stop(stop: &Stop) -> Status {
    fail(stop.verdict.into(), &stop.message)
}
