//! Writes gates as the definition of a function from words to words.
//!
//! The body binds each input bit to a `logbitp`, binds each gate to an `if` over Booleans, and joins the output bits.

use crate::diagnostic::{Diagnostic, Result};
use crate::syntax::{Form, definable};
use glassbox_circuits::{Connection, Netlist, cone};
use glassbox_kernel::{
    Callee, Clique, Definition, Function, Gate, Lit, Map, Node, Primitive, Set, Symbol, Term, Value,
};

/// A formal, and the input of the graph that each of its bits drives.
struct Argument {
    formal: Symbol,
    bits: Vec<Option<Lit>>,
}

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
        mut branches: [T; 2],
        write: fn(&mut Writer, T) -> u32,
    ) -> u32 {
        if test.is_negated() {
            branches.reverse();
        }
        let [then, other] = branches;
        let Some(slot) = self.slots[test.node()] else {
            return write(self, other);
        };
        let test = self.term.push(Node::Variable(slot));
        let then = write(self, then);
        let other = write(self, other);
        self.term.push(Node::If([test, then, other]))
    }

    fn boolean(&mut self, literal: Lit) -> u32 {
        match self.slots[literal.node()] {
            Some(slot) if !literal.is_negated() => self.term.push(Node::Variable(slot)),
            _ => self.choice(literal, [Value::T, Value::NIL], Writer::constant),
        }
    }

    fn input_bit(&mut self, formal: u32, bit: usize) -> u32 {
        let bit = self.constant(Value::integer(bit));
        let word = self.term.push(Node::Variable(formal));
        self.call(Primitive::Logbitp, [bit, word])
    }

    /// The natural number with these bits. Joining halves keeps the work near linear in the width.
    fn word(&mut self, bits: &[Lit]) -> u32 {
        if let [bit] = bits {
            return self.choice(*bit, [1, 0].map(Value::integer), Writer::constant);
        }
        let (low, high) = bits.split_at(bits.len() / 2);
        let lower = self.word(low);
        let upper = self.word(high);
        let distance = self.constant(Value::integer(low.len()));
        let shifted = self.call(Primitive::Ash, [upper, distance]);
        self.call(Primitive::Logior, [lower, shifted])
    }

    /// One word, or the list of several, as `mv` makes it.
    fn values(&mut self, results: &[Vec<Lit>]) -> u32 {
        let mut words = Vec::new();
        for bits in results {
            words.push(self.word(bits));
        }
        if let [only] = words[..] {
            return only;
        }
        let mut list = self.constant(Value::NIL);
        for word in words.into_iter().rev() {
            list = self.call(Primitive::Cons, [word, list]);
        }
        list
    }
}

/// The port's own name, if ACL2 allows that for a variable. The other variables all have a hyphen.
fn own_formal(port: &str) -> Option<Symbol> {
    let name = port.to_ascii_uppercase();
    let is_plain = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    let symbol = definable(&name.form()).ok();
    symbol.filter(|symbol| is_plain && symbol.package() == b"ACL2" && name != "STATE")
}

fn arguments(netlist: &Netlist, connection: &Connection) -> Result<Vec<Argument>> {
    let mut arguments = Vec::new();
    let mut taken = Set::default();
    for (number, port) in connection.inputs.iter().enumerate() {
        let formal = match own_formal(&port.name) {
            Some(own) if !taken.contains(&own) => own,
            _ => definable(&format!("INPUT-{number}").form())?,
        };
        taken.insert(formal.clone());
        arguments.push(Argument {
            formal,
            bits: port.literals(),
        });
    }
    if !netlist.latches.is_empty() {
        arguments.push(Argument {
            formal: definable(&"CURRENT-STATE".form())?,
            bits: netlist
                .latches
                .iter()
                .map(|latch| Some(latch.current.literal))
                .collect(),
        });
    }
    Ok(arguments)
}

/// An input of the graph that no argument drives is false.
pub(super) fn define(name: Symbol, netlist: &Netlist, connection: &Connection) -> Result<Function> {
    let arguments = arguments(netlist, connection)?;
    let mut drivers = Map::default();
    for (formal, argument) in (0..).zip(&arguments) {
        for (bit, input) in argument.bits.iter().enumerate() {
            if let Some(input) = input {
                drivers.insert(input.node(), (formal, bit));
            }
        }
    }

    let results = connection.results();
    let needed = cone(&netlist.graph, results.concat());
    let mut writer = Writer {
        term: Term::default(),
        slots: vec![None; needed.len()],
    };
    let mut bound = Vec::new();
    for (node, gate) in netlist.graph.gates().iter().enumerate() {
        let value = match *gate {
            _ if !needed[node] => continue,
            Gate::False | Gate::Input(_) => match drivers.get(&node) {
                Some(&(formal, bit)) => writer.input_bit(formal, bit),
                None => continue,
            },
            Gate::And([a, b]) => writer.choice(a, [b, Lit::FALSE], Writer::boolean),
            Gate::Xor([Lit::FALSE, a, b]) => writer.choice(a, [!b, b], Writer::boolean),
            Gate::Ite([test, then, other]) => writer.choice(test, [then, other], Writer::boolean),
            Gate::Xor(_) | Gate::Majority(_) => unreachable!("no reader makes these gates"),
        };
        writer.slots[node] = Some((arguments.len() + bound.len()) as u32);
        bound.push(value);
    }
    let mut body = writer.values(&results);
    for (number, value) in bound.into_iter().enumerate().rev() {
        let variable = definable(&format!("W-{number}").form())?;
        body = writer.term.push(Node::Let(variable, [value, body]));
    }

    let definition = Definition {
        name,
        formals: arguments
            .into_iter()
            .map(|argument| argument.formal)
            .collect(),
        body: writer.term,
        memoized: false,
    };
    let clique = Clique::new(vec![definition]).map_err(|fault| Diagnostic::new(fault.0))?;
    Ok(clique.function(0).expect("the clique has one function"))
}
