//! What one engine is asked, and what it answers.

use crate::meter::{Meter, Stop};
use crate::system::{System, Trace};
use glassbox_kernel::Lit;

/// Is `bad` true in the last cycle of some run?
pub struct Task {
    pub system: System,
    pub bad: Lit,
    /// True in every cycle of every run, so an engine may assume it.
    pub known: Lit,
}

/// Each proof may rest on what is known.
pub enum Finding {
    Run(Trace),
    /// That a cycle is not bad follows by induction over this many cycles.
    Inductive(usize),
    /// The states that are in none of these cubes, which are conjunctions of latches, include the starts. They lead
    /// only to each other, and none has a bad cycle.
    Excluded(Vec<Vec<Lit>>),
}

pub trait Engine: Send {
    /// Works until the meter stops it. It can then be called again, and goes on.
    fn advance(&mut self, meter: &mut Meter) -> Result<Finding, Stop>;

    /// It has shown that no run of this many cycles has a bad one.
    fn clear_cycles(&self) -> usize;
}
