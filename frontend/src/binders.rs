//! The macros that match patterns: `b*` and `case-match`.

use crate::diagnostic::{Result, fail};
use crate::macros::Call;
use crate::syntax::{
    Form, any_name, body_of, brief, call, definable, dotted_items, form, is_constant_name, items, keyword_name,
    library_name, quote, unquote,
};
use crate::world::World;
use glassbox_kernel::{Map, Value};

/// The symbol of another name in the package of this one, as `intern-in-package-of-symbol` gives it.
fn beside(world: &mut World, symbol: &Value, name: &str) -> Result<Value> {
    let package = world.package(symbol.symbol_parts().map_or(b"ACL2", |(package, _)| package))?;
    Ok(world.packages.intern(package, name.as_bytes()))
}

fn bind(variable: impl Form, term: impl Form, body: Value) -> Value {
    form!["LET", form![form![variable, term]], body]
}

/// Of several forms, all but the last are there for their side effects.
fn last(forms: &[Value]) -> Value {
    forms.last().cloned().unwrap_or(Value::NIL)
}

pub(crate) fn b_star(call: &mut Call) -> Result<Value> {
    let [bindings, body @ ..] = call.arguments else { fail!("B* needs a list of bindings") };
    items(bindings)?.iter().try_rfold(last(body), |rest, binding| {
        let parts = if binding.pair().is_some() { items(binding)? } else { vec![binding.clone()] };
        let span = call.world.span_of(binding, crate::source::Span::NOWHERE);
        let expansion =
            binder(call, &parts[0], &parts[1..], rest).map_err(|fault| fault.at(&call.world.sources, span))?;
        call.world.record_span(&expansion, span);
        Ok(expansion)
    })
}

/// Binds one pattern around `rest`.
fn binder(this: &mut Call, pattern: &Value, forms: &[Value], rest: Value) -> Result<Value> {
    let term = last(forms);
    let Some((head, arguments)) = pattern.pair() else {
        return Ok(match any_name(pattern) {
            "-" | "&" | "?" => rest,
            name if name.starts_with("?!") || pattern.is_nil() => rest,
            name if name.starts_with('?') => bind(beside(this.world, pattern, &name[1..])?, term, rest),
            _ => bind(pattern, term, rest),
        });
    };
    let name = format!("PATBIND-{}", any_name(head));
    let is_common_lisp = head.symbol_parts().is_some_and(|(package, _)| package == b"COMMON-LISP");
    let custom = if is_common_lisp { name.form() } else { beside(this.world, head, &name)? };
    let built_in = if this.world.own(&definable(&custom)?, this.view).is_none() { library_name(head) } else { "" };
    let (patterns, whole) = (items(arguments)?, this.world.temporary("WHOLE"));
    let numbered =
        |selector: &dyn Fn(Value) -> Value| (0..patterns.len()).map(|index| selector(Value::integer(index))).collect();
    let tail = |index: usize| (0..index).fold(whole.clone(), |list, _| form!["CDR", list]);
    let parts: Vec<Value> = match (built_in, &patterns[..]) {
        ("WHEN" | "IF", [test]) => return Ok(form!["IF", test, term, rest]),
        ("UNLESS", [test]) => return Ok(form!["IF", test, rest, term]),
        ("RUN-WHEN" | "RUN-IF" | "RUN-UNLESS" | "WITH-FAST" | "WITH-STOLEN" | "FREE-ON-EXIT", _) => return Ok(rest),
        ("FUN", [signature, ..]) if let Some((name, formals)) = signature.pair() => {
            return Ok(form!["FLET", form![form![name, formals, term]], rest]);
        }
        ("LOCAL-STOBJS", _) => {
            return patterns.iter().try_rfold(rest, |rest, stobj| {
                Ok(bind(stobj, form![beside(this.world, stobj, &format!("CREATE-{}", any_name(stobj)))?], rest))
            });
        }
        ("ER", [inner, ..]) => {
            let rest = nested(this, inner, form!["MV-NTH", Value::integer(1), &whole], rest)?;
            let rest = bind("STATE", form!["MV-NTH", Value::integer(2), &whole], rest);
            return Ok(bind(&whole, term, form!["IF", form!["CAR", &whole], &whole, rest]));
        }
        ("ASSOCS", _) => {
            let rest = patterns.iter().try_rfold(rest, |rest, entry| match &dotted_items(entry).0[..] {
                [inner, key] => nested(this, inner, form!["CDR", form!["ASSOC-EQUAL", key, &whole]], rest),
                [] => nested(this, entry, form!["CDR", form!["ASSOC-EQUAL", quote(entry), &whole]], rest),
                _ => fail!("{} is not a part of an ASSOCS binder", brief(entry)),
            })?;
            return Ok(bind(&whole, term, rest));
        }
        ("THE", [_, inner]) => return nested(this, inner, term, rest),
        ("MV", [_, _, ..]) => numbered(&|index| form!["MV-NTH", index, &whole]),
        ("NTHS", _) => numbered(&|index| form!["NTH", index, &whole]),
        ("NTHS*", [before @ .., _]) => {
            let nth = |index| form![if index < before.len() { "NTH" } else { "NTHCDR" }, Value::integer(index), &whole];
            (0..=before.len()).map(nth).collect()
        }
        ("LIST", _) if patterns.len() < 1000 => (0..patterns.len()).map(|index| form!["CAR", tail(index)]).collect(),
        ("CONS", [before @ .., _]) | ("LIST*", [before @ .., _])
            if before.len() == 1 || (built_in == "LIST*" && before.len() < 1000) =>
        {
            (0..before.len()).map(|index| form!["CAR", tail(index)]).chain([tail(before.len())]).collect()
        }
        _ => {
            this.world.resolve("B* binder macro", &definable(&custom)?, this.view)?;
            return Ok(form![custom, arguments, Value::list(forms.iter().cloned()), rest]);
        }
    };
    let rest = patterns.iter().zip(parts).try_rfold(rest, |rest, (pattern, part)| nested(this, pattern, part, rest))?;
    Ok(bind(&whole, term, rest))
}

