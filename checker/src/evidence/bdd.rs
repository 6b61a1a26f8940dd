//! Operations on BDDs. Each settles the easy cases by a law of Boolean algebra, and leaves the rest to `expand`.

use super::bdd_nodes::{Nodes, hash};
use glassbox_kernel::{Budget, Halt, Lit};

/// They take 1.5 GB. An edge is then below 2^28.
const MAX_NODES: usize = 1 << 26;
/// A cache that fits the processor's is several times faster, so only a long operation gets a larger one.
const SMALL_CACHE: usize = 1 << 14;
const MAX_CACHE: usize = 1 << 24;

// The operations. Each is a tag, in two bits of a cache key that no edge uses.
const XOR: u32 = 0;
const MAJORITY: u32 = 1 << 30;
const ITE: u32 = 2 << 30;
const CONSTRAIN: u32 = 3 << 30;

/// The result of an operation.
#[derive(Clone, Copy)]
struct Entry {
    /// The three operands, with the operation's tag in the last.
    key: [u32; 3],
    result: Lit,
}

/// Even this one is right: the XOR of three falses is false.
const EMPTY: Entry = Entry {
    key: [0; 3],
    result: Lit::FALSE,
};

pub struct Bdds {
    nodes: Nodes,
    /// Recent results, by their hashes. Its length is a power of two.
    cache: Vec<Entry>,
    /// How many nodes, beside node 0, were left when memory was last reclaimed.
    kept: usize,
    /// The steps that were taken before the gate at hand.
    started: u64,
    /// Operations that the cache did not answer.
    pub steps: u64,
    /// Work stops with [`Halt::Cancelled`] soon after so many steps.
    pub(super) limit: u64,
    pub(super) budget: Budget,
}

fn sorted([a, b, c]: [Lit; 3]) -> [Lit; 3] {
    let lesser = a.0.min(b.0);
    let greater = a.0.max(b.0);
    let middle = lesser.max(greater.min(c.0));
    [Lit(lesser.min(c.0)), Lit(middle), Lit(greater.max(c.0))]
}

fn plain(edge: Lit) -> Lit {
    edge ^ edge.is_negated()
}

/// The edge, where it is known that `fact` is true.
fn assuming(fact: Lit, edge: Lit) -> Lit {
    if edge.node() == fact.node() {
        Lit::from(edge == fact)
    } else {
        edge
    }
}

impl Bdds {
    pub(super) fn new() -> Bdds {
        Bdds {
            nodes: Nodes::new(),
            cache: vec![EMPTY; 256],
            kept: 0,
            started: 0,
            steps: 0,
            limit: 0,
            budget: Budget::default(),
        }
    }

    /// How many nodes there are.
    pub fn size(&self) -> usize {
        self.nodes.count()
    }

    /// The level of the function's top variable.
    pub fn level(&self, edge: Lit) -> u32 {
        self.nodes.level(edge)
    }

    /// The function with the variable at `level` false, and with it true. No variable of the function is above it.
    pub fn cofactors(&self, edge: Lit, level: u32) -> [Lit; 2] {
        self.nodes.cofactors(edge, level)
    }

    /// The variable at `level`, constrained by `care`, which is not false.
    pub(super) fn input(&mut self, level: u32, care: Lit) -> Result<Lit, Halt> {
        let variable = self.nodes.edge(level, Lit::FALSE, Lit::TRUE);
        self.constrain(variable, care)
    }

    /// Negations move to the result, and equal operands cancel.
    #[inline(always)]
    pub(super) fn xor(&mut self, [a, b, c]: [Lit; 3]) -> Result<Lit, Halt> {
        let negate = a.is_negated() ^ b.is_negated() ^ c.is_negated();
        let sum = match sorted([plain(a), plain(b), plain(c)]) {
            [x, y, z] if x == y => z,
            [x, y, z] if y == z => x,
            [x, y, z] => self.expand::<XOR>(x, y, z)?,
        };
        Ok(sum ^ negate)
    }

    /// Two equal operands decide, and two opposite ones leave it to the third. Negating all three negates the result.
    /// With one operand false it is the AND of the others, and with one true their OR.
    #[inline(always)]
    pub(super) fn majority(&mut self, operands: [Lit; 3]) -> Result<Lit, Halt> {
        Ok(match sorted(operands) {
            [x, y, z] if x == y || y == z => y,
            [x, y, z] if x == !y => z,
            [x, y, z] if y == !z => x,
            [x, y, z] if x.is_negated() => !self.expand::<MAJORITY>(!x, !y, !z)?,
            [x, y, z] => self.expand::<MAJORITY>(x, y, z)?,
        })
    }

