//! What a proof about unknown objects may use.

use glassbox_kernel::{Function, Map, Rule, Set, Value};

/// Lemmas are given by their positions among the interpreter's.
#[derive(Clone, Default)]
pub struct Theory {
    /// The rules that rewrite a call as soon as it is met, the first to be tried first.
    pub rewrites: Vec<Rewrite>,
    /// The lemmas whose instances are stated where their terms turn up.
    pub facts: Vec<usize>,
    /// For each function that may be deferred, the equation which shows that its calls return.
    pub termination: Map<Function, Rule>,
    /// The functions that are deferred whatever their arguments.
    pub uninterpreted: Set<Function>,
    /// The position of the variable on which the statement's induction runs.
    pub induction: Option<u32>,
    /// Whether an unknown integer becomes bits as soon as its bounds are known. Otherwise it is left to arithmetic.
    pub prefers_bits: bool,
    /// Whether the statement is that a function terminates. Its own call is then opened, and the rest deferred.
    pub is_termination: bool,
}

#[derive(Clone)]
pub struct Rewrite {
    pub lemma: usize,
    /// The tests of its `syntaxp` hypotheses.
    pub syntax: Vec<Value>,
}
