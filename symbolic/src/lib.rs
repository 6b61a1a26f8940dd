//! Steers the kernel's symbolic execution, and finds its arguments for coverage. Nothing here is trusted.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

mod care;
mod counterparts;
pub mod custom;
mod diagrams;
mod growth;
mod guide;
mod infer;
mod laws;
mod load;
mod path;
mod plan;
mod search;
pub mod shapes;
mod stack;
mod terms;
mod watch;
pub mod words;

pub use guide::{Care, Guide, Steering};
pub use infer::atoms_of;
pub use load::Load;
pub use plan::{Effort, Gap, Plan, hypothesis_of, plan_coverage};
pub use search::{Executor, Reach, Round, Search};
pub use stack::{Cause, Obstacle, Origin, StackEntry, abbreviated};
pub use terms::recursion::{Recursion, is_recursive};
pub use terms::theory::{Rewrite, Theory};
pub use terms::witness::{Guess, Table};
pub use watch::{FunctionCost, Profile, Trace};
