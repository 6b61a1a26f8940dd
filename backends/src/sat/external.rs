//! Runs a solver as a program of its own, and believes nothing that it says.

use super::log::Log;
use super::{Error, Outcome, confirm, import, write_dimacs};
use glassbox_checker::clausal::{Fault, Kind, ProofReader, check_resolution};
use glassbox_kernel::{Budget, Graph, Halt, Lit};
use glassbox_process::{Failure, Scratch};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

/// Solvers have no common flag for a limit on conflicts, so it becomes one on time: a second, and this for each.
const TIME_PER_CONFLICT: Duration = Duration::from_micros(100);

fn patience(conflicts: Option<u64>) -> Option<Duration> {
    let conflicts = u32::try_from(conflicts?).ok()?;
    Some(Duration::from_secs(1) + TIME_PER_CONFLICT * conflicts)
}

pub fn refute(
    graph: &Graph,
    literals: &[Lit],
    program: &Path,
    conflicts: Option<u64>,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let blame = |what: String| Error::Solver(format!("the solver {} {what}", program.display()));
    let cannot_run = |error: io::Error| blame(format!("could not be run: {error}"));
    let folder = Scratch::new().map_err(cannot_run)?;
    let [formula, proof, output, errors] =
        ["formula.cnf", "proof", "output", "errors"].map(|name| folder.path().join(name));
    File::create(&formula)
        .and_then(|mut file| write_dimacs(graph, literals, &mut file))
        .map_err(cannot_run)?;
    let mut command = Command::new(program);
    command.args([&formula, &proof]).stdin(Stdio::null());
    command
        .stdout(File::create(&output).map_err(cannot_run)?)
        .stderr(File::create(&errors).map_err(cannot_run)?);

    let status = match glassbox_process::run(command, &budget.part(patience(conflicts), None)) {
        Ok(status) => status,
        Err(Failure::Io(error)) => return Err(cannot_run(error)),
        Err(Failure::Halted(Halt::Time)) if budget.check().is_ok() => return Ok(Outcome::GaveUp),
        Err(Failure::Halted(halt)) => return Err(budget.check().err().unwrap_or(halt).into()),
    };

    let (said, model) = read_answer(&output, graph.gates().len()).map_err(cannot_run)?;
    match (status.code(), said.as_deref()) {
        (Some(10), None) | (Some(0 | 10), Some("SATISFIABLE")) => confirm(graph, literals, &model)
            .ok_or_else(|| {
                blame(
                    "said that the formula is satisfiable, but gave no model that satisfies it"
                        .into(),
                )
            }),
        (Some(20), None) | (Some(0 | 20), Some("UNSATISFIABLE")) => {
            match elaborate(graph, literals, &proof, budget) {
                Ok(proof) => Ok(Outcome::Proof(proof)),
                Err(Fault::Halted(halt)) => Err(halt.into()),
                Err(fault) => Err(blame(format!(
                    "said that the formula is unsatisfiable, but {fault}"
                ))),
            }
        }
        (Some(0), _) => Err(blame(format!("gave no answer{}", first_line(&errors)))),
        (Some(10 | 20), Some(said)) => {
            Err(blame(format!("said {said:?}, but ended with {status}")))
        }
        _ => Err(blame(format!(
            "failed with {status}{}",
            first_line(&errors)
        ))),
    }
}

/// What follows `s` in the output, and the value of each node by its `v` lines.
fn read_answer(output: &Path, nodes: usize) -> io::Result<(Option<String>, Vec<bool>)> {
    let (mut said, mut model) = (None, vec![false; nodes]);
    for line in BufReader::new(File::open(output)?).split(b'\n') {
        let line = line?;
        match String::from_utf8_lossy(&line).split_at_checked(2) {
            Some(("s ", answer)) => said = Some(answer.trim().chars().take(40).collect()),
            Some(("v ", literals)) => {
                let positive = literals
                    .split_whitespace()
                    .filter_map(|word| word.parse::<usize>().ok());
                for node in positive.filter(|&node| node < nodes) {
                    model[node] = true;
                }
            }
            _ => {}
        }
    }
    Ok((said, model))
}

fn first_line(errors: &Path) -> String {
    let mut start = Vec::new();
    _ = File::open(errors).and_then(|file| file.take(300).read_to_end(&mut start));
    String::from_utf8_lossy(&start)
        .lines()
        .next()
        .map_or(String::new(), |line| format!(", saying {line:?}"))
}

/// A checked proof from a file of either format. DRAT read as LRAT goes wrong before any step is complete.
fn elaborate(
    graph: &Graph,
    literals: &[Lit],
    path: &Path,
    budget: &Budget,
) -> Result<Vec<u8>, Fault> {
    let attempt = |kind, log: &mut Log| {
        let mut file =
            File::open(path).map_err(|error| Fault::Unreadable(format!("its proof: {error}")))?;
        let reader = ProofReader::new(kind, &mut file, budget);
        let empty = if kind == Kind::Lrat {
            import::lrat(log, reader)
        } else {
            import::drat(log, reader, budget)
        }?;
        let proof = log.trim(empty, true, budget).map_err(Fault::Halted)?;
        check_resolution(graph, literals, &proof, budget).map(|()| proof)
    };
    let mut log = Log::of_goal(graph, literals);
    attempt(Kind::Lrat, &mut log).or_else(|as_lrat| {
        let looked_like_lrat = log.len() > log.given();
        log = Log::of_goal(graph, literals);
        attempt(Kind::Drat, &mut log)
            .map_err(|as_drat| if looked_like_lrat { as_lrat } else { as_drat })
    })
}
