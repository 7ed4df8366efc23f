//! What a client chooses for a dialogue.

use std::io::Read;
use std::path::PathBuf;
use std::time::Duration;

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
