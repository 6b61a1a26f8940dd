//! A design for all time: its properties, and the circuit with one notion of a cycle on which they are proved.
//!
//! 1. A reader gives `Hardware`: gates, registers and latches with their own clocks, and the events to look for.
//! 2. For an equivalence, `miter` joins two of those.
//! 3. `timing` says what a cycle is, and gives the [`Model`].

pub(crate) mod hardware;
mod miter;
mod of_aiger;
mod property;
mod request;
mod timing;

pub use property::{Goal, Property, Role, Wire};
pub use request::{Options, Source, equivalence, is_design, properties};
pub use timing::Reset;

use crate::files::SourceFile;
use crate::netlist::Unknown;
use glassbox_kernel::{Graph, Lit};

#[derive(Clone, Copy, Debug)]
pub struct StateBit {
    /// The input of the graph that has its value in this cycle.
    pub current: Lit,
    pub next: Lit,
    /// With none, it starts at either value.
    pub start: Option<bool>,
}

/// What one cycle of a model stands for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Timing {
    /// A period of the one clock, if there is a port for it. The clock's edge ends the cycle.
    Cycles(Option<Clock>),
    /// A change of any inputs, and all that follows from it. The ports with these names change first.
    Steps { clocks: Vec<String> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clock {
    pub name: String,
    pub falling_edge: bool,
}

/// A *run* starts the state as it says, and makes `assumed` true in each of its cycles.
#[derive(Debug)]
#[non_exhaustive]
pub struct Model {
    /// Each of its inputs is one of `inputs`, or the `current` of one bit of `state`.
    pub graph: Graph,
    pub inputs: Vec<Lit>,
    pub state: Vec<StateBit>,
    pub assumed: Lit,
    pub properties: Vec<Property>,
    pub timing: Timing,
    /// The design's own signals, for a trace to show.
    pub wires: Vec<Wire>,
    /// The inputs that stand for an `x` or an undriven wire.
    pub unknowns: Vec<Unknown>,
    /// For an equivalence, the positions of the bits of `state` that have one name and one start. It is only a hint.
    pub namesakes: Option<Vec<[usize; 2]>>,
    pub origin: Origin,
}

/// What a model was read from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Origin {
    /// One for each side. An AIGER file has none.
    pub tops: Vec<Option<Instance>>,
    pub files: Vec<SourceFile>,
    /// The outside program that read them, with its version.
    pub reader: Option<String>,
    pub warnings: Vec<String>,
}

/// A top module, as a test bench would instantiate it.
#[derive(Clone, Debug)]
pub struct Instance {
    pub module: String,
    /// Each value is a literal of Verilog.
    pub parameters: Vec<(String, String)>,
}

/// What a literal becomes, given what each node does.
pub(crate) fn image(nodes: &[Lit], literal: Lit) -> Lit {
    nodes[literal.node()] ^ literal.is_negated()
}

/// Adds the gates of `from` to `to`. The entries of `nodes` for the inputs are given, and the others are filled in.
fn copy_gates(from: &Graph, to: &mut Graph, nodes: &mut [Lit]) {
    to.reserve(from.gates().len());
    for (node, gate) in from.gates().iter().enumerate() {
        if !gate.operands().is_empty() {
            nodes[node] = to.add(gate.map(|operand| image(nodes, operand)));
        }
    }
}
