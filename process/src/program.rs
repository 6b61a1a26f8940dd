//! A running program.

use crate::{family, registry};
use glassbox_kernel::{Budget, Halt};
use std::process::{Child, ChildStdin, ChildStdout, Command, ExitStatus};
use std::time::{Duration, Instant};
use std::{fmt, io};

const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
const LONGEST_PAUSE: Duration = Duration::from_millis(10);

/// Why a program has no exit status.
#[derive(Debug)]
pub enum Failure {
    /// It could not be started or watched. The kind is `NotFound` if there is no such program.
    Io(io::Error),
    /// The budget ran out.
    Halted(Halt),
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Failure::Io(error) => error.fmt(f),
            Failure::Halted(halt) => halt.fmt(f),
        }
    }
}

impl std::error::Error for Failure {}

/// Runs a program until it ends or the budget does. Nothing reads a pipe meanwhile, so send its output to files.
pub fn run(command: Command, budget: &Budget) -> Result<ExitStatus, Failure> {
    budget.check().map_err(Failure::Halted)?;
    Program::start(command).map_err(Failure::Io)?.wait(budget)
}

/// A program, and those that it starts. Dropping it ends them all. On Linux the program also ends with the thread that
/// started it.
#[derive(Debug)]
pub struct Program {
    leader: Child,
    /// Set once it has been reaped.
    status: Option<ExitStatus>,
}

impl Program {
    pub fn start(command: Command) -> io::Result<Program> {
        let mut registry = registry::lock();
        let leader = family::start(command)?;
        registry.programs.insert(leader.id());
        Ok(Program {
            leader,
            status: None,
        })
    }

    /// Its standard input, if the command made that a pipe.
    pub fn take_input(&mut self) -> Option<ChildStdin> {
        self.leader.stdin.take()
    }

    /// Its standard output, if the command made that a pipe.
    pub fn take_output(&mut self) -> Option<ChildStdout> {
        self.leader.stdout.take()
    }

    /// Waits until it ends or the budget does. Either way, nothing of it runs afterwards.
    pub fn wait(self, budget: &Budget) -> Result<ExitStatus, Failure> {
        self.wait_while(budget, || {})
    }

    /// Like [`Program::wait`], and calls `tick` at least a hundred times a second.
    pub fn wait_while(
        mut self,
        budget: &Budget,
        mut tick: impl FnMut(),
    ) -> Result<ExitStatus, Failure> {
        let start = Instant::now();
        while !family::has_ended(&mut self.leader).map_err(Failure::Io)? {
            budget.check().map_err(Failure::Halted)?;
            tick();
            let pause = start.elapsed() / 8;
            std::thread::sleep(pause.clamp(SHORTEST_PAUSE, LONGEST_PAUSE));
        }
        self.end().map_err(Failure::Io)
    }

    fn end(&mut self) -> io::Result<ExitStatus> {
        if let Some(status) = self.status {
            return Ok(status);
        }
        let mut registry = registry::lock();
        registry.programs.remove(&self.leader.id());
        family::kill(self.leader.id());
        drop(registry);

        _ = self.leader.kill();
        let status = self.leader.wait()?;
        self.status = Some(status);
        Ok(status)
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        _ = self.end();
    }
}
