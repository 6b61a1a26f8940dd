//! Which theorems of which books a command gives verdicts on.

use super::design_flags::DesignFlags;
use super::printer::Printer;
use super::shard::{Shard, Timings};
use glassbox_kernel::{Budget, Halt, Set};
use glassbox_prover::{Book, Error, no_such_theorem};
use glassbox_signoff::Row;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Books {
    /// Books; or designs, whose names end in .v, .sv, .f, .aig or .aag
    #[arg(required = true, value_name = "BOOK")]
    pub books: Vec<PathBuf>,
    /// Take only the theorem of this name, in any letter case, and the lemmas that it cites; may be repeated
    #[arg(long, value_name = "NAME")]
    pub only: Vec<String>,
    /// Take only the Kth of N parts of the theorems; auto finds K and N in a job array of Slurm, LSF or Grid Engine
    #[arg(long, value_name = "K/N|auto", value_parser = Shard::parse)]
    pub shard: Option<Shard>,
    /// Make the shards take about equal time, by the --json output of an earlier run
    #[arg(long, value_name = "FILE", requires = "shard")]
    pub timings: Option<PathBuf>,
    #[command(flatten)]
    pub design: DesignFlags,
}

/// A book, with the positions of the theorems that are to be judged.
pub(super) struct Selection<'a> {
    pub path: &'a Path,
    pub book: &'a Book,
    pub theorems: Vec<usize>,
}

/// What has been seen of the books so far.
#[derive(Default)]
struct Tally {
    /// How many theorems have been dealt to shards.
    dealt: usize,
    /// With timings, the shard of each.
    owners: Option<Vec<usize>>,
    /// The names of `--only` that something has had.
    matched: Set<String>,
    names: Vec<String>,
}

impl Books {
    /// The flags that leave theorems out, if any were given.
    pub fn restriction(&self) -> Option<String> {
        let only = self.only.iter().map(|name| format!("--only {name}"));
        let shard = self.shard.map(|shard| format!("--shard {shard}"));
        let flags: Vec<String> = only.chain(shard).collect();
        (!flags.is_empty()).then(|| flags.join(" "))
    }

    /// The positions of the theorems that `--only` leaves.
    fn wanted(&self, book: &Book) -> Vec<usize> {
        let named: Vec<usize> = self.only.iter().flat_map(|name| book.find(name)).collect();
        let is_wanted = |index: &usize| self.only.is_empty() || named.contains(index);
        (0..book.headings.len()).filter(is_wanted).collect()
    }

    /// Those of them that fall to this shard. The deal goes on from one book to the next.
    fn select(&self, book: &Book, tally: &mut Tally) -> Vec<usize> {
        let Some(shard) = self.shard else {
            return self.wanted(book);
        };
        let mut selected = Vec::new();
        for index in self.wanted(book) {
            let owner = match &tally.owners {
                Some(owners) => owners[tally.dealt],
                None => tally.dealt % shard.count,
            };
            if owner == shard.index {
                selected.push(index);
            }
            tally.dealt += 1;
        }
        selected
    }

    /// The rows for what a book leaves out. They all fall to the first shard.
    fn omissions(&self, path: &Path, book: &Book) -> Vec<Row> {
        let mut rows = Vec::new();
        if !self.only.is_empty() || self.shard.is_some_and(|shard| shard.index > 0) {
            return rows;
        }
        for omission in book.events().omissions() {
            rows.push(Row::omission(path, omission));
        }
        if book.headings.is_empty() {
            rows.push(Row::empty_book(path));
        }
        rows
    }

    fn note_names(&self, book: &Book, tally: &mut Tally) {
        if self.only.is_empty() {
            return;
        }
        let found = self.only.iter().filter(|name| !book.find(name).is_empty());
        tally.matched.extend(found.cloned());
        tally.names.extend(book.theorems().map(String::from));
    }

    /// Reads each book with `load`, and has `judge` add a row for each selected theorem, in order.
    pub fn judge(
        &self,
        printer: &mut Printer,
        interrupt: &Budget,
        load: impl Fn(&Path) -> Result<Book, Error>,
        mut judge: impl FnMut(&Selection, &mut Printer) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let is_interrupted = || interrupt.check() == Err(Halt::Cancelled);
        let mut tally = Tally::default();
        // A deal by time needs all the theorems at once. Otherwise one book is in memory at a time.
        let mut loaded = Vec::new();
        if let (Some(shard), Some(path)) = (self.shard, &self.timings) {
            let timings = Timings::read(path)?;
            loaded.extend(self.books.iter().map(|path| load(path)));
            let mut theorems: Vec<(&str, &str)> = Vec::new();
            for book in loaded.iter().flatten() {
                let headings = self.wanted(book).into_iter().map(|at| &book.headings[at]);
                theorems.extend(headings.map(|it| (&*it.position.file, &*it.name)));
            }
            tally.owners = Some(timings.deal(&theorems, shard.count));
        }
        let mut loaded = loaded.into_iter();
        for path in &self.books {
            if self.books.len() > 1 {
                printer.heading(&format!("{}:", path.display()));
            }
            match loaded.next().unwrap_or_else(|| load(path)) {
                Ok(book) => self.judge_book(path, &book, &mut tally, printer, &mut judge)?,
                Err(_) if is_interrupted() => printer.add(Row::unread_book(path)),
                Err(error) => printer.error(path, &error),
            }
        }
        if let Some(name) = self.only.iter().find(|name| !tally.matched.contains(*name))
            && !printer.has_errors()
            && !is_interrupted()
        {
            let names = tally.names.iter().map(String::as_str);
            printer.error(&self.books[0], &no_such_theorem(name, names));
        }
        Ok(())
    }

    fn judge_book(
        &self,
        path: &Path,
        book: &Book,
        tally: &mut Tally,
        printer: &mut Printer,
        judge: &mut impl FnMut(&Selection, &mut Printer) -> Result<(), Error>,
    ) -> Result<(), Error> {
        self.note_names(book, tally);
        for warning in book.events().warnings() {
            printer.warn(warning.to_string());
        }
        let selection = Selection {
            path,
            book,
            theorems: self.select(book, tally),
        };
        judge(&selection, printer)?;
        for row in self.omissions(path, book) {
            printer.add(row);
        }
        Ok(())
    }
}
