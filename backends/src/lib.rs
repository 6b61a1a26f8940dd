//! Finds evidence for goals.

pub mod sat;
