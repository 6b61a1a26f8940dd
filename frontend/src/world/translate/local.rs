//! The definitions of `flet` and `macrolet`.

use crate::diagnostic::{Result, fail};
use crate::macros::LambdaList;
use crate::source::Span;
use crate::syntax::{any_name, body_of, brief, definable, form, items};
use crate::world::cache::Purpose;
use crate::world::meaning::View;
use crate::world::names::is_acl2s;
use crate::world::state::World;
use glassbox_kernel::Value;

/// A function of an enclosing `flet`, or a macro of an enclosing `macrolet`.
#[derive(Clone)]
pub(super) struct Local {
    pub name: Value,
    pub formals: Value,
    pub body: Value,
    pub is_macro: bool,
    /// How many of the enclosing definitions its body sees.
    pub sees: usize,
}

impl Local {
    pub fn parse(definition: &Value, is_macro: bool, sees: usize) -> Result<Local> {
        let [name, formals, rest @ ..] = &items(definition)?[..] else {
            fail!(
                "a local definition is a name, formals and a body, which {} is not",
                brief(definition)
            )
        };
        if is_acl2s(&definable(name)?) {
            fail!("{name} is one of ACL2's own names, and cannot be defined locally");
        }
        // In ACL2 the plain name is a macro that calls this one, and here it is the other way around.
        if ["$INLINE", "$NOTINLINE"]
            .iter()
            .any(|end| any_name(name).ends_with(end))
        {
            fail!("{name} is the name of an inlined function, and cannot be defined locally");
        }
        Ok(Local {
            name: name.clone(),
            formals: formals.clone(),
            body: body_of(rest)?.clone(),
            is_macro,
            sees,
        })
    }
}

impl World {
    /// One step of expansion of a call of a local macro, whose body sees the `outer` definitions.
    pub(super) fn expand_local(
        &mut self,
        local: &Local,
        outer: &[Local],
        call: &Value,
        view: View,
        span: Span,
    ) -> Result<Value> {
        self.step()?;
        self.require_readable(call)?;
        let name = definable(&local.name)?;
        let parameters = LambdaList::parse(&local.formals)?;
        let values = parameters.bind(&name, call)?;
        let bound: Vec<_> = parameters.variables.into_iter().zip(values).collect();
        let mut body = local.body.clone();
        for definition in outer.iter().rev() {
            // A local function does not exist yet when a macro runs.
            let own = if definition.is_macro {
                form![&definition.name, &definition.formals, &definition.body]
            } else {
                let message = Value::string(b"a local macro cannot call a local function");
                let refusal = form!["GLASSBOX-REFUSED", message, &definition.name];
                form![
                    &definition.name,
                    form!["&REST", "ARGUMENTS"],
                    form!["QUOTE", refusal]
                ]
            };
            body = form!["MACROLET", form![own], body];
        }
        self.as_macro(&name, |world| {
            world.evaluate(&body, &bound, view, span, Purpose::Running)
        })
    }
}
