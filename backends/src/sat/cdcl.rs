//! A small incremental solver for the many easy questions about one circuit.
//!
//! A general solver assigns every variable before it answers. This one knows the gates, decides only the operands of
//! gates whose values are not yet explained, and stops when all are, so a call costs what it touches.

use super::heap::Heap;
use super::log::{Id, Log};
use glassbox_kernel::{Budget, Gate, Halt, Lit};

/// Where a clause starts in the arena: its length, its id, its glue, then its literals.
type Place = u32;
const HEADER: usize = 3;
const DECIDED: Place = Place::MAX;
/// Set in a watch of a clause with two literals.
const BINARY: Place = 1 << 31;
/// Set in the glue of a learned clause that took part in a conflict since the last reduction.
const USED: u32 = 1 << 31;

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
    /// For each literal: 1 if true, -1 if false.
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
    heap: Heap,
    call: u32,
    reductions: usize,
    empty: Option<Id>,
    clause: Vec<Lit>,
    hints: Vec<Id>,
    marked: Vec<usize>,
    stack: Vec<(Place, u32)>,
}

impl Cdcl {
    pub fn grow(&mut self, nodes: usize) {
        if nodes > self.gates.len() {
            self.gates.resize(nodes, Gate::False);
            self.variables.resize(nodes, Variable::default());
            self.values.resize(2 * nodes, 0);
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
            if !std::mem::replace(&mut self.variables[node].constrained, true) {
                self.standing.extend((self.values[2 * node] != 0).then_some(node));
                pending.extend(self.gates[node].operands().iter().map(|operand| operand.node()));
            }
        }
    }

    /// Its value in the model of the last call, until a clause is added.
    pub fn value(&self, literal: Lit) -> Option<bool> {
        let value = self.values[literal.0 as usize];
        (value != 0).then_some(value > 0)
    }

    /// The unit clause of a literal that is known to hold, other than the constant.
    pub fn unit(&self, literal: Lit) -> Option<Id> {
        let variable = &self.variables[literal.node()];
        (self.values[literal.0 as usize] > 0 && variable.level == 0).then_some(variable.reason)
    }

    /// Adds a clause that defines a gate or follows from the others.
    pub fn add(&mut self, literals: &[Lit], id: Id) {
        self.backtrack(0);
        self.clause.clear();
        self.hints.clear();
        for &literal in literals {
            match self.value(literal) {
                Some(true) => return,
                Some(false) => self.hints.push(self.variables[literal.node()].reason),
                None if self.clause.contains(&!literal) => return,
                None if self.clause.contains(&literal) => {}
                None => self.clause.push(literal),
            }
        }
        self.hints.push(id);
        let id = if self.hints.len() > 1 { self.record() } else { id };
        match self.clause[..] {
            [] => self.empty = self.empty.or(Some(id)),
            [unit] => {
                self.assign(unit, id);
                if let Some(conflict) = self.propagate() {
                    self.empty = Some(self.refute(conflict, &[]));
                }
            }
            _ => _ = self.attach(id, 0),
        }
    }

