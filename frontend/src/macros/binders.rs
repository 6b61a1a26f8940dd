//! The macros that match patterns: `b*` and `case-match`.

use super::call::{Call, Context};
use crate::diagnostic::{Result, fail};
use crate::syntax::{
    Form, any_name, body_of, brief, call, core_name, definable, dotted_items, form,
    is_constant_name, items, keyword_name, library_name, quote, unquote,
};
use glassbox_kernel::{Map, Value};

/// The symbol of another name in the package of this one, as `intern-in-package-of-symbol` gives it.
fn beside(world: &mut dyn Context, symbol: &Value, name: &str) -> Result<Value> {
    let package = world.package(
        symbol
            .symbol_parts()
            .map_or(b"ACL2", |(package, _)| package),
    )?;
    Ok(world.intern(package, name.as_bytes()))
}

fn bind(variable: impl Form, term: impl Form, body: Value) -> Value {
    form!["LET", form![form![variable, term]], body]
}

/// Of several forms, all but the last are there for their side effects.
fn last(forms: &[Value]) -> Value {
    forms.last().cloned().unwrap_or(Value::NIL)
}

pub(crate) fn b_star(call: &mut Call) -> Result<Value> {
    let [bindings, body @ ..] = call.arguments else {
        fail!("B* needs a list of bindings")
    };
    items(bindings)?
        .iter()
        .try_rfold(last(body), |rest, binding| {
            let parts = if binding.pair().is_some() {
                items(binding)?
            } else {
                vec![binding.clone()]
            };
            let span = call.world.span_of(binding);
            let expansion = binder(call, &parts[0], &parts[1..], rest)
                .map_err(|fault| call.world.locate(fault, span))?;
            call.world.record_span(&expansion, span);
            Ok(expansion)
        })
}

/// The variable that a pattern binds: `?X` binds `X`, and `-`, `&` and `?!X` bind nothing.
fn bound_variable(world: &mut dyn Context, pattern: &Value) -> Result<Option<Value>> {
    Ok(match any_name(pattern) {
        "-" | "&" => None,
        name if name.starts_with("?!") => None,
        name if name.starts_with('?') => Some(beside(world, pattern, &name[1..])?),
        _ => Some(pattern.clone()),
    })
}

/// Binds one pattern around `rest`.
fn binder(this: &mut Call, pattern: &Value, forms: &[Value], rest: Value) -> Result<Value> {
    let term = || match forms {
        [term] => Ok(term.clone()),
        _ => fail!("the pattern {} must be bound to one term", brief(pattern)),
    };
    let Some((head, arguments)) = pattern.pair() else {
        let Some(variable) = bound_variable(this.world, pattern)? else {
            return Ok(rest);
        };
        return Ok(bind(variable, term()?, rest));
    };
    let name = format!("PATBIND-{}", any_name(head));
    let is_common_lisp = head
        .symbol_parts()
        .is_some_and(|(package, _)| package == b"COMMON-LISP");
    let custom = if is_common_lisp {
        name.form()
    } else {
        beside(this.world, head, &name)?
    };
    let built_in = if !this.world.is_own(&definable(&custom)?) {
        library_name(head)
    } else {
        ""
    };
    let patterns = items(arguments)?;
    let whole = this.world.temporary("WHOLE");
    // As in the library, a variable is not copied first, so a part that takes its name hides it from the later parts.
    let is_direct =
        matches!(forms, [term] if term.pair().is_none()) && !matches!(built_in, "MV" | "ER");
    let source = if is_direct { &forms[0] } else { &whole };
    let select = |selector: &'static str| {
        move |(index, part): (usize, &Value)| {
            (part.clone(), form![selector, Value::integer(index), source])
        }
    };
    let pair = |car: &Value, cdr: Value| {
        vec![
            (car.clone(), form!["CAR", source]),
            (cdr, form!["CDR", source]),
        ]
    };
    let parts: Vec<(Value, Value)> = match (built_in, &patterns[..]) {
        ("WHEN" | "IF", [test]) if forms.is_empty() => return Ok(form!["OR", test, rest]),
        ("WHEN" | "IF", [test]) => return Ok(form!["IF", test, last(forms), rest]),
        ("UNLESS", [test]) => return Ok(form!["IF", test, rest, last(forms)]),
        (
            "RUN-WHEN" | "RUN-IF" | "RUN-UNLESS" | "WITH-FAST" | "WITH-STOLEN" | "FREE-ON-EXIT"
            | "QUOTE",
            _,
        )
        | ("LIST", []) => {
            return Ok(rest);
        }
        ("FUN", _) if let Some((name, formals)) = patterns.iter().find_map(Value::pair) => {
            return Ok(form![
                "FLET",
                form![form![name, formals, last(forms)]],
                rest
            ]);
        }
        ("THE", [_, inner]) | ("LIST*", [inner]) => return nested(this, inner, term()?, rest),
        ("ER", [inner]) => {
            let rest = nested(
                this,
                inner,
                form!["MV-NTH", Value::integer(1), &whole],
                rest,
            )?;
            let rest = bind("STATE", form!["MV-NTH", Value::integer(2), &whole], rest);
            let part = |index: i32| form!["MV-NTH", Value::integer(index), &whole];
            let failure = form!["MV", part(0), part(1), part(2)];
            return Ok(bind(
                &whole,
                term()?,
                form!["IF", form!["CAR", &whole], failure, rest],
            ));
        }
        ("CONS", [car, cdr]) => pair(car, cdr.clone()),
        ("LIST" | "LIST*", [car, ..]) if let Some((_, more)) = arguments.pair() => {
            pair(car, Value::cons(head.clone(), more.clone()))
        }
        ("NTHS", _) => patterns.iter().enumerate().map(select("NTH")).collect(),
        ("NTHS*", [before @ .., tail]) => before
            .iter()
            .enumerate()
            .map(select("NTH"))
            .chain([select("NTHCDR")((before.len(), tail))])
            .collect(),
        ("MV", [_, _, ..]) => {
            // The plain variables are bound first.
            let mut parts: Vec<_> = patterns.iter().enumerate().map(select("MV-NTH")).collect();
            parts.sort_by_key(|(part, _)| part.pair().is_some());
            parts
        }
        ("ASSOCS", _) => {
            let part = |entry: &Value| {
                let (inner, key) = match &dotted_items(entry).0[..] {
                    [inner, key] => (inner.clone(), key.clone()),
                    [] => (
                        entry.clone(),
                        quote(bound_variable(this.world, entry)?.unwrap_or(Value::NIL)),
                    ),
                    _ => fail!("{} is not a part of an ASSOCS binder", brief(entry)),
                };
                Ok((inner, form!["CDR", form!["ASSOC-EQUAL", key, source]]))
            };
            patterns.iter().map(part).collect::<Result<_>>()?
        }
        _ => {
            this.world
                .require("B* binder macro", &definable(&custom)?)?;
            return Ok(form![
                custom,
                arguments,
                Value::list(forms.iter().cloned()),
                rest
            ]);
        }
    };
    let rest = parts.into_iter().try_rfold(rest, |rest, (pattern, part)| {
        nested(this, &pattern, part, rest)
    })?;
    Ok(if is_direct {
        rest
    } else {
        bind(&whole, term()?, rest)
    })
}

