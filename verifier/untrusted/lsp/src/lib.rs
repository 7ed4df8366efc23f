//! The verifier as a language server. `docs/editor.md` is the manual.
//!
//! One thread reads messages, one handles them, and each verification has threads of its own. The
//! handler never waits for a verification: it answers from the latest results, and moves their places
//! into the text as it stands now.

mod answers;
mod client;
mod documents;
mod includers;
mod options;
mod places;
mod programs;
mod protocol;
mod server;
mod text;
mod transport;
mod uri;
mod workspace;

use std::io::{self, BufReader, Read, Write};
use std::sync::mpsc;

pub use server::Ending;
use server::{Event, Server};

/// Serves one client until it sends `exit` or closes the input. An error is a failure to write.
pub fn serve(input: impl Read + Send + 'static, output: &mut dyn Write) -> io::Result<Ending> {
    let (sender, events) = mpsc::channel();
    let received = sender.clone();
    // It is not joined, since a client need not close the input after `exit`.
    std::thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        while let Some(message) = transport::read(&mut input) {
            if received.send(Event::Received(message)).is_err() {
                return;
            }
        }
        let _ = received.send(Event::InputClosed);
    })?;
    Server::new(output, sender).run(&events)
}
