//! Definitions and statements as objects. A call names its callee by address, so an address covers all that it reaches.
//!
//! To *link* an object is to make the kernel's form of it, in which a call holds its callee itself.

use crate::{Address, Malformed, Stored, codec};
use glassbox_kernel::{
    Callee, Clique, Definition, Map, Node, Packages, Primitive, Statement, Symbol, Term, Value,
};
use std::sync::Arc;

/// A term is a list of nodes. The children of each are the latest nodes that have no parent yet.
#[derive(Clone)]
pub enum StoredNode {
    Constant(Value),
    /// Counts the formals, then the enclosing lets from the outside in.
    Variable(u32),
    /// Its children are the test and the two branches.
    If,
    /// Its children are the value that it binds to this name, and the body.
    Let(Symbol),
    /// A call of the primitive at this position of [`Primitive::ALL`].
    Primitive(u8),
    /// A call within the caller's clique: the callee's position there, and the number of arguments.
    Sibling(u32, u32),
    /// Any other call: the callee's clique, its position there, and the number of arguments.
    Function(Address, u32, u32),
}

#[derive(Clone)]
pub struct StoredDefinition {
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    pub body: Vec<StoredNode>,
    /// Whether evaluation remembers its results. No value depends on this.
    pub memoized: bool,
}

/// Definitions that may call each other.
#[derive(Clone)]
pub struct StoredClique(pub Vec<StoredDefinition>);

/// A package's name, and the name and home package of each symbol that it imports.
type StoredPackage = (Vec<u8>, Vec<(Vec<u8>, Vec<u8>)>);

/// For all values of the variables, if the hypothesis is not `NIL`, neither is the conclusion.
#[derive(Clone)]
pub struct StoredStatement {
    pub variables: Vec<Symbol>,
    pub hypothesis: Vec<StoredNode>,
    pub conclusion: Vec<StoredNode>,
    /// The packages beyond the built-in ones whose imports the claim rests on.
    pub packages: Vec<StoredPackage>,
}

impl Stored for StoredClique {
    const KIND: u8 = b'D';

    fn needs_format_2(&self) -> bool {
        let mut nodes = self.0.iter().flat_map(|definition| &definition.body);
        nodes.any(
            |node| matches!(node, StoredNode::Primitive(code) if *code == Primitive::Stub as u8),
        )
    }
}

impl Stored for StoredStatement {
    const KIND: u8 = b'S';
}

codec!(enum StoredNode {
    0 Constant(value),
    1 Variable(slot),
    2 If,
    3 Let(name),
    4 Primitive(code),
    5 Sibling(index, arity),
    6 Function(clique, index, arity),
});
codec!(struct StoredDefinition { name, formals, body, memoized });
codec!(struct StoredClique { 0 });
codec!(struct StoredStatement { variables, hypothesis, conclusion, packages });

/// The cliques that have been linked, one for each address.
pub(crate) type Cliques = Map<Address, Arc<Clique>>;

/// The addresses of the cliques that these nodes call.
pub fn called<'a>(nodes: impl IntoIterator<Item = &'a StoredNode>) -> Vec<Address> {
    let mut cliques = Vec::new();
    for node in nodes {
        if let StoredNode::Function(clique, ..) = node {
            cliques.push(*clique);
        }
    }
    cliques
}

fn primitive(code: u8) -> Result<Primitive, Malformed> {
    let primitive = Primitive::ALL.get(usize::from(code));
    primitive.copied().ok_or(Malformed::NoSuchPrimitive(code))
}

impl StoredNode {
    fn child_count(&self) -> Result<usize, Malformed> {
        Ok(match self {
            StoredNode::Constant(_) | StoredNode::Variable(_) => 0,
            StoredNode::If => 3,
            StoredNode::Let(_) => 2,
            StoredNode::Primitive(code) => primitive(*code)?.arity(),
            StoredNode::Sibling(_, arity) | StoredNode::Function(_, _, arity) => *arity as usize,
        })
    }

