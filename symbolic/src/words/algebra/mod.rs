//! Polynomial equations and inequalities over the integers, each with its derivation.

pub(super) mod claim;
pub(super) mod divisor;
pub(super) mod effort;
pub(super) mod lattice;
pub(super) mod polynomial;
pub(super) mod ranges;
pub(super) mod simplex;
pub(super) mod system;
