//! `apply$`, and so `loop$`.
//!
//! `apply$` keeps ACL2's definition. Beneath it are two functions with no body, `badge-userfn` and `apply$-userfn`, and
//! a warrant says what they give for one function. Where a theorem has warrants among its hypotheses, these equations
//! become their definitions, and each warrant is `T`. Every other call goes to a function of which nothing is known.
//! Wherever the hypothesis holds, the new definitions are true of ACL2's functions for some choice of those.

use super::answer::{Handed, Warrant, malformed};
use super::function::{Function, Functions, Kind};
use super::patterns::call_of;
use super::terms::Names;
use crate::diagnostic::Result;
use crate::syntax::{
    Form, call, core_name, definable, dotted_items, form, keyword_name, parts, quote, unquote,
};
use glassbox_kernel::{Set, Symbol, Value};

/// It has a branch for each of ACL2's own functions, some 900 of them.
const PRIMITIVES: &str = "APPLY$-PRIM";
const OTHER_APPLICATION: &str = "GLASSBOX-UNWARRANTED-APPLY$";
const OTHER_PRIMITIVE: &str = "GLASSBOX-UNNAMED-APPLY$-PRIM";
const OTHER_BADGE: &str = "GLASSBOX-UNWARRANTED-BADGE";
/// The functions that are made up here.
pub(super) const INVENTED: [&str; 3] = [OTHER_APPLICATION, OTHER_PRIMITIVE, OTHER_BADGE];

/// The descriptions that take the place of ACL2's for this theorem, and those of the functions that they call.
pub(super) fn descriptions(
    theorem: &Handed,
    functions: &Functions,
    names: &Names,
) -> Result<Vec<Value>> {
    let primitives = definable(&PRIMITIVES.form())?;
    let Some(dispatch) = functions.0.get(&primitives) else {
        return Ok(Vec::new());
    };
    let hypotheses = hypotheses(&theorem.formula);
    let is_assumed = |warrant: &&Warrant| hypotheses.contains(&form![symbol(&warrant.name)]);
    let warrants: Vec<&Warrant> = theorem.warrants.iter().filter(is_assumed).collect();

    let mut roots: Vec<Symbol> = warrants.iter().map(|own| own.function.clone()).collect();
    let mut terms: Vec<Value> = theorem.terms().cloned().collect();
    for term in &terms {
        roots.extend(names.write(term)?.callees);
    }
    let mut is_reached = !warrants.is_empty();
    for function in functions.reached(&roots, |name| *name == primitives)? {
        is_reached |= function.callees().contains(&primitives);
        if let Kind::Defined { term, .. } = &function.kind
            && !function.is_acl2s
        {
            terms.push(term.clone());
        }
    }
    if !is_reached {
        return Ok(Vec::new());
    }

    let mut descriptions = warranted(&warrants)?;
    descriptions.push(pruned(dispatch, &quoted_symbols(&terms))?);
    descriptions.push(Function::unknown(OTHER_APPLICATION, form!["FN", "ARGS"]));
    descriptions.push(Function::unknown(OTHER_PRIMITIVE, form!["FN", "ARGS"]));
    descriptions.push(Function::unknown(OTHER_BADGE, form!["FN"]));
    Ok(descriptions)
}

fn symbol(name: &Symbol) -> Value {
    Value::Symbol(name.clone())
}

/// The terms that must all be true for the formula to claim anything.
fn hypotheses(formula: &Value) -> Set<Value> {
    let mut pending = Vec::new();
    let mut rest = formula.clone();
    while let Some([hypothesis, conclusion]) = call_of("IMPLIES", &rest) {
        pending.push(hypothesis);
        rest = conclusion;
    }
    let mut conjuncts = Set::default();
    while let Some(term) = pending.pop() {
        if conjuncts.insert(term.clone())
            && let Some([first, second, otherwise]) = call_of("IF", &term)
            && otherwise == quote(Value::NIL)
        {
            pending.extend([first, second]);
        }
    }
    conjuncts
}

