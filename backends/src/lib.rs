//! Finds evidence for goals.
//!
//! `solve` takes a problem's cases to `settle`, which starts a `search` among strategies: those of `direct`, and
//! `merging`, `splitting` and `sifting`, which rework a goal. `sat` is the SAT engine, and knows none of them.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod algebra;
mod control;
mod counterexamples;
mod diagrams;
mod direct;
mod merging;
mod order;
mod problem;
mod report;
pub mod sat;
mod search;
mod settle;
mod sifting;
mod simulate;
mod solve;
mod splitting;
mod strategy;
mod structure;
mod sweeping;
mod table;
mod task;

pub use problem::{Answer, Case, Engine, Options, Problem};
pub use report::{bdd_nodes_per_gate, describe, resolution_obligations};
pub use solve::{solve, solve_equivalence};
