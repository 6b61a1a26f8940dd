//! Resolution evidence: a proof that the clauses of a goal have no model. Start at `proof.rs`.
//!
//! A *clause* is a disjunction of literals, and a *model* of some clauses is an assignment that makes each true.

pub(crate) mod clauses;
mod cnf;
mod fault;
mod proof;
mod trail;

pub use cnf::{cnf, gate_clauses};
pub use fault::Fault;
pub use proof::check_resolution;
