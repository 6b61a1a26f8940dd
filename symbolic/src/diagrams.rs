//! BDDs of the graph's nodes, built as they are asked for. They tell at once whether a literal can hold on a path,
//! where the solver would search anew each time. Nothing rests on them: a wrong answer only leaves a branch stuck.

use glassbox_kernel::{Gate, Graph, Lit, Map};

/// About 400 MB.
const MAX_NODES: usize = 1 << 23;
/// A gate or a question that takes more steps than this is left to the solver.
const MAX_STEPS: u32 = 300_000;
const CACHE_SIZE: usize = 1 << 20;

/// An edge is a literal over the nodes of the diagrams. Node 0 is false.
pub(crate) type Edge = Lit;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Node {
    level: u32,
    /// Never negated.
    low: Edge,
    high: Edge,
}

#[derive(Clone, Copy)]
enum State {
    Unbuilt,
    TooLarge,
    Built(Edge),
}

pub(crate) struct Diagrams {
    /// The level of each input. One that has none comes below them all.
    levels: Map<u32, u32>,
    nodes: Vec<Node>,
    unique: Map<Node, Edge>,
    /// Recent results of `ite`, by their hashes. The operands that it starts with give false.
    cache: Vec<([Edge; 3], Edge)>,
    /// For each node of the graph.
    states: Vec<State>,
    steps: u32,
}

fn slot([a, b, c]: [Edge; 3]) -> usize {
    let mixed = (u64::from(a.0) << 32 | u64::from(b.0)) ^ (u64::from(c.0) << 16);
    (mixed.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 40) as usize % CACHE_SIZE
}

impl Diagrams {
    /// `order` has the numbers of the inputs, top first.
    pub fn new(order: &[u32]) -> Diagrams {
        let falsity = Node {
            level: u32::MAX,
            low: Lit::FALSE,
            high: Lit::FALSE,
        };
        Diagrams {
            levels: order.iter().copied().zip(0..).collect(),
            nodes: vec![falsity],
            unique: Map::default(),
            cache: vec![([Lit::FALSE; 3], Lit::FALSE); CACHE_SIZE],
            states: Vec::new(),
            steps: 0,
        }
    }

    /// The function of a literal, unless it is too large.
    pub fn of(&mut self, graph: &Graph, literal: Lit) -> Option<Edge> {
        self.states.resize(graph.gates().len(), State::Unbuilt);
        let mut pending = vec![literal.node()];
        while let Some(&node) = pending.last() {
            let gate = &graph.gates()[node];
            let is_unbuilt = |node: &usize| matches!(self.states[*node], State::Unbuilt);
            if !is_unbuilt(&node) {
                pending.pop();
            } else if let Some(operand) =
                gate.operands().iter().map(|it| it.node()).find(is_unbuilt)
            {
                pending.push(operand);
            } else {
                self.states[node] = self.build(gate).map_or(State::TooLarge, State::Built);
            }
        }
        self.built(literal)
    }

    pub fn and(&mut self, first: Edge, second: Edge) -> Option<Edge> {
        self.steps = 0;
        self.ite(first, second, Lit::FALSE)
    }

    /// Whether both can hold. It makes no node, and stops at the first assignment that it finds.
    pub fn meet(&mut self, first: Edge, second: Edge) -> Option<bool> {
        self.steps = 0;
        self.search(first, second)
    }

    fn search(&mut self, first: Edge, second: Edge) -> Option<bool> {
        if first == Lit::FALSE || second == Lit::FALSE || first == !second {
            return Some(false);
        }
        if first == Lit::TRUE || second == Lit::TRUE || first == second {
            return Some(true);
        }
        let key = [first, second, Lit::FALSE];
        if let Some(both) = self.cached(key) {
            return Some(both != Lit::FALSE);
        }
        self.step()?;
        let level = self.level(first).min(self.level(second));
        for value in [false, true] {
            if self.search(
                self.side(first, level, value),
                self.side(second, level, value),
            )? {
                return Some(true);
            }
        }
        self.cache[slot(key)] = (key, Lit::FALSE);
        Some(false)
    }

    fn built(&self, literal: Lit) -> Option<Edge> {
        match self.states[literal.node()] {
            State::Built(edge) => Some(edge ^ literal.is_negated()),
            _ => None,
        }
    }

