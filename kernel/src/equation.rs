//! Statements as rewrite rules.

use crate::{Call, Callee, Id, Node, Object, Objects, Operand, Primitive, Statement};

/// A statement whose conclusion is `(equal (callee pattern ...) right)`.
pub struct Equation<'a> {
    /// The whole statement, with its hypothesis.
    pub statement: &'a Statement,
    /// What the left side calls.
    pub callee: &'a Callee,
    /// The nodes of the conclusion that are the left side's arguments.
    patterns: &'a [u32],
    /// The node of the conclusion that is the right side.
    pub right: u32,
}

impl<'a> Equation<'a> {
    /// The statement as an equation, if it has that form.
    pub fn new(statement: &'a Statement) -> Option<Equation<'a>> {
        let conclusion = &statement.conclusion;
        let Node::Call(Callee::Primitive(Primitive::Equal), sides) = conclusion.0.last()? else {
            return None;
        };
        let Node::Call(callee, patterns) = conclusion.node(sides[0]) else {
            return None;
        };
        Some(Equation {
            statement,
            callee,
            patterns,
            right: sides[1],
        })
    }

    /// An object for each variable, such that the left side is this very call. The operands serve, in order, for the
    /// variables that the left side does not bind: the statement holds for all values, so any objects will do.
    pub(crate) fn instance(
        &self,
        call: &Call,
        operands: &[Operand],
        objects: &mut Objects,
    ) -> Option<Vec<Id>> {
        let matched = self.match_left_side(call, objects)?;
        let mut operands = operands.iter();
        let mut bindings = Vec::with_capacity(matched.len());
        for binding in matched {
            let object = match binding {
                Some(object) => object,
                None => {
                    let operand = operands.next()?;
                    operand.object(objects)?
                }
            };
            bindings.push(object);
        }
        Some(bindings)
    }

    /// The object of each variable that the left side binds, if the call matches it. Then, wherever the hypothesis is
    /// shown, each pattern has the value of the object that it met.
    fn match_left_side(&self, call: &Call, objects: &Objects) -> Option<Vec<Option<Id>>> {
        if self.callee != call.callee {
            return None;
        }
        let mut bindings = vec![None; self.statement.variables.len()];
        let mut pending: Vec<_> = self.patterns.iter().zip(call.arguments).collect();
        while let Some((&pattern, &id)) = pending.pop() {
            match (self.statement.conclusion.node(pattern), &objects[id]) {
                // A variable matches any object, but the same one each time.
                (Node::Variable(slot), _) => {
                    let binding = &mut bindings[*slot as usize];
                    if binding.is_some_and(|earlier| earlier != id) {
                        return None;
                    }
                    *binding = Some(id);
                }
                // A constant matches itself.
                (Node::Constant(wanted), Object::Constant(found)) if wanted == found => {}
                // A primitive on patterns matches an application of it to objects that match them.
                // That holds for a predicate too, though where tests are named a call of one gives a Boolean.
                (
                    Node::Call(Callee::Primitive(wanted), patterns),
                    Object::Apply(found, arguments),
                ) if wanted == found => pending.extend(patterns.iter().zip(arguments)),
                // So does a function. The equation claims that this call returns, so the application has its value.
                (
                    Node::Call(Callee::Function(wanted), patterns),
                    Object::Call(found, arguments),
                ) if wanted == found => pending.extend(patterns.iter().zip(arguments)),
                _ => return None,
            }
        }
        Some(bindings)
    }
}
