//! A store under damage, kills, failed writes and several processes.

use super::*;
use common::GLASSBOX;
use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Stdio};

/// Its proof would show that a product of two 64-bit numbers is never the prime 2^127 - 1.
const ENDLESS: &str = "
(def-gl-thm endless :hyp (and (unsigned-byte-p 64 a) (unsigned-byte-p 64 b))
  :concl (not (equal (* a b) (1- (expt 2 127)))))";

fn start(scratch: &Scratch, arguments: &[&str]) -> Child {
    scratch
        .command(GLASSBOX, arguments)
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap()
}

fn many_theorems() -> String {
    let theorem = |at| {
        format!(
            "(def-gl-thm t{at} :hyp (unsigned-byte-p 6 x) :concl (< (logcount x) {}))\n",
            at + 7
        )
    };
    (0..60).map(theorem).collect()
}

#[test]
fn each_kind_of_damage_to_each_kind_of_object_is_repaired() {
    let flags = ["--engine", "bdd"];
    let (scratch, _) = proved(BOOK, &flags);
    let harms: [&dyn Fn(&str); 4] = [
        &|path| scratch.damage(path),
        &|path| scratch.write(path, ""),
        &|path| fs::remove_file(scratch.path(path)).unwrap(),
        &|path| {
            fs::remove_file(scratch.path(path))
                .and_then(|()| fs::create_dir(scratch.path(path)))
                .unwrap()
        },
    ];
    for (kind, harm) in b"CSDE"
        .iter()
        .flat_map(|&kind| harms.map(|harm| (kind, harm)))
    {
        let path = &scratch.objects(kind)[0];
        let whole = fs::read(scratch.path(path)).unwrap();
        harm(path);
        scratch
            .prove(BOOK, &flags)
            .says(0, &["repair", path.rsplit('/').next().unwrap()]);
        assert_eq!(fs::read(scratch.path(path)).unwrap(), whole);
    }
    scratch
        .glassbox(&["store", "verify"])
        .says(0, &["3 certificates, 0 refused"]);
}

#[test]
fn a_killed_prover_loses_nothing_that_it_reported() {
    for reported in [1, 7, 30] {
        let scratch = Scratch::new();
        scratch.write("book.lisp", many_theorems() + ENDLESS);
        let mut prover = start(&scratch, &["prove", "book.lisp", "--json", "--jobs", "2"]);
        let mut lines = BufReader::new(prover.stdout.take().unwrap()).lines();
        assert_eq!(lines.by_ref().take(reported).count(), reported);
        prover.kill().and_then(|()| prover.wait()).unwrap();
        scratch
            .glassbox(&["store", "verify"])
            .says(0, &["0 refused", "0 damaged, 0 unknown"]);
        let again = scratch.prove(&many_theorems(), &[]);
        assert!(
            again.says(0, &[]).rows()[..reported]
                .iter()
                .all(|row| row["cached"] == true)
        );
    }
}

#[test]
fn a_store_that_cannot_be_written_gives_no_verdict_of_proved() {
    for obstacle in ["tmp", "objects", "index"] {
        let scratch = Scratch::new();
        fs::create_dir(scratch.path(".glassbox")).unwrap();
        scratch.write(&format!(".glassbox/{obstacle}"), "in the way");
        assert!(
            scratch
                .prove(BOOK, &[])
                .says(1, &[])
                .expect("add-adds", "error")
                .contains("cannot write to")
        );
    }
    Scratch::new()
        .prove(BOOK, &["--store", "book.lisp"])
        .says(2, &["not a folder"]);
}

/// A limit on the size of a file fails a write half way, as a full disk does.
#[cfg(unix)]
#[test]
fn a_write_that_is_cut_short_leaves_no_object() {
    let scratch = Scratch::new();
    let book = format!(
        "(def-gl-thm long :hyp (booleanp x) :concl (not (equal x \"{}\")))",
        "s".repeat(5000)
    );
    scratch.write("book.lisp", &book);
    let limited = [
        "-c",
        "trap '' XFSZ; ulimit -f 1; exec \"$0\" prove book.lisp --json",
        GLASSBOX,
    ];
    let finished = Finished::from(scratch.command("sh", &limited).output().unwrap());
    assert!(
        finished
            .says(1, &[])
            .expect("long", "error")
            .contains("cannot write to")
    );
    assert!(scratch.list(".glassbox/tmp").is_empty());
    scratch
        .glassbox(&["store", "verify"])
        .says(0, &["0 certificates", "0 damaged, 0 unknown"]);
    scratch.prove(&book, &[]).expect("long", "proved");
}

#[test]
fn two_provers_share_a_store() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", many_theorems() + BOOK);
    let provers = ["bdd", "sat"].map(|engine| {
        start(
            &scratch,
            &["prove", "book.lisp", "--strict", "--engine", engine],
        )
    });
    provers.into_iter().for_each(|prover| {
        _ = Finished::from(prover.wait_with_output().unwrap()).says(0, &["63 proved"])
    });
    scratch
        .glassbox(&["store", "verify"])
        .says(0, &["0 refused", "0 damaged"]);
    scratch
        .glassbox(&["replay", "book.lisp"])
        .says(0, &["63 proved"]);
}

#[test]
fn garbage_is_collected_only_once_the_provers_are_done() {
    let scratch = Scratch::new();
    scratch.write("book.lisp", [BOOK, ENDLESS].concat());
    scratch.write("empty.lisp", "");
    let mut prover = start(&scratch, &["prove", "book.lisp", "--json", "--jobs", "1"]);
    let mut rows = BufReader::new(prover.stdout.take().unwrap()).lines();
    assert_eq!(rows.by_ref().take(3).count(), 3);
    let mut collector = start(&scratch, &["store", "gc", "empty.lisp"]);
    let notice = BufReader::new(collector.stderr.take().unwrap())
        .lines()
        .next();
    let meanwhile = scratch.objects(b'C').len();
    prover.kill().and_then(|()| prover.wait()).unwrap();
    assert!(
        collector.wait().unwrap().success() && notice.unwrap().unwrap().starts_with("waiting for")
    );
    assert_eq!((meanwhile, scratch.list(".glassbox/objects").len()), (3, 0));
}
