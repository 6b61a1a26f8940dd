//! Holds the trusted crates to what `docs/trusted-base.md` says of them.

use std::path::{Path, PathBuf};
use std::process::Command;

const PAGE: &str = include_str!("../docs/trusted-base.md");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CRATES: [&str; 3] = ["kernel", "certs", "checker"];
const STANDALONE: &str = "checker/src/standalone/";

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| {
            if path.is_dir() {
                sources(&path)
            } else {
                vec![path]
            }
        })
        .filter(|path| path.extension().is_some_and(|it| it == "rs"))
        .collect()
}

#[test]
fn each_trusted_file_is_listed_and_forbids_unsafe_code() {
    let folders = CRATES.map(|name| Path::new(ROOT).join(name).join("src"));
    for path in folders.iter().flat_map(|folder| sources(folder)) {
        let name = path.strip_prefix(ROOT).unwrap().to_string_lossy();
        let name = name.replace('\\', "/");
        if name.starts_with(STANDALONE) {
            continue;
        }
        assert!(
            PAGE.contains(&format!("| `{name}` |")),
            "{name} is not listed"
        );

        if name.ends_with("src/lib.rs") || name.ends_with("src/main.rs") {
            let text = std::fs::read_to_string(&path).unwrap();
            assert!(
                text.contains("#![forbid(unsafe_code)]"),
                "{name} allows unsafe code"
            );
        }
    }
}

/// Only the exports and the command's dispatch may name that folder, or what is exported from it.
#[test]
fn no_certificate_reaches_the_standalone_commands() {
    let root = Path::new(ROOT);
    let dispatch = ["lib.rs", "main.rs", "command/options.rs"];
    for path in sources(&root.join("checker/src")) {
        if path.starts_with(root.join(STANDALONE)) || dispatch.iter().any(|it| path.ends_with(it)) {
            continue;
        }
        let text = std::fs::read_to_string(&path).unwrap();
        for line in text.lines().filter(|it| !it.trim().starts_with("//")) {
            assert!(
                !line.contains("standalone") && !line.contains("clausal"),
                "{path:?} has `{line}`"
            );
        }
    }
}

#[test]
fn each_dependency_of_the_checker_is_listed_and_none_builds_c() {
    let arguments = "tree --offline --package glassbox-checker --edges normal,build --prefix none --format {p}:{f}";
    let output = Command::new(env!("CARGO"))
        .args(arguments.split(' '))
        .current_dir(ROOT)
        .output()
        .unwrap();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    let (tree, (_, listed)) = (
        String::from_utf8(output.stdout).unwrap(),
        PAGE.split_once("## Outside crates").unwrap(),
    );
    for name in tree.lines().filter_map(|line| line.split(' ').next()) {
        let is_own = name
            .strip_prefix("glassbox-")
            .is_some_and(|name| CRATES.contains(&name));
        assert!(
            is_own || listed.contains(&format!("`{name}`")),
            "the checker depends on {name}"
        );
    }
    assert!(
        tree.lines()
            .any(|line| line.starts_with("blake3 ") && line.contains("pure"))
    );
    assert!(
        CRATES
            .iter()
            .all(|name| !Path::new(ROOT).join(name).join("build.rs").exists())
    );
}
