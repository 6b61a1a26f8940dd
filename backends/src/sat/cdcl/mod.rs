//! A small incremental solver for the many easy questions about one circuit.
//!
//! A general solver assigns every variable before it answers. This one knows the cells, looks only at those in a
//! window, decides only the leaves of cells whose values are not yet explained, and stops when all are. So a call costs
//! what it touches.

mod arena;
mod clauses;
mod heap;
mod learn;
mod rules;
mod window;

pub use arena::Place;

use super::log::{Id, Log};
use arena::Arena;
use glassbox_kernel::{Budget, Halt, Lit, Map};
use heap::Heap;
use rules::Rules;
use window::{Origin, Wiring};

const DECIDED: Place = Place::MAX;
/// Set in a watch of a clause with two literals.
const BINARY: Place = 1 << 31;
/// Set in the glue of a learned clause that took part in a conflict since the last reduction.
const USED: u32 = 1 << 31;

// The values of a literal.
const FALSE: u8 = 0;
const TRUE: u8 = 1;
const OPEN: u8 = 2;
/// That of both literals of a node outside the window. Its clauses pass for true, and rest.
const ASLEEP: u8 = TRUE | OPEN;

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
    is_defined: bool,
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
    /// The assumptions hold in the window, whatever values its free nodes take that have been given none.
    Satisfiable,
    /// The id of a clause whose literals are all negated assumptions.
    Refuted(Id),
    Unknown,
}

/// What a call may spend.
#[derive(Clone, Copy)]
pub struct Limit {
    pub conflicts: u64,
    pub work: u64,
}

impl Limit {
    pub const NONE: Limit = Limit {
        conflicts: u64::MAX,
        work: u64::MAX,
    };
}

#[derive(Default)]
pub struct Cdcl {
    /// With no log, every id is 0.
    pub log: Option<Log>,
    pub conflicts: u64,
    /// A measure of time that is the same on every run.
    pub work: u64,
    wiring: Vec<Wiring>,
    origins: Vec<Origin>,
    premises: Vec<Id>,
    rules: Vec<Rules>,
    rules_by_table: Map<u8, u8>,
    variables: Vec<Variable>,
    /// By literal.
    values: Vec<u8>,
    watches: Vec<Vec<Watch>>,
    arena: Arena,
    trail: Vec<Lit>,
    /// Where each decision stands in the trail.
    levels: Vec<usize>,
    propagated: usize,
    /// The nodes that have been given a value since the last decision, and may not be explained.
    unexplained: Vec<u32>,
    /// The open, constrained nodes that are fixed, and may not be explained by fixed leaves.
    standing: Vec<u32>,
    /// The nodes that were passed over for a decision, each with the number of decisions then.
    passed: Vec<(u32, u32)>,
    /// The nodes of the window, in the order in which they woke. The first `widened` are open, or inputs.
    awake: Vec<u32>,
    widened: usize,
    heap: Heap,
    call: u32,
    /// The count of conflicts at which learned clauses are next dropped.
    reduce_at: u64,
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

    /// Makes room for so many nodes. Each is an input until it is defined.
    pub fn grow(&mut self, nodes: usize) {
        if nodes > self.wiring.len() {
            self.wiring.resize(nodes, Wiring::default());
            self.origins.resize(nodes, Origin::default());
            self.variables.resize(nodes, Variable::default());
            self.values.resize(2 * nodes, ASLEEP);
            self.watches.resize(2 * nodes, Vec::new());
            self.heap.grow(nodes);
            self.values[..2].copy_from_slice(&[FALSE, TRUE]);
            self.reduce_at = self.reduce_at.max(REDUCE_INTERVAL);
        }
    }

    /// Adds a unit clause that does not follow from the cells, so that a model in whose window it is has to explain it.
    pub fn constrain(&mut self, literal: Lit, id: Id) {
        self.close_window();
        self.add(&[literal], id);
        let mut pending = vec![literal.node()];
        while let Some(node) = pending.pop() {
            if self.variables[node].constrained {
                continue;
            }
            self.variables[node].constrained = true;
            let cell = self.cell(node).unwrap_or_default();
            pending.extend(cell.leaves().iter().map(|&leaf| leaf as usize));
        }
    }

