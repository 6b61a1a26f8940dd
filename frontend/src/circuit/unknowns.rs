//! Decides whether an `x` can be seen from outside a circuit.
//!
//! Yosys makes many that cannot, such as the data of a write that is not enabled. Those can be given any value.

use super::netlist::cone;
use crate::diagnostic::{Diagnostic, Result, fail};
use glassbox_backends::sat::{Oracle, Verdict};
use glassbox_kernel::{Budget, Gate, Graph, Lit};

const CONFLICTS: u64 = 200_000;

/// An input of the graph that stands for an `x`, a `z` or an undriven wire.
pub(super) struct Unknown {
    pub literal: Lit,
    /// The subject of a sentence.
    pub description: String,
}

/// For each node that is `needed`, a literal that holds where three-valued simulation would make it `x`.
fn taint(graph: &mut Graph, needed: &[bool], unknowns: &[Unknown]) -> Vec<Lit> {
    let mut tainted = vec![Lit::FALSE; needed.len()];
    unknowns
        .iter()
        .for_each(|unknown| tainted[unknown.literal.node()] = Lit::TRUE);
    for node in (0..needed.len()).filter(|node| needed[*node]) {
        let (gate, of) = (graph.gates()[node], |literal: Lit| tainted[literal.node()]);
        let any = gate
            .operands()
            .iter()
            .fold(Lit::FALSE, |any, operand| graph.or(any, of(*operand)));
        tainted[node] = match gate {
            _ if any == Lit::FALSE => continue,
            // An operand that is known to be false decides.
            Gate::And(operands) => operands.into_iter().fold(any, |all, operand| {
                let may_hold = graph.or(operand, of(operand));
                graph.and(all, may_hold)
            }),
            Gate::Ite([test, then, other]) => {
                let chosen = graph.ite(test, of(then), of(other));
                graph.or(of(test), chosen)
            }
            _ => any,
        };
    }
    tainted
}

/// Fails unless each of the `visible` literals is 0 or 1, whatever the inputs and the state.
pub(super) fn require_hidden(
    graph: &Graph,
    unknowns: &[Unknown],
    visible: &[(Lit, String)],
    budget: &Budget,
) -> Result<()> {
    let (needed, mut graph) = (
        cone(graph, visible.iter().map(|(literal, _)| *literal)),
        graph.clone(),
    );
    let (tainted, mut oracle) = (taint(&mut graph, &needed, unknowns), Oracle::new());
    for (literal, name) in visible {
        let model = match oracle.satisfy(&graph, &[tainted[literal.node()]], CONFLICTS, budget) {
            Verdict::Unsatisfiable => continue,
            Verdict::Satisfiable(model) => model,
            Verdict::Unknown => {
                budget.check()?;
                fail!("it could not be shown that no x reaches {name}");
            }
        };
        let nodes = graph.simulate(&model.into_iter().map(u64::from).collect::<Vec<_>>());
        let holds = |literal: Lit| literal.word(&nodes) & 1 == 1;
        let cause = |node: &usize| {
            let operands = match graph.gates()[*node] {
                Gate::Ite([test, then, other]) => {
                    vec![test, if holds(test) { then } else { other }]
                }
                gate => gate.operands().to_vec(),
            };
            operands
                .into_iter()
                .map(Lit::node)
                .find(|operand| holds(tainted[*operand]))
        };
        let source = std::iter::successors(Some(literal.node()), cause).last();
        let source = unknowns
            .iter()
            .find(|unknown| Some(unknown.literal.node()) == source);
        let source = source.map_or("an x", |unknown| &unknown.description);
        let fault = Diagnostic::new(format!("{source} can reach {name}"));
        return Err(
            fault.note(|| "with :UNKNOWN, such bits become an input, so that a theorem covers all their values".into())
        );
    }
    Ok(())
}
