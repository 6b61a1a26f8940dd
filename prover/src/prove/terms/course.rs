//! Which searches are made for a statement, in which order, and what is proved on the side.

use super::super::certify::Proof;
use super::super::counterexample::confirm;
use super::super::explain;
use super::super::lemmas::{Entry, Lemmas, Offer, Role, refusal};
use super::super::task::{Step, end};
use super::pass::{Outcome, Pass, theory_of};
use super::stubs;
use crate::keeper::Wanted;
use crate::run::Run;
use crate::store::Bundle;
use crate::{Counterexample, Report, Verdict};
use glassbox_certs::Address;
use glassbox_frontend as frontend;
use glassbox_kernel::{Budget, Coverage, Equation, Function, Halt, Rule, Set, Shape, Statement};
use glassbox_symbolic::{
    Effort, Guess, Plan, Reach, Recursion, is_recursive, plan_coverage, shapes::is_finite,
};
use std::time::Duration;

/// First each way is tried with little reach, since most proofs need little.
const REACHES: [Reach; 2] = [
    Reach {
        generations: 2,
        facts: 400,
    },
    Reach {
        generations: 5,
        facts: 20_000,
    },
];
/// One search of little reach must not take the time of the others.
const SHORT_SEARCH_TIME: Duration = Duration::from_millis(400);
/// Induction is tried on at most this many variables.
const MAX_INDUCTIONS: usize = 3;
/// The time to evaluate a guess, which may not end.
const GUESS_TIME: Duration = Duration::from_millis(200);
/// The time to prove something on the side: that a function terminates, a rule of another book, or a constraint.
const SIDE_TIME: Duration = Duration::from_secs(1);
/// With each choice of lemmas, constraints are checked on at most this many guesses.
const MAX_CHECKED_TABLES: usize = 9;

/// The lemmas of a theory, after those that the theorem has already.
pub(in crate::prove) fn lemmas_of(
    run: &Run,
    index: usize,
    goal: &Statement,
    theory: &frontend::Theory,
    mut lemmas: Lemmas,
    notes: &mut Vec<String>,
) -> Lemmas {
    for lemma in &theory.lemmas {
        let earlier = lemma.theorem.filter(|&at| at < index);
        let mut report = earlier.map(|at| run.report(at).clone());
        let role = match &lemma.role {
            frontend::Role::Rule(syntax) if Equation::new(&lemma.statement).is_some() => {
                Role::Rewrite(syntax.clone())
            }
            _ => Role::Fact,
        };
        let is_rule = matches!(lemma.role, frontend::Role::Rule(_));
        if is_rule && earlier.is_none() {
            report = prove_aside(run, &lemma.name, &lemma.statement);
        }
        let is_certified = report.as_ref().is_some_and(|it| it.certificate.is_some());
        if lemma.role == frontend::Role::Theorem && !is_certified {
            continue;
        }
        let offer = Offer {
            name: &lemma.name,
            statement: &lemma.statement,
            role,
            report: report.as_ref(),
        };
        if let Err(reason) = lemmas.add(run, goal, offer)
            && is_rule
        {
            notes.push(refusal(&lemma.name, &reason));
        }
    }
    add_terminations(&mut lemmas, goal, theory);
    lemmas
}

fn functions_of(statement: &Statement) -> impl Iterator<Item = Function> {
    let cliques = statement.cliques().into_iter();
    cliques.flat_map(|clique| (0..).map_while(|index| clique.function(index)))
}

/// Offers, for each function that may stay unopened, the lemma that it terminates.
fn add_terminations(lemmas: &mut Lemmas, goal: &Statement, theory: &frontend::Theory) {
    let statements = [goal].into_iter().chain(&lemmas.statements);
    let mut functions: Vec<Function> = statements.flat_map(functions_of).collect();
    functions.extend(
        theory
            .induction
            .iter()
            .map(|(function, _)| function.clone()),
    );
    let mut seen = Set::default();
    for function in functions {
        let may_stay = is_recursive(&function)
            || function.definition().is_stub()
            || theory.uninterpreted.contains(&function);
        if may_stay
            && seen.insert(function.clone())
            && let Ok(statement) = Statement::termination_of(&function, goal.packages.clone())
        {
            let name = format!("{} terminates", function.definition().name);
            let entry = Entry {
                role: Role::Termination(function),
                certificate: None,
                assumes: Vec::new(),
            };
            lemmas.push(&name, &statement, entry);
        }
    }
}

