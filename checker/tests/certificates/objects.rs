//! Objects that are missing, damaged, or well encoded but ill formed.

use crate::forge::{Claim, Forge, ample};
use glassbox_certs::{Address, Store, Stored, StoredClique, StoredNode, Unreadable};
use glassbox_checker::{Checker, Refusal, evidence::Referee};
use glassbox_kernel::Value;
use std::fs;

#[test]
fn each_object_must_be_there_and_intact() {
    let (mut forge, folder) = (Forge::new(), tempfile::tempdir().unwrap());
    forge.define("(yes () t)");
    let certificate = forge.certify(&forge.claim("", "t", "(yes)"));
    let path = |bytes: &[u8]| {
        folder
            .path()
            .join("objects")
            .join(Address::of(bytes).to_string())
    };
    fs::create_dir(folder.path().join("objects")).unwrap();
    forge
        .objects
        .iter()
        .for_each(|bytes| fs::write(path(bytes), bytes).unwrap());
    let verify = || {
        let store = Store::open(folder.path(), &ample()).unwrap();
        Checker::new(store, &Referee::new(1))
            .verify(certificate, &ample())
            .map(|_| ())
    };
    assert_eq!(forge.objects.len(), 4);
    for bytes in &forge.objects {
        let reason = |words| format!("the object {} cannot be used: {words}", Address::of(bytes));
        fs::write(path(bytes), [bytes, &[0][..]].concat()).unwrap();
        assert!(matches!(
            verify(),
            Err(Refusal::Object(_, Unreadable::Damaged))
        ));
        assert_eq!(
            verify().unwrap_err().to_string(),
            reason("it is damaged: its bytes have another address")
        );
        fs::remove_file(path(bytes)).unwrap();
        assert_eq!(verify().unwrap_err().to_string(), reason("it is missing"));
        fs::create_dir(path(bytes)).unwrap();
        assert_eq!(
            verify().unwrap_err().to_string(),
            reason("it is not a regular file")
        );
        fs::remove_dir(path(bytes)).unwrap();
        fs::write(path(bytes), bytes).unwrap();
        verify().unwrap();
    }
}

#[test]
fn an_object_of_another_kind() {
    let mut forge = Forge::new();
    let statement = forge.add(&forge.claim("", "t", "t").statement);
    let refusal = forge.check(statement, &ample()).unwrap_err();
    assert!(
        matches!(refusal, Refusal::Object(at, Unreadable::Malformed(_)) if at == statement),
        "{refusal}"
    );
}

#[test]
fn ill_formed_terms() {
    use StoredNode::*;
    let mut forge = Forge::new();
    let (clique, empty) = (
        forge.define("(same (x) x)"),
        forge.add(&StoredClique(Vec::new())),
    );
    let t = || Constant(Value::T);
    let mut claim = forge.claim("x", "t", "(same t)");
    forge.accepts(&claim);
    for (conclusion, words) in [
        (vec![], "a term is empty"),
        (vec![t(), t()], "the nodes of a term are out of order"),
        (vec![t(), t(), If], "node 2 of a term lacks a part"),
        (vec![t(), Primitive(200)], "no primitive has the code 200"),
        (vec![t(), Function(clique, 1, 1)], "has no function 1"),
        (vec![t(), Function(empty, 0, 1)], "has no function 0"),
        (
            vec![t(), Function(clique, 0, u32::MAX)],
            "node 1 of a term lacks a part",
        ),
        (
            vec![t(), t(), Function(clique, 0, 2)],
            "a call has the wrong number of arguments",
        ),
        (
            vec![t(), Sibling(0, 1)],
            "a call has the wrong number of arguments",
        ),
        (vec![Variable(1)], "a variable is not bound"),
    ] {
        claim.statement.conclusion = conclusion;
        forge.refuses(&claim, words);
    }
}

#[test]
fn ill_formed_bindings() {
    let mut forge = Forge::new();
    forge.accepts(&forge.claim("x", "t", "(if (let y x t) (let y x t) nil)"));
    forge.refuses(
        &forge.claim("x", "t", "(let y y t)"),
        "a variable is not bound",
    );
    for (variables, conclusion) in [("x x", "t"), ("x", "(let x 1 x)"), ("keyword::x", "t")] {
        forge.refuses(&forge.claim(variables, "t", conclusion), "is bound twice");
    }
    let clique = forge.define("(leaky (x) y)");
    let reason = format!("the object {clique} cannot be used: a variable is not bound");
    forge.refuses(&forge.claim("x y", "t", "(leaky x)"), &reason);
}

#[test]
fn packages_out_of_order_or_built_in() {
    let mut forge = Forge::new();
    let plain = forge.claim("", "t", "t");
    let with = |packages: &[&str], imports: &[&str]| {
        let imports = Vec::from_iter(imports.iter().map(|&name| (name.into(), b"ACL2".into())));
        let mut claim: Claim = plain.clone();
        claim.statement.packages = packages
            .iter()
            .map(|&name| (name.into(), imports.clone()))
            .collect();
        claim
    };
    forge.accepts(&with(&["A", "B"], &["X", "Y"]));
    let (none, one): (&[&str], &[&str]) = (&[], &["A"]);
    let disorder = "the package \"A\" or its imports are out of order";
    for (packages, imports, words) in [
        (&["B", "A"][..], none, disorder),
        (&["A", "A"], none, disorder),
        (one, &["Y", "X"], disorder),
        (one, &["X", "X"], disorder),
        (&["KEYWORD"], none, "\"KEYWORD\", which is built in"),
        (&["ACL2-USER"], none, "\"ACL2-USER\", which is built in"),
    ] {
        forge.refuses(&with(packages, imports), words);
    }
}

#[test]
fn a_pack_holds_objects_under_their_own_addresses_only() {
    let mut forge = Forge::new();
    let claim = forge.claim("", "t", "t");
    let certificate = forge.certify(&claim);
    let at = forge
        .objects
        .iter()
        .position(|bytes| *bytes == claim.statement.encode())
        .unwrap();
    forge.objects[at] = forge.claim("", "t", "nil").statement.encode();
    assert!(
        forge
            .check(certificate, &ample())
            .unwrap_err()
            .to_string()
            .ends_with("it is missing")
    );
}
