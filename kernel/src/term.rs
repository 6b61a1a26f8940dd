//! Terms, definitions and statements, and what makes them well formed.

use crate::{Packages, Primitive, Set, Symbol, Value};
use std::sync::Arc;

/// A tree, stored flat so that nothing need recurse over it: children come before their parent, left to right, and
/// the root is last.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Term(pub Vec<Node>);

/// A node of a term. Each `u32` but a variable's is the position of a child.
#[derive(Clone, Debug, PartialEq)]
pub enum Node {
    /// A quoted value.
    Constant(Value),
    /// Counts the formals, then the enclosing `Let`s from the outside in.
    Variable(u32),
    /// The test and the two branches.
    If([u32; 3]),
    /// A name that differs from all in scope, its value and the body.
    Let(Symbol, [u32; 2]),
    /// What is called, and the arguments.
    Call(Callee, Box<[u32]>),
}

/// What a node calls.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A function that the kernel evaluates itself.
    Primitive(Primitive),
    /// A function of the caller's own clique, by its position.
    Sibling(u32),
    /// A function of an older clique.
    Function(Function),
}

/// What a function is. It need not terminate: a call has a value only if it returns.
#[derive(Clone, Debug)]
pub struct Definition {
    /// A call never finds a function by its name. Only a function with no body is told from others by it.
    pub name: Symbol,
    /// The names of the arguments.
    pub formals: Vec<Symbol>,
    /// A term over the formals.
    pub body: Term,
    /// Concrete evaluation remembers its results, as for a function over shared graphs. No value depends on this.
    pub memoized: bool,
}

/// Well-formed definitions that may call each other.
pub struct Clique(Vec<Definition>);

/// A definition in its clique. Two functions are equal only if they share the very same clique.
#[derive(Clone)]
pub struct Function {
    /// The definition and its siblings.
    clique: Arc<Clique>,
    /// The definition's position in the clique.
    index: u32,
}

/// For each choice of what the logic leaves open, and all values of the variables: if the hypothesis evaluates to
/// non-`NIL`, so does the conclusion.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    /// The names of the variables.
    pub variables: Vec<Symbol>,
    /// A well-formed term over the variables.
    pub hypothesis: Term,
    /// A well-formed term over the variables.
    pub conclusion: Term,
    /// What interning a name gives, in both terms and in all that they call.
    pub packages: Packages,
}

/// Why a term, a clique or a statement is not well formed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IllFormed(pub String);

impl Node {
    /// The positions of its children, from left to right.
    pub fn children(&self) -> &[u32] {
        match self {
            Node::Constant(_) | Node::Variable(_) => &[],
            Node::If(children) => children,
            Node::Let(_, children) => children,
            Node::Call(_, children) => children,
        }
    }

    fn calls_stub(&self) -> bool {
        matches!(self, Node::Call(Callee::Primitive(Primitive::Stub), _))
    }
}

impl Term {
    /// Appends a node, and gives its position.
    pub fn push(&mut self, node: Node) -> u32 {
        self.0.push(node);
        self.root()
    }

    /// Appends a call of a primitive, and gives its position.
    pub fn push_primitive(
        &mut self,
        primitive: Primitive,
        arguments: impl Into<Box<[u32]>>,
    ) -> u32 {
        self.push(Node::Call(Callee::Primitive(primitive), arguments.into()))
    }

    /// The position of the last node.
    pub fn root(&self) -> u32 {
        self.0.len() as u32 - 1
    }

    /// The node at this position.
    pub fn node(&self, position: u32) -> &Node {
        &self.0[position as usize]
    }

    /// The functions outside its own clique that it calls.
    pub fn callees(&self) -> impl Iterator<Item = &Function> {
        self.0.iter().filter_map(|node| match node {
            Node::Call(Callee::Function(function), _) => Some(function),
            _ => None,
        })
    }

    /// ACL2 has no name for [`Primitive::Stub`], so it may stand only where it prints as a `defstub`.
    fn check_no_stub(&self) -> Result<(), IllFormed> {
        let has_stub = self.0.iter().any(Node::calls_stub);
        require(!has_stub, "the primitive of stubs stands outside a stub")
    }

