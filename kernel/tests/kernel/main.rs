//! Seeded property tests of the kernel's rules, against concrete evaluation.

mod arithmetic;
mod coverage;
mod evaluation;
mod facts;
mod faithful;
mod gates;
mod induction;
mod interpreter;
mod laws;
mod limits;
mod lisp;
mod meaning;
mod precision;
mod random;
mod rules;
mod terms;
