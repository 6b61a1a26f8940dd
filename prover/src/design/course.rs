//! The course of a design's properties. Each is first looked for in the store, and tried briefly on its own cone. Those
//! that are left then get the whole time, and the help of the others.

use super::certify::{Certifier, Failure, Proof};
use super::helpers::{self, Helpers, Standing};
use super::label::label;
use super::statement::Subject;
use super::table::unit;
use super::{Design, vacuity, witness};
use crate::keeper::{Keeper, Wanted};
use crate::{Progress, Prover, Report, Verdict};
use glassbox_checker::evidence::Referee;
use glassbox_circuits::model::Goal;
use glassbox_kernel::{Budget, Halt, Lit, Map};
use glassbox_reachability::{Effort, Engines, Help, Invariant, Outcome, Search, System, Trace};
use std::cell::OnceCell;
use std::time::{Duration, Instant};

/// A way that is only a guess gets one part in this many of the time.
const GUESS_SHARE: u32 = 3;

struct Course<'a> {
    prover: &'a Prover,
    design: &'a Design,
    /// The design's system, to which the gates of invariants are added.
    system: System,
    referee: &'a Referee,
    keeper: Keeper<'a>,
    helpers: Helpers,
    memory: Option<u64>,
    /// For literals that have been asked about, whether some run makes them true.
    reachable: Map<Lit, bool>,
    has_tried_together: bool,
}

/// A property under way.
struct Job<'a> {
    index: usize,
    name: &'a str,
    goal: Goal,
    subject: Subject,
    budget: Budget,
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    Alone,
    WithHelp,
}

/// Proves the properties at these positions of the design, and reports them in this order. Call it inside
/// [`glassbox_kernel::on_deep_stack`].
pub fn prove(
    prover: &Prover,
    design: &Design,
    selected: &[usize],
    progress: &mut dyn FnMut(Progress),
) {
    let referee = Referee::new(prover.jobs);
    let mut course = Course {
        prover,
        design,
        system: design.system.clone(),
        referee: &referee,
        keeper: Keeper::new(prover),
        helpers: Helpers::new(design),
        memory: prover.max_memory.or_else(crate::memory::default_limit),
        reachable: Map::default(),
        has_tried_together: false,
    };
    let mut reports: Vec<Option<Report>> = vec![None; selected.len()];
    let mut times = vec![Duration::ZERO; selected.len()];
    let mut reported = 0;
    for pass in [Pass::Alone, Pass::WithHelp] {
        for (at, &index) in selected.iter().enumerate() {
            if reports[at].is_some() {
                continue;
            }
            progress(Progress::Waiting(index));
            let start = Instant::now();
            reports[at] = course.attempt(index, pass, times[at]);
            times[at] += start.elapsed();
            while let Some(Some(report)) = reports.get(reported) {
                let index = selected[reported];
                let mut report = label(&design.model.properties[index], report.clone());
                report.seconds = times[reported].as_secs_f64();
                progress(Progress::Done(index, &report));
                reported += 1;
            }
        }
    }
}

fn searcher<'a>(prover: &Prover, effort: Effort, budget: &'a Budget) -> Search<'a> {
    Search {
        engines: Engines::ALL,
        effort,
        threads: prover.jobs,
        budget,
        rival: None,
    }
}

