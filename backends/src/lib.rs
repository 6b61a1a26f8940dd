//! Finds evidence for goals.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod algebra;
mod control;
mod counterexamples;
mod diagrams;
mod merging;
mod order;
mod problem;
mod report;
pub mod sat;
mod search;
mod sifting;
mod simulate;
mod solve;
mod splitting;
mod table;
mod task;

pub use problem::{Answer, Case, Engine, Options, Problem};
pub use report::{bdd_nodes_per_gate, describe, resolution_obligations};
pub use solve::solve;
