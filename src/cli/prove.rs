//! `glassbox prove`.

use super::books::Books;
use super::output::Verdicts;
use super::vcd::Waveform;
use super::{Reading, Status};
use glassbox_backends::sat::Solver;
use glassbox_kernel::Budget;
use glassbox_prover::Progress;
use glassbox_prover::{Book, Engine, Error, Prover, Report};
use std::num::NonZero;
use std::path::{Path, PathBuf};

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
    #[command(flatten)]
    pub books: Books,
    /// The folder for certificates
    #[arg(long, value_name = "DIR", default_value = ".glassbox")]
    pub store: PathBuf,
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
    /// Write the ports of the circuits in each refuted theorem's counterexample as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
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

/// `each` is given each report, with its book and its position there.
pub(super) fn run(
    arguments: &Arguments,
    each: &mut dyn FnMut(&Path, &Book, usize, &Report),
) -> Result<Status, Error> {
    let prover = arguments.prover();
    if prover.store.exists() && !prover.store.is_dir() {
        return Err(Error::new(format_args!(
            "the store {} is not a folder",
            prover.store.display()
        )));
    }
    stop_on_interrupt(prover.interrupt.clone());
    let mut waveform = Waveform::default();
    let status = arguments.books.judge(
        &arguments.reading,
        &arguments.verdicts,
        &prover.interrupt,
        |path, book, selected, printer| {
            glassbox_prover::prove(&prover, book, selected, &mut |progress| match progress {
                Progress::Waiting(index) => printer.waiting(&book.headings[index].name),
                Progress::Done(index, report) => {
                    printer.report(report);
                    waveform.add(report);
                    each(path, book, index, report);
                }
            });
        },
    )?;
    arguments
        .vcd
        .as_ref()
        .map_or(Ok(()), |path| waveform.save(path))
        .map(|()| status)
}
