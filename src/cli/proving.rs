//! The flags of the commands that prove, and the prover that they ask for.

use super::books::Books;
use super::printer::Verdicts;
use super::reading::Reading;
use glassbox_backends::sat::Solver;
use glassbox_prover::{Engine, Error, Prover};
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
    pub fresh: bool,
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
