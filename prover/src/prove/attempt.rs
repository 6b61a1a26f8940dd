//! One attempt at a theorem: symbolic execution, the engines, and then a certificate or an account of the failure.

use super::counterexample::{confirm, values_under};
use super::lemmas::Lemmas;
use super::task::{Executor, Step, Task, end, halted};
use super::{cases, certify, explain, order, sample};
use crate::ports::Activity;
use crate::{Counterexample, Engine, Report, Verdict};
use glassbox_backends::sat::{self, Verdict as Sat};
use glassbox_backends::{self as backends, Answer, Problem};
use glassbox_frontend::Mode;
use glassbox_kernel::{Budget, Execution, Halt, Interpreter, Lit, Term, Value};
use glassbox_symbolic::{Cause, Guide, Plan, Steering, Trace};
use std::time::Duration;

/// The solver's effort on whether anything meets the hypothesis, before the engines are asked.
const VACUITY_CONFLICTS: u64 = 20_000;
/// How long concrete evaluation gets on an assignment where symbolic execution was stuck, and so may not end.
const STUCK_EVALUATION_TIME: Duration = Duration::from_secs(1);
const STUCK_ASSIGNMENTS: usize = 16;
const VALUES_FOR_UNKNOWNS: usize = 24;

struct Attempt<'a> {
    task: &'a Task<'a>,
    plan: &'a Plan,
    lemmas: &'a Lemmas,
    budget: &'a Budget,
    executor: Executor<'a>,
}

pub(super) fn prove(
    task: &Task,
    plan: &Plan,
    lemmas: &Lemmas,
    budget: &Budget,
    notes: &mut Vec<String>,
) -> Step<Report> {
    let mut attempt = Attempt::new(task, plan, lemmas, budget);
    let executed = attempt
        .executor
        .execute(&task.theorem.statement, &plan.shapes);
    let advice = attempt.executor.advisor.take_record();
    let solved = executed
        .map_err(|halt| attempt.halted(halt))
        .map(|execution| (attempt.solve(&execution), execution));
    notes.extend(attempt.observations(solved.as_ref().ok().map(|(_, execution)| execution)));
    let (answer, execution) = solved?;
    match answer? {
        Answer::Holds(evidence) => {
            drop(attempt);
            certify::certify(task, lemmas, &plan.coverage, advice, &evidence, budget)
        }
        Answer::Fails(assignments) => attempt.refute(&execution, assignments),
    }
}

/// `:test-side-goals`: the bindings have been found to cover the hypothesis, and now the cases are looked at.
pub(super) fn side_goals(task: &Task, plan: &Plan, budget: &Budget) -> Step<Report> {
    let (mut statement, lemmas) = (task.theorem.statement.clone(), Lemmas::default());
    statement.conclusion = Term(vec![glassbox_kernel::Node::Constant(Value::T)]);
    let mut attempt = Attempt::new(task, plan, &lemmas, budget);
    let execution = attempt.executor.execute(&statement, &plan.shapes)?;
    cases::split(
        task.theorem,
        plan,
        &mut attempt.executor,
        &execution,
        budget,
    )?;
    end(
        Verdict::Skipped,
        "the bindings cover the hypothesis; with :test-side-goals, nothing is proved",
    )
}

