//! Where the system books are, and which files have been read.

use crate::files::identity;
use glassbox_kernel::{Map, Set, Value};
use std::cell::OnceCell;
use std::path::{Path, PathBuf};

/// Debian keeps the system books in `acl2-VERSION/books` under this.
const DEBIAN: &str = "/usr/share";

pub(crate) struct Includes {
    chosen_root: Option<PathBuf>,
    root: OnceCell<Option<PathBuf>>,
    /// What each keyword of `:dir` stands for.
    pub folders: Map<Value, PathBuf>,
    /// The files being read, outermost first.
    pub open: Vec<PathBuf>,
    /// The life of each book's inclusion in the named book.
    pub in_book: Map<PathBuf, usize>,
    pub in_library: Set<PathBuf>,
    /// The built-in libraries that were included but have not been read.
    pub unread: Vec<String>,
    /// The lives of the inclusions of built-in libraries other than GL.
    pub library_lives: Vec<usize>,
    pub reading_library: bool,
    pub system_sources: Set<u32>,
    /// The files read so far that are not system books.
    pub own_files: Vec<PathBuf>,
}

impl Includes {
    pub fn new(system_books: Option<PathBuf>) -> Includes {
        let from_environment = || {
            std::env::var_os("ACL2_SYSTEM_BOOKS")
                .filter(|path| !path.is_empty())
                .map(PathBuf::from)
        };
        Includes {
            chosen_root: system_books.or_else(from_environment),
            root: OnceCell::new(),
            folders: Map::default(),
            open: Vec::new(),
            in_book: Map::default(),
            in_library: Set::default(),
            unread: Vec::new(),
            library_lives: Vec::new(),
            reading_library: false,
            system_sources: Set::default(),
            own_files: Vec::new(),
        }
    }

    /// The folder of the system books.
    pub fn root(&self) -> Option<&Path> {
        let debian = || {
            let folders = std::fs::read_dir(DEBIAN).ok()?.flatten();
            let acl2 =
                folders.filter(|folder| folder.file_name().as_encoded_bytes().starts_with(b"acl2"));
            acl2.map(|folder| folder.path().join("books"))
                .filter(|books| books.is_dir())
                .max()
        };

        let find = || self.chosen_root.clone().or_else(debian);
        self.root
            .get_or_init(|| find().map(|root| identity(&root)))
            .as_deref()
    }

    /// A file's name among the system books, if it is one.
    pub fn system_name(&self, path: &Path) -> Option<String> {
        let path = identity(path);
        // Looking for Debian's folder takes longer than reading a small book.
        if self.chosen_root.is_none() && !path.starts_with(DEBIAN) {
            return None;
        }
        Some(
            path.strip_prefix(self.root()?)
                .ok()?
                .to_str()?
                .replace('\\', "/"),
        )
    }
}
