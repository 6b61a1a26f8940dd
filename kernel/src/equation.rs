//! Statements as rewrite rules.

use crate::{Call, Callee, Id, Node, Object, Objects, Operand, Primitive, Statement, Value};

/// A statement whose conclusion is `(equal (callee pattern ...) right)`.
pub struct Equation<'a> {
    pub statement: &'a Statement,
    pub callee: &'a Callee,
    patterns: &'a [u32],
    /// The node of the conclusion that is the right side.
    pub right: u32,
}

impl<'a> Equation<'a> {
    pub fn new(statement: &'a Statement) -> Option<Equation<'a>> {
        let nodes = &statement.conclusion.0;
        let Node::Call(Callee::Primitive(Primitive::Equal), sides) = nodes.last()? else {
            return None;
        };
        let Node::Call(callee, patterns) = &nodes[sides[0] as usize] else {
            return None;
        };
        Some(Equation {
            statement,
            callee,
            patterns,
            right: sides[1],
        })
    }

    /// Objects for the variables that make the left side this very call. A pattern is a variable, a constant, or a
    /// primitive on patterns, which matches an application.
    pub(crate) fn instance(
        &self,
        call: &Call,
        operands: &[Operand],
        objects: &mut Objects,
    ) -> Option<Vec<Id>> {
        let mut bound = vec![None; self.statement.variables.len()];
        let mut pending: Vec<(u32, Id)> = self
            .patterns
            .iter()
            .copied()
            .zip(call.arguments.iter().copied())
            .collect();
        (self.callee == call.callee).then_some(())?;
        while let Some((pattern, id)) = pending.pop() {
            match (&self.statement.conclusion.0[pattern as usize], &objects[id]) {
                (Node::Variable(slot), _) if *bound[*slot as usize].get_or_insert(id) == id => {}
                (Node::Constant(a), Object::Constant(b)) if a == b => {}
                (Node::Call(Callee::Primitive(a), patterns), Object::Apply(b, arguments))
                    if a == b =>
                {
                    pending.extend(patterns.iter().copied().zip(arguments.iter().copied()));
                }
                _ => return None,
            }
        }
        let mut operands = operands.iter();
        let mut next_operand = || match operands.next()? {
            Operand::Integer(integer) => Some(objects.constant(Value::Integer(integer.clone()))),
            Operand::Object(id) => ((id.0 as usize) < objects.count()).then_some(*id),
        };
        bound
            .into_iter()
            .map(|id| id.or_else(&mut next_operand))
            .collect()
    }
}
