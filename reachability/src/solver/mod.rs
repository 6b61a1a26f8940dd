//! A SAT solver for very many small questions about one circuit. It writes no proofs.
//!
//! Its variables are the nodes of a graph. Only those in the *focus*, which are the ones that the question and the
//! facts depend on, are given values. Any other node is a function of its inputs, so its clauses can always be met.
//! The clauses of a node are loaded when it first comes into focus. The idea is that of rIC3's solver, GipSAT.

mod clauses;
mod focus;
mod learn;
mod queue;
mod watch;

use crate::meter::{Meter, Stop};
use glassbox_kernel::Lit;
use queue::Queue;
use watch::{Place, Watch};

const RESTART_INTERVAL: u64 = 100;
const NO_REASON: Place = Place::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
enum Value {
    False,
    Open,
    True,
    /// Out of focus. Above level 0 it passes for true, so that its clauses rest.
    Asleep,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    level: u32,
    reason: Place,
    /// The value that it had last.
    phase: bool,
    seen: bool,
    loaded: bool,
    in_focus: bool,
}

#[derive(Default)]
pub struct Solver {
    variables: Vec<Variable>,
    /// By literal.
    values: Vec<Value>,
    /// By literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    arena: Vec<u32>,
    /// How much of the arena is no longer used.
    waste: usize,
    facts: Vec<Place>,
    learned: Vec<Place>,
    reductions: usize,
    /// The clause that holds for one question, and what has been learned from it. Each has the negated switch.
    passing: Vec<Place>,
    switch: Option<Lit>,
    trail: Vec<Lit>,
    /// Where each level above 0 begins in the trail.
    levels: Vec<usize>,
    propagated: usize,
    queue: Queue,
    /// The nodes in focus, each after its leaves. The facts depend on the first `pinned`, which stay.
    focus: Vec<u32>,
    pinned: usize,
    is_contradictory: bool,
    /// The assumptions that the last refutation needed.
    core: Vec<Lit>,
    /// What has not yet been charged to a meter.
    work: usize,
    // Scratch space.
    clause: Vec<Lit>,
    marked: Vec<usize>,
    pending: Vec<(u32, bool)>,
}

impl Solver {
    /// Its value in the model that was found last. A node out of focus has none.
    pub fn value(&self, literal: Lit) -> Option<bool> {
        match self.values.get(literal.0 as usize) {
            Some(Value::True) => Some(true),
            Some(Value::False) => Some(false),
            _ => None,
        }
    }

    /// Whether the last refutation needed this assumption.
    pub fn needed(&self, assumption: Lit) -> bool {
        self.core.contains(&assumption)
    }

    /// Whether the assumptions, which are in focus, can hold with the facts.
    pub fn solve(&mut self, assumptions: &[Lit], meter: &mut Meter) -> Result<bool, Stop> {
        self.reset();
        self.search(assumptions, meter)
    }

    /// The same, with a clause that holds for this question alone. The first assumption is its *switch*: an input in
    /// focus that no gate reads.
    pub fn solve_with(
        &mut self,
        clause: impl Iterator<Item = Lit>,
        assumptions: &[Lit],
        meter: &mut Meter,
    ) -> Result<bool, Stop> {
        self.reset();
        let switch = assumptions[0];
        self.switch = Some(switch);
        if let Some(place) = self.add(clause.chain([!switch])) {
            self.passing.push(place);
        }
        self.search(assumptions, meter)
    }

    /// Forgets the last question.
    fn reset(&mut self) {
        self.backtrack(0);
        if let Some(switch) = self.switch {
            self.settle();
            self.drop_passing();
            // No clause has the switch plain, so nothing has followed from its being false.
            self.set(switch, Value::Open, Value::Open);
            self.switch = None;
        }
    }

    /// Draws all that follows at level 0, in focus or not. That level is not kept on the trail.
    fn settle(&mut self) {
        if self.propagate::<true>().is_some() {
            self.is_contradictory = true;
        }
        self.trail.clear();
        self.propagated = 0;
    }

    fn search(&mut self, assumptions: &[Lit], meter: &mut Meter) -> Result<bool, Stop> {
        self.core.clear();
        self.queue.rewind();
        let answer = self.decide_all(assumptions, meter);
        meter.charge(std::mem::take(&mut self.work) + assumptions.len() + 20);
        answer
    }

    fn decide_all(&mut self, assumptions: &[Lit], meter: &mut Meter) -> Result<bool, Stop> {
        let mut restarts = 1;
        let mut conflicts_left = RESTART_INTERVAL;
        loop {
            if self.levels.is_empty() {
                self.settle();
                if self.is_contradictory {
                    return Ok(false);
                }
                self.tidy();
            } else if let Some(conflict) = self.propagate::<false>() {
                self.learn(conflict);
                meter.charge(std::mem::take(&mut self.work));
                meter.pause_if_overdue()?;
                conflicts_left = conflicts_left.saturating_sub(1);
                continue;
            } else if conflicts_left == 0 {
                restarts += 1;
                conflicts_left = RESTART_INTERVAL * luby(restarts);
                self.backtrack(0);
                continue;
            }
            let decision = match assumptions.get(self.levels.len()) {
                Some(&assumption) => assumption,
                None => match self.choose() {
                    Some(decision) => decision,
                    None => return Ok(true),
                },
            };
            if self.value(decision) == Some(false) {
                self.find_core(decision);
                return Ok(false);
            }
            self.levels.push(self.trail.len());
            if self.value(decision).is_none() {
                self.assign(decision, NO_REASON);
            }
        }
    }

    fn choose(&mut self) -> Option<Lit> {
        let values = &self.values;
        let node = self.queue.next(|node| values[2 * node] == Value::Open)?;
        Some(Lit(2 * node as u32) ^ !self.variables[node].phase)
    }

    fn set(&mut self, literal: Lit, value: Value, opposite: Value) {
        self.values[literal.0 as usize] = value;
        self.values[(!literal).0 as usize] = opposite;
    }

    fn assign(&mut self, literal: Lit, reason: Place) {
        self.set(literal, Value::True, Value::False);
        let variable = &mut self.variables[literal.node()];
        variable.level = self.levels.len() as u32;
        variable.reason = reason;
        variable.phase = !literal.is_negated();
        self.trail.push(literal);
    }

    fn backtrack(&mut self, level: usize) {
        let Some(&start) = self.levels.get(level) else {
            return;
        };
        for at in start..self.trail.len() {
            let literal = self.trail[at];
            self.set(literal, Value::Open, Value::Open);
            self.queue.reopen(literal.node());
        }
        self.trail.truncate(start);
        self.levels.truncate(level);
        self.propagated = start;
    }
}

/// 1, 1, 2, 1, 1, 2, 4, and so on, from index 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
