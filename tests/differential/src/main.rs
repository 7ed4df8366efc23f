//! The long mode.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use pasver_differential::{Style, Tally, campaign, generate};

/// Progress is reported after this many programs.
const BATCH: u64 = 2_000;

/// Compares the verifier with the interpreter on random programs.
#[derive(Parser)]
struct Arguments {
    /// How many programs to test
    #[arg(long, default_value_t = 100_000)]
    count: u64,

    /// The number of the first one
    #[arg(long, default_value_t = 0)]
    first: u64,

    /// Write loops without STATE and MEASURE
    #[arg(long)]
    bare_loops: bool,

    /// How many programs to test at once [default: the number of processors]
    #[arg(long)]
    jobs: Option<NonZeroUsize>,

    /// Save the programs that show a disagreement in this folder
    #[arg(long, value_name = "DIR")]
    save: Option<PathBuf>,

    /// Only print the first program
    #[arg(long)]
    print: bool,
}

fn main() -> std::io::Result<ExitCode> {
    let arguments = Arguments::parse();
    let style = Style {
        bare_loops: arguments.bare_loops,
    };
    if arguments.print {
        print!("{}", generate(arguments.first, style).source());
        return Ok(ExitCode::SUCCESS);
    }
    let jobs = arguments
        .jobs
        .map_or_else(std::thread::available_parallelism, Ok)?;
    let (end, mut total) = (
        arguments.first.saturating_add(arguments.count),
        Tally::default(),
    );
    for start in (arguments.first..end).step_by(BATCH as usize) {
        let tally = campaign(
            start..end.min(start.saturating_add(BATCH)),
            style,
            jobs.get(),
        );
        for it in &tally.disagreements {
            println!("program {}: {}", it.seed, it.complaint);
            if let Some(folder) = &arguments.save {
                std::fs::create_dir_all(folder)?;
                std::fs::write(folder.join(format!("{}.pf", it.seed)), &it.source)?;
            }
        }
        total.merge(tally);
        let (programs, verified) = (total.count("programs"), total.count("programs verified"));
        eprintln!("{programs} programs, {verified} verified");
    }
    for (name, count) in &total.counts {
        println!("{count:>10} {name}");
    }
    println!("{:>10} disagreements", total.disagreements.len());
    Ok(ExitCode::from(u8::from(!total.disagreements.is_empty())))
}
