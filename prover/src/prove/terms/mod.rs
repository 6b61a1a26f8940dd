//! Proofs about unknown objects: by named tests, facts and induction.

mod course;
mod pass;
mod stubs;

pub(super) use course::{Goal, add_proved_terminations, lemmas_of};
