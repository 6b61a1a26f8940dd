//! One attempt at bit-blasting a theorem: symbolic execution, the engines, and then a certificate or an account of the
//! failure.

use super::certify::Proof;
use super::counterexample::{confirm, refutation, simulate, values_under};
use super::lemmas::Lemmas;
use super::sample::Sampler;
use super::task::{Executor, Step, Task, end, halted};
use super::{cache, cases, engines, explain, order, words};
use crate::{Counterexample, Report, Verdict};
use glassbox_backends::sat::Verdict as Sat;
use glassbox_backends::{self as backends, Answer, Problem};
use glassbox_kernel::{Budget, Execution, Halt, Interpreter, Lit};
use glassbox_symbolic::{
    Care, Cause, Guide, Plan, Steering, Trace, hypothesis_of, shapes::is_finite,
};
use std::sync::atomic::Ordering::Relaxed;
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
    let preferred = lemmas.preferred();
    let statement = &task.theorem.statement;
    let blasting = budget.part(None, None);
    let order;
    let mut attempt = Attempt::new(task, plan, lemmas, &preferred, Care::Watching, &blasting);
    let mut executed = attempt.executor.execute(statement, &plan.shapes);
    if attempt.executor.advisor.wants_care() {
        order = attempt.problem(Lit::TRUE, Lit::TRUE).order;
        attempt = Attempt::new(
            task,
            plan,
            lemmas,
            &preferred,
            Care::Full(&order),
            &blasting,
        );
        executed = attempt.executor.execute(statement, &plan.shapes);
    }

    let load = attempt.executor.advisor.load();
    task.shifts_far.fetch_or(load.shifts_far, Relaxed);
    if task.may_try_words() && load.shifts_far {
        return halted(Halt::Size, " at a shift by a count that may be huge");
    }
    if !task.may_try_words() || !load.is_worth_words() {
        return attempt.finish(executed, notes);
    }
    if load.is_too_heavy() {
        drop(attempt);
        let again = || prove(task, plan, lemmas, &blasting, notes);
        return words::beside(task, plan, load, [budget, &blasting], again);
    }
    if let Ok(execution) = &executed
        && load.is_about_words()
        && let assignments @ [_, ..] = &attempt.failing_patterns(execution)[..]
    {
        return attempt.refute(execution, assignments);
    }
    let finish = || attempt.finish(executed, notes);
    words::beside(task, plan, load, [budget, &blasting], finish)
}