    /// Checks the order of the nodes, the scope of the variables and the arity of the calls.
    pub fn validate(&self, formals: &[Symbol], siblings: &[Definition]) -> Result<(), IllFormed> {
        const OUT_OF_ORDER: &str = "the nodes of a term are out of order";
        let mut scope = Scope::default();
        for formal in formals {
            scope.bind(formal)?;
        }
        require(!self.0.is_empty(), "a term is empty")?;

        // A walk from the root, left to right, must finish the nodes in the order in which they are stored. So each
        // is reached, and only once. `path` holds each open node, and how many of its children are finished.
        let mut path = vec![(self.root(), 0)];
        let mut next_to_finish = 0;
        while let Some((position, children_done)) = path.pop() {
            let node = self.node(position);
            match (node, children_done) {
                (Node::Variable(slot), _) => scope.check_bound(*slot)?,
                (Node::Call(callee, arguments), 0) => check_arity(callee, arguments, siblings)?,
                // The name of a `let` is in scope after its value, until the end of its body.
                (Node::Let(name, _), 1) => scope.bind(name)?,
                (Node::Let(name, _), 2) => scope.unbind(name),
                _ => {}
            }
            if let Some(&child) = node.children().get(children_done) {
                require(child < position, OUT_OF_ORDER)?;
                path.push((position, children_done + 1));
                path.push((child, 0));
            } else {
                require(position == next_to_finish, OUT_OF_ORDER)?;
                next_to_finish += 1;
            }
        }
        Ok(())
    }
}

/// Functions with no body.
impl Definition {
    /// A function of which nothing is known but that it returns. It is [`Primitive::Stub`], an arbitrary total
    /// function, on its own name and the list of its arguments. So stubs of different names are unrelated.
    pub fn stub(name: Symbol, formals: Vec<Symbol>) -> Definition {
        let mut body = Term::default();
        let tag = body.push(Node::Constant(Value::Symbol(name.clone())));
        let mut arguments = Vec::new();
        for slot in 0..formals.len() {
            arguments.push(body.push(Node::Variable(slot as u32)));
        }
        let mut list = body.push(Node::Constant(Value::NIL));
        for argument in arguments.into_iter().rev() {
            list = body.push_primitive(Primitive::Cons, [argument, list]);
        }
        body.push_primitive(Primitive::Stub, [tag, list]);
        Definition {
            name,
            formals,
            body,
            memoized: false,
        }
    }

    pub fn is_stub(&self) -> bool {
        let calls_stub = self.body.0.last().is_some_and(Node::calls_stub);
        calls_stub && self.body == Definition::stub(self.name.clone(), self.formals.clone()).body
    }
}

fn require(holds: bool, fault: &str) -> Result<(), IllFormed> {
    if !holds {
        return Err(IllFormed(fault.into()));
    }
    Ok(())
}

/// The callee exists, and gets as many arguments as it takes.
fn check_arity(
    callee: &Callee,
    arguments: &[u32],
    siblings: &[Definition],
) -> Result<(), IllFormed> {
    let arity = match callee {
        Callee::Primitive(primitive) => Some(primitive.arity()),
        Callee::Function(function) => Some(function.definition().formals.len()),
        Callee::Sibling(index) => {
            let sibling = siblings.get(*index as usize);
            sibling.map(|sibling| sibling.formals.len())
        }
    };
    let fits = arity == Some(arguments.len());
    require(fits, "a call has the wrong number of arguments")
}

/// The names of the variables that are bound at some node. They all differ, so a term prints as what it means.
#[derive(Default)]
struct Scope(Set<Symbol>);

impl Scope {
    /// A variable's name is new, and does not read as a keyword, a `*constant*` or a `&marker`.
    fn bind(&mut self, name: &Symbol) -> Result<(), IllFormed> {
        let is_keyword = name.package() == b"KEYWORD";
        let is_special = matches!(name.name(), [b'*', .., b'*'] | [b'&', ..]);
        if is_keyword || is_special || self.0.contains(name) {
            return Err(IllFormed(format!(
                "the variable {name} is a keyword or the like, or is bound twice"
            )));
        }
        self.0.insert(name.clone());
        Ok(())
    }

    fn unbind(&mut self, name: &Symbol) {
        self.0.remove(name);
    }

    fn check_bound(&self, slot: u32) -> Result<(), IllFormed> {
        require((slot as usize) < self.0.len(), "a variable is not bound")
    }
}

impl Clique {
    /// The only way to make a clique, so each is well formed.
    pub fn new(definitions: Vec<Definition>) -> Result<Arc<Clique>, IllFormed> {
        for definition in &definitions {
            definition
                .body
                .validate(&definition.formals, &definitions)?;
            if !definition.is_stub() {
                definition.body.check_no_stub()?;
            }
        }
        Ok(Arc::new(Clique(definitions)))
    }

