//! The lemma by which an invariant proves a statement:
//!
//! ```lisp
//! (implies (car (invariant (car inputs) (cadr inputs) ... latches history))
//!          (equal (safe inputs latches) t))
//! ```
//!
//! The invariant looks as many inputs ahead as its depth, which makes k-induction one induction on `inputs`. An
//! invariant that other assertions have helped to find may speak of latches outside the cone. Those are its *history*,
//! and it gives their next values as its `cdr`. Inputs outside the cone are taken as 0.

use super::forms::{self, WELL_FORMED, argument};
use super::statement::number;
use glassbox_circuits::terms::{Writer, symbol};
use glassbox_kernel::{BigInt, Callee, Function, Graph, Lit, Node, Primitive, Statement, Term};
use glassbox_reachability::{Cone, Invariant, System, Unrolling, fresh_inputs};

pub(super) const INPUTS: u32 = 0;
const LATCHES: u32 = 1;
const HISTORY: u32 = 2;

pub(super) struct Lemma {
    pub statement: Statement,
    pub invariant: Function,
    /// The variables that are natural numbers, each with its width.
    pub ranges: [(u32, usize); 2],
    /// The history in the first cycle.
    pub first_history: BigInt,
    /// The positions of latches of the cone that the invariant says are equal.
    pub merges: Vec<[usize; 2]>,
}

/// The position of each of `wanted` among `all`, if it is there.
fn positions(wanted: &[usize], all: &[usize]) -> Vec<Option<usize>> {
    let places: glassbox_kernel::Map<usize, usize> = all.iter().copied().zip(0..).collect();
    wanted.iter().map(|it| places.get(it).copied()).collect()
}

impl Lemma {
    /// The invariant is a literal of `whole`, and `safe` is the function of the cone. The invariant implies that the
    /// latches of `whole` at each pair of `equal` positions are equal.
    pub fn new(
        whole: &System,
        cone: &Cone,
        safe: &Function,
        invariant: Invariant,
        equal: &[[usize; 2]],
    ) -> Lemma {
        let wide = Cone::of(whole, &[invariant.holds]);
        let mut graph = Graph::default();
        let latches = fresh_inputs(&mut graph, cone.latches.len());
        let mut state = Vec::new();
        let mut remembered = Vec::new();
        for (at, place) in positions(&wide.latches, &cone.latches).iter().enumerate() {
            if let Some(place) = *place {
                state.push(latches[place]);
            } else {
                remembered.push(at);
                state.push(graph.input());
            }
        }
        let history: Vec<Lit> = remembered.iter().map(|&at| state[at]).collect();

        let input_places = positions(&wide.inputs, &cone.inputs);
        let mut unrolling = Unrolling::new(&wide.system, state);
        let mut words = Vec::new();
        let mut next_history = Vec::new();
        let mut is_legal = Lit::TRUE;
        let mut holds = Lit::TRUE;
        for cycle in 0..invariant.depth {
            let word = fresh_inputs(&mut graph, cone.inputs.len());
            let bit = |place: &Option<usize>| place.map_or(Lit::FALSE, |at| word[at]);
            let inputs: Vec<Lit> = input_places.iter().map(bit).collect();
            unrolling.add_cycle(&mut graph, &inputs);
            let holds_now = graph.or(!is_legal, unrolling.now(wide.roots[0]));
            holds = graph.and(holds, holds_now);
            is_legal = graph.and(is_legal, unrolling.now(wide.system.constraint));
            if cycle == 0 {
                next_history.extend(remembered.iter().map(|&at| unrolling.state()[at]));
            }
            words.push(word);
        }

        let mut formals = Vec::new();
        for (cycle, word) in words.iter().enumerate() {
            formals.push(argument(&format!("INPUT-{cycle}"), word));
        }
        formals.push(argument("LATCHES", &latches));
        formals.push(argument("HISTORY", &history));
        let mut writer = Writer::new(&graph, formals, &[&next_history[..], &[holds]].concat());
        let holds = writer.boolean(holds);
        let next_history = writer.word(&next_history);
        writer.cons(holds, next_history);
        let function = writer.define(symbol("INVARIANT")).expect(WELL_FORMED);

        let ranges = [(LATCHES, latches.len()), (HISTORY, history.len())];
        let starts_set = |&at: &usize| wide.system.latches[at].start == Some(true);
        let places = positions(equal.as_flattened(), &cone.latches);
        let merges = places
            .chunks(2)
            .filter_map(|pair| Some([pair[0]?, pair[1]?]));
        Lemma {
            merges: merges.collect(),
            statement: statement(safe, &function, invariant.depth, &ranges),
            invariant: function,
            ranges,
            first_history: number(remembered.iter().map(starts_set)),
        }
    }
}

fn statement(
    safe: &Function,
    invariant: &Function,
    depth: usize,
    ranges: &[(u32, usize)],
) -> Statement {
    let hypothesis = forms::within(ranges, |term| {
        let mut arguments = Vec::new();
        for cycle in 0..depth {
            let mut path = vec![Primitive::Cdr; cycle];
            path.push(Primitive::Car);
            arguments.push(forms::applied(term, &path, INPUTS));
        }
        arguments.push(term.push(Node::Variable(LATCHES)));
        arguments.push(term.push(Node::Variable(HISTORY)));
        let callee = Callee::Function(invariant.clone());
        let result = term.push(Node::Call(callee, arguments.into()));
        term.push_primitive(Primitive::Car, [result])
    });
    let mut conclusion = Term::default();
    let inputs = conclusion.push(Node::Variable(INPUTS));
    let latches = conclusion.push(Node::Variable(LATCHES));
    let safe = Callee::Function(safe.clone());
    let left = conclusion.push(Node::Call(safe, [inputs, latches].into()));
    let right = forms::truth(&mut conclusion);
    conclusion.push_primitive(Primitive::Equal, [left, right]);
    forms::statement(&["INPUTS", "LATCHES", "HISTORY"], hypothesis, conclusion)
}
