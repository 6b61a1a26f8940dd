//! How much work a sweep may spend on one pair.
//!
//! Many hard pairs are never needed, since nodes above them merge anyway. So a sweep is patient only with outputs, and
//! leaves the rest to the next. What it wastes is bounded by the credit that it starts with, what it has spent well,
//! and a little for each pair.

use crate::structure::{compared, cone};
use glassbox_kernel::{Graph, Lit};

/// Any pair is worth so much.
const LEAST_WORK: u64 = 300;
/// What one that is no output may take in the first sweep, until others have needed more.
const USUAL_WORK: u64 = 20_000;
const FIRST_CREDIT: u64 = 500_000;
const CREDIT_PER_NODE: u64 = 40;
/// With fewer nodes, even a whole cone is cheap, and each hard pair may rest on all before it, as in a divider.
pub const SMALL_GOAL: usize = 5000;
const SMALL_GOAL_CREDIT: u64 = 2_000_000;

/// What a pair means for a goal that compares two circuits.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// The later node is compared.
    Output,
    /// To merge the two would join the circuits.
    Joining,
    /// It would only simplify one of them, or what they share.
    Aside,
}

// The bits of a node's sides.
const EARLIER: u8 = 1;
const LATER: u8 = 2;
const OUTPUT: u8 = 4;

/// Which of the two circuits each node is in. Outside a comparison, it is in neither.
pub struct Sides(Vec<u8>);

impl Sides {
    pub fn new(graph: &Graph, violation: Lit) -> Sides {
        let mut pairs = compared(graph, violation);
        let outputs: Vec<usize> = pairs.iter().map(|pair| pair.0.node()).collect();
        pairs.retain(|pair| !pair.1.is_constant());
        let earlier = cone(graph, pairs.iter().map(|pair| pair.1));
        let later = cone(graph, pairs.iter().map(|pair| pair.0));
        let bits = |(earlier, later)| EARLIER * u8::from(earlier) + LATER * u8::from(later);
        let mut sides: Vec<u8> = earlier.into_iter().zip(later).map(bits).collect();
        for output in outputs {
            sides[output] |= OUTPUT;
        }
        Sides(sides)
    }

    pub fn role(&self, node: usize, other: usize) -> Role {
        let own = self.0[node];
        let is_within = other == 0 || self.0[other] & !OUTPUT == own;
        match own {
            OUTPUT.. => Role::Output,
            1.. if is_within => Role::Aside,
            _ => Role::Joining,
        }
    }
}

pub struct Credit {
    /// For the pairs that matter, and for those aside.
    left: [u64; 2],
    /// The most that a pair may take which is no output.
    usual: u64,
    /// What has gone into pairs that matter, and were too hard.
    pub wasted: u64,
}

impl Credit {
    /// For a goal of so many nodes. Each sweep has a greater scale.
    pub fn new(nodes: usize, scale: u64) -> Credit {
        let (first, usual) = match nodes {
            ..SMALL_GOAL => (SMALL_GOAL_CREDIT, SMALL_GOAL_CREDIT / 7),
            _ => (FIRST_CREDIT, USUAL_WORK),
        };
        let work = (first + CREDIT_PER_NODE * nodes as u64) * scale;
        Credit {
            left: [work, work / 64],
            usual: usual * scale,
            wasted: 0,
        }
    }

    /// `strikes` is how many pairs below this one were too hard, on one path.
    pub fn limit(&self, role: Role, strikes: u8) -> u64 {
        let work = match role {
            Role::Output => self.left[0] / 2,
            Role::Joining => self.usual.min(self.left[0] / 8),
            Role::Aside => self.usual.min(self.left[1]) / 8,
        };
        LEAST_WORK.max(work >> strikes.min(20))
    }

    pub fn earn(&mut self, role: Role, work: u64) {
        if role == Role::Aside {
            self.left[1] += work / 2;
        } else {
            self.left[0] += work;
            self.usual = self.usual.max(work * 2);
        }
    }

    pub fn waste(&mut self, role: Role, work: u64) {
        let left = &mut self.left[usize::from(role == Role::Aside)];
        *left = left.saturating_sub(work);
        if role != Role::Aside {
            self.wasted += work;
        }
    }
}
