//! What a certificate claims of a property. It is made from the property's cone of influence alone.

use super::Design;
use super::forms::{self, WELL_FORMED, argument};
use crate::store::Bundle;
use glassbox_certs::Address;
use glassbox_circuits::terms::{Writer, define, symbol};
use glassbox_kernel::{
    BigInt, Budget, Callee, Function, Halt, Lit, Node, Primitive, Statement, Term, Value, evaluate,
};
use glassbox_reachability::{Cone, Trace};
use std::sync::OnceLock;

/// A property, as a statement.
pub struct Subject {
    pub statement: Statement,
    /// Its one root is true in a cycle that the statement forbids.
    pub(super) cone: Cone,
    /// `(safe inputs latches)`. A cone with no latches has none, and its statement is about one cycle.
    pub(super) safe: Option<Function>,
    /// The statement as objects, and its address. A large one is worth encoding only once.
    encoded: OnceLock<(Bundle, Address)>,
}

/// The natural number with these bits, lowest first.
pub(super) fn number(bits: impl IntoIterator<Item = bool>) -> BigInt {
    let mut number = BigInt::ZERO;
    for (at, bit) in (0..).zip(bits) {
        if bit {
            number.set_bit(at, true);
        }
    }
    number
}

impl Design {
    /// What a certificate for the property at this position has to claim. An error is why there is no such thing.
    pub fn statement(&self, index: usize) -> Result<Statement, &str> {
        match &self.model.properties[index].goal {
            Ok(goal) if goal.checked == Lit::FALSE => Err("it is vacuous: its clock never ticks"),
            Ok(goal) => Ok(Subject::new(self, goal.target).statement),
            Err(cause) => Err(cause),
        }
    }
}

impl Subject {
    /// That no run makes the target true.
    pub(super) fn new(design: &Design, target: Lit) -> Subject {
        // The engines take hints from the order of an equivalence's gates, and there is no edit outside its cone.
        let cone = match design.model.namesakes {
            Some(_) => Cone::of(&design.system, &[target]),
            None => Cone::canonical(&design.system, &[target]),
        };
        if cone.latches.is_empty() {
            return Subject {
                statement: one_cycle(&cone),
                cone,
                safe: None,
                encoded: OnceLock::new(),
            };
        }
        let safe = define_safe(&define_cycle(&cone));
        Subject {
            statement: all_cycles(&cone, &safe),
            cone,
            safe: Some(safe),
            encoded: OnceLock::new(),
        }
    }

    pub(super) fn encoded(&self) -> &(Bundle, Address) {
        self.encoded.get_or_init(|| {
            let mut bundle = Bundle::default();
            let address = bundle.add_statement(&self.statement);
            (bundle, address)
        })
    }

    /// Whether the statement has a variable for the latches that start at any value.
    pub(super) fn has_free_start(&self) -> bool {
        self.safe.is_some() && self.statement.variables.len() > 1
    }

    /// The values of the statement's variables that stand for a trace of the whole design.
    pub(super) fn values(&self, trace: &Trace) -> Vec<Value> {
        let Trace { start, inputs } = self.cone.narrow(trace);
        let mut words = inputs.into_iter().map(|it| Value::integer(number(it)));
        if self.safe.is_none() {
            return Vec::from_iter(words.next_back());
        }
        let mut values = vec![Value::list(words)];
        if self.has_free_start() {
            values.push(Value::integer(number(start)));
        }
        values
    }

    /// Whether evaluation finds the statement false of these values.
    pub(super) fn is_false_of(&self, values: &[Value], budget: &Budget) -> Result<bool, Halt> {
        let value = |term| evaluate(term, values, &self.statement.packages, budget);
        let applies = !value(&self.statement.hypothesis)?.is_nil();
        Ok(applies && value(&self.statement.conclusion)?.is_nil())
    }
}

/// `(implies (natural input) (holds input))`.
fn one_cycle(cone: &Cone) -> Statement {
    let system = &cone.system;
    let mut graph = system.graph.clone();
    let holds = !graph.and(system.constraint, cone.roots[0]);
    let mut writer = Writer::new(&graph, vec![argument("INPUT", &system.inputs)], &[holds]);
    writer.boolean(holds);
    let function = writer.define(symbol("HOLDS")).expect(WELL_FORMED);

    let hypothesis = forms::within(&[(0, system.inputs.len())], forms::truth);
    let mut conclusion = Term::default();
    let input = conclusion.push(Node::Variable(0));
    conclusion.push(Node::Call(Callee::Function(function), [input].into()));
    forms::statement(&["INPUT"], hypothesis, conclusion)
}

