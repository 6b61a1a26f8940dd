//! Proofs about words as integers, whose time does not depend on their width.
//!
//! The statement is executed with each integer an unknown, and each operation on them deferred (`advisor`). A SAT solver
//! finds a model of the goal, `theory` refutes the comparisons that it rests on, and `emit` states that refutation as
//! facts. This goes on until the goal has no model (`search`). What arithmetic cannot follow is tied to circuits (`bits`).

mod advisor;
mod algebra;
mod bits;
mod choices;
mod emit;
mod limits;
mod model;
mod scribe;
mod search;
mod theory;

pub use algebra::effort::Effort;
pub use limits::{Limit, find_limits, with_limits};
pub use search::{Finding, GUESS_TIME, WordSearch};
