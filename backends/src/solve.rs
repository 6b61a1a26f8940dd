//! The way from a problem to its answer: the user's cases, the choice of engine, and the race with the SAT solver.

use crate::counterexamples::vary;
use crate::sat::{Error, refute_by_bdd};
use crate::search::{Context, Scope, Search, run_solver};
use crate::simulate::find_witness;
use crate::task::{Found, Task, cone, forced_inputs, input_of};
use crate::{Answer, Engine, Options, Problem};
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{Referee, image};
use glassbox_kernel::{Budget, Gate, Halt, Lit, on_deep_stack};
use std::sync::OnceLock;

/// The engines give up what would take the process beyond this.
const MAX_MEMORY: u64 = 3400 << 20;
/// How many steps a search takes before the solver gets a thread. A hopeful one takes a few times more.
const STEPS_BEFORE_RACE: i64 = 50_000;

/// Call it inside [`on_deep_stack`]. The referee has seen all the evidence but the resolution proofs.
pub fn solve(
    problem: &Problem,
    options: &Options,
    referee: &Referee,
    budget: &Budget,
) -> Result<Answer, Error> {
    let (context, task) = (
        Context {
            options,
            referee,
            budget: &budget.part(None, Some(MAX_MEMORY)),
        },
        problem.task(),
    );
    let witness = match find_witness(task.graph(), &task.goal.literals, 0..1) {
        Some(witness) => task.lift.witness(&witness),
        None => match by_cases(problem, &task, context)? {
            Found::Evidence(evidence) => return Ok(Answer::Holds(evidence)),
            Found::Witness(witness) => witness,
        },
    };
    Ok(Answer::Fails(vary(problem, &witness, options, budget)))
}

/// The gates that the conditions of the cases need beyond the goal's own.
#[derive(Default)]
struct Extension {
    gates: Vec<Gate>,
    conditions: Vec<Lit>,
    /// The problem's number for each input of the extended graph.
    inputs: Vec<u32>,
}

fn extension(problem: &Problem) -> Extension {
    let own = cone(
        problem.graph,
        [Lit::FALSE, problem.assumption, problem.violation],
    );
    let wanted = cone(
        problem.graph,
        problem.cases.iter().map(|case| case.condition),
    );
    let added = (0..own.len()).filter(|&node| wanted[node] && !own[node]);
    let (mut extension, mut copies) = (Extension::default(), vec![Lit::FALSE; own.len()]);

    for (copy, node) in (0..own.len())
        .filter(|&node| own[node])
        .chain(added)
        .enumerate()
    {
        copies[node] = Lit::of_node(copy);
        extension.inputs.extend(input_of(problem.graph, node));
        if !own[node] {
            let gate = problem.graph.gates()[node].map(|operand| image(&copies, operand));
            extension.gates.push(if let Gate::Input(_) = gate {
                Gate::Input(0)
            } else {
                gate
            });
        }
    }
    extension.conditions = problem
        .cases
        .iter()
        .map(|case| image(&copies, case.condition))
        .collect();
    extension
}

/// A witness assigns the problem's inputs. A split with no cases still fixes the inputs that the goal forces.
fn by_cases(problem: &Problem, task: &Task, context: Context) -> Result<Found, Error> {
    let plain = context.options.resolution_only
        || forced_inputs(task.graph(), &task.goal.literals).is_empty();
    if problem.cases.is_empty() && plain || task.violation() == Lit::FALSE {
        return Ok(settle(task.clone(), context, true)?.map(&task.lift, |evidence| evidence));
    }
    let Extension {
        gates,
        conditions,
        inputs,
    } = extension(problem);
    let graph = task
        .goal
        .extend(&gates)
        .expect("each gate follows its operands");
    let mut numbers = vec![None; problem.graph.inputs()];
    (0..)
        .zip(&inputs)
        .for_each(|(number, &input)| numbers[input as usize] = Some(number));
    let solved: Vec<OnceLock<Evidence>> = (0..=conditions.len()).map(|_| OnceLock::new()).collect();
    let ended = context.referee.share(solved.len(), |index| {
        let (more, order) = match problem.cases.get(index) {
            Some(case) => (vec![conditions[index]], &case.order),
            None => (
                conditions.iter().map(|&condition| !condition).collect(),
                &problem.order,
            ),
        };
        let order: Vec<u32> = order
            .iter()
            .filter_map(|&input| *numbers.get(input as usize)?)
            .collect();
        let case = task.case(&graph, &more, &order);
        let lift = case.lift.clone();
        match settle(case, context, conditions.is_empty()).map_err(Err)? {
            Found::Evidence(evidence) => _ = solved[index].set(evidence),
            Found::Witness(witness) => return Err(Ok(lift.witness(&witness))),
        }
        Ok(())
    });
    if let Err(witness) = ended {
        let witness = witness?;
        return Ok(Found::Witness(
            numbers
                .iter()
                .map(|it| it.is_some_and(|it| witness[it as usize]))
                .collect(),
        ));
    }
    let mut solved = solved
        .into_iter()
        .filter_map(OnceLock::into_inner)
        .map(Box::new);
    let rest = solved.next_back().expect("every job succeeded");
    Ok(Found::Evidence(Evidence::Split {
        gates,
        cases: conditions.into_iter().zip(solved).collect(),
        rest,
    }))
}

/// `alone` says that no other task wants the threads.
fn settle(task: Task, context: Context, alone: bool) -> Result<Found, Error> {
    let options = context.options;
    if options.engine == Engine::Sat || options.resolution_only {
        return match find_witness(task.graph(), &task.goal.literals, 1..4) {
            Some(witness) => Ok(Found::Witness(witness)),
            None if options.engine == Engine::Bdd => {
                let outcome = refute_by_bdd(
                    task.graph(),
                    &task.goal.literals,
                    &task.order,
                    context.budget,
                )?;
                Found::of(outcome).ok_or(Halt::Size.into())
            }
            None => solver_alone(&task, context),
        };
    }
    let racing = alone && options.engine == Engine::Auto && options.threads > 1;
    let mut search = Search::new(
        task,
        Scope {
            solver: !racing,
            divide: true,
        },
        options,
    );
    let mut found = search.advance(context, &mut { STEPS_BEFORE_RACE })?;
    if found.is_none() && search.is_hopeful() {
        found = search.advance(context, &mut (4 * STEPS_BEFORE_RACE))?;
    }
    match found {
        Some(found) => Ok(found),
        None if racing => race(search, context),
        None => search.finish(context),
    }
}

fn solver_alone(task: &Task, context: Context) -> Result<Found, Error> {
    run_solver(task, context, None)?.ok_or_else(|| Error::Solver("the solver gave up".into()))
}

/// The first to settle the task stops the other. One that fails leaves the other to go on.
fn race(mut search: Search, context: Context) -> Result<Found, Error> {
    let (task, budget) = (search.task.clone(), context.budget.part(None, None));
    let context = Context {
        budget: &budget,
        ..context
    };
    std::thread::scope(|scope| {
        let rival = || on_deep_stack(|| solver_alone(&task, context).inspect(|_| budget.cancel()));
        let rival = std::thread::Builder::new()
            .spawn_scoped(scope, rival)
            .map_err(|_| Halt::Memory)?;
        let own = search.finish(context).inspect(|_| budget.cancel());
        drop(search);
        let rivals = rival
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic));
        own.or_else(|_| rivals?)
    })
}
