//! Latch correspondence and sweeping in one: finds the latches and gates that are equal, opposite or constant in every
//! cycle, and merges them.
//!
//! Simulation suggests classes. Those that fail in the first cycle are split. Then, with all of them assumed in one
//! cycle, those that fail in the next are split, until none does (van Eijk's method). What is left is inductive. A
//! guess that is true in every sample is in the class of the constant, so assertions that only hold together are
//! proved here too.

use crate::cells::Cells;
use crate::classes::Classes;
use crate::meter::{Meter, Stop};
use crate::simulation::Runs;
use crate::solver::Solver;
use crate::system::{Latch, System, evaluate, fresh_inputs, image, spread};
use fastrand::Rng;
use glassbox_kernel::{Gate, Graph, Lit};

const SIMULATED_BATCHES: u64 = 4;
const SIMULATED_CYCLES: usize = 48;
/// A pair that takes more work than this is left apart.
const PAIR_WORK: u64 = 300_000;
/// The work of adding a gate to a round's circuit.
const GATE_WORK: usize = 40;

pub struct Correspondence<'a> {
    system: &'a System,
    /// True in every cycle of every run.
    known: Lit,
    classes: Classes,
    batches: u64,
    holds_at_start: bool,
    random: Rng,
}

/// A system in which each node reads as the leader of its class. It has the same inputs and latches as the original.
pub struct Merged {
    pub system: System,
    /// What each node of the original has become.
    pub nodes: Vec<Lit>,
    /// The literals of the original that are equal.
    pub pairs: Vec<[Lit; 2]>,
}

/// One cycle, in which each node reads as its leader.
struct Cycle {
    nodes: Vec<Lit>,
    /// Each follower whose own gate is not its leader's: its node, that gate, and the leader.
    claims: Vec<(usize, [Lit; 2])>,
}

/// The circuit of one round: a cycle to check, and maybe one before it.
#[derive(Default)]
struct Round {
    graph: Graph,
    /// What is assumed of the cycle before.
    assumed: Vec<Lit>,
    /// The values of the latches, and then of the inputs, in the cycle to check.
    leaves: Vec<Lit>,
}

impl<'a> Correspondence<'a> {
    pub fn new(system: &'a System, known: Lit) -> Correspondence<'a> {
        let mut runs = Runs::new(system, 0);
        runs.step();
        Correspondence {
            system,
            known,
            classes: Classes::new(&runs.words),
            batches: 0,
            holds_at_start: false,
            random: Rng::with_seed(0),
        }
    }

    pub fn advance(&mut self, meter: &mut Meter) -> Result<Merged, Stop> {
        while self.batches < SIMULATED_BATCHES {
            meter.pause_if_due()?;
            let mut runs = Runs::new(self.system, self.batches);
            for _ in 0..SIMULATED_CYCLES {
                runs.step();
                self.classes.refine(&runs.words);
                meter.charge(runs.words.len());
            }
            self.batches += 1;
        }
        while !self.holds_at_start {
            meter.pause_if_due()?;
            self.holds_at_start = self.check(self.first_cycle(), meter)?;
        }
        loop {
            meter.pause_if_due()?;
            if self.check(self.later_cycle(), meter)? {
                return Ok(self.merged());
            }
        }
    }

    /// The nodes of the latches, and then of the inputs.
    fn leaf_nodes(&self) -> impl Iterator<Item = usize> + use<'a> {
        let currents = self.system.latches.iter().map(|latch| latch.current);
        let inputs = self.system.inputs.iter().copied();
        currents.chain(inputs).map(Lit::node)
    }

    fn add_cycle(&self, graph: &mut Graph, leaves: &[Lit]) -> Cycle {
        let gates = self.system.graph.gates();
        let mut nodes = vec![Lit::FALSE; gates.len()];
        for (node, &leaf) in self.leaf_nodes().zip(leaves) {
            nodes[node] = leaf;
        }
        let mut claims = Vec::new();
        for (node, gate) in gates.iter().enumerate().skip(1) {
            if !matches!(gate, Gate::Input(_)) {
                nodes[node] = graph.add(gate.map(|operand| image(&nodes, operand)));
            }
            let leader = image(&nodes, self.classes.leader(node));
            if leader != nodes[node] {
                claims.push((node, [nodes[node], leader]));
                nodes[node] = leader;
            }
        }
        Cycle { nodes, claims }
    }

