//! Shows the function of a circuit by its ports, since nobody can read its gates.
//!
//! Such a function binds each input bit to a `logbitp` and each gate to an `if`, and joins the output bits into words.
//! All but the names of the ports is read from the definition itself.

use crate::layout::shown;
use crate::words::{counted, name_line};
use glassbox_kernel::{Callee, Clique, Definition, Node, Primitive, Term, Value};
use glassbox_prover::store::{PortLabel, PortLabels};

/// A gate is a choice between literals, and a negated literal is a choice too.
const DEEPEST_GATE: usize = 3;
/// A word is joined by halves.
const DEEPEST_WORD: usize = 40;

/// A line of the table of ports.
pub struct PortLine {
    /// `input`, `output`, `register` or `clock`.
    pub role: &'static str,
    pub name: String,
    pub width: String,
    /// Where the function has it.
    pub place: String,
}

pub struct Outline {
    pub gates: usize,
    /// For each formal, its name, and one more than the highest bit of it that is read.
    arguments: Vec<(String, usize)>,
    /// The width of each result.
    results: Vec<usize>,
}

fn call(term: &Term, node: u32, primitive: Primitive) -> Option<[u32; 2]> {
    match term.node(node) {
        Node::Call(Callee::Primitive(it), arguments) if *it == primitive => {
            arguments[..].try_into().ok()
        }
        _ => None,
    }
}

fn natural(term: &Term, node: u32) -> Option<usize> {
    let Node::Constant(value) = term.node(node) else {
        return None;
    };
    Some(u32::try_from(value.as_integer()?).ok()? as usize)
}

/// The bit and the variable of a `logbitp`.
fn input_bit(term: &Term, node: u32) -> Option<(usize, usize)> {
    let [bit, word] = call(term, node, Primitive::Logbitp)?;
    let Node::Variable(slot) = term.node(word) else {
        return None;
    };
    Some((natural(term, bit)?, *slot as usize))
}

/// Whether it is made of `if`, `T`, `NIL` and the variables that follow the formals.
fn is_gate(definition: &Definition, node: u32, depth: usize) -> bool {
    match definition.body.node(node) {
        Node::Constant(value) => *value == Value::T || value.is_nil(),
        Node::Variable(slot) => *slot as usize >= definition.formals.len(),
        Node::If(parts) if depth < DEEPEST_GATE => parts
            .iter()
            .all(|&part| is_gate(definition, part, depth + 1)),
        _ => false,
    }
}

fn word_width(definition: &Definition, node: u32, depth: usize) -> Option<usize> {
    let term = &definition.body;
    let is_bit = |node| matches!(natural(term, node), Some(0 | 1));
    if let Node::If([test, then, other]) = *term.node(node) {
        return (is_gate(definition, test, 0) && is_bit(then) && is_bit(other)).then_some(1);
    }
    if is_bit(node) {
        return Some(1);
    }
    if depth == DEEPEST_WORD {
        return None;
    }
    let [low, shifted] = call(term, node, Primitive::Logior)?;
    let [high, shift] = call(term, shifted, Primitive::Ash)?;
    let low_width = word_width(definition, low, depth + 1)?;
    if natural(term, shift)? != low_width {
        return None;
    }
    Some(low_width + word_width(definition, high, depth + 1)?)
}

/// Of one word, or of a list of words.
fn result_widths(definition: &Definition, mut node: u32) -> Option<Vec<usize>> {
    let mut widths = Vec::new();
    while let Some([word, rest]) = call(&definition.body, node, Primitive::Cons) {
        widths.push(word_width(definition, word, 0)?);
        node = rest;
    }
    if widths.is_empty() {
        return Some(vec![word_width(definition, node, 0)?]);
    }
    (*definition.body.node(node) == Node::Constant(Value::NIL)).then_some(widths)
}

