//! SAT sweeping with proofs: nodes that are equal are merged from the inputs up, and a general solver gets the rest.
//!
//! The goal's shallow conjuncts, as far as they are easy to satisfy, become constraints: nodes need only be equal
//! where those hold. Simulation suggests the pairs, and each model that tells a pair apart refines the suggestions.

use super::answer::{Answer, Error, Finish};
use super::cdcl::{Cdcl, Reply};
use super::classes::Classes;
use super::derive::{Substitution, cone, conjuncts};
use super::lift::lift;
use super::log::{Id, Log};
use glassbox_kernel::{Budget, Gate, Graph, Halt, Lit};
use std::ops::Range;

/// The conflicts within which the constraints must yield a model.
const CONSTRAINT_CONFLICTS: u64 = 1000;
/// The conflicts that the first sweep may waste. The general solver then gets twenty times as many.
const FIRST_CREDIT: u64 = 1500;
/// The conflicts after which a question draws on the merges outside its own cone.
const FOCUSED_CONFLICTS: u64 = 30;

/// How the work ends.
enum Stop {
    Answer(Answer),
    Error(Error),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Stop {
        Stop::Error(halt.into())
    }
}

/// Decides the goal whose clauses the log starts with.
pub fn solve(
    graph: &Graph,
    log: &mut Log,
    finish: Finish,
    conflicts: u64,
    budget: &Budget,
) -> Result<Answer, Error> {
    let mut targets = conjuncts(graph, log);
    let lifted = lift(graph, log, &mut targets, budget)?;
    let graph = lifted.as_ref().unwrap_or(graph);
    targets.retain(|target| target.0 != Lit::TRUE);
    if let Some(&(_, empty)) = targets.iter().find(|target| target.0 == Lit::FALSE) {
        return Ok(Answer::Refuted(empty));
    }
    let mut sweeper = Sweeper::new(graph, std::mem::take(log), targets, conflicts, budget);
    let stop = sweeper
        .run(finish)
        .err()
        .unwrap_or(Stop::Answer(Answer::GaveUp));
    *log = std::mem::take(sweeper.solver.log());
    match stop {
        Stop::Answer(answer) => Ok(answer),
        Stop::Error(error) => Err(error),
    }
}

struct Sweeper<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    /// How many more conflicts may be spent in all.
    conflicts: u64,
    solver: Cdcl,
    /// The goal's conjuncts, each with its unit clause.
    constraints: Vec<(Lit, Id)>,
    targets: Vec<(Lit, Id)>,
    /// The nodes that the constraints depend on. They keep their first gates there, since merges rest on them.
    constrained: Vec<usize>,
    /// Each node's gate over the nodes that have survived, and where its clauses are in `ids`.
    gates: Vec<Gate>,
    clauses: Vec<Range<usize>>,
    ids: Vec<Id>,
    merged: Substitution,
    /// Both sides of each merge that took the solver some conflicts. That their gates agree is worth knowing.
    proved: Vec<Lit>,
    classes: Classes<'a>,
    /// The nodes that the goal depends on.
    nodes: Vec<usize>,
}