    /// Whether the assumptions can all hold. None is a constant.
    pub fn solve(&mut self, assumptions: &[Lit], conflicts: u64, budget: &Budget) -> Result<Reply, Halt> {
        self.heap.clear();
        self.call += 1;
        self.backtrack(0);
        let mut standing = std::mem::take(&mut self.standing);
        standing.retain(|&node| !self.explain(node));
        self.standing = standing;
        let (limit, mut restarts) = (self.conflicts.saturating_add(conflicts), 1u64);
        let mut restart_at = self.conflicts + RESTART_INTERVAL;
        loop {
            if let Some(empty) = self.empty {
                return Ok(Reply::Refuted(empty));
            }
            if let Some(conflict) = self.propagate() {
                self.learn(conflict);
                if self.conflicts.is_multiple_of(64) {
                    budget.check().inspect_err(|_| self.settle())?;
                }
            } else if let Some(&assumption) = assumptions.get(self.levels.len()) {
                if self.value(assumption) == Some(false) {
                    return Ok(Reply::Refuted(self.refute_assumption(assumption, assumptions)));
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
                let Some(node) = std::iter::from_fn(|| self.heap.pop()).find(|&node| self.values[2 * node] == 0) else {
                    return Ok(Reply::Satisfiable);
                };
                self.decide(Lit::of_node(node) ^ !self.variables[node].phase);
            }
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
        let (gate, value) = (self.gates[node], |literal: Lit| self.values[literal.0 as usize]);
        let settled = match gate {
            Gate::False | Gate::Input(_) => true,
            Gate::And([a, b]) => value(a).min(value(b)) != 0,
            Gate::Xor([a, b, c]) => value(a) * value(b) * value(c) != 0,
            Gate::Majority([a, b, c]) => (value(a) + value(b) + value(c)).abs() > 1,
            Gate::Ite([a, b, c]) => value(a) != 0 && value(if value(a) > 0 { b } else { c }) != 0,
        };
        for operand in gate.operands().iter().filter(|_| !settled) {
            if self.values[operand.0 as usize] == 0 {
                self.variables[operand.node()].call = self.call;
                self.heap.push(operand.node());
            }
        }
        settled
    }

    fn assign(&mut self, literal: Lit, reason: Place) {
        self.values[literal.0 as usize] = 1;
        self.values[(!literal).0 as usize] = -1;
        let variable = &mut self.variables[literal.node()];
        (variable.level, variable.reason, variable.phase) = (self.levels.len() as u32, reason, !literal.is_negated());
        if self.levels.is_empty() && variable.constrained {
            self.standing.push(literal.node());
        }
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else { return };
        for literal in self.trail.drain(start..) {
            self.values[literal.0 as usize] = 0;
            self.values[(!literal).0 as usize] = 0;
            if self.variables[literal.node()].call == self.call {
                self.heap.push(literal.node());
            }
        }
        self.levels.truncate(level);
        (self.propagated, self.explained) = (start, self.explained.min(start));
    }

    fn literals(&self, place: Place) -> std::ops::Range<usize> {
        place as usize + HEADER..place as usize + HEADER + self.arena[place as usize] as usize
    }

    /// Logs `self.clause`, derived by `self.hints`.
    fn record(&mut self) -> Id {
        self.log.as_mut().map_or(0, |log| log.add(&self.clause, &self.hints))
    }

    /// Stores `self.clause`. Glue 0 keeps it for good.
    fn attach(&mut self, id: Id, glue: u32) -> Place {
        let place = self.arena.len() as Place;
        self.arena.extend([self.clause.len() as u32, id, glue]);
        self.arena.extend(self.clause.iter().map(|literal| literal.0));
        self.watch(place);
        place
    }

    fn watch(&mut self, place: Place) {
        let literals = &self.arena[self.literals(place)];
        let place = if literals.len() == 2 { place | BINARY } else { place };
        self.watches[literals[0] as usize].push(Watch { other: Lit(literals[1]), place });
        self.watches[literals[1] as usize].push(Watch { other: Lit(literals[0]), place });
    }

    /// Returns a clause that has become false, if there is one.
    fn propagate(&mut self) -> Option<Place> {
        let mut conflict = None;
        while conflict.is_none() && self.propagated < self.trail.len() {
            let falsified = !self.trail[self.propagated];
            self.propagated += 1;
            self.work += 1;
            let mut watches = std::mem::take(&mut self.watches[falsified.0 as usize]);
            let (mut read, mut kept) = (0, 0);
            while let Some(&Watch { mut other, place }) = watches.get(read) {
                watches[kept] = watches[read];
                (read, kept) = (read + 1, kept + 1);
                if self.values[other.0 as usize] > 0 {
                    continue;
                }
                if place < BINARY {
                    let range = self.literals(place);
                    let clause = &mut self.arena[range];
                    other = Lit(clause[0] ^ clause[1] ^ falsified.0);
                    watches[kept - 1].other = other;
                    if self.values[other.0 as usize] > 0 {
                        continue;
                    }
                    if let Some(open) = (2..clause.len()).find(|&at| self.values[clause[at] as usize] >= 0) {
                        (clause[0], clause[1], clause[open]) = (other.0, clause[open], falsified.0);
                        self.watches[clause[1] as usize].push(Watch { other, place });
                        kept -= 1;
                        continue;
                    }
                }
                if self.values[other.0 as usize] < 0 {
                    conflict = Some(place & !BINARY);
                    break;
                }
                let reason =
                    if self.levels.is_empty() { self.refute(place & !BINARY, &[other]) } else { place & !BINARY };
                self.assign(other, reason);
            }
            watches.drain(kept..read);
            self.watches[falsified.0 as usize] = watches;
        }
        conflict
    }

    /// Logs a clause whose denial makes the `conflict` false, by way of the reasons on the trail.
    fn refute(&mut self, conflict: Place, clause: &[Lit]) -> Id {
        if self.log.is_none() {
            return 0;
        }
        self.hints.clear();
        clause.iter().for_each(|literal| self.mark(literal.node(), Mark::Seen));
        self.stack.push((conflict, 0));
        while let Some((place, next)) = self.stack.pop() {
            let rest = &self.arena[self.literals(place)][next as usize..];
            let Some(skipped) = rest.iter().position(|&word| self.variables[Lit(word).node()].mark == Mark::None)
            else {
                self.hints.push(self.arena[place as usize + 1]);
                continue;
            };
            let node = Lit(rest[skipped]).node();
            self.stack.push((place, next + skipped as u32 + 1));
            self.mark(node, Mark::Seen);
            match self.variables[node] {
                Variable { level: 0, reason, .. } => self.hints.push(reason),
                Variable { reason, .. } => self.stack.push((reason, 0)),
            }
        }
        self.unmark();
        self.log.as_mut().map_or(0, |log| log.add(clause, &self.hints))
    }

    /// The clause against the assumptions up to the one that has been found false.
    fn refute_assumption(&mut self, failed: Lit, assumptions: &[Lit]) -> Id {
        let clause: Vec<Lit> = assumptions[..=self.levels.len()].iter().map(|&assumption| !assumption).collect();
        match self.variables[failed.node()] {
            Variable { level: 0, reason, .. } => reason,
            Variable { reason: DECIDED, .. } => self.log.as_mut().map_or(0, |log| log.add(&clause, &[])),
            Variable { reason, .. } => self.refute(reason, &clause),
        }
    }

    fn mark(&mut self, node: usize, mark: Mark) {
        self.variables[node].mark = mark;
        self.marked.push(node);
    }

    fn unmark(&mut self) {
        self.marked.drain(..).for_each(|node| self.variables[node].mark = Mark::None);
    }

    /// Learns the clause of the first unique implication point, and goes back to where it is a unit.
    fn learn(&mut self, conflict: Place) {
        self.conflicts += 1;
        if self.levels.is_empty() {
            self.empty = Some(self.refute(conflict, &[]));
            return;
        }
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        clause.push(Lit::FALSE);
        let (mut reason, mut open, mut next) = (conflict, 0, self.trail.len());
        loop {
            self.arena[reason as usize + 2] |= USED;
            for at in self.literals(reason) {
                let literal = Lit(self.arena[at]);
                let Variable { mark: Mark::None, level: level @ 1.., .. } = self.variables[literal.node()] else {
                    continue;
                };
                self.mark(literal.node(), Mark::Seen);
                self.variables[literal.node()].call = self.call;
                self.heap.bump(literal.node());
                if level as usize == self.levels.len() { open += 1 } else { clause.push(literal) }
            }
            next -= 1;
            while self.variables[self.trail[next].node()].mark == Mark::None {
                next -= 1;
            }
            open -= 1;
            if open == 0 {
                break;
            }
            reason = self.variables[self.trail[next].node()].reason;
        }
        let levels = clause[1..].iter().fold(0u64, |set, l| set | 1 << (self.variables[l.node()].level % 64));
        clause.retain(|&literal| literal == Lit::FALSE || !self.is_redundant(literal.node(), levels, 0));
        clause[0] = !self.trail[next];
        self.unmark();
        let level = |literal: &Lit| self.variables[literal.node()].level;
        clause[1..].sort_unstable_by_key(|literal| std::cmp::Reverse(level(literal)));
        let glue = clause.chunk_by(|a, b| level(a) == level(b)).count() as u32;
        let (back, asserted) = (clause.get(1).map_or(0, level), clause[0]);
        let id = self.refute(conflict, &clause);
        self.clause = clause;
        self.backtrack(back as usize);
        self.heap.decay();
        let reason = if back == 0 { id } else { self.attach(id, glue | USED) };
        self.learned.extend((glue > 3).then_some(reason));
        self.assign(asserted, reason);
    }

    /// Whether the other literals of the clause being learned, which are on these levels, imply this one.
    fn is_redundant(&mut self, node: usize, levels: u64, depth: u32) -> bool {
        let Variable { level, reason, mark, .. } = self.variables[node];
        if level == 0 || depth > 0 && mark != Mark::None {
            return mark != Mark::Needed;
        }
        let redundant = reason != DECIDED
            && levels >> (level % 64) & 1 == 1
            && depth < 200
            && self.literals(reason).all(|at| {
                let other = Lit(self.arena[at]).node();
                other == node || self.is_redundant(other, levels, depth + 1)
            });
        if depth > 0 {
            self.mark(node, if redundant { Mark::Redundant } else { Mark::Needed });
        }
        redundant
    }

    /// Drops the worse half of the learned clauses, and those that are true for good.
    fn reduce(&mut self) {
        self.backtrack(0);
        self.reductions += 1;
        let arena = &mut self.arena;
        self.learned.sort_by_key(|&place| (arena[place as usize + 2] ^ USED, arena[place as usize]));
        self.learned[self.learned.len() / 2..].iter().for_each(|&place| arena[place as usize + 2] = u32::MAX);
        self.learned.clear();
        self.watches.iter_mut().for_each(Vec::clear);
        let (mut read, mut kept) = (0, 0);
        while read < self.arena.len() {
            let (literals, glue) = (self.literals(read as Place), self.arena[read + 2]);
            if glue != u32::MAX && self.arena[literals.clone()].iter().all(|&word| self.values[word as usize] <= 0) {
                self.arena.copy_within(read..literals.end, kept);
                self.arena[kept + 2] = glue & !USED;
                self.learned.extend((glue & !USED > 3).then_some(kept as Place));
                self.watch(kept as Place);
                kept += literals.end - read;
            }
            read = literals.end;
        }
        self.arena.truncate(kept);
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
