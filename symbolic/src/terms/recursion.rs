//! How a function recurs: which arguments decide whether it goes on, and which of those shrink.

use super::opaque::alternatives;
use glassbox_kernel::{
    BigInt, Callee, Function, Id, Node, Object, Objects, Primitive, Term, Value,
};

/// How many calls of other functions are looked through to see that an argument shrinks.
const MAX_INLINING: usize = 3;
/// The body of a function that is looked through has at most this many nodes.
const MAX_INLINED_NODES: usize = 24;
/// In an induction, a symbolic integer steers a recursion only if it has this few values.
const FEW_VALUES: u32 = 128;

/// A set of formals, a bit for each. Those past the 63rd share the last.
type Formals = u64;

fn only(position: usize) -> Formals {
    1 << position.min(63)
}

/// A test with a recursive call on just one of its sides.
struct Exit {
    /// The test's position, which orders the exits from the outside in.
    node: u32,
    formals: Formals,
    /// Those of each of its conjuncts and disjuncts.
    parts: Vec<Formals>,
}

#[derive(Default)]
pub struct Recursion {
    is_recursive: bool,
    exits: Vec<Exit>,
    /// The formals of which some recursive call takes a part, or a lesser number.
    shrinking: Formals,
}

/// What is known of the value of a node.
#[derive(Clone, Default)]
struct Flow {
    formals: Formals,
    parts: Vec<Formals>,
    /// The formal that it is, or that it is smaller than.
    origin: Option<(usize, Size)>,
    recurs: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Size {
    Same,
    Smaller,
}

pub fn is_recursive(function: &Function) -> bool {
    let calls_sibling = |node: &Node| matches!(node, Node::Call(Callee::Sibling(_), _));
    function.definition().body.0.iter().any(calls_sibling)
}

impl Recursion {
    pub fn of(function: &Function) -> Recursion {
        let mut recursion = Recursion::default();
        if !is_recursive(function) {
            return recursion;
        }
        let definition = function.definition();
        let formal = |position| Flow {
            formals: only(position),
            parts: vec![only(position)],
            origin: Some((position, Size::Same)),
            recurs: false,
        };
        let mut scope = (0..definition.formals.len()).map(formal).collect();
        recursion.is_recursive = true;
        recursion.flow(&definition.body, definition.body.root(), &mut scope, 0);
        recursion.exits.sort_by_key(|exit| exit.node);
        recursion
    }

    pub fn is_recursive(&self) -> bool {
        self.is_recursive
    }

    /// Whether the argument at this position both shrinks and is tested: one to do induction on.
    pub fn steers(&self, position: usize) -> bool {
        let is_tested = self
            .exits
            .iter()
            .any(|exit| exit.formals & only(position) != 0);
        is_tested && self.shrinking & only(position) != 0
    }

    /// Whether the outermost exit looks at the argument at this position.
    pub fn first_tests(&self, position: usize) -> bool {
        self.exits
            .first()
            .is_some_and(|exit| exit.formals & only(position) != 0)
    }

    /// Whether enough is known of the arguments that opening the call again and again is likely to end.
    pub(crate) fn is_steered(
        &self,
        objects: &Objects,
        arguments: &[Id],
        in_induction: bool,
    ) -> bool {
        let is_known = |object: &Object| match object {
            Object::Integer(word) if in_induction => &word.high - &word.low <= FEW_VALUES.into(),
            _ => object.is_typed(),
        };
        let has_room = |object: &Object| {
            object.is_cons() || object.word().is_some_and(|it| it.low >= BigInt::ZERO)
        };
        let which = |test: &dyn Fn(&Object) -> bool| {
            let mut failing = 0;
            for (position, &argument) in arguments.iter().enumerate() {
                if !alternatives(objects, argument).into_iter().all(test) {
                    failing |= only(position);
                }
            }
            !failing
        };
        let known = which(&is_known);
        let integers = which(&Object::is_integer) & known;
        let with_room = which(&has_room);

        let counts = self
            .exits
            .first()
            .is_some_and(|exit| exit.formals != 0 && exit.formals & !integers == 0);
        let decides = |formals: Formals, shrinking: Formals| {
            formals & !known == 0 && formals & shrinking != 0
        };
        let ends = |exit: &Exit| {
            decides(exit.formals, self.shrinking)
                || exit
                    .parts
                    .iter()
                    .any(|&part| decides(part, self.shrinking & with_room))
        };
        counts || self.exits.iter().any(ends)
    }

