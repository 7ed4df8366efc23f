//! Answering the commands of an SMT-LIB script, each as it arrives.

mod certificate;
mod clock;
mod input;
mod outbox;
mod requests;
mod session;
mod setup;

pub use session::{Replies, converse};
pub use setup::{Destination, Dialogue, Input};
