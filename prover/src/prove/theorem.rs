//! The course of one theorem: the cache, then bit-blasting, and where that cannot do it, a proof about terms.

use super::lemmas::Lemmas;
use super::task::{Step, Task, halted};
use super::words::Citation;
use super::{attempt, bindings, cache, terms, uncovered, words};
use crate::run::Run;
use crate::{Report, Verdict};
use glassbox_frontend::{Position, Theorem};
use glassbox_kernel::{Budget, Halt, Symbol};
use glassbox_symbolic::shapes::{has_integers, is_finite};
use glassbox_symbolic::words::with_limits;
use glassbox_symbolic::{Gap, Plan, plan_coverage};
use std::sync::PoisonError;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

/// The time for a plain `defthm`; and of that, for a proof about terms.
const PLAIN_TIME: Duration = Duration::from_secs(3);
const PLAIN_TERMS_TIME: Duration = Duration::from_secs(1);
/// Most plain theorems of a large book are meant for ACL2's prover. So they share this time, but each gets that much.
const SHARED_TERMS_TIME: Duration = Duration::from_secs(15);
const LEAST_TERMS_TIME: Duration = Duration::from_millis(100);
/// The first try at bit-blasting a theorem that is likely to need a proof about terms; and one that is plain.
const FIRST_TRY_TIME: Duration = Duration::from_millis(500);
const PLAIN_FIRST_TRY_TIME: Duration = Duration::from_millis(50);
/// The time for a proof that does without the assumptions on offer.
const UNASSUMING_TIME: Duration = Duration::from_secs(2);
/// After less time than this, there is little memory to give back.
const TRIM_AFTER: Duration = Duration::from_millis(100);

pub fn prove(run: &Run, index: usize) -> Report {
    let heading = &run.book.headings[index];
    let mut course = Course {
        run,
        index,
        limit: if heading.plain {
            run.prover.timeout.min(PLAIN_TIME)
        } else {
            run.prover.timeout
        },
        spent: Duration::ZERO,
        memory: run.default_memory,
        notes: Vec::new(),
    };
    let mut report = course.verdict().unwrap_or_else(|report| *report);
    let is_interrupted = run.prover.interrupt.check().is_err();
    let is_decided = matches!(
        report.verdict,
        Verdict::Proved | Verdict::Conditional | Verdict::Refuted
    );
    if heading.plain && !is_interrupted && !is_decided && !report.is_fatal {
        let is_about_terms = report.verdict == Verdict::Indeterminate;
        let first_line = report.message.lines().next().unwrap_or_default();
        report = Report::new(
            Verdict::Skipped,
            if is_about_terms {
                &report.message
            } else {
                first_line
            },
        );
        course.notes.clear();
    }
    if course.spent > TRIM_AFTER {
        crate::memory::give_back();
    }
    course.notes.append(&mut report.notes);
    Report {
        name: heading.name.clone(),
        seconds: course.spent.as_secs_f64(),
        notes: course.notes,
        ..report
    }
}

struct Course<'a> {
    run: &'a Run<'a>,
    index: usize,
    limit: Duration,
    /// Waiting for other theorems does not count.
    spent: Duration,
    memory: Option<u64>,
    notes: Vec<String>,
}

fn is_undecided(outcome: &Step<Report>) -> bool {
    let is_open =
        |report: &Report| matches!(report.verdict, Verdict::Exhausted | Verdict::Indeterminate);
    outcome
        .as_ref()
        .is_err_and(|report| is_open(report) && report.halt != Some(Halt::Cancelled))
}

fn has_halt<T>(outcome: &Step<T>, halt: Halt) -> bool {
    outcome
        .as_ref()
        .is_err_and(|report| report.halt == Some(halt))
}

