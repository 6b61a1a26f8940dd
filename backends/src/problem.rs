//! What the engines are asked, and what they answer.

use crate::sat;
use crate::task::Task;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::Goal;
use glassbox_kernel::{Graph, Lit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Simulation, then BDDs, tables and SAT side by side.
    Auto,
    Bdd,
    Sat,
}

#[derive(Clone, Debug)]
pub struct Options {
    pub engine: Engine,
    pub solver: sat::Solver,
    /// Every obligation gets a resolution proof.
    pub resolution_only: bool,
    pub threads: usize,
    /// How many to look for. There may be fewer, but there is at least one.
    pub counterexamples: usize,
}

/// Can `assumption` and `violation` both hold? The goal is `Goal::new(graph, &[assumption, violation])`.
pub struct Problem<'a> {
    pub graph: &'a Graph,
    /// The hypothesis, which is the care set of BDDs.
    pub assumption: Lit,
    pub violation: Lit,
    /// Input numbers, the top of the BDD first. Inputs that it leaves out go to the bottom.
    pub order: Vec<u32>,
    pub cases: Vec<Case>,
}

impl Problem<'_> {
    pub(crate) fn task(&self) -> Task {
        let goal = Goal::new(self.graph, &[self.assumption, self.violation]);
        Task::new(goal, self.graph, &self.order)
    }
}

/// A part of a problem to solve alone, with its own order. Cases may overlap, and what they leave is solved too.
pub struct Case {
    pub condition: Lit,
    pub order: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    Holds(Evidence),
    /// Different assignments, by input number: one that prefers zeros, one that prefers ones, then seeded random ones.
    Fails(Vec<Vec<bool>>),
}
