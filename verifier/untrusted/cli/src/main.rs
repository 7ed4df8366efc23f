//! The `pasver` command. Nothing here is trusted: it says "verified" only after the checker has
//! accepted the bytes that it writes.

mod arguments;
mod batch;
mod cache;
mod certify;
mod explain;
mod files;
mod finding;
mod inference;
mod load;
mod progress;
mod report;
mod run;
mod show;
mod smt;
mod terminal;
mod units;
mod vacuity;
mod vc_log;
mod vcs;
mod verify;

use std::process::ExitCode;

use pasver_syntax::limits::STACK_BYTES;

use arguments::{Arguments, Command};

/// With the system's allocator, a fifth of a run on many small units goes to allocation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The exit statuses, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Verified = 0,
    Failed = 1,
    Rejected = 2,
    Fault = 3,
}

/// An error that belongs to no line.
struct Stop {
    status: Status,
    kind: &'static str,
    message: String,
}

impl Stop {
    fn rejected(kind: &'static str, message: String) -> Stop {
        let status = Status::Rejected;
        Stop {
            status,
            kind,
            message,
        }
    }

    fn fault(message: String) -> Stop {
        let (status, kind) = (Status::Fault, "internal");
        Stop {
            status,
            kind,
            message,
        }
    }
}

fn main() -> ExitCode {
    let arguments = Arguments::from_command_line();
    // The front end recurses on nesting, up to a limit that this stack is sized for.
    let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
    let status = match worker
        .spawn(move || run(&arguments))
        .map(|thread| thread.join())
    {
        Ok(Ok(status)) => status,
        Ok(Err(_panic)) => terminal::fail(
            Status::Fault,
            "internal fault; please report it with the input",
        ),
        Err(error) => terminal::fail(Status::Rejected, &format!("cannot start a thread: {error}")),
    };
    ExitCode::from(status as u8)
}

fn run(arguments: &Arguments) -> Status {
    match &arguments.command {
        None => batch::command(&arguments.verify),
        Some(Command::Completions { shell }) => arguments::print_completions(*shell),
        Some(Command::Run(options)) => run::command(options),
        Some(Command::Show(show)) => show::command(show),
        Some(Command::Smt(options)) => smt::command(options),
        Some(Command::Vcs(options)) => vcs::command(options),
    }
}