impl Course<'_> {
    /// With help, it always gives a report.
    fn attempt(&mut self, index: usize, pass: Pass, spent: Duration) -> Option<Report> {
        let property = &self.design.model.properties[index];
        let goal = match &property.goal {
            Ok(goal) => *goal,
            Err(cause) => return Some(Report::new(Verdict::Error, cause)),
        };
        let time = self.prover.timeout.saturating_sub(spent);
        let budget = self.prover.interrupt.part(Some(time), self.memory);
        if let Err(halt) = self.prover.interrupt.check() {
            return Some(Report::not_begun(halt));
        }
        let job = Job {
            index,
            name: &property.name,
            goal,
            subject: Subject::new(self.design, goal.target),
            budget,
        };
        let mut report = match pass {
            Pass::Alone => self.alone(&job)?,
            Pass::WithHelp => self.with_help(&job),
        };
        if report.verdict == Verdict::Proved
            && let Some(trigger) = goal.trigger
            && self.is_reachable(trigger, Effort::Brief, &job.budget) == Ok(false)
        {
            report.cautions.warnings.push(format!(
                "{}:{}: {} says nothing, since its left side or its condition never holds",
                property.file, property.line, property.name
            ));
        }
        Some(report)
    }

    fn search(&mut self, target: Lit, effort: Effort, help: &Help, budget: &Budget) -> Outcome {
        let search = searcher(self.prover, effort, budget);
        search.decide(&mut self.system, target, help)
    }

    /// No certificate backs a `false`, so it leads only to a warning or a failure.
    fn is_reachable(
        &mut self,
        literal: Lit,
        effort: Effort,
        budget: &Budget,
    ) -> Result<bool, Halt> {
        if literal == Lit::TRUE && self.system.constraint == Lit::TRUE {
            return Ok(true);
        }
        if let Some(&known) = self.reachable.get(&literal) {
            return Ok(known);
        }
        let answer = match self.search(literal, effort, &Help::default(), budget) {
            Outcome::Safe(_) => false,
            Outcome::Fails { .. } => true,
            Outcome::Open { halt, .. } => return Err(halt.unwrap_or(Halt::Time)),
        };
        self.reachable.insert(literal, answer);
        Ok(answer)
    }

    /// The report of a property that no run ever checks.
    fn vacuity(&mut self, job: &Job) -> Option<Report> {
        match self.is_reachable(job.goal.checked, Effort::Full, &job.budget) {
            Ok(true) => return None,
            Ok(false) => {}
            Err(halt) => return Some(Report::halted(halt, vacuity::SEARCH)),
        }
        // It may still fail before the first edge of a clock.
        let outcome = self.search(
            job.goal.target,
            Effort::Brief,
            &Help::default(),
            &job.budget,
        );
        if matches!(outcome, Outcome::Fails { .. }) {
            return Some(self.conclude(job, outcome));
        }
        Some(Report::new(Verdict::Vacuous, vacuity::NO_RUN))
    }

    fn alone(&mut self, job: &Job) -> Option<Report> {
        if let Some(report) = self.vacuity(job).or_else(|| self.stored(job)) {
            return Some(report);
        }
        if job.subject.safe.is_none() {
            return Some(self.one_cycle(job));
        }
        // With no other property, there is no help to wait for.
        if self.design.model.properties.len() == 1 {
            return None;
        }
        match self.search(
            job.goal.target,
            Effort::Brief,
            &Help::default(),
            &job.budget,
        ) {
            Outcome::Open { halt: None, .. } => None,
            outcome => Some(self.conclude(job, outcome)),
        }
    }

    fn with_help(&mut self, job: &Job) -> Report {
        let namesakes = self.design.model.namesakes.as_deref().unwrap_or_default();
        if !namesakes.is_empty() {
            let equal = self.all_equal(namesakes);
            if let Some(proof) = self.guess(job, equal, namesakes) {
                return self.keep(job, proof);
            }
        }
        if !self.has_tried_together {
            self.has_tried_together = true;
            self.together(&self.share_of(job));
        }
        if let Standing::Holds(invariant) = self.helpers.standings[job.index] {
            return self.certify(job, invariant);
        }

        let target = job.goal.target;
        let neighbours = self.helpers.around(self.design, job.index, target);
        let help = self.help(&neighbours, &job.budget);
        // A hard datapath may need only one step of induction, and the engines of any other theorem.
        let holds = !self.system.graph.and(self.system.constraint, target);
        let itself = Invariant { holds, depth: 1 };
        let itself = help.known.and(itself, &mut self.system.graph);
        let guessed = OnceCell::new();
        let rival = || {
            guessed
                .get_or_init(|| self.guess(job, itself, &[]))
                .is_some()
        };
        let mut search = searcher(self.prover, Effort::Full, &job.budget);
        search.rival = Some(&rival);
        let mut system = self.system.clone();
        let outcome = search.decide(&mut system, target, &help);
        self.system = system;
        let Some(Some(proof)) = guessed.into_inner() else {
            return self.conclude(job, outcome);
        };
        self.helpers.standings[job.index] = Standing::Holds(itself);
        self.keep(job, proof)
    }

    /// Looks for one invariant for all the assertions that are open. Many are written to be inductive only together.
    fn together(&mut self, budget: &Budget) {
        let assertions = helpers::assertions(self.design);
        loop {
            let mut open = assertions.clone();
            open.retain(|&(index, _)| self.helpers.standings[index] == Standing::Unknown);
            if open.len() < 2 {
                return;
            }
            let targets: Vec<Lit> = open.iter().map(|&(_, fails)| fails).collect();
            let mut any_fails = Lit::FALSE;
            for &fails in &targets {
                any_fails = self.system.graph.or(any_fails, fails);
            }
            let help = self.help(&assertions, budget);
            match self.search(any_fails, Effort::Full, &help, budget) {
                Outcome::Safe(invariant) => {
                    for (index, _) in open {
                        self.helpers.standings[index] = Standing::Holds(invariant);
                    }
                }
                Outcome::Fails { trace, .. } => {
                    let last = self
                        .system
                        .watch(&trace, &targets)
                        .pop()
                        .unwrap_or_default();
                    for ((index, _), _) in open.into_iter().zip(last).filter(|(_, fails)| *fails) {
                        self.helpers.standings[index] = Standing::Fails;
                    }
                }
                Outcome::Open { .. } => return,
            }
            if budget.check().is_err() {
                return;
            }
        }
    }

    /// What these assertions offer. The invariant of one that was found in the store is looked for briefly.
    fn help(&mut self, assertions: &[(usize, Lit)], budget: &Budget) -> Help {
        for &(other, fails) in assertions {
            if self.helpers.standings[other] == Standing::Stored {
                let outcome = self.search(fails, Effort::Brief, &Help::default(), budget);
                self.helpers.standings[other] = match outcome {
                    Outcome::Safe(invariant) => Standing::Holds(invariant),
                    _ => Standing::Unknown,
                };
            }
        }
        self.helpers.help(assertions, &mut self.system)
    }

    /// That the latches at each pair of positions are equal.
    fn all_equal(&mut self, pairs: &[[usize; 2]]) -> Invariant {
        let mut holds = Lit::TRUE;
        for pair in pairs {
            let [one, other] = pair.map(|at| self.system.latches[at].current);
            let differ = self.system.graph.xor(one, other);
            holds = self.system.graph.and(holds, !differ);
        }
        Invariant { holds, depth: 1 }
    }

    fn share_of(&self, job: &Job) -> Budget {
        job.budget
            .part(Some(self.prover.timeout / GUESS_SHARE), None)
    }

    /// The proof, if this turns out to be an invariant.
    fn guess(&self, job: &Job, invariant: Invariant, equal: &[[usize; 2]]) -> Option<Proof> {
        let share = self.share_of(job);
        let certifier = self.certifier(job, &share);
        certifier
            .all_cycles(&job.subject, &self.system, invariant, equal)
            .ok()
    }

    fn certifier<'b>(&'b self, job: &'b Job, budget: &'b Budget) -> Certifier<'b> {
        Certifier {
            prover: self.prover,
            referee: self.referee,
            budget,
            name: job.name,
            suits_sat: false,
            is_equivalence: self.design.model.namesakes.is_some(),
        }
    }

    /// For an invariant that a search has found.
    fn certify(&mut self, job: &Job, invariant: Invariant) -> Report {
        self.helpers.standings[job.index] = Standing::Holds(invariant);
        let mut certifier = self.certifier(job, &job.budget);
        certifier.suits_sat = true;
        match certifier.all_cycles(&job.subject, &self.system, invariant, &[]) {
            Ok(proof) => self.keep(job, proof),
            Err(failure) => failure.report(),
        }
    }

    /// The index knows a property by the address of its statement.
    fn keep(
        &self,
        job: &Job,
        Proof {
            bundle,
            certificate,
        }: Proof,
    ) -> Report {
        let key = certificate.statement;
        let kept = self
            .keeper
            .store(key, bundle, &certificate, self.referee, &job.budget);
        kept.unwrap_or_else(|failure| *failure)
    }

    fn stored(&mut self, job: &Job) -> Option<Report> {
        if self.prover.fresh || !self.prover.store.is_dir() {
            return None;
        }
        let statement = job.subject.encoded().1;
        let wanted = Wanted {
            key: statement,
            statement,
            name: job.name,
            may_assume: &|_, _| false,
        };
        let found = self
            .keeper
            .find(&wanted, self.referee, &job.budget, &mut Vec::new());
        let report = found.unwrap_or_else(|failure| Some(*failure))?;
        self.helpers.standings[job.index] = Standing::Stored;
        Some(report)
    }

    /// A property with no latch in its cone goes straight to the engines of any other theorem.
    fn one_cycle(&mut self, job: &Job) -> Report {
        match self.certifier(job, &job.budget).one_cycle(&job.subject) {
            Ok(proof) => {
                self.helpers.standings[job.index] = Standing::Apart;
                self.keep(job, proof)
            }
            Err(Failure::Satisfiable(inputs)) => {
                let trace = Trace {
                    start: Vec::new(),
                    inputs: vec![inputs],
                };
                let trace = job.subject.cone.widen(&trace, &self.system);
                self.conclude(
                    job,
                    Outcome::Fails {
                        trace,
                        is_shortest: true,
                    },
                )
            }
            Err(Failure::Halted(halt)) => Report::halted(halt, ""),
            Err(failure) => failure.report(),
        }
    }

    fn conclude(&mut self, job: &Job, outcome: Outcome) -> Report {
        match outcome {
            Outcome::Safe(invariant) => self.certify(job, invariant),
            Outcome::Fails { trace, is_shortest } => {
                self.helpers.standings[job.index] = Standing::Fails;
                // The search may have used all the time.
                let budget = self
                    .prover
                    .interrupt
                    .part(Some(self.prover.timeout), self.memory);
                witness::report(
                    self.design,
                    job.goal,
                    &job.subject,
                    &trace,
                    is_shortest,
                    &budget,
                )
            }
            Outcome::Open { cycles, halt } => {
                let finding = if job.goal.is_cover {
                    "it is not reached"
                } else {
                    "it holds"
                };
                let unit = unit(&self.design.model.timing);
                let depth = match cycles {
                    0 => format!("; not even the first {unit} was settled"),
                    1 => format!("; {finding} in the first {unit}"),
                    _ => format!("; {finding} in the first {cycles} {unit}s"),
                };
                Report::halted(halt.unwrap_or(Halt::Time), depth)
            }
        }
    }
}
