//! The expansion of backquote. Macros and checksums see it, so it is ACL2's very own, cons for cons.

use super::context::Context;
use crate::diagnostic::{Result, fail};
use crate::syntax::{core_name, form, quote};
use glassbox_kernel::Value;

/// Stand for `,` and `,@` until their backquote is expanded. No text reads as these.
pub(super) const COMMA: Value = Value::Foreign(u32::MAX);
pub(super) const SPLICE: Value = Value::Foreign(u32::MAX - 1);

/// The term that builds a template.
pub(super) fn backquote(world: &mut dyn Context, template: &Value) -> Result<Value> {
    let term = computed(world, template)?;
    Ok(term.unwrap_or_else(|| constant(world, template)))
}

fn constant(world: &mut dyn Context, template: &Value) -> Value {
    let term = quote(template);
    if template.pair().is_some() {
        world.record_template(&term);
    }
    term
}

/// What follows a comma.
fn operand(marked: &Value) -> Value {
    marked.elements().nth(1).cloned().unwrap_or(Value::NIL)
}

/// The term that builds a template, unless the template is a constant.
/// Nested backquotes multiply its size, so each step counts as an expansion.
fn computed(world: &mut dyn Context, template: &Value) -> Result<Option<Value>> {
    let mut conses = Vec::new();
    let mut rest = template;
    let mut term = None;
    while let Some((item, tail)) = rest.pair() {
        if *item == SPLICE {
            fail!(",@ must stand among the items of a list");
        }
        if *item == COMMA {
            term = Some(operand(rest));
            break;
        }
        conses.push((item, tail));
        rest = tail;
    }
    for (index, (item, tail)) in conses.into_iter().enumerate().rev() {
        world.step()?;
        if item.elements().next() == Some(&SPLICE) {
            term = Some(splice(world, item, tail, term));
            continue;
        }
        world.descend()?;
        let first = computed(world, item);
        world.ascend();
        let first = first?;
        // ACL2 never takes a list that opens with LAMBDA for a constant.
        let opens_lambda = index == 0 && core_name(item) == "LAMBDA";
        if first.is_some() || term.is_some() || opens_lambda {
            let first = first.unwrap_or_else(|| constant(world, item));
            let rest = term.unwrap_or_else(|| constant(world, tail));
            term = Some(form!["CONS", first, rest]);
        }
    }
    Ok(term)
}

fn splice(world: &mut dyn Context, item: &Value, tail: &Value, rest: Option<Value>) -> Value {
    if tail.is_nil() {
        return operand(item);
    }
    let rest = rest.unwrap_or_else(|| constant(world, tail));
    form!["APPEND", operand(item), rest]
}
