//! The parts of the `glassbox-check` command.
//!
//! Certificates are checked in a second process, the *worker*. If one of them takes too much time or memory, or the
//! system ends that process, the first starts another and goes on with the next.

pub mod batch;
mod finding;
mod junit;
mod machine;
pub mod options;
pub mod output;
mod select;
mod supervisor;
pub mod watchdog;
pub mod worker;
