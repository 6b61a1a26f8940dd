//! Seeded property tests of the kernel's rules, against concrete evaluation.

mod coverage;
mod evaluation;
mod gates;
mod interpreter;
mod laws;
mod limits;
mod lisp;
mod meaning;
mod precision;
mod random;
mod rules;
mod terms;
