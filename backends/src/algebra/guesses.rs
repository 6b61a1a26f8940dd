//! Proves what simulation guessed: that the nodes of a fast adder equal those of the ripple that replaced it.
//!
//! The goal is that some pair differs. With the adder's operands cut off and its highest column on top, its BDDs are
//! small. Adders that feed others go first, as the layers of nested merges.

use crate::problem::Options;
use crate::search::Search;
use crate::simulate::{satisfied, spread};
use crate::strategy::{Context, Progress, STUMPED};
use crate::structure::{compared, cone, depths, input_of};
use crate::task::{Found, Lift, Task};
use glassbox_certs::Evidence;
use glassbox_checker::evidence::conjuncts;
use glassbox_kernel::{Graph, Lit};

/// A node is not cut if another that is cut lies at most so many gates below it.
const NEAR: u32 = 4;

/// How often a cut that lets a counterexample in is moved down, before none is made.
const MAX_DEEPENINGS: usize = 6;

/// A counterexample that turns on more of the cut nodes than this is not owed to a tie between a few.
const MAX_DECISIVE: usize = 24;

/// Starts a search on a smaller goal.
pub type Start = fn(Task, &Options) -> Search;

/// Pairs that are equal, and the way back from the goal in which they are merged.
struct Merged {
    pairs: Vec<(Lit, Lit)>,
    equal: Evidence,
    lift: Lift,
}

/// The search for evidence that the lowest pairs are equal.
struct Layer {
    /// That one of them differs.
    task: Task,
    /// The pairs, and what merging them leaves, unless they are all that is left.
    merge: Option<(Vec<(Lit, Lit)>, Task)>,
    /// The nodes that the search has cut.
    cut: Option<Vec<u32>>,
    /// The nodes that earlier cuts have shown to be better left whole, and how many those cuts were.
    uncut: Vec<usize>,
    deepenings: usize,
    search: Search,
}

pub struct Guesses {
    start: Start,
    merged: Vec<Merged>,
    layer: Layer,
}

impl Guesses {
    pub fn new(task: Task, start: Start, options: &Options) -> Option<Guesses> {
        Some(Guesses {
            start,
            merged: Vec::new(),
            layer: Layer::lowest(task, start, options)?,
        })
    }

    /// Whether a cut has let a counterexample in, so that a guess may well be wrong.
    pub fn is_in_doubt(&self) -> bool {
        self.layer.cut.is_none()
    }

    pub fn advance(&mut self, context: Context, fuel: &mut i64) -> Progress {
        while let Some(found) = self.layer.search.advance(context, fuel)? {
            let layer = &mut self.layer;
            let found = match (found, layer.cut.take()) {
                (Found::Witness(witness), Some(nodes)) => {
                    *fuel -= 2 * layer.task.size() as i64;
                    layer
                        .deepen(&nodes, &witness, self.start, context.options)
                        .ok_or(STUMPED)?;
                    continue;
                }
                (Found::Evidence(rest), Some(nodes)) => Found::Evidence(Evidence::Cut {
                    nodes,
                    rest: Box::new(rest),
                }),
                (found, None) => found,
            };
            match (found, layer.merge.take()) {
                (Found::Evidence(equal), Some((pairs, rest))) => {
                    let lift = rest.lift.clone();
                    self.merged.push(Merged { pairs, equal, lift });
                    *fuel -= 4 * rest.size() as i64;
                    self.layer = Layer::lowest(rest, self.start, context.options).ok_or(STUMPED)?;
                }
                (Found::Witness(witness), Some(_)) => {
                    let witness = layer.task.lift.witness(&witness);
                    return Ok(Some(self.unwind(Found::Witness(witness))));
                }
                (found, None) => return Ok(Some(self.unwind(found))),
            }
        }
        Ok(None)
    }

    /// Takes what settled the last goal back through the merges.
    fn unwind(&mut self, mut found: Found) -> Found {
        while let Some(Merged { pairs, equal, lift }) = self.merged.pop() {
            found = found.map(&lift, |rest| Evidence::Merge {
                pairs,
                equal: Box::new(equal),
                rest: Box::new(rest),
            });
        }
        found
    }
}

impl Layer {
    fn lowest(mut task: Task, start: Start, options: &Options) -> Option<Layer> {
        let all = compared(task.graph(), task.violation());
        let pairs = lowest_pairs(task.graph(), &all);
        let mut merge = None;
        if !pairs.is_empty() && pairs.len() < all.len() {
            let [differing, merged] = task.goal.merge(&pairs).ok()?;
            merge = Some((pairs, task.child(merged)));
            task = task.child(differing);
        }
        let (nodes, part) = cut_off(&task, &[])?;
        Some(Layer {
            task,
            merge,
            cut: Some(nodes),
            uncut: Vec::new(),
            deepenings: 0,
            search: start(part, options),
        })
    }

    /// Starts again after cutting these nodes has let this witness in. What it turns on is no longer cut.
    fn deepen(
        &mut self,
        nodes: &[u32],
        witness: &[bool],
        start: Start,
        options: &Options,
    ) -> Option<()> {
        self.deepenings += 1;
        let part = &self.search.task;
        let decisive = decisive_inputs(part, witness);
        if self.deepenings > MAX_DEEPENINGS || decisive.len() > MAX_DECISIVE {
            self.search = start(self.task.clone(), options);
            return Some(());
        }
        for input in decisive {
            let fresh =
                (part.goal.origins[input] as usize).checked_sub(self.task.graph().inputs())?;
            self.uncut.push(nodes[fresh] as usize);
        }
        let (nodes, part) = cut_off(&self.task, &self.uncut)?;
        self.cut = Some(nodes);
        self.search = start(part, options);
        Some(())
    }
}