fn quoted_symbols(terms: &[Value]) -> Set<Value> {
    let all = Value::list(terms.iter().cloned());
    let constants: Vec<Value> = parts(&all).filter_map(unquote).cloned().collect();
    let constants = Value::list(constants);
    let symbols = parts(&constants).filter(|part| matches!(part, Value::Symbol(_)));
    symbols.cloned().collect()
}

/// `apply$-prim` with only the branches of these functions. Each branch has a name of its own.
fn pruned(dispatch: &Function, wanted: &Set<Value>) -> Result<Value> {
    let Kind::Defined { term, .. } = &dispatch.kind else {
        return Err(malformed(&dispatch.description));
    };
    let mut branches = Vec::new();
    let mut rest = term.clone();
    while let Some([test, result, otherwise]) = call_of("IF", &rest) {
        let Some([variable, name]) = call_of("EQL", &test) else {
            return Err(malformed(&test));
        };
        if core_name(&variable) == "FN" && unquote(&name).is_some_and(|name| wanted.contains(name))
        {
            branches.push((test, result));
        }
        rest = otherwise;
    }
    let body = choice(branches, form![OTHER_PRIMITIVE, "FN", "ARGS"]);
    Ok(Function::described_by(
        PRIMITIVES,
        dispatch.formals.clone(),
        body,
    ))
}

fn choice(branches: Vec<(Value, Value)>, otherwise: Value) -> Value {
    let branches = branches.into_iter();
    branches.rfold(otherwise, |rest, (test, result)| {
        form!["IF", test, result, rest]
    })
}

/// `badge-userfn`, `apply$-userfn` and the warrants themselves.
fn warranted(warrants: &[&Warrant]) -> Result<Vec<Value>> {
    let mut descriptions = Vec::new();
    let mut badges = Vec::new();
    let mut applications = Vec::new();
    for warrant in warrants {
        let is_named = form!["EQ", "FN", quote(symbol(&warrant.function))];
        let truth = quote(Value::T);
        descriptions.push(Function::described_by(
            symbol(&warrant.name),
            Value::NIL,
            truth,
        ));
        badges.push((is_named.clone(), quote(&warrant.badge)));
        applications.push(application(warrant, is_named)?);
    }
    descriptions.push(Function::described_by(
        "BADGE-USERFN",
        form!["FN"],
        choice(badges, form![OTHER_BADGE, "FN"]),
    ));
    descriptions.push(Function::described_by(
        "APPLY$-USERFN",
        form!["FN", "ARGS"],
        choice(applications, form![OTHER_APPLICATION, "FN", "ARGS"]),
    ));
    Ok(descriptions)
}

/// The test under which a warrant speaks, and the call that it promises.
///
/// A badge is `(APPLY$-BADGE INPUTS OUTPUTS . ILKS)`. An argument of the ilk `:FN` or `:EXPR` must be tame.
fn application(warrant: &Warrant, is_named: Value) -> Result<(Value, Value)> {
    let (fields, _) = dotted_items(&warrant.badge);
    let [_, Value::Integer(inputs), _, ilks @ ..] = &fields[..] else {
        return Err(malformed(&warrant.badge));
    };
    let inputs = u16::try_from(inputs).map_err(|_| malformed(&warrant.badge))?;
    let mut test = is_named;
    let mut arguments = Vec::new();
    let mut rest = "ARGS".form();
    for position in 0..usize::from(inputs) {
        let argument = form!["CAR", &rest];
        let tameness = match ilks.get(position) {
            None | Some(Value::Boolean(false)) => None,
            Some(ilk) if keyword_name(ilk) == "FN" => Some("TAMEP-FUNCTIONP"),
            Some(ilk) if keyword_name(ilk) == "EXPR" => Some("TAMEP"),
            Some(ilk) => return Err(malformed(ilk)),
        };
        if let Some(tameness) = tameness {
            test = form!["IF", test, form![tameness, &argument], quote(Value::NIL)];
        }
        arguments.push(argument);
        rest = form!["CDR", rest];
    }
    Ok((test, call(symbol(&warrant.function), &arguments)))
}
