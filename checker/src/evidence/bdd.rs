//! Reduced ordered binary decision diagrams with complement edges. An edge is a [`Lit`], and node 0 is false.

use glassbox_kernel::{Budget, Halt, Lit};

const MIN_ROOM: usize = 1 << 9;
/// With its tables, a manager of this many nodes takes 1.4 GB.
const MAX_ROOM: usize = 1 << 26;
const MAX_CACHE: usize = 1 << 22;

// The operations. Each is a tag in bits of a cache key that no edge uses.
const XOR: u32 = 0;
const MAJORITY: u32 = 1 << 30;
const ITE: u32 = 2 << 30;
const CONSTRAIN: u32 = 3 << 30;

/// Its children are earlier nodes at greater levels, and `low` is not negated.
#[derive(Clone, Copy)]
struct Node {
    level: u32,
    low: Lit,
    high: Lit,
    /// The next node in its bucket, which is an earlier one.
    next: u32,
}

pub struct Bdds {
    nodes: Vec<Node>,
    /// The latest node with each hash. There are at least as many buckets as nodes.
    buckets: Vec<u32>,
    /// Recent results. No operation looks up the key of zeros that an empty entry has.
    cache: Vec<([u32; 3], Lit)>,
    /// Operations that the cache did not answer. Work stops with [`Halt::Cancelled`] soon after `limit` of them.
    pub steps: u64,
    pub limit: u64,
    pub budget: Budget,
}

fn hash([a, b, c]: [u32; 3]) -> usize {
    let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    ((mixed ^ mixed >> 32 ^ u64::from(c)).wrapping_mul(0xD6E8_FEB8_6659_FD93) >> 32) as usize
}

fn sorted([a, b, c]: [Lit; 3]) -> [Lit; 3] {
    let (least, most) = (a.0.min(b.0), a.0.max(b.0));
    [Lit(least.min(c.0)), Lit(least.max(most.min(c.0))), Lit(most.max(c.0))]
}

