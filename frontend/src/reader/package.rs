//! Packages: which symbol a name denotes.

use crate::diagnostic::{Result, fail};
use crate::source::legible;
use crate::syntax::{TEMPORARY, brief, parts};
use glassbox_kernel::{Map, Packages, Set, Value, acl2_exports, common_lisp_names};
use std::collections::BTreeMap;
use std::sync::Arc;

/// The packages of the built-in libraries. Each imports ACL2's exports and Common Lisp's names, with a line
/// `PACKAGE NAME` for each further import and a line `- NAME` for each that it leaves out.
const LIBRARIES: [(&str, &str); 8] = [
    ("BITOPS", include_str!("../../packages/bitops.txt")),
    ("FGL", include_str!("../../packages/fgl.txt")),
    ("FTY", include_str!("../../packages/fty.txt")),
    ("GL", include_str!("../../packages/gl.txt")),
    ("SET", include_str!("../../packages/set.txt")),
    ("STD", include_str!("../../packages/std.txt")),
    ("STR", include_str!("../../packages/str.txt")),
    ("XDOC", include_str!("../../packages/xdoc.txt")),
];
/// For evaluation, this package imports one symbol from each of the others, under that one's name.
const WITNESSES: &str = "witnesses";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct PackageId(usize);

impl PackageId {
    pub const ACL2: PackageId = PackageId(0);
    pub const KEYWORD: PackageId = PackageId(2);
}

#[derive(Clone)]
enum Imports {
    /// What the kernel knows without being told.
    BuiltIn,
    /// All are among the package's symbols.
    Listed,
    Library(Map<&'static [u8], &'static [u8]>),
}

#[derive(Clone)]
struct Package {
    name: Vec<u8>,
    imports: Imports,
    /// The symbols met so far.
    symbols: Map<Box<[u8]>, Value>,
}

impl Package {
    fn symbol(&self, name: &[u8]) -> Value {
        let standard = || {
            [acl2_exports(), common_lisp_names()]
                .iter()
                .any(|names| names.binary_search(&name).is_ok())
        };
        let home = match &self.imports {
            Imports::Library(changes) => match changes.get(name) {
                Some(&b"-") => &self.name[..],
                Some(home) => home,
                None if standard() => b"ACL2",
                None => &self.name,
            },
            _ => &self.name,
        };
        Value::symbol(home, name)
    }

    /// The home of each name that it imports.
    fn homes(&self) -> BTreeMap<Vec<u8>, Vec<u8>> {
        let symbols: Vec<Value> = match &self.imports {
            Imports::Library(changes) => {
                let names = acl2_exports()
                    .iter()
                    .chain(common_lisp_names())
                    .chain(changes.keys());
                names.map(|name| self.symbol(name)).collect()
            }
            _ => self.symbols.values().cloned().collect(),
        };
        let imported = symbols
            .iter()
            .filter_map(Value::symbol_parts)
            .filter(|(home, _)| *home != self.name);
        imported
            .map(|(home, name)| (name.to_vec(), home.to_vec()))
            .collect()
    }
}

#[derive(Clone)]
pub(crate) struct PackageTable {
    packages: Vec<Package>,
    by_name: Map<Vec<u8>, PackageId>,
    /// The first `converted` packages, as the kernel's evaluator takes them.
    for_kernel: Arc<Packages>,
    converted: usize,
}

impl PackageTable {
    pub fn new() -> PackageTable {
        let mut table = PackageTable {
            packages: Vec::new(),
            by_name: Map::default(),
            for_kernel: Arc::default(),
            converted: Packages::BUILT_IN.len(),
        };
        for name in Packages::BUILT_IN {
            table.add(name, Imports::BuiltIn, Map::default());
        }
        table
    }

    fn add(&mut self, name: &[u8], imports: Imports, symbols: Map<Box<[u8]>, Value>) -> PackageId {
        let id = PackageId(self.packages.len());
        self.packages.push(Package {
            name: name.to_vec(),
            imports,
            symbols,
        });
        self.by_name.insert(name.to_vec(), id);
        id
    }