    /// A branch may assume the test. With a constant branch, it is an AND or an OR. Negating both branches negates the
    /// result.
    #[inline(always)]
    pub(super) fn ite(&mut self, operands: [Lit; 3]) -> Result<Lit, Halt> {
        let [test, then, other] = match operands {
            [test, then, other] if test.is_negated() => [!test, other, then],
            _ => operands,
        };
        let then = assuming(test, then);
        let other = assuming(!test, other);
        if test == Lit::FALSE || then == other {
            return Ok(other);
        }
        match (then, other) {
            (Lit::FALSE, _) => self.majority([Lit::FALSE, !test, other]),
            (Lit::TRUE, _) => self.majority([Lit::TRUE, test, other]),
            (_, Lit::FALSE) => self.majority([Lit::FALSE, test, then]),
            (_, Lit::TRUE) => self.majority([Lit::TRUE, !test, then]),
            _ => {
                let negate = then.is_negated();
                Ok(self.expand::<ITE>(test, then ^ negate, other ^ negate)? ^ negate)
            }
        }
    }

    /// The generalized cofactor: a function that agrees with `edge` wherever `care` holds. Elsewhere it has the value of
    /// `edge` at the nearest point where `care` holds. `care` is not false.
    fn constrain(&mut self, edge: Lit, care: Lit) -> Result<Lit, Halt> {
        if care == Lit::TRUE || edge.is_constant() {
            return Ok(edge);
        }
        self.expand::<CONSTRAIN>(edge, care, care)
    }

    /// Shannon's expansion: does the operation with the operands' top variable false, and with it true, and chooses
    /// between the results by that variable. The operands are not all constant.
    fn expand<const OPERATION: u32>(&mut self, a: Lit, b: Lit, c: Lit) -> Result<Lit, Halt> {
        let key = [a.0, b.0, c.0 | OPERATION];
        let slot = hash(a.0, b.0, c.0) & (self.cache.len() - 1);
        let entry = self.cache[slot];
        if entry.key == key {
            return Ok(entry.result);
        }
        self.steps += 1;
        if self.steps.is_multiple_of(1024) {
            self.take_stock()?;
        }

        let nodes = &self.nodes;
        let level = nodes.level(a).min(nodes.level(b)).min(nodes.level(c));
        let [a0, a1] = nodes.cofactors(a, level);
        let [b0, b1] = nodes.cofactors(b, level);
        let [c0, c1] = nodes.cofactors(c, level);
        let result = if OPERATION == CONSTRAIN && b0 == Lit::FALSE {
            // Where the care set lies on one side, the other side does not matter.
            self.constrain(a1, b1)?
        } else if OPERATION == CONSTRAIN && b1 == Lit::FALSE {
            self.constrain(a0, b0)?
        } else {
            let low = self.apply::<OPERATION>([a0, b0, c0])?;
            let high = self.apply::<OPERATION>([a1, b1, c1])?;
            self.nodes.edge(level, low, high)
        };
        self.cache[slot] = Entry { key, result };
        Ok(result)
    }

    #[inline(always)]
    fn apply<const OPERATION: u32>(&mut self, operands: [Lit; 3]) -> Result<Lit, Halt> {
        match OPERATION {
            XOR => self.xor(operands),
            MAJORITY => self.majority(operands),
            ITE => self.ite(operands),
            _ => self.constrain(operands[0], operands[1]),
        }
    }

    /// Grows the cache with the work, and looks at the limits.
    #[cold]
    fn take_stock(&mut self) -> Result<(), Halt> {
        let for_all_gates = (self.steps as usize / 2).min(SMALL_CACHE);
        let for_this_gate = (self.steps - self.started) as usize / 8;
        if self.cache.len() < for_all_gates.max(for_this_gate).min(MAX_CACHE) {
            // Two copies, so that each entry is found whatever the next bit of its hash.
            self.cache.extend_from_within(..);
        }
        if self.nodes.count() > MAX_NODES {
            return Err(Halt::Size);
        }
        if self.steps > self.limit {
            return Err(Halt::Cancelled);
        }
        self.budget.check()
    }

    /// Ends a gate. If enough nodes are new, it keeps just those that a root reaches, and other edges become invalid.
    pub(super) fn reclaim<'a>(
        &mut self,
        roots: impl Iterator<Item = &'a mut Lit>,
    ) -> Result<(), Halt> {
        self.started = self.steps;
        self.cache.truncate(SMALL_CACHE);

        let count = self.nodes.count();
        let enough = (3 * self.kept).clamp(1 << 14, 1 << 24);
        if count - self.kept < enough {
            return Ok(());
        }
        // It takes 20 bytes for each node. Asking the system is slow, so that is done only for many.
        if count > 1 << 20 {
            self.budget.reserve(20 * count as u64)?;
        }
        self.nodes.keep(roots.collect());
        self.kept = self.nodes.count() - 1;
        // Its entries hold the old edges.
        self.cache.fill(EMPTY);
        Ok(())
    }
}
