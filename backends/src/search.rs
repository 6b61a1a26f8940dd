//! Shares work among the ways to settle a task. Work is counted in BDD steps, so the outcome does not depend on time.

use crate::algebra::Algebra;
use crate::diagrams::Diagrams;
use crate::merging::Merging;
use crate::sat::{Error, refute};
use crate::sifting::Sifting;
use crate::simulate::find_witness;
use crate::splitting::Splitting;
use crate::table::Table;
use crate::task::{Found, Task};
use crate::{Engine, Options};
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{Fault, Referee};
use glassbox_kernel::{Budget, Halt};

/// The steps of the first round, which is all that most goals need. Each round is a quarter longer.
const FIRST_ROUND: i64 = 8000;
/// The share of a strategy that gets a whole round.
pub const WHOLE: i64 = 16;
/// The share of one that expects to end soon.
pub const HOPEFUL: i64 = 8 * WHOLE;
/// The steps, about a tenth of a second, for which BDDs run before much else is spent on doing better.
pub const PATIENCE: i64 = 1_500_000;
const STEPS_PER_CONFLICT: i64 = 800;

#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub options: &'a Options,
    pub referee: &'a Referee,
    pub budget: &'a Budget,
}

/// What a strategy ends with when it has nothing more to try.
pub const STUMPED: Error = Error::Halted(Halt::Size);

/// `None` while there is more to try. An error ends the strategy.
pub type Progress = Result<Option<Found>, Error>;

pub trait Strategy: Send {
    /// Works until `fuel` is spent, and takes from it what was spent. It may leave a debt, or save up.
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress;

    /// How much of each round it gets, out of [`WHOLE`].
    fn share(&self) -> i64;
}

/// What the referee's ruling on some evidence means for a search.
pub fn ruling(
    result: Result<(), Fault>,
    evidence: impl FnOnce() -> Evidence,
) -> Result<Found, Error> {
    match result {
        Ok(()) => Ok(Found::Evidence(evidence())),
        Err(Fault::Satisfiable(witness)) => Ok(Found::Witness(witness)),
        Err(Fault::Halted(halt)) => Err(halt.into()),
        Err(fault) => Err(Error::Solver(format!(
            "an engine made evidence that the checker refuses: {fault}"
        ))),
    }
}

pub fn run_solver(task: &Task, context: Context, conflicts: Option<u64>) -> Progress {
    refute(
        task.graph(),
        &task.goal.literals,
        &context.options.solver,
        conflicts,
        context.budget,
    )
    .map(Found::of)
}

/// The SAT solver, started afresh with four times the conflicts whenever it has saved enough.
struct Solving {
    conflicts: i64,
}

impl Strategy for Solving {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        let cost = self.conflicts * STEPS_PER_CONFLICT + 100 * task.size() as i64;
        if *fuel < cost {
            return Ok(None);
        }
        *fuel -= cost;
        let conflicts = self.conflicts as u64;
        self.conflicts *= 4;
        run_solver(task, context, Some(conflicts))
    }

    fn share(&self) -> i64 {
        WHOLE
    }
}

#[derive(Default)]
struct Simulating {
    rounds: usize,
}

impl Strategy for Simulating {
    fn advance(&mut self, task: &Task, _: Context, fuel: &mut i64) -> Progress {
        let cost = task.size() as i64 / 4 + 10;
        let (first, rounds) = (self.rounds, (*fuel / cost).min(64));
        *fuel -= rounds * cost;
        self.rounds += rounds as usize;
        Ok(find_witness(task.graph(), &task.goal.literals, first..self.rounds).map(Found::Witness))
    }

    fn share(&self) -> i64 {
        1
    }
}

/// Which strategies a search uses, as far as the engine allows them.
#[derive(Clone, Copy)]
pub struct Scope {
    pub solver: bool,
    /// Splits, merges, cuts and sifting, which start work of their own.
    pub divide: bool,
}

impl Scope {
    /// For the parts that a split, a merge or a cut leaves.
    pub const PART: Scope = Scope {
        solver: true,
        divide: false,
    };
}

pub struct Search {
    pub task: Task,
    /// Each with the fuel that it has left.
    strategies: Vec<(Box<dyn Strategy>, i64)>,
    round: i64,
}

impl Search {
    pub fn new(task: Task, scope: Scope, options: &Options) -> Search {
        let mut strategies: Vec<(Box<dyn Strategy>, i64)> =
            vec![(Box::new(Simulating::default()), 0)];
        if options.engine == Engine::Auto {
            strategies.extend(Table::plan(&task.goal).map(|table| (Box::new(table) as _, 0)));
        }
        strategies.push((Box::new(Diagrams::default()), 0));
        // A strategy that starts in debt costs an easy goal nothing.
        let debt = -4 * task.size() as i64 - FIRST_ROUND;
        if options.engine == Engine::Auto {
            strategies.push((Box::new(Algebra::default()), 0));
        }
        if scope.divide {
            let wait = if options.engine == Engine::Bdd {
                PATIENCE / 2
            } else {
                0
            };
            strategies.push((Box::new(Merging::default()), debt - wait));
            strategies.push((Box::new(Splitting::default()), debt - PATIENCE / 6));
            strategies.push((Box::new(Sifting::default()), debt - PATIENCE / 4));
        }
        if options.engine == Engine::Auto && scope.solver {
            strategies.push((Box::new(Solving { conflicts: 500 }), 0));
        }
        Search {
            task,
            strategies,
            round: FIRST_ROUND,
        }
    }

