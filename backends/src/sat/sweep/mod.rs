//! SAT sweeping with proofs: nodes that are equal are merged from the inputs up, and a general solver gets the rest.
//!
//! The goal's shallow conjuncts, as far as they are easy to satisfy, become constraints: nodes need only be equal
//! where those hold. Simulation suggests the pairs, and each model that tells a pair apart refines the suggestions.

mod classes;
mod credit;
mod cut;
mod netlist;
mod pass;
mod patterns;

pub use pass::Pass;

use super::answer::{Answer, Error};
use super::cdcl::{Cdcl, Limit, Reply};
use super::derive::cone;
use super::log::{Id, Log};
use classes::Classes;
use credit::{Credit, Sides};
use cut::Cut;
use glassbox_kernel::{Budget, Graph, Halt, Lit};
use netlist::Netlist;

/// Within this, the constraints must yield a model.
const CONSTRAINT_LIMIT: Limit = Limit {
    conflicts: 1000,
    work: u64::MAX,
};
/// The first simulation goes on while it splits classes, for at most so many blocks.
const MAX_BLOCKS: usize = 32;
/// A fact is close to a window if no more cells lie between.
const FACT_HEIGHT: u32 = 3;

/// How the work ends.
pub enum Stop {
    Answer(Answer),
    Error(Error),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        Stop::Error(halt.into())
    }
}

pub struct Sweeper {
    /// How many more conflicts may be spent in all.
    pub conflicts: u64,
    solver: Cdcl,
    netlist: Netlist,
    classes: Classes,
    cut: Cut,
    sides: Sides,
    /// The goal's conjuncts, each with its unit clause.
    constraints: Vec<(Lit, Id)>,
    targets: Vec<(Lit, Id)>,
    /// The merged nodes that took the solver some conflicts. That their cells agree with their images is worth knowing.
    facts: Vec<usize>,
    /// The nodes that the goal depends on.
    nodes: Vec<usize>,
    merged: usize,
}

impl Sweeper {
    /// The log has the clauses of the graph. The targets are the goal's conjuncts, shallowest first.
    pub fn new(graph: &Graph, log: Log, targets: Vec<(Lit, Id)>, conflicts: u64) -> Sweeper {
        let gates = graph.gates();
        let nodes = cone(gates, targets.iter().map(|target| target.0));
        let deepest = targets.last().map_or(Lit::TRUE, |target| target.0);
        let mut solver = Cdcl::default();
        solver.grow(gates.len());
        solver.log = Some(log);
        Sweeper {
            conflicts,
            solver,
            netlist: Netlist::new(gates.to_vec()),
            classes: Classes::new(gates, &nodes),
            cut: Cut::new(gates.len()),
            sides: Sides::new(graph, deepest),
            constraints: Vec::new(),
            targets,
            facts: Vec::new(),
            merged: 0,
            nodes,
        }
    }

    pub fn log(&mut self) -> &mut Log {
        self.solver.log()
    }

    /// A measure of the time that it has taken.
    pub fn work(&self) -> u64 {
        self.solver.work + self.classes.work + self.cut.work
    }

    /// How many nodes a sweep goes through.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// How many of those have been merged.
    pub fn merged(&self) -> usize {
        self.merged
    }

    /// How many of those look like an earlier one.
    pub fn lookalikes(&self) -> usize {
        self.classes.followers()
    }

    /// Chooses the constraints, and finds the first classes.
    pub fn start(&mut self, budget: &Budget) -> Result<(), Stop> {
        self.stop_if_refuted()?;
        self.choose_constraints(budget)?;
        for block in 0..MAX_BLOCKS {
            if block > 0 && !self.constraints.is_empty() {
                self.solver.scramble(&mut self.classes.rng);
                if !matches!(self.ask(&[], budget)?, Reply::Satisfiable) {
                    break;
                }
                self.classes.add_model(self.solver.model(), 0);
            }
            self.simulate(budget)?;
            if block > 1 && self.classes.news() <= self.size() / 4096 {
                break;
            }
        }
        Ok(())
    }

    /// Begins a sweep that is so many times as patient as the first.
    pub fn begin(&mut self, scale: u64) -> Pass {
        let mut is_live = vec![true; self.netlist.gates.len()];
        if scale > 1 {
            self.wake_goal();
            for (node, is_live) in is_live.iter_mut().enumerate() {
                *is_live = self.solver.is_awake(node);
            }
            self.facts.clear();
            self.netlist.rewind();
            self.classes.rewind();
        }
        Pass::new(is_live, Credit::new(self.size(), scale))
    }

    /// Takes a sweep a little further. Returns whether it has ended.
    pub fn advance(&mut self, pass: &mut Pass, budget: &Budget) -> Result<bool, Stop> {
        let pause = self.work() + 10_000;
        while pass.done < self.nodes.len() {
            if self.work() > pause {
                return Ok(false);
            }
            self.visit(pass, budget)?;
        }
        for (literal, id) in std::mem::take(&mut self.targets) {
            let merged = &mut self.netlist.merged;
            if let Some(restated) = merged.apply(self.solver.log(), id) {
                self.targets.push((merged.image(literal), restated));
            }
        }
        self.stop_if_refuted()?;
        Ok(true)
    }

