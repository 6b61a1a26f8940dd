//! What ACL2's macros leave in a translated term.

use super::answer::exactly;
use crate::syntax::{call, core_name, form, items, quote, unquote};
use glassbox_kernel::{Set, Value};

/// The arguments, if the term is a call of this function of ACL2's.
pub(super) fn call_of<const N: usize>(function: &str, term: &Value) -> Option<[Value; N]> {
    let (head, arguments) = term.pair()?;
    if core_name(head) != function {
        return None;
    }
    exactly(arguments).ok()
}

/// In the logic, `return-last` and `the-check` are their last argument. So `mbe` is its `:logic`.
fn logical_part(term: &Value) -> Value {
    let mut term = term.clone();
    while let Some([_, _, last]) =
        call_of("RETURN-LAST", &term).or_else(|| call_of("THE-CHECK", &term))
    {
        term = last;
    }
    term
}

/// A lambda that is applied. Its body has no free variable but its formals.
pub(super) struct Lambda {
    formals: Vec<Value>,
    pub body: Value,
    arguments: Vec<Value>,
}

impl Lambda {
    pub fn parse(term: &Value) -> Option<Lambda> {
        let (head, arguments) = term.pair()?;
        let [formals, body] = call_of("LAMBDA", head)?;
        let lambda = Lambda {
            formals: items(&formals).ok()?,
            body,
            arguments: items(arguments).ok()?,
        };
        Some(lambda).filter(|lambda| lambda.formals.len() == lambda.arguments.len())
    }

    /// Those of a `let`. ACL2 binds each other variable to itself, and hides the value of one that is ignored.
    pub fn bindings(&self) -> Vec<(Value, Value)> {
        let mut bindings = Vec::new();
        for (formal, argument) in self.formals.iter().zip(&self.arguments) {
            if formal != argument {
                let [value] = call_of("HIDE", argument).unwrap_or([argument.clone()]);
                bindings.push((formal.clone(), value));
            }
        }
        bindings
    }

    /// `the`, `member` and their kin bind variables only to check them. This is the term without that.
    pub fn unchecked(&self) -> Option<Value> {
        let body = logical_part(&self.body);
        if body == self.body {
            return None;
        }
        if self.formals == [body.clone()] {
            return self.arguments.first().cloned();
        }
        let (head, passed) = body.pair()?;
        let is_function = matches!(head, Value::Symbol(_)) && core_name(head) != "QUOTE";
        if is_function && items(passed).ok()? == self.formals {
            return Some(call(head, &self.arguments));
        }
        None
    }

    /// The variables, the term and the body, if this came of an `mv-let`.
    pub fn multiple_values(&self) -> Option<(Vec<Value>, Value, Value)> {
        let [(values, term)] = self.bindings().try_into().ok()?;
        let inner = Lambda::parse(&self.body)?;
        if core_name(&values) != "MV" || inner.formals.contains(&values) {
            return None;
        }
        let mut variables = Vec::new();
        for (index, (variable, value)) in inner.bindings().into_iter().enumerate() {
            if value != form!["MV-NTH", quote(Value::integer(index)), &values] {
                return None;
            }
            variables.push(variable);
        }
        Some((variables, term, inner.body)).filter(|(variables, ..)| variables.len() > 1)
    }
}

/// A chain of tests of one variable against constants.
pub(super) struct Case {
    pub key: Value,
    /// A list of constants, and the result for them.
    pub clauses: Vec<(Value, Value)>,
    pub otherwise: Value,
}

impl Case {
    pub fn parse(term: &Value) -> Option<Case> {
        let [first_test, _, _] = call_of("IF", term)?;
        let mut case = Case {
            key: key_test(&first_test)?.0,
            clauses: Vec::new(),
            otherwise: term.clone(),
        };
        while let Some([test, result, otherwise]) = call_of("IF", &case.otherwise)
            && let Some((key, constants)) = key_test(&test)
            && key == case.key
        {
            case.clauses.push((constants, result));
            case.otherwise = otherwise;
        }
        Some(case)
    }

    pub fn results(&self) -> impl Iterator<Item = &Value> {
        let results = self.clauses.iter().map(|(_, result)| result);
        results.chain([&self.otherwise])
    }
}

/// The variable and the constants, if the test is true just where the one is among the others.
fn key_test(test: &Value) -> Option<(Value, Value)> {
    if let Some([key @ Value::Symbol(_), constant]) = call_of("EQL", test) {
        return Some((key, form![unquote(&constant)?]));
    }
    let member = Lambda::parse(test)?.unchecked()?;
    let [key @ Value::Symbol(_), constants] = call_of("MEMBER-EQUAL", &member)? else {
        return None;
    };
    let constants = items(unquote(&constants)?).ok()?;
    Some((key, Value::list(constants))).filter(|(_, constants)| !constants.is_nil())
}

/// A lambda is closed, so only arguments can hold a free variable.
pub(super) fn is_free(variable: &Value, term: &Value) -> bool {
    let mut pending = vec![term];
    let mut seen = Set::default();
    while let Some(term) = pending.pop() {
        if term == variable {
            return true;
        }
        if unquote(term).is_none() && seen.insert(term) {
            pending.extend(term.elements().skip(1));
        }
    }
    false
}

/// `N`, if the term is the integer `-N`.
pub(super) fn negation_of(term: &Value) -> Option<Value> {
    Some(Value::Integer(-unquote(term)?.as_integer()?.clone()))
}
