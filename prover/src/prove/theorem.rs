//! The course of one theorem: the cache, then attempts with and without its lemmas.

use super::lemmas::Lemmas;
use super::task::{Step, Task, end, halted};
use super::{attempt, bindings, cache, uncovered};
use crate::run::Run;
use crate::store::Bundle;
use crate::{Report, Verdict};
use glassbox_kernel::{Budget, Halt, Shape};
use glassbox_symbolic::{Effort, Plan, plan_coverage, shapes::is_finite};
use std::sync::PoisonError;
use std::time::{Duration, Instant};

/// The time for a plain `defthm`; and for one with a variable that nothing bounds, which can seldom be proved.
const PLAIN_TIME: Duration = Duration::from_secs(3);
const UNBOUNDED_PLAIN_TIME: Duration = Duration::from_millis(50);
/// The time for a proof that does without the assumptions on offer.
const UNASSUMING_TIME: Duration = Duration::from_secs(2);
/// After less time than this, there is little memory to give back.
const TRIM_AFTER: Duration = Duration::from_millis(100);

pub fn prove(run: &Run, index: usize) -> Report {
    let (heading, mut start, mut notes) = (&run.book.headings[index], Instant::now(), Vec::new());
    let mut report = *elaborate_and_prove(run, index, &mut start, &mut notes)
        .map_or_else(|report| report, Box::new);
    let interrupted = run.prover.interrupt.check().is_err();
    if heading.plain
        && !interrupted
        && !report.is_fatal
        && !matches!(
            report.verdict,
            Verdict::Proved | Verdict::Conditional | Verdict::Refuted
        )
    {
        report = Report::new(
            Verdict::Skipped,
            report.message.lines().next().unwrap_or_default(),
        );
        notes.clear();
    }
    if start.elapsed() > TRIM_AFTER {
        crate::memory::give_back();
    }
    notes.append(&mut report.notes);
    Report {
        name: heading.name.clone(),
        seconds: start.elapsed().as_secs_f64(),
        notes,
        ..report
    }
}

/// `start` is moved on by the time spent waiting for other theorems.
fn elaborate_and_prove(
    run: &Run,
    index: usize,
    start: &mut Instant,
    notes: &mut Vec<String>,
) -> Step<Report> {
    let (prover, heading) = (run.prover, &run.book.headings[index]);
    let time = if heading.plain {
        prover.timeout.min(PLAIN_TIME)
    } else {
        prover.timeout
    };
    let mut events = run.book.events();
    *start = Instant::now();
    let reading = prover.interrupt.part(Some(time), run.default_memory);
    reading.check().map_err(Report::not_begun)?;
    let elaborated = events.elaborate(index, &reading);
    drop(events);
    let theorem = match elaborated {
        Ok(theorem) => theorem,
        Err(fault) => return Err(Box::new(Report::unstated(&fault))),
    };
    notes.extend(
        theorem
            .warnings
            .iter()
            .map(|warning| format!("warning: {warning}")),
    );
    run.inspect(index, &theorem);
    let own_time = start.elapsed();
    let lemmas = Lemmas::gather(run, index, &theorem, &reading, notes);
    let mut bundle = Bundle::default();
    let address = bundle.add_statement(&theorem.statement);
    let task = Task {
        run,
        name: &heading.name,
        plain: heading.plain,
        theorem: &theorem,
        bundle,
        address,
    };
    let memory = prover
        .max_memory
        .or(theorem.settings.max_memory)
        .or(run.default_memory);
    let mut decide = |notes: &mut Vec<String>| {
        *start = Instant::now() - own_time;
        task.decide(
            &lemmas,
            &prover
                .interrupt
                .part(Some(time.saturating_sub(own_time)), memory),
            notes,
        )
    };
    let (shared, known_notes) = (
        run.machine.read().unwrap_or_else(PoisonError::into_inner),
        notes.len(),
    );
    let outcome = decide(notes);
    drop(shared);
    if !(run.crowded
        && outcome
            .as_ref()
            .is_err_and(|report| report.halt == Some(Halt::Memory)))
    {
        return outcome;
    }
    // The limit is on the whole process, so another theorem may have been to blame.
    let _alone = run.machine.write().unwrap_or_else(PoisonError::into_inner);
    crate::memory::give_back();
    notes.truncate(known_notes);
    decide(notes)
}

