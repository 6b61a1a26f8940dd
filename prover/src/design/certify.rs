//! Makes the certificates of a property: executes each statement, and has the engines find evidence for its goal.

use super::advisor::{Plan, Script};
use super::forms::all_ones;
use super::invariant::Lemma;
use super::statement::Subject;
use crate::prove::engine_options;
use crate::store::Bundle;
use crate::{Prover, Report, Verdict};
use glassbox_backends::{self as backends, Answer, Problem, sat};
use glassbox_certs::{self as certs, Certificate, Evidence};
use glassbox_checker::evidence::Referee;
use glassbox_kernel::{
    BigInt, Budget, Coverage, Gate, Graph, Halt, Interpreter, Lit, Shape, Statement, Uncovered,
};
use glassbox_reachability::{Invariant, System};

/// A certificate, with all the objects that it names.
pub(super) struct Proof {
    pub bundle: Bundle,
    pub certificate: Certificate,
}

pub(super) enum Failure {
    /// A goal holds when its inputs have these values.
    Satisfiable(Vec<bool>),
    Halted(Halt),
    Error(String),
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Failure {
        Failure::Halted(halt)
    }
}

impl Failure {
    /// For a property that an engine has found to hold.
    pub fn report(self) -> Report {
        match self {
            Failure::Halted(halt) => Report::halted(halt, " while its certificate was being made"),
            Failure::Error(message) => Report::new(Verdict::Error, message),
            Failure::Satisfiable(_) => {
                let message = "the invariant that was found does not hold, which is a bug";
                Report::new(Verdict::Error, message)
            }
        }
    }
}

pub(super) struct Certifier<'a> {
    pub prover: &'a Prover,
    pub referee: &'a Referee,
    pub budget: &'a Budget,
    pub name: &'a str,
    /// A search by SAT has already found the goals to hold, so SAT will do for their evidence.
    pub suits_sat: bool,
    pub is_equivalence: bool,
}

/// What one certificate is made from.
struct Draft<'a> {
    name: String,
    statement: &'a Statement,
    /// The variables that are natural numbers, each with its width.
    ranges: &'a [(u32, usize)],
    lemmas: &'a [Statement],
    plan: Plan<'a>,
}