    /// Whether a constraint depends on the node.
    pub fn is_constrained(&self, node: usize) -> bool {
        self.variables[node].constrained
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
            TRUE => Some(true),
            FALSE => Some(false),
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

    /// Whether the assumptions can all hold in the window. Their nodes are awake.
    pub fn solve(
        &mut self,
        assumptions: &[Lit],
        limit: Limit,
        budget: &Budget,
    ) -> Result<Reply, Halt> {
        self.end_call();
        self.call += 1;
        self.heap.clear();
        self.passed.clear();
        self.unexplained.clone_from(&self.standing);
        let last_conflict = self.conflicts.saturating_add(limit.conflicts);
        let last_work = self.work.saturating_add(limit.work);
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
            } else if self.conflicts > last_conflict || self.work > last_work {
                return Ok(Reply::Unknown);
            } else if self.conflicts >= self.reduce_at {
                self.reduce();
            } else if self.conflicts >= restart_at {
                restarts += 1;
                restart_at = self.conflicts + RESTART_INTERVAL * luby(restarts);
                self.backtrack(assumptions.len());
            } else {
                self.explain();
                let Some(node) = self.next_undecided() else {
                    return Ok(Reply::Satisfiable);
                };
                self.decide(Lit::of_node(node) ^ !self.variables[node].phase);
            }
        }
    }

    /// Takes off the heap the most active node that has no value and could explain another's, with those above it.
    fn next_undecided(&mut self) -> Option<usize> {
        while let Some(node) = self.heap.pop() {
            self.work += 1;
            if self.values[2 * node] != OPEN {
                continue;
            }
            if self.is_wanted(node) {
                return Some(node);
            }
            self.passed.push((node as u32, self.levels.len() as u32));
            self.variables[node].call = 0;
        }
        None
    }

    /// Leaves nothing to propagate at level 0.
    fn settle(&mut self) {
        self.backtrack(0);
        if let Some(conflict) = self.propagate() {
            self.learn(conflict);
        }
    }

    fn decide(&mut self, literal: Lit) {
        self.explain();
        self.levels.push(self.trail.len());
        if self.value(literal).is_none() {
            self.assign(literal, DECIDED);
        }
    }

    /// Makes true the one literal of the clause that is not false.
    #[inline(always)]
    fn imply(&mut self, literal: Lit, place: Place) {
        if self.levels.is_empty() {
            let unit = self.refute(place, &[literal]);
            self.assign(literal, unit);
        } else {
            self.assign(literal, place);
        }
    }

    #[inline(always)]
    fn assign(&mut self, literal: Lit, reason: Place) {
        self.values[literal.0 as usize] = TRUE;
        self.values[(!literal).0 as usize] = FALSE;
        let variable = &mut self.variables[literal.node()];
        variable.level = self.levels.len() as u32;
        variable.reason = reason;
        variable.phase = !literal.is_negated();
        self.trail.push(literal);
    }

    /// Goes back to level 0, and puts nothing back on the heap.
    #[inline]
    fn end_call(&mut self) {
        if !self.levels.is_empty() {
            self.call += 1;
            self.passed.clear();
            self.undo(0);
        }
    }

    #[inline]
    fn backtrack(&mut self, level: usize) {
        if level < self.levels.len() {
            self.undo(level);
        }
    }

    fn undo(&mut self, level: usize) {
        let start = self.levels[level];
        for literal in self.trail.drain(start..) {
            self.values[2 * literal.node()..][..2].fill(OPEN);
            if self.variables[literal.node()].call == self.call {
                self.heap.push(literal.node());
            }
        }
        while let Some((node, _)) = self.passed.pop_if(|it| it.1 as usize > level) {
            self.variables[node as usize].call = self.call;
            self.heap.push(node as usize);
        }
        self.levels.truncate(level);
        self.propagated = start;
        self.unexplained.clear();
    }
}

const RESTART_INTERVAL: u64 = 64;
/// At least so many conflicts lie between two reductions.
const REDUCE_INTERVAL: u64 = 3000;

/// 1, 1, 2, 1, 1, 2, 4, and so on, from index 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
