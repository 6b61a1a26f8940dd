//! Definitions and statements as objects. A call names its callee by address, so an address covers all that it reaches.

use crate::{Address, Malformed, Stored};
use glassbox_kernel::{
    Callee, Clique, Definition, Map, Node, Packages, Primitive, Statement, Symbol, Term, Value,
};
use std::sync::Arc;

/// A node. Its children are the latest nodes that have no parent yet.
#[derive(Clone)]
pub enum StoredNode {
    Constant(Value),
    Variable(u32),
    If,
    Let(Symbol),
    Primitive(u8),
    /// Its position in the clique, and the number of arguments.
    Sibling(u32, u32),
    /// Its clique, its position there, and the number of arguments.
    Function(Address, u32, u32),
}

#[derive(Clone)]
pub struct StoredDefinition {
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    pub body: Vec<StoredNode>,
    pub memoized: bool,
}

#[derive(Clone)]
pub struct StoredClique(pub Vec<StoredDefinition>);

/// A package's name, and the name and home package of each symbol that it imports.
type StoredPackage = (Vec<u8>, Vec<(Vec<u8>, Vec<u8>)>);

#[derive(Clone)]
pub struct StoredStatement {
    pub variables: Vec<Symbol>,
    pub hypothesis: Vec<StoredNode>,
    pub conclusion: Vec<StoredNode>,
    pub packages: Vec<StoredPackage>,
}

crate::codec!(enum StoredNode {
    0 Constant(value), 1 Variable(slot), 2 If, 3 Let(name), 4 Primitive(code), 5 Sibling(index, arity),
    6 Function(clique, index, arity),
});
crate::codec!(struct StoredDefinition { name, formals, body, memoized });
crate::codec!(struct StoredClique { 0 });
crate::codec!(struct StoredStatement { variables, hypothesis, conclusion, packages });

impl Stored for StoredClique {
    const KIND: u8 = b'D';
}

impl Stored for StoredStatement {
    const KIND: u8 = b'S';
}

/// The cliques that have been read, one for each address.
pub(crate) type Cliques = Map<Address, Arc<Clique>>;

/// The addresses of the cliques that these nodes call.
pub fn called<'a>(nodes: impl IntoIterator<Item = &'a StoredNode>) -> Vec<Address> {
    let clique = |node: &StoredNode| {
        if let StoredNode::Function(clique, ..) = node {
            Some(*clique)
        } else {
            None
        }
    };
    nodes.into_iter().filter_map(clique).collect()
}

fn term(nodes: Vec<StoredNode>, cliques: &Cliques) -> Result<Term, Malformed> {
    let (mut term, mut orphans) = (Term::default(), Vec::new());
    let fault = || Malformed("a term lacks a part, or calls a function that does not exist".into());
    for node in nodes {
        let mut children = |count: usize| {
            Ok(orphans.split_off(orphans.len().checked_sub(count).ok_or_else(fault)?))
        };
        let node = match node {
            StoredNode::Constant(value) => Node::Constant(value),
            StoredNode::Variable(slot) => Node::Variable(slot),
            StoredNode::If => Node::If(children(3)?.try_into().map_err(|_| fault())?),
            StoredNode::Let(name) => Node::Let(name, children(2)?.try_into().map_err(|_| fault())?),
            StoredNode::Primitive(code) => {
                let primitive = *Primitive::ALL.get(usize::from(code)).ok_or_else(fault)?;
                Node::Call(
                    Callee::Primitive(primitive),
                    children(primitive.arity())?.into(),
                )
            }
            StoredNode::Sibling(index, arity) => {
                Node::Call(Callee::Sibling(index), children(arity as usize)?.into())
            }
            StoredNode::Function(clique, index, arity) => {
                let function = cliques
                    .get(&clique)
                    .and_then(|clique| clique.function(index))
                    .ok_or_else(fault)?;
                Node::Call(Callee::Function(function), children(arity as usize)?.into())
            }
        };
        orphans.push(term.push(node));
    }
    Ok(term)
}

impl StoredClique {
    pub(crate) fn link(self, cliques: &Cliques) -> Result<Arc<Clique>, Malformed> {
        let definitions = self.0.into_iter().map(
            |StoredDefinition {
                 name,
                 formals,
                 body,
                 memoized,
             }| {
                Ok(Definition {
                    name,
                    formals,
                    body: term(body, cliques)?,
                    memoized,
                })
            },
        );
        Clique::new(definitions.collect::<Result<_, _>>()?).map_err(|fault| Malformed(fault.0))
    }
}

impl StoredStatement {
    pub(crate) fn link(self, cliques: &Cliques) -> Result<Statement, Malformed> {
        let sorted = self.packages.is_sorted_by(|a, b| a.0 < b.0)
            && self
                .packages
                .iter()
                .all(|(_, imports)| imports.is_sorted_by(|a, b| a.0 < b.0));
        if !sorted
            || self
                .packages
                .iter()
                .any(|(name, _)| Packages::BUILT_IN.contains(&&name[..]))
        {
            return Err(Malformed(
                "its packages are out of order, or one of them is built in".into(),
            ));
        }
        let packages = Packages(
            self.packages
                .into_iter()
                .map(|(name, imports)| (name, imports.into_iter().collect()))
                .collect(),
        );
        let (hypothesis, conclusion) = (
            term(self.hypothesis, cliques)?,
            term(self.conclusion, cliques)?,
        );
        Statement::new(self.variables, hypothesis, conclusion, packages)
            .map_err(|fault| Malformed(fault.0))
    }
}
