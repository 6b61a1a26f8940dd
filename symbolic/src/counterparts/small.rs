//! What no circuit covers can still be done value by value, if the arguments have few values.

use super::context::{Context, free_bits};
use crate::path::{Liveness, QUICK_CONFLICTS};
use glassbox_kernel::{Advice, Circuit, Lit, Object};

/// At most this many literals are split on in one call.
pub(super) const MAX_SPLIT_BITS: usize = 10;

/// The literals that splitting can fix in an argument, highest bit last. `None` if it would not then be constant.
fn literals(call: &Context, position: usize) -> Option<Vec<Lit>> {
    let own = |object: &Object| match object {
        Object::Constant(_) => Some(vec![]),
        Object::Boolean(literal) => Some(vec![*literal]),
        Object::Integer(word) => Some(free_bits(word).map(|at| word.bits[at]).collect()),
        _ => None,
    };
    match call.object(position) {
        Object::Apply(_, parts) => Some(
            parts
                .iter()
                .map(|&id| own(&call.objects[id]))
                .collect::<Option<Vec<_>>>()?
                .concat(),
        ),
        object => own(object),
    }
}

fn split_if_few(literals: &[Lit], limit: usize) -> Option<Advice> {
    let distinct: glassbox_kernel::Set<usize> =
        literals.iter().map(|literal| literal.node()).collect();
    literals
        .last()
        .filter(|_| distinct.len() <= limit)
        .map(|&literal| Advice::Split(literal))
}

/// Splits towards making one argument constant.
pub(super) fn split(call: &Context, position: usize, limit: usize) -> Option<Advice> {
    split_if_few(&literals(call, position)?, limit)
}

/// Splits towards making one argument constant, narrowing it first if it has too many values.
pub(super) fn by_value_of(call: &mut Context, position: usize, limit: usize) -> Option<Advice> {
    split(call, position, limit).or_else(|| narrow(call, position))
}

/// Splits towards making every argument constant.
pub(super) fn by_value(call: &mut Context) -> Option<Advice> {
    let mut positions = 0..call.arguments.len();
    let all = positions
        .clone()
        .map(|position| literals(call, position))
        .collect::<Option<Vec<_>>>()?
        .concat();
    split_if_few(&all, MAX_SPLIT_BITS)
        .or_else(|| positions.find_map(|position| narrow(call, position)))
}

/// Replaces the top bits of an integer argument by constants, as far down as the path fixes them.
pub(super) fn narrow(call: &mut Context, position: usize) -> Option<Advice> {
    let Object::Integer(word) = call.object(position) else {
        return None;
    };
    let mut outputs = word.bits.clone();
    for at in free_bits(word).rev() {
        let mut is_dead = |literal| {
            call.path
                .liveness(call.objects.graph(), literal, QUICK_CONFLICTS)
                == Liveness::Dead
        };
        match [false, true]
            .into_iter()
            .find(|&value| is_dead(word.bits[at] ^ value))
        {
            Some(value) => outputs[at] = Lit::from(value),
            None => break,
        }
    }
    (outputs != word.bits).then(|| {
        Advice::ReplaceArgument(
            position as u32,
            Circuit {
                gates: Vec::new(),
                outputs,
            },
        )
    })
}
