//! Finds the columns of an adder, whatever makes its carries.
//!
//! From a carry, it asks simulation for two nodes whose XOR with that carry is another node. Their majority is the next
//! carry, and so on.

use super::adders::{Netlist, Role};
use super::lists::Lists;
use super::signatures::{Signature, Signatures};
use glassbox_kernel::{Lit, Set};

/// How many carries into one column are followed.
const MAX_GUESSES: usize = 24;
/// The search ends after so many look-ups for each node.
const LOOK_UPS_PER_NODE: usize = 500;
/// What working with one signature costs, in look-ups.
const VISIT_COST: usize = 16;

/// The two bits that a column adds to its carry. The first may be a constant.
pub type Column = [Lit; 2];

/// An adder, from its lowest column up.
pub struct Chain {
    pub carry_in: Lit,
    pub columns: Vec<Column>,
}

/// A guess at the carry out of a column.
struct Guess {
    carry: Signature,
    column: Column,
    /// The position of the guess for the column below.
    below: usize,
}

pub struct Finder<'a> {
    signatures: &'a Signatures,
    /// The XORs that a node may be.
    xors_of: Lists<[Lit; 3]>,
    /// The other two operands of each XOR that reads a node.
    xors_on: Lists<Column>,
    /// Nodes that are compared or added, and are not known to come from an adder. Each has its key.
    sums: Vec<(Lit, u64)>,
    /// The keys of the carries of the chains so far.
    followed: Set<u64>,
    look_ups_left: i64,
}

impl<'a> Finder<'a> {
    /// `bits` are those of the words, and a `wide` node depends on many inputs.
    pub fn new(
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
            sums: Vec::from_iter(sums.into_iter().map(|sum| (sum, signatures.of(sum).key()))),
            followed: Set::default(),
            look_ups_left: (LOOK_UPS_PER_NODE * uses.len()) as i64,
        }
    }

    /// The longest chain from this carry, up to where it joins an earlier one.
    pub fn follow(&mut self, carry_in: Lit) -> Chain {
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
        let mut columns = Vec::new();
        if self.look_ups_left <= 0 {
            return columns;
        }
        let signatures = self.signatures;
        let mut visits = 1;
        for like in signatures.like(carry) {
            visits += 1;
            columns.extend(self.xors_on.of(like.node()).take(MAX_GUESSES));
        }
        let carry_key = carry.key();
        for &(sum, key) in &self.sums {
            if !signatures.may_have(key ^ carry_key) || columns.len() >= MAX_GUESSES {
                continue;
            }
            visits += 1;
            for like in signatures.like(signatures.of(sum).xor(carry)) {
                visits += 1;
                if like.node() < sum.node() {
                    let xors = self.xors_of.of(like.node());
                    let of_two = xors.filter(|operands| operands[0].is_constant());
                    columns.extend(of_two.map(|[_, x, y]| [x, y]));
                    columns.push([Lit::FALSE, like]);
                }
            }
        }
        self.look_ups_left -= (self.sums.len() + VISIT_COST * (visits + 4 * columns.len())) as i64;
        columns.sort_by_key(|[x, _]| x.is_constant());
        columns
    }
}

pub fn in_all_signs([x, y]: Column) -> [Column; 4] {
    [[x, y], [x, !y], [!x, y], [!x, !y]]
}
