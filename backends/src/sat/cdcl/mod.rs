//! A small incremental solver for the many easy questions about one circuit.
//!
//! A general solver assigns every variable before it answers. This one knows the gates, decides only the operands of
//! gates whose values are not yet explained, and stops when all are, so a call costs what it touches.

mod clauses;
mod heap;
mod learn;

use super::log::{Id, Log};
use glassbox_kernel::{Budget, Gate, Halt, Lit};
use heap::Heap;

/// Where a clause starts in the arena: its length, its id, its glue, then its literals.
pub type Place = u32;
const HEADER: usize = 3;
const DECIDED: Place = Place::MAX;
/// Set in a watch of a clause with two literals.
const BINARY: Place = 1 << 31;
/// Set in the glue of a learned clause that took part in a conflict since the last reduction.
const USED: u32 = 1 << 31;

/// The value of both literals of a node that the question does not depend on. Its clauses pass for true, and rest.
const DORMANT: i8 = 2;

#[derive(Clone, Copy)]
struct Watch {
    other: Lit,
    place: Place,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    level: u32,
    /// The clause that implied it. At level 0, the id of its unit clause.
    reason: Place,
    /// The last call in which it could be decided.
    call: u32,
    mark: Mark,
    phase: bool,
    /// Whether a constraint depends on it.
    constrained: bool,
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Mark {
    #[default]
    None,
    Seen,
    Redundant,
    Needed,
}

pub enum Reply {
    /// The assumptions hold, whatever values the inputs take that [`Cdcl::value`] leaves open.
    Satisfiable,
    /// The id of a clause whose literals are all negated assumptions.
    Refuted(Id),
    Unknown,
}

#[derive(Default)]
pub struct Cdcl {
    /// With no log, every id is 0.
    pub log: Option<Log>,
    pub conflicts: u64,
    /// Literals propagated: a measure of time that is the same on every run.
    pub work: u64,
    gates: Vec<Gate>,
    variables: Vec<Variable>,
    /// For each literal: 1 if true, -1 if false, else 0 or [`DORMANT`].
    values: Vec<i8>,
    watches: Vec<Vec<Watch>>,
    arena: Vec<u32>,
    learned: Vec<Place>,
    trail: Vec<Lit>,
    /// Where each decision stands in the trail.
    levels: Vec<usize>,
    propagated: usize,
    explained: usize,
    /// The constrained nodes that are fixed, and may not be explained by fixed operands.
    standing: Vec<usize>,
    /// The nodes that the last question woke.
    awake: Vec<usize>,
    heap: Heap,
    call: u32,
    reductions: usize,
    /// The empty clause, once it has been derived.
    pub empty: Option<Id>,
    // Scratch space.
    copied: Vec<Lit>,
    clause: Vec<Lit>,
    hints: Vec<Id>,
    marked: Vec<usize>,
    stack: Vec<(Place, u32)>,
}

impl Cdcl {
    /// The log of a solver that has been given one.
    pub fn log(&mut self) -> &mut Log {
        self.log.get_or_insert_default()
    }

    pub fn grow(&mut self, nodes: usize) {
        if nodes > self.gates.len() {
            self.gates.resize(nodes, Gate::False);
            self.variables.resize(nodes, Variable::default());
            self.values.resize(2 * nodes, DORMANT);
            self.watches.resize(2 * nodes, Vec::new());
            self.heap.grow(nodes);
            self.values[..2].copy_from_slice(&[-1, 1]);
        }
    }

    pub fn is_defined(&self, node: usize) -> bool {
        node == 0 || self.gates[node] != Gate::False
    }

    /// Says what the node's clauses, which the caller adds, make of it.
    pub fn define(&mut self, node: usize, gate: Gate) {
        self.gates[node] = gate;
    }

    /// Adds a unit clause that does not follow from the gates, so that every model has to explain it.
    pub fn constrain(&mut self, literal: Lit, id: Id) {
        self.add(&[literal], id);
        let mut pending = vec![literal.node()];
        while let Some(node) = pending.pop() {
            if self.variables[node].constrained {
                continue;
            }
            self.variables[node].constrained = true;
            self.wake_node(node);
            if self.values[2 * node] != 0 {
                self.standing.push(node);
            }
            pending.extend(self.gates[node].operands().iter().map(|it| it.node()));
        }
    }

    /// Forgets which values the nodes had last, so that the next model differs.
    pub fn scramble(&mut self, rng: &mut fastrand::Rng) {
        for variable in &mut self.variables {
            variable.phase = rng.bool();
        }
    }

    /// Its value in the model of the last call, until a clause is added.
    pub fn value(&self, literal: Lit) -> Option<bool> {
        match self.values[literal.0 as usize] {
            1 => Some(true),
            -1 => Some(false),
            _ => None,
        }
    }

    /// The unit clause of a literal that is known to hold, other than the constant.
    pub fn unit(&self, literal: Lit) -> Option<Id> {
        let variable = &self.variables[literal.node()];
        if self.value(literal) != Some(true) || variable.level > 0 {
            return None;
        }
        Some(variable.reason)
    }

