//! The trusted kernel: what ACL2 terms mean, and the rules that turn a statement into a Boolean goal.

#![forbid(unsafe_code)]

mod budget;
mod eval;
mod gate;
mod number;
mod primitive;
mod print;
mod symbol;
mod term;
mod value;

pub use budget::{Budget, Halt, MAX_DEPTH, on_deep_stack};
pub use eval::{evaluate, evaluate_call};
pub use gate::{Gate, Graph, Lit};
pub use num_bigint::BigInt;
pub use num_rational::BigRational;
pub use number::MAX_INTEGER_BITS;
pub use primitive::Primitive;
pub use rustc_hash::{FxHashMap as Map, FxHashSet as Set};
pub use symbol::{Packages, Symbol, common_lisp_names};
pub use term::{Callee, Clique, Definition, Function, IllFormed, Node, Statement, Term};
pub use value::{Pair, Value};
