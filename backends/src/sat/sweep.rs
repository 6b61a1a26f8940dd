//! SAT sweeping with proofs: nodes that are equal are merged from the inputs up, and a general solver gets the rest.
//!
//! The goal's shallow conjuncts, as far as they are easy to satisfy, become constraints: nodes need only be equal
//! where those hold. Simulation suggests the pairs, and each model that tells a pair apart refines the suggestions.

use super::cdcl::{Cdcl, Reply};
use super::classes::Classes;
use super::derive::{Substitution, cone, conjuncts};
use super::log::{Id, Log};
use super::{Answer, Error, Finish};
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit};
use std::ops::Range;

/// The conflicts that one question about a pair of nodes may take.
const PAIR_CONFLICTS: u64 = 200;

/// Why sweeping ends early.
enum Stop {
    Answer(Answer),
    Halted(Halt),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        Stop::Halted(halt)
    }
}

/// Decides the goal whose clauses the log starts with.
pub fn solve(
    graph: &Graph,
    log: &mut Log,
    finish: Finish,
    conflicts: Option<u64>,
    budget: &Budget,
) -> Result<Answer, Error> {
    let targets = conjuncts(graph, log);
    if let [(Lit::FALSE, empty)] = targets[..] {
        return Ok(Answer::Refuted(empty));
    }
    let mut sweeper = Sweeper::new(graph, std::mem::take(log), targets, conflicts.unwrap_or(u64::MAX), budget);
    let rest = sweeper.run();
    *log = std::mem::take(sweeper.solver.log());
    let left = conflicts.map(|conflicts| conflicts.saturating_sub(sweeper.solver.conflicts));
    drop(sweeper);
    match rest {
        Ok(clauses) => finish(log, &clauses, left, budget),
        Err(Stop::Answer(answer)) => Ok(answer),
        Err(Stop::Halted(halt)) => Err(halt.into()),
    }
}

struct Sweeper<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    /// The limit on all the conflicts of `solver`.
    conflicts: u64,
    solver: Cdcl,
    /// The goal's conjuncts, each with its unit clause.
    constraints: Vec<(Lit, Id)>,
    targets: Vec<(Lit, Id)>,
    /// The clauses of the constraints and their cones, unchanged by the merges that rest on them.
    constraint_clauses: Vec<Id>,
    /// Each node's gate over the nodes that have survived, and where its clauses are in `ids`.
    gates: Vec<Gate>,
    clauses: Vec<Range<usize>>,
    ids: Vec<Id>,
    merged: Substitution,
    classes: Classes,
    inputs: Vec<Lit>,
    rng: fastrand::Rng,
}

