//! **The specification: what a term means.** A statement speaks of the values that this file defines.
//!
//! It is written to be read, and only tests run it: `eval.rs` computes the same, faster and within limits. A term has
//! a value only if this function returns one. So a call that never returns has none.
//!
//! The logic leaves three primitives open: a function with no body, the order of bad atoms, and interning in a package
//! that the statement does not list. For those, `Primitive::apply` computes nothing and halts with `Unspecified`. Read
//! that halt as *the value of some total function of the arguments*. A statement claims to hold for each choice of
//! those three functions.

use crate::{Callee, Definition, Halt, Node, Packages, Term, Value};

/// The value of a well-formed term, given the values of its variables.
pub fn meaning(term: &Term, variables: &[Value], packages: &Packages) -> Result<Value, Halt> {
    value_of(term, term.root(), variables, &[], packages)
}

/// The value of one node of a term. `siblings` is the clique whose definition the term is the body of, if any.
fn value_of(
    term: &Term,
    node: u32,
    variables: &[Value],
    siblings: &[Definition],
    packages: &Packages,
) -> Result<Value, Halt> {
    let child =
        |node: &u32, variables: &[Value]| value_of(term, *node, variables, siblings, packages);
    match term.node(node) {
        Node::Constant(value) => Ok(value.clone()),
        Node::Variable(slot) => Ok(variables[*slot as usize].clone()),
        Node::If([test, then, other]) => {
            if child(test, variables)?.is_nil() {
                child(other, variables)
            } else {
                child(then, variables)
            }
        }
        Node::Let(_, [value, body]) => {
            let mut extended = variables.to_vec();
            extended.push(child(value, variables)?);
            child(body, &extended)
        }
        Node::Call(callee, nodes) => {
            let mut arguments = Vec::new();
            for node in nodes {
                arguments.push(child(node, variables)?);
            }
            let (clique, index) = match callee {
                Callee::Primitive(primitive) => return primitive.apply(&arguments, packages),
                Callee::Sibling(index) => (siblings, *index),
                Callee::Function(function) => (function.clique().definitions(), function.index()),
            };
            let body = &clique[index as usize].body;
            value_of(body, body.root(), &arguments, clique, packages)
        }
    }
}