fn nested(this: &mut Call, pattern: &Value, term: Value, rest: Value) -> Result<Value> {
    this.world.step()?;
    this.world.descend()?;
    let expansion = binder(this, pattern, &[term], rest);
    this.world.ascend();
    expansion
}

pub(crate) fn case_match(this: &mut Call) -> Result<Value> {
    let [term, clauses @ ..] = this.arguments else {
        fail!("CASE-MATCH needs a variable")
    };
    let subject = this.world.temporary("SUBJECT");
    let mut arms = Vec::new();
    for clause in clauses {
        let [pattern, body @ ..] = &items(clause)?[..] else {
            fail!("a clause of CASE-MATCH needs a pattern")
        };
        let mut tests = Vec::new();
        let mut bindings = Vec::new();
        let mut bound = Map::default();
        let mut pending = vec![(pattern, subject.clone())];
        while let Some((pattern, part)) = pending.pop() {
            this.world.step()?;
            let name = any_name(pattern);
            let expected = match pattern {
                _ if unquote(pattern).is_some() => pattern.clone(),
                Value::Cons(_) if let Some((head, rest)) = pattern.pair() => {
                    if let ("QUOTE~", [symbol]) = (core_name(head), &dotted_items(rest).0[..]) {
                        let same_name = form![
                            "EQUAL",
                            form!["SYMBOL-NAME", &part],
                            form!["SYMBOL-NAME", quote(symbol)]
                        ];
                        tests.extend([form!["SYMBOLP", part], same_name]);
                    } else {
                        tests.push(form!["CONSP", &part]);
                        pending.extend([(rest, form!["CDR", &part]), (head, form!["CAR", part])]);
                    }
                    continue;
                }
                Value::Symbol(symbol)
                    if keyword_name(pattern).is_empty() && !is_constant_name(symbol) =>
                {
                    if core_name(pattern) == "&" {
                        continue;
                    }
                    let named = name
                        .strip_prefix('!')
                        .map(|name| beside(this.world, pattern, name))
                        .transpose()?;
                    match named.or_else(|| bound.get(pattern).cloned()) {
                        Some(earlier) => earlier,
                        None => {
                            bindings.push(form![pattern, &part]);
                            bound.insert(pattern.clone(), part);
                            continue;
                        }
                    }
                }
                _ => pattern.clone(),
            };
            tests.push(form!["EQUAL", part, expected]);
        }
        let test = if tests.is_empty() {
            Value::T
        } else {
            call("AND", &tests)
        };
        arms.push(form![
            test,
            form!["LET", Value::list(bindings), body_of(body)?]
        ]);
    }
    Ok(bind(&subject, term, call("COND", &arms)))
}
