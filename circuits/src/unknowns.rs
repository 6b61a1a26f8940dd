//! Puts the question whether an `x` can be seen from outside a circuit. The caller answers it.
//!
//! Yosys makes many that cannot, such as the data of a write that is not enabled. Those can be given any value.

use crate::error::{Error, Result, fail};
use crate::netlist::{Netlist, cone};
use glassbox_kernel::{Budget, Gate, Graph, Lit};

/// Whether a literal can be true.
pub enum Answer {
    Never,
    /// For these values of the graph's inputs.
    Under(Vec<bool>),
    Undecided,
}

/// Answers for the literals of a graph in turn. It may stop after any answer but [`Answer::Never`].
pub type Solver = fn(&Graph, &[Lit], &Budget) -> Vec<Answer>;

/// A circuit's graph, with more gates that say where it is `x`.
pub struct Exposure<'a> {
    netlist: &'a Netlist,
    graph: Graph,
    /// For each node of the circuit, a literal that holds where three-valued simulation would make it `x`.
    taints: Vec<Lit>,
    /// What can be seen from outside, and its name in a sentence.
    visible: Vec<(Lit, String)>,
}

impl<'a> Exposure<'a> {
    pub(crate) fn new(netlist: &'a Netlist, visible: Vec<(Lit, String)>) -> Exposure<'a> {
        let needed = cone(&netlist.graph, visible.iter().map(|(literal, _)| *literal));
        let mut exposure = Exposure {
            netlist,
            graph: netlist.graph.clone(),
            taints: vec![Lit::FALSE; needed.len()],
            visible,
        };
        for unknown in &netlist.unknowns {
            exposure.taints[unknown.literal.node()] = Lit::TRUE;
        }
        for (node, gate) in netlist.graph.gates().iter().enumerate() {
            if needed[node] && !gate.operands().is_empty() {
                exposure.taints[node] = exposure.taint_of_gate(*gate);
            }
        }
        exposure
    }

    fn taint(&self, literal: Lit) -> Lit {
        self.taints[literal.node()]
    }

    fn taint_of_gate(&mut self, gate: Gate) -> Lit {
        let mut any_operand = Lit::FALSE;
        for &operand in gate.operands() {
            any_operand = self.graph.or(any_operand, self.taint(operand));
        }
        match gate {
            _ if any_operand == Lit::FALSE => Lit::FALSE,
            // An operand that is known to be false decides.
            Gate::And(operands) => {
                let mut taint = any_operand;
                for operand in operands {
                    let may_hold = self.graph.or(operand, self.taint(operand));
                    taint = self.graph.and(taint, may_hold);
                }
                taint
            }
            // A test that is known hides the other branch.
            Gate::Ite([test, then, other]) => {
                let chosen = self.graph.ite(test, self.taint(then), self.taint(other));
                self.graph.or(self.taint(test), chosen)
            }
            _ => any_operand,
        }
    }

    /// Fails unless all that is visible is 0 or 1, whatever the inputs and the state.
    pub fn require_hidden(&self, solver: Solver, budget: &Budget) -> Result<()> {
        let mut suspects = Vec::new();
        let mut questions = Vec::new();
        for (literal, name) in &self.visible {
            if self.taint(*literal) != Lit::FALSE {
                suspects.push((*literal, name));
                questions.push(self.taint(*literal));
            }
        }
        let mut answers = solver(&self.graph, &questions, budget).into_iter();
        for (literal, name) in suspects {
            match answers.next() {
                Some(Answer::Never) => {}
                Some(Answer::Under(inputs)) => {
                    let source = self.source(literal, &inputs);
                    return Err(Error::new(format!("{source} can reach {name}")).note(
                        "with :UNKNOWN, such bits become an input, so that a theorem covers all their values",
                    ));
                }
                Some(Answer::Undecided) | None => {
                    budget.check()?;
                    fail!("it could not be shown that no x reaches {name}");
                }
            }
        }
        Ok(())
    }

    /// Follows an `x` back to where it comes from, under these inputs.
    fn source(&self, literal: Lit, inputs: &[bool]) -> &str {
        let mut words: Vec<u64> = inputs.iter().copied().map(u64::from).collect();
        words.resize(self.graph.inputs(), 0);
        let nodes = self.graph.simulate(&words);
        let holds = |literal: Lit| literal.word(&nodes) & 1 == 1;

        let mut node = literal.node();
        loop {
            let operands = match self.graph.gates()[node] {
                Gate::Ite([test, then, _]) if holds(test) => vec![test, then],
                Gate::Ite([test, _, other]) => vec![test, other],
                gate => gate.operands().to_vec(),
            };
            match operands.into_iter().find(|it| holds(self.taint(*it))) {
                Some(operand) => node = operand.node(),
                None => break,
            }
        }
        let mut unknowns = self.netlist.unknowns.iter();
        match unknowns.find(|unknown| unknown.literal.node() == node) {
            Some(unknown) => &unknown.description,
            None => "an x",
        }
    }
}