impl Certifier<'_> {
    /// For a statement about one cycle. The inputs of its goal are those of the cone.
    pub fn one_cycle(&self, subject: &Subject) -> Result<Proof, Failure> {
        let (mut bundle, statement) = subject.encoded().clone();
        let cone = &subject.cone;
        let ranges = [(0, cone.inputs.len())];
        let certificate = if is_its_own_goal(&cone.system) {
            let evidence = self.evidence(&cone.system.graph, Lit::TRUE, cone.roots[0])?;
            Certificate {
                name: self.name.into(),
                statement,
                lemmas: Vec::new(),
                coverage: coverage(&ranges),
                advice: Vec::new(),
                evidence: bundle.add(&evidence),
                cases: Vec::new(),
            }
        } else {
            let draft = Draft {
                name: self.name.into(),
                statement: &subject.statement,
                ranges: &ranges,
                lemmas: &[],
                plan: Plan::OneCycle,
            };
            self.certificate(&draft, &mut bundle)?
        };
        Ok(Proof {
            bundle,
            certificate,
        })
    }

    /// For a statement about all cycles, by an invariant of the whole system. See [`Lemma::new`] for `equal`.
    pub fn all_cycles(
        &self,
        subject: &Subject,
        whole: &System,
        invariant: Invariant,
        equal: &[[usize; 2]],
    ) -> Result<Proof, Failure> {
        let Some(safe) = &subject.safe else {
            return self.one_cycle(subject);
        };
        let lemma = Lemma::new(whole, &subject.cone, safe, invariant, equal);
        let mut bundle = Bundle::default();
        let step = Draft {
            name: format!("{} (invariant)", self.name),
            statement: &lemma.statement,
            ranges: &lemma.ranges,
            lemmas: &[],
            plan: Plan::Step(&lemma, safe),
        };
        let step = self.certificate(&step, &mut bundle)?;
        let step = bundle.add(&step);

        let any = subject.has_free_start();
        let start = Draft {
            name: self.name.into(),
            statement: &subject.statement,
            ranges: &Vec::from_iter(any.then_some((1, subject.cone.latches.len()))),
            lemmas: std::slice::from_ref(&lemma.statement),
            plan: Plan::Start(&lemma, safe),
        };
        let mut certificate = self.certificate(&start, &mut bundle)?;
        certificate.lemmas.push(certs::Lemma::Certified(step));
        Ok(Proof {
            bundle,
            certificate,
        })
    }

    /// It cites no lemma yet.
    fn certificate(&self, draft: &Draft, bundle: &mut Bundle) -> Result<Certificate, Failure> {
        let statement = draft.statement;
        let coverage = coverage(draft.ranges);
        let shapes = match coverage.check(statement, self.budget) {
            Ok(shapes) => shapes,
            Err(Uncovered::Halted(halt)) => return Err(halt.into()),
            // Coverage forgets a bound that passes the limit on integers.
            Err(_) => return Err(Halt::Size.into()),
        };
        let script = Script::new(draft.plan);
        let packages = &statement.packages;
        let mut interpreter = Interpreter::new(script, draft.lemmas, packages, self.budget);
        let execution = interpreter.execute(statement, &shapes)?;
        let graph = interpreter.objects().graph();
        let evidence = self.evidence(graph, execution.assumption, execution.violation)?;
        Ok(Certificate {
            name: draft.name.clone().into(),
            statement: bundle.add_statement(statement),
            lemmas: Vec::new(),
            coverage,
            advice: interpreter.advisor.record,
            evidence: bundle.add(&evidence),
            cases: Vec::new(),
        })
    }

    fn evidence(
        &self,
        graph: &Graph,
        assumption: Lit,
        violation: Lit,
    ) -> Result<Evidence, Failure> {
        let problem = Problem {
            graph,
            assumption,
            violation,
            order: inputs_by_depth(graph, [violation, assumption]),
            cases: Vec::new(),
        };
        let mut options = engine_options(self.prover, None, 1);
        if self.suits_sat && options.engine == backends::Engine::Auto {
            options.engine = backends::Engine::Sat;
        }
        let solve = if self.is_equivalence {
            backends::solve_equivalence
        } else {
            backends::solve
        };
        match solve(&problem, &options, self.referee, self.budget) {
            Ok(Answer::Holds(evidence)) => Ok(evidence),
            Ok(Answer::Fails(mut all)) => Err(Failure::Satisfiable(all.swap_remove(0))),
            Err(sat::Error::Halted(halt)) => Err(halt.into()),
            Err(sat::Error::Solver(message)) => Err(Failure::Error(message)),
        }
    }
}

/// Whether to execute the statement about one cycle would only make this graph again, so that it can be left to the
/// checker. It makes the inputs first, and then each gate that is written as one `if`.
fn is_its_own_goal(system: &System) -> bool {
    let first_nodes = (1..=system.inputs.len()).map(Lit::of_node);
    let is_one_if = |gate: &Gate| {
        matches!(
            gate,
            Gate::And(_) | Gate::Ite(_) | Gate::Xor([Lit::FALSE, ..])
        )
    };
    let mut gates = system.graph.gates().iter().skip(1 + system.inputs.len());
    system.constraint == Lit::TRUE
        && first_nodes.eq(system.inputs.iter().copied())
        && gates.all(is_one_if)
}

/// The inputs as a walk from the roots meets them. That puts those that belong together side by side, which suits BDDs.
fn inputs_by_depth(graph: &Graph, roots: [Lit; 2]) -> Vec<u32> {
    let mut order = Vec::new();
    let mut is_met = vec![false; graph.gates().len()];
    let mut pending: Vec<Lit> = roots.into_iter().rev().collect();
    while let Some(node) = pending.pop().map(Lit::node) {
        if is_met[node] {
            continue;
        }
        is_met[node] = true;
        match graph.gates()[node] {
            Gate::Input(input) => order.push(input),
            gate => pending.extend(gate.operands().iter().rev()),
        }
    }
    order
}

fn coverage(ranges: &[(u32, usize)]) -> Coverage {
    let step = |&(variable, width): &(u32, usize)| {
        let bounds = (Some(BigInt::ZERO), Some(all_ones(width)));
        (variable, Shape::Integers(bounds))
    };
    Coverage {
        steps: ranges.iter().map(step).collect(),
        fuel: 0,
    }
}
