//! Proofs about unknown objects: by named tests, facts and induction.

mod course;
mod pass;
mod stubs;

pub(super) use course::{Goal, lemmas_of};
