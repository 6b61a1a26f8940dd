//! Ties a certificate to a circuit that another reader turned into other gates.
//!
//! A circuit's gates are part of a statement, and they change with the version of glassbox and of Yosys. If an older
//! statement differs from today's only in the definitions of circuits, and each of those computes the same function
//! as today's, then the two statements say the same. `replay` is trusted for this step.

use crate::changes::functions;
use glassbox_backends::{Answer, Engine, Options, Problem, sat, solve};
use glassbox_checker::evidence::{Goal, Referee};
use glassbox_frontend::Theorem;
use glassbox_kernel::{
    BigInt, Budget, Callee, Clique, Function, Halt, Interpreter, Node, Primitive, Replay, Shape,
    Statement, Term, Value, on_deep_stack,
};
use glassbox_prover::store::Bundle;
use glassbox_prover::substitute;

/// No port of a circuit is wider.
const MAX_WIDTH: usize = 1 << 20;

/// Two definitions of one circuit.
pub struct Readings {
    pub old: Function,
    pub today: Function,
}

/// The circuits whose definitions differ, if nothing else does.
pub fn readings(old: &Statement, theorem: &Theorem) -> Option<Vec<Readings>> {
    let mut today = Bundle::default();
    let address = today.add_statement(&theorem.statement);
    let mut before = Bundle::default();
    before.add_statement(old);

    let mut pairs = Vec::new();
    for function in functions(old) {
        let name = &function.definition().name;
        let mut circuits = theorem.circuits.iter().map(|circuit| &circuit.function);
        let Some(circuit) = circuits.find(|circuit| circuit.definition().name == *name) else {
            continue;
        };
        if before.address_of(function.clique()) != today.address_of(circuit.clique()) {
            pairs.push(Readings {
                old: function,
                today: circuit.clone(),
            });
        }
    }
    if pairs.is_empty() {
        return None;
    }
    let replacements = pairs
        .iter()
        .map(|pair| (pair.old.clone(), pair.today.clone()));
    let updated = substitute(old, replacements.collect())?;
    if Bundle::default().add_statement(&updated) != address {
        return None;
    }
    Some(pairs)
}

/// Raises each width to the number of low bits of that argument that the function looks at.
///
/// None unless it calls only primitives, and uses its arguments only as in `(logbitp 3 a)`. Such a function has the
/// same value on any object as on the natural number that has the same low bits.
fn note_widths(function: &Function, widths: &mut [usize]) -> Option<()> {
    let definition = function.definition();
    if function.clique().definitions().len() != 1 || definition.formals.len() != widths.len() {
        return None;
    }
    let body = &definition.body;
    let formals = widths.len();
    let formal = |node: &Node| match *node {
        Node::Variable(slot) if (slot as usize) < formals => Some(slot as usize),
        _ => None,
    };
    let mut bits_taken = 0;
    for node in &body.0 {
        match node {
            Node::Call(Callee::Primitive(Primitive::Logbitp), operands) => {
                let Node::Constant(Value::Integer(bit)) = body.node(operands[0]) else {
                    return None;
                };
                let bit = usize::try_from(bit).ok().filter(|bit| *bit < MAX_WIDTH)?;
                let argument = formal(body.node(operands[1]))?;
                widths[argument] = widths[argument].max(bit + 1);
                bits_taken += 1;
            }
            Node::Call(Callee::Function(_) | Callee::Sibling(_), _) => return None,
            _ => {}
        }
    }
    // A term is a tree, so each use of an argument was counted at most once.
    let uses = body.0.iter().filter_map(formal).count();
    if uses != bits_taken {
        return None;
    }
    Some(())
}

impl Readings {
    /// Whether the checker accepts evidence that the two have the same value on all arguments.
    pub fn are_equal(
        &self,
        theorem: &Theorem,
        referee: &Referee,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        let Some(shapes) = self.shapes() else {
            return Ok(false);
        };
        let Some(equation) = self.equation(theorem) else {
            return Ok(false);
        };
        on_deep_stack(|| holds(&equation, &shapes, referee, budget))?
    }

    /// For each argument, the natural numbers that have only the bits that either definition looks at.
    fn shapes(&self) -> Option<Vec<Shape>> {
        let mut widths = vec![0; self.today.definition().formals.len()];
        note_widths(&self.old, &mut widths)?;
        note_widths(&self.today, &mut widths)?;
        let naturals = |width: usize| {
            let highest = (BigInt::from(1) << width) - 1;
            Shape::Integers((Some(BigInt::ZERO), Some(highest)))
        };
        Some(widths.into_iter().map(naturals).collect())
    }

    /// `(equal (old a b) (today a b))`.
    fn equation(&self, theorem: &Theorem) -> Option<Statement> {
        // No two functions of a statement share a name.
        let mut renamed = self.old.definition().clone();
        let Value::Symbol(name) = Value::symbol(b"KEYWORD", b"OLD-READING") else {
            return None;
        };
        renamed.name = name;
        let old = Clique::new(vec![renamed]).ok()?.function(0)?;

        let variables = self.today.definition().formals.clone();
        let mut conclusion = Term::default();
        let mut sides = Vec::new();
        for function in [old, self.today.clone()] {
            let mut arguments = Vec::new();
            for slot in 0..variables.len() as u32 {
                arguments.push(conclusion.push(Node::Variable(slot)));
            }
            sides.push(conclusion.push(Node::Call(Callee::Function(function), arguments.into())));
        }
        conclusion.push(Node::Call(
            Callee::Primitive(Primitive::Equal),
            sides.into(),
        ));
        let hypothesis = Term(vec![Node::Constant(Value::T)]);
        let packages = theorem.statement.packages.clone();
        Statement::new(variables, hypothesis, conclusion, packages).ok()
    }
}

/// The checker's own steps for a statement on these shapes. The engines only find the evidence.
fn holds(
    statement: &Statement,
    shapes: &[Shape],
    referee: &Referee,
    budget: &Budget,
) -> Result<bool, Halt> {
    let mut interpreter = Interpreter::new(Replay::new(&[]), &[], &statement.packages, budget);
    let execution = interpreter.execute(statement, shapes)?;
    let graph = interpreter.objects().graph();
    let problem = Problem {
        graph,
        assumption: execution.assumption,
        violation: execution.violation,
        order: Vec::new(),
        cases: Vec::new(),
    };
    let options = Options {
        engine: Engine::Auto,
        solver: sat::Solver::default(),
        resolution_only: false,
        threads: glassbox_prover::cores(),
        counterexamples: 1,
    };
    let evidence = match solve(&problem, &options, referee, budget) {
        Ok(Answer::Holds(evidence)) => evidence,
        Ok(Answer::Fails(_)) | Err(sat::Error::Solver(_)) => return Ok(false),
        Err(sat::Error::Halted(halt)) => return Err(halt),
    };
    let goal = Goal::new(graph, &[execution.assumption, execution.violation]);
    if referee.check(&goal, &evidence, budget).is_err() {
        budget.check()?;
        return Ok(false);
    }
    Ok(true)
}