    /// Whether the assumptions can all hold. None is a constant.
    /// What is known of the `related` nodes is used too, though the assumptions may not depend on them.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        related: &[Lit],
        conflicts: u64,
        budget: &Budget,
    ) -> Result<Reply, Halt> {
        self.heap.clear();
        self.call += 1;
        self.backtrack(0);
        self.wake(assumptions.iter().chain(related));
        for node in std::mem::take(&mut self.standing) {
            if !self.explain(node) {
                self.standing.push(node);
            }
        }
        let limit = self.conflicts.saturating_add(conflicts);
        let mut restarts = 1;
        let mut restart_at = self.conflicts + RESTART_INTERVAL;
        loop {
            if let Some(empty) = self.empty {
                return Ok(Reply::Refuted(empty));
            }
            if let Some(conflict) = self.propagate() {
                self.learn(conflict);
                if self.conflicts.is_multiple_of(64)
                    && let Err(halt) = budget.check()
                {
                    self.settle();
                    return Err(halt);
                }
            } else if let Some(&assumption) = assumptions.get(self.levels.len()) {
                if self.value(assumption) == Some(false) {
                    return Ok(Reply::Refuted(
                        self.refute_assumption(assumption, assumptions),
                    ));
                }
                self.decide(assumption);
            } else if self.conflicts > limit {
                return Ok(Reply::Unknown);
            } else if self.learned.len() > 2000 + 300 * self.reductions {
                self.reduce();
            } else if self.conflicts >= restart_at {
                restarts += 1;
                restart_at = self.conflicts + RESTART_INTERVAL * luby(restarts);
                self.backtrack(assumptions.len());
            } else {
                self.explain_trail();
                let Some(node) = self.next_undecided() else {
                    return Ok(Reply::Satisfiable);
                };
                self.decide(Lit::of_node(node) ^ !self.variables[node].phase);
            }
        }
    }

    /// Takes the most active node that has no value off the heap, with those above it.
    fn next_undecided(&mut self) -> Option<usize> {
        while let Some(node) = self.heap.pop() {
            if self.values[2 * node] == 0 {
                return Some(node);
            }
        }
        None
    }

    /// Leaves awake just the constrained nodes and those that the roots depend on.
    fn wake<'a>(&mut self, roots: impl Iterator<Item = &'a Lit>) {
        for node in self.awake.drain(..) {
            if self.values[2 * node] == 0 && !self.variables[node].constrained {
                self.values[2 * node..][..2].fill(DORMANT);
            }
        }
        for root in roots {
            self.wake_node(root.node());
        }
        let mut next = 0;
        while let Some(gate) = self.awake.get(next).map(|&node| self.gates[node]) {
            for operand in gate.operands() {
                self.wake_node(operand.node());
            }
            next += 1;
        }
        self.work += next as u64 / 8;
    }

    fn wake_node(&mut self, node: usize) {
        if self.values[2 * node] == DORMANT {
            self.values[2 * node..][..2].fill(0);
            self.awake.push(node);
        }
    }

    /// Leaves nothing to propagate at level 0.
    fn settle(&mut self) {
        self.backtrack(0);
        if let Some(conflict) = self.propagate() {
            self.learn(conflict);
        }
    }

    fn decide(&mut self, literal: Lit) {
        self.explain_trail();
        self.levels.push(self.trail.len());
        if self.value(literal).is_none() {
            self.assign(literal, DECIDED);
        }
    }

    fn explain_trail(&mut self) {
        while let Some(&literal) = self.trail.get(self.explained) {
            self.explained += 1;
            if !self.levels.is_empty() || self.variables[literal.node()].constrained {
                self.explain(literal.node());
            }
        }
    }

    /// Whether the operands that have values settle the node's. If not, the others may be decided.
    fn explain(&mut self, node: usize) -> bool {
        let gate = self.gates[node];
        let value = |literal: Lit| self.values[literal.0 as usize];
        let settled = match gate {
            Gate::False | Gate::Input(_) => true,
            Gate::And([a, b]) => value(a).min(value(b)) != 0,
            Gate::Xor([a, b, c]) => value(a) * value(b) * value(c) != 0,
            Gate::Majority([a, b, c]) => (value(a) + value(b) + value(c)).abs() > 1,
            Gate::Ite([a, b, c]) => value(a) != 0 && value(if value(a) > 0 { b } else { c }) != 0,
        };
        if settled {
            return true;
        }
        for operand in gate.operands() {
            if self.values[operand.0 as usize] == 0 {
                self.variables[operand.node()].call = self.call;
                self.heap.push(operand.node());
            }
        }
        false
    }

    fn assign(&mut self, literal: Lit, reason: Place) {
        self.values[literal.0 as usize] = 1;
        self.values[(!literal).0 as usize] = -1;
        let variable = &mut self.variables[literal.node()];
        variable.level = self.levels.len() as u32;
        variable.reason = reason;
        variable.phase = !literal.is_negated();
        if self.levels.is_empty() && variable.constrained {
            self.standing.push(literal.node());
        }
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else {
            return;
        };
        for literal in self.trail.drain(start..) {
            self.values[literal.0 as usize] = 0;
            self.values[(!literal).0 as usize] = 0;
            if self.variables[literal.node()].call == self.call {
                self.heap.push(literal.node());
            }
        }
        self.levels.truncate(level);
        self.propagated = start;
        self.explained = self.explained.min(start);
    }
}

const RESTART_INTERVAL: u64 = 64;

/// 1, 1, 2, 1, 1, 2, 4, and so on, from index 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
