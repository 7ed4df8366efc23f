//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
use pasver_driver::{Mode, PROGRAM_BUDGET, RunSettings, SCRIPT_BUDGET};

const AFTER_HELP: &str = "\
Examples:
  pasver sort.pas                    verify, and write sort.pcert
  pasver app.lpi --baseline b.json   report only what is new in a project
  pasver pump.pf --watch             verify again after each save
  pasver pump.pf --unit start        verify one routine
  pasver *.pf --format sarif         report on several programs, for a code scanner
  pascheck pump.pcert                check the certificate again

Exit status: 0 verified, 1 some check is not proved, 2 the input is rejected, 3 internal fault.";

const AFTER_SMT_HELP: &str = "\
Started under the name pasver-smt, pasver is this command. It also takes what Why3 and Boogie give
a solver: -T:SECONDS for the whole run, -t:MILLISECONDS for each query, -in, -smt2 and NAME=VALUE.

Exit status: 0 all sat or unsat, 1 some unknown, 2 the input is rejected, 3 internal fault.";

/// Proves that a Free Pascal or Pascal-F program has no run-time errors and meets its contracts,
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
    /// Answer an SMT-LIB script or dialogue with sat, unsat or unknown, and certify unsat
    Smt(Smt),
    /// Write a program's goals as SMT-LIB, for other solvers
    Vcs(Vcs),
    /// Execute a program with every check on
    Run(Run),
    /// Print a certificate's statement and proofs
    Show(Show),
    /// Verify a certificate's embedded sources again, and write a certificate of this release
    Renew(Renew),
    /// Serve an editor, by the Language Server Protocol on standard input and output
    Lsp {
        /// Has no effect; some editors add it
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Print a script that completes pasver's arguments in a shell
    Completions {
        /// The shell that will read the script
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Verify {
    /// The programs, units or Lazarus projects to verify
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// Where to write the certificate [default: NAME.pcert in the current folder]
    #[arg(short, long, value_name = "CERT", value_parser = file_to_write())]
    pub output: Option<PathBuf>,

    /// A file of definitions and rules, in Pascal-F or as Rule Builder events; may be repeated
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,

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
    #[arg(long, value_name = "STEPS", default_value_t = PROGRAM_BUDGET)]
    pub budget: u64,

    /// Also infer clauses for loops that have a written STATE
    #[arg(long)]
    pub infer: bool,

    /// Print the inferred clauses of each loop and routine, and where to paste them
    #[arg(long)]
    pub print_inferred: bool,

    /// First add the inferred clauses of each proved unit to FILE itself
    #[arg(long, conflicts_with = "watch")]
    pub write_inferred: bool,

    /// Verify each routine for any caller, and infer no contract
    #[arg(long)]
    pub modular: bool,

    /// Report only the open checks that FILE does not record, and exit with 0 if there are none
    #[arg(long, value_name = "FILE", conflicts_with = "stack_limit")]
    pub baseline: Option<PathBuf>,

    /// Record the open checks in FILE, and exit with 0
    #[arg(long, value_name = "FILE", value_parser = file_to_write())]
    #[arg(conflicts_with_all = ["baseline", "unit", "watch", "stack_limit"])]
    pub write_baseline: Option<PathBuf>,

    /// Also prove a bound on the depth of calls; each recursive routine needs a DEPTH
    #[arg(long)]
    pub stack: bool,
    /// As --stack, in bytes too: FILE has lines `NAME BYTES`, or comes from fpc -al; may be repeated
    #[arg(long, value_name = "FILE")]
    pub frames: Vec<PathBuf>,
    /// Fail if the stack may take more than this
    #[arg(long, value_name = "BYTES", requires = "frames")]
    pub stack_limit: Option<u64>,
    /// Verify only this routine or module, and write no complete certificate
    #[arg(long, value_name = "NAME")]
    pub unit: Option<String>,

    /// Keep proofs in this folder, which programs and jobs may share [default: NAME_d]
    #[arg(long, value_name = "DIR")]
    pub cache: Option<PathBuf>,

    /// Neither use nor keep earlier proofs
    #[arg(long)]
    pub no_cache: bool,

    /// Verify again whenever a source file changes
    #[arg(long)]
    pub watch: bool,

    /// Name each unit as it starts, and log failed goals in NAME_d/p3-vcs; also written -dvcg
    #[arg(long)]
    pub log_vcs: bool,

    /// As --log-vcs, with figures for each unit
    #[arg(short, long)]
    pub debug: bool,

    #[command(flatten)]
    pub compiler: Compiler,
}

#[derive(Args)]
#[command(next_help_heading = "Free Pascal")]
pub struct Compiler {
    /// Take options from this .lpi or configuration file [default: the nearest that holds FILE]
    #[arg(long, value_name = "FILE")]
    pub project: Option<PathBuf>,

    /// Use this build mode of the Lazarus project [default: the active one]
    #[arg(long, value_name = "NAME")]
    pub build_mode: Option<String>,

    /// Look for no project file
    #[arg(long, conflicts_with_all = ["project", "build_mode"])]
    pub no_project: bool,

    /// The mode of files with no {$mode}: fpc, objfpc, delphi, tp or iso
    #[arg(long, value_name = "MODE", value_parser = mode)]
    pub mode: Option<Mode>,

    /// Let `string` be AnsiString in files with no {$mode}, as fpc -Sh
    #[arg(long)]
    pub long_strings: bool,

    /// Define a symbol for {$ifdef}, as fpc -d; may be repeated
    #[arg(long, value_name = "NAME")]
    pub define: Vec<String>,

    /// Look for units in this folder too, as fpc -Fu; may be repeated
    #[arg(long, value_name = "DIR")]
    pub unit_path: Vec<PathBuf>,

    /// Look for includes in this folder too, as fpc -Fi; may be repeated
    #[arg(long, value_name = "DIR")]
    pub include_path: Vec<PathBuf>,

    /// Also prove that every loop and every recursion ends
    #[arg(long)]
    pub termination: bool,

    /// Also prove that every cell from `new` is disposed of before the program's end
    #[arg(long)]
    pub leaks: bool,
}

fn mode(name: &str) -> Result<Mode, &'static str> {
    Mode::named(name).ok_or("the modes are fpc, objfpc, delphi, tp and iso")
}

#[derive(Args)]
#[command(after_help = AFTER_SMT_HELP, version, display_name = "pasver")]
pub struct Smt {
    /// The script; `-` or none for standard input
    #[arg(value_name = "FILE")]
    pub file: Option<PathBuf>,

    /// Where to write the certificate for all unsat answers [default: a new file in the folder
    /// $PASVER_CERTIFICATES, or else NAME.pcert in the current folder]
    #[arg(short, long, value_name = "CERT", value_parser = file_to_write())]
    pub output: Option<PathBuf>,

    /// How many steps the prover may spend on each query
    #[arg(long, value_name = "STEPS", default_value_t = SCRIPT_BUDGET)]
    pub budget: u64,

    /// Answer unknown to a query after this time; 0 is no limit
    #[arg(long, value_name = "MILLISECONDS")]
    pub query_time: Option<u64>,

    /// Answer unknown to every query once the run has lasted this long; 0 is no limit
    #[arg(long, value_name = "SECONDS")]
    pub total_time: Option<u64>,

    /// Do not say on standard error why an answer is unknown
    #[arg(short, long)]
    pub quiet: bool,

    /// Print an entry for Why3's --extra-config, which names this program as the prover pasver
    #[arg(long, exclusive = true)]
    pub why3_config: bool,
}

#[derive(Args)]
pub struct Vcs {
    /// The program
    #[arg(value_name = "FILE")]
    pub file: PathBuf,

    /// A file of definitions and rules; may be repeated
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,

    /// The folder for the scripts, one for each unit; every check-sat should give unsat
    #[arg(long, value_name = "DIR")]
    pub smtlib: PathBuf,

    #[command(flatten)]
    pub compiler: Compiler,
}

#[derive(Args)]
pub struct Run {
    /// The program to run
    #[arg(value_name = "FILE")]
    pub file: PathBuf,

    /// A file that defines RULE functions; may be repeated
    #[arg(long, value_name = "FILE")]
    pub rules: Vec<PathBuf>,

    /// Decides device values, rounding, the order of operands and when interrupts come
    #[arg(long, value_name = "N", default_value_t = RunSettings::default().seed)]
    pub seed: u64,

    /// Stop after this many steps; a step is about one statement or operation
    #[arg(long, value_name = "N", default_value_t = RunSettings::default().steps)]
    pub steps: u64,

    /// Print each use of a device, and each process that goes on after WAIT
    #[arg(long)]
    pub trace: bool,

    #[command(flatten)]
    pub compiler: Compiler,
}

#[derive(Args)]
pub struct Show {
    /// A .pcert file, or - for standard input
    pub certificate: PathBuf,
    /// Show only the goals of this unit; the last part of a dotted name will do
    #[arg(long, value_name = "NAME")]
    pub unit: Option<String>,
    /// Show only the goals on this line, and what their proofs use
    #[arg(long, value_name = "N")]
    pub line: Option<u32>,
    /// Show only the goal with this number, and what its proof uses
    #[arg(long, value_name = "N")]
    pub goal: Option<usize>,
    /// Leave out the proofs
    #[arg(long)]
    pub statement: bool,
}

#[derive(Args)]
pub struct Renew {
    /// A .pcert file, or - for standard input. It is never changed
    #[arg(value_name = "CERT")]
    pub certificate: PathBuf,

    /// Where to write the new certificate [default: NAME.renewed.pcert in the current folder]
    #[arg(short, long, value_name = "CERT", value_parser = file_to_write())]
    pub output: Option<PathBuf>,

    /// How to print the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,

    /// How many units to prove at once [default: the number of processors]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,

    /// How many steps the prover may spend on each check [default: as for pasver or pasver smt]
    #[arg(long, value_name = "STEPS")]
    pub budget: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// For people
    Text,
    /// One JSON object for each program, on a line of its own
    Json,
    /// One SARIF 2.1.0 log
    Sarif,
    /// Lines like the Free Pascal compiler's, which Lazarus can follow
    Fpc,
}

/// Refuses `-` before any work is done.
fn file_to_write() -> impl TypedValueParser<Value = PathBuf> {
    PathBufValueParser::new().try_map(|path| match path.as_os_str() == "-" {
        true => Err(
            "standard output is for the report; name a file, or write `./-` for one of that name",
        ),
        false => Ok(path),
    })
}

impl Arguments {
    pub fn from_command_line() -> Result<Arguments, clap::Error> {
        let mut words: Vec<_> = std::env::args_os().collect();
        crate::solver_words::translate(&mut words);
        // The 1986 verifier's flag has one dash, and would be read as four short ones.
        for word in words
            .iter_mut()
            .take_while(|word| *word != "--")
            .filter(|word| *word == "-dvcg")
        {
            *word = "--log-vcs".into();
        }
        Arguments::try_parse_from(words)
    }
}
