//! Puts ACL2's macros back into the checker's forms, only where they expand to the very same term.

use crate::forms::{acl2, arguments, call, head};
use glassbox_kernel::{Map, Value};

/// How many conses are searched for a variable before it is taken to occur.
const SEARCH_LIMIT: usize = 10_000;

/// The primitives whose value is `T` or `NIL`. In an `or`, the front end does not bind their value to a variable.
const PREDICATES: &str = "EQUAL < LOGBITP CONSP INTEGERP RATIONALP COMPLEX-RATIONALP ACL2-NUMBERP CHARACTERP STRINGP SYMBOLP";

fn is_predicate(form: &Value) -> bool {
    PREDICATES
        .split(' ')
        .any(|name| name.as_bytes() == head(form))
}

fn is_leaf(form: &Value) -> bool {
    form.pair().is_none() || head(form) == b"QUOTE"
}

fn may_mention(form: &Value, variable: &Value) -> bool {
    let (mut pending, mut steps) = (vec![form], 0..SEARCH_LIMIT);
    while let Some(form) = pending.pop() {
        if form == variable || steps.next().is_none() {
            return true;
        }
        pending.extend(form.pair().into_iter().flat_map(|(car, cdr)| [car, cdr]));
    }
    false
}

/// The arguments of a form, as one list.
fn tail(form: &Value) -> Value {
    form.pair().map_or(Value::NIL, |(_, rest)| rest.clone())
}

/// `(name first rest)`, or one call on all the arguments if `rest` is a call of the same macro.
fn joined(name: &str, first: &Value, rest: &Value) -> Value {
    let others = if head(rest) == name.as_bytes() {
        tail(rest)
    } else {
        Value::list([rest.clone()])
    };
    Value::cons(acl2(name), Value::cons(first.clone(), others))
}

/// The clauses of a `cond` that is the same as this form.
fn clauses(form: &Value) -> Option<Value> {
    match (
        head(form),
        &form.elements().skip(1).take(3).cloned().collect::<Vec<_>>()[..],
    ) {
        (b"COND", _) => Some(tail(form)),
        (b"IF", [test, then, other]) => Some(Value::list([
            Value::list([test.clone(), then.clone()]),
            Value::list([Value::T, other.clone()]),
        ])),
        _ => None,
    }
}

/// The `A`s and `D`s of `CADR` or its kin.
fn selector_path(form: &Value) -> Option<&[u8]> {
    let path = head(form).strip_prefix(b"C")?.strip_suffix(b"R")?;
    ((1..4).contains(&path.len()) && path.iter().all(|step| b"AD".contains(step))).then_some(path)
}

/// A call whose arguments have their macros already.
fn sweeten_call(form: Value) -> Value {
    match (head(&form), &arguments(&form)[..]) {
        (b"BINARY-+", [x, y]) if head(y) == b"-" && y.elements().count() == 2 => {
            Value::cons(acl2("-"), Value::cons(x.clone(), tail(y)))
        }
        (b"BINARY-*", [x, y]) if head(y) == b"/" && y.elements().count() == 2 => {
            Value::cons(acl2("/"), Value::cons(x.clone(), tail(y)))
        }
        (b"UNARY--", [x]) => call("-", [x.clone()]),
        (b"UNARY-/", [x]) => call("/", [x.clone()]),
        (b"BINARY-+", [x, y]) => joined("+", x, y),
        (b"BINARY-*", [x, y]) => joined("*", x, y),
        (b"BINARY-LOGAND", [x, y]) => joined("LOGAND", x, y),
        (b"BINARY-LOGIOR", [x, y]) => joined("LOGIOR", x, y),
        (b"BINARY-LOGXOR", [x, y]) => joined("LOGXOR", x, y),
        (b"BINARY-LOGEQV", [x, y]) => joined("LOGEQV", x, y),
        (b"BINARY-APPEND", [x, y]) => joined("APPEND", x, y),
        (b"NOT", [test]) if head(test) == b"<" => call("<=", arguments(test).into_iter().rev()),
        (b"CONS", [x, y]) if y.is_nil() => call("LIST", [x.clone()]),
        (b"CONS", [x, y]) if head(y) == b"LIST" => joined("LIST", x, y),
        ([b'C', step @ (b'A' | b'D'), b'R'], [list]) if let Some(path) = selector_path(list) => {
            Value::cons(
                Value::symbol(b"ACL2", &[&[b'C', *step], path, b"R"].concat()),
                tail(list),
            )
        }
        (b"IF", [test, then, other])
            if (is_leaf(test) && test == then) || (is_predicate(test) && *then == Value::T) =>
        {
            joined("OR", test, other)
        }
        (b"IF", [test, then, other]) if let Some(rest) = clauses(other) => Value::cons(
            acl2("COND"),
            Value::cons(Value::list([test.clone(), then.clone()]), rest),
        ),
        _ => form,
    }
}

