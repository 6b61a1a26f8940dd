//! `glassbox report`.

use super::{Status, output, prove};
use glassbox_prover::{Error, store};
use glassbox_signoff::{Dossier, Row, page};
use std::path::PathBuf;

#[derive(clap::Args)]
#[group(id = "report")]
pub(super) struct Arguments {
    /// The page to write
    #[arg(long, value_name = "FILE")]
    html: PathBuf,
    #[command(flatten)]
    proving: prove::Arguments,
}

pub(super) fn run(Arguments { html, proving }: &Arguments) -> Result<Status, Error> {
    // A mistyped folder should not cost a night of proving.
    if html.is_dir()
        || html
            .parent()
            .is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
    {
        return Err(Error::new(format_args!(
            "cannot write {}: it is no file in a folder that exists",
            html.display()
        )));
    }
    let (mut rows, reading) = (Vec::new(), &proving.reading);
    let status = prove::run(proving, &mut |path, book, index, report| {
        let theorem = report
            .certificate
            .is_none()
            .then(|| book.elaborate(index, &reading.timed()).ok())
            .flatten();
        rows.push(Row {
            book: path.display().to_string(),
            place: book.headings[index].position.to_string(),
            statement: theorem.map(|theorem| theorem.statement),
            report: report.clone(),
        });
    })?;
    if status == Status::Unreadable {
        output::complain(&format!(
            "error: {} is not written, since it would leave out a book",
            html.display()
        ));
        return Ok(status);
    }
    let certificates: Vec<_> = rows
        .iter()
        .filter_map(|row| row.report.certificate)
        .collect();
    let limits = reading.untimed();
    let dossier = match certificates[..] {
        [] => Dossier::default(),
        _ => Dossier::read(
            &mut store::open(&proving.store, &limits)?,
            &certificates,
            &limits,
        )?,
    };
    let text = page(&rows, &dossier, proving.books.restriction().as_deref());
    store::write_named(html, text.as_bytes()).map(|()| status)
}
