//! The nodes that simulation has not told apart, up to negation.
//!
//! Each model of the solver's refines the classes. To simulate the whole graph for one would cost more than most
//! models do, so they wait until that is worth it. Until then they are evaluated on just the nodes that are asked about.

use super::credit::Role;
use super::patterns::{Block, evaluate, impose, randomize};
use crate::sat::cdcl::Cdcl;
use crate::sat::cell::look_up;
use crate::sat::log::Id;
use glassbox_kernel::{Gate, Lit, Map};
use std::iter::successors;

/// As many as a word has lanes.
const MAX_WAITING: usize = 64;
/// In a large class, a node is compared with only so many of the latest survivors.
const MAX_PEERS: usize = 64;

#[derive(Clone, Copy)]
struct Member {
    /// A literal of the first node in its class that has always had the same value.
    leader: Lit,
    /// For a leader, the latest survivor among its followers. For such a survivor, the one before. Else 0.
    peer: u32,
    /// Whether the sweep has passed it, and has not merged it.
    has_survived: bool,
    /// How many models there had been when `word` was worked out.
    stamp: u32,
    /// Its value in each waiting model.
    word: u64,
}

pub struct Classes {
    /// The nodes that take part, in order: the inputs, and the others.
    inputs: Vec<u32>,
    inner: Vec<u32>,
    /// The values of each node in the latest patterns.
    blocks: Vec<Block>,
    members: Vec<Member>,
    /// The nodes that are not first in their class, in order.
    followers: Vec<u32>,
    /// The new leader of those that differ from an old one, by a hash of where they do.
    splits: Map<(u32, u64), Lit>,
    /// The models that have not been simulated, as literals of inputs.
    waiting: Vec<Vec<Lit>>,
    /// How many models there have been.
    models: u32,
    /// What has been spent on them.
    owed: u64,
    started: bool,
    pending: Vec<u32>,
    pub work: u64,
    pub rng: fastrand::Rng,
}

impl Classes {
    /// One class of these nodes and the constant. The others stay alone.
    pub fn new(gates: &[Gate], nodes: &[usize]) -> Classes {
        let followers: Vec<u32> = nodes.iter().map(|&node| node as u32).collect();
        let is_input = |node: &u32| matches!(gates[*node as usize], Gate::Input(_));
        let (inputs, inner) = followers.iter().copied().partition(is_input);
        let alone = |node| Member {
            leader: Lit::of_node(node),
            peer: 0,
            has_survived: false,
            stamp: 0,
            word: 0,
        };
        Classes {
            inputs,
            inner,
            blocks: vec![Block::NONE; gates.len()],
            members: (0..gates.len()).map(alone).collect(),
            followers,
            splits: Map::default(),
            waiting: Vec::new(),
            models: 0,
            owed: 0,
            started: false,
            pending: Vec::new(),
            work: 0,
            rng: fastrand::Rng::with_seed(0),
        }
    }

    /// How many nodes look like an earlier one.
    pub fn followers(&self) -> usize {
        self.followers.len()
    }

    pub fn leader(&self, node: usize) -> Lit {
        self.members[node].leader
    }

    /// Takes the node out of its class, unless it leads it.
    pub fn isolate(&mut self, node: usize) {
        self.members[node].leader = Lit::of_node(node);
    }

    /// Begins a sweep.
    pub fn rewind(&mut self) {
        for member in &mut self.members {
            member.peer = 0;
            member.has_survived = false;
        }
    }

    /// Notes that the sweep has passed the node, so that later ones may be compared with it.
    pub fn survive(&mut self, node: usize) {
        let leader = self.members[node].leader.node();
        self.members[node].has_survived = true;
        if leader != node {
            self.members[node].peer = self.members[leader].peer;
            self.members[leader].peer = node as u32;
        }
    }

    /// The survivors in the node's class, latest first, each as the literal that looks like it.
    pub fn peers(&self, node: usize) -> impl Iterator<Item = Lit> {
        let leader = self.members[node].leader;
        let first = self.members[leader.node()].peer as usize;
        let before = |&peer: &usize| Some(self.members[peer].peer as usize);
        let followers = successors(Some(first), before).take_while(|&peer| peer != 0);
        let like = move |peer: usize| Lit::of_node(peer) ^ (self.members[peer].leader != leader);
        let all = followers.map(like).chain([leader]);
        all.take_while(move |_| leader.node() != node)
    }

    /// The latest peer that the waiting models do not tell from the node, and if possible one that is not aside.
    /// The solver has the cells of all.
    pub fn candidate(
        &mut self,
        node: usize,
        solver: &Cdcl,
        role: impl Fn(Lit) -> Role,
    ) -> Option<Lit> {
        let mut peers: Vec<Lit> = self.peers(node).take(MAX_PEERS).collect();
        peers.sort_by_key(|&peer| role(peer));
        let own = Lit::of_node(node);
        peers
            .into_iter()
            .find(|&peer| self.word(peer, solver) == self.word(own, solver))
    }

