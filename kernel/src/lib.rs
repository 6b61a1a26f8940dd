//! The trusted kernel: what ACL2 terms mean, and the rules that turn a statement into a Boolean goal.
//!
//! A part of `glassbox`. Only that crate has an interface that stays the same between releases.

#![forbid(unsafe_code)]

mod advice;
mod basis;
mod budget;
mod choice;
mod class;
mod coverage;
mod equation;
mod eval;
mod gate;
mod interpreter;
mod law;
mod limit;
mod number;
mod object;
mod primitive;
mod print;
mod shape;
mod symbol;
mod term;
mod transfer;
mod value;
mod word;

pub use advice::{Advice, Advisor, Call, Circuit, Event, Operand, Outcome, Replay, Rule, Site};
pub use budget::{Budget, Halt, on_deep_stack};
pub use choice::Truth;
pub use class::{Class, kind};
pub use coverage::{Coverage, Uncovered, may_hold};
pub use equation::Equation;
pub use eval::{evaluate, evaluate_call};
pub use gate::{Gate, Graph, Lit};
pub use interpreter::{Execution, Interpreter};
pub use law::{Law, law, law_names};
pub use limit::{Limit, MAX_DEPTH, MAX_INTEGER_BITS, max_fraction_bits};
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use object::{Id, Object, Objects};
pub use primitive::Primitive;
pub use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
pub use shape::{Bounds, Shape};
pub use symbol::{Packages, Symbol, acl2_exports, common_lisp_names};
pub use term::{Callee, Clique, Definition, Function, IllFormed, Node, Statement, Term};
pub use value::{Pair, Value};
pub use word::Word;
