//! An assignment that meets the goal and the facts so far, and the named tests that it rests on.

use glassbox_kernel::{Gate, Graph, Id, Lit, Map, Objects, Set};

pub(super) struct Model {
    /// The value of each node, in its lowest bit.
    nodes: Vec<u64>,
    /// The application that each input names.
    names: Map<usize, Id>,
}

impl Model {
    pub fn new(objects: &Objects, assignment: &[bool]) -> Model {
        let graph = objects.graph();
        let mut inputs: Vec<u64> = assignment.iter().map(|&value| value.into()).collect();
        inputs.resize(graph.inputs(), 0);
        let ids = (0..objects.count() as u32).map(Id);
        let names = ids.filter_map(|id| Some((objects.name_of(id)?.node(), id)));
        Model {
            nodes: graph.simulate(&inputs),
            names: names.collect(),
        }
    }

    pub fn holds(&self, literal: Lit) -> bool {
        literal.word(&self.nodes) & 1 == 1
    }

    /// The application that a literal names, or negates the name of.
    pub fn named(&self, literal: Lit) -> Option<Id> {
        self.names.get(&literal.node()).copied()
    }

    /// Named tests that settle the literals' values, each with its own, the oldest first. It passes over the nodes that
    /// have been `seen`.
    pub fn reasons(
        &self,
        graph: &Graph,
        literals: &[Lit],
        seen: &mut Set<usize>,
    ) -> Vec<(Id, bool)> {
        let mut reasons = Vec::new();
        let mut pending = literals.to_vec();
        while let Some(literal) = pending.pop() {
            if !seen.insert(literal.node()) {
                continue;
            }
            let value = self.holds(Lit::of_node(literal.node()));
            reasons.extend(self.named(literal).map(|test| (test, value)));
            match graph.gates()[literal.node()] {
                Gate::And(operands) if !value => {
                    let failing = operands.into_iter().filter(|&it| !self.holds(it));
                    pending.extend(failing.min_by_key(|it| !seen.contains(&it.node())));
                }
                Gate::Ite([test, then, other]) => {
                    pending.extend([test, if self.holds(test) { then } else { other }]);
                }
                gate => pending.extend(gate.operands()),
            }
        }
        reasons.sort();
        reasons
    }
}
