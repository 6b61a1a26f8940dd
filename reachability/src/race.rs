//! Gives the engines turns at one task, until one of them settles it.

use crate::induction::Induction;
use crate::meter::{Meter, Stop};
use crate::pdr::Pdr;
use crate::simulation::Simulation;
use crate::system::Trace;
use crate::task::{Engine, Finding, Task};
use glassbox_kernel::{Budget, Halt};

const FIRST_ROUND: u64 = 20_000;
/// From rounds of this much work, it pays to start a thread.
const THREADED_ROUND: u64 = 400_000;
/// The least work that goes into making a run shorter.
const SHORTENING_WORK: u64 = 300_000;

/// Which engines take part. Bounded search always does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Engines {
    pub simulation: bool,
    pub correspondence: bool,
    pub induction: bool,
    pub pdr: bool,
}

impl Engines {
    pub const ALL: Engines = Engines {
        simulation: true,
        correspondence: true,
        induction: true,
        pdr: true,
    };
}

pub struct Race<'a> {
    simulation: Option<Simulation<'a>>,
    induction: Induction<'a>,
    pdr: Option<Pdr<'a>>,
    threads: usize,
    /// The work of the next round, and of all so far.
    pub round: u64,
    pub spent: u64,
}

impl<'a> Race<'a> {
    pub fn new(task: &'a Task, engines: Engines, threads: usize) -> Race<'a> {
        Race {
            simulation: engines.simulation.then(|| Simulation::new(task)),
            induction: Induction::new(task, engines.induction),
            pdr: engines.pdr.then(|| Pdr::new(task)),
            threads,
            round: FIRST_ROUND,
            spent: 0,
        }
    }

    pub fn clear_cycles(&self) -> usize {
        let by_pdr = self.pdr.as_ref().map_or(0, Pdr::clear_cycles);
        by_pdr.max(self.induction.clear_cycles())
    }

    /// Gives each engine a turn. Each round is half as long again as the last.
    pub fn run_round(&mut self, budget: &Budget) -> Result<Option<Finding>, Halt> {
        let work = self.round;
        self.spent += work;
        self.round += work / 2;
        if let Some(simulation) = &mut self.simulation
            && let Some(finding) = turn(simulation, FIRST_ROUND + work / 32, budget)?
        {
            return Ok(Some(finding));
        }
        let Some(pdr) = &mut self.pdr else {
            return turn(&mut self.induction, work, budget);
        };
        if self.threads > 1 && work >= THREADED_ROUND {
            return side_by_side(pdr, &mut self.induction, work, budget);
        }
        match turn(&mut self.induction, FIRST_ROUND + work / 4, budget)? {
            Some(finding) => Ok(Some(finding)),
            None => turn(pdr, work, budget),
        }
    }

    /// A run that is no longer than this one, and whether it is known to be a shortest.
    pub fn shorten(&mut self, trace: Trace, budget: &Budget) -> (Trace, bool) {
        let length = trace.inputs.len();
        if self.clear_cycles() + 1 >= length {
            return (trace, true);
        }
        let mut meter = Meter::new(budget);
        meter.begin_turn(SHORTENING_WORK.max(self.spent / 4));
        match self.induction.run_shorter_than(length, &mut meter) {
            Ok(shorter) => (shorter.unwrap_or(trace), true),
            Err(_) => (trace, false),
        }
    }
}

fn turn(engine: &mut impl Engine, work: u64, budget: &Budget) -> Result<Option<Finding>, Halt> {
    let mut meter = Meter::new(budget);
    meter.begin_turn(work);
    match engine.advance(&mut meter) {
        Ok(finding) => Ok(Some(finding)),
        Err(Stop::Paused) => Ok(None),
        Err(Stop::Halted(halt)) => Err(halt),
    }
}

/// The first to find something stops the other.
fn side_by_side(
    pdr: &mut Pdr,
    induction: &mut Induction,
    work: u64,
    budget: &Budget,
) -> Result<Option<Finding>, Halt> {
    let shared = budget.part(None, None);
    let announce = |outcome: Result<Option<Finding>, Halt>| {
        if matches!(outcome, Ok(Some(_))) {
            shared.cancel();
        }
        outcome
    };
    std::thread::scope(|scope| {
        let rival = std::thread::Builder::new()
            .spawn_scoped(scope, || announce(turn(induction, work, &shared)))
            .map_err(|_| Halt::Memory)?;
        let own = announce(turn(pdr, work, &shared));
        let rivals = rival
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        match (own, rivals) {
            (_, Ok(Some(finding))) | (Ok(Some(finding)), _) => Ok(Some(finding)),
            (Err(halt), _) | (_, Err(halt)) => Err(halt),
            (Ok(None), Ok(None)) => Ok(None),
        }
    })
}