    fn build(&mut self, gate: &Gate) -> Option<Edge> {
        self.steps = 0;
        let operands = gate.operands().iter().map(|&operand| self.built(operand));
        let operands: Vec<Edge> = operands.collect::<Option<_>>()?;
        match (gate, &operands[..]) {
            (Gate::Input(number), _) => {
                let below = self.levels.len() as u32 + number;
                let level = self.levels.get(number).copied().unwrap_or(below);
                self.edge(level, Lit::FALSE, Lit::TRUE)
            }
            (Gate::And(_), &[a, b]) => self.ite(a, b, Lit::FALSE),
            (Gate::Ite(_), &[a, b, c]) => self.ite(a, b, c),
            (Gate::Xor(_), _) => {
                let mut sum = Lit::FALSE;
                for &operand in &operands {
                    sum = self.ite(operand, !sum, sum)?;
                }
                Some(sum)
            }
            (Gate::Majority(_), &[a, b, c]) => {
                let either = self.ite(b, Lit::TRUE, c)?;
                let both = self.ite(b, c, Lit::FALSE)?;
                self.ite(a, either, both)
            }
            _ => Some(Lit::FALSE),
        }
    }

    fn level(&self, edge: Edge) -> u32 {
        self.nodes[edge.node()].level
    }

    /// The function with the input at this level fixed. None of its inputs is above that.
    fn side(&self, edge: Edge, level: u32, value: bool) -> Edge {
        let node = self.nodes[edge.node()];
        if node.level != level {
            return edge;
        }
        let child = if value { node.high } else { node.low };
        child ^ edge.is_negated()
    }

    fn edge(&mut self, level: u32, low: Edge, high: Edge) -> Option<Edge> {
        if low == high {
            return Some(low);
        }
        let negate = low.is_negated();
        let node = Node {
            level,
            low: low ^ negate,
            high: high ^ negate,
        };
        if let Some(&known) = self.unique.get(&node) {
            return Some(known ^ negate);
        }
        if self.nodes.len() == MAX_NODES {
            return None;
        }
        let edge = Lit::of_node(self.nodes.len());
        self.nodes.push(node);
        self.unique.insert(node, edge);
        Some(edge ^ negate)
    }

    fn cached(&self, key: [Edge; 3]) -> Option<Edge> {
        let (known, result) = self.cache[slot(key)];
        (known == key).then_some(result)
    }

    fn step(&mut self) -> Option<()> {
        self.steps += 1;
        (self.steps <= MAX_STEPS).then_some(())
    }

    fn ite(&mut self, test: Edge, then: Edge, other: Edge) -> Option<Edge> {
        if test == Lit::TRUE || then == other {
            return Some(then);
        }
        if test == Lit::FALSE {
            return Some(other);
        }
        if then.is_constant() && other.is_constant() {
            return Some(test ^ (then == Lit::FALSE));
        }
        let key = [test, then, other];
        if let Some(result) = self.cached(key) {
            return Some(result);
        }
        self.step()?;
        let level = self
            .level(test)
            .min(self.level(then))
            .min(self.level(other));
        let [a, b, c] = key.map(|edge| self.side(edge, level, false));
        let low = self.ite(a, b, c)?;
        let [a, b, c] = key.map(|edge| self.side(edge, level, true));
        let high = self.ite(a, b, c)?;
        let result = self.edge(level, low, high)?;
        self.cache[slot(key)] = (key, result);
        Some(result)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With six inputs, one word of simulation is the whole truth table.
    #[test]
    fn literals_meet_just_where_their_truth_tables_do() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut graph = Graph::default();
        let mut literals: Vec<Lit> = (0..6).map(|_| graph.input()).collect();
        for _ in 0..400 {
            let [a, b, c] = [(); 3].map(|_| *random.choice(&literals).unwrap() ^ random.bool());
            literals.push(match random.u8(..4) {
                0 => graph.and(a, b),
                1 => graph.xor(a, b),
                2 => graph.majority(a, b, c),
                _ => graph.ite(a, b, c),
            });
        }
        let column = |input: u32| (0..64).map(|row: u64| (row >> input & 1) << row).sum();
        let tables = graph.simulate(&Vec::from_iter((0..6).map(column)));

        let mut diagrams = Diagrams::new(&[3, 0, 5, 1]);
        for _ in 0..5_000 {
            let [a, b, c] = [(); 3].map(|_| *random.choice(&literals).unwrap() ^ random.bool());
            let expected = a.word(&tables) & b.word(&tables) & c.word(&tables) != 0;
            let [a, b, c] = [a, b, c].map(|literal| diagrams.of(&graph, literal).unwrap());
            let both = diagrams.and(a, b).unwrap();
            assert_eq!(diagrams.meet(both, c), Some(expected));
        }
    }
}
