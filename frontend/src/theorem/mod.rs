//! From a theorem event to what the prover takes.

mod elaborate;
mod ready;
mod shapes;
mod theory;

pub use ready::{Body, Case, Preferred, Theorem};
pub use shapes::Binding;
pub use theory::{Lemma, Role, Theory};
