//! Holds names to their meanings, so that a printed statement says what was verified.

use crate::Refusal;
use glassbox_certs::Store;
use glassbox_kernel::{
    Clique, Map, Node, Packages, Primitive, Set, Shape, Statement, Symbol, Value,
};
use std::collections::BTreeSet;
use std::sync::{Arc, LazyLock};

/// `NAME ADDRESS...` for each of ACL2's own functions that the prelude defines, or that a release's prelude did.
static BUILT_IN: LazyLock<Map<&[u8], &str>> = LazyLock::new(|| {
    include_str!("built_in.txt")
        .lines()
        .filter_map(|line| line.split_once(' '))
        .map(|(name, at)| (name.as_bytes(), at))
        .collect()
});

/// Whether only ACL2 may give a function this name.
pub fn is_built_in(name: &Symbol) -> bool {
    match name.package() {
        b"ACL2" => BUILT_IN.contains_key(name.name()) || Primitive::named(name.name()).is_some(),
        package => matches!(package, b"COMMON-LISP" | b"KEYWORD"),
    }
}

/// A function with a built-in name has the built-in definition.
pub(crate) fn check_definitions(statement: &Statement, store: &Store) -> Result<(), Refusal> {
    for clique in statement.cliques() {
        for name in clique
            .definitions()
            .iter()
            .map(|definition| &definition.name)
            .filter(|name| is_built_in(name))
        {
            let known = BUILT_IN.get(name.name()).zip(store.address_of(clique));
            if !known.is_some_and(|(addresses, address)| addresses.contains(&address.to_string())) {
                return Err(Refusal::Redefined(name.clone()));
            }
        }
    }
    Ok(())
}

/// The cliques that these statements reach, each once, and after those that it calls.
pub(crate) fn cliques<'a>(statements: impl Iterator<Item = &'a Statement>) -> Vec<&'a Arc<Clique>> {
    Clique::reached_by(statements.flat_map(|it| [&it.hypothesis, &it.conclusion]))
}

/// Each symbol that is imported, that the statements or the shapes mention, or that a lemma took to be at home, is at home
/// in its package. Gives those of which that cannot be known, because the statement does not list the package.
pub(crate) fn check_homes(
    packages: &Packages,
    statements: &[&Statement],
    mut shapes: Vec<&Shape>,
    inherited: &BTreeSet<Symbol>,
) -> Result<BTreeSet<Symbol>, Refusal> {
    let imports = packages.0.values().flatten();
    let mut values: Vec<Value> = imports
        .map(|(name, home)| Value::symbol(home, name))
        .collect();
    // By an axiom of ACL2, each package is the home of this one.
    values.extend(
        packages
            .0
            .keys()
            .map(|package| Value::symbol(package, b"ACL2-PKG-WITNESS")),
    );
    let definitions = Vec::from_iter(
        cliques(statements.iter().copied())
            .into_iter()
            .flat_map(|it| it.definitions()),
    );
    let names = definitions
        .iter()
        .flat_map(|it| it.formals.iter().chain([&it.name]))
        .chain(inherited);
    values.extend(
        names
            .chain(statements.iter().flat_map(|it| &it.variables))
            .cloned()
            .map(Value::Symbol),
    );
    let terms = statements
        .iter()
        .flat_map(|it| [&it.hypothesis, &it.conclusion]);
    let nodes = terms
        .chain(definitions.iter().map(|it| &it.body))
        .flat_map(|term| &term.0);
    values.extend(nodes.filter_map(|node| match node {
        Node::Constant(value) => Some(value.clone()),
        Node::Let(name, _) => Some(Value::Symbol(name.clone())),
        _ => None,
    }));
    while let Some(shape) = shapes.pop() {
        match shape {
            Shape::Constant(value) => values.push(value.clone()),
            Shape::Cons(parts) | Shape::Either(parts) => shapes.extend(parts.iter()),
            _ => {}
        }
    }
    let (mut seen, mut unlisted) = (Set::default(), BTreeSet::new());
    while let Some(value) = values.pop() {
        match (&value, value.pair()) {
            (Value::Symbol(symbol), _) if !packages.is_home(symbol.package(), symbol.name()) => {
                return Err(Refusal::Homeless(symbol.clone()));
            }
            (Value::Symbol(symbol), _) if packages.intern(symbol.package(), b"").is_err() => {
                unlisted.insert(symbol.clone());
            }
            (_, Some((car, cdr))) if seen.insert(value.clone()) => {
                values.extend([car.clone(), cdr.clone()])
            }
            _ => {}
        }
    }
    Ok(unlisted)
}
