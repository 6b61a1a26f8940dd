//! The SAT engine: proofs that `check_resolution` accepts, or models.

mod answer;
mod attempt;
mod bdd;
#[cfg(feature = "cadical")]
mod cadical;
mod cdcl;
mod cell;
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

pub use answer::{Error, Outcome};
pub use bdd::refute_by_bdd;
pub use export::{write_dimacs, write_text_lrat};
pub use oracle::{Oracle, Verdict};

pub(crate) use answer::Finish;
use answer::confirm;
pub(crate) use attempt::{Attempt, Outlook};
use glassbox_kernel::{Budget, Graph, Lit};
use std::path::{Path, PathBuf};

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

/// Decides whether the literals can all hold, in about that many conflicts. The same call gives the same outcome.
pub fn refute(
    graph: &Graph,
    literals: &[Lit],
    solver: &Solver,
    conflicts: Option<u64>,
    budget: &Budget,
) -> Result<Outcome, Error> {
    budget.check()?;
    let finish = match solver.kind() {
        Kind::BuiltIn(finish) => finish,
        Kind::External(program) => {
            return external::refute(graph, literals, program, conflicts, budget);
        }
    };
    let conflicts = Some(conflicts.unwrap_or(u64::MAX));
    let mut attempt = Attempt::new(graph, literals, finish, conflicts, budget)?;
    loop {
        if let Some(outcome) = attempt.step(graph, literals, budget)? {
            return Ok(outcome);
        }
    }
}

pub(crate) enum Kind<'a> {
    BuiltIn(Finish),
    External(&'a Path),
}

impl Solver {
    pub(crate) fn kind(&self) -> Kind<'_> {
        match self {
            #[cfg(feature = "cadical")]
            Solver::Cadical => Kind::BuiltIn(cadical::solve),
            Solver::Varisat => Kind::BuiltIn(varisat::solve),
            Solver::External(program) => Kind::External(program),
        }
    }
}