    fn stop_if_refuted(&self) -> Result<(), Stop> {
        match self.targets.iter().find(|target| target.0 == Lit::FALSE) {
            Some(&(_, empty)) => Err(Stop::Answer(Answer::Refuted(empty))),
            None => Ok(()),
        }
    }

    /// After a sweep, the clauses of what is left of the goal, and of the facts that bear on it.
    pub fn remaining_clauses(&mut self) -> Vec<Id> {
        self.wake_goal();
        self.wake_facts(usize::MAX, false);
        let mut rest = Vec::new();
        for &node in &self.nodes {
            if !self.solver.is_awake(node) {
                continue;
            }
            self.solver.clauses_of(node, &mut rest);
            let image = self.netlist.merged.image(Lit::of_node(node));
            if image.is_constant() || self.solver.is_awake(image.node()) {
                rest.extend(self.netlist.merged.links(node));
            }
        }
        for &(_, unit) in self.targets.iter().chain(&self.constraints) {
            rest.push(unit);
        }
        rest.sort_unstable();
        rest.dedup();
        rest
    }

    /// Makes the window the cones of the targets and the constraints.
    fn wake_goal(&mut self) {
        self.solver.close_window();
        for target in &self.targets {
            self.solver.wake(target.0.node());
        }
        self.widen(usize::MAX);
    }

    /// Lets the window grow to so many nodes. Returns whether it is whole, and then the constraints have joined it.
    fn widen(&mut self, size: usize) -> bool {
        if !self.solver.widen(size) {
            return false;
        }
        for constraint in &self.constraints {
            self.solver.wake(constraint.0.node());
        }
        self.solver.widen(usize::MAX)
    }

    /// Adds to a whole window those of the latest facts that stand close above it, or `all` of them.
    fn wake_facts(&mut self, most: usize, all: bool) {
        let pair = |&node: &usize| [node, self.netlist.merged.image(Lit::of_node(node)).node()];
        let is_close =
            |pair: &[usize; 2]| all || pair.iter().all(|&it| self.is_close(it, FACT_HEIGHT));
        let latest = self.facts.iter().rev().take(most);
        let close: Vec<[usize; 2]> = latest.map(pair).filter(is_close).collect();
        for [node, image] in close {
            self.netlist.link(node, &mut self.solver);
            self.solver.wake(node);
            self.solver.wake(image);
        }
        self.solver.widen(usize::MAX);
    }

    /// Whether the node is awake, or no more than so many cells above nodes that are.
    fn is_close(&self, node: usize, height: u32) -> bool {
        if node == 0 || self.solver.is_awake(node) {
            return true;
        }
        let Some(cell) = self.solver.cell(node) else {
            return false;
        };
        let is_close = |&leaf: &u32| self.is_close(leaf as usize, height - 1);
        height > 0 && cell.leaves().iter().all(is_close)
    }

    /// Takes all the targets but the deepest, or as many as soon yield a model.
    fn choose_constraints(&mut self, budget: &Budget) -> Result<(), Stop> {
        let mut count = self.targets.len().saturating_sub(1);
        if count == 0 {
            return Ok(());
        }
        let literals: Vec<Lit> = self.targets.iter().map(|target| target.0).collect();
        for node in cone(&self.netlist.gates, literals[..count].iter().copied()) {
            self.netlist.define_as_given(node, &mut self.solver);
        }
        loop {
            match self.ask(&literals[..count], budget)? {
                Reply::Satisfiable => break,
                Reply::Unknown => count /= 2,
                Reply::Refuted(id) => {
                    let units = self.targets[..count].iter().map(|target| target.1);
                    let hints: Vec<Id> = units.chain([id]).collect();
                    let empty = self.solver.log().add(&[], &hints);
                    return Err(Stop::Answer(Answer::Refuted(empty)));
                }
            }
        }
        self.classes.add_model(self.solver.model(), 0);
        self.constraints = self.targets.drain(..count).collect();
        for &(literal, id) in &self.constraints {
            self.solver.constrain(literal, id);
        }
        Ok(())
    }

    /// Whether the literals, none of them constant, can all hold under the constraints.
    fn ask(&mut self, literals: &[Lit], budget: &Budget) -> Result<Reply, Stop> {
        self.solver.close_window();
        for literal in literals {
            self.solver.wake(literal.node());
        }
        self.widen(usize::MAX);
        self.solve(literals, CONSTRAINT_LIMIT, budget)
    }

    /// The same in the window as it is.
    fn solve(
        &mut self,
        literals: &[Lit],
        mut limit: Limit,
        budget: &Budget,
    ) -> Result<Reply, Stop> {
        let before = self.solver.conflicts;
        limit.conflicts = limit.conflicts.min(self.conflicts);
        let reply = self.solver.solve(literals, limit, budget)?;
        let Some(left) = self.conflicts.checked_sub(self.solver.conflicts - before) else {
            return Err(Stop::Answer(Answer::GaveUp));
        };
        self.conflicts = left;
        match self.solver.empty {
            Some(empty) => Err(Stop::Answer(Answer::Refuted(empty))),
            None => Ok(reply),
        }
    }

    fn simulate(&mut self, budget: &Budget) -> Result<(), Stop> {
        budget.check()?;
        let gates = &self.netlist.gates;
        match self
            .classes
            .simulate(gates, &self.constraints, &self.targets)
        {
            Some(model) => Err(Stop::Answer(Answer::Model(model))),
            None => Ok(()),
        }
    }
}
