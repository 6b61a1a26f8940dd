//! The functions, constants and macros that are built in as Lisp text, and are read one at a time when reached.

use crate::definitions::{parse_constant, parse_functions, parse_macro};
use crate::diagnostic::{Result, fail};
use crate::reader::Reader;
use crate::source::Span;
use crate::syntax::{definable, head_name, items, quote};
use crate::world::{Id, Item, Meaning, View, World};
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
        b"ACL2" | b"COMMON-LISP" => matches!(entry.package, "ACL2" | "GL"),
        package => entry.package.as_bytes() == package,
    };
    entries.find(at_home)
}

/// The names that are meant for books, as they print.
pub(crate) fn names() -> impl Iterator<Item = String> {
    let public = ENTRIES
        .iter()
        .chain(&SYMBOL_LISTS)
        .filter(|entry| !entry.name.starts_with("GLASSBOX-"));
    public.map(|entry| Value::symbol(entry.package.as_bytes(), entry.name.as_bytes()).to_string())
}

impl World {
    pub fn built_in(&mut self, entry: &Entry) -> Result<Id> {
        let name = definable(&Value::symbol(
            entry.package.as_bytes(),
            entry.name.as_bytes(),
        ))?;
        if !self.built_in.contains_key(&name) {
            for (name, meaning) in self.read_built_in(entry, &name)? {
                self.built_in.insert(name.clone(), self.items.len() as Id);
                self.items.push(Item {
                    name,
                    meaning,
                    view: View::Prelude,
                    span: Span::NOWHERE,
                    origin: None,
                });
            }
        }
        let Some(id) = self.built_in.get(&name) else {
            fail!("the built-in definition of {name} has another name")
        };
        Ok(*id)
    }

    fn read_built_in(&mut self, entry: &Entry, name: &Symbol) -> Result<Vec<(Symbol, Meaning)>> {
        let mut reader = Reader::new(&TEXT.as_bytes()[entry.text.clone()], Span::NOWHERE.source);
        let Some((form, _)) = reader.next(self, View::Prelude)? else {
            let names = if entry.name == "*ACL2-EXPORTS*" {
                acl2_exports()
            } else {
                common_lisp_names()
            };
            let symbols = Value::list(names.iter().map(|name| Value::symbol(b"ACL2", name)));
            return Ok(vec![(name.clone(), Meaning::Constant(quote(symbols)))]);
        };
        let (arguments, first) = (items(&form)?.split_off(1), self.items.len() as Id);
        match head_name(&form) {
            "DEFCONST" => Ok(vec![parse_constant(&arguments)?]),
            "DEFMACRO" => Ok(vec![parse_macro(&arguments)?]),
            "DEFUN" => parse_functions(&[form], first, false),
            _ => parse_functions(&arguments, first, false),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::include::Includes;
    use crate::link::Purpose;

    #[test]
    fn every_built_in_definition_elaborates() {
        let check = || {
            let mut world = World::new(Includes::new(None), Default::default());
            for entry in ENTRIES.iter().chain(&SYMBOL_LISTS) {
                let id = world
                    .built_in(entry)
                    .unwrap_or_else(|fault| panic!("{}: {fault}", entry.name));
                let name = world.item(id).name.clone();
                let result = match world.item(id).meaning {
                    Meaning::Constant(_) => world.constant(&name, View::Prelude).map(drop),
                    _ => world.link(id, Purpose::Logic).map(drop),
                };
                result.unwrap_or_else(|fault| panic!("{name}: {fault}"));
            }
        };
        glassbox_kernel::on_deep_stack(check).unwrap();
    }
}