    pub fn find(&mut self, name: &[u8]) -> Option<PackageId> {
        if let Some(id) = self.by_name.get(name) {
            return Some(*id);
        }
        if name == WITNESSES.as_bytes() {
            return Some(self.add(name, Imports::Listed, Map::default()));
        }
        let (_, changes) = LIBRARIES
            .iter()
            .find(|(library, _)| library.as_bytes() == name)?;
        let changes = changes.lines().filter_map(|line| line.split_once(' '));
        let changes = changes
            .map(|(home, name)| (name.as_bytes(), home.as_bytes()))
            .collect();
        Some(self.add(name, Imports::Library(changes), Map::default()))
    }

    /// Whether any had not been met yet.
    pub fn add_libraries(&mut self) -> bool {
        let before = self.packages.len();
        for (name, _) in LIBRARIES {
            self.find(name.as_bytes());
        }
        self.packages.len() > before
    }

    pub fn names(&self) -> impl Iterator<Item = String> {
        self.by_name
            .keys()
            .map(|name| legible(name))
            .chain(LIBRARIES.map(|(name, _)| name.to_owned()))
    }

    pub fn intern(&mut self, package: PackageId, name: &[u8]) -> Value {
        let package = &mut self.packages[package.0];
        if let Some(symbol) = package.symbols.get(name) {
            return symbol.clone();
        }
        let symbol = package.symbol(name);
        package.symbols.insert(name.into(), symbol.clone());
        symbol
    }

    /// Defines a package. One that is already in use must have the very same imports.
    pub fn define(&mut self, name: &[u8], imports: &Set<Value>) -> Result<()> {
        let shown = legible(name);
        if name.is_empty()
            || name.iter().any(u8::is_ascii_lowercase)
            || name.starts_with(TEMPORARY.as_bytes())
        {
            fail!("the package name \"{shown}\" is empty or has a lower-case letter");
        }
        if Packages::is_reserved(name) {
            fail!("the package name \"{shown}\" belongs to the Lisp that ACL2 runs on");
        }
        let mut symbols = Map::default();
        for import in imports {
            let Some((_, name)) = import.symbol_parts() else {
                fail!("the import {} is not a symbol", brief(import))
            };
            if name == b"ACL2-PKG-WITNESS" {
                fail!("no package may import {}", brief(import));
            }
            if let Some(rival) = symbols
                .insert(name.into(), import.clone())
                .filter(|rival| rival != import)
            {
                fail!(
                    "the package {shown} imports two symbols of one name: {} and {}",
                    brief(&rival),
                    brief(import)
                );
            }
        }
        let package = Package {
            name: name.to_vec(),
            imports: Imports::Listed,
            symbols,
        };
        match self.by_name.get(name).map(|id| &self.packages[id.0]) {
            None => {
                self.add(name, package.imports, package.symbols);
            }
            Some(old)
                if !matches!(old.imports, Imports::BuiltIn) && old.homes() == package.homes() => {}
            Some(_) => fail!("the package {shown} is already defined, with other imports"),
        }
        Ok(())
    }

    /// Every package met so far, for evaluation.
    pub fn all(&mut self) -> Arc<Packages> {
        if self.converted < self.packages.len() {
            let all = &mut Arc::make_mut(&mut self.for_kernel).0;
            all.extend(
                self.packages[self.converted..]
                    .iter()
                    .map(|package| (package.name.clone(), package.homes())),
            );
            all.insert(
                WITNESSES.into(),
                self.by_name
                    .keys()
                    .map(|name| (name.clone(), name.clone()))
                    .collect(),
            );
        }
        self.converted = self.packages.len();
        self.for_kernel.clone()
    }

    /// The packages of the symbols in these constants, and of the symbols that those packages import.
    pub fn touched_by<'a>(&mut self, constants: impl Iterator<Item = &'a Value>) -> Packages {
        let homes = constants
            .flat_map(parts)
            .filter_map(Value::symbol_parts)
            .map(|(home, _)| home.to_vec());
        let mut pending: Vec<_> = homes.collect();
        let mut touched = Packages::default();
        while let Some(name) = pending.pop() {
            if !Packages::BUILT_IN.contains(&&name[..])
                && !touched.0.contains_key(&name)
                && let Some(id) = self.find(&name)
            {
                let homes = self.packages[id.0].homes();
                pending.extend(homes.values().cloned());
                touched.0.insert(name, homes);
            }
        }
        touched
    }
}
