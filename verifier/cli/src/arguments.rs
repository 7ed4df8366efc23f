//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

const AFTER_HELP: &str = "\
Examples:
  pasver pump.pf                     verify, and write pump.pcert
  pasver pump.pf --format json       print one JSON object
  pascheck pump.pcert                check the certificate again

Exit status: 0 verified, 1 some check is not proved, 2 the input is rejected, 3 internal fault.";

/// Proves that a Pascal-F program has no run-time errors, terminates and meets its contracts,
/// and writes a certificate that pascheck can check.
#[derive(Parser)]
#[command(version, after_help = AFTER_HELP, arg_required_else_help = true)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true)]
pub struct Arguments {
    #[command(flatten)]
    pub verify: Verify,

    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Print a certificate's statement and proofs
    Show(crate::show::Arguments),
}

#[derive(Args)]
pub struct Verify {
    /// The programs to verify
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// Where to write the certificate [default: NAME.pcert in the current folder]
    #[arg(short, long, value_name = "CERT")]
    pub output: Option<PathBuf>,

    /// How to print the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    /// Write a certificate even if some checks are not proved; it lists them as open
    #[arg(long)]
    pub partial: bool,

    /// How many units to prove at once [default: the number of processors]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// How many steps the prover may spend on each check
    #[arg(long, value_name = "STEPS", default_value_t = pasver_prover::Settings::default().budget)]
    pub budget: u64,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// One JSON object for each program, on a line of its own
    Json,
}
