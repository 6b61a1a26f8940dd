//! `glassbox prove`.

use super::books::{Books, Selection};
use super::output::{self, Status};
use super::printer::{Printer, Verdicts};
use super::reading::Reading;
use super::{deeply, prove_designs, signals};
use glassbox_backends::sat::Solver;
use glassbox_prover::store::Folder;
use glassbox_prover::{Engine, Error, Progress, Prover};
use glassbox_signoff::{Row, Waveform};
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
    /// Write the traces of a design, or the ports of the circuits in a book's counterexamples, as a waveform
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,
    /// Write Verilog that replays the traces of a design in a simulator
    #[arg(long, value_name = "FILE", help_heading = "Designs")]
    pub testbench: Option<PathBuf>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub verdicts: Verdicts,
}

impl Arguments {
    pub fn prover(&self) -> Prover {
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

    pub fn checked_prover(&self) -> Result<Prover, Error> {
        if self.store.exists() && !self.store.is_dir() {
            let store = self.store.display();
            return Err(Error::new(format_args!(
                "the store {store} is not a folder"
            )));
        }
        Ok(self.prover())
    }
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    if arguments.books.are_designs()? {
        return deeply(|| Ok(prove_designs::run(arguments, |_, _| {})?.0));
    }
    let cache = Folder(&arguments.store).cache();
    let cache = (!arguments.fresh).then_some(&*cache);
    let (status, _) = prove_books(arguments, cache, |_, _| Ok(()))?;
    Ok(status)
}

/// `after_book` is given each book once it has been proved, with the rows of its selected theorems.
pub(super) fn prove_books(
    arguments: &Arguments,
    cache: Option<&Path>,
    mut after_book: impl FnMut(&Selection, &mut [Row]) -> Result<(), Error>,
) -> Result<(Status, Vec<Row>), Error> {
    let prover = arguments.checked_prover()?;
    if arguments.testbench.is_some() {
        return Err(Error::new(
            "--testbench is for designs, and these are books",
        ));
    }
    let mut printer = Printer::new(&arguments.verdicts)?;
    // The theorems under way then end, each saying where it was.
    signals::interrupt_cancels(Some(&prover.interrupt));
    let load = |path: &Path| arguments.reading.load(path, &prover.interrupt, cache);
    let judge = |selection: &Selection, printer: &mut Printer| {
        let first_row = printer.rows.len();
        prove_selection(&prover, selection, printer);
        after_book(selection, &mut printer.rows[first_row..])
    };
    arguments
        .books
        .judge(&mut printer, &prover.interrupt, load, judge)?;
    let (status, rows) = printer.finish()?;
    if let Some(path) = &arguments.vcd {
        write_waveform(&rows, path)?;
    }
    Ok((status, rows))
}

fn prove_selection(prover: &Prover, selection: &Selection, printer: &mut Printer) {
    let headings = &selection.book.headings;
    let mut print = |progress: Progress| match progress {
        Progress::Waiting(index) => printer.waiting(&headings[index].name),
        Progress::Done(index, report) => {
            printer.add(Row::theorem(
                selection.path,
                &headings[index],
                report.clone(),
            ));
        }
    };
    glassbox_prover::prove(prover, selection.book, &selection.theorems, &mut print);
}

fn write_waveform(rows: &[Row], path: &Path) -> Result<(), Error> {
    let mut waveform = Waveform::default();
    for row in rows {
        waveform.add(&row.report);
    }
    if waveform.is_empty() {
        let path = path.display();
        output::complain(&format!(
            "note: no counterexample calls a circuit, so {path} was not written"
        ));
        return Ok(());
    }
    waveform.save(path)
}
