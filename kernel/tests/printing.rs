//! Printed forms that were checked against ACL2 8.5.

use glassbox_kernel::Value;

fn symbol(name: &[u8]) -> Value {
    Value::symbol(b"ACL2", name)
}

#[test]
fn only_a_whole_quotation_is_abbreviated() {
    let (quote, a) = (|| symbol(b"QUOTE"), || symbol(b"A"));
    let quoted = |value| Value::list([quote(), value]);
    assert_eq!(quoted(quoted(a())).to_string(), "''A");
    assert_eq!(
        Value::list([a(), quoted(Value::list([a()])), a()]).to_string(),
        "(A '(A) A)"
    );
    assert_eq!(Value::cons(a(), quoted(a())).to_string(), "(A QUOTE A)");
    assert_eq!(Value::list([quote(), a(), a()]).to_string(), "(QUOTE A A)");
    assert_eq!(
        Value::cons(quote(), Value::cons(a(), a())).to_string(),
        "(QUOTE A . A)"
    );
}

#[test]
fn latin_1_names_have_bars_where_acl2_puts_them() {
    assert_eq!(symbol(b"\xc9T\xc9").to_string(), "\u{c9}T\u{c9}");
    assert_eq!(symbol(b"\xe9T").to_string(), "|\u{e9}T|");
    assert_eq!(symbol(b"A\xa0").to_string(), "|A\u{a0}|");
}

#[test]
fn an_excerpt_ends_at_a_whole_character_however_long_the_value() {
    let cut = |item: &dyn std::fmt::Display, limit| {
        let excerpt = glassbox_kernel::excerpt(item, limit);
        (excerpt.text, excerpt.is_cut)
    };
    assert_eq!(cut(&"aé", 3), ("aé".into(), false));
    assert_eq!(cut(&"aé", 2), ("a".into(), true));
    let mut doubled = Value::T;
    for _ in 0..200 {
        doubled = Value::cons(Value::NIL, Value::cons(doubled.clone(), doubled));
    }
    assert_eq!(cut(&doubled, 9), ("(NIL (NIL".into(), true));
}
