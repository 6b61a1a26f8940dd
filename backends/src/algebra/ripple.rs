//! Puts a ripple of carries in the place of each faster adder, whose polynomials would be huge.
//!
//! It knows no kind of adder. From a carry that enters no full adder, it asks simulation for two nodes whose XOR with
//! that carry is another node. Their majority is the next carry, and so on. These are guesses, to be proved later.

use super::adders::{Netlist, Role, buffer, operand_nodes};
use super::lists::Lists;
use super::signatures::{Freedom, Signature, Signatures};
use crate::structure::cone;
use fastrand::Rng;
use glassbox_kernel::{Gate, Graph, Lit, Set};
use std::cmp::Reverse;

/// How many carries into one column are followed.
const MAX_GUESSES: usize = 24;
/// A node on fewer inputs is not taken for the sum of a fast adder, unless it is an XOR with the carry.
const MIN_SUM_INPUTS: u32 = 8;
/// A ripple stays only if so many nodes that are no part of an adder are no longer needed.
const MIN_GAIN: usize = 4;
/// A sum of more gates than this is replaced.
const MAX_SUM_GATES: usize = 12;
/// How many ripples may be tried in vain.
const MAX_FAILURES: usize = 8;
/// The search ends after so many look-ups for each node.
const LOOK_UPS_PER_NODE: usize = 200;

/// The two bits that a column adds to its carry. The first may be a constant.
type Column = [Lit; 2];

/// An adder, from its lowest column up.
struct Chain {
    carry_in: Lit,
    columns: Vec<Column>,
}

/// A guess at the carry out of a column.
struct Guess {
    carry: Signature,
    column: Column,
    /// The position of the guess for the column below.
    below: usize,
}

struct Finder<'a> {
    signatures: &'a Signatures,
    /// The XORs that a node may be.
    xors_of: Lists<[Lit; 3]>,
    /// The other two operands of each XOR that reads a node.
    xors_on: Lists<Column>,
    /// Nodes that are compared or added, and are not known to come from an adder.
    sums: Vec<Lit>,
    /// The keys of the carries of the chains so far.
    followed: Set<u64>,
    look_ups_left: usize,
}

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
    widths: &[u32],
    guessing: Guessing,
    lessons: &[Vec<bool>],
    random: &mut Rng,
) {
    let mut uses = netlist.uses(bits);
    let wide: Vec<bool> = widths
        .iter()
        .map(|&width| width >= MIN_SUM_INPUTS)
        .collect();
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

impl<'a> Finder<'a> {
    fn new(
        netlist: &Netlist,
        bits: &[Lit],
        uses: &[u32],
        wide: &[bool],
        signatures: &'a Signatures,
    ) -> Finder<'a> {
        let mut xors_of = Lists::new(uses.len());
        let mut xors_on = Lists::new(uses.len());
        for &(node, [a, b, c]) in &netlist.xors {
            xors_of.push(node, [a, b, c]);
            xors_on.push(a.node(), [b, c]);
            xors_on.push(b.node(), [a, c]);
            xors_on.push(c.node(), [a, b]);
        }

        let mut sums = bits.to_vec();
        for (node, gate) in netlist.gates.iter().enumerate() {
            if uses[node] > 0 && netlist.roles[node] == Role::Sum {
                let is_wide = |it: &&Lit| wide[it.node()];
                sums.extend(gate.operands().iter().filter(is_wide));
            }
        }
        sums.retain(|sum| netlist.roles[sum.node()] == Role::None);
        sums.sort_unstable();
        sums.dedup_by_key(|sum| sum.node());
        Finder {
            signatures,
            xors_of,
            xors_on,
            sums,
            followed: Set::default(),
            look_ups_left: LOOK_UPS_PER_NODE * uses.len(),
        }
    }

    /// The longest chain from this carry, up to where it joins an earlier one.
    fn follow(&mut self, carry_in: Lit) -> Chain {
        let first = Guess {
            carry: self.signatures.of(carry_in),
            column: [Lit::FALSE; 2],
            below: 0,
        };
        let mut seen = Set::from_iter([first.carry.key()]);
        let mut layer = 0..1;
        let mut guesses = vec![first];
        loop {
            for below in layer.clone() {
                let carry_in = guesses[below].carry;
                if self.followed.contains(&carry_in.key()) {
                    continue;
                }
                for unsigned in self.columns(carry_in) {
                    for column in in_all_signs(unsigned) {
                        let [x, y] = column.map(|bit| self.signatures.of(bit));
                        let carry = carry_in.majority(x, y);
                        let has_room = guesses.len() < layer.end + MAX_GUESSES;
                        if has_room && !carry.is_constant() && seen.insert(carry.key()) {
                            guesses.push(Guess {
                                carry,
                                column,
                                below,
                            });
                        }
                    }
                }
            }
            if guesses.len() == layer.end {
                break;
            }
            layer = layer.end..guesses.len();
        }

        // No column above tells which carry out is right, but a node may have its value.
        let is_made = |&at: &usize| self.signatures.like(guesses[at].carry).next().is_some();
        let mut at = layer.clone().find(is_made).unwrap_or(layer.start);
        let mut columns = Vec::new();
        while at > 0 {
            columns.push(guesses[at].column);
            at = guesses[at].below;
            self.followed.insert(guesses[at].carry.key());
        }
        columns.reverse();
        Chain { carry_in, columns }
    }

    /// The pairs whose XOR with this carry seems to be a node, in either sign. Those with no constant come first.
    fn columns(&mut self, carry: Signature) -> Vec<Column> {
        let Some(left) = self.look_ups_left.checked_sub(self.sums.len() + 1) else {
            return Vec::new();
        };
        self.look_ups_left = left;
        let mut columns = Vec::new();
        for like in self.signatures.like(carry) {
            columns.extend(self.xors_on.of(like.node()).take(MAX_GUESSES));
        }
        for &sum in &self.sums {
            let likes = self.signatures.like(self.signatures.of(sum).xor(carry));
            for like in likes.filter(|like| like.node() < sum.node()) {
                let xors = self.xors_of.of(like.node());
                let of_two = xors.filter(|operands| operands[0].is_constant());
                columns.extend(of_two.map(|[_, x, y]| [x, y]));
                columns.push([Lit::FALSE, like]);
            }
        }
        columns.sort_by_key(|[x, _]| x.is_constant());
        columns
    }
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

fn in_all_signs([x, y]: Column) -> [Column; 4] {
    [[x, y], [x, !y], [!x, y], [!x, !y]]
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