/// `:test-side-goals`: the bindings have been found to cover the hypothesis, and now the cases are looked at.
pub(super) fn side_goals(task: &Task, plan: &Plan, budget: &Budget) -> Step<Report> {
    let statement = hypothesis_of(&task.theorem.statement);
    let lemmas = Lemmas::default();
    let mut attempt = Attempt::new(task, plan, &lemmas, &[], Care::Least, budget);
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
    fn new(
        task: &'a Task,
        plan: &'a Plan,
        lemmas: &'a Lemmas,
        preferred: &'a [usize],
        care: Care<'a>,
        budget: &'a Budget,
    ) -> Attempt<'a> {
        let prover = task.run.prover;
        let statement = &task.theorem.statement;
        let show_values = task.theorem.settings.trace.or(prover.trace.then_some(true));
        let steering = Steering {
            lemmas: &lemmas.statements,
            lemma_names: &lemmas.names,
            preferred,
            counterparts: &prover.counterparts,
            trace: show_values.map(|show_values| Trace {
                show_values,
                sink: &explain::trace_line,
            }),
            profile: prover.profile,
            theory: None,
            care,
            shuns_heavy_load: task.may_try_words(),
        };
        let guide = Guide::new(statement, steering, budget);
        let executor = Interpreter::new(guide, &lemmas.statements, &statement.packages, budget);
        Attempt {
            task,
            plan,
            lemmas,
            budget,
            executor,
        }
    }

    /// Simulated assignments on which the theorem is false, or its execution stuck.
    fn failing_patterns(&mut self, execution: &Execution) -> Vec<Vec<bool>> {
        let (guide, objects) = self.executor.parts();
        guide.simulate(
            objects.graph(),
            &[execution.assumption, execution.violation],
        )
    }

    /// From the execution to the verdict.
    fn finish(
        mut self,
        executed: Result<Execution, Halt>,
        notes: &mut Vec<String>,
    ) -> Step<Report> {
        let execution = match executed {
            Ok(execution) => execution,
            Err(halt) => {
                notes.extend(self.observations(None));
                return Err(self.halted(halt));
            }
        };
        let advice = self.executor.advisor.take_record();
        let answer = self.solve(&execution);
        notes.extend(self.observations(Some(&execution)));
        match answer? {
            Answer::Holds(evidence) => {
                drop(self.executor);
                let proof = Proof {
                    coverage: self.plan.coverage.clone(),
                    advice,
                    evidence,
                };
                cache::store(self.task, proof, self.lemmas, self.budget)
            }
            Answer::Fails(assignments) => self.refute(&execution, &assignments),
        }
    }

    fn halted(&self, halt: Halt) -> Box<Report> {
        let calls = self.executor.advisor.backtrace(self.executor.objects());
        let stack = explain::stack(self.task.theorem, &calls);
        Box::new(Report::halted(
            halt,
            format_args!(" during symbolic execution{stack}"),
        ))
    }

    fn problem(&self, assumption: Lit, violation: Lit) -> Problem<'_> {
        let graph = self.executor.objects().graph();
        let theorem = self.task.theorem;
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
        engines::ask(
            self.task.run,
            self.task.theorem.mode,
            problem,
            counterexamples,
            self.budget,
        )
    }

    fn is_vacuous(&mut self, execution: &Execution) -> Step<bool> {
        let (guide, objects) = self.executor.parts();
        let verdict = guide.satisfy(objects.graph(), &[execution.assumption], VACUITY_CONFLICTS);
        if verdict != Sat::Unknown {
            return Ok(verdict == Sat::Unsatisfiable);
        }
        let answer = self.ask(&self.problem(Lit::TRUE, execution.assumption), 1)?;
        Ok(matches!(answer, Answer::Holds(_)))
    }

    fn solve(&mut self, execution: &Execution) -> Step<Answer> {
        let theorem = self.task.theorem;
        if self.task.checks_vacuity() && self.is_vacuous(execution)? {
            return end(Verdict::Vacuous, "no values meet the hypothesis");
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
        let theorem = self.task.theorem;
        let guide = &self.executor.advisor;
        let objects = self.executor.objects();
        let mut notes = Vec::new();
        if theorem.settings.break_on_apply
            && let Some(obstacle) = guide.first_application(objects)
        {
            let obstacle = explain::obstacle(theorem, &self.lemmas.names, &obstacle);
            notes.push(format!("break-on-g-apply: {obstacle}"));
        }
        if let Some(profile) = guide.profile() {
            let nodes = execution.map_or(Vec::new(), |execution| self.bdd_nodes(execution));
            notes.push(explain::profile(&profile.costs(objects, &nodes)));
        }
        if theorem.settings.hons_summary {
            notes.push(explain::tables(objects));
        }
        notes
    }

    fn bdd_nodes(&self, execution: &Execution) -> Vec<u64> {
        let run = self.task.run;
        let budget = run
            .prover
            .interrupt
            .part(Some(explain::PROFILE_TIME), run.default_memory);
        let problem = self.problem(execution.assumption, execution.violation);
        backends::bdd_nodes_per_gate(&problem, &budget)
    }

    /// The counterexamples among these assignments. Where execution was stuck, several values are tried for the unknowns.
    fn confirmed(
        &self,
        execution: &Execution,
        assignments: &[Vec<bool>],
    ) -> Step<Vec<Counterexample>> {
        let statement = &self.task.theorem.statement;
        let objects = self.executor.objects();
        let has_unknowns = !self.plan.shapes.iter().all(is_finite);
        let uncertain = self.budget.part(Some(STUCK_EVALUATION_TIME), None);
        let mut sampler = Sampler::new(statement);
        let mut found: Vec<Counterexample> = Vec::new();
        for assignment in assignments {
            let holds = simulate(objects.graph(), assignment);
            let is_stuck = holds(execution.hypothesis.stuck) || holds(execution.conclusion.stuck);
            let tries = if is_stuck && has_unknowns {
                VALUES_FOR_UNKNOWNS
            } else {
                1
            };
            let budget = if is_stuck { &uncertain } else { self.budget };
            for _ in 0..tries {
                let unknowns = sampler.unknowns(&self.plan.shapes);
                let values = values_under(objects, &execution.variables, &holds, &unknowns)?;
                match confirm(statement, &values, budget) {
                    Ok(Some(new)) if found.iter().all(|old| old.concrete != new.concrete) => {
                        found.push(new);
                        break;
                    }
                    Err(halt) if !is_stuck && found.is_empty() => {
                        return halted(halt, " while a counterexample was being confirmed");
                    }
                    _ => {}
                }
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
        let mut all = Vec::new();
        for (assumption, violation) in [(met, broken), (execution.assumption, execution.violation)]
        {
            let problem = Problem {
                graph: &graph,
                ..self.problem(assumption, violation)
            };
            if let Ok(Answer::Fails(assignments)) = self.ask(&problem, STUCK_ASSIGNMENTS) {
                all.extend(assignments);
            }
        }
        all
    }

    fn refute(&self, execution: &Execution, assignments: &[Vec<bool>]) -> Step<Report> {
        let mut counterexamples = self.confirmed(execution, assignments)?;
        if counterexamples.is_empty() {
            counterexamples = self.confirmed(execution, &self.more_assignments(execution))?;
        }
        if counterexamples.is_empty() {
            return self.stuck(assignments.first().map_or(&[], Vec::as_slice));
        }
        Err(refutation(self.task.theorem, counterexamples, self.budget))
    }

    /// Says why execution was stuck under an assignment.
    fn stuck(&self, assignment: &[bool]) -> Step<Report> {
        let objects = self.executor.objects();
        let holds = simulate(objects.graph(), assignment);
        let Some(obstacle) = self.executor.advisor.obstacle(objects, &holds) else {
            let message = "the truth of a :g-var or of an application is tested, or a call has no value that the logic specifies";
            return end(Verdict::Indeterminate, message);
        };
        let verdict = match obstacle.cause {
            Cause::Endless | Cause::TooWide => Verdict::Exhausted,
            _ => Verdict::Indeterminate,
        };
        end(
            verdict,
            explain::obstacle(self.task.theorem, &self.lemmas.names, &obstacle),
        )
    }
}
