//! `pasver smt --why3-config`: the entry that makes this program a prover of Why3.

use pasver_driver::cause;

use crate::status::Status;
use crate::terminal::{self, Output};

/// This driver keeps patterns. Unlike later ones for z3, it gives strings their axioms.
const DRIVER: &str = "z3_440";

pub fn print_config(out: &mut Output) -> Status {
    let program = match std::env::current_exe() {
        Ok(program) => program,
        Err(error) => {
            let message = format!("cannot find this program's path: {}", cause(&error));
            return terminal::fail(Status::Rejected, &message);
        }
    };
    // Why3 splits a command into words, and has its own meaning for `%`.
    let is_plain = |path: &&str| !path.contains(|c: char| c.is_control() || "\"'\\%".contains(c));
    let Some(path) = program.to_str().filter(is_plain) else {
        let message = format!("Why3 cannot start a program at `{}`", program.display());
        return terminal::fail(Status::Rejected, &message);
    };
    let is_solver = program.file_stem().is_some_and(|name| name == "pasver-smt");
    let subcommand = if is_solver { "" } else { " smt" };
    out.print(&format!(
        "[prover]\n\
         name = \"pasver\"\n\
         version = \"{}\"\n\
         command = \"'{path}'{subcommand} --total-time %t %f\"\n\
         driver = \"{DRIVER}\"\n",
        env!("CARGO_PKG_VERSION"),
    ));
    Status::Success
}
