//! Which functions of ACL2's world are the ones that are built in here.
//!
//! A name says nothing: any book may define its own `loghead`. So `library.txt` has a fingerprint of each library
//! function that the prelude was proved equal to, and of each function that those reach.

use super::function::{Function, Functions, Kind};
use crate::diagnostic::Result;
use glassbox_kernel::{Map, Symbol, Value};
use std::fmt::Write;
use std::sync::LazyLock;

/// No library function prints as long as this. A constant with sharing could print for ever.
const MAX_PRINTED: usize = 1 << 20;

struct Listed {
    fingerprint: &'static str,
    /// Whether the prelude has it, and not just a function that calls it.
    is_in_prelude: bool,
}

/// A line is `FINGERPRINT prelude|callee PACKAGE NAME`.
static LISTED: LazyLock<Map<Value, Listed>> = LazyLock::new(|| {
    let mut listed = Map::default();
    for line in include_str!("library.txt").lines() {
        if let [fingerprint, role, package, name] = line.split(' ').collect::<Vec<_>>()[..] {
            let entry = Listed {
                fingerprint,
                is_in_prelude: role == "prelude",
            };
            listed.insert(Value::symbol(package.as_bytes(), name.as_bytes()), entry);
        }
    }
    listed
});

struct Bounded(String);

impl Write for Bounded {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        self.0.push_str(text);
        if self.0.len() > MAX_PRINTED {
            return Err(std::fmt::Error);
        }
        Ok(())
    }
}

/// The BLAKE3 hash of the formals and the body, as they print.
fn fingerprint(function: &Function) -> Option<String> {
    let Kind::Defined { term, .. } = &function.kind else {
        return None;
    };
    let mut printed = Bounded(String::new());
    write!(printed, "{} {term}", function.formals).ok()?;
    Some(blake3::hash(printed.0.as_bytes()).to_string())
}

fn listed(name: &Symbol) -> Option<&'static Listed> {
    LISTED.get(&Value::Symbol(name.clone()))
}

fn is_unchanged(function: &Function) -> bool {
    let is_as_listed =
        |listed: &Listed| fingerprint(function).is_some_and(|own| own == listed.fingerprint);
    function.is_acl2s || listed(&function.name).is_some_and(is_as_listed)
}

/// Whether a function, with all that it reaches, is the very one that a built-in function of its name would stand for.
pub(super) fn is_original(function: &Function, functions: &Functions) -> Result<bool> {
    let is_in_prelude = listed(&function.name).is_some_and(|listed| listed.is_in_prelude);
    if !function.is_acl2s && !is_in_prelude {
        return Ok(false);
    }
    let reached = functions.reached(std::slice::from_ref(&function.name), |_| false)?;
    Ok(reached.iter().all(|function| is_unchanged(function)))
}

#[cfg(test)]
mod tests {
    use super::super::Answer;
    use super::super::terms::Names;
    use super::*;
    use crate::syntax::definable;
    use std::collections::BTreeSet;
    use std::path::Path;
    use std::process::Command;

    /// The books that the prelude's library files name, and the functions that they define.
    fn prelude() -> (Vec<String>, Vec<String>) {
        let mut books = Vec::new();
        let mut functions = Vec::new();
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("prelude");
        for entry in folder.read_dir().unwrap() {
            let entry = entry.unwrap();
            if entry.file_name().to_str().unwrap().starts_with("acl2") {
                continue;
            }
            for line in std::fs::read_to_string(entry.path()).unwrap().lines() {
                books.extend(line.strip_prefix("; book: ").map(str::to_owned));
                let definition = line.trim_start().strip_prefix("(defun ");
                let name = definition.and_then(|rest| rest.split(' ').next());
                functions.extend(name.map(str::to_owned));
            }
        }
        books.sort();
        (books, functions)
    }

    /// Has ACL2 describe the libraries' functions, each under its own name or as `NAME$INLINE`.
    fn ask_acl2() -> Answer {
        let (books, functions) = prelude();
        let scratch = tempfile::tempdir().unwrap();
        let hand_over = Path::new(env!("CARGO_MANIFEST_DIR")).join("../acl2/hand-over.lisp");
        std::fs::copy(hand_over, scratch.path().join("hand-over.lisp")).unwrap();
        let mut input = String::new();
        for book in books {
            writeln!(input, "(include-book \"{book}\" :dir :system)").unwrap();
        }
        let functions = functions.join(" ");
        writeln!(
            input,
            "(ld \"hand-over.lisp\")
             (defun calls (names w)
               (and (consp names)
                    (let* ((name (car names))
                           (name (if (function-symbolp name w) name (add-suffix-to-fn name \"$INLINE\"))))
                      (if (function-symbolp name w) (cons (list name) (calls (cdr names) w)) (calls (cdr names) w)))))
             (er-let* ((all (glassbox-theorem 'all (cons 'car (calls '({functions}) (w state))) nil nil state)))
               (pprogn (glassbox-write \"answer\" (list (list :theorems all)) state) (value nil)))"
        )
        .unwrap();
        std::fs::write(scratch.path().join("input"), input).unwrap();
        let mut acl2 = Command::new("acl2");
        acl2.current_dir(scratch.path());
        acl2.stdin(std::fs::File::open(scratch.path().join("input")).unwrap());
        assert!(acl2.output().unwrap().status.success());
        Answer::decode(&std::fs::read(scratch.path().join("answer")).unwrap()).unwrap()
    }

    #[test]
    #[ignore = "needs ACL2. With UPDATE=1 it writes library.txt"]
    fn the_fingerprints_are_those_of_the_libraries() {
        let theorem = ask_acl2().theorems().unwrap().remove(0);
        let mut functions = Functions::default();
        for description in &theorem.functions {
            let function = Function::parse(description, &Names::default()).unwrap();
            functions.0.insert(function.name.clone(), function.into());
        }
        let calls = theorem.formula.elements().filter_map(Value::pair);
        let roots: Vec<Symbol> = calls.map(|(name, _)| definable(name).unwrap()).collect();
        let is_acl2s = |name: &Symbol| functions.0[name].is_acl2s;
        let mut lines = BTreeSet::new();
        for function in functions.reached(&roots, is_acl2s).unwrap() {
            let role = match roots.contains(&function.name) {
                true => "prelude",
                false => "callee",
            };
            let package = String::from_utf8_lossy(function.name.package());
            let name = String::from_utf8_lossy(function.name.name());
            let line = format!("{role} {package} {name}");
            lines.insert((line, fingerprint(&function).unwrap()));
        }
        let mut text = String::new();
        for (line, fingerprint) in lines {
            writeln!(text, "{fingerprint} {line}").unwrap();
        }
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/acl2/library.txt");
        if std::env::var_os("UPDATE").is_some() {
            std::fs::write(&path, &text).unwrap();
        }
        assert_eq!(text, std::fs::read_to_string(path).unwrap());
    }
}
