//! The `glassbox` command line.

mod acl2;
mod books;
mod design_flags;
mod designs;
mod eval;
mod export;
mod gc;
mod manual;
mod output;
mod pack;
mod printer;
mod prove;
mod prove_designs;
mod proving;
mod reading;
mod recheck;
mod replay;
mod report;
mod shard;
mod show;
mod signals;
mod store;
mod stored;
mod typed;
mod values;
mod verify;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};
use glassbox_kernel::{MAX_DEPTH, MAX_INTEGER_BITS, on_deep_stack};
use glassbox_prover::Error;
use output::Status;
use recheck::Invocation;
use std::process::ExitCode;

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
    /// Prove the theorems of books or the assertions of designs, and store a certificate for each
    Prove(proving::Arguments),
    /// Prove that two designs have equal outputs in every cycle
    #[command(override_usage = "glassbox equiv [OPTIONS] <FIRST> <SECOND>")]
    Equiv(proving::Arguments),
    /// Evaluate the terms on standard input, and print one value a line
    Eval(eval::Arguments),
    /// Say whether each theorem or assertion, as it reads today, has a valid certificate; nothing is proved anew
    Replay(replay::Arguments),
    /// Verify a certificate, and print what it proves and what it rests on
    Show(show::Arguments),
    /// Write a certificate's statement as a book, and its resolution proofs as DIMACS and LRAT
    Export(export::Arguments),
    /// Prove the theorems of books or designs, and write a page to attach to a sign-off
    Report(report::Arguments),
    /// List, verify, collect the garbage of, or pack a store
    #[command(subcommand)]
    Store(store::Command),
    /// Write and certify the books that make ACL2 send GL's theorems to glassbox
    Acl2Setup(acl2::setup::Arguments),
    /// Answer the clause processor of those books
    #[command(hide = true)]
    Acl2Clause,
    /// Print the script that makes a shell complete glassbox's commands and flags
    Completions { shell: clap_complete::Shell },
    /// Print the manual page; `glassbox man | man -l -` shows it
    Man,
}

/// The whole of the `glassbox` command. It is no part of the library's interface.
pub fn run_command_line() -> ExitCode {
    glassbox_prover::memory::tune_allocator();
    let matches = CommandLine::command().get_matches();
    let line = CommandLine::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let invocation = Invocation {
        grammar: CommandLine::command,
        matches,
    };
    signals::watch();
    let mut status = run(line, &invocation).unwrap_or_else(|error| output::fail(&error));
    if let Err(error) = glassbox_prover::store::sync() {
        status = output::fail(&error);
    }
    ExitCode::from(status as u8)
}

fn raise_limits(line: &CommandLine) -> Result<(), Error> {
    let limits = [
        ("--max-depth", &MAX_DEPTH, line.max_depth),
        ("--max-bits", &MAX_INTEGER_BITS, line.max_bits),
    ];
    for (flag, limit, wanted) in limits {
        if let Some(wanted) = wanted
            && let Err(fault) = limit.raise(wanted)
        {
            return Err(Error::new(format_args!("{flag}: {fault}")));
        }
    }
    if line.max_depth.is_some() && on_deep_stack(|| ()).is_err() {
        return Err(Error::new("the system has no stack for --max-depth"));
    }
    Ok(())
}

/// Statements and evidence are read by recursion.
fn deeply(command: impl FnOnce() -> Result<Status, Error> + Send) -> Result<Status, Error> {
    on_deep_stack(command).map_err(Error::new)?
}

fn run(line: CommandLine, invocation: &Invocation) -> Result<Status, Error> {
    raise_limits(&line)?;
    match line.command {
        Command::Prove(arguments) => prove::run(&arguments),
        Command::Equiv(mut arguments) => {
            arguments.books.design.equiv = true;
            prove::run(&arguments)
        }
        Command::Eval(arguments) => eval::run(&arguments),
        Command::Replay(arguments) => deeply(|| replay::run(&arguments)),
        Command::Show(arguments) => deeply(|| show::run(&arguments)),
        Command::Export(arguments) => deeply(|| export::run(&arguments)),
        Command::Report(arguments) => deeply(|| report::run(&arguments, invocation)),
        Command::Store(command) => deeply(|| store::run(&command, invocation)),
        Command::Acl2Setup(arguments) => acl2::setup::run(&arguments),
        Command::Acl2Clause => acl2::clause::run(),
        Command::Completions { shell } => manual::completions(shell, CommandLine::command()),
        Command::Man => manual::page(CommandLine::command()),
    }
}
