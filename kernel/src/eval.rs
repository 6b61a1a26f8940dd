//! Concrete evaluation, which defines what a term means. Its stack is on the heap, and tail calls take none.

use crate::{
    Budget, Callee, Definition, Function, Halt, MAX_DEPTH, Map, Node, Packages, Term, Value,
};

/// For each level of [`MAX_DEPTH`], how many calls, tests and bindings may wait for a value at once.
const PENDING_PER_LEVEL: usize = 40;

/// A node, and where its variables start among the bindings.
#[derive(Clone, Copy)]
struct Place<'a> {
    siblings: &'a [Definition],
    nodes: &'a [Node],
    at: u32,
    base: usize,
}

/// The number of children that marks a waiting call of a memoized function, whose result is to be remembered.
const REMEMBER: u32 = u32::MAX;

/// The value of a well-formed term, given the values of its variables.
pub fn evaluate(
    term: &Term,
    variables: &[Value],
    packages: &Packages,
    budget: &Budget,
) -> Result<Value, Halt> {
    run(
        Place {
            siblings: &[],
            nodes: &term.0,
            at: term.root(),
            base: 0,
        },
        variables.to_vec(),
        packages,
        budget,
    )
}

/// The value of a call with as many arguments as the function has formals.
pub fn evaluate_call(
    function: &Function,
    arguments: &[Value],
    packages: &Packages,
    budget: &Budget,
) -> Result<Value, Halt> {
    let (siblings, body) = (function.clique().definitions(), &function.definition().body);
    run(
        Place {
            siblings,
            nodes: &body.0,
            at: body.root(),
            base: 0,
        },
        arguments.to_vec(),
        packages,
        budget,
    )
}

fn run(
    mut place: Place,
    mut bindings: Vec<Value>,
    packages: &Packages,
    budget: &Budget,
) -> Result<Value, Halt> {
    // A node, how many of its children's values it has so far, and how many of the bindings it still needs.
    let mut waiting: Vec<(Place, u32, usize)> = Vec::new();
    let (mut operands, mut memo, mut keys, mut work) =
        (Vec::<Value>::new(), Map::default(), Vec::new(), 0);
    // Whether the last operand is the value of `place`. Until then, how many of its children's values are among them.
    let (mut finished, mut ready) = (false, 0);
    loop {
        work += 1;
        if work > 4096 {
            work = 0;
            if waiting.len() / PENDING_PER_LEVEL > MAX_DEPTH.get() {
                Err(Halt::Depth)
            } else {
                budget.check()
            }?;
        }
        if finished {
            let Some((parent, known, needed)) = waiting.pop() else {
                return Ok(operands.swap_remove(0));
            };
            bindings.truncate(needed);
            if known == REMEMBER {
                memo.extend(keys.pop().zip(operands.last().cloned()));
                continue;
            }
            (place, ready, finished) = (parent, known + 1, false);
        }
        let node = &place.nodes[place.at as usize];
        let strict = if let Node::Call(_, arguments) = node {
            arguments
        } else {
            node.children().get(..1).unwrap_or(&[])
        };
        let leaf = |node: u32| match &place.nodes[node as usize] {
            Node::Constant(constant) => Some(constant),
            Node::Variable(slot) => Some(&bindings[place.base + *slot as usize]),
            _ => None,
        };
        while let Some(&child) = strict.get(ready as usize) {
            // A primitive on leaves is most of what programs do, and needs neither a wait nor copies.
            operands.push(match (leaf(child), &place.nodes[child as usize]) {
                (Some(value), _) => value.clone(),
                (_, Node::Call(Callee::Primitive(primitive), on))
                    if work <= 4096
                        && let (Some(x), Some(y)) = (leaf(on[0]), leaf(on[on.len() - 1])) =>
                {
                    work += cost(x) + cost(y);
                    primitive.apply_to(x, y, packages)?
                }
                _ => break,
            });
            ready += 1;
        }
        let known = std::mem::take(&mut ready);
        if let Some(&child) = strict.get(known as usize) {
            waiting.push((place, known, bindings.len()));
            place.at = child;
            continue;
        }
        let first = operands.len() - strict.len();
        work += operands[first..].iter().map(cost).sum::<u64>();
        let (siblings, index) = match node {
            Node::Call(Callee::Sibling(index), _) => (place.siblings, *index),
            Node::Call(Callee::Function(function), _) => {
                (function.clique().definitions(), function.index())
            }
            Node::Call(Callee::Primitive(primitive), _) => {
                operands[first] = primitive.apply(&operands[first..], packages)?;
                operands.truncate(first + 1);
                finished = true;
                continue;
            }
            _ => {
                match node {
                    Node::Constant(constant) => operands.push(constant.clone()),
                    Node::Variable(slot) => {
                        operands.push(bindings[place.base + *slot as usize].clone())
                    }
                    Node::If([_, then, other]) => {
                        place.at = if operands[first].is_nil() {
                            *other
                        } else {
                            *then
                        };
                        operands.truncate(first);
                    }
                    Node::Let(_, [_, body]) => {
                        bindings.extend(operands.pop());
                        place.at = *body;
                    }
                    Node::Call(..) => {}
                }
                finished = strict.is_empty();
                continue;
            }
        };
        let definition = &siblings[index as usize];
        // The bindings that nothing waits on are dead: this is why a tail call takes no room.
        let base = waiting.last().map_or(0, |(.., needed)| *needed);
        bindings.truncate(base);
        bindings.extend(operands.drain(first..));
        place = Place {
            siblings,
            nodes: &definition.body.0,
            at: definition.body.root(),
            base,
        };
        if definition.memoized {
            let key = (std::ptr::from_ref(definition), bindings[base..].to_vec());
            finished = memo
                .get(&key)
                .map(|known: &Value| operands.push(known.clone()))
                .is_some();
            keys.push(key);
            waiting.push((place, REMEMBER, base));
        }
    }
}

/// Roughly how many steps an operation on this value is worth, so that slow steps do not outrun the clock.
fn cost(value: &Value) -> u64 {
    match value {
        Value::Integer(integer) => integer.bits() / 64,
        Value::String(text) => text.len() as u64,
        Value::Symbol(symbol) => (symbol.package().len() + symbol.name().len()) as u64 / 64,
        Value::Cons(_) => 16,
        other => 512 * u64::from(other.is_fractional()),
    }
}
