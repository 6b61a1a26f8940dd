//! The loop between the SAT solver and arithmetic.

use super::advisor::{Mode, WordAdvisor, is_type_test};
use super::algebra::claim::Stop;
use super::algebra::effort::Effort;
use super::bits;
use super::choices::{Choice, choices};
use super::emit::Emitter;
use super::limits::Limit;
use super::model::Model;
use super::scribe::{Scribe, law_on};
use super::theory::{Approach, Choices, Tactic, Theory, Values};
use crate::plan::Plan;
use glassbox_backends::sat::{Oracle, Verdict};
use glassbox_kernel::{
    Advice, Budget, Coverage, Execution, Fact, Graph, Halt, Id, Interpreter, Lit, Map, Object,
    Operand, Primitive, Rule, Shape, Statement, Uncovered, Value, evaluate,
};
use std::collections::VecDeque;
use std::time::Duration;

/// Each tactic gets this many steps at first, and then three times as many in turn.
const FIRST_STEPS: usize = 24;
/// Until there have been more models, each is refuted on its own path, which is cheaper than on all.
const FEW_PATHS: usize = 5;
/// The solver's effort on one question.
const CONFLICTS: u64 = 20_000;
const VACUITY_EFFORT: u64 = 500_000;
/// The time to evaluate a guess, which may not end.
pub const GUESS_TIME: Duration = Duration::from_millis(200);

/// How a search ends.
#[derive(Debug, PartialEq)]
pub enum Finding {
    /// The facts leave no model.
    Closed,
    /// Values were accepted.
    Accepted(Vec<Value>),
    /// The solver cannot tell whether the facts leave a model.
    Hard,
    /// A model is left that arithmetic does not refute.
    Open,
}

pub struct WordSearch<'a> {
    statement: &'a Statement,
    scribe: Scribe<'a>,
    execution: Execution,
    pub coverage: Coverage,
    choices: Map<Id, Choice>,
    unknowns: usize,
    /// How many objects the statement made.
    executed: usize,
    /// Once integers have been tied to their bits, the comparisons that arithmetic is told the truth of.
    watched: Option<Vec<Lit>>,
    oracle: Oracle,
    /// How many models have been looked at.
    models: usize,
    /// Summaries are tried first for as long as this is positive.
    trust_in_summaries: i32,
    /// The latest to succeed first.
    tactics: [Tactic; 2],
}

/// The same shape with an unknown for each integer. Notes for each unknown whether it is one of those.
fn relaxed(shape: &Shape, integers: &mut Vec<bool>) -> Shape {
    let mut both = |parts: &[Shape; 2]| Box::new(parts.each_ref().map(|it| relaxed(it, integers)));
    match shape {
        Shape::Cons(parts) => Shape::Cons(both(parts)),
        Shape::Either(sides) => Shape::Either(both(sides)),
        Shape::Integers(_) | Shape::Anything => {
            integers.push(*shape != Shape::Anything);
            Shape::Anything
        }
        Shape::Constant(_) | Shape::Boolean => shape.clone(),
    }
}

