//! Evidence that the literals of a goal cannot all hold. docs/evidence.md says how each kind is checked.

use crate::{Stored, codec};
use glassbox_kernel::{Gate, Lit};

/// Nodes and inputs are numbered as in the goal that the evidence is for.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Evidence {
    /// A refutation of the goal's clauses.
    Resolution(Vec<u8>),
    /// The goal's BDD is false. `order` lists the inputs from the top down, and `care` lists the positions of those
    /// literals of the goal that constrain the inputs.
    Bdd { order: Vec<u32>, care: Vec<u32> },
    /// No row of the goal's truth table holds. `order` lists the inputs, the one that changes fastest first.
    Table { order: Vec<u32> },
    /// With `gates` added to the graph, the goal fails where the literal of a case holds, and where none does.
    Split {
        gates: Vec<Gate>,
        cases: Vec<(Lit, Box<Evidence>)>,
        rest: Box<Evidence>,
    },
    /// No pair differs, and the goal fails with the second literal of each pair in place of the first.
    Merge {
        pairs: Vec<(Lit, Lit)>,
        equal: Box<Evidence>,
        rest: Box<Evidence>,
    },
    /// The goal fails even with a fresh input in place of each of these nodes.
    Cut {
        nodes: Vec<u32>,
        rest: Box<Evidence>,
    },
    /// As a merge, but the pairs are the bits of two words, lowest first, whose difference rewrites to zero.
    Algebra {
        pairs: Vec<(Lit, Lit)>,
        rest: Box<Evidence>,
    },
    /// The goal fails in a new graph on the same inputs, where its literals are `literals`. Each of `nodes` is a gate,
    /// which may name a literal of the goal that it equals. `equal` shows those claims that no small table does.
    Redraw {
        nodes: Vec<(Gate, Option<Lit>)>,
        literals: Vec<Lit>,
        equal: Box<Evidence>,
        rest: Box<Evidence>,
    },
}

impl Stored for Evidence {
    const KIND: u8 = b'E';

    fn needs_format_2(&self) -> bool {
        match self {
            Evidence::Resolution(_) | Evidence::Bdd { .. } | Evidence::Table { .. } => false,
            Evidence::Split { cases, rest, .. } => {
                cases.iter().any(|(_, case)| case.needs_format_2()) || rest.needs_format_2()
            }
            Evidence::Merge { equal, rest, .. } => equal.needs_format_2() || rest.needs_format_2(),
            Evidence::Cut { rest, .. } | Evidence::Algebra { rest, .. } => rest.needs_format_2(),
            Evidence::Redraw { .. } => true,
        }
    }
}

codec!(enum Evidence {
    0 Resolution(proof),
    1 Bdd { order, care },
    2 Table { order },
    3 Split { gates, cases, rest },
    4 Merge { pairs, equal, rest },
    5 Cut { nodes, rest },
    6 Algebra { pairs, rest },
    7 Redraw { nodes, literals, equal, rest },
});
