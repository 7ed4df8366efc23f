//! End-to-end tests of the `pasver` command.

mod programs;
mod support;
mod trust;