impl<'a> WordSearch<'a> {
    /// Executes the statement, and then each lemma on the same variables; but one that a function terminates keeps that
    /// closed. [`Halt::Size`] says that the statement is not about words.
    pub fn new(
        statement: &'a Statement,
        lemmas: &'a [Statement],
        plan: &Plan,
        effort: &'a Effort<'a>,
    ) -> Result<WordSearch<'a>, Halt> {
        let mut integers = Vec::new();
        let shapes = Vec::from_iter(plan.shapes.iter().map(|it| relaxed(it, &mut integers)));
        let coverage = cover(statement, plan, &shapes, effort)?;
        let unknowns = integers.len();
        let mut advisor = WordAdvisor::new(statement, integers, effort.budget);
        let mut cited = Vec::new();
        for (rule, lemma) in (0..).map(Rule::Lemma).zip(lemmas) {
            match lemma.terminating_function() {
                Some(function) => _ = advisor.closed.insert(function.clone(), rule),
                None => cited.push(rule),
            }
        }
        advisor.is_citing = !cited.is_empty();
        let mut executor = Interpreter::new(advisor, lemmas, &statement.packages, effort.budget);
        let execution = executor.execute_without_facts(statement, &shapes)?;
        let mut scribe = Scribe::new(executor, effort);
        for rule in cited {
            let operands = execution.variables.iter().copied().map(Operand::Object);
            scribe.state_in(Mode::Statement, Fact::Instance(rule, operands.collect()))?;
        }
        if scribe.executor.advisor.has_given_up() {
            return Err(Halt::Size);
        }
        let mut search = WordSearch {
            statement,
            choices: choices(scribe.objects()),
            executed: scribe.objects().count(),
            watched: None,
            scribe,
            execution,
            coverage,
            unknowns,
            oracle: Oracle::new(),
            models: 0,
            trust_in_summaries: 3,
            tactics: [Tactic::Orders, Tactic::Bounds],
        };
        search.state_types()?;
        Ok(search)
    }

    /// Settles each test of an integer's type, and each comparison of one with something else.
    fn state_types(&mut self) -> Result<(), Halt> {
        let scribe = &mut self.scribe;
        for id in (0..scribe.objects().count() as u32).map(Id) {
            let Some((primitive, mut arguments)) = scribe.application(id) else {
                continue;
            };
            arguments.sort_by_key(|&it| scribe.objects()[it].is_typed());
            let (subject, other) = (arguments[0], arguments[arguments.len() - 1]);
            let is_foreign = primitive == Primitive::Equal
                && scribe.objects()[other].is_typed()
                && !scribe.is_integer(other);
            if !scribe.is_integer(subject) || !(is_type_test(primitive) || is_foreign) {
                continue;
            }
            scribe.show_integer(subject)?;
            if primitive != Primitive::Integerp {
                scribe.state(law_on("types-are-disjoint", &[subject]))?;
            }
            let test = Object::Apply(Primitive::Integerp, vec![subject]);
            if is_foreign && let Some(test) = scribe.objects().find(&test) {
                scribe.state(law_on("equal-commutes", &arguments))?;
                scribe.congruent(Mode::Fact, test, &[other])?;
            }
        }
        Ok(())
    }

    /// Tries to show that the hypothesis implies the conclusion. `accepts` says whether values are a counterexample.
    pub fn prove(&mut self, accepts: &dyn Fn(&[Value]) -> bool) -> Result<Finding, Halt> {
        self.rule_out(self.execution.violation, accepts)
    }

    /// Whether nothing meets the hypothesis, if a short search tells.
    pub fn is_vacuous(&mut self) -> Option<bool> {
        let (statement, effort) = (self.statement, self.scribe.effort);
        effort.renew(VACUITY_EFFORT);
        match self.rule_out(Lit::TRUE, &|values| meets(statement, values, effort.budget)) {
            Ok(Finding::Closed) => Some(true),
            Ok(Finding::Accepted(_)) => Some(false),
            _ => None,
        }
    }

    /// Whether the hypothesis is shown to imply a limit.
    pub fn shows(&mut self, limit: &Limit) -> Result<bool, Halt> {
        let value = self.scribe.constant(limit.value.clone())?;
        let sides = [self.execution.variables[limit.variable], value];
        let Some((_, below)) = self.scribe.test(Primitive::Less, sides)? else {
            return Ok(false);
        };
        let statement = self.statement;
        let budget = self.scribe.effort.budget;
        let breaks = |values: &[Value]| {
            let value = values[limit.variable].as_integer();
            value.is_some_and(|value| (*value < limit.value) != limit.is_below)
                && meets(statement, values, budget)
        };
        Ok(self.rule_out(below.is(!limit.is_below), &breaks)? == Finding::Closed)
    }

    /// The goal as the checker will build it if no more facts are stated: the graph, the assumption and the violation.
    pub fn goal(&self) -> (Graph, Lit, Lit) {
        let mut graph = self.scribe.objects().graph().clone();
        let assumption = graph.and(self.execution.assumption, self.scribe.executor.facts());
        (graph, assumption, self.execution.violation)
    }

    pub fn advice(&self) -> Vec<(u64, Advice)> {
        self.scribe.executor.advisor.record.clone()
    }

    fn rule_out(
        &mut self,
        literal: Lit,
        accepts: &dyn Fn(&[Value]) -> bool,
    ) -> Result<Finding, Halt> {
        loop {
            let facts = self.scribe.executor.facts();
            let literals = [self.execution.assumption, literal, facts];
            let objects = self.scribe.objects();
            let effort = self.scribe.effort;
            effort.spend(objects.graph().gates().len() + objects.count())?;
            let model =
                match self
                    .oracle
                    .satisfy(objects.graph(), &literals, CONFLICTS, effort.budget)
                {
                    Verdict::Satisfiable(assignment) => Model::new(objects, &assignment),
                    Verdict::Unsatisfiable => return Ok(Finding::Closed),
                    Verdict::Unknown => return Ok(Finding::Hard),
                };

            let mut accepted = None;
            let (variables, unknowns) = (self.execution.variables.clone(), self.unknowns);
            let mut offer = |scribe: &Scribe, values: &Values| {
                if accepted.is_none() {
                    let values = values_of(scribe, &variables, unknowns, &model, values);
                    accepted = values.filter(|values| accepts(values));
                }
                accepted.is_some()
            };
            let has_stated = self.refute(&model, &literals[..2], &mut offer)?;
            if let Some(values) = accepted {
                return Ok(Finding::Accepted(values));
            }
            if !has_stated || self.scribe.executor.facts() == facts {
                return Ok(Finding::Open);
            }
        }
    }

    /// States facts that the model breaks, or that tie integers to their bits. Says whether it has.
    fn refute(
        &mut self,
        model: &Model,
        literals: &[Lit],
        offer: &mut dyn FnMut(&Scribe, &Values) -> bool,
    ) -> Result<bool, Halt> {
        let literals = [literals, self.watched.as_deref().unwrap_or_default()].concat();
        let mut approaches = VecDeque::new();
        let (view, steps) = (Choices::Resolved, FIRST_STEPS);
        self.models += 1;
        if self.models > FEW_PATHS && self.trust_in_summaries > 0 && !self.choices.is_empty() {
            approaches.push_back(Approach {
                view: Choices::Summarized,
                tactic: self.tactics[0],
                steps,
            });
        }
        approaches.extend(self.tactics.map(|tactic| Approach {
            view,
            tactic,
            steps,
        }));
        let mut has_bitwise = false;
        while let Some(approach) = approaches.pop_front() {
            let mut theory = Theory::new(&mut self.scribe, model, &self.choices, approach, offer);
            let ended = theory.assume(&literals).and_then(|()| theory.refute());
            has_bitwise = theory.has_bitwise;
            if approach.view == Choices::Summarized {
                self.trust_in_summaries += if ended.is_err() { 1 } else { -1 };
            } else if !theory.is_nonlinear || (has_bitwise && self.watched.is_none()) {
                approaches.clear();
            } else if theory.approach.steps == 0 {
                let steps = approach.steps * 3;
                approaches.push_back(Approach { steps, ..approach });
            }
            if let Err(stop) = ended {
                self.tactics
                    .sort_by_key(|&tactic| tactic != approach.tactic);
                return self.state(stop).map(|()| true);
            }
            if offer(&self.scribe, &Values::default()) {
                return Ok(false);
            }
        }
        if !has_bitwise || self.watched.is_some() {
            return Ok(false);
        }

        let approach = Approach {
            view: Choices::Summarized,
            tactic: Tactic::Bounds,
            steps,
        };
        let mut theory = Theory::new(&mut self.scribe, model, &self.choices, approach, offer);
        let prepared = theory.assume(&literals).and_then(|()| theory.saturate());
        match prepared.and_then(|()| bits::tie(&mut theory, &self.choices, self.executed)) {
            Ok(watched) => self.watched = Some(watched),
            Err(stop) => self.state(stop)?,
        }
        Ok(true)
    }

    fn state(&mut self, stop: Stop) -> Result<(), Halt> {
        match stop {
            Stop::Absurd(absurd) => Emitter::new(&mut self.scribe).refute(&absurd),
            Stop::Halted(halt) => Err(halt),
        }
    }
}

