//! The SAT engine: proofs that `check_resolution` accepts, or models.

mod bdd;
#[cfg(feature = "cadical")]
mod cadical;
mod cdcl;
mod classes;
mod derive;
mod export;
mod external;
mod import;
mod lift;
mod log;
mod oracle;
mod renaming;
mod sweep;
mod varisat;

pub use bdd::refute_by_bdd;
pub use export::{write_dimacs, write_text_lrat};
pub use oracle::{Oracle, Verdict};

use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit};
use log::{Id, Log};
use std::fmt;
use std::path::PathBuf;

/// The solver for whatever is hard in a goal.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Solver {
    #[cfg(feature = "cadical")]
    #[default]
    Cadical,
    #[cfg_attr(not(feature = "cadical"), default)]
    Varisat,
    /// A program that is run as `PROGRAM FORMULA PROOF`, reads DIMACS and writes DRAT or LRAT.
    External(PathBuf),
}

/// `cadical`, `varisat`, or the path of a program.
impl std::str::FromStr for Solver {
    type Err = String;

    fn from_str(name: &str) -> Result<Solver, String> {
        match name {
            #[cfg(feature = "cadical")]
            "cadical" => Ok(Solver::Cadical),
            #[cfg(not(feature = "cadical"))]
            "cadical" => {
                Err("this build has no CaDiCaL: use varisat, or the path of a solver".into())
            }
            "varisat" => Ok(Solver::Varisat),
            _ => match std::path::absolute(name) {
                Ok(path) if path.is_file() => Ok(Solver::External(path)),
                _ => Err(format!(
                    "`{name}` is not cadical, varisat or the path of a solver"
                )),
            },
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The literals cannot all hold: a trimmed proof for `check_resolution`.
    Proof(Vec<u8>),
    /// They do when the inputs have these values, as simulation has confirmed.
    Model(Vec<bool>),
    /// The conflicts ran out.
    GaveUp,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    Halted(Halt),
    /// The solver failed or lied.
    Solver(String),
}

impl From<Halt> for Error {
    fn from(halt: Halt) -> Error {
        Error::Halted(halt)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Error::Halted(halt) => halt.fmt(f),
            Error::Solver(message) => f.write_str(message),
        }
    }
}

impl std::error::Error for Error {}

/// What a solver makes of some clauses of a log.
enum Answer {
    /// The id of the empty clause.
    Refuted(Id),
    /// A value for each node, of which those of the inputs count.
    Model(Vec<bool>),
    GaveUp,
}

/// A general solver: what it makes of these clauses in that many conflicts.
type Finish = fn(&mut Log, &[Id], u64, &Budget) -> Result<Answer, Error>;

/// Decides whether the literals can all hold, in about that many conflicts. The same call gives the same outcome.
pub fn refute(
    graph: &Graph,
    literals: &[Lit],
    solver: &Solver,
    conflicts: Option<u64>,
    budget: &Budget,
) -> Result<Outcome, Error> {
    budget.check()?;
    let finish = match solver {
        #[cfg(feature = "cadical")]
        Solver::Cadical => cadical::solve,
        Solver::Varisat => varisat::solve,
        Solver::External(program) => {
            return external::refute(graph, literals, program, conflicts, budget);
        }
    };
    let mut log = Log::of_goal(graph, literals);
    let answer = sweep::solve(
        graph,
        &mut log,
        finish,
        conflicts.unwrap_or(u64::MAX),
        budget,
    )?;
    conclude(graph, literals, &log, answer, budget)
}

fn conclude(
    graph: &Graph,
    literals: &[Lit],
    log: &Log,
    answer: Answer,
    budget: &Budget,
) -> Result<Outcome, Error> {
    match answer {
        Answer::Refuted(empty) => Ok(Outcome::Proof(log.trim(empty, false, budget)?)),
        Answer::Model(nodes) => confirm(graph, literals, &nodes)
            .ok_or_else(|| Error::Solver("the solver's model does not satisfy the formula".into())),
        Answer::GaveUp => Ok(Outcome::GaveUp),
    }
}

/// The model that gives the inputs the values of their nodes, if the literals hold in it.
fn confirm(graph: &Graph, literals: &[Lit], nodes: &[bool]) -> Option<Outcome> {
    let inputs = graph
        .gates()
        .iter()
        .zip(nodes)
        .filter(|(gate, _)| matches!(gate, Gate::Input(_)));
    let inputs: Vec<bool> = inputs.map(|(_, &value)| value).collect();
    let words = graph.simulate(
        &inputs
            .iter()
            .map(|&value| u64::from(value))
            .collect::<Vec<_>>(),
    );
    literals
        .iter()
        .all(|literal| literal.word(&words) & 1 == 1)
        .then_some(Outcome::Model(inputs))
}