/// The nodes to cut, and the task that this leaves.
fn cut_off(task: &Task, uncut: &[usize]) -> Option<(Vec<u32>, Task)> {
    let nodes = operands(task, uncut);
    let mut part = task.child(task.goal.cut(&nodes).ok()?);
    part.order = (0..part.graph().inputs() as u32).rev().collect();
    Some((nodes, part))
}

/// The inputs whose change mends the first pair that differs under a witness.
fn decisive_inputs(task: &Task, witness: &[bool]) -> Vec<usize> {
    let words: Vec<u64> = witness.iter().copied().map(spread).collect();
    let values = task.graph().simulate(&words);
    let mut claims = conjuncts(task.graph(), !task.violation());
    claims.retain(|claim| claim.word(&values) == 0);
    let depths = depths(task.graph());
    let Some(claim) = claims.into_iter().min_by_key(|claim| depths[claim.node()]) else {
        return Vec::new();
    };
    let mut decisive = Vec::new();
    for first in (0..words.len()).step_by(64) {
        let mut changed = words.clone();
        for (lane, word) in changed[first..].iter_mut().take(64).enumerate() {
            *word ^= 1 << lane;
        }
        let mended = satisfied(task.graph(), &[claim], &changed);
        decisive.extend(
            (0..64)
                .filter(|lane| mended >> lane & 1 == 1)
                .map(|lane| first + lane),
        );
    }
    decisive
}

/// The pairs whose ripple reads no fast adder that is still to be proved.
fn lowest_pairs(graph: &Graph, pairs: &[(Lit, Lit)]) -> Vec<(Lit, Lit)> {
    let mut is_above = vec![false; graph.gates().len()];
    for (_, fast) in pairs {
        is_above[fast.node()] = !fast.is_constant();
    }
    for (node, gate) in graph.gates().iter().enumerate() {
        is_above[node] |= gate.operands().iter().any(|it| is_above[it.node()]);
    }
    let is_lowest = |(ripple, _): &(Lit, Lit)| !is_above[ripple.node()];
    pairs.iter().copied().filter(is_lowest).collect()
}

/// The nodes that both adders are functions of, from the lowest column up.
fn operands(task: &Task, uncut: &[usize]) -> Vec<u32> {
    let graph = task.graph();
    let pairs = compared(graph, task.violation());
    let of_ripple = cone(graph, pairs.iter().map(|&(ripple, _)| ripple));
    let of_fast = cone(graph, pairs.iter().map(|&(_, fast)| fast));
    let is_shared =
        |node: usize| of_ripple[node] && of_fast[node] || input_of(graph, node).is_some();
    let mut is_inside: Vec<bool> = (0..task.size()).map(|node| !is_shared(node)).collect();

    // The ripple's gates come in the order of its columns. A node that it does not read has no place yet.
    let mut places = vec![None; task.size()];
    for (node, gate) in graph.gates().iter().enumerate() {
        if is_inside[node] && of_ripple[node] {
            for operand in gate.operands() {
                places[operand.node()].get_or_insert(node);
            }
        }
    }

    for &node in uncut
        .iter()
        .filter(|&&node| input_of(graph, node).is_none())
    {
        is_inside[node] = true;
    }
    for (node, gate) in graph.gates().iter().enumerate().rev() {
        for operand in gate.operands().iter().filter(|_| is_inside[node]) {
            places[operand.node()] = places[operand.node()].or(places[node]);
        }
    }

    loop {
        let is_read = read_from_inside(graph, &is_inside);
        let distances = distances_above(graph, &is_read);
        let mut nodes: Vec<usize> = (1..task.size()).filter(|&node| is_read[node]).collect();
        if nodes.iter().all(|&node| distances[node] > NEAR) {
            nodes.sort_by_key(|&node| places[node]);
            return nodes.into_iter().map(|node| node as u32).collect();
        }
        // To cut a node near another would lose what ties them.
        let mut tied: Vec<usize> = nodes
            .into_iter()
            .filter(|&it| distances[it] <= NEAR)
            .collect();
        while let Some(node) = tied.pop() {
            is_inside[node] = true;
            for operand in graph.gates()[node].operands().iter().map(|it| it.node()) {
                places[operand] = places[operand].or(places[node]);
                if !is_inside[operand] && !is_read[operand] && distances[operand] < distances[node]
                {
                    tied.push(operand);
                }
            }
        }
    }
}

/// Whether each node is outside, and an operand of a gate that is inside.
fn read_from_inside(graph: &Graph, is_inside: &[bool]) -> Vec<bool> {
    let mut is_read = vec![false; is_inside.len()];
    for (node, gate) in graph.gates().iter().enumerate() {
        if is_inside[node] {
            for operand in gate.operands().iter().filter(|it| !it.is_constant()) {
                is_read[operand.node()] = !is_inside[operand.node()];
            }
        }
    }
    is_read
}

/// The length of the shortest path from each node down to another that is marked.
fn distances_above(graph: &Graph, is_marked: &[bool]) -> Vec<u32> {
    let mut distances: Vec<u32> = Vec::with_capacity(is_marked.len());
    for gate in graph.gates() {
        let through = |operand: &Lit| match is_marked[operand.node()] {
            true => 1,
            false => distances[operand.node()].saturating_add(1),
        };
        let distance = gate.operands().iter().map(through).min();
        distances.push(distance.unwrap_or(u32::MAX));
    }
    distances
}
