//! Shows people, and other people's tools, what a store's certificates prove. None of it decides a verdict: that is
//! always the checker's word.

mod auditor;
mod dossier;
mod drawing;
mod export;
mod layout;
mod listing;
mod measure;
mod page;
mod replay;
mod standalone;
mod sugar;
mod summary;

pub(crate) use auditor::Auditor;
pub(crate) use dossier::Dossier;
pub(crate) use export::export;
pub(crate) use page::{Row, page};
pub(crate) use replay::replay;
pub(crate) use summary::summary;

use glassbox_kernel::Value;

/// A label from a certificate or a book, as one line that cannot pose as anything else.
pub(crate) fn name_line(name: &str) -> String {
    let legible = |character: char| match character {
        _ if character == ' ' || character.is_ascii_graphic() || character.is_alphanumeric() => {
            character.to_string()
        }
        _ => character.escape_unicode().to_string(),
    };
    glassbox_symbolic::abbreviated(&name, 1000)
        .chars()
        .map(legible)
        .collect()
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The checker that is linked in, as `glassbox-check --version` names it. The crates share one version.
fn checker_version() -> String {
    format!(
        "glassbox-check {} (format {})",
        env!("CARGO_PKG_VERSION"),
        glassbox_certs::FORMAT_VERSION
    )
}

fn acl2(name: &str) -> Value {
    Value::symbol(b"ACL2", name.as_bytes())
}

fn keyword(name: &str) -> Value {
    Value::symbol(b"KEYWORD", name.as_bytes())
}

fn call(
    head: &str,
    arguments: impl IntoIterator<Item = Value, IntoIter: DoubleEndedIterator>,
) -> Value {
    Value::cons(acl2(head), Value::list(arguments))
}

/// The name that a form starts with, if that is one of the package ACL2.
fn head(form: &Value) -> &[u8] {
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

fn arguments(form: &Value) -> Vec<Value> {
    form.elements().skip(1).cloned().collect()
}
