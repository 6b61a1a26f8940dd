//! Symbols.

use std::sync::Arc;

/// A symbol other than `T` and `NIL`. Two are the same if their homes and their names are.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(Arc<Names>);

#[derive(PartialEq, Eq, Hash, PartialOrd, Ord)]
struct Names {
    /// That of the symbol's home package.
    package: Box<[u8]>,
    /// The symbol's own.
    name: Box<[u8]>,
}

impl Symbol {
    /// Only [`crate::Value::symbol`] calls it, which finds the home, and sets `T` and `NIL` apart.
    pub(crate) fn new(package: &[u8], name: &[u8]) -> Symbol {
        Symbol(Arc::new(Names {
            package: package.into(),
            name: name.into(),
        }))
    }

    /// The name of its home package.
    pub fn package(&self) -> &[u8] {
        &self.0.package
    }

    pub fn name(&self) -> &[u8] {
        &self.0.name
    }
}
