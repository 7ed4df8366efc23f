//! Answering the commands of an SMT-LIB script, each as it arrives.

mod certificate;
mod clock;
mod input;
mod outbox;
mod requests;
mod session;

use std::io::{Read, Write};
use std::path::PathBuf;
use std::time::Duration;

use crate::verdict::Stop;

/// Where the commands come from.
pub enum Input<'a> {
    /// A script that is all there.
    Whole(Vec<u8>),
    /// A pipe or a terminal. All answers are written before each wait for it.
    Stream(&'a mut dyn Read),
}

/// Where the certificate for the `unsat` answers goes. It is checked in any case.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Destination {
    /// It is not saved.
    #[default]
    Nowhere,
    /// This file, which replaces nothing but a certificate or an empty file.
    File(PathBuf),
    /// A new file in this folder. A long dialogue is spread over several.
    Folder(PathBuf),
}

/// How to answer a script.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Dialogue {
    /// What messages and the certificate call the script.
    pub path: PathBuf,
    /// Where the certificate goes.
    pub destination: Destination,
    /// The prover's steps for each query.
    pub budget: Option<u64>,
    /// The time for each query, unless the script sets another.
    pub query_time: Option<Duration>,
    /// The time after which no query is tried any more.
    pub total_time: Option<Duration>,
}

/// What a script's queries were answered.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Replies {
    /// How many got `sat`.
    pub sat: usize,
    /// How many got `unsat`.
    pub unsat: usize,
    /// How many got `unknown`.
    pub unknown: usize,
    /// Why the last of those did, as a sentence.
    pub why_unknown: Option<&'static str>,
}

/// Answers the commands until the script ends, is refused, or `output` fails.
///
/// An `unsat` is written only when the checker has accepted its proof and the certificate is saved.
/// This works on the calling thread, which needs 8 MiB of stack.
pub fn converse(
    dialogue: &Dialogue,
    input: Input,
    output: &mut (dyn Write + Send),
) -> Result<Replies, Stop> {
    session::Session::new(dialogue, output).run(input)
}
