//! One search for a proof, with one choice of lemmas and of induction.

use super::super::certify::Proof;
use super::super::lemmas::{Lemmas, Role};
use super::super::order::input_order;
use super::super::task::{Executor, Step, end};
use super::super::{engines, explain};
use crate::run::Run;
use crate::sugar::sweeten;
use crate::{Report, Verdict};
use glassbox_backends::sat::{Oracle, Verdict as Sat};
use glassbox_backends::{Answer, Problem};
use glassbox_checker::print::one_line;
use glassbox_kernel::{
    Budget, Execution, Function, Halt, Interpreter, Map, Rule, Statement, Value,
};
use glassbox_symbolic::{
    Care, Guess, Guide, Plan, Reach, Rewrite, Round, Search, Steering, Theory,
};

/// The quick solver's effort on a goal, before the engines are asked.
const QUICK_CONFLICTS: u64 = 20_000;
const LONGEST_TEST: usize = 200;
/// A rule that is rewriting this many calls at once is likely to loop.
const LOOPING_CALLS: usize = 50;

pub(super) enum Outcome {
    Proved(Proof),
    /// A guess was accepted.
    Refuted,
    /// A limit was reached while a rule kept on rewriting.
    Loops(Box<Report>),
    Open {
        /// For people: the case that is left.
        case: String,
        /// The positions of the variables to try an induction on.
        steering: Vec<u32>,
    },
}

pub(super) struct Pass<'a> {
    pub run: &'a Run<'a>,
    pub statement: &'a Statement,
    pub plan: &'a Plan,
    pub lemmas: &'a Lemmas,
    pub theory: Theory,
    /// The call whose recursion the induction follows.
    pub follows: Option<&'a (Function, Vec<usize>)>,
    pub reach: Reach,
    pub checks_vacuity: bool,
    pub budget: &'a Budget,
}

/// The theory in which each lemma has its role.
pub(super) fn theory_of(lemmas: &Lemmas) -> Theory {
    let mut theory = Theory::default();
    for (lemma, entry) in lemmas.entries.iter().enumerate() {
        match &entry.role {
            Role::Rewrite(syntax) => {
                let syntax = syntax.clone();
                theory.rewrites.push(Rewrite { lemma, syntax });
                theory.facts.push(lemma);
            }
            Role::Fact => theory.facts.push(lemma),
            Role::Termination(function) => {
                theory
                    .termination
                    .insert(function.clone(), Rule::Lemma(lemma as u32));
            }
            Role::Preferred | Role::Cited => {}
        }
    }
    theory
}

fn describe(tests: &[Value]) -> String {
    let line = |test| {
        format!(
            "\n  {}",
            one_line(&sweeten(test, &Map::default()), LONGEST_TEST)
        )
    };
    tests.iter().map(line).collect()
}

