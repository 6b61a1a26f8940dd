//! Puts a problem to the engines.

use super::task::{Step, end, halted};
use crate::run::Run;
use crate::{Engine, Prover, Verdict};
use glassbox_backends::{self as backends, Answer, Problem, sat};
use glassbox_frontend::Mode;
use glassbox_kernel::Budget;

/// `mode` is what the book asks for. The command's choice comes first.
pub(crate) fn options(
    prover: &Prover,
    mode: Option<Mode>,
    counterexamples: usize,
) -> backends::Options {
    let engine = match (prover.engine, mode) {
        (Some(Engine::Bdd), _) | (None, Some(Mode::Bdd)) => backends::Engine::Bdd,
        (Some(Engine::Sat), _) | (None, Some(Mode::Aig)) => backends::Engine::Sat,
        _ => backends::Engine::Auto,
    };
    backends::Options {
        engine,
        solver: prover.solver.clone(),
        resolution_only: prover.resolution_only,
        threads: prover.jobs,
        counterexamples,
    }
}

pub(super) fn ask(
    run: &Run,
    mode: Option<Mode>,
    problem: &Problem,
    counterexamples: usize,
    budget: &Budget,
) -> Step<Answer> {
    let options = options(run.prover, mode, counterexamples);
    match backends::solve(problem, &options, &run.referee, budget) {
        Ok(answer) => Ok(answer),
        Err(sat::Error::Solver(message)) => end(Verdict::Error, message),
        Err(sat::Error::Halted(halt)) => {
            let inputs = problem.graph.inputs();
            let gates = problem.graph.gates().len() - 1 - inputs;
            let engine = format!("{:?}", options.engine).to_lowercase();
            let size = format!("{gates} gates over {inputs} inputs");
            halted(
                halt,
                format_args!(
                    " in the {engine} engine, on {size}; --profile shows which functions made them"
                ),
            )
        }
    }
}
