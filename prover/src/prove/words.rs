//! Proofs by arithmetic on words: a short try before the engines, and a long one beside them.

use super::certify::Proof;
use super::counterexample::{confirm, refutation};
use super::lemmas::{Entry, Lemmas, Role};
use super::task::{Step, Task, end};
use super::{attempt, cache, engines, terms};
use crate::{Report, Verdict};
use glassbox_backends::{Answer, Problem, sat};
use glassbox_frontend::Mode;
use glassbox_kernel::{Budget, Halt, Interpreter, Shape, Value, on_deep_stack};
use glassbox_symbolic::shapes::is_finite;
use glassbox_symbolic::words::{Effort, Finding, GUESS_TIME, Limit, WordSearch, find_limits};
use glassbox_symbolic::{Guide, Load, Plan, Steering, hypothesis_of, plan_coverage};
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::channel;
use std::time::Duration;

/// The short try gets effort in proportion to the weight of the arithmetic. A million takes about a tenth of a second.
const EFFORT_PER_WEIGHT: u64 = 250;
const LEAST_EFFORT: u64 = 200_000;
const SHORT_EFFORT: u64 = 3_000_000;
/// For a theorem whose bits were not built.
pub(super) const UNWEIGHED_EFFORT: u64 = 1_500_000;
const LONG_EFFORT: u64 = 500_000_000;
/// For products among many operations on bits, which arithmetic settles soon or never.
const DOUBTFUL_EFFORT: u64 = 10_000_000;
/// Where the engines are likely to do it, the long try begins when they have had this time, or a quarter of what is left.
const HEAD_START: Duration = Duration::from_secs(2);
/// Where arithmetic is doubtful too, they get this time, or half of what is left.
const DOUBTFUL_HEAD_START: Duration = Duration::from_secs(20);
/// Elsewhere they get this time alone, in which they find most counterexamples.
const REFUTING_TIME: Duration = Duration::from_millis(200);
/// The time for a question about the bits of the hypothesis alone.
const SIDE_TIME: Duration = Duration::from_millis(500);

#[expect(clippy::large_enum_variant, reason = "it is only returned")]
pub(super) enum Outcome {
    /// The theorem is proved, refuted or vacuous.
    Settled(Step<Report>),
    /// More effort may do it.
    Unfinished,
    Failed,
}

impl Outcome {
    pub fn settled(self) -> Step<Option<Report>> {
        match self {
            Outcome::Settled(outcome) => outcome.map(Some),
            Outcome::Unfinished | Outcome::Failed => Ok(None),
        }
    }
}

/// The same theorem, proved with some limits in its hypothesis; or by default, nothing.
#[derive(Clone, Default)]
pub(super) struct Citation {
    lemmas: Lemmas,
    limits: Vec<Limit>,
}

impl Citation {
    pub fn new(limited: &Task, report: &Report, limits: Vec<Limit>) -> Citation {
        let entry = Entry {
            role: Role::Cited,
            certificate: report.certificate,
            assumes: report.assumptions.clone(),
        };
        let mut lemmas = Lemmas::default();
        lemmas.push(limited.name, &limited.theorem.statement, entry);
        Citation { lemmas, limits }
    }

    /// Proves the theorem itself. A recursion that does not end on unknown integers is left closed.
    pub fn cite(&self, task: &Task, plan: &Plan, budget: &Budget) -> Step<Option<Report>> {
        if let Outcome::Settled(outcome) = prove(task, plan, self, LONG_EFFORT, budget) {
            return outcome.map(Some);
        }
        let mut closing = self.clone();
        terms::add_proved_terminations(task.run, &task.theorem.statement, &mut closing.lemmas);
        prove(task, plan, &closing, LONG_EFFORT, budget).settled()
    }
}

/// A try with this much effort.
pub(super) fn prove(
    task: &Task,
    plan: &Plan,
    citation: &Citation,
    effort: u64,
    budget: &Budget,
) -> Outcome {
    task.has_tried_words.store(true, Relaxed);
    let lemmas = &citation.lemmas;
    let is_long = effort >= LONG_EFFORT;
    let effort = Effort::new(effort, budget);
    let statement = &task.theorem.statement;
    let mut search = match WordSearch::new(statement, &lemmas.statements, plan, &effort) {
        Ok(search) => search,
        Err(Halt::Time) => return Outcome::Unfinished,
        Err(_) => return Outcome::Failed,
    };
    if citation
        .limits
        .iter()
        .any(|limit| search.shows(limit) != Ok(true))
    {
        return Outcome::Failed;
    }
    let brief = || budget.part(Some(GUESS_TIME), None);
    let counterexample = |values: &[Value]| confirm(statement, values, &brief()).ok().flatten();
    match search.prove(&|values| counterexample(values).is_some()) {
        Ok(Finding::Accepted(values)) => match counterexample(&values) {
            Some(found) => Outcome::Settled(Err(refutation(task.theorem, vec![found], budget))),
            None => Outcome::Failed,
        },
        Ok(Finding::Hard) if !is_long => Outcome::Unfinished,
        Ok(Finding::Closed | Finding::Hard) => match evidence(task, &search, budget) {
            Some(_) if task.checks_vacuity() && is_vacuous(task, plan, &mut search, budget) => {
                Outcome::Settled(end(Verdict::Vacuous, "no values meet the hypothesis"))
            }
            Some(proof) => {
                let checked = check_cases(task, plan, budget);
                Outcome::Settled(checked.and_then(|()| cache::store(task, proof, lemmas, budget)))
            }
            None => Outcome::Failed,
        },
        Err(Halt::Time) => Outcome::Unfinished,
        Ok(Finding::Open) | Err(_) => Outcome::Failed,
    }
}

