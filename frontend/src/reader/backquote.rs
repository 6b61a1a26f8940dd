//! The expansion of backquote.

use super::context::Context;
use crate::diagnostic::{Result, fail};
use crate::syntax::{Form, dotted_items, form, prepend, quote};
use glassbox_kernel::Value;

/// Stand for `,` and `,@` until their backquote is expanded. No text reads as these.
pub(super) const COMMA: Value = Value::Foreign(u32::MAX);
pub(super) const SPLICE: Value = Value::Foreign(u32::MAX - 1);

/// The term that builds a template. Nested backquotes multiply its size, so each step counts as an expansion.
pub(super) fn backquote(world: &mut dyn Context, template: &Value) -> Result<Value> {
    let (mut items, end) = dotted_items(template);
    let mut term = quote(end);
    if let Some(marker) = items
        .iter()
        .position(|item| *item == COMMA || *item == SPLICE)
    {
        term = match &items.split_off(marker)[..] {
            [marker, tail] if *marker == COMMA => tail.clone(),
            _ => fail!(",@ must stand among the items of a list"),
        };
    }
    let (cons, append) = ("CONS".form(), "APPEND".form());
    for (index, item) in items.iter().enumerate().rev() {
        world.step()?;
        term = match item.pair().filter(|(marker, _)| **marker == SPLICE) {
            Some((_, spliced)) if index + 1 == items.len() && term == quote(Value::NIL) => {
                spliced.elements().next().cloned().unwrap_or(term)
            }
            Some((_, spliced)) => Value::cons(
                append.clone(),
                prepend(&dotted_items(spliced).0, form![term]),
            ),
            _ => {
                world.descend()?;
                let first = backquote(world, item);
                world.ascend();
                form![&cons, first?, term]
            }
        };
    }
    Ok(term)
}
