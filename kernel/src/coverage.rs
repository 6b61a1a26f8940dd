//! Coverage: whatever values meet the hypothesis lie within the variables' shapes.

use crate::class::only_values;
use crate::limit::check_depth;
use crate::transfer::transfer;
use crate::{
    Budget, Callee, Class, Definition, Function, Halt, Node, Packages, Shape, Statement, Term,
    Value, evaluate_call, kind,
};

/// An argument for coverage. All of it is advice: a poor one fails, and no other harm can come of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    /// Each step bounds the variable at some position, given the steps before it.
    pub steps: Vec<(u32, Shape)>,
    /// How many recursive calls to follow from each call into a clique.
    pub fuel: u32,
}

/// Why an argument for coverage fails.
#[derive(Debug)]
pub enum Uncovered {
    /// A step names a variable that the statement does not have.
    NoSuchVariable,
    /// The hypothesis may hold with the variable at this position in this class, outside its shape.
    Class(usize, Box<Class>),
    /// The check did not end, which says nothing of the argument.
    Halted(Halt),
}

impl From<Halt> for Uncovered {
    fn from(halt: Halt) -> Uncovered {
        Uncovered::Halted(halt)
    }
}

impl Coverage {
    /// The last shape of each variable. A step holds if the hypothesis is `NIL` on every class outside its shape, with
    /// the other variables within the shapes that they have so far. So, by induction on the steps, values that meet
    /// the hypothesis lie in each step's shape.
    pub fn check(&self, statement: &Statement, budget: &Budget) -> Result<Vec<Shape>, Uncovered> {
        let count = statement.variables.len();
        let mut shapes = vec![Shape::Anything; count];
        let mut classes = vec![Class::anything(); count];
        for (variable, shape) in &self.steps {
            let variable = *variable as usize;
            if variable >= count {
                return Err(Uncovered::NoSuchVariable);
            }
            for outside in Class::anything().minus(shape, budget)? {
                classes[variable] = outside;
                if may_hold(statement, &classes, self.fuel, budget)? {
                    let outside = classes[variable].clone();
                    return Err(Uncovered::Class(variable, Box::new(outside)));
                }
            }
            shapes[variable] = shape.clone();
            classes[variable] = Class::of_shape(shape);
        }
        Ok(shapes)
    }
}

/// False only if the hypothesis is `NIL`, or never returns, on all values from these classes, one for each variable.
pub fn may_hold(
    statement: &Statement,
    classes: &[Class],
    fuel: u32,
    budget: &Budget,
) -> Result<bool, Halt> {
    let mut evaluator = Evaluator {
        packages: &statement.packages,
        budget,
        fuel,
        fuel_left: 0,
        depth: 0,
    };
    let scope = Scope {
        term: &statement.hypothesis,
        siblings: &[],
        call: None,
    };
    let result = evaluator.node(scope, scope.term.root(), &mut classes.to_vec())?;
    Ok(result.may_be(!kind::NIL))
}

/// Evaluates on classes. Each method gives a class that holds whatever is returned, on all values from those given.
struct Evaluator<'a> {
    /// What interning a name gives.
    packages: &'a Packages,
    /// Checked at each node.
    budget: &'a Budget,
    /// How many recursive calls to follow from each call into a clique.
    fuel: u32,
    /// How many of those the latest call into a clique has left.
    fuel_left: u32,
    /// How deep the recursion is.
    depth: usize,
}

/// A term that is being evaluated.
#[derive(Clone, Copy)]
struct Scope<'a> {
    /// The hypothesis, or a function's body.
    term: &'a Term,
    /// The clique that the term is a body in, if any.
    siblings: &'a [Definition],
    /// Which of the siblings has this body, and its arguments.
    call: Option<(u32, &'a [Class])>,
}

