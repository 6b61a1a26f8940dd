//! Keeps each checker's table of ACL2's own functions in step with the prelude.

use glassbox_certs::{Pack, Stored, StoredClique, kind_of};
use glassbox_kernel::{Budget, on_deep_stack};
use glassbox_prover::Book;
use glassbox_prover::store::Bundle;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const REMEDY: &str = "Have scripts/audit.py prove what is new, then run \
    `GLASSBOX_ADD_BUILT_INS=1 cargo test --test built_in`. It keeps the old cliques, which old certificates need.";

/// A theorem for each function of the files `acl2*.lisp`, which calls it. The prelude's helpers are not ACL2's.
fn calls(prelude: &Path) -> String {
    let files = fs::read_dir(prelude).unwrap().map(|entry| entry.unwrap());
    let own = files.filter(|file| file.file_name().to_string_lossy().starts_with("acl2"));
    let text: String = own
        .map(|file| fs::read_to_string(file.path()).unwrap())
        .collect();
    let headers = text
        .split("(defun ")
        .skip(1)
        .filter(|rest| !rest.starts_with("glassbox-"));
    let theorem = |(number, rest): (usize, &str)| {
        let (name, formals) = rest
            .split_once(')')
            .and_then(|(header, _)| header.split_once('('))
            .unwrap();
        format!("(defthm t{number} (cons ({name} {formals}) nil))\n")
    };
    headers.enumerate().map(theorem).collect()
}

/// The verified checker compares each built-in clique with its own copy, so its pack holds all that the bundle does.
fn check_pack(path: &Path, bundle: &Bundle, may_add: bool) {
    let Pack(packed) = Pack::decode(&fs::read(path).unwrap(), &Budget::default()).unwrap();
    let mut cliques = BTreeSet::from_iter(packed);
    let count = cliques.len();
    for (_, bytes) in bundle.objects() {
        if kind_of(bytes) == Some(StoredClique::KIND) {
            cliques.insert(bytes.clone());
        }
    }
    if may_add {
        return fs::write(path, Pack(Vec::from_iter(cliques)).encode()).unwrap();
    }
    assert!(cliques.len() == count, "{path:?} lacks a clique. {REMEDY}");
}

#[test]
fn the_checker_knows_each_built_in_function_by_its_address() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let path = root.join("checker/src/built_in.txt");
    let (listed, book) = (
        fs::read_to_string(&path).unwrap(),
        Book::from_source("calls", &calls(&root.join("frontend/prelude"))).unwrap(),
    );
    let mut table: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for (name, addresses) in listed.lines().filter_map(|line| line.split_once(' ')) {
        table.insert(
            name.into(),
            addresses.split(' ').map(String::from).collect(),
        );
    }
    let (mut bundle, mut missing) = (Bundle::default(), Vec::new());
    for index in 0..book.headings.len() {
        let statement = on_deep_stack(|| book.elaborate(index, &Budget::default()))
            .unwrap()
            .unwrap()
            .statement;
        bundle.add_statement(&statement);
        for function in statement.conclusion.callees() {
            let name = String::from_utf8_lossy(function.definition().name.name()).into_owned();
            if table
                .entry(name.clone())
                .or_default()
                .insert(bundle.address_of(function.clique()).unwrap().to_string())
            {
                missing.push(name);
            }
        }
    }
    let may_add = std::env::var_os("GLASSBOX_ADD_BUILT_INS").is_some();
    check_pack(&root.join("verified/built_in.pack"), &bundle, may_add);
    if may_add {
        let lines = table
            .into_iter()
            .map(|(name, addresses)| format!("{name} {}\n", Vec::from_iter(addresses).join(" ")));
        return fs::write(path, lines.collect::<String>()).unwrap();
    }
    assert!(
        missing.is_empty(),
        "{missing:?} are new or changed. {REMEDY}"
    );
}
