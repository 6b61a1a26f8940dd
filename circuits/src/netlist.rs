//! A circuit as gates, latches and named signals, whichever format it was read from.

use crate::error::{Result, fail};
use crate::files::SourceFile;
use glassbox_kernel::{Graph, Lit};
use serde::{Deserialize, Serialize};

/// The most inputs and latches that a circuit may have, and the most bits in a port.
pub(crate) const MAX_WIDTH: usize = 1 << 20;

/// How a literal is written to the cache.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Lit")]
struct StoredLit(u32);

/// One bit of a bus, or with no index a signal that stands alone.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Name {
    pub bus: String,
    pub index: Option<i64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Signal {
    #[serde(with = "StoredLit")]
    pub literal: Lit,
    pub names: Vec<Name>,
    /// Its section and its place there, as an AIGER symbol table would give them: `('o', 3)`.
    pub position: (char, usize),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Latch {
    pub current: Signal,
    #[serde(with = "StoredLit")]
    pub next: Lit,
    /// Its first value, if that is defined.
    pub reset: Option<bool>,
}

/// An input of the graph that stands for an `x`, a `z` or an undriven wire.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Unknown {
    #[serde(with = "StoredLit")]
    pub literal: Lit,
    /// The subject of a sentence.
    pub description: String,
}

#[derive(Clone, Debug, Default)]
pub struct Netlist {
    /// It has no majority gates, and each XOR has two operands. Its inputs are the circuit's, its latches and its
    /// unknown bits.
    pub graph: Graph,
    pub inputs: Vec<Signal>,
    pub latches: Vec<Latch>,
    /// Bad-state properties and invariant constraints are among them.
    pub outputs: Vec<Signal>,
    pub unknowns: Vec<Unknown>,
    /// If the format tells: the input that clocks the latches, and whether it does so as it falls.
    pub clock: Option<(Lit, bool)>,
}

/// A netlist, and what it was read from.
#[derive(Debug)]
#[non_exhaustive]
pub struct Reading {
    pub netlist: Netlist,
    pub files: Vec<SourceFile>,
    /// The outside program that read them, with its version.
    pub reader: Option<String>,
    /// Each begins with its place.
    pub warnings: Vec<String>,
}

impl Name {
    pub(crate) fn parse(text: &str) -> Name {
        let parts = text
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['));
        if let Some((bus, index)) = parts
            && let Ok(index) = index.parse::<i32>()
        {
            return Name {
                bus: bus.into(),
                index: Some(index.into()),
            };
        }
        Name {
            bus: text.into(),
            index: None,
        }
    }
}

impl std::fmt::Display for Name {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.index {
            Some(index) => write!(f, "{}[{index}]", self.bus),
            None => f.write_str(&self.bus),
        }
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

impl Netlist {
    /// Makes the unknown bits an input bus of this name.
    pub fn expose_unknowns(&mut self, bus: &str) -> Result<()> {
        let mut names = self.inputs.iter().flat_map(|input| &input.names);
        if names.any(|name| name.bus == bus) {
            fail!(":UNKNOWN needs a new name, and {bus} is an input already");
        }
        if self.unknowns.is_empty() {
            fail!("the module has no x, z or undriven bits for :UNKNOWN to name");
        }
        for (index, unknown) in (0..).zip(std::mem::take(&mut self.unknowns)) {
            let name = Name {
                bus: bus.into(),
                index: Some(index),
            };
            self.inputs.push(Signal {
                literal: unknown.literal,
                names: vec![name],
                position: ('i', self.inputs.len()),
            });
        }
        Ok(())
    }

    /// Whether the two have the very same gates and signals.
    pub(crate) fn is_identical(&self, other: &Netlist) -> bool {
        self.graph.gates() == other.graph.gates()
            && self.inputs == other.inputs
            && self.latches == other.latches
            && self.outputs == other.outputs
            && self.clock == other.clock
    }
}

/// For each node of a graph, whether one of these literals depends on it.
pub fn cone(graph: &Graph, roots: impl IntoIterator<Item = Lit>) -> Vec<bool> {
    let mut needed = vec![false; graph.gates().len()];
    for root in roots {
        needed[root.node()] = true;
    }
    for (node, gate) in graph.gates().iter().enumerate().rev() {
        if needed[node] {
            for operand in gate.operands() {
                needed[operand.node()] = true;
            }
        }
    }
    needed
}
