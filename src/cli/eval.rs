//! `glassbox eval`.

use super::{Reading, Status, output};
use glassbox_kernel::{Budget, on_deep_stack};
use glassbox_prover::{Book, Error};
use glassbox_symbolic::abbreviated;
use std::io::{Read, Write};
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

pub(super) fn run(Arguments { book, reading }: &Arguments) -> Result<Status, Error> {
    let whole = Budget::default();
    let book = book.as_ref().map_or_else(
        || Book::from_source("no book", ""),
        |path| reading.load(path, &whole),
    )?;
    let mut text = Vec::new();
    std::io::stdin()
        .read_to_end(&mut text)
        .map_err(|error| Error::new(format_args!("cannot read standard input: {error}")))?;
    let limits = whole.part(
        None,
        reading
            .max_memory
            .or_else(glassbox_prover::memory::default_limit),
    );
    let (mut status, mut out) = (Status::Passed, std::io::BufWriter::new(std::io::stdout()));
    let mut print = |outcome| {
        // A term with no value still takes its line, so that values and terms stay in step.
        let line = match outcome {
            Ok(value) => abbreviated(&value, LONGEST_VALUE),
            Err(fault) => {
                _ = out.flush();
                output::complain(&format!("error: {fault}"));
                status = Status::Failed;
                "#<error>".into()
            }
        };
        // ACL2 writes each character as one byte.
        _ = out.write_all(
            &line
                .chars()
                .chain(['\n'])
                .map(|character| character as u8)
                .collect::<Vec<u8>>(),
        );
    };
    let budget = || limits.part(Some(reading.timeout), None);
    let outcome = on_deep_stack(|| {
        book.events()
            .evaluate_all("standard input", &text, &budget, &mut print)
    });
    output::written(out.flush())?;
    outcome
        .map_err(Error::new)?
        .map_err(Error::new)
        .map(|()| status)
}