impl<'a> Attempt<'a> {
    fn new(task: &'a Task, plan: &'a Plan, lemmas: &'a Lemmas, budget: &'a Budget) -> Attempt<'a> {
        let (prover, statement) = (task.run.prover, &task.theorem.statement);
        let show_values = task.theorem.settings.trace.or(prover.trace.then_some(true));
        let steering = Steering {
            lemmas: &lemmas.statements,
            lemma_names: &lemmas.names,
            preferred: &lemmas.preferred,
            counterparts: &prover.counterparts,
            trace: show_values.map(|show_values| Trace {
                show_values,
                sink: &explain::trace_line,
            }),
            profile: prover.profile,
        };
        let executor = Interpreter::new(
            Guide::new(statement, steering, budget),
            &lemmas.statements,
            &statement.packages,
            budget,
        );
        Attempt {
            task,
            plan,
            lemmas,
            budget,
            executor,
        }
    }

    fn halted(&self, halt: Halt) -> Box<Report> {
        let stack = explain::stack(
            self.task.theorem,
            &self.executor.advisor.backtrace(self.executor.objects()),
        );
        Box::new(Report::halted(
            halt,
            format_args!(" during symbolic execution{stack}"),
        ))
    }

    fn problem(&self, assumption: Lit, violation: Lit) -> Problem<'_> {
        let (graph, theorem) = (self.executor.objects().graph(), self.task.theorem);
        let order = order::input_order(
            graph,
            &theorem.statement.variables,
            &self.plan.shapes,
            &theorem.bindings,
        );
        Problem {
            graph,
            assumption,
            violation,
            order,
            cases: Vec::new(),
        }
    }

    fn ask(&self, problem: &Problem, counterexamples: usize) -> Step<Answer> {
        let prover = self.task.run.prover;
        let engine = match (prover.engine, self.task.theorem.mode) {
            (Some(Engine::Bdd), _) | (None, Some(Mode::Bdd)) => backends::Engine::Bdd,
            (Some(Engine::Sat), _) | (None, Some(Mode::Aig)) => backends::Engine::Sat,
            _ => backends::Engine::Auto,
        };
        let (solver, resolution_only, threads) =
            (prover.solver.clone(), prover.resolution_only, prover.jobs);
        let options = backends::Options {
            engine,
            solver,
            resolution_only,
            threads,
            counterexamples,
        };
        backends::solve(problem, &options, &self.task.run.referee, self.budget).or_else(|error| match error {
            sat::Error::Solver(message) => end(Verdict::Error, message),
            sat::Error::Halted(halt) => {
                let (gates, inputs) = (problem.graph.gates().len() - 1 - problem.graph.inputs(), problem.graph.inputs());
                let engine = format!("{engine:?}").to_lowercase();
                halted(halt, format_args!(" in the {engine} engine, on {gates} gates over {inputs} inputs; --profile shows which functions made them"))
            }
        })
    }

    fn solve(&mut self, execution: &Execution) -> Step<Answer> {
        let theorem = self.task.theorem;
        if theorem.settings.check_vacuity && !self.task.plain {
            let (guide, objects) = self.executor.parts();
            let is_vacuous =
                match guide.satisfy(objects.graph(), &[execution.assumption], VACUITY_CONFLICTS) {
                    Sat::Unknown => {
                        matches!(
                            self.ask(&self.problem(Lit::TRUE, execution.assumption), 1)?,
                            Answer::Holds(_)
                        )
                    }
                    verdict => verdict == Sat::Unsatisfiable,
                };
            if is_vacuous {
                return end(Verdict::Vacuous, "no values meet the hypothesis");
            }
        }
        let cases = cases::split(
            theorem,
            self.plan,
            &mut self.executor,
            execution,
            self.budget,
        )?;
        let problem = Problem {
            cases,
            ..self.problem(execution.assumption, execution.violation)
        };
        self.ask(&problem, theorem.settings.counterexamples.max(1))
    }

    /// What the user asked to be told of the execution, however it ended.
    fn observations(&self, execution: Option<&Execution>) -> Vec<String> {
        let (theorem, guide, objects) = (
            self.task.theorem,
            &self.executor.advisor,
            self.executor.objects(),
        );
        let application = guide
            .first_application(objects)
            .filter(|_| theorem.settings.break_on_apply);
        let profile = guide.profile().map(|profile| {
            let budget = self
                .task
                .run
                .prover
                .interrupt
                .part(Some(explain::PROFILE_TIME), self.task.run.default_memory);
            let problem = execution.map(|it| self.problem(it.assumption, it.violation));
            let nodes = problem.map_or(Vec::new(), |problem| {
                backends::bdd_nodes_per_gate(&problem, &budget)
            });
            explain::profile(&profile.costs(objects, &nodes))
        });
        let application = application.map(|obstacle| {
            format!(
                "break-on-g-apply: {}",
                explain::obstacle(theorem, self.lemmas, &obstacle)
            )
        });
        application
            .into_iter()
            .chain(profile)
            .chain(
                theorem
                    .settings
                    .hons_summary
                    .then(|| explain::tables(objects)),
            )
            .collect()
    }

    /// The counterexamples among these assignments. Where execution was stuck, several values are tried for the unknowns.
    fn confirmed(
        &self,
        execution: &Execution,
        assignments: &[Vec<bool>],
    ) -> Step<Vec<Counterexample>> {
        let (statement, objects) = (&self.task.theorem.statement, self.executor.objects());
        let (mut sampler, mut found) = (
            sample::Sampler::new(statement),
            Vec::<Counterexample>::new(),
        );
        let uncertain = self.budget.part(Some(STUCK_EVALUATION_TIME), None);
        for assignment in assignments {
            let holds = super::counterexample::simulate(objects.graph(), assignment);
            let is_stuck = holds(execution.hypothesis.stuck) || holds(execution.conclusion.stuck);
            let has_unknowns = !self
                .plan
                .shapes
                .iter()
                .all(glassbox_symbolic::shapes::is_finite);
            for _ in 0..if is_stuck && has_unknowns {
                VALUES_FOR_UNKNOWNS
            } else {
                1
            } {
                let values = values_under(
                    objects,
                    &execution.variables,
                    &holds,
                    &sampler.unknowns(&self.plan.shapes),
                )?;
                match confirm(
                    statement,
                    &values,
                    if is_stuck { &uncertain } else { self.budget },
                ) {
                    Ok(Some(new)) if found.iter().all(|old| old.concrete != new.concrete) => {
                        found.push(new)
                    }
                    Err(halt) if !is_stuck && found.is_empty() => {
                        return halted(halt, " while a counterexample was being confirmed");
                    }
                    _ => continue,
                }
                break;
            }
        }
        found.truncate(self.task.theorem.settings.counterexamples.max(1));
        Ok(found)
    }

    /// Assignments on which the theorem is false with nothing stuck, and then more of any kind that fail.
    fn more_assignments(&self, execution: &Execution) -> Vec<Vec<bool>> {
        let mut graph = self.executor.objects().graph().clone();
        let met = graph.and(execution.hypothesis.holds, !execution.hypothesis.stuck);
        let broken = graph.and(!execution.conclusion.holds, !execution.conclusion.stuck);
        let goals = [(met, broken), (execution.assumption, execution.violation)];
        let answers = goals.map(|(assumption, violation)| {
            self.ask(
                &Problem {
                    graph: &graph,
                    ..self.problem(assumption, violation)
                },
                STUCK_ASSIGNMENTS,
            )
        });
        answers
            .into_iter()
            .flat_map(|answer| {
                if let Ok(Answer::Fails(assignments)) = answer {
                    assignments
                } else {
                    Vec::new()
                }
            })
            .collect()
    }

    fn refute(&self, execution: &Execution, assignments: Vec<Vec<bool>>) -> Step<Report> {
        let mut counterexamples = self.confirmed(execution, &assignments)?;
        if counterexamples.is_empty() {
            counterexamples = self.confirmed(execution, &self.more_assignments(execution))?;
        }
        for counterexample in &mut counterexamples {
            counterexample.activity =
                Activity::of(self.task.theorem, &counterexample.concrete, self.budget);
            counterexample.explanation += &counterexample.activity.describe();
        }
        if let Some(first) = counterexamples.first() {
            let message = format!(
                "it is false where {}\n{}",
                explain::assignment(&first.values),
                first.activity.describe()
            );
            let report = Report::new(Verdict::Refuted, message.trim_end());
            return Err(Box::new(Report {
                counterexamples,
                ..report
            }));
        }
        let objects = self.executor.objects();
        let holds = super::counterexample::simulate(
            objects.graph(),
            assignments.first().map_or(&[], Vec::as_slice),
        );
        match self.executor.advisor.obstacle(objects, &holds) {
            Some(obstacle) => {
                let verdict = if matches!(obstacle.cause, Cause::Endless | Cause::TooWide) {
                    Verdict::Exhausted
                } else {
                    Verdict::Indeterminate
                };
                end(
                    verdict,
                    explain::obstacle(self.task.theorem, self.lemmas, &obstacle),
                )
            }
            None => end(
                Verdict::Indeterminate,
                "the truth of a :g-var or of an application is tested, or a call has no value that the logic specifies",
            ),
        }
    }
}