/// Adds the lemma that a function terminates, for each recursive one of a statement of which a short try proves it.
pub(in crate::prove) fn add_proved_terminations(run: &Run, goal: &Statement, lemmas: &mut Lemmas) {
    let mut offered = Lemmas::default();
    add_terminations(&mut offered, goal, &frontend::Theory::default());
    for (at, mut entry) in offered.entries.into_iter().enumerate() {
        let (name, statement) = (&offered.names[at], &offered.statements[at]);
        entry.certificate = prove_aside(run, name, statement).and_then(|report| report.certificate);
        if entry.certificate.is_some() {
            lemmas.push(name, statement, entry);
        }
    }
}

/// The certificate of a statement that is no theorem of the book, if a short try gives one that assumes nothing.
fn prove_aside(run: &Run, name: &str, statement: &Statement) -> Option<Report> {
    let mut bundle = Bundle::default();
    let address = bundle.add_statement(statement);
    let key = Address::of(format!("aside {name} {address}").as_bytes());
    let work = || {
        let budget = run
            .prover
            .interrupt
            .part(Some(run.prover.timeout), run.default_memory);
        let wanted = Wanted {
            key,
            statement: address,
            name,
            may_assume: &|_, _| false,
        };
        if !run.prover.fresh
            && let Ok(Some(report)) =
                run.keeper
                    .find(&wanted, &run.referee, &budget, &mut Vec::new())
        {
            return Some(report);
        }
        let (proof, lemmas) = proof_aside(run, statement, &budget)?;
        let certificate = proof.certificate(name, address, &lemmas, &mut bundle);
        run.keeper
            .store(key, bundle, &certificate, &run.referee, &budget)
            .ok()
    };
    run.once_aside(key, work)
}

fn proof_aside(run: &Run, statement: &Statement, budget: &Budget) -> Option<(Proof, Lemmas)> {
    let budget = budget.part(Some(SIDE_TIME), None);
    let theory = frontend::Theory::default();
    let mut lemmas = Lemmas::default();
    add_terminations(&mut lemmas, statement, &theory);
    let unbound = vec![None; statement.variables.len()];
    let plan = plan_coverage(statement, &unbound, Effort::Brief, &budget)
        .ok()?
        .ok()?;
    let goal = Goal {
        run,
        statement,
        plan: &plan,
        theory: &theory,
        may_assume: false,
        checks_vacuity: false,
    };
    goal.prove(&lemmas, &budget).ok()
}

/// A statement to be proved, with what the book says about how.
pub(in crate::prove) struct Goal<'a> {
    pub run: &'a Run<'a>,
    pub statement: &'a Statement,
    pub plan: &'a Plan,
    pub theory: &'a frontend::Theory,
    pub may_assume: bool,
    pub checks_vacuity: bool,
}

/// What the searches so far have left behind.
#[derive(Default)]
struct Findings {
    counterexample: Option<Counterexample>,
    /// A guess that refutes the statement, but whose tables were not shown to meet the constraints.
    unchecked: Option<Counterexample>,
    checked_tables: usize,
    /// Why the latest search failed.
    failure: Option<Box<Report>>,
}

/// How one search goes.
#[derive(Clone, Copy)]
struct Way {
    induction: Option<u32>,
    prefers_bits: bool,
    reach: Reach,
}

