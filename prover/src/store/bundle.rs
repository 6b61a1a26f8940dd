//! Encodes statements and certificates as objects.

use glassbox_certs::{
    Address, Stored, StoredClique, StoredDefinition, StoredNode, StoredStatement,
};
use glassbox_kernel::{Callee, Clique, Map, Node, Statement, Term};
use std::sync::Arc;

/// Objects on their way to a store, each after those that it names.
#[derive(Clone, Default)]
pub struct Bundle {
    objects: Vec<(Address, Vec<u8>)>,
    /// By where each clique is in memory. Holding it keeps that place from being used again.
    cliques: Map<usize, (Address, Arc<Clique>)>,
}

impl Bundle {
    pub fn objects(&self) -> &[(Address, Vec<u8>)] {
        &self.objects
    }

    pub fn add(&mut self, object: &impl Stored) -> Address {
        let bytes = object.encode();
        let address = Address::of(&bytes);
        self.objects.push((address, bytes));
        address
    }

    /// The address of a clique that an added statement reaches.
    pub fn address_of(&self, clique: &Arc<Clique>) -> Option<Address> {
        self.cliques
            .get(&Arc::as_ptr(clique).addr())
            .map(|(address, _)| *address)
    }

    /// Adds a statement, and the definitions that it reaches.
    pub fn add_statement(&mut self, statement: &Statement) -> Address {
        for clique in statement.cliques() {
            if self.address_of(clique).is_none() {
                let definitions = clique
                    .definitions()
                    .iter()
                    .map(|definition| StoredDefinition {
                        name: definition.name.clone(),
                        formals: definition.formals.clone(),
                        body: self.nodes(&definition.body),
                        memoized: definition.memoized,
                    });
                let address = self.add(&StoredClique(definitions.collect()));
                self.cliques
                    .insert(Arc::as_ptr(clique).addr(), (address, clique.clone()));
            }
        }
        let packages = statement
            .packages
            .0
            .clone()
            .into_iter()
            .map(|(name, imports)| (name, imports.into_iter().collect()));
        self.add(&StoredStatement {
            variables: statement.variables.clone(),
            hypothesis: self.nodes(&statement.hypothesis),
            conclusion: self.nodes(&statement.conclusion),
            packages: packages.collect(),
        })
    }

    fn nodes(&self, term: &Term) -> Vec<StoredNode> {
        let stored = |node: &Node| match node {
            Node::Constant(value) => StoredNode::Constant(value.clone()),
            Node::Variable(slot) => StoredNode::Variable(*slot),
            Node::If(_) => StoredNode::If,
            Node::Let(name, _) => StoredNode::Let(name.clone()),
            Node::Call(Callee::Primitive(primitive), _) => StoredNode::Primitive(*primitive as u8),
            Node::Call(Callee::Sibling(index), arguments) => {
                StoredNode::Sibling(*index, arguments.len() as u32)
            }
            Node::Call(Callee::Function(function), arguments) => {
                let clique = self
                    .address_of(function.clique())
                    .expect("a clique is added after those that it calls");
                StoredNode::Function(clique, function.index(), arguments.len() as u32)
            }
        };
        term.0.iter().map(stored).collect()
    }
}
