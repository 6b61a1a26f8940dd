//! Hands certificates to a worker, and starts another when one ends. A certificate passes only if a worker says so.

use super::finding::{Field, Finding, Verdict};
use super::options::{Options, WORKER};
use super::worker::{OUT_OF_MEMORY, OUT_OF_TIME, READY};
use glassbox_certs::Address;
use glassbox_kernel::Halt;
use std::io::{self, BufRead, BufReader, Lines, Write};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::{env, fmt};

pub struct Supervisor<'a> {
    options: &'a Options,
    /// One that waits for an address.
    idle: Option<Worker>,
}

/// Why a worker gave no answer.
pub enum Loss {
    /// It ended at a limit.
    Halted(Halt),
    /// It ended by a signal. That is how the system refuses memory or stack.
    Killed(String),
    /// It ended for another cause, which it has put on the standard error.
    Failed,
    /// It could not be started or waited for.
    Io(io::Error),
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Loss::Halted(halt) => halt.fmt(f),
            Loss::Killed(how) => {
                write!(
                    f,
                    "the check was ended ({how}), probably for lack of memory"
                )
            }
            Loss::Failed => write!(f, "the check failed; its standard error says why"),
            Loss::Io(error) => write!(f, "cannot run a process for the check: {error}"),
        }
    }
}

impl Supervisor<'_> {
    /// It fails if a worker cannot get ready, as when the store cannot be read.
    pub fn start(options: &Options) -> Result<Supervisor<'_>, Loss> {
        let idle = Some(Worker::start(options)?);
        Ok(Supervisor { options, idle })
    }

    pub fn check(&mut self, address: Address) -> Finding {
        let shares_memory = self.idle.as_ref().is_some_and(|worker| worker.has_worked);
        let mut answer = self.ask(address);
        // Earlier certificates may hold the memory that this one lacked, so it gets a try alone.
        if shares_memory && matches!(answer, Err(Loss::Halted(Halt::Memory) | Loss::Killed(_))) {
            answer = self.ask(address);
        }
        answer.unwrap_or_else(|loss| match loss {
            Loss::Halted(_) | Loss::Killed(_) => Finding::failed(Verdict::Exhausted, &loss),
            Loss::Failed | Loss::Io(_) => Finding::failed(Verdict::Error, &loss),
        })
    }

    /// A worker is kept only if its answer was whole, so no answer is taken for that to another question.
    fn ask(&mut self, address: Address) -> Result<Finding, Loss> {
        let mut worker = match self.idle.take() {
            Some(worker) => worker,
            None => Worker::start(self.options)?,
        };
        let Some(finding) = worker.ask(address) else {
            return Err(worker.loss());
        };
        worker.has_worked = true;
        self.idle = Some(worker);
        Ok(finding)
    }
}

struct Worker {
    process: Child,
    answers: Lines<BufReader<ChildStdout>>,
    has_worked: bool,
}

impl Worker {
    /// Runs this program again, with the same arguments.
    fn start(options: &Options) -> Result<Worker, Loss> {
        let mut arguments = env::args_os();
        let name = arguments.next().unwrap_or_default();
        let mut command = Command::new(env::current_exe().unwrap_or(name.into()));
        command.arg(WORKER).args(arguments);
        // To the worker, `/dev/stdin` would be another file.
        if options.store.starts_with("/dev")
            && let Ok(file) = options.store.canonicalize()
        {
            command.arg("--store").arg(file);
        }
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut process = command.spawn().map_err(Loss::Io)?;

        let output = process.stdout.take().expect("it is piped");
        let mut worker = Worker {
            process,
            answers: BufReader::new(output).lines(),
            has_worked: false,
        };
        if worker.line().as_deref() != Some(READY) {
            return Err(worker.loss());
        }
        Ok(worker)
    }

    fn line(&mut self) -> Option<String> {
        self.answers.next()?.ok()
    }

    fn ask(&mut self, address: Address) -> Option<Finding> {
        let questions = self.process.stdin.as_mut()?;
        questions
            .write_all(format!("{address}\n").as_bytes())
            .ok()?;
        let address = address.to_string();
        let first_line = self.line()?;
        let word = first_line.strip_prefix(&address)?.trim_start();
        let verdict = Verdict::ALL.into_iter().find(|it| it.word() == word)?;

        let mut fields: Vec<Field> = Vec::new();
        loop {
            match self.line()?.split_once(' ')? {
                ("field", key) => fields.push(Field {
                    key: key.into(),
                    lines: Vec::new(),
                }),
                ("line", text) => fields.last_mut()?.lines.push(text.into()),
                ("end", same) if same == address => return Some(Finding { verdict, fields }),
                _ => return None,
            }
        }
    }

    /// Waits for its end. Waiting closes its standard input, which ends it if nothing else has.
    fn loss(mut self) -> Loss {
        match self.process.wait() {
            Ok(status) => match status.code() {
                Some(OUT_OF_TIME) => Loss::Halted(Halt::Time),
                Some(OUT_OF_MEMORY) => Loss::Halted(Halt::Memory),
                Some(_) => Loss::Failed,
                None => Loss::Killed(status.to_string()),
            },
            Err(error) => Loss::Io(error),
        }
    }
}

impl Drop for Worker {
    /// That is quicker than to let it free its memory.
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
