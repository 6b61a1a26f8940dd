//! Names a claim by a hash, so that the referee can remember that it has accepted it.

use super::goal::Goal;
use glassbox_certs::{Codec, Evidence};
use glassbox_kernel::Lit;

/// The hash of a goal's gates and literals, a byte for the kind of claim, and what else the claim is made of.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Digest([u8; 32]);

impl Digest {
    /// The claim that this evidence refutes the goal.
    pub fn of_refutation(goal: &Goal, evidence: &Evidence) -> Digest {
        Digest::new(goal, b'R', evidence)
    }

    /// The claim that these pairs of the goal's graph are equal.
    pub fn of_equality(goal: &Goal, pairs: &[(Lit, Lit)]) -> Digest {
        Digest::new(goal, b'=', &pairs.to_vec())
    }

    fn new(goal: &Goal, kind: u8, content: &impl Codec) -> Digest {
        let mut bytes = Vec::new();
        goal.graph.gates().to_vec().put(&mut bytes);
        goal.literals.put(&mut bytes);
        kind.put(&mut bytes);
        content.put(&mut bytes);
        Digest(blake3::hash(&bytes).into())
    }
}