    /// Plays whole rounds until `fuel` is spent. A strategy that runs out of room is dropped, and the rest go on.
    pub fn advance(&mut self, context: Context, fuel: &mut i64) -> Progress {
        while *fuel > 0 {
            let mut index = 0;
            while let Some((strategy, account)) = self.strategies.get_mut(index) {
                *account += self.round / WHOLE * strategy.share();
                let before = *account;
                let progress = if before > 0 {
                    strategy.advance(&self.task, context, account)
                } else {
                    Ok(None)
                };
                *fuel -= before - *account;
                match progress {
                    Ok(None) => index += 1,
                    // Simulation never ends, and is no reason to go on.
                    Err(Error::Halted(Halt::Size | Halt::Memory | Halt::Depth))
                        if self.strategies.len() > 2 =>
                    {
                        self.strategies.remove(index);
                    }
                    ended => return ended,
                }
            }
            context.budget.check()?;
            self.round = (self.round + self.round / 4).min(1 << 21);
        }
        Ok(None)
    }

    pub fn is_hopeful(&self) -> bool {
        self.strategies
            .iter()
            .any(|(strategy, _)| strategy.share() == HOPEFUL)
    }

    pub fn finish(&mut self, context: Context) -> Result<Found, Error> {
        loop {
            if let Some(found) = self.advance(context, &mut 1)? {
                return Ok(found);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sat::Solver;
    use crate::simulate::{satisfied, spread};
    use glassbox_checker::evidence::Goal;
    use glassbox_kernel::{Gate, Graph, Lit};

    /// Two copies of a random circuit with a busy control signal, built from different gates. Every other one has a flaw.
    fn miter(random: &mut fastrand::Rng) -> Task {
        let mut graph = Graph::default();
        let inputs: Vec<Lit> = (0..14).map(|_| graph.input()).collect();
        let (mut left, mut right) = (inputs.clone(), inputs.clone());
        for _ in 0..random.usize(20..120) {
            let places = [0; 3].map(|_| (left.len() - 1 - random.usize(..14), random.bool()));
            let test = inputs[random.usize(..3)];
            let ([a, b, c], [x, y, z]) = [&left, &right]
                .map(|side| places.map(|(at, flip)| side[at] ^ flip))
                .into();
            let (plain, either, both) = (random.bool(), graph.xor(y, z), graph.and(y, z));
            left.push(graph.add(if plain {
                Gate::Majority([a, b, c])
            } else {
                Gate::Ite([test, b, c])
            }));
            let chosen = graph.and(if plain { x } else { test }, either);
            right.push(graph.xor(chosen, if plain { both } else { z }));
        }
        let rare = inputs.iter().fold(Lit::from(random.bool()), |all, &input| {
            graph.and(all, input ^ random.bool())
        });
        let violation = left
            .iter()
            .zip(&right)
            .rev()
            .take(5)
            .fold(Lit::FALSE, |any, (&x, &y)| {
                let flawed = graph.xor(y, rare);
                let differ = graph.xor(x, flawed);
                graph.or(any, differ)
            });
        Task::new(
            Goal::new(&graph, &[inputs[5] ^ random.bool(), violation]),
            &graph,
            &[],
        )
    }

    /// On small goals the first BDD wins every search, so here the strategies that rework a goal run alone.
    #[test]
    fn what_each_strategy_finds_is_right() {
        let (engine, solver) = (Engine::Bdd, Solver::default());
        let options = Options {
            engine,
            solver,
            resolution_only: false,
            threads: 2,
            counterexamples: 1,
        };
        let context = Context {
            options: &options,
            referee: &Referee::new(2),
            budget: &Budget::default(),
        };
        let (mut random, mut findings) = (fastrand::Rng::with_seed(1), [[0; 2]; 3]);
        for _ in 0..50 {
            let task = miter(&mut random);
            let strategies: [Box<dyn Strategy>; 3] = [
                Box::<Merging>::default(),
                Box::<Splitting>::default(),
                Box::<Sifting>::default(),
            ];
            for (mut strategy, findings) in strategies.into_iter().zip(&mut findings) {
                let mut fuel = 0;
                let mut attempts = (0..200).map(|_| {
                    fuel += 300;
                    strategy.advance(&task, context, &mut fuel)
                });
                match attempts.find_map(Result::transpose) {
                    Some(Ok(Found::Evidence(evidence))) => {
                        assert_eq!(
                            Referee::new(1).check(&task.goal, &evidence, context.budget),
                            Ok(())
                        );
                        findings[0] += 1;
                    }
                    Some(Ok(Found::Witness(witness))) => {
                        let inputs: Vec<u64> = witness.into_iter().map(spread).collect();
                        assert_eq!(
                            satisfied(task.graph(), &task.goal.literals, &inputs),
                            u64::MAX
                        );
                        findings[1] += 1;
                    }
                    Some(Err(error)) => assert_eq!(error, STUMPED),
                    None => {}
                }
            }
        }
        assert!(
            findings.as_flattened().iter().all(|&count| count > 1),
            "{findings:?}"
        );
    }
}
