//! Reduced ordered binary decision diagrams with complement edges. An edge is a [`Lit`], and node 0 is false.

use super::goal::image;
use glassbox_kernel::{Budget, Halt, Lit};

/// They take 1.5 GB.
const MAX_NODES: usize = 1 << 26;
/// A cache that fits the processor's is several times faster, so only a long operation gets a larger one.
const SMALL_CACHE: usize = 1 << 14;
const MAX_CACHE: usize = 1 << 24;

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
    /// The nodes whose later child is this one form a search tree on the bits of their hashes, and `links[2]` is its
    /// root. The other two links are this node's branches in the tree that it is part of. 0 is no node.
    links: [u32; 3],
}

pub struct Bdds {
    nodes: Vec<Node>,
    /// Recent results. No operation looks up the key of zeros that an empty entry has.
    cache: Vec<([u32; 3], Lit)>,
    /// How many nodes were left when memory was last reclaimed.
    kept: usize,
    /// The steps taken before the gate at hand.
    started: u64,
    /// Operations that the cache did not answer. Work stops with [`Halt::Cancelled`] soon after `limit` of them.
    pub steps: u64,
    pub(super) limit: u64,
    pub(super) budget: Budget,
}

fn hash(a: u32, b: u32, c: u32) -> usize {
    let mix = |word: u32, odd: u64| (u64::from(word).wrapping_mul(odd) >> 32) as usize;
    mix(a, 0x9E37_79B9_7F4A_7C15) ^ mix(b, 0xD6E8_FEB8_6659_FD93) ^ mix(c, 0xA076_1D64_78BD_642F)
}

fn sorted([a, b, c]: [Lit; 3]) -> [Lit; 3] {
    let (least, most) = (a.0.min(b.0), a.0.max(b.0));
    [
        Lit(least.min(c.0)),
        Lit(least.max(most.min(c.0))),
        Lit(most.max(c.0)),
    ]
}

impl Bdds {
    pub(super) fn new() -> Bdds {
        let nodes = vec![Node {
            level: u32::MAX,
            low: Lit::FALSE,
            high: Lit::FALSE,
            links: [0; 3],
        }];
        let cache = vec![([0; 3], Lit::FALSE); 256];
        Bdds {
            nodes,
            cache,
            kept: 0,
            started: 0,
            steps: 0,
            limit: 0,
            budget: Budget::default(),
        }
    }

    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub fn level(&self, edge: Lit) -> u32 {
        self.nodes[edge.node()].level
    }

    /// The function with the variable at `level` false, and with it true. No variable of the function is above it.
    pub fn cofactors(&self, edge: Lit, level: u32) -> [Lit; 2] {
        let node = self.nodes[edge.node()];
        let children = [node.low ^ edge.is_negated(), node.high ^ edge.is_negated()];
        if node.level == level {
            children
        } else {
            [edge; 2]
        }
    }

    /// The one edge for "if the variable at `level` then `high` else `low`".
    #[inline(always)]
    fn node(&mut self, level: u32, low: Lit, high: Lit) -> Lit {
        if low == high {
            return low;
        }
        let (negate, low, high) = (
            low.is_negated(),
            low ^ low.is_negated(),
            high ^ low.is_negated(),
        );
        let (mut at, mut link, mut path) =
            (low.node().max(high.node()), 2, hash(low.0, high.0, level));
        while self.nodes[at].links[link] != 0 {
            (at, link, path) = (self.nodes[at].links[link] as usize, path & 1, path >> 1);
            if (
                self.nodes[at].level,
                self.nodes[at].low,
                self.nodes[at].high,
            ) == (level, low, high)
            {
                return Lit(2 * at as u32) ^ negate;
            }
        }
        self.nodes[at].links[link] = self.nodes.len() as u32;
        self.nodes.push(Node {
            level,
            low,
            high,
            links: [0; 3],
        });
        Lit(2 * self.nodes[at].links[link]) ^ negate
    }

