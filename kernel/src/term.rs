//! Terms, definitions and statements, and what makes them well formed.

use crate::{Packages, Primitive, Set, Symbol, Value};
use std::sync::Arc;

/// A tree, stored flat so that nothing need recurse over it: children come before their parent, left to right, and
/// the root is last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Term(pub Vec<Node>);

/// Each `u32` but a variable's is the position of a child.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    Constant(Value),
    /// Counts the formals, then the enclosing `Let`s from the outside in.
    Variable(u32),
    /// The test and the two branches.
    If([u32; 3]),
    /// A name that differs from all in scope, its value and the body.
    Let(Symbol, [u32; 2]),
    Call(Callee, Box<[u32]>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    Primitive(Primitive),
    /// A function of the caller's own clique, by its position.
    Sibling(u32),
    Function(Function),
}

#[derive(Clone, Debug)]
pub struct Definition {
    pub name: Symbol,
    pub formals: Vec<Symbol>,
    pub body: Term,
    /// Concrete evaluation remembers its results, as for a function over shared graphs. No value depends on this.
    pub memoized: bool,
}

/// Well-formed definitions that may call each other.
pub struct Clique(Vec<Definition>);

/// A definition in its clique. Two functions are equal only if they share the very same clique.
#[derive(Clone)]
pub struct Function {
    clique: Arc<Clique>,
    index: u32,
}

/// For all values of the variables, if the hypothesis evaluates to non-nil, so does the conclusion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    pub variables: Vec<Symbol>,
    pub hypothesis: Term,
    pub conclusion: Term,
    pub packages: Packages,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IllFormed(pub String);

impl Node {
    pub fn children(&self) -> &[u32] {
        match self {
            Node::Constant(_) | Node::Variable(_) => &[],
            Node::If(children) => children,
            Node::Let(_, children) => children,
            Node::Call(_, children) => children,
        }
    }
}

impl Term {
    /// Appends a node, and gives its position.
    pub fn push(&mut self, node: Node) -> u32 {
        self.0.push(node);
        self.root()
    }

    pub fn root(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    /// The functions outside its own clique that it calls.
    pub fn callees(&self) -> impl Iterator<Item = &Function> {
        self.0.iter().filter_map(|node| {
            if let Node::Call(Callee::Function(f), _) = node {
                Some(f)
            } else {
                None
            }
        })
    }

    /// Checks the order of the nodes, the scope of the variables and the arity of the calls.
    pub fn validate(&self, formals: &[Symbol], siblings: &[Definition]) -> Result<(), IllFormed> {
        let require = |holds: bool, fault: &str| {
            if holds {
                Ok(())
            } else {
                Err(IllFormed(fault.into()))
            }
        };
        let mut scope = Set::default();
        let bind = |scope: &mut Set<Symbol>, name: &Symbol| {
            let reserved = name.package() == b"KEYWORD"
                || matches!(name.name(), [b'*', .., b'*'] | [b'&', ..]);
            let fresh = !reserved && scope.insert(name.clone());
            fresh.then_some(()).ok_or_else(|| {
                IllFormed(format!(
                    "the variable {name} is a keyword or the like, or is bound twice"
                ))
            })
        };
        formals
            .iter()
            .try_for_each(|formal| bind(&mut scope, formal))?;
        require(!self.0.is_empty(), "a term is empty")?;
        let (mut path, mut finished) = (vec![(self.root(), 0)], 0);
        while let Some((at, visited)) = path.pop() {
            let node = &self.0[at as usize];
            match node {
                Node::Variable(slot) => {
                    require((*slot as usize) < scope.len(), "a variable is not bound")?
                }
                Node::Let(name, _) if visited == 1 => bind(&mut scope, name)?,
                Node::Let(name, _) if visited == 2 => _ = scope.remove(name),
                Node::Call(callee, arguments) => {
                    let arity = match callee {
                        Callee::Primitive(primitive) => Some(primitive.arity()),
                        Callee::Sibling(index) => siblings
                            .get(*index as usize)
                            .map(|sibling| sibling.formals.len()),
                        Callee::Function(function) => Some(function.definition().formals.len()),
                    };
                    require(
                        arity == Some(arguments.len()),
                        "a call has the wrong number of arguments",
                    )?;
                }
                _ => {}
            }
            if let Some(&child) = node.children().get(visited) {
                require(child < at, "the nodes of a term are out of order")?;
                path.extend([(at, visited + 1), (child, 0)]);
            } else {
                require(at == finished, "the nodes of a term are out of order")?;
                finished += 1;
            }
        }
        Ok(())
    }
}

impl Clique {
    pub fn new(definitions: Vec<Definition>) -> Result<Arc<Clique>, IllFormed> {
        definitions.iter().try_for_each(|definition| {
            definition.body.validate(&definition.formals, &definitions)
        })?;
        Ok(Arc::new(Clique(definitions)))
    }

