//! Says what a binding leaves out: a value where one can be found, and else a class.

use super::counterexample::{printed, simulate, values_under};
use super::{bindings, explain, sample};
use crate::{Report, Verdict};
use glassbox_backends::sat;
use glassbox_kernel::{
    BigInt, Budget, Class, Interpreter, Shape, Statement, Symbol, Value, evaluate, kind,
};
use glassbox_symbolic::{Gap, Guide, Steering, abbreviated, atoms_of, shapes};
use std::time::Duration;

const SEARCH_TIME: Duration = Duration::from_secs(2);
const SEARCH_CONFLICTS: u64 = 20_000;
/// An unbounded interval is searched for this many more bits than its bound has, the nearest first.
const EXTRA_BITS: [usize; 3] = [2, 64, 1024];
const MAX_CONSTANTS: usize = 32;

pub(super) fn how_to_bound(variable: &Symbol) -> String {
    format!(
        "nothing was found to bound {variable}: if it is finite, say so in the hypothesis, as in (unsigned-byte-p 8 {variable})"
    )
}

pub(super) fn report(
    statement: &Statement,
    given: &[Option<Shape>],
    gap: &Gap,
    budget: &Budget,
) -> Box<Report> {
    let variable = &statement.variables[gap.variable];
    let budget = budget.part(Some(SEARCH_TIME), None);
    let found = EXTRA_BITS
        .into_iter()
        .find_map(|extra| find_value(statement, given, gap, extra, &budget));
    let fault = match found {
        Some(values) => {
            let values = explain::assignment(&printed(&statement.variables, &values));
            format!("the binding of {variable} is too narrow: the hypothesis holds where {values}")
        }
        None => format!(
            "the hypothesis was not shown to be false where {variable} is {}",
            describe(&gap.class, 4)
        ),
    };
    let needed = &gap.shapes[gap.variable];
    let remedy = if shapes::is_finite(needed) {
        format!(
            "this binding would work, given indices of its own: ({variable} ,{})",
            abbreviated(&bindings::binding_form(needed, &mut 0), 2_000)
        )
    } else {
        how_to_bound(variable)
    };
    Box::new(Report::new(
        Verdict::Uncovered,
        format_args!("{fault}\n{remedy}"),
    ))
}

/// Executes the hypothesis on a finite part of the class, and asks the solver for values outside the binding.
fn find_value(
    statement: &Statement,
    given: &[Option<Shape>],
    gap: &Gap,
    extra: usize,
    budget: &Budget,
) -> Option<Vec<Value>> {
    let named = atoms_of(&statement.hypothesis)
        .into_iter()
        .filter(|atom| atom.as_integer().is_none())
        .take(MAX_CONSTANTS);
    let constants: Vec<Value> = sample::assorted().into_iter().chain(named).collect();
    let outside = finite_part(&gap.class, extra, &constants, 0)?;
    let shape = |(slot, known): (usize, &Shape)| match known {
        _ if slot == gap.variable => Some(outside.clone()),
        _ if shapes::is_finite(known) => Some(known.clone()),
        // It may have to leave its own binding together with the variable in question.
        _ => {
            let own = given[slot].clone().filter(shapes::is_finite);
            shapes::any_of(
                own.into_iter()
                    .chain(finite_part(&Class::of_shape(known), extra, &constants, 0))
                    .chain([outside.clone()])
                    .collect(),
            )
        }
    };
    let search_shapes: Vec<Shape> = gap
        .shapes
        .iter()
        .enumerate()
        .map(shape)
        .collect::<Option<_>>()?;
    let mut search = statement.clone();
    search.conclusion = shapes::membership(given[gap.variable].as_ref()?, gap.variable);
    let mut executor = Interpreter::new(
        Guide::new(&search, Steering::default(), budget),
        &[],
        &search.packages,
        budget,
    );
    let execution = executor.execute(&search, &search_shapes).ok()?;
    let (guide, objects) = executor.parts();
    let wanted = [
        execution.hypothesis.holds,
        !execution.hypothesis.stuck,
        !execution.conclusion.holds,
    ];
    let sat::Verdict::Satisfiable(assignment) =
        guide.satisfy(objects.graph(), &wanted, SEARCH_CONFLICTS)
    else {
        return None;
    };
    let values = values_under(
        objects,
        &execution.variables,
        &simulate(objects.graph(), &assignment),
        &[],
    )
    .ok()?;
    let is_nil = |term| {
        evaluate(term, &values, &search.packages, budget)
            .ok()
            .map(|value| value.is_nil())
    };
    (!is_nil(&search.hypothesis)? && is_nil(&search.conclusion)?).then_some(values)
}

/// A finite shape with some of the class's values. `unknown_depth` counts conses of which the class says nothing.
fn finite_part(
    class: &Class,
    extra: usize,
    constants: &[Value],
    unknown_depth: usize,
) -> Option<Shape> {
    if let Some(only) = &class.only {
        return Some(Shape::Constant(only.clone()));
    }
    let members = constants
        .iter()
        .filter(|&value| class.contains(value, &mut 16) && value.as_integer().is_none());
    let mut choices: Vec<Shape> = members.cloned().map(Shape::Constant).collect();
    if class.may_be(kind::INTEGER) {
        let (low, high) = class.bounds.clone();
        let reach = BigInt::from(1)
            << (low.iter().chain(&high).map(BigInt::bits).max().unwrap_or(0) as usize + extra);
        choices.push(shapes::integers(
            low.unwrap_or(-&reach),
            high.unwrap_or(reach - 1),
        ));
    }
    let unknown_depth = unknown_depth + usize::from(class.kinds != kind::CONS);
    if class.may_be(kind::CONS) && unknown_depth < 4 {
        let [car, cdr] =
            [0, 1].map(|side| finite_part(&class.part(side), extra, constants, unknown_depth));
        choices.extend(car.zip(cdr).map(|(car, cdr)| shapes::cons(car, cdr)));
    }
    shapes::any_of(choices)
}

/// A class that [`Class::minus`] gave, in words.
fn describe(class: &Class, depth: usize) -> String {
    if let Some(only) = &class.only {
        return abbreviated(only, 100);
    }
    let excepted: Vec<String> = class
        .except
        .iter()
        .take(6)
        .map(|value| abbreviated(value, 40))
        .collect();
    let other_than = if excepted.is_empty() {
        String::new()
    } else {
        format!(" other than {}", excepted.join(", "))
    };
    match (class.kinds, &class.bounds) {
        (kind::INTEGER, (Some(low), Some(high))) => format!("an integer from {low} to {high}"),
        (kind::INTEGER, (Some(low), None)) => format!("an integer from {low} up"),
        (kind::INTEGER, (None, Some(high))) => format!("an integer up to {high}"),
        (kind::INTEGER, (None, None)) => "an integer".into(),
        (kind::RATIO, _) => format!("a fraction{other_than}"),
        (kind::COMPLEX, _) => format!("a complex number{other_than}"),
        (kind::CHARACTER, _) => format!("a character{other_than}"),
        (kind::STRING, _) => format!("a string{other_than}"),
        (kind::SYMBOL, _) => format!("a symbol{other_than}"),
        (kind::FOREIGN, _) => "an atom of no known type".into(),
        (kind::CONS, _) if depth == 0 => "a cons".into(),
        (kind::CONS, _) => {
            format!(
                "a cons of ({}) and ({})",
                describe(&class.part(0), depth - 1),
                describe(&class.part(1), depth - 1)
            )
        }
        (kinds, _) if kinds == kind::T | kind::NIL => "a Boolean".into(),
        _ => "anything".into(),
    }
}
