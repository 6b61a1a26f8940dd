//! `glassbox replay`.

use super::books::{Books, Selection};
use super::designs;
use super::output::Status;
use super::printer::{Printer, Verdicts};
use super::stored::Stored;
use glassbox_prover::Error;
use glassbox_signoff::{Row, replay, replay_property};
use std::path::Path;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    books: Books,
    #[command(flatten)]
    stored: Stored,
    #[command(flatten)]
    verdicts: Verdicts,
}

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    let stored = &arguments.stored;
    let reading = &stored.reading;
    let referee = stored.referee();
    let mut auditor = match stored.store.try_exists() {
        // `prove` makes no store for a book in which it proves nothing.
        Ok(false) => None,
        _ => Some(stored.auditor(&referee)?),
    };
    let mut printer = Printer::new(&arguments.verdicts)?;
    let whole = reading.untimed();
    if arguments.books.are_designs()? {
        let judge = |selection: &designs::Selection, printer: &mut Printer| {
            for &index in &selection.properties {
                let property = &selection.design.model.properties[index];
                printer.waiting(&property.name);
                let auditor = auditor.as_mut().ok_or(&*stored.store);
                let report = replay_property(auditor, selection.design, index, &reading.timed());
                printer.add(Row::property(selection.path, property, report));
            }
            Ok(())
        };
        arguments
            .books
            .judge_designs(&mut printer, reading, &whole, judge)?;
        return Ok(printer.finish()?.0);
    }
    let load = |path: &Path| reading.load(path, &whole, None);
    let judge = |selection: &Selection, printer: &mut Printer| {
        for &index in &selection.theorems {
            let heading = &selection.book.headings[index];
            printer.waiting(&heading.name);
            let auditor = auditor.as_mut().ok_or(&*stored.store);
            let report = replay(auditor, selection.book, index, &reading.timed());
            printer.add(Row::theorem(selection.path, heading, report));
        }
        Ok(())
    };
    arguments.books.judge(&mut printer, &whole, load, judge)?;
    let (status, _) = printer.finish()?;
    Ok(status)
}