impl Outline {
    /// `None` unless the clique is the function of a circuit, and nothing else.
    pub fn of(clique: &Clique) -> Option<Outline> {
        let [definition] = clique.definitions() else {
            return None;
        };
        let term = &definition.body;
        let name = |formal| shown(&Value::Symbol(formal), usize::MAX);
        let formals = definition.formals.iter().cloned();
        let mut arguments: Vec<_> = formals.map(|formal| (name(formal), 0)).collect();
        let mut gates = 0;
        let mut node = term.root();
        while let Node::Let(wire, [value, rest]) = term.node(node) {
            if !wire.name().starts_with(b"W-") {
                return None;
            } else if let Some((bit, formal)) = input_bit(term, *value) {
                let (_, width) = arguments.get_mut(formal)?;
                *width = (bit + 1).max(*width);
            } else if is_gate(definition, *value, 0) {
                gates += 1;
            } else {
                return None;
            }
            node = *rest;
        }
        if node == term.root() {
            return None;
        }
        Some(Outline {
            gates,
            arguments,
            results: result_widths(definition, node)?,
        })
    }

    /// Its name and its formals, as a call.
    pub fn signature(&self, name: &Value) -> String {
        let mut words = vec![shown(name, usize::MAX)];
        words.extend(self.arguments.iter().map(|(formal, _)| formal.clone()));
        format!("({})", words.join(" "))
    }

    /// Labels that do not fit the definition are passed over.
    pub fn ports(&self, labels: Option<&PortLabels>) -> Vec<PortLine> {
        match labels {
            Some(labels) if self.fits(labels) => self.labelled_ports(labels),
            _ => self.bare_ports(),
        }
    }

    fn fits(&self, labels: &PortLabels) -> bool {
        let widths = |ports: &[PortLabel]| ports.iter().map(|it| it.width).collect::<Vec<_>>();
        let mut inputs = widths(&labels.inputs);
        let mut outputs = widths(&labels.outputs);
        if !labels.registers.is_empty() {
            let state = widths(&labels.registers).into_iter();
            let state = state.fold(0, usize::saturating_add);
            inputs.push(state);
            outputs.push(state);
        }
        let mut pairs = self.arguments.iter().zip(&inputs);
        outputs == self.results
            && inputs.len() == self.arguments.len()
            && pairs.all(|((_, read), width)| read <= width)
    }

    fn result_place(&self, index: usize) -> String {
        match self.results.len() {
            1 => "the result".into(),
            _ => format!("result {index}"),
        }
    }

    fn labelled_ports(&self, labels: &PortLabels) -> Vec<PortLine> {
        let line = |role, port: &PortLabel, place| PortLine {
            role,
            name: name_line(&port.name),
            width: counted(port.width, "bit"),
            place,
        };
        let mut lines = Vec::new();
        for (port, (formal, _)) in labels.inputs.iter().zip(&self.arguments) {
            lines.push(line("input", port, format!("argument {formal}")));
        }
        for (index, port) in labels.outputs.iter().enumerate() {
            lines.push(line("output", port, self.result_place(index)));
        }
        let mut low = 0;
        for port in &labels.registers {
            let place = format!("the last argument and result, from bit {low}");
            lines.push(line("register", port, place));
            low += port.width;
        }
        if let Some(clock) = &labels.clock {
            lines.push(PortLine {
                role: "clock",
                name: name_line(clock),
                width: counted(1, "bit"),
                place: "a call is one cycle".into(),
            });
        }
        lines
    }

    fn bare_ports(&self) -> Vec<PortLine> {
        let inputs = self.arguments.iter().map(|(formal, read)| PortLine {
            role: "input",
            name: formal.clone(),
            width: format!("{} read", counted(*read, "bit")),
            place: format!("argument {formal}"),
        });
        let outputs = self
            .results
            .iter()
            .enumerate()
            .map(|(index, width)| PortLine {
                role: "output",
                name: "?".into(),
                width: counted(*width, "bit"),
                place: self.result_place(index),
            });
        inputs.chain(outputs).collect()
    }
}