impl Course<'_> {
    fn time_left(&self) -> Duration {
        self.limit.saturating_sub(self.spent)
    }

    fn budget(&self, most: Duration) -> Budget {
        self.run
            .prover
            .interrupt
            .part(Some(self.time_left().min(most)), self.memory)
    }

    /// Does a part of the work, in at most this time. It must not ask for another theorem's report.
    fn stage<T>(
        &mut self,
        most: Duration,
        work: impl Fn(&Budget, &mut Vec<String>) -> Step<T>,
    ) -> Step<T> {
        let known_notes = self.notes.len();
        let shared = self
            .run
            .machine
            .read()
            .unwrap_or_else(PoisonError::into_inner);
        let mut start = Instant::now();
        let mut outcome = work(&self.budget(most), &mut self.notes);
        drop(shared);
        // The limit is on the whole process, so another theorem may have been to blame.
        if self.run.crowded && has_halt(&outcome, Halt::Memory) {
            let _alone = self
                .run
                .machine
                .write()
                .unwrap_or_else(PoisonError::into_inner);
            crate::memory::give_back();
            self.notes.truncate(known_notes);
            start = Instant::now();
            outcome = work(&self.budget(most), &mut self.notes);
        }
        self.spent += start.elapsed();
        outcome
    }

    /// Asks the front end for something.
    fn read<T>(
        &mut self,
        ask: impl FnOnce(
            &mut glassbox_frontend::Book,
            &Budget,
        ) -> Result<T, glassbox_frontend::Diagnostic>,
    ) -> Step<T> {
        let mut events = self.run.book.events();
        let start = Instant::now();
        let answer = ask(&mut events, &self.budget(self.limit));
        self.spent += start.elapsed();
        answer.map_err(|fault| Box::new(Report::unstated(&fault)))
    }

    fn verdict(&mut self) -> Step<Report> {
        let (run, index) = (self.run, self.index);
        self.budget(self.limit).check().map_err(Report::not_begun)?;
        let theorem = self.read(|events, budget| events.elaborate(index, budget))?;
        for warning in &theorem.warnings {
            self.notes.push(format!("warning: {warning}"));
        }
        run.inspect(index, &theorem);
        let lemmas = Lemmas::gather(
            run,
            index,
            &theorem,
            &self.budget(self.limit),
            &mut self.notes,
        );
        self.memory = run
            .prover
            .max_memory
            .or(theorem.settings.max_memory)
            .or(run.default_memory);

        let heading = &run.book.headings[index];
        let task = Task::new(run, index, &theorem);
        if let Some(report) = self.stage(self.limit, |budget, notes| {
            task.cached(&lemmas, budget, notes)
        })? {
            return Ok(report);
        }
        let covered = self.stage(self.limit, |budget, _| task.cover(budget));
        let plan = match covered.map_err(|report| placed(report, &heading.position))? {
            Ok(plan) => plan,
            Err(gap) => {
                return self.prove_within_limits(&task, &lemmas).unwrap_or_else(|| {
                    let report =
                        self.stage(self.limit, |budget, _| Err(task.uncovered(&gap, budget)));
                    report.map_err(|report| placed(report, &heading.position))
                });
            }
        };
        if theorem.settings.test_side_goals {
            return self.stage(self.limit, |budget, _| {
                attempt::side_goals(&task, &plan, budget)
            });
        }
        let mut outcome = self.decide(&task, &plan, &lemmas);
        if !heading.plain
            && is_undecided(&outcome)
            && let Err(report) = &mut outcome
            && let Some(variable) = unbounded_variable(&theorem, &plan)
        {
            let place = &heading.position;
            report.message += &format!("\n{place}: {}", uncovered::how_to_bound(variable));
        }
        outcome
    }

    fn decide(&mut self, task: &Task, plan: &Plan, lemmas: &Lemmas) -> Step<Report> {
        let blast =
            |budget: &Budget, notes: &mut Vec<String>| task.blast(plan, lemmas, budget, notes);
        let is_about_terms = is_about_terms(task.theorem, plan);
        let first_try = match (is_about_terms, task.plain) {
            (false, _) => self.limit,
            (true, false) => FIRST_TRY_TIME.min(self.limit / 4),
            (true, true) => PLAIN_FIRST_TRY_TIME,
        };
        let known_notes = self.notes.len();
        let blasted = self.stage(first_try, blast);
        let is_stuck = blasted
            .as_ref()
            .is_err_and(|report| report.verdict == Verdict::Indeterminate);
        if !is_undecided(&blasted) {
            return blasted;
        }
        if let Some(by_words) = self.prove_by_words(task, plan) {
            return by_words;
        }
        let is_finite = plan.shapes.iter().all(is_finite);
        if !is_finite
            && let Some(limited) = self
                .prove_within_limits(task, lemmas)
                .filter(|it| !is_undecided(it))
        {
            return limited;
        }
        let shifts_far = task.shifts_far.load(Relaxed);
        if !(is_about_terms || is_stuck || shifts_far) {
            return blasted;
        }

        let was_cut_short = (has_halt(&blasted, Halt::Time) && (!task.plain || is_finite))
            || (shifts_far && has_halt(&blasted, Halt::Size));
        let time = match (task.plain, was_cut_short) {
            (true, _) => self.plain_terms_time(),
            (false, true) => self.time_left() / 2,
            (false, false) => self.limit,
        };
        let by_terms = self.prove_by_terms(task, plan, lemmas, time);
        if !is_undecided(&by_terms) {
            return by_terms;
        }
        if was_cut_short {
            self.notes.truncate(known_notes);
            let again = self.stage(self.limit, blast);
            return if is_undecided(&again) {
                both(by_terms, again)
            } else {
                again
            };
        }
        // Where all is finite, the call that could not be executed says more than a case does.
        if is_about_terms { by_terms } else { blasted }
    }

    /// For a theorem with an integer that has no bits, or whose bits could not be built.
    fn prove_by_words(&mut self, task: &Task, plan: &Plan) -> Option<Step<Report>> {
        if !task.may_try_words() || !plan.shapes.iter().any(has_integers) {
            return None;
        }
        let outcome = self.stage(self.limit, |budget, _| {
            words::prove(
                task,
                plan,
                &Citation::default(),
                words::UNWEIGHED_EFFORT,
                budget,
            )
            .settled()
        });
        outcome.transpose()
    }

    /// Decides the theorem with the limits that arithmetic finds added to its hypothesis, and then cites that.
    fn prove_within_limits(&mut self, task: &Task, lemmas: &Lemmas) -> Option<Step<Report>> {
        let found = self.stage(self.limit, |budget, _| Ok(words::limits(task, budget)));
        let (unbound, limits) = found.ok()??;
        let mut theorem = task.theorem.clone();
        theorem.statement = with_limits(&theorem.statement, &limits);
        let limited = Task::new(self.run, self.index, &theorem);
        let plan = self
            .stage(self.limit, |budget, _| limited.cover(budget))
            .ok()?
            .ok()?;
        if !plan.shapes.iter().all(is_finite) {
            return None;
        }
        if theorem.settings.test_side_goals {
            return Some(self.stage(self.limit, |budget, _| {
                attempt::side_goals(&limited, &plan, budget)
            }));
        }
        let report = match self.decide(&limited, &plan, lemmas) {
            Ok(report) => report,
            failure => return Some(failure),
        };
        let citation = Citation::new(&limited, &report, limits);
        let outcome = self.stage(self.limit, |budget, _| {
            citation.cite(task, &unbound, budget)
        });
        outcome.transpose()
    }

    fn plain_terms_time(&self) -> Duration {
        let headings = self.run.book.headings.iter();
        let sharers = headings.filter(|heading| heading.plain).count();
        let share = SHARED_TERMS_TIME.div_f64(sharers as f64);
        share.clamp(LEAST_TERMS_TIME, PLAIN_TERMS_TIME)
    }

    fn prove_by_terms(
        &mut self,
        task: &Task,
        plan: &Plan,
        lemmas: &Lemmas,
        time: Duration,
    ) -> Step<Report> {
        let (run, index) = (self.run, self.index);
        let theory = self.read(|events, budget| events.theory(index, budget))?;
        let statement = &task.theorem.statement;
        let lemmas = terms::lemmas_of(
            run,
            index,
            statement,
            &theory,
            lemmas.clone(),
            &mut self.notes,
        );
        if !task.plain
            && let Some(report) =
                self.stage(time, |budget, notes| task.cached(&lemmas, budget, notes))?
        {
            return Ok(report);
        }
        let goal = terms::Goal {
            run,
            statement,
            plan,
            theory: &theory,
            may_assume: !task.plain,
            checks_vacuity: task.checks_vacuity(),
        };
        let found = std::cell::Cell::new(Some(
            self.stage(time, |budget, _| goal.prove(&lemmas, budget))?,
        ));
        self.stage(self.limit, |budget, _| {
            let (proof, lemmas) = found.take().ok_or(Halt::Memory)?;
            cache::store(task, proof, &lemmas, budget)
        })
    }
}

