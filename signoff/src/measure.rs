//! Guesses a measure for a function that counts upwards. A certificate has none, and ACL2's own guess only counts down.
//! ACL2 proves or refuses the guess, so a wrong one does no harm.

use glassbox_checker::print::term_form;
use glassbox_kernel::{BigInt, Definition, Value};
use glassbox_prover::forms::{arguments, call, head, keyword};
use glassbox_prover::sugar::sweeten;

/// A larger body is left alone, which also bounds the recursion here.
const LARGEST_BODY: usize = 2_000;

/// The calls in a form from `term_form`, outermost first.
fn calls(form: &Value) -> Vec<Value> {
    let parts = match (head(form), &arguments(form)[..]) {
        _ if form.pair().is_none() => return Vec::new(),
        (b"QUOTE", _) => return Vec::new(),
        (b"LET*", [bindings, body]) => bindings
            .elements()
            .flat_map(arguments)
            .chain([body.clone()])
            .collect(),
        (_, parts) => parts.to_vec(),
    };
    [form.clone()]
        .into_iter()
        .chain(parts.iter().flat_map(calls))
        .collect()
}

/// Whether the form is the variable, perhaps coerced to a number.
fn is_counter(form: &Value, variable: &Value) -> bool {
    form == variable
        || (matches!(head(form), b"NFIX" | b"IFIX" | b"LNFIX")
            && arguments(form) == [variable.clone()])
}

fn is_increment(form: &Value, variable: &Value) -> bool {
    let is_step = |step: &Value| step.as_integer().is_some_and(|step| *step > BigInt::ZERO);
    let adds = |[a, b]: [&Value; 2]| is_step(a) && is_counter(b, variable);
    matches!((head(form), &arguments(form)[..]), (b"BINARY-+", [a, b]) if adds([a, b]) || adds([b, a]))
}

/// Whether the form is made of constants and of these variables alone.
fn is_over(form: &Value, variables: &[&Value]) -> bool {
    match (form, head(form)) {
        (Value::Symbol(_), _) => variables.contains(&form),
        (_, b"QUOTE") => true,
        (_, name) => name != b"LET*" && arguments(form).iter().all(|part| is_over(part, variables)),
    }
}

/// `(declare (xargs :measure ...))`, if each recursive call adds to a formal that is compared with a fixed limit.
pub fn declaration(definition: &Definition) -> Option<Value> {
    (definition.body.0.len() <= LARGEST_BODY).then_some(())?;
    let all = calls(&term_form(
        &definition.body,
        &definition.formals,
        std::slice::from_ref(definition),
    ));
    let name = Value::Symbol(definition.name.clone());
    let is_recursive = |form: &Value| form.pair().is_some_and(|(function, _)| *function == name);
    let recursive: Vec<Vec<Value>> = all
        .iter()
        .filter(|form| is_recursive(form))
        .map(arguments)
        .collect();
    let formals: Vec<Value> = definition
        .formals
        .iter()
        .cloned()
        .map(Value::Symbol)
        .collect();
    let always = |holds: &dyn Fn(&Value, &Value) -> bool| -> Vec<&Value> {
        let each = |at: &usize| {
            !recursive.is_empty()
                && recursive
                    .iter()
                    .all(|call| holds(&call[*at], &formals[*at]))
        };
        (0..formals.len())
            .filter(each)
            .map(|at| &formals[at])
            .collect()
    };
    let (fixed, rising) = (
        always(&|argument, formal| argument == formal),
        always(&is_increment),
    );
    let distance = |counter: &Value, limit: &Value| {
        let is_limit = is_over(limit, &fixed) && !calls(limit).iter().any(is_recursive);
        (is_limit && rising.iter().any(|formal| is_counter(counter, formal))).then(|| {
            call(
                "BINARY-+",
                [limit.clone(), call("UNARY--", [counter.clone()])],
            )
        })
    };
    let left = all
        .iter()
        .find_map(|form| match (head(form), &arguments(form)[..]) {
            (b"<", [a, b]) => distance(a, b)
                .or_else(|| Some(call("BINARY-+", [Value::integer(1), distance(b, a)?]))),
            (b"BINARY-+", [limit, negated]) if head(negated) == b"UNARY--" => {
                distance(&arguments(negated)[0], limit)
            }
            _ => None,
        })?;
    let measure = sweeten(&call("NFIX", [left]), &Default::default());
    Some(call(
        "DECLARE",
        [call("XARGS", [keyword("MEASURE"), measure])],
    ))
}
