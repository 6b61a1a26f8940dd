//! Steers the kernel's symbolic execution, and finds its arguments for coverage. Nothing here is trusted.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod counterparts;
pub mod custom;
mod guide;
mod infer;
mod path;
mod plan;
pub mod shapes;
mod stack;
mod watch;

pub use guide::{Guide, Steering};
pub use infer::atoms_of;
pub use plan::{Effort, Gap, Plan, plan_coverage};
pub use stack::{Cause, Obstacle, Origin, StackEntry, abbreviated};
pub use watch::{FunctionCost, Profile, Trace};
