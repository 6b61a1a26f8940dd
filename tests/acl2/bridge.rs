//! Real ACL2 certifies books, with glassbox in GL's place.

use crate::common::Scratch;
use std::process::Stdio;

/// Its name must reach ACL2 and the shell as data.
const FOLDER: &str = "a 'b' $(touch ran)";

/// Gives ACL2 this input in a folder, and returns what it prints.
fn acl2(scratch: &Scratch, folder: &str, input: &str) -> String {
    scratch.write("input", input);
    let mut command = scratch.command("acl2", &[]);
    command.current_dir(scratch.path(folder));
    command.stdin(std::fs::File::open(scratch.path("input")).unwrap());
    let output = command.stderr(Stdio::inherit()).output().unwrap();
    String::from_utf8_lossy(&output.stdout).into()
}

/// Runs events at the prompt. Those named `YES-...` must be admitted, and those named `NO-...` must not.
fn at_the_prompt(scratch: &Scratch, events: &str) -> String {
    let words = events.split_whitespace();
    let names = words.filter(|word| word.starts_with("yes-") || word.starts_with("no-"));
    let names: Vec<&str> = names.collect();
    let mut input = events.to_owned();
    for name in &names {
        input += &format!("(cw \"~%{name} is ~x0~%\" (and (getpropc '{name} 'theorem) t))");
    }
    let said = acl2(scratch, FOLDER, &input);
    for name in names {
        let admitted = if name.starts_with("yes-") { "T" } else { "NIL" };
        let line = format!("\n{name} is {admitted}\n");
        assert!(said.contains(&line), "{name}:\n{said}");
    }
    said
}

/// Setting up takes as long as including GL, so the parts share it.
#[test]
#[ignore = "needs ACL2"]
fn the_bridge() {
    let scratch = Scratch::new();
    let setup = scratch.glassbox(&["acl2-setup", &format!("{FOLDER}/bridge")]);
    assert_eq!(setup.status, 0, "{}", setup.stderr);
    assert!(setup.stdout.contains("/bridge/glassbox\" :ttags :all)"));

    the_hint_works_without_gl(&scratch);
    gl_events_go_to_glassbox(&scratch);
    the_example_is_certified(&scratch);
    assert!(!scratch.path(FOLDER).join("ran").exists());
}

fn the_hint_works_without_gl(scratch: &Scratch) {
    let said = at_the_prompt(scratch, include_str!("books/hint.lsp"));
    assert!(said.contains("X = 200"), "a counterexample: {said}");
    assert!(
        !scratch
            .list(&format!("{FOLDER}/other store/objects"))
            .is_empty()
    );
}

fn gl_events_go_to_glassbox(scratch: &Scratch) {
    let said = at_the_prompt(scratch, include_str!("books/events.lsp"));
    assert!(said.contains("ACL2 has proved: WEIGHT-FOR-GL"), "{said}");
    assert!(said.contains("skipped COVERED-SIDE-GOALS"), "{said}");
    for name in ["YES-PLAIN", "YES-CASES", "YES-LATER", "YES-BY-GL-HINT"] {
        let is_proved = |line: &str| line.starts_with("glassbox: proved") && line.contains(name);
        assert!(said.lines().any(is_proved), "{name}: {said}");
    }
}

fn the_example_is_certified(scratch: &Scratch) {
    let book = format!("{FOLDER}/gray.lisp");
    scratch.write(&book, include_str!("../../examples/acl2/gray.lisp"));
    let portcullis = include_str!("../../examples/acl2/gray.acl2");
    scratch.write(&format!("{FOLDER}/gray.acl2"), portcullis);
    let commands = r#"(ld "gray.acl2") (certify-book "gray" ? nil :ttags :all)"#;
    let said = acl2(scratch, FOLDER, commands);
    assert!(scratch.path(FOLDER).join("gray.cert").exists(), "{said}");

    let store = format!("{FOLDER}/.glassbox");
    let lines = said.lines();
    let proofs: Vec<&str> = lines
        .filter(|line| line.starts_with("glassbox: "))
        .collect();
    assert_eq!(proofs.len(), 3, "{said}");
    for proof in proofs {
        let address = proof.split(' ').find(|word| word.len() == 64).unwrap();
        assert_eq!(scratch.check(&["--store", &store, address]).status, 0);
    }
    // The certificates that the bridge stored are those of the book as `--acl2` reads it.
    let replay = scratch.glassbox(&["replay", &book, "--acl2", "--json", "--store", &store]);
    replay.expect("decode-undoes-encode", "proved");
    replay.expect("neighbours-differ-in-one-bit", "proved");
}
