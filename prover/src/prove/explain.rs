//! Words for people about an execution.

use glassbox_checker::print::one_line;
use glassbox_frontend::{Body, Theorem};
use glassbox_kernel::Objects;
use glassbox_symbolic::{Cause, FunctionCost, Obstacle, Origin, StackEntry, abbreviated};
use std::io::Write;
use std::time::Duration;

/// How long BDDs are built to count their nodes for a profile.
pub(super) const PROFILE_TIME: Duration = Duration::from_secs(5);
const PROFILE_ROWS: usize = 40;

pub(super) fn trace_line(line: &str) {
    _ = writeln!(std::io::stderr(), "{}", one_line(&line, 4_096));
}

pub(super) fn assignment(values: &[(String, String)]) -> String {
    let pairs: Vec<String> = values
        .iter()
        .map(|(variable, value)| format!("{variable} = {}", abbreviated(value, 400)))
        .collect();
    if pairs.is_empty() {
        "it has no variables".into()
    } else {
        pairs.join(", ")
    }
}

/// A line for each call, each starting with a line break.
pub(super) fn stack(theorem: &Theorem, entries: &[StackEntry]) -> String {
    let mut text = String::new();
    for entry in entries {
        let body = match &entry.origin {
            Origin::Hypothesis => Some(Body::Hypothesis),
            Origin::Conclusion => Some(Body::Conclusion),
            Origin::Function(function) => Some(Body::Function(function)),
            Origin::Elsewhere => None,
        };
        text += &format!("\n  in {}", entry.call);
        if let Some(position) = body.and_then(|body| theorem.position(body, entry.node)) {
            text += &format!(" at {position}");
        }
    }
    text
}

pub(super) fn obstacle(theorem: &Theorem, lemma_names: &[String], obstacle: &Obstacle) -> String {
    let call = obstacle.stack.first().map_or("a call", |entry| &entry.call);
    let cause = match &obstacle.cause {
        Cause::Unsupported => format!("{call} could not be executed symbolically"),
        Cause::Endless => {
            format!("the recursion does not end: {call} calls itself on the same arguments")
        }
        Cause::TooWide => format!("{call} may shift left by 65,536 bits or more"),
        Cause::Lemma(lemma) => {
            format!("the lemma {} does not apply to {call}", lemma_names[*lemma])
        }
        Cause::Counterpart(name) => {
            format!(
                "the counterpart {name} is wrong about {call}, or its justification does not apply"
            )
        }
    };
    cause + &stack(theorem, &obstacle.stack)
}

pub(super) fn profile(costs: &[FunctionCost]) -> String {
    let rows = costs.iter().take(PROFILE_ROWS).map(|it| {
        format!(
            "\n{:>10} {:>10} {:>10}  {}",
            it.calls, it.gates, it.bdd_nodes, it.name
        )
    });
    format!(
        "{:>10} {:>10} {:>10}  function{}",
        "calls",
        "gates",
        "BDD nodes",
        rows.collect::<String>()
    )
}

pub(super) fn tables(objects: &Objects) -> String {
    let (nodes, inputs) = (objects.graph().gates().len(), objects.graph().inputs());
    format!(
        "hons-summary: {} symbolic objects, {} gates, {inputs} inputs",
        objects.count(),
        nodes - inputs - 1
    )
}
