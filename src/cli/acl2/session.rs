//! One run of ACL2, with its input from a file, so that it cannot wait at a prompt.

use glassbox_kernel::Budget;
use glassbox_process::{Failure, Program, Scratch};
use glassbox_prover::Error;
use std::collections::VecDeque;
use std::ffi::OsString;
use std::io::{BufRead, BufReader, ErrorKind, IsTerminal, PipeReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

/// How much of ACL2's output is kept for a message.
const KEPT_LINES: usize = 60;
const LONGEST_LINE: u64 = 4096;
/// How often progress is shown on a terminal, and in a log.
const TERMINAL_PAUSE: Duration = Duration::from_millis(100);
const LOG_PAUSE: Duration = Duration::from_secs(15);
/// How long to wait for the last output. A program that has left ACL2's family could keep the pipe open.
const DRAINING_TIME: Duration = Duration::from_secs(2);

/// The program that `$ACL2` names, as a path if it can be found.
pub(super) fn program() -> PathBuf {
    let named = std::env::var_os("ACL2").filter(|name| !name.is_empty());
    let name = PathBuf::from(named.unwrap_or_else(|| OsString::from("acl2")));
    which::which(&name).unwrap_or(name)
}

/// What ACL2 has printed.
#[derive(Default)]
pub(super) struct Transcript {
    /// The file of the latest top-level form, and an offset before the form.
    pub form: Option<(PathBuf, usize)>,
    /// The book that it last began to include, in that form.
    book: Option<String>,
    books: usize,
    /// The last lines since then.
    lines: VecDeque<String>,
    /// Set if the budget ended the run.
    pub halt: Option<glassbox_kernel::Halt>,
}

impl Transcript {
    pub fn last_words(&self) -> String {
        let lines = self.lines.iter().map(|line| format!("\n    {line}"));
        lines.collect()
    }

    /// A line of ours is `MARKER form|include OFFSET FILE`. It tells of progress, and nothing rests on it.
    fn add(&mut self, line: &str, marker: &str) {
        match line.splitn(4, ' ').collect::<Vec<_>>()[..] {
            [first, "form", offset, file] if first == marker => {
                self.form = offset.parse().ok().map(|offset| (file.into(), offset));
                self.book = None;
                self.lines.clear();
            }
            [first, "include", _, book] if first == marker => {
                self.book = Some(book.to_owned());
                self.books += 1;
            }
            _ if line.is_empty() => {}
            _ => {
                if self.lines.len() == KEPT_LINES {
                    self.lines.pop_front();
                }
                self.lines.push_back(line.to_owned());
            }
        }
    }
}

fn lock(transcript: &Mutex<Transcript>) -> MutexGuard<'_, Transcript> {
    transcript.lock().unwrap_or_else(PoisonError::into_inner)
}

fn listen(output: PipeReader, transcript: &Mutex<Transcript>, marker: &str) {
    let mut output = BufReader::new(output);
    loop {
        let mut bytes = Vec::new();
        let mut line = output.by_ref().take(LONGEST_LINE);
        if !matches!(line.read_until(b'\n', &mut bytes), Ok(1..)) {
            return;
        }
        let text = String::from_utf8_lossy(&bytes).replace(char::is_control, " ");
        lock(transcript).add(text.trim_end(), marker);
    }
}

/// A line on standard error that says how far ACL2 is.
struct Progress<'a> {
    task: &'a str,
    on_terminal: bool,
    start: Instant,
    shown: Instant,
}

impl Progress<'_> {
    fn show(&mut self, transcript: &Mutex<Transcript>) {
        let pause = match self.on_terminal {
            true => TERMINAL_PAUSE,
            false => LOG_PAUSE,
        };
        if self.shown.elapsed() < pause {
            return;
        }
        self.shown = Instant::now();
        let mut line = format!("{}: {} s", self.task, self.start.elapsed().as_secs());
        let transcript = lock(transcript);
        if let Some(book) = &transcript.book {
            line += &format!(", include {} ({book})", transcript.books);
        }
        drop(transcript);
        _ = match self.on_terminal {
            true => write!(std::io::stderr(), "\r\x1b[K{line:.79}"),
            false => writeln!(std::io::stderr(), "{line}"),
        };
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        if self.on_terminal {
            _ = write!(std::io::stderr(), "\r\x1b[K");
        }
    }
}

/// GCL compiles through the shell, and does not quote the folder's name.
fn is_safe_to_compile_in(folder: &Path) -> bool {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"/._-+".contains(byte);
    folder.as_os_str().as_encoded_bytes().iter().all(is_plain)
}

/// ACL2 in a folder, with no customization file. Its input is a file in the scratch folder.
pub(super) fn command(folder: &Path, scratch: &Scratch, forms: &str) -> std::io::Result<Command> {
    let opening = if is_safe_to_compile_in(folder) {
        ""
    } else {
        "(set-compiler-enabled nil state)\n"
    };
    let input = scratch.path().join("input.lsp");
    std::fs::write(&input, [opening, forms].concat())?;

    let mut command = Command::new(program());
    command.current_dir(folder);
    command.env("ACL2_CUSTOMIZATION", "NONE");
    // GCL leaves files behind when it compiles.
    command.env("TMPDIR", scratch.path());
    command.stdin(std::fs::File::open(input)?);
    Ok(command)
}

fn not_started(error: std::io::Error) -> Error {
    let program = program();
    let hint = match error.kind() {
        ErrorKind::NotFound => "; install ACL2 8.5, or name its program in $ACL2",
        _ => "",
    };
    Error::new(format_args!(
        "cannot run ACL2 as {}: {error}{hint}",
        program.display()
    ))
}

/// Runs ACL2 until it ends or the budget does. Its exit status says little, so the caller looks for what it made.
pub(super) fn run(mut command: Command, task: &str, budget: &Budget) -> Result<Transcript, Error> {
    let marker = format!("glassbox-{:032x}", fastrand::u128(..));
    let (output, sink) = std::io::pipe().map_err(not_started)?;
    command.env("GLASSBOX_MARKER", &marker);
    command.stdout(sink.try_clone().map_err(not_started)?);
    command.stderr(sink);
    let acl2 = Program::start(command).map_err(not_started)?;

    let transcript = Arc::new(Mutex::new(Transcript::default()));
    let (finished, drained) = mpsc::channel();
    let shared = transcript.clone();
    let listener = std::thread::Builder::new().spawn(move || {
        listen(output, &shared, &marker);
        _ = finished.send(());
    });
    listener.map_err(not_started)?;

    let mut progress = Progress {
        task,
        on_terminal: std::io::stderr().is_terminal(),
        start: Instant::now(),
        shown: Instant::now(),
    };
    let outcome = acl2.wait_while(budget, || progress.show(&transcript));
    _ = drained.recv_timeout(DRAINING_TIME);
    let mut transcript = std::mem::take(&mut *lock(&transcript));
    match outcome {
        Ok(_) => {}
        Err(Failure::Halted(halt)) => transcript.halt = Some(halt),
        Err(Failure::Io(error)) => return Err(not_started(error)),
    }
    Ok(transcript)
}
