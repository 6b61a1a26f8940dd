//! How books are read, and the limits on each theorem or term.

use super::{acl2, output, values};
use glassbox_kernel::{Budget, on_deep_stack};
use glassbox_prover::{Book, Error, memory};
use std::path::{Path, PathBuf};
use std::time::Duration;

/// However short the time for a theorem is, a book gets this long to be read.
const LEAST_READING_TIME: Duration = Duration::from_secs(20);

#[derive(clap::Args)]
pub(super) struct Reading {
    /// The folder for `:dir :system` [default: $ACL2_SYSTEM_BOOKS, or else Debian's]
    #[arg(long, value_name = "DIR")]
    system_books: Option<PathBuf>,
    /// Have ACL2 read the books, which runs their code; $ACL2 names the program
    #[arg(long, conflicts_with = "system_books")]
    pub acl2: bool,
    /// The time limit for ACL2 to read one book
    #[arg(long, value_name = "SECONDS", default_value = "3600", value_parser = values::seconds)]
    acl2_timeout: Duration,
    /// The time limit for each theorem or term
    #[arg(long, value_name = "SECONDS", default_value = "300", value_parser = values::seconds)]
    pub timeout: Duration,
    /// The limit on resident memory, with K, M or G [default: three quarters of what the machine or the job has]
    #[arg(long, value_name = "SIZE", value_parser = values::size)]
    pub max_memory: Option<u64>,
}

impl Reading {
    /// Reads a book. What is slow to read may be taken from the folder `cache`, and kept there.
    pub fn load(&self, path: &Path, whole: &Budget, cache: Option<&Path>) -> Result<Book, Error> {
        if self.acl2 {
            return acl2::load(path, cache, &whole.part(Some(self.acl2_timeout), None));
        }
        let budget = self.for_loading(whole);
        let mut options = glassbox_prover::load_options();
        options.system_books = self.system_books.clone();
        options.cache = cache.map(Path::to_path_buf);
        let loaded = on_deep_stack(|| glassbox_frontend::Book::load(path, &options, &budget));
        Ok(Book::new(loaded.map_err(Error::new)?.map_err(Error::new)?))
    }

    /// The limits on reading a book or a design.
    pub fn for_loading(&self, whole: &Budget) -> Budget {
        let time = self.timeout.max(LEAST_READING_TIME);
        whole.part(Some(time), memory::default_limit())
    }

    /// Reads a book with no cache, and prints its warnings.
    pub fn load_and_warn(&self, path: &Path) -> Result<Book, Error> {
        let book = self.load(path, &self.untimed(), None)?;
        for warning in book.events().warnings() {
            output::complain(&format!("warning: {warning}"));
        }
        Ok(book)
    }

    /// The limit on memory alone, for work that grows with a store.
    pub fn untimed(&self) -> Budget {
        Budget::default().part(None, self.max_memory.or_else(memory::default_limit))
    }

    pub fn timed(&self) -> Budget {
        self.untimed().part(Some(self.timeout), None)
    }
}
