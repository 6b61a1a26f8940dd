//! A circuit as gates, latches and named signals, whichever format it was read from.

use glassbox_kernel::{Graph, Lit};

/// The most inputs and latches that a circuit may have, and the most bits in a port.
pub(super) const MAX_WIDTH: usize = 1 << 20;

/// One bit of a bus, or with no index a signal that stands alone.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Name {
    pub bus: String,
    pub index: Option<i64>,
}

#[derive(Debug)]
pub(super) struct Signal {
    pub literal: Lit,
    pub names: Vec<Name>,
    /// Its section and its place there, as an AIGER symbol table would give them: `('o', 3)`.
    pub position: (char, usize),
}

#[derive(Debug)]
pub(super) struct Latch {
    pub current: Signal,
    pub next: Lit,
    pub reset: Option<bool>,
}

#[derive(Debug, Default)]
pub(super) struct Netlist {
    /// It has no majority gates, and each XOR has two operands. Its inputs are the circuit's and its latches.
    pub graph: Graph,
    pub inputs: Vec<Signal>,
    pub latches: Vec<Latch>,
    /// Bad-state properties and invariant constraints are among them.
    pub outputs: Vec<Signal>,
    /// If the format tells: the input that clocks the latches, and whether it does so as it falls.
    pub clock: Option<(Lit, bool)>,
}

impl Name {
    pub fn parse(text: &str) -> Name {
        let indexed = || {
            let (bus, index) = text.strip_suffix(']')?.rsplit_once('[')?;
            Some(Name {
                bus: bus.into(),
                index: Some(index.parse::<i32>().ok()?.into()),
            })
        };
        indexed().unwrap_or_else(|| Name {
            bus: text.into(),
            index: None,
        })
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.bus)?;
        self.index.map_or(Ok(()), |index| write!(f, "[{index}]"))
    }
}

impl std::fmt::Display for Signal {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.names.first() {
            Some(name) => name.fmt(f),
            None => write!(f, "{}{}", self.position.0, self.position.1),
        }
    }
}

/// For each node of a graph, whether one of these literals depends on it.
pub(super) fn cone(graph: &Graph, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
    let mut needed = vec![false; graph.gates().len()];
    roots
        .into_iter()
        .for_each(|root| needed[root.node()] = true);
    for (node, gate) in graph.gates().iter().enumerate().rev() {
        if needed[node] {
            gate.operands()
                .iter()
                .for_each(|operand| needed[operand.node()] = true);
        }
    }
    needed
}

/// Sorts wires, which are numbered with few gaps, so that each comes after those that it is computed from.
#[derive(Default)]
pub(super) struct Sorter {
    pub sorted: Vec<u32>,
    /// By wire: false if it still waits for its operands, and none if it has not been met.
    finished: Vec<Option<bool>>,
}

impl Sorter {
    /// Adds a wire and all that it needs. An error is a wire that depends on itself.
    pub fn add<I: Iterator<Item = u32>>(
        &mut self,
        root: u32,
        operands: impl Fn(u32) -> I,
    ) -> Result<(), u32> {
        let (mut path, mut next) = (Vec::new(), Some(root));
        loop {
            match next.map(|wire| (wire, self.finished.get(wire as usize).copied().flatten())) {
                Some((wire, Some(false))) => return Err(wire),
                Some((wire, None)) => {
                    self.finished
                        .resize(self.finished.len().max(wire as usize + 1), None);
                    self.finished[wire as usize] = Some(false);
                    path.push((wire, operands(wire)));
                }
                _ => {}
            }
            let Some((wire, waiting)) = path.last_mut() else {
                return Ok(());
            };
            next = waiting.next();
            if next.is_none() {
                self.finished[*wire as usize] = Some(true);
                self.sorted.push(*wire);
                path.pop();
            }
        }
    }
}
