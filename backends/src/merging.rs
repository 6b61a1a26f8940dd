//! Merges equal nodes from the inputs up, a layer at a time, and cuts off what both sides of a comparison then share.

use crate::control::Control;
use crate::order::structural;
use crate::search::{Context, HOPEFUL, Progress, STUMPED, Scope, Search, Strategy, WHOLE};
use crate::simulate::{SEED, find_witness, patterns, spread};
use crate::task::{Found, Task, compared, cone, input_of, supports};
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
        let phases: Vec<bool> = graph
            .simulate(&vec![0; graph.inputs()])
            .iter()
            .map(|&word| word != 0)
            .collect();
        let mut signatures = Signatures {
            hashes: vec![0; phases.len()],
            phases,
        };
        words
            .iter()
            .for_each(|inputs| signatures.refine(graph, inputs));
        signatures
    }

    fn refine(&mut self, graph: &Graph, inputs: &[u64]) {
        for ((hash, &phase), word) in self
            .hashes
            .iter_mut()
            .zip(&self.phases)
            .zip(graph.simulate(inputs))
        {
            let product = u128::from(*hash ^ word ^ spread(phase)) * 0x9E37_79B9_7F4A_7C15;
            *hash = product as u64 ^ (product >> 64) as u64;
        }
    }

    /// Each node that looks like an earlier one, if no such node is below either, and it has few inputs.
    fn lowest_pairs(&self, graph: &Graph) -> Vec<(Lit, Lit)> {
        let (mut firsts, mut blocked, mut pairs) = (Map::default(), Vec::new(), Vec::new());
        for (node, gate) in graph.gates().iter().enumerate() {
            let first: usize = *firsts.entry(self.hashes[node]).or_insert(node);
            let above = gate
                .operands()
                .iter()
                .any(|operand| blocked[operand.node()]);
            if first != node && !above && !blocked[first] {
                pairs.push((
                    Lit::of_node(node) ^ self.phases[node],
                    Lit::of_node(first) ^ self.phases[first],
                ));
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
    let (graph, pairs) = (task.graph(), compared(task.graph(), task.violation()));
    let (later, earlier) = (
        cone(graph, pairs.iter().map(|it| it.0)),
        cone(graph, pairs.iter().map(|it| it.1)),
    );
    let is_shared = |node: usize| later[node] && earlier[node] || input_of(graph, node).is_some();
    let mut shared: Vec<bool> = (0..later.len()).map(is_shared).collect();
    for _ in 0..8 {
        let (mut read, mut above) = (vec![false; shared.len()], vec![false; shared.len()]);
        for (gate, _) in graph
            .gates()
            .iter()
            .zip(&shared)
            .filter(|&(_, &shared)| !shared)
        {
            gate.operands()
                .iter()
                .for_each(|operand| read[operand.node()] = !operand.is_constant());
        }
        for (node, gate) in graph.gates().iter().enumerate() {
            above[node] = independent
                && gate
                    .operands()
                    .iter()
                    .any(|it| read[it.node()] || above[it.node()]);
        }
        let leaves = (1..shared.len())
            .filter(|&node| shared[node] && read[node] && input_of(graph, node).is_none());
        if !leaves.clone().any(|node| above[node]) {
            return leaves.map(|node| node as u32).collect();
        }
        shared
            .iter_mut()
            .zip(above)
            .for_each(|(shared, above)| *shared &= !above);
    }
    Vec::new()
}

/// A cut that removes a good part of the gates, and leaves a goal that simulation does not refute.
fn promising_cut(task: &Task) -> Option<(Vec<u32>, Goal)> {
    [false, true].into_iter().find_map(|independent| {
        let nodes = Some(frontier(task, independent)).filter(|nodes| !nodes.is_empty())?;
        let goal = task.goal.cut(&nodes).ok()?;
        let promising = find_witness(&goal.graph, &goal.literals, 0..8).is_none();
        (promising && goal.graph.gates().len() < task.size() - task.size() / 8)
            .then_some((nodes, goal))
    })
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
    fn last<'a>(&'a self, task: &'a Task) -> &'a Task {
        self.stages.last().map_or(task, |(_, stage)| stage)
    }

    fn search_directly(&mut self, task: &Task, context: Context) {
        self.direct = Some((
            self.stages.len(),
            Search::new(self.last(task).clone(), Scope::PART, context.options),
        ));
    }

    fn push(&mut self, task: &Task, step: Step, goal: Goal, context: Context) {
        let mut stage = self.last(task).child(goal);
        match step {
            Step::Merge { .. } => self
                .words
                .iter_mut()
                .for_each(|inputs| *inputs = stage.lift.project(inputs)),
            Step::Cut { .. } => {
                self.words.clear();
                // The suggested order knows nothing of the new inputs.
                stage.order =
                    structural(&stage, &Control::of(&stage, context.budget)).swap_remove(0);
            }
        }
        (self.signatures, self.stalled) = (None, 0);
        self.stages.push((step, stage));
    }

    /// Cuts if it can, and otherwise starts on the next layer.
    fn begin(&mut self, task: &Task, context: Context) {
        if self.stages.len() >= self.cut_from
            && !matches!(self.stages.last(), Some((Step::Cut { .. }, _)))
            && let Some((nodes, goal)) = promising_cut(self.last(task))
        {
            self.push(task, Step::Cut { nodes }, goal, context);
            self.search_directly(task, context);
        }
        let (last, mut random) = (
            self.stages.last().map_or(task, |(_, stage)| stage),
            Rng::with_seed(SEED),
        );
        while self.words.len() < RANDOM_WORDS {
            self.words.push(patterns(
                last.graph().inputs(),
                self.words.len(),
                &mut random,
            ));
        }
        let signatures = self
            .signatures
            .get_or_insert_with(|| Signatures::new(last.graph(), &self.words));
        let pairs = signatures.lowest_pairs(last.graph());
        let room = self.stages.len() < MAX_STAGES.min(MAX_GATES_HELD / task.size());
        match last.goal.merge(&pairs) {
            Ok([differ, merged]) if room && !pairs.is_empty() => {
                let equal = Search::new(last.child(differ), Scope::PART, context.options);
                self.layer = Some(Layer {
                    pairs,
                    equal,
                    merged,
                });
            }
            _ => {
                self.swept = true;
                if !self.stages.is_empty()
                    && self
                        .direct
                        .as_ref()
                        .is_none_or(|(steps, _)| *steps < self.stages.len())
                {
                    self.search_directly(task, context);
                }
            }
        }
    }

    fn end(&mut self, task: &Task, layer: Layer, found: Found, context: Context) {
        match found {
            Found::Evidence(equal) => self.push(
                task,
                Step::Merge {
                    pairs: layer.pairs,
                    equal,
                },
                layer.merged,
                context,
            ),
            Found::Witness(witness) => {
                // Assignments one flip away tell more pairs apart than random ones do.
                let mut inputs: Vec<u64> = layer
                    .equal
                    .task
                    .lift
                    .witness(&witness)
                    .into_iter()
                    .map(spread)
                    .collect();
                let (mut random, count) = (Rng::with_seed(self.words.len() as u64), inputs.len());
                (1..64)
                    .filter(|_| count > 0)
                    .for_each(|lane| inputs[random.usize(..count)] ^= 1 << lane);
                let graph = self.stages.last().map_or(task, |(_, stage)| stage).graph();
                self.signatures
                    .iter_mut()
                    .for_each(|signatures| signatures.refine(graph, &inputs));
                self.words.push(inputs);
            }
        }
    }

    /// Takes what settled a stage back through the steps. A witness goes no further than a cut, which is then undone.
    fn unwind(&mut self, steps: usize, mut found: Found) -> Option<Found> {
        self.stages.truncate(steps);
        while let Some((step, stage)) = self.stages.pop() {
            if let (Step::Cut { .. }, Found::Witness(_)) = (&step, &found) {
                let (stages, cut_from) = (std::mem::take(&mut self.stages), 2 * steps + 1);
                *self = Merging {
                    stages,
                    cut_from,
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
                *fuel -= LAYER_COST * self.last(task).size() as i64;
                self.begin(task, context);
            } else if self.direct.is_none() {
                return Err(STUMPED);
            }
            (self.stalled, self.patience) = (
                self.stalled + before - *fuel,
                50_000 + 20 * task.size() as i64,
            );
            let Some((steps, search)) = &mut self.direct else {
                continue;
            };
            self.direct_fuel += if self.swept || search.is_hopeful() {
                *fuel
            } else {
                before - *fuel
            };
            let (steps, granted) = (*steps, self.direct_fuel);
            let progress = search.advance(context, &mut self.direct_fuel)?;
            *fuel -= granted - self.direct_fuel;
            if self.swept && progress.is_none() {
                *fuel = 0.min(*fuel);
            }
            if let Some(found) = progress.and_then(|found| self.unwind(steps, found)) {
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