    /// The literal's value in each waiting model.
    fn word(&mut self, literal: Lit, solver: &Cdcl) -> u64 {
        if self.waiting.is_empty() {
            return 0;
        }
        self.members[0].stamp = self.models;
        self.pending.push(literal.node() as u32);
        while let Some(&node) = self.pending.last() {
            let node = node as usize;
            self.owed += 1;
            self.work += 1;
            if self.members[node].stamp != self.models
                && let Some(cell) = solver.cell(node)
            {
                let is_stale = |leaf: &u32| self.members[*leaf as usize].stamp != self.models;
                if let Some(stale) = cell.leaves.into_iter().find(is_stale) {
                    self.pending.push(stale);
                    continue;
                }
                let leaves = cell.leaves.map(|leaf| self.members[leaf as usize].word);
                self.members[node].word = look_up(cell.table, leaves);
            }
            self.members[node].stamp = self.models;
            self.pending.pop();
        }
        let negation = u64::from(literal.is_negated()).wrapping_neg();
        (self.members[literal.node()].word ^ negation) & u64::MAX >> (64 - self.waiting.len())
    }

    /// Takes a partial model of the constraints, which took so much work to find.
    pub fn add_model(&mut self, model: Vec<Lit>, work: u64) {
        let lane = 1 << self.waiting.len();
        for literal in &model {
            let word = &mut self.members[literal.node()].word;
            *word &= !lane;
            if !literal.is_negated() {
                *word |= lane;
            }
        }
        self.waiting.push(model);
        self.models += 1;
        self.owed += work;
    }

    fn cost(&self) -> u64 {
        (self.inner.len() + self.followers.len() + 4 * self.inputs.len()) as u64 / 4
    }

    /// Whether the waiting models have cost as much as it would to simulate them.
    pub fn is_due(&self) -> bool {
        self.waiting.len() == MAX_WAITING || !self.waiting.is_empty() && self.owed >= self.cost()
    }

    /// Refines the classes by the waiting models and patterns near them, or else by random patterns. There must be a
    /// model if there are constraints. Returns the value of each node if the targets turn out to hold as well.
    pub fn simulate(
        &mut self,
        gates: &[Gate],
        constraints: &[(Lit, Id)],
        targets: &[(Lit, Id)],
    ) -> Option<Vec<bool>> {
        self.work += self.cost();
        randomize(&self.inputs, &mut self.blocks, &mut self.rng);
        impose(&self.waiting, &mut self.blocks, &mut self.rng);
        self.waiting.clear();
        self.owed = 0;
        evaluate(gates, &self.inner, &mut self.blocks);
        let all = |conjuncts: &[(Lit, Id)]| {
            let blocks = conjuncts.iter().map(|it| Block::of(it.0, &self.blocks));
            blocks.fold(Block::ALL, Block::and)
        };
        let valid = all(constraints);
        if let Some(lane) = valid.and(all(targets)).first_lane() {
            return Some(self.blocks.iter().map(|block| block.get(lane)).collect());
        }
        self.refine(valid);
        None
    }

    /// How many nodes the last patterns made leaders.
    pub fn news(&self) -> usize {
        self.splits.len()
    }

    /// Splits the classes by the `valid` patterns, of which the first is one.
    fn refine(&mut self, valid: Block) {
        if !self.started {
            self.started = true;
            self.splits.reserve(self.followers.len() / 2);
            for &node in &self.followers {
                self.members[node as usize].leader = Lit::from(self.blocks[node as usize].get(0));
            }
        } else if self.splits.capacity() > 64 + 8 * self.splits.len() {
            self.splits = Map::default();
        }
        self.splits.clear();
        let mut followers = std::mem::take(&mut self.followers);
        let mut survivors = Vec::new();
        followers.retain(|&node| {
            let own = Lit::of_node(node as usize);
            let Member {
                leader,
                has_survived,
                ..
            } = self.members[own.node()];
            if leader == own {
                return false;
            }
            if has_survived {
                survivors.push(own.node());
                self.members[leader.node()].peer = 0;
                self.members[own.node()].peer = 0;
            }
            let difference = self.blocks[own.node()]
                .xor(Block::of(leader, &self.blocks))
                .and(valid);
            if difference.0.iter().fold(0, |any, word| any | word) == 0 {
                return true;
            }
            let split = self.splits.entry((leader.0 / 2, hash(difference)));
            let first = *split.or_insert(own ^ leader.is_negated());
            self.members[own.node()].leader = first ^ leader.is_negated();
            first.node() != own.node()
        });
        self.followers = followers;
        for node in survivors {
            self.survive(node);
        }
    }
}

fn hash(block: Block) -> u64 {
    let mix = |hash: u64, &word: &u64| {
        let product = u128::from(hash ^ word) * 0x9E37_79B9_7F4A_7C15;
        product as u64 ^ (product >> 64) as u64
    };
    block.0.iter().fold(0x243F_6A88_85A3_08D3, mix)
}
