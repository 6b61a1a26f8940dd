//! The trusted kernel: what ACL2 terms mean, and the rules that turn a statement into a Boolean goal.
//!
//! Read it in this order. Each file rests on those before it.
//!
//! 1. What a statement claims: `symbol`, `value`, `package`, `number`, `primitive`, `term` and `meaning`.
//! 2. Computing that quickly: `eval`.
//! 3. Symbolic values: `gate`, `word`, `object`, `naming`, `choice` and `shape`.
//! 4. Symbolic execution: `basis`, `advice`, `equation`, `law`, `question`, `polynomial`, `arithmetic` and `interpreter`.
//! 5. That the shapes leave nothing out: `class`, `transfer` and `coverage`.
//!
//! `print` shows values to the reader. `halt`, `system`, `limit`, `budget` and `stack` can only stop the work.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

#![forbid(unsafe_code)]

mod advice;
mod arithmetic;
mod basis;
mod budget;
mod choice;
mod class;
mod coverage;
mod equation;
mod eval;
mod gate;
mod halt;
mod interpreter;
mod law;
mod limit;
mod meaning;
mod naming;
mod number;
mod object;
mod package;
mod polynomial;
mod primitive;
mod print;
mod question;
mod shape;
mod stack;
mod symbol;
mod system;
mod term;
mod transfer;
mod value;
mod word;

pub use advice::{
    Advice, Advisor, Call, Circuit, Event, Fact, Operand, Outcome, Premise, Relation, Replay, Rule,
    Site,
};
pub use arithmetic::Reading;
pub use budget::Budget;
pub use choice::Truth;
pub use class::{Class, kind};
pub use coverage::{Coverage, Uncovered, may_hold};
pub use equation::Equation;
pub use eval::{evaluate, evaluate_call};
pub use gate::{Gate, Graph, Lit};
pub use halt::Halt;
pub use interpreter::{Execution, Interpreter};
pub use law::{Law, law, law_names};
pub use limit::{Limit, MAX_DEPTH, MAX_INTEGER_BITS, max_fraction_bits, scaled_depth};
pub use meaning::meaning;
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use object::{Id, Object, Objects};
pub use package::{Packages, acl2_exports, common_lisp_names};
pub use polynomial::{Monomial, Polynomial};
pub use primitive::Primitive;
pub use print::{Excerpt, excerpt};
pub use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
pub use shape::{Bounds, Shape};
pub use stack::{on_deep_stack, spawn_helper};
pub use symbol::Symbol;
pub use system::address_space_limit;
pub use term::{Callee, Clique, Definition, Function, IllFormed, Node, Statement, Term};
pub use value::{Pair, Value};
pub use word::Word;
