//! `--acl2` and the bridge. The tests that need ACL2 are ignored by default: `cargo test --test acl2 -- --ignored`.
#![cfg(unix)]

mod bad_input;
mod bridge;
mod cache;
#[path = "../common/mod.rs"]
mod common;
mod reading;

use common::{Finished, Scratch};
use std::os::unix::fs::PermissionsExt;

impl Scratch {
    /// Writes a shell script that may be run.
    fn script(&self, name: &str, body: &str) {
        self.write(name, format!("#!/bin/sh\n{body}\n"));
        let runnable = std::fs::Permissions::from_mode(0o755);
        std::fs::set_permissions(self.path(name), runnable).unwrap();
    }

    /// Runs glassbox with the script of this name as its ACL2.
    fn with_acl2(&self, script: &str, arguments: &[&str]) -> Finished {
        let mut command = self.command(common::GLASSBOX, arguments);
        command.env("ACL2", self.path(script));
        command.output().unwrap().into()
    }
}

/// Runs `prove --acl2 --json` on a book, with an empty store.
fn prove(book: &str) -> Finished {
    common::prove(book, &["--acl2"])
}
