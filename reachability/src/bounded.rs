//! Bounded search: asks for a run of one cycle that ends badly, then of two, and so on. It finds a shortest one.

use crate::cells::Cells;
use crate::meter::{Meter, Stop};
use crate::solver::Solver;
use crate::system::Trace;
use crate::task::Task;
use crate::unrolling::Unrolling;
use glassbox_kernel::{Graph, Lit};

/// A path stops growing at this many gates, and leaves the memory to the other engines.
const MAX_GATES: usize = 3_000_000;
/// The work of adding a gate to a path.
const GATE_WORK: usize = 40;

/// Cycles in a row that meet the constraint, of which only the last may be bad.
pub struct Path<'a> {
    task: &'a Task,
    graph: Graph,
    cells: Cells,
    solver: Solver,
    unrolling: Unrolling<'a>,
    start: Vec<Lit>,
    inputs: Vec<Vec<Lit>>,
    /// The answer for the last cycle is still to be found.
    is_pending: bool,
}

impl<'a> Path<'a> {
    pub fn from_start(task: &'a Task) -> Path<'a> {
        Path::new(task, true)
    }

    pub fn from_anywhere(task: &'a Task) -> Path<'a> {
        Path::new(task, false)
    }

    fn new(task: &'a Task, is_started: bool) -> Path<'a> {
        let mut graph = Graph::default();
        let mut start = Vec::new();
        for latch in &task.system.latches {
            start.push(match latch.start {
                Some(value) if is_started => value.into(),
                _ => graph.input(),
            });
        }
        Path {
            task,
            graph,
            cells: Cells::default(),
            solver: Solver::default(),
            unrolling: Unrolling::new(&task.system, start.clone()),
            start,
            inputs: Vec::new(),
            is_pending: false,
        }
    }

    /// How many cycles have had their answer.
    pub fn answered(&self) -> usize {
        self.inputs.len() - usize::from(self.is_pending)
    }

    /// Adds a cycle, and says whether it can be the first bad one. After a pause, it goes on with the same cycle.
    pub fn next_can_fail(&mut self, meter: &mut Meter) -> Result<bool, Stop> {
        meter.pause_if_due()?;
        if !self.is_pending {
            if self.graph.gates().len() + self.inputs.len() > MAX_GATES {
                return Err(Stop::Paused);
            }
            self.add_cycle(meter);
            self.is_pending = true;
        }
        let bad = self.unrolling.now(self.task.bad);
        self.solver.focus_on(&self.cells, std::iter::once(bad));
        let can_fail = self.solver.solve(&[bad], meter)?;
        self.is_pending = false;
        Ok(can_fail)
    }

    fn add_cycle(&mut self, meter: &mut Meter) {
        let system = &self.task.system;
        if !self.inputs.is_empty() {
            let was_bad = self.unrolling.now(self.task.bad);
            self.solver.assert(&self.cells, !was_bad);
        }
        let before = self.graph.gates().len();
        let mut inputs = Vec::new();
        for _ in &system.inputs {
            inputs.push(self.graph.input());
        }
        self.unrolling.add_cycle(&mut self.graph, &inputs);
        self.inputs.push(inputs);
        let bad = self.unrolling.now(self.task.bad);
        let facts = [system.constraint, self.task.known].map(|it| self.unrolling.now(it));
        let state = self.unrolling.state().iter().copied();
        self.cells
            .extend(&self.graph, state.chain(facts).chain([bad]));
        for fact in facts {
            self.solver.assert(&self.cells, fact);
        }
        let added = self.graph.gates().len() - before;
        meter.charge(2 * system.graph.gates().len() + GATE_WORK * added);
    }

    /// The run that has just been found.
    pub fn trace(&self) -> Trace {
        let is_true = |literal: &Lit| self.solver.value(*literal) == Some(true);
        let values = |literals: &Vec<Lit>| literals.iter().map(is_true).collect();
        Trace {
            start: values(&self.start),
            inputs: self.inputs.iter().map(values).collect(),
        }
    }
}
