//! The user's bindings as the kernel's shapes, and shapes as bindings again.

use glassbox_certs::Codec;
use glassbox_frontend::Binding;
use glassbox_kernel::{BigInt, Shape, Symbol, Value};
use glassbox_symbolic::{abbreviated, shapes};

/// A constant with at most this many conses is taken apart, so that the hypothesis may describe it part by part.
const SMALL_CONSTANT: usize = 64;

pub(super) fn binding_of<'a>(
    variable: &Symbol,
    bindings: &'a [(Symbol, Binding)],
) -> Option<&'a Binding> {
    bindings
        .iter()
        .find(|(name, _)| name == variable)
        .map(|(_, binding)| binding)
}

/// The shape of each variable that has a binding.
pub(super) fn shapes(variables: &[Symbol], bindings: &[(Symbol, Binding)]) -> Vec<Option<Shape>> {
    variables
        .iter()
        .map(|variable| binding_of(variable, bindings).map(shape))
        .collect()
}

/// The branch that a `:g-ite` always takes, if its test can only be one way; else the binding itself.
pub(super) fn resolved(binding: &Binding) -> &Binding {
    match binding {
        Binding::Ite(parts) => match &parts[0] {
            Binding::Constant(test) => resolved(&parts[if test.is_nil() { 2 } else { 1 }]),
            Binding::Integer(_) | Binding::Cons(..) => resolved(&parts[1]),
            _ => binding,
        },
        _ => binding,
    }
}

fn shape(binding: &Binding) -> Shape {
    match resolved(binding) {
        Binding::Constant(value) => constant(value, &mut { SMALL_CONSTANT }),
        Binding::Boolean(_) => Shape::Boolean,
        Binding::Integer(indices) if indices.is_empty() => Shape::Constant(Value::integer(0)),
        Binding::Integer(indices) => shapes::signed(indices.len()),
        Binding::Cons(car, cdr) => shapes::cons(shape(car), shape(cdr)),
        Binding::Ite(parts) => Shape::Either(Box::new([shape(&parts[1]), shape(&parts[2])])),
        Binding::Anything => Shape::Anything,
    }
}

fn constant(value: &Value, conses: &mut usize) -> Shape {
    match value.pair() {
        Some((car, cdr)) if *conses > 0 => {
            *conses -= 1;
            shapes::cons(constant(car, conses), constant(cdr, conses))
        }
        _ => Shape::Constant(value.clone()),
    }
}

/// Bytes that differ whenever the bindings of these variables do.
pub(super) fn fingerprint(variables: &[Symbol], bindings: &[(Symbol, Binding)], out: &mut Vec<u8>) {
    shapes(variables, bindings).put(out);
    let mut pending: Vec<&Binding> = variables
        .iter()
        .filter_map(|variable| binding_of(variable, bindings))
        .collect();
    while let Some(binding) = pending.pop() {
        match binding {
            Binding::Boolean(index) => index.put(out),
            Binding::Integer(indices) => indices.put(out),
            Binding::Cons(car, cdr) => pending.extend([&**car, &**cdr]),
            Binding::Ite(parts) => pending.extend(parts.iter()),
            Binding::Constant(_) | Binding::Anything => {}
        }
    }
}

/// A form whose value is a binding that covers the shape, with indices from `next` on.
pub(super) fn binding_form(shape: &Shape, next: &mut u64) -> String {
    let mut indices = |count: u64| std::mem::replace(next, *next + count);
    match shape {
        Shape::Constant(value @ (Value::Symbol(_) | Value::Cons(_))) => {
            format!("'{}", abbreviated(value, 200))
        }
        Shape::Constant(value) => abbreviated(value, 200),
        Shape::Boolean => format!("(gl::g-boolean {})", indices(1)),
        Shape::Integers((Some(low), Some(high))) => {
            let bits = Shape::integer_inputs(low.min(&BigInt::from(-1)), high);
            format!("(gl::g-int {} 1 {bits})", indices(bits as u64))
        }
        Shape::Cons(parts) => format!(
            "(cons {} {})",
            binding_form(&parts[0], next),
            binding_form(&parts[1], next)
        ),
        Shape::Either(sides) => {
            let test = indices(1);
            format!(
                "(gl::g-ite (gl::g-boolean {test}) {} {})",
                binding_form(&sides[0], next),
                binding_form(&sides[1], next)
            )
        }
        Shape::Integers(_) | Shape::Anything => "(gl::g-var 'any)".into(),
    }
}
