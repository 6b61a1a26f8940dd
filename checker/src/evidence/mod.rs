//! Checks evidence that the literals of a goal cannot all hold. Start at `referee.rs`, which has a rule for each kind.

mod bdd;
mod bdd_check;
mod bdd_nodes;
mod digest;
mod fault;
mod goal;
mod polynomial;
mod redraw;
mod referee;
mod subgoal;
mod table;
mod threads;

pub use bdd::Bdds;
pub use bdd_check::{BddCheck, Watch};
pub use fault::{Fault, Part};
pub use goal::{Goal, conjuncts, image, uses};
pub use referee::Referee;
pub use table::BLOCK_INPUTS;