/// Only the variables that have a structure need a step. If one rests on another's bounds, the plan's steps come first.
fn cover(
    statement: &Statement,
    plan: &Plan,
    shapes: &[Shape],
    effort: &Effort,
) -> Result<Coverage, Halt> {
    let steps = (0..).zip(shapes.iter().cloned());
    let (plain, structured): (Vec<_>, Vec<_>) = steps.partition(|(_, it)| *it == Shape::Anything);
    let after_the_plan = [&plan.coverage.steps[..], &structured, &plain].concat();
    for steps in [structured, after_the_plan] {
        let fuel = plan.coverage.fuel;
        let coverage = Coverage { steps, fuel };
        match coverage.check(statement, effort.budget) {
            Ok(_) => return Ok(coverage),
            Err(Uncovered::Halted(halt)) => return Err(halt),
            Err(_) => {}
        }
    }
    Err(Halt::Size)
}

/// Whether values meet the hypothesis.
fn meets(statement: &Statement, values: &[Value], budget: &Budget) -> bool {
    let brief = budget.part(Some(GUESS_TIME), None);
    let value = evaluate(&statement.hypothesis, values, &statement.packages, &brief);
    value.is_ok_and(|value| !value.is_nil())
}

/// The value of each variable. An unknown that arithmetic says nothing of is 0.
fn values_of(
    scribe: &Scribe,
    variables: &[Id],
    unknowns: usize,
    model: &Model,
    values: &Values,
) -> Option<Vec<Value>> {
    let objects = scribe.objects();
    let mut unknowns = vec![Value::integer(0); unknowns];
    for (&id, value) in values {
        if let Object::Unknown(number) = objects[id] {
            unknowns[number as usize] = Value::Integer(value.clone());
        }
    }
    let value = |&id: &Id| {
        objects
            .value(id, &|literal| model.holds(literal), &unknowns)
            .ok()
    };
    variables.iter().map(value).collect()
}
