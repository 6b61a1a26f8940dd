//! `glassbox store`.

use super::*;
use glassbox_certs::Codec;

fn names(scratch: &Scratch, store: &str) -> Vec<String> {
    let listed = scratch.glassbox(&["store", "list", "--json", "--store", store]);
    listed
        .says(0, &[])
        .rows()
        .iter()
        .map(|row| row["name"].as_str().unwrap().to_lowercase())
        .collect()
}

#[test]
fn list_and_verify_tell_of_each_certificate_and_each_damaged_object() {
    let (scratch, first) = proved(BOOK, &[]);
    let lemma = first.certificate("add-adds");
    scratch.glassbox(&["store", "list"]).says(
        0,
        &[&format!("{lemma}  ADD-ADDS\n"), "3 certificates among"],
    );
    scratch
        .glassbox(&["store", "verify"])
        .says(0, &[&format!("proved        {lemma}  ADD-ADDS\n")]);
    scratch.damage(&object(&lemma));
    scratch.glassbox(&["store", "verify"]).says(
        1,
        &[&format!("damaged       {lemma}"), "2 refused", "1 damaged"],
    );
    scratch.damage(&object(&lemma));
    scratch.write(&object(&"7".repeat(64)), "nothing names this");
    scratch
        .glassbox(&["store", "verify"])
        .says(1, &["0 refused", "1 damaged"]);
    scratch
        .glassbox(&["store", "verify", "--store", "absent"])
        .says(2, &["cannot read the store absent"]);
}

#[test]
fn gc_keeps_what_an_address_needs_with_its_lemmas() {
    let (scratch, first) = proved(BOOK, &[]);
    let (address, before) = (
        first.certificate("add-doubles"),
        scratch.list(".glassbox/objects"),
    );
    scratch.write(".glassbox/tmp/left-behind", "half");
    scratch
        .glassbox(&["store", "gc", &address, "--dry-run"])
        .says(0, &["would remove", "LOW-IS-SMALL"]);
    assert_eq!(
        (
            scratch.list(".glassbox/objects"),
            scratch.list(".glassbox/tmp").len()
        ),
        (before, 1)
    );
    scratch
        .glassbox(&["store", "gc", &address[..10]])
        .says(0, &["2 stale files"]);
    assert_eq!(names(&scratch, ".glassbox"), ["add-adds", "add-doubles"]);
    assert_eq!(
        (
            scratch.list(".glassbox/tmp").len(),
            scratch.list(".glassbox/index").len()
        ),
        (0, 2)
    );
    scratch.check(&[&address]).says(0, &[]);
}

#[test]
fn gc_keeps_what_a_book_needs_today() {
    let (scratch, _) = proved(
        &edited(BOOK, "(logxor a b)", "(logxor b a)"),
        &["--engine", "bdd"],
    );
    scratch.prove(BOOK, &["--engine", "bdd"]).says(0, &[]);
    scratch
        .glassbox(&["store", "gc"])
        .says(0, &["removed 0 objects"]);
    scratch.glassbox(&["store", "gc", "book.lisp"]).says(0, &[]);
    let (fresh, _) = proved(BOOK, &["--engine", "bdd"]);
    for folder in [".glassbox/objects", ".glassbox/index"] {
        assert_eq!(scratch.list(folder), fresh.list(folder));
    }
}

#[test]
fn gc_removes_nothing_on_a_mistake() {
    let (scratch, _) = proved(BOOK, &[]);
    let before = scratch.list(".glassbox/objects");
    scratch
        .glassbox(&["store", "gc", "absent.lisp"])
        .says(2, &["absent.lisp"]);
    scratch
        .glassbox(&["store", "gc", &"0".repeat(64)])
        .says(1, &["nothing is removed"]);
    scratch.write("typo.lisp", edited(BOOK, "(logxor a b)", "(logxro a b)"));
    scratch
        .glassbox(&["store", "gc", "typo.lisp"])
        .says(0, &["removed 0 objects"]);
    scratch
        .glassbox(&["store", "gc", "--timeout", "0.000001"])
        .says(0, &["removed 0 objects"]);
    assert_eq!(scratch.list(".glassbox/objects"), before);
    std::fs::create_dir(scratch.path("tmp")).unwrap();
    scratch.write("tmp/mine", "");
    scratch
        .glassbox(&["store", "gc", "--store", "."])
        .says(0, &["nothing is removed"]);
    assert_eq!(scratch.list("tmp"), ["mine"]);
}