impl Goal<'_> {
    /// A proof, with its lemmas. One that assumes nothing is looked for first.
    pub fn prove(&self, lemmas: &Lemmas, budget: &Budget) -> Step<(Proof, Lemmas)> {
        let choices = match lemmas.without_assumptions() {
            Some(certified) if self.may_assume => vec![certified, lemmas.clone()],
            Some(certified) => vec![certified],
            None => vec![lemmas.clone()],
        };
        let mut findings = Findings::default();
        for reach in REACHES {
            for (number, lemmas) in choices.iter().enumerate() {
                let is_last = number + 1 == choices.len();
                findings.checked_tables = 0;
                let budget = budget.part((!is_last).then_some(SIDE_TIME), None);
                if let Some(proof) = self.try_ways(lemmas, reach, &mut findings, &budget)? {
                    return self.settle_terminations(proof, lemmas.clone());
                }
            }
        }
        if let Some(guess) = findings.unchecked {
            let message =
                "it is false for these values, but the table was not shown to meet the constraints";
            return end(
                Verdict::Indeterminate,
                format_args!("{message}:\n{}", guess.explanation.trim_end()),
            );
        }
        Err(findings.failure.unwrap_or_else(|| Halt::Time.into()))
    }

    /// First with no induction, and then with one on each variable that steers a recursion.
    fn try_ways(
        &self,
        lemmas: &Lemmas,
        reach: Reach,
        findings: &mut Findings,
        budget: &Budget,
    ) -> Step<Option<Proof>> {
        let way = |induction, prefers_bits| Way {
            induction,
            prefers_bits,
            reach,
        };
        let mut ways = vec![way(None, true)];
        let mut next = 0;
        while let Some(&current) = ways.get(next) {
            next += 1;
            let is_short = reach.generations == REACHES[0].generations;
            let own = budget.part(is_short.then_some(SHORT_SEARCH_TIME), None);
            match self.search(lemmas, current, findings, &own) {
                Ok(Outcome::Proved(proof)) => return Ok(Some(proof)),
                Ok(Outcome::Refuted) => return Err(refuted(findings.counterexample.take())),
                Ok(Outcome::Loops(report)) => return Err(report),
                Ok(Outcome::Open { case, steering }) => {
                    let is_first_induction = current.induction.is_some() && next == 2;
                    if next == 1 || is_first_induction {
                        findings.failure = Some(self.open(current, &case));
                    }
                    if next == 1 {
                        let variables = self.induction_variables(steering);
                        ways.extend(variables.iter().map(|&it| way(Some(it), true)));
                        ways.push(way(None, false));
                        ways.extend(variables.iter().map(|&it| way(Some(it), false)));
                    }
                }
                Err(report) if report.verdict != Verdict::Exhausted => return Err(report),
                Err(report) => {
                    // A case that is left says more than the end of the time does.
                    if findings.failure.is_none() || report.halt == Some(Halt::Cancelled) {
                        findings.failure = Some(report);
                    }
                }
            }
        }
        Ok(None)
    }

    fn induction_variables(&self, mut steering: Vec<u32>) -> Vec<u32> {
        let steering_in = |function: &Function, positions: &[usize]| -> Vec<u32> {
            let recursion = Recursion::of(function);
            let steers = positions
                .iter()
                .enumerate()
                .filter(|(formal, _)| recursion.steers(*formal));
            steers.map(|(_, position)| *position as u32).collect()
        };
        if let Some(function) = self.statement.terminating_function() {
            steering = steering_in(function, &Vec::from_iter(0..self.statement.variables.len()));
        } else if let Some((function, positions)) = &self.theory.induction {
            steering = steering_in(function, positions);
        }
        steering.truncate(MAX_INDUCTIONS);
        steering
    }

    fn open(&self, way: Way, case: &str) -> Box<Report> {
        let how = match way.induction {
            Some(position) => format!(
                "the induction on {} does not close",
                self.statement.variables[position as usize]
            ),
            None => "it does not follow from the definitions and the lemmas".into(),
        };
        let place = if case.is_empty() {
            ""
        } else {
            "\nin the case:"
        };
        Box::new(Report::new(
            Verdict::Indeterminate,
            format_args!("{how}{place}{case}"),
        ))
    }

    fn search(
        &self,
        lemmas: &Lemmas,
        way: Way,
        findings: &mut Findings,
        budget: &Budget,
    ) -> Step<Outcome> {
        let mut theory = theory_of(lemmas);
        theory.induction = way.induction;
        theory.prefers_bits = way.prefers_bits;
        theory
            .uninterpreted
            .extend(self.theory.uninterpreted.iter().cloned());
        let stubs = theory
            .termination
            .keys()
            .filter(|it| it.definition().is_stub());
        theory.uninterpreted.extend(stubs.cloned());
        // Nothing may rest on the termination of a function of its own clique, which may rest on it in turn.
        if let Some(function) = self.statement.terminating_function() {
            theory.is_termination = true;
            theory
                .termination
                .retain(|other, _| !std::sync::Arc::ptr_eq(other.clique(), function.clique()));
            theory.termination.insert(function.clone(), Rule::Itself);
        }
        // A variable of bits would steer its recursion to the end, and need no induction.
        let unbounded = Plan {
            coverage: Coverage::default(),
            shapes: vec![Shape::Anything; self.plan.shapes.len()],
        };
        let is_on_bits = way
            .induction
            .is_some_and(|position| is_finite(&self.plan.shapes[position as usize]));
        let pass = Pass {
            run: self.run,
            statement: self.statement,
            plan: if is_on_bits { &unbounded } else { self.plan },
            lemmas,
            theory,
            follows: self
                .theory
                .induction
                .as_ref()
                .filter(|_| way.induction.is_some()),
            reach: way.reach,
            checks_vacuity: self.checks_vacuity,
            budget,
        };
        pass.search(&mut |guess| self.is_counterexample(&guess, findings, budget))
    }

    fn is_counterexample(&self, guess: &Guess, findings: &mut Findings, budget: &Budget) -> bool {
        if self.statement.terminating_function().is_some() {
            return false;
        }
        let Some(statement) = stubs::with_tables(self.statement, &guess.tables) else {
            return false;
        };
        let Ok(Some(mut found)) = confirm(
            &statement,
            &guess.values,
            &budget.part(Some(GUESS_TIME), None),
        ) else {
            return false;
        };
        found.explanation += &stubs::describe(self.statement, &guess.tables);
        if self.meets_constraints(guess, findings, budget) {
            findings.counterexample = Some(found);
            return true;
        }
        findings.unchecked = Some(found);
        false
    }

    /// Whether each constraint on the functions with no body is proved of their tables.
    fn meets_constraints(&self, guess: &Guess, findings: &mut Findings, budget: &Budget) -> bool {
        if stubs::stubs_of(self.statement).is_empty() {
            return true;
        }
        findings.checked_tables += 1;
        if self.theory.has_unknown_constraints || findings.checked_tables > MAX_CHECKED_TABLES {
            return false;
        }
        let lemmas = self.theory.lemmas.iter().filter(|it| it.is_constraint);
        let mut constraints = lemmas.filter(|it| !stubs::stubs_of(&it.statement).is_empty());
        constraints.all(|constraint| {
            let tabulated = stubs::with_tables(&constraint.statement, &guess.tables);
            tabulated.is_some_and(|statement| proof_aside(self.run, &statement, budget).is_some())
        })
    }

    /// Proves that the functions terminate which the proof left unopened, or else assumes it.
    fn settle_terminations(&self, mut proof: Proof, mut lemmas: Lemmas) -> Step<(Proof, Lemmas)> {
        for at in proof.used_lemmas() {
            if !matches!(lemmas.entries[at].role, Role::Termination(_)) {
                continue;
            }
            let name = &lemmas.names[at];
            let report = prove_aside(self.run, name, &lemmas.statements[at]);
            if report.is_none() && !self.may_assume {
                return end(
                    Verdict::Indeterminate,
                    format_args!("it holds if {name}, which was not shown"),
                );
            }
            lemmas.entries[at].certificate = report.and_then(|report| report.certificate);
        }
        Ok((proof, lemmas))
    }
}

fn refuted(counterexample: Option<Counterexample>) -> Box<Report> {
    let counterexamples = Vec::from_iter(counterexample);
    let values = counterexamples
        .iter()
        .flat_map(|it| it.values.clone())
        .collect::<Vec<_>>();
    let message = format!("it is false where {}", explain::assignment(&values));
    Box::new(Report {
        counterexamples,
        ..Report::new(Verdict::Refuted, message)
    })
}
