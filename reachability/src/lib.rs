//! Decides whether a circuit can ever reach a bad cycle. The answer is a run that does, or an inductive invariant of
//! the circuit as it was given. Nothing here is trusted: a run is evaluated, and an invariant goes to the checker.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod bounded;
mod cells;
mod classes;
mod cone;
mod correspondence;
mod induction;
mod meter;
mod pdr;
mod race;
mod search;
mod simulation;
mod solver;
mod system;
mod task;
mod unrolling;

pub use cone::Cone;
pub use race::Engines;
pub use search::{Effort, Help, Outcome, Search};
pub use system::{Invariant, Latch, System, Trace, fresh_inputs, image};
pub use unrolling::Unrolling;
