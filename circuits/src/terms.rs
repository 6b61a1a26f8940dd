//! Writes gates as the definition of a function of words.

use crate::netlist::cone;
use glassbox_kernel::{
    Clique, Definition, Function, Gate, Graph, IllFormed, Lit, Map, Node, Primitive, Symbol, Term,
    Value,
};

/// A formal, and the input of the graph that each of its bits drives.
pub struct Argument {
    pub formal: Symbol,
    pub bits: Vec<Option<Lit>>,
}

/// The symbol of this name in the package ACL2. The name is neither `T` nor `NIL`.
pub fn symbol(name: &str) -> Symbol {
    match Value::symbol(b"ACL2", name.as_bytes()) {
        Value::Symbol(symbol) => symbol,
        _ => unreachable!("{name} is a Boolean"),
    }
}

/// A function in a clique of its own.
pub fn define(name: Symbol, formals: Vec<Symbol>, body: Term) -> Result<Function, IllFormed> {
    let definition = Definition {
        name,
        formals,
        body,
        memoized: false,
    };
    let clique = Clique::new(vec![definition])?;
    Ok(clique.function(0).expect("the clique has one function"))
}

/// Writes a body that binds each bit of a formal to a `logbitp`, and each gate to an `if` over Booleans.
pub struct Writer {
    formals: Vec<Symbol>,
    term: Term,
    /// The variable that each node of the graph is bound to. A node with none is false.
    slots: Vec<Option<u32>>,
    /// The value of each binding, in order.
    bound: Vec<u32>,
}

impl Writer {
    /// Binds the nodes that the roots depend on. An input of the graph that no argument drives is false.
    pub fn new(graph: &Graph, arguments: Vec<Argument>, roots: &[Lit]) -> Writer {
        let mut bits = Map::default();
        for (formal, argument) in (0..).zip(&arguments) {
            for (position, input) in argument.bits.iter().enumerate() {
                bits.extend(input.map(|input| (input.node(), (formal, position))));
            }
        }
        let mut writer = Writer {
            formals: arguments.into_iter().map(|it| it.formal).collect(),
            // An AND takes at most eight nodes, with its `let`.
            term: Term(Vec::with_capacity(8 * graph.gates().len())),
            slots: vec![None; graph.gates().len()],
            bound: Vec::new(),
        };
        let needed = cone(graph, roots.iter().copied());
        for (node, &gate) in graph.gates().iter().enumerate() {
            let value = match gate {
                _ if !needed[node] => continue,
                Gate::False | Gate::Input(_) => match bits.get(&node) {
                    Some(&bit) => writer.bit(bit),
                    None => continue,
                },
                Gate::And([a, b]) => writer.choice([a, b, Lit::FALSE]),
                Gate::Ite(operands) => writer.choice(operands),
                Gate::Xor([a, b, c]) => writer.nested_choice(a, [b, c, !c], [b, !c, c]),
                Gate::Majority([a, b, c]) => {
                    writer.nested_choice(a, [b, Lit::TRUE, c], [b, c, Lit::FALSE])
                }
            };
            writer.slots[node] = Some((writer.formals.len() + writer.bound.len()) as u32);
            writer.bound.push(value);
        }
        writer
    }

    pub fn constant(&mut self, value: Value) -> u32 {
        self.term.push(Node::Constant(value))
    }

    fn bit(&mut self, (formal, position): (u32, usize)) -> u32 {
        let position = self.constant(Value::integer(position));
        let word = self.term.push(Node::Variable(formal));
        self.term
            .push_primitive(Primitive::Logbitp, [position, word])
    }

    /// `(if test then other)`, with the branches swapped in place of a negation.
    fn branch<T>(&mut self, test: Lit, mut sides: [T; 2], write: fn(&mut Writer, T) -> u32) -> u32 {
        if test.is_negated() {
            sides.reverse();
        }
        let [then, other] = sides;
        let Some(slot) = self.slots[test.node()] else {
            return write(self, other);
        };
        let test = self.term.push(Node::Variable(slot));
        let then = write(self, then);
        let other = write(self, other);
        self.term.push(Node::If([test, then, other]))
    }

    fn choice(&mut self, [test, then, other]: [Lit; 3]) -> u32 {
        self.branch(test, [then, other], Writer::boolean)
    }

    fn nested_choice(&mut self, test: Lit, then: [Lit; 3], other: [Lit; 3]) -> u32 {
        self.branch(test, [then, other], Writer::choice)
    }

    pub fn boolean(&mut self, literal: Lit) -> u32 {
        match self.slots[literal.node()] {
            Some(slot) if !literal.is_negated() => self.term.push(Node::Variable(slot)),
            _ => self.branch(literal, [Value::T, Value::NIL], Writer::constant),
        }
    }

    /// The natural number with these bits. Joining halves keeps the work near linear in the width.
    pub fn word(&mut self, bits: &[Lit]) -> u32 {
        match *bits {
            [] => self.constant(Value::integer(0)),
            [bit] => self.branch(bit, [1, 0].map(Value::integer), Writer::constant),
            _ => {
                let (low, high) = bits.split_at(bits.len() / 2);
                let lower = self.word(low);
                let upper = self.word(high);
                let distance = self.constant(Value::integer(low.len()));
                let upper = self.term.push_primitive(Primitive::Ash, [upper, distance]);
                self.term.push_primitive(Primitive::Logior, [lower, upper])
            }
        }
    }

    pub fn cons(&mut self, car: u32, cdr: u32) -> u32 {
        self.term.push_primitive(Primitive::Cons, [car, cdr])
    }

    /// The function whose value is what was written last.
    pub fn define(mut self, name: Symbol) -> Result<Function, IllFormed> {
        let mut body = self.term.root();
        for (number, &value) in self.bound.iter().enumerate().rev() {
            let variable = symbol(&format!("W-{number}"));
            body = self.term.push(Node::Let(variable, [value, body]));
        }
        define(name, self.formals, self.term)
    }
}