impl<'a> Sweeper<'a> {
    fn new(graph: &'a Graph, log: Log, targets: Vec<(Lit, Id)>, conflicts: u64, budget: &'a Budget) -> Sweeper<'a> {
        let (nodes, gates) = (0..graph.gates().len(), graph.gates().to_vec());
        let ranges = nodes.clone().map(|node| log.clauses_of(node));
        let (clauses, ids) =
            (ranges.map(|ids| ids.start as usize..ids.end as usize).collect(), (0..log.given()).collect());
        let mut solver = Cdcl::default();
        solver.grow(gates.len());
        solver.log = Some(log);
        Sweeper {
            graph,
            budget,
            conflicts,
            solver,
            constraints: Vec::new(),
            targets,
            constraint_clauses: Vec::new(),
            clauses,
            ids,
            merged: Substitution::identity(gates.len()),
            classes: Classes::default(),
            inputs: nodes.filter(|&node| matches!(gates[node], Gate::Input(_))).map(Lit::of_node).collect(),
            gates,
            rng: fastrand::Rng::with_seed(0),
        }
    }

    /// Returns the clauses that are left to decide.
    fn run(&mut self) -> Result<Vec<Id>, Stop> {
        self.choose_constraints()?;
        for round in 0..16 {
            self.solver.scramble(&mut self.rng);
            match self.ask(&[], 1000)? {
                Reply::Satisfiable => self.simulate(round > 0)?,
                _ => return Ok(self.rest()),
            }
        }
        self.sweep(PAIR_CONFLICTS)?;
        let rest = self.rest();
        match rest.iter().find(|&&id| self.solver.log().clause(id).len() == 0) {
            Some(&empty) => Err(Stop::Answer(Answer::Refuted(empty))),
            None => Ok(rest),
        }
    }

    fn choose_constraints(&mut self) -> Result<(), Stop> {
        let mut count = self.targets.len().saturating_sub(1);
        loop {
            let literals: Vec<Lit> = self.targets[..count].iter().map(|target| target.0).collect();
            match self.ask(&literals, 1000)? {
                Reply::Unknown => count /= 2,
                _ => break,
            }
        }
        self.constraints = self.targets.drain(..count).collect();
        self.constraints.iter().for_each(|&(literal, id)| self.solver.constrain(literal, id));
        let roots: Vec<Lit> = self.constraints.iter().map(|constraint| constraint.0).collect();
        self.constraint_clauses = self.clauses_under(&roots);
        self.constraint_clauses.extend(self.constraints.iter().map(|constraint| constraint.1));
        Ok(())
    }

    fn clauses_under(&self, roots: &[Lit]) -> Vec<Id> {
        cone(&self.gates, roots.iter().copied())
            .into_iter()
            .flat_map(|node| &self.ids[self.clauses[node].clone()])
            .copied()
            .collect()
    }

    /// Clauses that have a model just if the goal has.
    fn rest(&mut self) -> Vec<Id> {
        let roots: Vec<Lit> = self.targets.iter().map(|target| self.merged.image(target.0)).collect();
        let mut rest = self.clauses_under(&roots);
        rest.extend(self.targets.iter().filter_map(|target| self.merged.apply(self.solver.log(), target.1)));
        rest.extend(&self.constraint_clauses);
        rest.sort_unstable();
        rest.dedup();
        rest
    }

    /// Whether the literals, none of them false, can all hold under the constraints.
    fn ask(&mut self, literals: &[Lit], conflicts: u64) -> Result<Reply, Stop> {
        let assumptions: Vec<Lit> = literals.iter().copied().filter(|&literal| literal != Lit::TRUE).collect();
        let (mut pending, mut clause) = (assumptions.clone(), Vec::new());
        while let Some(node) = pending.pop().map(Lit::node) {
            if !self.solver.is_defined(node) {
                self.solver.define(node, self.gates[node]);
                pending.extend(self.gates[node].operands());
                for &id in &self.ids[self.clauses[node].clone()] {
                    clause.clear();
                    clause.extend(self.solver.log().clause(id));
                    self.solver.add(&clause, id);
                }
            }
        }
        let left = self.conflicts.checked_sub(self.solver.conflicts).ok_or(Stop::Answer(Answer::GaveUp))?;
        let reply = self.solver.solve(&assumptions, conflicts.min(left), self.budget)?;
        self.solver.empty.map_or(Ok(reply), |empty| Err(Stop::Answer(Answer::Refuted(empty))))
    }

    /// Refines the classes by 64 patterns: the solver's model with its open inputs at random, some with a bit flipped.
    fn simulate(&mut self, skewed: bool) -> Result<(), Stop> {
        self.budget.check()?;
        let (rng, mut assigned) = (&mut self.rng, Vec::new());
        // Long carries and runs of zeros are rare under even odds.
        let (rarity, common) = if skewed { (rng.u32(..6), rng.u64(..)) } else { (0, 0) };
        let mut inputs = Vec::with_capacity(self.inputs.len());
        for &input in &self.inputs {
            let value = self.solver.value(input);
            assigned.extend(value.map(|_| inputs.len()));
            inputs.push(value.map_or_else(
                || (0..=rarity).fold(!0, |word, _| word & rng.u64(..)) ^ common,
                |value| u64::from(value).wrapping_neg(),
            ));
        }
        for lane in (8..64).filter(|_| !assigned.is_empty()) {
            for _ in 0..1 + lane / 48 {
                inputs[assigned[rng.usize(..assigned.len())]] ^= 1 << lane;
            }
        }
        let words = self.graph.simulate(&inputs);
        let all = |literals: &[(Lit, Id)]| literals.iter().fold(!0, |all, (literal, _)| all & literal.word(&words));
        let valid = all(&self.constraints);
        if let lanes @ 1.. = valid & all(&self.targets) {
            let model = words.iter().map(|word| word >> lanes.trailing_zeros() & 1 == 1).collect();
            return Err(Stop::Answer(Answer::Model(model)));
        }
        self.classes.refine(&words, valid);
        Ok(())
    }

    /// Merges each node with an earlier one where their gates are the same, or that many conflicts show them equal.
    fn sweep(&mut self, conflicts: u64) -> Result<(), Stop> {
        // A graph of the surviving gates, to find the same ones by, and the literal that each of its nodes came from.
        let (mut shapes, mut sources) = (Graph::default(), vec![Lit::FALSE]);
        let mut shape_of = vec![Lit::FALSE; self.gates.len()];
        for node in 1..self.gates.len() {
            if node % 256 == 0 {
                self.budget.check()?;
            }
            self.update(node);
            let shape = shapes.add(self.gates[node].map(|operand| shape_of[operand.node()] ^ operand.is_negated()));
            shape_of[node] = shape;
            if let Some(&source) = sources.get(shape.node()) {
                let twin = source ^ shape.is_negated();
                let mut premises = [node, twin.node()].map(|node| &self.ids[self.clauses[node].clone()]).concat();
                premises.extend(self.merged.links(twin.node()));
                self.merge(node, self.merged.image(twin), &premises);
            } else {
                sources.push(Lit::of_node(node) ^ shape.is_negated());
                self.compare(node, conflicts)?;
            }
        }
        Ok(())
    }

    /// Restates the node's gate and clauses over the nodes that have survived.
    fn update(&mut self, node: usize) {
        let gate = self.gates[node].map(|operand| self.merged.image(operand));
        if gate != self.gates[node] {
            let start = self.ids.len();
            for at in self.clauses[node].clone() {
                self.ids.extend(self.merged.apply(self.solver.log(), self.ids[at]));
            }
            (self.gates[node], self.clauses[node]) = (gate, start..self.ids.len());
        }
    }

    /// Merges the node with the leader of its class, or finds it a class of its own, or gives up.
    fn compare(&mut self, node: usize, conflicts: u64) -> Result<(), Stop> {
        let own = Lit::of_node(node);
        'leaders: while self.classes.leader(node) != own {
            let (leader, mut premises) = (self.merged.image(self.classes.leader(node)), Vec::new());
            for difference in [[own, !leader], [!own, leader]].iter().filter(|pair| pair[1] != Lit::FALSE) {
                match self.ask(difference, conflicts)? {
                    Reply::Refuted(id) => premises.push(id),
                    Reply::Satisfiable => {
                        self.simulate(true)?;
                        continue 'leaders;
                    }
                    Reply::Unknown => {
                        return Ok(());
                    }
                }
            }
            self.merge(node, leader, &premises);
        }
        Ok(())
    }

    fn merge(&mut self, node: usize, image: Lit, premises: &[Id]) {
        self.merged.replace(self.solver.log(), node, image, premises);
        if self.classes.leader(node).node() != node {
            self.classes.isolate(node);
        }
        if self.solver.is_defined(node) && self.solver.is_defined(image.node()) {
            for id in self.merged.links(node) {
                let clause: Vec<Lit> = self.solver.log().clause(id).collect();
                self.solver.add(&clause, id);
            }
        }
    }
}