    pub fn definitions(&self) -> &[Definition] {
        &self.0
    }

    /// The function at this position, if there is one.
    pub fn function(self: &Arc<Clique>, index: u32) -> Option<Function> {
        if index as usize >= self.0.len() {
            return None;
        }
        let clique = self.clone();
        Some(Function { clique, index })
    }

    /// The cliques that these terms reach, each after those that it calls.
    pub fn reached_by<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Vec<&'a Arc<Clique>> {
        enum Visit<'a> {
            /// Its callees are yet to be listed.
            Enter(&'a Arc<Clique>),
            /// Its callees have been listed.
            Leave(&'a Arc<Clique>),
        }
        let callees = |term: &'a Term| term.callees().map(|it| Visit::Enter(&it.clique));

        let mut pending: Vec<Visit> = terms.into_iter().flat_map(callees).collect();
        let mut entered = Set::default();
        let mut order = Vec::new();
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Enter(clique) if entered.contains(&Arc::as_ptr(clique)) => {}
                Visit::Enter(clique) => {
                    entered.insert(Arc::as_ptr(clique));
                    pending.push(Visit::Leave(clique));
                    for definition in clique.definitions() {
                        pending.extend(callees(&definition.body));
                    }
                }
                Visit::Leave(clique) => order.push(clique),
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
                let Node::Call(Callee::Function(callee), _) = node else {
                    continue;
                };
                // If this was the last use of the callee's clique, its definitions join those to be freed here.
                if let Some(mut orphan) = Arc::into_inner(callee.clique) {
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

    /// Its position in its clique.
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
        Arc::as_ptr(&self.clique).hash(state);
        self.index.hash(state);
    }
}

impl std::fmt::Debug for Function {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        self.definition().name.fmt(f)
    }
}

impl Statement {
    /// A statement, if it is well formed.
    pub fn new(
        variables: Vec<Symbol>,
        hypothesis: Term,
        conclusion: Term,
        packages: Packages,
    ) -> Result<Self, IllFormed> {
        hypothesis.validate(&variables, &[])?;
        conclusion.validate(&variables, &[])?;
        hypothesis.check_no_stub()?;
        conclusion.check_no_stub()?;
        let statement = Statement {
            variables,
            hypothesis,
            conclusion,
            packages,
        };
        statement.check_function_names()?;
        Ok(statement)
    }

    /// The statement that a function returns on all arguments: `(equal (f x ...) (f x ...))`.
    pub fn termination_of(function: &Function, packages: Packages) -> Result<Self, IllFormed> {
        let variables = function.definition().formals.clone();
        let hypothesis = Term(vec![Node::Constant(Value::T)]);
        Statement::new(
            variables,
            hypothesis,
            call_equals_itself(function),
            packages,
        )
    }

    /// The function whose termination it states, if that is all that it states.
    pub fn terminating_function(&self) -> Option<&Function> {
        let function = self.conclusion.callees().next()?;
        let is_unconditional = self.hypothesis.0 == [Node::Constant(Value::T)];
        if is_unconditional && self.conclusion == call_equals_itself(function) {
            return Some(function);
        }
        None
    }

    /// A statement must read as what it means, so no two of the functions that it reaches may share a name.
    fn check_function_names(&self) -> Result<(), IllFormed> {
        let mut names = Set::default();
        for clique in self.cliques() {
            for Definition { name, .. } in clique.definitions() {
                if names.contains(name) {
                    return Err(IllFormed(format!("two functions are named {name}")));
                }
                names.insert(name);
            }
        }
        Ok(())
    }

    /// The cliques that it reaches, each after those that it calls.
    pub fn cliques(&self) -> Vec<&Arc<Clique>> {
        Clique::reached_by([&self.hypothesis, &self.conclusion])
    }
}

fn call_equals_itself(function: &Function) -> Term {
    let mut term = Term::default();
    let left = push_call_on_formals(&mut term, function);
    let right = push_call_on_formals(&mut term, function);
    term.push_primitive(Primitive::Equal, [left, right]);
    term
}

fn push_call_on_formals(term: &mut Term, function: &Function) -> u32 {
    let mut arguments = Vec::new();
    for slot in 0..function.definition().formals.len() {
        arguments.push(term.push(Node::Variable(slot as u32)));
    }
    term.push(Node::Call(
        Callee::Function(function.clone()),
        arguments.into(),
    ))
}
