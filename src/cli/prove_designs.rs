//! `glassbox prove` on designs, and `glassbox equiv`.

use super::designs::Selection;
use super::output::{self, Status};
use super::printer::Printer;
use super::proving::Arguments;
use super::signals;
use glassbox_prover::{Error, Progress, Prover, design, store};
use glassbox_signoff::{Row, Traces};
use std::path::Path;

/// `after_design` is given each design once it has been proved, with the rows of its selected properties. Call it on
/// a deep stack.
pub(super) fn run(
    arguments: &Arguments,
    mut after_design: impl FnMut(&Selection, &mut [Row]),
) -> Result<(Status, Vec<Row>), Error> {
    let prover = arguments.checked_prover()?;
    for path in arguments.vcd.iter().chain(&arguments.testbench) {
        output::check_writable(path)?;
    }
    let mut printer = Printer::new(&arguments.verdicts)?;
    signals::interrupt_cancels(Some(&prover.interrupt));
    let judge = |selection: &Selection, printer: &mut Printer| {
        let first_row = printer.rows.len();
        prove_selection(&prover, selection, printer);
        after_design(selection, &mut printer.rows[first_row..]);
        Ok(())
    };
    let books = &arguments.books;
    books.judge_designs(&mut printer, &arguments.reading, &prover.interrupt, judge)?;
    let (status, rows) = printer.finish()?;

    let traces = Traces::of(&rows);
    if let Some(path) = &arguments.vcd {
        save(path, traces.vcd(), "there is no trace")?;
    }
    if let Some(path) = &arguments.testbench {
        save(
            path,
            traces.testbench(),
            "there is no trace of a Verilog design",
        )?;
    }
    Ok((status, rows))
}

fn prove_selection(prover: &Prover, selection: &Selection, printer: &mut Printer) {
    let properties = &selection.design.model.properties;
    let mut print = |progress: Progress| match progress {
        Progress::Waiting(index) => printer.waiting(&properties[index].name),
        Progress::Done(index, report) => {
            printer.add(Row::property(
                selection.path,
                &properties[index],
                report.clone(),
            ));
        }
    };
    design::prove(prover, selection.design, &selection.properties, &mut print);
}

fn save(path: &Path, text: Option<String>, excuse: &str) -> Result<(), Error> {
    let Some(text) = text else {
        output::complain(&format!(
            "note: {excuse}, so {} was not written",
            path.display()
        ));
        return Ok(());
    };
    store::write_named(path, text.as_bytes())
}
