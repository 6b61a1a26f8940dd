//! The reader and the built-in macros, against the values that ACL2 8.5 gives for `language/terms.tsv`.

mod common;

#[test]
fn terms_have_acl2s_values() {
    let rows = include_str!("language/terms.tsv")
        .lines()
        .filter_map(|line| line.split_once('\t'));
    let (terms, expected): (Vec<_>, Vec<_>) = rows.unzip();
    let values = common::evaluate(
        include_bytes!("language/definitions.lisp"),
        &terms.join("\n"),
    );
    assert_eq!(values.len(), expected.len());
    let wrong: Vec<_> = terms
        .iter()
        .zip(values.iter().zip(&expected))
        .filter(|(_, (got, wanted))| got != *wanted)
        .collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}
