//! Makes Lisp forms, and takes them apart.

use glassbox_kernel::Value;

pub fn acl2(name: &str) -> Value {
    Value::symbol(b"ACL2", name.as_bytes())
}

pub fn keyword(name: &str) -> Value {
    Value::symbol(b"KEYWORD", name.as_bytes())
}

pub fn call(
    head: &str,
    arguments: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>,
) -> Value {
    Value::cons(acl2(head), Value::list(arguments))
}

/// The name that a form starts with, if that is one of the package ACL2.
pub fn head(form: &Value) -> &[u8] {
    match form.pair().and_then(|(first, _)| first.symbol_parts()) {
        Some((b"ACL2", name)) => name,
        Some((b"COMMON-LISP", name))
            if glassbox_kernel::common_lisp_names()
                .binary_search(&name)
                .is_ok() =>
        {
            name
        }
        _ => b"",
    }
}

pub fn arguments(form: &Value) -> Vec<Value> {
    form.elements().skip(1).cloned().collect()
}
