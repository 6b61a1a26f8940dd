//! Puts a ripple of carries in the place of each faster adder, whose polynomials would be huge.
//!
//! It knows no kind of adder: a chain is followed from each carry that enters no full adder. That a node equals a gate
//! of the ripple is a guess, to be proved later.

use super::adders::{Netlist, Role, buffer, operand_nodes};
use super::chains::{Chain, Column, Finder, in_all_signs};
use super::signatures::{Freedom, Signatures};
use crate::structure::{cone, supports};
use fastrand::Rng;
use glassbox_kernel::{Gate, Graph, Lit, Set};
use std::cmp::Reverse;

/// A node on fewer inputs is not taken for the sum of a fast adder, unless it is an XOR with the carry.
const MIN_SUM_INPUTS: u32 = 8;
/// A ripple stays only if so many nodes that are no part of an adder are no longer needed.
const MIN_GAIN: usize = 4;
/// A sum of more gates than this is replaced.
const MAX_SUM_GATES: usize = 12;
/// How many ripples may be tried in vain.
const MAX_FAILURES: usize = 8;

/// What the guesses must hold for.
#[derive(Clone, Copy)]
pub enum Guessing {
    /// Any values of the bits that adders take in. That rules out most equalities that hold only because a product
    /// has a bound, which would be hard to prove.
    Locally,
    /// Any values of the inputs.
    Globally,
}

/// `bits` are those of the words that are compared, and `lessons` are assignments that have shown a guess wrong.
pub fn add_ripples(
    netlist: &mut Netlist,
    graph: &Graph,
    bits: &[Lit],
    guessing: Guessing,
    lessons: &[Vec<bool>],
    random: &mut Rng,
) {
    let mut uses = netlist.uses(bits);
    let is_wide = |support: u128| support.count_ones() >= MIN_SUM_INPUTS;
    let wide: Vec<bool> = supports(graph).into_iter().map(is_wide).collect();
    let is_fast = |node: usize| uses[node] > 0 && wide[node] && netlist.roles[node] == Role::None;
    if (0..uses.len()).filter(|&node| is_fast(node)).count() < MIN_GAIN {
        return;
    }

    let entries = adders_entered(netlist, &uses);
    let freedom = |node: usize| match guessing {
        Guessing::Locally => freedom(netlist, node, &uses, &entries, wide[node]),
        Guessing::Globally => Freedom::Never,
    };
    let freedoms: Vec<Freedom> = (0..uses.len()).map(freedom).collect();
    let wanted = cone(graph, bits.iter().copied());
    let signatures = Signatures::new(&netlist.gates, &wanted, &freedoms, lessons, random);

    let mut finder = Finder::new(netlist, bits, &uses, &wide, &signatures);
    let mut chains = Vec::new();
    for (node, entries) in entries.iter().enumerate() {
        if uses[node] > 0 && netlist.roles[node] == Role::Carry && entries.full == 0 {
            chains.push(finder.follow(Lit::of_node(node)));
        }
    }
    chains.sort_by_key(|chain| Reverse(chain.columns.len()));

    let mut is_replaced = vec![false; uses.len()];
    let mut failures = 0;
    for chain in chains {
        let mut likenesses = likenesses(&chain, &signatures);
        likenesses.retain(|it| uses[it.literal.node()] > 0 && !is_replaced[it.literal.node()]);
        let is_unknown = |it: &&Likeness| netlist.roles[it.literal.node()] == Role::None;
        if likenesses.iter().filter(is_unknown).count() < 2 || failures > MAX_FAILURES {
            continue;
        }
        retain_dependent(&mut likenesses, &chain, graph);
        let old_gates = netlist.gates.clone();
        install(&chain, &likenesses, netlist);
        let new_uses = netlist.uses(bits);
        let is_gone = |node: &usize| uses[*node] > 0 && new_uses[*node] == 0;
        let gone = (0..wide.len()).filter(is_gone);
        let gain = gone
            .filter(|&node| netlist.roles[node] == Role::None)
            .count();
        if gain < MIN_GAIN {
            netlist.gates = old_gates;
            failures += 1;
            continue;
        }
        uses = new_uses;
        for likeness in likenesses {
            is_replaced[likeness.literal.node()] = true;
        }
    }
}

/// A node may be free unless it could be a carry that other gates look ahead of.
fn freedom(
    netlist: &Netlist,
    node: usize,
    uses: &[u32],
    entries: &[Entries],
    is_wide: bool,
) -> Freedom {
    let enters_one_adder =
        |node: usize| uses[node] == 2 && entries[node].full + entries[node].half == 1;
    match netlist.roles[node] {
        Role::Sum if enters_one_adder(node) => Freedom::Always,
        Role::None if enters_one_adder(node) && !is_wide => Freedom::Always,
        // The carry out of a long run of half adders is too seldom set to be seen.
        Role::Carry => match netlist.gates[node].operands() {
            [first, x, y]
                if first.is_constant()
                    && enters_one_adder(x.node())
                    && enters_one_adder(y.node()) =>
            {
                Freedom::IfRare
            }
            _ => Freedom::Never,
        },
        _ => Freedom::Never,
    }
}

/// How many adders of each kind a node enters.
#[derive(Clone, Default)]
struct Entries {
    full: u32,
    half: u32,
}