    /// `children` holds the position of each child, and is as long as [`StoredNode::child_count`] says.
    fn link(self, children: &[u32], cliques: &Cliques) -> Result<Node, Malformed> {
        Ok(match self {
            StoredNode::Constant(value) => Node::Constant(value),
            StoredNode::Variable(slot) => Node::Variable(slot),
            StoredNode::If => Node::If([children[0], children[1], children[2]]),
            StoredNode::Let(name) => Node::Let(name, [children[0], children[1]]),
            StoredNode::Primitive(code) => {
                Node::Call(Callee::Primitive(primitive(code)?), children.into())
            }
            StoredNode::Sibling(index, _) => Node::Call(Callee::Sibling(index), children.into()),
            StoredNode::Function(address, index, _) => {
                let clique = cliques.get(&address);
                let Some(function) = clique.and_then(|clique| clique.function(index)) else {
                    return Err(Malformed::NoSuchFunction(address, index));
                };
                Node::Call(Callee::Function(function), children.into())
            }
        })
    }
}

/// The kernel checks the rest: that the nodes make one tree, that variables are bound, and that arities agree.
fn link_term(nodes: Vec<StoredNode>, cliques: &Cliques) -> Result<Term, Malformed> {
    let mut term = Term(Vec::with_capacity(nodes.len()));
    // The positions of the nodes that have no parent yet.
    let mut orphans: Vec<u32> = Vec::new();
    for (position, stored) in nodes.into_iter().enumerate() {
        let Some(first_child) = orphans.len().checked_sub(stored.child_count()?) else {
            return Err(Malformed::NodeLacksChild(position));
        };
        let node = stored.link(&orphans[first_child..], cliques)?;
        orphans.truncate(first_child);
        let position = term.push(node);
        orphans.push(position);
    }
    Ok(term)
}

/// Packages, and the imports of each, are in strictly increasing order of name. None is built in.
fn link_packages(stored: Vec<StoredPackage>) -> Result<Packages, Malformed> {
    let mut packages = Packages::default();
    for (name, imports) in stored {
        let is_last = packages.0.keys().next_back() < Some(&name);
        if !is_last || !imports.is_sorted_by(|a, b| a.0 < b.0) {
            return Err(Malformed::PackageOrder(Value::string(&name).to_string()));
        }
        if Packages::BUILT_IN.contains(&name.as_slice()) {
            return Err(Malformed::PackageBuiltIn(Value::string(&name).to_string()));
        }
        packages.0.insert(name, imports.into_iter().collect());
    }
    Ok(packages)
}

impl StoredClique {
    /// The addresses of the other cliques that it calls.
    pub(crate) fn callees(&self) -> Vec<Address> {
        called(self.0.iter().flat_map(|definition| &definition.body))
    }

    /// Its callees must be among the `cliques`.
    pub(crate) fn link(self, cliques: &Cliques) -> Result<Arc<Clique>, Malformed> {
        let mut definitions = Vec::new();
        for stored in self.0 {
            definitions.push(Definition {
                name: stored.name,
                formals: stored.formals,
                body: link_term(stored.body, cliques)?,
                memoized: stored.memoized,
            });
        }
        Clique::new(definitions).map_err(Malformed::IllFormed)
    }
}

impl StoredStatement {
    /// The addresses of the cliques that it calls.
    pub(crate) fn callees(&self) -> Vec<Address> {
        called(self.hypothesis.iter().chain(&self.conclusion))
    }

    /// Its callees must be among the `cliques`.
    pub(crate) fn link(self, cliques: &Cliques) -> Result<Statement, Malformed> {
        let packages = link_packages(self.packages)?;
        let hypothesis = link_term(self.hypothesis, cliques)?;
        let conclusion = link_term(self.conclusion, cliques)?;
        Statement::new(self.variables, hypothesis, conclusion, packages)
            .map_err(Malformed::IllFormed)
    }
}
