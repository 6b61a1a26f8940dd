//! When `prove` reuses a certificate.

use super::*;

fn cached(finished: &Finished) -> Vec<bool> {
    finished
        .says(0, &[])
        .rows()
        .iter()
        .map(|row| row["cached"] == true)
        .collect()
}

#[test]
fn edits_elsewhere_moves_and_renames_keep_it() {
    let (scratch, first) = proved(BOOK, &[]);
    assert_eq!(cached(&first), [false; 3]);
    let low = "(defun low (x) (logand x 15))";
    let moved = format!(
        "; A comment.\n(defun other (x) x)\n{low}\n{}",
        edited(BOOK, low, "")
    );
    let restyled = edited(
        &moved,
        "(logxor a b)",
        "(declare (xargs :guard t))\n  (LOGXOR a  b)",
    );
    std::fs::create_dir(scratch.path("elsewhere")).unwrap();
    scratch.write("elsewhere/new-name.lisp", restyled);
    let again = scratch.glassbox(&[
        "prove",
        "elsewhere/new-name.lisp",
        "--json",
        "--engine",
        "sat",
    ]);
    assert_eq!(cached(&again), [true; 3]);
    THEOREMS
        .iter()
        .for_each(|name| assert_eq!(again.certificate(name), first.certificate(name)));

    let renamed = scratch.prove(&BOOK.replace("add-adds", "renamed"), &[]);
    assert_eq!(cached(&renamed), [true; 3]);
    scratch
        .check(&[&renamed.certificate("renamed")])
        .says(0, &["name: RENAMED"]);
}

#[test]
fn a_changed_definition_or_binding_loses_it() {
    let (scratch, _) = proved(BOOK, &[]);
    assert_eq!(
        cached(&scratch.prove(&edited(BOOK, "(logxor a b)", "(logxor b a)"), &[])),
        [false, false, true]
    );
    let wider = edited(BOOK, "(:nat a 6) (:nat b 6)", "(:nat a 7) (:nat b 7)");
    assert_eq!(cached(&scratch.prove(&wider, &[])), [false, true, true]);
    let narrow = edited(BOOK, "(:nat a 6) (:nat b 6)", "(:nat a 5) (:nat b 5)");
    scratch.prove(&narrow, &[]).expect("add-adds", "uncovered");
    scratch
        .prove(&edited(BOOK, "(logand x 15)", "(logand x 31)"), &[])
        .expect("low-is-small", "refuted");
    assert_eq!(cached(&scratch.prove(BOOK, &[])), [true; 3]);
    assert_eq!(cached(&scratch.prove(BOOK, &["--fresh"])), [false; 3]);
}

#[test]
fn a_named_engine_gives_the_same_addresses_each_time() {
    for flags in [["--engine", "bdd"], ["--engine", "sat"]] {
        let [one, two] =
            ["1", "4"].map(|jobs| proved(BOOK, &[&flags[..], &["--jobs", jobs]].concat()).0);
        assert_eq!(one.list(".glassbox/objects"), two.list(".glassbox/objects"));
    }
}

#[test]
fn a_poisoned_index_proves_nothing() {
    let (scratch, first) = proved(BOOK, &[]);
    let false_book = edited(BOOK, "(logand x 15)", "(logand x 31)");
    let statement = scratch.objects(b'S')[0]
        .rsplit('/')
        .next()
        .unwrap()
        .to_owned();
    for poison in [
        first.certificate("add-adds"),
        statement,
        "0".repeat(64),
        "../../book.lisp".into(),
        "".into(),
    ] {
        for entry in scratch.list(".glassbox/index") {
            scratch.write(&format!(".glassbox/index/{entry}"), &poison);
        }
        let again = scratch.prove(BOOK, &[]);
        assert_eq!(cached(&again)[1..], [false; 2]);
        scratch
            .check(&[&again.certificate("low-is-small")])
            .says(0, &["(< (LOW X) 16)"]);
        scratch
            .prove(&false_book, &[])
            .expect("low-is-small", "refuted");
    }
}

#[test]
fn shards_merge_by_copying() {
    let scratch = Scratch::new();
    let mut names = Vec::new();
    for (shard, store) in [("1/2", "one"), ("2/2", "two")] {
        let finished = scratch.prove(BOOK, &["--shard", shard, "--store", store]);
        names.extend(
            finished
                .says(0, &[])
                .rows()
                .iter()
                .map(|row| row["name"].as_str().unwrap().to_lowercase()),
        );
        scratch
            .replay(BOOK, &["--store", store, "--strict"])
            .says(1, &[]);
        for folder in ["objects", "index"] {
            std::fs::create_dir_all(scratch.path(&format!(".glassbox/{folder}"))).unwrap();
            for file in scratch.list(&format!("{store}/{folder}")) {
                let [from, to] = [store, ".glassbox"]
                    .map(|root| scratch.path(&format!("{root}/{folder}/{file}")));
                std::fs::copy(from, to).unwrap();
            }
        }
    }
    names.sort();
    assert_eq!(names, THEOREMS);
    scratch.replay(BOOK, &["--strict"]).says(0, &[]);
    assert_eq!(cached(&scratch.prove(BOOK, &[])), [true; 3]);
}
