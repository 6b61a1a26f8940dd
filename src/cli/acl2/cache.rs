//! ACL2's answers, kept for as long as all that ACL2 read is the same.
//!
//! An entry is a seal and then the answer, which lists what ACL2 read. The seal is a hash of the answer and of the
//! content of all that. It guards against change and damage, and not against whoever may write in the folder.

use super::session;
use blake3::{Hash, Hasher};
use glassbox_frontend::acl2::Answer;
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

pub(super) struct Entry {
    file: PathBuf,
    book: PathBuf,
}

/// Parts go in with their lengths, so that no two sequences of them hash alike.
fn add(hasher: &mut Hasher, part: &[u8]) {
    hasher.update(&(part.len() as u64).to_le_bytes());
    hasher.update(part);
}

/// What a path holds. Nothing, if that cannot be told or may differ at each reading.
fn content(path: &Path) -> Option<Vec<u8>> {
    let metadata = match path.metadata() {
        Ok(metadata) => metadata,
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Some(b"missing".to_vec());
        }
        Err(_) => return None,
    };
    if metadata.is_dir() {
        return Some(b"folder".to_vec());
    }
    if !metadata.is_file() {
        return None;
    }
    let mut hasher = Hasher::new();
    hasher.update_reader(std::fs::File::open(path).ok()?).ok()?;
    Some(hasher.finalize().as_bytes().to_vec())
}

impl Entry {
    /// `lisp` is the code that makes the answer.
    pub fn new(cache: &Path, book: &Path, lisp: &[&str]) -> Entry {
        let mut key = Hasher::new();
        add(&mut key, book.as_os_str().as_encoded_bytes());
        add(&mut key, session::program().as_os_str().as_encoded_bytes());
        for text in lisp {
            add(&mut key, text.as_bytes());
        }
        Entry {
            file: cache.join("acl2").join(key.finalize().to_string()),
            book: book.to_owned(),
        }
    }

    /// Nothing, if the answer may depend on more than files. A list without the book shows that some were missed.
    fn files(&self, answer: &Answer) -> Option<Vec<PathBuf>> {
        let folder = self.book.parent()?;
        let mut files = vec![session::program()];
        for file in answer.files().ok()? {
            files.push(folder.join(file));
        }
        let is_whole = answer.is_repeatable() && files.contains(&self.book);
        Some(files).filter(|_| is_whole)
    }

    fn seal(&self, answer: &Answer, bytes: &[u8]) -> Option<Hash> {
        let mut seal = Hasher::new();
        add(&mut seal, bytes);
        for file in self.files(answer)? {
            add(&mut seal, &content(&file)?);
            // ACL2 goes on by a folder's true name, so a link that now leads elsewhere changes what it would read.
            let target = file.canonicalize().unwrap_or_default();
            add(&mut seal, target.as_os_str().as_encoded_bytes());
        }
        let mut variables = answer.variables().ok()?;
        variables.push("ACL2_SYSTEM_BOOKS".to_owned());
        for name in variables {
            add(
                &mut seal,
                format!("{:?}", std::env::var_os(name)).as_bytes(),
            );
        }
        Some(seal.finalize())
    }

    pub fn look_up(&self) -> Option<Answer> {
        let entry = std::fs::read(&self.file).ok()?;
        let (seal, bytes) = entry.split_first_chunk()?;
        let answer = Answer::decode(bytes).ok()?;
        let is_current = self.seal(&answer, bytes)? == Hash::from_bytes(*seal);
        Some(answer).filter(|_| is_current)
    }

    /// Keeps the answer of a run that began at `start`, unless a file has changed since. A failure costs only time.
    pub fn store(&self, answer: &Answer, bytes: &[u8], start: SystemTime) {
        let Some(seal) = self.seal(answer, bytes) else {
            return;
        };
        let has_changed = |file: &PathBuf| {
            let modified = file.metadata().and_then(|metadata| metadata.modified());
            file.is_file() && !modified.is_ok_and(|time| time < start)
        };
        if self.files(answer).iter().flatten().any(has_changed) {
            return;
        }
        _ = self.write(seal, bytes);
    }

    fn write(&self, seal: Hash, bytes: &[u8]) -> std::io::Result<()> {
        let folder = self.file.parent().ok_or(ErrorKind::NotFound)?;
        std::fs::create_dir_all(folder)?;
        let mut draft = tempfile::NamedTempFile::new_in(folder)?;
        draft.write_all(seal.as_bytes())?;
        draft.write_all(bytes)?;
        draft.persist(&self.file)?;
        Ok(())
    }
}