    pub fn definitions(&self) -> &[Definition] {
        &self.0
    }

    pub fn function(self: &Arc<Clique>, index: u32) -> Option<Function> {
        self.0.get(index as usize).map(|_| Function {
            clique: self.clone(),
            index,
        })
    }

    /// The cliques that these terms reach, each after those that it calls.
    pub fn reached_by<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Arc<Clique>> {
        let mut pending: Vec<_> = terms
            .into_iter()
            .flat_map(Term::callees)
            .map(|f| (&f.clique, false))
            .collect();
        let (mut order, mut seen) = (Vec::new(), Set::default());
        while let Some((clique, callees_done)) = pending.pop() {
            if callees_done {
                order.push(clique);
            } else if seen.insert(Arc::as_ptr(clique)) {
                pending.push((clique, true));
                pending.extend(
                    clique
                        .0
                        .iter()
                        .flat_map(|own| own.body.callees())
                        .map(|f| (&f.clique, false)),
                );
            }
        }
        order
    }
}

/// A chain of callees can be as long as a book, so it is freed in a loop.
impl Drop for Clique {
    fn drop(&mut self) {
        while let Some(definition) = self.0.pop() {
            for node in definition.body.0 {
                if let Node::Call(Callee::Function(function), _) = node
                    && let Some(mut orphan) = Arc::into_inner(function.clique)
                {
                    self.0.append(&mut orphan.0);
                }
            }
        }
    }
}

impl Function {
    pub fn clique(&self) -> &Arc<Clique> {
        &self.clique
    }

    pub fn index(&self) -> u32 {
        self.index
    }

    pub fn definition(&self) -> &Definition {
        &self.clique.0[self.index as usize]
    }
}

impl PartialEq for Function {
    fn eq(&self, other: &Function) -> bool {
        Arc::ptr_eq(&self.clique, &other.clique) && self.index == other.index
    }
}

impl Eq for Function {}

impl std::hash::Hash for Function {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        (Arc::as_ptr(&self.clique), self.index).hash(state);
    }
}

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.definition().name.fmt(f)
    }
}

impl Statement {
    /// A statement must read as what it means, so no two of the functions that it reaches may share a name.
    pub fn new(
        variables: Vec<Symbol>,
        hypothesis: Term,
        conclusion: Term,
        packages: Packages,
    ) -> Result<Self, IllFormed> {
        hypothesis.validate(&variables, &[])?;
        conclusion.validate(&variables, &[])?;
        let statement = Statement {
            variables,
            hypothesis,
            conclusion,
            packages,
        };
        let mut names = Set::default();
        for definition in statement.cliques().into_iter().flat_map(|clique| &clique.0) {
            if !names.insert(&definition.name) {
                return Err(IllFormed(format!(
                    "two functions are named {}",
                    definition.name
                )));
            }
        }
        Ok(statement)
    }

    /// The cliques that it reaches, each after those that it calls.
    pub fn cliques(&self) -> Vec<&Arc<Clique>> {
        Clique::reached_by([&self.hypothesis, &self.conclusion])
    }
}