/// Whether the front end gives this name to the variable that holds the value of a test: `TEST`, `TEST~1` and so on.
fn is_made_for_a_test(variable: &Value) -> bool {
    let name = variable
        .symbol_parts()
        .filter(|(package, _)| *package == b"ACL2");
    name.is_some_and(|(_, name)| name == b"TEST" || name.starts_with(b"TEST~"))
}

fn sweeten_let(mut bindings: Vec<(Value, Value)>, mut body: Value) -> Value {
    let is_or = |(variable, value): &mut (Value, Value)| {
        is_made_for_a_test(variable)
            && !is_leaf(value)
            && !is_predicate(value)
            && head(&body) == b"OR"
            && tail(&body)
                .pair()
                .is_some_and(|(first, rest)| first == variable && !may_mention(rest, variable))
    };
    if let Some((_, value)) = bindings.pop_if(is_or) {
        body = Value::cons(acl2("OR"), Value::cons(value, tail(&tail(&body))));
    }
    let name = if bindings.len() == 1 { "LET" } else { "LET*" };
    let list = Value::list(
        bindings
            .into_iter()
            .map(|(variable, value)| Value::list([variable, value])),
    );
    if list.is_nil() {
        body
    } else {
        call(name, [list, body])
    }
}

/// `form` comes from the checker's `term_form`. Each function in `renamed` takes its other name.
pub fn sweeten(form: &Value, renamed: &Map<Value, Value>) -> Value {
    // A form, and once its parts are under way, where they start among the finished ones.
    let (mut pending, mut finished) = (vec![(form, None)], Vec::new());
    while let Some((form, start)) = pending.pop() {
        let second = form.elements().nth(1).unwrap_or(form);
        let sweet = match (form.pair(), head(form), start) {
            (None, ..) => form.clone(),
            (_, b"QUOTE", _)
                if second
                    .symbol_parts()
                    .is_some_and(|(package, _)| package == b"KEYWORD") =>
            {
                second.clone()
            }
            (_, b"QUOTE", _) => form.clone(),
            (Some((_, rest)), name, None) => {
                let values = second
                    .elements()
                    .filter_map(|binding| binding.elements().nth(1));
                let parts: Vec<&Value> = if name == b"LET*" {
                    values.chain(rest.elements().skip(1)).collect()
                } else {
                    rest.elements().collect()
                };
                pending.push((form, Some(finished.len())));
                pending.extend(parts.into_iter().rev().map(|part| (part, None)));
                continue;
            }
            (_, b"LET*", Some(start)) => {
                let body = finished.pop().unwrap_or(Value::NIL);
                let variables = second
                    .elements()
                    .filter_map(|binding| binding.elements().next().cloned());
                sweeten_let(variables.zip(finished.drain(start..)).collect(), body)
            }
            (Some((function, _)), _, Some(start)) => {
                let function = renamed.get(function).unwrap_or(function).clone();
                sweeten_call(Value::cons(function, Value::list(finished.drain(start..))))
            }
        };
        finished.push(sweet);
    }
    finished.pop().unwrap_or(Value::NIL)
}
