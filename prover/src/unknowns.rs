//! Answers the front end's question whether an `x` of a circuit can be seen from outside it.

use glassbox_backends::sat::{Oracle, Verdict};
use glassbox_frontend::{Answer, LoadOptions};
use glassbox_kernel::{Budget, Graph, Lit};

/// How long the search may take for each literal.
const CONFLICTS: u64 = 200_000;

/// The options with which a book is read, unless flags change them. They name no cache.
pub fn load_options() -> LoadOptions {
    LoadOptions {
        solver: Some(answer),
        ..LoadOptions::default()
    }
}

pub(crate) fn answer(graph: &Graph, literals: &[Lit], budget: &Budget) -> Vec<Answer> {
    let mut oracle = Oracle::new();
    let mut answers = Vec::new();
    for &literal in literals {
        match oracle.satisfy(graph, &[literal], CONFLICTS, budget) {
            Verdict::Unsatisfiable => answers.push(Answer::Never),
            Verdict::Satisfiable(inputs) => {
                answers.push(Answer::Under(inputs));
                break;
            }
            Verdict::Unknown => break,
        }
    }
    answers
}
