//! Files on disk: where a book's names for them lead, and which have been read.

use crate::diagnostic::{Diagnostic, Result, fail};
use crate::source::{legible, read_file};
use glassbox_kernel::{Map, Value};
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Debian keeps the system books in `acl2-VERSION/books` under this.
const DEBIAN: &str = "/usr/share";

/// A file that was read for a book.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SourceFile {
    pub path: PathBuf,
    /// The BLAKE3 hash of its bytes, as they were read.
    pub digest: [u8; 32],
    /// Whether it is among ACL2's community books.
    pub is_system: bool,
}

/// The same for all paths to one file.
pub(crate) fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    read_file(path)
        .map_err(|error| Diagnostic::new(format!("cannot read {}: {error}", path.display())))
}

fn from_environment(variable: &str) -> Option<PathBuf> {
    std::env::var_os(variable)
        .filter(|path| !path.is_empty())
        .map(PathBuf::from)
}

#[cfg(unix)]
fn path_of(name: &[u8]) -> PathBuf {
    use std::os::unix::ffi::OsStrExt;
    std::ffi::OsStr::from_bytes(name).into()
}

#[cfg(not(unix))]
fn path_of(name: &[u8]) -> PathBuf {
    legible(name).into()
}

/// Where a name in a book leads from a folder. `~/` is the user's home.
pub(crate) fn resolve(folder: &Path, name: &[u8]) -> PathBuf {
    let in_home = if name == b"~" {
        Some(&b""[..])
    } else {
        name.strip_prefix(b"~/")
    };
    match (in_home, std::env::home_dir()) {
        (Some(rest), Some(home)) => home.join(path_of(rest)),
        _ => folder.join(path_of(name)),
    }
}

pub(crate) fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// The folders in a file of projects. A line is blank, or a comment, or `:KEYWORD "folder"`.
fn parse_projects(file: &Path, text: &[u8]) -> Result<Map<Value, PathBuf>> {
    let mut projects = Map::default();
    let text = text.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(text);
    for (line, number) in text.split(|byte| *byte == b'\n').zip(1..) {
        let line = line.trim_ascii();
        if line.is_empty() || line.starts_with(b";") {
            continue;
        }
        let place = format!("{}:{number}", file.display());
        let pieces: Vec<_> = line
            .split(|byte| *byte == b'"')
            .map(<[u8]>::trim_ascii)
            .collect();
        let [[b':', name @ ..], folder, [] | [b';', ..]] = pieces[..] else {
            fail!("{place}: a project is written :KEYWORD \"folder\"")
        };
        let keyword = Value::symbol(b"KEYWORD", &name.to_ascii_uppercase());
        let folder = resolve(folder_of(file), folder);
        if projects
            .insert(keyword, folder.clone())
            .is_some_and(|other| other != folder)
        {
            fail!(
                "{place}: the project :{} has a folder already",
                legible(name)
            );
        }
    }
    Ok(projects)
}

pub(crate) struct Files {
    chosen_root: Option<PathBuf>,
    root: OnceCell<Option<PathBuf>>,
    projects: Option<Map<Value, PathBuf>>,
    digests: BTreeMap<PathBuf, [u8; 32]>,
}

impl Files {
    pub fn new(system_books: Option<PathBuf>) -> Files {
        Files {
            chosen_root: system_books.or_else(|| from_environment("ACL2_SYSTEM_BOOKS")),
            root: OnceCell::new(),
            projects: None,
            digests: BTreeMap::new(),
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
        let name = path.strip_prefix(self.root()?).ok()?;
        Some(name.to_str()?.replace('\\', "/"))
    }

    /// The folder that the file `$ACL2_PROJECTS` gives to a keyword.
    pub fn project(&mut self, keyword: &Value) -> Result<Option<PathBuf>> {
        if self.projects.is_none()
            && let Some(file) = from_environment("ACL2_PROJECTS")
        {
            let text = self
                .read(&file)
                .map_err(|fault| fault.note(|| "ACL2_PROJECTS names that file".into()))?;
            self.projects = Some(parse_projects(&file, &text)?);
        }
        Ok(self
            .projects
            .as_ref()
            .and_then(|projects| projects.get(keyword).cloned()))
    }

    pub fn read(&mut self, path: &Path) -> Result<Vec<u8>> {
        let bytes = read(path)?;
        self.note(path, &bytes);
        Ok(bytes)
    }

    /// Lists a file among those that were read.
    pub fn note(&mut self, path: &Path, bytes: &[u8]) {
        self.note_digest(path, blake3::hash(bytes).into());
    }

    /// Lists a file that another program has read.
    pub fn note_unread(&mut self, path: &Path) -> std::io::Result<()> {
        if path.is_file() {
            let mut hasher = blake3::Hasher::new();
            hasher.update_reader(std::fs::File::open(path)?)?;
            self.note_digest(path, hasher.finalize().into());
        }
        Ok(())
    }

    pub fn note_digest(&mut self, path: &Path, digest: [u8; 32]) {
        self.digests.insert(identity(path), digest);
    }

    /// Whether none of the user's files that were read, but for one, has changed since a file was written.
    pub fn all_are_older_than(&self, file: &Path, but: &Path) -> bool {
        let date = |path: &Path| std::fs::metadata(path).and_then(|it| it.modified()).ok();
        let but = identity(but);
        let mut own = self
            .digests
            .keys()
            .filter(|path| **path != but && self.system_name(path).is_none());
        own.all(|path| date(path) <= date(file))
    }

    /// Those that were read, in the order of their paths.
    pub fn list(&self) -> Vec<SourceFile> {
        let describe = |(path, digest): (&PathBuf, &[u8; 32])| SourceFile {
            path: path.clone(),
            digest: *digest,
            is_system: self.system_name(path).is_some(),
        };
        self.digests.iter().map(describe).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_project_is_relative_to_its_file() {
        let text = b"; mine\r\n\r\n  :Cpu  \"rtl/cpu/\"\r\n:LIB\"/opt/lib\" ; shared";
        let projects = parse_projects(Path::new("/top/projects"), text).unwrap();
        let folder = |name: &[u8]| &projects[&Value::symbol(b"KEYWORD", name)];
        assert_eq!(folder(b"CPU"), Path::new("/top/rtl/cpu"));
        assert_eq!(folder(b"LIB"), Path::new("/opt/lib"));
        for wrong in [
            "\ncpu \"x\"",
            "\n:cpu x",
            "\n:cpu \"x\" y",
            ":cpu \"x\"\n:cpu \"y\"",
        ] {
            let fault = parse_projects(Path::new("projects"), wrong.as_bytes()).unwrap_err();
            assert!(fault.message.starts_with("projects:2:"), "{fault}");
        }
    }

    #[test]
    fn a_tilde_is_the_home_folder() {
        let home = std::env::home_dir().unwrap();
        assert_eq!(resolve(Path::new("here"), b"~/lib/a"), home.join("lib/a"));
        assert_eq!(
            resolve(Path::new("here"), b"a/~/b"),
            Path::new("here/a/~/b")
        );
    }
}
