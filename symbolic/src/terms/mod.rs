//! Proofs about unknown objects: the advice that keeps them opaque, and the facts that a model of the goal breaks.

pub(crate) mod advisor;
pub(crate) mod axioms;
pub(crate) mod case;
pub(crate) mod classes;
pub(crate) mod equality;
pub(crate) mod induction;
pub(crate) mod ledger;
pub(crate) mod linear;
pub(crate) mod matching;
pub(crate) mod model;
mod opaque;
mod pattern;
pub(crate) mod primitives;
pub(crate) mod recursion;
mod simplex;
pub(crate) mod step;
mod syntax;
pub(crate) mod theory;
pub(crate) mod witness;
