//! The conditions under which execution has reached a point, and whether a literal can hold there.

use crate::diagrams::{Diagrams, Edge};
use glassbox_backends::sat::{Oracle, Verdict};
use glassbox_kernel::{Budget, Graph, Lit};

/// The solver's effort on a question that can go unanswered.
pub(crate) const QUICK_CONFLICTS: u64 = 2_000;
/// Words of random patterns. One more word holds the solver's models.
const RANDOM_WORDS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Liveness {
    Live,
    Dead,
    Unknown,
}

/// Identifies a path, so that it can be recognized as the start of a later one.
#[derive(Clone, Copy, Default)]
pub(crate) struct Mark {
    length: usize,
    serial: u64,
}

impl Mark {
    /// Whether it is the path with no conditions, which starts every path.
    pub fn is_empty(self) -> bool {
        self.length == 0
    }
}

/// The values of the inputs and the nodes under 64 assignments.
#[derive(Default)]
struct Patterns {
    inputs: Vec<u64>,
    nodes: Vec<u64>,
}

pub(crate) struct Path<'a> {
    literals: Vec<Lit>,
    /// The facts that have been stated, which hold on every path.
    pub facts: Vec<Lit>,
    serials: Vec<u64>,
    entered: u64,
    patterns: [Patterns; RANDOM_WORDS + 1],
    models: usize,
    random: fastrand::Rng,
    oracle: Option<Oracle>,
    /// A guess at the solver's work so far, in calls of a symbolic execution. It does not depend on the clock.
    pub solver_work: u64,
    /// Only a careful execution has them.
    diagrams: Option<Diagrams>,
    /// The diagram of each start of the path, as far as they have been asked for.
    starts: Vec<Option<Edge>>,
    budget: &'a Budget,
}

