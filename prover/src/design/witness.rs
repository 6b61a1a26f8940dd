//! Reports a run that refutes an assertion or reaches a cover, once evaluation has confirmed it.

use super::Design;
use super::statement::Subject;
use super::table::{Table, unit};
use crate::{Counterexample, Report, Verdict};
use glassbox_circuits::model::Goal;
use glassbox_kernel::{Budget, Lit, Set};
use glassbox_reachability::{Cone, Trace};
use std::collections::BTreeMap;
use std::sync::Arc;

/// How many sources of an `x` are tried as the cause, each by two more runs.
const UNKNOWNS_TRIED: usize = 16;

pub(super) fn report(
    design: &Design,
    goal: Goal,
    subject: &Subject,
    trace: &Trace,
    is_shortest: bool,
    budget: &Budget,
) -> Report {
    let concrete = subject.values(trace);
    match subject.is_false_of(&concrete, budget) {
        Ok(true) => {}
        Ok(false) => {
            let message = "evaluation does not confirm the trace that was found, which is a bug";
            return Report::new(Verdict::Error, message);
        }
        Err(halt) => return Report::halted(halt, " while a trace was being confirmed"),
    }
    let table = Table::new(design, goal.target, trace);
    let event = if goal.is_cover { "is reached" } else { "fails" };
    let unit = unit(&table.timing);
    let mut message = format!("it {event} in {unit} {}", table.cycles - 1);
    if !is_shortest {
        message += ", and maybe sooner in another run";
    }
    if let Some(unknown) = decisive_unknown(design, goal.target, trace) {
        message += &format!(
            "\nthis run rests on a value that may be anything: {}",
            unknown.trim_end_matches(',')
        );
    }
    message += &format!("\n{table}");

    let mut report = Report::new(Verdict::Reached, message.trim_end());
    if !goal.is_cover {
        report.verdict = Verdict::Refuted;
        report.counterexamples.push(Counterexample {
            values: table.assignment(),
            explanation: report.message.clone(),
            concrete,
            activity: Default::default(),
        });
    }
    report.trace = Some(Arc::new(table));
    report
}

/// The description of an `x` without which, as all zeros or all ones, the run does not end in the target.
fn decisive_unknown<'a>(design: &'a Design, target: Lit, trace: &Trace) -> Option<&'a str> {
    let system = &design.system;
    let in_cone = Cone::members(system, &[target]);
    let mut sources = BTreeMap::<&str, Set<Lit>>::default();
    for unknown in &design.model.unknowns {
        // One with no description is free by the design's own word.
        if in_cone[unknown.literal.node()] && !unknown.description.is_empty() {
            sources
                .entry(&unknown.description)
                .or_default()
                .insert(unknown.literal);
        }
    }
    for (description, literals) in sources.into_iter().take(UNKNOWNS_TRIED) {
        for other_value in [false, true] {
            let mut other = trace.clone();
            for cycle in &mut other.inputs {
                let values = cycle.iter_mut().zip(&system.inputs);
                for (value, _) in values.filter(|(_, input)| literals.contains(input)) {
                    *value = other_value;
                }
            }
            if system.watch(&other, &[target]).last() == Some(&vec![false]) {
                return Some(description);
            }
        }
    }
    None
}
