//! The `pasver` command. It reads arguments, calls `pasver-driver` and prints what that returns.

mod arguments;
mod batch;
mod lsp;
mod pages;
mod paths;
mod progress;
mod renew;
mod report;
mod run;
mod show;
mod smt;
mod solver_words;
mod status;
mod terminal;
mod vcs;
mod why3;

use std::process::ExitCode;

use clap::CommandFactory;

use arguments::{Arguments, Command};
use status::Status;
use terminal::Output;

/// With the system's allocator, a fifth of a run on many small units goes to allocation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    pages::keep_small();
    let status = std::panic::catch_unwind(|| {
        let mut out = Output::default();
        let status = run(&mut out);
        out.finish(status)
    });
    let fault = |_| {
        terminal::fail(
            Status::Fault,
            "internal fault; please report it with the input",
        )
    };
    ExitCode::from(status.unwrap_or_else(fault) as u8)
}

fn run(out: &mut Output) -> Status {
    let arguments = match Arguments::from_command_line() {
        Ok(arguments) => arguments,
        Err(usage) if usage.use_stderr() => {
            let _ = usage.print();
            return Status::Rejected;
        }
        Err(help) => {
            out.print(&help.render().ansi().to_string());
            return Status::Success;
        }
    };
    match &arguments.command {
        None => batch::command(&arguments.verify, out),
        Some(Command::Completions { shell }) => print_completions(*shell, out),
        Some(Command::Lsp { .. }) => lsp::command(out),
        Some(Command::Renew(options)) => renew::command(options, out),
        Some(Command::Run(options)) => run::command(options, out),
        Some(Command::Show(options)) => show::command(options, out),
        Some(Command::Smt(options)) => smt::command(options, out),
        Some(Command::Vcs(options)) => vcs::command(options, out),
    }
}

fn print_completions(shell: clap_complete::Shell, out: &mut Output) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "pasver", &mut script);
    out.print(&String::from_utf8_lossy(&script));
    Status::Success
}
