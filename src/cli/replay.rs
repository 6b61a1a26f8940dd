//! `glassbox replay`.

use super::Status;
use super::books::Books;
use super::output::Verdicts;
use super::stored::Stored;
use glassbox_prover::Error;
use glassbox_signoff::replay;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    books: Books,
    #[command(flatten)]
    stored: Stored,
    #[command(flatten)]
    verdicts: Verdicts,
}

pub(super) fn run(
    Arguments {
        books,
        stored,
        verdicts,
    }: &Arguments,
) -> Result<Status, Error> {
    let (referee, reading) = (stored.referee(), &stored.reading);
    // `prove` makes no store for a book in which it proves nothing.
    let mut auditor = stored
        .store
        .try_exists()
        .unwrap_or(true)
        .then(|| stored.auditor(&referee))
        .transpose()?;
    books.judge(
        reading,
        verdicts,
        &reading.untimed(),
        |_, book, selected, printer| {
            for &index in selected {
                printer.waiting(&book.headings[index].name);
                printer.report(&replay(
                    auditor.as_mut().ok_or(&*stored.store),
                    book,
                    index,
                    &reading.timed(),
                ));
            }
        },
    )
}
