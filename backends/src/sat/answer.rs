//! What the solvers answer, and the way from there to a proof or a model that has been confirmed.

use super::log::{Id, Log};
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit};
use std::fmt;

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
pub enum Answer {
    /// The id of the empty clause.
    Refuted(Id),
    /// A value for each node, of which those of the inputs count.
    Model(Vec<bool>),
    GaveUp,
}

/// A general solver: what it makes of these clauses in that many conflicts.
pub type Finish = fn(&mut Log, &[Id], u64, &Budget) -> Result<Answer, Error>;

pub fn conclude(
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
pub fn confirm(graph: &Graph, literals: &[Lit], nodes: &[bool]) -> Option<Outcome> {
    let mut inputs = Vec::new();
    for (gate, &value) in graph.gates().iter().zip(nodes) {
        if matches!(gate, Gate::Input(_)) {
            inputs.push(value);
        }
    }
    let input_words: Vec<u64> = inputs.iter().copied().map(u64::from).collect();
    let words = graph.simulate(&input_words);
    if literals.iter().any(|it| it.word(&words) & 1 == 0) {
        return None;
    }
    Some(Outcome::Model(inputs))
}
