//! The way from a problem to its answer, through the user's cases.

use crate::counterexamples::vary;
use crate::problem::{Answer, Options, Problem};
use crate::sat::Error;
use crate::settle::settle;
use crate::simulate::find_witness;
use crate::strategy::Context;
use crate::structure::{cone, forced_inputs, input_of};
use crate::task::{Found, Scope, Task};
use glassbox_certs::Evidence;
use glassbox_checker::evidence::{Referee, image};
use glassbox_kernel::{Budget, Gate, Graph, Lit};
use std::sync::OnceLock;

/// The engines give up what would take the process beyond this.
const MAX_MEMORY: u64 = 3400 << 20;

/// Call it inside [`glassbox_kernel::on_deep_stack`]. The referee has seen all the evidence but the resolution proofs.
pub fn solve(
    problem: &Problem,
    options: &Options,
    referee: &Referee,
    budget: &Budget,
) -> Result<Answer, Error> {
    solve_as(Scope::Problem, problem, options, referee, budget)
}

/// The same for a problem that compares two netlists, which is most likely one for sweeping.
pub fn solve_equivalence(
    problem: &Problem,
    options: &Options,
    referee: &Referee,
    budget: &Budget,
) -> Result<Answer, Error> {
    solve_as(Scope::Netlists, problem, options, referee, budget)
}

fn solve_as(
    scope: Scope,
    problem: &Problem,
    options: &Options,
    referee: &Referee,
    budget: &Budget,
) -> Result<Answer, Error> {
    let context = Context {
        options,
        referee,
        budget: &budget.part(None, Some(MAX_MEMORY)),
    };
    match find(problem, context, scope)? {
        Found::Evidence(evidence) => Ok(Answer::Holds(evidence)),
        Found::Witness(witness) => Ok(Answer::Fails(vary(problem, &witness, options, budget))),
    }
}

/// A witness assigns the problem's inputs.
fn find(problem: &Problem, context: Context, scope: Scope) -> Result<Found, Error> {
    let task = problem.task();
    if let Some(witness) = find_witness(task.graph(), &task.goal.literals, 0..1) {
        return Ok(Found::Witness(task.lift.witness(&witness)));
    }
    // A split with no cases still fixes the inputs that the goal forces.
    let fixes_inputs = !context.options.resolution_only
        && !forced_inputs(task.graph(), &task.goal.literals).is_empty();
    let wants_split = fixes_inputs || !problem.cases.is_empty();
    if wants_split && task.violation() != Lit::FALSE {
        return by_cases(problem, &task, context, scope);
    }
    let lift = task.lift.clone();
    let found = settle(task, context, scope)?;
    Ok(found.map(&lift, |evidence| evidence))
}

/// Why the cases stop before all have evidence.
enum Interruption {
    /// It assigns the inputs of the extended graph.
    Witness(Vec<bool>),
    Error(Error),
}

/// Settles each of the problem's cases, and what they leave.
fn by_cases(
    problem: &Problem,
    task: &Task,
    context: Context,
    mut scope: Scope,
) -> Result<Found, Error> {
    let extension = Extension::new(problem);
    let extended = task.goal.extend(&extension.gates);
    let graph = extended.expect("each gate follows its operands");
    if !problem.cases.is_empty() {
        scope = Scope::Part;
    }

    let solved = vec![OnceLock::new(); problem.cases.len() + 1];
    let ended = context.referee.share(solved.len(), |index| {
        let case = extension.case(problem, task, &graph, index);
        let lift = case.lift.clone();
        match settle(case, context, scope) {
            Ok(Found::Evidence(evidence)) => {
                solved[index].get_or_init(|| Box::new(evidence));
                Ok(())
            }
            Ok(Found::Witness(witness)) => Err(Interruption::Witness(lift.witness(&witness))),
            Err(error) => Err(Interruption::Error(error)),
        }
    });
    match ended {
        Ok(()) => {}
        Err(Interruption::Witness(it)) => return Ok(Found::Witness(extension.witness(&it))),
        Err(Interruption::Error(error)) => return Err(error),
    }

    let mut solved = solved.into_iter().filter_map(OnceLock::into_inner);
    let rest = solved.next_back().expect("every job succeeded");
    Ok(Found::Evidence(Evidence::Split {
        gates: extension.gates,
        cases: extension.conditions.into_iter().zip(solved).collect(),
        rest,
    }))
}

/// What the conditions of the cases need beyond the goal's own graph.
struct Extension {
    /// The gates that follow the goal's.
    gates: Vec<Gate>,
    /// The condition of each case, in the extended graph.
    conditions: Vec<Lit>,
    /// The extended graph's number for each input of the problem, if it has that input.
    numbers: Vec<Option<u32>>,
}

impl Extension {
    fn new(problem: &Problem) -> Extension {
        let graph = problem.graph;
        let conditions = problem.cases.iter().map(|case| case.condition);
        let own = cone(graph, [Lit::FALSE, problem.assumption, problem.violation]);
        let wanted = cone(graph, conditions.clone());
        let own_nodes = (0..own.len()).filter(|&node| own[node]);
        let added_nodes = (0..own.len()).filter(|&node| wanted[node] && !own[node]);

        let mut gates = Vec::new();
        let mut copies = vec![Lit::FALSE; own.len()];
        let mut numbers = vec![None; graph.inputs()];
        let mut inputs = 0;
        for (copy, node) in own_nodes.chain(added_nodes).enumerate() {
            copies[node] = Lit::of_node(copy);
            if let Some(input) = input_of(graph, node) {
                numbers[input as usize] = Some(inputs);
                inputs += 1;
            }
            match graph.gates()[node] {
                _ if own[node] => {}
                Gate::Input(_) => gates.push(Gate::Input(0)),
                gate => gates.push(gate.map(|operand| image(&copies, operand))),
            }
        }
        Extension {
            gates,
            conditions: conditions.map(|it| image(&copies, it)).collect(),
            numbers,
        }
    }

    /// The task of the case at this position. After the last comes what the cases leave.
    fn case(&self, problem: &Problem, task: &Task, extended: &Graph, index: usize) -> Task {
        let Some(case) = problem.cases.get(index) else {
            let none: Vec<Lit> = self.conditions.iter().map(|&it| !it).collect();
            return task.case(extended, &none, &self.order(&problem.order));
        };
        task.case(
            extended,
            &[self.conditions[index]],
            &self.order(&case.order),
        )
    }

    /// An order of the problem's inputs, as one of the extended graph's.
    fn order(&self, order: &[u32]) -> Vec<u32> {
        let number = |&input: &u32| *self.numbers.get(input as usize)?;
        order.iter().filter_map(number).collect()
    }

    /// An assignment of the extended graph's inputs, as one of the problem's.
    fn witness(&self, witness: &[bool]) -> Vec<bool> {
        let value = |number: &Option<u32>| number.is_some_and(|it| witness[it as usize]);
        self.numbers.iter().map(value).collect()
    }
}