    fn flow(&mut self, term: &Term, at: u32, scope: &mut Vec<Flow>, inlined: usize) -> Flow {
        match term.node(at) {
            Node::Constant(_) => Flow::default(),
            Node::Variable(slot) => Flow {
                recurs: false,
                ..scope[*slot as usize].clone()
            },
            Node::Let(_, [value, body]) => {
                let value = self.flow(term, *value, scope, inlined);
                let value_recurs = value.recurs;
                scope.push(value);
                let mut body = self.flow(term, *body, scope, inlined);
                scope.pop();
                body.recurs |= value_recurs;
                body
            }
            Node::If(children) => {
                let [test, then, other] =
                    children.map(|child| self.flow(term, child, scope, inlined));
                if then.recurs != other.recurs {
                    self.exits.push(Exit {
                        node: children[0],
                        formals: test.formals,
                        parts: test.parts.clone(),
                    });
                }
                let mut parts = [&test.parts[..], &then.parts, &other.parts].concat();
                parts.sort();
                parts.dedup();
                Flow {
                    formals: test.formals | then.formals | other.formals,
                    parts,
                    origin: then.origin.or(other.origin),
                    recurs: test.recurs || then.recurs || other.recurs,
                }
            }
            Node::Call(callee, nodes) => {
                let arguments: Vec<Flow> = nodes
                    .iter()
                    .map(|&node| self.flow(term, node, scope, inlined))
                    .collect();
                let formals = arguments
                    .iter()
                    .fold(0, |all, argument| all | argument.formals);
                Flow {
                    formals,
                    parts: vec![formals],
                    recurs: matches!(callee, Callee::Sibling(_))
                        || arguments.iter().any(|it| it.recurs),
                    origin: self.origin_of_call(term, callee, nodes, arguments, inlined),
                }
            }
        }
    }

    fn origin_of_call(
        &mut self,
        term: &Term,
        callee: &Callee,
        nodes: &[u32],
        mut arguments: Vec<Flow>,
        inlined: usize,
    ) -> Option<(usize, Size)> {
        match callee {
            Callee::Sibling(_) => {
                for argument in arguments {
                    if let Some((formal, Size::Smaller)) = argument.origin {
                        self.shrinking |= only(formal);
                    }
                }
                None
            }
            Callee::Function(function) => {
                let body = &function.definition().body;
                if inlined == MAX_INLINING
                    || body.0.len() > MAX_INLINED_NODES
                    || is_recursive(function)
                {
                    return None;
                }
                Recursion::default()
                    .flow(body, body.root(), &mut arguments, inlined + 1)
                    .origin
            }
            Callee::Primitive(primitive) => {
                let (formal, _) = arguments[shrunk_argument(term, *primitive, nodes)?].origin?;
                Some((formal, Size::Smaller))
            }
        }
    }
}

/// The position of the argument that this call of a primitive makes smaller, if there is one.
fn shrunk_argument(term: &Term, primitive: Primitive, nodes: &[u32]) -> Option<usize> {
    let is_negative = |position: usize| match term.node(nodes[position]) {
        Node::Constant(Value::Integer(integer)) => *integer < BigInt::ZERO,
        Node::Call(Callee::Primitive(Primitive::Negate), _) => true,
        _ => false,
    };
    match primitive {
        Primitive::Car | Primitive::Cdr | Primitive::Floor => Some(0),
        Primitive::Add | Primitive::Ash if is_negative(1) => Some(0),
        Primitive::Add if is_negative(0) => Some(1),
        _ => None,
    }
}