fn placed(mut report: Box<Report>, place: &Position) -> Box<Report> {
    report.message = format!("{place}: {}", report.message);
    report
}

/// The first variable that has neither a finite shape nor a binding.
fn unbounded_variable<'a>(theorem: &'a Theorem, plan: &Plan) -> Option<&'a Symbol> {
    let is_bound = |variable| bindings::binding_of(variable, &theorem.bindings).is_some();
    let mut shaped = theorem.statement.variables.iter().zip(&plan.shapes);
    let found = shaped.find(|(variable, shape)| !is_finite(shape) && !is_bound(variable));
    found.map(|(variable, _)| variable)
}

/// The second failure, with what the first adds to it.
fn both(by_terms: Step<Report>, mut blasted: Step<Report>) -> Step<Report> {
    if let (Err(first), Err(second)) = (by_terms, &mut blasted) {
        second.message += &format!("\nwith its functions left closed, {}", first.message);
    }
    blasted
}

/// Whether it has something that is no circuit: an unbounded variable, or a function that is not to be opened.
fn is_about_terms(theorem: &Theorem, plan: &Plan) -> bool {
    let cliques = theorem.statement.cliques();
    let mut definitions = cliques.iter().flat_map(|clique| clique.definitions());
    theorem.reaches_uninterpreted
        || !plan.shapes.iter().all(is_finite)
        || definitions.any(|it| it.is_stub())
}

