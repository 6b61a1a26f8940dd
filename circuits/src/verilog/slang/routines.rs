//! Checks that a call of a task or a function does not depend on what earlier calls left behind.

use super::super::place::Place;
use super::super::scheduling::{Access, Schedule, Step};
use super::node::{Node, unsupported};
use super::steps::{REPORTS, Steps};
use super::symbols::Symbols;
use crate::error::Result;
use glassbox_kernel::{Map, Set};

/// Members whose calls the standard itself evaluates afresh, at elaboration, or that run only where they are called.
const NOT_RUN: [&str; 4] = ["Parameter", "EnumValue", "ElabSystemTask", "Subroutine"];

/// slang works out a call on constants even where it runs in simulation. It then starts each static variable anew, and
/// passes over system tasks. So no function that such a call reaches may depend on either.
pub(super) fn check_folded_calls(root: Node) -> Result<()> {
    let routines = routines(root);
    let mut entered = Set::default();
    let mut pending = vec![(root, false)];
    while let Some((node, is_in_folded)) = pending.pop() {
        if NOT_RUN.contains(&node.kind()) || node.flag("isUninstantiated") {
            continue;
        }
        let is_folded = is_in_folded || node.get("constant").is_some();
        pending.extend(node.children().map(|child| (child, is_folded)));

        let key = node.text("subroutine");
        if let Some(&routine) = routines.get(key)
            && entered.insert((key, is_folded))
        {
            if is_folded {
                check_foldable(routine, &routines)?;
            }
            pending.extend(routine.children().map(|child| (child, is_folded)));
        }
    }
    Ok(())
}

/// Each task and function, by its key.
fn routines(root: Node) -> Map<String, Node> {
    let mut found = Map::default();
    let mut pending = vec![root];
    while let Some(node) = pending.pop() {
        if node.kind() == "Subroutine" {
            found.insert(node.key(), node);
        }
        pending.extend(node.children());
    }
    found
}

fn check_foldable(routine: Node, routines: &Map<String, Node>) -> Result<()> {
    let place = routine.place().unwrap_or_default();
    if routine.has(&is_system_task_with_effect) {
        let what = format!("a system task in the function {}", routine.name());
        return Err(unsupported(place, what));
    }
    // Its calls share their variables.
    if routine.text("defaultLifetime") == "Static" && is_recursive(routine, routines) {
        let what = format!("{}, which is recursive and not automatic,", routine.name());
        return Err(unsupported(place, what));
    }
    check_no_memory(routine, place)
}

fn is_recursive(routine: Node, routines: &Map<String, Node>) -> bool {
    let mut called = Set::default();
    let mut pending = vec![routine];
    while let Some(node) = pending.pop() {
        pending.extend(node.children());
        let key = node.text("subroutine");
        if called.insert(key) {
            pending.extend(routines.get(key));
        }
    }
    called.contains(routine.key().as_str())
}

fn is_system_task_with_effect(node: Node) -> bool {
    let name = node.text("subroutine");
    name.starts_with('$') && node.text("type") == "void" && !REPORTS.contains(&name)
}

/// A static variable of a task or a function keeps its value from one call to the next, and Yosys starts it anew.
pub(super) fn check_no_memory(routine: Node, place: Place) -> Result<()> {
    let is_static = routine.text("defaultLifetime") == "Static";
    let name = routine.name();
    let mut schedule = Schedule::default();
    let mut symbols = Symbols::default();
    let mut result = None;
    let mut handed_back = Vec::new();
    let mut members: Vec<Node> = routine.list("members").collect();
    while let Some(member) = members.pop() {
        members.extend(member.list("members"));
        if member.text("direction") == "Ref" {
            return Err(unsupported(place, format!("the ref argument of {name}")));
        }
        let is_result = member.kind() == "Variable" && member.name() == name;
        let is_output = member.text("direction") == "Out";
        let keeps_value = match member.kind() {
            // Yosys starts a result with four states at x, which stands for any value.
            "Variable" if is_result => is_static && !has_four_states(member),
            "Variable" => member.text("lifetime") == "Static",
            _ => is_output && member.text("lifetime") == "Static",
        };
        if !keeps_value {
            continue;
        }
        let variable = schedule.variable(member.name());
        symbols.variables.insert(member.key(), variable);
        if is_result {
            result = Some(Access::whole(variable));
        }
        if is_result || is_output {
            handed_back.push(Step::Read(Access::whole(variable)));
        }
    }
    if symbols.variables.is_empty() {
        return Ok(());
    }
    let mut steps = Steps::new(&symbols, place);
    steps.is_strict = true;
    steps.result = result;
    steps.statement(routine.child("body"))?;
    steps.steps.extend(handed_back);
    let variables: Vec<_> = symbols.variables.values().copied().collect();
    match schedule.first_read_unwritten(&steps.steps, &variables) {
            None => Ok(()),
            Some(variable) => Err(place.fault(format!(
                "in {name}, {variable} may keep its value from the last call: give it one first, or make it automatic"
            ))),
        }
}

fn has_four_states(variable: Node) -> bool {
    let base = variable.text("type").split(['[', ' ']).next();
    matches!(base, Some("logic" | "reg" | "integer"))
}
