//! Symbols and packages.

use crate::{Halt, Value};
use std::collections::BTreeMap;
use std::sync::{Arc, LazyLock};

/// The 978 names of the Common Lisp standard, sorted. The package ACL2 imports exactly these.
pub fn common_lisp_names() -> &'static [&'static [u8]] {
    static NAMES: LazyLock<Vec<&[u8]>> = LazyLock::new(|| {
        include_str!("common_lisp.txt")
            .lines()
            .map(str::as_bytes)
            .collect()
    });
    &NAMES
}

/// The names in `*acl2-exports*` of ACL2 8.5, sorted. The package ACL2-USER imports these and Common Lisp's.
pub fn acl2_exports() -> &'static [&'static [u8]] {
    static NAMES: LazyLock<Vec<&[u8]>> = LazyLock::new(|| {
        include_str!("acl2_exports.txt")
            .lines()
            .map(str::as_bytes)
            .collect()
    });
    &NAMES
}

/// A symbol other than `T` and `NIL`: its home package and its name.
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(Arc<[Box<[u8]>; 2]>);

impl Symbol {
    pub fn package(&self) -> &[u8] {
        &self.0[0]
    }

    pub fn name(&self) -> &[u8] {
        &self.0[1]
    }
}

impl Value {
    /// The symbol of this name in a built-in package, or at home in any other.
    pub fn symbol(package: &[u8], name: &[u8]) -> Value {
        let home: &[u8] = match package {
            b"ACL2" | b"ACL2-USER" if common_lisp_names().binary_search(&name).is_ok() => {
                b"COMMON-LISP"
            }
            b"ACL2-USER" if acl2_exports().binary_search(&name).is_ok() => b"ACL2",
            _ => package,
        };
        match (home, name) {
            (b"COMMON-LISP", b"NIL") => Value::NIL,
            (b"COMMON-LISP", b"T") => Value::T,
            (package, name) => Value::Symbol(Symbol(Arc::new([package.into(), name.into()]))),
        }
    }

    /// The home package and the name, if this is a symbol.
    pub fn symbol_parts(&self) -> Option<(&[u8], &[u8])> {
        match self {
            Value::Boolean(truth) => Some((b"COMMON-LISP", if *truth { b"T" } else { b"NIL" })),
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

    /// The symbol that `name` denotes in `package`.
    pub fn intern(&self, package: &[u8], name: &[u8]) -> Result<Value, Halt> {
        if Self::BUILT_IN.contains(&package) {
            return Ok(Value::symbol(package, name));
        }
        let imports = self.0.get(package).ok_or(Halt::Unspecified)?;
        Ok(Value::symbol(
            imports.get(name).map_or(package, |home| home),
            name,
        ))
    }

    /// Whether no package of ACL2's has this name. `CL::NIL` reads as `NIL`, and so on for the Lisp beneath ACL2.
    pub fn is_reserved(package: &[u8]) -> bool {
        const STANDARD: &str = "CL COMMON-LISP-USER CL-USER LISP USER";
        const GCL: &str = "ANSI-LOOP CLTL1-COMPAT COMPILER CONDITIONS DEFPACKAGE FPE ITERATE PCL S-A-N SI SLOOP \
                           SLOT-ACCESSOR-NAME SYS SYSTEM TK WALKER XLIB";
        package.is_empty()
            || STANDARD
                .split(' ')
                .chain(GCL.split(' '))
                .any(|name| name.as_bytes() == package)
    }

    /// Whether a symbol of this name can have this home: the package can exist, and does not import the name.
    pub fn is_home(&self, package: &[u8], name: &[u8]) -> bool {
        !Self::is_reserved(package)
            && self.intern(package, name).map_or(true, |symbol| {
                symbol.symbol_parts() == Some((package, name))
            })
    }
}
