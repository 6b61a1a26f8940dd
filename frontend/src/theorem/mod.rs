//! From a theorem event to what the prover takes.

mod elaborate;
mod ready;
mod shapes;

pub use ready::{Body, Case, Preferred, Theorem};
pub use shapes::Binding;
