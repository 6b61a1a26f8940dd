//! The search that takes a task as it is, with no splits, merges or cuts. It serves for the parts that those leave.

use crate::algebra::Algebra;
use crate::diagrams::Diagrams;
use crate::problem::{Engine, Options};
use crate::sat::{Kind, refute};
use crate::search::Search;
use crate::simulate::find_witness;
use crate::strategy::{Context, Progress, Strategy, WHOLE};
use crate::sweeping::Sweeping;
use crate::table::Table;
use crate::task::{Found, Scope, Task};

const STEPS_PER_CONFLICT: i64 = 800;

/// Simulation, a table and BDDs, as far as the engine allows them.
fn enumerating_search(task: Task, options: &Options) -> Search {
    let mut search = Search::new(task);
    search.add(Simulating::default(), 0);
    if options.engine == Engine::Auto
        && let Some(table) = Table::plan(&search.task.goal)
    {
        search.add(table, 0);
    }
    search.add(Diagrams::default(), 0);
    search
}

/// The same, and the SAT solver.
pub fn search_without_algebra(task: Task, options: &Options) -> Search {
    let mut search = enumerating_search(task, options);
    add_solver(&mut search, options);
    search
}

/// Simulation, a table, BDDs and algebra, as far as the engine allows them.
pub fn search_without_solver(task: Task, options: &Options) -> Search {
    let algebra = Algebra::new(&task, search_without_algebra, direct_search);
    search_with(algebra, task, options)
}

/// The same for a whole problem, where algebra may take most of the time.
pub fn search_favouring_algebra(task: Task, options: &Options) -> Search {
    let algebra = Algebra::new(&task, search_without_algebra, direct_search);
    search_with(algebra.eager(&task), task, options)
}

fn search_with(algebra: Algebra, task: Task, options: &Options) -> Search {
    let mut search = enumerating_search(task, options);
    if options.engine == Engine::Auto {
        search.add(algebra, 0);
    }
    search
}

/// A search with algebra and the SAT solver.
pub fn direct_search(task: Task, options: &Options) -> Search {
    let mut search = search_without_solver(task, options);
    add_solver(&mut search, options);
    search
}

/// Gives the SAT solver a share of a search, if the engine allows it.
pub fn add_solver(search: &mut Search, options: &Options) {
    add_solver_for(Scope::Part, search, options);
}

/// The same, where the task may be more than a part.
pub fn add_solver_for(scope: Scope, search: &mut Search, options: &Options) {
    if options.engine == Engine::Auto {
        match options.solver.kind() {
            Kind::BuiltIn(finish) => search.add(Sweeping::new(&search.task, finish, scope), 0),
            Kind::External(_) => search.add(Solving { conflicts: 500 }, 0),
        }
        if scope == Scope::Netlists {
            search.promote_last();
        }
    }
}

/// Gives the whole task to the SAT solver, for so many conflicts or with no limit.
pub fn run_solver(task: &Task, context: Context, conflicts: Option<u64>) -> Progress {
    let solver = &context.options.solver;
    let literals = &task.goal.literals;
    let outcome = refute(task.graph(), literals, solver, conflicts, context.budget)?;
    Ok(Found::of(outcome))
}

/// An external SAT solver, started afresh with four times the conflicts whenever it has saved enough.
struct Solving {
    /// Those of the next run.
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

/// Random simulation, which can only find a witness.
#[derive(Default)]
struct Simulating {
    /// How many have been played.
    rounds: usize,
}

impl Strategy for Simulating {
    fn advance(&mut self, task: &Task, _: Context, fuel: &mut i64) -> Progress {
        let cost = task.size() as i64 / 4 + 10;
        let rounds = (*fuel / cost).min(64);
        *fuel -= rounds * cost;
        let first = self.rounds;
        self.rounds += rounds as usize;
        let witness = find_witness(task.graph(), &task.goal.literals, first..self.rounds);
        Ok(witness.map(Found::Witness))
    }

    fn share(&self) -> i64 {
        1
    }
}
