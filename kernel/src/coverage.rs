//! Coverage: whatever values meet the hypothesis lie within the variables' shapes.

use crate::transfer::transfer;
use crate::{
    Budget, Callee, Class, Definition, Halt, MAX_DEPTH, Node, Shape, Statement, Term, Value,
    evaluate_call, kind,
};

/// An argument for coverage. All of it is advice: a poor one fails, and no other harm can come of it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Coverage {
    /// Each step bounds the variable at some position, given the steps before it.
    pub steps: Vec<(u32, Shape)>,
    /// How many recursive calls to follow from each call into a clique.
    pub fuel: u32,
}

#[derive(Debug)]
pub enum Uncovered {
    /// A step names a variable that the statement does not have.
    NoSuchVariable,
    /// The hypothesis may hold with the variable at this position in this class, outside its shape.
    Class(usize, Box<Class>),
    Halted(Halt),
}

impl From<Halt> for Uncovered {
    fn from(halt: Halt) -> Uncovered {
        Uncovered::Halted(halt)
    }
}

impl Coverage {
    /// The last shape of each variable. A step holds if the hypothesis is `NIL` on every class outside its shape, with
    /// the other variables within the shapes that they have so far.
    pub fn check(&self, statement: &Statement, budget: &Budget) -> Result<Vec<Shape>, Uncovered> {
        let mut shapes = vec![Shape::Anything; statement.variables.len()];
        let mut classes = vec![Class::anything(); shapes.len()];
        for (variable, shape) in &self.steps {
            let variable = *variable as usize;
            *shapes.get_mut(variable).ok_or(Uncovered::NoSuchVariable)? = shape.clone();
            for class in Class::anything().minus(shape, budget)? {
                classes[variable] = class;
                if may_hold(statement, &classes, self.fuel, budget)? {
                    return Err(Uncovered::Class(
                        variable,
                        Box::new(classes.swap_remove(variable)),
                    ));
                }
            }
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
        statement,
        budget,
        fuel,
        left: 0,
    };
    let scope = Scope {
        term: &statement.hypothesis,
        siblings: &[],
        call: None,
    };
    Ok(evaluator
        .node(scope, scope.term.root(), &mut classes.to_vec(), 0)?
        .may_be(!kind::NIL))
}

struct Evaluator<'a> {
    statement: &'a Statement,
    budget: &'a Budget,
    fuel: u32,
    left: u32,
}

#[derive(Clone, Copy)]
struct Scope<'a> {
    term: &'a Term,
    siblings: &'a [Definition],
    /// Which of the siblings has this body, and its arguments.
    call: Option<(u32, &'a [Class])>,
}

impl Evaluator<'_> {
    /// A class that holds whatever the node returns, on all values from the bindings.
    fn node(
        &mut self,
        scope: Scope,
        mut at: u32,
        bindings: &mut Vec<Class>,
        depth: usize,
    ) -> Result<Class, Halt> {
        if depth > MAX_DEPTH.get() {
            Err(Halt::Depth)
        } else {
            self.budget.check()
        }?;
        let (outer, depth) = (bindings.len(), depth + 1);
        let class = loop {
            match &scope.term.0[at as usize] {
                Node::Constant(value) => break Class::only(value.clone()),
                Node::Variable(slot) => break bindings[*slot as usize].clone(),
                Node::Let(_, [value, body]) => {
                    let class = self.node(scope, *value, bindings, depth)?;
                    bindings.push(class);
                    at = *body;
                }
                Node::If([test, then, other]) => {
                    let test = self.node(scope, *test, bindings, depth)?;
                    if test.may_be(kind::NIL) && test.may_be(!kind::NIL) {
                        break self
                            .node(scope, *then, bindings, depth)?
                            .join(&self.node(scope, *other, bindings, depth)?);
                    }
                    at = if test.may_be(kind::NIL) {
                        *other
                    } else {
                        *then
                    };
                }
                Node::Call(callee, nodes) => {
                    let arguments: Vec<_> = nodes
                        .iter()
                        .map(|&node| self.node(scope, node, bindings, depth))
                        .collect::<Result<_, _>>()?;
                    break self.call(scope, callee, &arguments, depth)?;
                }
            }
        };
        bindings.truncate(outer);
        Ok(class)
    }

    /// A recursive call that repeats its caller, or that the fuel does not reach, may return anything.
    fn call(
        &mut self,
        scope: Scope,
        callee: &Callee,
        arguments: &[Class],
        depth: usize,
    ) -> Result<Class, Halt> {
        let (siblings, index, resumed) = match callee {
            Callee::Primitive(primitive) => {
                return Ok(transfer(*primitive, arguments, &self.statement.packages));
            }
            Callee::Sibling(index) if self.left == 0 || scope.call == Some((*index, arguments)) => {
                return Ok(Class::anything());
            }
            Callee::Sibling(index) => {
                self.left -= 1;
                (scope.siblings, *index, None)
            }
            Callee::Function(function) => {
                if let Some(values) = arguments
                    .iter()
                    .map(|class| class.only.clone())
                    .collect::<Option<Vec<Value>>>()
                {
                    return match evaluate_call(
                        function,
                        &values,
                        &self.statement.packages,
                        self.budget,
                    ) {
                        Err(Halt::Unspecified) => Ok(Class::anything()),
                        value => value.map(Class::only),
                    };
                }
                (
                    function.clique().definitions(),
                    function.index(),
                    Some(std::mem::replace(&mut self.left, self.fuel)),
                )
            }
        };
        let scope = Scope {
            term: &siblings[index as usize].body,
            siblings,
            call: Some((index, arguments)),
        };
        let class = self.node(scope, scope.term.root(), &mut arguments.to_vec(), depth);
        self.left = resumed.unwrap_or(self.left);
        class
    }
}
