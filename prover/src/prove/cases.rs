//! `def-gl-param-thm`. The cases only split the evidence, so the kernel needs nothing from them. It is here that a
//! missing case, or one whose bindings are too narrow, is found.

use super::counterexample::{printed, simulate, values_under};
use super::task::{Executor, Step, end};
use super::{bindings, explain, order, sample};
use crate::Verdict;
use glassbox_backends::{Case, sat};
use glassbox_frontend::Theorem;
use glassbox_kernel::{Budget, Execution, Halt, Lit};
use glassbox_symbolic::{Plan, shapes};

/// The cases for the engines, each with the order that its bindings give.
pub(super) fn split(
    theorem: &Theorem,
    plan: &Plan,
    executor: &mut Executor,
    execution: &Execution,
    budget: &Budget,
) -> Step<Vec<Case>> {
    let Some(given) = &theorem.cases else {
        return Ok(Vec::new());
    };
    let variables = &theorem.statement.variables;
    // Values that meet the hypothesis and these literals, in words.
    let example = |executor: &mut Executor, literals: &[Lit]| -> Step<Option<String>> {
        let (guide, objects) = executor.parts();
        let assignment = match guide.satisfy(
            objects.graph(),
            &[&[execution.assumption], literals].concat(),
            u64::MAX,
        ) {
            sat::Verdict::Satisfiable(assignment) => assignment,
            sat::Verdict::Unsatisfiable => return Ok(None),
            sat::Verdict::Unknown => return Err(budget.check().err().unwrap_or(Halt::Time).into()),
        };
        let unknowns = sample::Sampler::new(&theorem.statement).unknowns(&plan.shapes);
        let values = values_under(
            objects,
            &execution.variables,
            &simulate(objects.graph(), &assignment),
            &unknowns,
        )?;
        Ok(Some(explain::assignment(&printed(variables, &values))))
    };
    let mut cases = Vec::new();
    for case in given {
        let condition = executor.test(&case.condition, &execution.variables)?.holds;
        for (slot, narrower) in bindings::shapes(variables, &case.bindings)
            .iter()
            .enumerate()
        {
            let Some(narrower) = narrower else { continue };
            if shapes::is_within(&plan.shapes[slot], narrower, budget)? {
                continue;
            }
            let inside =
                executor.test(&shapes::membership(narrower, slot), &execution.variables)?;
            for outside in [inside.stuck, !inside.holds] {
                if let Some(values) = example(executor, &[condition, outside])? {
                    let (variable, label) = (&variables[slot], &case.label);
                    return end(
                        Verdict::Uncovered,
                        format_args!(
                            "the binding of {variable} in the case {label} leaves out {values}"
                        ),
                    );
                }
            }
        }
        let order = order::input_order(
            executor.objects().graph(),
            variables,
            &plan.shapes,
            &case.bindings,
        );
        cases.push(Case { condition, order });
    }
    match example(
        executor,
        &cases.iter().map(|case| !case.condition).collect::<Vec<_>>(),
    )? {
        Some(values) => end(Verdict::Uncovered, format_args!("no case covers {values}")),
        None => Ok(cases),
    }
}
