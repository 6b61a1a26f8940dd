//! What a counterexample puts on the ports of circuits: the calls that evaluation makes, joined into runs of cycles.

use glassbox_frontend::{Circuit, Port, Theorem};
use glassbox_kernel::{
    BigInt, Budget, Callee, Clique, Function, Halt, MAX_DEPTH, Map, Node, Packages, Set, Term,
};
use glassbox_kernel::{Value, evaluate_call};
use glassbox_symbolic::abbreviated;
use std::fmt::Write;
use std::sync::Arc;
use std::time::Duration;

const FOLLOWING_TIME: Duration = Duration::from_secs(10);
const MAX_CALLS: usize = 100_000;
/// How much of it is printed. A waveform has it all.
const CYCLES_SHOWN: usize = 32;
const DIGITS_SHOWN: usize = 600;

/// One call of a circuit. Each value is a natural number within its port's width.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Cycle {
    pub inputs: Vec<BigInt>,
    pub outputs: Vec<BigInt>,
    /// The state before and after, or zeros if the circuit has none.
    pub state: BigInt,
    pub next: BigInt,
}

/// Calls of a circuit, each from the state that the one before left.
#[derive(Clone, Debug)]
pub struct Run {
    pub circuit: Arc<Circuit>,
    pub cycles: Vec<Cycle>,
}

#[derive(Clone, Debug, Default)]
pub struct Activity {
    pub runs: Vec<Run>,
    /// The limit that kept later calls from being followed.
    pub halt: Option<Halt>,
}

/// The lowest bits of an integer.
pub fn low_bits(integer: &BigInt, width: usize) -> BigInt {
    integer & ((BigInt::from(1) << width) - 1)
}

impl Cycle {
    fn of_call(circuit: &Circuit, arguments: &[Value], result: &Value) -> Cycle {
        let state_bits = circuit
            .registers
            .iter()
            .map(|register| register.width)
            .sum();
        let word = |value: &Value, width| {
            value
                .as_integer()
                .map_or(BigInt::ZERO, |integer| low_bits(integer, width))
        };
        let words = |values: &[Value], ports: &[Port]| {
            values
                .iter()
                .zip(ports)
                .map(|(it, port)| word(it, port.width))
                .collect()
        };
        let last = |values: &[Value]| {
            values
                .last()
                .map_or(BigInt::ZERO, |state| word(state, state_bits))
        };
        let results = if result.pair().is_some() {
            result.elements().cloned().collect()
        } else {
            vec![result.clone()]
        };
        Cycle {
            inputs: words(arguments, &circuit.inputs),
            outputs: words(&results, &circuit.outputs),
            state: last(arguments),
            next: last(&results),
        }
    }
}

impl Run {
    pub fn name(&self) -> String {
        self.circuit.function.definition().name.to_string()
    }

    pub fn is_sequential(&self) -> bool {
        !self.circuit.registers.is_empty()
    }
}

/// Evaluates as the kernel does, but only through the functions that reach a circuit. The kernel runs the others.
struct Follower<'a> {
    circuits: Map<&'a Function, &'a Arc<Circuit>>,
    reaching: Set<*const Clique>,
    packages: &'a Packages,
    budget: &'a Budget,
    memo: Map<(Function, Vec<Value>), Value>,
    seen: Set<(Function, Cycle)>,
    calls: usize,
    runs: Vec<Run>,
}

impl Follower<'_> {
    /// A call goes on the latest run that it continues. One that does not, and has been seen before, is a repeat.
    fn record(&mut self, circuit: &Arc<Circuit>, cycle: Cycle) {
        let is_new = self.seen.insert((circuit.function.clone(), cycle.clone()));
        let continued = self.runs.iter_mut().rev().find(|run| {
            Arc::ptr_eq(&run.circuit, circuit)
                && run
                    .cycles
                    .last()
                    .is_some_and(|last| last.next == cycle.state)
        });
        match continued {
            Some(run) if is_new || run.is_sequential() => run.cycles.push(cycle),
            None if is_new => self.runs.push(Run {
                circuit: circuit.clone(),
                cycles: vec![cycle],
            }),
            _ => {}
        }
    }

    fn call(
        &mut self,
        function: Function,
        arguments: Vec<Value>,
        depth: usize,
    ) -> Result<Value, Halt> {
        self.budget.check()?;
        if let Some(&circuit) = self.circuits.get(&function) {
            self.calls += 1;
            let result = evaluate_call(&function, &arguments, self.packages, self.budget)?;
            self.record(circuit, Cycle::of_call(circuit, &arguments, &result));
            return if self.calls < MAX_CALLS {
                Ok(result)
            } else {
                Err(Halt::Size)
            };
        } else if !self.reaching.contains(&Arc::as_ptr(function.clique())) {
            return evaluate_call(&function, &arguments, self.packages, self.budget);
        }
        let (definition, key) = (function.definition(), (function.clone(), arguments));
        if let Some(known) = self.memo.get(&key) {
            return Ok(known.clone());
        }
        let result = self.node(
            Some(&function),
            &definition.body,
            definition.body.root(),
            &mut key.1.clone(),
            depth,
        )?;
        self.memo
            .extend(definition.memoized.then(|| (key, result.clone())));
        Ok(result)
    }

    fn node(
        &mut self,
        within: Option<&Function>,
        term: &Term,
        mut at: u32,
        scope: &mut Vec<Value>,
        depth: usize,
    ) -> Result<Value, Halt> {
        let (outer, depth) = (
            scope.len(),
            if depth < MAX_DEPTH.get() {
                depth + 1
            } else {
                return Err(Halt::Depth);
            },
        );
        let value = loop {
            match &term.0[at as usize] {
                Node::Constant(value) => break value.clone(),
                Node::Variable(slot) => break scope[*slot as usize].clone(),
                Node::If([test, then, other]) => {
                    at = if self.node(within, term, *test, scope, depth)?.is_nil() {
                        *other
                    } else {
                        *then
                    };
                }
                Node::Let(_, [value, body]) => {
                    let value = self.node(within, term, *value, scope, depth)?;
                    scope.push(value);
                    at = *body;
                }
                Node::Call(callee, nodes) => {
                    let arguments = nodes
                        .iter()
                        .map(|node| self.node(within, term, *node, scope, depth));
                    let arguments = arguments.collect::<Result<Vec<_>, _>>()?;
                    let function = match callee {
                        Callee::Primitive(primitive) => {
                            break primitive.apply(&arguments, self.packages)?;
                        }
                        Callee::Sibling(index) => {
                            within.and_then(|caller| caller.clique().function(*index))
                        }
                        Callee::Function(function) => Some(function.clone()),
                    };
                    break self.call(function.ok_or(Halt::Unspecified)?, arguments, depth)?;
                }
            }
        };
        scope.truncate(outer);
        Ok(value)
    }
}

