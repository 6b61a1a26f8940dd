//! Writes gates as the definition of a function from words to words.
//!
//! The body binds each input bit to a `logbitp`, binds each gate to an `if` over Booleans, and joins the output bits.

use super::netlist::cone;
use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::{Form, definable};
use glassbox_kernel::{
    Callee, Clique, Definition, Function, Gate, Graph, Lit, Map, Node, Primitive, Symbol, Term,
    Value,
};

/// A formal, and the input of the graph that each of its bits drives.
pub(super) type Argument = (Symbol, Vec<Option<Lit>>);

struct Writer {
    term: Term,
    /// The variable that each node of the graph is bound to. A node with none is false.
    slots: Vec<Option<u32>>,
}

impl Writer {
    fn constant(&mut self, value: Value) -> u32 {
        self.term.push(Node::Constant(value))
    }

    fn call(&mut self, primitive: Primitive, arguments: [u32; 2]) -> u32 {
        self.term
            .push(Node::Call(Callee::Primitive(primitive), arguments.into()))
    }

    /// `(if test then other)`, with the branches swapped in place of a negation.
    fn choice<T>(
        &mut self,
        test: Lit,
        [then, other]: [T; 2],
        write: fn(&mut Writer, T) -> u32,
    ) -> u32 {
        let (then, other) = if test.is_negated() {
            (other, then)
        } else {
            (then, other)
        };
        let Some(slot) = self.slots[test.node()] else {
            return write(self, other);
        };
        let children = [
            self.term.push(Node::Variable(slot)),
            write(self, then),
            write(self, other),
        ];
        self.term.push(Node::If(children))
    }

    fn boolean(&mut self, literal: Lit) -> u32 {
        match self.slots[literal.node()] {
            Some(slot) if !literal.is_negated() => self.term.push(Node::Variable(slot)),
            _ => self.choice(literal, [Value::T, Value::NIL], Writer::constant),
        }
    }

    /// The natural number with these bits. Joining halves keeps the work near linear in the width.
    fn word(&mut self, bits: &[Lit]) -> u32 {
        if let [bit] = bits {
            return self.choice(*bit, [1, 0].map(Value::integer), Writer::constant);
        }
        let (low, high) = bits.split_at(bits.len() / 2);
        let (lower, shift) = (
            self.word(low),
            [self.word(high), self.constant(Value::integer(low.len()))],
        );
        let upper = self.call(Primitive::Ash, shift);
        self.call(Primitive::Logior, [lower, upper])
    }

    /// One word, or the list of several, as `mv` makes it.
    fn values(&mut self, words: &[Vec<Lit>]) -> u32 {
        let words: Vec<u32> = words.iter().map(|bits| self.word(bits)).collect();
        if let [only] = words[..] {
            return only;
        }
        let end = self.constant(Value::NIL);
        words
            .into_iter()
            .rfold(end, |rest, word| self.call(Primitive::Cons, [word, rest]))
    }
}

/// There is at least one result, and each has a bit. An input of the graph that no argument drives is false.
pub(super) fn define(
    name: Symbol,
    graph: &Graph,
    arguments: &[Argument],
    results: &[Vec<Lit>],
) -> Result<Function> {
    let mut driver = Map::default();
    for (formal, (_, bits)) in (0..).zip(arguments) {
        driver.extend(
            bits.iter()
                .enumerate()
                .filter_map(|(bit, input)| Some(((*input)?.node(), (formal, bit)))),
        );
    }
    let needed = cone(graph, results.iter().flatten().copied());
    let (mut writer, mut bound) = (
        Writer {
            term: Term::default(),
            slots: vec![None; needed.len()],
        },
        Vec::new(),
    );
    for (node, gate) in graph
        .gates()
        .iter()
        .enumerate()
        .filter(|(node, _)| needed[*node])
    {
        let value = match *gate {
            Gate::False | Gate::Input(_) => {
                let Some(&(formal, bit)) = driver.get(&node) else {
                    continue;
                };
                let operands = [
                    writer.constant(Value::integer(bit)),
                    writer.term.push(Node::Variable(formal)),
                ];
                writer.call(Primitive::Logbitp, operands)
            }
            Gate::And([a, b]) => writer.choice(a, [b, Lit::FALSE], Writer::boolean),
            Gate::Xor([Lit::FALSE, a, b]) => writer.choice(a, [!b, b], Writer::boolean),
            Gate::Ite([test, then, other]) => writer.choice(test, [then, other], Writer::boolean),
            Gate::Xor(_) | Gate::Majority(_) => unreachable!("no reader makes these gates"),
        };
        writer.slots[node] = Some((arguments.len() + bound.len()) as u32);
        bound.push(value);
    }
    let mut body = writer.values(results);
    for (number, value) in bound.into_iter().enumerate().rev() {
        body = writer.term.push(Node::Let(
            definable(&format!("W-{number}").form())?,
            [value, body],
        ));
    }
    let formals = arguments.iter().map(|(formal, _)| formal.clone()).collect();
    let clique = Clique::new(vec![Definition {
        name,
        formals,
        body: writer.term,
        memoized: false,
    }]);
    Ok(clique
        .map_err(|fault| Diagnostic::new(fault.0))?
        .function(0)
        .expect("the clique has one function"))
}
