//! The `glassbox` command line.

mod books;
mod eval;
mod export;
mod output;
mod prove;
mod replay;
mod report;
mod show;
mod store;
mod stored;
mod values;
mod vcd;

use clap::{Args, Parser, Subcommand};
use glassbox_frontend::LoadOptions;
use glassbox_kernel::{Budget, MAX_DEPTH, MAX_INTEGER_BITS, on_deep_stack};
use glassbox_prover::{Book, Error};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

/// Proves finite ACL2 theorems by bit-blasting, with certificates that glassbox-check verifies.
#[derive(Parser)]
#[command(
    name = "glassbox",
    version,
    after_help = "Exit status: 0 if all is proved or skipped, 1 if not, 2 for a wrong call or an unreadable file."
)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
    /// Raise the limit on the depth of execution [default: 100000]
    #[arg(long, global = true, display_order = 100, value_name = "N")]
    max_depth: Option<u64>,
    /// Raise the limit on the bits of an integer, with K, M or G [default: 2M]
    #[arg(long, global = true, display_order = 100, value_name = "SIZE", value_parser = values::size)]
    max_bits: Option<u64>,
}

#[derive(Subcommand)]
enum Command {
    /// Prove the theorems of books, and store a certificate for each
    Prove(prove::Arguments),
    /// Evaluate the terms on standard input, and print one value a line
    Eval(eval::Arguments),
    /// Say whether each theorem of books, as they read today, has a valid certificate; no solver runs
    Replay(replay::Arguments),
    /// Verify a certificate, and print what it proves and what it rests on
    Show(show::Arguments),
    /// Write a certificate's statement as a book, and its resolution proofs as DIMACS and LRAT
    Export(export::Arguments),
    /// Prove the theorems of books, and write a page to attach to a sign-off
    Report(report::Arguments),
    /// List, verify, collect the garbage of, or pack a store
    #[command(subcommand)]
    Store(store::Command),
}

/// How books are read, and the limits on each theorem or term.
#[derive(Args)]
struct Reading {
    /// The folder for `:dir :system` [default: $ACL2_SYSTEM_BOOKS, or else Debian's]
    #[arg(long, value_name = "DIR")]
    system_books: Option<PathBuf>,
    /// The time limit for each theorem or term
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = values::seconds)]
    timeout: Duration,
    /// The limit on resident memory, with K, M or G [default: three quarters of the machine's]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    max_memory: Option<u64>,
}

/// However short the time for a theorem is, a book gets this long to be read.
const LEAST_READING_TIME: Duration = Duration::from_secs(20);

impl Reading {
    fn options(&self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.system_books = self.system_books.clone().or(options.system_books);
        options
    }

    /// Reads a book, and prints its warnings.
    fn load(&self, path: &Path, whole: &Budget) -> Result<Book, Error> {
        let budget = whole.part(
            Some(self.timeout.max(LEAST_READING_TIME)),
            glassbox_prover::memory::default_limit(),
        );
        let events =
            on_deep_stack(|| glassbox_frontend::Book::load(path, &self.options(), &budget))
                .map_err(Error::new)?
                .map_err(Error::new)?;
        events
            .warnings()
            .iter()
            .for_each(|warning| output::complain(&format!("warning: {warning}")));
        Ok(Book::new(events))
    }
}

/// A command's exit status, unless it ends with an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Passed = 0,
    Failed = 1,
    Unreadable = 2,
}

/// Statements and evidence are read by recursion.
fn deeply(command: impl FnOnce() -> Result<Status, Error> + Send) -> Result<Status, Error> {
    on_deep_stack(command).map_err(Error::new)?
}

/// The whole of the `glassbox` command. It is no part of the library's interface.
pub fn run_command_line() -> ExitCode {
    glassbox_prover::memory::tune_allocator();
    ExitCode::from(run(CommandLine::parse()).unwrap_or_else(|error| output::fail(&error)) as u8)
}

fn run(line: CommandLine) -> Result<Status, Error> {
    let limits = [
        ("--max-depth", &MAX_DEPTH, line.max_depth),
        ("--max-bits", &MAX_INTEGER_BITS, line.max_bits),
    ];
    for (flag, limit, wanted) in limits {
        wanted
            .map_or(Ok(()), |to| limit.raise(to))
            .map_err(|fault| Error::new(format_args!("{flag}: {fault}")))?;
    }
    if line.max_depth.is_some() && on_deep_stack(|| ()).is_err() {
        return Err(Error::new("the system has no stack for --max-depth"));
    }
    match line.command {
        Command::Prove(arguments) => prove::run(&arguments, &mut |_, _, _, _| {}),
        Command::Eval(arguments) => eval::run(&arguments),
        Command::Replay(arguments) => deeply(|| replay::run(&arguments)),
        Command::Show(arguments) => deeply(|| show::run(&arguments)),
        Command::Export(arguments) => deeply(|| export::run(&arguments)),
        Command::Report(arguments) => deeply(|| report::run(&arguments)),
        Command::Store(command) => deeply(|| store::run(&command)),
    }
}
