//! Runs a solver as a program of its own, and believes nothing that it says.

use super::log::Log;
use super::{Error, Outcome, confirm, import, write_dimacs};
use glassbox_checker::clausal::{Fault, Kind, ProofReader, check_resolution};
use glassbox_kernel::{Budget, Graph, Lit};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

/// Solvers have no common flag for a limit on conflicts, so it becomes one on time: a second, and this for each.
const TIME_PER_CONFLICT: Duration = Duration::from_micros(100);

pub fn refute(
    graph: &Graph,
    literals: &[Lit],
    program: &Path,
    conflicts: Option<u64>,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let blame = |what: String| Error::Solver(format!("the solver {} {what}", program.display()));
    let cannot_run = |error: io::Error| blame(format!("could not be run: {error}"));
    let folder = tempfile::tempdir().map_err(cannot_run)?;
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

    let patience =
        conflicts.and_then(|conflicts| TIME_PER_CONFLICT.checked_mul(conflicts.try_into().ok()?));
    let (started, mut group) = (Instant::now(), Group::spawn(command).map_err(cannot_run)?);
    while !group.has_ended().map_err(cannot_run)? {
        budget.check()?;
        if patience.is_some_and(|patience| started.elapsed() > patience + Duration::from_secs(1)) {
            return Ok(Outcome::GaveUp);
        }
        std::thread::sleep(
            (started.elapsed() / 8).clamp(Duration::from_micros(100), Duration::from_millis(10)),
        );
    }
    let status = group.end().map_err(cannot_run)?;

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
                positive
                    .filter(|&node| node < nodes)
                    .for_each(|node| model[node] = true);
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

/// A process and those that it starts. Dropping it ends them all.
struct Group {
    leader: Child,
    status: Option<ExitStatus>,
}

impl Drop for Group {
    fn drop(&mut self) {
        _ = self.end();
    }
}

impl Group {
    fn spawn(mut command: Command) -> io::Result<Group> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        // If this process is killed, so is the solver.
        // SAFETY: between fork and exec the closure makes one system call, and neither allocates nor locks.
        #[cfg(target_os = "linux")]
        unsafe {
            use rustix::process::{Signal, set_parent_process_death_signal};
            let die_with_parent = || Ok(set_parent_process_death_signal(Some(Signal::KILL))?);
            std::os::unix::process::CommandExt::pre_exec(&mut command, die_with_parent);
        }
        Ok(Group {
            leader: command.spawn()?,
            status: None,
        })
    }

    /// Leaves the leader unreaped, so that no other group can take its number before [`Group::end`].
    #[cfg(unix)]
    fn has_ended(&mut self) -> io::Result<bool> {
        use rustix::process::{Pid, WaitId, WaitIdOptions, waitid};
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        Ok(waitid(WaitId::Pid(Pid::from_child(&self.leader)), options)?.is_some())
    }

    #[cfg(not(unix))]
    fn has_ended(&mut self) -> io::Result<bool> {
        Ok(self.leader.try_wait()?.is_some())
    }

    fn end(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.status {
            return Ok(status);
        }
        #[cfg(unix)]
        {
            use rustix::process::{Pid, Signal, kill_process_group};
            _ = kill_process_group(Pid::from_child(&self.leader), Signal::KILL);
        }
        _ = self.leader.kill();
        Ok(*self.status.insert(self.leader.wait()?))
    }
}
