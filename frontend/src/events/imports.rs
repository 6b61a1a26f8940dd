//! The imports of a `defpkg`. Lisp's set functions are quadratic and these lists are long, so they are done here.

use crate::diagnostic::Result;
use crate::source::Span;
use crate::syntax::{core_name, is_constant_name, items, keyword_name};
use crate::world::{Meaning, Purpose, View, World};
use glassbox_kernel::{Set, Value};

impl World {
    /// The members of a form's value, in no order.
    pub fn members(&mut self, form: &Value, view: View, span: Span) -> Result<Set<Value>> {
        self.step()?;
        if let Value::Symbol(name) = form
            && is_constant_name(name)
        {
            let id = self.resolve("constant", name, view)?;
            let item = self.item(id);
            if let (Meaning::Constant(form), view, span) =
                (item.meaning.clone(), item.view, item.span)
            {
                return self.deeper(|world| world.members(&form, view, span));
            }
        }
        let parts = items(form).unwrap_or_default();
        let is_own =
            |head: &Value| matches!(head, Value::Symbol(name) if self.own(name, view).is_some());
        let parts = if parts.first().is_some_and(is_own) {
            Vec::new()
        } else {
            parts
        };
        let mut members = |form: &Value| self.deeper(|world| world.members(form, view, span));
        let (operation, operands) = parts
            .split_first()
            .map_or(("", &[][..]), |(head, rest)| (core_name(head), rest));
        // A certificate holds a term as ACL2 translated it, with the executable variant of each function.
        match (
            operation.strip_suffix("-EXEC").unwrap_or(operation),
            operands,
        ) {
            (
                "APPEND"
                | "BINARY-APPEND"
                | "UNION-EQ"
                | "UNION-EQL"
                | "UNION-EQUAL"
                | "UNION$"
                | "REMOVE-DUPLICATES-EQ"
                | "REMOVE-DUPLICATES-EQUAL",
                _,
            ) if !operands
                .iter()
                .any(|operand| keyword_name(operand) == "TEST") =>
            {
                Ok(operands
                    .iter()
                    .map(members)
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .flatten()
                    .collect())
            }
            (
                "SET-DIFFERENCE-EQ"
                | "SET-DIFFERENCE-EQL"
                | "SET-DIFFERENCE-EQUAL"
                | "SET-DIFFERENCE$",
                [kept, removed],
            ) => Ok(&members(kept)? - &members(removed)?),
            ("REMOVE" | "REMOVE-EQ" | "REMOVE-EQL" | "REMOVE-EQUAL", [removed, kept]) => {
                let mut kept = members(kept)?;
                kept.remove(&self.evaluate(removed, &[], view, span, Purpose::Running)?);
                Ok(kept)
            }
            _ => Ok(
                items(&self.evaluate(form, &[], view, span, Purpose::Running)?)?
                    .into_iter()
                    .collect(),
            ),
        }
    }
}
