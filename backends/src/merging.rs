//! Merges equal nodes from the inputs up, a layer at a time, and cuts off what both sides of a comparison then share.

use crate::control::Control;
use crate::direct::direct_search;
use crate::order::structural;
use crate::search::Search;
use crate::simulate::{SEED, find_witness, patterns, spread};
use crate::strategy::{Context, HOPEFUL, Progress, STUMPED, Strategy, WHOLE};
use crate::structure::{compared, cone, input_of, supports};
use crate::task::{Found, Task};
use fastrand::Rng;
use glassbox_certs::Evidence;
use glassbox_checker::evidence::Goal;
use glassbox_kernel::{Graph, Lit, Map};

/// Each is a level of the evidence, and holds a copy of the graph.
const MAX_STAGES: usize = 600;
const MAX_GATES_HELD: usize = 20_000_000;
const EASY_INPUTS: u32 = 20;
const RANDOM_WORDS: usize = 16;
/// What a layer costs beside its proof, in BDD steps for each gate.
const LAYER_COST: i64 = 4;

/// How a stage came from the one before it.
enum Step {
    Merge {
        pairs: Vec<(Lit, Lit)>,
        equal: Evidence,
    },
    Cut {
        nodes: Vec<u32>,
    },
}

/// Pairs that simulation has not told apart, and the search for evidence that they are equal.
struct Layer {
    pairs: Vec<(Lit, Lit)>,
    equal: Search,
    merged: Goal,
}

/// A hash of each node's values so far, negated for a node that was true at first.
struct Signatures {
    hashes: Vec<u64>,
    phases: Vec<bool>,
}

impl Signatures {
    fn new(graph: &Graph, words: &[Vec<u64>]) -> Signatures {
        let at_zero = graph.simulate(&vec![0; graph.inputs()]);
        let mut signatures = Signatures {
            hashes: vec![0; at_zero.len()],
            phases: at_zero.iter().map(|&word| word != 0).collect(),
        };
        for inputs in words {
            signatures.refine(graph, inputs);
        }
        signatures
    }

    fn refine(&mut self, graph: &Graph, inputs: &[u64]) {
        let words = graph.simulate(inputs);
        for ((hash, &phase), word) in self.hashes.iter_mut().zip(&self.phases).zip(words) {
            let product = u128::from(*hash ^ word ^ spread(phase)) * 0x9E37_79B9_7F4A_7C15;
            *hash = product as u64 ^ (product >> 64) as u64;
        }
    }

    /// Each node that looks like an earlier one, if no such node is below either, and it has few inputs.
    fn lowest_pairs(&self, graph: &Graph) -> Vec<(Lit, Lit)> {
        let phased = |node: usize| Lit::of_node(node) ^ self.phases[node];
        let mut firsts = Map::default();
        let mut blocked = Vec::new();
        let mut pairs = Vec::new();
        for (node, gate) in graph.gates().iter().enumerate() {
            let first: usize = *firsts.entry(self.hashes[node]).or_insert(node);
            let above = gate
                .operands()
                .iter()
                .any(|operand| blocked[operand.node()]);
            if first != node && !above && !blocked[first] {
                pairs.push((phased(node), phased(first)));
            }
            blocked.push(above || first != node);
        }
        // One hard pair would hold up the layer, and a cut may yet make it easy.
        let supports = supports(graph);
        let inputs = |(x, y): &(Lit, Lit)| (supports[x.node()] | supports[y.node()]).count_ones();
        let fewest = pairs.iter().map(inputs).min().unwrap_or(0);
        pairs.retain(|pair| inputs(pair) <= EASY_INPUTS.max(fewest + fewest / 2));
        pairs
    }
}

