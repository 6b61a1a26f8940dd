//! The check of table evidence: evaluates a goal on every assignment.
//!
//! Each *row* of the table is an assignment: the input at position `p` of the order takes bit `p` of the row's number.
//! A *block* is 1,024 rows in a row, which are evaluated at once, one in each bit of some machine words.

use super::fault::Fault;
use super::goal::{Goal, all};
use super::threads::Threads;
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit};
use std::array::from_fn;
use std::cmp::Reverse;

/// The first inputs of the order vary within a block. The others are the bits of the block's number.
pub const BLOCK_INPUTS: u32 = 10;
const WORDS: usize = (1 << BLOCK_INPUTS) / 64;
const MAX_INPUTS: usize = 48;

/// The values of one node in the rows of a block.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block([u64; WORDS]);

/// Table: the literals cannot all hold if their conjunction is false in every row.
pub(super) fn check(
    goal: &Goal,
    order: &[u32],
    threads: &Threads,
    budget: &Budget,
) -> Result<(), Fault> {
    let positions = goal.positions(order)?;
    if positions.len() > MAX_INPUTS {
        return Err(Halt::Size.into());
    }
    let table = Table::new(goal, positions);
    if table.steps.len() > 1 << 16 {
        budget.reserve((table.steps.len() * size_of::<Block>()) as u64)?;
    }

    // The blocks are dealt out in up to 64 equal runs, of at least 512 blocks if there are several runs.
    let blocks: u64 = 1 << table.starts.len();
    let runs = (blocks / 512).clamp(1, 64);
    let length = blocks / runs;
    threads.share(runs as usize, |run| {
        table.check_run(run as u64 * length, length, budget)
    })
}

/// A goal's gates, arranged so that each is evaluated again only when an input of it has changed.
struct Table {
    /// The position of each input in the order.
    positions: Vec<u32>,
    /// Each node with its gate. Operands come before their gate, and the nodes that change least often come first.
    steps: Vec<(usize, Gate)>,
    /// For each bit of a block's number, the first step that depends on that bit or a lower one.
    starts: Vec<usize>,
    /// The conjunction of the goal's literals.
    root: Lit,
}

impl Table {
    fn new(goal: &Goal, positions: Vec<u32>) -> Table {
        let mut graph = goal.graph.clone();
        let root = all(&mut graph, &goal.literals);
        let lowest = lowest_bits(&graph, &positions);

        // A gate's lowest bit is no higher than its operands', and the sort is stable. So operands still come first.
        let mut steps: Vec<(usize, Gate)> = graph.gates().iter().copied().enumerate().collect();
        steps.sort_by_key(|&(node, _)| Reverse(lowest[node]));

        let bits = (positions.len() as u32).saturating_sub(BLOCK_INPUTS);
        let start = |bit| steps.partition_point(|&(node, _)| lowest[node] > bit);
        let starts = (0..bits).map(start).collect();
        Table {
            positions,
            steps,
            starts,
            root,
        }
    }

    /// Checks `length` blocks from the `first`. The length is a power of two, and `first` is a multiple of it.
    fn check_run(&self, first: u64, length: u64, budget: &Budget) -> Result<(), Fault> {
        let mut values = vec![Block([0; WORDS]); self.steps.len()];
        for block in first..first + length {
            if block % 16 == 0 {
                budget.check()?;
            }
            // Counting up to this number changed its lowest set bit and those below, and no others.
            let start = if block == first {
                0
            } else {
                self.starts[block.trailing_zeros() as usize]
            };
            let first_row = block << BLOCK_INPUTS;
            for &(node, gate) in &self.steps[start..] {
                values[node].0 = self.evaluate(gate, &values, first_row);
            }
            if let Some(offset) = first_true_row(&values, self.root) {
                return Err(Fault::Satisfiable(self.assignment(first_row + offset)));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn evaluate(&self, gate: Gate, values: &[Block], first_row: u64) -> [u64; WORDS] {
        match gate {
            Gate::False => [0; WORDS],
            Gate::Input(input) => {
                let position = self.positions[input as usize];
                from_fn(|word| column(position, first_row + 64 * word as u64))
            }
            Gate::And([a, b]) => apply(values, [a, b, b], |a, b, _| a & b),
            Gate::Xor(operands) => apply(values, operands, |a, b, c| a ^ b ^ c),
            Gate::Majority(operands) => apply(values, operands, |a, b, c| (a & b) | (c & (a | b))),
            Gate::Ite(operands) => apply(values, operands, |a, b, c| (a & b) | (!a & c)),
        }
    }

    /// The value of each input in a row.
    fn assignment(&self, row: u64) -> Vec<bool> {
        let bit = |&position: &u32| (row >> position) & 1 == 1;
        self.positions.iter().map(bit).collect()
    }
}

/// For each node, the lowest bit of a block's number that it depends on, or `u32::MAX` if it is the same in all blocks.
fn lowest_bits(graph: &Graph, positions: &[u32]) -> Vec<u32> {
    let mut lowest: Vec<u32> = Vec::new();
    for gate in graph.gates() {
        let bit = match *gate {
            Gate::Input(input) => positions[input as usize].checked_sub(BLOCK_INPUTS),
            _ => gate.operands().iter().map(|it| lowest[it.node()]).min(),
        };
        lowest.push(bit.unwrap_or(u32::MAX));
    }
    lowest
}

fn all_bits(bit: bool) -> u64 {
    if bit { u64::MAX } else { 0 }
}

/// The values of the input at this position in 64 rows, from one whose number is a multiple of 64.
fn column(position: u32, first_row: u64) -> u64 {
    match position {
        0 => 0xAAAA_AAAA_AAAA_AAAA,
        1 => 0xCCCC_CCCC_CCCC_CCCC,
        2 => 0xF0F0_F0F0_F0F0_F0F0,
        3 => 0xFF00_FF00_FF00_FF00,
        4 => 0xFFFF_0000_FFFF_0000,
        5 => 0xFFFF_FFFF_0000_0000,
        _ => all_bits((first_row >> position) & 1 == 1),
    }
}

/// A bitwise function of three literals, in the rows of a block.
#[inline(always)]
fn apply(
    values: &[Block],
    operands: [Lit; 3],
    function: impl Fn(u64, u64, u64) -> u64,
) -> [u64; WORDS] {
    let read = |literal: Lit| (&values[literal.node()].0, all_bits(literal.is_negated()));
    let (a, flip_a) = read(operands[0]);
    let (b, flip_b) = read(operands[1]);
    let (c, flip_c) = read(operands[2]);
    from_fn(|word| function(a[word] ^ flip_a, b[word] ^ flip_b, c[word] ^ flip_c))
}

/// The first row of a block in which the literal is true, counted from the block's start.
fn first_true_row(values: &[Block], literal: Lit) -> Option<u64> {
    for (word, node_rows) in values[literal.node()].0.iter().enumerate() {
        let rows = node_rows ^ all_bits(literal.is_negated());
        if rows != 0 {
            return Some(64 * word as u64 + u64::from(rows.trailing_zeros()));
        }
    }
    None
}