impl Bdds {
    pub fn new() -> Bdds {
        let nodes = vec![Node { level: u32::MAX, low: Lit::FALSE, high: Lit::FALSE, next: 0 }];
        let (buckets, cache) = (vec![0; MIN_ROOM], vec![([0; 3], Lit::FALSE); MIN_ROOM / 2]);
        Bdds { nodes, buckets, cache, steps: 0, limit: 0, budget: Budget::default() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The function with the variable at `level` false, and with it true. No variable of the function is above it.
    pub fn cofactors(&self, edge: Lit, level: u32) -> [Lit; 2] {
        let node = self.nodes[edge.node()];
        let children = [node.low ^ edge.is_negated(), node.high ^ edge.is_negated()];
        std::hint::select_unpredictable(node.level == level, children, [edge; 2])
    }

    /// The one edge for "if the variable at `level` then `high` else `low`".
    #[inline(always)]
    pub fn node(&mut self, level: u32, low: Lit, high: Lit) -> Result<Lit, Halt> {
        if low == high {
            return Ok(low);
        }
        let negate = low.is_negated();
        let (low, high) = (low ^ negate, high ^ negate);
        let bucket = hash([low.0, high.0, level]) & (self.buckets.len() - 1);
        let mut at = self.buckets[bucket];
        while at as usize > low.node().max(high.node()) {
            let node = self.nodes[at as usize];
            if (node.level, node.low, node.high) == (level, low, high) {
                return Ok(Lit(2 * at) ^ negate);
            }
            at = node.next;
        }
        let made = self.nodes.len() as u32;
        self.nodes.push(Node { level, low, high, next: std::mem::replace(&mut self.buckets[bucket], made) });
        if self.nodes.len() > self.buckets.len() {
            self.grow()?;
        }
        Ok(Lit(2 * made) ^ negate)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Halt> {
        let room = 2 * self.buckets.len();
        if room > MAX_ROOM {
            return Err(Halt::Size);
        } else if room > 1 << 18 {
            self.budget.reserve(16 * room as u64)?;
        }
        if self.cache.len() < MAX_CACHE {
            self.cache.extend_from_within(..);
        }
        self.buckets.resize(room, 0);
        self.rehash();
        Ok(())
    }

    fn rehash(&mut self) {
        self.buckets.fill(0);
        let mask = self.buckets.len() - 1;
        for (at, node) in (0..).zip(&mut self.nodes).skip(1) {
            node.next = std::mem::replace(&mut self.buckets[hash([node.low.0, node.high.0, node.level]) & mask], at);
        }
    }

    /// Drops the nodes that no root reaches, and renumbers the rest in order. Every other edge becomes invalid.
    pub fn collect(&mut self, roots: Vec<&mut Lit>) {
        let mut moved = vec![0; self.nodes.len()];
        roots.iter().for_each(|root| moved[root.node()] = 1);
        for (at, node) in self.nodes.iter().enumerate().rev() {
            if moved[at] != 0 {
                (moved[node.low.node()], moved[node.high.node()]) = (1, 1);
            }
        }
        let image = |moved: &[u32], edge: Lit| Lit(2 * moved[edge.node()]) ^ edge.is_negated();
        let mut kept = 1;
        moved[0] = 0;
        for at in 1..moved.len() {
            if moved[at] != 0 {
                let node = self.nodes[at];
                self.nodes[kept] = Node { low: image(&moved, node.low), high: image(&moved, node.high), ..node };
                moved[at] = kept as u32;
                kept += 1;
            }
        }
        roots.into_iter().for_each(|root| *root = image(&moved, *root));
        self.nodes.truncate(kept);
        self.cache.fill(([0; 3], Lit::FALSE));
        self.rehash();
    }

    /// Negations move to the result, and equal operands cancel.
    #[inline(always)]
    pub fn xor(&mut self, [a, b, c]: [Lit; 3]) -> Result<Lit, Halt> {
        let sum = match sorted([a, b, c].map(|edge| edge ^ edge.is_negated())) {
            [x, y, z] if x == y => z,
            [x, y, z] if y == z => x,
            plain => self.expand::<XOR>(plain)?,
        };
        Ok(sum ^ (a.is_negated() ^ b.is_negated() ^ c.is_negated()))
    }

    /// Two equal operands decide, and two opposite ones leave it to the third. With one false operand it is AND.
    #[inline(always)]
    pub fn majority(&mut self, operands: [Lit; 3]) -> Result<Lit, Halt> {
        Ok(match sorted(operands) {
            [x, y, z] if x.node() == y.node() => std::hint::select_unpredictable(x == y, y, z),
            [x, y, z] if y.node() == z.node() => std::hint::select_unpredictable(y == z, y, x),
            [x, y, z] => self.expand::<MAJORITY>([x, y, z].map(|edge| edge ^ x.is_negated()))? ^ x.is_negated(),
        })
    }

    /// A branch may assume the test. With a constant branch, it is an AND or an OR.
    #[inline(always)]
    pub fn ite(&mut self, [test, then, other]: [Lit; 3]) -> Result<Lit, Halt> {
        let (test, then, other) = if test.is_negated() { (!test, other, then) } else { (test, then, other) };
        let then = if then.node() == test.node() { Lit::from(then == test) } else { then };
        let other = if other.node() == test.node() { Lit::from(other != test) } else { other };
        match then.is_negated() {
            _ if test == Lit::FALSE || then == other => Ok(other),
            negate if then.is_constant() => self.majority([then, test ^ !negate, other]),
            _ if other.is_constant() => self.majority([other, test ^ other.is_negated(), then]),
            negate => Ok(self.expand::<ITE>([test, then ^ negate, other ^ negate])? ^ negate),
        }
    }

    /// The generalized cofactor: `edge` at the nearest point where `care` holds. `care` is not false.
    pub fn constrain(&mut self, edge: Lit, care: Lit) -> Result<Lit, Halt> {
        if care == Lit::TRUE || edge.is_constant() { Ok(edge) } else { self.expand::<CONSTRAIN>([edge, care, care]) }
    }

    /// Shannon expansion on the top variable of the operands, which are not all constant.
    fn expand<const OPERATION: u32>(&mut self, [a, b, c]: [Lit; 3]) -> Result<Lit, Halt> {
        let key = [a.0, b.0, c.0 | OPERATION];
        let slot = hash(key);
        let (cached, result) = self.cache[slot & (self.cache.len() - 1)];
        if cached == key {
            return Ok(result);
        }
        self.steps += 1;
        if self.steps.is_multiple_of(1024) {
            if self.steps > self.limit { Err(Halt::Cancelled) } else { self.budget.check() }?;
        }
        let level = self.nodes[a.node()].level.min(self.nodes[b.node()].level).min(self.nodes[c.node()].level);
        let ([a0, a1], [b0, b1], [c0, c1]) =
            (self.cofactors(a, level), self.cofactors(b, level), self.cofactors(c, level));
        let (low, high) = match OPERATION {
            XOR => (self.xor([a0, b0, c0])?, self.xor([a1, b1, c1])?),
            MAJORITY => (self.majority([a0, b0, c0])?, self.majority([a1, b1, c1])?),
            ITE => (self.ite([a0, b0, c0])?, self.ite([a1, b1, c1])?),
            _ if b0 == Lit::FALSE => self.constrain(a1, b1).map(|only| (only, only))?,
            _ if b1 == Lit::FALSE => self.constrain(a0, b0).map(|only| (only, only))?,
            _ => (self.constrain(a0, b0)?, self.constrain(a1, b1)?),
        };
        let result = self.node(level, low, high)?;
        let mask = self.cache.len() - 1;
        self.cache[slot & mask] = (key, result);
        Ok(result)
    }
}
