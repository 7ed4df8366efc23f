//! `pasver vcs`: writes a program's goals as SMT-LIB, for a second opinion from another solver.

use pasver_driver::{Exported, Settings, export_goals};

use crate::arguments::Vcs;
use crate::progress::{self, Detail};
use crate::status::Status;
use crate::terminal::Output;
use crate::{paths, report};

pub fn command(options: &Vcs, out: &mut Output) -> Status {
    let folder = &options.smtlib;
    let program = paths::program(&options.file, &options.rules, &options.compiler);
    let exported = program.and_then(|program| {
        progress::during(Detail::Bar, |control| {
            export_goals(&program, folder, &Settings::default(), control)
        })
    });
    match exported {
        Ok(Exported { units, goals, .. }) => {
            let folder = folder.display();
            out.say(&format!("wrote to {folder}: units {units}, goals {goals}"));
            Status::Success
        }
        Err(refused) => report::refuse(&refused, out),
    }
}
