//! `pasver FILE…`: one round over the programs, or with `--watch` a round after each change.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Duration;

use pasver_syntax::limits::STACK_BYTES;

use crate::arguments::Verify;
use crate::files::{self, Reader};
use crate::report::Printer;
use crate::{Status, terminal, verify};

/// Comparing contents at this interval works on every file system and with every editor.
const WATCH_INTERVAL: Duration = Duration::from_millis(200);

pub fn command(options: &Verify) -> Status {
    if let Err(problem) = distinct_certificates(options) {
        return terminal::fail(Status::Rejected, &problem);
    }
    let threads = rayon::ThreadPoolBuilder::new().num_threads(options.jobs.map_or(0, usize::from));
    match threads.stack_size(STACK_BYTES).use_current_thread().build() {
        Ok(pool) => pool.install(|| rounds(options)),
        Err(error) => terminal::fail(Status::Rejected, &format!("cannot start threads: {error}")),
    }
}

fn distinct_certificates(options: &Verify) -> Result<(), String> {
    let mut writers: BTreeMap<PathBuf, &PathBuf> = BTreeMap::new();
    for program in &options.files {
        let target = options.certificate_path(program);
        if let Some(other) = writers
            .insert(target.clone(), program)
            .filter(|&other| other != program && !files::is_same_file(other, program))
        {
            let (first, second, target) = (other.display(), program.display(), target.display());
            return Err(format!(
                "`{first}` and `{second}` would both write `{target}`; verify them one by one, with -o"
            ));
        }
    }
    Ok(())
}

fn rounds(options: &Verify) -> Status {
    loop {
        let (mut printer, mut reader) = (Printer::new(options.format), Reader::default());
        let mut worst = Status::Verified;
        for program in &options.files {
            let report = verify::program(program, options, &mut reader);
            worst = worst.max(report.status);
            printer.add(&report);
        }
        match printer.finish() {
            Ok(()) if options.watch => terminal::log("Watching for changes; Ctrl-C ends."),
            Ok(()) => return worst,
            // A reader that has gone away changes no verdict.
            Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => return worst,
            Err(error) => {
                return terminal::fail(
                    Status::Rejected,
                    &format!("cannot print the report: {}", files::cause(&error)),
                );
            }
        }
        while !reader.is_outdated() {
            std::thread::sleep(WATCH_INTERVAL);
        }
        // An editor may save in several steps.
        std::thread::sleep(WATCH_INTERVAL / 4);
    }
}
