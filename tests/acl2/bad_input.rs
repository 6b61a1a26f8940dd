//! What goes wrong: no ACL2, no book, an ACL2 that fails or never ends.

use crate::common::{GLASSBOX, Scratch};
use crate::prove;
use std::process::Stdio;
use std::time::{Duration, Instant};

const PROVE: [&str; 3] = ["prove", "book.lisp", "--acl2"];

fn with_book() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("book.lisp", "(defthm fine (equal x x) :rule-classes nil)");
    scratch
}

fn eventually(what: &str, holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(60), "{what}");
        std::thread::sleep(Duration::from_millis(20));
    }
}

/// Whether the process whose id a script wrote is gone, or only waits to be reaped.
fn has_ended(scratch: &Scratch) -> bool {
    let id = scratch.read("id");
    let mut ps = scratch.command("ps", &["-o", "stat=", "-p", id.trim()]);
    matches!(ps.output().unwrap().stdout.trim_ascii(), [] | [b'Z', ..])
}

#[test]
fn a_missing_acl2_is_named() {
    let scratch = with_book();
    for arguments in [&PROVE[..], &["acl2-setup", "bridge"]] {
        let run = scratch.with_acl2("no-such-acl2", arguments);
        assert_eq!(run.status, 2);
        assert!(run.stderr.contains("no-such-acl2"), "{}", run.stderr);
        assert!(run.stderr.contains("$ACL2"), "{}", run.stderr);
    }
}

#[test]
fn a_missing_book_is_named() {
    let run = Scratch::new().glassbox(&PROVE);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("book.lisp"), "{}", run.stderr);
}

#[test]
fn an_acl2_that_gives_no_answer_is_quoted() {
    let scratch = with_book();
    scratch.script("mute", r"printf 'out of \033[31mmemory'");
    let run = scratch.with_acl2("mute", &PROVE);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("[31mmemory"), "{}", run.stderr);
    assert!(!run.stderr.contains('\x1b'));
}

#[test]
fn an_answer_that_is_not_one_is_refused() {
    let scratch = with_book();
    scratch.script("babbler", "echo '(proved)' > \"$GLASSBOX_ANSWER\"");
    let run = scratch.with_acl2("babbler", &PROVE);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("ACL2's answer"), "{}", run.stderr);
}

#[test]
fn the_time_limit_ends_acl2_and_its_children() {
    let scratch = with_book();
    scratch.script("slow", "sleep 600 & echo $! > id; wait");
    let run = scratch.with_acl2("slow", &[&PROVE[..], &["--acl2-timeout", "2"]].concat());
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("--acl2-timeout"), "{}", run.stderr);
    eventually("the child ends", || has_ended(&scratch));
}

#[test]
fn a_signal_ends_acl2_and_its_children() {
    let replay = ["replay", "book.lisp", "--acl2"];
    let setup = ["acl2-setup", ".", "--acl2-timeout=600"];
    for (signal, arguments) in [
        ("-INT", PROVE),
        ("-TERM", PROVE),
        ("-INT", replay),
        ("-INT", setup),
    ] {
        let scratch = with_book();
        scratch.script("slow", "sleep 600 & echo $! > draft; mv draft id; wait");
        let mut command = scratch.command(GLASSBOX, &arguments);
        command.env("ACL2", scratch.path("slow"));
        command.stdout(Stdio::null()).stderr(Stdio::null());
        let mut glassbox = command.spawn().unwrap();
        eventually("ACL2 starts", || scratch.path("id").exists());
        let id = glassbox.id().to_string();
        let sent = scratch.command("kill", &[signal, &id]).status().unwrap();
        assert!(sent.success());
        assert!(!glassbox.wait().unwrap().success());
        eventually("the child ends", || has_ended(&scratch));
    }
}

#[test]
fn setup_writes_over_no_file_of_the_users() {
    let scratch = Scratch::new();
    scratch.write("hint.lisp", "; mine");
    let run = scratch.with_acl2("no-such-acl2", &["acl2-setup", "."]);
    assert_eq!(run.status, 2);
    assert!(run.stderr.contains("hint.lisp"), "{}", run.stderr);
    assert_eq!(scratch.list("."), ["hint.lisp"]);
    assert_eq!(scratch.read("hint.lisp"), "; mine");
}

#[test]
#[ignore = "needs ACL2"]
fn an_event_that_fails_is_shown_with_acl2s_message() {
    let run = prove("(in-package \"ACL2\")\n; a comment\n#| more |# (defun f (x) (gee x))");
    assert_eq!(run.status, 2);
    for part in ["book.lisp:3:12", "(defun f (x) (gee x))", "GEE"] {
        assert!(run.stderr.contains(part), "{}", run.stderr);
    }
}

#[test]
#[ignore = "needs ACL2"]
fn a_book_that_is_not_read_to_its_end_gives_no_verdict() {
    let stops = [
        "(include-book \"missing\")",
        "(defun open-ended (x)",
        "(defthm typo (equal nosuch::x 1))",
        "(value :q)",
        ":q",
        "(good-bye)",
        "(break$)",
        "(set-debugger-enable t) (break$)",
        "(er hard 'top \"stop\")",
        "(set-ld-error-action :continue state) (defthm lost (gee x))",
        "(defun deep (n) (declare (xargs :mode :program)) (+ 1 (deep n))) (deep 1)",
    ];
    for stop in stops {
        let run = prove(&format!(
            "(defthm before (equal x x) :rule-classes nil)\n{stop}\n(defthm after (equal 1 2) :rule-classes nil)"
        ));
        assert_eq!(run.status, 2, "{stop}: {}", run.stdout);
        assert_eq!(run.stdout.trim(), "", "{stop}");
        assert!(
            run.stderr.contains("book.lisp:2:"),
            "{stop}: {}",
            run.stderr
        );
    }
}

#[test]
#[ignore = "needs ACL2"]
fn a_path_is_data() {
    let scratch = Scratch::new();
    let folder = "a \"b\" \\ $(touch ran); 'é' ~a";
    std::fs::create_dir(scratch.path(folder)).unwrap();
    let book = format!("{folder}/\") (good-bye) ;.lisp");
    scratch.write(&book, "(defthm fine (equal (+ 1 1) 2) :rule-classes nil)");
    let run = scratch.glassbox(&["prove", &book, "--acl2", "--json"]);
    run.expect("fine", "proved");
    assert_eq!(scratch.list(folder).len(), 1);
}
