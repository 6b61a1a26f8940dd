//! The way from a question to its answer: the cone of influence, a race of the engines, and beside it the search for
//! equal nodes, after which the race starts again on a smaller circuit.

use crate::cone::Cone;
use crate::correspondence::{Correspondence, Merged};
use crate::meter::{Meter, Stop};
use crate::race::{Engines, Race};
use crate::system::{Invariant, System, Trace, image};
use crate::task::{Finding, Task};
use glassbox_kernel::{Budget, Graph, Halt, Lit};

/// The race has this much work to itself, since most questions are easy.
const HEAD_START: u64 = 100_000;
/// A brief search takes this much work, and this much more for each gate.
const BRIEF_WORK: u64 = 2_000_000;
const BRIEF_WORK_PER_GATE: u64 = 2_000;
/// The rival gets its turn after this many brief searches' work.
const RIVAL_DELAY: u64 = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effort {
    Brief,
    /// Until the budget ends.
    Full,
}

/// What other questions about the system have to offer.
#[derive(Clone, Debug)]
pub struct Help {
    pub known: Invariant,
    /// Literals that may well be true in every cycle, such as other assertions.
    pub guesses: Vec<Lit>,
}

impl Default for Help {
    fn default() -> Help {
        Help {
            known: Invariant::TRIVIAL,
            guesses: Vec::new(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// If the invariant is true in as many cycles as its depth, then the first is not bad or misses the constraint.
    Safe(Invariant),
    /// The last cycle of this run is bad.
    Fails { trace: Trace, is_shortest: bool },
    /// No run of this many cycles has a bad one. With no halt, the effort was brief, or the rival has won.
    Open { cycles: usize, halt: Option<Halt> },
}

pub struct Search<'a> {
    pub engines: Engines,
    pub effort: Effort,
    pub threads: usize,
    pub budget: &'a Budget,
    /// Another way to settle a question that has turned out hard. If it gives true, the search ends as open.
    pub rival: Option<&'a dyn Fn() -> bool>,
}

/// How a race ends.
enum End {
    Outcome(Outcome),
    /// A smaller circuit has been found, when no run of this many cycles had a bad one.
    Merged(Box<Merged>, usize),
}

impl Search<'_> {
    /// Whether `bad` is true in some cycle of some run. The gates of an invariant are added to the system's graph.
    pub fn decide(&self, system: &mut System, bad: Lit, help: &Help) -> Outcome {
        if bad == Lit::FALSE {
            return Outcome::Safe(Invariant::TRIVIAL);
        }
        let roots = [&[bad, help.known.holds], &help.guesses[..]].concat();
        let cone = Cone::of(system, &roots);
        let mut task = Task {
            system: cone.system.clone(),
            bad: cone.roots[0],
            known: cone.roots[1],
        };
        let outcome = match self.race(&mut task) {
            End::Outcome(outcome) => outcome,
            End::Merged(merged, cycles) => self.decide_merged(&mut task, *merged, cycles),
        };
        match outcome {
            Outcome::Safe(found) => {
                let holds = cone.export(&task.system.graph, found.holds, system);
                let found = Invariant { holds, ..found };
                Outcome::Safe(help.known.and(found, &mut system.graph))
            }
            Outcome::Fails { trace, is_shortest } => Outcome::Fails {
                trace: cone.widen(&trace, system),
                is_shortest,
            },
            open => open,
        }
    }

    fn race(&self, task: &mut Task) -> End {
        let mut race = Race::new(task, self.engines, self.threads);
        let mut correspondence = self
            .engines
            .correspondence
            .then(|| Correspondence::new(&task.system, task.known));
        let gates = task.system.graph.gates().len() as u64;
        let brief_work = BRIEF_WORK + BRIEF_WORK_PER_GATE * gates;
        let mut rival = self.rival;
        let finding = loop {
            let open = |race: &Race, halt| {
                let cycles = race.clear_cycles();
                End::Outcome(Outcome::Open { cycles, halt })
            };
            if self.effort == Effort::Brief && race.spent > brief_work {
                return open(&race, None);
            }
            if let Some(rival) = rival.take_if(|_| race.spent > RIVAL_DELAY * brief_work)
                && rival()
            {
                return open(&race, None);
            }
            if let Some(merging) = correspondence.as_mut().filter(|_| race.spent > HEAD_START) {
                let mut meter = Meter::new(self.budget);
                meter.begin_turn(race.round / 2);
                match merging.advance(&mut meter) {
                    Ok(merged) if is_worthwhile(task, &merged) => {
                        return End::Merged(Box::new(merged), race.clear_cycles());
                    }
                    Ok(_) => correspondence = None,
                    Err(Stop::Paused) => {}
                    Err(Stop::Halted(halt)) => return open(&race, Some(halt)),
                }
            }
            match race.run_round(self.budget) {
                Ok(Some(finding)) => break finding,
                Ok(None) => {}
                Err(halt) => return open(&race, Some(halt)),
            }
        };
        End::Outcome(match finding {
            Finding::Run(trace) => {
                let (trace, is_shortest) = race.shorten(trace, self.budget);
                Outcome::Fails { trace, is_shortest }
            }
            Finding::Inductive(0) => Outcome::Safe(Invariant::TRIVIAL),
            Finding::Inductive(depth) => {
                let holds = !task.system.graph.and(task.system.constraint, task.bad);
                Outcome::Safe(Invariant { holds, depth })
            }
            Finding::Excluded(cubes) => {
                let holds = outside(&mut task.system.graph, cubes);
                Outcome::Safe(Invariant { holds, depth: 1 })
            }
        })
    }

    /// Decides the task by way of its merged circuit, and states the answer for the task's own.
    fn decide_merged(&self, task: &mut Task, mut merged: Merged, cleared: usize) -> Outcome {
        let plain = Search {
            engines: Engines {
                correspondence: false,
                ..self.engines
            },
            ..*self
        };
        let bad = image(&merged.nodes, task.bad);
        let help = Help {
            known: Invariant {
                holds: image(&merged.nodes, task.known),
                depth: 1,
            },
            guesses: Vec::new(),
        };
        match plain.decide(&mut merged.system, bad, &help) {
            Outcome::Safe(found) => {
                let mut holds = task.system.import(&merged.system, found.holds);
                for [node, leader] in merged.pairs {
                    let differ = task.system.graph.xor(node, leader);
                    holds = task.system.graph.and(holds, !differ);
                }
                Outcome::Safe(Invariant { holds, ..found })
            }
            Outcome::Open { cycles, halt } => Outcome::Open {
                cycles: cycles.max(cleared),
                halt,
            },
            fails => fails,
        }
    }
}

/// Merges cost a new race and a longer certificate, so they have to remove a latch or a good part of the gates.
fn is_worthwhile(task: &Task, merged: &Merged) -> bool {
    let before = Cone::of(&task.system, &[task.bad]).system;
    let after = Cone::of(&merged.system, &[image(&merged.nodes, task.bad)]).system;
    after.latches.len() < before.latches.len()
        || 5 * after.graph.gates().len() < 4 * before.graph.gates().len()
}

/// The literal for being in none of these cubes. Cubes that begin alike share their first gates.
fn outside(graph: &mut Graph, mut cubes: Vec<Vec<Lit>>) -> Lit {
    cubes.sort_unstable();
    let mut holds = Lit::TRUE;
    for cube in cubes {
        let mut inside = Lit::TRUE;
        for literal in cube {
            inside = graph.and(inside, literal);
        }
        holds = graph.and(holds, !inside);
    }
    holds
}
