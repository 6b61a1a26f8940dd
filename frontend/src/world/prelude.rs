//! The functions, constants and macros that are built in as Lisp text, and are read one at a time when reached.

use super::meaning::{Id, Meaning};
use super::parse::{parse_constant, parse_functions, parse_macro};
use crate::diagnostic::{Diagnostic, Result, fail};
use crate::reader::{Context, PackageId, PackageTable, Reader};
use crate::source::Span;
use crate::syntax::{definable, head_name, items, quote};
use glassbox_kernel::{Symbol, Value, acl2_exports, common_lisp_names};
use std::ops::Range;

pub(crate) struct Entry {
    name: &'static str,
    package: &'static str,
    /// Whether it is ACL2's own, so that no book may define it.
    pub core: bool,
    text: Range<usize>,
}

const TEXT: &str = include_str!(concat!(env!("OUT_DIR"), "/built_in.lisp"));
/// Sorted by name.
static ENTRIES: &[Entry] = include!(concat!(env!("OUT_DIR"), "/built_in.rs"));
/// The constants that are lists of symbols, which are kept as plain lists of names.
static SYMBOL_LISTS: [Entry; 2] = [
    Entry {
        name: "*ACL2-EXPORTS*",
        package: "ACL2",
        core: true,
        text: 0..0,
    },
    Entry {
        name: "*COMMON-LISP-SYMBOLS-FROM-MAIN-LISP-PACKAGE*",
        package: "ACL2",
        core: true,
        text: 0..0,
    },
];

/// GL's names also work in the package ACL2, where the paper writes them.
pub(crate) fn find(symbol: &Symbol) -> Option<&'static Entry> {
    let first = ENTRIES.partition_point(|entry| entry.name.as_bytes() < symbol.name());
    let named = |entry: &&Entry| entry.name.as_bytes() == symbol.name();
    let mut entries = ENTRIES[first..]
        .iter()
        .take_while(named)
        .chain(SYMBOL_LISTS.iter().filter(named));
    let at_home = |entry: &&Entry| match symbol.package() {
        b"ACL2" | b"COMMON-LISP" => matches!(entry.package, "ACL2" | "GL" | "FGL"),
        package => entry.package.as_bytes() == package,
    };
    entries.find(at_home)
}

pub(crate) fn entries() -> impl Iterator<Item = &'static Entry> {
    ENTRIES.iter().chain(&SYMBOL_LISTS)
}

/// The names that are meant for books, as they print.
pub(crate) fn names() -> impl Iterator<Item = String> {
    let public = entries().filter(|entry| !entry.name.starts_with("GLASSBOX-"));
    public.map(|entry| Value::symbol(entry.package.as_bytes(), entry.name.as_bytes()).to_string())
}

/// Built-in text has no places, and names only built-in packages.
struct BuiltInText<'a>(&'a mut PackageTable);

impl Context for BuiltInText<'_> {
    fn package(&mut self, name: &[u8]) -> Result<PackageId> {
        self.0
            .find(name)
            .ok_or_else(|| Diagnostic::new("built-in text names an unknown package"))
    }

    fn intern(&mut self, package: PackageId, name: &[u8]) -> Value {
        self.0.intern(package, name)
    }

    fn constant(&mut self, name: &Symbol) -> Result<Value> {
        fail!("built-in text cannot read {name} with #.")
    }

    fn record_span(&mut self, _: &Value, _: Span) {}

    fn unreadable(&mut self, fault: Diagnostic, _: Span) -> Result<Value> {
        Err(fault)
    }

    fn host_dependent(&mut self, fault: Diagnostic, _: Span, _: Option<Value>) -> Result<Value> {
        Err(fault)
    }

    fn record_template(&mut self, _: &Value) {}

    fn locate(&self, fault: Diagnostic, _: Span) -> Diagnostic {
        fault
    }

    fn step(&mut self) -> Result<()> {
        Ok(())
    }

    fn descend(&mut self) -> Result<()> {
        Ok(())
    }

    fn ascend(&mut self) {}
}

impl Entry {
    pub fn symbol(&self) -> Result<Symbol> {
        definable(&Value::symbol(
            self.package.as_bytes(),
            self.name.as_bytes(),
        ))
    }

    /// The definitions in an entry's text, where the first will have the `Id` `first`.
    pub fn read(&self, first: Id, packages: &mut PackageTable) -> Result<Vec<(Symbol, Meaning)>> {
        let mut reader = Reader::new(&TEXT.as_bytes()[self.text.clone()], Span::NOWHERE.source);
        let Some((form, _)) = reader.next(&mut BuiltInText(packages))? else {
            let names = if self.name == "*ACL2-EXPORTS*" {
                acl2_exports()
            } else {
                common_lisp_names()
            };
            let symbols = Value::list(names.iter().map(|name| Value::symbol(b"ACL2", name)));
            return Ok(vec![(self.symbol()?, Meaning::Constant(quote(symbols)))]);
        };
        let arguments = items(&form)?.split_off(1);
        match head_name(&form) {
            "DEFCONST" => Ok(vec![parse_constant(&arguments)?]),
            "DEFMACRO" => Ok(vec![parse_macro(&arguments)?]),
            "DEFUN" => parse_functions(&[form], first, false),
            _ => parse_functions(&arguments, first, false),
        }
    }
}
