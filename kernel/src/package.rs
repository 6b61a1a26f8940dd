//! Packages: which symbol a name denotes. A package *imports* a name if the symbol is at home in another.

use crate::{Halt, Set, Symbol, Value};
use std::collections::BTreeMap;
use std::sync::LazyLock;

/// The 978 names of the Common Lisp standard, sorted. The package ACL2 imports exactly these.
pub fn common_lisp_names() -> &'static [&'static [u8]] {
    static NAMES: LazyLock<Vec<&[u8]>> = LazyLock::new(|| lines(include_str!("common_lisp.txt")));
    &NAMES
}

/// The names in `*acl2-exports*` of ACL2 8.5, sorted. The package ACL2-USER imports these and Common Lisp's.
pub fn acl2_exports() -> &'static [&'static [u8]] {
    static NAMES: LazyLock<Vec<&[u8]>> = LazyLock::new(|| lines(include_str!("acl2_exports.txt")));
    &NAMES
}

fn lines(text: &str) -> Vec<&[u8]> {
    text.lines().map(str::as_bytes).collect()
}

/// Whether this is one of the [`common_lisp_names`].
pub(crate) fn is_common_lisp_name(name: &[u8]) -> bool {
    static NAMES: LazyLock<Set<&[u8]>> =
        LazyLock::new(|| common_lisp_names().iter().copied().collect());
    NAMES.contains(name)
}

fn is_acl2_export(name: &[u8]) -> bool {
    acl2_exports().binary_search(&name).is_ok()
}

impl Value {
    /// The symbol of this name in a built-in package, or at home in any other.
    pub fn symbol(package: &[u8], name: &[u8]) -> Value {
        let home: &[u8] = match package {
            b"ACL2" | b"ACL2-USER" if is_common_lisp_name(name) => b"COMMON-LISP",
            b"ACL2-USER" if is_acl2_export(name) => b"ACL2",
            _ => package,
        };
        match (home, name) {
            (b"COMMON-LISP", b"NIL") => Value::NIL,
            (b"COMMON-LISP", b"T") => Value::T,
            _ => Value::Symbol(Symbol::new(home, name)),
        }
    }

    /// The home package and the name, if this is a symbol.
    pub fn symbol_parts(&self) -> Option<(&[u8], &[u8])> {
        match self {
            Value::Boolean(false) => Some((b"COMMON-LISP", b"NIL")),
            Value::Boolean(true) => Some((b"COMMON-LISP", b"T")),
            Value::Symbol(symbol) => Some((symbol.package(), symbol.name())),
            _ => None,
        }
    }
}

/// The packages beyond the built-in ones: for each, the home package of every name that it imports.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Packages(pub BTreeMap<Vec<u8>, BTreeMap<Vec<u8>, Vec<u8>>>);

impl Packages {
    /// Those that ACL2 starts with.
    pub const BUILT_IN: [&[u8]; 7] = [
        b"ACL2",
        b"COMMON-LISP",
        b"KEYWORD",
        b"ACL2-USER",
        b"ACL2-PC",
        b"ACL2-INPUT-CHANNEL",
        b"ACL2-OUTPUT-CHANNEL",
    ];

    /// The symbol that `name` denotes in `package`. A package that is not listed may import anything, so it has none.
    pub fn intern(&self, package: &[u8], name: &[u8]) -> Result<Value, Halt> {
        if Self::BUILT_IN.contains(&package) {
            return Ok(Value::symbol(package, name));
        }
        let Some(imports) = self.0.get(package) else {
            return Err(Halt::Unspecified);
        };
        match imports.get(name) {
            Some(home) => Ok(Value::symbol(home, name)),
            None => Ok(Value::symbol(package, name)),
        }
    }

    /// Whether no package of ACL2's has this name. `CL::NIL` reads as `NIL`, and so on for the Lisp beneath ACL2.
    pub fn is_reserved(package: &[u8]) -> bool {
        const STANDARD: &str = "CL COMMON-LISP-USER CL-USER LISP USER";
        const GCL: &str = "ANSI-LOOP CLTL1-COMPAT COMPILER CONDITIONS DEFPACKAGE FPE ITERATE PCL S-A-N SI SLOOP \
                           SLOT-ACCESSOR-NAME SYS SYSTEM TK WALKER XLIB";
        static NAMES: LazyLock<Set<&[u8]>> = LazyLock::new(|| {
            let names = STANDARD.split(' ').chain(GCL.split(' '));
            names.map(str::as_bytes).collect()
        });
        package.is_empty() || NAMES.contains(package)
    }

    /// Whether a symbol of this name can have this home: the package can exist, and is not known to import the name.
    pub fn is_home(&self, package: &[u8], name: &[u8]) -> bool {
        if Self::is_reserved(package) {
            return false;
        }
        match self.intern(package, name) {
            Ok(symbol) => symbol.symbol_parts() == Some((package, name)),
            Err(_) => true,
        }
    }
}
