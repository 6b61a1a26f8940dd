//! Resolution evidence: an LRAT proof in the compact form that certificates hold.

use super::clauses::Clauses;
use super::{Fault, cnf};
use glassbox_certs::leb128;
use glassbox_kernel::{Budget, Graph, Lit};

/// Checks that the proof derives the empty clause from the [`cnf`] of the goal, so the literals cannot all hold.
///
/// The proof is a sequence of LEB128 numbers. A step is its literals, 0, its hints, 0. A hint is twice the distance
/// back from the new clause, plus one for a RAT candidate. A step that has the sole literal 1 deletes its hints.
pub fn check_resolution(
    graph: &Graph,
    literals: &[Lit],
    proof: &[u8],
    budget: &Budget,
) -> Result<(), Fault> {
    if !literals.iter().all(|&literal| graph.contains(literal)) {
        return Err(Fault::Formula(
            "a literal of the goal is not in its graph".into(),
        ));
    }
    let mut clauses = Clauses::new(graph.gates().len(), budget);
    cnf(graph, literals)
        .enumerate()
        .try_for_each(|(slot, clause)| clauses.insert(slot, clause))?;
    let (mut bytes, mut clause, mut hints) = (proof.iter().copied(), Vec::new(), Vec::new());
    while bytes.len() > 0 {
        let slot = clauses.slots.len();
        clauses.step = slot as u64 + 1;
        let malformed = Fault::Malformed(clauses.step);
        let mut number = || u32::try_from(leb128(&mut bytes)?).ok();
        let mut next = || number().ok_or_else(|| malformed.clone());
        clause.clear();
        while let literal @ 1.. = next()? {
            // New variables come in order, so a short proof cannot ask for a large table.
            if literal as usize >= clauses.occurrences.len()
                && clauses.new_variable().node() != Lit(literal).node()
            {
                return Err(malformed);
            }
            clause.push(Lit(literal));
        }
        hints.clear();
        while let hint @ 1.. = next()? {
            hints.push((
                slot.checked_sub(hint as usize / 2).unwrap_or(slot),
                hint % 2 == 1,
            ));
        }
        if clause == [Lit::TRUE] {
            hints
                .iter()
                .try_for_each(|&(slot, _)| clauses.remove(slot).map(drop))?;
            continue;
        }
        clauses.check(&clause, &hints)?;
        if clause.is_empty() {
            return Ok(());
        }
        clauses.insert(slot, clause.as_slice().into())?;
    }
    Err(Fault::Unfinished)
}