/// The proof does without the book's cases, but one that is missing is still a fault of the book.
fn check_cases(task: &Task, plan: &Plan, budget: &Budget) -> Step<()> {
    if task.theorem.cases.is_some()
        && plan.shapes.iter().all(is_finite)
        && let Err(report) = attempt::side_goals(task, plan, &budget.part(Some(SIDE_TIME), None))
        && report.verdict == Verdict::Uncovered
    {
        return Err(report);
    }
    Ok(())
}

/// Where arithmetic cannot tell, the bits of the hypothesis get a short time.
fn is_vacuous(task: &Task, plan: &Plan, search: &mut WordSearch, budget: &Budget) -> bool {
    search.is_vacuous().unwrap_or_else(|| {
        let time = share_of(budget, 4, SIDE_TIME);
        let budget = budget.part(Some(time), None);
        let hypothesis = hypothesis_of(&task.theorem.statement);
        let guide = Guide::new(&hypothesis, Steering::default(), &budget);
        let mut executor = Interpreter::new(guide, &[], &hypothesis.packages, &budget);
        let Ok(execution) = executor.execute(&hypothesis, &plan.shapes) else {
            return false;
        };
        let (guide, objects) = executor.parts();
        guide.satisfy(objects.graph(), &[execution.assumption], u64::MAX)
            == sat::Verdict::Unsatisfiable
    })
}

fn evidence(task: &Task, search: &WordSearch, budget: &Budget) -> Option<Proof> {
    let (graph, assumption, violation) = search.goal();
    let problem = Problem {
        graph: &graph,
        assumption,
        violation,
        order: Vec::new(),
        cases: Vec::new(),
    };
    // The goal is a heap of clauses, which is no job for BDDs.
    let Ok(Answer::Holds(evidence)) = engines::ask(task.run, Some(Mode::Aig), &problem, 1, budget)
    else {
        return None;
    };
    Some(Proof {
        coverage: search.coverage.clone(),
        advice: search.advice(),
        evidence,
    })
}

/// A plan that does without the bindings, and the limits that arithmetic finds, if it finds any.
pub(super) fn limits(task: &Task, budget: &Budget) -> Option<(Plan, Vec<Limit>)> {
    let statement = &task.theorem.statement;
    let unbound = vec![None; statement.variables.len()];
    let plan = plan_coverage(statement, &unbound, task.coverage_effort(), budget)
        .ok()?
        .ok()?;
    if !plan
        .shapes
        .iter()
        .any(|shape| matches!(shape, Shape::Integers(_)))
    {
        return None;
    }
    let effort = Effort::new(SHORT_EFFORT, budget);
    let limits = find_limits(statement, &plan, &task.given_shapes(), &effort).ok()?;
    (!limits.is_empty()).then_some((plan, limits))
}

/// Settles a theorem with this load: on words, or else by `blast`, which `blasting` cancels.
pub(super) fn beside(
    task: &Task,
    plan: &Plan,
    load: Load,
    [budget, blasting]: [&Budget; 2],
    blast: impl FnOnce() -> Step<Report>,
) -> Step<Report> {
    let citation = Citation::default();
    if load.is_about_words() {
        let effort = load
            .weight()
            .saturating_mul(EFFORT_PER_WEIGHT)
            .clamp(LEAST_EFFORT, SHORT_EFFORT);
        match prove(task, plan, &citation, effort, budget) {
            Outcome::Settled(outcome) => return outcome,
            Outcome::Failed => return blast(),
            Outcome::Unfinished => {}
        }
    }

    let own = budget.part(None, None);
    let effort = if load.is_about_words() {
        LONG_EFFORT
    } else {
        DOUBTFUL_EFFORT
    };
    let head_start = if load.is_too_heavy() {
        Duration::ZERO
    } else if load.is_mostly_products() {
        REFUTING_TIME
    } else if load.is_about_words() {
        share_of(budget, 4, HEAD_START)
    } else {
        share_of(budget, 2, DOUBTFUL_HEAD_START)
    };
    let (blast_runs, blast_has_ended) = channel::<()>();
    let long_try = |own: &Budget| {
        let Ok(Outcome::Settled(outcome)) =
            on_deep_stack(|| prove(task, plan, &citation, effort, own))
        else {
            return None;
        };
        let has_halted = outcome.as_ref().is_err_and(|report| report.halt.is_some());
        (!has_halted).then_some(outcome)
    };
    std::thread::scope(|scope| {
        let (own, long_try) = (&own, &long_try);
        let helper = std::thread::Builder::new().spawn_scoped(scope, move || {
            _ = blast_has_ended.recv_timeout(head_start);
            own.check().ok()?;
            let outcome = long_try(own)?;
            blasting.cancel();
            Some(outcome)
        });
        let blasted = blast();
        if !blasted
            .as_ref()
            .is_err_and(|report| report.verdict == Verdict::Exhausted)
        {
            own.cancel();
        }
        drop(blast_runs);
        let by_words = helper.ok().and_then(|helper| helper.join().ok()?);
        by_words.unwrap_or(blasted)
    })
}

/// One of so many parts of the time that is left, or the `most` if that is less.
fn share_of(budget: &Budget, parts: u32, most: Duration) -> Duration {
    budget
        .time_left()
        .map_or(most, |left| most.min(left / parts))
}