    fn first_cycle(&self) -> Round {
        let mut round = Round::default();
        for latch in &self.system.latches {
            round.leaves.push(match latch.start {
                Some(value) => value.into(),
                None => round.graph.input(),
            });
        }
        round
            .leaves
            .extend(fresh_inputs(&mut round.graph, self.system.inputs.len()));
        round
    }

    fn later_cycle(&self) -> Round {
        let system = self.system;
        let mut graph = Graph::default();
        let leaves = fresh_inputs(&mut graph, system.graph.inputs());
        let before = self.add_cycle(&mut graph, &leaves);
        let now = |literal: Lit| image(&before.nodes, literal);
        let mut assumed = vec![now(system.constraint), now(self.known)];
        for &(node, [own, leader]) in &before.claims {
            // Nothing reads the own value of a merged latch.
            if !matches!(system.graph.gates()[node], Gate::Input(_)) {
                assumed.push(!graph.xor(own, leader));
            }
        }
        let mut leaves: Vec<Lit> = system.latches.iter().map(|it| now(it.next)).collect();
        leaves.extend(fresh_inputs(&mut graph, system.inputs.len()));
        Round {
            graph,
            assumed,
            leaves,
        }
    }

    /// Whether every class holds in the round's last cycle. If not, some have been split.
    fn check(&mut self, mut round: Round, meter: &mut Meter) -> Result<bool, Stop> {
        let cycle = self.add_cycle(&mut round.graph, &round.leaves);
        let mut differences = Vec::new();
        for &(node, [own, leader]) in &cycle.claims {
            let difference = round.graph.xor(own, leader);
            differences.push((node, self.classes.leader(node), difference));
        }
        let mut cells = Cells::default();
        cells.extend(&round.graph, round.assumed.iter().copied());
        meter.charge(GATE_WORK * round.graph.gates().len() + 4 * cycle.nodes.len());
        let mut solver = Solver::default();
        for &fact in &round.assumed {
            solver.assert(&cells, fact);
        }
        let mut all_hold = true;
        for (node, leader, difference) in differences {
            if self.classes.leader(node) != leader {
                continue;
            }
            solver.focus_on(&cells, std::iter::once(difference));
            let mut own_meter = meter.for_step(PAIR_WORK)?;
            let differs = solver.solve(&[difference], &mut own_meter);
            meter.charge(own_meter.spent() as usize);
            match differs {
                Ok(false) => continue,
                Ok(true) => self.learn(&round, &solver, meter),
                Err(Stop::Paused) => self.classes.isolate(node),
                Err(halted) => return Err(halted),
            }
            all_hold = false;
        }
        Ok(all_hold)
    }

    /// Splits the classes by the solver's model. The first claim that the model breaks is false of the true values of
    /// the nodes as well, so at least one class is split.
    fn learn(&mut self, round: &Round, solver: &Solver, meter: &mut Meter) {
        let mut words = vec![0; round.graph.gates().len()];
        for (node, gate) in round.graph.gates().iter().enumerate() {
            words[node] = match (gate, solver.value(Lit::of_node(node))) {
                (Gate::Input(_), Some(value)) => spread(value),
                (Gate::Input(_), None) => self.random.u64(..),
                _ => gate.word(&[], &words),
            };
        }
        let mut values = vec![0; self.system.graph.gates().len()];
        for (node, leaf) in self.leaf_nodes().zip(&round.leaves) {
            values[node] = leaf.word(&words);
        }
        evaluate(&self.system.graph, &mut values);
        self.classes.refine(&values);
        meter.charge(words.len() / 2 + values.len());
    }

    fn merged(&self) -> Merged {
        let original = self.system;
        let mut graph = Graph::default();
        let leaves = fresh_inputs(&mut graph, original.graph.inputs());
        let Cycle { nodes, claims } = self.add_cycle(&mut graph, &leaves);
        let (currents, inputs) = leaves.split_at(original.latches.len());
        let copy = |(latch, &current): (&Latch, &Lit)| Latch {
            current,
            next: image(&nodes, latch.next),
            start: latch.start,
        };
        let system = System {
            graph,
            inputs: inputs.to_vec(),
            latches: original.latches.iter().zip(currents).map(copy).collect(),
            constraint: image(&nodes, original.constraint),
        };
        // The other followers are their leaders' gates over equal operands, and need no word in an invariant.
        let pair = |&(node, _): &(usize, _)| [Lit::of_node(node), self.classes.leader(node)];
        Merged {
            system,
            pairs: claims.iter().map(pair).collect(),
            nodes,
        }
    }
}