impl Evaluator<'_> {
    /// Every recursion passes through here, so it halts before the stack overflows.
    fn node(&mut self, scope: Scope, node: u32, bindings: &mut Vec<Class>) -> Result<Class, Halt> {
        check_depth(self.depth)?;
        self.budget.check()?;
        let outer_bindings = bindings.len();
        self.depth += 1;
        let class = self.follow(scope, node, bindings)?;
        self.depth -= 1;
        bindings.truncate(outer_bindings);
        Ok(class)
    }

    /// Evaluates a node as [`crate::meaning`] does, but an `if` whose test may go both ways joins its branches. The
    /// body of a `let` and a branch that is certain are followed in a loop, so that they take no depth.
    fn follow(
        &mut self,
        scope: Scope,
        mut node: u32,
        bindings: &mut Vec<Class>,
    ) -> Result<Class, Halt> {
        loop {
            match scope.term.node(node) {
                Node::Constant(value) => return Ok(Class::only(value.clone())),
                Node::Variable(slot) => return Ok(bindings[*slot as usize].clone()),
                Node::Let(_, [value, body]) => {
                    let class = self.node(scope, *value, bindings)?;
                    bindings.push(class);
                    node = *body;
                }
                Node::If([test, then, other]) => {
                    let test = self.node(scope, *test, bindings)?;
                    if !test.may_be(kind::NIL) {
                        node = *then;
                    } else if !test.may_be(!kind::NIL) {
                        node = *other;
                    } else {
                        let then = self.node(scope, *then, bindings)?;
                        let other = self.node(scope, *other, bindings)?;
                        return Ok(then.join(&other));
                    }
                }
                Node::Call(callee, nodes) => return self.call(scope, callee, nodes, bindings),
            }
        }
    }

    /// The arguments are evaluated first.
    fn call(
        &mut self,
        scope: Scope,
        callee: &Callee,
        nodes: &[u32],
        bindings: &mut Vec<Class>,
    ) -> Result<Class, Halt> {
        let mut arguments = Vec::with_capacity(nodes.len());
        for &node in nodes {
            let argument = self.node(scope, node, bindings)?;
            arguments.push(argument);
        }
        match callee {
            Callee::Primitive(primitive) => Ok(transfer(*primitive, &arguments, self.packages)),
            Callee::Sibling(index) => self.call_sibling(scope, *index, &arguments),
            Callee::Function(function) => match only_values(&arguments) {
                Some(values) => self.call_on_values(function, &values),
                None => self.call_into_clique(function, &arguments),
            },
        }
    }

    /// A call on single values is evaluated. If the logic leaves its value open, it may return anything.
    fn call_on_values(&self, function: &Function, values: &[Value]) -> Result<Class, Halt> {
        match evaluate_call(function, values, self.packages, self.budget) {
            Ok(value) => Ok(Class::only(value)),
            Err(Halt::Unspecified) => Ok(Class::anything()),
            Err(halt) => Err(halt),
        }
    }

    /// A call into another clique is its body, with fuel of its own.
    fn call_into_clique(
        &mut self,
        function: &Function,
        arguments: &[Class],
    ) -> Result<Class, Halt> {
        let callers_fuel = self.fuel_left;
        self.fuel_left = self.fuel;
        let class = self.body(function.clique().definitions(), function.index(), arguments)?;
        self.fuel_left = callers_fuel;
        Ok(class)
    }

    /// A recursive call is its body. One that repeats its caller, or that the fuel does not reach, may return anything.
    fn call_sibling(
        &mut self,
        caller: Scope,
        index: u32,
        arguments: &[Class],
    ) -> Result<Class, Halt> {
        if self.fuel_left == 0 || caller.call == Some((index, arguments)) {
            return Ok(Class::anything());
        }
        self.fuel_left -= 1;
        self.body(caller.siblings, index, arguments)
    }

    /// The body of a clique's definition, with the arguments for the formals.
    fn body(
        &mut self,
        clique: &[Definition],
        index: u32,
        arguments: &[Class],
    ) -> Result<Class, Halt> {
        let scope = Scope {
            term: &clique[index as usize].body,
            siblings: clique,
            call: Some((index, arguments)),
        };
        self.node(scope, scope.term.root(), &mut arguments.to_vec())
    }
}
