//! `glassbox eval`.

use super::output::{self, Status};
use super::reading::Reading;
use super::{signals, typed};
use glassbox_frontend::Diagnostic;
use glassbox_kernel::{Budget, Value, on_deep_stack};
use glassbox_prover::{Book, Error};
use glassbox_symbolic::abbreviated;
use std::io::{self, BufRead, BufWriter, IsTerminal, Read, Stdout, Write};
use std::path::PathBuf;

/// A value with shared parts can be too large ever to print.
const LONGEST_VALUE: usize = 1 << 28;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A book whose definitions the terms may use
    book: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
}

struct Evaluator<'a> {
    book: Book,
    reading: &'a Reading,
    out: BufWriter<Stdout>,
    status: Status,
}

fn unreadable(error: io::Error) -> Error {
    Error::new(format_args!("cannot read standard input: {error}"))
}

/// A term with no value still takes its line, so that values and terms stay in step.
fn print(out: &mut impl Write, outcome: &Result<Value, Diagnostic>) {
    let line = match outcome {
        Ok(value) => abbreviated(value, LONGEST_VALUE),
        Err(fault) => {
            _ = out.flush();
            output::complain(&format!("error: {fault}"));
            "#<error>".into()
        }
    };
    // ACL2 writes each character as one byte.
    let bytes: Vec<u8> = line.chars().chain(['\n']).map(|it| it as u8).collect();
    _ = out.write_all(&bytes);
}

impl Evaluator<'_> {
    /// Prints the value of each term. It fails if the text is not Lisp.
    fn answer(&mut self, text: &[u8], limits: &Budget) -> Result<(), Error> {
        let budget = || limits.part(Some(self.reading.timeout), None);
        let mut each = |outcome: Result<Value, Diagnostic>| {
            print(&mut self.out, &outcome);
            self.status = self.status.max(Status::of(outcome.is_ok()));
        };
        let outcome = on_deep_stack(|| {
            let mut events = self.book.events();
            events.evaluate_all("standard input", text, &budget, &mut each)
        });
        output::written(self.out.flush())?;
        outcome.map_err(Error::new)?.map_err(Error::new)
    }

    /// Answers each form when the line that ends it is typed. A mistake or Ctrl-C costs only the forms under way.
    fn converse(&mut self) -> Result<(), Error> {
        let mut pending = Vec::new();
        loop {
            _ = write!(
                io::stderr(),
                "{}",
                if pending.is_empty() { "> " } else { "  " }
            );
            let read = io::stdin().lock().read_until(b'\n', &mut pending);
            let has_ended = read.map_err(unreadable)? == 0;
            let whole = if has_ended {
                _ = writeln!(io::stderr());
                pending.len()
            } else {
                typed::whole_forms(&pending)
            };
            let forms: Vec<u8> = pending.drain(..whole).collect();
            let limits = self.reading.untimed();
            signals::interrupt_cancels(Some(&limits));
            if let Err(error) = self.answer(&forms, &limits) {
                output::fail(&error);
                self.status = Status::Failed;
            }
            signals::interrupt_cancels(None);
            if has_ended {
                return Ok(());
            }
        }
    }
}

pub(super) fn run(Arguments { book, reading }: &Arguments) -> Result<Status, Error> {
    if reading.acl2 {
        let message = "`eval` does not take --acl2, since ACL2 hands over only what theorems reach";
        return Err(Error::new(message));
    }
    let book = match book {
        Some(path) => reading.load_and_warn(path)?,
        None => Book::from_source("no book", "")?,
    };
    let mut evaluator = Evaluator {
        book,
        reading,
        out: BufWriter::new(io::stdout()),
        status: Status::Passed,
    };
    if io::stdin().is_terminal() {
        evaluator.converse()?;
    } else {
        let mut text = Vec::new();
        io::stdin().read_to_end(&mut text).map_err(unreadable)?;
        evaluator.answer(&text, &reading.untimed())?;
    }
    Ok(evaluator.status)
}