    /// Ends a gate. If enough nodes are new, it keeps just those that a root reaches, and other edges become invalid.
    pub(super) fn reclaim<'a>(
        &mut self,
        roots: impl Iterator<Item = &'a mut Lit>,
    ) -> Result<(), Halt> {
        self.started = self.steps;
        self.cache.truncate(SMALL_CACHE);
        if self.nodes.len() - self.kept < (3 * self.kept).clamp(1 << 14, 1 << 24) {
            return Ok(());
        }
        if self.nodes.len() > 1 << 20 {
            self.budget.reserve(20 * self.nodes.len() as u64)
        } else {
            Ok(())
        }?;
        let (roots, mut live) = (Vec::from_iter(roots), Vec::new());
        let mut copies = vec![Lit::FALSE; self.nodes.len()];
        roots
            .iter()
            .for_each(|root| copies[root.node()] = Lit::TRUE);
        for (
            at,
            &Node {
                level, low, high, ..
            },
        ) in self.nodes.iter().enumerate().skip(1).rev()
        {
            if copies[at] == Lit::TRUE {
                (copies[low.node()], copies[high.node()]) = (Lit::TRUE, Lit::TRUE);
                live.push((at as u32, level, low, high));
            }
        }
        (copies[0], self.kept) = (Lit::FALSE, live.len());
        self.nodes.truncate(1);
        self.nodes[0].links = [0; 3];
        self.cache.fill(([0; 3], Lit::FALSE));
        for (at, level, low, high) in live.into_iter().rev() {
            copies[at as usize] = self.node(level, image(&copies, low), image(&copies, high));
        }
        roots
            .into_iter()
            .for_each(|root| *root = image(&copies, *root));
        Ok(())
    }

    /// Negations move to the result, and equal operands cancel.
    #[inline(always)]
    pub(super) fn xor(&mut self, [a, b, c]: [Lit; 3]) -> Result<Lit, Halt> {
        let sum = match sorted([a ^ a.is_negated(), b ^ b.is_negated(), c ^ c.is_negated()]) {
            [x, y, z] if x == y => z,
            [x, y, z] if y == z => x,
            [x, y, z] => self.expand::<XOR>(x, y, z)?,
        };
        Ok(sum ^ (a.is_negated() ^ b.is_negated() ^ c.is_negated()))
    }

    /// Two equal operands decide, and two opposite ones leave it to the third. With one false operand it is AND.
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

    /// A branch may assume the test. With a constant branch, it is an AND or an OR.
    #[inline(always)]
    pub(super) fn ite(&mut self, [test, then, other]: [Lit; 3]) -> Result<Lit, Halt> {
        let (test, then, other) = if test.is_negated() {
            (!test, other, then)
        } else {
            (test, then, other)
        };
        let then = if then.node() == test.node() {
            Lit::from(then == test)
        } else {
            then
        };
        let other = if other.node() == test.node() {
            Lit::from(other != test)
        } else {
            other
        };
        match then.is_negated() {
            _ if test == Lit::FALSE || then == other => Ok(other),
            negate if then.is_constant() => self.majority([then, test ^ !negate, other]),
            _ if other.is_constant() => self.majority([other, test ^ other.is_negated(), then]),
            negate => Ok(self.expand::<ITE>(test, then ^ negate, other ^ negate)? ^ negate),
        }
    }

    /// The variable at `level`, constrained by `care`.
    pub(super) fn input(&mut self, level: u32, care: Option<Lit>) -> Result<Lit, Halt> {
        let variable = self.node(level, Lit::FALSE, Lit::TRUE);
        self.constrain(variable, care.unwrap_or(Lit::TRUE))
    }

    /// The generalized cofactor: `edge` at the nearest point where `care` holds. `care` is not false.
    fn constrain(&mut self, edge: Lit, care: Lit) -> Result<Lit, Halt> {
        if care == Lit::TRUE || edge.is_constant() {
            Ok(edge)
        } else {
            self.expand::<CONSTRAIN>(edge, care, care)
        }
    }

    #[cold]
    fn take_stock(&mut self) -> Result<(), Halt> {
        let wanted = (self.steps as usize / 2)
            .min(SMALL_CACHE)
            .max((self.steps - self.started) as usize / 8);
        if self.cache.len() < wanted.min(MAX_CACHE) {
            self.cache.extend_from_within(..);
        }
        (self.nodes.len() <= MAX_NODES)
            .then_some(())
            .ok_or(Halt::Size)?;
        if self.steps > self.limit {
            Err(Halt::Cancelled)
        } else {
            self.budget.check()
        }
    }

    /// Shannon expansion on the top variable of the operands, which are not all constant.
    fn expand<const OPERATION: u32>(&mut self, a: Lit, b: Lit, c: Lit) -> Result<Lit, Halt> {
        let key = [a.0, b.0, c.0 | OPERATION];
        let slot = hash(a.0, b.0, c.0) & (self.cache.len() - 1);
        let (cached, result) = self.cache[slot];
        if cached == key {
            return Ok(result);
        }
        self.steps += 1;
        if self.steps.is_multiple_of(1024) {
            self.take_stock()?;
        }
        let level = self.level(a).min(self.level(b)).min(self.level(c));
        let ([a0, a1], [b0, b1]) = (self.cofactors(a, level), self.cofactors(b, level));
        let [c0, c1] = self.cofactors(c, level);
        let (low, high) = match OPERATION {
            XOR => (self.xor([a0, b0, c0])?, self.xor([a1, b1, c1])?),
            MAJORITY => (self.majority([a0, b0, c0])?, self.majority([a1, b1, c1])?),
            ITE => (self.ite([a0, b0, c0])?, self.ite([a1, b1, c1])?),
            _ if b0 == Lit::FALSE => self.constrain(a1, b1).map(|only| (only, only))?,
            _ if b1 == Lit::FALSE => self.constrain(a0, b0).map(|only| (only, only))?,
            _ => (self.constrain(a0, b0)?, self.constrain(a1, b1)?),
        };
        self.cache[slot] = (key, self.node(level, low, high));
        Ok(self.cache[slot].1)
    }
}
