//! `glassbox prove`.

use super::books::Selection;
use super::output::{self, Status};
use super::printer::Printer;
use super::proving::Arguments;
use super::{deeply, prove_designs, signals};
use glassbox_prover::store::Folder;
use glassbox_prover::{Error, Progress, Prover};
use glassbox_signoff::{Row, Waveform};
use std::path::Path;

pub(super) fn run(arguments: &Arguments) -> Result<Status, Error> {
    if arguments.books.are_designs()? {
        return deeply(|| Ok(prove_designs::run(arguments, |_, _| {})?.0));
    }
    let cache = Folder(&arguments.store).cache();
    let cache = (!arguments.fresh).then_some(&*cache);
    let (status, _) = prove_books(arguments, cache, |_, _| Ok(()))?;
    Ok(status)
}

/// `after_book` is given each book once it has been proved, with the rows of its selected theorems.
pub(super) fn prove_books(
    arguments: &Arguments,
    cache: Option<&Path>,
    mut after_book: impl FnMut(&Selection, &mut [Row]) -> Result<(), Error>,
) -> Result<(Status, Vec<Row>), Error> {
    let prover = arguments.checked_prover()?;
    if arguments.testbench.is_some() {
        return Err(Error::new(
            "--testbench is for designs, and these are books",
        ));
    }
    let mut printer = Printer::new(&arguments.verdicts)?;
    // The theorems under way then end, each saying where it was.
    signals::interrupt_cancels(Some(&prover.interrupt));
    let load = |path: &Path| arguments.reading.load(path, &prover.interrupt, cache);
    let judge = |selection: &Selection, printer: &mut Printer| {
        let first_row = printer.rows.len();
        prove_selection(&prover, selection, printer);
        after_book(selection, &mut printer.rows[first_row..])
    };
    arguments
        .books
        .judge(&mut printer, &prover.interrupt, load, judge)?;
    let (status, rows) = printer.finish()?;
    if let Some(path) = &arguments.vcd {
        write_waveform(&rows, path)?;
    }
    Ok((status, rows))
}

fn prove_selection(prover: &Prover, selection: &Selection, printer: &mut Printer) {
    let headings = &selection.book.headings;
    let mut print = |progress: Progress| match progress {
        Progress::Waiting(index) => printer.waiting(&headings[index].name),
        Progress::Done(index, report) => {
            printer.add(Row::theorem(
                selection.path,
                &headings[index],
                report.clone(),
            ));
        }
    };
    glassbox_prover::prove(prover, selection.book, &selection.theorems, &mut print);
}

fn write_waveform(rows: &[Row], path: &Path) -> Result<(), Error> {
    let mut waveform = Waveform::default();
    for row in rows {
        waveform.add(&row.report);
    }
    if waveform.is_empty() {
        let path = path.display();
        output::complain(&format!(
            "note: no counterexample calls a circuit, so {path} was not written"
        ));
        return Ok(());
    }
    waveform.save(path)
}
