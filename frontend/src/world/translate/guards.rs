//! Code that ACL2 would run in raw Lisp. `macros/acl2-guards.lisp` says where that agrees with the logic.

use crate::diagnostic::{Result, fail};
use crate::syntax::{
    Form, call, core_name, definable, form, items, keyword_name, prepend, unquote,
};
use crate::world::cache::Guard;
use crate::world::meaning::{Meaning, View};
use crate::world::prelude;
use crate::world::state::World;
use glassbox_kernel::{Map, Primitive, Symbol, Value};

/// Marks a term that is to be translated as it stands, with the built-in meaning of its names.
pub(super) const CHECKED: &str = "GLASSBOX-CHECKED";

impl World {
    fn guard(&mut self, name: &Value) -> Result<Option<Guard>> {
        if self.cache.guards.is_empty() {
            let mut guards = Map::default();
            for (table, is_macro) in [
                ("*GLASSBOX-FUNCTION-GUARDS*", false),
                ("*GLASSBOX-MACRO-GUARDS*", true),
            ] {
                for entry in items(&self.constant(&definable(&table.form())?, View::Prelude)?)? {
                    let [formals, condition, names @ ..] = &items(&entry)?[..] else {
                        fail!("{table} is malformed")
                    };
                    let guard = Guard {
                        formals: items(formals)?,
                        condition: condition.clone(),
                        is_macro,
                    };
                    guards.extend(names.iter().map(|name| (name.clone(), guard.clone())));
                }
            }
            self.cache.guards = guards;
        }
        Ok(self.cache.guards.get(name).cloned())
    }

    fn is_built_in_function(&mut self, name: &Symbol) -> Result<bool> {
        let Some(entry) = prelude::find(name) else {
            let symbol = Value::Symbol(name.clone());
            return Ok(Primitive::named(core_name(&symbol).as_bytes()).is_some());
        };
        let id = self.built_in(entry)?;
        Ok(matches!(self.item(id).meaning, Meaning::Function { .. }))
    }

    /// What stands for a call of a name that the book does not define, so that it stops where raw Lisp might differ.
    /// Nothing, if the call can stay as it is.
    pub(super) fn guarded(&mut self, name: &Symbol, arguments: &[Value]) -> Result<Option<Value>> {
        let head = Value::Symbol(name.clone());
        let stand_in = format!("GLASSBOX-RAW-{}", core_name(&head));
        if prelude::find(&definable(&stand_in.form())?).is_some() {
            return Ok(Some(call(&stand_in[..], arguments)));
        }
        let Some(mut guard) = self.guard(&head)? else {
            if self.is_built_in_function(name)? && !name.name().starts_with(b"GLASSBOX-") {
                fail!(
                    "under a :PROGRAM function, MAKE-EVENT runs {name} in raw Lisp, where its value is not known"
                );
            }
            return Ok(None);
        };
        if guard.is_macro {
            match test_of(arguments) {
                Some("EQUAL") => return Ok(None),
                Some("EQ") => {
                    guard = self
                        .guard(&format!("{}-EQ", name.to_string().trim_end_matches('$')).form())?
                        .unwrap_or(guard)
                }
                _ => {}
            }
        }
        if guard.condition == Value::T || arguments.len() < guard.formals.len() {
            return Ok(None);
        }
        let (tested, others) = arguments.split_at(guard.formals.len());
        let variables: Vec<Value> = tested.iter().map(|_| self.temporary("ARGUMENT")).collect();
        let bindings = variables
            .iter()
            .zip(tested)
            .map(|(variable, argument)| form![variable, argument]);
        let test = call(
            form!["LAMBDA", Value::list(guard.formals), guard.condition],
            &variables,
        );
        let inside = if guard.is_macro {
            // The function of each of these macros has a guard of its own.
            let id = self.resolve("macro", name, View::Prelude)?;
            self.expand(
                id,
                &Value::cons(head, prepend(&variables, Value::list(others.to_vec()))),
            )?
        } else {
            form![CHECKED, call(head, &[&variables, others].concat())]
        };
        let stop = form![CHECKED, form!["BAD-ATOM<=", Value::NIL, Value::NIL]];
        Ok(Some(form![
            "LET",
            Value::list(bindings),
            form!["IF", form![CHECKED, test], inside, stop]
        ]))
    }
}

/// The name after `:test`.
fn test_of(arguments: &[Value]) -> Option<&str> {
    let at = arguments
        .iter()
        .rposition(|argument| keyword_name(argument) == "TEST")?;
    unquote(arguments.get(at + 1)?).map(core_name)
}