/// The nodes below both sides of the comparison that something else reads. With `independent`, none is above another
/// or above an input that is read.
fn frontier(task: &Task, independent: bool) -> Vec<u32> {
    let graph = task.graph();
    let pairs = compared(graph, task.violation());
    let later = cone(graph, pairs.iter().map(|&(later, _)| later));
    let earlier = cone(graph, pairs.iter().map(|&(_, earlier)| earlier));
    let is_shared = |node: usize| later[node] && earlier[node] || input_of(graph, node).is_some();
    let mut shared: Vec<bool> = (0..later.len()).map(is_shared).collect();
    for _ in 0..8 {
        let mut read = vec![false; shared.len()];
        for (node, gate) in graph.gates().iter().enumerate() {
            if !shared[node] {
                for operand in gate.operands() {
                    read[operand.node()] = !operand.is_constant();
                }
            }
        }
        let mut above = vec![false; shared.len()];
        for (node, gate) in graph.gates().iter().enumerate() {
            let is_or_is_above_read = |it: &Lit| read[it.node()] || above[it.node()];
            above[node] = independent && gate.operands().iter().any(is_or_is_above_read);
        }
        let leaves = (1..shared.len())
            .filter(|&node| shared[node] && read[node] && input_of(graph, node).is_none());
        if !leaves.clone().any(|node| above[node]) {
            return leaves.map(|node| node as u32).collect();
        }
        for (shared, above) in shared.iter_mut().zip(above) {
            *shared &= !above;
        }
    }
    Vec::new()
}

/// A cut that removes a good part of the gates, and leaves a goal that simulation does not refute.
fn promising_cut(task: &Task) -> Option<(Vec<u32>, Goal)> {
    for independent in [false, true] {
        let nodes = frontier(task, independent);
        if !nodes.is_empty()
            && let Ok(goal) = task.goal.cut(&nodes)
            && goal.graph.gates().len() < task.size() - task.size() / 8
            && find_witness(&goal.graph, &goal.literals, 0..8).is_none()
        {
            return Some((nodes, goal));
        }
    }
    None
}

/// The latest stage, or the task itself.
fn last_of<'a>(stages: &'a [(Step, Task)], task: &'a Task) -> &'a Task {
    stages.last().map_or(task, |(_, stage)| stage)
}

#[derive(Default)]
pub struct Merging {
    stages: Vec<(Step, Task)>,
    /// Words for the inputs of the last stage: random ones, and those around each witness that told a pair apart.
    words: Vec<Vec<u64>>,
    signatures: Option<Signatures>,
    layer: Option<Layer>,
    /// No pair is left in the last stage.
    swept: bool,
    /// A search on a stage as a whole, and how many steps lead to that stage.
    direct: Option<(usize, Search)>,
    /// It gets as much fuel as the layers take.
    direct_fuel: i64,
    /// After a cut that lost too much, none is tried until there are this many stages.
    cut_from: usize,
    /// The fuel spent since the last step.
    stalled: i64,
    /// After that much, there is little hope.
    patience: i64,
}

impl Merging {
    fn search_directly(&mut self, task: &Task, context: Context) {
        let search = direct_search(last_of(&self.stages, task).clone(), context.options);
        self.direct = Some((self.stages.len(), search));
    }

    fn push(&mut self, task: &Task, step: Step, goal: Goal, context: Context) {
        let mut stage = last_of(&self.stages, task).child(goal);
        match step {
            Step::Merge { .. } => {
                for inputs in &mut self.words {
                    *inputs = stage.lift.project(inputs);
                }
            }
            Step::Cut { .. } => {
                self.words.clear();
                // The suggested order knows nothing of the new inputs.
                let control = Control::of(&stage, context.budget);
                stage.order = structural(&stage, &control).swap_remove(0);
            }
        }
        self.signatures = None;
        self.stalled = 0;
        self.stages.push((step, stage));
    }

    /// Cuts if it can, and then starts on the next layer, if there is one.
    fn begin(&mut self, task: &Task, context: Context) {
        if self.stages.len() >= self.cut_from
            && !matches!(self.stages.last(), Some((Step::Cut { .. }, _)))
            && let Some((nodes, goal)) = promising_cut(last_of(&self.stages, task))
        {
            self.push(task, Step::Cut { nodes }, goal, context);
            self.search_directly(task, context);
        }
        self.layer = self.next_layer(task, context);
        if self.layer.is_none() {
            self.swept = true;
            let searched = self.direct.as_ref().map_or(0, |(steps, _)| *steps);
            if searched < self.stages.len() {
                self.search_directly(task, context);
            }
        }
    }

