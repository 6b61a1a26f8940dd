//! What a book states or does that no verdict covers.

use crate::source::Position;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum OmissionKind {
    /// A theorem under `skip-proofs`.
    SkippedProof,
    /// A `defaxiom`.
    Axiom,
    /// An event that was not understood.
    NotUnderstood,
}

impl std::fmt::Display for OmissionKind {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(match self {
            OmissionKind::SkippedProof => "skipped proof",
            OmissionKind::Axiom => "axiom",
            OmissionKind::NotUnderstood => "not understood",
        })
    }
}

/// Something that a sign-off must list, since it has no verdict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Omission {
    pub kind: OmissionKind,
    /// The theorem's, without its package. For any other event, how it opens, as in `DEFTHN ADDS`.
    pub name: String,
    pub position: Position,
    pub message: String,
}