impl<'a> Sweeper<'a> {
    fn new(
        graph: &'a Graph,
        log: Log,
        targets: Vec<(Lit, Id)>,
        conflicts: u64,
        budget: &'a Budget,
    ) -> Sweeper<'a> {
        let gates = graph.gates().to_vec();
        let ids = (0..log.len()).collect();
        let ranges = (0..gates.len()).map(|node| log.clauses_of(node));
        let clauses = ranges
            .map(|it| it.start as usize..it.end as usize)
            .collect();
        let nodes = cone(&gates, targets.iter().map(|target| target.0));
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
            constrained: Vec::new(),
            clauses,
            ids,
            merged: Substitution::identity(gates.len()),
            proved: Vec::new(),
            classes: Classes::new(graph.gates(), &nodes),
            nodes,
            gates,
        }
    }

    /// Takes turns with the general solver, each with more conflicts than before.
    fn run(&mut self, finish: Finish) -> Result<(), Stop> {
        self.choose_constraints()?;
        for round in 0..8 {
            self.solver.scramble(&mut self.classes.rng);
            match self.ask(&[], CONSTRAINT_CONFLICTS)? {
                Reply::Satisfiable => self.simulate()?,
                _ if round == 0 => self.hand_over(finish, u64::MAX)?,
                _ => break,
            }
        }
        self.sweep(FIRST_CREDIT)?;
        self.hand_over(finish, 20 * FIRST_CREDIT)?;
        self.restart_solver();
        self.sweep(16 * FIRST_CREDIT)?;
        self.hand_over(finish, u64::MAX)
    }

    /// Gives what is left of the goal to the general solver. Returns if it gives up before all conflicts are spent.
    fn hand_over(&mut self, finish: Finish, conflicts: u64) -> Result<(), Stop> {
        if let Some(&(_, empty)) = self.targets.iter().find(|target| target.0 == Lit::FALSE) {
            return Err(Stop::Answer(Answer::Refuted(empty)));
        }
        let rest = self.remaining_clauses();
        let conflicts = conflicts.min(self.conflicts);
        self.conflicts -= conflicts;
        match finish(self.solver.log(), &rest, conflicts, self.budget).map_err(Stop::Error)? {
            Answer::GaveUp if self.conflicts > 0 => Ok(()),
            answer => Err(Stop::Answer(answer)),
        }
    }

    /// The merged pairs whose gates stand close above the live nodes. Each states a fact about those.
    fn close_pairs(&self) -> Vec<[Lit; 2]> {
        let mut height = vec![u32::MAX; self.gates.len()];
        height[0] = 0;
        for node in self.live() {
            height[node] = 0;
        }
        for &node in &self.nodes {
            let through = |operand: &Lit| height[operand.node()].saturating_add(1);
            let above = self.gates[node].operands().iter().map(through).max();
            height[node] = height[node].min(above.unwrap_or(u32::MAX));
        }
        let is_close = |pair: &[Lit; 2]| pair.iter().all(|side| height[side.node()] <= 2);
        let pairs = self.proved.chunks(2).map(|pair| [pair[0], pair[1]]);
        pairs.filter(is_close).collect()
    }

    /// The clauses of what is left of the goal, and of the facts that bear on it.
    fn remaining_clauses(&mut self) -> Vec<Id> {
        let facts = self.close_pairs();
        let targets = self.targets.iter().map(|target| target.0);
        let mut rest = Vec::new();
        for node in cone(&self.gates, targets.chain(facts.concat())) {
            rest.extend(self.clauses_of(node));
        }
        for [merged, _] in facts {
            rest.extend(self.merged.links(merged.node()));
        }
        for &node in &self.constrained {
            rest.extend(self.solver.log().clauses_of(node));
        }
        for &(_, unit) in self.targets.iter().chain(&self.constraints) {
            rest.push(unit);
        }
        rest.sort_unstable();
        rest.dedup();
        rest
    }

    /// The clauses of the node's gate, over the nodes that have survived.
    fn clauses_of(&self, node: usize) -> &[Id] {
        &self.ids[self.clauses[node].clone()]
    }

    /// The surviving nodes that the targets depend on.
    fn live(&self) -> Vec<usize> {
        cone(&self.gates, self.targets.iter().map(|target| target.0))
    }

    /// Replaces the solver by one that has only the constraints.
    fn restart_solver(&mut self) {
        let log = self.solver.log.take();
        self.solver = Cdcl::default();
        self.solver.log = log;
        self.proved.clear();
        self.solver.grow(self.gates.len());
        for &node in &self.constrained {
            self.solver.define(node, self.graph.gates()[node]);
            for id in self.solver.log().clauses_of(node) {
                self.solver.add_logged(id);
            }
        }
        self.impose_constraints();
    }

    fn impose_constraints(&mut self) {
        for &(literal, id) in &self.constraints {
            self.solver.constrain(literal, id);
        }
    }

    fn choose_constraints(&mut self) -> Result<(), Stop> {
        let mut count = self.targets.len().saturating_sub(1);
        loop {
            let literals: Vec<Lit> = self.targets[..count]
                .iter()
                .map(|target| target.0)
                .collect();
            match self.ask(&literals, CONSTRAINT_CONFLICTS)? {
                Reply::Unknown => count /= 2,
                _ => break,
            }
        }
        self.constraints = self.targets.drain(..count).collect();
        self.impose_constraints();
        self.constrained = cone(
            &self.gates,
            self.constraints.iter().map(|constraint| constraint.0),
        );
        Ok(())
    }

    /// Whether the literals, none of them false, can all hold under the constraints.
    fn ask(&mut self, literals: &[Lit], conflicts: u64) -> Result<Reply, Stop> {
        self.budget.check()?;
        let assumptions: Vec<Lit> = literals
            .iter()
            .copied()
            .filter(|&literal| literal != Lit::TRUE)
            .collect();
        let mut pending = assumptions.clone();
        while let Some(node) = pending.pop().map(Lit::node) {
            if !self.solver.is_defined(node) {
                self.solver.define(node, self.gates[node]);
                pending.extend(self.gates[node].operands());
                for &id in &self.ids[self.clauses[node].clone()] {
                    self.solver.add_logged(id);
                }
            }
        }
        let before = self.solver.conflicts;
        let conflicts = conflicts.min(self.conflicts);
        let first = if self.proved.is_empty() {
            conflicts
        } else {
            conflicts.min(FOCUSED_CONFLICTS)
        };
        let mut reply = self.solver.solve(&assumptions, &[], first, self.budget)?;
        if matches!(reply, Reply::Unknown) && first < conflicts {
            reply =
                self.solver
                    .solve(&assumptions, &self.proved, conflicts - first, self.budget)?;
        }
        let spent = self.solver.conflicts - before;
        if spent > self.conflicts {
            return Err(Stop::Answer(Answer::GaveUp));
        }
        self.conflicts -= spent;
        match self.solver.empty {
            Some(empty) => Err(Stop::Answer(Answer::Refuted(empty))),
            None => Ok(reply),
        }
    }

    /// Refines the classes by the solver's model.
    fn simulate(&mut self) -> Result<(), Stop> {
        let model = self.classes.explore(
            |input| self.solver.value(input),
            &self.constraints,
            &self.targets,
        );
        match model {
            Some(model) => Err(Stop::Answer(Answer::Model(model))),
            None => Ok(()),
        }
    }

    /// Merges each node with an earlier one where their gates are the same, or the solver shows them equal.
    /// The credit is how many conflicts may be wasted on pairs that are too hard. Each success adds to it.
    fn sweep(&mut self, mut credit: u64) -> Result<(), Stop> {
        // A graph of the surviving gates, to find the same ones by, and the literal that each of its nodes came from.
        let mut shapes = Graph::default();
        let mut sources = vec![Lit::FALSE];
        let mut shape_of = vec![Lit::FALSE; self.gates.len()];
        // A node above one that was too hard is likely to be so too.
        let mut hard = vec![false; self.gates.len()];
        let most = credit;
        let mut live = vec![false; self.gates.len()];
        for node in self.live() {
            live[node] = true;
        }
        for at in 0..self.nodes.len() {
            let node = self.nodes[at];
            let own = Lit::of_node(node);
            if at % 256 == 0 {
                self.budget.check()?;
            }
            if self.merged.image(own) != own {
                continue;
            }
            self.update(node);
            let shape = shapes.add(
                self.gates[node].map(|operand| shape_of[operand.node()] ^ operand.is_negated()),
            );
            shape_of[node] = shape;
            if let Some(&source) = sources.get(shape.node()) {
                let twin = source ^ shape.is_negated();
                let mut premises = [self.clauses_of(node), self.clauses_of(twin.node())].concat();
                premises.extend(self.merged.links(twin.node()));
                self.merge(node, self.merged.image(twin), &premises);
                continue;
            }
            sources.push(own ^ shape.is_negated());
            hard[node] = self.gates[node]
                .operands()
                .iter()
                .any(|operand| hard[operand.node()]);
            if live[node] {
                let limit = if hard[node] {
                    (credit / 16).max(4)
                } else {
                    (credit / 2).max(100)
                };
                let before = self.conflicts;
                if self.compare(node, limit)? {
                    credit = most.min(credit + (before - self.conflicts) / 2);
                } else {
                    hard[node] = true;
                    credit = credit.saturating_sub(before - self.conflicts);
                }
            }
        }
        for (literal, id) in std::mem::take(&mut self.targets) {
            if let Some(restated) = self.merged.apply(self.solver.log(), id) {
                self.targets.push((self.merged.image(literal), restated));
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
                self.ids
                    .extend(self.merged.apply(self.solver.log(), self.ids[at]));
            }
            self.gates[node] = gate;
            self.clauses[node] = start..self.ids.len();
        }
    }

    /// Merges the node with the leader of its class, or finds it a class of its own. Returns false if it gives up.
    fn compare(&mut self, node: usize, conflicts: u64) -> Result<bool, Stop> {
        let own = Lit::of_node(node);
        let before = self.conflicts;
        'leaders: while self.classes.leader(node) != own {
            let mut leader = self.classes.leader(node);
            let mut premises = Vec::new();
            while self.merged.image(leader) != leader {
                leader = self.merged.image(leader);
            }
            for difference in [[own, !leader], [!own, leader]]
                .iter()
                .filter(|pair| pair[1] != Lit::FALSE)
            {
                match self.ask(difference, conflicts)? {
                    Reply::Refuted(id) => premises.push(id),
                    Reply::Satisfiable => {
                        self.simulate()?;
                        continue 'leaders;
                    }
                    Reply::Unknown => {
                        return Ok(false);
                    }
                }
            }
            if before - self.conflicts > 4 {
                self.proved.extend([own, leader]);
            }
            self.merge(node, leader, &premises);
        }
        Ok(true)
    }

    fn merge(&mut self, node: usize, image: Lit, premises: &[Id]) {
        self.merged
            .replace(self.solver.log(), node, image, premises);
        self.classes.isolate(node);
        if self.solver.is_defined(node) && self.solver.is_defined(image.node()) {
            for id in self.merged.links(node) {
                self.solver.add_logged(id);
            }
        }
    }
}
