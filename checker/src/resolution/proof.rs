//! Reads and checks a resolution proof: LRAT, in the compact form that certificates hold.
//!
//! The proof is a sequence of LEB128 numbers. A step is the literals of a new clause, 0, its hints, 0. Clauses take
//! slots in order, first the goal's and then the proof's. A hint is twice the distance back from the new clause's slot,
//! plus one for a candidate of the RAT rule. A step whose only literal is 1 adds nothing, and deletes its hints.

use super::clauses::{Clauses, Hint};
use super::cnf::cnf;
use super::fault::Fault;
use glassbox_certs::leb128;
use glassbox_kernel::{Budget, Graph, Lit};
use std::{iter::Copied, slice::Iter};

const DELETION: [Lit; 1] = [Lit::TRUE];

/// Checks that the proof derives the empty clause from the [`cnf`] of the goal, so the literals cannot all hold.
pub fn check_resolution(
    graph: &Graph,
    literals: &[Lit],
    proof: &[u8],
    budget: &Budget,
) -> Result<(), Fault> {
    let mut clauses = goal_clauses(graph, literals, budget)?;
    let mut steps = Steps {
        bytes: proof.iter().copied(),
        clause: Vec::new(),
        hints: Vec::new(),
    };
    while steps.bytes.len() > 0 {
        let slot = clauses.slots.len();
        clauses.step = slot as u64 + 1;
        steps.read_clause(&mut clauses)?;
        steps.read_hints(&clauses)?;

        if steps.clause == DELETION {
            for hint in &steps.hints {
                clauses.remove(hint.slot)?;
            }
            continue;
        }
        clauses.check(&steps.clause, &steps.hints)?;
        if steps.clause.is_empty() {
            return Ok(());
        }
        clauses.insert(slot, steps.clause.as_slice().into())?;
    }
    Err(Fault::Unfinished)
}

fn goal_clauses(graph: &Graph, literals: &[Lit], budget: &Budget) -> Result<Clauses, Fault> {
    if let Some(outside) = literals.iter().find(|&&it| !graph.contains(it)) {
        let node = outside.node();
        return Err(Fault::Formula(format!("its graph has no node {node}")));
    }
    let mut clauses = Clauses::new(budget);
    for _ in graph.gates() {
        clauses.new_variable();
    }
    for (slot, clause) in cnf(graph, literals).enumerate() {
        clauses.insert(slot, clause)?;
    }
    Ok(clauses)
}

/// The rest of a proof, and the step that was last read.
struct Steps<'a> {
    bytes: Copied<Iter<'a, u8>>,
    clause: Vec<Lit>,
    hints: Vec<Hint>,
}

impl Steps<'_> {
    /// The next number of a list, or `None` for the 0 at its end.
    #[inline]
    fn next(&mut self, step: u64) -> Result<Option<u32>, Fault> {
        match leb128(&mut self.bytes).map(u32::try_from) {
            Some(Ok(0)) => Ok(None),
            Some(Ok(number)) => Ok(Some(number)),
            None | Some(Err(_)) => Err(Fault::Malformed(step)),
        }
    }

    /// A clause may bring in new variables. They come in order, so a short proof cannot ask for a large table.
    fn read_clause(&mut self, clauses: &mut Clauses) -> Result<(), Fault> {
        self.clause.clear();
        while let Some(number) = self.next(clauses.step)? {
            let literal = Lit(number);
            if literal.node() > clauses.variables() {
                return Err(Fault::Malformed(clauses.step));
            }
            if literal.node() == clauses.variables() {
                clauses.new_variable();
            }
            self.clause.push(literal);
        }
        Ok(())
    }

    fn read_hints(&mut self, clauses: &Clauses) -> Result<(), Fault> {
        let new_slot = clauses.slots.len();
        self.hints.clear();
        while let Some(number) = self.next(clauses.step)? {
            // A hint that reaches back too far names the new slot, which is empty.
            let distance = number as usize / 2;
            self.hints.push(Hint {
                slot: new_slot.checked_sub(distance).unwrap_or(new_slot),
                is_candidate: number % 2 == 1,
            });
        }
        Ok(())
    }
}
