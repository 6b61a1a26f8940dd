//! The ways to see a node as one gate on at most three nodes below it.

use glassbox_kernel::{Gate, Lit};

/// No more are kept for a node.
const MAX_CUTS: usize = 12;
/// Fills the places of a cut that has fewer than three leaves.
const UNUSED: u32 = u32::MAX;
/// The truth tables of three variables.
pub const VARIABLES: [u64; 3] = [0b1010_1010, 0b1100_1100, 0b1111_0000];

/// Nodes in increasing order, through which each path from some node to an input passes.
pub type Leaves = [u32; 3];

/// A node as a function of some leaves.
#[derive(Clone, Copy)]
pub struct Cut {
    pub leaves: Leaves,
    table: u8,
}

impl Cut {
    fn of_itself(node: usize) -> Cut {
        match node {
            0 => Cut {
                leaves: [UNUSED; 3],
                table: 0,
            },
            _ => Cut {
                leaves: [node as u32, UNUSED, UNUSED],
                table: VARIABLES[0] as u8,
            },
        }
    }

    /// Its table as a function of more leaves.
    fn table_on(&self, leaves: Leaves) -> u64 {
        let mut table = self.table;
        // Each leaf moves up to its place, past variables that the table does not depend on.
        for own in (0..2).rev() {
            if self.leaves[own] == UNUSED {
                continue;
            }
            let mut place = own;
            while leaves[place] != self.leaves[own] {
                table = match place {
                    0 => table & 0x99 | (table & 0x22) << 1 | (table & 0x44) >> 1,
                    _ => table & 0xC3 | (table & 0x0C) << 2 | (table & 0x30) >> 2,
                };
                place += 1;
            }
        }
        u64::from(table)
    }

    /// The XOR or the majority on all the leaves that has this function, if any does. With two leaves, the first
    /// operand is a constant.
    pub fn gate(&self) -> Option<Gate> {
        let [a, b, c] = self.leaves.map(|leaf| Lit(leaf.wrapping_mul(2)));
        let row = |row: u32| self.table >> row & 1 == 1;
        let operands = match self.leaves {
            [_, UNUSED, _] => return None,
            [_, _, UNUSED] => [Lit::FALSE, a, b],
            _ => [a, b, c],
        };
        let [first, second, third] = operands;
        match (first.is_constant(), self.table) {
            (true, 0x66 | 0x99) | (false, 0x96 | 0x69) => {
                Some(Gate::Xor([first ^ row(0), second, third]))
            }
            (true, table) if table.count_ones() % 4 == 2 => {
                let is_or = table.count_ones() == 6;
                let odd_row = (0..4).find(|&it| row(it) != is_or)?;
                let sign = |place: u32| (odd_row >> place & 1 == 1) == is_or;
                Some(Gate::Majority([first ^ is_or, a ^ sign(0), b ^ sign(1)]))
            }
            (true, _) => None,
            (false, table) => {
                const MAJORITIES: [u8; 8] = [0xE8, 0xD4, 0xB2, 0x71, 0x8E, 0x4D, 0x2B, 0x17];
                let signs = MAJORITIES.iter().position(|&it| it == table)?;
                let sign = |place: u32| signs >> place & 1 == 1;
                Some(Gate::Majority([a ^ sign(0), b ^ sign(1), c ^ sign(2)]))
            }
        }
    }
}

/// The leaves of both, if they are at most three.
fn union(x: Leaves, y: Leaves) -> Option<Leaves> {
    let next = |leaves: &Leaves, at: usize| leaves.get(at).copied().unwrap_or(UNUSED);
    let mut both = [UNUSED; 3];
    let (mut in_x, mut in_y) = (0, 0);
    for leaf in &mut both {
        let (of_x, of_y) = (next(&x, in_x), next(&y, in_y));
        *leaf = of_x.min(of_y);
        in_x += usize::from(of_x == *leaf);
        in_y += usize::from(of_y == *leaf);
    }
    (next(&x, in_x) == UNUSED && next(&y, in_y) == UNUSED).then_some(both)
}

/// The gate with three operands, of which the first may be a constant.
pub fn three_operands(gate: Gate) -> Gate {
    match gate {
        Gate::And([a, b]) => Gate::Majority([Lit::FALSE, a, b]),
        _ => gate,
    }
}

/// The gate's truth table, given that of each operand's node.
pub fn table_of(gate: Gate, operands: [u64; 3]) -> u64 {
    let mut places = 0..;
    let renumbered = gate.map(|it| Lit::of_node(places.next().unwrap_or(0)) ^ it.is_negated());
    renumbered.word(&[], &operands)
}

/// The cuts of each node.
pub struct Cuts {
    /// Those of a node start with the node itself, and then its operands.
    cuts: Vec<Cut>,
    /// Where those of each node start, and at the end how many there are.
    starts: Vec<usize>,
}

impl Cuts {
    /// A node that is not `wanted` has only itself for a cut.
    pub fn new(gates: &[Gate], wanted: &[bool]) -> Cuts {
        let mut all = Cuts {
            cuts: Vec::with_capacity(4 * gates.len()),
            starts: vec![0],
        };
        let mut own = Vec::new();
        for (node, &gate) in gates.iter().enumerate() {
            own.clear();
            own.push(Cut::of_itself(node));
            if wanted[node] {
                all.combine(three_operands(gate), &mut own);
            }
            all.cuts.extend(&own);
            all.starts.push(all.cuts.len());
        }
        all
    }

    pub fn of(&self, node: usize) -> &[Cut] {
        &self.cuts[self.starts[node]..self.starts[node + 1]]
    }

    /// Adds the cuts that one cut of each operand makes.
    fn combine(&self, gate: Gate, found: &mut Vec<Cut>) {
        let &[a, b, c] = gate.operands() else {
            return;
        };
        for x in self.of(a.node()) {
            for y in self.of(b.node()) {
                let Some(two) = union(x.leaves, y.leaves) else {
                    continue;
                };
                for z in self.of(c.node()) {
                    if let Some(leaves) = union(two, z.leaves)
                        && found.len() < MAX_CUTS
                        && found.iter().all(|cut| cut.leaves != leaves)
                    {
                        let tables = [x, y, z].map(|cut| cut.table_on(leaves));
                        let table = table_of(gate, tables) as u8;
                        found.push(Cut { leaves, table });
                    }
                }
            }
        }
    }
}
