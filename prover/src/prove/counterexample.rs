//! Confirms counterexamples by concrete evaluation.

use super::blame::failing_equal;
use super::explain;
use crate::ports::Activity;
use crate::{Counterexample, Report, Verdict};
use glassbox_frontend::Theorem;
use glassbox_kernel::{
    BigInt, Budget, Graph, Halt, Id, Lit, Objects, Statement, Symbol, Value, evaluate,
};
use glassbox_symbolic::abbreviated;
use std::time::Duration;

/// A value in JSON is whole up to this size, and one for people up to that.
const LONGEST_VALUE: usize = 1 << 24;
const LONGEST_SHOWN: usize = 600;
/// The time to search for the comparison that fails.
const SEARCH_TIME: Duration = Duration::from_secs(2);

/// The value of each literal under an assignment.
pub(super) fn simulate(graph: &Graph, assignment: &[bool]) -> impl Fn(Lit) -> bool + use<> {
    let inputs: Vec<u64> = (0..graph.inputs())
        .map(|input| u64::from(assignment.get(input) == Some(&true)))
        .collect();
    let nodes = graph.simulate(&inputs);
    move |literal| literal.word(&nodes) & 1 == 1
}

pub(super) fn values_under(
    objects: &Objects,
    variables: &[Id],
    holds: &dyn Fn(Lit) -> bool,
    unknowns: &[Value],
) -> Result<Vec<Value>, Halt> {
    variables
        .iter()
        .map(|&variable| objects.value(variable, holds, unknowns))
        .collect()
}

pub(super) fn printed(variables: &[Symbol], values: &[Value]) -> Vec<(String, String)> {
    variables
        .iter()
        .zip(values)
        .map(|(variable, value)| (variable.to_string(), abbreviated(value, LONGEST_VALUE)))
        .collect()
}

fn decimal_and_hex(value: &Value) -> String {
    let decimal = abbreviated(value, LONGEST_SHOWN);
    let Some(integer) = value.as_integer().filter(|integer| integer.bits() > 3) else {
        return decimal;
    };
    let sign = if *integer < BigInt::ZERO { "-" } else { "" };
    let hex = format_args!("#x{sign}{:X}", integer.magnitude());
    format!("{decimal} ({})", abbreviated(&hex, LONGEST_SHOWN))
}

/// A counterexample, if on these values the hypothesis holds and the conclusion does not.
pub(super) fn confirm(
    statement: &Statement,
    values: &[Value],
    budget: &Budget,
) -> Result<Option<Counterexample>, Halt> {
    let value_of = |term| evaluate(term, values, &statement.packages, budget);
    if value_of(&statement.hypothesis)?.is_nil() || !value_of(&statement.conclusion)?.is_nil() {
        return Ok(None);
    }
    let mut explanation = String::new();
    for (variable, value) in statement.variables.iter().zip(values) {
        explanation += &format!("{variable} = {}\n", decimal_and_hex(value));
    }
    let sides = failing_equal(statement, values, &budget.part(Some(SEARCH_TIME), None));
    for side in sides.iter().flatten() {
        let form = abbreviated(&side.form, 100);
        explanation += &format!("{form} is {}\n", decimal_and_hex(&side.value));
    }
    Ok(Some(Counterexample {
        values: printed(&statement.variables, values),
        explanation,
        concrete: values.to_vec(),
        activity: Default::default(),
    }))
}

/// The report of a theorem that these refute, of which there is at least one.
pub(super) fn refutation(
    theorem: &Theorem,
    mut counterexamples: Vec<Counterexample>,
    budget: &Budget,
) -> Box<Report> {
    for counterexample in &mut counterexamples {
        counterexample.activity = Activity::of(theorem, &counterexample.concrete, budget);
        counterexample.explanation += &counterexample.activity.describe();
    }
    let first = &counterexamples[0];
    let values = explain::assignment(&first.values);
    let message = format!("it is false where {values}\n{}", first.activity.describe());
    let report = Report::new(Verdict::Refuted, message.trim_end());
    Box::new(Report {
        counterexamples,
        ..report
    })
}
