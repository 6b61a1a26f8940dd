//! Holds names to their meanings, so that a printed statement says what was verified.

use crate::Refusal;
use glassbox_certs::{Address, Store};
use glassbox_kernel::{
    Clique, Definition, Map, Node, Packages, Primitive, Set, Shape, Statement, Symbol, Term, Value,
};
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

/// For each of ACL2's own functions that glassbox defines, the addresses of its clique in this and earlier releases.
/// A line of the file is the name, a space, and the addresses with spaces between them.
static BUILT_IN: LazyLock<Map<&[u8], &str>> = LazyLock::new(|| {
    include_str!("built_in.txt")
        .lines()
        .filter_map(|line| line.split_once(' '))
        .map(|(name, addresses)| (name.as_bytes(), addresses))
        .collect()
});

/// The functions and macros that ACL2 8.5 starts with in the package ACL2, in order.
static ACL2_NAMES: LazyLock<Vec<&[u8]>> = LazyLock::new(|| {
    include_str!("acl2_names.txt")
        .lines()
        .map(str::as_bytes)
        .collect()
});

/// Whether a certificate may give a function this name only with the built-in definition, if there is one.
pub fn is_built_in(name: &Symbol) -> bool {
    match name.package() {
        b"ACL2" => BUILT_IN.contains_key(name.name()) || Primitive::named(name.name()).is_some(),
        b"COMMON-LISP" | b"KEYWORD" => true,
        _ => false,
    }
}

/// Whether ACL2 has a function or a macro of this name that is not built in here, such as `MBT`. A certificate may
/// define it as it likes, so its reader must be told.
pub fn is_borrowed(name: &Symbol) -> bool {
    name.package() == b"ACL2"
        && !is_built_in(name)
        && ACL2_NAMES.binary_search(&name.name()).is_ok()
}

/// Whether the clique at this address holds the built-in definition of the name.
fn is_definition_of(name: &Symbol, clique: Address) -> bool {
    let Some(addresses) = BUILT_IN.get(name.name()) else {
        return false;
    };
    let clique = clique.to_string();
    addresses.split(' ').any(|address| address == clique)
}

/// A function with a built-in name has the built-in definition.
pub(crate) fn check_built_ins(statement: &Statement, store: &Store) -> Result<(), Refusal> {
    for clique in statement.cliques() {
        let address = store.address_of(clique);
        for Definition { name, .. } in clique.definitions() {
            if is_built_in(name) && !address.is_some_and(|at| is_definition_of(name, at)) {
                return Err(Refusal::Redefined(name.clone()));
            }
        }
    }
    Ok(())
}

/// The cliques that these statements reach, each once, and after those that it calls.
pub(crate) fn cliques<'a>(statements: &[&'a Statement]) -> Vec<&'a Arc<Clique>> {
    let terms = statements
        .iter()
        .flat_map(|statement| [&statement.hypothesis, &statement.conclusion]);
    Clique::reached_by(terms)
}

/// No two functions that these statements reach have one name.
pub(crate) fn check_distinct_functions(statements: &[&Statement]) -> Result<(), Refusal> {
    let mut names = Set::default();
    for clique in cliques(statements) {
        for Definition { name, .. } in clique.definitions() {
            let is_new = names.insert(name);
            if !is_new {
                return Err(Refusal::Ambiguous(name.clone()));
            }
        }
    }
    Ok(())
}

/// A lemma may rest on what a package imports. So the statement lists each package of each lemma, with the same imports.
pub(crate) fn check_packages(statement: &Statement, lemmas: &[Statement]) -> Result<(), Refusal> {
    for lemma in lemmas {
        for (name, imports) in &lemma.packages.0 {
            if statement.packages.0.get(name) != Some(imports) {
                return Err(Refusal::Packages(name.clone()));
            }
        }
    }
    Ok(())
}

/// Each symbol is *at home*: its package can exist, and does not import its name. ACL2 has no other symbols, so an
/// assumption that ACL2 proves could be false of one, and its printed name would read as that of another.
///
/// This goes for what the packages import, what the statements and shapes mention, and what lemmas took to be at home.
/// Gives the symbols of which it cannot be known, because their packages are neither built in nor listed.
pub(crate) fn check_homes(
    packages: &Packages,
    statements: &[&Statement],
    shapes: &[Shape],
    inherited: &BTreeSet<Symbol>,
) -> Result<BTreeSet<Symbol>, Refusal> {
    let mut mentions = Mentions::default();
    mentions.add_packages(packages);
    mentions.add_statements(statements);
    mentions.add_shapes(shapes);
    mentions.symbols.extend(inherited.iter().cloned());

    let mut unlisted = BTreeSet::new();
    for symbol in mentions.symbols {
        let package = symbol.package();
        if !packages.is_home(package, symbol.name()) {
            return Err(Refusal::Homeless(symbol));
        }
        if !Packages::BUILT_IN.contains(&package) && !packages.0.contains_key(package) {
            unlisted.insert(symbol);
        }
    }
    Ok(unlisted)
}

/// Gathers symbols.
#[derive(Default)]
struct Mentions {
    symbols: Set<Symbol>,
    /// The conses that have been searched. A value may hold one many times over.
    conses: Set<Value>,
}

impl Mentions {
    fn add_value(&mut self, value: &Value) {
        let mut pending = vec![value];
        while let Some(value) = pending.pop() {
            if let Value::Symbol(symbol) = value {
                self.symbols.insert(symbol.clone());
            }
            if let Some((car, cdr)) = value.pair() {
                let is_new = self.conses.insert(value.clone());
                if is_new {
                    pending.extend([car, cdr]);
                }
            }
        }
    }

    fn add_packages(&mut self, packages: &Packages) {
        for (package, imports) in &packages.0 {
            // By an axiom of ACL2, each package is the home of this one.
            self.add_value(&Value::symbol(package, b"ACL2-PKG-WITNESS"));
            for (name, home) in imports {
                self.add_value(&Value::symbol(home, name));
            }
        }
    }

    fn add_term(&mut self, term: &Term) {
        for node in &term.0 {
            match node {
                Node::Constant(value) => self.add_value(value),
                Node::Let(name, _) => {
                    self.symbols.insert(name.clone());
                }
                Node::Variable(_) | Node::If(_) | Node::Call(..) => {}
            }
        }
    }

    fn add_statements(&mut self, statements: &[&Statement]) {
        for statement in statements {
            self.symbols.extend(statement.variables.iter().cloned());
            self.add_term(&statement.hypothesis);
            self.add_term(&statement.conclusion);
        }
        for clique in cliques(statements) {
            for definition in clique.definitions() {
                self.symbols.insert(definition.name.clone());
                self.symbols.extend(definition.formals.iter().cloned());
                self.add_term(&definition.body);
            }
        }
    }

    fn add_shapes(&mut self, shapes: &[Shape]) {
        let mut pending: Vec<&Shape> = shapes.iter().collect();
        while let Some(shape) = pending.pop() {
            match shape {
                Shape::Constant(value) => self.add_value(value),
                Shape::Cons(parts) | Shape::Either(parts) => pending.extend(parts.iter()),
                _ => {}
            }
        }
    }
}