fn adders_entered(netlist: &Netlist, uses: &[u32]) -> Vec<Entries> {
    let mut entries = vec![Entries::default(); uses.len()];
    for (node, gate) in netlist.gates.iter().enumerate() {
        if uses[node] > 0 && netlist.roles[node] == Role::Carry {
            let is_half = gate.operands()[0].is_constant();
            for operand in gate.operands() {
                entries[operand.node()].half += u32::from(is_half);
                entries[operand.node()].full += u32::from(!is_half);
            }
        }
    }
    entries
}

/// A node that looks like what comes out of a column of a chain.
struct Likeness {
    literal: Lit,
    place: usize,
    output: Output,
}

#[derive(Clone, Copy, PartialEq)]
enum Output {
    Sum,
    /// The majority of the carry in and these. At the top of a chain, other signs than the chain's may be right.
    Carry(Column),
}

/// The nodes that look like the chain's sums and carries, from the lowest column up.
fn likenesses(chain: &Chain, signatures: &Signatures) -> Vec<Likeness> {
    let mut found = Vec::new();
    let mut carry = signatures.of(chain.carry_in);
    // A node that is later than all the operands is not below any of them.
    let mut latest = chain.carry_in.node();
    for (place, &column) in chain.columns.iter().enumerate() {
        latest = latest.max(column[0].node()).max(column[1].node());
        let carry_out = |[x, y]: Column| carry.majority(signatures.of(x), signatures.of(y));
        let sum = carry
            .xor(signatures.of(column[0]))
            .xor(signatures.of(column[1]));
        let carries = in_all_signs(column).map(|signed| (carry_out(signed), Output::Carry(signed)));
        for (signature, output) in [(sum, Output::Sum)].into_iter().chain(carries) {
            let likes = signatures.like(signature).filter(|it| it.node() > latest);
            found.extend(likes.map(|literal| Likeness {
                literal,
                place,
                output,
            }));
        }
        carry = carries[0].0;
    }
    found
}

/// Keeps the nodes that depend on most of the columns up to their own. The other side of the comparison may have the
/// same sums.
fn retain_dependent(likenesses: &mut Vec<Likeness>, chain: &Chain, graph: &Graph) {
    // For each node, the columns that it depends on, as bits modulo 64.
    let mut below = vec![0_u64; graph.gates().len()];
    for (place, [_, later]) in chain.columns.iter().enumerate() {
        below[later.node()] |= 1 << (place % 64);
    }
    let first = chain.columns.iter().map(|[_, later]| later.node()).min();
    let last = likenesses.iter().map(|it| it.literal.node()).max();
    for node in first.unwrap_or(0)..=last.unwrap_or(0) {
        for operand in graph.gates()[node].operands() {
            below[node] |= below[operand.node()];
        }
    }
    likenesses.retain(|it| 2 * below[it.literal.node()].count_ones() as usize > it.place.min(63));
}

/// Builds the chain's ripple, and gives its gates to the nodes that look like its carries and sums.
///
/// A sum keeps its own gates if they lead straight to the ripple. That leaves less to be guessed wrong.
fn install(chain: &Chain, likenesses: &[Likeness], netlist: &mut Netlist) {
    let mut carries = vec![chain.carry_in];
    let mut of_ripple = Set::from_iter([0, chain.carry_in.node()]);
    let mut rest = likenesses;
    for (place, &column) in chain.columns.iter().enumerate() {
        let (own, later) = rest.split_at(rest.partition_point(|it| it.place == place));
        rest = later;
        of_ripple.extend(column.map(Lit::node));
        // The top two bits of a signed product seldom differ, so a sum can look like a carry.
        for sum in own.iter().filter(|it| it.output == Output::Sum) {
            if leads_straight_to(&of_ripple, sum.literal, netlist) {
                of_ripple.insert(sum.literal.node());
            }
        }
        for signed in in_all_signs(column) {
            let likes = own.iter().filter(|it| it.output == Output::Carry(signed));
            let likes: Vec<Lit> = likes.map(|it| it.literal).collect();
            let gate = Gate::Majority([signed[0], signed[1], carries[place]]);
            let has_gate =
                |it: &&Lit| operand_nodes(netlist.gates[it.node()]) == operand_nodes(gate);
            let carry = match likes.iter().find(has_gate) {
                Some(&existing) => existing,
                None => netlist.add(gate),
            };
            for like in likes {
                if of_ripple.insert(like.node()) {
                    netlist.replace(like, buffer(carry));
                }
            }
            if signed == column {
                carries.push(carry);
            }
        }
    }
    for sum in likenesses.iter().filter(|it| it.output == Output::Sum) {
        if !leads_straight_to(&of_ripple, sum.literal, netlist) {
            let [x, y] = chain.columns[sum.place];
            netlist.replace(sum.literal, Gate::Xor([x, y, carries[sum.place]]));
        }
    }
}

/// Whether a few gates make the literal out of these nodes and helpers.
fn leads_straight_to(nodes: &Set<usize>, literal: Lit, netlist: &Netlist) -> bool {
    let mut pending = vec![literal];
    let mut gates = 0;
    while let Some(next) = pending.pop() {
        if nodes.contains(&next.node()) || netlist.original(next).is_none() {
            continue;
        }
        let operands = netlist.gates[next.node()].operands();
        gates += 1;
        if operands.is_empty() || gates > MAX_SUM_GATES {
            return false;
        }
        pending.extend(operands);
    }
    true
}
