//! Which theorems of which books a command gives verdicts on.

use super::output::{self, Printer, Verdicts};
use super::{Reading, Status, values};
use glassbox_kernel::Budget;
use glassbox_prover::no_such_theorem;
use glassbox_prover::{Book, Error};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct Books {
    #[arg(required = true, value_name = "BOOK")]
    books: Vec<PathBuf>,
    /// Take only the theorem of this name, in any letter case, and the lemmas that it cites; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Take only every Nth theorem, from the Kth on
    #[arg(long, value_name = "K/N", value_parser = values::shard)]
    shard: Option<(usize, usize)>,
}

impl Books {
    /// `counted` is how many theorems the books before this one had, so that shards are even over all books.
    fn select(&self, book: &Book, counted: &mut usize) -> Vec<usize> {
        let named: Vec<usize> = self.only.iter().flat_map(|name| book.find(name)).collect();
        let wanted =
            (0..book.headings.len()).filter(|index| self.only.is_empty() || named.contains(index));
        let mut in_shard = |_: &usize| {
            *counted += 1;
            self.shard
                .is_none_or(|(remainder, modulus)| (*counted - 1) % modulus == remainder)
        };
        wanted.filter(&mut in_shard).collect()
    }

    /// The flags that leave theorems out, if any were given.
    pub fn restriction(&self) -> Option<String> {
        let shard = self
            .shard
            .map(|(remainder, modulus)| format!("--shard {}/{modulus}", remainder + 1));
        let flags: Vec<String> = self
            .only
            .iter()
            .map(|name| format!("--only {name}"))
            .chain(shard)
            .collect();
        (!flags.is_empty()).then(|| flags.join(" "))
    }

    /// Reads each book, and has `judge` report on the theorems at the chosen positions.
    pub fn judge(
        &self,
        reading: &Reading,
        verdicts: &Verdicts,
        whole: &Budget,
        mut judge: impl FnMut(&Path, &Book, &[usize], &mut Printer),
    ) -> Result<Status, Error> {
        let mut printer = Printer::new(verdicts);
        let (mut counted, mut names, mut unmatched) = (0, Vec::new(), self.only.clone());
        for path in &self.books {
            let book = match reading.load(path, whole) {
                Ok(book) => book,
                Err(error) => {
                    printer.status = output::fail(&error);
                    continue;
                }
            };
            if self.books.len() > 1 {
                printer.heading(&format!("{}:", path.display()));
            }
            unmatched.retain(|name| book.find(name).is_empty());
            names.extend(
                book.theorems()
                    .filter(|_| !unmatched.is_empty())
                    .map(String::from),
            );
            judge(path, &book, &self.select(&book, &mut counted), &mut printer);
        }
        match unmatched.first() {
            Some(name) if printer.status != Status::Unreadable => {
                Err(no_such_theorem(name, names.iter().map(String::as_str)))
            }
            _ => Ok(printer.finish()),
        }
    }
}