/// `(cycle input latches)` is `(assumed holds . next)`.
fn define_cycle(cone: &Cone) -> Function {
    let system = &cone.system;
    let currents: Vec<Lit> = system.latches.iter().map(|latch| latch.current).collect();
    let nexts: Vec<Lit> = system.latches.iter().map(|latch| latch.next).collect();
    let holds = !cone.roots[0];
    let formals = vec![
        argument("INPUT", &system.inputs),
        argument("LATCHES", &currents),
    ];
    let roots = [&nexts[..], &[system.constraint, holds]].concat();
    let mut writer = Writer::new(&system.graph, formals, &roots);
    let assumed = writer.boolean(system.constraint);
    let holds = writer.boolean(holds);
    let next = writer.word(&nexts);
    let rest = writer.cons(holds, next);
    writer.cons(assumed, rest);
    writer.define(symbol("CYCLE")).expect(WELL_FORMED)
}

/// ```lisp
/// (defun safe (inputs latches)
///   (if (consp inputs)
///       (let ((now (cycle (car inputs) latches)))
///         (if (car now)
///             (if (cadr now) (safe (cdr inputs) (cddr now)) nil)
///           t))
///     t))
/// ```
fn define_safe(cycle: &Function) -> Function {
    use Primitive::{Car, Cdr, Consp};
    const INPUTS: u32 = 0;
    const LATCHES: u32 = 1;
    const NOW: u32 = 2;
    let mut body = Term::default();
    let is_running = forms::applied(&mut body, &[Consp], INPUTS);
    let input = forms::applied(&mut body, &[Car], INPUTS);
    let latches = body.push(Node::Variable(LATCHES));
    let cycle = Callee::Function(cycle.clone());
    let now = body.push(Node::Call(cycle, [input, latches].into()));
    let assumed = forms::applied(&mut body, &[Car], NOW);
    let holds = forms::applied(&mut body, &[Cdr, Car], NOW);
    let later_inputs = forms::applied(&mut body, &[Cdr], INPUTS);
    let next = forms::applied(&mut body, &[Cdr, Cdr], NOW);
    let later = body.push(Node::Call(Callee::Sibling(0), [later_inputs, next].into()));
    let failed = body.push(Node::Constant(Value::NIL));
    let checked = body.push(Node::If([holds, later, failed]));
    let excused = forms::truth(&mut body);
    let verdict = body.push(Node::If([assumed, checked, excused]));
    let running = body.push(Node::Let(symbol("NOW"), [now, verdict]));
    let ended = forms::truth(&mut body);
    body.push(Node::If([is_running, running, ended]));
    let formals = vec![symbol("INPUTS"), symbol("LATCHES")];
    define(symbol("SAFE"), formals, body).expect(WELL_FORMED)
}

/// `(safe inputs START)`. If some latches start at any value, `START` is `(logior ONES (logand FREE any))`.
fn all_cycles(cone: &Cone, safe: &Function) -> Statement {
    let latches = &cone.system.latches;
    let ones = number(latches.iter().map(|latch| latch.start == Some(true)));
    let free = number(latches.iter().map(|latch| latch.start.is_none()));
    let mut variables = vec!["INPUTS"];
    let mut ranges = Vec::new();
    let mut conclusion = Term::default();
    let inputs = conclusion.push(Node::Variable(0));
    let mut start = conclusion.push(Node::Constant(Value::integer(ones)));
    if free != BigInt::ZERO {
        variables.push("ANY");
        ranges.push((1, latches.len()));
        let free = conclusion.push(Node::Constant(Value::integer(free)));
        let any = conclusion.push(Node::Variable(1));
        let chosen = conclusion.push_primitive(Primitive::Logand, [free, any]);
        start = conclusion.push_primitive(Primitive::Logior, [start, chosen]);
    }
    let safe = Callee::Function(safe.clone());
    conclusion.push(Node::Call(safe, [inputs, start].into()));
    forms::statement(&variables, forms::within(&ranges, forms::truth), conclusion)
}
