//! Runs the two commands on books in a scratch folder.

// Each test program uses its own part of this.
#![allow(dead_code)]

pub mod tools;

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const GLASSBOX: &str = env!("CARGO_BIN_EXE_glassbox");

/// `cargo test --workspace` builds it beside the prover.
pub fn checker() -> PathBuf {
    Path::new(GLASSBOX).with_file_name(format!("glassbox-check{}", std::env::consts::EXE_SUFFIX))
}

pub struct Finished {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Finished {
    fn from(output: Output) -> Finished {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        let stderr = text(&output.stderr);
        assert!(!stderr.contains("panicked"), "{stderr}");
        Finished {
            status: output.status.code().expect("it was not killed"),
            stdout: text(&output.stdout),
            stderr,
        }
    }
}

impl Finished {
    pub fn rows(&self) -> Vec<Value> {
        self.stdout
            .lines()
            .map(|line| serde_json::from_str(line).expect("a line of JSON"))
            .collect()
    }

    pub fn row(&self, name: &str) -> Value {
        let row = self
            .rows()
            .into_iter()
            .find(|row| row["name"].as_str().unwrap().eq_ignore_ascii_case(name));
        row.unwrap_or_else(|| panic!("no row for {name} in:\n{}{}", self.stdout, self.stderr))
    }

    /// Checks a theorem's verdict, and gives its message.
    #[track_caller]
    pub fn expect(&self, name: &str, verdict: &str) -> String {
        let row = self.row(name);
        assert_eq!(row["verdict"], verdict, "{row}\n{}", self.stderr);
        row["message"].as_str().unwrap().into()
    }

    pub fn certificate(&self, name: &str) -> String {
        self.row(name)["certificate"]
            .as_str()
            .expect("a certificate")
            .into()
    }
}

/// A folder in which the commands run, so that their store is its `.glassbox`.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path());
        command
    }

    pub fn glassbox(&self, arguments: &[&str]) -> Finished {
        self.command(GLASSBOX, arguments).output().unwrap().into()
    }

    pub fn check(&self, arguments: &[&str]) -> Finished {
        self.command(checker(), arguments)
            .output()
            .expect("glassbox-check is built")
            .into()
    }

    /// Writes `book.lisp`, and runs `prove --json` on it.
    pub fn prove(&self, book: &str, flags: &[&str]) -> Finished {
        self.write("book.lisp", book);
        self.glassbox(&[&["prove", "book.lisp", "--json"], flags].concat())
    }
}

/// Runs `prove --json` on a book, with an empty store.
pub fn prove(book: &str, flags: &[&str]) -> Finished {
    Scratch::new().prove(book, flags)
}

impl Scratch {
    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.path(name)).unwrap()).into()
    }

    /// The names in a folder, sorted.
    pub fn list(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).unwrap();
        let mut names: Vec<String> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// Writes `book.lisp`, and runs `replay --json` on it.
    pub fn replay(&self, book: &str, flags: &[&str]) -> Finished {
        self.write("book.lisp", book);
        self.glassbox(&[&["replay", "book.lisp", "--json"], flags].concat())
    }

    /// The paths of the store's objects of a kind: `C`ertificate, `S`tatement, `D`efinitions or `E`vidence.
    pub fn objects(&self, kind: u8) -> Vec<String> {
        let paths = self
            .list(".glassbox/objects")
            .into_iter()
            .map(|name| format!(".glassbox/objects/{name}"));
        paths
            .filter(|path| std::fs::read(self.path(path)).unwrap().get(9) == Some(&kind))
            .collect()
    }

    /// Changes the last byte of a file.
    pub fn damage(&self, name: &str) {
        let mut bytes = std::fs::read(self.path(name)).unwrap();
        *bytes.last_mut().unwrap() ^= 1;
        self.write(name, bytes);
    }
}

impl Finished {
    /// Checks the exit status, and that each part is somewhere in what was printed.
    #[track_caller]
    pub fn says(&self, status: i32, parts: &[&str]) -> &Finished {
        let printed = format!("{}{}", self.stdout, self.stderr);
        assert_eq!(self.status, status, "{printed}");
        parts
            .iter()
            .for_each(|part| assert!(printed.contains(part), "no {part:?} in:\n{printed}"));
        self
    }
}