impl Activity {
    /// The calls of circuits in the theorem's hypothesis and then in its conclusion, on these values.
    pub fn of(theorem: &Theorem, values: &[Value], budget: &Budget) -> Activity {
        let (statement, budget) = (&theorem.statement, &budget.part(Some(FOLLOWING_TIME), None));
        let circuits: Map<_, _> = theorem
            .circuits
            .iter()
            .map(|circuit| (&circuit.function, circuit))
            .collect();
        let mut reaching: Set<_> = circuits
            .keys()
            .map(|function| Arc::as_ptr(function.clique()))
            .collect();
        let reaches = |term: &Term, reaching: &Set<_>| {
            term.callees()
                .any(|it| reaching.contains(&Arc::as_ptr(it.clique())))
        };
        for clique in statement.cliques() {
            if clique
                .definitions()
                .iter()
                .any(|definition| reaches(&definition.body, &reaching))
            {
                reaching.insert(Arc::as_ptr(clique));
            }
        }
        let terms: Vec<_> = [&statement.hypothesis, &statement.conclusion]
            .into_iter()
            .filter(|term| reaches(term, &reaching))
            .collect();
        let (memo, seen, calls, runs) = Default::default();
        let mut follower = Follower {
            circuits,
            reaching,
            packages: &statement.packages,
            budget,
            memo,
            seen,
            calls,
            runs,
        };
        let halt = terms.into_iter().find_map(|term| {
            follower
                .node(None, term, term.root(), &mut values.to_vec(), 0)
                .err()
        });
        Activity {
            runs: follower.runs,
            halt,
        }
    }

    /// A line for each call, with the ports by name in hex.
    pub fn describe(&self) -> String {
        let hex = |name: &str, value: &BigInt, width: usize| {
            let digits = width.div_ceil(4).min(DIGITS_SHOWN);
            format!(
                "{name} = {}",
                abbreviated(&format_args!("#x{value:0digits$X}"), DIGITS_SHOWN)
            )
        };
        let list = |ports: &[Port], values: &[BigInt]| -> Vec<String> {
            ports
                .iter()
                .zip(values)
                .map(|(port, value)| hex(&port.name, value, port.width))
                .collect()
        };
        let mut text = String::new();
        for run in self.runs.iter().take(CYCLES_SHOWN) {
            let (circuit, name) = (&run.circuit, run.name());
            let state_bits = circuit
                .registers
                .iter()
                .map(|register| register.width)
                .sum();
            // The last cycles are where it went wrong.
            let skipped = run.cycles.len().saturating_sub(CYCLES_SHOWN);
            if skipped > 0 {
                _ = writeln!(
                    text,
                    "{name}: the first {skipped} calls are left out; --vcd writes them all"
                );
            }
            for (number, cycle) in run.cycles.iter().enumerate().skip(skipped) {
                let (mut given, mut got) = (
                    list(&circuit.inputs, &cycle.inputs),
                    list(&circuit.outputs, &cycle.outputs),
                );
                let mut label = name.clone();
                if run.is_sequential() {
                    given.push(hex("state", &cycle.state, state_bits));
                    got.extend(
                        got.is_empty()
                            .then(|| hex("next state", &cycle.next, state_bits)),
                    );
                    label += &format!(", cycle {number}");
                }
                _ = writeln!(text, "{label}: {} -> {}", given.join(", "), got.join(", "));
            }
        }
        if self.runs.len() > CYCLES_SHOWN {
            _ = writeln!(
                text,
                "{} more runs are left out; --vcd writes them all",
                self.runs.len() - CYCLES_SHOWN
            );
        }
        text.extend(
            self.halt
                .map(|halt| format!("later calls of circuits were not followed: {halt}\n")),
        );
        text
    }
}