fn nested(this: &mut Call, pattern: &Value, term: Value, rest: Value) -> Result<Value> {
    this.world.step()?;
    let (view, head, arguments) = (this.view, this.head, this.arguments);
    this.world.deeper(|world| binder(&mut Call { world, view, head, arguments }, pattern, &[term], rest))
}

pub(crate) fn case_match(this: &mut Call) -> Result<Value> {
    let [term, clauses @ ..] = this.arguments else { fail!("CASE-MATCH needs a variable") };
    let subject = this.world.temporary("SUBJECT");
    let mut arms = Vec::new();
    for clause in clauses {
        let [pattern, body @ ..] = &items(clause)?[..] else { fail!("a clause of CASE-MATCH needs a pattern") };
        let (mut tests, mut bindings, mut bound) = (Vec::new(), Vec::new(), Map::default());
        let mut pending = vec![(pattern, subject.clone())];
        while let Some((pattern, part)) = pending.pop() {
            this.world.step()?;
            let name = any_name(pattern);
            let expected = match pattern {
                _ if unquote(pattern).is_some() => pattern.clone(),
                Value::Cons(_) if let Some((head, rest)) = pattern.pair() => {
                    if let ("QUOTE~", [symbol]) = (library_name(head), &dotted_items(rest).0[..]) {
                        let same_name =
                            form!["EQUAL", form!["SYMBOL-NAME", &part], form!["SYMBOL-NAME", quote(symbol)]];
                        tests.extend([form!["SYMBOLP", part], same_name]);
                    } else {
                        tests.push(form!["CONSP", &part]);
                        pending.extend([(rest, form!["CDR", &part]), (head, form!["CAR", part])]);
                    }
                    continue;
                }
                Value::Symbol(symbol) if keyword_name(pattern).is_empty() && !is_constant_name(symbol) => {
                    if name == "&" {
                        continue;
                    }
                    let named = name.strip_prefix('!').map(|name| beside(this.world, pattern, name)).transpose()?;
                    match bound.get(named.as_ref().unwrap_or(pattern)).cloned().or(named) {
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
        let test = if tests.is_empty() { Value::T } else { call("AND", &tests) };
        arms.push(form![test, form!["LET", Value::list(bindings), body_of(body)?]]);
    }
    Ok(bind(&subject, term, call("COND", &arms)))
}