    /// The lowest pairs of the last stage that look equal, if there are any and there is room for another stage.
    fn next_layer(&mut self, task: &Task, context: Context) -> Option<Layer> {
        let last = last_of(&self.stages, task);
        let mut random = Rng::with_seed(SEED);
        for round in self.words.len()..RANDOM_WORDS {
            let inputs = patterns(last.graph().inputs(), round, &mut random);
            self.words.push(inputs);
        }
        let simulate = || Signatures::new(last.graph(), &self.words);
        let signatures = self.signatures.get_or_insert_with(simulate);
        let pairs = signatures.lowest_pairs(last.graph());
        let max_stages = MAX_STAGES.min(MAX_GATES_HELD / task.size());
        if pairs.is_empty() || self.stages.len() >= max_stages {
            return None;
        }
        let [differ, merged] = last.goal.merge(&pairs).ok()?;
        Some(Layer {
            pairs,
            equal: direct_search(last.child(differ), context.options),
            merged,
        })
    }

    /// Merges a layer's pairs, or learns from the witness that tells one apart.
    fn end(&mut self, task: &Task, layer: Layer, found: Found, context: Context) {
        match found {
            Found::Evidence(equal) => {
                let pairs = layer.pairs;
                self.push(task, Step::Merge { pairs, equal }, layer.merged, context);
            }
            Found::Witness(witness) => self.learn(task, layer.equal.task.lift.witness(&witness)),
        }
    }

    /// Simulates around a witness: assignments one flip away tell more pairs apart than random ones do.
    fn learn(&mut self, task: &Task, witness: Vec<bool>) {
        let mut inputs: Vec<u64> = witness.into_iter().map(spread).collect();
        let mut random = Rng::with_seed(self.words.len() as u64);
        if !inputs.is_empty() {
            for lane in 1..64 {
                let flipped = random.usize(..inputs.len());
                inputs[flipped] ^= 1 << lane;
            }
        }
        if let Some(signatures) = &mut self.signatures {
            signatures.refine(last_of(&self.stages, task).graph(), &inputs);
        }
        self.words.push(inputs);
    }

    /// Takes what settled a stage back through the steps. A witness goes no further than a cut, which is then undone.
    fn unwind(&mut self, steps: usize, mut found: Found) -> Option<Found> {
        self.stages.truncate(steps);
        while let Some((step, stage)) = self.stages.pop() {
            if let (Step::Cut { .. }, Found::Witness(_)) = (&step, &found) {
                let stages = std::mem::take(&mut self.stages);
                *self = Merging {
                    stages,
                    cut_from: 2 * steps + 1,
                    ..Merging::default()
                };
                return None;
            }
            found = found.map(&stage.lift, |rest| match step {
                Step::Merge { pairs, equal } => Evidence::Merge {
                    pairs,
                    equal: Box::new(equal),
                    rest: Box::new(rest),
                },
                Step::Cut { nodes } => Evidence::Cut {
                    nodes,
                    rest: Box::new(rest),
                },
            });
        }
        Some(found)
    }
}

impl Strategy for Merging {
    fn advance(&mut self, task: &Task, context: Context, fuel: &mut i64) -> Progress {
        while *fuel > 0 {
            context.budget.check()?;
            let before = *fuel;
            if let Some(mut layer) = self.layer.take() {
                let mut round = 1;
                match layer.equal.advance(context, &mut round)? {
                    Some(found) => self.end(task, layer, found, context),
                    None => self.layer = Some(layer),
                }
                *fuel += round - 1;
            } else if !self.swept {
                *fuel -= LAYER_COST * last_of(&self.stages, task).size() as i64;
                self.begin(task, context);
            } else if self.direct.is_none() {
                return Err(STUMPED);
            }
            self.stalled += before - *fuel;
            self.patience = 50_000 + 20 * task.size() as i64;
            let Some((steps, search)) = &mut self.direct else {
                continue;
            };
            self.direct_fuel += if self.swept || search.is_hopeful() {
                *fuel
            } else {
                before - *fuel
            };
            let steps = *steps;
            let granted = self.direct_fuel;
            let progress = search.advance(context, &mut self.direct_fuel)?;
            *fuel -= granted - self.direct_fuel;
            if self.swept && progress.is_none() {
                *fuel = 0.min(*fuel);
            }
            if let Some(found) = progress
                && let Some(found) = self.unwind(steps, found)
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn share(&self) -> i64 {
        match &self.direct {
            Some((_, search)) if search.is_hopeful() => HOPEFUL,
            Some(_) => WHOLE,
            None if self.stalled > self.patience => WHOLE / 8,
            None => WHOLE,
        }
    }
}
