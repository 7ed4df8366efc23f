//! End-to-end tests of the `pasver` command.

mod advice;
mod archive;
mod bugs;
mod cache;
mod contracts;
mod dialogues;
mod docs;
mod encodings;
mod free_pascal;
mod inference;
mod layers;
mod limits;
mod outputs;
mod programs;
mod renew;
mod reports;
mod rules;
mod run;
mod scale;
mod show;
mod smt;
mod stack;
mod support;
mod trust;
mod usage;
mod write_back;
