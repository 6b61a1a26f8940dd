//! Settles one task: the choice of engine, and the race with the SAT solver.

use crate::direct::{add_solver_for, run_solver, search_favouring_algebra, search_without_solver};
use crate::merging::Merging;
use crate::problem::{Engine, Options};
use crate::sat::{Error, refute_by_bdd};
use crate::search::{FIRST_ROUND, Search};
use crate::sifting::Sifting;
use crate::simulate::find_witness;
use crate::splitting::Splitting;
use crate::strategy::{Context, PATIENCE};
use crate::task::{Found, Scope, Task};
use glassbox_kernel::{Halt, spawn_helper};

/// How many steps a search takes before the solver gets a thread.
const STEPS_BEFORE_RACE: i64 = 50_000;

pub fn settle(task: Task, context: Context, scope: Scope) -> Result<Found, Error> {
    let options = context.options;
    if options.engine == Engine::Sat || options.resolution_only {
        return by_resolution(&task, context);
    }
    let racing = scope != Scope::Part && options.engine == Engine::Auto && options.threads > 1;
    let mut search = dividing_search(task, options, scope != Scope::Part);
    if !racing {
        add_solver_for(scope, &mut search, options);
    }

    let mut fuel = match scope {
        Scope::Netlists => 0,
        _ => STEPS_BEFORE_RACE,
    };
    match search.advance(context, &mut fuel)? {
        Some(found) => Ok(found),
        None if racing => race(search, context, scope),
        None => search.finish(context),
    }
}

/// A search that also merges, cuts, splits and sifts. Those start in debt, so they cost an easy goal nothing.
fn dividing_search(task: Task, options: &Options, is_whole: bool) -> Search {
    let debt = 4 * task.size() as i64 + FIRST_ROUND;
    let merging_debt = match options.engine {
        Engine::Bdd => debt + PATIENCE / 2,
        _ => debt,
    };
    let mut search = match is_whole {
        true => search_favouring_algebra(task, options),
        false => search_without_solver(task, options),
    };
    search.add(Merging::default(), merging_debt);
    search.add(Splitting::default(), debt + PATIENCE / 6);
    search.add(Sifting::default(), debt + PATIENCE / 4);
    search
}

/// A witness, or one resolution proof of the whole task.
fn by_resolution(task: &Task, context: Context) -> Result<Found, Error> {
    let literals = &task.goal.literals;
    if let Some(witness) = find_witness(task.graph(), literals, 1..4) {
        return Ok(Found::Witness(witness));
    }
    if context.options.engine != Engine::Bdd {
        return solver_alone(task, context);
    }
    let outcome = refute_by_bdd(task.graph(), literals, &task.order, context.budget)?;
    Found::of(outcome).ok_or(Halt::Size.into())
}

fn solver_alone(task: &Task, context: Context) -> Result<Found, Error> {
    let found = run_solver(task, context, None)?;
    found.ok_or_else(|| Error::Solver("the solver gave up".into()))
}

/// The first to settle the task stops the other. One that fails leaves the other to go on. If there is no room for a
/// thread, the solver takes turns in the search instead.
fn race(mut search: Search, context: Context, scope: Scope) -> Result<Found, Error> {
    let task = search.task.clone();
    let budget = context.budget.part(None, None);
    let context = Context {
        budget: &budget,
        ..context
    };
    let run_rival = || {
        let found = solver_alone(&task, context)?;
        budget.cancel();
        Ok(found)
    };
    std::thread::scope(|threads| {
        let Some(rival) = spawn_helper(threads, run_rival) else {
            add_solver_for(scope, &mut search, context.options);
            return search.finish(context);
        };
        let own = search.finish(context);
        if own.is_ok() {
            budget.cancel();
        }
        drop(search);
        match rival.join() {
            Ok(rivals) => own.or(rivals),
            Err(panic) => std::panic::resume_unwind(panic),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sat::Solver;
    use crate::simulate::{satisfied, spread};
    use crate::strategy::{STUMPED, Strategy};
    use glassbox_checker::evidence::{Goal, Referee};
    use glassbox_kernel::{Budget, Gate, Graph, Lit};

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
