//! Terms whose calls are not yet linked.

use crate::diagnostic::Result;
use crate::source::Span;
use crate::syntax::{TEMPORARY, definable};
use glassbox_kernel::{Map, Node, Set, Symbol, Term, Value};
use std::sync::Arc;

/// Marks the slot of a `Let`, counted from the outermost, until the number of variables before it is known.
pub(super) const BOUND: u32 = 1 << 31;

/// A term in which `Callee::Sibling` holds the callee's `Id`, with the place of each node.
#[derive(Default)]
pub(crate) struct Draft {
    pub term: Term,
    pub spans: Arc<[Span]>,
}

impl Draft {
    /// Numbers the bound variables after these, and renames each that shadows another: `X~1`, `X~2` and so on.
    pub fn close(mut self, variables: &[Symbol]) -> Result<Draft> {
        let mut taken: Set<Symbol> = variables.iter().cloned().collect();
        // For each name, the last suffix in scope; and for each open `Let`, what it changed.
        let (mut suffixes, mut changes) = (Map::<Symbol, u32>::default(), Vec::new());
        let mut path = vec![(self.term.root(), 0)];
        while let Some((at, visited)) = path.pop() {
            let node = &mut self.term.0[at as usize];
            match node {
                Node::Variable(slot) if *slot & BOUND != 0 => {
                    *slot = (*slot & !BOUND) + variables.len() as u32
                }
                Node::Let(name, _) if visited == 1 => {
                    if name.package().starts_with(TEMPORARY.as_bytes()) {
                        *name = definable(&Value::symbol(b"ACL2", name.name()))?;
                    }
                    let (stem, suffix) = (name.clone(), suffixes.entry(name.clone()).or_default());
                    changes.push((stem.clone(), *suffix));
                    while !taken.insert(name.clone()) {
                        *suffix += 1;
                        let package = if stem.package() == b"COMMON-LISP" {
                            b"ACL2"
                        } else {
                            stem.package()
                        };
                        *name = definable(&Value::symbol(
                            package,
                            &[stem.name(), format!("~{suffix}").as_bytes()].concat(),
                        ))?;
                    }
                }
                Node::Let(name, _) if visited == 2 => {
                    taken.remove(name);
                    suffixes.extend(changes.pop());
                }
                _ => {}
            }
            if let Some(&child) = node.children().get(visited) {
                path.extend([(at, visited + 1), (child, 0)]);
            }
        }
        Ok(self)
    }
}