impl Task<'_> {
    /// The report of its certificate in the store, unless the user wants to see the proof made.
    fn cached(
        &self,
        lemmas: &Lemmas,
        budget: &Budget,
        notes: &mut Vec<String>,
    ) -> Step<Option<Report>> {
        let prover = self.run.prover;
        let settings = &self.theorem.settings;
        if prover.fresh || self.is_watched() || settings.test_side_goals {
            return Ok(None);
        }
        cache::cached(self, lemmas, budget, notes)
    }

    fn cover(&self, budget: &Budget) -> Step<Result<Plan, Gap>> {
        let planned = plan_coverage(
            &self.theorem.statement,
            &self.given_shapes(),
            self.coverage_effort(),
            budget,
        );
        planned.or_else(|halt| halted(halt, " in the hypothesis, during coverage"))
    }

    fn uncovered(&self, gap: &Gap, budget: &Budget) -> Box<Report> {
        uncovered::report(&self.theorem.statement, &self.given_shapes(), gap, budget)
    }

    /// A cheap proof with no assumptions is worth more than one with them. And a lemma is there to help: if its
    /// hypothesis gets in the way, the definition is tried.
    fn blast(
        &self,
        plan: &Plan,
        lemmas: &Lemmas,
        budget: &Budget,
        notes: &mut Vec<String>,
    ) -> Step<Report> {
        let prover = self.run.prover;
        if let Some(certified) = lemmas.without_assumptions() {
            let brief = budget.part(Some(UNASSUMING_TIME.min(prover.timeout / 4)), None);
            let outcome = attempt::prove(self, plan, &certified, &brief, &mut Vec::new());
            if !is_undecided(&outcome) {
                return outcome;
            }
        }
        let outcome = attempt::prove(self, plan, lemmas, budget, notes);
        let is_stuck = outcome
            .as_ref()
            .is_err_and(|report| report.verdict == Verdict::Indeterminate);
        if !is_stuck || lemmas.preferred().is_empty() || !prover.counterparts.is_empty() {
            return outcome;
        }
        match attempt::prove(self, plan, &Lemmas::default(), budget, &mut Vec::new()) {
            Err(second) if second.verdict != Verdict::Refuted => outcome,
            again => again,
        }
    }
}