#[test]
fn gc_alone_removes_what_is_damaged_or_refused() {
    let (scratch, first) = proved(BOOK, &[]);
    variant(
        &scratch,
        &first.certificate("low-is-small"),
        |certificate| certificate.coverage.steps.clear(),
    );
    scratch.damage(&object(&first.certificate("add-adds")));
    scratch.glassbox(&["store", "gc"]).says(0, &[]);
    assert_eq!(names(&scratch, ".glassbox"), ["low-is-small"]);
    scratch.glassbox(&["store", "verify"]).says(0, &[]);
}

#[test]
fn gc_spares_what_a_later_release_may_read() {
    let (scratch, first) = proved(BOOK, &[]);
    let mut later_version = b"glassbox\x02C, which cites ".to_vec();
    first
        .certificate("add-adds")
        .parse::<Address>()
        .unwrap()
        .put(&mut later_version);
    let unknown = [&later_version[..], b"glassbox\x01Z", b"glassbox\x01E\x63"]
        .map(|bytes| plant(&scratch, bytes));
    let later = variant(&scratch, &first.certificate("low-is-small"), |it| {
        it.evidence = unknown[2].parse().unwrap()
    });
    scratch.write(".glassbox/objects/README", "not ours");
    scratch
        .glassbox(&["store", "gc"])
        .says(0, &["removed 0 objects", "3 of them in an unknown format"]);
    assert!(scratch.path(&object(&later)).exists());

    scratch.write("empty.lisp", "");
    scratch
        .glassbox(&["store", "gc", "empty.lisp"])
        .says(0, &[]);
    let left = scratch.list(".glassbox/objects");
    assert!(
        unknown
            .iter()
            .chain([&"README".into()])
            .all(|name| left.contains(name))
    );
    assert_eq!(names(&scratch, ".glassbox"), ["add-adds"]);
    scratch
        .glassbox(&["store", "verify"])
        .says(0, &["3 unknown"]);
}

#[test]
fn a_pack_holds_all_that_its_certificates_rest_on_and_serves_as_a_store() {
    let (scratch, first) = proved(&[BOOK, CONDITIONAL].concat(), &[]);
    let [citing, assuming] = ["add-doubles", "twice-is-even"].map(|name| first.certificate(name));
    scratch
        .glassbox(&[
            "store",
            "pack",
            &citing,
            &assuming[..9],
            "--out",
            "two.pack",
        ])
        .says(0, &[]);
    scratch
        .glassbox(&["store", "pack", "book.lisp", "--out", "book.pack"])
        .says(0, &[]);
    scratch
        .glassbox(&["store", "pack", "--out", "all.pack"])
        .says(0, &[]);
    std::fs::remove_dir_all(scratch.path(".glassbox")).unwrap();
    assert_eq!(scratch.read("book.pack"), scratch.read("all.pack"));
    assert_eq!(
        names(&scratch, "two.pack"),
        ["add-adds", "add-doubles", "twice-is-even"]
    );
    scratch
        .check(&[
            "--store",
            "two.pack",
            "--allow-assumptions",
            &citing,
            &assuming,
        ])
        .says(0, &[]);
    scratch
        .glassbox(&["show", &citing[..9], "--store", "two.pack"])
        .says(0, &["ADD-ADDS"]);
    scratch
        .replay(BOOK, &["--store", "book.pack", "--strict"])
        .says(0, &[]);
    scratch
        .glassbox(&["store", "gc", "--store", "two.pack"])
        .says(2, &["not a folder"]);
}

#[test]
fn no_pack_is_written_that_lacks_what_was_asked_for() {
    let (scratch, first) = proved(BOOK, &[]);
    scratch.write("old.pack", "as it was");
    scratch
        .glassbox(&[
            "store",
            "pack",
            "--out",
            "old.pack",
            "--timeout",
            "0.000001",
        ])
        .says(1, &["time limit"]);
    scratch.damage(&object(&first.certificate("add-adds")));
    for operand in [&first.certificate("add-doubles"), "book.lisp"] {
        scratch
            .glassbox(&["store", "pack", operand, "--out", "old.pack"])
            .says(1, &["damaged", "is not written"]);
    }
    assert_eq!(scratch.read("old.pack"), "as it was");
}