impl Pass<'_> {
    /// `refutes` says whether a guess is a counterexample.
    pub fn search(&self, refutes: &mut dyn FnMut(Guess) -> bool) -> Step<Outcome> {
        let mut order = None;
        let outcome = self.search_with(Care::Watching, &mut order, refutes);
        match order {
            Some(order) => self.search_with(Care::Full(&order), &mut None, refutes),
            None => outcome,
        }
    }

    /// If the execution gives up for want of care, `order` is set to that of its inputs.
    fn search_with(
        &self,
        care: Care,
        order: &mut Option<Vec<u32>>,
        refutes: &mut dyn FnMut(Guess) -> bool,
    ) -> Step<Outcome> {
        let preferred = self.lemmas.preferred();
        let steering = Steering {
            lemmas: &self.lemmas.statements,
            lemma_names: &self.lemmas.names,
            preferred: &preferred,
            counterparts: &self.run.prover.counterparts,
            theory: Some(&self.theory),
            care,
            trace: self.run.prover.trace.then_some(glassbox_symbolic::Trace {
                show_values: true,
                sink: &explain::trace_line,
            }),
            profile: false,
            shuns_heavy_load: false,
        };
        let guide = Guide::new(self.statement, steering, self.budget);
        let packages = &self.statement.packages;
        let mut executor = Interpreter::new(guide, &self.lemmas.statements, packages, self.budget);
        let outcome = self.rounds(&mut executor, refutes);
        if executor.advisor.wants_care() {
            let graph = executor.objects().graph();
            let variables = &self.statement.variables;
            *order = Some(input_order(graph, variables, &self.plan.shapes, &[]));
        }
        match outcome {
            Err(mut report) if let Some(remark) = self.looping_rule(&executor) => {
                report.message += &remark;
                Ok(Outcome::Loops(report))
            }
            outcome => outcome,
        }
    }

    fn looping_rule(&self, executor: &Executor) -> Option<String> {
        let (lemma, calls) = executor.advisor.busiest_lemma()?;
        if calls < LOOPING_CALLS {
            return None;
        }
        let name = &self.lemmas.names[lemma];
        Some(format!(
            "\nthe rule {name} seems to loop: it was rewriting {calls} calls, one inside another"
        ))
    }

    fn rounds<'a>(
        &'a self,
        executor: &mut Executor<'a>,
        refutes: &mut dyn FnMut(Guess) -> bool,
    ) -> Step<Outcome> {
        let halted = |halt: Halt| Box::new(Report::halted(halt, " during symbolic execution"));
        let execution = executor
            .execute_without_facts(self.statement, &self.plan.shapes)
            .map_err(halted)?;
        if executor.advisor.wants_care() {
            return Err(halted(Halt::Size));
        }
        let mut search = Search::new(
            self.statement,
            executor,
            &execution,
            self.reach,
            self.budget,
        );
        let mut steering = search.steering_variables(executor);
        if let Some((function, positions)) = self.follows {
            search
                .follow(executor, function, positions)
                .map_err(halted)?;
            steering.clear();
        }
        let mut oracle = Oracle::new();
        loop {
            self.budget.check().map_err(halted)?;
            let literals = [execution.assumption, executor.facts(), execution.violation];
            let graph = executor.objects().graph();
            let assignment = match oracle.satisfy(graph, &literals, QUICK_CONFLICTS, self.budget) {
                Sat::Satisfiable(assignment) => assignment,
                _ => match self.ask_engines(executor, &execution)? {
                    Answer::Fails(mut assignments) => assignments.swap_remove(0),
                    Answer::Holds(evidence) => {
                        self.check_vacuity(&mut oracle, executor, &execution)?;
                        return Ok(Outcome::Proved(Proof {
                            coverage: self.plan.coverage.clone(),
                            advice: executor.advisor.take_record(),
                            evidence,
                        }));
                    }
                },
            };
            match search
                .round(executor, &assignment, refutes)
                .map_err(halted)?
            {
                Round::Stated => {}
                Round::Refuted => return Ok(Outcome::Refuted),
                Round::Open(tests) => {
                    let case = describe(&tests);
                    return Ok(Outcome::Open { case, steering });
                }
            }
        }
    }

    /// Asks about the goal that the checker will build, if no more facts are stated.
    fn ask_engines(&self, executor: &Executor, execution: &Execution) -> Step<Answer> {
        let mut graph = executor.objects().graph().clone();
        let assumption = graph.and(execution.assumption, executor.facts());
        let problem = Problem {
            graph: &graph,
            assumption,
            violation: execution.violation,
            order: Vec::new(),
            cases: Vec::new(),
        };
        engines::ask(self.run, None, &problem, 1, self.budget)
    }

    fn check_vacuity(
        &self,
        oracle: &mut Oracle,
        executor: &Executor,
        execution: &Execution,
    ) -> Step<()> {
        let literals = [execution.assumption, executor.facts()];
        let graph = executor.objects().graph();
        if self.checks_vacuity
            && oracle.satisfy(graph, &literals, QUICK_CONFLICTS, self.budget) == Sat::Unsatisfiable
        {
            return end(
                Verdict::Vacuous,
                "no values meet the hypothesis and the lemmas that were used",
            );
        }
        Ok(())
    }
}
