//! Holds the trusted crates to what `docs/trusted-base.md` says of them.

use std::path::{Path, PathBuf};
use std::process::Command;

const PAGE: &str = include_str!("../docs/trusted-base.md");
const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const CRATES: [&str; 3] = ["kernel", "certs", "checker"];

fn sources(folder: &Path) -> Vec<PathBuf> {
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] })
        .filter(|path| path.extension().is_some_and(|it| it == "rs"))
        .collect()
}

#[test]
fn each_trusted_file_is_listed_and_within_its_size() {
    let mut total = 0;
    for path in CRATES.iter().flat_map(|name| sources(&Path::new(ROOT).join(name).join("src"))) {
        let (name, text) = (
            path.strip_prefix(ROOT).unwrap().to_string_lossy().replace('\\', "/"),
            std::fs::read_to_string(&path).unwrap(),
        );
        let size = text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("//")).count();
        let row = PAGE
            .lines()
            .find(|row| row.starts_with(&format!("| `{name}` |")))
            .unwrap_or_else(|| panic!("{name} is not listed"));
        let stated: usize = row.split('|').nth_back(1).unwrap().trim().parse().unwrap();
        assert!(size <= stated, "{name} has {size} lines of code, and is stated to have {stated}");
        let is_a_root = name.ends_with("src/lib.rs") || name.ends_with("src/main.rs");
        assert!(!is_a_root || text.contains("#![forbid(unsafe_code)]"), "{name} allows unsafe code");
        total += stated;
    }
    assert!(
        total < 5_000 && PAGE.contains(&format!("They come to {},{:03} lines.", total / 1000, total % 1000)),
        "the sizes add up to {total}"
    );
}

#[test]
fn each_dependency_of_the_checker_is_listed_and_none_builds_c() {
    let arguments = "tree --offline --package glassbox-checker --edges normal,build --prefix none --format {p}:{f}";
    let output = Command::new(env!("CARGO")).args(arguments.split(' ')).current_dir(ROOT).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let (tree, (_, listed)) =
        (String::from_utf8(output.stdout).unwrap(), PAGE.split_once("## Outside crates").unwrap());
    for name in tree.lines().filter_map(|line| line.split(' ').next()) {
        let is_own = name.strip_prefix("glassbox-").is_some_and(|name| CRATES.contains(&name));
        assert!(is_own || listed.contains(&format!("`{name}`")), "the checker depends on {name}");
    }
    assert!(tree.lines().any(|line| line.starts_with("blake3 ") && line.contains("pure")));
    assert!(CRATES.iter().all(|name| !Path::new(ROOT).join(name).join("build.rs").exists()));
}
