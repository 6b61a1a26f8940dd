//! The syntax of definitions.

use super::meaning::{Id, Meaning};
use crate::diagnostic::{Result, fail};
use crate::macros::LambdaList;
use crate::syntax::{
    Options, body_of, brief, definable, head_name, is_constant_name, items, keyword_name,
};
use glassbox_kernel::{Symbol, Value};
use std::sync::Arc;

pub(crate) fn parse_constant(arguments: &[Value]) -> Result<(Symbol, Meaning)> {
    let ([name, form] | [name, form, Value::String(_)]) = arguments else {
        fail!("DEFCONST takes a name and a term")
    };
    match definable(name)? {
        name if is_constant_name(&name) => Ok((name, Meaning::Constant(form.clone()))),
        name => fail!("the name of a constant must begin and end with *, which {name} does not"),
    }
}

pub(crate) fn parse_macro(arguments: &[Value]) -> Result<(Symbol, Meaning)> {
    let [name, parameters, rest @ ..] = arguments else {
        fail!("DEFMACRO takes a name, a lambda list and a body")
    };
    let parameters = Arc::new(LambdaList::parse(parameters)?);
    Ok((
        definable(name)?,
        Meaning::Macro {
            parameters,
            body: body_of(rest)?.clone(),
        },
    ))
}

/// The `defun` forms of a clique whose first function will have the `Id` `first`.
pub(crate) fn parse_functions(
    forms: &[Value],
    first: Id,
    mut program: bool,
) -> Result<Vec<(Symbol, Meaning)>> {
    let mut functions = Vec::new();
    let clique = first..first + forms.len() as Id;
    for form in forms {
        let ("DEFUN" | "DEFUND" | "DEFUN-NX" | "DEFUND-NX", [_, name, formals, rest @ ..]) =
            (head_name(form), &items(form)?[..])
        else {
            fail!(
                "{} is not a DEFUN with a name, formals and a body",
                brief(form)
            );
        };
        let body = body_of(rest)?.clone();
        let mut memoized = false;
        for declaration in rest[..rest.len() - 1]
            .iter()
            .flat_map(|declare| declare.elements().skip(1))
        {
            memoized |= head_name(declaration) == "GLASSBOX-MEMOIZE";
            if head_name(declaration) == "XARGS" {
                let options = Options::parse(&items(declaration)?)?;
                program = options
                    .get("MODE")
                    .map_or(program, |mode| keyword_name(mode) == "PROGRAM");
            }
        }
        functions.push((definable(name)?, formals.clone(), body, memoized));
    }

    let meaning = |(name, formals, body, memoized)| {
        (
            name,
            Meaning::Function {
                formals,
                body,
                clique: clique.clone(),
                memoized,
                program,
            },
        )
    };
    Ok(functions.into_iter().map(meaning).collect())
}
