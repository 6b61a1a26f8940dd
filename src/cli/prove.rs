//! `glassbox prove`.

use super::output::{self, Printer, Verdicts};
use super::{Reading, Status, values};
use crate::book::no_such_theorem;
use crate::prove::{Progress, Run};
use crate::{Book, Engine, Error, Prover};
use glassbox_backends::sat::Solver;
use glassbox_kernel::Budget;
use std::num::NonZero;
use std::path::PathBuf;

#[derive(Clone, Copy, clap::ValueEnum)]
enum EngineName {
    Auto,
    Bdd,
    Sat,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum EvidenceKind {
    Any,
    Resolution,
}

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[arg(required = true, value_name = "BOOK")]
    books: Vec<PathBuf>,
    /// The folder for certificates
    #[arg(long, value_name = "DIR", default_value = ".glassbox")]
    store: PathBuf,
    /// Prove only the theorem of this name, in any letter case, and the lemmas that it cites; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Prove only every Nth theorem, from the Kth on
    #[arg(long, value_name = "K/N", value_parser = values::shard)]
    shard: Option<(usize, usize)>,
    /// [default: as the book's gl-bdd-mode or gl-aig-mode says, or else auto]
    #[arg(long)]
    engine: Option<EngineName>,
    /// cadical, varisat, or the path of a solver that reads DIMACS and writes DRAT or LRAT
    #[arg(long)]
    solver: Option<Solver>,
    /// With resolution, every obligation can be exported for a third party's checker
    #[arg(long, default_value = "any")]
    evidence: EvidenceKind,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZero<u16>>,
    /// Prove again what the store has a certificate for
    #[arg(long)]
    fresh: bool,
    /// Print each symbolic call of a Lisp function on standard error
    #[arg(long)]
    trace: bool,
    /// Print the calls, gates and BDD nodes of each Lisp function
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    reading: Reading,
    #[command(flatten)]
    verdicts: Verdicts,
}

impl Arguments {
    fn prover(&self) -> Prover {
        let defaults = Prover::new(&self.store);
        Prover {
            engine: self.engine.map(|name| match name {
                EngineName::Auto => Engine::Auto,
                EngineName::Bdd => Engine::Bdd,
                EngineName::Sat => Engine::Sat,
            }),
            solver: self.solver.clone().unwrap_or_default(),
            resolution_only: self.evidence == EvidenceKind::Resolution,
            timeout: self.reading.timeout,
            max_memory: self.reading.max_memory,
            jobs: self.jobs.map_or(defaults.jobs, |jobs| jobs.get().into()),
            fresh: self.fresh,
            trace: self.trace,
            profile: self.profile,
            ..defaults
        }
    }

    /// `counted` is how many theorems the books before this one had, so that shards are even over all books.
    fn select(&self, book: &Book, counted: &mut usize) -> Vec<usize> {
        let named: Vec<usize> = self.only.iter().flat_map(|name| book.find(name)).collect();
        let wanted = (0..book.headings.len()).filter(|index| self.only.is_empty() || named.contains(index));
        let mut in_shard = |_: &usize| {
            *counted += 1;
            self.shard.is_none_or(|(remainder, modulus)| (*counted - 1) % modulus == remainder)
        };
        wanted.filter(&mut in_shard).collect()
    }
}

/// The first Ctrl-C ends the theorems under way, each saying where it was. A second ends the process.
fn stop_on_interrupt(interrupt: Budget) {
    _ = ctrlc::set_handler(move || {
        if interrupt.check().is_err() {
            std::process::exit(130);
        }
        interrupt.cancel();
    });
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Error> {
    let (prover, mut printer) = (arguments.prover(), Printer::new(&arguments.verdicts));
    if prover.store.exists() && !prover.store.is_dir() {
        return Err(Error::new(format_args!("the store {} is not a folder", prover.store.display())));
    }
    stop_on_interrupt(prover.interrupt.clone());
    let (mut counted, mut names, mut unmatched) = (0, Vec::new(), arguments.only.clone());
    for path in &arguments.books {
        let book = match arguments.reading.load(path, &prover.interrupt) {
            Ok(book) => book,
            Err(error) => {
                printer.status = output::fail(&error);
                continue;
            }
        };
        if arguments.books.len() > 1 {
            printer.heading(&format!("{}:", path.display()));
        }
        unmatched.retain(|name| book.find(name).is_empty());
        names.extend(book.theorems().filter(|_| !unmatched.is_empty()).map(String::from));
        Run::new(&prover, &book).prove(&arguments.select(&book, &mut counted), &mut |progress| match progress {
            Progress::Waiting(index) => printer.waiting(&book.headings[index].name),
            Progress::Done(report) => printer.report(report),
        });
    }
    match unmatched.first() {
        Some(name) if printer.status != Status::Unreadable => {
            Err(no_such_theorem(name, names.iter().map(String::as_str)))
        }
        _ => Ok(printer.finish()),
    }
}