impl Task<'_> {
    fn decide(&self, lemmas: &Lemmas, budget: &Budget, notes: &mut Vec<String>) -> Step<Report> {
        let (prover, settings) = (self.run.prover, &self.theorem.settings);
        let is_watched = prover.trace
            || prover.profile
            || settings.trace.is_some()
            || settings.break_on_apply
            || settings.hons_summary;
        if !(prover.fresh || is_watched || settings.test_side_goals)
            && let Some(report) = cache::cached(self, lemmas, budget, notes)?
        {
            return Ok(report);
        }
        let plan = self.cover(budget, notes)?;
        if settings.test_side_goals {
            return attempt::side_goals(self, &plan, budget);
        }
        let unbounded = plan
            .shapes
            .iter()
            .position(|shape| !is_finite(shape))
            .filter(|_| self.plain);
        let budget = &budget.part(unbounded.map(|_| UNBOUNDED_PLAIN_TIME), None);
        let outcome = self.attempts(&plan, lemmas, budget, notes);
        match (unbounded, outcome) {
            (Some(variable), Err(report)) if report.verdict != Verdict::Refuted => end(
                Verdict::Skipped,
                format_args!(
                    "it is not finite: nothing bounds {}",
                    self.theorem.statement.variables[variable]
                ),
            ),
            (_, outcome) => outcome,
        }
    }

    fn cover(&self, budget: &Budget, notes: &mut Vec<String>) -> Step<Plan> {
        let statement = &self.theorem.statement;
        let given: Vec<Option<Shape>> =
            bindings::shapes(&statement.variables, &self.theorem.bindings);
        let effort = if self.plain {
            Effort::Brief
        } else {
            Effort::Full
        };
        let plan = match plan_coverage(statement, &given, effort, budget) {
            Ok(Ok(plan)) => plan,
            Ok(Err(gap)) => return Err(uncovered::report(statement, &given, &gap, budget)),
            Err(halt) => return halted(halt, " in the hypothesis, during coverage"),
        };
        let is_unbounded = |&slot: &usize| given[slot].is_none() && !is_finite(&plan.shapes[slot]);
        notes.extend((0..given.len()).filter(is_unbounded).map(|slot| &statement.variables[slot]).map(|variable| {
            format!("warning: {variable} has no binding and the hypothesis does not bound it, so it is a :g-var")
        }));
        Ok(plan)
    }

    /// A cheap proof with no assumptions is worth more than one with them. And a lemma is there to help: if its
    /// hypothesis gets in the way, the definition is tried.
    fn attempts(
        &self,
        plan: &Plan,
        lemmas: &Lemmas,
        budget: &Budget,
        notes: &mut Vec<String>,
    ) -> Step<Report> {
        if let Some(certified) = lemmas.without_assumptions() {
            let brief = budget.part(Some(UNASSUMING_TIME.min(self.run.prover.timeout / 4)), None);
            match attempt::prove(self, plan, &certified, &brief, &mut Vec::new()) {
                Err(report)
                    if matches!(report.verdict, Verdict::Exhausted | Verdict::Indeterminate) => {}
                outcome => return outcome,
            }
        }
        match attempt::prove(self, plan, lemmas, budget, notes) {
            Err(report)
                if report.verdict == Verdict::Indeterminate
                    && !lemmas.preferred.is_empty()
                    && self.run.prover.counterparts.is_empty() =>
            {
                let again = attempt::prove(self, plan, &Lemmas::default(), budget, &mut Vec::new());
                again.map_err(|second| {
                    if second.verdict == Verdict::Refuted {
                        second
                    } else {
                        report
                    }
                })
            }
            outcome => outcome,
        }
    }
}
