//! A client that speaks to the server over pipes.

mod actions;
mod client;
mod conversation;
mod diagnostics;
mod edits;
mod files;
mod hover;
mod programs;