impl<'a> Path<'a> {
    pub fn new(budget: &'a Budget) -> Path<'a> {
        Path {
            literals: Vec::new(),
            facts: Vec::new(),
            serials: Vec::new(),
            entered: 0,
            patterns: Default::default(),
            models: 0,
            random: fastrand::Rng::with_seed(1),
            oracle: None,
            solver_work: 0,
            diagrams: None,
            starts: Vec::new(),
            budget,
        }
    }

    pub fn use_diagrams(&mut self, order: &[u32]) {
        self.diagrams = Some(Diagrams::new(order));
    }

    /// Whether the literal can hold on the path, if there are diagrams and they can tell.
    pub fn can_hold(&mut self, graph: &Graph, literal: Lit) -> Option<bool> {
        let diagrams = self.diagrams.as_mut()?;
        let mut whole = self.starts.last().copied().unwrap_or(Some(Lit::TRUE));
        for &condition in &self.literals[self.starts.len()..] {
            let condition = diagrams.of(graph, condition);
            whole = whole.zip(condition).and_then(|(a, b)| diagrams.and(a, b));
            self.starts.push(whole);
        }
        let function = diagrams.of(graph, literal)?;
        diagrams.meet(whole?, function)
    }

    /// The value of a literal that is no constant, if the diagrams show that it has just one on the path.
    pub fn fixed_value(&mut self, graph: &Graph, literal: Lit) -> Option<bool> {
        if literal.is_constant() {
            return None;
        }
        let can_be_true = self.can_hold(graph, literal)?;
        let can_be_false = self.can_hold(graph, !literal)?;
        (can_be_true != can_be_false).then_some(can_be_true)
    }

    pub fn enter(&mut self, literal: Lit) {
        self.entered += 1;
        self.literals.push(literal);
        self.serials.push(self.entered);
    }

    pub fn leave(&mut self) {
        self.literals.pop();
        self.serials.pop();
        self.starts.truncate(self.literals.len());
    }

    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    pub fn mark(&self) -> Mark {
        Mark {
            length: self.literals.len(),
            serial: self.serials.last().copied().unwrap_or(0),
        }
    }

    pub fn extends(&self, mark: Mark) -> bool {
        mark.is_empty() || self.serials.get(mark.length - 1) == Some(&mark.serial)
    }

    pub fn liveness(&mut self, graph: &Graph, literal: Lit, conflicts: u64) -> Liveness {
        if literal == Lit::FALSE || self.literals.contains(&!literal) {
            return Liveness::Dead;
        }
        match self.can_hold(graph, literal) {
            Some(true) if self.facts.is_empty() => return Liveness::Live,
            Some(false) => return Liveness::Dead,
            _ => {}
        }
        let length = self.literals.len();
        self.literals.push(literal);
        self.literals.extend(&self.facts);
        let liveness = match self.witness(graph, conflicts) {
            Verdict::Satisfiable(_) => Liveness::Live,
            Verdict::Unsatisfiable => Liveness::Dead,
            Verdict::Unknown => Liveness::Unknown,
        };
        self.literals.truncate(length);
        liveness
    }

    /// Whether a quick try shows that the literal holds wherever the path does.
    pub fn implies(&mut self, graph: &Graph, literal: Lit) -> bool {
        self.liveness(graph, !literal, QUICK_CONFLICTS) == Liveness::Dead
    }

    /// Looks for an assignment under which these literals hold, whatever the path.
    pub fn satisfy(&mut self, graph: &Graph, literals: &[Lit], conflicts: u64) -> Verdict {
        let path = std::mem::replace(&mut self.literals, literals.to_vec());
        let verdict = self.witness(graph, conflicts);
        self.literals = path;
        verdict
    }

    /// Simulation answers most questions. A model from the solver joins the patterns, and answers the next ones.
    fn witness(&mut self, graph: &Graph, conflicts: u64) -> Verdict {
        if self.literals.contains(&Lit::FALSE) {
            return Verdict::Unsatisfiable;
        }
        let literals = std::mem::take(&mut self.literals);
        let pattern = (0..=RANDOM_WORDS).find_map(|word| self.pattern(graph, &literals, word));
        self.literals = literals;
        if let Some(assignment) = pattern {
            return Verdict::Satisfiable(assignment);
        }
        self.solver_work += 50 + graph.gates().len() as u64 / 100;
        let verdict = self.oracle.get_or_insert_with(Oracle::new).satisfy(
            graph,
            &self.literals,
            conflicts,
            self.budget,
        );
        if let Verdict::Satisfiable(model) = &verdict {
            let (Patterns { inputs, nodes }, lane) =
                (&mut self.patterns[RANDOM_WORDS], self.models % 64);
            for (input, &value) in inputs.iter_mut().zip(model) {
                *input = *input & !(1 << lane) | u64::from(value) << lane;
            }
            nodes.clear();
            self.models += 1;
        }
        verdict
    }

    /// An assignment in one word of patterns under which these literals hold, whatever the path.
    pub fn pattern(&mut self, graph: &Graph, literals: &[Lit], word: usize) -> Option<Vec<bool>> {
        self.simulate(graph, word);
        let Patterns { inputs, nodes } = &self.patterns[word];
        let lanes = literals
            .iter()
            .fold(!0, |lanes, literal| lanes & literal.word(nodes));
        let lane = (lanes != 0).then(|| lanes.trailing_zeros())?;
        Some(inputs.iter().map(|input| input >> lane & 1 == 1).collect())
    }

    fn simulate(&mut self, graph: &Graph, word: usize) {
        let Patterns { inputs, nodes } = &mut self.patterns[word];
        while inputs.len() < graph.inputs() {
            let mut next = || self.random.u64(..);
            // Mostly zeros and mostly ones reach the corners that even patterns miss. Lane 0 is all of one kind.
            inputs.push(match word {
                1 => next() & next() & next() & !1,
                2 => next() | next() | next() | 1,
                _ => next(),
            });
        }
        for gate in &graph.gates()[nodes.len()..] {
            nodes.push(gate.word(inputs, nodes));
        }
    }
}
