//! The course of one theorem, from its statement to its verdict.

mod attempt;
mod bindings;
mod blame;
mod cache;
mod cases;
mod certify;
mod counterexample;
mod engines;
mod explain;
mod lemmas;
mod order;
mod sample;
mod task;
mod terms;
mod theorem;
mod uncovered;
mod words;

pub use cache::index_key;
pub(crate) use engines::options as engine_options;
pub use theorem::prove as course;
