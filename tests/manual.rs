//! Holds the manual to the product: its links lead somewhere, and it explains each flag and each JSON field.

mod common;

use common::Scratch;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn read(page: impl AsRef<Path>) -> String {
    std::fs::read_to_string(root().join(page)).unwrap()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = Vec::new();
    for folder in [root().to_owned(), root().join("docs")] {
        let paths = folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        pages.extend(paths.filter(|path| path.extension().is_some_and(|end| end == "md")));
    }
    pages
}

/// The name by which a link finds a heading.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase();
    let kept = words
        .chars()
        .filter(|it| it.is_alphanumeric() || " -_".contains(*it));
    kept.collect::<String>().replace(' ', "-")
}

#[test]
fn each_link_leads_somewhere() {
    let mut broken = Vec::new();
    for page in pages() {
        for rest in read(&page).split("](").skip(1) {
            let link = rest.split(')').next().unwrap();
            let (file, wanted) = link.split_once('#').unwrap_or((link, ""));
            let target = match file {
                "" => page.clone(),
                _ => page.with_file_name(file),
            };
            let has_heading = || {
                read(&target)
                    .lines()
                    .any(|line| line.starts_with('#') && anchor(line) == wanted)
            };
            let is_sound = link.starts_with("https:")
                || target.exists() && (wanted.is_empty() || has_heading());
            if !is_sound {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert_eq!(broken, [""; 0]);
}

#[test]
fn each_flag_is_in_the_manual() {
    let manual: String = pages().iter().map(read).collect();
    let scratch = Scratch::new();
    let commands = [
        "prove",
        "equiv",
        "replay",
        "report",
        "show",
        "export",
        "store pack",
        "store gc",
        "acl2-setup",
    ];
    for command in commands {
        let arguments: Vec<&str> = command.split(' ').chain(["--help"]).collect();
        let help = scratch.glassbox(&arguments).stdout;
        let flags: Vec<&str> = help
            .split([' ', '\n', ',', ';'])
            .filter(|word| word.starts_with("--"))
            .collect();
        assert!(!flags.is_empty(), "{command}");
        for flag in flags {
            assert!(manual.contains(flag), "{command} {flag}");
        }
    }
}

#[test]
fn each_json_field_is_explained() {
    let scratch = Scratch::new();
    let proved = scratch.prove("(def-gl-thm one :concl t)", &[]);
    let packing = [
        "store",
        "pack",
        "book.lisp",
        "--manifest",
        "--out",
        "out.pack",
    ];
    scratch.glassbox(&packing).says(0, &[]);
    let outputs = [
        (proved, "docs/commands.md"),
        (
            scratch.glassbox(&["store", "list", "--json"]),
            "docs/sign-off.md",
        ),
        (
            scratch.glassbox(&["store", "manifest", "--json", "--store", "out.pack"]),
            "docs/sign-off.md",
        ),
        (scratch.check(&["--all", "--json"]), "docs/checking.md"),
    ];
    for (output, page) in outputs {
        let text = read(page);
        for field in output.rows()[0].as_object().unwrap().keys() {
            assert!(text.contains(&format!("`{field}`")), "{page}: {field}");
        }
    }
}
