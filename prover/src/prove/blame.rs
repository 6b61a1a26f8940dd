//! Follows a false conclusion back to the comparison that failed.

use glassbox_checker::print::term_form;
use glassbox_kernel::{
    Budget, Callee, Function, Node, Primitive, Statement, Symbol, Term, Value, evaluate,
};
use std::rc::Rc;

const MAX_STEPS: usize = 2_000;

/// A side of a comparison.
pub(super) struct Side {
    pub form: Value,
    pub value: Value,
}

#[derive(Clone)]
struct Variable<'a> {
    name: Symbol,
    value: Value,
    /// The place that gave it its value, unless it is the statement's own.
    source: Option<Rc<Place<'a>>>,
}

/// A node of the conclusion or of a function that it calls, with what is in scope there.
#[derive(Clone)]
struct Place<'a> {
    statement: &'a Statement,
    budget: &'a Budget,
    function: Option<Function>,
    node: u32,
    scope: Vec<Variable<'a>>,
}

impl<'a> Place<'a> {
    fn term(&self) -> &Term {
        match &self.function {
            Some(function) => &function.definition().body,
            None => &self.statement.conclusion,
        }
    }

    fn node(&self, index: u32) -> &Node {
        &self.term().0[index as usize]
    }

    fn at(&self, node: u32) -> Place<'a> {
        Place {
            node,
            ..self.clone()
        }
    }

    /// The same callee, as it is named from outside its clique.
    fn resolve(&self, callee: &Callee) -> Option<Callee> {
        let Callee::Sibling(index) = callee else {
            return Some(callee.clone());
        };
        let clique = self.function.as_ref()?.clique();
        clique.function(*index).map(Callee::Function)
    }

    /// The subterm here, as a term of its own over the variables in scope.
    fn subterm(&self) -> Option<Term> {
        let mut first = self.node;
        while let Some(&child) = self.node(first).children().first() {
            first = child;
        }
        let mut nodes = Vec::new();
        for index in first..=self.node {
            let moved = match self.node(index) {
                Node::If(children) => Node::If(children.map(|child| child - first)),
                Node::Let(name, children) => {
                    Node::Let(name.clone(), children.map(|child| child - first))
                }
                Node::Call(callee, children) => {
                    let children = children.iter().map(|child| child - first);
                    Node::Call(self.resolve(callee)?, children.collect())
                }
                leaf => leaf.clone(),
            };
            nodes.push(moved);
        }
        Some(Term(nodes))
    }

    fn value(&self) -> Option<Value> {
        let values: Vec<Value> = self.scope.iter().map(|it| it.value.clone()).collect();
        let packages = &self.statement.packages;
        evaluate(&self.subterm()?, &values, packages, self.budget).ok()
    }

    /// Where the value here came from, if this is a variable.
    fn source(&self) -> Option<&Place<'a>> {
        let Node::Variable(slot) = self.node(self.node) else {
            return None;
        };
        self.scope[*slot as usize].source.as_deref()
    }

    /// A formal stands for the argument that was passed for it.
    fn side(&self) -> Option<Side> {
        let mut shown = self;
        while let Some(source) = shown.source()
            && source.function != shown.function
        {
            shown = source;
        }
        let names: Vec<Symbol> = shown.scope.iter().map(|it| it.name.clone()).collect();
        let form = term_form(&shown.subterm()?, &names, &[]);
        Some(Side {
            form: crate::sugar::sweeten(&form, &Default::default()),
            value: self.value()?,
        })
    }

    fn bind(&self, name: &Symbol, node: u32) -> Option<Variable<'a>> {
        let source = self.at(node);
        Some(Variable {
            name: name.clone(),
            value: source.value()?,
            source: Some(Rc::new(source)),
        })
    }

    /// The body of a call.
    fn enter(&self, callee: &Callee, arguments: &[u32]) -> Option<Place<'a>> {
        let Callee::Function(function) = self.resolve(callee)? else {
            return None;
        };
        let mut scope = Vec::new();
        for (name, &node) in function.definition().formals.iter().zip(arguments) {
            scope.push(self.bind(name, node)?);
        }
        Some(Place {
            node: function.definition().body.root(),
            function: Some(function),
            scope,
            ..*self
        })
    }

    /// The place from which this one has its `NIL`.
    fn cause(&self) -> Option<Place<'a>> {
        match self.node(self.node) {
            Node::Constant(_) => None,
            Node::Variable(_) => self.source().cloned(),
            Node::Let(name, [value, body]) => {
                let mut inner = self.at(*body);
                inner.scope.push(self.bind(name, *value)?);
                Some(inner)
            }
            Node::If([test, then, other]) => {
                if !self.at(*test).value()?.is_nil() {
                    return Some(self.at(*then));
                }
                let is_conjunction = *self.node(*other) == Node::Constant(Value::NIL);
                Some(self.at(if is_conjunction { *test } else { *other }))
            }
            Node::Call(callee, arguments) => self.enter(callee, arguments),
        }
    }
}

/// The sides of the `equal` that gave the conclusion its `NIL`, if one did.
pub(super) fn failing_equal(
    statement: &Statement,
    values: &[Value],
    budget: &Budget,
) -> Option<[Side; 2]> {
    let mut scope = Vec::new();
    for (name, value) in statement.variables.iter().zip(values) {
        scope.push(Variable {
            name: name.clone(),
            value: value.clone(),
            source: None,
        });
    }
    let mut place = Place {
        statement,
        budget,
        function: None,
        node: statement.conclusion.root(),
        scope,
    };
    for _ in 0..MAX_STEPS {
        budget.check().ok()?;
        if let Node::Call(Callee::Primitive(Primitive::Equal), sides) = place.node(place.node) {
            return Some([place.at(sides[0]).side()?, place.at(sides[1]).side()?]);
        }
        place = place.cause()?;
    }
    None
}
