//! Runs the two commands on books in a scratch folder.

// Each test program uses its own part of this.
#![allow(dead_code)]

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
        Finished { status: output.status.code().expect("it was not killed"), stdout: text(&output.stdout), stderr }
    }
}

impl Finished {
    pub fn rows(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }

    pub fn row(&self, name: &str) -> Value {
        let row = self.rows().into_iter().find(|row| row["name"].as_str().unwrap().eq_ignore_ascii_case(name));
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
        self.row(name)["certificate"].as_str().expect("a certificate").into()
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
        self.command(checker(), arguments).output().expect("glassbox-check is built").into()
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
